"""Tables that open cleanly in a spreadsheet."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

Cell = str | float | None

FORMULA_SIGNS = ("=", "+", "-", "@")


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]], decimals: int = 3) -> Path:
    """Write RFC 4180 CSV. The byte-order mark is what makes Excel read it as UTF-8."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows([_cell(value, decimals) for value in row] for row in rows)
    return path


def _cell(value: Cell, decimals: int) -> str:
    """A plain number, or text that a spreadsheet will not run as a formula."""
    if value is None:
        return ""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(FORMULA_SIGNS) else value
    return plain_number(value, decimals)


def plain_number(value: float, decimals: int) -> str:
    """Without an exponent, trailing zeros or a minus before zero."""
    whole, _, fraction = f"{value:z.{decimals}f}".partition(".")
    return f"{whole}.{fraction.rstrip('0')}".rstrip(".")
