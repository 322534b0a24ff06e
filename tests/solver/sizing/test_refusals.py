"""An impossible design is refused with its cause, and the advice that comes with it works."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Fragment, Lamp, Product, Reflector, Shape, Variant
from cq_reflector.solver.sizing.solve import solve_profile
from support.cases import careless_design, case, followed, solve_tables, typed_design


def refusal(*tables):
    with pytest.raises(DesignError) as caught:
        solve_profile(*tables)
    return caught.value


def numbers(text):
    return [float(number) for number in re.findall(r"\d+\.?\d*", text)]


def follow(error, product, lamp, reflector):
    """Solve with the first value that the error offers."""
    table, key = error.key.split(".")
    tables = {"product": product, "lamp": lamp, "reflector": reflector}
    tables[table] = replace(tables[table], **{key: numbers(error.remedy)[0]})
    return solve_profile(**tables)


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("start_radius", 65, "from behind"),
        ("start_radius", 72, "glass"),
        ("start_radius", 140, "below the grate"),
        ("blank_width", 500, "below the grate"),
        ("blank_width", 25, "too small"),
        ("overall_width", 90, "from behind"),
    ],
)
def test_a_size_is_refused_with_the_range_that_works(key, value, cause):
    error = refusal(*case(**{key: value}))
    assert error.key == f"reflector.{key}"
    assert cause in error.cause
    low, high = numbers(error.remedy)
    for size in (low, high):
        solve_profile(*case(**{key: size}))
    for size in (low - 0.3, high + 0.3):
        refusal(*case(**{key: size}))


@pytest.mark.parametrize(
    ("tables", "key", "cause"),
    [
        (case(opening=40), "reflector.opening", "θ₀"),
        (case(Product(width=300), Lamp(height=50)), "lamp.height", ""),
        (case(Product(shape=Shape.HALF_CIRCLE), Lamp(height=70)), "lamp.height", "direct light"),
        (case(variant=Variant.AXIAL_ACCESS, opening=5000), "reflector.opening", "beyond the limits"),
        (case(Product(height=88), Lamp(height=90)), "lamp.height", "touch"),
        (case(variant=Variant.SIDE_ACCESS, window=20), "reflector.window", "does not pass"),
        (case(None, Lamp(height=90), variant=Variant.SIDE_ACCESS, window=95), "reflector.window", "above the lamp"),
        (case(underside=True, underside_start_radius=120), "reflector.underside_start_radius", "below the grate"),
    ],
)
def test_the_advice_works(tables, key, cause):
    error = refusal(*tables)
    assert error.key == key
    assert cause in error.cause
    follow(error, *tables)


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [({"variant": Variant.SIDE_ACCESS}, "window", 40), ({"underside": True}, "underside_start_radius", 170)],
)
def test_the_advice_names_a_key_that_would_stand_in_its_way(kind, name, value):
    error = refusal(*case(Product(height=85), Lamp(height=90), **kind, **{name: value}))
    assert error.key == "lamp.height"
    assert error.remedy.endswith(f"with {name} left out")
    follow(error, *case(Product(height=85), **kind))


@pytest.mark.parametrize(
    ("pieces", "cause"),
    [
        ([(0, 20, 90), (20, 160, 130), (160, 180, 90)], "would stand in"),
        ([(0, 20, 91), (20, 160, 90), (160, 180, 91)], "would touch"),
        ([(0, 10, 134.5), (10, 20, 100.9), (20, 160, 67.3), (160, 170, 100.9), (170, 180, 134.5)], "glass"),
        ([(0, 20, 120), (30, 180, 90)], "gap"),
        ([(0, 20, 120), (20, 90, 90)], "gap"),
        ([(0, 0.01, 120), (0.01, 180, 90)], "too little"),
    ],
)
def test_faulty_fragments(pieces, cause):
    fragments = tuple(Fragment(beta=(start, end), start_radius=radius) for start, end, radius in pieces)
    error = refusal(*case(variant=Variant.AXIAL_ACCESS, fragments=fragments))
    assert error.key == "reflector.fragments"
    assert cause in error.cause


@pytest.mark.parametrize("value", [float("nan"), float("inf"), -1, 0])
def test_a_senseless_size_is_refused_by_name(value):
    with pytest.raises(DesignError, match=r"product\.width"):
        Product(width=value)


def test_a_number_just_out_of_range_is_not_rounded_into_it():
    with pytest.raises(DesignError, match=r"1000\.001 is out of range"):
        Product(width=1000.001)


def test_the_remedy_for_a_list_out_of_range_is_a_list():
    with pytest.raises(DesignError, match=r"0 is out of range\. Give \[0\.01, 30\], or other numbers from 0\.01 to"):
        Product(height_range=(0, 30))
    with pytest.raises(DesignError, match=r"Give numbers from 0\.05 to 20"):
        Product(flux=(0,) * 50)


def test_a_fault_of_the_product_is_not_hidden_by_one_of_the_mirror():
    product = Product(shape=Shape.OUTLINE, outline=((20, 0), (0, 10), (-20, 0)), width_range=(80, 120))
    error = refusal(product, Lamp(count=2), Reflector(variant=Variant.AXIAL_ACCESS))
    assert (error.key, numbers(error.remedy)) == ("product.width_range", [40, 120])


def test_a_fragment_needs_its_start_radius():
    with pytest.raises(DesignError, match=r"fragments\.start_radius"):
        Fragment(beta=(0, 180))


def test_two_sizes_are_refused():
    with pytest.raises(DesignError, match="blank_width and start_radius"):
        Reflector(blank_width=214, start_radius=90)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    shape=st.sampled_from([Shape.HALF_ELLIPSE, Shape.HALF_CIRCLE, Shape.ELLIPSE, Shape.FLAT]),
    width=st.floats(40, 300),
    flatness=st.floats(0.05, 0.5),
    height=st.floats(50, 300),
    variant=st.sampled_from(Variant),
    underside=st.booleans(),
)
@pytest.mark.long
def test_any_design_is_solved_or_told_what_works(shape, width, flatness, height, variant, underside):
    product = Product(shape=shape, width=width, height=width * flatness)
    tables = case(product, Lamp(height=height), variant=variant, underside=underside)
    try:
        profile = solve_profile(*tables)
    except DesignError as error:
        profile = follow(error, *tables)
    assert profile.flux.total == pytest.approx(profile.flux.mean, rel=1e-6)
    assert profile.flux.reflected.min() > 0


def test_designs_as_people_type_them_solve_at_once_or_after_their_remedy():
    """The whole run of 300 is tests/long/follow_remedies.py."""
    refused = 0
    for tables in map(typed_design, range(20, 50)):
        try:
            solve_tables(tables)
        except DesignError as error:
            refused += 1
            solve_tables(followed(tables, error))
    assert refused <= 2


@pytest.mark.parametrize(
    ("seed", "key"),
    [
        (28, "lamp.height"),
        (50, "reflector.opening"),
        (54, "lamp.height"),
        (57, "reflector.window"),
        (62, "reflector.variant"),
    ],
)
def test_a_design_with_two_faults_is_told_of_both_at_once(seed, key):
    tables = careless_design(seed)
    with pytest.raises(DesignError) as caught:
        solve_tables(tables)
    assert caught.value.key == key
    assert caught.value.remedy.endswith("left out")
    solve_tables(followed(tables, caught.value))


def test_a_flux_that_no_mirror_gives_is_blamed_on_the_flux():
    error = refusal(*case(Product(shape=Shape.FLAT, width=900, flux=(20, 0.05, 20))))
    assert (error.key, error.remedy) == ("product.flux", "Leave it out")
