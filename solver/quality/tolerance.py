"""What the tolerances of the mirror's profile and of the lamp's position cost in evenness, and the widest that do.

Both zones lie in the section, so the measure is the unevenness around the product's top. Only the worst sampled
grills decide it. So all are first ranked with few rays, with the borders of their cells softened against the noise,
and the worst are then traced again, with many rays and true cells.
"""

from bisect import bisect_left
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.quality.flaws import sample_flaws
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import Scene, scene_of
from cq_reflector.solver.tracing.trace import CELLS, cores, trace

SHARE = 0.95
SIZES = (0.01, 0.02, 0.03, 0.05, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.8, 1.0, 1.5, 2.0, 3.0, 5.0)
"""The tolerances that the search chooses from, mm."""
MOST_RATIO = 2.0
"""Of one tolerance to the other: a very tight lamp is no bargain for a slightly looser mirror."""
FAN = 8
RANKING_FAN, RANKING_RAYS = 4, 14_000
STRIPS_PER_CELL = 16
BLUR = 7
"""The strips over which the ranking softens a cell's borders."""


@dataclass(frozen=True)
class Effort:
    """Of `samples` grills, the `retraced` worst are traced again with `rays` each."""

    samples: int
    retraced: int
    rays: int


QUICK = Effort(samples=100, retraced=11, rays=150_000)
THOROUGH = Effort(samples=1000, retraced=130, rays=300_000)


@dataclass(frozen=True)
class ToleranceCost:
    """`nominal` is the unevenness around of the exact grill; 95 % of `samples` grills stay within `worst`.

    `profile` is the width of the mirror face's zone, and `lamp_position` the diameter of the lamp's, in mm.
    """

    profile: float
    lamp_position: float
    nominal: float
    worst: float
    samples: int

    @property
    def loss(self) -> float:
        return self.worst - self.nominal


def tolerance_cost(profile: Profile, tracing: Tracing, profile_tolerance: float, lamp_position: float) -> ToleranceCost:
    """A quick estimate, for the report. The loss is good to about a fifth of itself, or a point if that is more."""
    return _Study(profile, tracing, QUICK).cost(profile_tolerance, lamp_position)


def widest_tolerances(
    profile: Profile, tracing: Tracing, progress: Callable[[str, float], None] | None = None
) -> ToleranceCost:
    """The pair of `SIZES` with the largest product that keeps 95 % of grills within `tracing.allowed_loss`.

    Quick estimates find the frontier. Its pairs are then tried thoroughly, widest first, until one holds.
    """
    quick, thorough = cache(_Study(profile, tracing, QUICK).cost), _Study(profile, tracing, THOROUGH)
    pairs = [(first, second) for first in SIZES for second in SIZES if 1 / MOST_RATIO <= first / second <= MOST_RATIO]
    pairs.sort(key=lambda pair: (round(pair[0] * pair[1], 9), pair[0]), reverse=True)

    def too_wide(pair: tuple[float, float]) -> bool:
        if progress:
            progress("Searching for tolerances", 1 - 0.88 ** quick.cache_info().currsize)
        return quick(*pair).loss > tracing.allowed_loss

    equal = bisect_left(SIZES, True, key=lambda size: too_wide((size, size)))
    failed = [(size, size) for size in SIZES[equal:]]
    for pair in pairs:
        if any(pair[0] >= first and pair[1] >= second for first, second in failed):
            continue
        if not too_wide(pair) and (cost := thorough.cost(*pair)).loss <= tracing.allowed_loss:
            if progress:
                progress("Searching for tolerances", 1.0)
            return cost
        failed.append(pair)
    least = max(quick(SIZES[0], SIZES[0]).loss, tracing.allowed_loss)
    raise DesignError(
        "tracing.allowed_loss",
        f"even zones of {SIZES[0]:g} mm lose more than {tracing.allowed_loss:g}",
        f"Give {np.ceil(150 * least) / 100:g} or more",
    )


class _Study:
    """One design, and one set of flawed grills that is scaled to each pair of tolerances."""

    def __init__(self, profile: Profile, tracing: Tracing, effort: Effort) -> None:
        self.scene, self.effort = scene_of(profile), effort
        self.flaws = sample_flaws(self.scene.mirrors[: len(profile.upper_sheets)], effort.samples, tracing.seed)
        self.tracing = tracing
        strips = self._strips(self.scene, 4 * effort.rays, tracing.seed)
        self.nominal = float(np.abs(_cells(strips, 1)).max())
        self.blurred_away = _cells(strips, 1) - _cells(strips, BLUR)

    def cost(self, profile_tolerance: float, lamp_position: float) -> ToleranceCost:
        def made(number: int) -> Scene:
            return self.flaws[number].applied(self.scene, profile_tolerance, lamp_position)

        def roughly(number: int) -> float:
            strips = self._strips(made(number), RANKING_RAYS, number, RANKING_FAN)
            return np.abs(_cells(strips, BLUR) + self.blurred_away).max()

        def closely(number: int) -> float:
            return np.abs(_cells(self._strips(made(number), self.effort.rays, number), 1)).max()

        samples = len(self.flaws)
        with ThreadPoolExecutor(cores()) as pool:
            ranked = np.argsort(list(pool.map(roughly, range(samples))))
            arounds = sorted(pool.map(closely, ranked[-self.effort.retraced :].tolist()))
        worst = float(arounds[-1 - round((1 - SHARE) * samples)])
        return ToleranceCost(profile_tolerance, lamp_position, self.nominal, max(worst, self.nominal), samples)

    def _strips(self, scene: Scene, rays: int, seed: int, fan: int = FAN) -> Array:
        tracing, cells = replace(self.tracing, rays=rays, seed=seed), (CELLS[0] * STRIPS_PER_CELL, 1)
        return trace(scene, tracing, cells=cells, fan=fan, threads=1).top.deviation[:, 0]


def _cells(strips: Array, blur: int) -> Array:
    strips = np.convolve(np.pad(strips, blur // 2, mode="symmetric"), np.ones(blur) / blur, "valid")
    return strips.reshape(CELLS[0], -1).mean(axis=1)
