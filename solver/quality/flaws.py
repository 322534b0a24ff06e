"""Grills as a workshop might make them: seeded samples of every error that moves the light.

A sheet's error of form is a displacement along its normal. It mixes, with Gaussian weights, a shift, a tilt, springback
(every curvature off by the same share) and smooth waves. A wave's height falls as the square of its number, which is
what an error of curvature at random places gives. The mix is scaled until it touches the edge of the profile zone.
Lamps, coils and loose sheets lie anywhere in their circles, evenly by area, and stay parallel to each other.
"""

from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths, dot, interpolate
from cq_reflector.solver.profile.end_mirrors import slot_play
from cq_reflector.solver.profile.profile import it14
from cq_reflector.solver.tracing.disturbance import STATIONS, Disturbance, SheetChange
from cq_reflector.solver.tracing.scene import Mirror

SHORTEST_HALF_WAVE = 25.0
"""Shorter waves are held by the limit on waviness, or are a matter of finish, which is traced as slope error, mm."""
COIL_OFFSET = 0.4
"""How far a coil may lie from the axis of its tube, mm. This is a guess: no maker's figure is known."""
WALL_SPREAD = (-0.1, 0.3)
"""How much thinner and thicker than stated the glass may be, as shares of its wall."""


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
class Flaws:
    """The errors of one grill, for zones of 1. Each sheet has an error of form, a shift and a short blank."""

    lamps: Array
    coils: Array
    wall: float
    sheets: tuple[tuple[SheetChange, SheetChange, SheetChange], ...]

    def within(self, zones: Zones, sign: int = 1) -> Disturbance:
        """Return the same errors within the given zones. A `sign` of −1 turns round those that have a direction."""
        return Disturbance(
            lamp=sign * zones.lamp_position / 2 * self.lamps,
            coil=sign * zones.coil * self.coils,
            wall=1 + zones.wall * self.wall,
            sheets=tuple(
                (form * zones.profile + shift * zones.play) * sign + short * zones.blank
                for form, shift, short in self.sheets
            ),
        )


def all_zones(profile_tolerance: float, lamp_position: float) -> Zones:
    """Return the two tolerances, with the errors that every grill has besides."""
    return Zones(profile_tolerance, lamp_position, slot_play(), COIL_OFFSET, blank=1.0, wall=1.0)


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
        arc = arc_lengths(mirror.points)
        points, normals = (interpolate(arc[-1] * STATIONS, arc, each) for each in (mirror.points, mirror.normals))
        shapes = _shapes(points, normals)
        forms = random.standard_normal((count, len(shapes))) @ shapes
        forms /= 2 * np.abs(forms).max(axis=1, keepdims=True)
        # A narrow blank ends early, and the more so if it lies off centre in its slots. Together they may take IT14.
        shorts = [SheetChange(shortfall=it14(arc[-1]) * share) for share in stratified()]
        shifts = [SheetChange(np.broadcast_to(shift, points.shape)) for shift in in_circle()]
        bent = [SheetChange(form[:, None] * normals) for form in forms]
        sheets.append(list(zip(bent, shifts, shorts, strict=True)))
    return [Flaws(axes[n], coils[n], float(walls[n]), tuple(each[n] for each in sheets)) for n in range(count)]


def springback(points: Array, normals: Array) -> Array:
    """The displacement of a sheet, held at its middle, whose every curvature falls by one share. Its peak is 1."""
    arc, middle = arc_lengths(points), len(points) // 2
    headings = np.unwrap(np.arctan2(normals[:, 1], normals[:, 0]))
    rates = (headings[middle] - headings)[:, None] * normals
    moves = np.cumsum((rates[1:] + rates[:-1]) / 2 * np.diff(arc)[:, None], axis=0)
    moves = np.concatenate([np.zeros((1, 2)), moves])
    errors = dot(moves - moves[middle], normals)
    return errors / np.abs(errors).max()


def _shapes(points: Array, normals: Array) -> Array:
    numbers = np.arange(1, arc_lengths(points)[-1] // SHORTEST_HALF_WAVE + 1)[:, None]
    waves = np.sin(np.pi * numbers * STATIONS) / numbers**2
    return np.vstack([np.ones_like(STATIONS), 2 * STATIONS - 1, springback(points, normals), waves])
