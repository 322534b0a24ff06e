"""The hot grill and its samples."""

from dataclasses import replace

import numpy as np
import pytest

from cq_reflector import Design
from cq_reflector.cache.profiles import shared_profile
from cq_reflector.cache.use import running_for
from cq_reflector.solver.quality.survey import Effort
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.trace import trace
from support.in_use import judged, tailored_for

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")

PUBLISHED = Design.preset("tailored")
RANGES = Design(product={"width_range": (90, 110), "height_range": (20, 25)}, tolerances={"placement": 4})


def running(design):
    return running_for(design, shared_profile(design))


@pytest.mark.parametrize("design", [PUBLISHED, Design.preset("kitchen")])
@pytest.mark.long
def test_the_reported_figures_are_those_of_other_grills_that_are_all_traced_in_full(design):
    """The report traces only the grills that its plane model ranks worst."""
    profile = tailored_for(design)
    reported, plain = running_for(design, profile).in_use, judged(design, profile, grills=160, rays=200_000)
    assert reported.spread == pytest.approx(plain.spread, rel=0.12)
    assert (reported.around, reported.whole) == pytest.approx((plain.around, plain.whole), rel=0.2)
    assert reported.mean == pytest.approx(plain.mean, rel=0.02)


def test_the_products_fill_their_ranges_and_their_placement():
    hot = running(RANGES)
    grills = [sections[0] for sections in hot.grills(200, 3)]
    widths, heights = (np.array([grill.scale for grill in grills]) * (100, 22.5)).T
    offsets = np.array([grill.offset for grill in grills])
    for values, ends in ((widths, (90, 110)), (heights, (20, 25))):
        assert np.quantile(values, (0, 0.5, 1)) == pytest.approx((ends[0], np.mean(ends), ends[1]), abs=0.3)
    assert abs(np.corrcoef([widths, heights, offsets]) - np.eye(3)).max() < 0.1
    assert 4 < np.abs(offsets).max() <= 4 + sum(hot.housed.play)
    assert offsets.std() == pytest.approx(np.sqrt((16 + np.square(hot.housed.play).sum()) / 3), rel=0.05)


def test_a_hot_steel_sheet_bows_as_two_other_models_say_and_a_black_or_aluminium_one_less():
    """Those models gave 1.55 mm for a tailored sheet, 0.98 with a black back at 880 W, and 0.15 for aluminium."""
    designs = Design(), Design(lamp={"rated_power": 1000}, reflector={"back": "black"}), Design.preset("aluminium")
    bright, black, aluminium = (running(design).deflections[0].largest for design in designs)
    assert 1.2 < bright < 2.2
    assert black / bright == pytest.approx(0.98 / 1.55, abs=0.12)
    assert aluminium < 0.25


def test_a_mirror_that_is_tailored_hot_is_more_even_hot_than_cold():
    hot = running_for(PUBLISHED, tailored_for(PUBLISHED))
    warm, cold = (trace(scene, Tracing(seed=5)).top.spread for scene in (hot.mean_hot.applied(hot.scene), hot.scene))
    assert warm < 0.8 * cold


def test_each_thing_that_a_real_grill_has_makes_the_figure_worse():
    profile, effort = tailored_for(PUBLISHED), Effort(100, 6, 200_000)
    changes = {"tolerances": {"profile": 1.5}}, {"tolerances": {"lamp_position": 2}}, {"tracing": {"slope_error": 25}}
    usual, *worse = (
        running_for(PUBLISHED.replace(**change), profile).figures(effort, 0).spread for change in ({}, *changes)
    )
    assert min(worse) > 1.1 * usual
    misplaced = replace(profile, section=replace(profile.section, placement=3))
    assert running_for(PUBLISHED, misplaced).figures(effort, 0).spread > 1.1 * usual


def test_no_mirror_is_taken_to_be_smoother_than_3_mrad():
    assert [running(Design(tracing={"slope_error": mrad})).tracing.slope_error for mrad in (0, 5)] == [3, 5]
