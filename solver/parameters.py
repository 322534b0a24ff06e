"""The product, the lamp and the reflector, as the designer states them. Lengths are in mm.

A key that is None is left to the solver; `Profile` holds the same tables with the values that it used.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table, key

MAX_OUTLINE_POINTS = 100_000
MAX_FLUX_VALUES = 200
MAX_FRAGMENTS = 15
SIZE_KEYS = ("blank_width", "overall_width", "start_radius")


class Shape(StrEnum):
    HALF_ELLIPSE = "half-ellipse"
    HALF_CIRCLE = "half-circle"
    ELLIPSE = "ellipse"
    FLAT = "flat"
    OUTLINE = "outline"


class Variant(StrEnum):
    CONTINUOUS = "continuous"
    AXIAL_ACCESS = "axial-access"
    SIDE_ACCESS = "side-access"


class Method(StrEnum):
    ANALYTIC = "analytic"
    TAILORED = "tailored"


class MirrorMaterial(StrEnum):
    AISI_304 = "aisi-304"
    ALUMINIUM = "aluminium"


REFLECTANCE = {MirrorMaterial.AISI_304: 0.74, MirrorMaterial.ALUMINIUM: 0.90}


def _at_most(name: str, count: int, most: int) -> None:
    if count > most:
        raise DesignError(name, f"{count} entries are too many", f"Give at most {most}")


@dataclass(frozen=True, kw_only=True)
class Product(Table):
    """What is heated: a convex section on the grate, extruded along the lamp."""

    table = "product"

    shape: Shape = key(Shape.HALF_ELLIPSE, "The section; of a flat slab only the top is lit")
    width: float = key(100.0, "Across the lamp, mm; an outline has its own", (5, 1000))
    height: float = key(22.5, "Above the grate, mm; a half circle or an outline has its own", (0.5, 500))
    length: float = key(200.0, "Along the lamp, mm", (5, 2000))
    outline: tuple[tuple[float, float], ...] | None = key(
        None, 'For shape = "outline": a CSV or DXF file, or a list of [across, up] points in mm'
    )
    flux: tuple[float, ...] = key(
        (1.0,), "Wanted relative flux at even steps over the top, from back to front, such as [1, 1.2, 1]", (0.05, 20)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.shape == Shape.OUTLINE and self.outline is None:
            raise DesignError("product.outline", 'shape = "outline" needs one', 'Add outline = "steak.csv"')
        if self.shape != Shape.OUTLINE and self.outline is not None:
            raise DesignError("product.shape", f'"{self.shape}" takes no outline', 'Set shape = "outline"')
        if not self.flux:
            raise DesignError("product.flux", "the list is empty", "Give [1] for an even flux")
        _at_most("product.outline", len(self.outline or ()), MAX_OUTLINE_POINTS)
        _at_most("product.flux", len(self.flux), MAX_FLUX_VALUES)


@dataclass(frozen=True, kw_only=True)
class Lamp(Table):
    """A quartz tube lamp; by default the КИ 220-1000-1."""

    table = "lamp"

    power: float = key(1000.0, "Radiated power, W", (1, 20_000))
    height: float = key(90.0, "Of its axis above the grate, mm", (15, 1000))
    filament_length: float = key(260.0, "Glowing length, mm", (20, 2000))
    filament_diameter: float = key(1.3, "Of the coil, mm", (0.01, 20))
    tube_diameter: float = key(10.75, "Of the glass, mm", (3, 40))
    tube_length: float = key(295.0, "Of the glass, mm", (30, 2200))
    wall: float = key(1.0, "The thickness of the glass, mm; 0 leaves the glass out of the tracing", (0, 5))
    count: int = key(1, "How many lamps lie side by side, each under its own mirror", (1, 8))
    pitch: float | None = key(
        None, "The distance between the lamps' axes, mm; left open, it suits the product", (20, 1000)
    )

    @property
    def places(self) -> tuple[float, ...]:
        """Y of each lamp's axis, from the back to the front. A row has its places once its pitch is chosen."""
        return tuple((self.pitch or 0.0) * ((self.count - 1) / 2 - number) for number in range(self.count))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.filament_diameter >= self.tube_diameter:
            raise DesignError(
                "lamp.tube_diameter",
                f"a {self.filament_diameter:g} mm filament does not fit in a {self.tube_diameter:g} mm tube",
                f"Give {self.filament_diameter + 8:g}, or the lamp's true size",
            )
        if self.filament_length > self.tube_length:
            raise DesignError(
                "lamp.tube_length",
                f"a {self.filament_length:g} mm filament does not fit in a {self.tube_length:g} mm tube",
                f"Give {self.filament_length + 35:g}, or the lamp's true size",
            )


