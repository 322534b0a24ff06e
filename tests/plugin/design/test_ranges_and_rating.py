"""The ranges of the product's size, and the lamp's rating."""

import numpy as np
import pytest
import shapely

import cq_reflector as cqr
from cq_reflector.cache.profiles import used_design
from support.cases import steak

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")

RANGES = {"width_range": [80, 130], "height_range": [10, 30]}


def test_an_open_size_is_the_middle_of_its_range_and_a_stated_one_stays():
    design = cqr.Design(product=RANGES)
    assert (design.product.width, design.product.height) == (105, 20)
    assert design.replace(product={"width": 90}).product.width == 90
    assert design.replace(product={"width_range": None}).product.width == 100
    assert cqr.Design(product={"width": 90}).replace(product={"width_range": [100, 120]}).product.width == 110


@pytest.mark.parametrize(
    ("product", "words"),
    [
        ({"width_range": [120, 80]}, r"width_range: the least size comes first. Give \[80, 120\]"),
        ({"height": 40, "height_range": [15, 30]}, r"height_range: .* Give \[15, 40\], or leave out product.height"),
        ({"outline": steak(), "width_range": [60, 80]}, r"width_range: .* Give \[60, 100\]\."),
        ({"shape": "half-circle", "height_range": [15, 30]}, "follows its width"),
    ],
)
def test_a_range_that_contradicts_the_product_is_refused_with_one_that_works(product, words):
    with pytest.raises(cqr.DesignError, match=words):
        cqr.solve(cqr.Design(product=product))


@pytest.mark.parametrize("shape", [{"shape": "ellipse"}, {"shape": "flat"}, {"outline": steak()}])
def test_the_envelope_holds_every_product_in_every_place_and_no_more(shape):
    profile = cqr.solve(cqr.Design(product=RANGES | shape, tolerances={"placement": 5}))
    ring, dice = shapely.Polygon(profile.envelope + np.array([0, profile.lamp.height])), np.random.default_rng(1)
    assert ring.bounds == pytest.approx((-70, 0, 70, 30), abs=1e-3)
    unit = (profile.section.outline + np.array([0, profile.lamp.height])) / np.ptp(profile.section.outline, axis=0)
    for width, height, offset in dice.uniform((80, 10, -5), (130, 30, 5), (20, 3)):
        assert ring.buffer(1e-3).contains(shapely.Polygon(unit * (width, height) + (offset, 0)))


@pytest.mark.parametrize(
    ("lamp", "power", "rated"),
    [
        ({}, 1000, 1000 / 0.88),
        ({"power": 440}, 440, 500),
        ({"rated_power": 1000}, 880, 1000),
        ({"model": "r7s-331"}, 1760, 2000),
        ({"model": "r7s-331", "power": 880}, 880, 1000),
        ({"power": 900, "rated_power": 1000}, 900, 1000),
    ],
)
def test_the_power_and_the_rating_give_each_other_also_in_the_saved_design(lamp, power, rated):
    design = cqr.Design(lamp=lamp)
    saved = used_design(design, cqr.solve(design))
    for each in (design, saved, cqr.Design(**saved.model_dump())):
        assert (each.lamp.power, each.lamp.rated_power) == pytest.approx((power, rated))
    assert saved.replace(lamp={"power": 1320}).lamp.rated_power == pytest.approx(1500)
    assert saved.replace(lamp={"rated_power": 1500}).lamp.power == pytest.approx(1320)


def test_a_lamp_cannot_radiate_more_than_its_rating():
    with pytest.raises(cqr.DesignError, match=r"lamp.power: .* rated 1000 W does not radiate 1200 W. Give 880"):
        cqr.Design(lamp={"power": 1200, "rated_power": 1000})
