import numpy as np
import pytest
import shapely

from cq_reflector.solver.arrays import cross, dot, norm, unit
from cq_reflector.solver.quality.flaws import sample_flaws, springback
from cq_reflector.solver.tracing.scene import Mirror
from support.scenes import scene


@pytest.mark.parametrize("name", ["default", "axial-access"])
def test_the_samples_fill_their_zones_and_stay_inside(name):
    exact = scene(name)
    grills = [flaws.applied(exact, 0.6, 0.4) for flaws in sample_flaws(exact.mirrors, 40, 0)]
    offsets = norm(np.array([grill.lamp_offset for grill in grills]))
    assert 0.195 < offsets.max() <= 0.2
    assert np.mean(offsets < 0.1) == pytest.approx(1 / 4, abs=0.03)
    for index, mirror in enumerate(exact.mirrors):
        line = shapely.LineString(mirror.points)
        peaks = [shapely.distance(line, shapely.points(grill.mirrors[index].points[::5])).max() for grill in grills]
        assert 0.27 < max(peaks) <= 0.3 + 1e-9
        assert np.mean(peaks) == pytest.approx(0.15, abs=0.015)


def test_a_flawed_sheets_normals_are_square_to_it_and_face_the_lamp():
    exact = scene()
    mirror = sample_flaws(exact.mirrors, 1, 3)[0].applied(exact, 4, 0).mirrors[0]
    chords, normals = unit(np.diff(mirror.points, axis=0)), unit(mirror.normals[1:] + mirror.normals[:-1])
    assert np.abs(dot(chords, normals)).max() < 1e-4
    assert (cross(chords, normals) > 0).all()


def test_springback_opens_a_circle_into_a_larger_one():
    """Held at its middle, an arc of a larger radius lies (1 − cos θ) times the growth outside the first."""
    angles = np.linspace(0, np.pi, 401)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    assert springback(Mirror(50 * rays, -rays, np.ones(401), 1)) == pytest.approx(np.sin(angles) - 1, abs=1e-4)
