"""The bought parts that stand for rivets, screws, washers and rivet nuts, each named by its standard.

A screw is modelled at the size of its thread's core, and a rivet or a rivet nut as it is before it is set.
"""

from dataclasses import replace

from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.part import Designation, Part, Text
from cq_reflector.geometry.model.prism import turned
from cq_reflector.geometry.sheet_metal.hardware import RIVET_HEADS, RIVET_NUT_LENGTH, RIVET_NUT_WALL, THREADS
from cq_reflector.geometry.sheet_metal.making import STEEL_DARK, bought


def rivet(name: str, diameter: float, length: float) -> Part:
    head, size = RIVET_HEADS[diameter], f"{diameter:g} × {length:g}"
    title = Text("Blind rivet {size}, dome head", {"size": size})
    part = bought(name, title, STAINLESS, turned(-head.height, head, (length, diameter)), STEEL_DARK)
    return replace(part, designation=Designation(Text("Blind rivet"), "ISO 15983", f"{size} - A2/A2"))


def screw(name: str, diameter: float, length: float, *, flanged: bool) -> Part:
    """Return a machine screw with a pan head, or with a `flanged` head that covers a slot without a washer."""
    thread, size = THREADS[diameter], f"M{diameter:g} × {length:g}"
    if flanged:
        head, standard = thread.flanged_head, "ISO 7380-2"
        title = Text("Screw {size}, button head with a collar", {"size": size})
    else:
        head, standard = thread.pan_head, "ISO 7045"
        title = Text("Screw {size}, pan head", {"size": size})
    part = bought(name, title, STAINLESS, turned(-head.height, head, (length, thread.core)), STEEL_DARK)
    return replace(part, designation=Designation(Text("Screw"), standard, f"{size} - A2"))


def washer(diameter: float) -> Part:
    """Return a large washer that lies on the plane Z = 0, on the side of the screw's head."""
    thread = THREADS[diameter]
    prisms = turned(-thread.washer.height, (*thread.washer, thread.washer_bore))
    title = Text("Large washer for M{size}", {"size": f"{diameter:g}"})
    part = bought(f"washer-m{diameter:g}", title, STAINLESS, prisms, STEEL_DARK)
    return replace(part, designation=Designation(Text("Washer"), "ISO 7093-1", f"{diameter:g} - A2"))


def rivet_nut(diameter: float, sheet: float) -> Part:
    """Return a rivet nut whose head is flush with the plane Z = 0. It has no standard, so its title gives sizes."""
    body = diameter + 2 * RIVET_NUT_WALL
    sizes = {"size": diameter, "body": body, "length": RIVET_NUT_LENGTH, "sheet": sheet}
    title = Text(
        "Rivet nut M{size}, knurled, Ø{body} × {length}, with a flush head, for {sheet} mm sheet",
        {name: f"{size:g}" for name, size in sizes.items()},
    )
    prisms = turned(0, (RIVET_NUT_LENGTH, body, THREADS[diameter].core))
    return bought(f"rivet-nut-m{diameter:g}", title, STAINLESS, prisms, STEEL_DARK)
