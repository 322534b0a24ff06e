"""Finds the sheets of a mirror in a drawing or a list of points, and gives each its normals."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

from cq_reflector.reading.curves.curve import Linework, Remark, divided, place_text, remarks_at
from cq_reflector.reading.curves.mending import DIGITS, GAP, MEND, ends_of, lines_at_ends, mended
from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, norm, turned_left, unit
from cq_reflector.solver.errors import DesignError

MAX_SHEETS = 64
LONGEST_STEP = 0.4
"""The points of a curved stretch are at most this far apart, mm."""
SHARPEST_STEP = np.radians(2)
"""A curved stretch turns by at most this angle from one point to the next."""
CORNER = np.radians(20)
"""In a list of points, a sharper turn than this is a corner."""
LONE_CORNER, LONE_FACTOR = np.radians(1), 5
"""So is a turn of over a degree, if it is this many times sharper than the turns on both sides of it."""
FEWEST_CURVED = 5
"""Fewer listed points than this, from corner to corner, are joined by straight lines."""
THICKEST_SHEET = 6.0
"""A closed section is that of a sheet if its two edges are at most this long, mm."""
_TANGENT = 2e-4
"""Two stretches meet without a corner if their directions differ by less than this, rad."""
_SAME_POINT = 2 * 10.0**-DIGITS
_EDGE_TURN = np.radians(45)

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class DrawnSheet:
    """The mirror face of one sheet, as (Y, Z) in mm, running anticlockwise about the origin.

    The `normals` have unit length and point to the left, which is the origin's side. A corner is a point that is given
    twice, with two normals.
    """

    points: Array
    normals: Array


def drawn_sheets(linework: Linework) -> tuple[list[DrawnSheet], list[Remark]]:
    """Return a sheet for each separate run of curves. Straight segments are flat, however short they are."""
    source = linework.source
    curves = [curve for curve in linework.curves if not curve.is_dashed] or linework.curves
    network = mended(source, (curve.points for curve in curves), widest_gap=GAP)
    if not network.edges:
        raise DesignError(source, "there is no curve in it", "Draw the mirror face with lines, arcs or splines")
    choose = ', or name its layer, as in "mirror.dxf#layer=NAME"' if len(linework.layers) > 1 else ""
    if len(network.edges) > MAX_SHEETS:
        raise DesignError(
            source, f"it has {len(network.edges)} separate pieces", f"Keep at most {MAX_SHEETS} sheets in it{choose}"
        )
    if len(forks := ends_of(network.edges)[lines_at_ends(network.edges) > 2]):
        raise DesignError(
            source, f"its curves cross or branch at {place_text(forks[0])}", f"Keep only the mirror face{choose}"
        )
    samples = KDTree(np.concatenate([curve.points[~curve.is_corner] for curve in curves]))
    dashed = (curve.points[0] for curve in linework.curves if curve.is_dashed and curves is not linework.curves)
    sheets, remarks = [], network.remarks + remarks_at("Dashed lines are left out", dashed)
    for edge in network.edges:
        points = np.array(edge.coords)
        is_corner = samples.query(points)[0] > _SAME_POINT
        if edge.is_closed:
            points, is_corner = _face_of_section(source, points, is_corner, choose)
            remarks += remarks_at(
                "A sheet is drawn with its thickness, so its side towards the lamp is used", points[:1]
            )
        sheets.append(_sheet(points, is_corner))
    ends = np.concatenate([sheet.points[[0, -1]] for sheet in sheets])
    near = KDTree(ends).query_pairs(MEND, output_type="ndarray")[:, 0]
    return sheets, remarks + remarks_at("Small gaps between its curves are kept as they are drawn", ends[near])


def listed_sheet(source: str, points: Array) -> tuple[DrawnSheet, list[Remark]]:
    """Return the sheet through points that stand in order. A point that is given twice is a corner."""
    is_repeat = np.append(False, norm(np.diff(points, axis=0)) < _SAME_POINT)
    is_marked, points = np.append(is_repeat[1:], False)[~is_repeat], points[~is_repeat]
    if len(points) < 2:
        cause = "a sheet has only one point, at ({:.6g}, {:.6g})".format(*points[0])
        raise DesignError(source, cause, "Give two or more with the same sheet name, in order along the mirror face")
    turns = np.pad(_turns(points), 1)
    beside = np.maximum(np.roll(turns, 1), np.roll(turns, -1))
    is_corner = is_marked | (turns > CORNER) | ((turns > LONE_CORNER) & (turns > LONE_FACTOR * beside))
    is_corner[[0, -1]] = True
    for first, last in pairwise(np.flatnonzero(is_corner)):
        is_corner[first:last] |= last - first + 1 < FEWEST_CURVED
    remarks = []
    # With steps as coarse as these, a smooth curve and a row of flat facets throw clearly different light.
    if (sharpest := turns[~is_corner].max(initial=0)) > 2.5 * SHARPEST_STEP:
        what = (
            f"Its points are joined by a smooth curve, although they turn by up to {np.degrees(sharpest):.0f}°."
            " If the mirror is bent at a point, give that point twice"
        )
        remarks.append(Remark(what))
    return _sheet(points, is_corner), remarks


def _turns(points: Array) -> Array:
    """Return the angle by which a polyline turns at each of its inner points."""
    steps = np.diff(points, axis=0)
    return np.abs(np.arctan2(cross(steps[:-1], steps[1:]), dot(steps[:-1], steps[1:])))


def _face_of_section(source: str, ring: Array, is_corner: Flags, choose: str) -> tuple[Array, Flags]:
    """Return the side of a sheet's closed section that is nearer to the lamp. The sheet's two edges part the sides."""
    count = len(ring) - 1
    is_sharp = _turns(np.concatenate([ring[-2:-1], ring])) > _EDGE_TURN
    lengths = norm(np.diff(ring, axis=0))
    edges = np.flatnonzero(is_sharp & np.roll(is_sharp, -1) & (lengths <= THICKEST_SHEET))
    if len(edges) != 2 or np.diff(edges)[0] in (1, count - 1):
        raise DesignError(
            source,
            f"the curve through {place_text(ring[0])} is closed, so no light could pass it",
            f"Keep only the mirror face, as an open curve{choose}",
        )
    sides = np.arange(edges[0] + 1, edges[1] + 1), np.arange(edges[1] + 1, edges[0] + count + 1) % count
    nearer = min(sides, key=lambda side: abs(cross(ring[side[:-1]], ring[side[1:]]).sum()))
    return ring[nearer], is_corner[nearer]


def _sheet(points: Array, is_corner: Flags) -> DrawnSheet:
    if np.arctan2(cross(points[:-1], points[1:]), dot(points[:-1], points[1:])).sum() < 0:
        points, is_corner = points[::-1], is_corner[::-1]
    corners = np.unique([0, *np.flatnonzero(is_corner), len(points) - 1])
    stretches = [_stretch(points[first : last + 1]) for first, last in pairwise(corners)]
    dense, normals = (np.concatenate(column) for column in zip(*stretches, strict=True))
    is_needless = (norm(np.diff(dense, axis=0)) < _SAME_POINT) & (norm(np.diff(normals, axis=0)) < _TANGENT)
    kept = np.append(True, ~is_needless)
    return DrawnSheet(dense[kept], normals[kept])


def _stretch(points: Array) -> tuple[Array, Array]:
    """Return close points and normals from one corner to the next, on the cubic spline through the given points."""
    if len(points) == 2:
        return points, np.repeat(turned_left(unit(np.diff(points, axis=0))), 2, axis=0)
    stations = arc_lengths(points)
    curve = CubicSpline(stations, points)
    turns = norm(np.diff(unit(curve(stations, 1)), axis=0))
    pieces = np.ceil(np.maximum(np.diff(stations) / LONGEST_STEP, turns / SHARPEST_STEP)).astype(int)
    stations = divided(stations, pieces)
    dense = curve(stations)
    dense[[0, -1]] = points[[0, -1]]
    return dense, turned_left(unit(curve(stations, 1)))
