"""The curve of a DXF spline. Programs disagree on how to write one, above all a closed one."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import BSpline, CubicSpline

from cq_reflector.reading.curves.curve import Formula, divided, smooth, straight
from cq_reflector.reading.dxf.records import Record
from cq_reflector.solver.arrays import Array, running_sum

_CLOSED = 1
_HIGHEST_DEGREE = 25
_STEPS_A_SPAN = 3
_SAME_POINT = 1e-4
"""The two ends of a spline meet if they are nearer than this share of its size."""
_SAME_KNOT = 1e-10
"""Knots are one knot if they are nearer than this share of their range."""


def spline(record: Record) -> Formula:
    """Return the curve of a SPLINE. Its control points define it, or its fit points if it has no control points."""
    control, is_closed = record.points(10), bool(record.flags() & _CLOSED)
    if not len(control):
        return _fitted(record, is_closed)
    degree, knots, weights = int(record.number(71, 3)), record.numbers(40), record.numbers(41)
    weights = weights if len(weights) else np.ones(len(control))
    if len(weights) != len(control) or weights.min() <= 0:
        raise record.damaged("it needs one weight above zero for each control point")
    if not 1 <= degree <= _HIGHEST_DEGREE or len(control) < degree + (not is_closed) or len(control) < 2:
        raise record.damaged(f"{len(control)} control points cannot make a curve of degree {degree}")
    if len(knots) and (np.diff(knots).min(initial=0) < -_SAME_KNOT * np.ptp(knots) or not np.ptp(knots) > 0):
        raise record.damaged("its knots do not rise")
    weighted = np.column_stack([control * weights[:, None], weights])
    if is_closed and len(knots) == len(control) + 1 and np.diff(knots).min() > 0:
        return _periodic(weighted, degree, knots)
    if len(control) == degree or not len(knots):
        return uniform_spline(weighted, degree, is_closed=is_closed)
    if len(knots) == len(control) + degree - 1:  # Some programs leave out the two outer knots, which have no effect.
        knots = np.pad(knots, 1, mode="edge")
    if len(knots) != len(control) + degree + 1 or not knots[-degree - 1] - knots[degree] > _SAME_KNOT * np.ptp(knots):
        raise record.damaged(f"its {len(knots)} knots do not suit {len(control)} control points of degree {degree}")
    curve = _rational(weighted, degree, knots)
    if is_closed and not _ends_meet(curve.points):
        # LibreCAD writes the knots of an open spline, and draws the closed one that has the same control points.
        return uniform_spline(weighted, degree, is_closed=True)
    return curve


def uniform_spline(weighted: Array, degree: int, *, is_closed: bool) -> Formula:
    """Return the spline with even knots. Each control point is given as (w x, w y, w z, w), with its weight w."""
    if is_closed:
        if len(weighted) > 2 * degree and np.allclose(weighted[:degree], weighted[-degree:], rtol=0, atol=1e-9):
            weighted = weighted[:-degree]
        return _periodic(weighted, degree, np.arange(len(weighted) + 1.0))
    return _rational(weighted, degree, np.pad(np.arange(len(weighted) - degree + 1.0), degree, mode="edge"))


def _periodic(weighted: Array, degree: int, knots: Array) -> Formula:
    """Return the closed spline whose control points and knot spans repeat round and round."""
    count = len(weighted)
    spans = np.diff(knots)[np.arange(-degree, count + degree) % count]
    return _rational(weighted[np.arange(count + degree) % count], degree, running_sum(spans))


def _rational(weighted: Array, degree: int, knots: Array) -> Formula:
    knots = np.maximum.accumulate(np.round((knots - knots[0]) / np.ptp(knots) / _SAME_KNOT) * _SAME_KNOT)
    breaks, repeats = np.unique(knots[degree : len(knots) - degree], return_counts=True)
    curve = BSpline.construct_fast(knots, np.ascontiguousarray(weighted), degree)
    last = np.nextafter(breaks[-1], -np.inf)  # Beyond a repeated last knot, there is no span to evaluate.

    def at(stations: Array) -> Array:
        points = curve(np.minimum(stations, last))
        return np.asarray(points[:, :3] / points[:, 3:])

    return smooth(at, divided(breaks, max(_STEPS_A_SPAN, degree)), breaks[repeats >= degree])


def _ends_meet(points: Array) -> bool:
    return bool(np.linalg.norm(points[0] - points[-1]) <= _SAME_POINT * np.ptp(points, axis=0).max())


def _fitted(record: Record, is_closed: bool) -> Formula:
    """Return the cubic spline through the fit points, with the chords' lengths as its knots, as AutoCAD draws it."""
    points = record.points(11)
    if not len(points):
        raise record.damaged("it has neither control points nor fit points")
    if is_closed:
        points = np.concatenate([points[:-1] if len(points) > 1 and _ends_meet(points) else points, points[:1]])
    chords = np.linalg.norm(np.diff(points, axis=0), axis=1)
    is_new = chords > _SAME_KNOT * chords.sum()
    if not is_new.any():
        return straight(points)
    points, stations = np.concatenate([points[:-1][is_new], points[-1:]]), running_sum(chords[is_new])
    ends = [_end_condition(record, code) for code in (12, 13)]
    is_periodic = is_closed and np.array_equal(points[0], points[-1]) and all(order == 2 for order, _ in ends)
    at: Callable[[Array], Array] = CubicSpline(stations, points, bc_type="periodic" if is_periodic else ends)
    return smooth(at, divided(stations, _STEPS_A_SPAN))


def _end_condition(record: Record, code: int) -> tuple[int, Array]:
    """Return the order and the value of a derivative at one end: the stated tangent, or else no curvature."""
    tangent = record.point(code) if record.has(code) else np.zeros(3)
    length = np.linalg.norm(tangent)
    return (1, tangent / length) if length > 0 else (2, np.zeros(3))
