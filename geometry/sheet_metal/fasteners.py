"""Rivets and screws in their places.

A `Fastener` drills every sheet that it joins and places its own solids, so the holes of a joint always line up. The
sheet that holds a rivet or a rivet nut gets a close hole. Every other sheet gets the opening that the joint's `Stack`
asks for. Lengths are in mm.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache

import shapely
from numpy.typing import ArrayLike

from cq_reflector.geometry.model.frame import Frame, cross3, point3, vector
from cq_reflector.geometry.model.part import Part
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.plane.contour import Circle, upright_slot
from cq_reflector.geometry.sheet_metal import hardware, standard_parts
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.stack import HOLE_SIZE, Stack
from cq_reflector.solver.arrays import Array

RIVET_UPSET = 3.5
"""How much of a rivet must stand out behind the sheets, to form its second head."""
ENGAGEMENT = 4.0
"""How deep a machine screw reaches into its tapped hole at least."""
NUT_ENGAGEMENT = 8.5
"""How deep a screw reaches into a rivet nut at least. The nut's thread begins about 4 mm below its head."""
UNSCREWED = 20.0
"""How far a screw is drawn out of its hole in an exploded view."""
SQUARE = 1e-6
"""A fastener is square to a sheet if the cosine between its axis and the sheet's normal is this near to 1."""


class Kind(StrEnum):
    """A machine screw goes into a tapped part behind its layers, and a service screw into a rivet nut in the last.

    A door screw is a machine screw with a low, wide head, which holds the glass.
    """

    RIVET = "rivet"
    MACHINE_SCREW = "machine-screw"
    SERVICE_SCREW = "service-screw"
    DOOR_SCREW = "door-screw"


@dataclass(frozen=True, eq=False)
class Fastener:
    """A rivet or a screw that enters at the point `seat`, and passes `layers` of these thicknesses along `axis`.

    It moves with its `unit`, and must be undone to take that unit out if it `locks` it. In an exploded view it moves
    by `apart`. A screw may have a large `washer` under its head. Its rivet nut stays with `nut_unit`.
    """

    kind: Kind
    seat: Array
    axis: Array
    layers: tuple[float, ...]
    unit: Unit = Unit.HOUSING
    locks: bool = False
    apart: ArrayLike = (0.0, 0.0, 0.0)
    stack: Stack = field(default_factory=Stack)
    diameter: float = 3.0
    washer: bool = False
    nut_unit: Unit = Unit.HOUSING

    @property
    def length(self) -> float:
        """The shortest stock length that holds, measured from under the head."""
        if self.kind == Kind.RIVET:
            return next(length for length in hardware.RIVET_LENGTHS if length >= sum(self.layers) + RIVET_UPSET)
        service = self.kind == Kind.SERVICE_SCREW
        needed = self.lift + (sum(self.layers[:-1]) + NUT_ENGAGEMENT if service else sum(self.layers) + ENGAGEMENT)
        return next(length for length in hardware.SCREW_LENGTHS if length >= needed)

    @property
    def lift(self) -> float:
        """How far the washer holds the head above its seat."""
        return hardware.THREADS[self.diameter].washer.height if self.washer else 0.0

    @property
    def cover(self) -> float:
        """The diameter of what bears on the first layer: the washer, or else the head."""
        if self.kind == Kind.RIVET:
            return hardware.RIVET_HEADS[self.diameter].diameter
        thread = hardware.THREADS[self.diameter]
        head = thread.pan_head if self.kind == Kind.MACHINE_SCREW else thread.flanged_head
        return (thread.washer if self.washer else head).diameter

    @property
    def shank(self) -> float:
        """The largest diameter that must pass the holes."""
        return self.diameter + (hardware.RIVET_OVERSIZE if self.kind == Kind.RIVET else 0.0)

    @property
    def opening(self) -> tuple[float, float]:
        """The width and the length of the hole or slot that takes up the joint's stack."""
        return self.stack.opening(self.shank)

    def hole(self, depth: float) -> tuple[float, float]:
        """Return the width and the length of the hole in a sheet whose middle is that far below the seat."""
        last = depth > sum(self.layers[:-1])
        if last and self.kind == Kind.RIVET:
            return Stack(radial=0.0).opening(self.shank)
        if last and self.kind == Kind.SERVICE_SCREW:
            return (self.diameter + 2 * hardware.RIVET_NUT_WALL + HOLE_SIZE,) * 2
        return self.opening

    def moved(self, frame: Frame) -> "Fastener":
        """Return the same fastener after the rigid move that takes the world's axes to `frame`."""
        seat, axis, apart = frame.point(self.seat), self.axis @ frame.axes, vector(self.apart) @ frame.axes
        stack = replace(self.stack, direction=point3(vector(self.stack.direction) @ frame.axes))
        return replace(self, seat=seat, axis=axis, apart=apart, stack=stack)


