"""What the optimiser lowers: a smooth stand-in for the figures in use.

A high power mean over the sampled grills follows the poor ones, as the 95th percentile does, but it has a gradient. It
is taken of each grill's spread, and of the deviations in all their windows. Further terms ask for much light.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cq_reflector.solver.arrays import Array

SPREAD, AROUND = 0.05, 0.15
"""The power means of the spread and of the deviations that each add 1 to the cost."""
SPREAD_POWER, AROUND_POWER = 6, 6
LOST_LIGHT = 0.5
"""The first hundredth of the light that is lost adds 0.02 / LOST_LIGHT to the cost."""
SHORT_OF_LIGHT = 0.02
"""Falling this share below the flux that the design requires adds 1 to the cost."""
SPILL = 0.03
"""The flux on the underside, as a share of that on the top, that adds 1 to the cost if the upper sheets send it."""
STEADYING = 0.05
"""Residuals that are small at present get this weight in the Hessian, so that a step does not overlook them."""
MOST_ROUNDS = 30
TINY = 1e-9


class Term(NamedTuple):
    """Residuals by [group, member], and their Jacobian. It costs (power mean of the groups' rms / `goal`)²."""

    residuals: Array
    jacobian: Array
    goal: float
    power: int = 2


def squares(residuals: Array, jacobian: Array) -> Term:
    """Return the term that is the plain sum of squares."""
    return Term(residuals[None], jacobian[None], len(residuals) ** -0.5)


def singly(residuals: Array, jacobian: Array, goal: float, power: int) -> Term:
    """Return the term in which each residual is a group of its own."""
    return Term(residuals.reshape(-1, 1), jacobian.reshape(residuals.size, 1, jacobian.shape[-1]), goal, power)


class CostModel(NamedTuple):
    """The cost, half of its gradient, and the Gauss-Newton estimate of half of its Hessian."""

    value: float
    gradient: Array
    hessian: Array


def total(terms: Iterable[Term]) -> CostModel:
    costs, gradients, hessians = [], [], []
    for residuals, jacobian, goal, power in terms:
        rms = np.sqrt(np.mean(residuals**2, axis=1)) + TINY
        size = np.mean(rms**power) ** (1 / power)
        weights = (rms / size) ** (power - 2) / (residuals.size * goal**2)
        pulls = np.einsum("gm,gmc->gc", residuals, jacobian)
        steadied = weights + STEADYING * (power > 2) / (residuals.size * goal**2)
        rows = (np.sqrt(steadied)[:, None, None] * jacobian).reshape(residuals.size, jacobian.shape[-1])
        along = (power - 2) * weights / (residuals.shape[1] * rms**2)
        costs.append((size / goal) ** 2)
        gradients.append(weights @ pulls)
        hessians.append(rows.T @ rows + (pulls.T * along) @ pulls)
    return CostModel(float(sum(costs)), np.sum(gradients, axis=0), np.sum(hessians, axis=0))


def penalty(excess: Array) -> float:
    """Return what the broken limits add to the cost."""
    return float(np.sum(np.maximum(excess, 0) ** 2))


def limited_step(gradient: Array, hessian: Array, excess: Array, jacobian: Array) -> Array:
    """Return the step with the least sum of a quadratic cost and the `penalty` of linearised limits.

    Newton's method finds which limits hold the step. Without them, a step would run into the next limit and fail.
    """

    def value(step: Array) -> float:
        return float(step @ (2 * gradient + hessian @ step)) + penalty(excess + jacobian @ step)

    step: Array = np.zeros(len(gradient))
    for _ in range(MOST_ROUNDS):
        broken = excess + jacobian @ step > 0
        rows = jacobian[broken]
        aim = -np.linalg.solve(hessian + rows.T @ rows, gradient + excess[broken] @ rows)
        if np.array_equal(excess + jacobian @ aim > 0, broken):
            return aim.astype(float)
        step = min((step + share * (aim - step) for share in (1, 0.5, 0.2, 0.05, 0.01)), key=value)
    return step


@dataclass(frozen=True, eq=False)
class Goals:
    """What is asked of the flux.

    `means` turns strips into windows, and `wanted` is the relative flux of each window. `full_light` is the mean flux
    under the analytic mirror, and `least_light` what the design requires, in kW/m².
    """

    means: Array
    wanted: Array
    full_light: float
    least_light: float

    def terms(self, flux: Array, jacobian: Array) -> Iterator[Term]:
        """Yield the terms of a flux that is shaped [grill, strip]."""
        mean, mean_rates = np.maximum(flux.mean(axis=1), TINY), jacobian.mean(axis=1)
        shares = flux @ self.means.T / mean[:, None]
        rates = (self.means @ jacobian - shares[..., None] * mean_rates[:, None]) / mean[:, None, None]
        deviations, rates = shares / self.wanted - 1, rates / self.wanted[:, None]
        yield Term(deviations, rates, SPREAD, SPREAD_POWER)
        yield singly(deviations, rates, AROUND, AROUND_POWER)
        yield singly(1 + LOST_LIGHT - mean / self.full_light, -mean_rates / self.full_light, LOST_LIGHT, 2)
        if self.least_light:
            short = np.maximum(1 - mean / self.least_light, 0)
            yield singly(short, -mean_rates * (short > 0)[:, None] / self.least_light, SHORT_OF_LIGHT, 4)

    def spill(self, flux: Array, jacobian: Array) -> Term:
        """Return the term of the flux that the upper sheets send to the strips of the underside."""
        return singly(self.means @ flux / self.full_light, self.means @ jacobian / self.full_light, SPILL, 4)
