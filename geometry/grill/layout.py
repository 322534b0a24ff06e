"""Where everything sits, in mm. The layout starts from the published grill and grows to fit what it holds."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cq_reflector.geometry.cassette.layout import CassetteLayout
from cq_reflector.geometry.model.frame import Frame, X, Y, Z
from cq_reflector.geometry.model.parameters import SheetMetal
from cq_reflector.geometry.sheet_metal.stock import PLAY, RIVET_HEAD, SCREW_HEAD, Stock
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile import end_mirrors
from cq_reflector.solver.profile.profile import Profile

PUBLISHED_DEPTH, PUBLISHED_HEIGHT = 240.0, 195.0
PUBLISHED_GRATE = (375.0, 210.0)
PUBLISHED_TRAY = (340.0, 180.0)

SLOPE = 26.0
"""How much farther back the front's top edge is than its bottom edge."""
FOOT_HEIGHT = 18.0
WIRE_PROUD = 1.2
"""How far the grate's wires stand above its frame."""
LEDGE = 10.0
"""How far a guide reaches under what it carries."""
GLASS, DOOR_LAP, DOOR_LEAF, KNUCKLE = 3.0, 5.0, 3.0, 2.5
"""The door's thickness, its overlap above and below the opening, and its hinges' leaf and radius."""
LEAF_REACH = 14.0
"""From a hinge's axis to the holes in its leaves."""
MOUNT_REACH = 14.0
"""From the emitter mount's leg to the end of the lamp holder, with room to spare."""


@dataclass(frozen=True)
class Cradle:
    """The section of the ribs that hold the mirrors below the grate."""

    front: float
    back: float
    bottom: float
    top: float


@dataclass(frozen=True)
class Rack:
    """Something that slides in guides: its size in plan, the level that it rests on, and that of the guide's top."""

    length: float
    depth: float
    ledge: float
    shelf: float


@dataclass(frozen=True)
class Shell:
    """The body's outer faces. `front` is at its bottom edge; the chamber spans X = ±`half_chamber`, above `floor`."""

    left: float
    right: float
    front: float
    back: float
    bottom: float
    top: float
    half_chamber: float
    floor: float

    @property
    def lean(self) -> float:
        """Of the front, in radians from upright."""
        return math.atan2(SLOPE, self.top - self.bottom)

    @property
    def front_frame(self) -> Frame:
        """On the front's outer face at X = 0 of its bottom edge: v runs up the slope and the normal points out."""
        return Frame.on((0, self.front, self.bottom), X, (0, math.sin(self.lean), math.cos(self.lean)))

    def on_front(self, x: float, z: float, inside: float = 0.0) -> Array:
        """The point at that height of the front's outer face, or of a plane that far `inside` it."""
        return np.array([x, self.front + math.tan(self.lean) * (z - self.bottom) + inside / math.cos(self.lean), z])


@dataclass(frozen=True)
class Doorway:
    """The doorway. `frame` is at the middle of its bottom edge, on the outer face: v runs up and the normal out."""

    frame: Frame
    width: float
    height: float

    @property
    def hinge(self) -> Frame:
        """The same, on the axis of the door's hinges."""
        return self.frame.shifted(v=-DOOR_LAP - KNUCKLE - 0.5, n=GLASS + DOOR_LEAF)


