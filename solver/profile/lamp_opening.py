"""The opening in an end plate through which the lamp passes, and the seat in which its glass lies.

The bottom of the opening is a V, which is cut together with the mirror's slots. The lamp goes in along its axis, with
its flat ends and its tip level. So the opening is a level keyway with an arc above it, which takes much less of the end
mirror than one large round hole. Lengths are in mm.
"""

import math
from dataclasses import dataclass

from cq_reflector.solver.emitter import Cap
from cq_reflector.solver.profile.lamp_shape import LampShape

GLASS_GAP = 0.75
"""The room between the lamp and the edge of its opening."""
V_SLOPE = math.radians(30)
"""How steeply each flank of the V rises. A flat V makes the diameter of the glass matter less."""
ABOVE_CONTACT = 0.7
"""How far each flank rises above the point that the glass touches."""
BEYOND_SEAT = 1.5
"""How far the round glass must reach beyond a plate, so that it lies in the V at any length of the lamp."""
HOLDER_ROOM = (8.2, 19.7)
"""How far a holder and what carries it may reach beside the lamp's axis, and below it."""


@dataclass(frozen=True)
class LampOpening:
    """An arc of `radius` about the lamp's axis, on a keyway that reaches `beside` the axis between two `levels`.

    A `seat` is a V under the keyway, whose root is `below` the axis. Without one the opening is a U upside down.
    """

    radius: float
    beside: float
    levels: tuple[float, float]
    below: float

    @property
    def seat(self) -> float:
        """Half the width of the V where it meets the keyway, or 0 if there is none."""
        return (self.below + self.levels[0]) / math.tan(V_SLOPE)

    @property
    def area(self) -> float:
        """The area in mm²."""
        radius, (low, high) = self.radius, self.levels
        arch = radius**2 * math.acos(high / radius) - high * math.sqrt(radius**2 - high**2)
        return arch + 2 * self.beside * (high - low) + self.seat * (self.below + low)


def outermost_seat(shape: LampShape) -> float:
    """Return the greatest |X| at which a plate may end, if the glass is to lie in it."""
    return shape.pinch_starts - BEYOND_SEAT


def lamp_opening(shape: LampShape, plate_outer: float) -> LampOpening:
    """Return the opening of a plate whose outer face is at |X| = `plate_outer`.

    Where the round glass does not reach through the plate there is no seat, and there is room for a holder.
    """
    flat_cap, glass = shape.cap != Cap.R7S, shape.tube_diameter / 2
    reach = max(shape.pinch_width / 2, shape.cap_width / 2, shape.tip_reach) + GLASS_GAP
    if plate_outer > outermost_seat(shape) + 1e-6:
        radius = _rounded_up(max(shape.end_diameter / 2, HOLDER_ROOM[0]) + GLASS_GAP)
        below = _rounded_up(max(reach, HOLDER_ROOM[1]))
        return LampOpening(radius, radius, (-below, 0.0), below)
    half = max(shape.pinch_thickness, shape.tip_diameter, shape.cap_thickness if flat_cap else 0) / 2 + GLASS_GAP
    low = max(-half, ABOVE_CONTACT - glass * math.cos(V_SLOPE))
    # The lamp is lifted out of the V while a flat or a thick cap passes.
    fattest = max(glass, 0 if flat_cap else shape.cap_width / 2)
    lift = max(half + low, (fattest - glass) / math.cos(V_SLOPE))
    radius = max(fattest + GLASS_GAP, half + GLASS_GAP) + lift
    beside = _rounded_up(max(reach, radius + GLASS_GAP))
    return LampOpening(_rounded_up(radius, 20), beside, (low, half + lift), glass / math.cos(V_SLOPE))


def _rounded_up(size: float, steps: int = 4) -> float:
    return math.ceil(steps * size - 1e-6) / steps
