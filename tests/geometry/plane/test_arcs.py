from itertools import pairwise

import numpy as np
import pytest
import shapely
from ezdxf.math import bulge_to_arc
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector.geometry.plane.arcs import fit_arcs


def drawn(vertices):
    """The run as ezdxf understands its bulges."""
    lines = []
    for start, end in pairwise(vertices):
        if not start.bulge:
            lines.append(np.array([start[:2], end[:2]]))
            continue
        centre, first, last, radius = bulge_to_arc(start[:2], end[:2], start.bulge)
        angles = first + np.linspace(0, (last - first) % (2 * np.pi), 200)
        lines.append(np.column_stack([centre.x + radius * np.cos(angles), centre.y + radius * np.sin(angles)]))
    return shapely.MultiLineString(lines)


def kinks(vertices):
    """The angle between the arcs that meet at each inner vertex."""
    chords = np.diff([complex(x, y) for x, y, _ in vertices])
    leans = np.exp(2j * np.arctan([bulge for _, _, bulge in vertices[:-1]]))
    return np.angle((chords / leans)[1:] / (chords * leans)[:-1])


@settings(derandomize=True, max_examples=20, deadline=None)
@given(
    axes=st.tuples(st.floats(20, 400), st.floats(20, 400)),
    start=st.floats(-3, 3),
    sweep=st.floats(0.1, 5.5),
    backwards=st.booleans(),
    tolerance=st.sampled_from([0.002, 0.01, 0.1]),
)
def test_the_arcs_are_tangent_and_stay_within_the_tolerance(axes, start, sweep, backwards, tolerance):
    angles = start + np.linspace(0, sweep, 3000) * (-1 if backwards else 1)
    points = np.column_stack([np.cos(angles), np.sin(angles)]) * axes
    vertices = fit_arcs(points, tolerance)
    assert [vertices[0][:2], vertices[-1]] == [tuple(points[0]), (*points[-1], 0)]
    assert np.abs(kinks(vertices)).max() < 1e-8
    assert shapely.distance(shapely.points(points[::7]), drawn(vertices)).max() < tolerance + 0.0005
    assert len(vertices) < 120


def test_a_curve_may_turn_both_ways():
    across = np.linspace(0, 100, 2000)
    points = np.column_stack([across, 10 * np.sin(across / 10)])
    vertices = fit_arcs(points, 0.01)
    assert shapely.distance(shapely.points(points), drawn(vertices)).max() < 0.0105
    assert {np.sign(vertex.bulge) for vertex in vertices[:-1]} == {-1, 1}


def test_an_arc_stays_that_arc():
    angles = np.linspace(0, np.pi, 1000)
    vertices = fit_arcs(50 * np.column_stack([np.cos(angles), np.sin(angles)]), 0.001)
    assert [vertex.bulge for vertex in vertices] == pytest.approx([np.tan(np.pi / 8)] * 2 + [0], abs=1e-6)


@pytest.mark.parametrize("points", [[(0, 0), (4, 2)], [(0, 0), (0, 0), (1, 0.5), (2, 1), (4, 2), (4, 2)]])
def test_a_line_stays_one_line(points):
    assert fit_arcs(points, 0.01) == [(0, 0, 0), (4, 2, 0)]