@dataclass(frozen=True, eq=False)
class GrillLayout:
    profile: Profile
    metal: SheetMetal

    @cached_property
    def cassette(self) -> CassetteLayout:
        return CassetteLayout(self.profile, self.metal)

    @property
    def stock(self) -> Stock:
        return self.cassette.stock

    @cached_property
    def from_end(self) -> bool:
        """The door is in the wall at −X, not in the front."""
        return end_mirrors.loads_from_end(self.profile)

    @cached_property
    def grate_drop(self) -> float:
        """How far the grate's edges lie below its middle, to pass under plates that reach the grate's level."""
        return max(0.0, -self.profile.lamp.height - float(self.cassette.plate_outline[:, 1].min()) + PLAY)

    @cached_property
    def grate(self) -> Rack:
        profile = self.profile
        ledge = -profile.lamp.height - self.grate_drop - WIRE_PROUD - self.stock.step - 1
        length = max(PUBLISHED_GRATE[0], self._tray_plan[0] + 35, 2 * (self.cassette.mount_leg + MOUNT_REACH))
        depth = max(PUBLISHED_GRATE[1], self._tray_plan[1] + 30)
        if profile.reflector.underside:
            length = max(length, 2 * self.cradle_foot)
        for sheet in profile.sheets:
            if sheet.below_grate:
                spread = np.abs(sheet.points[:, 0] / sheet.points[:, 1]).max()
                depth = max(depth, 2 * (spread * (self.metal.thickness - ledge) + LEDGE))
        return Rack(math.ceil(length), math.ceil(depth), ledge, ledge + self.stock.step)

    @cached_property
    def cradle(self) -> Cradle | None:
        lower = [sheet for sheet in self.profile.sheets if sheet.below_grate]
        if not lower:
            return None
        across, up = np.concatenate([face for sheet in lower for face in (sheet.points, sheet.back_points)]).T
        top, highest = math.ceil(up.max() + end_mirrors.BRIDGE), self.grate.ledge - self.metal.thickness - PLAY
        if top > highest:
            radius = max(np.hypot(*sheet.points[sheet.points[:, 1].argmax()]) for sheet in lower)
            raise DesignError(
                "reflector.underside_start_radius",
                f"the mirrors below the grate stand {top - highest:.1f} mm too high for its frame to slide over them",
                f"Give at least {math.ceil(radius * (up.max() - (top - highest) - 1.5) / up.max()):g}",
            )
        least = self._tray_plan[1] / 2 + self.stock.flange + 4
        front, back = (math.ceil(max((sign * across).max() + end_mirrors.RIM, least)) for sign in (-1, 1))
        return Cradle(-front, back, math.floor(up.min() - 8 - 4 * self.stock.plate), top)

    @property
    def cradle_foot(self) -> float:
        """|X| to which the feet of the cradle's ribs reach, on top of the tray's guides."""
        least = self.cassette.plate_inner + self.stock.plate_flange
        return least if self.from_end else max(least, self._tray_plan[0] / 2 + self.stock.play + self.stock.flange)

    @cached_property
    def tray(self) -> Rack:
        shelf = self.cradle.bottom if self.cradle else self.grate.ledge
        return Rack(*self._tray_plan, shelf - max(self.stock.step, self.stock.tray_side + 2.5), shelf)

    def half_across(self, rack: Rack) -> float:
        """Half of its size across the way that it slides, with its play."""
        return (rack.depth if self.from_end else rack.length) / 2 + self.stock.play

    @cached_property
    def half_doorway(self) -> float:
        widths = [self.half_across(self.grate)]
        if self.cradle and self.from_end:
            widths += [PLAY - self.cradle.front, PLAY + self.cradle.back]
        return max(widths)

    @property
    def guide_web(self) -> float:
        """How far from the middle the guides' outer faces are: beyond the doorway's jambs."""
        return self.half_doorway + self.stock.flange + PLAY

    @property
    def guide_levels(self) -> tuple[float, ...]:
        """The top of each pair of guides. One pair carries grate and tray, unless mirrors hang between them."""
        return (self.grate.shelf, self.tray.shelf) if self.cradle else (self.grate.shelf,)

    @cached_property
    def shell(self) -> Shell:
        stock, thickness = self.stock, self.metal.thickness
        half_chamber = self.grate.length / 2 + stock.play + stock.flange + PLAY
        top = self.cassette.plate_top - stock.plate + stock.rail_depth + thickness
        floor = min(self.tray.ledge - thickness - 3, self.guide_levels[-1] - stock.guide_web - PLAY)
        floor -= stock.tray_side if self.from_end else 0
        bottom = min(floor - stock.flange - LEAF_REACH - 2, top + SCREW_HEAD - PUBLISHED_HEIGHT + FOOT_HEIGHT)
        held = self._held_corners(top)
        back = math.ceil(held[:, 0].max() + thickness)
        lean = SLOPE / (top - bottom)
        front = math.floor((held[:, 0] - lean * (held[:, 1] - bottom)).min() - 3 * thickness)
        left, right = -half_chamber - thickness, half_chamber + stock.bay + thickness
        shell = Shell(left, right, front, back, bottom, top, half_chamber, floor)
        hinge_rivet = self._opening(shell).hinge.point((0, -LEAF_REACH - 3, RIVET_HEAD))
        foremost = front if self.from_end else min(front, float(hinge_rivet[1]))
        spare = max(0.0, PUBLISHED_DEPTH - (back + thickness + SCREW_HEAD - foremost))
        return Shell(left, right, front - spare, back, bottom, top, half_chamber, floor)

    @cached_property
    def opening(self) -> Doorway:
        return self._opening(self.shell)

    @property
    def chamber_volume(self) -> float:
        """Between the walls, the roof and the bottom pan, in litres."""
        shell, thickness = self.shell, self.metal.thickness
        roof = shell.top - thickness
        depth = shell.back - shell.on_front(0, (roof + shell.floor) / 2, thickness)[1]
        return float(2 * shell.half_chamber * depth * (roof - shell.floor) * 1e-6)

    @property
    def _tray_plan(self) -> tuple[float, float]:
        length = max(PUBLISHED_TRAY[0], self.profile.product.length + 30)
        return math.ceil(length), math.ceil(max(PUBLISHED_TRAY[1], self.profile.section.width + 30))

    def _held_corners(self, top: float) -> Array:
        """Points of the section that must lie inside the front and the back."""
        corners = [(y + math.copysign(4, y), z) for y, z in end_mirrors.plate_outline(self.profile, -1)]
        corners += [(y + math.copysign(self.stock.flange, y), top) for y in self.cassette.plate_crown]
        corners += [(sign * (self.grate.depth / 2 + 2), self.grate.shelf) for sign in (-1, 1)]
        if self.cradle:
            corners += [(self.cradle.front - 2, self.cradle.top), (self.cradle.back + 2, self.cradle.top)]
        if self.from_end:
            corners += [(sign * (self.guide_web + 7), self.grate.shelf) for sign in (-1, 1)]
            corners += [(-self.half_doorway - self.stock.flange + 4, top - self.stock.flange - 18)]
        return np.array(corners)

    def _opening(self, shell: Shell) -> Doorway:
        sill, lintel = self.tray.ledge - 2, shell.top - self.stock.flange - 18
        if self.from_end:
            return Doorway(Frame.on((shell.left, 0, sill), -Y, Z), 2 * self.half_doorway, math.floor(lintel - sill))
        frame = Frame(shell.on_front(0, sill), shell.front_frame.axes)
        return Doorway(frame, 2 * self.half_doorway, math.floor((lintel - sill) / math.cos(shell.lean)))
