import numpy as np
import pytest

from cq_reflector.solver.heat import network
from cq_reflector.solver.heat.box import add_box
from cq_reflector.solver.heat.enclosure import Enclosure, Vents
from cq_reflector.solver.heat.network import OUTSIDE, Facing, HeatNetwork, conduction, draught, film_coefficient

SIGMA, PLAN, SIDES = 5.670374e-8, 0.4 * 0.2, 2 * (0.4 + 0.2) * 0.15


def plain_box():
    """Return a closed box of 400 × 200 × 150 mm, with neither a door nor a control bay."""
    box, closed = HeatNetwork(), Vents(inlet=0, outlet=0, rise=0)
    sizes = {"length": 400, "width": 200, "height": 150, "wall_thickness": 0.5}
    add_box(box, Enclosure(**sizes, door_area=0, door_thickness=0, vents=closed, bay=None))
    return box


def test_a_plain_box_that_only_convects_meets_its_closed_form(monkeypatch):
    monkeypatch.setattr(network, "film_coefficient", lambda *_: 8.0)
    monkeypatch.setattr(network, "STEFAN_BOLTZMANN", 1e-16)
    state, rise = plain_box().steady({"air": 500}), 500 / (8 * (2 * PLAN + SIDES))
    assert [state[name] for name in ("walls", "roof", "floor")] == pytest.approx([20 + rise] * 3, rel=1e-5)
    assert state["air"] == pytest.approx(20 + 2 * rise, rel=1e-5)


def test_a_plain_box_that_only_radiates_meets_its_closed_form(monkeypatch):
    def in_series(*conductances):
        return 1 / sum(1 / each for each in conductances)

    monkeypatch.setattr(network, "film_coefficient", lambda *_: 1e-9)
    to_floor = 0.3 * 0.3 * PLAN + 0.7 * PLAN * in_series(0.8, 1 / (2 / 0.3 - 1))
    black_area = 0.3 * (PLAN + SIDES) / 2 + in_series(to_floor, 0.3 * PLAN)
    state, excess = plain_box().steady({"chamber": 500}), 500 / (SIGMA * black_area)
    assert state["chamber"] + 273.15 == pytest.approx((293.15**4 + excess) ** 0.25, rel=1e-5)
    assert state["walls"] + 273.15 == pytest.approx((293.15**4 + excess / 2) ** 0.25, rel=1e-5)


@pytest.mark.parametrize(
    ("facing", "rule"),
    [(Facing.SIDEWAYS, 1.42 * 400**0.25), (Facing.ROUND, 1.32 * 400**0.25), (Facing.UP, 1.52 * 60 ** (1 / 3))],
)
def test_convection_is_near_the_textbook_rules_for_air(facing, rule):
    """At 60 K and 0.15 m, the air is laminar on a wall and on a cylinder, and turbulent above a plate."""
    assert film_coefficient(facing, 0.15, 80, 20) == pytest.approx(rule, rel=0.15)


def test_warm_air_stays_under_a_hot_ceiling_and_on_a_cold_floor():
    stays = film_coefficient(Facing.DOWN, 0.07, 150, 50)
    assert stays == film_coefficient(Facing.UP, 0.07, 50, 150) < 0.6 * film_coefficient(Facing.UP, 0.07, 150, 50)


def test_a_slight_draught_follows_the_chimney_formula():
    speed = np.sqrt(9.81 * 0.1 * 2 / 293.15)
    assert draught(1e-3, 1e-3, 0.1)(22, 20) == pytest.approx(0.6 * 1e-3 * speed * 1.204 * 1020 * 2, rel=0.01)


def test_a_long_fin_meets_its_closed_forms():
    assert network.fin_temperature(420, 20, conduction(40), 0.0016, 0.01) == pytest.approx(
        20 + 400 * np.exp(-np.sqrt(40 / 0.0016) * 0.01), rel=0.002
    )
    with_square_loss = network.fin_temperature(420, 20, lambda fin, air: 0.1 * (fin - air) ** 2, 0.0016, 0.01)
    assert with_square_loss == pytest.approx(20 + (400**-0.5 + 0.01 * np.sqrt(0.1 / (6 * 0.0016))) ** -2, rel=0.01)


def test_a_body_warms_with_its_time_constant():
    body = HeatNetwork()
    body.link("body", OUTSIDE, conduction(2.0))
    body.capacities["body"] = 600.0
    *_, last = body.warming(body.cold(), {"body": 200}, 300, 16)
    assert last["body"] - 20 == pytest.approx(100 * (1 - np.exp(-1)), rel=0.02)
