"""A length may be typed in any common unit, and is kept in mm."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cq_reflector as cqr
from cq_reflector.cli import commands
from cq_reflector.design.schema import TABLES, keys_of
from cq_reflector.design.text import used_text

TYPED = {
    101.6: ("4 in", "4in", '4"', "4″", "4”", "4 Inches", "4 in.", " 4 IN "),
    120: ("12 cm", "12 см", "0.12 m", "0,12 m", "120 mm", "120мм", "1.2e5 µm", "120 000 μm", "12 centimetres"),
    152.4: ("0.5 ft", "1/2 ft", "½'"),
    114.3: ("4 1/2 in", '4-1/2"', "4½ in", "4,5 in"),
}


@pytest.mark.parametrize(("text", "width"), [(text, width) for width, texts in TYPED.items() for text in texts])
def test_a_length_is_converted_exactly(text, width):
    assert cqr.Design(product={"width": text}).product.width == width


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.integers(1000, 9000))
def test_thousandths_of_an_inch_leave_no_rounding_noise(count):
    assert cqr.Design(product={"width": f"{count / 1000} in"}).product.width == count * 254 / 10_000


@pytest.mark.parametrize(
    ("table", "key", "text"),
    [
        *(("product", "width", text) for text in ("4 kg", "4 mils", "in", "11/2 in", "1/0 in", "5 ft 3 in", "1e999 m")),
        *(("product", "width", text) for text in ("1,250 in", "1/2", "4 m²", "-4 in", "400 ft")),
        ("lamp", "power", "4 in"),
        ("lamp", "count", "2 m"),
        ("tracing", "steam", "1 m"),
    ],
)
def test_what_is_no_length_is_refused_by_its_key(table, key, text):
    with pytest.raises(cqr.DesignError) as refusal:
        cqr.Design(**{table: {key: text}})
    assert refusal.value.key == f"{table}.{key}"


def test_every_key_whose_help_names_mm_takes_a_unit():
    keys = [key for table in TABLES.values() for key in keys_of(table).values() if "float" in str(key.kind)]
    assert [str(key) for key in keys if bool(re.search(", mm(?!/)", key.doc)) != (key.unit == "mm")] == []


def test_a_file_and_a_setting_take_units_and_the_saved_design_is_in_mm(tmp_path):
    path = tmp_path / "grill.toml"
    path.write_text(
        '[product]\nwidth = 4 in\n[[cutouts]]\npart = "body"\nat = ["1 in", "-2 cm", 3]\ndiameter = \'3/8"\'\n'
    )
    design = commands.load(path, ["lamp.height=9cm"], None)
    assert (design.product.width, design.lamp.height) == (101.6, 90)
    assert (design.cutouts[0].at, design.cutouts[0].diameter) == ((25.4, -20, 3), 9.525)
    assert "\nwidth = 101.6\n" in used_text(design)
