"""What the general view states: the grill's main sizes, and how it is put together."""

from collections.abc import Sequence

from cq_reflector.geometry.cassette.main_sizes import main_dimensions
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.part import Dimension, Instance, Text
from cq_reflector.solver.profile.end_mirrors import thermal_growth

STICKING_OUT = ("door-handle", "knob", "regulator", "timer")
"""The overall sizes leave out the handle, and the knobs with their shafts."""


def general_dimensions(layout: GrillLayout, instances: Sequence[Instance]) -> tuple[Dimension, ...]:
    return main_dimensions(layout.profile, [each for each in instances if each.part.name not in STICKING_OUT])


def general_notes(layout: GrillLayout) -> tuple[Text, ...]:
    growth = {"growth": f"{thermal_growth(layout.profile):.1f}"}
    return (
        Text("The overall sizes leave out the handle and the knobs."),
        Text("The mirror sheets must slide in their slots: they grow by {growth} mm when hot.", growth),
        Text("Clamp each seam, and drill through any rivet holes that bending has left out of line."),
        Text("Centre the lamp in the holes of the end plates before tightening its mounts."),
        Text("To take the cassette out, remove the back cover and the screw in the roof."),
        Text("Wiring is not shown. Use heat-resistant leads, and earth the body at its stud."),
        Text("Leave the lamp's leads long enough for the cassette to come out."),
    )
