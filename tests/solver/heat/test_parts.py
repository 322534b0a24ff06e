from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.cache.layouts import enclosure_for
from cq_reflector.design.design import Design
from cq_reflector.solver.heat.box import fan_flow
from cq_reflector.solver.heat.enclosure import Vents
from cq_reflector.solver.heat.loads import ideal_loads
from cq_reflector.solver.heat.parts import HeatModel
from cq_reflector.solver.heat.ratings import choose_ratings
from cq_reflector.solver.parameters import Back
from support.cases import CASES, solved


def boxed(name="default"):
    profile = solved(name)
    return HeatModel(profile, enclosure_for(Design(), profile)), ideal_loads(profile)


@pytest.mark.parametrize("name", CASES)
def test_the_energy_balances_at_any_power_with_a_box_and_without(name):
    model, loads = boxed(name)
    factors = 10 ** np.random.default_rng(len(name)).uniform(-3, 1.3, 2)
    for each, factor in zip((model, replace(model, enclosure=None)), factors, strict=True):
        balance = each.balance(loads.scaled(factor))
        assert balance.electric == pytest.approx(factor * model.profile.lamp.power * model.profile.lamp.count / 0.88)
        assert balance.product + balance.room == pytest.approx(balance.electric, rel=1e-4)


@pytest.mark.parametrize("is_heater", [False, True])
def test_every_part_gets_hotter_with_more_power(is_heater):
    model, loads = boxed()
    model = replace(model, enclosure=None) if is_heater else model
    table = [list(model.steady(loads.scaled(factor)).parts.values()) for factor in np.geomspace(0.001, 20, 12)]
    assert (np.diff(table, axis=0) > 0).all()


def test_the_parts_warm_up_towards_their_steady_temperatures():
    model, loads = boxed()
    first, last = (model.after_batch(loads, 120, seconds).parts for seconds in (390, 40_000))
    assert all(20 < first[name] < last[name] for name in last)
    assert last == pytest.approx(model.steady(loads, food_present=1.0).parts, abs=0.1)


def test_a_cold_mirror_stores_all_the_light_that_it_absorbs():
    model, loads = boxed()
    (cells,) = model.after_batch(loads, 0.5, 0.5).sheets
    assert cells.mean() - 20 == pytest.approx(loads.mirrors / (0.466 * 260 / 275 * 500), rel=0.01)


def test_the_controls_need_the_vents():
    model, loads = boxed()
    closed = replace(model.enclosure.bay, vents=Vents(inlet=0, outlet=800, rise=100))
    plain = replace(model, enclosure=replace(model.enclosure, bay=closed))
    assert model.steady(loads).parts["controls"] + 20 < plain.steady(loads).parts["controls"]


def test_the_cut_out_stays_closed_in_use_and_opens_when_the_grill_runs_empty():
    model, loads = boxed()
    high_mains, empty = model.steady(loads.scaled(1.1**1.55)), model.steady(loads, food_present=0)
    assert high_mains.parts["partition"] < choose_ratings(model, loads)["thermal-cut-out"] < empty.parts["partition"]


def test_a_black_back_cools_the_sheet_as_a_separate_calculation_found():
    """That found 286 to 429 °C from edge to apex with a bright back, and 268 to 361 °C with a black one, at 880 W."""
    model, loads = boxed()
    painted = replace(model.profile, reflector=replace(model.profile.reflector, back=Back.BLACK))
    bright, black = (each.steady(loads.scaled(0.88)).sheets[0] for each in (model, replace(model, profile=painted)))
    assert (bright.max() - black.max(), bright.min() - black.min()) == pytest.approx((68, 18), abs=8)


def cased():
    profile = solved("default")
    return HeatModel(profile, enclosure_for(Design(housing={"casing": True}), profile)), ideal_loads(profile)


def test_a_casing_balances_its_energy_and_keeps_heat_in_the_chamber():
    (model, loads), (bare, _) = cased(), boxed()
    balance, parts = model.balance(loads), model.steady(loads).parts
    assert balance.product + balance.room == pytest.approx(balance.electric, rel=1e-4)
    assert parts["walls"] > bare.steady(loads).parts["walls"] > 3 * parts["casing_walls"]


def test_the_fan_gives_its_free_flow_in_the_open_and_its_pressure_against_a_small_hole():
    def flow(outlet):
        return fan_flow(replace(cased()[0].enclosure.casing, vents=Vents(inlet=1e9, outlet=outlet, rise=0)))

    assert 3600 * flow(1e7) == pytest.approx(150, rel=1e-3)
    assert flow(10) == pytest.approx(0.6 * 10e-6 * np.sqrt(2 * 70 / 1.204), rel=0.01)


def test_a_higher_setting_opens_later_and_lets_the_parts_get_hotter():
    model, loads = cased()
    soon, late, never = (model.stoppage(loads, {"bay_walls": setting}) for setting in (85, 105, 500))
    assert 0 < soon.seconds < late.seconds
    assert never.seconds is None
    assert 85 <= soon.peaks["bay_walls"] < 105 <= late.peaks["bay_walls"] < never.peaks["bay_walls"]
