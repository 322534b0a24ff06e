"""Parts in their places, grouped into the units that move together."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from numpy.typing import ArrayLike

from cq_reflector.geometry.model.frame import WORLD, Frame, point3, vector
from cq_reflector.geometry.model.part import Instance, Part
from cq_reflector.solver.arrays import Array


class Unit(StrEnum):
    """The groups of parts that move together when the grill is opened or taken apart."""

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
    CASING = "casing"
    LID = "lid"


@dataclass(frozen=True, eq=False)
class Placed:
    """A part, the unit that it moves with, and the frame that puts it in its place.

    `apart` takes it away from its unit in an exploded view. A screw that `locks` its unit is undone to move that unit.
    A `name` takes the place of the one that it would get from its part.
    """

    part: Part
    unit: Unit
    frame: Frame = WORLD
    apart: ArrayLike = (0.0, 0.0, 0.0)
    locks: bool = False
    name: str = ""


@dataclass(frozen=True, eq=False)
class Member(Instance):
    """An instance that knows what it moves with."""

    unit: Unit = Unit.HOUSING
    locks: bool = False


def members(placed: Sequence[Placed], moves: Mapping[Unit, Array]) -> tuple[Member, ...]:
    """Return the instances, each named after its part, with a number where there are several.

    `moves` say how far each unit moves in an exploded view.
    """
    totals, numbers = Counter(item.part for item in placed), Counter[Part]()
    named = []
    for item in placed:
        numbers[item.part] += 1
        name = f"{item.part.name}-{numbers[item.part]}" if totals[item.part] > 1 else item.part.name
        explode = point3(moves[item.unit] + vector(item.apart))
        named.append(Member(item.name or name, item.part, item.frame.location, explode, item.unit, item.locks))
    return tuple(named)
