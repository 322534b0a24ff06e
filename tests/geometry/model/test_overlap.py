"""The quick way to clear pairs never clears one that the kernel finds overlapping."""

import cadquery as cq
import numpy as np
import pytest

from cq_reflector.geometry.model.frame import WORLD, Frame, X, Z
from cq_reflector.geometry.model.overlap import cells_of, overlaps, suspects
from cq_reflector.geometry.model.part import Instance, Part, Source, Text
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.contour import Circle, polygon, rectangle
from cq_reflector.geometry.sheet_metal.making import BLACK, bought

PLATE = Prism(WORLD, rectangle(-10, -10, 10, 10), 1, (Circle((0, 0), 3),))
PIN = Prism(WORLD.shifted(n=-5), Circle((0, 0), 3), 10)
ELBOW = Prism(WORLD, polygon([(0, 0), (12, 0), (12, 2), (2, 2), (2, 9), (0, 9)]), 6)


def placed(prism, frame=WORLD):
    return Instance("piece", bought("piece", Text("Piece"), None, [prism], BLACK), frame.location)


def test_a_pin_in_its_hole_is_cleared_without_the_kernel():
    assert suspects([cells_of(placed(PLATE)), cells_of(placed(PIN, Frame.on((0, 0, 0), (1, 2, 0), (-2, 1, 0))))]) == []


def test_a_pin_beside_its_hole_overlaps():
    ((_, _, volume),) = overlaps([placed(PLATE), placed(PIN, WORLD.shifted(u=0.02))])
    assert volume == pytest.approx(3 * 0.02, rel=0.01)


def test_a_part_without_prisms_is_checked_too():
    ball = Part("ball", Text("Ball"), Source.BOUGHT, None, cq.Solid.makeSphere(2, angleDegrees1=-90), BLACK)
    assert len(list(overlaps([placed(PLATE), Instance("ball", ball, cq.Location((5, 5, 0)))]))) == 1


def test_random_poses():
    random, overlapping, cleared = np.random.default_rng(1), 0, 0
    for _ in range(80):
        normal = [random.normal(size=3), X, Z][random.integers(3)]
        first, second = (
            placed(PLATE),
            placed([PIN, ELBOW][random.integers(2)], Frame.along(random.uniform(-9, 9, 3), normal)),
        )
        suspected = bool(suspects([cells_of(first), cells_of(second)]))
        volume = first.solid.intersect(second.solid).Volume()
        assert suspected or volume < 0.01
        overlapping += volume > 0.01
        cleared += not suspected
    assert min(overlapping, cleared) > 20
