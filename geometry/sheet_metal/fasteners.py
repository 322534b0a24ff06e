"""Rivets and screws. A `Fastener` drills every sheet that it joins and places its own solid, so holes line up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import shapely
from numpy.typing import ArrayLike

from cq_reflector.geometry.model.frame import Frame, vector
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.part import Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import turned
from cq_reflector.geometry.plane.contour import Circle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.making import STEEL_DARK, bought
from cq_reflector.geometry.sheet_metal.stock import RIVET_HEAD, SCREW_HEAD, screw_length
from cq_reflector.solver.arrays import Array

RIVET_HOLE, CLEARANCE_HOLE = 3.1, 3.2
PILOT_HOLE, M3_CORE, M4_CORE = 2.4, 2.5, 3.3
"""A screw is modelled at the size of the hole that it threads into."""
RIVET_LENGTHS = (6.0, 8.0, 10.0, 12.0, 16.0)
MACHINE_SCREW_LENGTH, DOOR_SCREW_LENGTH = 10.0, 6.0
ROUNDING = 1e-3


class Kind(StrEnum):
    RIVET = "rivet"
    TAPPING_SCREW = "tapping-screw"
    MACHINE_SCREW = "machine-screw"
    DOOR_SCREW = "door-screw"


@dataclass(frozen=True, eq=False)
class Fastener:
    """Its head sits at `seat`, and it passes `layers` along `axis`.

    A tapping screw threads into the last layer; one that only `pins` the others threads into the first.
    """

    kind: Kind
    seat: Array
    axis: Array
    layers: tuple[float, ...]
    unit: Unit = Unit.HOUSING
    locks: bool = False
    apart: ArrayLike = (0.0, 0.0, 0.0)
    pins: bool = False

    @property
    def length(self) -> float:
        if self.kind == Kind.RIVET:
            return next(length for length in RIVET_LENGTHS if length >= sum(self.layers) + 3)
        if self.kind == Kind.TAPPING_SCREW:
            return screw_length(sum(self.layers))
        return MACHINE_SCREW_LENGTH if self.kind == Kind.MACHINE_SCREW else DOOR_SCREW_LENGTH

    def hole(self, depth: float) -> float:
        """The diameter of the hole in a sheet whose middle is that far below the head."""
        if self.kind == Kind.RIVET:
            return RIVET_HOLE
        threads = depth < self.layers[0] if self.pins else depth > sum(self.layers[:-1])
        return PILOT_HOLE if self.kind == Kind.TAPPING_SCREW and threads else CLEARANCE_HOLE

    def moved(self, frame: Frame) -> "Fastener":
        seat, axis, apart = frame.point(self.seat), self.axis @ frame.axes, vector(self.apart) @ frame.axes
        return replace(self, seat=seat, axis=axis, apart=apart)


def drill(blank: Blank, fasteners: Sequence[Fastener]) -> None:
    """Give the blank a hole for each fastener that joins it."""
    axes = vector([fastener.axis for fastener in fasteners]).reshape(-1, 3)
    for panel in blank.panels:
        region, facing = shapely.Polygon(panel.corners), axes @ panel.frame.normal
        for fastener, sign in zip(fasteners, facing, strict=True):
            if abs(sign) < 1 - ROUNDING**2:
                continue
            u, v, n = panel.frame.local(fastener.seat).tolist()
            depth = (blank.metal.thickness / 2 - n) * sign
            if 0 < depth < sum(fastener.layers) and shapely.contains_xy(region, u, v):
                panel.holes.append(Circle((u, v), fastener.hole(depth)))


def place_fasteners(fasteners: Iterable[Fastener]) -> list[Placed]:
    parts: dict[tuple[Kind, float], Part] = {}
    placed = []
    for fastener in sorted(fasteners, key=lambda fastener: (fastener.kind, fastener.length)):
        size = fastener.kind, fastener.length
        if size not in parts:
            parts[size] = _part(*size)
        apart = vector(fastener.apart) - (0 if fastener.kind == Kind.RIVET else 20) * fastener.axis
        placed.append(
            Placed(parts[size], fastener.unit, Frame.along(fastener.seat, fastener.axis), apart, fastener.locks)
        )
    return placed


def _part(kind: Kind, length: float) -> Part:
    size = {"length": f"{length:g}"}
    title, head, shank = {
        Kind.RIVET: (Text("Blind rivet 3 × {length}, dome head", size), (RIVET_HEAD, 6.0), 3.0),
        Kind.TAPPING_SCREW: (Text("Tapping screw ST2.9 × {length}, pan head", size), (SCREW_HEAD, 5.6), PILOT_HOLE),
        Kind.MACHINE_SCREW: (Text("Screw M3 × {length}, pan head", size), (SCREW_HEAD, 5.6), M3_CORE),
        Kind.DOOR_SCREW: (Text("Screw M4 × {length}, flat head, with a soft washer", size), (1.0, 9.0), M4_CORE),
    }[kind]
    name = f"{kind}-{int(length)}mm" if kind in (Kind.RIVET, Kind.TAPPING_SCREW) else str(kind)
    return bought(name, title, STAINLESS, turned(-head[0], head, (length, shank)), STEEL_DARK)
