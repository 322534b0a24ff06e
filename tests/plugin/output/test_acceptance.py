"""`check` and `build` accept the same designs, and no key is ignored in silence."""

import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import cq_reflector as cqr
from cq_reflector.design.presets import PRESETS
from cq_reflector.design.schema import PATH_KEYS, TABLES, keys_of
from support.any_design import after_remedy

HEATER, QUICK = {"housing": {"kind": "heater"}}, {"tracing": {"rays": 10_000}}
SLAB = {"shape": "flat", "width": 125, "height": 30}
"""The edges of the usual mirror would hang within the room that this product needs in the end plates."""
UNBUILDABLE = {
    "reflector.underside": HEATER | {"reflector": {"underside": True}},
    "cutouts.part": HEATER | {"cutouts": [{"part": "body", "diameter": 8}]},
    "tolerances.dimensions": HEATER | {"tolerances": {"dimensions": {"reflector.lenght": "h12"}}},
    "drawing.logo": {"drawing": {"logo": "no such logo.dxf"}},
    "drawing.previous": {"drawing": {"previous": "no such release"}},
    "drawing.revision": {"drawing": {"revision": "C"}, "release": {"revisions": [{"letter": "B"}]}},
    "grate.pitch": {"product": {"length": 20}, "grate": {"pitch": 14}},
    "reflector.blank_width": HEATER | {"product": SLAB, "reflector": {"blank_width": 214}},
    "product.length": {"product": {"length": 7}},
}
SLOW = ("drawing.revision",)


@pytest.mark.parametrize("key", [pytest.param(key, marks=[pytest.mark.long] * (key in SLOW)) for key in UNBUILDABLE])
def test_check_refuses_what_build_refuses_in_the_same_words(key, tmp_path):
    messages = []
    for call in (cqr.report, lambda design: cqr.export(design, tmp_path, only=[])):
        with pytest.raises(cqr.DesignError, match=f"^{key}") as refusal:
            call(cqr.Design(**QUICK, **UNBUILDABLE[key]))
        messages.append(str(refusal.value))
    assert messages[0] == messages[1]


@pytest.mark.parametrize(("length", "power"), [(1200, 2400), (1900, 6000)])
@pytest.mark.long
def test_a_long_grill_is_built_with_the_sizes_that_we_chose(length, power):
    grill = cqr.make_assembly(cqr.Design(product={"length": length}, lamp={"power": power}))
    assert grill.objects["reflector"].obj.BoundingBox().xlen > length


@pytest.mark.parametrize(("length", "wire", "pitch"), [(200, 2, 14), (28, 2, 14), (27, 2, 13), (8, 2, 4), (14, 5.5, 7)])
def test_an_open_pitch_carries_a_short_product_on_two_wires(length, wire, pitch):
    design = cqr.Design(product={"length": length}, grate={"wire": wire})
    assert design.grate.pitch == pitch
    design.grate.check_carries(length)
    assert design.replace(product={"length": 100}).grate.pitch == 14
    assert cqr.Design(**design.model_dump()).replace(product={"length": 16}).grate.pitch == 8
    assert design.replace(**HEATER).grate.pitch == 14


@pytest.mark.long
def test_a_grill_for_a_short_product_is_built_with_the_pitch_that_we_chose():
    grate = cqr.make_assembly(cqr.Design(product={"length": 20})).objects["grate"].obj
    wires = {round(face.Center().x, 3) for face in grate.Faces() if face.geomType() == "CYLINDER"}
    assert {-10, 0, 10} <= wires


@pytest.mark.parametrize(
    "tables",
    [
        {"product": SLAB},
        {"product": {"width": 187, "height": 27}, "tolerances": {"placement": 5}},
        {"product": {"shape": "ellipse", "width": 183, "height": 12, "length": 270}},
        pytest.param({"product": SLAB, "reflector": {"method": "tailored"}}, marks=pytest.mark.long),
    ],
)
def test_a_mirror_of_our_choice_leaves_the_end_plates_whole(tables):
    assert "reflector" in cqr.make_assembly(cqr.Design(**HEATER, **tables)).objects


