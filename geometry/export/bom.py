"""The parts list as a spreadsheet. Its item numbers are those of the general view's balloons."""

from pathlib import Path

import numpy as np

from cq_reflector.geometry.export.spreadsheet import Cell, plain_number, write_table
from cq_reflector.geometry.model.part import Assembly, FlatPattern, Item
from cq_reflector.geometry.plane.contour import flattened

HEADER = (
    "item",
    "name",
    "description",
    "quantity",
    "material",
    "thickness_mm",
    "blank_size_mm",
    "mass_kg",
    "total_mass_kg",
    "made_or_bought",
)
DECIMALS = 5
"""A rivet weighs a few tenths of a gram."""


def write_bom(assembly: Assembly, path: Path) -> Path:
    """One row for each item, and no other rows, so that the table sorts and sums."""
    return write_table(path, HEADER, map(_row, assembly.items), DECIMALS)


def _row(item: Item) -> tuple[Cell, ...]:
    part = item.part
    return (
        item.number,
        part.name,
        str(part.title),
        item.quantity,
        part.material.name if part.material else None,
        part.flat.thickness if part.flat else None,
        _blank_size(part.flat) if part.flat else None,
        part.mass,
        part.mass * item.quantity,
        part.source,
    )


def _blank_size(flat: FlatPattern) -> str:
    return " x ".join(plain_number(size, 2) for size in np.ptp(flattened(flat.outline), axis=0))
