import numpy as np
import pytest

from cq_reflector.solver.arrays import arc_lengths, dot, unit
from cq_reflector.solver.profile.spline import fit_back_face
from support.cases import CASES, solved


@pytest.mark.parametrize("name", CASES)
def test_faces_follow_every_point_and_tangent(name):
    for sheet in solved(name).sheets:
        for spline, points, degrees in ((sheet.face, sheet.points, 0.012), (sheet.back, sheet.back_points, 0.2)):
            arc = arc_lengths(points)
            assert np.abs(dot(spline(arc) - points, sheet.normals)).max() < 0.0025
            assert np.abs(dot(unit(spline(arc, 1)), sheet.normals)).max() < np.radians(degrees)
            assert spline(arc[[0, -1]]) == pytest.approx(points[[0, -1]], abs=1e-9)
            assert np.diff(spline.t[spline.k : -spline.k]).min() > 0, "a repeated knot would lower the continuity"


def test_a_quarter_circle_needs_a_single_span():
    angles = np.linspace(0, np.pi / 2, 500)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    spline = fit_back_face(40 * rays, -rays)
    assert len(spline.c) == spline.k + 1
    assert np.hypot(*spline(np.linspace(0, spline.t[-1], 999)).T) == pytest.approx(40, abs=0.002)
