"""Where everything sits, in mm. The layout starts from the published grill and grows to fit what it holds.

It builds no solid and needs no CadQuery, so the heat estimate can use it too.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cq_reflector.geometry.cassette.mounting import Cradle, Mounting, mounting_of
from cq_reflector.geometry.grill import sizes
from cq_reflector.geometry.grill.casing.layout import ADDED_LENGTH, CasingLayout
from cq_reflector.geometry.grill.extents import SLOPE, Doorway, Rack, Shell, too_small
from cq_reflector.geometry.grill.sizes import CLOSEST_PITCH, RIVET_HEAD, SCREW_HEAD
from cq_reflector.geometry.grill.stacks import Stacks
from cq_reflector.geometry.model.frame import Frame, Y, Z
from cq_reflector.geometry.model.parameters import Housing, SheetMetal, Tolerances
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.geometry.sheet_metal.hardware import CAP_NUT, RIVET_NUT_LENGTH
from cq_reflector.geometry.sheet_metal.stack import HOLE_PLACE, Stack
from cq_reflector.geometry.sheet_metal.stock import EDGE_DISTANCE, PLAY, Stock
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.end_mirrors import BRIDGE, DRIP_MARGIN, RIM
from cq_reflector.solver.profile.profile import Profile, Sheet, both_faces

LEDGE = 10.0
"""How far a guide reaches under what it carries."""
WALL_GAP = 4.0
"""The room between the front or the back and what stands in the chamber."""
LIFT = 1.5
"""The room above the grate, which is lifted to take its pins out of the guides."""
WIRE_SUNK = 0.4
"""The share of a wire's diameter by which it is sunk into the grate's frame."""
UNDER_TRAY = 3.0
"""The room between the tray and the doorway's bottom edge."""
RIVET_END = 5.5
"""The room under the tray's guides. A rivet of the pan's hinges stands this high before it is set."""
ABOVE_TRAY = 2.5
"""The room between the tray's rim and whatever slides above it."""
LINTEL = 16.5
"""The height of the wall above the doorway, besides the width of a flange. It has room for the hot-surface mark."""
UNDER_PANEL = 25.0
"""The height of the front under the control panel, where a rivet closes each corner."""
RIB_FOOT = 8.0
"""The metal between a mirror below the grate and the bend at the foot of its ribs."""
RAIL_SLENDERNESS = 35.0
"""The cassette is no more than this many times as wide as its rails are deep, so that the roof does not sag."""
SPAN_MARGIN = 150.0
"""The body is no longer than this much more than its grate."""


