"""The product, the lamp and the mirror, as the designer states them. Lengths are in mm.

A key that is None or `Suggested` is left to the solver. `Profile` holds the same tables with the values that it used.
"""

import math
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import Any, NamedTuple, Self

from cq_reflector.solver.emitter import (
    COATS,
    ENDS,
    HALOGEN_EFFICIENCY,
    SHEATH_EFFICIENCY,
    SHEATH_LOAD,
    Cap,
    Coating,
    Coil,
    Emitter,
    Envelope,
    LampKind,
)
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Suggested, Table, key
from cq_reflector.solver.metals import MirrorMaterial

MAX_OUTLINE_POINTS = 100_000
THINNEST = 0.01
"""The least height of a product, which is that of a thin film, mm."""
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


class Back(StrEnum):
    BRIGHT = "bright"
    BLACK = "black"


class LampModel(StrEnum):
    """The common types of lamp, named by their cap and their length in the trade."""

    R7S_118 = "r7s-118"
    R7S_189 = "r7s-189"
    R7S_254 = "r7s-254"
    R7S_331 = "r7s-331"
    SK15_350 = "sk15-350"


class TypicalLamp(NamedTuple):
    """The typical values of one type of lamp. They do not come from any one maker's data sheet.

    `power` is the rating of a model, and what the stock lamp radiates.
    """

    cap: Cap
    tube_length: float
    filament_length: float
    power: float
    tube_diameter: float
    voltage: float = 230.0


STOCK_LAMPS = {
    Cap.R7S: TypicalLamp(Cap.R7S, 295.0, 260.0, 1000.0, 10.75, 220.0),
    Cap.SK15: TypicalLamp(Cap.SK15, 335.0, 260.0, 1000.0, 10.75, 220.0),
    Cap.STUD: TypicalLamp(Cap.STUD, 340.0, 260.0, 157.0, 8.5),
}
"""The lamp of a design that names no model. The longer SK15 caps need longer dark ends, and so does an element."""
LAMP_MODELS = {
    LampModel.R7S_118: TypicalLamp(Cap.R7S, 114.2, 70.0, 500.0, 10.0),
    LampModel.R7S_189: TypicalLamp(Cap.R7S, 185.7, 130.0, 1000.0, 10.0),
    LampModel.R7S_254: TypicalLamp(Cap.R7S, 250.7, 185.0, 1500.0, 10.0),
    LampModel.R7S_331: TypicalLamp(Cap.R7S, 327.4, 260.0, 2000.0, 10.0),
    LampModel.SK15_350: TypicalLamp(Cap.SK15, 350.0, 275.0, 1000.0, 11.0),
}
SHORTEST_STOCK_FILAMENT = 235.0
"""A stated filament that is shorter than this gets a shorter tube than the stock lamp's, mm."""
SHORTEST_DARK_ENDS = 10.0
"""An open tube keeps its usual length while it is this much longer than the stated filament, mm."""
ROOM_FOR_COIL = 8.0
"""How much wider than a fat coil its tube is, mm."""
USUAL_WALL = 1.0
LEAST_EFFICIENCY = 0.5
THICKEST_SHEATH = 12.0
"""The holders take no thicker element, mm."""
SHORTEST_COLD_END = 20.0
"""An element is clamped by this much unheated sheath at each end, mm."""


def nearest_allowed(table: type[Table], name: str, value: float) -> float:
    """Return the nearest value that the limits of this key allow."""
    low, high = next(item for item in fields(table) if item.name == name).metadata["limits"]
    return float(min(high, max(low, value)))


def _at_most(name: str, count: int, most: int) -> None:
    if count > most:
        raise DesignError(name, f"{count} entries are too many", f"Give at most {most}")


