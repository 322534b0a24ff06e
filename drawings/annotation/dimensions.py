"""Placing dimensions on a view: lengths in rows around it, the shortest nearest, and diameters wherever is free."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import LARGE, STACK_HEIGHT, WIDTH_FACTOR, text_width
from cq_reflector.drawings.marks.marks import (
    ARROW_LENGTH,
    Area,
    Box,
    Label,
    Pen,
    SizeMark,
    SizeText,
    Stroke,
    arrow,
    bounds,
    stroke,
    turned,
)
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.part import Dimension, Fit, Measure

AXES = {Measure.X: (1, 0, 0), Measure.Y: (0, 1, 0), Measure.Z: (0, 0, 1)}
FIRST_ROW, ROW_PITCH = 11.0, 9.0
OVERRUN = 2.0
TEXT_LIFT = 3.6
"""From the dimension line to the middle of its text."""
TEXT_DEPTH = 5.6
_PEN = Pen.DIMENSIONS
_EXTENSIONS = 2
_SLANTS = (30, 150, 210, 330, 45, 135, 225, 315, 15, 165, 195, 345, 60, 120, 240, 300)


def can_show(view: View, dimension: Dimension) -> bool:
    """A length shows across the line of sight, and a circle along it."""
    sight = view.direction.towards_viewer
    if dimension.measure in AXES:
        return abs(sight.dot(AXES[dimension.measure])) < 1e-6
    return dimension.axis is None or abs(sight.dot(dimension.axis)) > 0.999


def add_dimensions(view: View, owner: str, dimensions: Sequence[Dimension], style: Style) -> None:
    lengths = [_Length.of(view, each, _Text(owner, each, style)) for each in dimensions if each.measure in AXES]
    for length in sorted(lengths, key=lambda each: each.high - each.low):
        neighbours = [other for other in lengths if other.outward == length.outward and other is not length]
        _add_length(view, length, [end for other in neighbours for end in (other.low, other.high)])
    for dimension in dimensions:
        if dimension.measure not in AXES:
            _add_round(view, _Text(owner, dimension, style))


@dataclass(frozen=True)
class _Text:
    owner: str
    dimension: Dimension
    style: Style

    @property
    def wording(self) -> SizeText:
        return self.style.wording(self.owner, self.dimension)

    @property
    def width(self) -> float:
        """A CAD program letters a dimension itself, and at full width."""
        wording = self.wording
        width = text_width(wording.before + wording.number + wording.after, LARGE, 1)
        if wording.stack:
            width += text_width(wording.last, LARGE, 1) + max(
                text_width(limit, STACK_HEIGHT, 1) for limit in wording.stack
            )
        return width + 1

    def box(self, place: Vec2, angle: float) -> Box:
        half = self.width / 2
        return turned(Box(-half, -TEXT_DEPTH / 2, half, TEXT_DEPTH / 2), angle).moved(place)

    def labels(self, place: Vec2, angle: float) -> tuple[Label, ...]:
        wording, along = self.wording, Vec2.from_deg_angle(angle)
        text = wording.before + wording.number + wording.after

        def label(words: str, x: float, y: float, height: float, align: float) -> Label:
            return Label(words, place + along * x + along.orthogonal() * y, height, align, angle, _PEN)

        if wording.stack is None:
            return (label(text, 0, -LARGE / 2, LARGE, 0.5),)
        stack = max(text_width(limit, STACK_HEIGHT) for limit in wording.stack)
        join = (self.width - 1) * WIDTH_FACTOR / 2 - stack - text_width(wording.last, LARGE)
        upper, lower = wording.stack
        return (
            label(text, join, -LARGE / 2, LARGE, 1),
            label(upper, join + stack / 2, 0.3, STACK_HEIGHT, 0.5),
            label(lower, join + stack / 2, -0.5 - STACK_HEIGHT, STACK_HEIGHT, 0.5),
            label(wording.last, join + stack, -LARGE / 2, LARGE, 0),
        )

    def add_to(
        self, view: View, kind: str, points: Sequence[Vec2], place: Vec2, angle: float, lines: Sequence[Stroke | Area]
    ) -> None:
        start, end, through = points
        name, box = f"{self.owner}.{self.dimension.name}", self.box(place, angle)
        labels = self.labels(place, angle)
        view.add(
            SizeMark(name, kind, start, end, through, angle, view.scale, self.wording, place, tuple(lines), labels, box)
        )
        if self.dimension.fit == Fit.BASIC:
            frame = Box(-self.width / 2 - 0.3, -TEXT_DEPTH / 2, self.width / 2 + 0.3, TEXT_DEPTH / 2 + 0.3)
            corners = [place + corner.rotate_deg(angle) for corner in frame.corners]
            view.add(stroke(_PEN, *corners, corners[0]))


@dataclass(frozen=True)
class _Length:
    """A length from `low` to `high` in the direction `along`, drawn on the `outward` side of its view."""

    text: _Text
    start: Vec2
    end: Vec2
    along: Vec2
    outward: Vec2

    @classmethod
    def of(cls, view: View, dimension: Dimension, text: _Text) -> "_Length":
        is_level = abs(view.direction.right.dot(AXES[dimension.measure])) > 0.5
        along, across = (Vec2(1, 0), Vec2(0, 1)) if is_level else (Vec2(0, 1), Vec2(1, 0))
        start, end = sorted((view.at(dimension.start), view.at(dimension.end)), key=along.dot)
        beyond_middle = across.dot(start.lerp(end) - view.outline.centre)
        return cls(text, start, end, along, across if beyond_middle > 0.01 else -across)

    @property
    def low(self) -> float:
        return self.along.dot(self.start)

    @property
    def high(self) -> float:
        return self.along.dot(self.end)

    def text_stations(self, crossing: Sequence[float]) -> list[float]:
        """Where the text's middle may stand, the best first: clear of the extension lines of longer dimensions."""
        half, middle = self.text.width / 2 + 1, (self.low + self.high) / 2
        inside = [middle + sign * step for step in range(0, int(middle - self.low - half + 1), 4) for sign in (1, -1)]
        inside = [station for station in inside if self.low + half <= station <= self.high - half]
        beside = half + ARROW_LENGTH
        outside = [
            end + sign * (beside + step) for step in range(0, 40, 4) for end, sign in ((self.high, 1), (self.low, -1))
        ]
        stations = inside + outside
        clear = [station for station in stations if all(abs(station - line) > half for line in crossing)]
        return clear[:6] or stations[:2]


