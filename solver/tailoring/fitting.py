"""Fit the sheets that light one surface of the product, so that it is even in every condition.

Levenberg–Marquardt steps lower the cost on the model of beams. Between the rounds every condition is traced in full,
and what the model lacks is added to it: direct light, other sheets, the ends, and all further reflections.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from scipy.linalg import block_diag

from cq_reflector.solver.arrays import Array, norm
from cq_reflector.solver.profile.end_mirrors import end_mirrors
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.tailoring.conditions import Demands, conditions_for
from cq_reflector.solver.tailoring.cost import ROUGHNESS, STRIPS, Goals, squares, total
from cq_reflector.solver.tailoring.curves import families_of
from cq_reflector.solver.tailoring.limits import room_for
from cq_reflector.solver.tracing.plane.beams import borders_of, caught
from cq_reflector.solver.tracing.result import FluxMap
from cq_reflector.solver.tracing.scene import bare_scene, smooth_mirror
from cq_reflector.solver.tracing.trace import CELLS, side_by_side, trace

POINTS_PER_COEFFICIENT, TRACED_POINTS = 8, 700
"""The points of a sheet in the model, and in a full trace."""
LEAST_GAIN = 0.2
"""The model is never scaled down by more than this."""
ALIKE = 0.03
"""Front and back that differ by less than this are taken to be mirror images, mm."""
NUDGE = 1e-5
"""The step of the finite differences."""
SEED = 2**31 - 1
SOFT = 0.01
"""The share of its weight that a broken limit has in the soft steps."""


@dataclass(frozen=True)
class Round:
    """Trace the exact grill with `rays` and each other condition with a third of that, then take up to `steps`.

    Before those come `soft_steps`, in which the limits on the sheet give way. Firm limits would stop the first, long
    steps at once, and could leave the sheet in a poor shape.
    """

    rays: int
    steps: int
    soft_steps: int = 0


@dataclass(frozen=True, eq=False)
class Candidate:
    """Coefficients of all sheets, and their cost as traced in full."""

    coefficients: Array
    cost: float


class Fitting:
    """The problem of the upper sheets and the product's top, or of the lower sheets and its underside."""

    def __init__(self, profile: Profile, demands: Demands, *, underside: bool) -> None:
        self.profile, self.tracing, self.underside = profile, demands.tracing, underside
        self.families = families_of(profile, below_grate=underside)
        self.rooms = [room_for(profile, family) for family in self.families]
        sizes = [len(family.start) for family in self.families]
        self.cuts = np.cumsum(sizes)[:-1]
        self.symmetric = _is_symmetric(profile) and sizes == sizes[::-1]
        self.conditions = conditions_for(demands.placement, symmetric=self.symmetric)
        scene = bare_scene(profile, demands.grate)
        self.scenes = [condition.grill.applied(scene) for condition in self.conditions]
        self.borders = [borders_of(each, STRIPS, underside=underside) for each in self.scenes]
        if profile.reflector.underside and not underside:
            # Light that passes the edge of a round product must not outshine that of the lower mirrors.
            self.scenes.append(scene)
            self.borders.append(borders_of(scene, STRIPS, underside=True))

        start, free = np.concatenate([family.start for family in self.families]), np.eye(sum(sizes))
        # Noise must not make front and back differ, or the sheet would have a wrong way round.
        self.start = (start - start[::-1]) / 2 if self.symmetric else start
        self.free = (free - free[::-1])[:, : len(free) // 2] if self.symmetric else free
        self.bending = block_diag(*(np.diff(np.eye(size), 2, axis=0) for size in sizes)) / ROUGHNESS
        self.bending /= np.sqrt(profile.lamp.count)

        lengths = [POINTS_PER_COEFFICIENT * size for size in sizes]
        self.angles = [family.angles(length) for family, length in zip(self.families, lengths, strict=True)]
        self.bases = [family.basis(phi) for family, phi in zip(self.families, self.angles, strict=True)]
        self.powers = [self._powers(number) for number in range(len(self.families))]
        self.lacking, self.gain, self.goals = np.zeros((len(self.scenes), STRIPS)), 1.0, Goals(self.conditions)
        self.coefficients, self.seeds, self.firmness = self.start, count(SEED, -3), 1.0

    def made(self, coefficients: Array, points: int) -> Profile:
        """The profile with these sheets, with this many points each."""
        own = np.split(coefficients, self.cuts)
        new = {family.sheet: family.made(each, points) for family, each in zip(self.families, own, strict=True)}
        return replace(self.profile, sheets=tuple(new.get(sheet, sheet) for sheet in self.profile.sheets))

    def run(self, rounds: Sequence[Round], done: Callable[[], None]) -> Iterator[Candidate]:
        """Go on from the last round, and yield what each of these traced. `done` is called after each."""
        for each in rounds:
            yield Candidate(self.coefficients, self._calibrate(self.coefficients, each.rays, next(self.seeds)))
            for self.firmness, steps in ((SOFT, each.soft_steps), (1.0, each.steps)):
                self.coefficients = self._descend(self.coefficients, steps)
            done()

    def promise(self) -> tuple[float, tuple[float, float, float], bool]:
        """What the model says of the sheets as they are now: the cost, the worst unevenness, and whether they fit."""
        flux, _, excess, _ = self._model(self.coefficients, slopes=False)
        return self._cost(self.coefficients, slopes=False)[0], self.goals.arounds(flux), bool(excess @ excess < 1)

    def _powers(self, number: int) -> Array:
        """The flux in kW/m² that each point of a sheet would add to a strip that caught all of its light."""
        phi, sheet, lamp = self.angles[number], self.families[number].sheet, self.profile.lamp
        reflectance = self.profile.reflectance if self.underside else self.profile.reflectance_at(phi, sheet.lamp_y)
        widths = np.gradient(np.pad(phi, 1, mode="edge"))[1:-1]
        strip = norm(np.diff(self.borders[0], axis=0)).mean()
        return reflectance * widths * 1000 * lamp.power / (2 * np.pi * lamp.filament_length * strip)

    def _calibrate(self, coefficients: Array, rays: int, seed: int) -> float:
        """Trace every condition, make the model agree with that, and return the cost."""
        made = self.made(coefficients, TRACED_POINTS)
        mirrors = tuple(smooth_mirror(made, sheet, sheet.points, sheet.normals) for sheet in made.sheets)
        plates = end_mirrors(made)

        def traced(job: tuple[int, int]) -> FluxMap:
            scene = replace(self.scenes[job[0]], mirrors=mirrors, end_mirrors=plates)
            found = trace(
                scene, replace(self.tracing, rays=rays // 3, seed=seed - job[1]), cells=(STRIPS, CELLS[1]), threads=1
            )
            return found.underside if self.underside else found.top

        jobs = [(0, 1), (0, 2), *((number, 0) for number in range(1 if self.underside else len(self.conditions)))]
        maps = side_by_side(traced, jobs)
        exact = np.mean([each.total for each in maps[:3]], axis=0)
        # All conditions share the rays of the third trace, so most of its noise can be taken out of them.
        flux = np.array([(each.total - maps[2].total + exact).mean(axis=1) for each in maps[2:]])
        if self.symmetric:
            alike = [condition.is_symmetric for condition in self.conditions[: len(flux)]]
            flux[alike], exact = (flux[alike] + flux[alike, ::-1]) / 2, (exact + exact[::-1]) / 2
        self.goals = self.goals.updated(exact, maps[0].wanted)
        # The model loses no light at the ends. Its slopes are truer if it is scaled to the light that does arrive.
        modelled = (self._model(coefficients, slopes=False)[0] - self.lacking) / self.gain
        self.gain = float(np.clip(maps[0].reflected.mean() / max(modelled[0].mean(), 1e-9), LEAST_GAIN, 1))
        self.lacking[: len(self.conditions)] = flux - self.gain * modelled[: len(flux)]
        return self._cost(coefficients, slopes=False)[0]

    def _descend(self, coefficients: Array, steps: int) -> Array:
        damping = 1e-3
        for _ in range(steps):
            cost, gradient, hessian = self._cost(coefficients, slopes=True)
            gradient, hessian = gradient @ self.free, self.free.T @ hessian @ self.free
            scale = np.median(np.diag(hessian)) * np.eye(len(hessian))
            for _ in range(8):
                trial = coefficients - self.free @ np.linalg.solve(hessian + damping * scale, gradient)
                if (lower := self._cost(trial, slopes=False)[0]) < cost:
                    break
                damping *= 5
            else:
                break
            coefficients, damping = trial, max(damping / 4, 1e-7)
            if lower > 0.9995 * cost:
                break
        return coefficients

    def _model(self, coefficients: Array, *, slopes: bool) -> tuple[Array, Array, Array, Array]:
        """The flux [scene, strip] and the excess over the rooms, each followed by its slopes by the coefficients."""
        flux, flux_slopes, excesses, excess_slopes = self.lacking.copy(), [], [], []
        for number, own in enumerate(np.split(coefficients, self.cuts)):
            basis, powers = self.bases[number], self.gain * self.powers[number]
            stack = own + NUDGE * np.eye(len(own) + 1, len(own), -1) if slopes else own[None]
            curves = self.families[number].curve(self.angles[number], stack @ basis.T)
            excess = self.rooms[number].excess(curves)
            excesses.append(excess[0])
            excess_slopes.append((excess[1:] - excess[0]).T / NUDGE)
            # A point's light depends on its own radius and incidence alone, so two more faces give all slopes.
            nudges = NUDGE * np.eye(3 if slopes else 1, 2, -1)
            faces = replace(
                curves, radii=curves.radii[0] * (1 + nudges[:, :1]), incidence=curves.incidence[0] + nudges[:, 1:]
            )
            stacked, lamp = (*faces.layer(0), faces.phi - faces.incidence), number if self.profile.lamp.count > 1 else 0
            shares = np.array(
                [caught(stacked, each, lamp, borders) for each, borders in zip(self.scenes, self.borders, strict=True)]
            )
            flux += powers @ shares[:, 0]
            if slopes:
                by_radius, by_incidence = (
                    (shares[:, face] - shares[:, 0]).transpose(0, 2, 1) / NUDGE for face in (1, 2)
                )
                growth = (curves.radii[1:] / curves.radii[0] - 1).T / NUDGE
                flux_slopes.append(by_radius @ (powers[:, None] * growth) + by_incidence @ (powers[:, None] * basis))
        if not slopes:
            return flux, np.zeros((*flux.shape, 0)), np.concatenate(excesses), np.zeros((sum(map(len, excesses)), 0))
        return flux, np.concatenate(flux_slopes, axis=-1), np.concatenate(excesses), block_diag(*excess_slopes)

    def _cost(self, coefficients: Array, *, slopes: bool) -> tuple[float, Array, Array]:
        flux, flux_slopes, excess, excess_slopes = self._model(coefficients, slopes=slopes)
        bent = self.bending @ (coefficients - self.start)
        terms = [*self.goals.terms(flux, flux_slopes), squares(self.firmness * excess, self.firmness * excess_slopes)]
        return total([*terms, squares(bent, self.bending[:, : flux_slopes.shape[-1]])])


def _is_symmetric(profile: Profile) -> bool:
    """Whether front and back are alike, in the sheets, the product and the end mirrors."""
    shapes = (profile.points, profile.section.top, *(plate.outline for plate in end_mirrors(profile)))
    return all(np.allclose(points, points[::-1] * (-1, 1), rtol=0, atol=ALIKE) for points in shapes)
