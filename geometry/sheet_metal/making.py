"""What the parts share: their colours, and the way from prisms or a blank to a `Part`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cq_reflector.geometry.model.frame import Frame, point3
from cq_reflector.geometry.model.materials import STAINLESS, Material
from cq_reflector.geometry.model.part import Dimension, Fit, Measure, Source, Text
from cq_reflector.geometry.model.prism import Prism, PrismPart, fused
from cq_reflector.geometry.sheet_metal.bending_rules import check_bends
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.stack import BEND_PLACE, HOLE_PLACE

Colour = tuple[float, float, float, float]

STEEL: Colour = (0.72, 0.74, 0.77, 1.0)
STEEL_DARK: Colour = (0.5, 0.52, 0.55, 1.0)
POLISHED: Colour = (0.8, 0.83, 0.88, 1.0)
BLACK: Colour = (0.1, 0.1, 0.11, 1.0)
DEBURR = Text("Remove burrs and break sharp edges.")
HOLES = Text(
    "Hole limits not stated otherwise: ±{limit} from the cut file, in size and place.", {"limit": f"{HOLE_PLACE:g}"}
)
BENDS = Text(
    "Each bent face lies within ±{limit} of its place at its bend, measured from the holes across that bend. "
    "Press a face to its nominal angle to check it farther out, as its fasteners will.",
    {"limit": f"{BEND_PLACE:g}"},
)
ROUNDING = 1e-6


@dataclass(frozen=True)
class Size:
    """A dimension between the part's corners at two levels along an axis. A level left out is the part's extreme.

    Its limits lie on both sides of it, because a part is cut and bent to its nominal size. Only a part that is
    machined to its drawing may have a `fit` that puts them on one side.
    """

    name: str
    measure: Measure
    low: float | None = None
    high: float | None = None
    fit: Fit = Fit.SYMMETRIC
    deviations: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class SheetPart(PrismPart):
    """A part that is cut from flat sheet. Its first prisms are its flat panels.

    `on_flat` has a frame for each of these, which takes the panel's own plane to its place on the flat pattern.
    `blank` is the description from which a bent part was made.
    """

    on_flat: tuple[Frame, ...] = ()
    blank: Blank | None = None


OVERALL = (Size("length", Measure.X), Size("depth", Measure.Y), Size("height", Measure.Z))


def dimensions(prisms: Sequence[Prism], sizes: Sequence[Size]) -> tuple[Dimension, ...]:
    """Return a dimension for each size. It joins the two nearest corners at its levels, to keep its lines short."""
    corners = np.concatenate([prism.corners() for prism in prisms])
    found: list[Dimension] = []
    for size in sizes:
        levels = corners[:, "xyz".index(size.measure)]
        low, high = levels.min() if size.low is None else size.low, levels.max() if size.high is None else size.high
        starts, ends = (corners[np.abs(levels - level) < ROUNDING] for level in (low, high))
        distances = np.linalg.norm(starts[:, None] - ends[None], axis=2).round(6)
        nearest = zip(*np.unravel_index(distances.argsort(axis=None, kind="stable"), distances.shape), strict=True)
        pairs = ((point3(starts[start]), point3(ends[end])) for start, end in nearest)
        # Two sizes may happen to span the same levels. Each then gets corners of its own.
        taken = {(each.start, each.end) for each in found if each.measure == size.measure}
        first, last = next(pair for pair in pairs if pair not in taken)
        found.append(Dimension(size.name, size.measure, first, last, size.fit, deviations=size.deviations))
    return tuple(found)


def sheet_part(
    name: str,
    title: Text,
    blank: Blank,
    sizes: Sequence[Size],
    notes: Sequence[Text] = (),
    material: Material = STAINLESS,
    colour: Colour = STEEL,
) -> SheetPart:
    """Return the part that is bent from this blank. Raises `DesignError` if a press brake cannot bend it."""
    check_bends(name, blank)
    prisms, (flat, on_flat) = blank.prisms(), blank.unfolded()
    limits = [HOLES, *([BENDS] if blank.folds else [])] if flat.holes else []
    return SheetPart(
        name,
        title,
        Source.MADE,
        material,
        fused(prisms),
        colour,
        dimensions(prisms, sizes),
        notes=(*notes, *limits, DEBURR),
        flat=flat,
        prisms=tuple(prisms),
        on_flat=on_flat,
        blank=blank,
    )


def bought(
    name: str,
    title: Text,
    material: Material | None,
    prisms: Sequence[Prism],
    colour: Colour,
    mass: float | None = None,
) -> PrismPart:
    """Return the envelope of a bought part. State its `mass`, in kg, unless it is solid `material`."""
    return PrismPart(
        name, title, Source.BOUGHT, material, fused(prisms), colour, stated_mass=mass, prisms=tuple(prisms)
    )
