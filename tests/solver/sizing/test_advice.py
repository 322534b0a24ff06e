"""A warning's advice is not refused, and makes the warning go away."""

import re

import pytest

from cq_reflector.solver.profile.end_mirrors import loads_from_end
from support.cases import solve_tables


def advised(tables, warning):
    """Return the tables with each key set to the value that the warning gives it."""
    tables = {name: dict(entries) for name, entries in tables.items()}
    if "leave out lamp.model" in warning:
        del tables["lamp"]["model"]
    for table, name, text, number in re.findall(r'(\w+)\.(\w+) = (?:"(.*?)"|(\d+(?:\.\d+)?))', warning):
        tables.setdefault(table, {})[name] = text or float(number)
    return tables


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"product": {"length": 400}, "lamp": {"filament_length": 260, "tube_length": 295}}, "ends stay cool"),
        ({"product": {"length": 2000}, "lamp": {"tube_length": 295}}, "ends stay cool"),
        ({"lamp": {"model": "r7s-118"}}, 'lamp.model = "r7s-331"'),
        ({"product": {"length": 400}, "lamp": {"model": "sk15-350"}}, "leave out lamp.model"),
        ({"lamp": {"filament_length": 260}, "reflector": {"length": 180}}, "ends stay cool"),
        ({"lamp": {"filament_length": 260}, "reflector": {"length": 230}}, "heat the lamp's holders"),
        ({"lamp": {"tube_length": 295}, "reflector": {"length": 400}}, "holders reach in"),
    ],
)
def test_the_advice_on_lengths_works(tables, words):
    warning = solve_tables(tables).warnings[0]
    assert words in warning
    assert solve_tables(advised(tables, warning)).warnings == ()


@pytest.mark.parametrize(
    ("product", "size"), [({}, {"start_radius": 125}), ({"shape": "half-circle", "width": 150}, {"blank_width": 480})]
)
def test_a_low_mirror_is_loaded_from_the_end_and_is_not_sent_to_side_access(product, size):
    profile = solve_tables({"product": product, "reflector": size})
    (warning,) = profile.warnings
    assert loads_from_end(profile)
    assert "loaded from the end" in warning
    assert "side-access" not in warning, "A window as high as this product would leave its front dark."


def test_a_key_that_is_not_used_or_contradicts_the_model_is_reported():
    (warning,) = solve_tables({"lamp": {"pitch": 120}}).warnings
    assert "lamp.pitch = 120 is not used" in warning
    (warning,) = solve_tables({"lamp": {"model": "r7s-331", "tube_length": 295}}).warnings
    assert "usually 327.4 mm long" in warning


def test_side_access_says_so_if_the_end_plates_stop_a_long_product():
    tables = {"product": {"height": 41, "length": 300}, "lamp": {"filament_length": 260, "height": 120}}
    low, high = (solve_tables(tables | {"reflector": {"variant": "side-access", "window": mm}}) for mm in (44, 55))
    assert "higher reflector.window" in low.warnings[0]
    assert (loads_from_end(low), loads_from_end(high)) == (True, False)
