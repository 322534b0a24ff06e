from functools import cache

import numpy as np
import pytest

from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.quality import tolerance
from cq_reflector.solver.quality.flaws import sample_flaws
from cq_reflector.solver.quality.tolerance import SIZES, tolerance_cost, widest_tolerances
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.trace import trace
from support.cases import solved
from support.scenes import scene, tailored


@cache
def widest():
    seen = []
    return widest_tolerances(solved("default"), Tracing(), lambda _, done: seen.append(done)), seen


def share_that_holds(profile_tolerance, lamp_position):
    """Of other grills than the search saw, each traced plainly."""
    made = scene()
    bound = trace(made, Tracing()).top.around + Tracing().allowed_loss
    grills = (flaws.applied(made, profile_tolerance, lamp_position) for flaws in sample_flaws(made.mirrors, 250, 99))
    arounds = [trace(grill, Tracing(rays=200_000, seed=seed), fan=8).top.around for seed, grill in enumerate(grills)]
    return np.mean(np.array(arounds) <= bound)


def test_the_default_tolerances_are_the_searchs():
    cost, seen = widest()
    assert (cost.profile, cost.lamp_position) == (Tolerances().profile, Tolerances().lamp_position)
    assert 0 < cost.loss <= Tracing().allowed_loss
    assert seen == sorted(seen)
    assert seen[-1] == 1


def test_95_in_100_other_grills_hold_them_and_not_the_next_wider():
    cost, _ = widest()
    wider = SIZES[SIZES.index(cost.profile) + 1]
    assert share_that_holds(cost.profile, cost.lamp_position) >= 0.95
    assert share_that_holds(wider, cost.lamp_position) < 0.95


def test_the_quick_estimate_is_near_the_thorough_one():
    cost, _ = widest()
    quick = tolerance_cost(solved("default"), Tracing(), cost.profile, cost.lamp_position)
    assert quick.loss == pytest.approx(cost.loss, abs=0.01)
    assert quick == tolerance_cost(solved("default"), Tracing(), cost.profile, cost.lamp_position)


def test_a_loose_lamp_costs_what_moving_it_does():
    """With open ends, 1 mm sideways gives 20 % around and 1 mm down 26 %: the worst of a 2 mm circle lie between."""
    cost = tolerance_cost(solved("ribs"), Tracing(), 0.01, 2)
    assert cost.nominal == pytest.approx(0.09, abs=0.015)
    assert 0.20 < cost.worst < 0.27


def test_wider_zones_cost_more_and_the_least_next_to_nothing():
    losses = [tolerance_cost(tailored("default"), Tracing(), size, size).loss for size in (0.01, 0.2, 0.5)]
    assert losses[0] < 0.012
    assert losses[0] < losses[1] < losses[2]


@pytest.mark.parametrize("name", ["axial-underside", "side-access"])
def test_the_widest_zones_on_fragments_can_be_traced(name):
    assert 0.2 < tolerance_cost(solved(name), Tracing(), 10, 10).loss < 10


def test_a_loss_that_nothing_meets_is_refused_with_one_that_works(monkeypatch):
    monkeypatch.setattr(tolerance, "SIZES", (2.0, 3.0))
    monkeypatch.setattr(tolerance, "THOROUGH", tolerance.QUICK)
    with pytest.raises(DesignError, match=r"tracing.allowed_loss: even zones of 2 mm") as refusal:
        widest_tolerances(solved("default"), Tracing())
    enough = Tracing(allowed_loss=float(refusal.value.remedy.split()[1]))
    assert widest_tolerances(solved("default"), enough).profile >= 2
