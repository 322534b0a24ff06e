"""Finds in which of the three coordinate planes a section is drawn."""

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

THINNESS = 0.01
"""How far a section may stray from its plane, as a fraction of its size."""


def plane_axes(source: str, points: Array) -> list[int]:
    """Return the columns that run across and up: X and Y, X and Z, or Y and Z."""
    if points.shape[1] == 2:
        return [0, 1]
    extents = np.ptp(points, axis=0)
    normal = 2 - int(np.argmin(extents[::-1]))
    if extents[normal] > THINNESS * extents.max():
        raise DesignError(
            source,
            "all three coordinates vary, so it is not a plane section",
            "Give the section in the XY, XZ or YZ plane; in a table, head its two columns x and y",
        )
    return [axis for axis in range(3) if axis != normal]
