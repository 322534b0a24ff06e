"""Coated lamps and the sheathed element: their keys, their light, and their mirrors."""

from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pytest

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.metals import MirrorMaterial
from cq_reflector.solver.parameters import Lamp, Product, Reflector
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.quality.survey import Effort
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tailoring.stored import changed_keys, table_of
from cq_reflector.solver.tailoring.tailor import tailor
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.plane.beams import modelled_flux, thinned
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import trace
from cq_reflector.solver.use.circumstances import Use
from cq_reflector.solver.use.running import Running
from support.plain_tracer import plain_trace
from support.scenes import endless, plane, scene

LAMPS = {"gold": Lamp(coating="gold"), "white": Lamp(coating="white"), "sheathed": Lamp(kind="sheathed")}
FEW = Tracing(rays=500_000)


@cache
def solved(name):
    return solve_profile(Product(), LAMPS[name], Reflector())


def test_a_bare_gold_coated_lamp_gives_nearly_twice_the_flux():
    clear = scene().without_mirrors()
    gold = trace(replace(clear, lamp=replace(clear.lamp, coating="gold")), FEW)
    assert 1.8 < gold.top.mean / trace(clear, FEW).top.mean < 1.95
    assert gold.budget.coating == pytest.approx(1000 * 0.05 / 2 / (1 - 0.95 / 2), rel=0.1)


@pytest.mark.parametrize(("coating", "offset"), [("gold", (0, 0)), ("gold", (0.3, -0.2)), ("white", (0, 0))])
def test_the_closed_form_of_a_coat_agrees_with_the_tracer(coating, offset):
    """It is of the first order, and serves only to shape a mirror. An offset coil changes the light by ± 20 %."""
    bare = endless(plane(60, 400, 200, filament_length=2000, coil_offset=offset))
    coated = replace(bare.lamp, coating=coating)
    gains = trace(replace(bare, lamp=coated), FEW).top.total / trace(bare, FEW).top.total
    bearings = np.arctan2(np.linspace(200, -200, 25), 60)
    expected = coated.emitter.light_between(bearings, offset) / -np.diff(bearings)
    assert gains.mean(axis=1) == pytest.approx(expected, rel=0.1)
    assert gains.mean() == pytest.approx(expected.mean(), rel=0.03)


@pytest.mark.parametrize("name", LAMPS)
def test_it_agrees_with_a_plain_tracer(name):
    """The mirror is that of a clear lamp, which sends light back onto the lamp."""
    lamp, rays = replace(LAMPS[name], height=90.0), 50_000
    made = scene(lamp=lamp, coil_offset=(0, 0) if lamp.is_sheathed else (0.3, 0.2))
    (sinks, maps), found = plain_trace(made, rays), trace(made, Tracing(rays=2_000_000), cells=(6, 5))
    assert sum(asdict(found.budget).values()) == pytest.approx(lamp.power, rel=1e-9)
    for sink, watts in asdict(found.budget).items():
        assert abs(sinks[sink] - watts / lamp.power) <= 4 * np.sqrt(max(watts / lamp.power, 1e-4) / rays), sink
    shares = found.top.total * made.section.arc[-1] * made.product.length / 30 / 1000 / lamp.power
    assert (np.abs(maps["top"] - shares) <= 4 * np.sqrt(shares / rays)).all()


@pytest.mark.parametrize("name", LAMPS)
def test_the_plane_model_follows_the_tracer(name):
    made = scene_of(solved(name))
    traced = trace(made, replace(FEW, slope_error=3)).top.total.mean(axis=1)
    modelled = modelled_flux(thinned(made), 1, 3).reshape(24, -1).mean(axis=1)
    assert 0.8 < traced.mean() / modelled.mean() < 1
    assert np.std(traced / traced.mean() - modelled / modelled.mean()) < 0.05


@pytest.mark.parametrize("name", ["gold", "white"])
def test_the_analytic_mirror_is_made_for_the_coat(name):
    own, of_clear = (trace(each, FEW).top for each in (scene_of(solved(name)), scene(lamp=solved(name).lamp)))
    assert own.spread < 0.05 < 0.2 < of_clear.spread
    assert not solved(name).warnings


