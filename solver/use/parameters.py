"""The table `[requirements]` of the design file."""

from dataclasses import dataclass

from cq_reflector.solver.keys import Table, key


@dataclass(frozen=True, kw_only=True)
class Requirements(Table):
    """What the design must achieve. Each key that has a value is a line of the verdict."""

    table = "requirements"

    spread: float = key(0.1, "The largest spread of the flux in use; 0.1 is 10 %", (0.005, 10))
    around: float | None = key(None, "The largest unevenness around the product in use; 0.25 is 25 %", (0.005, 10))
    least_flux: float | None = key(None, "The least mean flux on the product in use", (0.01, 1000), "kW/m²")
    mirror_temperature: float | None = key(None, "The highest temperature of the mirror", (30, 1000), "°C")
    touch_temperature: float | None = key(
        None,
        "The highest temperature of outer metal; glass and handles get the limits that burn as quickly",
        (30, 500),
        "°C",
    )
    cooking_time: float | None = key(None, "The longest time until the product is done", (1, 100_000), "s")
    mass: float | None = key(None, "The largest mass of the grill or the heater", (0.01, 10_000), "kg")
