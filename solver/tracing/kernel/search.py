"""Where a line of the section meets the sheets, the product, the lamps and the end mirrors."""

import math

import numpy as np

from cq_reflector.solver.tracing.compiler import inner
from cq_reflector.solver.tracing.kernel.chain import BACK, Chain
from cq_reflector.solver.tracing.kernel.records import NEVER, Floats, Line, Model, Plates, Scratch


@inner
def search(chain: Chain, line: Line, scratch: Scratch) -> tuple[float, int, float, int, float]:
    """The distance to the first sheet and its segment; the same for entering the product; the distance to leaving it.

    A segment is crossed if its ends lie on two sides of the line. Neighbours share that verdict on their common
    vertex, so no ray slips between them. A sheet is met from outside its metal only, so never the face just left.
    """
    sheet_at, sheet, enters_at, entry, leaves_at = NEVER, -1, NEVER, -1, NEVER
    for body_number in range(len(chain.bodies)):
        body = chain.bodies[body_number]
        side, ahead = locate(line, body["y"], body["z"])
        depth = body["wide"] * abs(line.dy) + body["high"] * abs(line.dz)
        if (
            abs(side) > body["wide"] * abs(line.dz) + body["high"] * abs(line.dy)
            or not -depth < ahead < sheet_at + depth
        ):
            continue
        for number in range(body["first"], body["stop"]):
            arc = chain.arcs[np.uint64(number)]
            index, last = arc["first"], arc["last"]
            side, ahead = _vertex(chain, index, line)
            last_side, last_ahead = _vertex(chain, last, line)
            once = (side > 0) != (last_side > 0)
            apex_side, apex_ahead = locate(line, arc["apex_y"], arc["apex_z"])
            if not once and (side > 0) == (apex_side > 0):
                continue
            if max(ahead, apex_ahead, last_ahead) < 0 or min(ahead, apex_ahead, last_ahead) > sheet_at:
                continue
            is_sheet = chain.vertices[np.uint64(index)]["kind"] <= BACK
            if once:
                if is_sheet and side > 0:
                    continue
                # The path before this one passed close by. Start there, and step back to before the crossing.
                first, index = index, scratch.hints[np.uint64(number)]
                while index > first and (_vertex(chain, index, line)[0] > 0) != (side > 0):
                    index -= 1
                side, ahead = _vertex(chain, index, line)
            for segment in range(index, last):
                next_side, next_ahead = _vertex(chain, segment + 1, line)
                if (side > 0) != (next_side > 0):
                    at = ahead + (next_ahead - ahead) * side / (side - next_side)
                    if is_sheet and next_side > 0 and 0 < at < sheet_at:
                        sheet_at, sheet = at, segment
                    elif not is_sheet and at > 0:
                        enters_at, entry, leaves_at = (at, segment, leaves_at) if side > 0 else (enters_at, entry, at)
                    if once:
                        scratch.hints[np.uint64(number)] = segment
                        break
                side, ahead = next_side, next_ahead
    return sheet_at, sheet, enters_at, entry, leaves_at


@inner
def nearest_tube(model: Model, line: Line) -> tuple[float, int]:
    """The distance to the first lamp that the line enters, and that lamp's number."""
    nearest, found = NEVER, -1
    for lamp in range(len(model.lamps)):
        at = circle(line, model.lamps[lamp, 0], model.lamps[lamp, 1], model.tube_radius)[0]
        if 0 < at < nearest:
            nearest, found = at, lamp
    return nearest, found


@inner
def cross_plates(plates: Plates, line: Line, crossings: Floats) -> float:
    """List, in rising order, where the line enters and leaves each end mirror's metal. Infinity ends a list.

    Returns the farthest of these distances.
    """
    farthest = 0.0
    for plate in range(len(plates.rings)):
        count = 0
        side, ahead = locate(line, plates.rings[plate, 0, 0], plates.rings[plate, 0, 1])
        for corner in range(1, plates.rings.shape[1]):
            next_side, next_ahead = locate(line, plates.rings[plate, corner, 0], plates.rings[plate, corner, 1])
            if (side > 0) != (next_side > 0):
                count = _insert(crossings, plate, count, ahead + (next_ahead - ahead) * side / (side - next_side))
            side, ahead = next_side, next_ahead
        for hole in range(len(plates.hole_places)):
            enters, leaves = circle(line, plates.hole_places[hole], 0.0, plates.hole_radii[plate])
            if enters < NEVER:
                count = _insert(crossings, plate, _insert(crossings, plate, count, enters), leaves)
        crossings[plate, count] = math.inf
        if count:
            farthest = max(farthest, crossings[plate, count - 1])
    return farthest


@inner
def share_of(chain: Chain, segment: int, line: Line) -> float:
    """The fraction of a segment at which the line crosses it."""
    near = _vertex(chain, segment, line)[0]
    return near / (near - _vertex(chain, segment + 1, line)[0])


@inner
def circle(line: Line, y: float, z: float, radius: float) -> tuple[float, float]:
    """The distances at which the line enters and leaves a circle."""
    side, ahead = locate(line, y, z)
    if abs(side) >= radius:
        return NEVER, NEVER
    half_chord = math.sqrt(radius * radius - side * side)
    return ahead - half_chord, ahead + half_chord


@inner
def locate(line: Line, y: float, z: float) -> tuple[float, float]:
    """How far a point lies to the left of the line, and ahead on it."""
    y, z = y - line.y, z - line.z
    return line.dy * z - line.dz * y, line.dy * y + line.dz * z


@inner
def _vertex(chain: Chain, index: int, line: Line) -> tuple[float, float]:
    vertex = chain.vertices[np.uint64(index)]
    return locate(line, vertex["y"], vertex["z"])


@inner
def _insert(rows: Floats, row: int, count: int, value: float) -> int:
    place = count
    while place > 0 and rows[row, np.uint64(place - 1)] > value:
        rows[row, np.uint64(place)] = rows[row, np.uint64(place - 1)]
        place -= 1
    rows[row, np.uint64(place)] = value
    return count + 1
