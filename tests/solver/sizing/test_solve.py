"""Profiles against the published tables, and against the figures of a separate implementation."""

from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Product, Reflector, Shape, Variant
from cq_reflector.solver.sizing.solve import bare_profile, check_profile, family, solve_profile
from support.cases import CASES, solved

A = 50
TABLE_BETA = np.radians([0, 1, 2, 4, 6, 8, 10])


def published(product=None, height=4.0, **reflector):
    """The published example, a = 1, b = 0.5, h = 4, s = 3, with a = 50 mm."""
    sizes = {"opening": 3 * A * height / 4, "start_radius": 5 * A, "reflectance": 1.0} | reflector
    return solve_profile(product or Product(height=0.5 * A), Lamp(height=height * A), Reflector(**sizes))


@pytest.mark.parametrize(
    ("losses", "x", "y"),
    [
        ({}, [3, 3.092, 3.171, 3.292, 3.365, 3.395, 3.389], [-4, -3.8, -3.596, -3.181, -2.768, -2.364, -1.977]),
        (
            {"reflectance": 0.95, "reflectance_at_apex": 0.5},
            [3, 3.068, 3.130, 3.235, 3.315, 3.369, 3.399],
            [-4, -3.856, -3.709, -3.403, -3.090, -2.775, -2.459],
        ),
    ],
)
def test_published_tables(losses, x, y):
    profile = published(**losses)
    for column, wanted in zip(profile.points.T / A, (x, y), strict=True):
        assert np.interp(TABLE_BETA, profile.beta, column) == pytest.approx(wanted, abs=0.001)


def test_published_angles_and_flux():
    profile = published()
    assert profile.rho[0] == pytest.approx(5)
    assert profile.section.half_angles == pytest.approx((0.247, 0.247), abs=0.001)
    assert profile.phi[[0, -1]] == pytest.approx([0.644 - np.pi / 2, 3 * np.pi / 2 - 0.644], abs=0.001)
    assert profile.beta[np.flatnonzero(profile.flux.direct)[0]] == pytest.approx(0.063, abs=0.002)
    assert profile.flux.arc[-1] / A == pytest.approx(2.422, abs=0.001)
    assert profile.flux.total / (1000 * 1000 / 260 / (2 * A)) == pytest.approx(0.721, abs=0.001)


@pytest.mark.parametrize(
    ("reflectance", "radius", "edge", "apex", "flux"),
    [(1.0, 88.873, (66.059, -59.453), 14.888, 29.30), (None, 88.982, (66.140, -59.526), 14.676, 23.09)],
)
def test_default_profile(reflectance, radius, edge, apex, flux):
    profile = solve_profile(Product(), Lamp(), Reflector(reflectance=reflectance))
    assert profile.start_radius == pytest.approx(radius, abs=0.002)
    assert profile.points[0] == pytest.approx(edge, abs=0.002)
    assert profile.points[:, 1].max() == pytest.approx(apex, abs=0.002)
    assert np.hypot(*np.diff(profile.points, axis=0).T).sum() == pytest.approx(212.60, abs=0.01)
    assert profile.flux.mean == pytest.approx(flux, abs=0.005)
    assert profile.flux.arc[-1] == pytest.approx(118.017, abs=0.001)
    assert (profile.section.half_angles[0], profile.phi[0] + np.pi / 2) == pytest.approx((0.521, 0.838), abs=0.001)
    assert (profile.length, profile.reflector.blank_width, profile.warnings) == (275, 214, ())


def test_direct_flux_matches_its_closed_form():
    profile = solved("default")
    m, chi, cos, sin = 0.45, 1.8, np.cos(profile.beta), np.sin(profile.beta)
    d, d1 = np.sqrt(1 - (1 - m**2) * cos**2), np.sqrt(1 - (1 - m**4) * cos**2)
    p1 = np.maximum(0, (chi * sin - m * d) * d**2 / (np.pi * d1 * (m**2 - 2 * chi * m * d * sin + chi**2 * d**2)))
    assert profile.flux.direct == pytest.approx(p1 * 1e6 / 260 / 100, abs=0.01)


@pytest.mark.parametrize(
    ("product", "height", "inner_end"),
    [(Product(shape=Shape.ELLIPSE, height=A), 4.5, (1.693, -6.720)), (Product(height=0.5 * A), 4, (1.668, -6.621))],
)
def test_underside_end_points(product, height, inner_end):
    """The ellipse has its centre at h, so its grate is lower by b."""
    back, front = published(product, height, underside=True, underside_start_radius=6.25 * A).sheets[1:]
    assert back.points[-1] / A == pytest.approx((3.75, -5), abs=0.002)
    assert back.points[0] / A == pytest.approx(inner_end, abs=0.002)
    assert front.points[::-1] * (-1, 1) == pytest.approx(back.points, abs=1e-4)


def test_flux_on_a_flat_underside():
    mu = 0.83798 - 0.52096
    assert solved("underside").underside_flux == pytest.approx(0.74 * 1e6 / 260 * mu / (2 * np.pi * A), rel=1e-3)


def test_each_size_key_picks_the_same_member():
    sheet = solved("default").sheets[0]
    width = np.ptp(sheet.back_points[:, 0])
    for size in ({"overall_width": width}, {"start_radius": 88.982}):
        assert solve_profile(Product(), Lamp(), Reflector(**size)).blank_width == pytest.approx(214, abs=0.005)


