"""Datums, tolerance frames and the surface finish sign, as blocks of lines, and the leaders that tie them to a view."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.lettering import HEADING, LARGE, NORMAL, WIDTH_FACTOR, text_width
from cq_reflector.drawings.marks.marks import (
    MIDDLE,
    ORIGIN,
    Arc,
    Area,
    Box,
    Group,
    Label,
    Mark,
    Pen,
    arrow,
    filled,
    rectangle,
    stroke,
)
from cq_reflector.drawings.views.view import View, passes_through
from cq_reflector.geometry.model.part import Characteristic, GeometricTolerance

FRAME_HEIGHT = 2 * LARGE
BALLOON = 9.0
FREE_START = 8.0
"""So much of each leader's way is kept free of the other signs, mm."""
_PEN = Pen.SYMBOLS
_SHOULDER = 3.0
_TAG_ANGLES = (45, 135, 315, 225, 90, 270, 0, 180)
_TAG_GAP = 1.2
"""Kept free at either end of a tag, so that two numbers side by side do not read as one."""
_LONGEST_LEADER, _LONGEST_TAG_LEADER = 900, 200
_TURNS = (0, 25, -25, 50, -50, 70, -70, 90, -90)
_ESCAPES = (0, 45, -45, 80, -80, 135, -135)
_CROSSING_TEXT = 10_000
"""What a leader through a text costs, in mm of detour."""

Tip = Callable[[Vec2, Vec2], Area]


def datum_sign(letter: str) -> Group:
    """Like the other signs, it starts at (0, 0), where a leader from the left would meet it."""
    return Group(_cell(letter, 0, FRAME_HEIGHT), block=f"DATUM_{letter}")


def tolerance_frame(tolerance: GeometricTolerance, words: Words) -> Group:
    """ISO 1101 and GOST 2.308."""
    centre, radius = Vec2(FRAME_HEIGHT / 2, 0), LARGE * 0.7
    marks = _cell("", 0, FRAME_HEIGHT)
    zone = words.number(tolerance.value, 3)
    if tolerance.characteristic == Characteristic.POSITION:
        zone = f"Ø{zone}"
        marks.append(Arc(centre, radius * 0.6, _PEN))
        marks += [stroke(_PEN, centre - arm, centre + arm) for arm in (Vec2(radius, 0), Vec2(0, radius))]
    else:
        foot = centre - Vec2(0, radius / 2)
        marks += [Arc(foot, radius, _PEN, 0, 180), stroke(_PEN, foot - Vec2(radius, 0), foot + Vec2(radius, 0))]
    left = FRAME_HEIGHT
    for text in (zone, *tolerance.datums):
        width = max(FRAME_HEIGHT, text_width(text, LARGE) + 3)
        marks += _cell(text, left, width)
        left += width
    return Group(marks, block=tolerance.characteristic.name)


def finish_sign(roughness: float, words: Words, is_machined: bool = True, height: float = LARGE) -> Group:
    """Draw the sign of ISO 21920-1 and GOST 2.309. Its bar says that material must be removed."""
    text, tip, size = f"Ra {words.number(roughness, 3)}", Vec2(4, 0), height / LARGE
    short, long = Vec2(-2.9, 5) * size, Vec2(6.1, 10.5) * size
    end = tip + long + Vec2(text_width(text, height) + 2, 0)
    bar = [tip + Vec2(-short.x, short.y)] if is_machined else []
    marks: list[Mark] = [
        stroke(_PEN, *bar, tip + short, tip, tip + long, end),
        Label(text, tip + long + Vec2(1, -height - 1.2), height, pen=_PEN),
    ]
    return Group(marks, block="FINISH")


def with_remark(frame: Group, remark: str) -> Group:
    """Letter a remark under a tolerance frame, narrowed to the frame's width so that it is clear of the leader."""
    factor = min(WIDTH_FACTOR, (frame.box.width - 1) / text_width(remark, NORMAL, 1))
    return Group([frame, Label(remark, Vec2(0.5, -FRAME_HEIGHT / 2 - NORMAL - 1), pen=_PEN, width_factor=factor)])


def with_finish(frame: Group, finish: Group) -> Group:
    """Both standards let a face's finish stand on its tolerance frame, which spares a second leader."""
    return Group([frame, replace(finish, at=Vec2(min(0, frame.box.right - finish.box.right), FRAME_HEIGHT / 2))])


def balloon(number: int, is_eskd: bool) -> Group:
    """An item number: on a shelf (GOST 2.109), or in a circle (ISO 6433)."""
    if is_eskd:
        return on_shelf(str(number), HEADING, BALLOON)
    middle = Vec2(BALLOON / 2, 0)
    label = Label(str(number), middle - Vec2(0, LARGE / 2), LARGE, MIDDLE, pen=_PEN)
    return Group([Arc(middle, BALLOON / 2, _PEN), label])


def on_shelf(text: str, height: float = LARGE, length: float | None = None) -> Group:
    length = length or text_width(text, height) + 2
    return Group(
        [stroke(_PEN, (0, 0), (length, 0)), Label(text, Vec2(length / 2, height / 3), height, MIDDLE, pen=_PEN)]
    )


def _cell(text: str, left: float, width: float) -> list[Mark]:
    outline = rectangle(Box(left, -FRAME_HEIGHT / 2, left + width, FRAME_HEIGHT / 2), _PEN)
    return [outline, Label(text, Vec2(left + width / 2, -LARGE / 2), LARGE, MIDDLE, pen=_PEN)] if text else [outline]


def arrow_tip(point: Vec2, outward: Vec2) -> Area:
    return arrow(point, -outward, _PEN)


def datum_tip(point: Vec2, outward: Vec2) -> Area:
    base = outward.orthogonal() * 1.6
    return filled(_PEN, point - base, point + base, point + outward * 2.8)


