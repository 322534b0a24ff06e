"""A form: the plate round which a blank is wrapped in one pass, from a hook that holds its edge. Sizes are in mm.

Each point of the sheet is bent most where it leaves the form, and there it has the form's curvature. The sheet under
the hook and under the bar carries too little moment for that. So the form begins before the mirror and ends after it.
"""

import math
from dataclasses import dataclass, replace
from itertools import count
from typing import Self

import numpy as np
import shapely

from cq_reflector.geometry.plane.arcs import fit_arcs
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, flattened
from cq_reflector.solver.arrays import Array, turned_left, unit
from cq_reflector.solver.forming.layer import Layer

ACCURACY = 0.003
"""How closely the arcs of the cut file follow the face."""
SHARED_ARC = 4
"""How many steps of the layer make one arc where two passes overlap."""
LIP = 5.0
"""How far the hook reaches over the blank's edge. The form is flat there."""
HOOK_PLAY = 0.3
"""How much wider than the sheet the hook's slot is. This takes a thick sheet with its film."""
LEAST_HOOK = 8
RUN_OUT = 15.0
"""How far the form goes on after the wrapping ends, so that the sheet is not kinked over its corner."""
LEAST_DEPTH = 45.0
"""A shallow form gets a base, to make it this deep."""
SWING_ROOM = 15.0
"""The least room between the hook and the rest of the blank, when that has come round."""
RODS = (12.0, 8.0, 5.0)
"""The threaded rods, of which the thickest that fits is taken."""
STEP = 0.25


@dataclass(frozen=True, eq=False)
class Former:
    """One plate of a stack, in the section, with its `face` from the hook on.

    `wrapped` is the mirror side of the blank at the end of the pass, when it leaves the form at the point `stop`.
    """

    outline: Contour
    rods: tuple[Circle, ...]
    face: Array
    wrapped: Array
    stop: Array

    def moved(self, shift: float = 0.0, side: int = 1) -> Self:
        """Return the same plate `shift` farther along Y. With a `side` of −1, it is first turned over."""
        outline = Contour(tuple(Vertex(side * y + shift, z, side * bulge) for y, z, bulge in self.outline.vertices))
        rods = tuple(Circle((side * rod.centre[0] + shift, rod.centre[1]), rod.diameter) for rod in self.rods)
        face, wrapped, stop = (points * (side, 1) + (shift, 0) for points in (self.face, self.wrapped, self.stop))
        return replace(self, outline=outline, rods=rods, face=face, wrapped=wrapped, stop=stop)


def hook_margin(curvature: float) -> float:
    """Return how much blank lies before the mirror's edge, on a form of this curvature there.

    From the lip, the moment grows over a length a until the sheet lies on the form. An elastic sheet then stands
    κa² / 6 off the form at the lip, which is the hook's play. A sheet that yields needs less.
    """
    return 5.0 * math.ceil((LIP + math.sqrt(6 * HOOK_PLAY / abs(curvature))) / 5)


def hook_width(curvature: float, moment: float, strength: float) -> float:
    """Return the width of a hook that holds this `moment` for each mm of the stack, within the plates' `strength`."""
    force = moment / math.sqrt(2 * HOOK_PLAY / abs(curvature))
    return next(width for width in count(LEAST_HOOK, 2) if force * (6 * LIP / width + 4) / width <= strength)


def whole_arcs(length: float, tool: Layer) -> int:
    """Return about this `length` in steps of the layer, as a whole number of shared arcs."""
    return SHARED_ARC * round(length / tool.step / SHARED_ARC)


def form_for(tool: Layer, stop: int, rests: list[Array], thickness: float, margin: float, hook: float) -> Former | None:
    """Return the form that wraps the `tool`'s layer from its first edge to the point `stop`, or None if none can.

    `rests` hold the curvatures that the blank may have beyond that point, in the tool's steps. It must clear the hook
    with each of them, and the last is drawn.
    """
    curved = np.arange(round(margin / STEP)) * STEP >= LIP
    lead = replace(tool, step=STEP, curvatures=curved * abs(tool.curvatures[0])).placed(-1, tool.start, tool.heading)
    end = stop + whole_arcs(RUN_OUT, tool)
    main = replace(tool, curvatures=np.pad(tool.curvatures, (0, end), mode="edge")[:end])
    face = np.concatenate([lead.offset(thickness / 2)[:-1], main.offset(thickness / 2)])
    corners = _hook(face[0], lead.normals[0], thickness + HOOK_PLAY, hook)
    rest = (Vertex(y, z) for y, z in np.concatenate([_base(face, corners[0]), corners]).tolist())
    shared = min(2 * (end - stop), end // SHARED_ARC * SHARED_ARC) if stop < len(tool.curvatures) else 0
    outline = Contour((*_arcs(face, main.headings, shared), *rest))
    plate, last = shapely.Polygon(flattened(outline, 0.01)), len(face) - 1 - (end - stop)
    if not plate.is_valid:
        return None
    for curvatures in rests:
        beyond = replace(tool, curvatures=curvatures).placed(0, main.points[stop], main.headings[stop])
        wrapped = np.concatenate([face[:last], beyond.offset(thickness / 2)])
        come_round = shapely.LineString(wrapped[last // 2 :])
        if not shapely.LineString(wrapped).is_simple or come_round.dwithin(shapely.Polygon(corners), SWING_ROOM):
            return None
    rods = _rods(plate)
    return Former(outline, rods, face, wrapped, face[last]) if rods else None


def _arcs(face: Array, headings: Array, shared: int) -> list[Vertex]:
    """Return the arcs of a face. Its last `shared` steps, where it has the last `headings`, may be bent twice.

    The sheet keeps the tighter of two bends, so the errors of fitted arcs would not cancel there. Instead, both passes
    get the very same arcs.
    """
    fitted, turns = fit_arcs(face[: len(face) - shared], ACCURACY), np.diff(headings[-shared - 1 :: SHARED_ARC])
    bulges = np.append(np.tan(turns / 4), 0)
    return [*fitted[:-1], *map(Vertex, *face[-shared - 1 :: SHARED_ARC].T.tolist(), bulges.tolist())]


def _hook(start: Array, inward: Array, slot: float, width: float) -> Array:
    """Return the corners of the hook, from its root round its lip to the bottom of its slot at the face's `start`."""
    corners = np.array([(-width, -width), (-width, slot + width), (LIP, slot + width), (LIP, slot), (0, slot)])
    return start - corners @ np.array([turned_left(inward), inward])


def _base(face: Array, hook: Array) -> Array:
    """Return the two corners that make a shallow form deep enough for its rods. A deep one needs none."""
    down = turned_left(unit(face[-1] - hook))
    lacking = LEAST_DEPTH - ((hook - face) @ down).max()
    return np.array([face[-1], hook]) + lacking * down if lacking > 1 else np.empty((0, 2))


def _rods(plate: shapely.Polygon) -> tuple[Circle, ...]:
    """Return the holes of two rods, far apart on a level or upright line through the plate's middle."""
    middle, reach = np.round(plate.centroid.coords[0]), plate.length
    for diameter in RODS:
        room = plate.buffer(-1.5 * diameter)
        lines = (
            room.intersection(shapely.LineString([middle - reach * way, middle + reach * way])) for way in np.eye(2)
        )
        longest = max((part for line in lines for part in shapely.get_parts(line)), key=shapely.length, default=None)
        if longest and longest.length >= 3 * diameter:
            return tuple(Circle((y, z), diameter) for y, z in np.round(longest.coords)[[0, -1]].tolist())
    return ()
