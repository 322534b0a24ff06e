"""The solid and the flat pattern of a blank, against closed forms."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from cq_reflector.geometry.model.frame import UPRIGHT, WORLD, X, Y, Z
from cq_reflector.geometry.model.prism import fused
from cq_reflector.geometry.plane.contour import Circle, flattened, upright_slot
from cq_reflector.geometry.sheet_metal.bending import Bending
from cq_reflector.geometry.sheet_metal.bending_rules import check_bends
from cq_reflector.geometry.sheet_metal.blank import RELIEF, Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, Kind, drill
from cq_reflector.geometry.sheet_metal.stack import Stack
from cq_reflector.solver.errors import DesignError
from support.grills import flat_area

PLAN = [(0, 0, 0), (50, 0, 0), (50, 40, 0), (0, 40, 0)]


def bracket(bending, degrees=90, leg=30):
    """A 50 × 40 base, drawn on its underside, with one flange at Y = 40. Positive angles turn it up."""
    blank, angle = Blank(bending, PLAN, Z), math.radians(degrees)
    blank.flange(blank.base, PLAN[2], PLAN[3], leg * (math.cos(angle) * Y + math.sin(angle) * Z))
    return blank


@settings(derandomize=True, max_examples=20, deadline=None)
@given(
    thickness=st.floats(0.4, 2),
    radius=st.floats(0.3, 5),
    k_factor=st.floats(0.2, 0.5),
    degrees=st.floats(20, 130),
    sign=st.sampled_from([-1, 1]),
)
def test_the_blank_follows_the_bend_allowance_formula(thickness, radius, k_factor, degrees, sign):
    blank = bracket(Bending(thickness, radius, k_factor), sign * degrees)
    angle = math.radians(degrees)
    setback = (radius + thickness * (sign > 0)) * math.tan(angle / 2)
    allowance = angle * (radius + k_factor * thickness)
    flat, solid = blank.unfolded()[0], fused(blank.prisms())
    corners = flattened(flat.outline)
    assert corners.min(axis=0) == pytest.approx((0, 0), abs=1e-9)
    assert corners.max(axis=0) == pytest.approx((50, 70 - 2 * setback + allowance))
    assert len(corners) == 4
    (bend,) = flat.bends
    assert (bend.start[1], bend.end[1]) == pytest.approx((40 - setback + allowance / 2,) * 2)
    assert (bend.angle, bend.radius) == pytest.approx((sign * degrees, radius))
    assert solid.isValid()
    assert solid.Volume() == pytest.approx(50 * thickness * (70 - 2 * setback + angle * (radius + thickness / 2)))


def test_a_flange_keeps_its_outside_size():
    box = fused(bracket(Bending(1, 2, 0.44)).prisms()).BoundingBox()
    assert (box.xlen, box.ylen, box.zlen) == pytest.approx((50, 40, 30))


def test_holes_are_where_folding_the_blank_would_put_them():
    blank = bracket(Bending(1, 1, 0.4))
    blank.base.cut(WORLD, Circle((10, 5), 4))
    blank.folds[0].child.cut(UPRIGHT, Circle((10, 22), 6), upright_slot((35, 18), 4, 12))
    flat = blank.unfolded()[0]
    length = 70 - 4 + math.pi / 2 * 1.4
    assert flat.holes[0].centre == pytest.approx((10, 5))
    assert flat.holes[1].centre == pytest.approx((10, length - 8))
    assert flat_area(flat) == pytest.approx(50 * length - math.pi * (4 + 9 + 4) - 32, abs=0.01)
    solid = fused(blank.prisms())
    assert not solid.isInside((10, 39.5, 22))
    assert solid.isInside((40, 39.5, 22))


def test_bends_that_meet_get_a_corner_relief():
    blank = Blank(Bending(1, 1, 0.5), PLAN, Z)
    blank.flange(blank.base, (2, 40, 0), (48, 40, 0), 10 * Z)
    blank.flange(blank.base, (50, 2, 0), (50, 38, 0), 10 * Z)
    flat, solid = blank.unfolded()[0], fused(blank.prisms())
    assert [math.dist(bend.start, bend.end) for bend in flat.bends] == pytest.approx([36 - RELIEF, 46 - RELIEF])
    assert solid.isValid()
    assert flat_area(flat) == pytest.approx(solid.Volume())


def test_a_flange_too_short_to_bend_is_refused():
    check_bends("bracket", bracket(Bending(1, 1, 0.44), leg=4))
    with pytest.raises(DesignError, match=r"flange of the bracket is too short to bend: 1\.90 mm"):
        check_bends("bracket", bracket(Bending(1, 1, 0.44), leg=3.9))


@pytest.mark.parametrize(("y", "refused"), [(33.9, False), (34.2, True), (38.5, True)])
def test_a_hole_too_near_a_bend_is_refused(y, refused):
    blank = bracket(Bending(1, 1, 0.44))
    blank.base.cut(WORLD, Circle((25, y), 4))
    if refused:
        with pytest.raises(DesignError, match="hole in the bracket is too near a bend"):
            check_bends("bracket", blank)
    else:
        check_bends("bracket", blank)


def test_a_z_has_one_bend_each_way_and_the_outer_one_is_made_first():
    blank = bracket(Bending(1, 1, 0.5))
    blank.flange(blank.folds[0].child, (0, 40, 30), (50, 40, 30), 20 * Y)
    assert [bend.angle for bend in blank.unfolded()[0].bends] == [-90, 90]
    corners = np.concatenate([prism.corners() for prism in blank.prisms()])
    assert (np.ptp(corners @ X), np.ptp(corners @ Y), np.ptp(corners @ Z)) == pytest.approx((50, 60, 31))


@pytest.mark.parametrize("side", [Z, -Z])
def test_a_hem_adds_its_allowance_and_its_return_to_the_blank(side):
    blank = Blank(Bending(0.5, 1, 0.5), PLAN, Z)
    blank.hem(blank.base, (5, 40, 0), (45, 40, 0), Y, side)
    flat, solid = blank.unfolded()[0], fused(blank.prisms())
    assert flattened(flat.outline).max(axis=0) == pytest.approx((50, 40 + math.pi * 0.5 + 3))
    assert flat_area(flat) * 0.5 == pytest.approx(solid.Volume())
    assert [bend.angle for bend in flat.bends] == [180 * side[2]]
    box = solid.BoundingBox()
    assert (box.ymax, box.zlen, box.center.z) == pytest.approx((40.75, 1.5, 0.25 + 0.5 * side[2]))


@settings(derandomize=True, max_examples=30, deadline=None)
@given(radial=st.floats(0, 0.5), along=st.floats(0, 2), across=st.floats(0, 2), turn=st.floats(0, math.pi))
def test_the_smallest_opening_lets_the_shank_pass_at_every_corner_of_its_stack(radial, along, across, turn):
    way, aside = np.array([(math.cos(turn), math.sin(turn)), (-math.sin(turn), math.cos(turn))])
    stack, blank = Stack(radial, along, across, (*way, 0)), Blank(Bending(1, 1, 0.5), PLAN, Z)
    drill(blank, [Fastener(Kind.MACHINE_SCREW, np.array((25, 20, 1.0)), -Z, (1,), stack=stack)])
    (hole,) = blank.unfolded()[0].holes
    edge = shapely.LinearRing(flattened(hole, 1e-4))
    room = min(
        edge.distance(shapely.Point((25, 20) + a * way + b * aside)) for a in (-along, along) for b in (-across, across)
    )
    assert 2 + 0.05 + radial - 1e-3 < room < 2 + 0.05 + radial + 0.1
