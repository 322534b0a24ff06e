"""Where the switches, the supply and the leads sit. Lengths are in mm."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from cq_reflector.geometry.grill import places, sizes
from cq_reflector.geometry.grill.joints import housing_fasteners
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.circuit import RATING_PLATE
from cq_reflector.geometry.model.frame import Frame, X, Y, Z
from cq_reflector.geometry.sheet_metal.fasteners import Kind
from cq_reflector.geometry.sheet_metal.stock import PLAY

DUCT_WIDTH = 28.0
BUSH_ROOM = 12.0
"""How far the middle of a lead's bush stays from a wall of the duct, and from a flange under the roof."""
CLIP_PITCH, CLIP_OFFSET = 150.0, 6.0
"""The farthest that two clips are apart, and how far a clip's rivet and its loop lie from the duct's middle."""
BUNDLE = 5.0
"""The diameter of the leads together."""
BESIDE_STUD = 40.0
"""How far the terminal block is from the earth stud, and in a casing from the cord's entry."""
SUPPLY_DROP = 40.0
"""How far these three are below the roof of a casing."""
SWITCH_INSET = 10.0
"""How far the door switch is from the side of the doorway."""
BESIDE_LEADS = 35.0
"""How far the fan's thermostat is from the leads on the roof."""


@dataclass(frozen=True)
class Supply:
    """Where the mains come in. Each frame is on the outside of its wall. That of the `plate` faces out, the rest in."""

    entry: Frame
    block: Frame
    stud: Frame
    plate: Frame


@dataclass(frozen=True)
class LeadWay:
    """The way over the roof, from the chamber's far end to the bay. It runs from X = `start` to `end`, at `y`.

    The cassette hangs under the roof between the two |X| of `rails`, so no rivet may stand there.
    """

    start: float
    end: float
    y: float
    level: float
    rails: tuple[float, float]

    def at(self, x: float, aside: float = 0.0) -> Frame:
        """Return a frame on the roof's outer face, facing up."""
        return Frame.along((x, self.y + aside, self.level), Z)

    @property
    def bushes(self) -> list[Frame]:
        return [self.at(self.start), self.at(self.end)]

    @property
    def clips(self) -> list[Frame]:
        """The frames of the clips' rivets."""
        row = np.linspace(self.start, self.end, max(2, math.ceil((self.end - self.start) / CLIP_PITCH)) + 1)
        inner, outer = self.rails
        # The rails of a short lamp leave no room between them.
        free = {round(math.copysign(inner or outer, x) if inner <= abs(x) < outer else x) for x in row[1:-1]}
        return [self.at(x, -CLIP_OFFSET) for x in sorted(free)]


def supply(layout: GrillLayout) -> Supply:
    """Return the places on the casing's right end, or else on the bay's walls."""
    if casing := layout.casing:
        entry, block, stud = (
            Frame.along((casing.right, casing.back - step * BESIDE_STUD, casing.top - SUPPLY_DROP), -X)
            for step in (1, 2, 3)
        )
        past_screws = casing.stock.hole + (sizes.SCREW_HEAD.diameter + RATING_PLATE[0]) / 2 + PLAY
        plate = casing.right - max(BESIDE_STUD, past_screws), casing.back, (casing.top + casing.bottom) / 2
        return Supply(entry, block, stud, Frame.along(plate, Y))
    shell = layout.shell
    plate = shell.right - (shell.bay - layout.stock.flange) / 2, shell.back, shell.top - sizes.PANEL_DROP
    return Supply(places.cable_entry(layout), beside_stud(layout), places.earth_stud(layout), Frame.along(plate, Y))


def beside_stud(layout: GrillLayout) -> Frame:
    """Return the plain place on the bay's end wall, between its rows of vents. The frame is outside, facing in."""
    stud = places.earth_stud(layout)
    return Frame(stud.origin + BESIDE_STUD * Y, stud.axes)


def bay_cut_out(layout: GrillLayout) -> Frame:
    """Return the frame of the cut-out that a casing's fan blows on. It faces out of the bay."""
    return Frame.along(beside_stud(layout).origin, X)


def door_switch(layout: GrillLayout) -> Frame:
    """Return a frame at the top edge of the doorway, near one corner. It is on the wall's outer face, facing out."""
    return layout.door.frame.shifted(layout.door.width / 2 - SWITCH_INSET, layout.door.height)


def fan_switch(layout: GrillLayout) -> Frame:
    """Return the frame of the fan's thermostat, on the chamber's roof beside the partition. Its u runs along Y."""
    shell, way = layout.shell, lead_way(layout)
    y = way.y + math.copysign(BESIDE_LEADS, (shell.eave + shell.back) / 2 - way.y)
    return Frame.on((shell.half_chamber - BUSH_ROOM, y, shell.top), Y, -X)


@lru_cache(maxsize=4)
def lead_way(layout: GrillLayout) -> LeadWay:
    """Return the way nearest to the middle on which the duct meets no rivet and no opening in the roof.

    It may cover a rivet that lies beside the leads. If no way is free, it is the one that is least in the way.
    """
    shell, stock = layout.shell, layout.stock
    start, end = shell.left + stock.inset + stock.flange + BUSH_ROOM, shell.half_chamber + stock.flange + BUSH_ROOM
    inner = places.rail_step(layout) - stock.flange - 2 * BUSH_ROOM
    rails = inner if inner > BUSH_ROOM else 0.0, layout.cassette.plate_outer + BUSH_ROOM
    way = LeadWay(math.ceil(start), math.ceil(end), 0.0, shell.top, rails)
    taken = np.array([frame.origin[0] for frame in (*way.bushes, *way.clips)])
    nearest = math.ceil(shell.eave + stock.flange + sizes.HOT_MARK + DUCT_WIDTH / 2)
    ys = np.arange(nearest, max(nearest, shell.back - stock.flange - DUCT_WIDTH / 2) + 1)
    room = np.full(len(ys), PLAY)
    for _, y in places.roof_openings(layout):
        room = np.minimum(room, np.abs(ys - y) - (DUCT_WIDTH + sizes.ROOF_OPENING) / 2)
    for each in housing_fasteners(layout):
        if each.kind == Kind.RIVET and math.isclose(each.seat[2], shell.top):
            beside = np.abs(ys - each.seat[1]) - DUCT_WIDTH / 2
            may_cover = np.abs(taken - each.seat[0]).min() > 1.5 * BUSH_ROOM
            from_wall = np.maximum(beside, -beside - layout.metal.thickness) if may_cover else beside
            from_leads = np.abs(ys + CLIP_OFFSET - each.seat[1]) - BUNDLE / 2
            room = np.minimum(room, np.minimum(from_wall, from_leads) - each.cover / 2)
    best = ys[room == room.max()]
    return replace(way, y=float(best[np.abs(best).argmin()]))
