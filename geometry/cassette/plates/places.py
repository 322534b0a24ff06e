"""The outline of an end plate or a rib, and the places in it of the tie rods and the stops."""

import math
from itertools import pairwise

import numpy as np
import shapely

from cq_reflector.geometry.cassette.lamps.seat import lamp_openings
from cq_reflector.geometry.cassette.layout import ROD, CassetteLayout
from cq_reflector.geometry.cassette.slots import BESIDE_STOP, STOP_HEAD, band, is_symmetric
from cq_reflector.geometry.plane.contour import Point2, flattened
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.heat.ribs import middle_ribs
from cq_reflector.solver.profile.end_mirrors import (
    boss_bottom,
    middle_rib_bottom,
    plate_opening,
    plate_outline,
    rib_bottom,
)
from cq_reflector.solver.profile.lamp_opening import HOLDER_ROOM
from cq_reflector.solver.profile.profile import Profile, Sheet

RIB_LIP = 4.0
"""How far a rib stands in front of the sheets and around the lamp's opening, mm."""
RIB_COARSENESS = 1.0
"""How far the few straight edges of a rib's lip may stray from the curve, mm."""
ROD_PASSAGE = ROD + 0.6
"""The diameter of the hole by which a tie rod passes a middle rib, mm."""
BESIDE_PASSAGE = 1.8
"""How much more room a rod needs to each side, so that metal stays around that hole, mm."""
UNDER_FLANGES = 1.0
"""How far a middle rib ends below the plates' flanges, so that it touches no housing, mm."""
FAR = 1e4
"""A distance beyond any plate, mm."""
ROD_OFFSET = 4.2
"""How far behind a sheet the axis of a tie rod stands, mm. The head of its screw then clears the sheet's end."""
ROD_OVER_EDGE = 8.0
"""A rod stands at least this far along the sheet from its edge, where the sheet's shadow still hides it, mm."""
HEAD_ROOM = 3.2
"""How far the axis of a screw stays inside the plate's edge, so that its head does too, mm."""
PIN_ROOM = 11.0
"""The room between the flanges and the rods, in which a housing may have the nuts of its screws, mm."""
STRAIGHT = 1e-3


def outline_of(profile: Profile, side: int) -> Array:
    """Return the corners of the plate at −X (`side` = −1) or at +X.

    A rib is an end plate without the metal that the lamps would light, except for a lip, and a boss around each lamp.
    """
    plate = shapely.Polygon(plate_outline(profile, side))
    if not profile.reflector.end_mirrors:
        half = math.ceil(plate_opening(profile).beside + RIB_LIP)
        bosses = [shapely.box(y - half, boss_bottom(profile), y + half, FAR) for y in profile.lamp.places]
        plate = plate.difference(_rib_window(profile, bosses))
    return _corners(plate)


def middle_rib_outline(layout: CassetteLayout) -> Array:
    """Return the corners of a rib between the plates. It has no boss, because the lamps pass below its lip."""
    profile, radius = layout.profile, plate_opening(layout.profile).radius
    left, right = (shapely.Polygon(plate_outline(profile, side)) for side in (-1, 1))
    lamps = [shapely.Point(y, 0).buffer(radius, quad_segs=3) for y in profile.lamp.places]
    lacking = [_rib_window(profile, []), *lamps, _above(layout.plate_top - UNDER_FLANGES - STRAIGHT)]
    lacking.append(shapely.box(-FAR, -FAR, FAR, middle_rib_bottom(profile)))
    return _corners(left.intersection(right).difference(shapely.union_all(lacking)))


def _corners(metal: shapely.Geometry) -> Array:
    plate = max(shapely.get_parts(metal), key=lambda piece: piece.area)
    return np.array(plate.simplify(STRAIGHT).exterior.coords[:-1])


