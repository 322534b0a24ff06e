"""The workpiece's temperatures against closed forms, and the balance of its energy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, simpson
from scipy.special import j0, jn_zeros

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Product
from cq_reflector.solver.product.section import make_section
from cq_reflector.solver.workpiece.belt import Zone
from cq_reflector.solver.workpiece.conduction import at_rest
from cq_reflector.solver.workpiece.parameters import Workpiece

Q, RHO_C, K = 20_000.0, 1200 * 1400, 0.2
EVEN, DARK = np.array([Q / 1000]), np.zeros(1)
SIGMA = 5.670374e-8


def lossless(**keys):
    return Workpiece(absorptance=1, emissivity=0, heat_transfer=0, **keys)


def section(shape="flat", width=100.0, height=3.0, **keys):
    return make_section(Product(shape=shape, width=width, height=height, **keys), 90)


def test_a_slab_meets_its_closed_forms():
    d, time = 0.003, 60
    found = at_rest(lossless(time=time), section(), EVEN, DARK)
    mean = found.mean[-1]
    assert mean - 20 == pytest.approx(Q * time / (RHO_C * d), rel=0.001)
    assert found.hottest[-1] - mean == pytest.approx(Q * d / (3 * K), rel=0.01)
    assert mean - found.coldest[-1] == pytest.approx(Q * d / (6 * K), rel=0.01)


def test_a_thick_slab_warms_as_a_half_space_does():
    found = at_rest(lossless(time=30), section(height=25), EVEN, DARK)
    assert found.hottest[-1] - 20 == pytest.approx(2 * Q * np.sqrt(30 / (np.pi * K * RHO_C)), rel=0.01)
    assert found.coldest[-1] == pytest.approx(20, abs=0.01)


@pytest.mark.parametrize("fourier", [0.05, pytest.param(1, marks=pytest.mark.long)])
def test_a_cylinder_under_an_even_flux_meets_its_series(fourier):
    """The series is that of Carslaw and Jaeger, section 7.8."""
    radius, roots = 0.01, jn_zeros(1, 50)
    found = at_rest(lossless(time=fourier * radius**2 * RHO_C / K), section("ellipse", 20, 20), EVEN, EVEN)
    places = np.hypot(*(found.body.nodes.reshape(-1, 2) - (0, -80)).T) / 10
    fading = (np.exp(-(roots**2) * fourier) * j0(np.outer(places, roots)) / (roots**2 * j0(roots))).sum(axis=1)
    rises = Q * radius / K * (2 * fourier + places**2 / 2 - 1 / 4 - 2 * fading)
    assert np.abs(found.temperatures[-1] - 20 - rises).max() < 0.01 * np.ptp(rises)


def test_a_cylinder_that_is_lit_from_above_is_hottest_on_top():
    """Under q (1 + sin φ), the steady difference from the bottom to the top is 2 q R / k."""
    sines = -np.diff(np.cos(np.linspace(0, np.pi, 97))) * 96 / np.pi
    found = at_rest(lossless(time=3000), section("ellipse", 20, 20), 1 + sines, 1 - sines)
    column = found.temperatures[-1].reshape(found.body.nodes.shape[:2])[48]
    assert column[-1] - column[0] == pytest.approx(2 * 1000 * 0.01 / K, rel=0.01)


def test_a_foil_reaches_its_target_as_one_lump_does():
    foil = Workpiece(density=2700, specific_heat=900, conductivity=220, target_temperature=250)

    def net(t):
        return 0.9 * Q - 2 * (10 * (t - 20) + 0.9 * SIGMA * ((t + 273.15) ** 4 - 293.15**4))

    found = at_rest(foil, section(width=1000, height=0.01), EVEN, DARK)
    assert found.times[-1] == pytest.approx(quad(lambda t: 2700 * 900 * 1e-5 / net(t), 20, 250)[0], rel=0.002)
    assert (found.mean[-1], found.is_short) == (pytest.approx(250), False)
    short = at_rest(replace(foil, target_temperature=500), section(width=1000, height=0.01), EVEN, DARK)
    assert short.is_short
    assert abs(net(short.mean[-1])) < 0.002 * Q


@pytest.mark.parametrize("seed", [3, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(3))])
def test_the_energy_balances_for_any_shape_and_material(seed):
    random = np.random.default_rng(seed)
    wedge = {"shape": "outline", "outline": ((-30, 0), (30, 0), (30, 10), (-10, 40))}
    shape = section(**[{}, {"shape": "half-ellipse", "height": 22}, {"shape": "ellipse", "height": 60}, wedge][seed])
    piece = Workpiece(conductivity=10 ** random.uniform(-1, 2), time=random.uniform(20, 400), start_temperature=5)
    top = random.uniform(5, 30, 24)
    found = at_rest(piece, shape, top, DARK)
    absorbed = 0.9 * top.mean() * shape.arc[-1] * piece.time
    stored = RHO_C * shape.area / 1e6 * (found.mean[-1] - 5)
    leaving = 10 * (found.temperatures - 20) + 0.9 * SIGMA * ((found.temperatures + 273.15) ** 4 - 293.15**4)
    perimeter = np.hypot(*(np.roll(shape.outline, 1, axis=0) - shape.outline).T).sum()
    assert found.body.exposed.sum() == pytest.approx(perimeter / 1000, rel=0.003)
    assert stored + simpson(leaving @ found.body.exposed, x=found.times) == pytest.approx(absorbed, rel=0.002)


def test_on_a_belt_the_product_keeps_its_dose_and_peaks_under_the_light():
    flux = np.outer(30 * np.sin(np.linspace(0, np.pi, 24)) ** 2, [0.9, 1.2, 0.9])
    zone = Zone(flux, 300, 2)
    found = zone.passage(lossless(), 20)
    assert zone.doses(20) == pytest.approx(flux.sum(axis=0) * 12.5 / 20)
    assert (zone.spread, zone.largest_deviation) == pytest.approx((np.sqrt(0.02), 0.2))
    assert found.mean[-1] - 20 == pytest.approx(1000 * zone.doses(20).mean() / (RHO_C * 0.002), rel=0.002)
    assert 0.5 < found.times[found.hottest.argmax()] / 15 < 0.8


def test_under_an_even_flux_a_belt_is_a_slab_at_rest():
    zone = Zone(np.full((24, 2), Q / 1000), 300, 3)
    speed = zone.speed_for(Workpiece(), 150)
    resting = at_rest(Workpiece(target_temperature=150), section(width=1000), EVEN, DARK)
    assert 300 / speed == pytest.approx(resting.times[-1], rel=0.003)
    assert zone.passage(Workpiece(), speed).hottest[-1] == pytest.approx(resting.hottest[-1], rel=0.003)
    assert zone.speed_for(Workpiece(), 600) is None


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"time": 10, "target_temperature": 90}, "Keep one"), ({"target_temperature": 15}, "Give 21 or more")],
)
def test_a_target_that_makes_no_sense_is_refused(keys, message):
    with pytest.raises(DesignError, match=message):
        Workpiece(**keys)
