"""Grills as a workshop might make them: seeded samples of form error, springback and the lamp's position.

A sheet's error is a displacement along its normal. It mixes, with Gaussian weights, a shift, a tilt, springback (every
curvature off by the same share) and smooth waves. A wave's height falls as the square of its number, which is what an
error of curvature at random places gives. The mix is scaled so that its peak takes a share of the profile zone, spread
evenly from none to all. The lamp lies anywhere in its circle, evenly by area, and stays parallel to the sheets.
"""

from dataclasses import dataclass, replace

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths, dot, turned_left, unit
from cq_reflector.solver.tracing.scene import Mirror, Scene

SHORTEST_HALF_WAVE = 25.0
"""Shorter ripples are a matter of finish, which the tracer takes as slope error, mm."""


@dataclass(frozen=True, eq=False)
class Flaws:
    """The errors of one grill, within zones 1 mm wide: the lamp's offset, and each flawed sheet's displacements."""

    lamp: Array
    sheets: tuple[Array, ...]

    def applied(self, scene: Scene, profile_tolerance: float, lamp_position: float) -> Scene:
        """The same errors within the given zones."""
        for index, errors in enumerate(self.sheets):
            scene = scene.with_mirror(index, _displaced(scene.mirrors[index], profile_tolerance * errors))
        return replace(scene, lamp_offset=tuple(lamp_position * self.lamp))


def sample_flaws(mirrors: tuple[Mirror, ...], count: int, seed: int) -> list[Flaws]:
    """`mirrors` are the first of a scene's mirrors. Sizes and directions are stratified, so that few samples do."""
    random = np.random.default_rng(seed)

    def stratified() -> Array:
        return (random.permutation(count) + random.random(count)) / count

    radii, angles = np.sqrt(stratified()) / 2, 2 * np.pi * stratified()
    lamps = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    sheets = []
    for mirror in mirrors:
        shapes = _shapes(mirror)
        errors = random.standard_normal((count, len(shapes))) @ shapes
        sheets.append(errors * (stratified() / 2 / np.abs(errors).max(axis=1))[:, None])
    return [Flaws(lamp, tuple(errors[index] for errors in sheets)) for index, lamp in enumerate(lamps)]


def springback(mirror: Mirror) -> Array:
    """The displacement of a sheet, held at its middle, whose every curvature falls by one share. Its peak is 1."""
    arc, middle = arc_lengths(mirror.points), len(mirror.points) // 2
    headings = np.unwrap(np.arctan2(mirror.normals[:, 1], mirror.normals[:, 0]))
    rates = (headings[middle] - headings)[:, None] * mirror.normals
    moves = np.cumsum((rates[1:] + rates[:-1]) / 2 * np.diff(arc)[:, None], axis=0)
    moves = np.concatenate([np.zeros((1, 2)), moves])
    errors = dot(moves - moves[middle], mirror.normals)
    return errors / np.abs(errors).max()


def _shapes(mirror: Mirror) -> Array:
    arc = arc_lengths(mirror.points)
    along, numbers = arc / arc[-1], np.arange(1, arc[-1] // SHORTEST_HALF_WAVE + 1)[:, None]
    return np.vstack(
        [np.ones_like(arc), 2 * along - 1, springback(mirror), np.sin(np.pi * numbers * along) / numbers**2]
    )


def _displaced(mirror: Mirror, errors: Array) -> Mirror:
    points = mirror.points + errors[:, None] * mirror.normals
    return replace(mirror, points=points, normals=turned_left(unit(np.gradient(points, axis=0, edge_order=2))))
