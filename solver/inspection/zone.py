"""Finds the narrowest zone about the drawn face that holds all the measured points.

A profile tolerance asks only that some position of the part fits the zone. That position makes the largest deviation
least, and it may lie a millimetre or more from the least-squares one, since a nearly round arc slides along itself. For
small motions the problem is a linear programme, which is solved again from each new position until nothing is gained.
"""

import numpy as np
from scipy.optimize import linprog

from cq_reflector.solver.arrays import Array, norm, turned_left
from cq_reflector.solver.inspection.registration import Faces, Match, motions, moved

EDGE_PLAY = 2.0
"""The fit may push the points this much farther beyond an edge than least squares does, mm. Without a bound, a part
could slide right off the drawn face."""
_FIRST_REACH = 2.0
"""Each motion moves the farthest point by at most this much in one step, mm. A step that fails shortens it."""
_MOST_STEPS = 30
_LEAST_GAIN = 1e-6
_BATCH = 200


def narrowest(match: Match, faces: Faces) -> Match:
    """Return the match in the position at which the largest deviation is least."""
    play, reach = np.abs(match.overshoots).max() + EDGE_PLAY, _FIRST_REACH
    for _ in range(_MOST_STEPS):
        largest = np.abs(match.deviations).max()
        motion, promised = _best_motion(match, faces, reach, play)
        if promised > largest - _LEAST_GAIN:
            break
        tried = moved(match, faces, motion)
        if np.abs(tried.deviations).max() < largest:
            match = tried
        else:
            reach /= 4
    return match


def _best_motion(match: Match, faces: Faces, reach: float, play: float) -> tuple[Array, float]:
    """Return the small motion that makes the largest deviation least, and that deviation."""
    across = motions(match, faces, match.normals)
    onward = motions(match, faces, -turned_left(match.normals))
    lengths = np.array([sheet.face.t[-1] for sheet in faces.sheets])[match.sheets]
    places, count = match.stations + match.overshoots, len(lengths)
    # Each row reads: row · (motion, largest deviation) ≤ room.
    rows = np.column_stack([np.concatenate([across, -across, onward, -onward]), np.repeat([-1.0, 0.0], 2 * count)])
    rooms = np.concatenate([-match.deviations, match.deviations, lengths + play - places, places + play])
    rooms[2 * count :] = np.maximum(rooms[2 * count :], 0)
    radius, half_length = norm(match.points - faces.centre).max(), np.abs(match.along).max()
    tilt = reach / max(half_length, radius) if half_length else 0.0
    bounds = [(-most, most) for most in (reach, reach, reach / radius, tilt, tilt)] + [(0, np.inf)]
    # A scan has far more rows than the few that decide, so rows are taken in only when the solution breaks them.
    solution, is_active = np.zeros(6), np.zeros(len(rows), dtype=bool)
    while (excess := np.where(is_active, 0, rows @ solution - rooms)).max() > _LEAST_GAIN:
        is_active[np.argsort(-excess)[:_BATCH]] = True
        result = linprog([0, 0, 0, 0, 0, 1], A_ub=rows[is_active], b_ub=rooms[is_active], bounds=bounds)
        if not result.success:
            return np.zeros(5), np.inf
        solution = result.x
    return solution[:5], float(solution[5])
