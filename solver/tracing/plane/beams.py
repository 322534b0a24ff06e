"""A quick, smooth model of the light that one reflection brings to the product.

Each point of a sheet sends a few beams, one from each strip across the coil. A beam that passes through the lamp is
turned and dimmed by the glass. It is as wide as the gap to its neighbours, so that together they leave no stripes. The
model is plane and knows no second reflection and no shadow of another sheet: full traces correct it.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths, interpolate, norm, unit
from cq_reflector.solver.emitter import Envelope
from cq_reflector.solver.tracing.compiler import compiled
from cq_reflector.solver.tracing.scene import Mirror, Scene

STRIPS = 96
"""The model cuts a surface into this many strips of equal arc."""
MIRROR_POINTS = 240
ACROSS_COIL = np.array([-0.75, -0.25, 0.25, 0.75])
"""The middles of the strips, in radii of the coil."""
USUAL_LEAN = np.radians(27)
"""The lean along the lamp at which the glass turns a ray by its average angle."""
LENS_STEP, LENS_BLUR = 0.02, 0.12
"""The step of the lens's table, and the width over which the edges of the coil and of the glass are softened, mm."""


def borders_of(scene: Scene, *, underside: bool = False) -> Array:
    """Return the borders between the `STRIPS` on the product's top or underside."""
    surface = scene.section.underside if underside else scene.section.top
    arc = arc_lengths(surface)
    return interpolate(np.linspace(0, arc[-1], STRIPS + 1), arc, surface)


def thinned(scene: Scene) -> Scene:
    """Return the scene with only as many points as this model needs. Each mirror's are even in angle and in arc."""
    mirrors = []
    for mirror in scene.mirrors:
        arc, turn = arc_lengths(mirror.points), arc_lengths(mirror.normals)
        places = np.interp(np.linspace(0, 3, MIRROR_POINTS), arc / arc[-1] + 2 * turn / max(turn[-1], 1e-9), arc)
        points, normals = interpolate(places, arc, mirror.points), unit(interpolate(places, arc, mirror.normals))
        mirrors.append(Mirror(points, normals, np.interp(places, arc, mirror.reflectance), mirror.thickness))
    top = borders_of(scene)
    return replace(
        scene, mirrors=tuple(mirrors), section=replace(scene.section, outline=top, top=top, underside=top[[-1, 0]])
    )


def caught(faces: Array, scene: Scene, number: int, borders: Array, slope_error: float) -> Array:
    """Return the share of each point's light that lands in each strip, shaped [face, point, strip].

    `faces` holds Y, Z and the polar angle of the normal that points away from the lamp, each shaped [face, point].
    They are lit by the scene's lamp of this `number`. The `slope_error` is in mrad.
    """
    lamp, (axis, coil) = scene.lamp.emitter, (places[number] for places in scene.axes_and_coils)
    across, up, outward = faces[0][..., None] - axis[0], faces[1][..., None] - axis[1], faces[2][..., None]
    from_y, from_z = across + axis[0] - coil[0], up + axis[1] - coil[1]
    arriving = np.arctan2(from_z, from_y) - lamp.coil.radius * ACROSS_COIL / np.hypot(from_y, from_z)
    heading = 2 * outward - arriving + np.pi
    dy, dz = np.cos(heading), np.sin(heading)
    # How far to the left of the lamp a beam passes. The glass turns it about the lamp's axis, so that stays.
    passing, returns = dy * up - dz * across, dy * across + dz * up < 0
    offsets, turns, kept = _lens(replace(lamp.envelope, wall=round(lamp.envelope.wall, 2)))
    off_coil = np.abs(dy * from_z - dz * from_y) - lamp.coil.radius
    unshaded = np.clip(0.5 + off_coil / (3 * LENS_BLUR), 0, 1)
    heading += returns * np.sign(passing) * np.interp(np.abs(passing), offsets, turns)
    weights = np.where(returns, unshaded * np.interp(np.abs(passing), offsets, kept), 1.0) / len(ACROSS_COIL)
    lines = np.stack([np.cos(heading), np.sin(heading), passing, dy * across + dz * up], axis=-1)
    along, sideways = np.gradient(lines, axis=1), np.gradient(lines, axis=2)
    shares = np.zeros((*faces[0].shape, len(borders) - 1))
    places = np.ascontiguousarray((borders - axis).T)
    # A ray turns by twice the slope's error, and a triangle's half width is √6 times its standard deviation.
    blur = 2 * 6**0.5 * slope_error / 1000
    _spread(lines, along, sideways, weights, blur, places, np.empty(len(borders)), shares)
    return shares


