"""What the optimiser lowers.

The cost adds, for each condition, the square of its unevenness over its goal. Unevenness is taken from the mean of a
high power of the cells' deviations, which follows the worst cell but is smooth. Further terms ask for even light within
the cells and along the product, for much light, and for a smooth sheet.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.tailoring.conditions import Condition
from cq_reflector.solver.tracing.trace import CELLS

STRIPS_PER_CELL = 3
STRIPS = CELLS[0] * STRIPS_PER_CELL
POWER = 4
WITHIN_CELLS, ALONG = 0.07, 0.05
"""The unevenness of the strips, and of the cells along the product, that adds 1 to the cost."""
LOST_LIGHT = 0.08
"""The share of the analytic mirror's light whose loss adds 1 to the cost."""
ROUGHNESS = 0.11
"""The change in a second difference of the coefficients that adds 1 to the cost, rad."""
SPILL = 0.015
"""The flux on the underside, as a share of that on the top, that adds 1 to the cost if the upper sheets send it."""
STEADYING = 0.05
"""Cells that are even at present get this weight in the Hessian, so that a step does not overlook them."""
TINY = 1e-9


class Term(NamedTuple):
    """It adds the square of mean(errors ** power) ** (1 / power) / goal. `slopes` are by the coefficients."""

    errors: Array
    slopes: Array
    goal: float
    power: int


def squares(errors: Array, slopes: Array) -> Term:
    """The term that is the plain sum of squares."""
    return Term(errors, slopes, len(errors) ** -0.5, 2)


def total(terms: Iterable[Term]) -> tuple[float, Array, Array]:
    """The cost, half of its gradient, and the Gauss-Newton estimate of half of its Hessian."""
    costs, gradients, hessians = [], [], []
    for errors, slopes, goal, power in terms:
        size, scale = np.mean(errors**power) ** (1 / power) + TINY, 1 / (len(errors) * goal**2)
        weights = (errors / size) ** (power - 2)
        costs.append((size / goal) ** 2)
        gradients.append(scale * (weights * errors) @ slopes)
        hessians.append(scale * (power - 1) * (slopes.T * (weights + STEADYING * (power > 2))) @ slopes)
    return float(sum(costs)), np.sum(gradients, axis=0), np.sum(hessians, axis=0)


@dataclass(frozen=True, eq=False)
class Goals:
    """What is asked of the flux.

    `wanted` is the relative flux of each strip. `along` holds, for each cell around, its darkest and its brightest
    part along the product, over its mean. `full_light` is the mean flux of the analytic mirror.
    """

    conditions: Sequence[Condition]
    wanted: Array = field(default_factory=lambda: np.ones(STRIPS))
    along: Array = field(default_factory=lambda: np.ones((2, CELLS[0])))
    full_light: float = 0.0

    def updated(self, exact: Array, wanted: Array) -> "Goals":
        """After a trace of the exact grill, shaped [strip, along]."""
        cells = _cells(exact) + TINY
        along = np.array([cells.min(axis=1), cells.max(axis=1)]) / cells.mean(axis=1)
        return replace(self, wanted=wanted, along=along, full_light=self.full_light or float(cells.mean()))

    def terms(self, flux: Array, slopes: Array) -> Iterator[Term]:
        """`flux` has a row of strips for each condition. A further row is what spills onto the underside."""
        mean, mean_slopes = np.maximum(flux.mean(axis=1), TINY), slopes.mean(axis=1)
        for number, condition in enumerate(self.conditions):
            shares = flux[number] / mean[number]
            rates = (slopes[number] - np.outer(shares, mean_slopes[number])) / mean[number]
            cells, cell_rates = _cells(shares) / _cells(self.wanted), _cells(rates) / _cells(self.wanted)[:, None]
            yield Term(cells - 1, cell_rates, condition.goal, POWER)
            if number == 0:
                yield Term(shares / self.wanted - 1, rates / self.wanted[:, None], WITHIN_CELLS, POWER)
                yield Term((self.along * cells - 1).ravel(), np.vstack([cell_rates] * 2), ALONG, 2 * POWER)
        lost = 1 + LOST_LIGHT - mean[:1] / self.full_light
        yield Term(lost, -mean_slopes[:1] / self.full_light, LOST_LIGHT, 2)
        if len(flux) > len(self.conditions):
            yield Term(_cells(flux[-1]) / self.full_light, _cells(slopes[-1]) / self.full_light, SPILL, POWER)

    def arounds(self, flux: Array) -> tuple[float, float, float]:
        """The unevenness around: as drawn, at worst with an error of the lamp, and with a misplaced product."""
        cells = _cells(flux[: len(self.conditions)].T).T
        arounds = np.abs(cells / cells.mean(axis=1, keepdims=True) / _cells(self.wanted) - 1).max(axis=1)
        misplaced = np.array([condition.grill.offset != 0 for condition in self.conditions])
        return float(arounds[0]), float(arounds[~misplaced].max()), float(arounds[misplaced].max(initial=0))


def _cells(strips: Array) -> Array:
    return strips.reshape(CELLS[0], STRIPS_PER_CELL, *strips.shape[1:]).mean(axis=1)
