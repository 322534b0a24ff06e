"""Warnings about a tailored mirror that is not as easy to form as it should be."""

import math
from collections.abc import Iterator

import numpy as np

from cq_reflector.solver.arrays import cross, norm
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.tailoring.limits import LEAST_RADIUS


def forming_cautions(profile: Profile) -> Iterator[str]:
    for sheet in profile.sheets:
        curvature = cross(sheet.normals[:-1], sheet.normals[1:]) / norm(np.diff(sheet.points, axis=0))
        radius = 1 / np.abs(curvature).max()
        if radius < LEAST_RADIUS * sheet.thickness:
            yield (
                f"The tailored {sheet.name} has a radius of {radius:.1f} mm, which is less than {LEAST_RADIUS:g} times"
                f" its thickness and hard to form. A larger mirror would help, or a sheet no thicker than"
                f" {max(0.3, math.floor(10 * radius / LEAST_RADIUS) / 10):g} mm."
            )
        if curvature.min() < 0:
            yield f"The tailored {sheet.name} curves the other way in one place, so its tool must press it in there."
