"""The grate's wires, as the light and the solid both see them. Lengths are in mm."""

import math
from dataclasses import dataclass, replace
from typing import Self

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Suggested, Table, key

LEAST_GAP = 1.0
LEAST_PITCH = 4


@dataclass(frozen=True, kw_only=True)
class Grate(Table):
    """The wires that carry the product.

    Their tops are at grate level. They run across the lamp, so that their shadow falls evenly around the underside.
    """

    table = "grate"
    pitch: float = key(
        Suggested(14),
        "The distance from the middle of one wire to the next; left open, it is less under a very short product",
        (LEAST_PITCH, 60),
        "mm",
    )
    wire: float = key(2.0, "The diameter of a wire", (1, 8), "mm")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.pitch < self.wire + LEAST_GAP:
            raise DesignError(
                "grate.pitch",
                f"wires of {self.wire:g} mm at a pitch of {self.pitch:g} mm leave no gap between them",
                f"Give {self.wire + LEAST_GAP:g} or more",
            )

    @property
    def _least_pitch(self) -> int:
        return max(LEAST_PITCH, math.ceil(self.wire + LEAST_GAP))

    def under(self, length: float) -> Self:
        """Return the grate for a product of this length. An open pitch gets fine enough to carry it on two wires."""
        if not self.is_open("pitch"):
            return self
        return replace(self, pitch=Suggested(min(Grate.pitch, max(self._least_pitch, length // 2))))

    def check_carries(self, length: float) -> None:
        """Refuse a product of this length if it would rest on one wire."""
        if 2 * self.pitch <= length:
            return
        if length < 2 * self._least_pitch:
            raise DesignError(
                "product.length",
                "so short a product would rest on one wire",
                f'Give {math.ceil(2 * self.pitch)} or more, or set housing.kind = "heater"',
            )
        raise DesignError(
            "grate.pitch", f"a product {length:g} mm long would rest on one wire", f"Give {length // 2:g} or less"
        )
