"""Finds the columns of a table that hold the coordinates: by its header, by its numbers, or as they are named."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cq_reflector.reading.tables.headings import Heading, Role, headings_of, regrouped, with_roles_from
from cq_reflector.reading.tables.rows import TextRow
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

MAX_DETAILS = 20
"""This many rows with two numbers may stand above a header."""
LAYOUT = "Give one point a line, as numbers in columns headed x and y"
_SEMICOLONS = "with decimal commas, put semicolons between the columns"
_UNIT_LENGTH = 0.02
"""A normal that is written with two decimals is this near to a length of one."""
_SAMPLE = 500


@dataclass(frozen=True)
class Columns:
    """The columns of the coordinates, counted from 0, and the index of the header's row, if there is one.

    No number may stand beyond `width`, because that shows a decimal comma that was taken for a separator.
    """

    used: list[int]
    header: int | None
    width: int


def find_columns(path: Path, rows: list[TextRow], chosen: Sequence[str] | None, *, is_measurement: bool) -> Columns:
    """Return the columns. A header whose headings have several words is regrouped in `rows`."""
    points = [row for row in rows if row.count >= 2]
    typical = points[len(points) // 2]
    for index, row in enumerate(rows[: len(rows) - len(points) + MAX_DETAILS]):
        if row.spaced_text and row.count == 0 and len(row.cells) > len(typical.cells):
            cells = regrouped(row.spaced_text, row.cells, len(typical.cells))
            rows[index] = replace(row, cells=cells, numbers=[None] * len(cells))
    header = _find_header(rows, typical, len(points))
    if chosen is not None:
        return _chosen(path, rows, chosen, header, typical)
    ask = ", or name the columns with --columns" if is_measurement else ""
    if header is None:
        return _by_numbers(path, points, ask)
    if rows[header].spaced_text and len(rows[header].cells) > max(len(row.cells) for row in points):
        raise DesignError(
            f"{path}, line {rows[header].line}",
            "the header has more words than the table has columns, so it is not clear which belong together",
            f"Put two or more spaces between the headings{ask}",
        )
    used = _by_headings(path, rows, header, is_measurement)
    width = _filled(rows[header])
    if used == [width - 3, width - 2, width - 1] and _are_extras(_numbers(points, range(used[0], _filled(typical))), 3):
        width = _filled(typical)
    return Columns(used, header, width)


def too_wide(path: Path, row: TextRow) -> DesignError:
    return DesignError(
        f"{path}, line {row.line}", "there are more numbers than columns", f"Give every column a heading; {_SEMICOLONS}"
    )


def _filled(row: TextRow) -> int:
    return max(column for column, cell in enumerate(row.cells) if cell) + 1


def _find_header(rows: list[TextRow], typical: TextRow, count: int) -> int | None:
    """Return the last row above the points that names two axes over their numbers. Details may stand above it."""
    header, above = None, 0
    for index, row in enumerate(rows):
        if row.count == 0:
            columns = [heading.column for heading in headings_of(row.cells)]
            if len(columns) >= 2 and any(typical.number(column) is not None for column in columns):
                header = index
        elif row.count >= 2:
            above += 1
            if header is not None or above > min(count / 2, MAX_DETAILS):
                break
    return header


def _by_headings(path: Path, rows: list[TextRow], header: int, is_measurement: bool) -> list[int]:
    """Return the best column for each axis. Measured columns come before plain ones, and those before nominal ones."""
    row = rows[header]
    headings = headings_of(row.cells)
    if all(heading.role == Role.PLAIN for heading in headings) and len({each.axis for each in headings}) < len(
        headings
    ):
        for other in (*rows[header + 1 : header + 2], *rows[max(header - 1, 0) : header]):
            headings = with_roles_from(headings, other.cells) if other.count == 0 else headings
    headings = [heading for heading in headings if heading.role != Role.OTHER]
    where = f"{path}, line {row.line}"
    best: list[Heading] = []
    for axis in sorted({heading.axis for heading in headings}):
        first, *rest = sorted(heading for heading in headings if heading.axis == axis)
        # Beside a plain X, a heading with a word that we do not know may be the measured one.
        doubtful = {first.role, Role.UNKNOWN} if is_measurement and first.role == Role.PLAIN else {first.role}
        if any(other.role in doubtful for other in rest):
            names = ", ".join(f"{heading.column + 1}: {row.cells[heading.column]}" for heading in headings)
            remedy = "Name the measured ones with --columns, by heading or by number" if is_measurement else ""
            raise DesignError(where, f"an axis has several columns ({names})", remedy or "Keep one for each axis")
        best.append(first)
    if len(best) < 2:
        raise DesignError(where, "fewer than two of its columns are coordinates", LAYOUT)
    roles = [heading.role for heading in best]
    # One measured coordinate among nominal ones would hide the part's errors in the other directions.
    if is_measurement and (len(roles) - roles.count(Role.NOMINAL) < 2 or roles.count(Role.MEASURED) == 1):
        names = ", ".join(row.cells[heading.column] for heading in best)
        numbers = ",".join(str(heading.column + 1) for heading in best)
        raise DesignError(
            where,
            f"some or all of its coordinates seem to be nominal, not measured ({names})",
            f"Export the measured ones. If these columns are the right ones, give --columns {numbers}",
        )
    return [heading.column for heading in best]


def _by_numbers(path: Path, points: list[TextRow], ask: str) -> Columns:
    """Return the columns of numbers, but for one that counts the points, and for normals and colours after them."""
    columns = [
        column
        for column in range(max(len(row.cells) for row in points))
        if 2 * sum(row.number(column) is not None for row in points) > len(points)
    ]
    if len(columns) > 2:
        first = [row.number(columns[0]) for row in points if row.number(columns[0]) is not None]
        if first in (list(range(len(first))), list(range(1, len(first) + 1)), list(range(len(first), 0, -1))):
            columns.pop(0)
    count = len(columns)
    if count > 3:
        count = next((first for first in (3, 2) if _are_extras(_numbers(points, columns), first)), count)
    if count not in (2, 3):
        raise DesignError(
            str(path),
            f"there are {len(columns)} columns of numbers, and no header says which are the coordinates",
            f"{LAYOUT}{ask}; {_SEMICOLONS}",
        )
    return Columns(columns[:count], None, columns[-1] + 1)


def _numbers(points: list[TextRow], columns: Sequence[int]) -> Array:
    """Return a sample of the rows that have a number in each of these columns."""
    sample = points[:: len(points) // _SAMPLE + 1]
    numbers = np.array([[row.number(column) for column in columns] for row in sample], dtype=float)
    return np.asarray(numbers[(np.abs(numbers) < 1e100).all(axis=1)])


def _are_extras(numbers: Array, coordinates: int) -> bool:
    """Tell whether the columns after the coordinates are normals and colours, perhaps with one intensity."""
    points, rest = numbers[:, :coordinates], numbers[:, coordinates:]
    if not len(numbers) or rest.shape[1] < coordinates:
        return False
    if coordinates == 2:
        return rest.shape[1] == 2 and _are_normals(rest)
    # Decimal commas between commas also give more columns, but then every number is whole.
    may_have_colours = bool((points % 1).any())
    threes = found = 0
    while rest.shape[1]:
        three = rest[:, :3]
        is_colour = three.min() >= 0 and three.max() <= (1 if (three % 1).any() else 255) and may_have_colours
        is_three = three.shape[1] == 3 and (_are_normals(three) or is_colour)
        rest, threes, found = rest[:, 3 if is_three else 1 :], threes + is_three, found + 1
    return threes > 0 and found - threes <= 1


def _are_normals(numbers: Array) -> bool:
    """A scanner writes zeros where it found no normal, so a few rows may lack one."""
    return bool(np.mean(np.abs(np.linalg.norm(numbers, axis=1) - 1) < _UNIT_LENGTH) >= 0.9)


def _chosen(path: Path, rows: list[TextRow], chosen: Sequence[str], header: int | None, typical: TextRow) -> Columns:
    """Return the columns that the user names by their headings, or by their numbers from 1."""
    if len(chosen) not in (2, 3):
        raise DesignError("columns", f"{len(chosen)} columns are named", "Name two or three, such as 3,4 or X,Y,Z")
    names = [_plain(name) for name in chosen if not (name.isdecimal() and len(name) < 6)]
    wordy = [index for index, row in enumerate(rows) if row.count == 0 and row.line < typical.line]
    if names:
        header = next((index for index in wordy if {*names} <= {*map(_plain, rows[index].cells)}), header)
    cells = rows[header].cells if header is not None else rows[wordy[-1]].cells if wordy else []
    is_aligned = header is not None and not (rows[header].spaced_text and len(cells) != len(typical.cells))
    used = []
    for name in chosen:
        if _plain(name) in names:
            found = [column for column, cell in enumerate(cells) if _plain(cell) == _plain(name) and is_aligned]
        else:
            found = [int(name) - 1] if 1 <= int(name) <= len(typical.cells) else []
        if len(found) != 1:
            headed = f", or by their headings ({', '.join(filter(None, cells))[:200]})" if cells else ""
            raise DesignError(
                "columns",
                f'{path} has {"several columns" if found else "no column"} "{name[:40]}"',
                f"Name the columns by their numbers from 1 to {len(typical.cells)}{headed}",
            )
        used += found
    if len(set(used)) < len(used):
        raise DesignError("columns", "one column is named twice", "Name two or three different ones")
    return Columns(used, header if is_aligned else None, max(len(typical.cells), len(cells)))


def _plain(heading: str) -> str:
    return "".join(heading.casefold().replace("_", " ").split())
