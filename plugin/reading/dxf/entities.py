"""The curve of each kind of DXF entity, in the coordinates of the model or block that holds it."""

from collections.abc import Callable

import numpy as np
from ezdxf.math import OCS, Vec3

from cq_reflector.reading.curves.curve import Formula, divided, smooth, straight
from cq_reflector.reading.dxf.records import Record
from cq_reflector.reading.dxf.splines import spline, uniform_spline
from cq_reflector.solver.arrays import Array

_COARSE_TURN = np.pi / 16
"""An arc is first sampled in steps of this angle, which show its size."""
_FEWEST_ARC_STEPS = 3
_LEAST_BULGE = 1e-9
_FULL_TURN_SLACK = 1e-9

# The flags of a polyline, and those of its vertices.
_CLOSED, _SPLINE_FIT, _IN_SPACE, _MESH = 1, 4, 8, 16 | 64
_FRAME_VERTEX = 16
_QUADRATIC_FIT = 5


def formula_of(record: Record) -> Formula | None:
    """Return the entity's curve, or None if it is not a kind of curve."""
    reader = _READERS.get(record.kind)
    return None if reader is None or (record.kind == "POLYLINE" and record.flags() & _MESH) else reader(record)


def own_axes(record: Record) -> Array:
    """Return the 4 × 4 matrix of the entity's own coordinate system. A mirrored entity has its Z axis downwards."""
    matrix, normal = np.eye(4), _normal(record)
    if normal[2] != 1:
        system = OCS(Vec3(normal))
        matrix[:3, :3] = [system.ux.xyz, system.uy.xyz, system.uz.xyz]
    return matrix


def _normal(record: Record) -> Array:
    normal = np.array([record.number(210, 0.0), record.number(220, 0.0), record.number(230, 1.0)])
    length = np.linalg.norm(normal)
    return normal / length if length > 1e-12 else np.array([0.0, 0.0, 1.0])


def _line(record: Record) -> Formula:
    return straight(np.array([record.point(10), record.point(11)]))


def _arc(record: Record) -> Formula:
    start, end = np.radians([record.number(50), record.number(51)]) if record.kind == "ARC" else (0.0, 2 * np.pi)
    axes = abs(record.number(40)) * np.eye(3)
    return _conic(record.point(10), axes[0], axes[1], start, end).moved(own_axes(record))


def _ellipse(record: Record) -> Formula:
    major, start, end = record.point(11), record.number(41, 0.0), record.number(42, 2 * np.pi)
    minor = record.number(40) * np.cross(_normal(record), major)
    # Programs that write few digits give a whole ellipse a little more than a full turn, such as 6.2832.
    is_whole = start == end or abs(end - start - 2 * np.pi) < 1e-4
    return _conic(record.point(10), major, minor, start, start + 2 * np.pi if is_whole else end)


def _conic(centre: Array, first: Array, second: Array, start: float, end: float) -> Formula:
    """Return the arc centre + first cos t + second sin t, with t running anticlockwise from start to end."""
    sweep = (end - start) % (2 * np.pi)
    if sweep < _FULL_TURN_SLACK and abs(end - start) > np.pi:
        sweep = 2 * np.pi

    def at(shares: Array) -> Array:
        angles = start + sweep * shares[:, None]
        return np.asarray(centre + first * np.cos(angles) + second * np.sin(angles))

    return smooth(at, np.linspace(0, 1, max(_FEWEST_ARC_STEPS, int(sweep / _COARSE_TURN)) + 1))


def _light_polyline(record: Record) -> Formula:
    points, bulges = record.points(10), [0.0]
    for code, value in record.tags:
        if code == 10:
            bulges.append(0.0)
        elif code == 42:
            bulges[-1] = record.parsed(value)
    points[:, 2] = record.number(38, 0.0)
    return _bulged(points, np.array(bulges[1:]), bool(record.flags() & _CLOSED)).moved(own_axes(record))


def _polyline(record: Record) -> Formula:
    """A smoothed polyline holds both the vertices that are drawn and those of its control frame, which are not."""
    is_closed = bool(record.flags() & _CLOSED)
    drawn = [vertex for vertex in record.children if not vertex.flags() & _FRAME_VERTEX]
    vertices = drawn or record.children
    points = np.array([vertex.point(10) for vertex in vertices]).reshape(-1, 3)
    if not record.flags() & _IN_SPACE:
        points[:, 2] = record.number(30, 0.0)
    if not drawn and record.flags() & _SPLINE_FIT and len(points) > 2:
        degree = min(2 if record.flags(75) == _QUADRATIC_FIT else 3, len(points) - 1)
        curve = uniform_spline(np.column_stack([points, np.ones(len(points))]), degree, is_closed=is_closed)
    else:
        bulges = np.array([0.0 if record.flags() & _IN_SPACE else vertex.number(42, 0.0) for vertex in vertices])
        curve = _bulged(points, bulges, is_closed)
    return curve if record.flags() & _IN_SPACE else curve.moved(own_axes(record))


def _bulged(points: Array, bulges: Array, is_closed: bool) -> Formula:
    """Return a polyline whose segments are arcs. A bulge is the tangent of a quarter of its arc's angle."""
    points = np.concatenate([points, points[:1]]) if is_closed else points
    bulges = bulges[: len(points) - 1]
    is_arc = np.abs(bulges) > _LEAST_BULGE
    if not is_arc.any():
        return straight(points)
    flat = points[:, 0] + 1j * points[:, 1]
    sweeps = 4 * np.arctan(np.where(is_arc, bulges, _LEAST_BULGE))

    def at(stations: Array) -> Array:
        index = np.minimum(stations.astype(int), len(sweeps) - 1)
        shares, sweep = stations - index, sweeps[index]
        on_arc = np.sin(shares * sweep / 2) / np.sin(sweep / 2) * np.exp(0.5j * (shares - 1) * sweep)
        places = flat[index] + (flat[index + 1] - flat[index]) * np.where(is_arc[index], on_arc, shares)
        return np.column_stack([places.real, places.imag, points[index, 2]])

    vertices = np.arange(len(points), dtype=float)
    steps = np.maximum(_FEWEST_ARC_STEPS, (np.abs(sweeps) / _COARSE_TURN).astype(int))
    return smooth(at, divided(vertices, np.where(is_arc, steps, 1)), vertices)


_READERS: dict[str, Callable[[Record], Formula]] = {
    "LINE": _line,
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": spline,
}