@dataclass(frozen=True, kw_only=True)
class Product(Table):
    """What is heated: a convex section on the grate, extruded along the lamp."""

    table = "product"

    shape: Shape = key(Shape.HALF_ELLIPSE, "The shape of the product's section; a flat product is lit on its top only")
    width: float = key(Suggested(100), "The product's width across the lamp; an outline has its own", (5, 1000), "mm")
    height: float = key(
        Suggested(22.5),
        "The product's height above the grate; a half circle or an outline has its own",
        (THINNEST, 500),
        "mm",
    )
    width_range: tuple[float, float] | None = key(
        None, "The least and the greatest width of your products; an open width is its middle", (5, 1000), "mm"
    )
    height_range: tuple[float, float] | None = key(
        None, "The least and the greatest height of your products; an open height is its middle", (THINNEST, 500), "mm"
    )
    length: float = key(200.0, "The product's length along the lamp", (5, 2000), "mm")
    outline: tuple[tuple[float, float], ...] | None = key(
        None, 'The section for shape = "outline": a CSV or DXF file, or a list of [across, up] points in mm'
    )
    convex: bool = key(
        False, "Whether an outline with hollows, such as a row of sausages, is lit as its convex envelope"
    )
    flux: tuple[float, ...] = key(
        (1.0,),
        "The relative flux that you want at even steps over the top, from back to front, such as [1, 1.2, 1]",
        (0.05, 20),
    )

    def sized(self, shares: tuple[float, float]) -> tuple[float, float]:
        """Return the factors on the width and the height of the product that lies at these shares of its ranges."""
        wide, high = (
            (ends[0] + share * (ends[1] - ends[0])) / size if ends else 1.0
            for ends, share, size in zip(
                (self.width_range, self.height_range), shares, (self.width, self.height), strict=True
            )
        )
        return wide, wide if self.shape == Shape.HALF_CIRCLE else high

    def _take_middle(self, name: str) -> None:
        """Give an open width or height the middle of its range, and refuse a stated one that lies outside it."""
        ends, size, range_key = getattr(self, f"{name}_range"), getattr(self, name), f"product.{name}_range"
        if ends and ends[0] > ends[1]:
            raise DesignError(range_key, "the least size comes first", f"Give [{ends[1]:g}, {ends[0]:g}]")
        if self.is_open(name):
            object.__setattr__(self, name, Suggested(sum(ends) / 2) if ends else getattr(Product, name))
        elif ends and not ends[0] <= size <= ends[1]:
            remedy = f"Give [{min(ends[0], size):.10g}, {max(ends[1], size):.10g}]"
            remedy += "" if self.shape == Shape.OUTLINE else f", or leave out product.{name}"
            raise DesignError(range_key, f"the product's own {name} of {size:g} mm lies outside it", remedy)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.shape == Shape.HALF_CIRCLE and self.height_range:
            raise DesignError("product.height_range", "the height of a half circle follows its width", "Leave it out")
        self._take_middle("width")
        self._take_middle("height")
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
    """A quartz tube lamp or a sheathed element, or a row of them. The default is the КИ 220-1000-1.

    A size that is left open holds a `Suggested` number. It follows the model and the lamp's other sizes here, and the
    product in the solver. `dataclasses.replace` keeps it open, unless it is given a plain number.
    `open_keys` names those sizes. Two lamps that differ in it are not equal, because they may give other mirrors.
    """

    table = "lamp"

    model: LampModel | None = key(None, "A common type of lamp, whose typical sizes fill the keys that are left open")
    power: float = key(
        Suggested(1000), "The power that one lamp radiates; left open, it follows the rating", (1, 20_000), "W"
    )
    rated_power: float = key(
        Suggested(1136),
        "The electric power on the lamp's label; left open, it is the model's or follows the power",
        (1, 25_000),
        "W",
    )
    voltage: float = key(Suggested(220), "The voltage that the parts list states for the lamp", (6, 690), "V")
    kind: LampKind = key(LampKind.HALOGEN, "A halogen lamp in a quartz tube, or a straight element in a metal sheath")
    coating: Coating = key(Coating.NONE, "A reflecting coat on the half of the glass that faces away from the product")
    cap: Cap | None = key(None, "The caps at the lamp's ends; left open, they are the model's, or else r7s")
    height: float = key(
        Suggested(90),
        "The height of the lamp's axis above the grate; left open, it suits the product",
        (15, 1000),
        "mm",
    )
    filament_length: float = key(
        Suggested(260), "The length that glows; left open, it suits the tube or the product", (20, 2000), "mm"
    )
    filament_diameter: float = key(Suggested(1.3), "The diameter of the coil", (0.01, 20), "mm")
    tube_diameter: float = key(Suggested(10.75), "The outer diameter of the glass or the sheath", (3, 40), "mm")
    tube_length: float = key(
        Suggested(295),
        "The length between r7s contacts, over sk15 caps or over a sheath; left open, it suits the filament",
        (30, 2200),
        "mm",
    )
    wall: float = key(Suggested(1), "The thickness of the glass; 0 leaves the glass out of the tracing", (0, 5), "mm")
    count: int = key(1, "How many lamps lie side by side, each under its own mirror", (1, 8))
    pitch: float | None = key(
        None, "The distance between the lamps' axes; left open, it suits the product", (20, 1000), "mm"
    )

    open_keys: frozenset[str] = field(default=frozenset(), init=False, repr=False)

    @property
    def places(self) -> tuple[float, ...]:
        """Y of each lamp's axis, from the back to the front. A row has its places once its pitch is chosen."""
        return tuple((self.pitch or 0.0) * ((self.count - 1) / 2 - number) for number in range(self.count))

    @property
    def emitter(self) -> Emitter:
        """One lamp of the row, as the light, the heat and the solids see it."""
        coil = Coil(self.filament_diameter / 2, self.filament_length, self.power)
        envelope, ends = Envelope(self.tube_diameter / 2, self.wall), ENDS[self.fitted_cap]
        return Emitter(coil, envelope, self.power / self.rated_power, ends, self.kind, COATS.get(self.coating))

    @property
    def is_sheathed(self) -> bool:
        return self.kind == LampKind.SHEATHED

    @property
    def fitted_cap(self) -> Cap:
        """The cap that the lamp has, whether it is stated or not."""
        return self.cap or (LAMP_MODELS[self.model].cap if self.model else Cap.STUD if self.is_sheathed else Cap.R7S)

    def settled(self) -> Self:
        """Return the same lamp with every value stated, so that nothing follows the product any more.

        Of the power and the rating, the one that follows the other stays open. So do the sizes that an element lacks.
        """
        derived = {self._derived_power, *("filament_diameter", "wall") * self.is_sheathed}
        stated: dict[str, Any] = {name: float(getattr(self, name)) for name in self.open_keys - derived}
        return replace(self, cap=self.fitted_cap, **stated)

    def __post_init__(self) -> None:
        object.__setattr__(self, "open_keys", frozenset(name for name in vars(self) if self.is_open(name)))
        self._check_kind()
        for name, value in (self._element_suggestions() if self.is_sheathed else self._suggestions()).items():
            if name in self.open_keys:
                object.__setattr__(self, name, Suggested(value))
        if "wall" in self.open_keys:
            object.__setattr__(self, "wall", Suggested(self._wall_that_fits()))
        super().__post_init__()
        self._check_sizes()

    @property
    def _usual_efficiency(self) -> float:
        return SHEATH_EFFICIENCY if self.is_sheathed else HALOGEN_EFFICIENCY

    @property
    def _derived_power(self) -> str:
        """The key that follows the other if it is open. A model or an element has a rating; others have a power."""
        is_rated = not self.is_open("rated_power") or ((self.model or self.is_sheathed) and self.is_open("power"))
        return "power" if is_rated else "rated_power"

    def _suggestions(self) -> dict[str, float]:
        """Return what each key would be if it were open, from the model and from the keys that are stated."""
        usual = LAMP_MODELS[self.model] if self.model else STOCK_LAMPS[self.fitted_cap]
        filament, tube = usual.filament_length, usual.tube_length
        dark_ends = tube - filament
        if "filament_length" not in self.open_keys:
            shortest = 0.0 if self.model else SHORTEST_STOCK_FILAMENT
            if not shortest <= self.filament_length <= tube - SHORTEST_DARK_ENDS:
                tube = nearest_allowed(Lamp, "tube_length", self.filament_length + dark_ends)
        elif "tube_length" not in self.open_keys and not tube - SHORTEST_DARK_ENDS <= self.tube_length <= tube + 5:
            filament = nearest_allowed(Lamp, "filament_length", round(self.tube_length - dark_ends, 6))
        coil = Lamp.filament_diameter if self.is_open("filament_diameter") else self.filament_diameter
        diameter = usual.tube_diameter if coil < usual.tube_diameter else coil + ROOM_FOR_COIL
        return self._powers(usual.power) | {
            "voltage": usual.voltage,
            "filament_diameter": coil,
            "filament_length": filament,
            "tube_length": tube,
            "tube_diameter": nearest_allowed(Lamp, "tube_diameter", diameter),
        }

    def _element_suggestions(self) -> dict[str, float]:
        """Return the same for a sheathed element. It is made to order, with the usual cold ends and surface load."""
        usual = STOCK_LAMPS[Cap.STUD]
        cold_ends, heated = usual.tube_length - usual.filament_length, usual.filament_length
        if not self.is_open("filament_length"):
            heated = self.filament_length
        elif not self.is_open("tube_length"):
            heated = nearest_allowed(Lamp, "filament_length", round(self.tube_length - cold_ends, 6))
        stated = (getattr(self, name) for name in ("tube_diameter", "filament_diameter") if not self.is_open(name))
        diameter = nearest_allowed(Lamp, "tube_diameter", next(stated, usual.tube_diameter))
        return self._powers(10.0 * max(1, round(SHEATH_LOAD * Coil(diameter / 2, heated, 0).area / 10))) | {
            "voltage": usual.voltage,
            "filament_diameter": diameter,
            "filament_length": heated,
            "tube_length": heated + cold_ends,
            "tube_diameter": diameter,
        }

    def _powers(self, usual: float) -> dict[str, float]:
        """Return the power and the rating. If both are open, the one that does not follow the other is `usual`."""
        power, rated = (usual if self.is_open(name) else getattr(self, name) for name in ("power", "rated_power"))
        if self._derived_power == "power":
            return {"power": rated * self._usual_efficiency, "rated_power": rated}
        return {"power": power, "rated_power": power / self._usual_efficiency}

    def _wall_that_fits(self) -> float:
        """Return the usual wall, or a thinner one that takes half of the room between the coil and the outside."""
        room = (self.tube_diameter - self.filament_diameter) / 2
        return math.floor(100 * min(USUAL_WALL, room / 2)) / 100 if room > 0 else 0.0

    def _check_kind(self) -> None:
        """Refuse the keys that only the other kind of lamp can have."""
        if not self.is_sheathed:
            if self.cap == Cap.STUD:
                raise DesignError("lamp.cap", "a quartz lamp has no studs", 'Give "r7s", or set kind = "sheathed"')
            return
        of_quartz = {
            "coating": (self.coating != Coating.NONE, "has no glass to coat"),
            "model": (self.model, "is not one of the quartz lamps that have a model"),
            "cap": (self.cap not in (None, Cap.STUD), "ends in studs"),
            "wall": (self.wall and not self.is_open("wall"), "has no glass"),
        }
        for name, (is_stated, cause) in of_quartz.items():
            if is_stated:
                raise DesignError(f"lamp.{name}", f"a sheathed element {cause}", "Leave this key out")

    def _check_sheath(self) -> None:
        if self.filament_diameter != self.tube_diameter:
            raise DesignError(
                "lamp.filament_diameter",
                f"an element has only one diameter, which is the {self.tube_diameter:g} mm of its sheath",
                "Leave this key out, and state lamp.tube_diameter",
            )
        if self.tube_diameter > THICKEST_SHEATH:
            raise DesignError(
                "lamp.tube_diameter",
                f"the holders take no sheath of {self.tube_diameter:g} mm",
                f"Give {THICKEST_SHEATH:g} or less",
            )
        if self.tube_length < (least := self.filament_length + 2 * SHORTEST_COLD_END):
            raise DesignError(
                "lamp.tube_length",
                f"an element that is heated over {self.filament_length:g} mm needs cold ends for its clamps",
                f"Give {least:g} or more, or leave it out",
            )

    def _check_sizes(self) -> None:
        if not LEAST_EFFICIENCY <= self.emitter.efficiency <= 1:
            raise DesignError(
                "lamp.power",
                f"a lamp that is rated {self.rated_power:g} W does not radiate {self.power:g} W",
                f"Give {self._usual_efficiency * self.rated_power:g}, or keep only one of power and rated_power",
            )
        if self.is_sheathed:
            self._check_sheath()
        elif self.filament_diameter >= self.tube_diameter:
            raise DesignError(
                "lamp.tube_diameter",
                f"a {self.filament_diameter:g} mm filament does not fit in a {self.tube_diameter:g} mm tube",
                f"Give {self.filament_diameter + max(ROOM_FOR_COIL, 2 * self.wall + 1):g}, or the lamp's true size",
            )
        if self.filament_length > self.tube_length:
            stock = STOCK_LAMPS[self.fitted_cap]
            raise DesignError(
                "lamp.tube_length",
                f"a {self.filament_length:g} mm filament does not fit in a {self.tube_length:g} mm tube",
                f"Give {self.filament_length + stock.tube_length - stock.filament_length:g}, or leave it out",
            )
        if not self.is_sheathed and self.filament_diameter >= self.tube_diameter - 2 * self.wall:
            raise DesignError(
                "lamp.wall",
                f"a {self.wall:g} mm wall leaves no room for the {self.filament_diameter:g} mm filament"
                f" in a {self.tube_diameter:g} mm tube",
                f"Give {self._wall_that_fits():g}, or leave it out",
            )
        if self.model and self.fitted_cap != LAMP_MODELS[self.model].cap:
            cap = LAMP_MODELS[self.model].cap
            raise DesignError(
                "lamp.cap", f"the model {self.model} has {cap} caps, not {self.cap}", f'Give "{cap}", or leave it out'
            )


