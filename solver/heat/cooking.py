"""How long the product takes, and what a batch costs: a lumped model with one-sided heating.

With S the top's area, V the volume, R_x half the height, R_y half the width and R_z half the length:

    K = 1 + R_x/R_y + R_x/R_z        Bi = α R_x / (2 K k)        T∞ = T_air + η P / (α S)
    τ = k_r (c ρ R_x V / S) / (2 K k) · (1 + Bi) / Bi            T(t) = T∞ + (T₀ − T∞) exp(−t / τ)

k_r is 1 without a reflector and 10/15 with one. It was measured on one grill, so every result here is an estimate.
"""

import math
from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table, key
from cq_reflector.solver.profile.profile import Profile

WITH_REFLECTOR = 10 / 15
PREHEATING, FRYING, RESTING, LOADING = 2, 10, 2, 1
"""The minutes of a batch without a reflector."""
MASS_LOSS = 1 / 3


@dataclass(frozen=True, kw_only=True)
class Cooking(Table):
    """The food; by default beef."""

    table = "cooking"

    specific_heat: float = key(3500.0, "J/(kg·K)", (100, 10_000))
    density: float = key(1100.0, "kg/m³", (50, 3000))
    conductivity: float = key(0.5, "W/(m·K)", (0.01, 50))
    heat_transfer: float = key(20.0, "From the surface to the air, W/(m²·K)", (1, 500))
    efficiency: float = key(0.2, "The share of the lamp's power that the product absorbs", (0.01, 1))
    air_temperature: float = key(20.0, "°C", (-40, 400))
    start_temperature: float = key(5.0, "°C", (-40, 200))
    end_temperature: float = key(75.0, "When it is done, °C", (0, 300))
    batch_mass: float | None = key(None, "Raw, kg; that of the product, unless given", (0.001, 500))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.end_temperature <= self.start_temperature:
            raise DesignError(
                "cooking.end_temperature",
                f"the product starts at {self.start_temperature:g} °C already",
                f"Give more, such as {self.start_temperature + 70:g}",
            )


@dataclass(frozen=True)
class Heating:
    """The mean temperature's rise from `start` towards `limit`, °C. `time` is None if it never gets done."""

    start: float
    limit: float
    time_constant: float
    time: float | None

    def temperatures(self, seconds: Array) -> Array:
        return self.limit + (self.start - self.limit) * np.exp(-seconds / self.time_constant)


@dataclass(frozen=True)
class Batch:
    """Cooked output in kg/h, energy in kWh/kg, and the grill's mass over the output in kg·h/kg."""

    minutes: int
    output: float
    energy: float
    metal: float | None


def heating(profile: Profile, cooking: Cooking, *, with_reflector: bool) -> Heating:
    product, section = profile.product, profile.section
    half_height = product.height / 2000
    area = section.arc[-1] * product.length * 1e-6
    form = 1 + product.height / product.width + product.height / product.length
    biot = cooking.heat_transfer * half_height / (2 * form * cooking.conductivity)
    capacity = cooking.specific_heat * cooking.density * half_height * _volume(profile) / area
    time_constant = _time_factor(with_reflector) * capacity / (2 * form * cooking.conductivity) * (1 + biot) / biot
    limit = cooking.air_temperature + cooking.efficiency * profile.lamp.power / (cooking.heat_transfer * area)
    start, end = cooking.start_temperature, cooking.end_temperature
    time = time_constant * math.log((limit - start) / (limit - end)) if limit > end else None
    return Heating(start, limit, time_constant, time)


def batch_mass(profile: Profile, cooking: Cooking) -> float:
    return cooking.batch_mass or _volume(profile) * cooking.density


def batch(raw_mass: float, power: float, grill_mass: float | None, *, with_reflector: bool) -> Batch:
    """The published working cycle, whose frying time does not follow the product's size. Masses in kg, power in W."""
    factor = _time_factor(with_reflector)
    minutes = math.ceil(PREHEATING + FRYING * factor + RESTING) + LOADING
    output = raw_mass * (1 - MASS_LOSS * factor) * 60 / minutes
    return Batch(minutes, output, power / 1000 / output, None if grill_mass is None else grill_mass / output)


def _volume(profile: Profile) -> float:
    """m³"""
    return profile.section.area * profile.product.length * 1e-9


def _time_factor(with_reflector: bool) -> float:
    return WITH_REFLECTOR if with_reflector else 1.0