@dataclass(frozen=True, eq=False)
class GrillLayout:
    """A `snug` layout has the least grate and tray that hold the product, in place of the published ones.

    `outside` holds the stated width and height of a grill with a casing. The body inside it takes no notice of them.
    """

    profile: Profile
    metal: SheetMetal
    tolerances: Tolerances = field(default_factory=Tolerances)
    housing: Housing = field(default_factory=Housing)
    wires: Grate = field(default_factory=Grate)
    snug: bool = False
    outside: tuple[float | None, float | None] = (None, None)

    @cached_property
    def cassette(self) -> Mounting:
        return mounting_of(self.profile, self.metal)

    @cached_property
    def stock(self) -> Stock:
        return Stock(self.metal, self.profile.reflector.thickness)

    @cached_property
    def stacks(self) -> Stacks:
        held = 2 * self.cassette.half_length, self.profile.product.length, self.cassette.back - self.cassette.front
        span = max(sizes.PUBLISHED_LENGTH, self.housing.length or 0, max(held) + SPAN_MARGIN)
        return Stacks(self.tolerances, span)

    @property
    def from_end(self) -> bool:
        """Whether the door is in the wall at −X, and not in the front."""
        return self.cassette.from_end

    @cached_property
    def play(self) -> float:
        """The gap on each side of grate and tray. They still slide with every size at its worst limit.

        Behind an end door one guide locates the grate, so all the errors fall on the other side.
        """
        return max(
            self.stock.play, 2 * self.stacks.squeeze("depth") if self.from_end else self.stacks.squeeze("length")
        )

    @cached_property
    def stop_slot(self) -> tuple[float, float]:
        """The sizes, across and along the lamp, of the slot in a guide that takes a pin of the grate."""
        along = self.stacks.spread("grate.pin-spacing") / 2 + (HOLE_PLACE if self.from_end else self.play)
        return Stack(HOLE_PLACE, along=along).opening(sizes.STOP_PIN)

    @property
    def stop_inset(self) -> float:
        """How far that slot's middle is from the guide's riser: far enough to keep it out of the bend."""
        return self.metal.bend_radius + 2 * self.metal.thickness + self.stop_slot[not self.from_end] / 2

    @property
    def ledge(self) -> float:
        """How far a guide reaches under what it carries."""
        return max(LEDGE, self.stop_inset + EDGE_DISTANCE)

    @cached_property
    def grate_drop(self) -> float:
        """How far the grate's edges lie below its middle, to pass under plates that reach the grate's level."""
        return max(0.0, round(LIFT - self.profile.lamp.height - self.cassette.bottom, 6))

    @property
    def wire_proud(self) -> float:
        """How far the grate's wires stand above its frame."""
        return (1 - WIRE_SUNK) * self.wires.wire

    @cached_property
    def grate(self) -> Rack:
        ledge = self._grate_ledge
        depth = self._tray_depth + 2 * max(DRIP_MARGIN, self._tread if self.from_end else 0)
        for sheet in self._lower_sheets:
            spread = np.abs(sheet.points[:, 0] / sheet.points[:, 1]).max()
            depth = max(depth, 2 * (spread * (self.metal.thickness - ledge) + self.ledge))
        return Rack(self._grate_length, math.ceil(depth), ledge, ledge + self.stock.step)

    @cached_property
    def cradle(self) -> Cradle | None:
        if not self._lower_sheets:
            return None
        across, up = both_faces(self._lower_sheets).T
        top, highest = math.ceil(up.max() + BRIDGE), self._grate_ledge - self.metal.thickness - PLAY
        if top > highest:
            radius = max(np.hypot(*sheet.points[sheet.points[:, 1].argmax()]) for sheet in self._lower_sheets)
            raise DesignError(
                "reflector.underside_start_radius",
                f"the mirrors below the grate stand {top - highest:.1f} mm too high for its frame to slide over them",
                f"Give {math.ceil(radius * (up.max() - (top - highest) - LIFT) / up.max()):g}",
            )
        least = self._tray_depth / 2 + self.play + self.stock.flange + WALL_GAP
        front, back = (math.ceil(max((sign * across).max() + RIM, least)) for sign in (-1, 1))
        foot = self.cassette.plate_inner + self.stock.plate_flange
        if not self.from_end:
            foot = max(foot, self.half_across(self.tray) + self.stock.flange)
        return Cradle(-front, back, self._tray_levels[1], top, foot)

    @cached_property
    def tray(self) -> Rack:
        return Rack(self._grate_length - self._tray_shortfall, self._tray_depth, *self._tray_levels)

    def half_across(self, rack: Rack) -> float:
        """Return half of the rack's size across the way that it slides, with its play."""
        return (rack.depth if self.from_end else rack.length) / 2 + self.play

    @cached_property
    def half_doorway(self) -> float:
        widths = [self.half_across(self.grate)]
        if self.cradle and self.from_end:
            widths += [PLAY - self.cradle.front, PLAY + self.cradle.back]
        return max(widths)

    @cached_property
    def riveted_jambs(self) -> bool:
        """Whether rivets stand beside the doorway: those of the guides, or those of a corner that is tall."""
        return self.from_end or self._lintel - self.sill > sizes.PITCH - 2 * LINTEL

    @property
    def jamb(self) -> float:
        """The width of the wall beside the doorway. It covers a flange, and keeps rivets and tabs clear of the trim."""
        if not self.riveted_jambs:
            return self.stock.flange - self.metal.thickness
        return math.ceil(self.stock.flange + sizes.TRIM_LIP + PLAY / 2)

    @property
    def guide_web(self) -> float:
        """How far from the middle the guides' outer faces are."""
        return self.half_doorway + self.jamb

    @property
    def guide_height(self) -> float:
        """The height of a guide's web. Behind an end door it has a tab with two rivets at each end."""
        return self.stock.guide_web + (CLOSEST_PITCH if self.from_end else 0)

    @property
    def guide_levels(self) -> tuple[float, ...]:
        """The top of each pair of guides. One pair carries grate and tray, unless mirrors hang between them."""
        return (self.grate.shelf, self.tray.shelf) if self.cradle else (self.grate.shelf,)

    @property
    def sill(self) -> float:
        """The level of the doorway's bottom edge."""
        return self._tray_levels[0] - UNDER_TRAY

    @property
    def sill_setback(self) -> float:
        """How far the bar that carries the bottom pan stands from the back, clear of the cover's rivet nuts."""
        return self._nut_reach

    @property
    def door(self) -> Doorway:
        """The doorway over which the door lies."""
        return self.casing.door if self.casing else self.opening

    @cached_property
    def casing(self) -> CasingLayout | None:
        if not self.housing.casing:
            return None
        return CasingLayout(self.shell, self.opening, self.stock, self.foot_height).grown_to(*self.outside)

    @property
    def outer_unit(self) -> Unit:
        """The unit that carries the door, the controls and the feet."""
        return Unit.CASING if self.housing.casing else Unit.HOUSING

    @property
    def above_roof(self) -> float:
        """The height of the duct for the leads. A casing covers them itself, so only rivets stand on the roof there."""
        return RIVET_HEAD.height if self.housing.casing else self.stock.step

    @cached_property
    def foot_height(self) -> float:
        spare = (self.housing.height or sizes.PUBLISHED_HEIGHT) - (self._top + self.above_roof - self._lowest)
        shortest, tallest = min(sizes.FOOT_HEIGHTS), max(sizes.FOOT_HEIGHTS)
        if self.housing.height and spare < shortest:
            raise too_small("height", self.housing.height, self.housing.height - spare + shortest)
        return max((height for height in sizes.FOOT_HEIGHTS if height <= spare), default=tallest)

    @cached_property
    def shell(self) -> Shell:
        shell, needed = self.narrowest
        if self.housing.width and self.housing.width < needed:
            raise too_small("width", self.housing.width, needed)
        spare = max(0.0, (self.housing.width or sizes.PUBLISHED_DEPTH) - needed)
        # The published depth is made up at the front. What the designer adds to it goes to both sides alike.
        behind = math.floor(max(0.0, spare - max(0.0, sizes.PUBLISHED_DEPTH - needed)) / 2)
        return replace(shell, front=shell.front - spare + behind, back=shell.back + behind)

    @cached_property
    def narrowest(self) -> tuple[Shell, float]:
        """The shell that is no deeper than it must be, and the overall depth of a grill with that shell."""
        thickness, top = self.metal.thickness, self._top
        overall_height = self.housing.height or sizes.PUBLISHED_HEIGHT
        bottom = min(self._lowest, top + self.above_roof - overall_height + self.foot_height)
        held = self._held_corners()
        back = math.ceil(held[:, 0].max() + thickness)
        front = math.floor((held[:, 0] - SLOPE / (top - bottom) * (held[:, 1] - bottom)).min() - 3 * thickness)
        half_chamber = self.grate.length / 2 + self.play + self.jamb
        spare = (self.housing.length or sizes.PUBLISHED_LENGTH) - self._beside_grate - self.grate.length
        left, right = -half_chamber - thickness, half_chamber + self._least_bay + max(0.0, spare) + thickness
        shell = Shell(left, right, front, back, bottom, top, half_chamber, self._floor)
        return shell, back + thickness + SCREW_HEAD.height - self._foremost(shell)

    @property
    def seam_margin(self) -> float:
        """How far the first and the last fastener of an upright seam are from the body's bottom edge and its roof."""
        return self.stock.inset + self.metal.thickness + sizes.END_DISTANCE

    @property
    def latch_level(self) -> float:
        """The level of the screw that holds the bottom pan shut."""
        return self._floor - self.stock.hole - WALL_GAP

    @cached_property
    def opening(self) -> Doorway:
        return self._opening(self.shell)

    @property
    def chamber(self) -> tuple[float, float, float]:
        """The chamber's length, its mean depth and its height, between the walls, the roof and the bottom pan."""
        shell, thickness = self.shell, self.metal.thickness
        roof = shell.top - thickness
        depth = shell.back - float(shell.on_front(0, (roof + shell.floor) / 2, thickness)[1])
        return 2 * shell.half_chamber, depth, roof - shell.floor

    @property
    def chamber_volume(self) -> float:
        """The chamber's volume in litres."""
        return math.prod(self.chamber) * 1e-6

    @property
    def _nut_reach(self) -> float:
        """The room that a rivet nut behind two sheets needs, from the outside of the first."""
        return 2 * self.metal.thickness + RIVET_NUT_LENGTH + PLAY

    @property
    def _lower_sheets(self) -> list[Sheet]:
        return [sheet for sheet in self.profile.sheets if sheet.below_grate]

    @property
    def _tread(self) -> float:
        """The width of a step that carries the grate and has its stop, when another step follows below it."""
        return 2 * self.stop_inset + self.metal.thickness

    @property
    def _grate_ledge(self) -> float:
        return -self.profile.lamp.height - self.grate_drop - self.wire_proud - self.stock.step - PLAY

    @property
    def _tray_depth(self) -> float:
        needed = 2 * (np.abs(self.profile.envelope[:, 0]).max() + DRIP_MARGIN)
        return math.ceil(max(0 if self.snug else sizes.PUBLISHED_TRAY[1], needed) - 1e-6)

    @property
    def _tray_levels(self) -> tuple[float, float]:
        shelf = self._grate_ledge
        if self._lower_sheets:
            shelf = math.floor(both_faces(self._lower_sheets)[:, 1].min() - RIB_FOOT - 4 * self.stock.plate)
        return shelf - max(self.stock.step, self.stock.tray_side + ABOVE_TRAY), shelf

    @property
    def _tray_shortfall(self) -> float:
        """How much shorter than the grate the tray is. Its guides carry the grate, or else the cradle's feet."""
        step = self.play + self.stock.flange if self._lower_sheets else self._tread
        return max(sizes.PUBLISHED_GRATE[0] - sizes.PUBLISHED_TRAY[0], math.ceil(2 * step))

    @property
    def _least_bay(self) -> float:
        return 2 * self.stock.flange + sizes.CONTROL_CASE[0] + WALL_GAP

    @property
    def _beside_grate(self) -> float:
        """How much longer than its grate the whole grill is, from the heads at its left to the earth stud's."""
        at_left = sizes.HINGE_OFFSET + CAP_NUT.height if self.from_end else RIVET_HEAD.height
        at_left += ADDED_LENGTH if self.housing.casing else 0
        return at_left + 2 * (self.metal.thickness + self.jamb + self.play) + self._least_bay + SCREW_HEAD.height

    @cached_property
    def _grate_length(self) -> float:
        needs = [self.profile.product.length + 2 * DRIP_MARGIN + self._tray_shortfall]
        needs.append(2 * (self.cassette.half_length + (0 if self.riveted_jambs else PLAY)))
        needs.append(2 * (self.cassette.half_length + self.cassette.lamp_room - self.jamb))
        if self._lower_sheets:
            needs.append(2 * (self.cassette.plate_inner + self.stock.plate_flange))
        needed = math.ceil(max(needs))
        if self.housing.length is None:
            return max(needed, sizes.PUBLISHED_GRATE[0])
        if self.housing.length < needed + self._beside_grate:
            raise too_small("length", self.housing.length, needed + self._beside_grate)
        return math.floor(self.housing.length - self._beside_grate + 1e-6)

    @property
    def _top(self) -> float:
        """The level of the roof. A wide grill has deeper rails, and an end door is high enough to let the lamp out."""
        rail = max(self.stock.rail_depth, math.ceil((self.cassette.back - self.cassette.front) / RAIL_SLENDERNESS))
        top = self.cassette.flange.underside + rail + self.metal.thickness
        over_lamp = self.profile.lamp.tube_diameter / 2 + 2 * PLAY + self.stock.flange + LINTEL
        return max(top, math.ceil(over_lamp)) if self.from_end else top

    @property
    def _lintel(self) -> float:
        return self._top - self.stock.flange - LINTEL

    @property
    def _floor(self) -> float:
        """The level of the bottom pan. Behind an end door, the guides pass over its upturned sides."""
        under_tray = self.tray.ledge - self.metal.thickness - RIVET_END
        floor = min(under_tray, self.guide_levels[-1] - self.guide_height - PLAY)
        return floor - (self.stock.tray_side if self.from_end else 0)

    @property
    def _lowest(self) -> float:
        """The highest level at which the body may end: under the sill, a foot's nut, the hinges and the panel."""
        return min(
            self._floor - self.stock.guide_web - self._nut_reach,
            self.sill - sizes.HINGE_FOOT - self.stock.inset - 2 * self.metal.thickness + PLAY,
            self._top - sizes.PANEL_DROP - sizes.PANEL_HEIGHT / 2 - UNDER_PANEL,
        )

    def _held_corners(self) -> Array:
        """Return the points of the section that must lie between the front and the back."""
        flange, shelf = self.cassette.flange, self.grate.shelf
        corners = [(y + math.copysign(WALL_GAP, y), z) for y, z in self.cassette.corners]
        corners += [(y + math.copysign(self.stock.flange, y), self._top) for y in (flange.front, flange.back)]
        guide_end = self.grate.depth / 2 + sizes.BEYOND_GRATE + max(PLAY, self.metal.bend_radius)
        corners += [(sign * guide_end, shelf) for sign in (-1, 1)]
        if not self.from_end:
            # The heads of the door's lower screws stand inside the doorway, before the ends of the guides.
            corners.append((-guide_end - PLAY, self.sill + sizes.DOOR_LEAF_REACH - sizes.HINGE_DROP))
        if self.cradle:
            corners += [
                (y + math.copysign(WALL_GAP, y), self.cradle.top) for y in (self.cradle.front, self.cradle.back)
            ]
        if self.from_end:
            behind_bar = self.sill_setback + self.stock.hole + 2 * CLOSEST_PITCH
            corners += [(-self.guide_web - self.stock.hole, shelf), (self.half_doorway + behind_bar, self._floor)]
            corners += [(-self.half_doorway - self.stock.flange, self._lintel + sizes.DOOR_LAP)]
        return np.array(corners)

    def _foremost(self, shell: Shell) -> float:
        """Return the Y of whatever stands out farthest at the front, leaving out the handle and the knobs."""
        axes, hinge = shell.front_frame.axes, self._opening(shell).hinge
        heads = [
            (Frame(shell.on_front(0, self.latch_level), axes), SCREW_HEAD),
            (Frame(shell.on_front(0, shell.bottom + self.seam_margin), axes), RIVET_HEAD),
        ]
        if not self.from_end:
            heads += [
                (hinge.shifted(v=-sizes.DOOR_LEAF_REACH), RIVET_HEAD),
                (hinge.shifted(v=sizes.DOOR_LEAF_REACH), CAP_NUT),
            ]
        return float(min(shell.front, *(seat.point((0, -head.diameter / 2, head.height))[1] for seat, head in heads)))

    def _opening(self, shell: Shell) -> Doorway:
        if self.from_end:
            frame, height = Frame.on((shell.left, 0, self.sill), -Y, Z), self._lintel - self.sill
        else:
            frame = Frame(shell.on_front(0, self.sill), shell.front_frame.axes)
            height = (self._lintel - self.sill) / math.cos(shell.lean)
        hinge = frame.shifted(v=-sizes.HINGE_DROP, n=sizes.HINGE_OFFSET)
        return Doorway(frame, 2 * self.half_doorway, math.floor(height), hinge)


def grill_layout(
    profile: Profile, metal: SheetMetal, tolerances: Tolerances, housing: Housing, wires: Grate
) -> GrillLayout:
    """Return the layout. Its grate and tray are narrower than published only if `housing.width` asks for that."""
    if housing.casing:
        inner = replace(housing, width=None, height=None)
        return GrillLayout(profile, metal, tolerances, inner, wires, outside=(housing.width, housing.height))
    layout = GrillLayout(profile, metal, tolerances, housing, wires)
    return replace(layout, snug=True) if housing.width and housing.width < layout.narrowest[1] else layout
