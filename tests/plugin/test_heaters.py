"""Heaters for industry, from the design to the report and the drawings."""

import csv
import json
import runpy
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import cq_reflector as cqr
from cq_reflector.cache.profiles import shared_profile, used_design
from cq_reflector.cache.use import running_for
from cq_reflector.design.text import used_text
from cq_reflector.reporting.belt import study_belt
from cq_reflector.reporting.data import make_report
from cq_reflector.reporting.page import render_page
from cq_reflector.reporting.subject import Subject
from cq_reflector.reporting.workpiece import study_workpiece
from cq_reflector.solver.heat.loads import traced_loads
from cq_reflector.solver.heat.parts import HeatModel
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import trace
from cq_reflector.solver.workpiece.belt import Zone
from support.grills import grill_of, instance, long
from support.motion import cassette_assembled, faults
from support.sheets import SheetFile

EXAMPLES = Path(__file__).parents[2] / "examples"
SHEET = cqr.Design(housing={"kind": "heater"}, product={"shape": "flat", "height": 2}, tracing={"rays": 300_000})
LOSSLESS = {"emissivity": 0, "heat_transfer": 0}
HEAT_PER_AREA = 1200 * 1400 * 0.002 / 1000
"""Of that sheet, kJ/(m²·K)."""

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@cache
def on_a_belt():
    design = SHEET.replace(belt={"speed": 25}, workpiece=LOSSLESS, requirements={"around": 0.1})
    return make_report(design, shared_profile(design))


def studied(**tables):
    """Return the belt's and the workpiece's study alone, and the trace."""
    design = SHEET.replace(**tables)
    subject = Subject(design, shared_profile(design), None)
    belt, traced = study_belt(subject), trace(scene_of(subject.profile), design.tracing)
    return belt, study_workpiece(subject, traced, belt), traced


def test_dose_times_speed_is_the_power_on_each_mm_of_the_belt():
    report = on_a_belt().as_dict()
    belt, piece = report["belt"], report["workpiece"]
    assert belt["dose_kj_m2"] * 25 / 1000 == pytest.approx(report["irradiance"]["traced"]["mean_kw_m2"] / 10, rel=0.001)
    fifths = np.reshape(belt["lanes_kj_m2"], (5, 4)).mean(axis=1)
    assert fifths == pytest.approx(np.mean(report["irradiance"]["traced"]["cells_kw_m2"], axis=0) * 4, rel=0.001)
    assert piece["time_s"] == pytest.approx(4)
    assert piece["mean_c"] - 20 == pytest.approx(0.9 * belt["dose_kj_m2"] / HEAT_PER_AREA, rel=0.002)
    assert piece["min_c"] < piece["mean_c"] < piece["max_c"] <= piece["peak_c"]


def test_the_verdict_judges_the_dose_across_the_belt():
    report = on_a_belt().as_dict()
    lines = {line["name"]: line for line in report["verdict"]["requirements"]}
    assert lines["spread"]["value"] == report["belt"]["spread"] < 0.05 < 0.15 < report["in_use"]["spread"]
    assert lines["around"]["value"] == report["belt"]["largest_deviation"]
    assert report["verdict"]["fit_to_build"]


def test_sampled_heaters_keep_the_spread_of_the_exact_one():
    found = on_a_belt()
    running = running_for(found.subject.design, found.subject.profile)
    for grill in running.grills(4, seed=3):
        flux = trace(grill[1].applied(running.scene), running.tracing, cells=(24, 20)).top.total
        assert Zone(flux, 100, 2).spread == pytest.approx(found.belt.zone.spread, abs=0.005)


def test_the_light_outside_the_zone_is_the_direct_light_past_the_product():
    found = on_a_belt()
    passing = 2 * (np.arctan(100 / 90) - np.arctan(50 / 88)) * 1000 / (2 * np.pi * 260)
    assert found.belt.outside == pytest.approx(1000 * passing / 100 / found.optics.traced.top.mean, rel=0.15)
    assert any("before and after the 100 mm zone" in warning for warning in found.warnings)


def test_nothing_of_it_shows_unless_it_is_asked_for():
    asked = on_a_belt()
    plain = type(asked)(asked.subject, asked.optics, asked.heat, asked.cost)
    assert (plain.as_dict()["belt"], plain.as_dict()["workpiece"]) == (None, None)
    for word in ("belt", "workpiece"):
        assert word in render_page(asked) and word not in render_page(plain) and word not in used_text(SHEET)
    assert "coating" not in render_page(plain)


def test_the_speed_for_a_target_is_found_and_a_wrong_one_is_named():
    belt, piece, traced = studied(belt={}, workpiece=LOSSLESS | {"target_temperature": 60})
    assert belt.speed == pytest.approx(0.9 * traced.top.mean * 100 / (40 * HEAT_PER_AREA), rel=0.002)
    assert (piece.warming.mean[-1], list(piece.faults())) == (pytest.approx(60, abs=0.05), [])
    hurried = studied(belt={"speed": 50}, workpiece=LOSSLESS | {"target_temperature": 60})[1]
    assert f"Set belt.speed = {belt.speed:.3g}." in next(hurried.faults())


def test_a_target_gives_the_time_and_a_surface_that_overshoots_is_named():
    _, plastic, traced = studied(workpiece=LOSSLESS | {"target_temperature": 100})
    assert plastic.time == pytest.approx(80 * HEAT_PER_AREA / (0.9 * traced.top.mean), rel=0.005)
    assert f"overshoots: it reaches {plastic.warming.hottest[-1]:.0f} °C" in next(plastic.cautions())
    metal = studied(workpiece={"conductivity": 400, "target_temperature": 100})[1]
    assert [*metal.cautions(), *metal.faults()] == []
    never = studied(workpiece={"conductivity": 400, "target_temperature": 900})[1]
    assert never.time is None and "never reaches 900 °C" in next(never.faults())


