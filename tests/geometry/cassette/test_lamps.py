"""Every lamp that can be bought fits its holders, can be ordered from the parts list, and can be taken out."""

import pytest

from cq_reflector.geometry.model.frame import X
from cq_reflector.solver.parameters import LampModel
from support.grills import grill_of, instance, long
from support.motion import Bench, cassette_assembled, service

TYPICAL = {
    "r7s-118": (114.2, 70, 500, 10),
    "r7s-189": (185.7, 130, 1000, 10),
    "r7s-254": (250.7, 185, 1500, 10),
    "r7s-331": (327.4, 260, 2000, 10),
    "sk15-350": (350, 275, 1000, 11),
}
"""The length, the lit length, the power and the tube's diameter."""
HEATERS = {
    **{model: {"lamp": {"model": model}} for model in TYPICAL},
    "default": {},
    "flat caps": {"lamp": {"cap": "sk15"}},
    "ribs": {"reflector": {"end_mirrors": False}},
    "shorter than its mirror": {"lamp": {"model": "r7s-189"}, "reflector": {"length": 275}},
    "row": {"lamp": {"count": 2}, "product": {"shape": "flat", "width": 240}},
}
COMMON = ("r7s-118", "sk15-350", "shorter than its mirror", "row")

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def heater(name):
    return grill_of(housing={"kind": "heater"}, **HEATERS[name])[0]


def test_the_table_holds_every_model():
    assert list(TYPICAL) == [model.value for model in LampModel]


@pytest.mark.parametrize("model", TYPICAL)
def test_a_model_has_its_sizes_in_the_solid_and_in_the_parts_list(model):
    length, lit, power, tube = TYPICAL[model]
    lamp = instance(heater(model), "lamp")
    # The contacts of an R7s lamp lie in recesses, so its caps reach a little farther.
    assert 0 <= lamp.solid.BoundingBox().xlen - length < (4 if "r7s" in model else 0.01)
    for words in (model.partition("-")[0].upper(), "230 V", f"{power} W", f"{length:g} ±", f"{lit} LIT", f"Ø{tube} ±"):
        assert words in str(lamp.part.title).upper()


@pytest.mark.parametrize("name", [name if name in COMMON else long(name) for name in HEATERS])
def test_the_cassette_goes_together_around_each_lamp(name):
    assert cassette_assembled(heater(name)) == {}


def test_a_lamp_with_its_tip_down_would_hit_the_plate():
    bench = Bench(heater("default"), None)
    (lamp,) = (member for member in bench.cells if member.part.name == "lamp")
    assert "end-plate-2" in bench.take_out([lamp], X)


@pytest.mark.long
@pytest.mark.parametrize("model", TYPICAL)
def test_a_grill_is_built_around_each_model_and_gives_up_its_lamp(model):
    assert service(*grill_of(lamp={"model": model})) == {}
