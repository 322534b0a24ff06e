"""Fit the sheets that light one surface of the product, so that it is even in sampled grills in use.

Levenberg–Marquardt steps lower the cost on the model of beams. Between the rounds the hot shape is found again, and
every grill is traced in full. What the model lacks is then added to it: direct light, other sheets, the ends, and all
further reflections.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from cq_reflector.solver.arrays import Array, cross, dot, norm, running_sum
from cq_reflector.solver.profile.end_mirrors import end_mirrors
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.tailoring.cost import CostModel, Goals, limited_step, penalty, squares, total
from cq_reflector.solver.tailoring.curves import PolarFace, families_of
from cq_reflector.solver.tailoring.limits import room_for
from cq_reflector.solver.tracing.disturbance import Disturbance
from cq_reflector.solver.tracing.evenness import WINDOW, Window
from cq_reflector.solver.tracing.plane.beams import STRIPS, borders_of, caught
from cq_reflector.solver.tracing.result import FluxMap
from cq_reflector.solver.tracing.scene import Scene
from cq_reflector.solver.tracing.trace import side_by_side, trace
from cq_reflector.solver.use.circumstances import Housed, Use
from cq_reflector.solver.use.running import Running

POINTS_PER_COEFFICIENT, TRACED_POINTS = 7, 700
"""The points of a sheet in the model, and in a full trace."""
LEAST_GAIN = 0.2
"""The model is never scaled down by more than this."""
ALIKE = 0.03
"""Front and back that differ by less than this are taken to be mirror images, mm."""
NUDGE = 1e-5
"""The step of the finite differences."""
FOLD_SHARE, FOLD_HEIGHT = 0.08, 1.5
"""At the start, this share of the light at each edge of the mirror is aimed upwards, by up to this many products."""
ROUGHNESS = 0.5
"""The change in a second difference of the coefficients that adds 1 to the cost, rad."""
MOST_TRIALS = 5
SETTLED = 0.997
"""A round ends when a step leaves more than this share of the cost."""
COARSE = replace(WINDOW, steps=STRIPS // WINDOW.count)
"""The window of the measure, moved from strip to strip of the model."""
SECTION_OF = (1, 2, 0, 2, 1)
"""Each sampled grill is seen in one section. They take turns as the fifths of the product do."""


@dataclass(frozen=True)
class Round:
    """Trace this many `grills` with `rays` each, and then take up to `steps`.

    A broken limit on the sheet counts with the share `firmness` of its weight. Firm limits would stop the first, long
    steps, and could leave the sheet in a poor shape.
    """

    grills: int
    rays: int
    steps: int
    firmness: float = 1.0


class _Grill(NamedTuple):
    """A sampled grill as the model sees it. `changes` has the moves in Y and Z and the turns of each sheet's points."""

    scene: Scene
    borders: Array
    changes: list[Array]


