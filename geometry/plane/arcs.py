"""Smooth curves as runs of tangent arcs, because cutters refuse or distort splines.

Each stretch of the curve becomes a biarc: two arcs of equal chord that meet the curve's ends and end tangents. If the
tangents lean a and b from the stretch's chord, the two chords lean (a + b) / 4 from it.
Points are complex numbers here.
"""

from bisect import bisect_left
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cq_reflector.geometry.plane.contour import Vertex

Complexes = NDArray[np.complex128]

STRAIGHT = 1e-7
"""An arc that stands less than this from its chord is a line, mm."""


def fit_arcs(points: ArrayLike, tolerance: float) -> list[Vertex]:
    """Return an open run of tangent arcs within `tolerance` mm of a smooth curve, given as dense points (n, 2).

    The run begins and ends exactly on the curve's ends, and the last vertex has no bulge.
    """
    curve = np.asarray(points, dtype=float) @ np.array([1, 1j])
    curve = curve[np.concatenate([[True], np.abs(np.diff(curve)) > STRAIGHT])]
    stations = np.concatenate([[0], np.cumsum(np.abs(np.diff(curve)))])
    tangents = np.gradient(curve, stations, edge_order=2 if len(curve) > 2 else 1)
    breaks = _breaks(curve, tangents, tolerance)
    run = [vertex for first, last in pairwise(breaks) for vertex in _biarc(curve, tangents, first, last)]
    return [*run, Vertex(float(curve[-1].real), float(curve[-1].imag))]


def _breaks(curve: Complexes, tangents: Complexes, tolerance: float) -> list[int]:
    """Return where one biarc ends and the next begins. Each is as long as the tolerance lets it be."""

    def strays(first: int, last: int) -> bool:
        return _deviation(curve[first : last + 1], _biarc(curve, tangents, first, last)) > tolerance

    breaks, end = [0], len(curve) - 1
    while (first := breaks[-1]) < end:
        ends = range(first + 2, end + 1)
        breaks.append(first + 1 + bisect_left(ends, True, key=partial(strays, first)))
    # The last stretch is whatever was left, and may be a sliver: share it with the one before.
    if len(breaks) > 2:
        middle = (breaks[-3] + end) // 2
        if middle < breaks[-2] and not strays(breaks[-3], middle) and not strays(middle, end):
            breaks[-2] = middle
    return breaks


def _biarc(curve: Complexes, tangents: Complexes, first: int, last: int) -> list[Vertex]:
    """Return the first vertex and the joint, or the first vertex alone for a straight stretch."""
    start, chord = curve[first], curve[last] - curve[first]
    leans = np.angle([chord / tangents[first], tangents[last] / chord])
    if np.abs(leans).max() * abs(chord) < 4 * STRAIGHT:
        return [Vertex(float(start.real), float(start.imag))]
    rise = leans.sum() / 4
    joint = start + chord / 2 * (1 - 1j * np.tan(rise))
    bulges = np.tan((leans - rise) / 2)
    return [
        Vertex(float(at.real), float(at.imag), float(bulge)) for at, bulge in zip((start, joint), bulges, strict=True)
    ]


def _deviation(stretch: Complexes, vertices: list[Vertex]) -> float:
    """Return the farthest that a point of the stretch lies from the arc beside it."""
    corners = np.array([*(complex(vertex.x, vertex.y) for vertex in vertices), stretch[-1]])
    chords = np.diff(corners)
    half_turns = 2 * np.arctan([vertex.bulge for vertex in vertices])
    curvatures = 2 * np.sin(half_turns) / np.abs(chords)
    headings = np.exp(1j * (np.angle(chords) - half_turns))
    beside = np.where(((stretch - corners[-2]) / headings[-1]).real > 0, len(vertices) - 1, 0)
    local, curvature = (stretch - corners[beside]) / headings[beside], curvatures[beside]
    # The distance from a circle, in a form that stays exact as the circle becomes a line.
    distances = (2 * local.imag - curvature * np.abs(local) ** 2) / (1 + np.abs(curvature * local - 1j))
    return float(np.abs(distances).max())
