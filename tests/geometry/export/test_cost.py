import math
from dataclasses import astuple

import pytest

from cq_reflector.geometry.export.cost import ShopWork, cost_per_kilogram, prices, shop_work, yearly_use
from cq_reflector.geometry.export.parameters import Cost
from cq_reflector.geometry.model.part import Bend, FlatPattern
from cq_reflector.geometry.plane.contour import Circle, rectangle, upright_slot
from cq_reflector.solver.errors import DesignError

WORK = ShopWork(sheet_area=0.5, cut_length=10, pierces=100, bends=20, rectangle_area=0.8)


def test_the_published_costs():
    found = prices(ShopWork(sheet_area=0.51), Cost())
    figures = found.sheet, found.material, found.total, found.before_tax, found.price
    assert figures == pytest.approx((2652, 3978, 5193, 5505, 6606), rel=0.001)
    assert cost_per_kilogram(found.before_tax, 5, yearly_use(Cost(), 1.5556, 1000)) == pytest.approx(4.26, rel=0.001)


def test_the_work_in_a_blank_with_arcs():
    holes = Circle((20, 25), 10), upright_slot((60, 25), 4, 30)
    flat = FlatPattern(1, rectangle(0, 0, 100, 50), holes, (Bend((80, 0), (80, 50), 90, 1),))
    area, length = 5000 - 29 * math.pi - 4 * 26, 300 + 14 * math.pi + 2 * 26
    assert astuple(shop_work(flat)) == pytest.approx((area * 1e-6, length / 1000, 3, 1, 0.005), rel=1e-4)


def test_a_workshops_prices_take_the_place_of_the_published_share():
    rates = {"currency": "EUR", "sheet_price": 40, "cut_price": 1, "pierce_price": 0.1, "bend_price": 2}
    assert prices(WORK, Cost(**rates)).total == pytest.approx(30 + 10 + 10 + 40)
    assert prices(WORK, Cost(**rates, offcuts=True, material_share=0.5)).total == pytest.approx(96 + 60)


def test_own_prices_are_never_mixed_with_the_published_running_costs():
    assert yearly_use(Cost(sheet_price=40), 1.5, 1000).running_costs == 0
    own = Cost(sheet_price=40, yearly_hours=1000, energy_price=0.3, running_costs=50)
    assert astuple(yearly_use(own, 1.5, 2000)) == pytest.approx((650, 1500))


@pytest.mark.parametrize("keys", [{"currency": "EUR"}, {"cut_price": 1}, {"running_costs": 100}])
def test_own_prices_need_a_price_for_the_sheet(keys):
    with pytest.raises(DesignError, match=r"cost\.sheet_price: .* sheet_price = 5200"):
        Cost(**keys)
    assert prices(WORK, Cost(**keys, sheet_price=5200)).sheet == 2600


@pytest.mark.parametrize(
    ("keys", "name"), [({"currency": " "}, "currency"), ({"yearly_hours": 9, "yearly_output": 9}, "yearly_hours")]
)
def test_rates_that_make_no_sense_are_refused(keys, name):
    with pytest.raises(DesignError, match=f"^cost.{name}"):
        Cost(**keys)