@pytest.mark.parametrize("name", CASES)
def test_the_values_used_give_the_same_profile(name):
    profile = solved(name)
    again = solve_profile(profile.product, profile.lamp, profile.reflector)
    assert (again.product, again.reflector) == (profile.product, profile.reflector)
    for first, second in zip(profile.sheets, again.sheets, strict=True):
        assert np.array_equal(first.points, second.points)


@pytest.mark.parametrize("name", CASES)
def test_normals_are_square_to_the_sheet(name):
    for sheet in solved(name).sheets:
        steps = np.diff(sheet.points, axis=0)
        slopes = (steps * (sheet.normals[1:] + sheet.normals[:-1]) / 2).sum(axis=1) / np.hypot(*steps.T)
        assert np.abs(slopes).max() < np.radians(0.005)


def test_members_of_the_family_share_their_angles():
    members = family(Product(), Lamp(), Reflector())
    assert len(members) == 5
    assert members[-1].points[0] == pytest.approx((100, -90))
    assert all(np.array_equal(member.phi, members[0].phi) for member in members)
    assert [m.start_radius for m in family(Product(), Lamp(), Reflector(), [90, 110])] == pytest.approx([90, 110])


def test_an_uneven_wanted_flux():
    total = solved("uneven").flux.total
    assert total[len(total) // 2] / total[0] == pytest.approx(1.2)
    assert solved("uneven").flux.mean == pytest.approx(23.09, abs=0.005)


def test_the_tunnel_steps_at_10_and_20_degrees():
    profile = solved("axial-access")
    joints = np.flatnonzero(np.diff(profile.beta) == 0)
    assert np.degrees(profile.beta[joints]) == pytest.approx([10, 20, 160, 170], abs=0.05)
    assert profile.points[[0, -1], 1] == pytest.approx(-90, abs=0.1)


@pytest.mark.parametrize("window", [30, 40, 55])
def test_side_access_leaves_its_window(window):
    profile = solve_profile(Product(), Lamp(), Reflector(variant=Variant.SIDE_ACCESS, window=window))
    metal = np.concatenate([face for sheet in profile.sheets for face in (sheet.points, sheet.back_points)])
    assert window <= metal[metal[:, 0] < 50, 1].min() + 90 <= window + 1.5


def test_a_height_that_the_shape_overrides_is_reported():
    profile = solve_profile(Product(shape=Shape.HALF_CIRCLE, width=50, height=10), Lamp(), Reflector())
    assert profile.product.height == pytest.approx(25)
    assert "product.height = 10 is not used" in profile.warnings[0]


def test_the_length_follows_another_lamp():
    lamp = replace(Lamp(), filament_length=400, tube_length=440)
    assert solve_profile(Product(), lamp, Reflector()).length == 415


@pytest.mark.parametrize("variant", Variant)
@pytest.mark.parametrize("name", ["default", "half-circle", "ellipse", "flat", "outline"])
def test_every_shape_has_every_variant_with_an_underside(name, variant):
    product = replace(CASES[name][0], width=100)
    profile = solve_profile(product, Lamp(), Reflector(variant=variant, underside=True))
    pieces = {Variant.CONTINUOUS: 1, Variant.SIDE_ACCESS: 2, Variant.AXIAL_ACCESS: 5}[variant]
    assert (len(profile.upper_sheets), len(profile.sheets)) == (pieces, pieces + 2)


def test_a_changed_profile_is_checked_again():
    profile = solved("default")
    check_profile(profile)
    (sheet,) = profile.sheets
    with pytest.raises(DesignError, match="glass"):
        check_profile(
            replace(profile, sheets=(replace(sheet, points=sheet.points * 0.7, targets=sheet.targets * 0.7),))
        )
    with pytest.raises(DesignError, match="max_width"):
        check_profile(replace(profile, reflector=replace(profile.reflector, max_width=132)))


def test_a_bare_profile_exists_where_no_mirror_does():
    product, lamp = Product(width=300), Lamp(height=50)
    with pytest.raises(DesignError):
        solve_profile(product, lamp, Reflector())
    bare = bare_profile(product, lamp, Reflector())
    assert (bare.sheets, bare.length, bare.section.top[0, 1]) == ((), 275, -50)
    assert bare_profile(product, Lamp(), Reflector()).lamp == solve_profile(product, Lamp(), Reflector()).lamp


@pytest.mark.parametrize(
    ("product", "arc"),
    [
        (Product(shape=Shape.FLAT, width=200, height=0.05), 200),
        (Product(shape=Shape.ELLIPSE, width=110, height=110), np.pi * 55),
        (Product(shape=Shape.ELLIPSE, width=12, height=12), np.pi * 6),
    ],
)
def test_a_film_and_a_pipe_get_all_the_light_that_is_not_lost(product, arc):
    profile = solve_profile(product, Lamp(), Reflector())
    alpha = np.arctan(profile.reflector.opening / profile.lamp.height)
    share = (profile.section.half_angles[0] + 0.74 * (np.pi - alpha)) / np.pi
    assert profile.flux.total == pytest.approx(share * 1e6 / 260 / arc, rel=1e-4)