def drill(blank: Blank, fasteners: Sequence[Fastener]) -> None:
    """Give the blank a hole or a slot for each fastener that passes through it."""
    axes = vector([fastener.axis for fastener in fasteners]).reshape(-1, 3)
    for panel in blank.panels:
        region, facing = shapely.Polygon(panel.corners), axes @ panel.frame.normal
        for fastener, sign in zip(fasteners, facing, strict=True):
            if abs(sign) < 1 - SQUARE:
                continue
            u, v, n = panel.frame.local(fastener.seat).tolist()
            depth = (blank.metal.thickness / 2 - n) * sign
            if not (0 < depth < sum(fastener.layers) and shapely.contains_xy(region, u, v)):
                continue
            width, length = fastener.hole(depth)
            if width == length:
                panel.holes.append(Circle((u, v), width))
            else:
                panel.cut(_slot_frame(fastener), upright_slot((0, 0), width, length))


def place_fasteners(fasteners: Iterable[Fastener]) -> list[Placed]:
    """Return the screws and rivets in their places, then their washers and rivet nuts. Like ones share a `Part`."""
    shank, washer, nut = cache(_part), cache(standard_parts.washer), cache(standard_parts.rivet_nut)
    placed, washers, nuts = [], [], []
    for each in sorted(fasteners, key=lambda fastener: (fastener.kind, fastener.diameter, fastener.length)):
        frame = Frame.along(each.seat, each.axis)
        apart, out = vector(each.apart), -(0 if each.kind == Kind.RIVET else UNSCREWED) * each.axis
        part = shank(each.kind, each.diameter, each.length)
        placed.append(Placed(part, each.unit, frame.shifted(n=-each.lift), apart + out, each.locks))
        if each.washer:
            washers.append(Placed(washer(each.diameter), each.unit, frame, apart + out / 2, each.locks))
        if each.kind == Kind.SERVICE_SCREW:
            seat = frame.shifted(n=sum(each.layers[:-1]))
            nuts.append(Placed(nut(each.diameter, each.layers[-1]), each.nut_unit, seat))
    return placed + washers + nuts


def _slot_frame(fastener: Fastener) -> Frame:
    """Return a frame at the fastener's seat whose v axis points the way in which its stack is the larger."""
    stack = fastener.stack
    across = cross3(vector(stack.direction), fastener.axis)
    lengthwise = cross3(fastener.axis, across) if stack.along >= stack.across else across
    return Frame.on(fastener.seat, cross3(lengthwise, fastener.axis), lengthwise)


def _part(kind: Kind, diameter: float, length: float) -> Part:
    if kind == Kind.RIVET:
        return standard_parts.rivet(f"rivet-{length:g}mm", diameter, length)
    if kind == Kind.DOOR_SCREW:
        return standard_parts.screw(str(kind), diameter, length, flanged=True)
    return standard_parts.screw(
        f"{kind}-m{diameter:g}x{length:g}", diameter, length, flanged=kind == Kind.SERVICE_SCREW
    )
