from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.quality import tolerance
from cq_reflector.solver.quality.flaws import sample_flaws
from cq_reflector.solver.quality.placement import misplaced, resized
from cq_reflector.solver.quality.tolerance import SIZES, all_zones, widest_tolerances
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import trace
from cq_reflector.solver.use.circumstances import Use
from cq_reflector.solver.use.running import Running
from support.cases import solved
from support.scenes import plane, tailored


@cache
def study(profile, allowed_loss=Tracing.allowed_loss):
    return Running(profile, Use(Tracing(allowed_loss=allowed_loss))).as_made


@cache
def widest():
    seen = []
    return widest_tolerances(study(tailored("default")), lambda _, done: seen.append(done)), seen


def share_within(bound, profile_tolerance, lamp_position):
    """Of other grills than the search saw, each traced plainly with rays of its own."""
    made, zones = scene_of(tailored("default")), all_zones(profile_tolerance, lamp_position)
    hot = study(tailored("default")).survey.exact
    grills = ((hot + flaws.within(zones)).applied(made) for flaws in sample_flaws(made.mirrors, 1, 150, 99))
    arounds = [trace(grill, Tracing(rays=700_000, seed=seed)).top.around for seed, grill in enumerate(grills)]
    return np.mean(np.array(arounds) <= bound)


@pytest.mark.long
def test_the_search_keeps_within_the_allowed_loss_and_shows_progress():
    cost, seen = widest()
    assert 0 < cost.own_loss <= Tracing().allowed_loss
    assert seen == sorted(seen)
    assert seen[-1] == 1


@pytest.mark.long
def test_95_in_100_other_grills_hold_them_and_not_much_wider_ones():
    cost, _ = widest()
    wider = (SIZES[SIZES.index(size) + 2] for size in (cost.profile, cost.lamp_position))
    bound = cost.floor + Tracing().allowed_loss
    assert share_within(bound, cost.profile, cost.lamp_position) >= 0.95
    assert share_within(bound, *wider) < 0.95


@pytest.mark.long
def test_the_quick_estimate_is_near_the_thorough_one():
    cost, _ = widest()
    quick = study(tailored("default")).cost(cost.profile, cost.lamp_position)
    assert quick.loss == pytest.approx(cost.loss, abs=0.01, rel=0.2)


def test_a_loose_lamp_costs_what_moving_it_does_and_is_named_as_the_cause():
    hot, turns = study(tailored("default")), np.linspace(0, 2 * np.pi, 8, endpoint=False)
    made = hot.survey.exact.applied(hot.survey.scene)
    moved = [trace(replace(made, lamp_offset=(np.cos(a), np.sin(a))), Tracing(rays=500_000)).top.around for a in turns]
    first, *others = hot.causes(0.01, 2)
    assert first.name == "the lamp's position"
    assert 0.6 * max(moved) < hot.nominal + first.loss < 1.1 * max(moved)
    assert [cause.loss for cause in others] == sorted((cause.loss for cause in others), reverse=True)
    assert others[0].name in ("a coil off the tube's axis", "the thickness of the glass")
    assert hot.causes(2, 0.01)[0].name == "the mirror's profile"


def test_wider_zones_cost_more_and_the_least_next_to_nothing():
    costs = [study(tailored("default")).cost(size, size) for size in (0.01, 0.3, 0.8)]
    assert costs[0].own_loss < 0.012
    assert costs[0].own_loss < costs[1].own_loss < costs[2].own_loss
    assert costs[0].floor > costs[0].nominal + 0.03


def test_the_widest_zones_on_fragments_can_be_traced():
    assert 0.2 < study(solved("axial-underside")).cost(10, 10).loss < 10


def test_a_moved_or_resized_product_under_a_bare_line_has_its_closed_form():
    """Between two points of a plane, a line lamp gives the angle that they subtend."""
    bare = plane(40, 100, 20, filament_length=2000, filament_diameter=0.01)

    def around(offset, scale):
        angles = np.arctan((offset + scale * np.linspace(-50, 50, 241)) / (41 - scale))
        return np.abs(24 * (angles[10:] - angles[:-10]) / np.ptp(angles) - 1).max()

    found = [*misplaced(bare, Tracing(), [10, 0]), *resized(bare, Tracing())]
    assert [(each.offset, each.scale) for each in found] == [(1, 1), (3, 1), (10, 1), (0, 0.95), (0, 1.05)]
    assert [each.around for each in found] == pytest.approx(
        [around(each.offset, each.scale) for each in found], abs=0.005
    )


def test_a_loss_that_nothing_meets_is_refused_with_one_that_works(monkeypatch):
    monkeypatch.setattr(tolerance, "SIZES", (2.0, 3.0))
    monkeypatch.setattr(tolerance, "THOROUGH", tolerance.QUICK)
    with pytest.raises(DesignError, match=r"tracing.allowed_loss: even zones of 2 mm") as refusal:
        widest_tolerances(study(tailored("default")))
    enough = float(refusal.value.remedy.split()[1])
    assert widest_tolerances(study(tailored("default"), enough)).profile >= 2
