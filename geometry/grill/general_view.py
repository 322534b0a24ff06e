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
CASING_NOTES = (
    Text("For any service, unplug the grill and take off the casing's cover ({cover}).", {"cover": "@casing-cover"}),
    Text("To reset the cut-out in the bay, press its button with a rod through the vent before it."),
    Text("Keep 100 mm free before the fan and behind the vents."),
)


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
        Text("Only pieces of the wires are shown. Wire the grill by the circuit diagram. It has no safety approval."),
        Text("Leave the lamp's leads long enough for the cassette to come out."),
        *(CASING_NOTES if layout.casing else ()),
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
        "cover": "@back-cover",
        "mark": "@hot-surface-mark",
        "bush": "@lead-bush",
        "clip": "@lead-clip",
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
        Text("Put in the rails ({rail}) and any other guide from the back, and rivet them.", parts),
        Text("Fit the cable entries ({entry}). Mitre the trim ({trim}), and crimp it on the doorway's edges.", parts),
        Text("Rivet on the bottom pan ({pan}). Fit the bushes ({bush}) and the clips ({clip}) for the leads.", parts),
        *(_on_cased_body() if layout.casing else _on_bare_body(parts)),
        *([lower] if layout.cradle else []),
        Text("Slide the cassette in from the back, and start its two screws through the holes in the roof."),
        Text("Push the grate ({grate}) in until its pins drop, and then press it towards the back.", parts),
        Text(
            "Set the cassette: the back edge of each end plate stands {distance} ±{limit} behind the back face of "
            "the last mark. Tighten its screws.",
            setting,
        ),
        Text("Fit the earth stud ({stud}) through the window of the bay, and wire the bay and the lamps.", parts),
        Text("Fit the back cover ({cover}), the marks ({mark}) and any plugs in the left wall.", parts),
        *(_casing_steps(parts) if layout.casing else _closing_steps()),
        Text("Weld the handle ({handle}) to the tray ({tray}), and slide the tray in.", parts),
    )


def _on_bare_body(parts: dict[str, str]) -> list[Text]:
    return [Text("Screw on the feet ({foot}).", parts), *_door_and_supply(parts)]


def _on_cased_body() -> list[Text]:
    parts = {"leg": "@casing-leg", "cutout": "@casing-cut-out", "switch": "@casing-fan-switch"}
    return [
        Text(
            "Screw in the standoffs ({leg}). Rivet the cut-out ({cutout}) outside the bay, and the thermostat "
            "({switch}) on the roof.",
            parts,
        )
    ]


def _door_and_supply(parts: dict[str, str]) -> list[Text]:
    parts = parts | {"switch": "@door-switch", "block": "@terminal-block"}
    return [
        Text("Rivet in the door switch ({switch}) and the terminal block ({block}).", parts),
        Text("Screw the hinges to the pane ({door}), and rivet them on pads ({pad}).", parts),
    ]


def _closing_steps() -> list[Text]:
    parts = {"duct": "@lead-duct", "panel": "@control-panel", "plate": "@rating-plate"}
    return [Text("Rivet the duct ({duct}) over the leads. Fit the panel ({panel}) and the plate ({plate}).", parts)]


def _casing_steps(parts: dict[str, str]) -> list[Text]:
    parts = parts | {name: f"@casing-{name}" for name in ("front", "left", "right", "fan", "pane", "cover", "trim")}
    return [
        Text(
            "Rivet the casing's ends ({left}, {right}) to its front ({front}). Fit its trim ({trim}), its cable entry, "
            "its earth stud and the controls.",
            parts,
        ),
        Text("Screw in each fan ({fan}) with its guard, so that it blows inwards.", parts),
        Text("Lower the body into the casing, along the slope of its front. Screw the feet ({foot}) to it.", parts),
        Text("Screw the inner pane ({pane}) to the door on its posts, and push the caps on the outer screws.", parts),
        *_door_and_supply(parts),
        Text(
            "Wire the casing. Fit its cover ({cover}), the plate ({plate}) and any plugs.",
            parts | {"plate": "@rating-plate"},
        ),
    ]