def rod_places(layout: CassetteLayout, metal: shapely.Geometry) -> list[Point2]:
    """Return a place behind the back edge and the front edge, as low as `metal` has room, and one in each valley."""
    sheets, beside = layout.profile.upper_sheets, BESIDE_PASSAGE * bool(middle_ribs(layout.profile))
    bands = shapely.union_all([band(sheet) for sheet in sheets]).buffer(ROD_OFFSET + beside - 0.5)
    highest = layout.plate_top - layout.stock.plate - PIN_ROOM - ROD / 2
    room = metal.buffer(-HEAD_ROOM - beside).difference(bands).difference(_above(highest))
    from_back = np.concatenate([_behind(sheet, 1, ROD_OFFSET + beside) for sheet in sheets])
    from_front = np.concatenate([_behind(sheet, -1, ROD_OFFSET + beside) for sheet in sheets[::-1]])
    valleys = [_valley(*pair, highest) for pair in pairwise(sheets) if pair[0].lamp_y != pair[1].lamp_y]
    places: list[Point2] = []
    for candidates in (from_front, from_back, *valleys):
        free = candidates[shapely.contains_xy(room, *candidates.T)]
        if len(free):
            places.append((float(free[0, 0]), float(free[0, 1])))
    if len(places) < 2 or math.dist(*places[:2]) < 2 * ROD:
        raise DesignError("reflector", "the end plates have no room for their tie rods", "Give a larger mirror")
    return places


def room_for_stops(layout: CassetteLayout, metal: shapely.Geometry) -> shapely.Geometry:
    """Return where the axis of a stop may be: its head stays within the cassette, and clear of the lamps' openings."""
    profile, head = layout.profile, STOP_HEAD / 2
    openings = [shapely.Polygon(flattened(ring, 0.1)) for ring in lamp_openings(profile)]
    if not layout.mounts_reach_out:
        openings += [shapely.Point(y, 0).buffer(HOLDER_ROOM[0]) for y in profile.lamp.places]
    front, bottom, back, top = metal.bounds
    within = shapely.box(front + head, bottom + head, back - head, top - head)
    # A screw that is no higher than the posts is clear of the flange's bend, and of the rail under the flange.
    room = metal.buffer(-HEAD_ROOM).intersection(within).difference(_above(layout.post_level))
    return room.difference(shapely.union_all(openings).buffer(head + BESIDE_STOP))


def _above(level: float) -> shapely.Geometry:
    return shapely.box(-FAR, level + STRAIGHT, FAR, FAR)


def _behind(sheet: Sheet, step: int, offset: float) -> Array:
    """Return places `offset` behind the sheet, from its first edge (`step` = 1) or from its last."""
    back, normals = sheet.back_points[::step], sheet.normals[::step]
    return (back - offset * normals)[np.hypot(*(back - back[0]).T) >= ROD_OVER_EDGE].round(1)


def _valley(first: Sheet, second: Sheet, top: float) -> Array:
    """Return places between two neighbouring mirrors, from their edges up to `top`."""
    across, up = (first.back_points[-1] + second.back_points[0]) / 2
    levels = np.arange(math.ceil(up + ROD_OVER_EDGE), top)
    return np.column_stack([np.full(len(levels), round(across, 1)), levels])


def _rib_window(profile: Profile, bosses: list[shapely.Polygon]) -> shapely.Geometry:
    """Return all that a rib lacks: what lies in the light, and what lies below the edges of the sheets."""
    face = profile.points
    lit = shapely.Polygon([*face, (face[-1, 0], -FAR), (face[0, 0], -FAR)]).buffer(0)
    window = lit.buffer(-RIB_LIP - RIB_COARSENESS / 2, join_style="mitre").simplify(RIB_COARSENESS)
    if is_symmetric(profile.upper_sheets):
        half = window.intersection(shapely.box(0, -FAR, FAR, FAR))
        window = half.union(shapely.transform(half, lambda points: points * (-1, 1)))
    outer = profile.lamp.places[0]
    edges = [(outer, FAR, face[0, 1]), (-FAR, -outer, face[-1, 1])] + [
        (second.lamp_y, first.lamp_y, min(first.points[-1, 1], second.points[0, 1]))
        for first, second in pairwise(profile.upper_sheets)
        if first.lamp_y != second.lamp_y
    ]
    below = [shapely.box(front, -FAR, back, rib_bottom(profile, level)) for front, back, level in edges]
    window = shapely.union_all([window, *below]).difference(shapely.union_all(bosses))
    return shapely.transform(window, np.round).buffer(0)
