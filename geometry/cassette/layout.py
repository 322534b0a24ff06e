"""Where the cassette's parts sit, in mm. It all follows from the profile and from the stock."""

import math
from dataclasses import dataclass
from functools import cached_property

from cq_reflector.geometry.model.deviations import ToleranceClass
from cq_reflector.geometry.model.parameters import SheetMetal
from cq_reflector.geometry.sheet_metal.stock import PLAY, Stock
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.heat.growth import ROOM, mean_mirror_temperature
from cq_reflector.solver.profile import end_mirrors
from cq_reflector.solver.profile.lamp_opening import BARE_CAP
from cq_reflector.solver.profile.lamp_shape import LampShape, lamp_shape
from cq_reflector.solver.profile.profile import Profile

HEAT_MARGIN = 1.2
"""The room for growth allows for this many times the computed rise, since that is an estimate and mirrors soil."""
STOP_FLANGE = 1.0
"""The thickness of the head of a sheet's stop."""
BEYOND_STOPS = 3.0
"""The room between a stop's head and a lamp's mount. The tip of the stop's screw may stand in it."""
SHORTEST_POST = 13.0
"""A post of this length takes a screw from each end."""
POST_OVER_SHEETS = 4.0
"""The height of the axes of a mount's posts above the sheets."""
FIXING_BEYOND_LAMP = 14.0
"""The distance from the end of the lamp's cap to the screw that fixes its holder."""
SHELF_BEYOND_FIXING = 9.0
"""How far the shelf of a mount reaches beyond that screw, to hold the slot in which the holder slides."""
BEND_TO_FIXING = 13.0
"""The least distance from that screw to the mount's foot, which leaves room for the slot, the washer and the bend."""
FOOT_WITH_SCREWS = 5.0
"""The thickness of a mount's foot together with the washers and the heads of its screws."""
MOUNTING_SLOT_WIDTH = 5.0
"""A heater's mounting slots take M4 screws in holes that are up to 0.3 mm out of place."""
MOUNTING_WEB = 2.5
"""The metal between a mounting slot and the free edge of its flange."""
MOUNTING_INSET = 10.0
"""The distance from a mounting slot to the end of its flange."""
MOUNTING_STACK = 1.2
"""The sum of the errors along X between a heater's mounting slot and its screw: rod, bend, slot and the user's hole."""


def blank_tolerance(size: float) -> float:
    """Return how much larger or smaller than `size` a mirror's blank may be cut, which is half of IT14."""
    return ToleranceClass("js", 14).limits(size).upper


def thickness_tolerance(thickness: float) -> float:
    """Return how much thicker or thinner cold-rolled sheet typically is than its nominal `thickness`."""
    return round(0.03 + 0.03 * thickness, 2)


@dataclass(frozen=True, eq=False)
class CassetteLayout:
    """The places of the parts of one cassette.

    `metal` is the sheet of the housing, on which the flanges of the end plates are sized to rest. A `heater` has no
    housing, and its flanges have mounting slots.
    """

    profile: Profile
    metal: SheetMetal
    heater: bool = False

    @cached_property
    def stock(self) -> Stock:
        return Stock(self.metal, self.profile.reflector.thickness)

    @cached_property
    def lamp(self) -> LampShape:
        return lamp_shape(self.profile.lamp)

    @cached_property
    def plate_inner(self) -> float:
        """How far the inner face of each end plate is from the middle, along X."""
        inner = end_mirrors.plate_position(self.profile)
        needed = self.plate_flange + PLAY + (0 if self.heater else self.stock.flange + PLAY)
        if inner < needed:
            enough = 2 * (needed + end_mirrors.LONGEST_OVERHANG + end_mirrors.BRIDGE + self.stock.plate)
            raise DesignError(
                "reflector.length",
                f"a {self.profile.length:g} mm mirror leaves no room between the end plates for what carries them",
                f"Give {math.ceil(enough):g} or more",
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
        """Y of the front end and of the back end of the plates' top edge."""
        across = self.plate_outline[self.plate_outline[:, 1] == self.plate_top, 0]
        return float(across.min()), float(across.max())

    @property
    def mounting_slot(self) -> float:
        """The length of a heater's mounting slots, which let it grow along X."""
        return MOUNTING_SLOT_WIDTH + math.ceil(self.growth / 2 + MOUNTING_STACK)

    @property
    def mounting_places(self) -> list[tuple[float, float]]:
        """|X| and Y of the middles of the mounting slots in each flange. Only a heater has any."""
        if not self.heater:
            return []
        x = math.ceil(self.plate_outer - self.plate_flange + MOUNTING_WEB + self.mounting_slot / 2)
        front, back = self.plate_crown
        return [(x, front + MOUNTING_INSET), (x, back - MOUNTING_INSET)]

    @property
    def plate_flange(self) -> float:
        """How far a plate's flange reaches in from the plate's outer face."""
        return self.stock.plate_flange + (self.mounting_slot - MOUNTING_SLOT_WIDTH if self.heater else 0)

    @cached_property
    def post_level(self) -> float:
        """Z of the posts that carry the lamps' mounts. No screw in a plate stands higher."""
        return end_mirrors.sheets_top(self.profile) + POST_OVER_SHEETS

    @cached_property
    def growth(self) -> float:
        """How much longer a mirror sheet may get when it is hot."""
        return end_mirrors.thermal_growth(self.profile, HEAT_MARGIN * (mean_mirror_temperature(self.profile) - ROOM))

    @property
    def stop_face(self) -> float:
        """The |X| that the ends of a long, hot sheet may reach. It allows for plates that are a little thin."""
        room = (self.growth + blank_tolerance(self.profile.length)) / 2 + thickness_tolerance(self.stock.plate)
        return self.profile.length / 2 + math.ceil(10 * room) / 10

    @property
    def holder_fixing(self) -> float:
        """|X| of the screw that fixes a lamp holder to its mount."""
        return self.lamp.overall_length / 2 + FIXING_BEYOND_LAMP

    @property
    def mounts_reach_out(self) -> bool:
        """Whether the holders are beyond the ends of the sheets. If they are not, the mounts reach in to them."""
        beyond_sheets = self.lamp.cap_starts + BARE_CAP >= self.stop_face + STOP_FLANGE + PLAY
        return beyond_sheets and self.holder_fixing - BEND_TO_FIXING >= self._nearest_foot

    @property
    def mount_foot(self) -> float:
        """|X| of the ends of the posts, on which the foot of a mount lies."""
        if self.mounts_reach_out:
            return max(self._nearest_foot, self.plate_outer + math.floor(self._to_fixing - BEND_TO_FIXING))
        return max(self._nearest_foot, self.plate_outer + math.ceil(self._to_fixing + BEND_TO_FIXING))

    @property
    def half_length(self) -> float:
        """How far the cassette reaches from the middle, along X."""
        if self.mounts_reach_out:
            return self.mount_foot + math.ceil(self.holder_fixing + SHELF_BEYOND_FIXING - self.mount_foot)
        return self.mount_foot + FOOT_WITH_SCREWS

    @property
    def _to_fixing(self) -> float:
        return self.holder_fixing - self.plate_outer

    @property
    def _nearest_foot(self) -> float:
        beyond_stops = self.stop_face + STOP_FLANGE + BEYOND_STOPS - self.plate_outer
        return self.plate_outer + max(SHORTEST_POST, math.ceil(beyond_stops))
