"""A blank's contours as marks, and its holes as a workshop reads them: round, slots, rectangles, and rows of these."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ezdxf.math import Vec2, bulge_to_arc

from cq_reflector.drawings.marks.marks import Arc, Box, Curve, Pen, bounds, stroke
from cq_reflector.geometry.model.part import FlatPattern, HoleUse
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex

SAME = 0.005
"""Sizes nearer than this read the same on a drawing, mm."""


def edges(contour: Contour) -> Iterator[tuple[Vertex, Vec2, Vec2]]:
    vertices = contour.vertices
    for vertex, following in zip(vertices, (*vertices[1:], vertices[0]), strict=True):
        yield vertex, Vec2(vertex.x, vertex.y), Vec2(following.x, following.y)


def contour_marks(contour: Contour | Circle) -> list[Curve]:
    if isinstance(contour, Circle):
        return [Arc(Vec2(contour.centre), contour.diameter / 2, Pen.OUTLINE)]
    marks: list[Curve] = []
    for vertex, start, end in edges(contour):
        if vertex.bulge:
            centre, first, _, radius = bulge_to_arc(start, end, vertex.bulge)
            marks.append(
                Arc(centre, radius, Pen.OUTLINE, math.degrees(first), math.degrees(4 * math.atan(abs(vertex.bulge))))
            )
        else:
            marks.append(stroke(Pen.OUTLINE, start, end))
    return marks


@dataclass(frozen=True)
class Opening:
    """`count` like holes from `centre` on, `pitch` apart.

    Each is a rectangle whose corners have a `radius`, which makes it a slot or a circle; or else it has a `contour`.
    An oblique slot has its `width` along `angle`, in degrees from X. `use` says what it takes.
    """

    centre: Vec2
    width: float
    height: float
    radius: float
    contour: Contour | None = None
    angle: float = 0.0
    count: int = 1
    pitch: Vec2 = Vec2(0, 0)  # noqa: RUF009
    use: HoleUse | None = None

    @property
    def is_round(self) -> bool:
        return self.contour is None and max(self.width, self.height) - 2 * self.radius < SAME

    @property
    def shape(self) -> tuple[float, ...]:
        return round(self.width, 2), round(self.height, 2), round(self.radius, 2), round(self.angle, 1)


def openings(pattern: FlatPattern) -> list[Opening]:
    """Smallest first. Three or more like holes at an even pitch, along X or Y, make one row."""
    singles = [replace(_opening(hole), use=pattern.uses.get(hole)) for hole in pattern.holes]
    alike: dict[tuple[tuple[float, ...], str], list[Opening]] = defaultdict(list)
    for opening in singles:
        if opening.contour is None:
            alike[opening.shape, repr(opening.use)].append(opening)
    rows = [
        row
        for _, group in sorted(alike.items())
        for row in min((_rows(_rows(group, first), 1 - first) for first in (0, 1)), key=len)
    ]
    rows.sort(key=lambda row: (row.shape, round(row.centre.x, 2), row.centre.y))
    return rows + [opening for opening in singles if opening.contour]


def _opening(hole: Contour | Circle) -> Opening:
    if isinstance(hole, Circle):
        return Opening(Vec2(hole.centre), hole.diameter, hole.diameter, hole.diameter / 2)
    marks = contour_marks(hole)
    box = bounds(marks)
    radius = max((mark.radius for mark in marks if isinstance(mark, Arc)), default=0.0)
    opening = Opening(box.centre, box.width, box.height, radius)
    if all(_on_rounded_box(mark, box, radius) for mark in marks):
        return opening
    return _oblique_slot(marks) or replace(opening, contour=hole)


def _oblique_slot(marks: list[Curve]) -> Opening | None:
    """Return the opening if the contour is a slot with round ends, and None if it is not."""
    arcs = [mark for mark in marks if isinstance(mark, Arc)]
    if len(arcs) < 2:
        return None
    first, radius = arcs[0].centre, arcs[0].radius
    last = max((arc.centre for arc in arcs), key=first.distance)
    middle, angle = first.lerp(last), (last - first).angle_deg % 180
    half = first.distance(last) / 2 + radius
    level = [stroke(mark.pen, *((Vec2(point) - middle).rotate_deg(-angle) for point in mark.points)) for mark in marks]
    is_slot = all(_on_rounded_box(mark, Box(-half, -radius, half, radius), radius) for mark in level)
    return Opening(middle, 2 * half, 2 * radius, radius, angle=angle) if is_slot else None


def _on_rounded_box(mark: Curve, box: Box, radius: float) -> bool:
    points = [Vec2(point) for point in mark.points.tolist()]
    if len(points) == 2 and not isinstance(mark, Arc):
        points.append(points[0].lerp(points[1]))
    for point in points:
        x = abs(point.x - box.centre.x) - box.width / 2 + radius
        y = abs(point.y - box.centre.y) - box.height / 2 + radius
        if abs(math.hypot(max(x, 0), max(y, 0)) + min(max(x, y), 0) - radius) > SAME:
            return False
    return True


def _rows(group: list[Opening], axis: int) -> list[Opening]:
    """Join single holes that follow one another along an axis."""
    result = [opening for opening in group if opening.count > 1]
    singles = sorted(
        (opening for opening in group if opening.count == 1),
        key=lambda opening: (round(opening.centre[1 - axis], 2), opening.centre[axis]),
    )
    while singles:
        first, length = singles[0], 1
        pitch = singles[1].centre - first.centre if len(singles) > 1 else Vec2(0, 0)
        # The pitch is printed to 0.01, and the last hole must come out right from the printed figure.
        pitch = Vec2(round(pitch.x, 2), 0) if axis == 0 else Vec2(0, round(pitch.y, 2))
        while length < len(singles) and singles[length].centre.distance(first.centre + pitch * length) < SAME:
            length += 1
        if length < 3:
            result.append(singles.pop(0))
        else:
            result.append(replace(first, count=length, pitch=pitch))
            del singles[:length]
    return result