def attach(
    view: View, sign: Group, point: Vec2, outward: Vec2, tip: Tip | None = arrow_tip, from_left: bool = False
) -> None:
    """Put a sign in the nearest free place, on a leader that leaves `point` in the direction `outward`.

    With `from_left` the leader meets the sign only at its left end.
    """
    # A leader that is hemmed in by texts may leave in another direction, but a datum's must stand square to its face.
    options = []
    for turn in (0,) if tip is datum_tip else _ESCAPES:
        way = outward.rotate_deg(turn)
        options += [(*option, way) for option in _leaders(view, sign, point, way, from_left)]
        if any(cost < _CROSSING_TEXT for cost, *_ in options):
            break
    _, path, at, outward = min(options, key=lambda option: option[0])
    view.add(stroke(_PEN, *path), *([tip(point, outward)] if tip else []), Group(sign.marks, at, sign.block))
    view.reserve(sign.box.moved(at).grown(1))


def _leaders(
    view: View, sign: Group, point: Vec2, outward: Vec2, from_left: bool
) -> Iterator[tuple[float, list[Vec2], Vec2]]:
    """For each turn of the leader and each way into the sign, the nearest free place: its cost, leader and start."""
    neck, least = point + outward * 5, math.inf
    for turn in _TURNS:
        heading = outward.rotate_deg(turn)
        for shoulder, entry in [(Vec2(_SHOULDER, 0), ORIGIN)] if from_left else _entries(sign, heading):
            for distance in range(2, _LONGEST_LEADER, 3):
                if distance + abs(turn) / 6 >= least:
                    break
                elbow = neck + heading * distance
                path, at = [point, neck, elbow, elbow + shoulder], elbow + shoulder - entry
                box = sign.box.moved(at)
                if view.is_free(box.grown(1)) and not passes_through(box.grown(0.5), point, neck, elbow):
                    detour = distance + abs(turn) / 6 + 30 * view.crossings(point + outward, elbow)
                    cost = detour + _CROSSING_TEXT * view.crosses_text(*path)
                    least = min(least, cost)
                    yield cost, path, at
                    break


def _entries(sign: Group, heading: Vec2) -> Iterator[tuple[Vec2, Vec2]]:
    """The leader's last step, and where it meets the sign: at either end, or on top of or under a frame."""
    if heading.x > -0.3:
        yield Vec2(_SHOULDER, 0), ORIGIN
    if heading.x < 0.3:
        yield Vec2(-_SHOULDER, 0), Vec2(sign.box.right, 0)
    if sign.box.top == -sign.box.bottom == FRAME_HEIGHT / 2 and abs(heading.y) > 0.7:
        step = Vec2(0, 1 if heading.y > 0 else -1)
        yield step, sign.box.centre - step * FRAME_HEIGHT / 2


def add_tag(view: View, text: str, point: Vec2, radius: float = 0.0, leader: bool = False) -> bool:
    """Name a point, or a hole of that radius, as near as there is room. Return whether there was any."""
    size = Label(text, Vec2(0, -NORMAL * 0.4), align=MIDDLE).box
    for distance in range(1, _LONGEST_TAG_LEADER, 3) if leader else (1,):
        for angle in _TAG_ANGLES if distance < 10 else range(0, 360, 15):
            heading = Vec2.from_deg_angle(angle)
            foot = point + heading * (radius + distance)
            middle = foot + Vec2(round(heading.x) * size.right, round(heading.y) * size.top)
            if not view.is_free(size.moved(middle)):
                continue
            if distance > 1:
                line = (point + heading * radius, foot - heading * 0.3)
                if view.crosses_text(*line):
                    continue
                view.add(stroke(Pen.TABLES, *line))
            view.add(Label(text, middle - Vec2(0, NORMAL * 0.4), align=MIDDLE))
            view.reserve(Box(size.left - _TAG_GAP, 0, size.right + _TAG_GAP, 0).moved(middle))
            return True
    return False


@dataclass(frozen=True)
class Axes:
    """What a table's coordinates run along: from `origin` to each named end.

    They are drawn before the dimensions, whose texts then avoid them, and named after, to avoid the extension lines.
    """

    view: View
    origin: Vec2
    ends: Mapping[str, Vec2]

    @classmethod
    def beyond(cls, view: View, across: str, up: str) -> "Axes":
        """From the view's own origin to just past its outline."""
        return cls(view, ORIGIN, {across: Vec2(view.outline.right + 6, 0), up: Vec2(0, view.outline.top + 6)})

    def draw(self) -> None:
        self.view.add(Arc(self.origin, 1.0, _PEN))
        for end in self.ends.values():
            self.view.add(stroke(_PEN, self.origin, end), arrow(end, end - self.origin, _PEN))

    def name(self) -> None:
        for name, end in self.ends.items():
            add_tag(self.view, name, end, leader=True)


def add_cutting_plane(view: View, letter: str, first: Vec2, last: Vec2, sight: Vec2) -> None:
    """Mark a section's plane beyond all else on the line from `first` to `last`, with arrows along `sight`."""
    for end, outward in ((first, (first - last).normalize()), (last, (last - first).normalize())):
        for distance in count(2, 2):
            start = end + outward * distance
            tip = start + outward * 5
            tail = tip - sight * 7
            marks: list[Mark] = [
                stroke(Pen.FRAME, start, start + outward * 7),
                stroke(_PEN, tail, tip),
                arrow(tip, sight, _PEN),
                Label(letter, tail - sight * 3.5 - Vec2(0, 2.5), 5.0, MIDDLE, pen=_PEN),
            ]
            if view.is_free(Group(marks).box):
                view.add(*marks)
                break
