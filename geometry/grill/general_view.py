"""What the general view states: the grill's main sizes, and how it is put together."""

from collections.abc import Sequence

import numpy as np

from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.frame import point3
from cq_reflector.geometry.model.overlap import cells_of
from cq_reflector.geometry.model.part import Dimension, Fit, Instance, Measure, Text
from cq_reflector.solver.profile.end_mirrors import thermal_growth

STICKING_OUT = ("door-handle", "knob", "regulator", "timer")
"""The overall sizes leave out the handle, and the knobs with their shafts."""


def general_dimensions(layout: GrillLayout, instances: Sequence[Instance]) -> tuple[Dimension, ...]:
    """The lamp's distances start on the side of its glass, level with its axis."""
    counted = [instance for instance in instances if instance.part.name not in STICKING_OUT]
    points = np.concatenate([cell.hull.reshape(-1, 3) for instance in counted for cell in cells_of(instance)])
    overall = tuple(
        Dimension(name, measure, point3(points[levels.argmin()]), point3(points[levels.argmax()]), Fit.REFERENCE)
        for name, measure, levels in zip(("length", "depth", "height"), Measure, points.T, strict=False)
    )
    profile = layout.profile
    lamp = (0.0, profile.lamp.tube_diameter / 2, 0.0)
    apex = (0.0, *(float(np.interp(np.pi / 2, profile.phi, column)) for column in profile.points.T))
    return (
        *overall,
        Dimension("lamp-to-grate", Measure.Z, (0.0, 0.0, -profile.lamp.height), lamp, Fit.REFERENCE),
        Dimension("lamp-to-apex", Measure.Z, lamp, point3(apex), Fit.REFERENCE),
    )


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
