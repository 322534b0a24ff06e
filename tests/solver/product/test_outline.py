from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.product.outline import convex_outline
from cq_reflector.solver.product.section import make_section
from cq_reflector.solver.sizing.solve import solve_profile
from support.cases import case, outline, solved, steak


def arch(count):
    angles = np.linspace(0, np.pi, count)
    return np.column_stack([50 * np.cos(angles), 22.5 * np.sin(angles)])


def test_a_half_ellipse_given_as_points_gives_the_default_profile():
    profile = solve_profile(*case(outline(arch(400) + np.array([300, -40]))))
    default = solved("default")
    assert np.interp(default.phi, profile.phi, profile.rho) == pytest.approx(default.rho, abs=0.01 / 50)
    assert profile.section.smoothing is None


def test_the_order_of_the_points_does_not_matter():
    shuffled = np.random.default_rng(1).permutation(steak())
    assert solve_profile(*case(outline(shuffled))).points == pytest.approx(solved("outline").points, abs=1e-6)


def test_a_mirrored_outline_gives_the_mirrored_profile():
    mirrored = solve_profile(*case(outline(steak() * (-1, 1))))
    assert mirrored.points[::-1] * (-1, 1) == pytest.approx(solved("outline").points, abs=0.005)


def test_upright_sides_are_lit():
    profile = solve_profile(*case(outline([(0, 0), (80, 0), (80, 15), (0, 15)])))
    assert profile.flux.arc[-1] == pytest.approx(110)


@pytest.mark.parametrize(("count", "noise"), [(40, 0.3), (150, 0.1), (150, 0.4), (3000, 0.2)])
@pytest.mark.parametrize("seed", range(3))
def test_noise_is_smoothed_and_reported(count, noise, seed):
    points = arch(count) + np.random.default_rng(seed).normal(0, noise, (count, 2))
    profile = solve_profile(*case(outline(points)))
    assert 0.5 * noise < profile.section.smoothing.rms < 2 * noise
    assert "smoothed" in profile.warnings[-1]
    assert profile.section.area == pytest.approx(np.pi * 50 * 22.5 / 2, rel=0.04)


@pytest.mark.parametrize("noise", [0, 0.1])
def test_a_dent_is_refused_where_it_is(noise):
    points = arch(200) + np.random.default_rng(0).normal(0, noise, (200, 2))
    points[:, 1] -= 3 * np.exp(-(((points[:, 0] - 20) / 5) ** 2))
    with pytest.raises(DesignError, match=r"concave at \((19|20|21)\.\d, 1[678]\.\d\)"):
        convex_outline(points)


def test_a_notch_in_a_polygon_is_refused():
    with pytest.raises(DesignError, match=r"concave at \(50.0, 19.0\), 1.00 mm"):
        convex_outline([(0, 0), (100, 0), (90, 20), (50, 19), (10, 20)])


@pytest.mark.parametrize(
    ("points", "cause"),
    [([], "no area"), ([(0, 0), (1, 1), (2, 2)], "no area"), (arch(9) / 1000, "in mm"), ([(0, np.nan)], "finite")],
)
def test_what_is_no_outline(points, cause):
    with pytest.raises(DesignError, match=cause):
        convex_outline(points)


def test_a_row_of_sausages_is_lit_as_its_envelope_when_the_refusal_is_followed():
    angles = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    sausages = np.concatenate([np.column_stack([y + 12 * np.cos(angles), 12 * np.sin(angles)]) for y in (0, 26, 52)])
    with pytest.raises(DesignError, match=r"concave.*product\.convex = true"):
        make_section(outline(sausages), 90)
    section = make_section(replace(outline(sausages), convex=True), 90)
    assert (section.width, section.height, section.smoothing) == (76, 24, None)
    assert section.arc[-1] == pytest.approx(52 + np.pi * 12, rel=1e-3)
    assert section.area == pytest.approx(52 * 24 + np.pi * 12**2, rel=1e-3)
