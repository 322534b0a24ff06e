"""How the sheet is bent and how closely parts are made. Lengths are in mm."""

from dataclasses import dataclass, field
from enum import StrEnum

from cq_reflector.geometry.model.deviations import parse_limits
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table, key


class GeneralTolerance(StrEnum):
    IT14 = "h14"
    FINE = "iso2768-f"
    MEDIUM = "iso2768-m"
    COARSE = "iso2768-c"
    VERY_COARSE = "iso2768-v"


@dataclass(frozen=True, kw_only=True)
class SheetMetal(Table):
    """The bent parts of the body."""

    table = "sheet_metal"

    thickness: float = key(0.5, "The thickness of the sheet for the body, its covers and the tray", (0.4, 2), "mm")
    bend_radius: float = key(1.0, "The radius inside a bend", (0.3, 5), "mm")
    k_factor: float = key(0.44, "The depth of the neutral layer in a bend, as a share of the thickness", (0.2, 0.5))


@dataclass(frozen=True, kw_only=True)
class Tolerances(Table):
    """The one source of every limit on the drawings and in the STEP files."""

    table = "tolerances"

    general: GeneralTolerance = key(
        GeneralTolerance.IT14, "The limits of sizes that have none of their own: IT14 (h14), or an ISO 2768 class"
    )
    profile: float = key(0.5, "The width of the zone that holds a mirror face", (0.01, 10), "mm")
    lamp_position: float = key(0.5, "The diameter of the zone that holds the lamp's axis", (0.01, 10), "mm")
    placement: float = key(0.0, "How far the product may lie to either side; tailoring allows for it", (0, 50), "mm")
    dimensions: dict[str, str] = field(
        default_factory=dict,
        hash=False,
        metadata={
            "doc": 'The limits of single dimensions, such as {"reflector.length" = "h12"}, "±0.3" or "+0.5/-0.2"'
        },
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, text in self.dimensions.items():
            parse_limits(name, text)


class HousingKind(StrEnum):
    GRILL = "grill"
    HEATER = "heater"


@dataclass(frozen=True, kw_only=True)
class Housing(Table):
    """What stands around the cassette."""

    table = "housing"
    kind: HousingKind = key(HousingKind.GRILL, "A whole grill, or a heater: the cassette alone, for your own machine")
    length: float | None = key(None, "The grill's overall length; the grate and the tray follow it", (100, 3000), "mm")
    width: float | None = key(
        None, "The grill's overall width from front to back, without the handle and the knobs", (100, 3000), "mm"
    )
    height: float | None = key(None, "The grill's overall height with its feet", (100, 3000), "mm")
    casing: bool = key(False, "Whether the grill gets an outer skin that a fan keeps cool")


@dataclass(frozen=True, kw_only=True)
class Cutout(Table):
    """A hole of the designer's own in a sheet part."""

    table = "cutouts"
    part: str = key("", "The name of the sheet part, as in the parts list")
    at: tuple[float, float, float] = key(
        (0.0, 0.0, 0.0), "The X, Y and Z of the hole's middle; the nearest flat face is cut", (-5000, 5000), "mm"
    )
    diameter: float | None = key(None, "The diameter of a round hole", (0.5, 2000), "mm")
    size: tuple[float, float] | None = key(
        None, "The two sides of a rectangular hole, the level one first", (0.5, 2000), "mm"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.part:
            raise DesignError("cutouts.part", "no part is named", 'Name a sheet part, such as part = "back-cover"')
        if self.diameter is None and self.size is None:
            raise DesignError("cutouts.diameter", "the hole has no size", "Give diameter = 8, or size = [30, 12]")
        if self.diameter is not None and self.size is not None:
            raise DesignError("cutouts.size", "the hole has both a diameter and a size", "Remove one of the two")
