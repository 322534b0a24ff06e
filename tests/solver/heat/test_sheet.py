from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.solver.heat.loads import ideal_loads
from cq_reflector.solver.heat.sheet import LitSheet, Surroundings
from cq_reflector.solver.metals import MirrorMaterial
from support.cases import solved

DARK = replace(MirrorMaterial.AISI_304.metal, density=8000, emissivity=0.0)


@pytest.mark.parametrize(("around", "apex", "edge"), [(20, 305, 110), (150, 389, 218)])
def test_the_reference_temperatures(around, apex, edge):
    (watts,) = ideal_loads(solved("default")).sheets
    flux = watts * len(watts) / (0.2126 * 0.26)
    assert flux.max() == pytest.approx(10_800, rel=0.01)
    cells = LitSheet(MirrorMaterial.AISI_304.metal, 1.0, 212.6, flux, 0.17).temperatures(
        Surroundings(around, around, 8)
    )
    assert (cells.max(), cells[0], cells[-1]) == pytest.approx((apex, edge, edge), abs=3)


def test_conduction_damps_a_cosine_as_the_closed_form_says():
    wave = np.cos(2 * np.pi * (np.arange(64) + 0.5) / 64)
    cells = LitSheet(DARK, 2.0, 200.0, 1000 + 800 * wave, 0).temperatures(Surroundings(50, 50, 5))
    assert cells == pytest.approx(50 + 1000 / 10 + 800 * wave / (10 + 16 * 0.002 * (2 * np.pi / 0.2) ** 2), abs=0.02)


def test_a_sheet_warms_with_its_time_constant():
    sheet, cells = LitSheet(DARK, 1.0, 200.0, np.full(8, 1000.0), 0), np.full(8, 20.0)
    for _ in range(200):
        cells = sheet.temperatures(Surroundings(20, 20, 5), cells, 2.0)
    assert cells == pytest.approx(20 + 100 * (1 - np.exp(-1)), abs=0.15)


def test_a_sheet_that_only_radiates_from_its_black_back_meets_stefan_and_boltzmann():
    cells = LitSheet(DARK, 1.0, 200.0, np.full(8, 5000.0), 0.9).temperatures(Surroundings(20, 20, 0))
    assert cells + 273.15 == pytest.approx((293.15**4 + 5000 / (0.9 * 5.670374e-8)) ** 0.25, abs=0.01)
