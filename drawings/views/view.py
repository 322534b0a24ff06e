"""A view that is being annotated: its marks, and the room that they leave free."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from ezdxf.math import Vec2

from cq_reflector.drawings.marks.marks import (
    MIDDLE,
    ORIGIN,
    Arc,
    Area,
    Box,
    Curve,
    Label,
    Mark,
    Pen,
    SizeMark,
    Stroke,
    bounds,
    plain_marks,
    stroke,
)
from cq_reflector.drawings.views.projection import Direction, scaled
from cq_reflector.geometry.model.part import Point3
from cq_reflector.solver.arrays import Array

CLEARANCE = 0.5
"""Between a text and anything else, mm."""
CENTRE_OVERRUN = 2.0
NARROWEST_HATCHED = 2.0
"""A thinner section is filled instead (GOST 2.306, ISO 128-3), mm on paper."""
_SHOWING = (Pen.OUTLINE, Pen.PICTURE, Pen.CENTRE)


class View:
    """`scale` takes true millimetres to the paper, where the point `origin` of the projection is at (0, 0)."""

    def __init__(self, direction: Direction, scale: float, curves: Iterable[Curve], origin: Vec2 = ORIGIN) -> None:
        self.direction = direction
        self.scale = scale
        self.origin = origin
        self.marks: list[Mark] = []
        self._segments = np.empty((0, 4))
        self._reaches = np.empty((4, 0))
        self._boxes = np.empty((0, 4))
        self.add(*(scaled(curve, scale) for curve in curves))
        self.outline = bounds(self.marks)

    def at(self, point: Point3) -> Vec2:
        return (self.direction.project(point) - self.origin) * self.scale

    @contextmanager
    def seen_as(self, direction: Direction) -> Iterator[None]:
        """For a while, take points in the view's own plane: a flat part's view is also that of its blank."""
        before = self.direction, self.origin
        self.direction, self.origin = direction, ORIGIN
        yield
        self.direction, self.origin = before

    def shows(self, point: Vec2) -> bool:
        """Whether a point is on a visible edge or a centre line."""
        reach = Box.around([point]).grown(0.05)
        near = (mark for mark in self.marks if isinstance(mark, Stroke | Arc) and mark.pen in _SHOWING)
        lines = [mark.points for mark in near if mark.box.overlaps(reach)]
        return any(_meet(np.hstack([line[:-1], line[1:]]), np.array([reach])).any() for line in lines)

    def end_of_diameter(self, point: Vec2) -> tuple[Vec2, Vec2] | None:
        """If `point` is on a dimensioned circle: the free end of the dimension line, and the direction beyond it."""
        for size in self.marks:
            if isinstance(size, SizeMark) and size.kind == "diameter":
                centre = size.start.lerp(size.end)
                if abs(centre.distance(point) - centre.distance(size.start)) < 0.01:
                    return size.start, (size.start - centre).normalize()
        return None

    def add(self, *marks: Mark) -> None:
        self.marks.extend(marks)
        segments = [np.empty((0, 4))]
        for mark, step in plain_marks(marks):
            if isinstance(mark, Label):
                self.reserve(mark.box.moved(step))
            else:
                points = (mark.rings[0] if isinstance(mark, Area) else mark.points) + tuple(step)
                segments.append(np.concatenate([points[:-1], points[1:]], axis=1))
        self._add_segments(np.concatenate(segments))
        for size in marks:
            if isinstance(size, SizeMark):
                self.reserve(size.text_box)

    def reserve(self, box: Box) -> None:
        """Keep a box clear of later texts and leaders."""
        self._boxes = np.vstack([self._boxes, box])

    def keep_clear(self, start: Vec2, end: Vec2) -> None:
        """Keep later texts off a line that is yet to be drawn."""
        self._add_segments(np.array([(*start, *end)]))

    def _add_segments(self, segments: Array) -> None:
        """Keep the box of each one too: most are far from any place that is tried."""
        starts, ends = segments[:, :2].T, segments[:, 2:].T
        self._segments = np.concatenate([self._segments, segments])
        self._reaches = np.hstack([self._reaches, np.vstack([np.minimum(starts, ends), np.maximum(starts, ends)])])

    def is_free(self, box: Box) -> bool:
        left, bottom, right, top = grown = box.grown(CLEARANCE)
        boxes = self._boxes.T
        if ((boxes[0] < right) & (boxes[2] > left) & (boxes[1] < top) & (boxes[3] > bottom)).any():
            return False
        low_x, low_y, high_x, high_y = self._reaches
        near = self._segments[(low_x <= right) & (high_x >= left) & (low_y <= top) & (high_y >= bottom)]
        return not (len(near) and _meet(near, np.array([grown])).any())

    def crosses_text(self, *points: Vec2) -> bool:
        path = np.array([(*start, *end) for start, end in pairwise(points)])
        return any(_meet(segment[None], self._boxes).any() for segment in path)

    def crossings(self, start: Vec2, end: Vec2) -> int:
        """How many lines lie across the one from `start` to `end`."""
        x0, y0, x1, y1 = self._segments.T
        step = end - start
        apart = (step.x * (y0 - start.y) - step.y * (x0 - start.x)) * (
            step.x * (y1 - start.y) - step.y * (x1 - start.x)
        )
        first, second = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) for x, y in (start, end))
        return int(((apart < 0) & (first * second < 0)).sum())

    def add_centre_lines(self) -> None:
        """A cross through each circle, be it drawn whole or in pieces."""
        sweeps: dict[tuple[float, float, float], float] = {}
        for arc in self.marks:
            if isinstance(arc, Arc):
                circle = (round(arc.centre.x, 3), round(arc.centre.y, 3), round(arc.radius, 3))
                sweeps[circle] = sweeps.get(circle, 0) + arc.sweep
        radii = {(x, y): radius for (x, y, radius), sweep in sorted(sweeps.items()) if sweep > 350}
        lines = []
        for (x, y), radius in radii.items():
            reach = radius + min(CENTRE_OVERRUN, radius)
            lines += [
                stroke(Pen.CENTRE, (x - reach, y), (x + reach, y)),
                stroke(Pen.CENTRE, (x, y - reach), (x, y + reach)),
            ]
        self.add(*lines)

    def add_section(self, faces: Sequence[shapely.Polygon], angle: float = 45.0) -> None:
        for face in faces:
            rings = tuple(np.array(ring.coords) * self.scale for ring in (face.exterior, *face.interiors))
            is_narrow = face.buffer(-NARROWEST_HATCHED / 2 / self.scale).is_empty
            self.marks.append(Area(rings, Pen.HATCH, None if is_narrow else angle))

    def add_heading(self, text: str, height: float) -> None:
        """Above all that stands over the middle of the view."""
        label = Label(text, Vec2(self.outline.centre.x, 0), height, align=MIDDLE)
        column = label.box.grown(3)._replace(bottom=-np.inf, top=np.inf)
        top = max((mark.box.top for mark in self.marks if mark.box.overlaps(column)), default=self.outline.top)
        self.add(replace(label, at=Vec2(label.at.x, max(top, self.outline.top) + 5)))


def face_outlines(faces: Iterable[shapely.Polygon], pen: Pen = Pen.OUTLINE) -> list[Stroke]:
    return [Stroke(np.array(ring.coords), pen) for face in faces for ring in (face.exterior, *face.interiors)]


def passes_through(box: Box, *points: Vec2) -> bool:
    return bool(_meet(np.array([(*start, *end) for start, end in pairwise(points)]), np.array([box])).any())


def _meet(segments: Array, boxes: Array) -> Array:
    """Whether segments meet boxes, one against many. The separating axes are the box's and the segment's normal."""
    x0, y0, x1, y1 = segments.T
    left, bottom, right, top = boxes.T
    dx, dy = x1 - x0, y1 - y0
    width, height = right - left, top - bottom
    across, up = x0 + x1 - left - right, y0 + y1 - bottom - top
    return (
        (np.abs(across) <= width + np.abs(dx))
        & (np.abs(up) <= height + np.abs(dy))
        & (np.abs(dx * up - dy * across) <= width * np.abs(dy) + height * np.abs(dx))
    )
