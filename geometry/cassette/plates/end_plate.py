"""The end plates, or ribs, as parts. They hold the upper sheets, carry the lamps, and hang by their flanges."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from cq_reflector.geometry.cassette.holding import Holding, Spacers, hold, plate_cuts
from cq_reflector.geometry.cassette.lamps.mount import post_places, post_studs
from cq_reflector.geometry.cassette.lamps.seat import lamp_openings
from cq_reflector.geometry.cassette.layout import MOUNTING_SLOT_WIDTH, ROD, CassetteLayout
from cq_reflector.geometry.cassette.mirror import ROUGHNESS
from cq_reflector.geometry.cassette.plates.middle_rib import placed_ribs
from cq_reflector.geometry.cassette.plates.places import outline_of, rod_places, room_for_stops
from cq_reflector.geometry.cassette.slots import SLOT_ZONE, is_symmetric, stop_places
from cq_reflector.geometry.model.frame import SECTION, WORLD, X, half_turn
from cq_reflector.geometry.model.materials import MIRROR_MATERIALS
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import (
    Characteristic,
    Datum,
    Dimension,
    Finish,
    Fit,
    GeometricTolerance,
    Measure,
    Part,
    Text,
)
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.plane.contour import Circle, Ring, slot_between
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import POLISHED, Size, sheet_part
from cq_reflector.geometry.sheet_metal.stack import HOLE_PLACE
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.profile.end_mirrors import plate_opening

SAME_OUTLINE = 0.05
"""Two plates whose outlines differ by less than this are one part, mm."""
MARK_INSET = 1.5
"""How far from an edge a datum or a sign points at its face, mm."""


def end_plates(
    layout: CassetteLayout, tolerances: Tolerances, turned_parts: Spacers, fixings: Sequence[Fastener]
) -> tuple[list[Placed], list[Fastener]]:
    """Return both plates with their rods, stops and ribs, and their screws. The `fixings` of a housing get holes."""
    profile, sheets = layout.profile, layout.profile.upper_sheets
    outlines = {side: outline_of(profile, side) for side in (-1, 1)}
    left, right = (shapely.Polygon(outlines[side] * (side, 1)) for side in (-1, 1))
    symmetric = is_symmetric(sheets) and left.hausdorff_distance(right) < SAME_OUTLINE
    metal = shapely.Polygon(outlines[-1]).intersection(shapely.Polygon(outlines[1]))
    posts, rods = post_places(layout), rod_places(layout, metal)
    if symmetric:
        rods = [(-y, z) for y, z in rods if y > 0] + [(y, z) for y, z in rods if y >= 0]
    taken = [Circle(rod, ROD + 1) for rod in (*posts, *rods)]
    stops = stop_places(sheets, room_for_stops(layout, metal), taken)
    on_posts = post_studs(layout)
    if symmetric:
        fixings = [*fixings, *(fixing.moved(half_turn()) for fixing in fixings)]

    def make_plate(side: int, screws: Sequence[Fastener]) -> Part:
        outline, screwed = outlines[side], [*posts, *rods, *stops]
        cuts, notes = plate_cuts(layout, tolerances, sheets, outline, screwed, lamp_openings(profile))
        blank = _blank(layout, side, outline, cuts, [*screws, *on_posts, *fixings])
        return _with_marks(layout, _plate(layout, tolerances, blank, notes, 0 if symmetric else side), outline, side)

    placed, fasteners = hold(layout, Holding(Unit.CASSETTE, stops, rods, symmetric), turned_parts, make_plate)
    # A rod from post to post ties the tops of the plates, and takes the force of the lamp's contacts.
    placed += [Placed(turned_parts.rod, Unit.CASSETTE, WORLD.shifted(0, y, z)) for y, z in posts]
    return placed + placed_ribs(layout, tolerances, [*rods, *posts]), fasteners + on_posts


def _blank(
    layout: CassetteLayout,
    side: int,
    outline: Array,
    cuts: Sequence[tuple[Text, Sequence[Ring]]],
    fasteners: Sequence[Fastener],
) -> Blank:
    """Return the plate, drawn on its outer face, with its top turned in over the sheets as a flange."""
    x = side * layout.plate_outer
    blank = Blank(layout.stock.plate_bending, SECTION.shifted(n=x).point(outline), -side * X)
    start, end = ((x, y, layout.plate_top) for y in layout.plate_crown)
    flange = blank.flange(blank.base, start, end, -side * X * layout.plate_flange)
    for takes, rings in cuts:
        blank.base.cut(SECTION, *rings, takes=takes)
    reach = (layout.mounting_slot - MOUNTING_SLOT_WIDTH) / 2
    for along, y in layout.mounting_places:
        slot = slot_between((side * along - reach, y), (side * along + reach, y), MOUNTING_SLOT_WIDTH)
        flange.cut(WORLD, slot, takes=Text("Screw M{size}", {"size": "4"}))
    drill(blank, fasteners)
    return blank


def _plate(layout: CassetteLayout, tolerances: Tolerances, blank: Blank, notes: Sequence[Text], side: int) -> Part:
    """Return the part for the end at −X (`side` = −1), at +X (1), or for both ends (0)."""
    reflector = layout.profile.reflector
    name, as_mirror, as_rib = {
        0: ("end-plate", Text("End plate"), Text("Rib")),
        -1: ("end-plate-left", Text("End plate, left"), Text("Rib, left")),
        1: ("end-plate-right", Text("End plate, right"), Text("Rib, right")),
    }[side]
    sizes = (Size("width", Measure.Y), Size("height", Measure.Z), Size("flange", Measure.X))
    zone = {"zone": f"{min(SLOT_ZONE, tolerances.profile / 2):g}"}
    notes = [
        *notes,
        Text("Cut the slots and all the holes in one setting."),
        Text("The edge of each slot that faces the lamp lies in a profile zone of {zone} to datums A, B and C.", zone),
    ]
    if plate_opening(layout.profile).seat:
        seat = {"glass": f"{layout.lamp.tube_diameter:g}", "zone": f"{2 * HOLE_PLACE:g}"}
        notes.append(
            Text(
                "The V under each lamp's opening locates the lamp. A Ø{glass} pin that lies in it is within Ø{zone} "
                "of its place against the slots. Deburr the V without rounding it.",
                seat,
            )
        )
    if reflector.end_mirrors:
        notes.append(Text("Grind and polish the inner face. Protect it with film until assembly."))
    title = as_mirror if reflector.end_mirrors else as_rib
    return sheet_part(name, title, blank, sizes, notes, MIRROR_MATERIALS[reflector.material], POLISHED)


def _with_marks(layout: CassetteLayout, part: Part, outline: Array, side: int) -> Part:
    """Return the plate with its datums, and with the place of the seat for the lamp at the back.

    The datums are the inner face, the back edge and the bottom edge there, which are all cut with the slots.
    """
    opening, places = plate_opening(layout.profile), layout.profile.lamp.places
    inner, middle = side * layout.plate_inner, side * (layout.plate_inner + layout.stock.plate / 2)
    back, y = float(outline[:, 0].max()), places[0]
    bottom = float(outline[outline[:, 0] == back, 1].min())
    # The back edge is usually upright, but that of a rib over a wide product may slant.
    ring = shapely.LinearRing(outline)
    at = ring.project(shapely.Point(back, bottom))
    on_back = max((ring.interpolate((at + way * MARK_INSET) % ring.length) for way in (1, -1)), key=lambda each: each.y)
    corner, beside, under = (inner, back, bottom), (inner, y - opening.beside, 0.0), (inner, y, -opening.below)
    sizes = [
        Dimension("lamp-height", Measure.Z, corner, beside, Fit.BASIC),
        Dimension("lamp-offset", Measure.Y, under, corner, Fit.BASIC),
    ]
    if len(places) > 1:
        sizes.append(Dimension("lamp-pitch", Measure.Y, (inner, places[1], -opening.below), under, Fit.BASIC))
    flank = (middle, y + opening.seat / 2, (opening.levels[0] - opening.below) / 2)
    of_seat = GeometricTolerance(Characteristic.SURFACE_PROFILE, 2 * HOLE_PLACE, flank, ("A", "B", "C"))
    polished = (inner, y, -opening.below - MARK_INSET)
    return replace(
        part,
        dimensions=(*part.dimensions, *sizes),
        datums=(
            Datum("A", (inner, back - MARK_INSET, bottom + MARK_INSET)),
            Datum("B", (middle, back - 2 * MARK_INSET, bottom)),
            Datum("C", (middle, on_back.x, on_back.y)),
        ),
        geometric_tolerances=(of_seat,) if opening.seat else (),
        finishes=(Finish(ROUGHNESS, polished),) if layout.profile.reflector.end_mirrors else (),
    )
