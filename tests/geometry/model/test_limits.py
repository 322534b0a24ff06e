import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.geometry.model.limits import Limits, check_overrides, general_note, limits_of
from cq_reflector.geometry.model.parameters import GeneralTolerance, Tolerances
from cq_reflector.geometry.model.part import Dimension, Fit, Measure
from cq_reflector.solver.errors import DesignError
from support.exported import mirrors

BOUNDS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150)
IT14 = (0.25, 0.3, 0.36, 0.43, 0.52, 0.62, 0.74, 0.87, 1.0, 1.15, 1.3, 1.4, 1.55, 1.75, 2.0, 2.3)


def size(value, fit=Fit.SHAFT):
    return Dimension("size", Measure.X, (0, 0, 0), (value, 0, 0), fit)


def limits(value, fit=Fit.SHAFT, stated=None, **keys):
    dimensions = {} if stated is None else {"part.size": stated}
    return limits_of("part", size(value, fit), Tolerances(dimensions=dimensions, **keys))


def test_it14_holds_over_one_bound_and_up_to_the_next():
    for over, up_to, width in zip((1, *BOUNDS), BOUNDS, IT14, strict=False):
        for value in (over + 0.01, up_to, up_to + 1e-7):
            assert limits(value) == Limits(0, -width, "h14", general=True)
            assert limits(value, Fit.HOLE) == Limits(width, 0, "H14", general=True)
            assert limits(value, Fit.SYMMETRIC) == Limits(width / 2, -width / 2, "js14", general=True)


@pytest.mark.parametrize("grade", range(5, 19))
def test_every_grade_follows_the_formula_behind_the_table(grade):
    """The table is the formula rounded, so a mistyped figure stands out. Its first rows are rounded the most."""
    factor = (7, 10, 16, 25, 40, 64, 100, 160, 250, 400, 640, 1000, 1600, 2500)[grade - 5]
    for over, up_to in zip((1, *BOUNDS), BOUNDS, strict=False):
        mean = np.sqrt(over * up_to)
        unit = 0.45 * np.cbrt(mean) + 0.001 * mean if up_to <= 500 else 0.004 * mean + 2.1
        slack = 0.16 if up_to == 3 else 0.1 if up_to <= 10 or grade == 5 else 0.05
        assert limits(up_to, stated=f"H{grade}").upper == pytest.approx(factor * unit / 1000, rel=slack)


@pytest.mark.parametrize(
    ("designation", "deviations"),
    [
        ("f", (0.05, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5)),
        ("m", (0.1, 0.1, 0.2, 0.3, 0.5, 0.8, 1.2, 2)),
        ("c", (0.2, 0.3, 0.5, 0.8, 1.2, 2, 3, 4)),
        ("v", (None, 0.5, 1, 1.5, 2.5, 4, 6, 8)),
    ],
)
def test_iso_2768_is_symmetric_for_every_fit(designation, deviations):
    general = GeneralTolerance(f"iso2768-{designation}")
    assert f"ISO 2768-{designation}" in str(general_note(Tolerances(general=general)))
    for value, deviation in zip((3, 6, 30, 120, 400, 1000, 2000, 4000), deviations, strict=False):
        if deviation:
            assert limits(value, general=general) == Limits(deviation, -deviation, general=True)


@pytest.mark.parametrize(
    ("general", "value", "expected"),
    [
        ("h14", 6000, Limits(0, -5.4)),
        ("h14", 1, Limits(0, -0.25)),
        ("iso2768-m", 6000, Limits(2, -2)),
        ("iso2768-m", 0.4, Limits(0.1, -0.1)),
        ("iso2768-f", 2500, Limits(0.5, -0.5)),
        ("iso2768-v", 2, Limits(0.5, -0.5)),
    ],
)
def test_a_size_that_the_standard_leaves_out_gets_the_nearest_limits_as_plain_numbers(general, value, expected):
    assert limits(value, general=GeneralTolerance(general)) == expected


@pytest.mark.parametrize("fit", [Fit.BASIC, Fit.REFERENCE])
def test_basic_and_reference_sizes_have_no_limits(fit):
    assert limits(100, fit) == Limits(0, 0, general=True)


@pytest.mark.parametrize(
    ("spellings", "expected"),
    [
        (("h12", " h 12 "), Limits(0, -0.52, "h12")),
        (("H7",), Limits(0.052, 0, "H7")),
        (("JS11", "Js11"), Limits(0.16, -0.16, "JS11")),
        (("±0.3", "± 0,3", "+-0.3", "+/-.3"), Limits(0.3, -0.3)),
        (("+0.5/-0.2", "+0,5 / −0,2", "-0.2/+0.5", "+0.5 -0.2", "+0.5-0.2"), Limits(0.5, -0.2)),
        (("0/-1", "-0/-1", "0.0 -1"), Limits(0, -1)),
        (("+0.3/+0.1",), Limits(0.3, 0.1)),
    ],
)
def test_a_dimension_takes_its_own_limits(spellings, expected):
    for text in spellings:
        assert limits(275, stated=text, general=GeneralTolerance.MEDIUM) == expected


@pytest.mark.parametrize("text", ["", "0.3", 0.3, "f7", "h4", "h19", "±0", "±nan", "+1/+1", "0.5/0.2", "±300", "h12 x"])
def test_bad_limits_are_refused_at_once(text):
    with pytest.raises(DesignError) as refusal:
        Tolerances(dimensions={"reflector.length": text})
    assert refusal.value.key == 'tolerances.dimensions."reflector.length"'
    assert refusal.value.remedy


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("reflector.lenght", "h12", 'no such dimension. The nearest is "reflector.length"'),
        ("Reflector.Blank_Width", "h12", 'The nearest is "reflector.blank-width"'),
        ("assembly.sise", "h12", 'The nearest is "assembly.size"'),
        ("reflector.height", "h12", "a reference size takes no limits"),
        ("reflector.thickness", "±1", "leaves nothing of 1 mm"),
    ],
)
def test_limits_that_no_dimension_can_take_are_refused(name, text, message):
    grill = replace(mirrors(), dimensions=(size(475),), tolerances=Tolerances(dimensions={name: text}))
    if name == "reflector.thickness":
        grill = mirrors(tolerances=grill.tolerances)
    with pytest.raises(DesignError, match=message):
        check_overrides(grill)


def test_right_names_pass():
    tolerances = Tolerances(dimensions={"reflector.length": "h12", "reflector.thickness": "±0.05"})
    assert check_overrides(mirrors(tolerances=tolerances)).warnings == ()


@pytest.mark.parametrize("name", ["hinge-bar.length", "end-plate.gauge-hole"])
def test_a_size_of_an_earlier_release_is_ignored_with_a_warning(name):
    (warning,) = check_overrides(mirrors(tolerances=Tolerances(dimensions={name: "±0.2"}))).warnings
    assert name in warning and "no longer has" in warning


def test_tolerances_load_without_cadquery():
    script = (
        "import sys, cq_reflector.geometry.model.parameters; sys.exit(bool({'cadquery', 'OCP'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
