"""Tailored mirrors as they come back from STEP, under rays that the tailoring never saw."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from cq_reflector.solver.arrays import cross, norm
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Product, Reflector, Shape, Variant
from cq_reflector.solver.profile.arrangement import front_clearance, size_of
from cq_reflector.solver.profile.end_mirrors import cassette_size, loads_from_end
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tailoring.conditions import Demands
from cq_reflector.solver.tailoring.tailor import tailor
from cq_reflector.solver.tailoring.verdict import verdict
from cq_reflector.solver.tracing.disturbance import Disturbance
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import trace
from support.cases import solved
from support.exported import exported_scene
from support.scenes import tailored

OTHER_RAYS = Tracing(seed=77)
EVERY_WAY = [(0.25 * np.cos(angle), 0.25 * np.sin(angle)) for angle in np.arange(8) * np.pi / 4]


def curvatures(sheet):
    """Of the spline that is exported, 1/mm."""
    stations = np.linspace(sheet.face.t[0], sheet.face.t[-1], 3000)
    return cross(sheet.face(stations, 1), sheet.face(stations, 2)) / norm(sheet.face(stations, 1)) ** 3


def can_be_rolled(profile):
    return all(0 < curvatures(each).min() <= curvatures(each).max() < 0.1 / each.thickness for each in profile.sheets)


def worst_around(scenes):
    return max(trace(scene, replace(OTHER_RAYS, rays=2_000_000)).top.around for scene in scenes)


def test_the_default_is_even_as_exported_and_with_its_lamp_out_of_place():
    profile = tailored("default")
    scene = exported_scene(profile)
    top = trace(scene, replace(OTHER_RAYS, rays=20_000_000)).top
    assert top.around < 0.01
    assert top.whole < 0.035
    assert top.mean > 19.5
    assert worst_around(replace(scene, lamp_offset=offset) for offset in EVERY_WAY) < 0.08
    assert profile.blank_width == pytest.approx(214, abs=0.002)
    assert can_be_rolled(profile)
    assert not loads_from_end(profile)
    assert np.abs(profile.points - profile.points[::-1] * (-1, 1)).max() < 1e-3
    assert list(verdict(profile, Reflector(), Demands())) == []


def test_a_forgiving_mirror_is_larger_and_keeps_a_misplaced_product_even():
    seen = []
    profile = tailor(solved("default"), Demands(placement=3), Reflector(), lambda _, done: seen.append(done))
    scene = exported_scene(profile)
    assert profile.blank_width > 250
    assert profile.blank_width == pytest.approx(profile.reflector.blank_width, abs=0.002)
    assert worst_around([scene]) < 0.03
    assert worst_around(Disturbance(offset=offset).applied(scene) for offset in (-3, -1.5, 1, 2, 3)) < 0.12
    assert worst_around(replace(scene, lamp_offset=offset) for offset in EVERY_WAY) < 0.06
    assert can_be_rolled(profile)
    assert loads_from_end(profile)
    assert seen == sorted(seen)
    assert seen[-1] == 1


@pytest.mark.parametrize(
    "name",
    ["flat", "uneven", "own-fragments", "side-underside", pytest.param("axial-underside", marks=pytest.mark.long)],
)
def test_other_designs_become_even_and_keep_their_size(name):
    analytic, profile = solved(name), tailored(name)
    found = trace(exported_scene(profile), replace(OTHER_RAYS, rays=30_000_000 if "under" in name else 4_000_000))
    assert found.top.around < 0.03
    assert found.top.whole < 0.06
    assert not profile.reflector.underside or found.underside.around < 0.03
    assert can_be_rolled(profile)
    assert [sheet.name for sheet in profile.sheets] == [sheet.name for sheet in analytic.sheets]
    for key, value in analytic.reflector.stated_size.items():
        assert size_of(profile.upper_sheets, key) == pytest.approx(value, abs=0.005)
    if window := analytic.reflector.window:
        assert front_clearance(profile.upper_sheets, profile.lamp.height) >= window


@pytest.mark.parametrize(("lamps", "width", "length"), [(2, 230, 300), (3, 350, 500), (4, 460, 400), (6, 700, 500)])
def test_a_row_of_lamps_is_tailored_together(lamps, width, length):
    analytic = solve_profile(Product(shape=Shape.FLAT, width=width, length=length), Lamp(count=lamps), Reflector())
    profile = tailor(analytic, Demands())
    top = trace(exported_scene(profile), OTHER_RAYS).top
    assert top.around < 0.05
    assert top.whole < 0.1
    assert can_be_rolled(profile)
    assert [sheet.blank_width for sheet in profile.sheets] == pytest.approx([analytic.blank_width] * lamps, abs=0.005)


def test_it_allows_for_steam():
    steamy = replace(OTHER_RAYS, steam=3)
    assert trace(scene_of(tailored("default")), steamy).top.around > 0.05
    assert trace(scene_of(tailor(solved("default"), Demands(Tracing(steam=3)))), steamy).top.around < 0.01


def test_a_thick_sheet_in_a_cavity_gets_a_radius_that_can_be_rolled():
    """Ten thicknesses are 23 mm here, which is more than the tightest radius that a thin sheet is tailored to."""
    given = Reflector(thickness=2.3, blank_width=214)
    analytic = solve_profile(Product(), Lamp(), given)
    width, height = cassette_size(analytic)
    analytic = solve_profile(Product(), Lamp(), replace(given, max_width=width + 1, max_height=height + 1))
    profile = tailor(analytic, Demands())
    assert trace(scene_of(profile), OTHER_RAYS).top.around < 0.03
    assert curvatures(tailored("default").sheets[0]).max() > 1 / 23
    assert can_be_rolled(profile)
    assert np.less_equal(cassette_size(profile), (width + 1, height + 1)).all()


@pytest.mark.parametrize("spare", [0, 40])
def test_a_cavity_that_holds_the_analytic_mirror_holds_an_even_one(spare):
    width, height = np.add(cassette_size(solved("default")), spare)
    given = Reflector(blank_width=214, max_width=width, max_height=height)
    profile = tailor(solve_profile(Product(), Lamp(), given), Demands())
    assert trace(scene_of(profile), OTHER_RAYS).top.around < 0.015
    assert can_be_rolled(profile)
    assert np.less_equal(cassette_size(profile), (width, height)).all()


def test_a_mirror_that_is_too_small_to_forgive_says_what_would_help():
    (warning,) = verdict(tailored("default"), Reflector(blank_width=214), Demands(placement=3))
    assert "3 mm off centre" in warning
    assert "Leave out the mirror's size" in warning
    (warning,) = verdict(solved("default"), Reflector(), Demands())
    assert "still 45" in warning


@settings(max_examples=3, derandomize=True, deadline=None)
@given(
    st.sampled_from([Shape.HALF_ELLIPSE, Shape.ELLIPSE, Shape.FLAT]),
    st.sampled_from(list(Variant)),
    st.integers(40, 300),
    st.integers(8, 16),
)
def test_any_product_under_any_tube_becomes_even_or_is_warned_of(shape, variant, width, tube):
    given = Reflector(variant=variant)
    try:
        analytic = solve_profile(Product(shape=shape, width=width, height=width / 5), Lamp(tube_diameter=tube), given)
    except DesignError:
        assume(False)
    profile = tailor(analytic, Demands())
    before, after = (trace(scene_of(made), OTHER_RAYS).top for made in (analytic, profile))
    assert after.around < before.around / 2
    assert after.around < 0.035 or any("still" in warning for warning in verdict(profile, given, Demands()))
