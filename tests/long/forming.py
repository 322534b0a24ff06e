"""Print how closely the files of every preset give its mirror. tests/plugin/api/test_forming.py holds the bounds.

    python tests/long/forming.py

A workshop with its own springback wraps each blank on the cut plates. It then does so with a sheet that is 22 %
stronger, which is 330 MPa in steel, measures that part with 0.02 mm of noise, and makes one corrected tool.
"""

import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
sys.path.insert(0, str(Path(__file__).parents[1] / "plugin" / "api"))

from test_forming import PRESETS, delivery, design_of, drawn, exported, sheets_of, spline_through_basic_points

import cq_reflector as cqr
from support import workshop


def figures(name, sheet):
    face, real = drawn(name, sheet), delivery(name, 330 / 270)
    usual, first = (workshop.formed_on_plates(exported(name), sheet.name, each) for each in (delivery(name), real))
    strength = cqr.inspect(workshop.measured(first, 99), design_of(name), free=True).yield_strength
    second = workshop.formed_on_plates(exported(name, strength), sheet.name, real)
    widths = (abs(workshop.width(part) - workshop.width(face)) for part in (first, second))
    spline = cqr.inspect(spline_through_basic_points(name, sheet), design_of(name))
    return workshop.distance(usual, face), *widths, spline.largest if spline.passed else float("inf")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("In mm: off the STEP face, width of the first and of the second part, and the spline of the basic points")
    for preset in PRESETS:
        columns = zip(*(figures(preset, sheet) for sheet in sheets_of(preset)), strict=True)
        print(f"{preset:16}", *(f"{max(column):8.3f}" for column in columns), flush=True)
