"""What a shop needs to form and check a mirror sheet: basic coordinates, a press-brake table and a gauge.

All three start from the sheet's first edge, datum A. A blank that is cut to its lower limit then ends short at the far
edge, along the curve, and moves no point of the profile.
"""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from cq_reflector.geometry.model.part import Bend, FlatPattern, Forming
from cq_reflector.geometry.plane.arcs import fit_arcs
from cq_reflector.geometry.plane.contour import Contour, Vertex
from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, turned_left, unit
from cq_reflector.solver.profile.profile import Sheet
from cq_reflector.solver.quality.facets import step_bend

FIRST_STEP = 12.0
"""The basic points start this far apart along the face, and are then set closer where the curve needs it, mm."""
FIRST_STEPS = (4, 24)
"""The fewest and the most such steps: a table must pin a short fragment down, and fit beside a wide sheet."""
CLOSEST_POINTS = 0.8
"""A step that is shorter than twice this is not halved, mm."""
DECIMALS = 3
SPLINE_ERROR = 0.005
"""How far a cubic spline through the basic points may lie from the face, mm."""
SPLINE_SLOPE_ERROR = 0.001
"""How far its slope may be off, in radians. A ray then lands 0.2 mm off after 100 mm."""
CHECKS_PER_STEP = 9
DENSE = 2001
"""The number of points to which the gauge's arcs are fitted."""

GAUGE_THICKNESS = 2.0
GAUGE_ZONE = 0.1
"""The zone in which a fibre laser holds the edge of so thin a plate, mm."""
GAUGE_BASE = 20.0
"""The metal below the chord, to hold the gauge by, mm."""
STOP_WIDTH = 8.0
STOP_REACH = 3.0
"""How far the gauge's stop stands beyond the sheet's back face, mm."""
GAUGE_SHARE = 0.02
"""How far the gauge's arcs may stray from the face, as a share of the profile zone."""
GAUGE_DEVIATION = (0.001, 0.01)
"""The least and the most that they may stray, mm."""


def forming_of(sheet: Sheet, length: float, tolerance: float) -> Forming:
    """Return how to form a sheet `length` mm long whose mirror face must lie in a zone `tolerance` mm wide."""
    facets = step_bend(sheet, tolerance)
    brake = tuple(
        Bend((0.0, position), (length, position), angle, radius=2 * sheet.thickness)
        for position, angle in zip(facets.positions.tolist(), facets.angles.tolist(), strict=True)
    )
    coordinates = tuple((u, v) for u, v in _basic_points(sheet).tolist())
    return Forming(sheet, coordinates, brake, _gauge(sheet, tolerance))


def _basic_points(sheet: Sheet) -> Array:
    """Return points through which a CAD program's cubic spline follows the face. Each step that misses is halved.

    The spline's parameter is the length of the chords. Programs end it in two ways: with the curvature of the next
    points, or with none. The second is always a little off in slope at the very edge, so only its place is held.
    """
    steps = 2 * int(np.clip(math.ceil(sheet.blank_width / FIRST_STEP), *FIRST_STEPS) / 2 + 0.5)
    shares, within = np.linspace(0, 1, steps + 1), np.linspace(0, 1, CHECKS_PER_STEP)
    while True:
        points = _face_points(sheet, shares).round(DECIMALS)
        chords = arc_lengths(points)
        on_face, on_spline = (each[:-1, None] + np.diff(each)[:, None] * within for each in (shares, chords))
        face = _face_points(sheet, on_face)
        normals = turned_left(unit(_face_points(sheet, on_face + 1e-6) - _face_points(sheet, on_face - 1e-6)))
        usual, natural = (CubicSpline(chords, points, bc_type=ends) for ends in ("not-a-knot", "natural"))
        misses = [np.abs(dot(spline(on_spline) - face, normals)) / SPLINE_ERROR for spline in (usual, natural)]
        misses.append(np.abs(dot(usual(on_spline, 1), normals)) / SPLINE_SLOPE_ERROR)
        worst = np.max(misses, axis=(0, 2)) * (np.diff(chords) > 2 * CLOSEST_POINTS)
        if worst.max() <= 1:
            return points
        # A step that misses by much disturbs its neighbours, so it is halved before they are judged.
        shares = np.union1d(shares, on_face[worst > max(1, worst.max() / 2), CHECKS_PER_STEP // 2])


def _face_points(sheet: Sheet, shares: Array) -> Array:
    """Return (u, v) at these shares of the face. u runs from the first edge to the last, and v towards the face."""
    start, end = sheet.face.t[[0, -1]]
    spokes = sheet.face(start + shares * (end - start)) - sheet.face(start)
    chord = unit(sheet.face(end) - sheet.face(start))
    return np.stack([dot(spokes, chord), cross(spokes, chord)], axis=-1)


def _gauge(sheet: Sheet, tolerance: float) -> FlatPattern:
    """Return a template that fills the sheet from the mirror side, with a stop for the edge at datum A."""
    face = _face_points(sheet, np.linspace(0, 1, DENSE))
    along = unit(face[1] - face[0])
    reach = (sheet.thickness + STOP_REACH) * turned_left(along)
    stop = np.array([reach, reach - STOP_WIDTH * along])
    floor = min(face[:, 1].min(), stop[:, 1].min()) - GAUGE_BASE
    base = np.array([(stop[1, 0], floor), (face[-1, 0], floor)])
    corner = np.concatenate([face, stop, base]).min(axis=0)
    arcs = fit_arcs(face[::-1] - corner, float(np.clip(GAUGE_SHARE * tolerance, *GAUGE_DEVIATION)))
    rest = (Vertex(u, v) for u, v in (np.concatenate([stop, base]) - corner).tolist())
    return FlatPattern(GAUGE_THICKNESS, Contour((*arcs, *rest)))
