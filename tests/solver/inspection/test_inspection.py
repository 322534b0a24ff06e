"""Points are made from a known error, moved and shuffled; the inspection must find that error again."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from cq_reflector.solver.arrays import arc_lengths, interpolate, turned_left, unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.inspection.inspection import inspect_points
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of, smooth_mirror
from cq_reflector.solver.tracing.trace import trace
from support.cases import solved

TRACING = Tracing(rays=1_000_000)


def face(sheet, count, ripple=0.0, reach=(0, 1)):
    """Points of a face with three whole waves on it, which no rigid motion takes out."""
    arc, fractions = arc_lengths(sheet.points), np.linspace(*reach, count)
    points, normals = (interpolate(fractions * arc[-1], arc, values) for values in (sheet.points, sheet.normals))
    return points + (ripple * np.cos(6 * np.pi * fractions))[:, None] * normals


def scattered(points, seed, noise=0.0):
    rng = np.random.default_rng(seed)
    if points.shape[1] == 3:
        turn = Rotation.from_quat(rng.normal(size=4)).as_matrix()
    else:
        turn = np.linalg.qr(rng.normal(size=(2, 2)))[0] * rng.choice([-1, 1], 2)
    return rng.permutation(points @ turn.T + rng.uniform(-500, 500, len(turn)) + rng.normal(0, noise, points.shape))


def inspect(name, points):
    return inspect_points(solved(name), points, 0.5, TRACING)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["default", "outline"])
def test_a_true_part_in_any_position(name, seed):
    result = inspect(name, scattered(face(solved(name).sheets[0], 60), seed))
    assert result.passed
    assert result.largest < 0.005
    assert result.measured.total == pytest.approx(result.nominal.total, rel=0.01)


@pytest.mark.parametrize(("ripple", "fits"), [(0.23, True), (0.27, False)])
def test_the_zone_is_the_whole_tolerance_wide(ripple, fits):
    result = inspect("default", scattered(face(solved("default").sheets[0], 121, ripple), 1))
    assert result.largest == pytest.approx(ripple, abs=0.005)
    assert result.as_dict()["failures"] == (["waviness"] if fits else ["profile", "waviness"])


def test_the_flux_is_that_of_the_real_face():
    profile = solved("default")
    sheet = profile.sheets[0]
    true = face(sheet, 600, 0.2)
    mirror = smooth_mirror(profile, sheet, true, turned_left(unit(np.gradient(true, axis=0))))
    expected = trace(scene_of(profile).with_mirror(0, mirror), TRACING).top
    result = inspect("default", scattered(face(sheet, 300, 0.2), 2, noise=0.003))
    assert np.abs(expected.total / result.nominal.total - 1).max() > 0.15
    assert result.measured.total == pytest.approx(expected.total, rel=0.04)


def test_a_gauges_scatter_is_not_traced_as_ripples():
    result = inspect("default", scattered(face(solved("default").sheets[0], 200), 3, noise=0.03))
    assert result.rms == pytest.approx(0.03, rel=0.25)
    assert result.measured.around == pytest.approx(result.nominal.around, abs=0.01)


@pytest.mark.parametrize("lengths", [[0], [-120, 0, 120], np.linspace(-70, 70, 15), [-10, 10]])
def test_points_in_space(lengths):
    section = face(solved("default").sheets[0], 61, 0.1)
    cloud = np.concatenate([np.column_stack([section, np.full(61, x)]) for x in lengths])
    assert inspect("default", scattered(cloud, 4)).largest == pytest.approx(0.1, abs=0.005)


def test_fragments_are_recognised_alone_or_assembled():
    back, top = solved("side-access").sheets
    for sheets in ([back], [top], [back, top]):
        result = inspect("side-access", scattered(np.concatenate([face(sheet, 40) for sheet in sheets]), 5))
        assert result.sheets == tuple(sheet.name for sheet in sheets)
        assert result.largest < 0.005


def test_a_sprung_part_fails():
    points = face(solved("default").sheets[0], 80)
    points[:, 0] *= 1.03
    assert not inspect("default", scattered(points, 6)).passed


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda points: points[:5], "too few"),
        (lambda points: points[:40], "has no point"),
        (lambda points: points / 25.4, "in mm"),
        (lambda points: points * 3, "in mm"),
        (lambda points: points * np.nan, "finite"),
    ],
)
def test_points_that_cannot_be_judged(change, cause):
    with pytest.raises(DesignError, match=cause):
        inspect("default", change(face(solved("default").sheets[0], 80)))
