import math

import cadquery as cq
import pytest
from ezdxf.math import Vec2

from cq_reflector.drawings.marks.marks import Arc, Pen, bounds
from cq_reflector.drawings.views.hidden_lines import outlines
from cq_reflector.drawings.views.projection import END, FRONT
from cq_reflector.drawings.views.section import cut
from cq_reflector.solver.arrays import arc_lengths

BLOCK = cq.Workplane().box(40, 20, 10).faces(">Z").workplane().center(5, 0).hole(8).val()


def length(curves, pen):
    return sum(
        math.radians(curve.sweep) * curve.radius if isinstance(curve, Arc) else arc_lengths(curve.points)[-1]
        for curve in curves
        if curve.pen == pen
    )


def test_a_hole_seen_from_the_side_is_two_hidden_lines():
    curves = outlines(BLOCK, FRONT)
    assert length(curves, Pen.OUTLINE) == pytest.approx(100)
    assert sorted(round(curve.box.left, 6) for curve in curves if curve.pen == Pen.HIDDEN) == [1, 9]


def test_an_end_view_does_not_repeat_visible_edges_as_hidden_ones():
    curves = outlines(BLOCK, FRONT.from_above)
    assert length(curves, Pen.OUTLINE) == pytest.approx(120 + 8 * math.pi)
    assert length(curves, Pen.HIDDEN) == 0


def test_a_cylinder_has_its_silhouette_and_its_rims_are_straight_lines():
    curves = outlines(cq.Solid.makeCylinder(5, 30).rotate((0, 0, 0), (0, 0, 1), 40), FRONT)
    assert bounds(curves) == pytest.approx((-5, 0, 5, 30), abs=0.01)
    assert length(curves, Pen.OUTLINE) == pytest.approx(80, abs=0.05)
    assert {len(curve.points) for curve in curves} == {2}


def test_views_are_in_first_angle():
    """What is at the front of a part is at the far side of each further view."""
    front = (0, -1, 0)
    assert FRONT.from_left.project(front) == Vec2(1, 0)
    assert FRONT.from_above.project(front) == Vec2(0, -1)


def test_a_section_has_the_area_of_the_cut_and_keeps_what_lies_beyond():
    section = cut(BLOCK, END, 5)
    assert sorted(face.area for face in section.faces) == pytest.approx([60, 60])
    assert section.rest.Volume() == pytest.approx(25 * 200 - math.pi * 16 * 10 / 2)
    (ring,) = cut(BLOCK, FRONT.from_above, 0).faces
    assert ring.area == pytest.approx(800 - 16 * math.pi, rel=1e-3)
    assert cut(BLOCK, END, -20).rest is None
