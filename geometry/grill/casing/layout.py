"""Where the casing stands around the body, in mm. It builds no solid, so the heat estimate can use it too."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from cq_reflector.geometry.grill import sizes
from cq_reflector.geometry.grill.extents import Doorway, Shell, too_small
from cq_reflector.geometry.model.frame import Frame, X
from cq_reflector.geometry.plane.contour import Point2
from cq_reflector.geometry.sheet_metal.hardware import CAP_NUT
from cq_reflector.geometry.sheet_metal.stock import PLAY, Stock
from cq_reflector.solver.arrays import Array

GAP = 25.0
"""The distance from the outside of the body to the outside of the casing."""
PLENUM = 70.0
"""The same at the right end, where the fans and the controls stand."""
FAN, FAN_DEPTH, FAN_HOLE, FAN_SCREWS = 120.0, 38.0, 114.0, 105.0
"""The side and the depth of a fan, the hole that it blows through, and the distance between its screws."""
AREA_PER_FAN = 1e6
"""One fan cools so many mm² of the body. The fans do not follow the power, so less power is always cooler."""
BEFORE_FANS = 85.0
"""The room for the controls, between the front's bottom edge and the first fan."""
OUTLETS_PER_FAN, OUTLET_PITCH = 60, (8.0, 36.0)
OUTLET_MARGIN = 40.0
"""How far the middle of the first outlet is from the roof and from the left end."""
PANE_GAP = 3.0
"""The gap between the inner pane and the body's wall. It takes up the errors between body and casing."""
PANE_ROOM = 5.0
"""The room between the side of the body's doorway and that of the casing's, through which the inner pane swings."""
SWITCH_ROOM = 24.0
"""The same at the top, where the door switch hangs."""
SILL_DROP = 24.0
"""The same at the bottom, so that the tray passes over the inner pane of the open door."""
LEG_STEP = 5.0
"""The steps in which standoffs are sold."""
GUARD = 2.0
"""The thickness of the fan's guard at its eyes."""
ADDED_LENGTH = GAP + PLENUM + GUARD
"""How much longer the casing makes the whole grill."""


@dataclass(frozen=True, eq=False)
class CasingLayout:
    """The outer faces of a casing around `shell`. Its front leans as the body's does.

    It stands on feet of the height `foot`. It is `deeper` at the back, and `taller`, than it must be.
    """

    shell: Shell
    opening: Doorway
    stock: Stock
    foot: float
    deeper: float = 0.0
    taller: float = 0.0

    def grown_to(self, width: float | None, height: float | None) -> Self:
        """Return the casing of a grill with these overall sizes. Raises `DesignError` if it cannot be so small."""
        head = sizes.SCREW_HEAD.height
        least = {"width": self.back + head - self._foremost, "height": self.top + head - self.bottom + self.foot}
        spare = []
        for (name, needed), given in zip(least.items(), (width, height), strict=True):
            if given and given < needed:
                raise too_small(name, given, needed)
            spare.append(math.floor(10 * (given - needed)) / 10 if given else 0.0)
        return replace(self, deeper=spare[0], taller=spare[1])

    @property
    def left(self) -> float:
        return self.shell.left - GAP

    @property
    def right(self) -> float:
        return self.shell.right + PLENUM

    @property
    def top(self) -> float:
        return self.shell.top + GAP + self.taller

    @property
    def front(self) -> float:
        """The Y of the front's bottom edge."""
        return float(self.on_front(0, self.bottom)[1])

    @property
    def back(self) -> float:
        for_fan = math.ceil(self.front + BEFORE_FANS + self._fan_pitch + self.stock.flange)
        return max(self.shell.back + GAP, for_fan) + self.deeper

    @property
    def bottom(self) -> float:
        return self.shell.bottom - self.leg - self.stock.metal.thickness

    @cached_property
    def leg(self) -> float:
        """The length of the standoffs on which the body stands.

        The casing reaches down past the door's hinges, and the back cover passes over the lip of the casing's floor.
        """
        lowest = self.door.frame.point((0, -sizes.HINGE_FOOT))[2] - self.stock.corner
        needed = max(self.shell.bottom - self.stock.metal.thickness - lowest, self.stock.flange + 3 * PLAY)
        return LEG_STEP * math.ceil(needed / LEG_STEP)

    @property
    def lip_hole(self) -> float:
        """How far the cover's screws in the lips of the front and the floor are from the casing's corner."""
        return self.stock.hole + self.stock.metal.thickness + PLAY / 2

    def on_front(self, x: float, z: float, inside: float = 0.0) -> Array:
        """Return the point at that height of the front's outer face, or of a plane that far `inside` it."""
        return self.shell.on_front(x, z, inside - GAP)

    @cached_property
    def door(self) -> Doorway:
        """The casing's doorway. A front that leans back lifts the hinges, so its sill drops farther."""
        inner = self.opening
        drop = math.ceil(SILL_DROP + (GAP + sizes.HINGE_OFFSET) * inner.frame.normal[2])
        frame, hinge = (each.shifted(v=-drop, n=GAP) for each in (inner.frame, inner.hinge))
        return Doorway(frame, inner.width + 2 * PANE_ROOM, inner.height + drop + SWITCH_ROOM, hinge)

    @property
    def controls(self) -> Frame:
        """The frame on the front's outer face, before the middle of the controls."""
        x = self.shell.right + (PLENUM - self.stock.flange) / 2
        return Frame(self.on_front(x, self.top - sizes.PANEL_DROP), self.shell.front_frame.axes)

    @cached_property
    def fans(self) -> list[Frame]:
        """A frame for each fan, on the outside of the right end and facing in. They stand low, in a row."""
        first = self.back - self.stock.flange - self._fan_pitch / 2
        room = 1 + math.floor((first - self._fan_pitch / 2 - self.front - BEFORE_FANS) / self._fan_pitch)
        z = self.bottom + self.stock.inset + self._fan_pitch / 2
        shell = self.shell
        length, depth, height = shell.right - shell.left, shell.back - shell.front, shell.top - shell.bottom
        count = min(math.ceil(2 * (length * depth + (length + depth) * height) / AREA_PER_FAN), room)
        return [Frame.along((self.right, first - index * self._fan_pitch, z), -X) for index in range(count)]

    @cached_property
    def outlets(self) -> list[Point2]:
        """The (X, Z) of the slots in the back. They are high and at the left, so the air must pass all the chamber."""
        across, up = OUTLET_PITCH
        rows = max(1, math.floor((self.top - self.bottom) / 2 / up))
        most = math.floor((self.shell.half_chamber - self.left - OUTLET_MARGIN) / across)
        columns = min(math.ceil(OUTLETS_PER_FAN * len(self.fans) / rows), most)
        return [
            (self.left + OUTLET_MARGIN + across * column, self.top - OUTLET_MARGIN - up * row)
            for row in range(rows)
            for column in range(columns)
        ]

    @property
    def _foremost(self) -> float:
        """The Y of the front's bottom edge, or of a nut or a rivet on a hinge if that stands out farther."""
        hinge, reach = self.door.hinge, sizes.DOOR_LEAF_REACH
        heads = [
            hinge.point((0, v - head.diameter / 2, head.height))[1]
            for v, head in ((reach, CAP_NUT), (-reach, sizes.RIVET_HEAD))
        ]
        return float(min(self.front, *heads))

    @property
    def _fan_pitch(self) -> float:
        return FAN + 2 * sizes.CLOSEST_PITCH
