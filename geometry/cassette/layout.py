"""Where the cassette's parts sit, in mm. It all follows from the profile and from the stock."""

import math
from dataclasses import dataclass
from functools import cached_property

from cq_reflector.geometry.model.parameters import SheetMetal
from cq_reflector.geometry.sheet_metal.stock import PLAY, Stock
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile import end_mirrors
from cq_reflector.solver.profile.profile import Profile


@dataclass(frozen=True, eq=False)
class CassetteLayout:
    """`metal` is the sheet of whatever carries the cassette: the flanges of the end plates are sized to rest on it."""

    profile: Profile
    metal: SheetMetal

    @cached_property
    def stock(self) -> Stock:
        return Stock(self.metal, self.profile.reflector.thickness)

    @cached_property
    def plate_inner(self) -> float:
        """How far the inner face of each end plate is from the middle, along X."""
        inner = end_mirrors.plate_position(self.profile)
        needed = self.stock.plate_flange + self.stock.flange + 2 * PLAY
        if inner < needed:
            raise DesignError(
                "reflector.length",
                f"a {self.profile.length:g} mm mirror leaves no room for its rails between the end plates",
                f"Give at least {math.ceil(2 * (needed + 15 + self.stock.plate)):g}",
            )
        return inner

    @property
    def plate_outer(self) -> float:
        return self.plate_inner + self.stock.plate

    @cached_property
    def plate_outline(self) -> Array:
        return end_mirrors.plate_outline(self.profile, 1)

    @property
    def plate_top(self) -> float:
        return float(self.plate_outline[:, 1].max())

    @cached_property
    def plate_crown(self) -> tuple[float, float]:
        """Y of the ends of the plates' top edge."""
        across = self.plate_outline[self.plate_outline[:, 1] == self.plate_top, 0]
        return float(across.min()), float(across.max())

    @property
    def stop_face(self) -> float:
        """|X| that a hot sheet's ends may reach."""
        return self.profile.length / 2 + math.ceil(5 * end_mirrors.thermal_growth(self.profile) + 0.5) / 10

    @property
    def mount_leg(self) -> float:
        """|X| of the face that the lamp holder sits against."""
        return math.ceil(max(self.profile.lamp.tube_length / 2 + 8, self.stop_face + 8))

    @property
    def half_length(self) -> float:
        """How far the cassette reaches from the middle, along X."""
        return self.mount_leg + 5

    @property
    def growth(self) -> float:
        """How much longer a mirror sheet is when it is hot."""
        return end_mirrors.thermal_growth(self.profile)
