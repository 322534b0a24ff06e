"""Points are made from a known error, moved and shuffled; the inspection must find that error again."""

import numpy as np
import pytest
import shapely
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from cq_reflector import Design, solve
from cq_reflector.solver.arrays import arc_lengths, interpolate, turned_left, unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.inspection.inspection import inspect_points
from cq_reflector.solver.quality.flaws import springback
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of, smooth_mirror
from cq_reflector.solver.tracing.trace import trace
from support.cases import solved

TRACING, FEW_RAYS = Tracing(rays=1_000_000), Tracing(rays=10_000)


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


def inspect(name, points, tracing=FEW_RAYS, **options):
    return inspect_points(solved(name), points, 0.5, tracing, **options)


def made(arc, errors):
    """Return the points at these stations of the default face, moved towards the lamp by the errors."""
    drawn = solved("default").sheets[0].face
    return drawn(arc) + np.asarray(errors)[..., None] * turned_left(unit(drawn(arc, 1)))


def evenly(count):
    return np.linspace(0, solved("default").sheets[0].face.t[-1], count)


def sprung(count, most):
    """Return the errors of an evenly sprung sheet at `count` even stations."""
    sheet = solved("default").sheets[0]
    errors = springback(sheet.points, sheet.normals)
    return np.interp(evenly(count), arc_lengths(sheet.points), most * errors / np.abs(errors).max())


def scan(count, errors, seed=0):
    """Return a cloud over the default face. `errors` gives them from the stations and the places along the sheet."""
    random = np.random.default_rng(seed)
    arc, along = random.uniform(0, evenly(2)[1], count), random.uniform(-135, 135, count)
    return np.column_stack([along, made(arc, errors(arc, along) + random.normal(0, 0.01, count))])


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.long)])
@pytest.mark.parametrize("name", ["default", "outline"])
def test_a_true_part_in_any_position(name, seed):
    result = inspect(name, scattered(face(solved(name).sheets[0], 60), seed), TRACING)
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
    result = inspect("default", scattered(face(sheet, 300, 0.2), 2, noise=0.003), TRACING)
    assert np.abs(expected.total / result.nominal.total - 1).max() > 0.15
    assert result.measured.total == pytest.approx(expected.total, rel=0.04)


def test_a_gauges_scatter_is_not_traced_as_ripples():
    result = inspect("default", scattered(face(solved("default").sheets[0], 200), 3, noise=0.03), TRACING)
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
        (lambda points: np.vstack([np.tile(points[:1], (2000, 1)), np.add(points[::8], (0, 900))]), "too few|in mm"),
        (lambda points: points * np.nan, "finite"),
    ],
)
def test_points_that_cannot_be_judged(change, cause):
    with pytest.raises(DesignError, match=cause):
        inspect("default", change(face(solved("default").sheets[0], 80)))


@pytest.mark.parametrize("half_wave", [25, 50, 65])
def test_a_wave_within_the_zone_fails_for_its_waviness_alone(half_wave):
    arc = np.concatenate([evenly(31), evenly(181)[45:135]])  # Points that crowd at the apex mislead least squares.
    result = inspect("default", scattered(made(arc, 0.24 * np.sin(np.pi * arc / half_wave)), 7))
    assert result.largest <= 0.24 + 1e-4
    assert result.failures == ("waviness",)
    assert result.as_dict()["waviness"]["largest_mm"] > 3 * result.as_dict()["waviness"]["limit_mm"]
    if half_wave == 25:
        assert result.waviness == pytest.approx(2 * 0.24, rel=0.1)


def test_no_other_position_gives_a_narrower_zone():
    arc, drawn = evenly(41), shapely.LineString(made(np.linspace(-3, evenly(2)[1] + 3, 1500), 0))
    points = made(arc, 0.3 * np.sin(np.pi * arc / 60) + 0.1 * np.cos(np.pi * arc / 37))

    def largest(motion):
        turn = Rotation.from_euler("z", motion[2] / 100).as_matrix()[:2, :2]
        return shapely.distance(drawn, shapely.points(points @ turn + motion[:2])).max()

    found = np.zeros(3)
    for _ in range(3):
        simplex = found + 0.1 * np.vstack([np.zeros(3), np.eye(3)])
        found = minimize(largest, found, method="Nelder-Mead", options={"initial_simplex": simplex}).x
    assert inspect("default", scattered(points, 8)).largest == pytest.approx(largest(found), abs=0.001)


