"""What a sheet is made of, in mm on paper. The DXF and the PDF are both written from these marks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

import numpy as np
from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import DESCENT, NORMAL, WIDTH_FACTOR, text_width
from cq_reflector.solver.arrays import Array

ARROW_LENGTH = 3.0
HATCH_PITCH = 2.0
ORIGIN = Vec2(0, 0)
LEFT, MIDDLE, RIGHT = 0.0, 0.5, 1.0

# ISO 128-2: dashes and, as negative numbers, gaps. LibreCAD picks its own pattern by the name.
DASHES = {
    "Continuous": (),
    "DASHED2": (3.0, -0.75),
    "CENTER2": (6.0, -0.75, 0.25, -0.75),
    "DIVIDE2": (6.0, -0.75, 0.25, -0.75, 0.25, -0.75),
}


class Pen(Enum):
    """A layer: its line type, line width, AutoCAD colour and description. Colour 7 reads on screen and on paper."""

    OUTLINE = ("Continuous", 0.5, 7, "Visible edges")
    HIDDEN = ("DASHED2", 0.25, 8, "Hidden edges")
    CENTRE = ("CENTER2", 0.25, 1, "Centre lines")
    BEND = ("DIVIDE2", 0.25, 6, "Bend lines")
    REFERENCE = ("DIVIDE2", 0.25, 8, "The product")
    PICTURE = ("Continuous", 0.25, 7, "Views of the assembly")
    HATCH = ("Continuous", 0.18, 8, "Sections")
    DIMENSIONS = ("Continuous", 0.25, 7, "Dimensions")
    SYMBOLS = ("Continuous", 0.25, 7, "Datums, tolerance frames, balloons, and the signs of finishes and welds")
    TEXT = ("Continuous", 0.25, 7, "Notes and tags")
    TABLES = ("Continuous", 0.18, 7, "Thin rules and threads")
    FRAME = ("Continuous", 0.7, 7, "The frame")
    BORDER = ("Continuous", 0.35, 7, "The rest of the form")

    def __init__(self, line_type: str, width: float, colour: int, description: str) -> None:
        self.line_type = line_type
        self.width = width
        self.colour = colour
        self.description = description


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Iterable[Vec2]) -> Box:
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def joining(cls, boxes: Iterable[Box]) -> Box:
        lefts, bottoms, rights, tops = zip(*boxes, strict=True)
        return cls(min(lefts), min(bottoms), max(rights), max(tops))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> Vec2:
        return Vec2(self.left + self.right, self.bottom + self.top) / 2

    @property
    def corners(self) -> list[Vec2]:
        left, bottom, right, top = self
        return [Vec2(left, bottom), Vec2(right, bottom), Vec2(right, top), Vec2(left, top)]

    def moved(self, step: Vec2) -> Box:
        return Box(self.left + step.x, self.bottom + step.y, self.right + step.x, self.top + step.y)

    def grown(self, margin: float) -> Box:
        return Box(self.left - margin, self.bottom - margin, self.right + margin, self.top + margin)

    def holds(self, point: Vec2) -> bool:
        return self.left <= point.x <= self.right and self.bottom <= point.y <= self.top

    def overlaps(self, other: Box) -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.bottom < other.top and other.bottom < self.top


@dataclass(frozen=True, eq=False)
class Stroke:
    """A polyline; it is closed if it ends where it starts."""

    points: Array
    pen: Pen

    @cached_property
    def box(self) -> Box:
        xs, ys = self.points.T.tolist()
        return Box(min(xs), min(ys), max(xs), max(ys))


@dataclass(frozen=True)
class Arc:
    """From `start`, anticlockwise through `sweep` degrees."""

    centre: Vec2
    radius: float
    pen: Pen
    start: float = 0.0
    sweep: float = 360.0

    @cached_property
    def points(self) -> Array:
        angles = np.radians(np.linspace(self.start, self.start + self.sweep, math.ceil(self.sweep / 10) + 1))
        return np.column_stack([np.cos(angles), np.sin(angles)]) * self.radius + tuple(self.centre)

    @cached_property
    def box(self) -> Box:
        quarters = range(math.ceil(self.start / 90), math.floor((self.start + self.sweep) / 90) + 1)
        angles = (self.start, self.start + self.sweep, *(90 * quarter for quarter in quarters))
        return Box.around(self.centre + Vec2.from_deg_angle(angle, self.radius) for angle in angles)


@dataclass(frozen=True, eq=False)
class Area:
    """The inside of the first ring, less the others: filled, or hatched at an angle in degrees."""

    rings: tuple[Array, ...]
    pen: Pen
    hatch: float | None = None

    @cached_property
    def box(self) -> Box:
        return Box.around(self.rings[0].tolist())


@dataclass(frozen=True)
class Label:
    """One line of text. `at` is on its baseline, at the fraction `align` of its length."""

    text: str
    at: Vec2
    height: float = NORMAL
    align: float = LEFT
    angle: float = 0.0
    pen: Pen = Pen.TEXT
    width_factor: float = WIDTH_FACTOR

    @cached_property
    def box(self) -> Box:
        width = text_width(self.text, self.height, self.width_factor)
        upright = Box(-self.align * width, -DESCENT * self.height, (1 - self.align) * width, 1.1 * self.height)
        return turned(upright, self.angle).moved(self.at)


@dataclass(frozen=True)
class Field:
    """A text of the title block that the user may edit: an attribute of its block."""

    tag: str
    label: Label

    @property
    def box(self) -> Box:
        return self.label.box


@dataclass(frozen=True)
class SizeText:
    """The text of a dimension: `before`, the `number`, `after`, stacked limits, and what is `last`."""

    before: str
    number: str
    after: str
    stack: tuple[str, str] | None = None
    last: str = ""


@dataclass(frozen=True, eq=False)
class SizeMark:
    """A dimension, as drawn and as measured.

    A linear one measures from `start` to `end` along `angle`, and its line passes through `through`. A diameter runs
    between opposite points, and a radius from the centre. `scale` is that of its view; `place` is the text's middle.
    """

    name: str
    kind: str
    start: Vec2
    end: Vec2
    through: Vec2
    angle: float
    scale: float
    wording: SizeText
    place: Vec2
    lines: tuple[Stroke | Area, ...]
    labels: tuple[Label, ...]
    text_box: Box

    @cached_property
    def box(self) -> Box:
        return Box.joining([self.text_box, *(line.box for line in self.lines)])


@dataclass(frozen=True, eq=False)
class Group:
    """Marks moved by `at`. With a name, they become a block of the DXF."""

    marks: Sequence[Mark]
    at: Vec2 = ORIGIN
    block: str | None = None

    @cached_property
    def box(self) -> Box:
        return bounds(self.marks).moved(self.at)


Curve = Stroke | Arc
SimpleMark = Stroke | Arc | Area | Label | Field
Mark = SimpleMark | SizeMark | Group
AnyMark = TypeVar("AnyMark", bound=SimpleMark)


@dataclass(frozen=True, eq=False)
class Page:
    """A finished sheet. `name` is that of its file, and `scale` is paper over true size."""

    name: str
    title: str
    paper: str
    size: Vec2
    scale: float
    decimal_sign: str
    marks: Sequence[Mark]


def bounds(marks: Iterable[Mark]) -> Box:
    return Box.joining(mark.box for mark in marks)


def turned(box: Box, angle: float) -> Box:
    return Box.around(corner.rotate_deg(angle) for corner in box.corners) if angle else box


def transformed(mark: AnyMark, factor: float, step: Vec2) -> AnyMark:
    """Return the mark enlarged about the origin by `factor`, and then moved by `step`."""
    return cast(AnyMark, _transformed(mark, factor, step))


def _transformed(mark: SimpleMark, factor: float, step: Vec2) -> SimpleMark:
    match mark:
        case Stroke():
            return Stroke(mark.points * factor + tuple(step), mark.pen)
        case Arc():
            return replace(mark, centre=mark.centre * factor + step, radius=mark.radius * factor)
        case Area():
            return replace(mark, rings=tuple(ring * factor + tuple(step) for ring in mark.rings))
        case Label():
            return replace(mark, at=mark.at * factor + step, height=mark.height * factor)
    return Field(mark.tag, transformed(mark.label, factor, step))


def stroke(pen: Pen, *points: Vec2 | tuple[float, float]) -> Stroke:
    return Stroke(np.array([tuple(point) for point in points], dtype=float), pen)


def rectangle(box: Box, pen: Pen) -> Stroke:
    return stroke(pen, *box.corners, box.corners[0])


def filled(pen: Pen, *points: Vec2 | tuple[float, float]) -> Area:
    return Area((stroke(pen, *points).points,), pen)


def arrow(tip: Vec2, direction: Vec2, pen: Pen, length: float = ARROW_LENGTH) -> Area:
    back = direction.normalize(length)
    return filled(pen, tip, tip - back + back.orthogonal() / 6, tip - back - back.orthogonal() / 6)


def plain_marks(marks: Iterable[Mark], at: Vec2 = ORIGIN) -> Iterator[tuple[Stroke | Arc | Area | Label, Vec2]]:
    """Every line, area and text, each with how far its groups move it."""
    for mark in marks:
        if isinstance(mark, Group):
            yield from plain_marks(mark.marks, at + mark.at)
        elif isinstance(mark, SizeMark):
            yield from plain_marks((*mark.lines, *mark.labels), at)
        else:
            yield (mark.label if isinstance(mark, Field) else mark), at
