"""What a trace finds. Irradiance is in kW/m², power in W, and unevenness and noise are fractions."""

from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array


@dataclass(frozen=True, eq=False)
class FluxMap:
    """The irradiance of a surface, in cells of equal area, indexed [around, along].

    Around runs as the section's arc does: on the top from the back to the front, on the underside from the front to
    the back. Along runs from −X to +X. `wanted` is the relative flux asked of each cell around, with a mean of 1.
    `repeats` are independent estimates of the total, whose spread gives the noise.
    """

    direct: Array
    reflected: Array
    wanted: Array
    repeats: Array

    @property
    def total(self) -> Array:
        return self.direct + self.reflected

    @property
    def mean(self) -> float:
        return float(self.total.mean())

    @property
    def deviation(self) -> Array:
        """Each cell over its share of the mean, less 1. On a dark surface that is −1."""
        return self.total / ((self.mean or 1.0) * self.wanted[:, None]) - 1

    @property
    def whole(self) -> float:
        """The largest deviation of a cell."""
        return float(np.abs(self.deviation).max())

    @property
    def around(self) -> float:
        """The largest deviation, after averaging along the length."""
        return float(np.abs(self.deviation.mean(axis=1)).max())

    @property
    def noise(self) -> float:
        """The standard error of a cell, as the root mean square over the cells, relative to the mean."""
        return float(np.sqrt(self.repeats.var(axis=0, ddof=1).mean() / len(self.repeats)) / (self.mean or 1.0))

    def summary(self) -> dict[str, float]:
        return {"mean_kw_m2": self.mean, "around": self.around, "whole": self.whole, "noise": self.noise}


@dataclass(frozen=True)
class Budget:
    """Where the power of all lamps ends. The fields add up to it.

    `product` is all that the product takes, on any face. `mirror` is absorbed by the polished faces of sheets and end
    plates, and `backs` by the sheets' backs and edges.
    """

    product: float
    mirror: float
    filament: float
    backs: float
    steam: float
    grate: float
    escaped: float


@dataclass(frozen=True, eq=False)
class Trace:
    """`absorbed` holds, for each mirror of the scene, the watts that its face absorbs in equal steps of its arc."""

    top: FluxMap
    underside: FluxMap
    budget: Budget
    rays: int
    absorbed: tuple[Array, ...] = ()
