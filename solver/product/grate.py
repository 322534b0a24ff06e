"""The grate's wires, as the light and the solid both see them. Lengths are in mm."""

WIRE_DIAMETER = 2.0
WIRE_PITCH = 14.0
"""The wires that carry the product have their tops at grate level. They run across the lamp, along Y, and one lies
at X = 0, so that their shadow falls evenly around the underside."""
