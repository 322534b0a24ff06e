"""The design from Python and from settings, and its text."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector import Design, DesignError
from cq_reflector.design.overrides import parse_settings
from cq_reflector.design.presets import PRESETS
from cq_reflector.design.schema import TABLES, keys_of
from cq_reflector.design.text import starter_text, used_text
from cq_reflector.solver.parameters import Product

KEYS = [key for table in TABLES.values() for key in keys_of(table).values()]
STARTER_KEYS = [key for key in KEYS if key.table not in ("tailored", "release")]
NUMBERS = [key for key in KEYS if key.kind in (int, float)]


def with_settings(design, *settings):
    return design.replace(**parse_settings(settings))


def reloaded(tmp_path, text):
    (tmp_path / "grill.toml").write_text(text, encoding="utf-8")
    return Design.load(tmp_path / "grill.toml")


def test_the_design_has_every_table_of_the_file():
    assert list(Design.model_fields) == ["format", *TABLES]


def test_equal_designs_are_equal_however_they_are_given():
    designs = [
        Design(product={"width": 90}),
        Design(product=Product(width=90)),
        Design(product={"width": np.float32(90), "flux": np.ones(1)}),
        Design(Product={"WIDTH": "90"}, format=1),
        Design().replace(product={"width": 90}),
        with_settings(Design(), "product.width=80", "Product.Width = 90,0"),
    ]
    assert len(set(designs)) == 1
    assert designs[0].product.width == 90 != Design().product.width


def test_a_design_cannot_be_changed():
    with pytest.raises(dataclasses.FrozenInstanceError):
        Design().product.width = 90
    with pytest.raises(DesignError, match="replace"):
        Design().product = Product(width=90)


@pytest.mark.parametrize("key", NUMBERS, ids=str)
def test_every_number_is_refused_by_name_outside_its_limits(key):
    low, high = key.limits
    for value in (math.nan, math.inf, -math.inf, "NaN", low - 1, high + 1, 10**400, True, "wide", [1]):
        with pytest.raises(DesignError) as refusal:
            Design(**{key.table: {key.name: value}})
        assert refusal.value.key == str(key)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"product": {"widht": 9}}, "product.widht: there is no such key. The nearest is product.width."),
        ({"product": {"power": 9}}, "The nearest is lamp.power."),
        ({"reflector": {"width": 9}}, "reflector.blank_width or reflector.overall_width"),
        ({"lamp": {"qq": 9}}, "The keys are model, power"),
        ({"produkt": {}}, "produkt: there is no such table. The nearest is product."),
        ({"width": 90}, "width: a key belongs in a table. The nearest is product.width or housing.width."),
        ({"product": 90}, "product: 90 is not a table"),
        ({"product": {"shape": "elipse"}}, 'The nearest is "ellipse"'),
        ({"reflector": {"underside": "maybe"}}, "neither true nor false"),
        ({"reflector": {"blank_width": 214, "start_radius": 90}}, "blank_width already sizes the mirror"),
        ({"reflector": {"fragments": [{"betta": [0, 180]}]}}, "The nearest is reflector.fragments.beta."),
        ({"reflector": {"fragments": [{"beta": [0]}]}}, "Give 2 numbers"),
        ({"reflector": {"fragments": [{"start_radius": 100}] * 16}}, "Give at most 15"),
        ({"tracing": {"seed": 1.5}}, "not a whole number"),
    ],
)
def test_refusals_are_one_plain_error(tables, message):
    with pytest.raises(DesignError) as refusal:
        Design(**tables)
    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text("ab1,.- ", max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["beta", "a.b", 1]), inner, max_size=2),
    max_leaves=6,
)


@settings(derandomize=True, max_examples=500, deadline=None, database=None)
@given(st.sampled_from(KEYS), anything)
def test_any_value_gives_a_design_that_its_text_gives_back_or_a_refusal(tmp_path_factory, key, value):
    try:
        design = Design(**{key.table: {key.name: value}})
    except DesignError as refusal:
        assert refusal.key
    else:
        assert reloaded(tmp_path_factory.getbasetemp(), used_text(design)) == design


def test_a_new_size_replaces_the_old_one():
    for old in (Design(reflector={"blank_width": 214}), Design.preset("own-fragments")):
        reflector = with_settings(old, "reflector.start_radius=100").reflector
        assert (reflector.start_radius, reflector.blank_width, reflector.fragments) == (100, None, ())
    assert with_settings(Design(reflector={"blank_width": 214}), "reflector.blank_width=auto") == Design()
    with pytest.raises(DesignError, match="already sizes"):
        with_settings(Design(), "reflector.start_radius=100", "reflector.blank_width=214")


def test_a_new_shape_replaces_an_outline_and_the_other_way_round():
    assert with_settings(Design.preset("outline"), "product.shape=FLAT") == Design.preset("flat")
    assert with_settings(Design.preset("flat"), "product.outline=[[50,0],[0,20],[-50,0]]").product.shape == "outline"


def test_settings_take_lists_truths_and_text_as_typed():
    design = with_settings(
        Design(tolerances={"dimensions": {"reflector.length": "h12"}}),
        "product.flux=[1,1.2,1]",
        "reflector.underside=True",
        "reflector.material=Aluminum",
        "tracing.rays=1e6",
        'drawing.title=[50%] "a=b" # 1',
        "drawing.number=1.10",
        "tolerances.dimensions.reflector.blank-width=+0.5/-0.2",
        "tolerances.dimensions.body.length=±1",
    )
    assert (design.product.flux, design.reflector.underside, design.tracing.rays) == ((1, 1.2, 1), True, 10**6)
    assert design.reflector.material == "aluminium"
    assert (design.drawing.title, design.drawing.number) == ('[50%] "a=b" # 1', "1.10")
    assert design.tolerances.dimensions == {
        "reflector.length": "h12",
        "reflector.blank-width": "+0.5/-0.2",
        "body.length": "±1",
    }


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("product.width", "not KEY=VALUE"),
        ("=9", "not KEY=VALUE"),
        ("width=9", "The nearest is product.width"),
        ("product=9", "is not a table"),
        ("product.length=", '"" is not a number'),
        ("product.width.x=9", "is not a number"),
        ("product.flux=1,1.2,1", "square brackets"),
        ("format=1", "cannot be set"),
    ],
)
def test_bad_settings_are_refused(setting, message):
    with pytest.raises(DesignError, match=message):
        with_settings(Design(), setting)


@pytest.mark.parametrize("name", PRESETS)
def test_both_texts_of_a_preset_load_as_it(tmp_path, name):
    design = Design.preset(name.upper())
    assert reloaded(tmp_path, starter_text(design, name)) == design
    assert reloaded(tmp_path, used_text(design)) == design


def test_the_starter_text_explains_every_key():
    text = starter_text(Design(), "Default", every_key=True)
    prose = text.replace("\n# ", " ")
    assert [str(key) for key in STARTER_KEYS if key.doc not in prose or f"{key.name} =" not in text] == []
    assert "[tailored" not in text


def test_awkward_text_and_exact_numbers_survive(tmp_path):
    design = Design(
        product={"width": 100 / 3},
        drawing={"title": '50% {A\\B} ^ %%c "x" #1 = [1, 1,2] Гриль 🔥', "company": "```", "number": "../../x"},
        tolerances={"dimensions": {"reflector.length": "±0.3"}},
    )
    assert reloaded(tmp_path, used_text(design)) == design
