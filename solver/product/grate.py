"""The grate's wires, as the light and the solid both see them. Lengths are in mm."""

from dataclasses import dataclass

from cq_reflector.solver.keys import Table, key

WIRE_DIAMETER = 2.0
WIRE_PITCH = 14.0
"""The wires that carry the product have their tops at grate level. They run across the lamp, along Y, and one lies
at X = 0, so that their shadow falls evenly around the underside."""


@dataclass(frozen=True, kw_only=True)
class Grate(Table):
    """The wires that carry the product."""

    table = "grate"
    pitch: float = key(WIRE_PITCH, "The distance from the middle of one wire to the next, mm", (4, 60))
    wire: float = key(WIRE_DIAMETER, "The diameter of a wire, mm", (1, 8))