@pytest.mark.parametrize(
    "tables",
    [
        {"product": SLAB, "reflector": {"blank_width": 214}},
        {"product": SLAB, "reflector": {"overall_width": 133}},
        {"product": {"width": 187, "height": 27}, "tolerances": {"placement": 5}, "reflector": {"blank_width": 315}},
    ],
)
def test_the_remedy_for_crowded_end_plates_works(tables):
    with pytest.raises(cqr.DesignError, match="too near the product") as refusal:
        cqr.report(cqr.Design(**HEATER, **QUICK, **tables))
    assert "reflector" in cqr.make_assembly(cqr.Design(**HEATER, **after_remedy(tables, refusal.value))).objects


def unused(design):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cqr.solve(design)
    return " ".join(str(each.message) for each in caught if "not used" in str(each.message))


@pytest.mark.parametrize(
    ("context", "key", "value"),
    [
        (HEATER, "housing.width", 300),
        (HEATER, "grate.pitch", 20),
        (HEATER, "cooking.end_temperature", 60),
        (HEATER | {"baking": {}}, "cooking.end_temperature", 60),
        (HEATER, "requirements.cooking_time", 600),
        (HEATER, "housing.casing", True),
        (HEATER | {"product": {"shape": "flat"}, "belt": {"speed": 20}}, "workpiece.time", 50),
        (HEATER, "cost.life", 8),
        (HEATER, "sheet_metal.bend_radius", 2),
        ({}, "reflector.window", 50),
        ({}, "reflector.underside_start_radius", 170),
        ({}, "product.convex", True),
        ({}, "lamp.pitch", 90),
        ({}, "cooking.water_share", 0.5),
        ({"product": {"shape": "half-circle"}}, "product.height", 30),
        ({"product": {"outline": [[45, 0], [30, 17], [0, 22], [-30, 17], [-45, 0]]}}, "product.width", 80),
    ],
)
def test_a_key_without_effect_is_named(context, key, value):
    table, name = key.split(".")
    assert not unused(cqr.Design(**context))
    assert unused(cqr.Design(**context | {table: context.get(table, {}) | {name: value}})).count(f"{key} ") == 1


@pytest.mark.parametrize("name", [name for name, preset in PRESETS.items() if "tailored" not in str(preset.tables)])
def test_no_preset_has_an_unused_key(name):
    assert not unused(cqr.Design.preset(name))


@pytest.mark.parametrize("name", ["format-1/defaults.toml", "format-1/design.toml", "format-2/design.toml"])
def test_no_saved_design_has_an_unused_key(name):
    assert not unused(cqr.Design.load(Path(__file__).parents[1] / name))


TEXT_KEYS = [
    str(key)
    for table in TABLES.values()
    for key in keys_of(table).values()
    if key.kind is str and key.table != "cutouts"
]


@pytest.mark.parametrize("character", ["\n", "\x1b", "\u2028", "\ud800", "\u202e", "\uffff"], ids=ascii)
def test_every_text_key_refuses_a_control_character(character):
    assert {"drawing.title", "cost.currency", *PATH_KEYS} <= set(TEXT_KEYS)
    for key in TEXT_KEYS:
        table, name = key.split(".")
        with pytest.raises(cqr.DesignError, match=f"^{key}: it holds the control character"):
            cqr.Design(**{table: {name: f"A{character}B"}})


def test_check_loads_no_drawing_library_for_a_design_without_files():
    script = (
        "import sys, cq_reflector as cqr; from cq_reflector.output.acceptance import check_buildable;"
        "check_buildable(cqr.Design(), cqr.solve()); print(*{'ezdxf', 'reportlab', 'cadquery'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=True, capture_output=True).stdout.strip() == b""
