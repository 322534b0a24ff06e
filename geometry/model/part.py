"""What a part states once, for its solid, its drawing, its STEP tolerances and the parts list to read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING

from cq_reflector.geometry.model.materials import Material
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.plane.contour import Circle, Contour, Point2
from cq_reflector.solver.profile.profile import Profile, Sheet

if TYPE_CHECKING:
    import cadquery as cq

Point3 = tuple[float, float, float]

EDGE_DATUM = "A"
"""The letter of the long edge from which a mirror sheet is formed and measured."""


@dataclass(frozen=True)
class Text:
    """English words with `{fields}`, kept apart from their values so that a drawing can translate them."""

    template: str
    values: Mapping[str, float | str] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.template.format_map(self.values)


class Source(StrEnum):
    MADE = "made"
    BOUGHT = "bought"
    REFERENCE = "reference"


class Measure(StrEnum):
    X = "x"
    Y = "y"
    Z = "z"
    DIAMETER = "diameter"
    RADIUS = "radius"


class Fit(StrEnum):
    """Which way the general tolerance lies: under an outside size, over an inside size, or on both sides."""

    SHAFT = "shaft"
    HOLE = "hole"
    SYMMETRIC = "symmetric"
    BASIC = "basic"
    REFERENCE = "reference"


@dataclass(frozen=True)
class Dimension:
    """A size between two points of the part. `limits_of` in `limits` gives its deviations.

    X, Y and Z measure along that axis, between two points on the solid's surface. A diameter or radius runs from the
    centre (`start`) to a point on the round feature (`end`), whose axis is `axis`. With `on_flat` the points are in
    the flat pattern, with Z = 0. `name` is unique in its part: the design file calls it `PART.name`.
    `deviations` (upper, lower) take the place of the general limits where those would stop the part from working.
    """

    name: str
    measure: Measure
    start: Point3
    end: Point3
    fit: Fit = Fit.SYMMETRIC
    axis: Point3 | None = None
    count: int = 1
    on_flat: bool = False
    deviations: tuple[float, float] | None = None

    @property
    def value(self) -> float:
        steps = [end - start for start, end in zip(self.start, self.end, strict=True)]
        if self.measure in (Measure.DIAMETER, Measure.RADIUS):
            radius = sum(step * step for step in steps) ** 0.5
            return 2 * radius if self.measure == Measure.DIAMETER else radius
        return abs(steps["xyz".index(self.measure)])


@dataclass(frozen=True)
class Datum:
    """The face of the solid that holds `point`."""

    letter: str
    point: Point3


class Characteristic(StrEnum):
    SURFACE_PROFILE = "surface-profile"
    POSITION = "position"


@dataclass(frozen=True)
class GeometricTolerance:
    """A zone `value` mm wide (for a position, in diameter) on the face that holds `point`."""

    characteristic: Characteristic
    value: float
    point: Point3
    datums: tuple[str, ...] = ()


@dataclass(frozen=True)
class Finish:
    """The roughness Ra, in µm, of the face that holds `point`."""

    roughness: float
    point: Point3


@dataclass(frozen=True)
class Bend:
    """The middle line of a bend on the blank. `angle` is in degrees from flat, positive towards the viewer."""

    start: Point2
    end: Point2
    angle: float
    radius: float


@dataclass(frozen=True)
class FlatPattern:
    """A blank at 1:1, with the lower left corner of its bounding box at the origin."""

    thickness: float
    outline: Contour
    holes: tuple[Contour | Circle, ...] = ()
    bends: tuple[Bend, ...] = ()


@dataclass(frozen=True)
class Forming:
    """How a mirror sheet is shaped and checked.

    `coordinates` are basic points of the mirror face: u from the edge at datum A towards the other long edge, and v
    square to that, towards the face. `brake` is the press-brake table, as lines on the part's blank, seen from the
    mirror side; a rolled sheet does not need it. `gauge` is a template that fits the mirror face.
    """

    sheet: Sheet
    coordinates: tuple[Point2, ...]
    brake: tuple[Bend, ...]
    gauge: FlatPattern


@dataclass(frozen=True, eq=False)
class Part:
    """One row of the parts list. A made part is modelled square to the axes, or where it sits in the grill.

    `name` is fit for a file name. `title` names it on a drawing, and describes a bought part well enough to order
    it. `stated_mass` (kg) is for a bought part whose solid is only an envelope.
    """

    name: str
    title: Text
    source: Source
    material: Material | None
    solid: cq.Shape
    colour: tuple[float, float, float, float]
    dimensions: tuple[Dimension, ...] = ()
    datums: tuple[Datum, ...] = ()
    geometric_tolerances: tuple[GeometricTolerance, ...] = ()
    finishes: tuple[Finish, ...] = ()
    notes: tuple[Text, ...] = ()
    flat: FlatPattern | None = None
    forming: Forming | None = None
    stated_mass: float | None = None

    @cached_property
    def mass(self) -> float:
        """Of one piece, kg."""
        if self.stated_mass is not None:
            return self.stated_mass
        return self.solid.Volume() * self.material.density * 1e-9 if self.material else 0.0


@dataclass(frozen=True, eq=False)
class Instance:
    """A part in its place. `explode` is how far it moves in an exploded view."""

    name: str
    part: Part
    location: cq.Location
    explode: Point3 = (0.0, 0.0, 0.0)

    @cached_property
    def solid(self) -> cq.Shape:
        return self.part.solid.moved(self.location)


@dataclass(frozen=True)
class Item:
    """A numbered row of the parts list; the balloons of the general view use the same numbers."""

    number: int
    part: Part
    quantity: int


@dataclass(frozen=True, eq=False)
class Assembly:
    """Parts in their places, such as a cassette or a whole grill. The exports and the drawings take any assembly.

    `dimensions` are the main sizes on its drawing, which the design file calls `assembly.NAME`. `chamber_volume` is in
    litres, and is None for an assembly that encloses nothing.
    """

    name: str
    profile: Profile
    tolerances: Tolerances
    instances: tuple[Instance, ...]
    dimensions: tuple[Dimension, ...]
    chamber_volume: float | None = None
    notes: tuple[Text, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def parts(self) -> tuple[Part, ...]:
        return tuple(dict.fromkeys(instance.part for instance in self.instances))

    @property
    def items(self) -> tuple[Item, ...]:
        """Made parts, then bought ones. The product has no row."""
        listed = [part for source in (Source.MADE, Source.BOUGHT) for part in self.parts if part.source == source]
        return tuple(
            Item(number, part, sum(instance.part is part for instance in self.instances))
            for number, part in enumerate(listed, 1)
        )

    @property
    def mass(self) -> float:
        return sum(instance.part.mass for instance in self.instances)
