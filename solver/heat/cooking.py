"""How long the product takes to cook, and what a batch gives: a lumped model of heating from one side.

With S the top's area, V the volume, R_x half the height, R_y half the width and R_z half the length:

    K = 1 + R_x/R_y + R_x/R_z        Bi = α R_x / (2 K k)        T∞ = T_air + η P / (α S)
    τ = k_r (c ρ R_x V / S) / (2 K k) · (1 + Bi) / Bi            dT/dt = (T∞ − T) / τ

k_r is 1 without the mirror and 10/15 with it, because a 720 W rig took 15 and 10 min. Nothing else here was measured.
A power law through these two points, at the shares of light that we trace in the published 1000 W grill, gives k_r for
any other share. It is no balance of energy. So every result here is an estimate.

Below the freezing point t_f, a share ω = 1 − t_f / t of the water w is ice, and the specific heat c becomes
c − (4190 − 2100) w ω + 335 000 w |dω/dt|.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths, running_sum
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table, key
from cq_reflector.solver.profile.profile import Profile

BARE_SHARE, MIRROR_SHARE, MIRROR_FACTOR = 0.114, 0.487, 10 / 15
"""The shares of the light on the product in the published grill, without and with its mirror, and k_r with it."""
EXPONENT = math.log(MIRROR_FACTOR) / math.log(MIRROR_SHARE / BARE_SHARE)
PREHEATING, RESTING, LOADING = 2, 2, 1
"""The minutes of a batch beside the frying."""
MASS_LOSS, MOST_MASS_LOSS = 1 / 3, 0.6
"""The share of its mass that a batch loses when k_r is 1, and the share at which the food is dry."""
WATER_HEAT, ICE_HEAT, MELTING_HEAT = 4190.0, 2100.0, 335_000.0
"""The specific heats of water and of ice, J/(kg·K), and the heat that melts ice, J/kg."""
PUBLISHED_POWER_PER_AREA, PUBLISHED_HEIGHT = 42.4, 22.5
"""The published grill's lamp power over its product's top, kW/m², and that product's height, mm."""
NEAR_SHARES, NEAR_FACTOR = (0.08, 0.7), 2.0
"""A design is near the published grill if its share is in this range, and the two figures above within this factor."""
FROZEN_STEPS, LONGEST = 200, 20.0
"""The steps in which frozen food is followed, and the number of time constants after which the curve is level."""


@dataclass(frozen=True, kw_only=True)
class Cooking(Table):
    """The food and how it is cooked. The defaults describe beef."""

    table = "cooking"

    specific_heat: float = key(3500.0, "The specific heat of the food when it is not frozen", (100, 10_000), "J/(kg·K)")
    density: float = key(1100.0, "The density of the food", (50, 3000), "kg/m³")
    conductivity: float = key(0.5, "The thermal conductivity of the food", (0.01, 50), "W/(m·K)")
    heat_transfer: float = key(20.0, "The coefficient of heat transfer from the food to the air", (1, 500), "W/(m²·K)")
    efficiency: float = key(0.2, "The share of the lamps' power that warms the food in the published model", (0.01, 1))
    air_temperature: float = key(20.0, "The temperature of the air in the cooking model", (-40, 400), "°C")
    start_temperature: float = key(
        5.0, "The temperature of the raw food, such as -18 if it is frozen", (-40, 200), "°C"
    )
    end_temperature: float = key(75.0, "The mean temperature at which the food is done", (0, 300), "°C")
    batch_mass: float | None = key(None, "The raw mass of a batch; left open, it is the product's", (0.001, 500), "kg")
    water_share: float = key(0.72, "The share of water in the food's mass; it matters only for frozen food", (0, 1))
    freezing_point: float = key(-1.7, "The temperature at which the food begins to freeze", (-30, -0.1), "°C")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.end_temperature <= self.start_temperature:
            raise DesignError(
                "cooking.end_temperature",
                f"the product starts at {self.start_temperature:g} °C already",
                f"Give more, such as {self.start_temperature + 70:g}",
            )


@dataclass(frozen=True, eq=False)
class Heating:
    """The product's mean temperature in °C, which moves towards `limit`. `time` is None if it never gets done.

    After each of the `seconds`, the way that is left to the limit has shrunk by the factor exp(−`progress`).
    """

    start: float
    limit: float
    time_constant: float
    time: float | None
    seconds: Array
    progress: Array

    def temperatures(self, seconds: Array) -> Array:
        """Return the mean temperature at these times."""
        return self.limit + (self.start - self.limit) * np.exp(-np.interp(seconds, self.seconds, self.progress))


@dataclass(frozen=True)
class Batch:
    """The working cycle, the cooked output in kg/h, the energy in kWh/kg, and the grill's mass over the output."""

    minutes: int
    output: float
    energy: float
    metal: float | None


def light_share(profile: Profile, top: float, underside: float = 0.0) -> float:
    """Return the share of the lamps' light that cooks, from the mean flux on the top and on the underside in kW/m²."""
    below = arc_lengths(profile.section.underside)[-1] * profile.product.length * 1e-6
    return float(1000 * (top * _top_area(profile) + underside * below) / (profile.lamp.power * profile.lamp.count))


def time_factor(share: float) -> float:
    """Return k_r for a product that gets this share of the lamps' light."""
    return (max(share, 1e-9) / BARE_SHARE) ** EXPONENT


