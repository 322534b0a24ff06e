from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.solver.forming.layer import middle_layer
from cq_reflector.solver.forming.springback import FlatSheet
from cq_reflector.solver.forming.strength import misformed_deflection
from cq_reflector.solver.metals import MirrorMaterial
from support.cases import solved

STEEL = FlatSheet(MirrorMaterial.AISI_304.metal, 1.0, 270.0)


def width_and_turn(layer):
    return np.hypot(*(layer.points[-1] - layer.points[0])), np.degrees(layer.headings[-1] - layer.headings[0])


def test_the_reference_radii_open():
    assert 1 / STEEL.released(1 / np.array([15, 50, 100])) == pytest.approx([16.2, 64.6, 176.6], rel=0.01)


def test_the_reference_figures_of_the_default_sheet():
    drawn = middle_layer(solved("default").sheets[0])
    tool = STEEL.overbent(drawn.curvatures)
    assert width_and_turn(drawn) == pytest.approx((133.3, 159.9), rel=0.01)
    assert width_and_turn(drawn.bent_to(STEEL.released(drawn.curvatures))) == pytest.approx((171.6, 106.1), rel=0.01)
    assert width_and_turn(drawn.bent_to(tool)) == pytest.approx((87.5, 214.9), rel=0.01)
    for strength, figures in {243: (129.2, 165.1), 297: (137.3, 154.7), 330: (142.1, 148.5)}.items():
        kept = replace(STEEL, yield_strength=strength).released(tool)
        assert width_and_turn(drawn.bent_to(kept)) == pytest.approx(figures, rel=0.01)


@pytest.mark.parametrize("material", MirrorMaterial)
def test_overbending_gives_the_wanted_curvature(material):
    dice = np.random.default_rng(0)
    for _ in range(20):
        stock = FlatSheet(material.metal, dice.uniform(0.3, 4), dice.uniform(30, 1000))
        wanted = dice.choice([-1, 1], 50) * 10 ** dice.uniform(-6, -0.5, 50)
        assert stock.released(stock.overbent(wanted)) == pytest.approx(wanted, rel=1e-6)


def test_the_moment_goes_from_the_elastic_one_to_that_of_a_plastic_hinge():
    soft = FlatSheet(replace(STEEL.metal, hardening=0.0), 2.0, 270.0)
    elastic, hinge = soft.moment(np.array([1e-4, 1.0]))
    assert elastic == pytest.approx(193_000 / 0.91 * 8 / 12 * 1e-4)
    assert hinge == pytest.approx(1.155 * 270 * 4 / 4, rel=0.001)


@pytest.mark.parametrize("case", ["default", "side-underside", "double-size"])
def test_the_chain_of_arcs_lies_on_the_sheet(case):
    for sheet in solved(case).sheets:
        face = middle_layer(sheet).offset(sheet.thickness / 2)
        assert face[[0, -1]] == pytest.approx(sheet.points[[0, -1]], abs=0.002)


@pytest.mark.parametrize(("true", "outward"), [(297, 1), (243, -1)])
def test_slots_leave_half_a_millimetre_of_a_strength_that_is_a_tenth_off(true, outward):
    held = misformed_deflection(solved("default").sheets[0], STEEL.metal, 128, 270, true)
    assert held.largest == pytest.approx(0.5, abs=0.1)
    assert np.sign(held.movement(np.array([0.0]))[0, 0]) == outward
