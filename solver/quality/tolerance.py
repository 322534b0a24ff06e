"""What the errors of making cost in evenness, which of them costs most, and the widest tolerances that do.

The errors lie in the section, so the measure is the unevenness around the product's top. Only the worst sampled
grills decide it. So all are first ranked by the plane model, and the worst are then traced in full.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import cache, cached_property, lru_cache

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.end_mirrors import slot_play
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.quality.flaws import COIL_OFFSET, Flaws, Zones, sample_flaws
from cq_reflector.solver.quality.results import Cause, ToleranceCost
from cq_reflector.solver.tracing.evenness import WINDOW
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.plane.beams import borders_of, reflected_power
from cq_reflector.solver.tracing.result import FluxMap
from cq_reflector.solver.tracing.scene import Scene, scene_of
from cq_reflector.solver.tracing.trace import CELLS, side_by_side, trace

SHARE = 0.95
SIZES = (0.01, 0.02, 0.03, 0.05, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.8, 1.0, 1.5, 2.0, 3.0, 5.0)
"""The tolerances that the search chooses from, mm."""
MOST_RATIO = 2.0
"""Of one tolerance to the other: a very tight lamp is no bargain for a slightly looser mirror."""
NOMINAL_RAYS = 4_000_000
CAUSE_SAMPLES = 16
CAUSES = {
    "profile": "the mirror's profile",
    "lamp_position": "the lamp's position",
    "play": "the play in the slots",
    "coil": "a coil off the tube's axis",
    "blank": "the blank's width",
    "wall": "the thickness of the glass",
}
"""What the report calls each of the `Zones`."""


@dataclass(frozen=True)
class Effort:
    """Of `samples` grills, the `retraced` worst are traced with `rays` each."""

    samples: int
    retraced: int
    rays: int


QUICK = Effort(samples=100, retraced=14, rays=600_000)
THOROUGH = Effort(samples=600, retraced=100, rays=800_000)


@lru_cache(maxsize=8)
def tolerance_cost(profile: Profile, tracing: Tracing, profile_tolerance: float, lamp_position: float) -> ToleranceCost:
    """A quick estimate, as in the report. The loss is good to about a fifth of itself, or a point if that is more."""
    return Study(profile, tracing).cost(profile_tolerance, lamp_position)


def all_zones(profile_tolerance: float, lamp_position: float) -> Zones:
    """The two tolerances, with the errors that every grill has besides."""
    return Zones(profile_tolerance, lamp_position, slot_play(), COIL_OFFSET, blank=1.0, wall=1.0)


def widest_tolerances(
    profile: Profile, tracing: Tracing, progress: Callable[[str, float], None] | None = None
) -> ToleranceCost:
    """The pair of `SIZES` with the largest product whose own loss stays within `tracing.allowed_loss`.

    Quick estimates find the frontier. Its pairs are then tried thoroughly, widest first, until one holds.
    """
    quick, thorough = cache(Study(profile, tracing).cost), Study(profile, tracing, THOROUGH)
    pairs = [(first, second) for first in SIZES for second in SIZES if 1 / MOST_RATIO <= first / second <= MOST_RATIO]
    pairs.sort(key=lambda pair: (round(pair[0] * pair[1], 9), pair[0]), reverse=True)

    def too_wide(pair: tuple[float, float]) -> bool:
        if progress:
            progress("Searching for tolerances", 1 - 0.88 ** quick.cache_info().currsize)
        return quick(*pair).own_loss > tracing.allowed_loss

    equal = bisect_left(SIZES, True, key=lambda size: too_wide((size, size)))
    failed = [(size, size) for size in SIZES[equal:]]
    for pair in pairs:
        if any(pair[0] >= first and pair[1] >= second for first, second in failed):
            continue
        if not too_wide(pair) and (cost := thorough.cost(*pair)).own_loss <= tracing.allowed_loss:
            if progress:
                progress("Searching for tolerances", 1.0)
            return cost
        failed.append(pair)
    least = max(quick(SIZES[0], SIZES[0]).own_loss, tracing.allowed_loss)
    raise DesignError(
        "tracing.allowed_loss",
        f"even zones of {SIZES[0]:g} mm lose more than {tracing.allowed_loss:g}",
        f"Give {np.ceil(150 * least) / 100:g} or more",
    )


class Study:
    """One design, and one set of flawed grills that is scaled to any zones.

    `traced` is the product's top as `tracing` gives it, if the caller has that already.
    """

    def __init__(
        self, profile: Profile, tracing: Tracing, effort: Effort = QUICK, traced: FluxMap | None = None
    ) -> None:
        self.scene, self.tracing, self.effort = scene_of(profile), tracing, effort
        self.flawed = self.scene.mirrors[: len(profile.upper_sheets)]
        self.samples: dict[int, list[Flaws]] = {}
        self.borders = borders_of(self.scene, CELLS[0], underside=False)
        if traced is None or tracing.rays != NOMINAL_RAYS:
            traced = trace(self.scene, replace(tracing, rays=NOMINAL_RAYS)).top
        self.nominal, self.wanted = traced.around, traced.wanted
        self.unmodelled = traced.total.mean(axis=1) - self._modelled(self.scene)

    def cost(self, profile_tolerance: float, lamp_position: float) -> ToleranceCost:
        worst = max(self._worst(all_zones(profile_tolerance, lamp_position)), self.floor)
        return ToleranceCost(profile_tolerance, lamp_position, self.nominal, self.floor, worst, self.effort.samples)

    def causes(self, profile_tolerance: float, lamp_position: float) -> tuple[Cause, ...]:
        """Return what each kind of error costs when it is the only one, the costliest first."""
        zones = asdict(all_zones(profile_tolerance, lamp_position))
        alone = {name: self.arounds(Zones(**{name: size}), CAUSE_SAMPLES, 1)[-1] for name, size in zones.items()}
        found = (Cause(CAUSES[name], max(0.0, around - self.nominal)) for name, around in alone.items())
        return tuple(sorted(found, key=lambda cause: -cause.loss))

    @cached_property
    def floor(self) -> float:
        return max(self._worst(all_zones(0.0, 0.0)), self.nominal)

    def arounds(self, zones: Zones, samples: int, retraced: int) -> list[float]:
        """The unevenness of the `retraced` worst of `samples` grills, in rising order."""
        if samples not in self.samples:
            self.samples[samples] = sample_flaws(self.flawed, self.scene.lamp.count, samples, self.tracing.seed)

        def roughly(flaws: Flaws) -> float:
            flux = self._modelled(flaws.within(zones).applied(self.scene)) + self.unmodelled
            return WINDOW.evenness(flux[:, None], self.wanted).around

        def closely(flaws: Flaws) -> float:
            tracing = replace(self.tracing, rays=self.effort.rays)
            return trace(flaws.within(zones).applied(self.scene), tracing, cells=(CELLS[0], 1), threads=1).top.around

        return sorted(side_by_side(closely, sorted(self.samples[samples], key=roughly)[-retraced:]))

    def _worst(self, zones: Zones) -> float:
        samples = self.effort.samples
        return self.arounds(zones, samples, self.effort.retraced)[-1 - round((1 - SHARE) * samples)]

    def _modelled(self, scene: Scene) -> Array:
        """The reflected flux in each cell by the plane model, kW/m²."""
        return 1000 * reflected_power(scene, len(self.flawed), self.borders) * CELLS[0] / scene.section.arc[-1]
