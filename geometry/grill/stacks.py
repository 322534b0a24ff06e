"""The worst-case stack of every joint of the housing, from the limits that the drawings state. Lengths are in mm.

A bend between a hole and the face that locates its part adds `BEND_PLACE`. A formed size adds its own limits, which
the design file may change. Errors along a fastener are left out, because the thin walls bend to take them up.
"""

import math
from dataclasses import dataclass

from cq_reflector.geometry.grill.sizes import SETTING_TRAVEL
from cq_reflector.geometry.model.deviations import Limits, dimension_key, parse_limits
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.sheet_metal.stack import BEND_PLACE, HOLE_PLACE, HOLE_SIZE, Stack
from cq_reflector.solver.errors import DesignError

FITTING_LIMITS = {
    "body.length": 2 * BEND_PLACE,
    "sill.length": 2 * BEND_PLACE,
    "guide.length": 2 * BEND_PLACE,
    "partition.depth": 2 * BEND_PLACE,
    "partition.height": 2 * BEND_PLACE,
    "grate.pin-spacing": 0.4,
    "grate.length": 0.5,
    "grate.depth": 0.5,
    "grate.mark-offset": 0.3,
    "grate.back-mark-offset": 0.3,
    "drip-tray.length": 0.5,
    "drip-tray.depth": 0.5,
    "guide.riser": 0.3,
}
"""The sizes that decide whether parts fit. They keep these ± limits under any general tolerance."""
LOOSEST_BODY = 2.0
"""The largest deviation of the body's length whose slots still stay inside the flanges."""
BOUGHT_PLACE = 0.2
"""How far a hole of a bought hinge or bracket is taken to lie from its place."""
HANDLE_PLACE, GLASS_PLACE = 0.3, 0.5
"""How far an insert of the door's handle, and a hole that is drilled in glass, may lie from its place."""
GLASS_SIZE = 0.3
"""How much larger or smaller than in its cut file a hole in glass may be."""
CASSETTE_SPAN = 0.3
"""How far each end plate of the cassette is taken to stand from its place along the lamp."""

LOCATING = Stack(radial=0.0)
"""A joint that fixes where its part lies has a close hole in both sheets."""
FLAT = Stack(radial=4 * HOLE_PLACE)
"""Another joint locates this part, with no bend between the two. The holes of both joints add up."""
FAR_TAB = Stack(4 * HOLE_PLACE, along=4.5 * BEND_PLACE, across=2 * BEND_PLACE, direction=(0.0, 1.0, 0.0))
"""The tab of a guide on the partition, when its tab on the left wall locates it.

Both tabs are bent, and the partition lies against the front across two bends. The front's lean adds part of another.
"""
BOUGHT = Stack(radial=HOLE_PLACE + BOUGHT_PLACE)
BENT = Stack(along=2 * BEND_PLACE, across=2 * BEND_PLACE)
"""Each of the two sheets has one bend, either way, between its hole and the face that locates it."""
SHIELD_FOOT = Stack(3 * HOLE_PLACE, along=2 * BEND_PLACE, direction=(0.0, 1.0, 0.0))
"""The heat shield centres itself between its two feet, each of which is two bends from its middle."""
GLASS_HOLE = Stack(radial=GLASS_PLACE + HANDLE_PLACE + HOLE_PLACE + (GLASS_SIZE - HOLE_SIZE) / 2)
"""The third term is the hole in the sheet that holds the other leaf of a hinge."""
CASSETTE_SCREW = Stack(0.0, CASSETTE_SPAN + 3 * BEND_PLACE + 3 * HOLE_PLACE, SETTING_TRAVEL)
"""The flange of an end plate on its rail. Across the lamp, the slot lets the cassette be set."""


def own_limits(name: str) -> tuple[float, float]:
    """Return the upper and the lower deviation of one of the sizes that decide a fit."""
    return FITTING_LIMITS[name], -FITTING_LIMITS[name]


@dataclass(frozen=True)
class Stacks:
    """The stacks that depend on formed sizes. No size of the grill is larger than `span`."""

    tolerances: Tolerances
    span: float

    def spread(self, name: str, *also: str) -> float:
        """Return how far the size `name` may be from nominal. It may be known to the design file by names `also`."""
        stated = [
            parse_limits(each, text) for each, text in self.tolerances.dimensions.items() if each in (name, *also)
        ]
        limits = [each if isinstance(each, Limits) else each.limits(self.span) for each in stated]
        own = [FITTING_LIMITS[name]] if also or not limits else []
        return max(own + [max(each.upper, -each.lower) for each in limits])

    @property
    def body(self) -> float:
        """How far an end wall may be from its place. The whole error of the body's length may fall on one of them."""
        spread = self.spread("body.length")
        if spread > LOOSEST_BODY:
            raise DesignError(
                dimension_key("body.length"),
                f"the slots at the body's corners cannot take up {spread:g} mm",
                f'Give "±{LOOSEST_BODY:g}" or less',
            )
        return max(spread, FITTING_LIMITS["body.length"])

    @property
    def corner(self) -> Stack:
        """The front on the flange of an end wall. The front's lean adds part of a third bend to the upright error."""
        return Stack(2 * HOLE_PLACE, self.body + BEND_PLACE, 2.2 * BEND_PLACE)

    @property
    def cover(self) -> Stack:
        """A flat part that is screwed to an end wall and to the partition: the back cover or the control panel."""
        return Stack(3 * HOLE_PLACE, self.body + 2 * BEND_PLACE, 2 * BEND_PLACE)

    @property
    def foot(self) -> Stack:
        """The flange under the right wall, against the floor that is bent from the partition."""
        return Stack(along=self.body + 3 * BEND_PLACE, across=3 * BEND_PLACE)

    @property
    def latch(self) -> Stack:
        """The front against the latch of the bottom pan. Its height comes round by the wall, the sill and the pan."""
        return Stack(along=self.body + BEND_PLACE, across=5 * BEND_PLACE)

    @property
    def cradle(self) -> Stack:
        """The foot of a rib on the tray's guide. The cradle centres itself between the two guides."""
        return Stack(along=self.body + 2 * BEND_PLACE + CASSETTE_SPAN, across=3 * BEND_PLACE)

    @property
    def riser(self) -> float:
        """How far the face of a guide that a rack slides along may be from its place against the wall."""
        parts = ("guide", "grate-guide", "tray-guide")
        return self.spread("guide.riser", *(f"{part}.riser-{number}" for part in parts for number in (1, 2)))

    def squeeze(self, size: str) -> float:
        """Return how much of the gap on each side of grate and tray can be lost. They slide square to that `size`."""
        rack = max(self.spread(f"{part}.{size}") for part in ("grate", "drip-tray"))
        walls = self.body + BEND_PLACE + 2 * HOLE_PLACE
        return math.ceil(10 * ((rack + walls) / 2 + self.riser) - 1e-6) / 10
