"""What a shop needs to form and check a mirror sheet: basic coordinates, a press-brake table and a gauge.

All three start from the sheet's first edge, datum A. A blank that is cut to its lower limit then ends short at the far
edge, along the curve, and moves no point of the profile.
"""

import math

import numpy as np

from cq_reflector.geometry.model.part import Bend, FlatPattern, Forming
from cq_reflector.geometry.plane.arcs import fit_arcs
from cq_reflector.geometry.plane.contour import Contour, Vertex
from cq_reflector.solver.arrays import Array, cross, dot, turned_left, unit
from cq_reflector.solver.profile.profile import Sheet
from cq_reflector.solver.quality.facets import step_bend

COORDINATE_STEP = 10.0
"""The distance between the basic points, along the face, mm."""
COORDINATE_STEPS = (4, 24)
"""The fewest and the most steps: a table must pin a short fragment down, and fit beside a wide sheet."""
DENSE = 2001
"""The number of points to which the gauge's arcs are fitted."""

GAUGE_THICKNESS = 2.0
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
    steps = int(np.clip(math.ceil(sheet.blank_width / COORDINATE_STEP), *COORDINATE_STEPS))
    coordinates = tuple((u, v) for u, v in _face_points(sheet, steps + 1).tolist())
    return Forming(sheet, coordinates, brake, _gauge(sheet, tolerance))


def _face_points(sheet: Sheet, count: int) -> Array:
    """Return (u, v) at even steps along the face. u runs from the first edge to the last, and v towards the face."""
    points = sheet.face(np.linspace(sheet.face.t[0], sheet.face.t[-1], count))
    spokes = points - points[0]
    chord = unit(spokes[-1])
    return np.column_stack([dot(spokes, chord), cross(spokes, chord)])


def _gauge(sheet: Sheet, tolerance: float) -> FlatPattern:
    """Return a template that fills the sheet from the mirror side, with a stop for the edge at datum A."""
    face = _face_points(sheet, DENSE)
    along = unit(face[1] - face[0])
    reach = (sheet.thickness + STOP_REACH) * turned_left(along)
    stop = np.array([reach, reach - STOP_WIDTH * along])
    floor = min(face[:, 1].min(), stop[:, 1].min()) - GAUGE_BASE
    base = np.array([(stop[1, 0], floor), (face[-1, 0], floor)])
    corner = np.concatenate([face, stop, base]).min(axis=0)
    arcs = fit_arcs(face[::-1] - corner, float(np.clip(GAUGE_SHARE * tolerance, *GAUGE_DEVIATION)))
    rest = (Vertex(u, v) for u, v in (np.concatenate([stop, base]) - corner).tolist())
    return FlatPattern(GAUGE_THICKNESS, Contour((*arcs, *rest)))
