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

    from cq_reflector.geometry.model.circuit import Circuit

Point3 = tuple[float, float, float]

EDGE_DATUM = "A"
"""The letter of the long edge from which a mirror sheet is formed and measured."""
BEND_ANGLE_TOLERANCE = 1.0
"""How many degrees a bend may be off either way, unless its flat pattern says otherwise."""


@dataclass(frozen=True)
class Text:
    """English words with `{fields}`, kept apart from their values so that a drawing can translate them."""

    template: str
    values: Mapping[str, float | str | Text] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.template.format_map(
            {name: int(it) if isinstance(it, float) and it.is_integer() else it for name, it in self.values.items()}
        )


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
    A `tabulated` size stands in the table of holes, and on no view.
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
    tabulated: bool = False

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
    """A zone `value` mm wide (for a position, in diameter) on the face that holds `point`.

    `cautions` are sentences that belong to this tolerance, such as how the part is held while it is measured. Every
    sheet that prints the tolerance prints them among its notes, and gives their numbers beside the frame.
    """

    characteristic: Characteristic
    value: float
    point: Point3
    datums: tuple[str, ...] = ()
    cautions: tuple[Text, ...] = ()


@dataclass(frozen=True)
class Finish:
    """The roughness Ra, in µm, of the face that holds `point`."""

    roughness: float
    point: Point3


@dataclass(frozen=True)
class Thread:
    """A tapped metric hole of coarse pitch. The solid has a plain hole there, at the size of the thread's core.

    `mouth` is the middle of the hole's opening, and `axis` points from there into the material. `depth` is the length
    of full thread in mm, or None if it runs through. `count` says for how many like holes this one stands.
    """

    diameter: float
    mouth: Point3
    axis: Point3
    depth: float | None = None
    count: int = 1


class WeldKind(StrEnum):
    FILLET = "fillet"
    BUTT = "butt"
    SPOT = "spot"


@dataclass(frozen=True)
class Weld:
    """A weld at `point`, which lies on the solid's surface. It stands for `count` like welds.

    `size` is the leg of a fillet, the depth of a butt weld or the diameter of a spot, in mm. `process` is the number
    in ISO 4063: 141 is TIG welding, 21 is resistance spot welding and 23 is projection welding, as of crossed wires.
    """

    kind: WeldKind
    point: Point3
    size: float | None = None
    count: int = 1
    process: int = 141


@dataclass(frozen=True)
class Callout:
    """A few words at the end of a leader, whose arrow touches `point`."""

    text: Text
    point: Point3


@dataclass(frozen=True)
class Piece:
    """What a welded part is made of: `count` pieces of stock, whose `title` gives their sizes.

    `point` lies on one of them.
    """

    title: Text
    count: int
    point: Point3


@dataclass(frozen=True)
class Designation:
    """How a standard names a bought part: `Designation(Text("Blind rivet"), "ISO 15983", "3.2 × 6 - A2/A2")`.

    Drawings and parts lists print the three in the order that their own standard asks for. Under ESKD a part with a
    designation goes among the standard items, which are sorted by name, then by standard and then by size.
    """

    name: Text
    standard: str
    size: str

    def __str__(self) -> str:
        return f"{self.name} {self.standard} - {self.size}"


@dataclass(frozen=True)
class Bend:
    """The middle line of a bend on the blank. `angle` is in degrees from flat, positive towards the viewer.

    A bend of 180° either way is a hem.
    """

    start: Point2
    end: Point2
    angle: float
    radius: float


@dataclass(frozen=True)
class HoleUse:
    """What a hole takes, in a few words. A `limit` is the ± on its size, where the general one is too wide for that."""

    takes: Text
    limit: float | None = None


@dataclass(frozen=True)
class FlatPattern:
    """A blank at 1:1, with the lower left corner of its bounding box at the origin.

    `k_factor` is the one with which its bends were unfolded. Each bend may be off by `angle_tolerance` degrees.
    `uses` says what its holes are for.
    """

    thickness: float
    outline: Contour
    holes: tuple[Contour | Circle, ...] = ()
    bends: tuple[Bend, ...] = ()
    k_factor: float | None = None
    angle_tolerance: float = BEND_ANGLE_TOLERANCE
    uses: Mapping[Contour | Circle, HoleUse] = field(default_factory=dict, hash=False)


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
    it. `stated_mass` (kg) is for a bought part whose solid is only an envelope. A bought part that a standard
    defines has a `designation`.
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
    threads: tuple[Thread, ...] = ()
    welds: tuple[Weld, ...] = ()
    callouts: tuple[Callout, ...] = ()
    designation: Designation | None = None
    pieces: tuple[Piece, ...] = ()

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
    """A numbered row of the parts list; the balloons of the assembly drawing use the same numbers."""

    number: int
    part: Part
    quantity: int


@dataclass(frozen=True, eq=False)
class Assembly:
    """Parts in their places, such as a cassette or a whole grill. The exports and the drawings take any assembly.

    `dimensions` are the main sizes on its drawing, which the design file calls `assembly.NAME`. `chamber_volume` is in
    litres, and is None for an assembly that encloses nothing. `steps` give the order of assembly, one sentence or
    two for each step. The points of `datums`, `geometric_tolerances` and `callouts` lie on the placed solids.
    `doubtful_sizes` holds the `PART.name` of each size at whose limits the parts may not fit or work. Only a
    whole grill or heater has a `circuit`.

    Each of the `subassemblies` gets a drawing of its own, `drawings/NAME.dxf`. It is made of the same `Part` objects
    in the same places, and its parts stay among this assembly's `instances`, which always hold everything.
    """

    name: str
    profile: Profile
    tolerances: Tolerances
    instances: tuple[Instance, ...]
    dimensions: tuple[Dimension, ...]
    chamber_volume: float | None = None
    notes: tuple[Text, ...] = ()
    warnings: tuple[str, ...] = ()
    steps: tuple[Text, ...] = ()
    datums: tuple[Datum, ...] = ()
    geometric_tolerances: tuple[GeometricTolerance, ...] = ()
    callouts: tuple[Callout, ...] = ()
    subassemblies: tuple[Assembly, ...] = ()
    order: tuple[Part, ...] = ()
    is_heater: bool = False
    doubtful_sizes: frozenset[str] = frozenset()
    circuit: Circuit | None = None

    @property
    def parts(self) -> tuple[Part, ...]:
        return tuple(dict.fromkeys(instance.part for instance in self.instances))

    @property
    def items(self) -> tuple[Item, ...]:
        """The rows of the parts list: in `order` if that is given, or else made parts first. The product has none."""
        listed = self.order or [
            part for source in (Source.MADE, Source.BOUGHT) for part in self.parts if part.source == source
        ]
        return tuple(
            Item(number, part, sum(instance.part is part for instance in self.instances))
            for number, part in enumerate(listed, 1)
        )

    @property
    def mass(self) -> float:
        return sum(instance.part.mass for instance in self.instances)
