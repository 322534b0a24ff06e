"""What a trace finds. Irradiance is in kW/m², power in W, and unevenness and noise are fractions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.tracing.evenness import Evenness, Window


@dataclass(frozen=True, eq=False)
class FluxMap:
    """The irradiance of a surface, in cells of equal area, indexed [around, along].

    Around runs as the section's arc does: on the top from the back to the front, on the underside from the front to
    the back. Along runs from −X to +X. The cells have this many `rows`. They are made of finer strips, over which the
    `window` slides. `counted` holds the flux of those by [independent repeat, strip, along, reflected or not], and
    `wanted_in_strips` the relative flux that is asked of each, with a mean of 1.
    """

    counted: Array
    wanted_in_strips: Array
    rows: int
    window: Window

    @property
    def strips(self) -> Array:
        """The total flux by [strip, along]."""
        return self.counted.sum(axis=-1).mean(axis=0)

    @property
    def direct(self) -> Array:
        return self._in_cells(self.counted[..., 0].mean(axis=0))

    @property
    def reflected(self) -> Array:
        return self._in_cells(self.counted[..., 1].mean(axis=0))

    @property
    def total(self) -> Array:
        return self.direct + self.reflected

    @property
    def wanted(self) -> Array:
        return self._in_cells(self.wanted_in_strips)

    @property
    def repeats(self) -> Array:
        """Independent estimates of the total, whose scatter gives the noise."""
        return np.array([self._in_cells(each) for each in self.counted.sum(axis=-1)])

    @property
    def mean(self) -> float:
        return float(self.total.mean())

    @property
    def deviation(self) -> Array:
        """Each cell over its share of the mean, less 1. On a dark surface that is −1."""
        return self.total / ((self.mean or 1.0) * self.wanted[:, None]) - 1

    @cached_property
    def evenness(self) -> Evenness:
        return self.window.evenness(self.strips, self.wanted_in_strips)

    @property
    def whole(self) -> float:
        return self.evenness.whole

    @property
    def around(self) -> float:
        return self.evenness.around

    @property
    def spread(self) -> float:
        return self.evenness.spread

    @property
    def noise(self) -> float:
        """The standard error of a cell, as the root mean square over the cells, relative to the mean."""
        return float(np.sqrt(self.repeats.var(axis=0, ddof=1).mean() / len(self.repeats)) / (self.mean or 1.0))

    def summary(self) -> dict[str, float]:
        return {
            "mean_kw_m2": self.mean,
            "around": self.around,
            "whole": self.whole,
            "spread": self.spread,
            "noise": self.noise,
        }

    def _in_cells(self, strips: Array) -> Array:
        return strips.reshape(self.rows, -1, *strips.shape[1:]).mean(axis=1)


@dataclass(frozen=True)
class Budget:
    """Where the power of all lamps ends. The fields add up to it.

    `product` is all that the product takes, on any face. `mirror` is absorbed by the polished faces of sheets and end
    plates, `backs` by the sheets' backs and edges, and `coating` by the coats of the lamps.
    """

    product: float
    mirror: float
    filament: float
    backs: float
    steam: float
    grate: float
    escaped: float
    coating: float


@dataclass(frozen=True, eq=False)
class Trace:
    """`absorbed` holds, for each mirror of the scene, the watts that its face absorbs in equal steps of its arc."""

    top: FluxMap
    underside: FluxMap
    budget: Budget
    rays: int
    absorbed: tuple[Array, ...] = ()
