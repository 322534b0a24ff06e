"""Whether sheets can be made, and whether their light arrives. The errors name a cause; callers add the remedy."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
from scipy.spatial import KDTree

from cq_reflector.solver.arrays import Array, cross, dot, norm, unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp
from cq_reflector.solver.profile.profile import Sheet

KEY = "reflector"
LEAST_GAP = 2.5
"""The least room between two sheets, so that the end plates keep a web between their slots, mm."""
ROW_GAP = 6.0
"""The least room between the sheets of two lamps, where the web must also carry both, mm."""
LEAST_BEND = 2.0
"""The tightest radius, in thicknesses."""
LEAST_BLANK = 5.0
MOST_BLOCKED = 1e-3
"""The share of one sheet's rays that other metal may stop."""


def facing(sheet: Sheet) -> Array:
    """Return the cosine of incidence of each ray on the product. It is negative for a ray from behind."""
    along = unit(np.diff(sheet.targets, axis=0))
    return cross(along, unit(sheet.targets - sheet.points)[:-1])


def glass_room(sheets: Sequence[Sheet], lamp: Lamp) -> float:
    """Return the least distance from a sheet to the glass of its lamp."""
    return min(float(sheet.radii.min()) for sheet in sheets) - lamp.tube_diameter / 2


def room_between(back: Sheet, front: Sheet) -> float:
    """Return the room along Y between the sheets of two neighbouring lamps. It is negative where they overlap."""
    return float(back.back_points[:, 0].min() - front.back_points[:, 0].max())


def check_own_light(sheet: Sheet) -> None:
    """Refuse a sheet that leans so far that its reflected rays meet its own edge."""
    points, targets = _thinned(sheet.points[1:-1], 150), _thinned(sheet.targets[1:-1], 150)
    back, front = sheet.points[[0, -1]]
    rays = targets - points
    blocked = ((cross(rays, back - points) < 0) | (cross(rays, front - points) > 0)).mean()
    if blocked > MOST_BLOCKED:
        raise DesignError(KEY, f"{sheet.name} would lean so far that it stands in {blocked:.0%} of its own light")


def check_sheets(sheets: Sequence[Sheet], lamp: Lamp, glass_clearance: float) -> None:
    """Refuse sheets that cannot be rolled, that crowd the glass or each other, or whose light does not arrive."""
    for sheet in sheets:
        _check_sheet(sheet)
    room = glass_room(sheets, lamp)
    if room < glass_clearance:
        where = f"pass {room:.1f} mm from" if room > 0 else "cut through"
        raise DesignError(KEY, f"the sheet would {where} the lamp's glass, which needs {glass_clearance:g} mm of room")
    # In a row, a sheet can only touch or shade its neighbours.
    pairs = list(pairwise(sheets) if lamp.count > 1 else combinations(sheets, 2))
    for first, second in pairs:
        _check_gap(first, second)
    for first, second in pairs:
        _check_shade(first, second)
        _check_shade(second, first)


def _check_sheet(sheet: Sheet) -> None:
    cosines = facing(sheet)
    if cosines.min() <= 0:
        across = sheet.targets[cosines.argmin(), 0]
        raise DesignError(KEY, f"reflected rays would meet the product from behind, at Y = {across:.1f} mm")
    if sheet.blank_width < LEAST_BLANK:
        raise DesignError(KEY, f"{sheet.name} would be a strip only {sheet.blank_width:.1f} mm wide")
    turns = np.abs(np.arctan2(cross(sheet.normals[:-1], sheet.normals[1:]), dot(sheet.normals[:-1], sheet.normals[1:])))
    radius = 1 / (turns / norm(np.diff(sheet.points, axis=0))).max()
    if radius < LEAST_BEND * sheet.thickness:
        raise DesignError(KEY, f"the mirror would need a {radius:.1f} mm bend, too sharp for the sheet")


def _thinned(points: Array, count: int) -> Array:
    return points[np.linspace(0, len(points) - 1, count).astype(int)]


def _ring(sheet: Sheet, count: int) -> Array:
    face = _thinned(sheet.points, count)
    return np.concatenate([face, _thinned(sheet.back_points, count)[::-1], face[:1]])


def _check_gap(first: Sheet, second: Sheet) -> None:
    least = LEAST_GAP if first.lamp_y == second.lamp_y else ROW_GAP
    gap = KDTree(_ring(first, 200)).query(_ring(second, 200), distance_upper_bound=least)[0].min()
    if gap < least or (first.lamp_y > second.lamp_y and room_between(first, second) < 0):
        raise DesignError(KEY, f"{first.name} and {second.name} would touch, or come closer than {least:g} mm")


def _check_shade(lit: Sheet, other: Sheet) -> None:
    """Follow the rays of one sheet, from the lamp and on to the product, against the outline of another."""
    points, targets = _thinned(lit.points[1:-1], 150), _thinned(lit.targets[1:-1], 150)
    ring = _ring(other, 16)
    blocked = (_crosses(np.zeros_like(points) + lit.lamp, points, ring) | _crosses(points, targets, ring)).mean()
    if blocked > MOST_BLOCKED:
        raise DesignError(KEY, f"{other.name} would stand in {blocked:.0%} of the light of {lit.name}")


def _crosses(starts: Array, ends: Array, line: Array) -> np.ndarray:
    """Return whether each segment crosses a polyline."""
    starts, ends = starts[:, None], ends[:, None]
    sides, steps = cross(ends - starts, line - starts), np.diff(line, axis=0)
    apart = cross(steps, starts - line[:-1]) * cross(steps, ends - line[:-1])
    return np.maximum(sides[:, :-1] * sides[:, 1:], apart).min(axis=1) < 0
