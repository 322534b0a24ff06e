"""The section of a plate that holds mirror sheets: its slots, their seats, and free places for the stops. Sizes are mm.

The front edge of a slot gives the mirror its shape. The back edge leaves room for the thickest sheet that may be
delivered. Behind it are the seats: thin bridges, which the fitter bends towards the sheet with a screwdriver in the
slit behind each, until the mirror face lies at the front edge and the sheet still slides.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely

from cq_reflector.geometry.cassette.layout import thickness_tolerance
from cq_reflector.geometry.model.part import Text
from cq_reflector.geometry.plane.arcs import fit_arcs
from cq_reflector.geometry.plane.contour import (
    Circle,
    Contour,
    Point2,
    Ring,
    Vertex,
    flattened,
    polygon,
    slot_between,
)
from cq_reflector.solver.arrays import Array, arc_lengths, turned_left
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.end_mirrors import slot_play
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.sizing.solve import crowding_refusal

SLOT_TOLERANCE = 0.05
"""How much wider or narrower than its cut file a slot may be."""
SLOT_ZONE = 0.2
"""The width of the zone in which a laser cutter holds the front edge of a slot."""
SLIDING_FIT = 0.02
"""The room that is left between the thickest sheet and the narrowest slot."""
SLOT_ACCURACY = 0.01
"""How closely the arcs of a slot follow the true curve."""
SLOT_END = 0.6
"""The least room beyond each long edge, into which the sheet grows."""
LEAST_WEB = 0.8
"""Thinner metal than this between two cuts would burn away."""
STOP_NECK, STOP_HEAD = 6.0, 12.0
"""The two diameters of a stop."""
STOP_OFFSET = 4.0
"""How far behind its sheet the axis of a stop stands. The head then covers the sheet's end."""
BESIDE_STOP = 0.3
SEAT_PITCH = 45.0
LEAST_BRIDGE = 1.2
"""The width of a seat's bridge and of its slit in a thin plate. The slit takes a 1 mm screwdriver."""
BRIDGE_SHARE = 0.7
"""In a thick plate they are this share of its thickness, because a laser cuts nothing finer."""
SEAT_LENGTH = 10.0
"""The length of a seat, in widths of its bridge. A bridge that long bends for good under a screwdriver."""
SEAT_WEB = 1.5
"""The metal around a slit, against which the screwdriver pushes."""


def slot_width(thickness: float, oversize: float = 0.0) -> float:
    """Return the width to which a slot is cut, for a sheet that may be `oversize` thicker than its nominal."""
    needed = thickness + max(oversize, thickness_tolerance(thickness)) + SLIDING_FIT + SLOT_TOLERANCE
    return math.ceil(round(20 * needed, 6)) / 20


def slot(sheet: Sheet, width: float | None = None, end_room: float = SLOT_END) -> Contour:
    """Return a slot of arcs along both faces, with square ends `end_room` beyond the sheet's edges."""
    front = sheet.points + slot_play() * sheet.normals
    back = front - (width or slot_width(sheet.thickness)) * sheet.normals
    first, last = end_room * turned_left(sheet.normals[0]), -end_room * turned_left(sheet.normals[-1])
    far = [Vertex(*(side[-1] + last).tolist()) for side in (front, back)]
    near = [Vertex(*(side[0] + first).tolist()) for side in (back, front)]
    return Contour((*fit_arcs(front, SLOT_ACCURACY), *far, *fit_arcs(back[::-1], SLOT_ACCURACY), *near))


def seats(sheets: Sequence[Sheet], width: float, metal: shapely.Geometry, taken: Sequence[Circle]) -> list[Contour]:
    """Return the slits of the seats behind slots of that `width`, spread over each sheet where `metal` has room."""
    blocked = [shapely.Point(circle.centre).buffer(circle.diameter / 2) for circle in taken]
    slits = []
    for sheet in sheets:
        bridge = max(LEAST_BRIDGE, BRIDGE_SHARE * sheet.thickness)
        others = [band(other) for other in sheets if other is not sheet]
        room = metal.difference(shapely.union_all([*blocked, *others])).buffer(-bridge / 2 - SEAT_WEB)
        room = room.difference(band(sheet).buffer(bridge))
        stations, length = arc_lengths(sheet.points), SEAT_LENGTH * bridge
        middles = sheet.points + (slot_play() - width - 1.5 * bridge) * sheet.normals
        reach = (length - bridge) / 2 * turned_left(sheet.normals)
        ends = np.stack([middles - reach, middles + reach], axis=1)
        shapely.prepare(room)
        free = shapely.contains(room, shapely.linestrings(ends))
        free &= np.abs(stations - stations[-1] / 2) <= (stations[-1] - length) / 2
        for wanted in np.linspace(0, stations[-1], math.ceil(stations[-1] / SEAT_PITCH) + 1):
            misses = np.where(free, np.abs(stations - wanted), np.inf)
            if misses.min() < SEAT_PITCH / 2:
                chosen = misses.argmin()
                slits.append(slot_between(ends[chosen, 0], ends[chosen, 1], bridge))
                blocked.append(shapely.LineString(ends[chosen]).buffer(bridge / 2))
                free &= np.abs(stations - stations[chosen]) > length + 2 * SEAT_WEB
    return slits


