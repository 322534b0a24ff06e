"""The parts list as a spreadsheet. Its item numbers are those of the general view's balloons."""

from dataclasses import astuple, fields
from pathlib import Path

import numpy as np

from cq_reflector.geometry.export.cost import ShopWork, shop_work
from cq_reflector.geometry.export.spreadsheet import Cell, plain_number, write_table
from cq_reflector.geometry.model.part import Assembly, FlatPattern, Item, Source
from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.geometry.release.numbers import drawing_number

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
    "sheet_area_m2",
    "cut_length_m",
    "pierces",
    "bends",
    "rectangle_area_m2",
    "designation",
    "drawing_number",
)
DECIMALS = 5
"""The masses need this many decimals, because a rivet weighs a few tenths of a gram."""


def write_bom(assembly: Assembly, path: Path, stem: str = "") -> Path:
    """Write one row for each item and no other rows, so that the table sorts and sums.

    The figures for a quote are those of one piece. `stem` is the drawing number of the whole.
    """
    return write_table(path, HEADER, (_row(item, stem) for item in assembly.items), DECIMALS)


def _row(item: Item, stem: str) -> tuple[Cell, ...]:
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
        *(astuple(shop_work(part.flat)) if part.flat else (None,) * len(fields(ShopWork))),
        str(part.designation) if part.designation else None,
        drawing_number(part.name, stem) if part.source == Source.MADE else None,
    )


def _blank_size(flat: FlatPattern) -> str:
    return " x ".join(plain_number(size, 2) for size in np.ptp(flattened(flat.outline), axis=0))
