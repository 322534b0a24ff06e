"""Tables and numbered notes, as groups of marks whose upper left corner is at (0, 0)."""

import math
from collections.abc import Sequence
from itertools import accumulate

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import LARGE, LINE_PITCH, NORMAL, text_width, wrap
from cq_reflector.drawings.marks.marks import LEFT, MIDDLE, Box, Group, Label, Mark, Pen, rectangle, stroke

ROW_HEIGHT = 5.0
PADDING = 1.5
MOST_ROWS = 24
WIDEST = 180.0
_GUTTER = 3.0

Row = Sequence[str]


def table(
    title: str,
    head: Row,
    rows: Sequence[Row],
    text_columns: Sequence[int] = (),
    basic_columns: Sequence[int] = (),
    most_rows: int = MOST_ROWS,
) -> list[Group]:
    """A long table runs on in columns, and in further groups once those are as wide as a title block.

    Cells are centred, but for `text_columns`. Those of `basic_columns` are boxed, as theoretically exact sizes. A row
    whose first cell is empty continues the one above.
    """
    if not rows:
        return []
    widths = [
        max(text_width(cell, NORMAL) for cell in column) + 2 * PADDING + 2 * (index in basic_columns)
        for index, column in enumerate(zip(*([head] if head else []), *rows, strict=True))
    ]
    length = math.ceil(len(rows) / math.ceil(len(rows) / most_rows))
    columns = [
        _grid(head, rows[start : start + length], widths, text_columns, basic_columns)
        for start in range(0, len(rows), length)
    ]
    pitch = sum(widths) + _GUTTER
    across = max(1, int((WIDEST + _GUTTER) // pitch))
    groups = []
    for start in range(0, len(columns), across):
        placed = [Group(marks, Vec2(index * pitch, 0)) for index, marks in enumerate(columns[start : start + across])]
        lines = wrap(title, NORMAL, max(len(placed) * pitch - _GUTTER, 45))[::-1]
        heading = [Label(line, Vec2(0, 2 + index * LINE_PITCH * NORMAL)) for index, line in enumerate(lines)]
        groups.append(Group([*heading[::-1], *placed]))
    return groups


def _grid(
    head: Row, rows: Sequence[Row], widths: Sequence[float], text_columns: Sequence[int], basic_columns: Sequence[int]
) -> list[Mark]:
    lefts = [0.0, *accumulate(widths)]
    pitch = ROW_HEIGHT + bool(basic_columns)
    lines = [head, *rows] if head else rows
    bottom = -pitch * len(lines)
    marks: list[Mark] = [rectangle(Box(0, bottom, lefts[-1], 0), Pen.BORDER)]
    marks += [stroke(Pen.TABLES, (left, 0), (left, bottom)) for left in lefts[1:-1]]
    for index, row in enumerate(lines):
        top = -index * pitch
        if index and row[0]:
            marks.append(stroke(Pen.BORDER if head and index == 1 else Pen.TABLES, (0, top), (lefts[-1], top)))
        for column, text in enumerate(row):
            cell = Box(lefts[column], top - pitch, lefts[column + 1], top)
            align, x = (LEFT, cell.left + PADDING) if column in text_columns else (MIDDLE, cell.centre.x)
            if text:
                marks.append(Label(text, Vec2(x, cell.centre.y - 0.45 * NORMAL), align=align))
            if column in basic_columns and row is not head:
                marks.append(rectangle(cell.grown(-0.8), Pen.TABLES))
    return marks


def numbered_notes(notes: Sequence[str], width: float, heading: str = "") -> Group:
    marks: list[Mark] = [Label(heading, Vec2(0, 2), LARGE)] if heading else []
    indent, baseline = text_width(f"{len(notes)}. ", NORMAL), 0.0
    for number, note in enumerate(notes, 1):
        marks.append(Label(f"{number}.", Vec2(0, baseline - LINE_PITCH * NORMAL)))
        for line in wrap(note, NORMAL, width - indent):
            baseline -= LINE_PITCH * NORMAL
            marks.append(Label(line, Vec2(indent, baseline)))
    return Group(marks)
