"""The workshop's own sheet."""

from dataclasses import dataclass

from cq_reflector.solver.forming.springback import FlatSheet
from cq_reflector.solver.keys import Table, key
from cq_reflector.solver.parameters import Reflector

STRENGTHS = (20.0, 1500.0)
"""The least and the greatest yield strength of a sheet, MPa."""


@dataclass(frozen=True, kw_only=True)
class FormingTable(Table):
    """The sheet that the mirror is formed from. It changes the forming tool, and not the mirror."""

    table = "forming"

    yield_strength: float | None = key(
        None,
        "The yield strength of your sheet, as `inspect --free` finds it; left open, it is usual for the metal",
        STRENGTHS,
        "MPa",
    )

    def stock(self, reflector: Reflector) -> FlatSheet:
        """Return the sheet that the tool of this mirror is made for."""
        metal = reflector.material.metal
        return FlatSheet(metal, reflector.thickness, self.yield_strength or metal.yield_strength)
