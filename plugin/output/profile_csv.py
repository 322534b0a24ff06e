"""profile.csv: points of each mirror face, for the designer's own CAD or spreadsheet."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cq_reflector.geometry.export.spreadsheet import Cell, write_table
from cq_reflector.solver.arrays import arc_lengths, norm
from cq_reflector.solver.profile.profile import Profile

STEP = 0.5
"""Between rows, along the face, mm."""
OF_SHEET = ("sheet", "x_mm", "y_mm", "normal_x", "normal_y", "radius_mm", "phi_deg")
OF_PRODUCT = ("beta_deg", "ideal_direct_kw_m2", "ideal_reflected_kw_m2")


def write_profile(profile: Profile, path: Path) -> Path:
    """The solver's own samples, thinned. A sheet below the grate has no β or flux, so those cells are empty."""
    return write_table(path, OF_SHEET + OF_PRODUCT, _rows(profile), decimals=6)


def _rows(profile: Profile) -> Iterator[list[Cell]]:
    on_product = np.column_stack([np.degrees(profile.beta), profile.flux.direct, profile.flux.reflected])
    for sheet in profile.sheets:
        table = np.column_stack([sheet.points, sheet.normals, norm(sheet.points), np.degrees(sheet.phi)])
        if not sheet.below_grate:
            table, on_product = np.hstack([table, on_product[: len(table)]]), on_product[len(table) :]
        arc = arc_lengths(sheet.points)
        chosen = np.unique(np.searchsorted(arc, np.linspace(0, arc[-1], math.ceil(arc[-1] / STEP) + 1)))
        for row in table[chosen].tolist():
            yield [sheet.name, *row, *([None] * len(OF_PRODUCT) if sheet.below_grate else [])]
