"""The report's sections on heat, cooking and cost. Each piece of advice is read from its warning and followed."""

import json
import re
from types import SimpleNamespace

import pytest

from cq_reflector.cache.use import running_for
from cq_reflector.design.design import Design
from cq_reflector.reporting import cost, heat
from cq_reflector.reporting.entries import content_of
from cq_reflector.reporting.subject import Subject
from support.cases import solved
from support.grills import built
from support.heat import followed, over_rating, study_of, swept, warnings_of

QUICK = Design(tracing={"rays": 100_000}, lamp={"power": 1000})
THIN_ALUMINIUM = {"reflector": {"material": "aluminium", "thickness": 0.3}}
ROW = {"product": {"shape": "flat", "width": 350, "length": 500}, "lamp": {"count": 3}}
HEATER = {"housing": {"kind": "heater"}}
CASED = {"casing": True}


def data_of(design):
    return json.loads(json.dumps(content_of(heat.ENTRIES, study_of(design)), allow_nan=False))


def test_the_default_grill():
    data = data_of(QUICK)
    cooked, parts = data["cooking"], {part["name"]: part for part in data["heat"]["parts"]}
    assert (cooked["time_s"], cooked["no_mirror"]["time_s"]) == pytest.approx((390, 584), rel=0.01)
    assert (cooked["batch_min"], cooked["no_mirror"]["batch_min"], cooked["extrapolation"]) == (12, 15, [])
    assert all(20 < part["after_batch_c"] < part["steady_c"] for part in parts.values())
    assert data["heat"]["mirror_max_c"] == pytest.approx(max(data["heat"]["sheets"][0]["steady_c"]), abs=0.06)
    assert 305 < parts["mirror"]["after_batch_c"] < 450
    assert 60 < parts["controls"]["steady_c"] < 100 < parts["controls"]["limit_c"]
    assert parts["partition"]["steady_c"] + 15 < data["heat"]["cut_out_c"]
    balance = data["heat"]["balance_w"]
    assert balance["product"] + balance["room"] == pytest.approx(balance["electric"], rel=0.005)
    assert not list(study_of(QUICK).faults())
    assert data["baking"] is None


@pytest.mark.parametrize("tables", [{"reflector": {"reflectance": 0.5}}, {"lamp": {"height": 130}}])
def test_a_duller_mirror_or_a_farther_lamp_is_slower(tables):
    assert data_of(QUICK.replace(**tables))["cooking"]["time_s"] > 1.01 * data_of(QUICK)["cooking"]["time_s"]


def test_the_cycle_and_the_energy_follow_a_long_time():
    design = QUICK.replace(lamp={"power": 250}, cooking={"start_temperature": -18})
    slow, usual = data_of(design)["cooking"], data_of(QUICK)["cooking"]
    assert 5 <= slow["batch_min"] - slow["time_s"] / 60 < 6
    assert slow["output_kg_h"] * slow["batch_min"] == pytest.approx(usual["output_kg_h"] * usual["batch_min"], rel=1e-3)
    assert slow["energy_kwh_kg"] == pytest.approx(0.25 / slow["output_kg_h"])
    assert slow["heat_kj_kg"] - usual["heat_kj_kg"] == pytest.approx(280, rel=0.01)
    assert "frozen" in warnings_of(design, "extrapolation")[0]


@pytest.mark.parametrize(
    ("tables", "power", "causes"),
    [
        ({}, 20_000, ("W on each mm", "dark oxide", "catch fire", "regulator", "seals", "door's glass", "cut-out")),
        (THIN_ALUMINIUM, 5000, ("W on each mm", "sags")),
        ({**HEATER, "reflector": {"blank_width": 380}}, 2800, ("W on each mm",)),
        (ROW, 4000, ("regulator",)),
    ],
)
def test_one_advised_power_mends_every_fault(tables, power, causes):
    design = QUICK.replace(**tables).replace(lamp={"power": power})
    faults = list(study_of(design).faults())
    assert all(any(words in fault for fault in faults) for words in causes)
    (mended,) = {followed(design, fault.partition(" Or use")[0]) for fault in faults}
    assert not list(study_of(mended).faults())
    assert list(study_of(mended.replace(lamp={"power": 1.4 * mended.lamp.power})).faults())


