"""The table `[baking]` of the design file. Its defaults are the published figures."""

from dataclasses import dataclass

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table, key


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
