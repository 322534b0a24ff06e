"""The tables `[workpiece]` and `[belt]` of the design file."""

from dataclasses import dataclass

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Suggested, Table, key

LONGEST_TIME = 100_000.0
"""No workpiece is followed for longer, s."""


@dataclass(frozen=True, kw_only=True)
class Workpiece(Table):
    """The product as a dry solid, such as plastic, paint or a pipe. Add this table to get its temperatures."""

    table = "workpiece"

    absorptance: float = key(0.9, "The share of the light that the surface absorbs", (0.01, 1))
    density: float = key(1200.0, "The density of the material", (5, 25_000), "kg/m³")
    specific_heat: float = key(1400.0, "The specific heat of the material", (100, 20_000), "J/(kg·K)")
    conductivity: float = key(0.2, "The thermal conductivity of the material", (0.01, 2000), "W/(m·K)")
    emissivity: float = key(0.9, "The emissivity with which every face radiates to the room", (0, 1))
    heat_transfer: float = key(10.0, "The coefficient of convection on every face", (0, 1000), "W/(m²·K)")
    start_temperature: float = key(20.0, "The temperature of the cold workpiece", (-100, 1000), "°C")
    time: float = key(Suggested(30), "How long it is heated; a target or a belt gives it", (0.01, LONGEST_TIME), "s")
    target_temperature: float | None = key(None, "The mean temperature that it must reach", (-50, 1500), "°C")

    @property
    def heat_per_volume(self) -> float:
        """The heat capacity, J/(m³·K)."""
        return self.density * self.specific_heat

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.target_temperature is None:
            return
        if not self.is_open("time"):
            raise DesignError("workpiece.time", "target_temperature already gives the time", "Keep one of the two")
        if self.target_temperature < self.start_temperature + 1:
            raise DesignError(
                "workpiece.target_temperature",
                f"a heater cannot take it from {self.start_temperature:g} to {self.target_temperature:g} °C",
                f"Give {self.start_temperature + 1:g} or more",
            )


@dataclass(frozen=True, kw_only=True)
class Belt(Table):
    """A flat product that moves across the lamps of a heater. `product.width` is then the length of the heated zone."""

    table = "belt"

    speed: float = key(
        Suggested(20), "The speed of the belt; left open, it reaches the workpiece's target", (0.01, 50_000), "mm/s"
    )
