"""The lamp's open keys follow its model and the keys that are stated."""

from dataclasses import replace

import pytest

from cq_reflector.solver.emitter import Cap
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, LampModel


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("r7s-118", (114.2, 70, 500, 10, "r7s")),
        ("r7s-189", (185.7, 130, 1000, 10, "r7s")),
        ("r7s-254", (250.7, 185, 1500, 10, "r7s")),
        ("r7s-331", (327.4, 260, 2000, 10, "r7s")),
        ("sk15-350", (350, 275, 1000, 11, "sk15")),
    ],
)
def test_a_model_fills_the_keys_that_are_open(model, values):
    lamp = Lamp(model=LampModel(model)).settled()
    assert (lamp.tube_length, lamp.filament_length, lamp.rated_power, lamp.tube_diameter, lamp.cap) == values


def test_a_stated_key_holds_against_the_model():
    lamp = Lamp(model=LampModel.R7S_254, power=1000, filament_length=200)
    assert (lamp.power, lamp.filament_length, lamp.tube_length) == (1000, 200, 250.7)


@pytest.mark.parametrize(
    ("stated", "lengths"),
    [
        ({}, (260, 295)),
        ({"filament_length": 400}, (400, 435)),
        ({"filament_length": 120}, (120, 155)),
        ({"filament_length": 250}, (250, 295)),
        ({"tube_length": 200}, (165, 200)),
        ({"tube_length": 500}, (465, 500)),
        ({"tube_length": 30}, (20, 30)),
        ({"cap": Cap.SK15}, (260, 335)),
    ],
)
def test_one_length_follows_the_other(stated, lengths):
    lamp = Lamp(**stated)
    assert (lamp.filament_length, lamp.tube_length) == lengths


def test_what_was_open_stays_open_until_it_is_stated_or_settled():
    lamp = replace(replace(Lamp(filament_length=400), power=2000), filament_length=500)
    assert lamp.tube_length == 535
    assert {"height", "tube_length"} <= lamp.open_keys
    assert replace(lamp.settled(), filament_length=300).tube_length == 535
    assert lamp.settled().open_keys == {"rated_power"}


@pytest.mark.parametrize("stated", [{"tube_diameter": 3}, {"filament_diameter": 10.7}, {"filament_diameter": 20}])
def test_an_open_wall_leaves_room_for_the_coil(stated):
    lamp = Lamp(**stated)
    assert 0 < 2 * lamp.wall < lamp.tube_diameter - lamp.filament_diameter
    assert lamp.settled().wall == lamp.wall


@pytest.mark.parametrize(
    ("stated", "key", "advised"),
    [
        ({"tube_diameter": 4, "wall": 1.5}, "wall", 0.67),
        ({"filament_diameter": 12, "tube_diameter": 10, "wall": 5}, "tube_diameter", 23),
        ({"filament_length": 400, "tube_length": 295}, "tube_length", 435),
        ({"model": LampModel.R7S_118, "cap": Cap.SK15}, "cap", "r7s"),
    ],
)
def test_keys_that_contradict_each_other_are_refused_with_a_value_that_works(stated, key, advised):
    with pytest.raises(DesignError, match=rf'lamp\.{key}: .*Give "?{advised}'):
        Lamp(**stated)
    assert getattr(Lamp(**stated | {key: advised}), key) == advised
