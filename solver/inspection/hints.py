"""Hints at slips in the measuring, which make a good part fail or a bad one pass."""

import numpy as np

from cq_reflector.solver.arrays import arc_lengths
from cq_reflector.solver.inspection.registration import Faces, Match, motions, moved
from cq_reflector.solver.quality.flaws import springback

LEAST_OFFSET = 0.12
"""No ball is smaller than twice this, and no sheet is thinner, mm."""
EXPLAINED = 0.5
"""An offset explains the deviations if allowing for it leaves less than this share of their rms."""
SAME_SIZE = 0.15
"""An offset is taken for a thickness or a radius if it is within this share of it."""
TOO_TRUE = 0.001
"""No rolled sheet lies this near its drawing at every point, mm."""
BALL_STEP = 0.5
"""Balls are made in steps of this diameter, mm."""
_STEPS = 4


def hints(match: Match, faces: Faces) -> list[str]:
    """Return a sentence on the slip that the least-squares fit suggests, if it suggests one."""
    if np.abs(match.deviations).max() < TOO_TRUE:
        return [
            f"Every point lies within {TOO_TRUE:g} mm of the drawing. Check that these are the measured coordinates,"
            " and not the nominal ones."
        ]
    thickness, refitted = faces.sheets[0].thickness, _at_even_offset(match, faces)
    if _has_both_faces(refitted, thickness):
        return [
            f"The points form two layers, {thickness:g} mm apart, so they seem to cover both faces of the sheet."
            " Keep only those on the mirror face."
        ]
    offset, rest = float(refitted.deviations.mean()), float(refitted.deviations.std())
    if abs(offset) < LEAST_OFFSET or rest > EXPLAINED * np.sqrt(np.mean(match.deviations**2)):
        return []
    # A sheet that has sprung open or shut looks much like one that is measured at an even distance.
    sprung = _rest_after_springback(match, faces)
    if sprung < EXPLAINED * rest:
        return []
    doubt = " The sheet may instead have sprung open or shut." if sprung < rest / EXPLAINED else ""
    side = "in front of" if offset > 0 else "behind"
    found = f"The points lie an even {abs(offset):.2f} mm {side} the mirror face, within {rest:.3f} mm rms."
    return [f"{found} {_cause(offset + faces.offset, faces.offset, thickness)}{doubt}"]


def _cause(distance: float, radius: float, thickness: float) -> str:
    """Explain points that lie `distance` mm in front of the face, where a ball of this `radius` was allowed for."""
    if distance > LEAST_OFFSET:
        size = _ball(distance)
        return f"If they are the centres of a probe's ball, give its true diameter. They suggest --probe {size:g}."
    if distance > -LEAST_OFFSET:
        return f"The machine seems to have allowed for the {2 * radius:g} mm ball already, so leave out --probe."
    if -distance < (1 - SAME_SIZE) * thickness:
        return "The machine may have allowed for a larger ball than the one that was used."
    beyond = -distance - thickness
    ball = (
        f", as the centres of a {_ball(beyond):g} mm ball" if beyond > max(LEAST_OFFSET, SAME_SIZE * thickness) else ""
    )
    return (
        f"They seem to be on the back of the {thickness:g} mm sheet{ball}. Measure the face that is towards the lamp."
    )


def _ball(radius: float) -> float:
    """Return the diameter of the ball, as a usual size if one is near."""
    usual = round(2 * radius / BALL_STEP) * BALL_STEP
    return usual if abs(usual - 2 * radius) < SAME_SIZE * 2 * radius else round(2 * radius, 1)


def _at_even_offset(match: Match, faces: Faces) -> Match:
    """Fit the points again, letting them all lie at any one distance from the face."""
    for _ in range(_STEPS):
        rows = np.column_stack([motions(match, faces, match.normals), -np.ones(len(match.points))])
        step = np.linalg.lstsq(rows, -match.deviations, rcond=1e-7)[0]
        match = moved(match, faces, step[:5])
    return match


def _rest_after_springback(match: Match, faces: Faces) -> float:
    """Return the rms of the deviations that remains if the sheets have sprung, either evenly or by getting wider."""
    evenly = [
        np.interp(match.stations, arc_lengths(sheet.points), springback(sheet.points, sheet.normals))
        * (match.sheets == index)
        for index, sheet in enumerate(faces.sheets)
    ]
    wider = [match.points[:, 0] * match.normals[:, 0]]
    rests = []
    for sprung in (evenly, wider):
        shapes = np.column_stack([motions(match, faces, match.normals), *sprung])
        rests.append(np.std(match.deviations - shapes @ np.linalg.lstsq(shapes, match.deviations, rcond=None)[0]))
    return float(min(rests))


def _has_both_faces(match: Match, thickness: float) -> bool:
    """Tell whether the deviations fall into two layers a thickness apart, all along the arc."""
    front, back = np.quantile(match.deviations, [0.9, 0.1])
    is_front, is_back = (np.abs(match.deviations - level) < thickness / 4 for level in (front, back))
    is_layered = abs(front - back - thickness) < 2 * SAME_SIZE * thickness and np.mean(is_front | is_back) > 0.9
    in_order = is_front[np.lexsort([match.stations, match.sheets])]
    return bool(is_layered and np.mean(in_order[1:] != in_order[:-1]) > 0.1)
