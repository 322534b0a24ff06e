"""Tailored mirrors as they come back from STEP, in grills and under rays that the tailoring never saw.

Each bound is what a user needs, and the long run holds it under five seeds of the optimiser.
"""

from dataclasses import replace

import numpy as np
import pytest

from cq_reflector import Design
from cq_reflector.cache.use import running_for
from cq_reflector.solver.arrays import cross, norm
from cq_reflector.solver.profile.arrangement import front_clearance, size_of
from cq_reflector.solver.profile.end_mirrors import cassette_size, loads_from_end
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tailoring.tailor import SEED
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.trace import trace
from support.cases import solved
from support.exported import exported_scene
from support.in_use import judged, tailored_for

PUBLISHED, KITCHEN = Design.preset("tailored"), Design.preset("kitchen")
OPEN_SIZE = Design(reflector={"method": "tailored"})
DEFAULT_LIMIT = Design().requirements.spread
long = pytest.mark.long


@pytest.fixture(params=[SEED, *(pytest.param(seed, marks=long) for seed in (10**6, 2**24, 10**8, 2**30))])
def seed(request):
    return request.param


def analytic_of(design):
    return solve_profile(design.product, design.lamp, design.reflector, design.tolerances.placement)


def bends(sheet):
    """Return the curvature of the exported spline in 1/mm, and its rate along the arc in 1/mm²."""
    stations = np.linspace(sheet.face.t[0], sheet.face.t[-1], round(sheet.face.t[-1]))
    curvature = cross(sheet.face(stations, 1), sheet.face(stations, 2)) / norm(sheet.face(stations, 1)) ** 3
    return curvature, np.gradient(curvature, stations)


def can_be_formed(profile):
    """No radius is under ten thicknesses, none turns the other way, and from flat to that takes 20 thicknesses."""
    for sheet in profile.sheets:
        curvature, rate = bends(sheet)
        if not 0 < curvature.min() <= curvature.max() < 0.1 / sheet.thickness:
            return False
        if np.abs(rate).max() > 0.005 / sheet.thickness**2:
            return False
    return True


def test_the_published_grill_is_even_in_use_and_keeps_its_sizes(seed):
    profile = tailored_for(PUBLISHED, seed)
    assert judged(PUBLISHED, profile).spread < 0.10
    assert profile.blank_width == pytest.approx(214, abs=0.002)
    assert can_be_formed(profile)
    assert not loads_from_end(profile)
    assert np.abs(profile.points - profile.points[::-1] * (-1, 1)).max() < 1e-3


def test_the_kitchen_grill_is_even_with_real_steaks(seed):
    profile = tailored_for(KITCHEN, seed)
    found, reported = judged(KITCHEN, profile), running_for(KITCHEN, profile)
    assert (found.around < 0.25, found.spread < 0.08, found.mean >= 11, reported.hottest < 290) == (True,) * 4
    assert reported.in_use.spread <= KITCHEN.requirements.spread
    assert reported.in_use.mean >= KITCHEN.requirements.least_flux
    assert can_be_formed(profile)


@pytest.mark.parametrize(
    "name",
    ["own-fragments", *(pytest.param(name, marks=long) for name in ("flat", "uneven", "side-access", "salamander"))],
)
def test_other_designs_meet_the_usual_requirement_at_their_size(name, seed):
    design = Design.preset(name).replace(lamp={"rated_power": 1000}, reflector={"method": "tailored"})
    analytic = analytic_of(design)
    design = design.replace(reflector={"back": "black", **analytic.reflector.stated_size})
    profile = tailored_for(design, seed)
    assert judged(design, profile, grills=20).spread < DEFAULT_LIMIT
    assert can_be_formed(profile)
    assert [sheet.name for sheet in profile.sheets] == [sheet.name for sheet in analytic.sheets]
    for key, value in analytic.reflector.stated_size.items():
        assert size_of(profile.upper_sheets, key) == pytest.approx(value, abs=0.005)
    if window := analytic.reflector.window:
        assert front_clearance(profile.upper_sheets, profile.lamp.height) >= window