@dataclass(frozen=True, kw_only=True)
class Fragment(Table):
    """A piece of one member of the family of profiles."""

    table = "reflector.fragments"

    beta: tuple[float, float] = key(
        (0.0, 180.0), "The part of the product that it lights, in degrees from the back edge", (0, 180)
    )
    start_radius: float = key(None, "The start radius of the mirror that it is cut from", (5, 3000), "mm")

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

    variant: Variant = key(
        Variant.CONTINUOUS, "How the product is loaded: under the mirror's edge, from one end, or through a window"
    )
    method: Method = key(
        Method.ANALYTIC, "An analytic mirror is even under an ideal line lamp, and a tailored one under the real lamp"
    )
    length: float | None = key(
        None, "The mirror's length along the lamp; left open, it is 275 or suits the lamp", (30, 2100), "mm"
    )
    blank_width: float | None = key(
        None,
        "The width of the flat sheet over one lamp, with all fragments; left open, it is 214 or suits the design",
        (20, 6000),
        "mm",
    )
    overall_width: float | None = key(None, "The width over the outside of all the formed sheets", (10, 3000), "mm")
    start_radius: float | None = key(
        None, "The distance from the lamp's axis to the mirror's back edge", (5, 3000), "mm"
    )
    fragments: tuple[Fragment, ...] = key(
        (), "Your own pieces, which must adjoin from 0 to 180 degrees: [{beta = [0, 10], start_radius = 130}, ...]"
    )
    max_width: float | None = key(
        None, "The most that the whole cassette may measure across the lamp, with its end plates", (20, 5000), "mm"
    )
    max_height: float | None = key(
        None, "The most that the whole cassette may measure in height, with its end plates", (20, 5000), "mm"
    )
    thickness: float = key(1.0, "The thickness of the mirror's sheet", (0.3, 4), "mm")
    material: MirrorMaterial = key(MirrorMaterial.AISI_304, "The metal of the mirror and of the end plates")
    back: Back = key(Back.BRIGHT, "The back of the mirror; black is a heat-resistant paint that cools the sheet")
    reflectance: float | None = key(
        None,
        "The share of the light that is reflected; left open, it suits the metal and the lamp, such as 0.74 for steel",
        (0.05, 1),
    )
    reflectance_at_apex: float | None = key(None, "The reflectance of a soiled mirror above the lamp", (0.05, 1))
    opening: float | None = key(
        None,
        "Half the width of the grate that a lamp shines on directly; left open, it is 100 or suits the design",
        (3, 5000),
        "mm",
    )
    door_opening: float | None = key(
        None, "The opening on the front side alone; left open, it suits the window", (3, 5000), "mm"
    )
    end_mirrors: bool = key(True, "Whether the end plates are mirrors; false gives narrow ribs outside the light")
    window: float | None = key(
        None,
        "The clear height above the grate for side access; left open, it is 40 or suits the product",
        (5, 900),
        "mm",
    )
    underside: bool = key(False, "Whether two more mirrors below the grate light the product's underside")
    underside_start_radius: float | None = key(
        None, "The distance from the lamp's axis to the outer edge of a mirror below the grate", (20, 5000), "mm"
    )
    glass_clearance: float = key(5.0, "The least room between the lamp's glass and the mirror", (0.5, 100), "mm")

    def __post_init__(self) -> None:
        super().__post_init__()
        _at_most("reflector.fragments", len(self.fragments), MAX_FRAGMENTS)
        given = [name for name in (*SIZE_KEYS, "fragments") if getattr(self, name)]
        if len(given) > 1:
            raise DesignError(
                f"reflector.{given[1]}", f"{given[0]} already sizes the mirror", f"Keep one of {' and '.join(given)}"
            )

    @property
    def stated_size(self) -> dict[str, float]:
        """The size key that is stated, with its value. It is empty if there is none."""
        return {name: getattr(self, name) for name in SIZE_KEYS if getattr(self, name) is not None}

    @property
    def face_reflectance(self) -> float:
        """The reflectance for square incidence, which is that under a halogen lamp if it is not stated."""
        return self.reflectance or self.material.metal.reflectance

    def under(self, lamp: Lamp) -> Self:
        """Return the same mirror with its reflectance stated. An open one follows the temperature of this lamp."""
        return replace(
            self, reflectance=self.reflectance or self.material.metal.reflectance_under(lamp.emitter.temperature)
        )

    def unsized(self) -> Self:
        """Return the same mirror with its size left to the solver."""
        return replace(self, blank_width=None, overall_width=None, start_radius=None, fragments=())