def heat_content(cooking: Cooking, temperatures: Array) -> Array:
    """Return the heat in a kilogram of the food, J, counted from the unfrozen food at its freezing point."""
    freezing, water = cooking.freezing_point, cooking.water_share
    frozen = np.minimum(temperatures, freezing)
    # Freezing cannot lower the specific heat by a larger share than it lowers that of pure water.
    drop = (WATER_HEAT - ICE_HEAT) * min(water, cooking.specific_heat / WATER_HEAT)
    ice_degrees = freezing - frozen + freezing * np.log(frozen / freezing)
    melting = MELTING_HEAT * water * (1 - freezing / frozen)
    return cooking.specific_heat * (temperatures - freezing) + drop * ice_degrees - melting


def heat_to_cook(cooking: Cooking) -> float:
    """Return the heat that takes a kilogram from raw to done, J. It includes the thawing, and no evaporation."""
    return float(np.ptp(heat_content(cooking, np.array([cooking.start_temperature, cooking.end_temperature]))))


def heating(profile: Profile, cooking: Cooking, share: float) -> Heating:
    """Return how a product warms up, if it gets that share of the lamps' light."""
    product, area = profile.product, _top_area(profile)
    half_height = product.height / 2000
    form = 1 + product.height / product.width + product.height / product.length
    biot = cooking.heat_transfer * half_height / (2 * form * cooking.conductivity)
    capacity = cooking.specific_heat * cooking.density * half_height * _volume(profile) / area
    time_constant = time_factor(share) * capacity / (2 * form * cooking.conductivity) * (1 + biot) / biot
    power = profile.lamp.power * profile.lamp.count
    limit = float(cooking.air_temperature + cooking.efficiency * power / (cooking.heat_transfer * area))
    start, end = cooking.start_temperature, cooking.end_temperature
    progress, durations = _progress(cooking, limit)
    seconds = time_constant * durations
    time = float(np.interp(math.log((limit - start) / (limit - end)), progress, seconds)) if limit > end else None
    return Heating(start, limit, float(time_constant), time, seconds, progress)


def power_to_finish(profile: Profile, cooking: Cooking, reserve: float = 0.0) -> float:
    """Return the power of one lamp at which the product levels off just where it is done, W.

    A `reserve` of 0.5 lets it level off higher, by half of the rise that it needs.
    """
    limit = cooking.start_temperature + (1 + reserve) * (cooking.end_temperature - cooking.start_temperature)
    absorbed = (limit - cooking.air_temperature) * cooking.heat_transfer * _top_area(profile)
    return absorbed / cooking.efficiency / profile.lamp.count


def batch_mass(profile: Profile, cooking: Cooking) -> float:
    """Return the raw mass of one batch, kg."""
    return cooking.batch_mass or _volume(profile) * cooking.density


def batch(raw_mass: float, power: float, grill_mass: float | None, frying: float, share: float) -> Batch:
    """Return the published working cycle around `frying` seconds. The masses are in kg and the power in W."""
    minutes = math.ceil(PREHEATING + frying / 60 + RESTING) + LOADING
    output = raw_mass * (1 - min(MASS_LOSS * time_factor(share), MOST_MASS_LOSS)) * 60 / minutes
    return Batch(minutes, output, power / 1000 / output, None if grill_mass is None else grill_mass / output)


def departures(profile: Profile, cooking: Cooking, share: float) -> Iterator[str]:
    """Give the ways in which a design is so far from the published grill that its time is an extrapolation."""
    if not NEAR_SHARES[0] <= share <= NEAR_SHARES[1]:
        yield f"the product gets {100 * share:.0f} % of the light, where the published grill has 11 and 49 %"
    power_per_area = profile.lamp.power * profile.lamp.count / _top_area(profile) / 1000
    if not 1 / NEAR_FACTOR <= power_per_area / PUBLISHED_POWER_PER_AREA <= NEAR_FACTOR:
        yield (
            f"there are {power_per_area:.3g} kW of lamp power for each m² of the product's top,"
            f" where the published grill has {PUBLISHED_POWER_PER_AREA:.0f}"
        )
    if not 1 / NEAR_FACTOR <= profile.product.height / PUBLISHED_HEIGHT <= NEAR_FACTOR:
        yield f"the product is {profile.product.height:g} mm high, and the published one {PUBLISHED_HEIGHT:g} mm"
    if any(sheet.below_grate for sheet in profile.sheets):
        yield "the product is also lit from below"
    if cooking.start_temperature < cooking.freezing_point:
        yield "the food is frozen"


def _progress(cooking: Cooking, limit: float) -> tuple[Array, Array]:
    """Return steps of ln((T∞ − T₀) / (T∞ − T)), and the number of time constants that passes until each."""
    start = cooking.start_temperature
    if start >= cooking.freezing_point or limit <= start:
        return np.array([0.0, LONGEST]), np.array([0.0, LONGEST])
    thawed = min(cooking.freezing_point, limit - 1e-3 * (limit - start))
    temperatures = -np.geomspace(-start, -thawed, FROZEN_STEPS)
    progress = np.log((limit - start) / (limit - temperatures))
    slowing = np.diff(heat_content(cooking, temperatures)) / np.maximum(np.diff(temperatures), 1e-12)
    durations = running_sum(np.diff(progress) * slowing / cooking.specific_heat)
    return np.append(progress, progress[-1] + LONGEST), np.append(durations, durations[-1] + LONGEST)


def _top_area(profile: Profile) -> float:
    """Return the area of the product's top, m²."""
    return float(profile.section.arc[-1] * profile.product.length * 1e-6)


def _volume(profile: Profile) -> float:
    """Return the product's volume, m³."""
    return profile.section.area * profile.product.length * 1e-9
