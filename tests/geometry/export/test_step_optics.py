"""The mirrors as they come back from STEP: against the model's equations, and under rays. `-rP` shows the figures."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq
from scipy.spatial import KDTree
from scipy.special import ellipe

from cq_reflector.geometry.export.step import write_step
from support import plane_rays
from support.cases import CASES, solved
from support.exported import exported_sheets, mirrors, sheet_faces, solids_in, written

A, B, HEIGHT, OPENING, REFLECTANCE = 50, 22.5, 90, 100, 0.74


def product_point(beta):
    radius = B / np.sqrt(1 - (1 - (B / A) ** 2) * np.cos(beta) ** 2)
    return np.stack([radius * np.cos(beta), radius * np.sin(beta) - HEIGHT], axis=-1)


def exact_member(start_radius, count):
    """Kostenko's two equations for a half ellipse, integrated as they stand: the points and normals, in mm."""
    m, chi, alpha = B / A, HEIGHT / A, np.arctan(OPENING / HEIGHT)
    theta, shade = np.arctan(1 / np.sqrt(chi**2 - m**2)), np.arctan(m**2 / np.sqrt(chi**2 - m**2))
    even = 2 * (theta + (np.pi - alpha) * REFLECTANCE) / (np.pi * 2 * ellipe(1 - m**2))

    def slopes(beta, state):
        phi, radius = state
        d, d1 = (np.sqrt(1 - (1 - m**power) * np.cos(beta) ** 2) for power in (2, 4))
        direct = (chi * np.sin(beta) - m * d) * d**2
        direct /= np.pi * d1 * (m**2 - 2 * chi * m * d * np.sin(beta) + chi**2 * d**2)
        turn = np.pi * (even - max(0, direct)) * m * d1 / d**3 / REFLECTANCE
        ray = np.array([np.cos(phi), np.sin(phi)])
        onward = product_point(beta) - radius * ray
        onward /= np.hypot(*onward)
        return turn, turn * radius * (ray[0] * onward[1] - ray[1] * onward[0]) / (1 - ray @ onward)

    state, pieces = (alpha - np.pi / 2, start_radius), []
    for span in ((0, shade), (shade, np.pi - shade), (np.pi - shade, np.pi)):
        run = solve_ivp(slopes, span, state, "DOP853", np.linspace(*span, count), rtol=1e-11, atol=1e-11)
        state = run.y[:, -1]
        pieces.append(np.vstack([run.t, run.y])[:, bool(pieces) :])
    beta, phi, radius = np.hstack(pieces)
    rays = np.column_stack([np.cos(phi), np.sin(phi)])
    points = radius[:, None] * rays
    onward = product_point(beta) - points
    normals = onward / np.hypot(*onward.T)[:, None] - rays
    return points, normals / np.hypot(*normals.T)[:, None]


@cache
def exact_profile():
    """The member whose middle layer is 214 mm wide."""

    def blank_width(start_radius):
        points, normals = exact_member(start_radius, 4000)
        return np.hypot(*np.diff(points - 0.5 * normals, axis=0).T).sum()

    return exact_member(brentq(lambda radius: blank_width(radius) - 214, 88, 90, xtol=1e-6), 200_000)


def default_reflector():
    (solid,) = solids_in(written(write_step, mirrors()) / "reflector.step")
    return solid


def face_errors():
    """The worst distance (mm) and angle (degrees) from the exact profile, on the face's surface itself."""
    exact, exact_normals = exact_profile()
    face = min((face for face in default_reflector().Faces() if face.Area() > 1e4), key=lambda face: face.Area())
    u_low, u_high, v_low, v_high = face.uvBounds()
    grid = [(u, v) for u in (u_low, (u_low + u_high) / 2, u_high) for v in np.linspace(v_low, v_high, 2001)]
    normals, points = (np.array([vector.toTuple() for vector in row]) for row in face.normals(*zip(*grid, strict=True)))
    nearest = KDTree(exact).query(points[:, 1:])[1]
    distances = np.abs(((points[:, 1:] - exact[nearest]) * exact_normals[nearest]).sum(axis=1))
    ends = np.hypot(*(points[[0, -1], 1:] - exact[[0, -1]]).T)
    chords = np.linalg.norm(normals - np.pad(exact_normals[nearest], ((0, 0), (1, 0))), axis=1)
    return max(distances.max(), ends.max()), np.degrees(2 * np.arcsin(chords / 2)).max()


