"""The design: every table of the design file, validated."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    field_serializer,
    field_validator,
)

from cq_reflector.design.file import read_tables
from cq_reflector.design.overrides import overridden
from cq_reflector.design.schema import FORMAT, keys_of, named_keys, named_tables
from cq_reflector.design.values import in_cutout, typed_tables
from cq_reflector.drawings.parameters import Drawing, Release
from cq_reflector.editor import keeping_libraries
from cq_reflector.geometry.export.parameters import Cost
from cq_reflector.geometry.model.parameters import Cutout, Housing, HousingKind, SheetMetal, Tolerances
from cq_reflector.reading.outline import OutlineReading, read_outline
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.forming.parameters import FormingTable
from cq_reflector.solver.heat.baking import Baking
from cq_reflector.solver.heat.cooking import Cooking
from cq_reflector.solver.keys import Table
from cq_reflector.solver.parameters import Lamp, Product, Reflector, Shape
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.tailoring.parameters import Tailored
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.use.parameters import Requirements
from cq_reflector.solver.workpiece.parameters import Belt, Workpiece

GivenTable = Mapping[str, Any] | Table | Iterable[Mapping[str, Any] | Table] | None


@dataclass
class _Origin:
    """Where a design's outline came from. It does not count when two designs are compared."""

    reading: OutlineReading | None = field(default=None, compare=False)


class Design(BaseModel):
    """A grill, as its designer states it. Each table is a dict of the design file's keys, all of them optional.

    >>> Design(product={"width": 90}, reflector={"material": "aluminium"}).product.width
    90.0

    A design cannot be changed; `replace` gives another. Bad input raises `DesignError`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: int = FORMAT
    product: Product = Product()
    lamp: Lamp = Lamp()
    reflector: Reflector = Reflector()
    requirements: Requirements = Requirements()
    tracing: Tracing = Tracing()
    cooking: Cooking = Cooking()
    baking: Baking | None = None
    workpiece: Workpiece | None = None
    belt: Belt | None = None
    housing: Housing = Housing()
    grate: Grate = Field(default=Grate(), validate_default=True)
    sheet_metal: SheetMetal = SheetMetal()
    cutouts: tuple[Cutout, ...] = ()
    tolerances: Tolerances = Tolerances()
    forming: FormingTable = FormingTable()
    drawing: Drawing = Drawing()
    cost: Cost = Cost()
    tailored: Tailored = Tailored()
    release: Release = Release()
    _origin: _Origin = PrivateAttr(default_factory=_Origin)

    @keeping_libraries()
    def __init__(self, **tables: GivenTable | int) -> None:
        typed = typed_tables(named_tables(tables))
        product, reading = typed.get("product", {}), None
        if product.get("outline") is not None:
            reading = read_outline(product["outline"], convex=product.get("convex", False))
            product["outline"] = reading.points
            product.setdefault("shape", Shape.OUTLINE)
        try:
            super().__init__(**typed)
        except ValidationError as error:
            raise _refusal(error) from None
        self._origin.reading = reading if reading and reading.held else None
        if self.belt:
            _check_belt(self)

    @field_validator("grate")
    @classmethod
    def _suited(cls, grate: Grate, info: ValidationInfo) -> Grate:
        """Let a grill's open pitch follow its product. A table that was refused is missing from `info`."""
        product, housing = info.data.get("product"), info.data.get("housing")
        return grate.under(product.length) if product and housing and housing.kind == HousingKind.GRILL else grate

    @field_serializer("product", "lamp", "grate", "workpiece", "belt", when_used="unless-none")
    def _as_stated(self, table: Table) -> dict[str, Any]:
        """Dump a key that is left open as None, so that it is still open when the dump is loaded."""
        return dict.fromkeys(keys_of(type(table))) | named_keys(type(table), table)

    @property
    def outline_reading(self) -> OutlineReading | None:
        """What the outline's file or CadQuery object held, and what was used of it. Other designs have None."""
        return self._origin.reading

    def __setattr__(self, name: str, value: object) -> None:
        raise DesignError(name, "a design cannot be changed", f"Make another with design.replace({name}={{...}})")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a design file. The paths in it are relative to that file."""
        return cls(**read_tables(Path(path)))

    @classmethod
    def preset(cls, name: str) -> Self:
        """Return one of the designs that `cq-reflector init --preset` writes."""
        from cq_reflector.design.presets import find_preset

        return cls(**find_preset(name).tables)

    def replace(self, **tables: GivenTable) -> Self:
        """Return the same design with these keys changed.

        A new size of the mirror takes the place of the old one, and so does a new list of `cutouts`.
        `baking={}` switches baking on, and `baking=None` switches it off. So it is with `workpiece` and `belt`.
        """
        changed = type(self)(**overridden(named_tables(dict(self)), named_tables(tables)))
        if changed.outline_reading is None and changed.product.outline == self.product.outline:
            changed._origin.reading = self.outline_reading
        return changed


def given_design(design: Design | None) -> Design:
    """Return the argument of a public function, where None stands for the default design."""
    if design is None:
        return Design()
    if not isinstance(design, Design):
        raise DesignError(
            "design", f"a {type(design).__name__} is no design", "Give Design(product={...}) or Design.load(path)"
        )
    return design


def _check_belt(design: Design) -> None:
    """Refuse a belt where nothing could move through."""
    if design.housing.kind != HousingKind.HEATER:
        raise DesignError("housing.kind", "a belt cannot run through a grill", 'Give "heater", or leave out [belt]')
    if design.product.outline:
        remedy = 'Set shape = "flat", with outline left out, or leave out [belt]'
        raise DesignError("product.outline", "a belt carries only a flat product", remedy)
    if design.product.shape != Shape.FLAT:
        raise DesignError("product.shape", "a belt carries only a flat product", 'Give "flat", or leave out [belt]')
    if design.reflector.underside:
        raise DesignError("reflector.underside", "a belt would shade the mirrors below it", "Give false")
    if design.product.width_range:
        raise DesignError("product.width_range", "on a belt the width is that of the heated zone", "Leave it out")


def _refusal(error: ValidationError) -> DesignError:
    first = error.errors()[0]
    cause = first.get("ctx", {}).get("error")
    if not isinstance(cause, DesignError):
        return DesignError(".".join(map(str, first["loc"])), first["msg"])
    return in_cutout(int(first["loc"][1]), cause) if first["loc"][0] == Cutout.table else cause
