"""Finds the stray points of a scan, such as glints, dust or a piece of the clamp.

A stray lies far from the face, or stands out from the points around it with too few of them to bear it out. A dent is
borne out by its neighbours, so it counts.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from cq_reflector.solver.inspection.registration import Match

MOST_STRAYS = 0.02
"""At most this share of a scan's points may be left out as strays."""
FAR = 5.0
"""A point this far from the face is on something else, mm."""
LEAST_EXCESS, SCATTERS = 0.05, 5
"""A stray stands out from its surroundings by over 0.05 mm, and by over five times the scan's scatter."""
SURROUNDINGS, NEIGHBOURS, WITNESSES = 24, 8, 3
"""The nearest 24 points give the level around a point. It is borne out if 3 of the nearest 8 stand out as it does."""
_SIGMAS_PER_MEDIAN = 1.4826


def find_strays(match: Match) -> NDArray[np.bool_]:
    """Mark each point that looks like a stray, however many there are."""
    is_stray = np.hypot(match.deviations, match.overshoots) > FAR
    near = np.flatnonzero(~is_stray)
    if len(near) <= SURROUNDINGS:
        return is_stray
    deviations = match.deviations[near]
    feet = np.column_stack([match.points[near] - deviations[:, None] * match.normals[near], match.along[near]])
    around = deviations[KDTree(feet).query(feet, k=SURROUNDINGS + 1)[1]]
    excess = np.abs(deviations - np.median(around, axis=1))
    is_alike = np.abs(around[:, : NEIGHBOURS + 1] - deviations[:, None]) < excess[:, None] / 2
    least = max(LEAST_EXCESS, SCATTERS * _SIGMAS_PER_MEDIAN * np.median(excess))
    is_stray[near] = (excess > least) & (is_alike.sum(axis=1) - 1 < WITNESSES)
    return is_stray
