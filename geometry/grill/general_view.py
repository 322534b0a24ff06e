"""What the general view states: the grill's main sizes, and how it is put together."""

from collections.abc import Sequence

from cq_reflector.geometry.cassette.main_sizes import main_dimensions
from cq_reflector.geometry.grill.estimates import play_of
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.part import Dimension, Instance, Text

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
        Text("To take the cassette out, remove the back cover and the two screws in the roof."),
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
        "bar": "@hinge-bar",
        "stud": "@earth-stud",
        "panel": "@control-panel",
        "cover": "@back-cover",
        "mark": "@hot-surface-mark",
    }
    steps = [
        Text("Set the rivet nuts ({nut}) in their close holes, flush with the face that the next part lies on.", parts),
        Text("Rivet the guides and the sill ({sill}) to the partition ({partition}), where they meet it.", parts),
        Text("Rivet the cut-out ({cutout}) to the partition, and then the shield ({shield}) on its spacers.", parts),
        Text(
            "Push the partition against the front of the body ({body}). Put in every rivet, then set them all.",
            parts,
        ),
        Text("Locate each rail ({rail}) by its screw in the roof, then rivet it. Screw on the feet ({foot}).", parts),
        Text(
            "Rivet on the bottom pan ({pan}), the hinge bar ({bar}) and the hinges. Screw on the pane ({door}).", parts
        ),
        Text("Slide the cassette in from the back, and put in its two screws."),
        Text(
            "Fit the earth stud ({stud}) through the panel's window. Wire the bay, and fit the panel ({panel}).", parts
        ),
        Text(
            "Fit the back cover ({cover}) and the marks ({mark}). Push the grate ({grate}) in until its pins drop.",
            parts,
        ),
    ]
    if layout.cradle:
        steps.insert(
            -1, Text("Slide the lower mirrors in through the door, and screw their ribs to the tray's guides.")
        )
    return tuple(steps)
