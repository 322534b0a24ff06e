"""The ends of a real lamp lie outside its filament, and are wider than its tube."""

import pytest

from cq_reflector.solver.emitter import Cap
from cq_reflector.solver.parameters import Lamp, LampModel
from cq_reflector.solver.profile.lamp_shape import lamp_shape


@pytest.mark.parametrize("lamp", [Lamp(), Lamp(cap=Cap.SK15), *(Lamp(model=model) for model in LampModel)])
def test_the_filament_lies_in_the_round_tube(lamp):
    shape = lamp_shape(lamp)
    assert lamp.filament_length / 2 < shape.pinch_starts < shape.cap_starts < shape.length / 2
    assert shape.end_diameter > lamp.tube_diameter


def test_an_r7s_lamp_has_the_length_and_tolerance_of_the_trade():
    shape = lamp_shape(Lamp(model=LampModel.R7S_118))
    assert (shape.length, shape.length_tolerance, shape.overall_length) == pytest.approx((114.2, 1.6, 117.6))


@pytest.mark.parametrize("cap", [Cap.R7S, Cap.SK15])
def test_the_shortest_lamp_keeps_some_round_tube(cap):
    assert lamp_shape(Lamp(tube_length=30, cap=cap)).pinch_starts > 0
