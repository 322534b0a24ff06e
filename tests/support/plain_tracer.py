"""The reference model once more, as plainly as it can be written: random rays in 3D against every surface in turn.

It shares no code and no short cut with the real tracer. The grate's wires are true cylinders here.
"""

from collections import Counter

import numpy as np
import shapely

from cq_reflector.solver.product.grate import WIRE_DIAMETER, WIRE_PITCH


def plain_trace(scene, rays, *, grate=False, cells=(6, 5)):
    """Shares of the lamp's power: by sink, and on the cells of the top and of the underside."""
    points, directions = _emit(scene, rays)
    weights, sinks = np.full(rays, 1 / rays), Counter()
    maps = {"top": np.zeros(cells), "underside": np.zeros(cells)}
    while len(weights):
        hits = list(_hits(scene, points, directions, grate))
        distances = np.array([np.where(hit[1] > 1e-6, hit[1], np.inf) for hit in hits])
        nearest, reach = distances.argmin(axis=0), distances.min(axis=0)
        sinks["escaped"] += weights[np.isinf(reach)].sum()
        points = points + np.where(np.isinf(reach), 0, reach)[:, None] * directions
        goes_on = np.zeros(len(weights), bool)
        for number, (kind, _, normals, values) in enumerate(hits):
            met = (nearest == number) & np.isfinite(reach)
            if kind == "mirror":
                sinks[kind] += (weights * (1 - values))[met].sum()
                weights[met] *= values[met]
                directions[met] -= 2 * (directions * normals).sum(axis=1)[met, None] * normals[met]
                goes_on |= met
            elif kind in maps:
                along = points[met, 0] / scene.product.length + 0.5
                maps[kind] += np.histogram2d(values[met], along, cells, [(0, 1), (0, 1)], weights=weights[met])[0]
                sinks["product"] += weights[met].sum()
            else:
                sinks[kind] += weights[met].sum()
        points, directions, weights = points[goes_on], directions[goes_on], weights[goes_on]
    return sinks, maps


def _emit(scene, rays):
    """From a point of the filament's surface. The normal plus a point of the unit sphere follows Lambert's law."""
    random = np.random.default_rng(1)
    angles, sphere = random.uniform(0, 2 * np.pi, rays), _unit(random.standard_normal((rays, 3)))
    normals = np.column_stack([np.zeros(rays), np.cos(angles), np.sin(angles)])
    points = scene.lamp.filament_diameter / 2 * normals + (0, *scene.lamp_offset)
    points[:, 0] = scene.lamp.filament_length * random.uniform(-0.5, 0.5, rays)
    return points, _unit(normals + sphere)


def _hits(scene, points, directions, grate):
    """For each surface: its kind, each ray's distance to it, and the normals and values there."""

    def within(distances, length):
        return np.where(np.abs(points[:, 0] + distances * directions[:, 0]) < length / 2, distances, np.nan)

    def plane(x, polygon):
        distances = (x - points[:, 0]) / directions[:, 0]
        inside = shapely.contains_xy(polygon, *(points + distances[:, None] * directions)[:, 1:].T)
        return np.where(inside, distances, np.nan)

    for mirror in scene.mirrors:
        face, normals, values = (_few(array, 40) for array in (mirror.points, mirror.normals, mirror.reflectance))
        distances, at = _strip(face, points, directions)
        mixed = [np.zeros(len(at)), *(np.interp(at, range(40), column) for column in normals.T)]
        yield "mirror", within(distances, scene.length), _unit(np.column_stack(mixed)), np.interp(at, range(40), values)
        back = np.vstack([face[:1], _few(face - mirror.thickness * normals, 14), face[-1:]])
        yield "backs", within(_strip(back, points, directions)[0], scene.length), None, None
    for plate in scene.end_mirrors:
        metal = shapely.Polygon(plate.outline) - shapely.Point(0, 0).buffer(plate.lamp_hole_diameter / 2)
        distances, outward = plane(plate.position, metal), directions[:, 0] * plate.position > 0
        normals, values = np.tile([1.0, 0, 0], (len(points), 1)), np.full(len(points), scene.end_reflectance)
        yield "mirror", np.where(outward, distances, np.nan), normals, values
        yield "escaped", np.where(outward, np.nan, distances), None, None
    for kind, line in (("top", scene.section.top), ("underside", scene.section.underside)):
        distances, at = _strip(_few(line, 31), points, directions)
        yield kind, within(distances, scene.product.length), None, at / 30
    for x in (-scene.product.length / 2, scene.product.length / 2):
        yield "product", plane(x, shapely.Polygon(_few(scene.section.outline, 120))), None, None
    filament = _cylinder(points[:, 1:] - scene.lamp_offset, directions[:, 1:], scene.lamp.filament_diameter)
    yield "filament", within(filament, scene.lamp.filament_length), None, None
    if grate:
        height = points[:, 2] + scene.lamp.height + WIRE_DIAMETER / 2
        wire = WIRE_PITCH * np.rint((points[:, 0] - height * directions[:, 0] / directions[:, 2]) / WIRE_PITCH)
        offsets = np.column_stack([points[:, 0] - wire, height])
        yield "grate", within(_cylinder(offsets, directions[:, ::2], WIRE_DIAMETER), scene.length), None, None


def _strip(line, points, directions):
    """The distance to an extruded polyline, and the place on it, counted in segments."""
    nearest, places = np.full(len(points), np.inf), np.zeros(len(points))
    (y, z), (dy, dz) = points[:, 1:].T.copy(), directions[:, 1:].T.copy()
    for number, (start, step) in enumerate(zip(line, np.diff(line, axis=0), strict=False)):
        to_y, to_z, scale = start[0] - y, start[1] - z, 1 / (dy * step[1] - dz * step[0])
        distance, share = (to_y * step[1] - to_z * step[0]) * scale, (to_y * dz - to_z * dy) * scale
        met = (share >= 0) & (share <= 1) & (distance > 1e-6) & (distance < nearest)
        nearest[met], places[met] = distance[met], number + share[met]
    return nearest, places


def _cylinder(offsets, directions, diameter):
    a, b, c = (directions**2).sum(axis=1), (offsets * directions).sum(axis=1), (offsets**2).sum(axis=1)
    discriminant = b * b - a * (c - diameter**2 / 4)
    return np.where(discriminant > 0, (-b - np.sqrt(np.abs(discriminant))) / a, np.nan)


def _few(array, count):
    return array[np.linspace(0, len(array) - 1, count).round().astype(int)]


def _unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=1)[:, None]
