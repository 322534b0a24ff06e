"""What the general view states: the grill's main sizes, and how it is put together."""

from collections.abc import Sequence

from cq_reflector.geometry.cassette.main_sizes import main_dimensions
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.play import SETTING_LIMIT, play_of, setting_distance
from cq_reflector.geometry.model.part import Dimension, Instance, Text
from cq_reflector.geometry.sheet_metal.hardware import LEAST_GRIP
from cq_reflector.geometry.sheet_metal.stock import PLAY

STICKING_OUT = ("door-handle", "knob", "regulator", "timer")
"""The overall sizes leave out the handle, and the knobs with their shafts."""


def general_dimensions(layout: GrillLayout, instances: Sequence[Instance]) -> tuple[Dimension, ...]:
    return main_dimensions(layout.profile, [each for each in instances if each.part.name not in STICKING_OUT])


def general_notes(layout: GrillLayout) -> tuple[Text, ...]:
    return (
        Text("The overall sizes leave out the handle and the knobs."),
        Text(
            "With its pins in the guides, the grate's marks lie within ±{play} of their place under the lamp.",
            {"play": f"{sum(play_of(layout).values()):.1f}"},
        ),
        Text("To take the cassette out, remove the back cover and the two screws under the holes in the roof."),
        Text("Wiring is not shown. Use leads for 250 °C, and wire the thermal cut-out in series with every lamp."),
        Text("Leave the lamp's leads long enough for the cassette to come out."),
    )


def assembly_steps(layout: GrillLayout) -> tuple[Text, ...]:
    """Return the order of assembly. A value that begins with @ names a part, and is printed as its item number."""
    names = ("body", "partition", "rail", "sill", "foot", "door", "grate")
    parts = {name: f"@{name}" for name in names} | {
        "nut": "@rivet-nut-m4",
        "shield": "@heat-shield",
        "cutout": "@thermal-cut-out",
        "pan": "@bottom-pan",
        "pad": "@hinge-pad",
        "trim": "@edge-trim",
        "entry": "@cable-entry",
        "handle": "@tray-handle",
        "tray": "@drip-tray",
        "stud": "@earth-stud",
        "panel": "@control-panel",
        "cover": "@back-cover",
        "mark": "@hot-surface-mark",
    }
    setting = {"distance": f"{setting_distance(layout):.2f}", "limit": f"{SETTING_LIMIT:g}"}
    if layout.from_end:
        first = Text("Rivet the guides and the sill ({sill}) to the partition ({partition}).", parts)
    else:
        first = Text("Rivet the right guides and the sill ({sill}) to the partition ({partition}).", parts)
    lower = Text("Slide the lower mirrors in through the door, and screw their ribs to the tray's guides.")
    washers = Text("Put a small washer behind each rivet that joins only two thin sheets.")
    return (
        Text("Set the rivet nuts ({nut}) in their close holes, flush with the face that the next part lies on.", parts),
        *([washers] if 2 * layout.metal.thickness < LEAST_GRIP else []),
        first,
        Text("Rivet the cut-out ({cutout}) to the partition, and then the shield ({shield}).", parts),
        Text(
            "Lift these into the body ({body}) from below, {shift} to the right of their place, and slide them left. "
            "Press the walls square, put in every rivet, and then set them all.",
            parts | {"shift": f"{layout.stock.foot_flange + PLAY:g}"},
        ),
        Text(
            "Put in the rails ({rail}) and any other guide from the back, and rivet them. Screw on the feet ({foot}).",
            parts,
        ),
        Text("Fit the cable entries ({entry}). Mitre the trim ({trim}), and crimp it on the doorway's edges.", parts),
        Text(
            "Rivet on the bottom pan ({pan}). Screw the hinges to the pane ({door}), and rivet them on pads ({pad}).",
            parts,
        ),
        *([lower] if layout.cradle else []),
        Text("Slide the cassette in from the back, and start its two screws through the holes in the roof."),
        Text("Push the grate ({grate}) in until its pins drop, and then press it towards the back.", parts),
        Text(
            "Set the cassette: the back edge of each end plate stands {distance} ±{limit} behind the back face of "
            "the last mark. Tighten its screws.",
            setting,
        ),
        Text(
            "Fit the earth stud ({stud}) through the panel's window. Wire the bay, and fit the panel ({panel}).", parts
        ),
        Text("Fit the back cover ({cover}), the marks ({mark}) and any plugs in the left wall.", parts),
        Text("Weld the handle ({handle}) to the tray ({tray}), and slide the tray in.", parts),
    )
