"""Splits a text file of points into rows of cells, whatever separates them."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from cq_reflector.reading.numbers import parse_number
from cq_reflector.reading.text import read_text
from cq_reflector.solver.errors import DesignError

MAX_OTHER_LINES = 1000
LONGEST_LINE = 2000
_SEPARATORS = ("\t", ";", " ", ",", "|")
# A spreadsheet's #REF! or #N/A is a damaged value, and no comment.
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|//)")


@dataclass(frozen=True)
class TextRow:
    """One line of a table. `line` counts from 1, and `numbers` has the value of each cell, or None.

    Where spaces separate the columns, `spaced_text` keeps the line as it was, for the widths of its gaps.
    """

    line: int
    cells: list[str]
    numbers: list[float | None]
    is_comment: bool
    spaced_text: str = ""

    @property
    def count(self) -> int:
        return len(self.numbers) - self.numbers.count(None)

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def number(self, column: int) -> float | None:
        return self.numbers[column] if column < len(self.numbers) else None


def read_rows(path: Path, most_points: int) -> list[TextRow]:
    """Return the rows that are not empty, split by the separator that gives the most points."""
    lines = list(_records(read_text(path).lines))
    if sum(any(map(str.isdigit, line)) for _, line in lines) > most_points + MAX_OTHER_LINES:
        raise DesignError(str(path), "there are too many points", f"Give at most {most_points}")
    for number, line in lines:
        if len(line) > LONGEST_LINE:
            raise DesignError(
                f"{path}, line {number}", f"{len(line)} characters are too many for a point", "Give one point a line"
            )
    sample = lines[:: len(lines) // 200 + 1]
    present = [sign for sign in _SEPARATORS if sign == " " or any(sign in line for _, line in sample)]
    separator = max(present, key=lambda sign: sum(_split(*entry, sign).count >= 2 for entry in sample))
    rows = (_split(number, line, separator) for number, line in lines)
    return [row for row in rows if any(row.cells)]


def _records(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Yield the lines that say something, with their numbers. A cell in quotes may run on over a few lines."""
    index = 0
    while index < len(lines):
        first, text = index, lines[index]
        if text.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', text):
            index = next((i for i in range(first + 1, min(first + 6, len(lines))) if lines[i].count('"') % 2), first)
            text = " ".join(lines[first : index + 1])
        if text.strip() and not re.match(r'(?i)"?sep=', text):
            yield first + 1, text
        index += 1


def _split(number: int, line: str, separator: str) -> TextRow:
    comment = _COMMENT.match(line)
    line = re.sub(r"(?<=\d) ?(mm|мм)\b", "", line[comment.end() :] if comment else line)
    line = re.sub(r"^\s*[(\[]([^()\[\]]*)[)\]],?\s*$", r"\1", line)
    spaced_text = line if separator == " " else ""
    if spaced_text:
        line = re.sub(r"\s+(?=[(\[]\D)", "", " ".join(line.split()))
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))] or [""]
    numbers = [None if cell.endswith(",") else parse_number(cell) for cell in cells]
    return TextRow(number, cells, numbers, bool(comment), spaced_text)
