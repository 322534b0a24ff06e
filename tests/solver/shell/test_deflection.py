from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.solver.metals import MirrorMaterial
from cq_reflector.solver.profile.profile import Sheet
from cq_reflector.solver.shell.deflection import held_deflection, hot_deflection, rib_places
from support.calculix import deflected
from support.cases import solved
from support.sheets import need

STEEL = replace(MirrorMaterial.AISI_304.metal, expansion=18e-6, modulus=193_000.0, poisson=0.3)
CELLS = (np.arange(64) + 0.5) / 64
EDGE_AND_APEX = np.array([0.0, 0.5])


def reference(ribs):
    (sheet,) = solved("default").sheets
    return hot_deflection(
        sheet, STEEL, 128, 310 + 155 * np.exp(-((214 * (CELLS - 0.5) / 40) ** 2)), ribs, anchored=True
    )


def flat_sheet(width, thickness):
    points = np.column_stack([np.linspace(0, width, 50), np.zeros(50)])
    return Sheet("flat", np.zeros(50), points, np.tile([0.0, 1.0], (50, 1)), points, thickness)


@pytest.mark.parametrize(
    ("ribs", "x", "inward", "down", "up", "stress"), [(0, 0, 1.93, 0.65, 0.81, 83), (1, 64, 0.21, 0.04, 0.19, 257)]
)
def test_the_figures_that_calculix_gave_for_the_default_sheet(ribs, x, inward, down, up, stress):
    hot = reference(ribs)
    edge, apex = hot.movement(EDGE_AND_APEX, x)
    assert (-edge[0], -edge[1], apex[1]) == pytest.approx((inward, down, up), rel=0.1, abs=0.05)
    assert hot.stress == pytest.approx(stress, rel=0.1)


def test_the_largest_movement_is_that_of_an_edge_at_mid_length():
    assert reference(0).largest == pytest.approx(np.hypot(1.93, 0.65), rel=0.1)


@pytest.mark.parametrize("ribs", [1, 2, 3])
def test_plates_and_ribs_hold_their_sections(ribs):
    hot = reference(ribs)
    assert rib_places(128, ribs) == pytest.approx(np.linspace(-128, 128, ribs + 2)[1:-1])
    for x in (-137, -128, *rib_places(128, ribs), 128):
        assert np.abs(hot.movement(CELLS, x)).max() < 0.002


def test_a_rib_that_rides_on_the_sheet_keeps_the_shape_of_its_section():
    hot = hot_deflection(solved("default").sheets[0], STEEL, 400, 60 * np.sin(np.pi * CELLS), 1)
    moved = hot.movement(CELLS)
    assert np.ptp(moved, axis=0) == pytest.approx((0, 0), abs=0.002)
    assert moved[0, 1] > 0.5, "the hot apex lifts the whole trough"


def test_an_evenly_hot_sheet_only_grows():
    hot = hot_deflection(solved("default").sheets[0], STEEL, 128, np.full(24, 400.0))
    assert (hot.largest, hot.stress) == pytest.approx((0, 0), abs=1e-9)


def test_the_slope_is_that_of_the_moved_face():
    (sheet,), hot = solved("default").sheets, reference(0)
    layer = sheet.points - sheet.normals / 2
    arc = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(layer, axis=0).T))])
    before, after = (np.diff(each @ (1, 1j)) for each in (layer, layer + hot.movement(arc / arc[-1], 30)))
    slopes = hot.slope((arc[1:] + arc[:-1]) / 2 / arc[-1], 30)
    assert np.abs(slopes).max() > 0.01
    assert np.angle(after / before) == pytest.approx(slopes, abs=3e-4)


@pytest.mark.parametrize("ribs", [0, 2])
def test_a_narrow_strip_that_is_hotter_at_one_edge_bends_as_a_beam(ribs):
    """It sags by α ΔT L² / (8 width), towards its hot edge. Ribs that ride on it go along."""
    hot = hot_deflection(flat_sheet(10, 1), STEEL, 200, 50 * CELLS, ribs)
    assert hot.movement(np.array([0.5]))[0] == pytest.approx((18e-6 * 50 * 400**2 / 80, 0), rel=0.015, abs=1e-9)


def test_far_from_its_plates_a_strip_takes_the_curvature_that_it_was_given():
    turns = held_deflection(flat_sheet(20, 1), STEEL, 200, np.full(8, 0.001)).slope(np.array([0.0, 1.0]))
    assert turns == pytest.approx((-0.01, 0.01), rel=0.03)


@pytest.mark.long
@pytest.mark.parametrize(
    ("case", "half_span", "ribs"), [("side-access", 128, 0), ("double-size", 250, 0), ("flat", 200, 1)]
)
def test_other_sheets_move_as_in_calculix(case, half_span, ribs, tmp_path):
    need("ccx")
    sheet = max(solved(case).sheets, key=lambda each: each.blank_width)

    def rise(shares):
        return 140 * np.exp(-(((shares - 0.4) / 0.2) ** 2)) + 30 * shares

    layer, mean = sheet.points - sheet.thickness / 2 * sheet.normals, rise(CELLS).mean()
    shares, places, theirs = deflected(
        tmp_path, layer, sheet.thickness, half_span, STEEL, lambda shares: rise(shares) - mean, rib=bool(ribs)
    )
    hot = hot_deflection(sheet, STEEL, half_span, rise(CELLS), ribs, anchored=True)
    ours, largest = np.array([hot.movement(shares, x) for x in places]), np.linalg.norm(theirs, axis=-1).max()
    assert largest > 0.2
    assert hot.largest == pytest.approx(largest, rel=0.05)
    assert np.abs(ours - theirs).max() < 0.05 * largest