@pytest.mark.parametrize(("coating", "count"), [("white", 3), ("gold", 4)])
def test_a_row_of_coated_lamps_is_symmetric_so_that_its_parts_repeat(coating, count):
    sheet = Product(shape="flat", width=110 * count, height=0.8)
    points = solve_profile(sheet, Lamp(model="sk15-350", coating=coating, count=count), Reflector()).points
    assert np.abs(points - points[::-1] * (-1, 1)).max() < 0.001


def test_a_starved_mirror_fills_the_darkest_places_and_says_so():
    sheet = Product(shape="flat", width=250, height=3)
    low = solve_profile(sheet, Lamp(coating="white", height=90), Reflector())
    (warning,) = low.warnings
    flux = trace(scene_of(low), FEW).top.total.mean(axis=1)
    assert "too little light" in warning
    assert float(warning.split(" % ")[0].split()[-1]) == pytest.approx(100 * (1 - flux.min() / flux.max()), abs=8)
    assert np.ptp(flux[1:5]) < 0.1 * flux.mean() < np.ptp(trace(scene_of(low).without_mirrors(), FEW).top.total[1:5])
    assert not solve_profile(sheet, Lamp(coating="white"), Reflector()).warnings


@pytest.mark.parametrize(
    "name", ["sheathed", *(pytest.param(each, marks=pytest.mark.long) for each in ("gold", "white"))]
)
@pytest.mark.long
def test_tailoring_makes_it_more_even_in_use(name):
    before, after = (
        Running(each, Use()).figures(Effort(60, 4, 100_000), seed=1)
        for each in (solved(name), tailor(solved(name), Use()))
    )
    assert after.spread < 0.85 * before.spread


def test_a_stored_mirror_names_the_new_keys_only_where_they_are_used():
    clear, gold, model = solve_profile(Product(), Lamp(), Reflector()), solved("gold"), (Tracing(), Grate())
    assert not {"lamp.kind", "lamp.coating"} & set(table_of(clear, *model).shaped_by)
    for stored, now in ((clear, gold), (gold, clear)):
        assert changed_keys(table_of(stored, *model), now, *model) == ["lamp.coating"]


def test_the_reflectance_follows_the_temperature_of_the_emitter():
    assert 925 < LAMPS["sheathed"].emitter.temperature < 1030
    assert (solved("gold").reflectance, solved("sheathed").reflectance) == (0.74, 0.8)
    assert Reflector(material=MirrorMaterial.ALUMINIUM).under(LAMPS["sheathed"]).reflectance > 0.9
    assert Reflector(reflectance=0.5).under(LAMPS["sheathed"]).reflectance == 0.5


def test_an_element_follows_its_stated_sizes():
    element = Lamp(kind="sheathed", tube_diameter=10, filament_length=500)
    assert (element.filament_diameter, element.wall, element.tube_length) == (10, 0, 580)
    assert element.rated_power == pytest.approx(4 * np.pi * 1 * 50, abs=5)
    assert element.power == pytest.approx(0.56 * element.rated_power)
    assert replace(element.settled(), tube_diameter=8).filament_diameter == 8
    assert Lamp(kind="sheathed", filament_diameter=6.6).tube_diameter == 6.6
    assert Lamp(kind="sheathed", power=280).rated_power == pytest.approx(500)


def test_an_overloaded_element_gets_a_rating_that_holds():
    (warning,) = solve_profile(Product(), Lamp(kind="sheathed", rated_power=1000), Reflector()).warnings
    assert "14.4 W/cm²" in warning
    assert "lamp.rated_power = 347 " in warning
    assert not solve_profile(Product(), Lamp(kind="sheathed", rated_power=347), Reflector()).warnings


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"coating": "gold"}, "coating"),
        ({"model": "sk15-350"}, "model"),
        ({"cap": "r7s"}, "cap"),
        ({"wall": 1}, "wall"),
        ({"tube_diameter": 16}, "tube_diameter"),
        ({"tube_diameter": 8, "filament_diameter": 1.3}, "filament_diameter"),
        ({"filament_diameter": 1.3}, "filament_diameter"),
        ({"kind": "halogen", "cap": "stud"}, "cap"),
    ],
)
def test_a_key_of_the_other_kind_is_refused(keys, named):
    with pytest.raises(DesignError, match=f"^lamp.{named}"):
        Lamp(**{"kind": "sheathed"} | keys)
