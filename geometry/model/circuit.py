"""The electric circuit of a grill or a heater: what it draws, and the wires and switches that this takes."""

import math
from dataclasses import dataclass, field

from cq_reflector.solver.heat.ratings import Ratings
from cq_reflector.solver.parameters import Lamp

CIRCUIT = "circuit"
"""The name of its drawing."""
RATING_PLATE = (45.0, 35.0)
"""The width and the height of the label, mm."""
FAN_POWER = 22.0
"""What a 120 mm mains fan draws, W."""
SECTIONS = {0.75: 6, 1.0: 10, 1.5: 16, 2.5: 25, 4.0: 32, 6.0: 40, 10.0: 63}
"""The current in A that each section of a cord carries, in mm². They are recalled from IEC 60335-1."""
HEAVY_DENSITY = 3.0
"""The current density beyond that table, A/mm²."""
HOT_LEAD_SHARE = 0.6
"""The share of that current which a lead carries in the heat of the chamber."""
PLUG_CURRENT = 16
"""The most that a household plug and the small controls of the parts list carry, A."""


@dataclass(frozen=True)
class Circuit:
    """Equal lamps in parallel, and the `fans` of a casing. `ratings` are the temperatures that the parts must stand."""

    lamp: Lamp
    fans: int = 0
    ratings: Ratings = field(default_factory=dict)

    @property
    def lamp_power(self) -> int:
        """The electric power of the lamps, W."""
        return round(self.lamp.count * self.lamp.rated_power)

    @property
    def power(self) -> int:
        """The electric power of the whole, W."""
        return round(self.lamp_power + self.fans * FAN_POWER)

    @property
    def current(self) -> float:
        """The current of the whole, A."""
        return self.power / self.lamp.voltage

    @property
    def switched_current(self) -> int:
        """The current for which the switches and the terminals are ordered, A."""
        return max(PLUG_CURRENT, math.ceil(self.current))

    @property
    def section(self) -> float:
        """The section of the cord and of the earth wires, mm²."""
        return _section(self.current)

    @property
    def lead_section(self) -> float:
        """The section of the other wires, mm². They pass from lamp to lamp, so they carry all the current."""
        return _section(self.current / HOT_LEAD_SHARE)

    @property
    def switching(self) -> dict[str, str]:
        """The voltage and the current by which a switch is ordered, as the fields of its title."""
        return {"voltage": f"{self.lamp.voltage:g}", "current": f"{self.switched_current}"}


def _section(current: float) -> float:
    return next((area for area, most in SECTIONS.items() if current <= most), math.ceil(current / HEAVY_DENSITY))
