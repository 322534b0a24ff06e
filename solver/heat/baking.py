"""Combined baking of a slab, after V. M. Mykhailov, O. H. Diakov and A. O. Shevchenko (2009).

A hot plate below and infrared light from above each give half of the heat Q. With δ the thickness that the heat
passes from one side, k the conductivity, ΔT the driving difference and S the slab's base, the time is

    τ = (Q / 2) (δ_crust / k_crust + δ_core / k_core) / (ΔT S).

With a current through the slab, the plate and the light make only the crust, at the same power. In that shorter time
the current heats the core: Q_core = U² σ τ A / d, between electrodes of area A that stand d apart.
"""

import math
from dataclasses import dataclass

from cq_reflector.solver.heat.parameters import Baking

CORE_EVAPORATION_HEAT, CRUST_EVAPORATION_HEAT = 2_382_200.0, 2_256_300.0
"""The heat that evaporates water while the core warms up, and at the boil in the crust, J/kg."""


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
