"""Where the cassette's parts sit, in mm. It all follows from the profile and from the stock."""

import math
from dataclasses import dataclass
from functools import cached_property

from cq_reflector.geometry.model.deviations import ToleranceClass
from cq_reflector.geometry.model.parameters import SheetMetal
from cq_reflector.geometry.sheet_metal.bending import Bending
from cq_reflector.geometry.sheet_metal.stock import PLAY, Stock
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile import end_mirrors
from cq_reflector.solver.profile.lamp_opening import outermost_seat
from cq_reflector.solver.profile.lamp_shape import LampShape, lamp_shape
from cq_reflector.solver.profile.profile import Profile

STOP_FLANGE = 1.0
"""The thickness of the head of a sheet's stop."""
BEYOND_STOPS = 5.0
"""The room between a stop's head and a lamp's mount, which has the head of the mount's post in it."""
SHORTEST_POST = 19.0
"""A post of this length takes a screw from each end."""
POST_UNDER_TOP, POST_HOLE = 7.4, 3.6
"""The least distance from the top of a plate to the axis of a post, and the diameter of the plate's hole there."""
ROD = 6.0
"""The diameter of a tie rod, and of the neck of a post."""
HOLDER_HEIGHT = 12.0
"""The distance from a holder's base to the lamp's axis."""
BARE_CAP = 2.0
"""How much of a cap stands out of its holder."""
HOLDER_SLIDE = 2.5
"""How far a holder slides either way along the lamp, to suit the lamp's true length and to load its spring."""
CONTACT_FORCE = 15.0
"""The force of the springs in the holders of an R7s lamp, N. It is recalled."""
STEEL_MODULUS = 193e3
MOUNT_WIDTH, MOUNT_GAUGES, MOUNT_GIVE = 20.0, (1.5, 2.0, 3.0), 0.5
"""A mount is of the thinnest of these sheets that gives way by no more than this under the force of a contact."""
COVER_SHEET = 0.5
FIXING_BEYOND_LAMP = 14.0
"""The distance from the end of the lamp's cap to the screw that fixes its holder."""
SHELF_BEYOND_FIXING = 9.0
"""How far the shelf of a mount reaches beyond that screw, to hold the slot in which the holder slides."""
HALF_HOLDER_SLOT = 6.0
"""How far that slot reaches from the screw's place, at most."""
OVER_FOOT = 3.5
"""The room for the washer and the head of the screw in a mount's foot."""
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
        """Z of the posts that carry the lamps' mounts: as high as the flange's bend allows. No screw stands higher."""
        return self.plate_top - max(POST_UNDER_TOP, 4 * self.stock.plate + POST_HOLE / 2)

    @cached_property
    def growth(self) -> float:
        """How much longer a mirror sheet may get when it is hot."""
        return end_mirrors.thermal_growth(self.profile)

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
        return self._shortfall <= 0

    @property
    def full_lamp_length(self) -> float:
        """The length of a lamp that would lie in seats, and whose holders would be beyond the sheets and get covers."""
        return math.ceil(self.lamp.length + 2 * max(self._shortfall, self.plate_outer - outermost_seat(self.lamp)))

    @property
    def _shortfall(self) -> float:
        of_holder = self.stop_face + STOP_FLANGE + PLAY - self.lamp.cap_starts - BARE_CAP
        return max(of_holder, self._nearest_foot + self._bend_to_fixing - self.holder_fixing)

    @property
    def mount_foot(self) -> float:
        """|X| of the ends of the posts, on which the foot of a mount lies."""
        if self.mounts_reach_out:
            return max(self._nearest_foot, self.plate_outer + math.floor(self._to_fixing - self._bend_to_fixing))
        return max(self._nearest_foot, self.plate_outer + math.ceil(self._to_fixing + self._bend_to_fixing))

    @property
    def half_length(self) -> float:
        """How far the cassette reaches from the middle, along X, with its holders slid right out."""
        if self.mounts_reach_out:
            return self.cover_end + HOLDER_SLIDE
        return self.mount_foot + self.mount_bending.thickness + OVER_FOOT

    @property
    def cover_end(self) -> float:
        """|X| of the outside of a contact cover. It clears the mount's shelf wherever the holder slides."""
        return self.holder_fixing + SHELF_BEYOND_FIXING + HOLDER_SLIDE + PLAY

    @cached_property
    def mount_bending(self) -> Bending:
        thickness = next((each for each in MOUNT_GAUGES if self._foot_give(each) <= MOUNT_GIVE), MOUNT_GAUGES[-1])
        return Bending(thickness, math.floor(2 * thickness / 1.5) / 2, self.metal.k_factor)

    @property
    def holder_give(self) -> float:
        """How far the force of a contact pushes a holder out. It bends the mount's foot, the post and the rod."""
        rod = STEEL_MODULUS * math.pi * ROD**4 / 64
        return (
            self._foot_give(self.mount_bending.thickness) + CONTACT_FORCE * self.post_level**2 * self.mount_foot / rod
        )

    def _foot_give(self, thickness: float) -> float:
        return CONTACT_FORCE * self.post_level**3 / (3 * STEEL_MODULUS * MOUNT_WIDTH * thickness**3 / 12)

    @property
    def _bend_to_fixing(self) -> float:
        """The least distance from a holder's screw to the mount's foot. It keeps the slot clear of the bend."""
        return HALF_HOLDER_SLOT + self.mount_bending.bend_radius + 3 * self.mount_bending.thickness + PLAY

    @property
    def _to_fixing(self) -> float:
        return self.holder_fixing - self.plate_outer

    @property
    def _nearest_foot(self) -> float:
        beyond_stops = self.stop_face + STOP_FLANGE + BEYOND_STOPS - self.plate_outer
        return self.plate_outer + max(SHORTEST_POST, math.ceil(beyond_stops))
