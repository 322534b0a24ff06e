"""The reference model once more, as plainly as it can be written: random rays in 3D against every surface in turn.

It shares no code and no short cut with the real tracer. The grate's wires are true cylinders here, and a ray is either
reflected by the glass or refracted, by chance.
"""

from collections import Counter

import numpy as np
import shapely

GLASS = 1.45
COATS = {"gold": 0.95, "white": 0.7}
OUT, COIL, COAT = range(3)


def plain_trace(scene, rays, *, grate=False, cells=(6, 5)):
    """Shares of the power that leaves the lamps: by sink, and on the cells of the top and of the underside."""
    random = np.random.default_rng(1)
    points, directions, fates = _emit(scene, rays, random)
    share = 1 / (fates != COIL).sum()
    points, directions = points[fates == OUT], directions[fates == OUT]
    weights, sinks = np.full(len(points), share), Counter(coating=share * (fates == COAT).sum())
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
                along = (directions * normals).sum(axis=1)[met]
                absorbed = (1 - values[met]) * _absorptance(scene.metal, np.abs(along)) / _absorptance(scene.metal, 1.0)
                sinks[kind] += (weights[met] * absorbed).sum()
                weights[met] *= 1 - absorbed
                directions[met] -= 2 * along[:, None] * normals[met]
                goes_on |= met
            elif kind == "tube":
                points[met], directions[met], fates = _through_lamp(scene, values, points[met], directions[met], random)
                sinks["filament"] += weights[met][fates == COIL].sum()
                sinks["coating"] += weights[met][fates == COAT].sum()
                goes_on[met] = fates == OUT
            elif kind in maps:
                along = points[met, 0] / scene.product.length + 0.5
                maps[kind] += np.histogram2d(values[met], along, cells, [(0, 1), (0, 1)], weights=weights[met])[0]
                sinks["product"] += weights[met].sum()
            else:
                sinks[kind] += weights[met].sum()
        points, directions, weights = points[goes_on], directions[goes_on], weights[goes_on]
    return sinks, maps


def _axes(scene):
    return np.array([(place, 0.0) for place in scene.lamp.places]) + scene.lamp_offset


def _emit(scene, rays, random):
    """The rays after the lamps, and their fates. The normal plus a point of the unit sphere follows Lambert's law."""
    found, rays = [], rays // scene.lamp.count
    for axis in _axes(scene):
        angles, sphere = random.uniform(0, 2 * np.pi, rays), _unit(random.standard_normal((rays, 3)))
        normals = np.column_stack([np.zeros(rays), np.cos(angles), np.sin(angles)])
        points = scene.lamp.filament_diameter / 2 * normals + (0, *(axis + scene.coil_offset))
        points[:, 0] = scene.lamp.filament_length * random.uniform(-0.5, 0.5, rays)
        directions, fates = _unit(normals + sphere), np.full(rays, OUT)
        if scene.lamp.wall:
            points, directions, fates = _through_lamp(scene, axis, points, directions, random)
        found.append((points, directions, fates))
    return (np.concatenate(arrays) for arrays in zip(*found, strict=True))


