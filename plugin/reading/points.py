"""Reads lists of points from text files, as spreadsheets, scanners and measuring machines write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from cq_reflector.reading.lost_points import lost_note, lost_points
from cq_reflector.reading.numbers import grouping_sign, parse_number, unclear_sign
from cq_reflector.reading.tables.columns import LAYOUT, find_columns, too_wide
from cq_reflector.reading.tables.headings import MILLIMETRES_PER_UNIT, Role, headings_of, role_of, words_of
from cq_reflector.reading.tables.rows import TextRow, read_rows
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import MAX_OUTLINE_POINTS as MAX_POINTS

Points = tuple[tuple[float, ...], ...]

MAX_COORDINATE = 1e6
_SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|mean|average|min|max|итого|всего|разом|усього)\b")
_NOT_FINITE = re.compile(r"(?i)[+-]?(nan|inf|infinity)")
_NO_VALUE = re.compile(r"(?i)[+-]?(nan|inf|infinity|∞)|n/?a|null|none|#.+|\?")


@dataclass(frozen=True)
class PointTable:
    """Points of two or three coordinates, in mm. `notes` say which columns and rows they came from.

    `sheets` has each point's cell of a column headed "sheet", or empty texts if there is no such column.
    """

    points: Points
    sheets: tuple[str, ...]
    notes: tuple[str, ...]


def read_points(path: Path) -> Points:
    """Return the points of a table. Columns headed x, y and z come in that order, and others as they stand."""
    return read_table(path).points


def read_table(path: Path, chosen: Sequence[str] | None = None, *, is_measurement: bool = False) -> PointTable:
    """Read the `chosen` columns, or else find them. A measurement is refused if it may be the nominal values."""
    # A comment may be the header, and "#" may head a column.
    rows = [row for row in read_rows(path, MAX_POINTS) if not row.is_comment or _may_be_header(row)]
    if not any(row.count >= 2 for row in rows):
        raise DesignError(str(path), "no line holds the two coordinates of a point", LAYOUT)
    found = find_columns(path, rows, chosen, is_measurement=is_measurement)
    columns, header = found.used, found.header
    if header is None:
        starts = (i for i, row in enumerate(rows) if _is_point(row, columns) and not _is_title(row, columns))
    else:
        starts = (i for i in range(header + 1, len(rows)) if _is_point(rows[i], columns))
    start = next(starts, len(rows))
    headings = {_letters(row) for row in rows[:start]}
    body = [row for row in rows[start:] if _letters(row) not in headings]
    while body and (_SUMMARY.match(body[-1].cells[0]) or not _is_point(body[-1], columns)):
        body.pop()
    body, notes = _measured_rows(_without_counts(path, body), columns)
    if not body:
        raise DesignError(str(path), "there are no points in it", LAYOUT)
    if len(body) > MAX_POINTS:
        raise DesignError(str(path), f"{len(body)} points are too many", f"Give at most {MAX_POINTS}")
    for row in body:
        if any(number is not None for number in row.numbers[found.width :]):
            raise too_wide(path, row)
    _settle_signs(path, body, columns)
    scales = _scales([row for row in rows[:start] if not _is_count(row)], columns)
    if is_measurement:
        body = _without_lost_points(path, body, scales, notes)
    names = [] if header is None else rows[header].cells
    sheet = next((column for column, name in enumerate(names) if name.lower() == "sheet"), None)
    return PointTable(
        tuple(tuple(_coordinate(path, row, column) * scales[column] for column in columns) for row in body),
        tuple("" if sheet is None else unicodedata.normalize("NFKC", row.cell(sheet)).casefold() for row in body),
        (_columns_note(columns, names, scales), *notes),
    )


def _may_be_header(row: TextRow) -> bool:
    return row.count == 0 and len(headings_of(row.cells)) >= 2


def _letters(row: TextRow) -> tuple[str, ...]:
    """Return what a row says, so that a header is known again on a later page, however its words were grouped."""
    return tuple(row.spaced_text.split() or row.cells)


def _columns_note(columns: list[int], names: list[str], scales: dict[int, float]) -> str:
    *first, last = (
        f"{column + 1} ({names[column]})" if any(names[column : column + 1]) else str(column + 1) for column in columns
    )
    scaled = "" if set(scales.values()) == {1} else ", converted to mm from the units that the file states"
    return f"The points are those of columns {', '.join(first)} and {last}{scaled}."


def _is_count(row: TextRow) -> bool:
    return row.cells[0].isdecimal() and row.number(0) is not None and not any(row.cells[1:])


def _without_counts(path: Path, body: list[TextRow]) -> list[TextRow]:
    """Leave out each line that gives the number of points after it. The first line of the points must be one."""
    if not body or not _is_count(body[0]):
        return body
    counts = [index for index, row in enumerate(body) if _is_count(row)]
    for index, after in pairwise([*counts, len(body)]):
        if body[index].number(0) != after - index - 1:
            raise DesignError(
                f"{path}, line {body[index].line}",
                f"it announces {body[index].cells[0][:20]} points, but {after - index - 1} follow",
                "Check that the file is whole. Then correct this line, or delete it",
            )
    return [row for row in body if not _is_count(row)]


def _measured_rows(body: list[TextRow], columns: list[int]) -> tuple[list[TextRow], list[str]]:
    """Where a column marks each row as nominal or as measured, keep the measured rows."""
    for column in range(len(body[0].cells) if body else 0):
        if column not in columns and role_of(body[0].cell(column)) is not None:
            roles = [role_of(row.cell(column)) for row in body]
            if Role.MEASURED in roles and set(roles) != {Role.MEASURED} and None not in roles:
                kept = [row for row, role in zip(body, roles, strict=True) if role == Role.MEASURED]
                return kept, [f"Only the {len(kept)} rows that column {column + 1} marks as measured are used."]
    return body, []


def _without_lost_points(path: Path, body: list[TextRow], scales: dict[int, float], notes: list[str]) -> list[TextRow]:
    """Leave out the points that the scanner marked as lost, and add a note that names their lines."""

    def value(row: TextRow, column: int) -> float:
        number = math.nan if _NOT_FINITE.fullmatch(row.cell(column)) else row.number(column)
        return _coordinate(path, row, column) if number is None else number

    is_lost = lost_points(np.array([[value(row, column) for column in scales] for row in body]), min(scales.values()))
    if is_lost.all():
        raise DesignError(str(path), "every point is marked as lost, or lies over 99 m away", "Check the scan's units")
    if lines := [row.line for row, lost in zip(body, is_lost, strict=True) if lost]:
        notes.append(lost_note(len(lines), lines))
    return [row for row, lost in zip(body, is_lost, strict=True) if not lost]


def _is_point(row: TextRow, columns: list[int]) -> bool:
    """Tell whether a row is a point, sound or damaged, and not a heading or a note such as "Points:,40"."""
    has_value = any(row.number(column) is not None or _NO_VALUE.fullmatch(row.cell(column)) for column in columns)
    return has_value and not (row.count == 1 and row.cells[0].endswith(":"))


def _is_title(row: TextRow, columns: list[int]) -> bool:
    """Above points that have no header, a word in place of a coordinate marks a title, such as "Steak 2026"."""
    cells = (row.cell(column) for column in columns)
    return any(cell and not re.search(r"\d", cell) and not _NO_VALUE.fullmatch(cell) for cell in cells)


def _settle_signs(path: Path, body: list[TextRow], columns: list[int]) -> None:
    """Where both points and commas occur, the clear numbers must tell what 1,250 or 1.250 means."""
    cells = [(row, column, row.cell(column)) for row in body for column in columns if row.number(column) is not None]
    if not all(any(sign in text for *_, text in cells) for sign in ".,"):
        return
    clear = [text for *_, text in cells if not unclear_sign(text)]
    grouping = {grouping_sign(text) for text in clear}
    decimal = {sign for sign in ".," if any(sign in text and sign != grouping_sign(text) for text in clear)}
    for row, column, text in cells:
        sign = unclear_sign(text)
        if sign and (sign in grouping) == (sign in decimal):
            raise DesignError(
                f"{path}, line {row.line}",
                f"the {'comma' if sign == ',' else 'point'} in {text} may be a decimal sign or group thousands",
                "Use one decimal sign throughout, and no sign between thousands",
            )
        if sign and sign in grouping:
            row.numbers[column] = parse_number(text.replace(sign, ""))


def _scales(headings: list[TextRow], columns: list[int]) -> dict[int, float]:
    """Return the millimetres per unit of each column: from its heading, or else from a line such as "Units: inch"."""
    stated = 1.0
    for row in headings:
        words = words_of(" ".join(row.cells))
        units = [word for word in words if word in MILLIMETRES_PER_UNIT]
        if units and {"unit", "units", "одиниці", "единицы"} & set(words):
            stated = MILLIMETRES_PER_UNIT[units[-1]]
        elif {"inch", "inches"} & set(units) and not re.search(r"\d", "".join(row.cells)):
            stated = MILLIMETRES_PER_UNIT["inch"]
    scales = dict.fromkeys(columns, stated)
    for row in headings[-2:]:
        if all(words_of(row.cell(column)) for column in columns):
            for column in columns:
                scales[column] = MILLIMETRES_PER_UNIT.get(words_of(row.cell(column))[-1], scales[column])
    return scales


def _coordinate(path: Path, row: TextRow, column: int) -> float:
    number, where = row.number(column), f"{path}, line {row.line}"
    if number is None:
        found = f'"{row.cell(column)[:40]}" is not a number' if row.cell(column) else "the value is missing"
        raise DesignError(where, f"in column {column + 1}, {found}", "Correct it, or delete the line")
    if not math.isfinite(number) or abs(number) > MAX_COORDINATE:
        raise DesignError(where, f"{number:g} is out of range", f"Give coordinates within ±{MAX_COORDINATE:.0f} mm")
    return number
