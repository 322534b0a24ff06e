"""The lamp's height and length follow the product where they are left open, and only there."""

import pytest

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, LampModel, Product, Reflector, Shape, Variant
from cq_reflector.solver.sizing.solve import solve_profile
from support.cases import case


@pytest.mark.parametrize(
    ("tables", "lengths"),
    [
        (case(Product(length=260)), (260, 295, 275)),
        (case(Product(length=500)), (560, 595, 575)),
        (case(Product(length=500), end_mirrors=False), (650, 685, 665)),
        (case(Product(length=2000)), (2000, 2035, 2015)),
        (case(Product(length=500), Lamp(filament_length=260)), (260, 295, 275)),
        (case(Product(length=500), Lamp(model=LampModel.R7S_254)), (185, 250.7, 200)),
        (case(length=400), (385, 420, 400)),
        (case(length=280), (260, 295, 280)),
        (case(None, Lamp(filament_length=400)), (400, 435, 415)),
        (case(None, Lamp(tube_length=200)), (165, 200, 180)),
    ],
)
def test_the_filament_the_tube_and_the_mirror_follow_what_is_stated(tables, lengths):
    profile = solve_profile(*tables)
    assert (profile.lamp.filament_length, profile.lamp.tube_length, profile.length) == lengths
    assert profile.lamp.open_keys <= {"power", "rated_power"}


@pytest.mark.parametrize("product", [Product(width=400, height=60), Product(shape=Shape.HALF_CIRCLE, width=200)])
def test_an_open_height_rises_over_a_large_product_and_a_stated_one_does_not(product):
    profile = solve_profile(product, Lamp(), Reflector())
    assert profile.product.height + product.width / 2 < profile.lamp.height < 1.5 * product.width
    with pytest.raises(DesignError, match=r"lamp\.height"):
        solve_profile(product, Lamp(height=90), Reflector())


def test_an_open_height_rises_over_a_high_window():
    assert solve_profile(*case(variant=Variant.SIDE_ACCESS, window=95)).lamp.height > 95


@pytest.mark.parametrize(
    ("tables", "released"),
    [
        ((Product(width=160, height=30), Lamp(), Reflector()), (100, 121.1621, 280.0000, 275)),
        (
            (Product(shape=Shape.FLAT, width=40), Lamp(filament_length=240), Reflector(thickness=2)),
            (100, 74.2942, 214.0000, 275),
        ),
        (
            (Product(shape=Shape.ELLIPSE, width=130), Lamp(), Reflector(variant=Variant.SIDE_ACCESS)),
            (100, 134.5000, 285.7065, 275),
        ),
        (
            (Product(width=60), Lamp(filament_length=280), Reflector(variant=Variant.AXIAL_ACCESS)),
            (100, 134.5000, 289.7899, 285),
        ),
    ],
)
def test_a_design_keeps_the_mirror_that_the_first_release_gave_it(tables, released):
    profile = solve_profile(*tables)
    assert profile.lamp.height == 90
    sizes = profile.reflector.opening, profile.start_radius, profile.blank_width, profile.length
    assert sizes == pytest.approx(released, abs=1e-4)
