"""How far the holes of a joint can be out of line, and the opening that still lets the fastener through.

Every stack is a worst case: all its errors are at their limits and point the same way. The limits below are printed on
the drawing of each sheet part. Lengths are in mm.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from cq_reflector.geometry.model.part import Point3

HOLE_PLACE = 0.1
"""How far a cut hole or edge may lie from its place in the cut file, in any direction."""
HOLE_SIZE = 0.1
"""How much larger or smaller than in the cut file a hole may be."""
BEND_PLACE = 0.2
"""How far a bent face may lie from its place at its bend, measured from the holes on the other side of that bend.

Farther out the error of the angle adds to this, but it points along the fasteners, and they pull the face square.
"""
ROUND_ENOUGH = 0.2
"""A round hole takes the place of a slot if its radius need be no more than this above the slot's half width."""
STEP = 0.1
"""Openings are rounded up to a multiple of this."""


@dataclass(frozen=True)
class Stack:
    """How far one hole of a joint may lie from the other, either way.

    `radial` is the part that may point anywhere, which is that of two cut holes unless stated. Bends and formed sizes
    add `along` in the given `direction`, and `across` square to it.
    """

    radial: float = 2 * HOLE_PLACE
    along: float = 0.0
    across: float = 0.0
    direction: Point3 = (1.0, 0.0, 0.0)

    def opening(self, shank: float) -> tuple[float, float]:
        """Return the width and length of the least slot that always lets a `shank` pass. It may be a round hole."""
        least = shank + HOLE_SIZE + 2 * self.radial
        short, long = sorted((self.along, self.across))
        diagonal = math.hypot(short, long)
        if diagonal <= short + ROUND_ENOUGH:
            return (_rounded_up(least + 2 * diagonal),) * 2
        return _rounded_up(least + 2 * short), _rounded_up(least + 2 * short + 2 * long)


def _rounded_up(size: float) -> float:
    return round(STEP * math.ceil(size / STEP - 1e-6), 6)
