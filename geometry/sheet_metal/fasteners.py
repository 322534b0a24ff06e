"""Rivets and screws in their places.

A `Fastener` drills every sheet that it joins and places its own solids, so the holes of a joint always line up. The
sheet that holds a rivet or a rivet nut gets the hole that its maker asks for. Every other sheet gets the opening
that the joint's `Stack` needs. Lengths are in mm.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache

import shapely
from numpy.typing import ArrayLike

from cq_reflector.geometry.model.frame import Frame, cross3, point3, vector
from cq_reflector.geometry.model.part import HoleUse, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.plane.contour import Circle, upright_slot
from cq_reflector.geometry.sheet_metal import hardware, standard_parts
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.stack import Stack
from cq_reflector.solver.arrays import Array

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

    A bolt gets a cap nut. A stud has no head, and joins a tapped part on each side of its layers.
    """

    RIVET = "rivet"
    MACHINE_SCREW = "machine-screw"
    SERVICE_SCREW = "service-screw"
    BOLT = "bolt"
    STUD = "stud"


@dataclass(frozen=True, eq=False)
class Fastener:
    """A rivet or a screw that enters at the point `seat`, and passes `layers` of these thicknesses along `axis`.

    It moves with its `unit`, and must be undone to take that unit out if it `locks` it. In an exploded view it moves
    by `apart`. A screw may have a large `washer` under its head. Its rivet nut stays with `nut_unit`. A screw
    that is `built_in` is the threaded end of another part, so only its nut is placed.
    """

    kind: Kind
    seat: Array
    axis: Array
    layers: tuple[float, ...]
    unit: Unit = Unit.HOUSING
    locks: bool = False
    apart: ArrayLike = (0.0, 0.0, 0.0)
    stack: Stack = field(default_factory=Stack)
    diameter: float = hardware.FASTENER
    washer: bool = False
    nut_unit: Unit = Unit.HOUSING
    built_in: bool = False

    @property
    def backed(self) -> bool:
        """Whether it is a rivet in sheets that are too thin for it, so that it needs a washer behind them."""
        return self.kind == Kind.RIVET and sum(self.layers) < hardware.LEAST_GRIP

    @property
    def length(self) -> float:
        """The stock length that holds, measured from under the head."""
        grip = round(sum(self.layers), 6)
        if self.kind == Kind.RIVET:
            grip += self.backed * hardware.SMALL_WASHER.height
            return next(length for length, most in hardware.RIVET_GRIPS.items() if grip <= most)
        beyond = {Kind.SERVICE_SCREW: NUT_ENGAGEMENT - self.layers[-1], Kind.STUD: 2 * ENGAGEMENT}
        needed = round(self.washer * hardware.WASHER.height + grip + beyond.get(self.kind, ENGAGEMENT), 6)
        return next(length for length in hardware.THREADS[self.diameter].lengths if length >= needed)

    @property
    def lift(self) -> float:
        """How far in front of its seat its shank begins."""
        if self.kind == Kind.STUD:
            return (self.length - sum(self.layers)) / 2
        return self.washer * hardware.WASHER.height

    @property
    def cover(self) -> float:
        """The diameter of what bears on the first layer: the washer, or else the head."""
        head = hardware.RIVET_HEAD if self.kind == Kind.RIVET else hardware.THREADS[self.diameter].head
        return (hardware.WASHER if self.washer else head).diameter

    @property
    def shank(self) -> float:
        """The largest diameter that must pass the holes."""
        return hardware.RIVET_SHANK if self.kind == Kind.RIVET else self.diameter

    @property
    def opening(self) -> tuple[float, float]:
        """The width and the length of the hole or slot that takes up the joint's stack."""
        return self.stack.opening(self.shank)

    def hole(self, depth: float) -> tuple[float, float, HoleUse]:
        """Return the width, the length and the use of the hole in a sheet whose middle is that far below the seat."""
        last, size = depth > sum(self.layers[:-1]), {"size": f"{self.diameter:g}"}
        use = Text("Rivet Ø{size}", size) if self.kind == Kind.RIVET else Text("Screw M{size}", size)
        if last and self.kind == Kind.RIVET:
            return hardware.RIVET_HOLE, hardware.RIVET_HOLE, HoleUse(use, hardware.CLOSE_LIMIT)
        if last and self.kind == Kind.SERVICE_SCREW:
            nut = HoleUse(Text("Rivet nut M{size}", size), hardware.CLOSE_LIMIT)
            return hardware.RIVET_NUT_HOLE, hardware.RIVET_NUT_HOLE, nut
        return *self.opening, HoleUse(use)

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
            width, length, use = fastener.hole(depth)
            if width == length:
                panel.cut(panel.frame, Circle((u, v), width), takes=use)
            else:
                panel.cut(_slot_frame(fastener), upright_slot((0, 0), width, length), takes=use)


def place_fasteners(fasteners: Iterable[Fastener]) -> list[Placed]:
    """Return the screws and rivets in their places, then their washers and nuts. Like ones share a `Part`."""
    shared = cache(lambda make, *sizes: make(*sizes))
    makers = {Kind.RIVET: standard_parts.rivet, Kind.STUD: standard_parts.set_screw}
    placed, others = [], []
    for each in fasteners:
        frame, grip = Frame.along(each.seat, each.axis), sum(each.layers)
        apart, out = vector(each.apart), -(0 if each.kind in makers else UNSCREWED) * each.axis
        if not each.built_in:
            part = shared(makers.get(each.kind, standard_parts.screw), each.diameter, each.length)
            placed.append(Placed(part, each.unit, frame.shifted(n=-each.lift), apart + out, each.locks))
        if each.washer:
            washer = shared(standard_parts.washer, hardware.WASHER)
            others.append(Placed(washer, each.unit, frame.shifted(n=-each.lift), apart + out / 2, each.locks))
        if each.backed:
            washer = shared(standard_parts.washer, hardware.SMALL_WASHER)
            others.append(Placed(washer, each.unit, frame.shifted(n=grip), apart))
        if each.kind == Kind.BOLT:
            others.append(Placed(shared(standard_parts.cap_nut), each.unit, frame.shifted(n=grip), apart - 2 * out))
        if each.kind == Kind.SERVICE_SCREW:
            seat = frame.shifted(n=sum(each.layers[:-1]))
            others.append(Placed(shared(standard_parts.rivet_nut), each.nut_unit, seat))
    return [each for group in (placed, others) for each in sorted(group, key=_listed)]


def _listed(placed: Placed) -> tuple[str, float]:
    """Return the place of a standard part in the parts list: by its kind, and then by its size."""
    return placed.part.title.template, placed.part.mass


def _slot_frame(fastener: Fastener) -> Frame:
    """Return a frame at the fastener's seat whose v axis points the way in which its stack is the larger."""
    stack = fastener.stack
    across = cross3(vector(stack.direction), fastener.axis)
    lengthwise = cross3(fastener.axis, across) if stack.along >= stack.across else across
    return Frame.on(fastener.seat, cross3(lengthwise, fastener.axis), lengthwise)
