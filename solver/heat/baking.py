"""Combined baking of a slab, after V. M. Mykhailov, O. H. Diakov and A. O. Shevchenko (2009).

A hot plate below and infrared light from above each give half of the heat Q. With δ the thickness that the heat
passes from one side, k the conductivity, ΔT the driving difference and S the slab's base, the time is

    τ = (Q / 2) (δ_crust / k_crust + δ_core / k_core) / (ΔT S).

With a current through the slab, the plate and the light make only the crust, at the same power. In that shorter time
the current heats the core: Q_core = U² σ τ A / d, between electrodes of area A that stand d apart.
"""

import math
from dataclasses import dataclass

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table, key

CORE_EVAPORATION_HEAT, CRUST_EVAPORATION_HEAT = 2_382_200.0, 2_256_300.0
"""The heat that evaporates water while the core warms up, and at the boil in the crust, J/kg."""


@dataclass(frozen=True, kw_only=True)
class Baking(Table):
    """A slab that is baked by a hot plate, by infrared light and by a current. Add this table to get the estimate."""

    table = "baking"

    start_temperature: float = key(20.0, "The temperature of the raw slab", (0, 99), "°C")
    core_temperature: float = key(80.0, "The temperature of the core when it is done", (1, 100), "°C")
    crust_temperature: float = key(115.0, "The temperature of the crust when it is done", (1, 300), "°C")
    crust_share: float = key(0.2, "The crust's share of the mass and of the thickness", (0.01, 0.99))
    core_specific_heat: float = key(3157.0, "The specific heat of the moist slab", (100, 10_000), "J/(kg·K)")
    crust_specific_heat: float = key(1670.0, "The specific heat of the crust", (100, 10_000), "J/(kg·K)")
    core_evaporation: float = key(0.15, "The share of the mass that evaporates until the core is done", (0, 0.9))
    crust_evaporation: float = key(0.45, "The share of the crust's remaining mass that evaporates after that", (0, 0.9))
    core_conductivity: float = key(0.65, "The thermal conductivity of the core", (0.01, 50), "W/(m·K)")
    crust_conductivity: float = key(0.35, "The thermal conductivity of the crust", (0.01, 50), "W/(m·K)")
    temperature_difference: float = key(117.0, "The mean difference that drives the heat into the slab", (1, 500), "K")
    electrical_conductivity: float = key(1.7, "The electrical conductivity of the slab", (0.001, 100), "S/m")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.core_temperature <= self.start_temperature:
            raise DesignError(
                "baking.start_temperature",
                f"the core is done at {self.core_temperature:g} °C, so the slab must start colder",
                f"Give less, such as {self.core_temperature / 4:g}",
            )
        if self.crust_temperature < self.core_temperature:
            raise DesignError(
                "baking.crust_temperature",
                f"the crust cannot be colder than the core, which is done at {self.core_temperature:g} °C",
                f"Give more, such as {self.core_temperature + 35:g}",
            )


@dataclass(frozen=True)
class BakedSlab:
    """The heats are in J, the times in s, and the infrared power in W and as a flux on the base's area in kW/m².

    The voltage lies between electrodes on the slab's two long sides, which stand `electrode_gap` mm apart.
    """

    core_heat: float
    crust_heat: float
    time: float
    combined_time: float
    infrared_power: float
    infrared_flux: float
    voltage: float
    electrode_gap: float


def bake(baking: Baking, mass: float, length: float, width: float, height: float) -> BakedSlab:
    """Return the estimate for a slab whose mass is given in kg and whose sizes are given in mm."""
    moist = baking.core_specific_heat * (baking.core_temperature - baking.start_temperature)
    moist += baking.core_evaporation * CORE_EVAPORATION_HEAT
    drying = baking.crust_specific_heat * (baking.crust_temperature - baking.core_temperature)
    drying += baking.crust_evaporation * CRUST_EVAPORATION_HEAT
    core_heat = mass * (1 - baking.crust_share) * moist
    crust_heat = mass * baking.crust_share * (moist + (1 - baking.core_evaporation) * drying)

    base, depth = length * width * 1e-6, height / 2000
    resistivity = baking.crust_share / baking.crust_conductivity + (1 - baking.crust_share) / baking.core_conductivity
    power = baking.temperature_difference * base / (depth * resistivity)
    time, combined_time = (core_heat + crust_heat) / 2 / power, crust_heat / 2 / power

    gap, side = sorted((length, width))
    conductance = baking.electrical_conductivity * side * height / gap / 1000
    voltage = math.sqrt(core_heat / (conductance * combined_time))
    return BakedSlab(core_heat, crust_heat, time, combined_time, power, power / base / 1000, voltage, gap)