def modelled_flux(scene: Scene, count: int, slope_error: float) -> Array:
    """Return the flux in each strip of the top, from the lamps and the scene's first `count` mirrors, kW/m²."""
    borders, coils, angles = borders_of(scene), scene.axes_and_coils[1], np.zeros(STRIPS)
    for number, coil in enumerate(coils):
        own = scene.mirrors[number : number + 1] if len(coils) > 1 else scene.mirrors[:count]
        seen = np.vstack([borders, *(mirror.points[[0, -1]] for mirror in own)]) - coil
        bearings, edges = np.split(np.arctan2(seen[:, 0], -seen[:, 1]), [len(borders)])
        if len(coils) > 1 and own:  # In a row, each mirror shades a part of the product from its lamp.
            bearings = bearings.clip(edges.min(), edges.max())
        angles += np.maximum(0, -np.diff(bearings))
        for mirror in own:
            spokes = mirror.points - coil
            widths = np.gradient(np.pad(np.unwrap(np.arctan2(spokes[:, 1], spokes[:, 0])), 1, mode="edge"))[1:-1]
            face = np.vstack([mirror.points.T, np.arctan2(-mirror.normals[:, 1], -mirror.normals[:, 0])])[:, None]
            angles += (mirror.reflectance * widths) @ caught(face, scene, number, borders, slope_error)[0]
    return scene.lamp.emitter.coil.intensity * angles / norm(np.diff(borders, axis=0)).mean()


@compiled
def _spread(
    lines: Array,
    along: Array,
    sideways: Array,
    weights: Array,
    blur: float,
    borders: Array,
    passed: Array,
    shares: Array,
) -> None:
    """Share out each beam, whose profile is a triangle, among the strips that face it."""
    for face in range(lines.shape[0]):
        for point in range(lines.shape[1]):
            for beam in range(lines.shape[2]):
                line, step, aside = lines[face, point, beam], along[face, point, beam], sideways[face, point, beam]
                dy, dz, offset, weight = line[0], line[1], line[2], weights[face, point, beam]
                start = line[3]
                step_y, step_z, step_offset = step[0], step[1], step[2]
                aside_y, aside_z, aside_offset = aside[0], aside[1], aside[2]
                for border in range(borders.shape[1]):
                    y, z = borders[0, border], borders[1, border]
                    first, second = step_y * z - step_z * y - step_offset, aside_y * z - aside_z * y - aside_offset
                    third = blur * (dy * y + dz * z - start)
                    side = (dy * z - dz * y - offset) / np.sqrt(first * first + second * second + third * third + 1e-12)
                    side = min(max(side, -1.0), 1.0)
                    passed[border] = side - side * abs(side) / 2
                row = shares[face, point]
                for strip in range(len(row)):
                    row[strip] += weight * max(passed[strip] - passed[strip + 1], 0.0)


@lru_cache(maxsize=128)
def _lens(glass: Envelope) -> tuple[Array, Array, Array]:
    """For a ray that passes b from the lamp's axis: b, the angle by which it turns outward, and the share that is kept.

    The turn is 2 [asin(b/rᵢ) − asin(b/nrᵢ) − asin(b/rₒ) + asin(b/nrₒ)], with n as the ray's lean makes it appear.
    """
    outer, wall = glass.radius, glass.wall
    offsets, inner = np.arange(0, outer + 10 * LENS_BLUR, LENS_STEP), outer - wall
    turns, kept = np.zeros_like(offsets), np.ones_like(offsets)
    if wall:
        index = np.sqrt(glass.index**2 - np.sin(USUAL_LEAN) ** 2) / np.cos(USUAL_LEAN)
        through = np.minimum(offsets, 0.98 * inner)
        for radius, sign in ((inner, 1), (outer, -1)):
            in_air, in_glass = np.arcsin(through / radius), np.arcsin(through / radius / index)
            turns += 2 * sign * (in_air - in_glass)
            ratio = np.cos(in_air) / np.cos(in_glass)
            reflected = (
                ((ratio - index) / (ratio + index)) ** 2 + ((ratio * index - 1) / (ratio * index + 1)) ** 2
            ) / 2
            kept *= np.where(offsets < outer, (offsets < 0.98 * inner) * (1 - reflected) ** 2, 1.0)
        turns *= np.interp(offsets, (inner + wall / 4, outer - wall / 4), (1, 0))
    reach = round(3 * LENS_BLUR / LENS_STEP)
    window = np.exp(-((np.arange(-reach, reach + 1) * LENS_STEP / LENS_BLUR) ** 2) / 2)
    return offsets, turns, np.convolve(np.pad(kept, reach, mode="reflect"), window / window.sum(), "valid")
