"""How mirror sheets are held: in slots through two plates, which rods tie together, between stops at their ends.

The sheets are plain blanks. The slots keep their shape and their place against the lamp, and let them grow.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cq_reflector.geometry.cassette.layout import CassetteLayout
from cq_reflector.geometry.cassette.slots import ROD, STOP_HEAD, STOP_NECK
from cq_reflector.geometry.model.frame import SECTION, WORLD, Frame, X, half_turn, vector
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.part import Dimension, Fit, Measure, Part, Source, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, PrismPart, fused, turned
from cq_reflector.geometry.plane.contour import Point2
from cq_reflector.geometry.sheet_metal.fasteners import CLEARANCE_HOLE, M3_CORE, MACHINE_SCREW_LENGTH, Fastener, Kind
from cq_reflector.geometry.sheet_metal.making import DEBURR, STEEL_DARK, Size, dimensions

STOP_FLANGE = 1.0
TAPPED = MACHINE_SCREW_LENGTH + 2
APART = 25.0
ROD_DEVIATIONS, NECK_DEVIATIONS = (0.2, 0.0), (0.1, 0.0)
"""Rods and necks set the stops apart. Shorter, they would pinch a hot sheet; much longer, let a cold one drop out."""


@dataclass(frozen=True)
class Spacers:
    """The turned parts, which the cassette and the cradle share."""

    stop: Part
    rod: Part


@dataclass(frozen=True)
class Holding:
    """Where one set of sheets has its stops and rods, in the section. A `symmetric` one has the same plate twice."""

    unit: Unit
    stops: Sequence[Point2]
    rods: Sequence[Point2]
    symmetric: bool


PlateMaker = Callable[[int, Sequence[Fastener]], Part]
"""Makes the plate at −X (−1) or +X (1), drilled for the fasteners."""


def spacers(layout: CassetteLayout) -> Spacers:
    neck, rod = layout.stop_face - layout.plate_outer, 2 * layout.plate_inner
    steps = (neck, STOP_NECK, CLEARANCE_HOLE), (STOP_FLANGE, STOP_HEAD, CLEARANCE_HOLE)
    stop = _turned_part(
        "sheet-stop",
        Text("Sheet stop"),
        turned(0, *steps, frame=SECTION),
        (
            Size("neck-length", Measure.X, high=neck, fit=Fit.HOLE, deviations=NECK_DEVIATIONS),
            Size("flange", Measure.X, low=neck),
        ),
        (
            _diameter("neck", 0, STOP_NECK, Fit.SHAFT),
            _diameter("head", neck + STOP_FLANGE, STOP_HEAD, Fit.SHAFT),
            _diameter("bore", 0, CLEARANCE_HOLE, Fit.HOLE),
        ),
        (),
    )
    end = (TAPPED, ROD, M3_CORE)
    tie = _turned_part(
        "tie-rod",
        Text("Tie rod"),
        turned(-rod / 2, end, (rod - 2 * TAPPED, ROD), end, frame=SECTION),
        (Size("length", Measure.X, fit=Fit.SYMMETRIC, deviations=ROD_DEVIATIONS),),
        (_diameter("diameter", -rod / 2, ROD, Fit.SHAFT),),
        (Text("Drill both ends Ø2.5, {depth} deep, and tap them M3.", {"depth": f"{TAPPED:g}"}),),
    )
    return Spacers(stop, tie)


def hold(
    layout: CassetteLayout, holding: Holding, turned_parts: Spacers, make_plate: PlateMaker
) -> tuple[list[Placed], list[Fastener]]:
    """Both plates with their stops, the rods, and the screws of all these."""
    unit, placed, fasteners = holding.unit, [], []
    right = make_plate(1, _screws(layout, holding, 1, holding.stops))
    for side in (-1, 1):
        turns = holding.symmetric and side < 0
        stops = [(-y if turns else y, z) for y, z in holding.stops]
        screws = _screws(layout, holding, side, stops)
        plate = right if turns or side > 0 else make_plate(side, screws)
        placed.append(Placed(plate, unit, half_turn() if turns else WORLD, side * APART * X))
        for y, z in stops:
            frame = Frame(vector((side * layout.plate_outer, y, z)), (WORLD if side > 0 else half_turn()).axes)
            placed.append(Placed(turned_parts.stop, unit, frame, side * 1.6 * APART * X))
        fasteners += screws
    placed += [Placed(turned_parts.rod, unit, WORLD.shifted(0, y, z)) for y, z in holding.rods]
    return placed, fasteners


def _screws(layout: CassetteLayout, holding: Holding, side: int, stops: Sequence[Point2]) -> list[Fastener]:
    plate, head, inward = layout.stock.plate, layout.stop_face + STOP_FLANGE, -side * X
    kinds = (
        (Kind.TAPPING_SCREW, head, (head - layout.plate_outer, plate), stops),
        (Kind.MACHINE_SCREW, layout.plate_outer, (plate,), holding.rods),
    )
    return [
        Fastener(kind, vector((side * x, y, z)), inward, layers, holding.unit, apart=-1.6 * APART * inward)
        for kind, x, layers, places in kinds
        for y, z in places
    ]


def _diameter(name: str, x: float, diameter: float, fit: Fit) -> Dimension:
    return Dimension(name, Measure.DIAMETER, (x, 0, 0), (x, 0, diameter / 2), fit, (1, 0, 0))


def _turned_part(
    name: str,
    title: Text,
    prisms: Sequence[Prism],
    lengths: Sequence[Size],
    diameters: tuple[Dimension, ...],
    notes: tuple[Text, ...],
) -> Part:
    sizes = dimensions(prisms, lengths) + diameters
    solid = fused(prisms)
    return PrismPart(
        name, title, Source.MADE, STAINLESS, solid, STEEL_DARK, sizes, notes=(*notes, DEBURR), prisms=tuple(prisms)
    )
