"""How mirror sheets are held: in slots through two plates, which rods tie together, between stops at their ends.

The sheets are plain blanks. The slots keep their shape and their place against the lamp, and let them grow. Every
screw passes a plain hole in a plate and threads into a turned part, so no thread is cut in sheet. Sizes are in mm.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import shapely

from cq_reflector.geometry.cassette.layout import ROD, STOP_FLANGE, CassetteLayout, blank_tolerance
from cq_reflector.geometry.cassette.slots import (
    STOP_HEAD,
    STOP_NECK,
    cut_outs,
    seats,
    slot,
    slot_note,
    slot_width,
)
from cq_reflector.geometry.model.frame import SECTION, WORLD, Frame, X, half_turn, vector
from cq_reflector.geometry.model.limits import limits_of
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Dimension, Fit, Measure, Part, Source, Text, Thread
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, PrismPart, fused, turned
from cq_reflector.geometry.plane.contour import Circle, Point2, Ring, flattened
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, Kind
from cq_reflector.geometry.sheet_metal.hardware import THREADS
from cq_reflector.geometry.sheet_metal.making import DEBURR, STEEL_DARK, Size, dimensions
from cq_reflector.geometry.sheet_metal.stack import HOLE_PLACE, Stack
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.profile.end_mirrors import BRIDGE
from cq_reflector.solver.profile.profile import Sheet

SCREW = 3.0
CORE = THREADS[SCREW].core
CORE_DEVIATIONS = (0.1, 0.0)
"""The limits of a hole that is tapped afterwards."""
THREAD_DEPTH, DRILL_DEPTH = 8.0, 10.0
"""How deep a blind hole is tapped and drilled. No screw reaches deeper than 6 mm."""
APART = 25.0
"""How far a plate moves out in an exploded view. Its stops and screws move a multiple of this."""
ROD_DEVIATIONS, NECK_DEVIATIONS = (0.2, 0.0), (0.1, 0.0)
"""Rods and necks set the stops apart. Shorter, they would pinch a hot sheet; much longer, let a cold one drop out."""
CLOSE_HOLE = Stack(radial=HOLE_PLACE)
"""The stack of a screw that holds a loose turned part on one plate. No other hole has to line up with it."""


@dataclass(frozen=True)
class Spacers:
    """The turned parts, which the cassette and the cradle of the lower mirrors share."""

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
"""A function that makes the plate at −X (−1) or at +X (1), drilled for the fasteners."""


def spacers(layout: CassetteLayout) -> Spacers:
    """Return the stop and the tie rod, each modelled along X."""
    neck = layout.stop_face - layout.plate_outer
    stop = turned_part(
        "sheet-stop",
        Text("Sheet stop"),
        turned(0, (neck, STOP_NECK, CORE), (STOP_FLANGE, STOP_HEAD, CORE), frame=SECTION),
        (
            Size("neck-length", Measure.X, high=neck, fit=Fit.HOLE, deviations=NECK_DEVIATIONS),
            Size("flange", Measure.X, low=neck, fit=Fit.SHAFT),
        ),
        (
            diameter_size("neck", 0, STOP_NECK, Fit.SHAFT),
            diameter_size("head", neck + STOP_FLANGE, STOP_HEAD, Fit.SHAFT),
            replace(diameter_size("bore", 0, CORE, Fit.HOLE), deviations=CORE_DEVIATIONS),
        ),
        Thread(SCREW, (0.0, 0.0, 0.0), (1.0, 0.0, 0.0)),
    )
    return Spacers(stop, _rod(2 * layout.plate_inner))


def _rod(length: float) -> Part:
    """Return a round bar on the X axis, centred on the origin, that takes a screw in each end."""
    end = (DRILL_DEPTH, ROD, CORE)
    prisms = turned(-length / 2, end, (length - 2 * DRILL_DEPTH, ROD), end, frame=SECTION)
    thread = Thread(SCREW, (-length / 2, 0.0, 0.0), (1.0, 0.0, 0.0), THREAD_DEPTH, count=2)
    lengths = (Size("length", Measure.X, deviations=ROD_DEVIATIONS),)
    diameters = (diameter_size("diameter", -length / 2, ROD, Fit.SHAFT),)
    return turned_part("tie-rod", Text("Tie rod"), prisms, lengths, diameters, thread)


def plate_cuts(
    layout: CassetteLayout,
    tolerances: Tolerances,
    sheets: Sequence[Sheet],
    outline: Array,
    screws: Sequence[Point2],
    openings: Sequence[Ring] = (),
) -> tuple[list[tuple[Text, list[Ring]]], list[Text]]:
    """Return what is cut from a plate of that `outline` to hold these sheets, and the notes that go with it.

    These are the slots, the `openings`, and the seats, which keep clear of the heads of the `screws`. Each kind comes
    after the words for what it takes.
    """
    stock = Dimension("thickness", Measure.Z, (0, 0, 0), (0, 0, layout.stock.plate), Fit.SHAFT)
    width = slot_width(layout.stock.plate, max(limits_of(sheet.name, stock, tolerances).upper for sheet in sheets))
    slots = (slot(sheet, width, _end_room(layout, sheet)) for sheet in sheets)
    rings = cut_outs(layout.profile, outline, [*slots, *openings])
    metal = shapely.Polygon(outline, [flattened(ring, 0.1) for ring in openings])
    front, bottom, back, _ = metal.bounds
    clear_of_bend = metal.intersection(shapely.box(front, bottom, back, layout.plate_top - 4 * layout.stock.plate))
    slits = seats(sheets, width, clear_of_bend, [Circle(place, ROD) for place in screws])
    notes = [slot_note(layout.profile, width)]
    if slits:
        notes.append(Text("The short slits behind the slots form seats, which are bent at assembly."))
    for_lamps: list[Ring] = [ring for ring in rings if ring in openings]
    for_sheets = [ring for ring in rings if ring not in openings]
    return [(Text("Mirror sheet"), for_sheets), (Text("Lamp"), for_lamps), (Text("Screwdriver"), [*slits])], notes


def hold(
    layout: CassetteLayout, holding: Holding, turned_parts: Spacers, make_plate: PlateMaker
) -> tuple[list[Placed], list[Fastener]]:
    """Return both plates with their stops and the rods, and the screws of all these."""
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


def _screw_from_inside(layout: CassetteLayout, unit: Unit, side: int, place: Point2) -> Fastener:
    """Return the screw that holds a turned part on the outer face of the plate at −X (`side` = −1) or at +X."""
    seat, layers = vector((side * layout.plate_inner, *place)), (layout.stock.plate,)
    return Fastener(
        Kind.MACHINE_SCREW, seat, side * X, layers, unit, apart=side * APART * X, stack=CLOSE_HOLE, diameter=SCREW
    )


def _screws(layout: CassetteLayout, holding: Holding, side: int, stops: Sequence[Point2]) -> list[Fastener]:
    """Return the screws of the stops and of the rods in one plate."""
    x, layers, apart = side * layout.plate_outer, (layout.stock.plate,), side * APART * X
    rods = [
        Fastener(Kind.MACHINE_SCREW, vector((x, *place)), -side * X, layers, holding.unit, apart=apart, diameter=SCREW)
        for place in holding.rods
    ]
    return [*(_screw_from_inside(layout, holding.unit, side, place) for place in stops), *rods]


def _end_room(layout: CassetteLayout, sheet: Sheet) -> float:
    """Return the room beyond each edge of a sheet. The plate is taken to warm half as much as the sheet."""
    growth = sheet.blank_width * layout.growth / layout.profile.length / 2
    return min(math.ceil(5 * (growth + blank_tolerance(sheet.blank_width))) / 10, BRIDGE / 2)


def diameter_size(name: str, x: float, diameter: float, fit: Fit) -> Dimension:
    return Dimension(name, Measure.DIAMETER, (x, 0, 0), (x, 0, diameter / 2), fit, (1, 0, 0))


def turned_part(
    name: str,
    title: Text,
    prisms: Sequence[Prism],
    lengths: Sequence[Size],
    diameters: tuple[Dimension, ...],
    *threads: Thread,
) -> Part:
    sizes, solid = dimensions(prisms, lengths) + diameters, fused(prisms)
    return PrismPart(
        name,
        title,
        Source.MADE,
        STAINLESS,
        solid,
        STEEL_DARK,
        sizes,
        notes=(DEBURR,),
        threads=threads,
        prisms=tuple(prisms),
    )