@pytest.mark.parametrize(
    ("tables", "words"),
    [({}, "tint"), (THIN_ALUMINIUM, "soften"), (ROW, "tint"), ({}, "outside"), ({"lamp": {"power": 2000}}, "outside")],
)
@pytest.mark.long
def test_less_power_ends_a_caution(tables, words):
    design = QUICK.replace(**tables)
    (warning,) = warnings_of(design, words)
    cooler = followed(design, warning.partition(" Or use")[0])
    assert not warnings_of(cooler, words)
    assert warnings_of(cooler.replace(lamp={"power": 1.15 * cooler.lamp.power}), words)


@pytest.mark.parametrize(
    "tables",
    [
        {},
        THIN_ALUMINIUM,
        {**HEATER, "lamp": {"power": 1300}},
        {"lamp": {"model": "r7s-254"}},
        {"reflector": {"variant": "axial-access"}},
        {"reflector": {"variant": "side-access"}},
        {"reflector": {"underside": True, "end_mirrors": False}},
        {"reflector": {"reflectance_at_apex": 0.6}, "product": {"shape": "flat"}},
    ],
)
@pytest.mark.long
def test_the_advised_mirror_neither_tints_nor_softens(tables):
    design = QUICK.replace(**tables)
    (warning,) = warnings_of(design, "mirror reaches")
    larger = followed(design, warning.partition(" Or use")[2])
    assert not warnings_of(larger, "mirror reaches")
    mirror = data_of(larger)["heat"]["parts"][0]
    assert mirror["steady_c"] > 0.8 * mirror["limit_c"]


@pytest.mark.parametrize("tables", [{"reflector": {"max_width": 170}}, {"housing": {"width": 260}}])
def test_no_mirror_is_advised_that_does_not_fit_the_cavity_or_the_housing(tables):
    (warning,) = warnings_of(QUICK.replace(**tables), "tint")
    assert "No larger mirror" in warning


def test_a_product_that_never_gets_done_has_no_cycle_and_a_lamp_that_helps():
    design = QUICK.replace(lamp={"power": 50})
    cooked = data_of(design)["cooking"]
    assert cooked["time_s"] is cooked["batch_min"] is cooked["output_kg_h"] is None
    (warning,) = study_of(design).faults()
    assert not list(study_of(followed(design, warning)).faults())


def test_no_lamp_is_advised_that_would_overheat_the_grill():
    design = QUICK.replace(cooking={"efficiency": 0.01})
    (warning,) = study_of(design).faults()
    assert "smaller product" in warning
    assert "too little to cook" in warnings_of(design, "tint")[0]
    smaller = design.replace(product={"width": 40, "height": 10, "length": 120}, lamp={"power": 700})
    assert not list(study_of(smaller).faults())


@pytest.mark.parametrize(
    ("lamp", "keys"),
    [
        ({"power": 2000}, ["power"]),
        ({"rated_power": 2000}, ["rated_power"]),
        ({"model": "r7s-331"}, ["rated_power"]),
        ({"rated_power": 2000, "power": 1800}, ["rated_power", "power"]),
    ],
)
def test_advice_on_power_names_the_keys_that_the_design_states(lamp, keys):
    design = Design(tracing={"rays": 100_000}, lamp=lamp)
    (warning,) = warnings_of(design, "catch fire")
    assert re.findall(r"lamp\.(\w+) =", warning) == keys
    assert not list(study_of(followed(design, warning)).faults())


def test_a_heater_has_no_box_and_no_cooking():
    data = data_of(QUICK.replace(**HEATER))
    assert [part["name"] for part in data["heat"]["parts"]] == ["mirror", "lamp_glass", "lamp_seals"]
    assert data["cooking"] is data["heat"]["cut_out_c"] is None
    assert data["heat"]["mirror_max_c"] < data_of(QUICK)["heat"]["mirror_max_c"] - 100
    assert [label for label, _ in heat.summary_rows(data)] == ["Heat"]


def test_the_published_slab_gets_its_share_of_light_from_the_advised_lamp():
    slab = {"shape": "flat", "length": 100, "width": 50, "height": 25}
    design = QUICK.replace(product=slab, cooking={"batch_mass": 0.125}, baking={})
    baked = data_of(design)["baking"]
    figures = [baked[name] for name in ("heat_kj", "time_s", "combined_time_s", "voltage_v")]
    assert figures == pytest.approx([90.9, 1752, 700, 30], rel=0.01)
    assert not warnings_of(design, "baking")
    assert study_of(design.replace(lamp={"power": baked["lamp_power_w"]})).traced.top.mean == pytest.approx(
        5.2, rel=0.01
    )


