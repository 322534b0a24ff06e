"""The outside of a real lamp: what its holders grip, and what must pass through the end plates.

The sizes are typical, and do not come from any one maker's data sheet. Lengths are in mm. From the middle to each end
the lamp has the round tube, then a flat pinch, then a ceramic cap. The pinches and flat caps lie in one plane.
A sheathed element has no pinch and no tip.
"""

import math
from dataclasses import dataclass, replace

from cq_reflector.solver.emitter import Cap
from cq_reflector.solver.parameters import Lamp

GLASS_TOLERANCE = 0.2
"""How much the diameter of the glass may differ from its nominal, mm."""
PINCH_LENGTHS = (6.0, 18.0)
"""The shortest and the longest bare pinch."""
PINCH_SPREAD = 1.0
"""Pressing the tube flat makes it this much wider."""
PINCH_THICKNESS = 3.5
ROUND_BEYOND_FILAMENT = 3.0
TIP_HEIGHT = 3.0
TIP_DIAMETER = 4.0
SHEATH_GROWTH = 0.012
"""The share by which the heated length of an element grows: 17 × 10⁻⁶ /K over 700 K."""


@dataclass(frozen=True)
class LampShape:
    """One lamp, which is symmetric about its middle.

    `length` lies between the contacts of an R7s lamp and over the caps of an SK15 lamp. It varies by
    ± `length_tolerance`. An R7s cap is round, and its contact lies `contact_recess` deep in its end. The tip is the
    stub through which the lamp was filled: it stands `tip_height` off the glass, in the middle of the tube.

    An element's `length` is that of its sheath. Its terminal takes the place of the recess, with room for its `growth`.
    """

    cap: Cap
    length: float
    length_tolerance: float
    tube_diameter: float
    pinch_length: float
    pinch_width: float
    pinch_thickness: float
    cap_length: float
    cap_width: float
    cap_thickness: float
    contact_recess: float
    tip_height: float
    tip_diameter: float
    growth: float = 0.0

    @property
    def overall_length(self) -> float:
        """The length over the caps."""
        return self.length + 2 * self.contact_recess

    @property
    def cap_starts(self) -> float:
        """|X| where the bare pinch ends and the cap begins."""
        return self.overall_length / 2 - self.cap_length

    @property
    def pinch_starts(self) -> float:
        """|X| where the round tube ends."""
        return self.cap_starts - self.pinch_length

    @property
    def end_diameter(self) -> float:
        """The smallest round hole on the lamp's axis through which an end passes, with its cap and pinch."""
        cap = self.cap_width if self.cap == Cap.R7S else math.hypot(self.cap_width, self.cap_thickness)
        return max(cap, math.hypot(self.pinch_width, self.pinch_thickness), self.tube_diameter)

    @property
    def tip_reach(self) -> float:
        """The distance from the lamp's axis to the top of the tip."""
        return self.tube_diameter / 2 + self.tip_height


def lamp_shape(lamp: Lamp) -> LampShape:
    """Return the typical shape of this lamp. Its pinches take the room that the filament and the caps leave."""
    ends = lamp.emitter.ends
    # The shortest lamps keep a piece of round tube between their ends.
    cap_length = min(ends.length, lamp.tube_length / 5)
    room = (lamp.tube_length - lamp.filament_length) / 2 + ends.contact_recess - cap_length - ROUND_BEYOND_FILAMENT
    shape = LampShape(
        cap=ends.cap,
        length=lamp.tube_length,
        length_tolerance=ends.length_tolerance,
        tube_diameter=lamp.tube_diameter,
        pinch_length=min(max(room, PINCH_LENGTHS[0]), PINCH_LENGTHS[1]),
        pinch_width=lamp.tube_diameter + PINCH_SPREAD,
        pinch_thickness=min(PINCH_THICKNESS, lamp.tube_diameter / 2),
        cap_length=cap_length,
        cap_width=ends.width,
        cap_thickness=ends.thickness,
        contact_recess=ends.contact_recess,
        tip_height=TIP_HEIGHT,
        tip_diameter=min(TIP_DIAMETER, lamp.tube_diameter / 2),
    )
    if not lamp.is_sheathed:
        return shape
    growth = float(math.ceil(SHEATH_GROWTH * lamp.filament_length))
    plain = replace(shape, pinch_length=0.0, pinch_width=lamp.tube_diameter, tip_height=0.0, tip_diameter=0.0)
    return replace(plain, cap_length=ends.length + growth, contact_recess=ends.contact_recess + growth, growth=growth)