def cut_outs(profile: Profile, outline: Array, rings: Sequence[Ring]) -> list[Ring]:
    """Return the rings, with those that all but touch joined into one. Refuse a ring that leaves the `outline`."""
    shapes = [shapely.Polygon(flattened(ring, 0.005)) for ring in rings]
    inside = shapely.Polygon(outline).buffer(-LEAST_WEB)
    if not all(inside.contains(shape) for shape in shapes):
        raise crowding_refusal(profile)
    pairs = combinations(range(len(rings)), 2)
    crowded = {index for pair in pairs if shapely.dwithin(*(shapes[i] for i in pair), LEAST_WEB) for index in pair}
    joined = shapely.union_all([shapes[index] for index in sorted(crowded)]).buffer(LEAST_WEB).buffer(0.01 - LEAST_WEB)
    merged = [polygon(shape.simplify(0.01).exterior.coords[:-1]) for shape in shapely.get_parts(joined) if shape.area]
    return [*(ring for index, ring in enumerate(rings) if index not in crowded), *merged]


def band(sheet: Sheet) -> shapely.Polygon:
    """Return the section of the sheet's metal."""
    return shapely.Polygon(np.concatenate([sheet.points, sheet.back_points[::-1]])).simplify(0.02)


def stop_places(sheets: Sequence[Sheet], room: shapely.Geometry, taken: Sequence[Circle]) -> list[Point2]:
    """Return a place behind each sheet, as near its middle as the `room` for a stop's axis and the `taken` allow."""
    room = room.difference(shapely.union_all([band(sheet) for sheet in sheets]).buffer(STOP_NECK / 2 + 0.5))
    occupied, places = list(taken), {}
    for sheet in sorted(sheets, key=lambda sheet: sheet.blank_width):
        behind = _behind(sheet)
        free = shapely.contains_xy(room, *behind.T)
        for circle in occupied:
            free &= np.hypot(*(behind - circle.centre).T) > (STOP_HEAD + circle.diameter) / 2 + BESIDE_STOP
        if not free.any():
            raise DesignError(
                "reflector.fragments",
                f"{sheet.name} is too narrow, or too closely hemmed in, to take a stop behind it",
                "Give fewer and wider fragments, or a larger mirror",
            )
        lengths = arc_lengths(behind)
        y, z = behind[np.where(free, np.abs(lengths - lengths[-1] / 2), np.inf).argmin()].round(1).tolist()
        places[sheet] = y, z
        occupied.append(Circle((y, z), STOP_HEAD))
    return [places[sheet] for sheet in sheets]


def _behind(sheet: Sheet) -> Array:
    """Return where a stop could stand: along the sheet's back, and up to 60° round its edges."""
    turns = np.exp(1j * np.radians(np.arange(5, 65, 5)))
    back, out = sheet.back_points @ (1, 1j), -STOP_OFFSET * (sheet.normals @ (1, 1j))
    places = np.concatenate([back[0] + out[0] / turns[::-1], back + out, back[-1] + out[-1] * turns])
    return np.column_stack([places.real, places.imag])


def is_symmetric(sheets: Sequence[Sheet]) -> bool:
    """Return whether a plate that is turned end for end still holds the sheets."""
    faces = shapely.MultiLineString([shapely.LineString(sheet.points).simplify(0.001) for sheet in sheets])
    return bool(faces.hausdorff_distance(shapely.transform(faces, lambda points: points * (-1, 1))) < 0.005)


def slot_note(profile: Profile, width: float | None = None) -> Text:
    """Return the note that tells the workshop how to cut the slots."""
    values = {"width": f"{width or slot_width(profile.reflector.thickness):g}", "limit": f"{SLOT_TOLERANCE:g}"}
    return Text("The slots set the mirror's shape. Cut them from the cut file, {width} ±{limit} wide.", values)
