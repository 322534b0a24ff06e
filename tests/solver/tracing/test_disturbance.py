"""The one way to disturb a scene."""

from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.solver.arrays import arc_lengths, interpolate
from cq_reflector.solver.tracing.disturbance import STATIONS, Disturbance, SheetChange
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.trace import trace
from support.scenes import scene

RAYS = Tracing(rays=1_000_000)


def moved_by(function):
    points = scene().mirrors[0].points
    arc = arc_lengths(points)
    return SheetChange(function(interpolate(arc[-1] * STATIONS, arc, points)))


def test_moving_the_lamp_the_mirror_and_the_product_alike_changes_no_light():
    open_ended = replace(scene(), end_mirrors=())
    shift = Disturbance(lamp=(3, 0), offset=3, sheets=(moved_by(lambda points: 0 * points + (3, 0)),))
    assert trace(shift.applied(open_ended), RAYS).top.total == pytest.approx(
        trace(open_ended, RAYS).top.total, rel=0.01
    )


def test_a_turned_sheet_has_turned_normals():
    turn = np.array([[np.cos(0.01), np.sin(0.01)], [-np.sin(0.01), np.cos(0.01)]])
    before = scene().mirrors[0]
    after = Disturbance(sheets=(moved_by(lambda points: points @ turn - points),)).applied(scene()).mirrors[0]
    assert after.points == pytest.approx(before.points @ turn, abs=1e-4)
    assert after.normals == pytest.approx(before.normals @ turn, abs=1e-4)


def test_a_sum_does_what_one_after_the_other_does():
    first = Disturbance(lamp=(0.2, 0.1), coil=(0.1, 0), wall=1.1, scale=(1.1, 0.9), sheets=(SheetChange(shortfall=1),))
    second = Disturbance(lamp=(0, -0.3), wall=1.2, offset=2, sheets=(SheetChange(shortfall=0.5),))
    together, in_turn = (first + second).applied(scene()), second.applied(first.applied(scene()))
    assert together.lamp.wall == pytest.approx(1.32)
    assert arc_lengths(together.mirrors[0].points)[-1] == pytest.approx(212.6 - 1.5, abs=0.01)
    assert trace(together, RAYS).top.total == pytest.approx(trace(in_turn, RAYS).top.total, rel=0.005)
