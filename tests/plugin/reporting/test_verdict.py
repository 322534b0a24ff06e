"""Whether a design is fit to build, and that following its advice helps."""

import re
import tomllib
from functools import cache

import pytest

import cq_reflector as cqr
from cq_reflector.design.schema import named_tables
from cq_reflector.reporting.requirements import Requirement
from cq_reflector.reporting.verdict import judge
from cq_reflector.solver.parameters import Method

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
long = pytest.mark.long

QUICK = cqr.Design(tracing={"rays": 300_000})
LOOSE = {"spread": 1}
TAILORED = {"method": "tailored"}
STARVED = {"product": {"width_range": (80, 120)}, "lamp": {"rated_power": 750}, "tolerances": {"placement": 5}}
SMALL = {**TAILORED, "blank_width": 214}


def spread(value):
    return Requirement("spread", "Spread in use", "%", 0.1, value, lambda: "Tailor it.")


@pytest.mark.parametrize(
    ("method", "value", "faults", "first"),
    [
        ("analytic", 0.2, ["Too hot."], "The spread in use is 20.0 %, but it must be at most 10.0 %. Tailor it."),
        ("analytic", 0.09, ["Too hot.", "Too wide."], "Too hot."),
        ("tailored", 0.2, ["Too wide."], "Too wide."),
        ("tailored", 0.101, [], "The spread in use is 10.1 %, but it must be at most 10.0 %. Tailor it."),
        ("tailored", 0.1, [], None),
    ],
)
def test_it_is_fit_only_with_every_requirement_and_no_fault(method, value, faults, first):
    verdict = judge(Method(method), [spread(value)], faults, cautions=1)
    assert (verdict.fit_to_build, verdict.change_first) == (first is None, first)


@cache
def report(design):
    return cqr.report(design)


def followed(design, advice):
    """Return the design with the keys set, or left out, as the advice says."""
    tables = {name: dict(keys) for name, keys in named_tables(dict(design)).items() if isinstance(keys, dict)}
    if left_out := re.search("Leave out (.*), and delete", advice):
        for table, key in re.findall(r"(\w+)\.(\w+)", left_out[1]):
            tables[table].pop(key, None)
    if "leave out lamp.model" in advice:
        del tables["lamp"]["model"]
    for table, key, value in re.findall(r'(\w+)\.(\w+) = ("[^"]*"|\[.*?\]|true|\d+(?:\.\d+)?)', advice):
        if key.endswith("power"):
            tables[table] = {name: each for name, each in tables[table].items() if not name.endswith("power")}
        tables[table][key] = tomllib.loads(f"value = {value}")["value"]
    return cqr.Design(**tables)


def case(name, mark=(), **tables):
    return pytest.param(name, QUICK.replace(**tables), marks=mark, id=f"{name} {' '.join(map(str, tables.values()))}")


@pytest.mark.parametrize(
    ("name", "design"),
    [
        case("least_flux", lamp={"power": 400}, requirements={**LOOSE, "least_flux": 10}),
        case("spread", long),
        case("spread", long, lamp={"power": 800}, reflector=SMALL, tolerances={"placement": 3, "profile": 0.2}),
        case("spread", long, reflector=TAILORED, product={"length": 400}, lamp={"model": "r7s-189"}),
        case("spread", long, reflector={**TAILORED, "end_mirrors": False}, requirements={"spread": 0.04}),
        case("spread", long, **STARVED, reflector=TAILORED, requirements={"spread": 0.08, "least_flux": 12}),
        case("mirror_temperature", long, requirements={**LOOSE, "mirror_temperature": 300}),
        case("touch_temperature", long, requirements={**LOOSE, "touch_temperature": 65}),
        case("cooking_time", long, lamp={"power": 500}, requirements={**LOOSE, "cooking_time": 600}),
        case("mass", long, sheet_metal={"thickness": 1.5}, requirements={**LOOSE, "mass": 7}),
    ],
)
def test_following_the_advice_meets_the_requirement_or_comes_clearly_nearer(name, design):
    before = report(design)["verdict"]
    after = report(followed(design, before["change_first"]))["verdict"]
    (old,), (new,) = ([line for line in each["requirements"] if line["name"] == name] for each in (before, after))
    assert (before["fit_to_build"], old["met"]) == (False, False)
    assert new["met"] or abs(new["value"] - new["limit"]) < 0.6 * abs(old["value"] - old["limit"])


def test_a_lamp_that_is_too_short_is_not_fit_however_even_its_section_is():
    tables = {"product": {"length": 400}, "lamp": {"model": "r7s-189"}, "reflector": SMALL}
    found = report(QUICK.replace(**tables))
    assert found["in_use"]["whole"] > 1
    assert not found["verdict"]["fit_to_build"]
    assert found["verdict"]["requirements"][0]["met"] is False


@long
def test_the_kitchen_grill_meets_every_requirement_with_no_caution():
    found = cqr.report(cqr.Design.preset("kitchen"))
    assert (found["verdict"]["fit_to_build"], found["warnings"]) == (True, [])
    assert len(found["verdict"]["requirements"]) == 7
    assert (found["largest_product"]["width_mm"] >= 120, found["largest_product"]["height_mm"] >= 30) == (True, True)
