"""What the errors of making cost in evenness, which of them costs most, and the widest tolerances that do.

The errors lie in the section, so the measure is the unevenness around the top of the product as it is drawn.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import asdict
from functools import cache, cached_property

import numpy as np

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.quality.flaws import Zones, all_zones, sample_flaws
from cq_reflector.solver.quality.results import Cause, ToleranceCost
from cq_reflector.solver.quality.survey import SHARE, Effort, Survey

SIZES = (0.01, 0.02, 0.03, 0.05, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.8, 1.0, 1.5, 2.0, 3.0, 5.0)
"""The tolerances that the search chooses from, mm."""
MOST_RATIO = 2.0
"""Of one tolerance to the other: a very tight lamp is no bargain for a slightly looser mirror."""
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


QUICK = Effort(samples=100, retraced=8, rays=500_000)
THOROUGH = Effort(samples=600, retraced=70, rays=800_000)


def widest_tolerances(quick: "Study", progress: Callable[[str, float], None] | None = None) -> ToleranceCost:
    """Return the pair of `SIZES` with the largest product whose own loss stays within `tracing.allowed_loss`.

    The `quick` study finds the frontier. Its pairs are then tried thoroughly, widest first, until one holds.
    """
    tracing, estimate, thorough = quick.survey.tracing, cache(quick.cost), Study(quick.survey, THOROUGH)
    pairs = [(first, second) for first in SIZES for second in SIZES if 1 / MOST_RATIO <= first / second <= MOST_RATIO]
    pairs.sort(key=lambda pair: (round(pair[0] * pair[1], 9), pair[0]), reverse=True)

    def too_wide(pair: tuple[float, float]) -> bool:
        if progress:
            progress("Searching for tolerances", 1 - 0.88 ** estimate.cache_info().currsize)
        return estimate(*pair).own_loss > tracing.allowed_loss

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
    least = max(estimate(SIZES[0], SIZES[0]).own_loss, tracing.allowed_loss)
    raise DesignError(
        "tracing.allowed_loss",
        f"even zones of {SIZES[0]:g} mm lose more than {tracing.allowed_loss:g}",
        f"Give {np.ceil(150 * least) / 100:g} or more",
    )


class Study:
    """One set of flawed grills that is scaled to any zones.

    With the `QUICK` effort, a loss is good to about a fifth of itself, or to a point if that is more.
    """

    def __init__(self, survey: Survey, effort: Effort = QUICK) -> None:
        self.survey, self.effort, self.nominal = survey, effort, survey.figures.around
        upper, lamps = survey.scene.mirrors[: survey.upper], survey.scene.lamp.count
        self._flaws = cache(lambda count: sample_flaws(upper, lamps, count, survey.tracing.seed))

    def cost(self, profile_tolerance: float, lamp_position: float) -> ToleranceCost:
        worst = max(self._around(all_zones(profile_tolerance, lamp_position), self.effort), self.floor)
        return ToleranceCost(profile_tolerance, lamp_position, self.nominal, self.floor, worst, self.effort.samples)

    def causes(self, profile_tolerance: float, lamp_position: float) -> tuple[Cause, ...]:
        """Return the most that each kind of error costs when it is the only one, the costliest first."""
        zones, effort = asdict(all_zones(profile_tolerance, lamp_position)), Effort(CAUSE_SAMPLES, 1, self.effort.rays)
        alone = {name: self._around(Zones(**{name: size}), effort, share=1) for name, size in zones.items()}
        found = (Cause(CAUSES[name], max(0.0, around - self.nominal)) for name, around in alone.items())
        return tuple(sorted(found, key=lambda cause: -cause.loss))

    @cached_property
    def floor(self) -> float:
        return max(self._around(all_zones(0.0, 0.0), self.effort), self.nominal)

    def _around(self, zones: Zones, effort: Effort, share: float = SHARE) -> float:
        grills = [(self.survey.exact + flaws.within(zones),) for flaws in self._flaws(effort.samples)]
        return self.survey.most_grills(grills, effort, share, by=("around",)).around