def _add_length(view: View, length: _Length, neighbours: Sequence[float]) -> None:
    along, outward, text = length.along, length.outward, length.text
    edge = max(outward.dot(corner) for corner in view.outline.corners)
    angle, lift = along.angle_deg, along.orthogonal() * TEXT_LIFT
    stations = length.text_stations(neighbours)
    for row in count():
        level = outward * (edge + FIRST_ROW + row * ROW_PITCH)
        first, last = level + along * length.low, level + along * length.high
        for station in stations[:1] if row < 2 else stations:
            place = level + along * station + lift
            line, tail = _dimension_line(first, last, along, station - length.low, text.width)
            if view.is_free(text.box(place, angle)) and _row_is_free(view, [*line, *tail], along):
                extensions = [
                    stroke(_PEN, point, foot + outward * OVERRUN)
                    for point, foot in ((length.start, first), (length.end, last))
                ]
                text.add_to(view, "linear", (length.start, length.end, first), place, angle, [*extensions, *line])
                view.add(*tail)
                return


def _dimension_line(
    first: Vec2, last: Vec2, along: Vec2, station: float, width: float
) -> tuple[list[Stroke | Area], list[Stroke]]:
    """The line with its arrows, and its tail under a text that stands outside, `station` from `first`.

    The tail is a line of its own, because LibreCAD redraws a dimension without it.
    """
    span = first.distance(last)
    is_narrow = span < 2.5 * ARROW_LENGTH
    inward = -along if is_narrow else along
    stub = along * (1.7 * ARROW_LENGTH if is_narrow else 0)
    line: list[Stroke | Area] = [
        stroke(_PEN, first - stub, last + stub),
        arrow(first, -inward, _PEN),
        arrow(last, inward, _PEN),
    ]
    if 0 <= station <= span:
        return line, []
    end, sign = (last, 1) if station > 0 else (first, -1)
    return line, [stroke(_PEN, end, first + along * (station + sign * width / 2))]


def _row_is_free(view: View, marks: Sequence[Stroke | Area], along: Vec2) -> bool:
    """No text lies on the line, and no other dimension shares more than an end with it."""
    box = bounds(marks)
    half = along * along.dot(box.corners[2] - box.centre)
    sizes = (size for size in view.marks if isinstance(size, SizeMark) and size.kind == "linear")
    others = (line for size in sizes for line in size.lines[_EXTENSIONS:])
    is_taken = any(box.grown(-0.05).overlaps(line.box) for line in others)
    return not is_taken and not view.crosses_text(box.centre - half, box.centre + half)


def _add_round(view: View, text: _Text) -> None:
    dimension = text.dimension
    centre = view.at(dimension.start)
    is_diameter = dimension.measure == Measure.DIAMETER
    radius = dimension.value * view.scale / (2 if is_diameter else 1)
    slants = _SLANTS if is_diameter else ((view.at(dimension.end) - centre).angle_deg,)
    _, outward, place, angle = min(_round_places(view, text, centre, radius, slants), key=lambda option: option[0])
    near, far = centre + outward * radius, centre - outward * radius
    is_narrow = (2 if is_diameter else 1) * radius < 2.5 * ARROW_LENGTH
    pointing = -outward if is_narrow else outward
    lines: list[Stroke | Area] = [arrow(near, pointing, _PEN)]
    if is_diameter:
        lines += [arrow(far, -pointing, _PEN), stroke(_PEN, far - outward * 1.7 * ARROW_LENGTH * is_narrow, near)]
    else:
        lines.append(stroke(_PEN, centre, near))
    text.add_to(view, str(dimension.measure), (far if is_diameter else centre, near, near), place, angle, lines)
    view.add(stroke(_PEN, near, centre + outward * (outward.dot(place - centre) + text.width / 2)))


def _round_places(
    view: View, text: _Text, centre: Vec2, radius: float, slants: Sequence[float]
) -> Iterator[tuple[float, Vec2, Vec2, float]]:
    """For each slant, the nearest free place along it: its cost, its direction, the text's middle and its angle."""
    diameters = (size for size in view.marks if isinstance(size, SizeMark) and size.kind == "diameter")
    taken = [size.angle for size in diameters if size.start.lerp(size.end).distance(centre) < 0.01]
    for rank, slant in enumerate(slants):
        outward, angle = Vec2.from_deg_angle(slant), 90 - (90 - slant) % 180
        for distance in count(radius + 2 * ARROW_LENGTH + text.width / 2, 5):
            place = centre + outward * distance + Vec2.from_deg_angle(angle + 90, TEXT_LIFT)
            if view.is_free(text.box(place, angle)):
                ends = (centre - outward * (radius + 2 * ARROW_LENGTH), centre + outward * (distance + text.width / 2))
                clashes = view.crosses_text(*ends) or any(abs(angle - other) < 20 for other in taken)
                yield distance + rank + 8 * view.crossings(*ends) + 1000 * clashes, outward, place, angle
                break
