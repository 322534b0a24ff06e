import numpy as np
import pytest
import shapely

from cq_reflector.solver.arrays import arc_lengths, cross, dot, norm, unit
from cq_reflector.solver.quality.flaws import Zones, sample_flaws, springback
from support.scenes import scene


@pytest.mark.parametrize("name", ["default", "axial-access"])
def test_the_samples_reach_the_edge_of_their_zones(name):
    exact = scene(name)
    grills = [flaws.within(Zones(0.6, 0.4)).applied(exact) for flaws in sample_flaws(exact.mirrors, 1, 40, 0)]
    offsets = norm(np.array([grill.lamp_offset[0] for grill in grills]))
    assert 0.195 < offsets.max() <= 0.2
    assert np.mean(offsets < 0.1) == pytest.approx(1 / 4, abs=0.03)
    for index, mirror in enumerate(exact.mirrors):
        line = shapely.LineString(mirror.points)
        peaks = [shapely.distance(line, shapely.points(grill.mirrors[index].points)).max() for grill in grills]
        assert peaks == pytest.approx([0.3] * 40, abs=0.001)


def test_the_other_errors_fill_their_ranges():
    exact, zones = scene(), Zones(play=0.05, coil=0.4, blank=1, wall=1)
    grills = [flaws.within(zones).applied(exact) for flaws in sample_flaws(exact.mirrors, 1, 50, 0)]
    (mirror,) = exact.mirrors
    shifts = [norm(grill.mirrors[0].points[0] - mirror.points[0]) for grill in grills]
    lacking = [arc_lengths(mirror.points)[-1] - arc_lengths(grill.mirrors[0].points)[-1] for grill in grills]
    walls = [grill.lamp.wall for grill in grills]
    assert 0.049 < max(shifts) <= 0.05
    assert 0.39 < max(norm(grill.coil_offset[0]) for grill in grills) <= 0.4
    assert (min(lacking), max(lacking)) == pytest.approx((0, 1.15), abs=0.03)  # IT14 of 214 mm.
    assert (min(walls), max(walls)) == pytest.approx((0.9, 1.3), abs=0.01)


def test_a_flawed_sheets_normals_are_square_to_it_and_face_the_lamp():
    exact = scene()
    mirror = sample_flaws(exact.mirrors, 1, 1, 3)[0].within(Zones(profile=4)).applied(exact).mirrors[0]
    chords, normals = unit(np.diff(mirror.points, axis=0)), unit(mirror.normals[1:] + mirror.normals[:-1])
    assert np.abs(dot(chords, normals)).max() < 1e-4
    assert (cross(chords, normals) > 0).all()


def test_springback_opens_a_circle_into_a_larger_one():
    """Held at its middle, an arc of a larger radius lies (1 − cos θ) times the growth outside the first."""
    angles = np.linspace(0, np.pi, 401)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    assert springback(50 * rays, -rays) == pytest.approx(np.sin(angles) - 1, abs=1e-4)
