from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from cq_reflector.solver.heat.cooking import (
    Cooking,
    batch,
    batch_mass,
    departures,
    heat_to_cook,
    heating,
    light_share,
    power_to_finish,
)
from support.cases import solved

BARE, MIRROR = 0.114, 0.487


def with_lamp(**keys):
    profile = solved("default")
    return replace(profile, lamp=replace(profile.lamp, **keys))


@pytest.mark.parametrize(("flux", "share", "seconds"), [(4.84, BARE, 584), (20.65, MIRROR, 390)])
def test_published_times(flux, share, seconds):
    assert light_share(solved("default"), flux) == pytest.approx(share, abs=0.0005)
    curve = heating(solved("default"), Cooking(), share)
    assert curve.time == pytest.approx(seconds, rel=0.005)
    assert curve.temperatures(np.array([0, curve.time])) == pytest.approx([5, 75])


@pytest.mark.parametrize(
    ("seconds", "share", "mass", "figures"),
    [(584, BARE, 3.5, (15, 1.0667, 0.9375, 3.281)), (390, MIRROR, 4, (12, 1.5556, 0.6429, 2.571))],
)
def test_published_batches(seconds, share, mass, figures):
    result = batch(0.4, 1000, mass, seconds, share)
    assert (result.minutes, result.output, result.energy, result.metal) == pytest.approx(figures, rel=0.001)


def test_the_cycle_holds_the_time_and_a_dark_product_keeps_some_mass():
    assert batch(0.4, 1000, None, 2902, MIRROR).minutes == 49 + 5
    assert batch(0.4, 1000, None, 3300, 0.0).output == pytest.approx(0.4 * 0.4)


def test_the_batch_is_the_product_unless_given():
    assert batch_mass(solved("default"), Cooking()) == pytest.approx(np.pi * 50 * 22.5 / 2 * 200 * 1.1e-6, rel=1e-5)
    assert batch_mass(solved("default"), Cooking(batch_mass=0.4)) == 0.4


def test_the_lamps_of_a_row_add_up():
    row = with_lamp(count=2, power=500.0)
    assert light_share(row, 20.65) == pytest.approx(MIRROR, abs=0.0005)
    assert heating(row, Cooking(), MIRROR).time == pytest.approx(390, rel=0.005)


def test_too_little_heat_never_gets_done():
    weakest = power_to_finish(solved("default"), Cooking())
    assert heating(with_lamp(power=0.99 * weakest), Cooking(), MIRROR).time is None
    assert heating(with_lamp(power=1.01 * weakest), Cooking(), MIRROR).time > 3000


def test_thawing_takes_the_published_heat():
    assert heat_to_cook(Cooking(start_temperature=-18, end_temperature=5)) == pytest.approx(280_000, rel=0.01)
    assert heat_to_cook(Cooking(start_temperature=-18, end_temperature=5, water_share=0)) == pytest.approx(80_500)


@pytest.mark.parametrize("start", np.random.default_rng(1).uniform(-40, -1.7, 4))
def test_the_time_from_frozen_is_the_integral_of_the_published_specific_heat(start):
    def specific_heat(t):
        return 3500 - (2090 * 0.72 * (1 + 1.7 / t) - 335_000 * 0.72 * 1.7 / t**2 if t < -1.7 else 0)

    curve = heating(solved("default"), Cooking(start_temperature=start), MIRROR)
    constants, _ = quad(lambda t: specific_heat(t) / 3500 / (curve.limit - t), start, 75, points=[-1.7])
    assert curve.time == pytest.approx(curve.time_constant * constants, rel=1e-4)
    assert curve.temperatures(np.array([0, curve.time])) == pytest.approx([start, 75])


@pytest.mark.parametrize("air", [-40, -10])
def test_food_that_never_thaws_levels_off(air):
    curve = heating(with_lamp(power=1.0), Cooking(start_temperature=-18, air_temperature=air), MIRROR)
    assert curve.time is None
    assert curve.temperatures(np.array([1e7])) == pytest.approx(air + 0.42, abs=0.01)


def test_only_a_design_far_from_the_measured_grill_is_an_extrapolation():
    default = solved("default")
    assert not [*departures(default, Cooking(), MIRROR), *departures(default, Cooking(), BARE)]
    far = [
        (default, Cooking(), 0.047, "5 % of the light"),
        (with_lamp(power=300.0), Cooking(), MIRROR, "12.7 kW"),
        (replace(default, product=replace(default.product, height=60)), Cooking(), MIRROR, "60 mm high"),
        (default, Cooking(start_temperature=-18), MIRROR, "frozen"),
    ]
    for *design, words in far:
        (reason,) = departures(*design)
        assert words in reason
