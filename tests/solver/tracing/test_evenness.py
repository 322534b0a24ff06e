"""The measure of evenness, against closed forms."""

import numpy as np
import pytest

from cq_reflector.solver.tracing.evenness import WINDOW, Window
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.trace import trace
from support.scenes import scene

STRIPS = 2880
PLACES = (np.arange(STRIPS) + 0.5) / STRIPS


@pytest.mark.parametrize("waves", [3, 12, 23, 25, 36])
def test_a_window_keeps_the_share_of_a_ripple_that_the_sinc_function_gives(waves):
    """Fixed cells would see all of some of these ripples, and nothing of others, by their phase alone."""
    height = 0.2 * abs(np.sinc(waves / 24))
    for phase in (0, 0.7, np.pi / 2):
        flux = 1 + 0.2 * np.sin(2 * np.pi * waves * PLACES + phase)
        found = WINDOW.evenness(flux[:, None], np.ones(STRIPS))
        assert found == pytest.approx((height, height, height / np.sqrt(2)), rel=0.04)


def test_a_dark_stripe_counts_the_same_wherever_it_lies():
    for start in np.random.default_rng(0).integers(100, 2700, 10):
        flux = np.ones((STRIPS, 5))
        flux[start : start + 60] = 0
        assert WINDOW.evenness(flux, np.ones(STRIPS)).around == pytest.approx(1 - 0.5 / flux.mean())


def test_a_fall_along_the_length_counts_in_the_whole_and_the_spread_but_not_around():
    flux = np.outer(1 + PLACES, (0.8, 1.1, 1.2, 1.1, 0.8))
    found = WINDOW.evenness(flux, (1 + PLACES) / 1.5)
    assert found == pytest.approx((0, 0.2, np.sqrt(0.14 / 5)), abs=1e-9)


@pytest.mark.parametrize("name", ["default", "axial-access", "flat"])
def test_finer_steps_move_no_figure_by_half_a_point(name):
    usual, finer = (trace(scene(name), Tracing(), window=each).top.evenness for each in (WINDOW, Window(steps=60)))
    assert usual == pytest.approx(finer, abs=0.005)


def test_the_analytic_mirror_has_the_figures_of_another_tracer():
    """That one gave 51 % around, and 18 % for the spread around."""
    top = trace(scene(), Tracing()).top
    assert (top.around, top.spread) == pytest.approx((0.51, 0.18), abs=0.01)
