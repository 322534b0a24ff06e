"""The main sizes that the drawing of an assembly states."""

from collections.abc import Sequence

import numpy as np

from cq_reflector.geometry.model.frame import point3
from cq_reflector.geometry.model.overlap import cells_of
from cq_reflector.geometry.model.part import Dimension, Fit, Instance, Measure, Point3
from cq_reflector.solver.profile.profile import Profile


def main_dimensions(profile: Profile, instances: Sequence[Instance]) -> tuple[Dimension, ...]:
    """Return the overall sizes of the instances, and the distances from the lamp to the grate and to the apex."""
    lamp = beside_lamp(profile)
    grate = (0.0, profile.lamp.places[0], -profile.lamp.height)
    return (
        *overall_dimensions(instances),
        Dimension("lamp-to-grate", Measure.Z, grate, lamp, Fit.REFERENCE),
        Dimension("lamp-to-apex", Measure.Z, lamp, apex(profile), Fit.REFERENCE),
    )


def overall_dimensions(instances: Sequence[Instance]) -> tuple[Dimension, ...]:
    """Return the length, the depth from front to back, and the height of the instances together."""
    points = np.concatenate([cell.hull.reshape(-1, 3) for instance in instances for cell in cells_of(instance)])
    return tuple(
        Dimension(name, measure, point3(points[levels.argmin()]), point3(points[levels.argmax()]), Fit.REFERENCE)
        for name, measure, levels in zip(("length", "depth", "height"), Measure, points.T, strict=False)
    )


def beside_lamp(profile: Profile) -> Point3:
    """Return the point of the glass that is level with its axis, in the middle of the lamp at the back."""
    return (0.0, profile.lamp.places[0] + profile.lamp.tube_diameter / 2, 0.0)


def apex(profile: Profile) -> Point3:
    """Return the point of the mirror face straight above the middle of the lamp at the back."""
    place = profile.lamp.places[0]
    nearest = min(profile.upper_sheets, key=lambda sheet: abs(sheet.lamp_y - place))
    sheets = [sheet for sheet in profile.upper_sheets if sheet.lamp_y == nearest.lamp_y]
    phi, points = (np.concatenate([getattr(sheet, name) for sheet in sheets]) for name in ("phi", "points"))
    return (0.0, place, float(np.interp(np.pi / 2, phi, points[:, 1])))