def _through_lamp(scene, axis, points, directions, random):
    """Take rays on or in a tube from face to face. Gives their points, directions, and fates."""
    lamp, fates, inside = scene.lamp, np.full(len(points), OUT), np.arange(len(points))
    outer, inner = lamp.tube_diameter, lamp.tube_diameter - 2 * lamp.wall
    points = points - 1e-4 * directions * (np.hypot(*(points[:, 1:] - axis).T) > outer / 2 - 1e-6)[:, None]
    while len(inside):
        start, ray = points[inside], directions[inside]
        coil = _cylinder(start[:, 1:] - axis - scene.coil_offset, ray[:, 1:], lamp.filament_diameter)
        coil[np.abs(start[:, 0] + coil * ray[:, 0]) > lamp.filament_length / 2] = np.nan
        faces = [_cylinder(start[:, 1:] - axis, ray[:, 1:], size, root) for size in (outer, inner) for root in (-1, 1)]
        distances = np.where(np.array([*faces, coil]) > 1e-7, [*faces, coil], np.inf)
        face, reach = distances.argmin(axis=0), distances.min(axis=0)
        fates[inside[face == 4]] = COIL
        going = np.isfinite(reach) & (face < 4)
        inside, face, ray = inside[going], face[going], ray[going]
        points[inside] += reach[going, None] * ray
        normals = _unit((points[inside] - (0, *axis)) * (0, 1, 1)) * np.where(face % 2, -1, 1)[:, None]
        ratio = np.where((face == 0) | (face == 3), 1 / GLASS, GLASS)
        cosine = -(ray * normals).sum(axis=1)
        onward = np.sqrt(np.maximum(0, 1 - ratio**2 * (1 - cosine**2)))
        across, along = (
            (ratio * cosine - onward) / (ratio * cosine + onward),
            (cosine - ratio * onward) / (cosine + ratio * onward),
        )
        reflected = random.random(len(inside)) < (across**2 + along**2) / 2
        coated = (face < 2) & (points[inside, 2] > axis[1]) & (lamp.coating in COATS)
        reflected |= coated
        refracted = ratio[:, None] * ray + (ratio * cosine - onward)[:, None] * normals
        directions[inside] = _unit(np.where(reflected[:, None], ray + 2 * cosine[:, None] * normals, refracted))
        if lamp.coating == "white":
            diffuse = _unit(normals + _unit(random.standard_normal(ray.shape)))
            level = (diffuse - (diffuse * normals).sum(axis=1)[:, None] * normals) / np.maximum(ratio, 1)[:, None]
            directions[inside[coated]] = (level + np.sqrt(1 - (level**2).sum(axis=1))[:, None] * normals)[coated]
        if coated.any():
            absorbed = coated & (random.random(len(inside)) > COATS[lamp.coating])
            fates[inside[absorbed]], inside = COAT, inside[~absorbed]
    return points, directions, fates


def _absorptance(metal, cosine):
    if metal is None:
        return 1.0
    onward = np.sqrt(1 - (1 - cosine**2) / metal**2)
    across, along = (
        (cosine - metal * onward) / (cosine + metal * onward),
        (metal * cosine - onward) / (metal * cosine + onward),
    )
    return 1 - (abs(across) ** 2 + abs(along) ** 2) / 2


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
        holes = shapely.MultiPoint([(y, 0) for y in scene.lamp.places]).buffer(plate.lamp_hole_diameter / 2)
        metal = shapely.Polygon(plate.outline) - holes
        distances, outward = plane(plate.position, metal), directions[:, 0] * plate.position > 0
        normals, values = np.tile([1.0, 0, 0], (len(points), 1)), np.full(len(points), scene.end_reflectance)
        yield "mirror", np.where(outward, distances, np.nan), normals, values
        yield "escaped", np.where(outward, np.nan, distances), None, None
    for kind, line in (("top", scene.section.top), ("underside", scene.section.underside)):
        distances, at = _strip(_few(line, 31), points, directions)
        yield kind, within(distances, scene.product.length), None, at / 30
    for x in (-scene.product.length / 2, scene.product.length / 2):
        yield "product", plane(x, shapely.Polygon(_few(scene.section.outline, 120))), None, None
    for axis in _axes(scene):
        if scene.lamp.wall:
            yield "tube", _cylinder(points[:, 1:] - axis, directions[:, 1:], scene.lamp.tube_diameter), None, axis
        else:
            filament = _cylinder(
                points[:, 1:] - axis - scene.coil_offset, directions[:, 1:], scene.lamp.filament_diameter
            )
            yield "filament", within(filament, scene.lamp.filament_length), None, None
    if grate:
        height, pitch = points[:, 2] + scene.lamp.height + scene.grate.wire / 2, scene.grate.pitch
        wire = pitch * np.rint((points[:, 0] - height * directions[:, 0] / directions[:, 2]) / pitch)
        offsets = np.column_stack([points[:, 0] - wire, height])
        yield "grate", within(_cylinder(offsets, directions[:, ::2], scene.grate.wire), scene.length), None, None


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


def _cylinder(offsets, directions, diameter, root=-1):
    a, b, c = (directions**2).sum(axis=1), (offsets * directions).sum(axis=1), (offsets**2).sum(axis=1)
    discriminant = b * b - a * (c - diameter**2 / 4)
    return np.where(discriminant > 0, (-b + root * np.sqrt(np.abs(discriminant))) / a, np.nan)


def _few(array, count):
    return array[np.linspace(0, len(array) - 1, count).round().astype(int)]


def _unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=1)[:, None]