@pytest.mark.parametrize(("count", "noise"), [(20, 0.005), (60, 0.02), (200, 0.02)])
@pytest.mark.long
def test_a_true_or_evenly_sprung_part_does_not_fail_for_a_gauges_scatter(count, noise):
    for seed in range(3):
        assert inspect("default", scattered(made(evenly(count), sprung(count, 0.1 * seed)), seed, noise)).passed


def test_points_that_are_listed_again_do_not_turn_scatter_into_waves():
    points = scattered(made(evenly(40), 0), 0, 0.02)
    assert inspect("default", np.tile(points, (10, 1))).waviness == pytest.approx(inspect("default", points).waviness)


def test_a_measurement_too_coarse_for_the_waviness_limit_says_so():
    assert "may miss a short wave" in inspect("default", scattered(made(evenly(12), 0), 0, 0.01)).notes[0]


def test_a_gauge_that_scatters_more_than_the_limit_does_not_vouch_for_the_waviness():
    coarse, fine = (inspect("default", scattered(made(evenly(30), 0), 1, noise)) for noise in (0.03, 0.001))
    assert coarse.passed and "use a finer gauge" in " ".join(coarse.notes)
    assert "finer gauge" not in " ".join(fine.notes)


def test_a_probes_ball_is_allowed_for():
    result = inspect("default", scattered(made(evenly(20), 1), 9), probe=2)
    assert result.passed
    assert result.largest < 0.001
    for probe in (-1, np.nan, 50, "2"):
        with pytest.raises(DesignError, match=r"probe: .* is not the diameter of a ball"):
            inspect("default", made(evenly(20), 1), probe=probe)


@pytest.mark.parametrize(
    ("offsets", "probe", "hint"),
    [
        (1, 0, "They suggest --probe 2."),
        (2.5, 2, "--probe 5."),
        (0, 3, "leave out --probe"),
        (-1, 0, "on the back of the 1 mm sheet. Measure"),
        (-2, 0, "on the back of the 1 mm sheet, as the centres of a 2 mm ball"),
        ([0, -1] * 20, 0, "both faces of the sheet"),
    ],
)
def test_an_even_offset_gets_a_hint(offsets, probe, hint):
    result = inspect("default", scattered(made(evenly(40), offsets), 10, 0.01), probe=probe)
    assert not result.passed
    assert hint in result.notes[0]


def test_springback_is_not_taken_for_an_even_offset():
    assert not inspect("default", made(evenly(60), sprung(60, 1))).notes
    assert not inspect("default", made(evenly(60), 0) * (1.03, 1)).notes
    unclear = inspect("default", scattered(made(evenly(60), 1), 0, noise=0.05))
    assert "may instead have sprung" in unclear.notes[0]


@pytest.mark.long
def test_a_few_strays_of_a_scan_are_reported_and_do_not_decide():
    cloud = scan(800, lambda arc, along: np.append([0.6, -0.8, 3, -12], np.zeros(len(arc) - 4)))
    cloud[4] += 500
    result = inspect("default", cloud, is_scan=True)
    assert result.passed
    assert result.strays == (0, 1, 2, 3, 4)
    assert result.notes[0].startswith("5 stray points are left out of the verdict")
    assert not inspect("default", cloud[np.r_[:2, 5:300]]).passed


@pytest.mark.parametrize(
    ("errors", "failure"),
    [
        (lambda arc, along: 0.8 * np.exp(-((arc - 60) ** 2 + along**2) / 10**2), "profile"),
        (lambda arc, along: np.where(np.arange(len(arc)) % 30, 0, 1.0), "profile"),
        (lambda arc, along: 0.1 * np.sin(np.pi * arc / 25) * along / 135, "waviness"),
    ],
    ids=["a dent", "too many strays", "a wave that cancels along the sheet"],
)
@pytest.mark.long
def test_a_scan_does_not_hide_a_fault(errors, failure):
    assert failure in inspect("default", scan(2500, errors)).failures


def test_the_sheets_of_a_row_alone_and_assembled():
    profile = solve(Design(product={"shape": "flat", "width": 240}, lamp={"count": 2}))
    for sheets in (profile.sheets[1:], profile.sheets):
        points = np.concatenate([sheet.face(np.linspace(0, sheet.face.t[-1], 40)) for sheet in sheets])
        result = inspect_points(profile, scattered(points, 11), 0.5, TRACING)
        assert (result.passed, len(result.sheets)) == (True, len(sheets))
        assert result.largest < 0.002
        assert result.measured.total == pytest.approx(result.nominal.total, rel=0.01)
