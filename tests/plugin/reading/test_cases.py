"""Small files that each stand for a kind of misreading, with their right values. They lie in the folder `cases`."""

from pathlib import Path

import numpy as np
import pytest

import cq_reflector as cqr

CASES = Path(__file__).parent / "cases"
SIZES = {
    "sides-dropped.dxf": (100, 30),
    "second-outline.dxf": (100, 22.5),
    "decimal-commas.dxf": (100, 25),
    "invisible.dxf": (100, 22.5),
    "closed-flag-spline.dxf": (110, 45.83),
    "periodic-spline.dxf": (110, 45.83),
    "spline-fit-polyline.dxf": (100, 28.5),
    "r12-centimetres.dxf": (220, 40),
    "librecad-nested-block.dxf": (100, 22.5),
    "no-subclass.dxf": (100, 22),
}


def inspect(name, **options):
    """The measurements are those of the default analytic mirror."""
    return cqr.inspect(CASES / name, cqr.Design(tracing={"rays": 10_000}), **options)


@pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
@pytest.mark.parametrize("name", SIZES)
def test_an_outline_has_its_right_size(name):
    outline = cqr.Design(product={"outline": CASES / name}).product.outline
    assert np.ptp(outline, axis=0) == pytest.approx(SIZES[name], abs=0.005)


def test_overlapping_loops_are_refused():
    with pytest.raises(cqr.DesignError, match="separate outlines"):
        cqr.Design(product={"outline": CASES / "overlapping-loops.dxf"})


def test_the_measured_columns_decide():
    result = inspect("nominal-and-measured.csv")
    assert (result.passed, result.largest) == (False, pytest.approx(1.19, abs=0.01))
    assert "(Meas X)" in result.notes[0]


def test_the_centres_of_a_ball_pass_with_its_diameter_and_get_a_hint_without_it():
    assert inspect("ball-centres.csv", probe=2).passed
    assert "--probe 2." in inspect("ball-centres.csv").notes[1]


@pytest.mark.parametrize("name", ["xyzijk.asc", "two-word-headings.txt"])
def test_a_true_part_passes(name):
    assert inspect(name).passed


@pytest.mark.parametrize("name", ["ripple.csv", "long-wave.csv"])
def test_a_wave_within_the_zone_fails_for_its_waviness(name):
    result = inspect(name)
    assert result.largest <= 0.24
    assert result.failures == ("waviness",)
