import math

import pytest
from ezdxf.math import Vec2
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector.drawings.annotation.features import openings
from cq_reflector.geometry.model.part import FlatPattern
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, rectangle

SLOT = [(-5, -1, 0), (5, -1, 1), (5, 1, 0), (-5, 1, 1)]


def contour(*vertices):
    return Contour(tuple(Vertex(*vertex) for vertex in vertices))


def found(*holes):
    return openings(FlatPattern(1, contour((0, 0), (99, 0), (99, 99), (0, 99)), holes))


def test_a_slot_is_known_by_its_overall_size():
    (slot,) = found(contour((10, 8), (30, 8, 1), (30, 12), (10, 12, 1)))
    assert (*slot.centre, slot.width, slot.height, slot.radius) == pytest.approx((20, 10, 24, 4, 2))
    assert slot.contour is None and not slot.is_round


def test_a_window_has_its_corner_radius():
    bulge = math.tan(math.pi / 8)
    (window,) = found(
        contour((3, 0), (17, 0, bulge), (20, 3), (20, 7, bulge), (17, 10), (3, 10, bulge), (0, 7), (0, 3, bulge))
    )
    assert (window.shape, window.contour) == ((20, 10, 3, 0), None)


@pytest.mark.parametrize("hole", [contour((0, 0), (9, 0), (9, 9)), contour((0, 0), (9, 0, 1), (9, 4), (0, 4))])
def test_any_other_hole_keeps_its_contour(hole):
    assert found(hole)[0].contour == hole


def test_a_grid_becomes_its_fewest_rows():
    rows = found(*(Circle((10 + 7 * x, 10 + 5 * y), 3) for x in range(3) for y in range(9)))
    assert [(row.count, *row.pitch) for row in rows] == [(9, 0, 5)] * 3


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.sets(st.tuples(st.integers(0, 6), st.integers(0, 4))), st.sampled_from([5, 7.25, 10 / 3]))
def test_rows_give_back_every_hole_once(cells, pitch):
    rows = found(*(Circle((x * pitch, y * pitch), 2) for x, y in cells))
    centres = [row.centre + row.pitch * index for row in rows for index in range(row.count)]
    assert sorted((round(x / pitch), round(y / pitch)) for x, y in centres) == sorted(cells)
    assert all(abs(value - round(value / pitch) * pitch) < 0.006 for centre in centres for value in centre)


def test_an_oblique_slot_has_its_length_its_width_and_its_angle():
    corners = [(Vec2(x, y).rotate_deg(62) + Vec2(30, 40), bulge) for x, y, bulge in SLOT]
    slot = Contour(tuple(Vertex(*corner, bulge) for corner, bulge in corners))
    (opening,) = openings(FlatPattern(1, rectangle(0, 0, 100, 100), (slot,)))
    assert (*opening.centre, *opening.shape) == pytest.approx((30, 40, 12, 2, 1, 62))