@dataclass(frozen=True, kw_only=True)
class Fragment(Table):
    """A piece of one member of the family of profiles."""

    table = "reflector.fragments"

    beta: tuple[float, float] = key((0.0, 180.0), "The range that it lights, degrees from the back edge", (0, 180))
    start_radius: float = key(None, "Of the member that it is cut from, mm", (5, 3000))

    def __post_init__(self) -> None:
        if self.start_radius is None:
            raise DesignError(
                f"{self.table}.start_radius", "a fragment has none", "Give each its own, as in start_radius = 100"
            )
        super().__post_init__()


@dataclass(frozen=True, kw_only=True)
class Reflector(Table):
    """The mirror sheets. At most one of blank_width, overall_width, start_radius and fragments sizes them."""

    table = "reflector"

    variant: Variant = key(Variant.CONTINUOUS, "How the product is loaded: under the edge, from an end, or by a window")
    method: Method = key(Method.ANALYTIC, "Even for an endless line, or corrected by tracing the real lamp")
    length: float | None = key(None, "Along the lamp, mm; 275, or to suit another lamp", (30, 2100))
    blank_width: float | None = key(
        None, "Of the flat sheet, or of all fragments together, mm; 214, or to suit the design", (20, 6000)
    )
    overall_width: float | None = key(None, "Over the outside of the formed sheets, mm", (10, 3000))
    start_radius: float | None = key(None, "From the lamp's axis to the mirror's back edge, mm", (5, 3000))
    fragments: tuple[Fragment, ...] = key(
        (), "Pieces of your own, adjoining from 0 to 180 degrees: [{beta = [0, 10], start_radius = 130}, ...]"
    )
    thickness: float = key(1.0, "Of the sheet, mm", (0.3, 4))
    material: MirrorMaterial = key(MirrorMaterial.AISI_304, "Of the sheets and the end plates")
    reflectance: float | None = key(None, "0.74 for steel and 0.9 for aluminium, unless given", (0.05, 1))
    reflectance_at_apex: float | None = key(None, "Of a soiled mirror, above the lamp", (0.05, 1))
    opening: float | None = key(
        None, "Half width of the gap under the mirror, seen from the lamp on the grate, mm; 100, or to suit", (3, 5000)
    )
    door_opening: float | None = key(None, "The same on the front side alone, mm; follows the window", (3, 5000))
    end_mirrors: bool = key(True, "Polished end plates; false gives narrow ribs outside the light")
    window: float | None = key(
        None, "For side access: the clear height above the grate, mm; 40, or more for a tall product", (5, 900)
    )
    underside: bool = key(False, "Add two mirrors below the grate")
    underside_start_radius: float | None = key(
        None, "From the lamp's axis to the outer edge of a mirror below the grate, mm", (20, 5000)
    )
    glass_clearance: float = key(5.0, "Least room between the lamp's glass and a sheet, mm", (0.5, 100))

    def __post_init__(self) -> None:
        super().__post_init__()
        _at_most("reflector.fragments", len(self.fragments), MAX_FRAGMENTS)
        given = [name for name in (*SIZE_KEYS, "fragments") if getattr(self, name)]
        if len(given) > 1:
            raise DesignError(
                f"reflector.{given[1]}", f"{given[0]} already sizes the mirror", f"Keep one of {' and '.join(given)}"
            )

    def unsized(self) -> Self:
        """The same, with its size left to the solver."""
        return replace(self, blank_width=None, overall_width=None, start_radius=None, fragments=())