def test_a_mirror_in_the_way_of_the_belt_is_a_fault():
    assert list(on_a_belt().belt.faults()) == []
    low = studied(belt={}, product={"height": 30}, reflector={"start_radius": 89})[0]
    assert "hangs in the way" in next(low.faults())


@pytest.mark.parametrize(
    ("tables", "key"),
    [
        ({"housing": {"kind": "grill"}}, "housing.kind"),
        ({"product": {"shape": "ellipse"}}, "product.shape"),
        ({"reflector": {"underside": True}}, "reflector.underside"),
        ({"product": {"width_range": [90, 110]}}, "product.width_range"),
    ],
)
def test_a_belt_that_could_not_run_is_refused(tables, key):
    with pytest.raises(cqr.DesignError, match=f"^{key}"):
        SHEET.replace(belt={}, **tables)


def test_a_saved_design_keeps_its_new_keys_and_can_change_its_kind(tmp_path):
    design = SHEET.replace(lamp={"kind": "sheathed"}, belt={}, workpiece={"time": 5})
    design = design.replace(workpiece={"target_temperature": 90})
    used = used_design(design, shared_profile(design))
    (tmp_path / "design.toml").write_text(used_text(used), "utf-8")
    assert cqr.Design.load(tmp_path / "design.toml") == used == cqr.Design(**used.model_dump())
    halogen = shared_profile(used.replace(lamp={"kind": "halogen"}))
    assert (used.reflector.reflectance, halogen.reflectance, halogen.lamp.power) == (0.8, 0.74, 1000)


def test_a_coat_heats_the_glass_and_spares_the_mirror_and_a_sheath_glows():
    def steady(**lamp):
        profile = shared_profile(SHEET.replace(lamp=lamp))
        model, loads = HeatModel(profile, None), traced_loads(profile, trace(scene_of(profile), SHEET.tracing))
        balance = model.balance(loads)
        assert balance.product + balance.room == pytest.approx(profile.lamp.rated_power, rel=0.001)
        return model.steady(loads).parts

    clear, gold, white = (steady(coating=coating) for coating in ("none", "gold", "white"))
    assert clear["lamp_glass"] < gold["lamp_glass"] < white["lamp_glass"]
    assert max(gold["mirror"], white["mirror"]) < clear["mirror"] - 50
    assert 925 < steady(kind="sheathed")["lamp_glass"] + 273 < 1030


@pytest.mark.parametrize(("diameter", "heated"), [(12, 260), long(6.6, 260), long(8.5, 1000)])
def test_an_element_goes_into_its_clamps_and_can_grow_there(diameter, heated):
    lamp = {"kind": "sheathed", "tube_diameter": diameter, "filament_length": heated}
    heater = grill_of(housing={"kind": "heater"}, lamp=lamp)[0]
    element, clamp, cover = (instance(heater, name) for name in ("lamp", "lamp-holder-2", "contact-cover-2"))
    box = element.solid.BoundingBox()
    assert cassette_assembled(heater) == {}
    assert (box.ylen, box.zlen) == pytest.approx((diameter, diameter), abs=0.01)
    assert heated / 2 < clamp.solid.BoundingBox().xmin and clamp.solid.distance(element.solid) < 1e-6
    assert cover.solid.BoundingBox().xmax - box.xmax > 17e-6 * 700 * heated + 20
    for words in ("tubular heating element", f"Ø{diameter:g} ±", f"{heated} heated"):
        assert words in str(element.part.title)


@pytest.mark.long
@pytest.mark.parametrize("lamp", [{"kind": "sheathed"}, {"coating": "white"}], ids=str)
def test_a_grill_is_built_around_each_emitter(lamp):
    assert not faults(*grill_of(lamp=lamp))


@pytest.fixture
def example(tmp_path, monkeypatch):
    """Run an example so that it writes only one group of outputs, and give the rows of its parts list."""
    export = cqr.export
    monkeypatch.chdir(tmp_path)

    def running(name, group):
        monkeypatch.setitem(vars(cqr), "export", lambda design, folder: export(design, folder, group))
        runpy.run_path(str(EXAMPLES / f"{name}.py"))
        return {row["name"]: row for row in csv.DictReader(Path(name, "bom.csv").read_text("utf-8-sig").splitlines())}

    return running


@pytest.mark.parametrize(
    ("name", "ordered", "target"),
    [("drying_tunnel", "gold coating", 120), ("thermoforming", "tubular heating element", 140)],
)
@pytest.mark.long
def test_an_example_is_short_and_fit_to_build(example, name, ordered, target):
    lamp = example(name, "report")["lamp"]["description"]
    report = json.loads(Path(name, "report.json").read_text("utf-8"))
    assert len((EXAMPLES / f"{name}.py").read_text("utf-8").splitlines()) < 25
    assert report["verdict"]["fit_to_build"] and report["workpiece"]["mean_c"] == pytest.approx(target, abs=0.1)
    assert ordered in lamp and "clear" not in lamp


@pytest.mark.parametrize("name", ["drying_tunnel", "thermoforming"])
@pytest.mark.long
def test_an_example_has_a_clean_drawing_of_every_made_part(example, name):
    made = {part for part, row in example(name, "drawings").items() if row["made_or_bought"] == "made"}
    sheets = {path.stem: SheetFile(path) for path in Path(name, "drawings").glob("*.dxf")}
    assert {"reflector-1", "emitter-mount"} < made and {"assembly", "circuit", *made} <= set(sheets)
    assert [fault for sheet in sheets.values() for fault in sheet.collisions()] == []
