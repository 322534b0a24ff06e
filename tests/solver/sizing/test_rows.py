"""A row of lamps lights the product evenly, as rays that know nothing of the solver's mapping find."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from cq_reflector.solver.arrays import cross, dot, unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Product, Reflector, Shape
from cq_reflector.solver.sizing.solve import family, solve_profile
from support.cases import followed, outline, solve_tables, steak

RAYS = 6000
CELLS = 12
FLAT = {"shape": "flat", "width": 350}
ROWS = {
    "salamander": (Product(shape=Shape.FLAT, width=350, length=500), 3),
    "two": (Product(shape=Shape.FLAT, width=240), 2),
    "eight": (Product(shape=Shape.FLAT, width=1000, height=2), 8),
    "loaf": (Product(width=300, height=40), 3),
    "lopsided": (outline(steak() * (3, 1.5)), 4),
}


@cache
def row(name):
    product, count = ROWS[name]
    return solve_profile(product, Lamp(count=count), Reflector())


def first_hits(starts, directions, line):
    """Return how far each ray goes to a polyline, or infinity, and at which fractional index it meets it."""
    sides = cross(directions[:, None], line[None]) - cross(directions, starts)[:, None]
    rays, segments = np.nonzero(sides[:, :-1] * sides[:, 1:] < 0)
    shares = sides[rays, segments] / (sides[rays, segments] - sides[rays, segments + 1])
    points = line[segments] + shares[:, None] * (line[segments + 1] - line[segments])
    reach = dot(points - starts[rays], directions[rays])
    order = np.argsort(-reach)[: np.count_nonzero(reach > 0.5)]
    distances, places = np.full(len(starts), np.inf), np.zeros(len(starts))
    distances[rays[order]], places[rays[order]] = reach[order], (segments + shares)[order]
    return distances, places


def traced_flux(profile):
    """Return the flux in cells of equal arc under endless line lamps. Rays are reflected once, and all metal shades."""
    top, arc, watts = profile.section.top[::30], profile.section.arc[::30], np.zeros(CELLS)
    angles = (np.arange(RAYS) + 0.5) * 2 * np.pi / RAYS
    for number, sheet in enumerate(profile.sheets):
        starts = np.tile([profile.lamp.places[number], 0.0], (RAYS, 1))
        directions = np.column_stack([np.cos(angles), np.sin(angles)])
        face, tangents = sheet.points[::10], np.gradient(sheet.points, axis=0, edge_order=2)[::10]
        distances, places = first_hits(starts, directions, face)
        met = np.isfinite(distances)
        along = unit(np.column_stack([np.interp(places[met], np.arange(len(face)), part) for part in tangents.T]))
        starts[met] += distances[met, None] * directions[met]
        directions[met] = 2 * dot(directions[met], along)[:, None] * along - directions[met]
        distances, places = first_hits(starts, directions, top)
        for other in profile.sheets[max(number - 1, 0) : number + 2]:
            distances[first_hits(starts, directions, other.back_points[::40])[0] < distances] = np.inf
        landed, weights = np.isfinite(distances), np.where(met, 0.74, 1)
        at = np.interp(places[landed], np.arange(len(arc)), arc)
        watts += np.histogram(at, CELLS, (0, arc[-1]), weights=weights[landed])[0]
    return watts / RAYS * 1e6 / profile.lamp.filament_length / (arc[-1] / CELLS)


@pytest.mark.parametrize("name", ROWS)
def test_the_flux_is_even_and_as_high_as_stated(name):
    assert traced_flux(row(name)) == pytest.approx(row(name).flux.mean, rel=0.01)


@pytest.mark.parametrize("name", ROWS)
def test_the_sheets_lie_side_by_side_and_share_a_blank(name):
    profile = row(name)
    assert [sheet.name for sheet in profile.sheets] == [f"reflector-{n + 1}" for n in range(profile.lamp.count)]
    assert tuple(sheet.lamp_y for sheet in profile.sheets) == profile.lamp.places
    for back, front in pairwise(profile.sheets):
        assert back.back_points[:, 0].min() - front.back_points[:, 0].max() >= 6
        assert back.targets[-1] == pytest.approx(front.targets[0])
    for sheet in profile.sheets:
        assert sheet.blank_width == pytest.approx(profile.reflector.blank_width, abs=0.001)
        assert sheet.points[0, 1] == pytest.approx(sheet.points[-1, 1], abs=0.05)
    assert len(profile.beta) == len(profile.phi) == len(profile.rho) == len(profile.flux.arc)


@pytest.mark.parametrize("name", ["salamander", "lopsided"])
def test_the_values_used_give_the_same_row(name):
    profile = row(name)
    assert np.array_equal(solve_profile(profile.product, profile.lamp, profile.reflector).points, profile.points)


def test_a_row_over_a_symmetric_product_is_symmetric_and_long_enough():
    profile = row("salamander")
    assert profile.points[::-1] * (-1, 1) == pytest.approx(profile.points, abs=0.03)
    assert (profile.lamp.pitch, profile.lamp.filament_length, profile.length, profile.warnings) == (117, 560, 575, ())


def test_stated_sizes_are_kept():
    profile = solve_tables({"product": FLAT, "lamp": {"count": 3, "pitch": 130, "height": 150}})
    assert (profile.lamp.places, profile.lamp.height) == ((130, 0, -130), 150)
    profile = solve_tables({"product": FLAT, "lamp": {"count": 3}, "reflector": {"overall_width": 350}})
    assert profile.sheets[0].back_points[:, 0].max() == pytest.approx(175, abs=0.03)


def test_the_family_of_a_row_differs_by_its_blank():
    members = family(Product(shape=Shape.FLAT, width=600), Lamp(count=2), Reflector())
    blanks = np.array([member.blank_width for member in members])
    assert blanks / blanks[-1] == pytest.approx([0.8, 0.9, 1], abs=0.005)


@pytest.mark.parametrize(
    ("lamp", "reflector", "key", "cause"),
    [
        ({}, {"variant": "side-access"}, "reflector.variant", "a row of 3 lamps"),
        ({}, {"underside": True}, "reflector.underside", "a row of 3 lamps"),
        ({}, {"start_radius": 60}, "reflector.start_radius", "a row of 3 lamps"),
        ({}, {"door_opening": 60}, "reflector.door_opening", "a row of 3 lamps"),
        ({}, {"fragments": [{"start_radius": 60}]}, "reflector.fragments", "a row of 3 lamps"),
        ({"pitch": 120, "height": 125}, {"blank_width": 214}, "reflector.blank_width", "would touch"),
        ({"height": 36}, {}, "lamp.height", "direct light"),
    ],
)
def test_what_a_row_cannot_have_is_refused_with_what_works(lamp, reflector, key, cause):
    tables = {"product": FLAT, "lamp": {"count": 3, **lamp}, "reflector": reflector}
    with pytest.raises(DesignError, match=f"{key}: .*{cause}") as caught:
        solve_tables(tables)
    assert len(solve_tables(followed(tables, caught.value)).sheets) == 3