class Fitting:
    """The problem of the upper sheets and the product's top, or of the lower sheets and its underside.

    `least_flux` is the mean flux that the design requires, kW/m². The `seed` picks the grills and the rays.
    """

    def __init__(
        self,
        profile: Profile,
        use: Use,
        housed: Housed,
        seed: int,
        least_flux: float = 0.0,
        *,
        underside: bool = False,
        window: Window = COARSE,
    ) -> None:
        self.profile, self.use, self.housed, self.underside = profile, use, housed, underside
        self.window, self.least_flux, self.seed, self.seeds = window, least_flux, seed, count(seed, -1)
        self.families = families_of(profile, below_grate=underside)
        self.rooms = [room_for(profile, family) for family in self.families]
        sizes = [len(family.start) for family in self.families]
        self.cuts = np.cumsum(sizes)[:-1]

        start, free = np.concatenate([family.start for family in self.families]), np.eye(sum(sizes))
        # Noise must not make front and back differ, or the sheet would have a wrong way round.
        symmetric = _is_symmetric(profile) and sizes == sizes[::-1]
        self.start = (start - start[::-1]) / 2 if symmetric else start
        self.free = (free - free[::-1])[:, : len(free) // 2] if symmetric else free
        self.bending = block_diag(*(np.diff(np.eye(size), 2, axis=0) for size in sizes)) / ROUGHNESS
        self.bending /= np.sqrt(profile.lamp.count)

        lengths = [POINTS_PER_COEFFICIENT * size for size in sizes]
        self.angles = [family.angles(length) for family, length in zip(self.families, lengths, strict=True)]
        self.bases = [family.basis(phi) for family, phi in zip(self.families, self.angles, strict=True)]
        self.powers = [self._powers(number) for number in range(len(self.families))]
        wide = np.concatenate([each.aiming(aims) for each, aims in zip(self.families, self._first_aims(), strict=True)])
        self.coefficients = (wide - wide[::-1]) / 2 if symmetric else wide
        self.firmness, self.full_light = 1.0, 0.0

    def made(self, coefficients: Array, points: int = TRACED_POINTS) -> Profile:
        """Return the profile with these sheets, with this many points each."""
        own = np.split(coefficients, self.cuts)
        new = {family.sheet: family.made(each, points) for family, each in zip(self.families, own, strict=True)}
        return replace(self.profile, sheets=tuple(new.get(sheet, sheet) for sheet in self.profile.sheets))

    def running(self) -> Running:
        """Return the grill with the sheets as they are now."""
        return Running(self.made(self.coefficients), self.use, self.housed)

    def run(self, rounds: Sequence[Round], done: Callable[[], None]) -> None:
        """Go on from the last round. `done` is called after each."""
        for each in rounds:
            self._calibrate(each)
            self.firmness = each.firmness
            self._descend(each.steps)
            done()

    def _first_aims(self) -> Iterator[Array]:
        """Yield the targets of each sheet's rays with which the optimiser starts.

        Light that ends at the foot of one product would hold it in a poor minimum. So the targets cover all products,
        and the mirror's edges sweep their light up the products' sides, which then stay lit wherever they are.
        """
        profile, foot = self.profile, np.array([0, -self.profile.lamp.height])
        wider = np.ptp(profile.envelope, axis=0) / np.ptp(profile.section.outline, axis=0)
        angles = running_sum(np.array([np.ptp(family.sheet.phi) for family in self.families]))
        for family, before in zip(self.families, angles, strict=False):
            sheet = family.sheet
            gone = before + sheet.phi - sheet.phi[0]
            near_edge = np.maximum(
                1 - np.minimum(gone, angles[-1] - gone) * profile.lamp.count / angles[-1] / FOLD_SHARE, 0
            )
            lift = FOLD_HEIGHT * np.ptp(profile.section.top[:, 1]) * near_edge**2
            yield sheet.targets if self.underside else foot + wider * (sheet.targets - foot + np.outer(lift, (0, 1)))

    def _powers(self, number: int) -> Array:
        """Return the flux in kW/m² that each point of a sheet would add to a strip of 1 mm that caught its light."""
        phi, sheet = self.angles[number], self.families[number].sheet
        reflectance = self.profile.reflectance if self.underside else self.profile.reflectance_at(phi, sheet.lamp_y)
        return reflectance * np.gradient(np.pad(phi, 1, mode="edge"))[1:-1] * self.profile.lamp.emitter.coil.intensity

    def _calibrate(self, effort: Round) -> None:
        """Sample the grills for the sheets as they are now, trace each, and make the model agree with that."""
        running, seed = self.running(), next(self.seeds)
        sampled = running.grills(effort.grills, self.seed, for_tailoring=True)
        states = [grill[SECTION_OF[number % len(SECTION_OF)]] for number, grill in enumerate(sampled)]
        if self.underside:
            # The lower mirrors are too weak to forgive anything, so they are fitted to the product as it is drawn.
            states = [replace(state, offset=0.0, scale=(1.0, 1.0)) for state in states]

        def traced(number: int) -> FluxMap:
            tracing = replace(running.tracing, rays=effort.rays, seed=seed - 16 * number)
            found = trace(
                states[number].applied(running.scene), tracing, cells=(STRIPS, 1), window=self.window, threads=1
            )
            return found.underside if self.underside else found.top

        maps = side_by_side(traced, range(len(states)))
        flux, faces = np.array([each.total[:, 0] for each in maps]), self._faces(self.coefficients, slopes=False)
        self.slope_error, self.grills = (
            running.tracing.slope_error,
            [self._seen(each, running, faces, self.underside) for each in states],
        )
        # Light that passes the edge of a round product must not outshine that of the lower mirrors.
        spills = self.profile.reflector.underside and not self.underside
        self.below = self._seen(running.mean_hot, running, faces, True) if spills else None
        self.full_light = self.full_light or float(flux.mean())
        means = self.window.means(STRIPS)
        self.goals = Goals(means, means @ maps[0].wanted, self.full_light, self.least_flux)
        # The model loses no light at the ends. Its slopes are truer if it is scaled to the light that does arrive.
        modelled = np.array([self._light(faces, grill)[0] for grill in self.grills])
        self.gain = float(
            np.clip(np.mean([each.reflected for each in maps]) / max(modelled.mean(), 1e-9), LEAST_GAIN, 1)
        )
        self.lacking = flux - self.gain * modelled

    def _seen(self, state: Disturbance, running: Running, faces: list[PolarFace], underside: bool) -> _Grill:
        scene, changes = state.applied(running.scene.without_mirrors()), []
        for family, face in zip(self.families, faces, strict=True):
            points, outward = np.column_stack([each[0] for each in face.layer(0)]), face.phi - face.incidence[0]
            normals = -np.column_stack([np.cos(outward), np.sin(outward)])
            moved, turned = state.sheets[self.profile.sheets.index(family.sheet)].moved(points, normals)
            changes.append(np.vstack([(moved - points).T, np.arctan2(cross(normals, turned), dot(normals, turned))]))
        return _Grill(scene, borders_of(scene, underside=underside), changes)

    def _descend(self, steps: int) -> None:
        damping = 1e-3
        for _ in range(steps):
            cost, excess, slopes = self._cost(self.coefficients, slopes=True)
            gradient, hessian = cost.gradient @ self.free, self.free.T @ cost.hessian @ self.free
            scale = np.median(np.diag(hessian)) * np.eye(len(hessian))
            for _ in range(MOST_TRIALS):
                step = limited_step(gradient, hessian + damping * scale, excess, slopes @ self.free)
                trial, beyond, _ = self._cost(self.coefficients + self.free @ step, slopes=False)
                before, after = cost.value + penalty(excess), trial.value + penalty(beyond)
                if after < before:
                    break
                damping = max(8 * damping, 0.01)
            else:
                return
            self.coefficients, damping = self.coefficients + self.free @ step, damping / 4
            if after > SETTLED * before:
                return

    def _faces(self, coefficients: Array, *, slopes: bool) -> list[PolarFace]:
        """Return each sheet's face. For `slopes`, one more follows it for each of its coefficients, nudged."""
        faces = []
        for number, own in enumerate(np.split(coefficients, self.cuts)):
            stack = own + NUDGE * np.eye(len(own) + 1, len(own), -1) if slopes else own[None]
            faces.append(self.families[number].curve(self.angles[number], stack @ self.bases[number].T))
        return faces

    def _light(self, faces: list[PolarFace], grill: _Grill) -> tuple[Array, Array]:
        """Return the flux in each strip under the first faces, and its Jacobian if nudged faces follow them."""
        flux, columns, strip = np.zeros(STRIPS), [], norm(np.diff(grill.borders, axis=0)).mean()
        for number, (face, change) in enumerate(zip(faces, grill.changes, strict=True)):
            powers, has_slopes = self.powers[number] / strip, len(face.radii) > 1
            # A point's light depends on its own radius and incidence alone, so two more faces give all slopes.
            nudges = NUDGE * np.eye(3 if has_slopes else 1, 2, -1)
            few = replace(face, radii=face.radii[0] * (1 + nudges[:, :1]), incidence=face.incidence[0] + nudges[:, 1:])
            placed = np.array([*few.layer(0), few.phi - few.incidence]) + change[:, None]
            lamp = number if self.profile.lamp.count > 1 else 0
            shares = caught(placed, grill.scene, lamp, grill.borders, self.slope_error)
            flux += powers @ shares[0]
            if has_slopes:
                by_radius, by_incidence = (shares[1:] - shares[0]).transpose(0, 2, 1) / NUDGE
                growth = (face.radii[1:] / face.radii[0] - 1).T / NUDGE
                columns.append(
                    by_radius @ (powers[:, None] * growth) + by_incidence @ (powers[:, None] * self.bases[number])
                )
        return flux, np.hstack(columns) if columns else np.zeros((STRIPS, 0))

    def _cost(self, coefficients: Array, *, slopes: bool) -> tuple[CostModel, Array, Array]:
        """Return the cost of the light, and the excess over the limits with its Jacobian."""
        faces = self._faces(coefficients, slopes=slopes)
        flux, jacobian = (
            self.gain * np.array(each)
            for each in zip(*side_by_side(partial(self._light, faces), self.grills), strict=True)
        )
        terms = [
            *self.goals.terms(flux + self.lacking, jacobian),
            squares(self.bending @ (coefficients - self.start), self.bending[:, : jacobian.shape[-1]]),
        ]
        if self.below:
            terms.append(self.goals.spill(*self._light(faces, self.below)))
        excesses = [self.firmness * room.excess(face) for room, face in zip(self.rooms, faces, strict=True)]
        by_coefficients = block_diag(*((each[1:] - each[0]).T / NUDGE for each in excesses))
        return total(terms), np.concatenate([each[0] for each in excesses]), by_coefficients


def _is_symmetric(profile: Profile) -> bool:
    """Tell whether front and back are alike, in the sheets, the product and the end mirrors."""
    shapes = (profile.points, profile.section.top, *(plate.outline for plate in end_mirrors(profile)))
    return all(np.allclose(points, points[::-1] * (-1, 1), rtol=0, atol=ALIKE) for points in shapes)