def test_the_reference_integration_meets_the_known_figures():
    points, _ = exact_profile()
    assert points[0] == pytest.approx((66.140, -59.526), abs=0.001)
    assert points[-1] == pytest.approx((-66.140, -59.526), abs=0.001)
    assert points[:, 1].max() == pytest.approx(14.676, abs=0.001)


def test_the_reflector_is_one_valid_solid_with_the_volume_of_its_blank():
    solid = default_reflector()
    print(f"{solid.Volume():.0f} mm³")
    assert solid.isValid()
    assert solid.Volume() == pytest.approx(275 * 214 * 1, rel=5e-4)
    assert solid.Volume(1e-9) == pytest.approx(275 * 214 * 1, rel=5e-4)


def test_the_mirror_face_lies_on_the_exact_profile():
    distance, angle = face_errors()
    print(f"{distance:.5f} mm, {angle:.4f}°")
    assert distance < 0.005
    assert angle < 0.02


def test_the_back_is_one_thickness_behind_the_exact_profile():
    _, (back, _) = sheet_faces(default_reflector(), 1000)
    assert KDTree(exact_profile()[0]).query(back)[0] == pytest.approx(1, abs=0.005)


def default_cells(shift=0.0):
    sheet = [(points + np.array([0, shift]), normals) for points, normals in sheet_faces(default_reflector(), 3000)]
    top = product_point(np.linspace(0, np.pi, 2001))
    return plane_rays.trace([sheet], top, top[[-1, 0]], lambda _: REFLECTANCE).cells(plane_rays.TOP, 48)


def test_rays_off_the_reflector_light_48_cells_evenly():
    cells = default_cells()
    assert cells / cells.mean() == pytest.approx(1, abs=0.005)
    # 1000 W over 260 mm, on an arc of 118.017 mm, in kW/m².
    assert cells.sum() * 1e6 / (260 * 118.017) == pytest.approx(23.09, rel=0.001)


def test_the_rays_notice_a_reflector_out_of_place():
    cells = default_cells(shift=0.1)
    assert np.abs(cells / cells.mean() - 1).max() > 0.005


def reflectance_of(case):
    """Constant, or for a soiled mirror a parabola in the angle from the apex."""
    profile = solved(case)
    at_apex, at_edge = CASES[case][2].reflectance_at_apex, profile.reflectance
    if at_apex is None:
        return lambda _: at_edge
    reach = np.pi - np.arctan(profile.reflector.opening / profile.lamp.height)
    return lambda points: at_apex + (at_edge - at_apex) * (np.arctan2(*points.T) / reach) ** 2


@cache
def landings(case):
    section = solved(case).section
    sheets = [sheet_faces(solid, 2000) for solid in exported_sheets(case)]
    return plane_rays.trace(sheets, section.top, section.underside, reflectance_of(case))


def top_error(case):
    flux = np.resize(CASES[case][0].flux, max(2, len(CASES[case][0].flux)))
    wanted = np.diff(PchipInterpolator(np.linspace(0, 1, len(flux)), flux).antiderivative()(np.linspace(0, 1, 49)))
    cells = landings(case).cells(plane_rays.TOP, 48)
    return np.abs(cells / cells.sum() * wanted.sum() / wanted - 1).max()


def underside_error(case):
    cells = landings(case).cells(plane_rays.UNDERSIDE, 24)
    return np.abs(cells / cells.mean() - 1).max()


@pytest.mark.parametrize("case", CASES)
@pytest.mark.long
def test_every_design_lights_the_top_as_wanted(case):
    profile = solved(case)
    print(f"{top_error(case):.2%}")
    assert top_error(case) < 0.01
    lit_area = profile.lamp.filament_length * profile.section.arc[-1]
    mean = landings(case).share(plane_rays.TOP) * profile.lamp.power * 1e3 / lit_area
    assert mean == pytest.approx(profile.flux.mean, rel=0.002)


@pytest.mark.parametrize("case", [case for case, (*_, reflector) in CASES.items() if reflector.underside])
def test_the_lower_mirrors_light_the_underside_evenly(case):
    print(f"{underside_error(case):.2%}")
    assert underside_error(case) < 0.02


@pytest.mark.parametrize("case", CASES)
def test_no_sheet_stands_in_the_light_of_another(case):
    print(f"{landings(case).share(plane_rays.BEHIND):.3%}")
    assert landings(case).share(plane_rays.BEHIND) <= 0.005
