import numpy as np
import pytest

from cq_reflector.solver.arrays import arc_lengths, turned_left, unit
from cq_reflector.solver.quality.flaws import springback
from cq_reflector.solver.quality.waviness import WAVE_COST, sample_waves, waviness, waviness_limit
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of, smooth_mirror
from cq_reflector.solver.tracing.trace import trace
from support.cases import solved
from support.scenes import tailored


def test_waviness_is_a_short_waves_height_and_a_long_ones_sag_and_no_error_of_form():
    (sheet,) = solved("default").sheets
    arc = arc_lengths(sheet.points)

    def of(errors):
        return waviness(sheet.points, sheet.normals, errors)[0]

    assert of(0.1 * np.sin(np.pi * arc / 25)) == pytest.approx(0.2, rel=0.15)
    assert of(0.1 * np.sin(np.pi * arc / 45)) == pytest.approx(0.1 * (1 - np.cos(np.pi * 25 / 45)), rel=0.15)
    assert of(0.25 * springback(sheet.points, sheet.normals) + sheet.normals @ (0.3, -0.2)) < 1e-9


def test_waves_at_the_limit_cost_what_the_limit_promises_in_a_full_trace():
    profile = tailored("default")
    sheet, scene, limit = profile.sheets[0], scene_of(profile), waviness_limit(profile, profile.sheets[0])
    rough = Tracing(rays=1_000_000, slope_error=3)
    true = trace(scene, rough).top.strips.mean(axis=1)
    arc, random, costs = arc_lengths(sheet.points), np.random.default_rng(0), []
    for half_wave in np.linspace(25, 75, 8):
        errors = np.sin(np.pi * arc / half_wave + random.uniform(0, 2 * np.pi))
        errors *= limit / waviness(sheet.points, sheet.normals, errors)[0]
        points = sheet.points + errors[:, None] * sheet.normals
        wavy = smooth_mirror(profile, sheet, points, turned_left(unit(np.gradient(points, axis=0, edge_order=2))))
        change = trace(scene.with_mirror(0, wavy), rough).top.strips.mean(axis=1) - true
        costs.append(np.abs(np.convolve(change, np.ones(12) / 12, "valid")).max() / true.mean())
    assert 0.5 * WAVE_COST < np.mean(costs) < 1.2 * WAVE_COST


def test_sampled_waves_pass_the_limit_and_come_near_to_it():
    profile = solved("default")
    (sheet,) = profile.sheets
    moves = (wave.moved(sheet.points, sheet.normals)[0] - sheet.points for wave in sample_waves(profile, sheet, 60, 1))
    heights = [waviness(sheet.points, sheet.normals, (move * sheet.normals).sum(axis=1))[0] for move in moves]
    assert np.quantile(heights, (0.5, 1)) / waviness_limit(profile, sheet) == pytest.approx((0.5, 0.95), abs=0.12)
