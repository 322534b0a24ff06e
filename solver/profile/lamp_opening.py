"""The opening in an end plate through which the lamp passes, and the typical holder that may have to pass it too.

The lamp goes in along its axis, with its pinches upright and its tip down. So the opening is a round hole for the
glass with an upright keyway, which takes much less of the end mirror than one large round hole. Lengths are in mm.
"""

import math
from dataclasses import dataclass

from cq_reflector.solver.emitter import Cap
from cq_reflector.solver.profile.lamp_shape import LampShape

GLASS_GAP = 0.75
"""The room between the lamp and the edge of its opening."""
BARE_CAP = 2.0
"""How much of a cap stands out of its holder."""
HOLDER_ROOM = (8.2, 19.7)
"""How far a holder and what carries it may reach beside the lamp's axis, and below it."""


@dataclass(frozen=True)
class LampOpening:
    """A circle about the lamp's axis, joined with a keyway from `below` under the axis to `above` over it.

    A keyway as wide as the circle has nothing above the axis, which makes the opening a U upside down.
    """

    radius: float
    half_keyway: float
    above: float
    below: float

    @property
    def area(self) -> float:
        """The area in mm²."""
        radius, half = self.radius, self.half_keyway
        shared = half * math.sqrt(radius**2 - half**2) + radius**2 * math.asin(half / radius)
        return math.pi * radius**2 + sum(2 * half * reach - shared for reach in (self.above, self.below) if reach)


def lamp_opening(shape: LampShape, plate_outer: float) -> LampOpening:
    """Return the opening of a plate whose outer face is at |X| = `plate_outer`.

    A lamp that is too short to reach through the plate needs a larger one, for its holder and its mount.
    """
    flat_cap = shape.cap != Cap.R7S
    width = max(shape.pinch_width, shape.cap_width if flat_cap else 0)
    thickness = max(shape.pinch_thickness, shape.tip_diameter, shape.cap_thickness if flat_cap else 0)
    below = max(width / 2, shape.tip_reach) + GLASS_GAP
    if shape.cap_starts + BARE_CAP < plate_outer + GLASS_GAP:
        radius = _rounded_up(max(shape.end_diameter / 2, HOLDER_ROOM[0]) + GLASS_GAP)
        return LampOpening(radius, radius, 0.0, _rounded_up(max(below, HOLDER_ROOM[1])))
    radius = max(shape.tube_diameter, shape.cap_thickness + (1 if flat_cap else 0)) / 2 + GLASS_GAP
    above = width / 2 + GLASS_GAP
    return LampOpening(
        radius, _rounded_up(thickness / 2 + GLASS_GAP), *(_rounded_up(max(reach, radius)) for reach in (above, below))
    )


def _rounded_up(size: float) -> float:
    return math.ceil(4 * size) / 4