def test_baking_warns_of_a_product_that_is_no_slab_and_of_a_dangerous_voltage():
    shape, voltage = warnings_of(QUICK.replace(baking={}), "baking")
    assert "flat" in shape
    assert "Above 50 V" in voltage


@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(8, 40))])
def test_no_part_runs_above_its_rating_without_a_fault_and_all_advice_works(seed):
    assert swept(seed)[1] == []


@pytest.mark.parametrize(("housing", "power", "part"), [({}, 2500, "thermal-cut-out"), (CASED, 1200, "casing-fan")])
def test_a_part_above_its_rating_is_a_fault(housing, power, part):
    design = QUICK.replace(housing=housing, lamp={"power": power})
    assert part in over_rating(design)
    assert warnings_of(design, "pass their ratings")


def test_a_kitchen_sized_grill_is_safe_to_touch_and_survives_its_fan():
    design = Design(
        lamp={"model": "sk15-350", "height": 115},
        reflector={"blank_width": 620, "opening": 220},
        housing=CASED,
        tracing={"rays": 100_000},
    )
    data = data_of(design)
    steady = {part["name"]: part["steady_c"] for part in data["heat"]["parts"]}
    assert max(steady[f"casing_{name}"] for name in ("roof", "walls", "floor")) < 65
    assert (steady["casing_door"] < 80, steady["handle"] < 60, warnings_of(design)) == (True, True, [])
    assert 0 < data["heat"]["fan_stopped"]["opens_after_s"] < 600
    assert all(part["steady_c"] < part["fan_stopped_c"] <= part["rating_c"] for part in data["heat"]["ratings"])
    assert (data["circuit"]["power_w"] > 1000, data["circuit"]["lamp_made_to_order"]) == (True, False)
    found = study_of(design).assessment
    assert found.model.stoppage(found.loads, {}, food_present=0).peaks["controls"] > 90, "The fan needs the cut-out."


def test_the_advice_on_touch_keeps_a_lamp_that_cooks_unless_a_casing_has_no_room():
    (warning,) = warnings_of(QUICK, "burns a hand")
    assert (followed(QUICK, warning).housing.casing, followed(QUICK, warning).lamp.power > 700) == (True, True)
    assert "casing" not in warnings_of(QUICK.replace(housing={"width": 240}), "burns a hand")[0]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_report_gives_the_bow_of_the_hot_sheet():
    """A separate shell model moves a lit 214 mm sheet by 1.55 mm, if its apex is 154 K hotter than its edges."""
    profile = solved("default")
    light = SimpleNamespace(**vars(study_of(QUICK)), running=running_for(QUICK, profile))
    (sheet,) = content_of(heat.ENTRIES, heat.study_heat(Subject(QUICK, profile, None), light))["heat"]["sheets"]
    rise = max(sheet["steady_c"]) - min(sheet["steady_c"])
    assert sheet["movement_mm"] == pytest.approx(1.55 * rise / 154, rel=0.1)


def test_a_larger_housing_is_cooler():
    roomy = QUICK.replace(housing={"length": 700, "width": 400})
    assert study_of(roomy).assessment.steady.parts["walls"] < study_of(QUICK).assessment.steady.parts["walls"] - 30


def test_the_cost_needs_the_solids_and_names_its_rates():
    def costs(design, grill):
        study = study_of(QUICK)
        return content_of(cost.ENTRIES, cost.study_cost(Subject(design, study.subject.profile, grill), study))["cost"]

    assert costs(QUICK, None)["total"] is None
    published = costs(QUICK, built("default"))
    assert (published["currency"], published["year"]) == ("UAH", 2019)
    assert published["total"] == pytest.approx(5193 * published["sheet_area_m2"] / 0.51, rel=0.001)
    own = costs(QUICK.replace(cost={"currency": "EUR", "sheet_price": 52, "yearly_hours": 1000}), built("default"))
    assert (own["currency"], own["year"], own["price"]) == ("EUR", None, pytest.approx(published["price"] / 100))
    output = data_of(QUICK)["cooking"]["output_kg_h"]
    assert own["per_kg"] == pytest.approx(own["price_before_tax"] / (5 * 1000 * output))
