"""The main sizes that the drawing of an assembly states."""

from collections.abc import Sequence

import numpy as np

from cq_reflector.geometry.model.frame import point3
from cq_reflector.geometry.model.overlap import cells_of
from cq_reflector.geometry.model.part import Dimension, Fit, Instance, Measure
from cq_reflector.solver.profile.profile import Profile


def main_dimensions(profile: Profile, instances: Sequence[Instance]) -> tuple[Dimension, ...]:
    """The overall sizes of the instances, and the distances from the lamp, which start level with its axis."""
    points = np.concatenate([cell.hull.reshape(-1, 3) for instance in instances for cell in cells_of(instance)])
    overall = tuple(
        Dimension(name, measure, point3(points[levels.argmin()]), point3(points[levels.argmax()]), Fit.REFERENCE)
        for name, measure, levels in zip(("length", "depth", "height"), Measure, points.T, strict=False)
    )
    lamp = (0.0, profile.lamp.tube_diameter / 2, 0.0)
    apex = (0.0, *(float(np.interp(np.pi / 2, profile.phi, column)) for column in profile.points.T))
    return (
        *overall,
        Dimension("lamp-to-grate", Measure.Z, (0.0, 0.0, -profile.lamp.height), lamp, Fit.REFERENCE),
        Dimension("lamp-to-apex", Measure.Z, lamp, point3(apex), Fit.REFERENCE),
    )
