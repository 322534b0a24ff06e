"""Where the power of the lamps turns into heat, from a trace or from the profile alone. All powers are in W."""

from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths, running_sum
from cq_reflector.solver.emitter import HALOGEN_EFFICIENCY
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.tracing.result import Trace

CELLS = 64
"""The number of equal steps in the arc of a sheet, where no trace gives them."""


@dataclass(frozen=True, eq=False)
class Loads:
    """The light of all the lamps, the part of it that reaches the product, and the part that each sheet absorbs.

    `sheets` follows `Profile.sheets`, with one value for each equal step of a sheet's arc. The lamps' own `coating`
    absorbs a part of the light too.
    """

    light: float
    product: float
    sheets: tuple[Array, ...]
    efficiency: float = HALOGEN_EFFICIENCY
    coating: float = 0.0

    @property
    def mirrors(self) -> float:
        """The light that all the sheets absorb."""
        return float(sum(cells.sum() for cells in self.sheets))

    @property
    def electric(self) -> float:
        """The power that the lamps draw from the mains."""
        return self.light / self.efficiency

    def scaled(self, factor: float) -> "Loads":
        """Return the loads under lamps that are `factor` times as strong."""
        sheets = tuple(cells * factor for cells in self.sheets)
        return Loads(self.light * factor, self.product * factor, sheets, self.efficiency, self.coating * factor)


def total_power(profile: Profile) -> float:
    """Return the light of all the lamps together."""
    return profile.lamp.power * profile.lamp.count


def traced_loads(profile: Profile, traced: Trace) -> Loads:
    """Return the loads of a trace. A filament radiates again what returns to it, which adds to every load."""
    light = total_power(profile)
    again = light / (light - traced.budget.filament)
    sheets = tuple(again * cells for cells in traced.absorbed)
    product, coating = again * traced.budget.product, again * traced.budget.coating
    return Loads(light, product, sheets, profile.lamp.emitter.efficiency, coating)


def ideal_loads(profile: Profile) -> Loads:
    """Return the loads if each lamp were a line without glass, and each ray met a sheet only once."""
    sheets, emitter, light = [], profile.lamp.emitter, total_power(profile)
    for sheet in profile.sheets:
        arc, middles = arc_lengths(sheet.points), (sheet.phi[1:] + sheet.phi[:-1]) / 2
        reflectance = profile.reflectance if sheet.below_grate else profile.reflectance_at(middles)
        angles = np.abs(np.diff(sheet.phi)) * emitter.pattern(middles)
        absorbed = running_sum(angles * (1 - reflectance)) * profile.lamp.power / (2 * np.pi)
        sheets.append(np.diff(np.interp(np.linspace(0, arc[-1], CELLS + 1), arc, absorbed)))
    lit_length = min(profile.product.length, profile.lamp.filament_length)
    product = profile.flux.mean * profile.section.arc[-1] * lit_length / 1000
    coating = light * (1 - emitter.pattern(np.radians(np.arange(360.0))).mean())
    return Loads(light, float(product), tuple(sheets), emitter.efficiency, float(coating))