@long
def test_the_mirrors_below_the_grate_are_tailored_too():
    design = PUBLISHED.replace(reflector={"underside": True})
    scenes = (
        running_for(design, each).mean_hot.applied(exported_scene(each))
        for each in (analytic_of(design), tailored_for(design))
    )
    before, after = (trace(scene, Tracing(rays=20_000_000, seed=77)).underside.spread for scene in scenes)
    assert after < min(before, DEFAULT_LIMIT)


def test_it_allows_for_steam(seed):
    """In thick steam the long ways to the product's sides lose most. A mirror for clear air knows nothing of that."""
    steamy = PUBLISHED.replace(tracing={"steam": 8})
    for_air, for_steam = (judged(steamy, tailored_for(each, seed), grills=20).spread for each in (PUBLISHED, steamy))
    assert for_steam < min(0.9 * for_air, DEFAULT_LIMIT)


@pytest.mark.long
def test_a_thick_sheet_stays_in_its_cavity_and_can_be_formed(seed):
    """Ten thicknesses are 23 mm here, and the room is 1 mm more than the analytic mirror needs."""
    design = PUBLISHED.replace(reflector={"thickness": 2.3})
    width, height = np.add(cassette_size(analytic_of(design)), 1).tolist()
    design = design.replace(reflector={"max_width": width, "max_height": height})
    profile = tailored_for(design, seed)
    curvature, _ = bends(profile.sheets[0])
    assert 0 < curvature.min() < curvature.max() < 1 / 23
    assert np.less_equal(cassette_size(profile), (width, height)).all()
    assert running_for(design, profile).in_use.spread < running_for(design, analytic_of(design)).in_use.spread


@pytest.mark.long
def test_a_stricter_requirement_takes_a_larger_mirror_and_an_easy_one_the_usual(seed):
    easy, strict = (OPEN_SIZE.replace(requirements={"spread": spread}) for spread in (0.2, 0.06))
    assert tailored_for(easy, seed).blank_width == pytest.approx(solved("default").blank_width, abs=0.01)
    larger = tailored_for(strict, seed)
    assert 230 < larger.blank_width < 450
    assert judged(strict, larger, grills=20).spread < 0.06


@long
def test_more_power_never_takes_a_smaller_mirror(seed):
    designs = [OPEN_SIZE.replace(lamp={"power": power}, tolerances={"placement": 3}) for power in (1000, 1500)]
    weaker, stronger = (tailored_for(design, seed) for design in designs)
    assert stronger.blank_width >= weaker.blank_width - 0.01
    assert running_for(designs[1], stronger).in_use.spread < DEFAULT_LIMIT


@long
@pytest.mark.parametrize(
    ("shape", "variant", "width", "tube"),
    [("ellipse", "axial-access", 60, 8), ("half-ellipse", "side-access", 180, 16), ("flat", "continuous", 300, 12)],
)
def test_any_product_under_any_tube_becomes_more_even(shape, variant, width, tube):
    product = {"shape": shape, "width": width, "height": width / 5}
    design = OPEN_SIZE.replace(product=product, lamp={"tube_diameter": tube}, reflector={"variant": variant})
    before, after = (running_for(design, each).in_use for each in (analytic_of(design), tailored_for(design)))
    assert after.spread < min(0.8 * before.spread, DEFAULT_LIMIT)


def test_the_report_does_not_judge_on_the_tailorings_own_rays():
    other = replace(PUBLISHED.tracing, seed=9)
    profile = tailored_for(PUBLISHED)
    first, second = (running_for(each, profile).in_use for each in (PUBLISHED, PUBLISHED.replace(tracing=other)))
    assert first != second
    assert first.spread == pytest.approx(second.spread, rel=0.15)
