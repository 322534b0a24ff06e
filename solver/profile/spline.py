"""Fit a sheet's faces with B-splines, to the exact points and the exact tangents.

A ray turns by twice the slope's error and then travels some 100 mm, so slope sets the number of control points.
Knots are first spread so that all spans miss alike; any span that still misses its bound is then halved.
"""

import math
from itertools import count

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline

from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, norm, running_sum, turned_left, unit

DEGREE = 5
POSITION_ERROR = 0.002
"""How far a spline may lie from the exact points, mm."""
FACE_SLOPE_ERROR = np.radians(0.01)
BACK_SLOPE_ERROR = np.radians(0.1)
LANDING_ERROR = 3e-5
"""How far a ray may land from its target, as a fraction of the lit arc: 0.3 % of the flux in one cell of 48."""
FINEST_SLOPE_ERROR = np.radians(1e-4)
ROWS_PER_SPAN = 8
SPREADING_ROUNDS = 6
AIM = 0.6
"""When the knots are spread, each span aims at this share of its bound."""

Indices = NDArray[np.int_]


def fit_mirror_face(points: Array, normals: Array, targets: Array) -> BSpline:
    """Return the spline of a mirror face, with a slope so true that each ray lands at its target."""
    rays = targets - points
    facing = np.abs(cross(unit(rays), unit(np.gradient(targets, axis=0))))
    lit_arc = max(arc_lengths(targets)[-1], np.abs(targets[:, 0]).max() * 2)
    slope_error = LANDING_ERROR * lit_arc * facing / (2 * norm(rays))
    return _fit(points, normals, np.clip(slope_error, FINEST_SLOPE_ERROR, FACE_SLOPE_ERROR))


def fit_back_face(points: Array, normals: Array) -> BSpline:
    """Return the spline of a sheet's back, whose slope matters less because it reflects nothing."""
    return _fit(points, normals, np.full(len(points), BACK_SLOPE_ERROR))


def _fit(points: Array, normals: Array, slope_error: Array) -> BSpline:
    arc, tangents = arc_lengths(points), -turned_left(normals)
    breaks = np.array([0, len(arc) - 1])
    for attempt in count():
        spans = np.arange(len(breaks), dtype=float)
        rows = np.unique(_indices(np.arange(0, spans[-1] + 1, 1 / ROWS_PER_SPAN), spans, breaks))
        spline = _least_squares(arc[rows], arc[breaks], points[rows], tangents[rows], slope_error[rows])
        misses = np.maximum(
            np.abs(dot(spline(arc) - points, normals)) / POSITION_ERROR,
            np.abs(dot(unit(spline(arc, 1)), normals)) / slope_error,
        )
        worst = np.maximum.reduceat(misses, breaks[:-1])
        worst[np.diff(breaks) < 2] = 0
        if worst.max() <= 1:
            break
        breaks = _spread(breaks, worst) if attempt < SPREADING_ROUNDS else _split(breaks, worst)
    return spline


def _spread(breaks: Indices, worst: Array) -> Indices:
    """Place all knots anew, so that each span should just meet its bound: a slope's error goes as width^degree."""
    needed = running_sum(np.maximum(worst / AIM, 1e-2) ** (1 / DEGREE))
    return np.unique(_indices(np.linspace(0, needed[-1], math.ceil(needed[-1]) + 1), needed, breaks))


def _split(breaks: Indices, worst: Array) -> Indices:
    """Halve the spans that miss by most, and by more than their neighbours, which they disturb."""
    around = np.pad(worst, 1)
    spans = np.flatnonzero((worst > max(1, 0.3 * worst.max())) & (worst >= around[:-2]) & (worst >= around[2:]))
    return np.union1d(breaks, (breaks[spans] + breaks[spans + 1]) // 2)


def _indices(at: Array, stations: Array, breaks: Indices) -> Indices:
    return np.rint(np.interp(at, stations, breaks)).astype(int)


def _least_squares(arc: Array, breaks: Array, points: Array, tangents: Array, slope_error: Array) -> BSpline:
    """Return the best spline on these knots that starts and ends at the first and last point."""
    knots = np.pad(breaks, DEGREE, mode="edge")
    basis = BSpline(knots, np.eye(len(knots) - DEGREE - 1), DEGREE)
    rows = np.concatenate([basis(arc) / POSITION_ERROR, basis(arc, 1) / slope_error[:, None]])
    wanted = np.concatenate([points / POSITION_ERROR, tangents / slope_error[:, None]])
    ends, free = points[[0, -1]], rows[:, 1:-1]
    inner = np.linalg.solve(free.T @ free, free.T @ (wanted - rows[:, [0, -1]] @ ends))
    return BSpline(knots, np.concatenate([ends[:1], inner, ends[1:]]), DEGREE)
