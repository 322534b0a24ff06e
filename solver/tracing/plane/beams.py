"""A quick, smooth model of the light that one reflection brings to the product.

Each point of a sheet sends a few beams, one from each strip across the coil. A beam that passes through the lamp is
turned and dimmed by the glass. It is as wide as the gap to its neighbours, so that together they leave no stripes. The
model is plane and knows no second reflection and no shadow of another sheet: full traces correct it.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, interpolate, norm, unit
from cq_reflector.solver.emitter import Envelope
from cq_reflector.solver.tracing.compiler import compiled, inner
from cq_reflector.solver.tracing.scene import Mirror, Scene

STRIPS = 96
"""The model cuts a surface into this many strips of equal arc."""
MIRROR_POINTS = 240
ACROSS_COIL = np.array([-0.75, -0.25, 0.25, 0.75])
"""The middles of the strips, in radii of the coil."""
BEAM = np.dtype([(name, np.float64) for name in ("dy", "dz", "offset", "start", "weight")])
"""A beam passes the lamp's axis by `offset` on its left, and starts this far beyond that place."""
Records = NDArray[np.void]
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
    They are lit by the scene's lamp of this `number`, and a share counts what a coat adds or takes.
    The `slope_error` is in mrad.
    """
    lamp, (axis, coil) = scene.lamp.emitter, (places[number] for places in scene.axes_and_coils)
    lens = _lens(replace(lamp.envelope, wall=round(lamp.envelope.wall, 2)))
    beams, shares = np.empty((*faces.shape[1:], len(ACROSS_COIL)), BEAM), np.zeros((*faces.shape[1:], len(borders) - 1))
    _aim(faces - np.array([*axis, 0])[:, None, None], coil - axis, lamp.coil.radius, lens, beams)
    # A ray turns by twice the slope's error, and a triangle's half width is √6 times its standard deviation.
    blur = 2 * 6**0.5 * slope_error / 1000
    _spread(beams, blur, np.ascontiguousarray((borders - axis).T), np.empty(len(borders)), shares)
    if lamp.coat:
        shares *= lamp.pattern(np.arctan2(faces[1] - axis[1], faces[0] - axis[0]), coil - axis)[..., None]
    return shares


def modelled_flux(scene: Scene, count: int, slope_error: float) -> Array:
    """Return the flux in each strip of the top, from the lamps and the scene's first `count` mirrors, kW/m²."""
    borders, (axes, coils), angles = borders_of(scene), scene.axes_and_coils, np.zeros(STRIPS)
    emitter = scene.lamp.emitter
    for number, coil in enumerate(coils):
        own = scene.mirrors[number : number + 1] if len(coils) > 1 else scene.mirrors[:count]
        seen = np.vstack([borders, *(mirror.points[[0, -1]] for mirror in own)]) - coil
        bearings, edges = np.split(np.arctan2(seen[:, 0], -seen[:, 1]), [len(borders)])
        if len(coils) > 1 and own:  # In a row, each mirror shades a part of the product from its lamp.
            bearings = bearings.clip(edges.min(), edges.max())
        angles += emitter.light_between(bearings, coil - axes[number])
        for mirror in own:
            spokes = mirror.points - coil
            widths = np.convolve(np.arctan2(cross(spokes[:-1], spokes[1:]), dot(spokes[:-1], spokes[1:])), (0.5, 0.5))
            face = np.vstack([mirror.points.T, np.arctan2(-mirror.normals[:, 1], -mirror.normals[:, 0])])[:, None]
            angles += (mirror.reflectance * widths) @ caught(face, scene, number, borders, slope_error)[0]
    return emitter.coil.intensity * angles / norm(np.diff(borders, axis=0)).mean()


@compiled
def _aim(faces: Array, coil: Array, radius: float, lens: Array, beams: Records) -> None:
    """Fill in the beams, shaped [face, point, strip of the coil]. The lamp's axis is the origin."""
    for face in range(beams.shape[0]):
        for point in range(beams.shape[1]):
            y, z = faces[0, face, point], faces[1, face, point]
            from_y, from_z = y - coil[0], z - coil[1]
            central = 2 * faces[2, face, point] - math.atan2(from_z, from_y) + math.pi
            for number in range(beams.shape[2]):
                heading = central + radius * ACROSS_COIL[number] / math.sqrt(from_y * from_y + from_z * from_z)
                dy, dz, beam = math.cos(heading), math.sin(heading), beams[face, point, number]
                beam["offset"], beam["start"], beam["weight"] = dy * z - dz * y, dy * y + dz * z, 1 / beams.shape[2]
                place = abs(beam["offset"]) / LENS_STEP
                if beam["start"] < 0 and place < len(lens) - 1:
                    # The glass turns the beam about the lamp's axis, so its offset stays.
                    step, share = int(place), place % 1
                    turn = lens[step, 0] + share * (lens[step + 1, 0] - lens[step, 0])
                    kept = lens[step, 1] + share * (lens[step + 1, 1] - lens[step, 1])
                    off_coil = abs(dy * from_z - dz * from_y) - radius
                    beam["weight"] *= kept * min(max(0.5 + off_coil / (3 * LENS_BLUR), 0.0), 1.0)
                    heading += math.copysign(turn, beam["offset"])
                    dy, dz = math.cos(heading), math.sin(heading)
                beam["dy"], beam["dz"] = dy, dz


@inner
def _gap(first: np.void, last: np.void, steps: int) -> tuple[float, float, float]:
    """Return how a beam's line changes from one neighbour to the next."""
    return (
        (last["dy"] - first["dy"]) / steps,
        (last["dz"] - first["dz"]) / steps,
        (last["offset"] - first["offset"]) / steps,
    )


@compiled
def _spread(beams: Records, blur: float, borders: Array, passed: Array, shares: Array) -> None:
    """Share out each beam, whose profile is a triangle, among the strips that face it."""
    for face in range(beams.shape[0]):
        for point in range(beams.shape[1]):
            before, after, row = max(point - 1, 0), min(point + 1, beams.shape[1] - 1), shares[face, point]
            for number in range(beams.shape[2]):
                beam, left, right = beams[face, point, number], max(number - 1, 0), min(number + 1, beams.shape[2] - 1)
                dy, dz, offset, start, weight = beam["dy"], beam["dz"], beam["offset"], beam["start"], beam["weight"]
                step_y, step_z, step = _gap(beams[face, before, number], beams[face, after, number], after - before)
                aside_y, aside_z, aside = _gap(beams[face, point, left], beams[face, point, right], right - left)
                for border in range(borders.shape[1]):
                    y, z = borders[0, border], borders[1, border]
                    first, second = step_y * z - step_z * y - step, aside_y * z - aside_z * y - aside
                    third = blur * (dy * y + dz * z - start)
                    side = (dy * z - dz * y - offset) / np.sqrt(first * first + second * second + third * third + 1e-12)
                    side = min(max(side, -1.0), 1.0)
                    passed[border] = side - side * abs(side) / 2
                for strip in range(len(row)):
                    row[strip] += weight * max(passed[strip] - passed[strip + 1], 0.0)


@lru_cache(maxsize=128)
def _lens(glass: Envelope) -> Array:
    """Return the angle by which a ray turns outward and the share that is kept, in steps of its offset b.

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
    return np.column_stack([turns, np.convolve(np.pad(kept, reach, mode="reflect"), window / window.sum(), "valid")])
