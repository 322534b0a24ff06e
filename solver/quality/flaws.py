"""Grills as a workshop might make them: seeded samples of every error that moves the light.

A sheet's error of form is a displacement along its normal. It mixes, with Gaussian weights, a shift, a tilt, springback
(every curvature off by the same share) and smooth waves. A wave's height falls as the square of its number, which is
what an error of curvature at random places gives. The mix is scaled until it touches the edge of the profile zone.
Lamps, coils and loose sheets lie anywhere in their circles, evenly by area, and stay parallel to each other.
"""

from dataclasses import dataclass, replace

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths, dot, interpolate, turned_left, unit
from cq_reflector.solver.tracing.scene import Mirror, Scene

SHORTEST_HALF_WAVE = 25.0
"""Shorter waves are held by the limit on waviness, or are a matter of finish, which is traced as slope error, mm."""
COIL_OFFSET = 0.4
"""How far a coil may lie from the axis of its tube, mm. This is a guess: no maker's figure is known."""
WALL_SPREAD = (-0.1, 0.3)
"""How much thinner and thicker than stated the glass may be, as shares of its wall."""
THICKEST_WALL = 5.0
"""The limit of the key lamp.wall, mm."""


@dataclass(frozen=True)
class Zones:
    """How large each error may be.

    `profile` is the width of the mirror face's zone, and `lamp_position` the diameter of the lamp's. `play` and `coil`
    are how far a sheet may lie from the middle of its slots, and a coil from the axis of its tube. All four are in mm.
    `blank` and `wall` are 1 if the blank's width and the glass's wall vary, and 0 if they do not.
    """

    profile: float = 0.0
    lamp_position: float = 0.0
    play: float = 0.0
    coil: float = 0.0
    blank: float = 0.0
    wall: float = 0.0


@dataclass(frozen=True, eq=False)
class SheetFlaws:
    """A sheet's displacements in a zone 1 mm wide, its shift for a play of 1 mm, and the mm that its blank lacks."""

    form: Array
    shift: Array
    shortfall: float

    def applied(self, mirror: Mirror, zones: Zones) -> Mirror:
        mirror = _displaced(mirror, zones.profile * self.form) if zones.profile else mirror
        mirror = _shortened(mirror, zones.blank * self.shortfall) if zones.blank else mirror
        return replace(mirror, points=mirror.points + zones.play * self.shift)


@dataclass(frozen=True, eq=False)
class Flaws:
    """The errors of one grill. `lamps` and `coils` lie in circles of radius 1, and `wall` is a share of the wall."""

    lamps: Array
    coils: Array
    wall: float
    sheets: tuple[SheetFlaws, ...]

    def applied(self, scene: Scene, zones: Zones) -> Scene:
        """The same errors within the given zones."""
        flawed = tuple(flaws.applied(mirror, zones) for flaws, mirror in zip(self.sheets, scene.mirrors, strict=False))
        lamp = scene.lamp
        room = (lamp.tube_diameter - lamp.filament_diameter) / 2
        wall = min(lamp.wall * (1 + zones.wall * self.wall), max(lamp.wall, min(room - zones.coil, THICKEST_WALL)))
        return replace(
            scene,
            mirrors=flawed + scene.mirrors[len(flawed) :],
            lamp=replace(lamp, wall=wall) if zones.wall else lamp,
            lamp_offset=zones.lamp_position / 2 * self.lamps,
            coil_offset=min(zones.coil, max(0.0, room - wall)) * self.coils,
        )


def sample_flaws(mirrors: tuple[Mirror, ...], lamps: int, count: int, seed: int) -> list[Flaws]:
    """`mirrors` are the first of a scene's mirrors. Sizes and directions are stratified, so that few samples do."""
    random = np.random.default_rng(seed)

    def stratified() -> Array:
        return (random.permutation(count) + random.random(count)) / count

    def in_circle() -> Array:
        radii, angles = np.sqrt(stratified()), 2 * np.pi * stratified()
        return radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])

    axes, coils = (np.stack([in_circle() for _ in range(lamps)], axis=1) for _ in range(2))
    walls, sheets = np.interp(stratified(), (0, 1), WALL_SPREAD), []
    for mirror in mirrors:
        shapes = _shapes(mirror)
        forms = random.standard_normal((count, len(shapes))) @ shapes
        forms /= 2 * np.abs(forms).max(axis=1, keepdims=True)
        shortfalls = blank_tolerance(arc_lengths(mirror.points)[-1]) * stratified()
        sheets.append(list(map(SheetFlaws, forms, in_circle(), shortfalls)))
    return [Flaws(axes[n], coils[n], float(walls[n]), tuple(each[n] for each in sheets)) for n in range(count)]


def blank_tolerance(width: float) -> float:
    """IT14 of a size, in mm: 400 of ISO 286's tolerance units, each of which is 0.45 ∛L + 0.001 L µm."""
    return 0.4 * (0.45 * float(np.cbrt(width)) + 0.001 * width)


def springback(points: Array, normals: Array) -> Array:
    """The displacement of a sheet, held at its middle, whose every curvature falls by one share. Its peak is 1."""
    arc, middle = arc_lengths(points), len(points) // 2
    headings = np.unwrap(np.arctan2(normals[:, 1], normals[:, 0]))
    rates = (headings[middle] - headings)[:, None] * normals
    moves = np.cumsum((rates[1:] + rates[:-1]) / 2 * np.diff(arc)[:, None], axis=0)
    moves = np.concatenate([np.zeros((1, 2)), moves])
    errors = dot(moves - moves[middle], normals)
    return errors / np.abs(errors).max()


def _shapes(mirror: Mirror) -> Array:
    arc = arc_lengths(mirror.points)
    along, numbers = arc / arc[-1], np.arange(1, arc[-1] // SHORTEST_HALF_WAVE + 1)[:, None]
    return np.vstack(
        [
            np.ones_like(arc),
            2 * along - 1,
            springback(mirror.points, mirror.normals),
            np.sin(np.pi * numbers * along) / numbers**2,
        ]
    )


def _displaced(mirror: Mirror, errors: Array) -> Mirror:
    points = mirror.points + errors[:, None] * mirror.normals
    return replace(mirror, points=points, normals=turned_left(unit(np.gradient(points, axis=0, edge_order=2))))


def _shortened(mirror: Mirror, shortfall: float) -> Mirror:
    """A narrow blank ends early, and the more so if it lies off centre in its slots. Together they may take IT14."""
    arc = arc_lengths(mirror.points)
    stations = np.append(arc[arc < arc[-1] - shortfall - 1e-6], arc[-1] - shortfall)
    points, normals = (interpolate(stations, arc, values) for values in (mirror.points, mirror.normals))
    return Mirror(points, normals, np.interp(stations, arc, mirror.reflectance), mirror.thickness)
