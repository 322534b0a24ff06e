"""The bought parts that stand for rivets, screws, washers and nuts, each named by its standard.

A screw is modelled at the size of its thread's core, and a rivet or a rivet nut as it is before it is set.
"""

from dataclasses import replace

from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.part import Designation, Part, Text
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.sheet_metal import hardware
from cq_reflector.geometry.sheet_metal.hardware import FASTENER, THREADS, Disc
from cq_reflector.geometry.sheet_metal.making import STEEL_DARK, bought

CAP_NUT_DEPTH = 5.5
"""How far a screw can enter a cap nut, mm."""


def rivet(diameter: float, length: float) -> Part:
    head, size = hardware.RIVET_HEAD, f"{diameter:g} × {length:g}"
    title = Text("Blind rivet {size}, dome head", {"size": size})
    named = Designation(Text("Blind rivet"), "ISO 15983", f"{size} - A2/A2")
    return _standard(f"rivet-{length:g}mm", title, turned(-head.height, head, (length, diameter)), named)


def screw(diameter: float, length: float) -> Part:
    """Return a screw. In M4 its head has a collar that covers a slot, and in M3 it is a pan head."""
    thread, size = THREADS[diameter], f"M{diameter:g} × {length:g}"
    if diameter == FASTENER:
        kind, standard, title = "service", "ISO 7380-2", Text("Screw {size}, button head with a collar", {"size": size})
    else:
        kind, standard, title = "machine", "ISO 7045", Text("Screw {size}, pan head", {"size": size})
    prisms = turned(-thread.head.height, thread.head, (length, thread.core))
    named = Designation(Text("Screw"), standard, f"{size} - A2")
    return _standard(f"{kind}-screw-m{diameter:g}x{length:g}", title, prisms, named)


def set_screw(diameter: float, length: float) -> Part:
    size = f"M{diameter:g} × {length:g}"
    title, named = Text("Set screw {size}", {"size": size}), Designation(Text("Screw"), "ISO 4026", f"{size} - A2")
    return _standard(f"set-screw-m{diameter:g}x{length:g}", title, turned(0, (length, THREADS[diameter].core)), named)


def washer(disc: Disc) -> Part:
    """Return the large or the small washer, on the plane Z = 0."""
    if disc == hardware.WASHER:
        name, standard, title = "washer-m4", "ISO 7093-1", Text("Large washer for M4")
    else:
        name, standard, title = "washer-m4-small", "ISO 7089", Text("Washer for M4, behind a rivet in thin sheet")
    prisms = turned(0, (*disc, hardware.WASHER_BORE))
    return _standard(name, title, prisms, Designation(Text("Washer"), standard, "4 - A2"))


def cap_nut() -> Part:
    height, diameter = hardware.CAP_NUT
    prisms = turned(0, (CAP_NUT_DEPTH, diameter, THREADS[FASTENER].core), (height - CAP_NUT_DEPTH, diameter))
    return _standard("cap-nut-m4", Text("Cap nut M4"), prisms, Designation(Text("Nut"), "DIN 1587", "M4 - A2"))


def rivet_nut() -> Part:
    """Return a rivet nut whose head is flush with the plane Z = 0. It has no standard, so its title gives sizes."""
    body, length, (least, most) = hardware.RIVET_NUT_BODY, hardware.RIVET_NUT_LENGTH, hardware.RIVET_NUT_GRIP
    title = Text(
        "Rivet nut M4, knurled, Ø{body} × {length}, with a flush head, for sheet of {least} to {most} mm",
        {"body": f"{body:g}", "length": f"{length:g}", "least": f"{least:g}", "most": f"{most:g}"},
    )
    return bought("rivet-nut-m4", title, STAINLESS, turned(0, (length, body, THREADS[FASTENER].core)), STEEL_DARK)


def _standard(name: str, title: Text, prisms: list[Prism], designation: Designation) -> Part:
    return replace(bought(name, title, STAINLESS, prisms, STEEL_DARK), designation=designation)
