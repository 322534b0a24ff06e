"""The temperature of a mirror sheet along its arc, in the middle of its length.

With s the distance along the arc, t the thickness and q the absorbed flux, the sheet obeys

    ρ c t ∂T/∂τ = k t ∂²T/∂s² + q − 2 h (T − T_air) − (ε_face + ε_back) σ (T⁴ − T_walls⁴),

and no heat passes its two edges. It is solved in cells of equal arc.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_banded

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.heat.network import KELVIN, MOST_ROUNDS, ROOM, SETTLED, STEFAN_BOLTZMANN
from cq_reflector.solver.metals import Metal


@dataclass(frozen=True)
class Surroundings:
    """The air and the walls around a sheet, °C, and the mean coefficient of convection on its faces, W/(m²·K)."""

    air: float
    walls: float
    convection: float


@dataclass(frozen=True, eq=False)
class LitSheet:
    """A sheet whose `arc` and `thickness` are in mm, and which absorbs `flux` W/m² in each cell of its arc."""

    metal: Metal
    thickness: float
    arc: float
    flux: Array
    back_emissivity: float

    def temperatures(self, around: Surroundings, before: Array | None = None, seconds: float = math.inf) -> Array:
        """Return each cell's steady temperature in °C, or the one that it has `seconds` after it had `before`."""
        count, thickness = len(self.flux), self.thickness / 1000
        start = np.full(count, ROOM) if before is None else before
        along = self.metal.conductivity * thickness / (self.arc / 1000 / count) ** 2
        storage = self.metal.heat_per_volume * thickness / seconds
        radiant = (self.metal.emissivity + self.back_emissivity) * STEFAN_BOLTZMANN
        neighbours = np.full(count, 2.0)
        neighbours[[0, -1]] = 1
        given = self.flux + storage * start + 2 * around.convection * around.air
        given += radiant * (around.walls + KELVIN) ** 4
        bands = np.full((3, count), -along)
        now = np.full(count, around.air) if before is None else before
        for _ in range(MOST_ROUNDS):
            slope = 4 * radiant * (now + KELVIN) ** 3
            bands[1] = along * neighbours + storage + 2 * around.convection + slope
            known = given - radiant * (now + KELVIN) ** 4 + slope * now
            now, last = solve_banded((1, 1), bands, known, check_finite=False), now
            if np.abs(now - last).max() < math.sqrt(SETTLED):  # Newton's method leaves about the square of its step.
                return now
        raise ArithmeticError("The temperatures of a sheet have not settled.")
