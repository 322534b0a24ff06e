"""The grate's wires, as the light and the solid both see them. Lengths are in mm."""

from dataclasses import dataclass

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table, key

LEAST_GAP = 1.0
LEAST_PITCH = 4


@dataclass(frozen=True, kw_only=True)
class Grate(Table):
    """The wires that carry the product.

    Their tops are at grate level. They run across the lamp, so that their shadow falls evenly around the underside.
    """

    table = "grate"
    pitch: float = key(14.0, "The distance from the middle of one wire to the next", (LEAST_PITCH, 60), "mm")
    wire: float = key(2.0, "The diameter of a wire", (1, 8), "mm")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.pitch < self.wire + LEAST_GAP:
            raise DesignError(
                "grate.pitch",
                f"wires of {self.wire:g} mm at a pitch of {self.pitch:g} mm leave no gap between them",
                f"Give {self.wire + LEAST_GAP:g} or more",
            )
