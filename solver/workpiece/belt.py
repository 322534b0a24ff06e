"""A flat product that passes through the heated zone: its dose, its temperatures, and the speed for a target.

A point gets the dose ∫ q dy / v. Heat is taken to flow only through the thickness.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from cq_reflector.solver.arrays import Array, running_sum
from cq_reflector.solver.workpiece.body import MM, web_body
from cq_reflector.solver.workpiece.conduction import Warming, warming
from cq_reflector.solver.workpiece.parameters import Workpiece

STRIPS, LANES = 24, 20
"""The flux is counted in this many steps along the way, and in this many lanes across the belt."""
STRIDE, MOST_STRIDES = 2.0, 8
"""The search for a speed changes it by this factor, up to so many times, until it has passed the target."""


@dataclass(frozen=True, eq=False)
class Zone:
    """The `flux` in kW/m² by [step from the back, lane], on a product of this `thickness` over this `length` in mm."""

    flux: Array
    length: float
    thickness: float

    def doses(self, speed: float) -> Array:
        """Return the dose in each lane at this speed in mm/s, kJ/m²."""
        return self.flux.mean(axis=0) * self.length / speed

    @property
    def deviations(self) -> Array:
        """Each lane's dose over the mean dose, less 1."""
        return self.flux.mean(axis=0) / (self.flux.mean() or 1.0) - 1

    @property
    def spread(self) -> float:
        return float(np.sqrt(np.mean(self.deviations**2)))

    @property
    def largest_deviation(self) -> float:
        return float(np.abs(self.deviations).max())

    def passage(self, workpiece: Workpiece, speed: float) -> Warming:
        """Return the warming of the average lane, which enters at the back."""
        body, time, steps = web_body(self.thickness), self.length / speed, self.flux.mean(axis=1)
        on_top = np.zeros(body.nodes.shape[:2])
        on_top[:, -1] = 1000 / len(on_top)
        # The slope of a spline through the dose so far is smooth, and it keeps the dose of each step.
        dose = CubicSpline(np.linspace(0, time, len(steps) + 1), running_sum(steps * time / len(steps)))
        return warming(workpiece, body, lambda now: dose(now, 1) * on_top.ravel(), time)

    def speed_for(self, workpiece: Workpiece, target: float) -> float | None:
        """Return the speed at which the product leaves with this mean temperature, or None if no speed does that."""
        needed = workpiece.heat_per_volume * self.thickness * MM * (target - workpiece.start_temperature) / 1000
        if not (without_losses := workpiece.absorptance * self.doses(1.0).mean() / needed):
            return None

        @cache
        def excess(logarithm: float) -> float:
            return float(self.passage(workpiece, math.exp(logarithm)).mean[-1]) - target

        here = math.log(without_losses)
        stride = math.copysign(math.log(STRIDE), excess(here))
        for _ in range(MOST_STRIDES):
            if excess(here) * excess(here + stride) <= 0:
                return math.exp(brentq(excess, here, here + stride, xtol=1e-4))
            here += stride
        return None
