"""Parts in their places, grouped into the units that move together."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from numpy.typing import ArrayLike

from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.frame import WORLD, Frame, Y, Z, point3, vector
from cq_reflector.geometry.model.part import Instance, Part
from cq_reflector.solver.arrays import Array


class Unit(StrEnum):
    HOUSING = "housing"
    COVER = "cover"
    CASSETTE = "cassette"
    DOOR = "door"
    PAN = "pan"
    PANEL = "panel"
    GRATE = "grate"
    PRODUCT = "product"
    CRADLE = "cradle"
    TRAY = "tray"


@dataclass(frozen=True, eq=False)
class Placed:
    """`apart` takes it away from its unit in an exploded view. A screw that `locks` its unit is undone to move it."""

    part: Part
    unit: Unit
    frame: Frame = WORLD
    apart: ArrayLike = (0.0, 0.0, 0.0)
    locks: bool = False


@dataclass(frozen=True, eq=False)
class Member(Instance):
    """An instance that knows what it moves with."""

    unit: Unit = Unit.HOUSING
    locks: bool = False


def members(layout: GrillLayout, placed: Sequence[Placed]) -> tuple[Member, ...]:
    """Name each after its part, with a number where there are several."""
    totals, numbers = Counter(item.part for item in placed), Counter[Part]()
    moves, named = _exploded_units(layout), []
    for item in placed:
        numbers[item.part] += 1
        name = f"{item.part.name}-{numbers[item.part]}" if totals[item.part] > 1 else item.part.name
        explode = point3(moves[item.unit] + vector(item.apart))
        named.append(Member(name, item.part, item.frame.location, explode, item.unit, item.locks))
    return tuple(named)


def way_out(layout: GrillLayout) -> Array:
    """The level direction in which grate, tray and cradle leave through the door."""
    return vector((-1, 0, 0) if layout.from_end else (0, -1, 0))


def _exploded_units(layout: GrillLayout) -> dict[Unit, Array]:
    """Far enough for each unit to be seen whole from above the front."""
    shell, out = layout.shell, way_out(layout)
    depth, height = shell.back - shell.front, shell.top - shell.bottom
    clear = 2 * shell.half_chamber if layout.from_end else depth
    drawn = out * (clear + 40)
    return {
        Unit.HOUSING: 0 * Z,
        Unit.COVER: depth * Y + 2.2 * height * Z,
        Unit.CASSETTE: 0.2 * depth * Y + (shell.top - layout.grate.shelf + 0.5 * depth) * Z,
        Unit.DOOR: out * (2 * clear + 80) - 0.5 * height * Z,
        Unit.PAN: -1.3 * height * Z,
        Unit.PANEL: -0.3 * depth * Y + vector((0.25 * depth, 0, 0)),
        Unit.GRATE: drawn,
        Unit.PRODUCT: drawn + 30 * Z,
        Unit.CRADLE: drawn - 0.4 * depth * Z,
        Unit.TRAY: drawn - (0.9 if layout.cradle else 0.5) * depth * Z,
    }
