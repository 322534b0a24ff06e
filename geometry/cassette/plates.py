"""The cassette's end plates, or ribs: they hold the sheets above the grate, carry the lamp, and hang from the rails."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from cq_reflector.geometry.cassette.emitter import MOUNT_HALF_WIDTH, mount_arm, mount_screws
from cq_reflector.geometry.cassette.holding import Holding, Spacers, hold
from cq_reflector.geometry.cassette.layout import CassetteLayout
from cq_reflector.geometry.cassette.mirror import ROUGHNESS
from cq_reflector.geometry.cassette.slots import ROD, STOP_HEAD, cut_outs, is_symmetric, slot, slot_note, stop_places
from cq_reflector.geometry.model.frame import SECTION, X, half_turn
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
from cq_reflector.geometry.plane.contour import Circle, Point2, Ring
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import POLISHED, Size, sheet_part
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.profile.end_mirrors import BRIDGE, HOLDER_WALL, lamp_hole_diameter, plate_outline

SLOT_ZONE = 0.2
"""What a laser cutter holds, mm."""
RIB_LIP = 4.0
"""How far a rib stands in front of the sheets, mm."""


def end_plates(
    layout: CassetteLayout, tolerances: Tolerances, turned_parts: Spacers, fixings: Sequence[Fastener]
) -> tuple[list[Placed], list[Fastener]]:
    sheets = layout.profile.upper_sheets
    outlines = {side: _outline(layout, side) for side in (-1, 1)}
    left, right = (shapely.Polygon(outlines[side] * (side, 1)) for side in (-1, 1))
    symmetric = is_symmetric(sheets) and left.hausdorff_distance(right) < 0.05
    metal = shapely.Polygon(outlines[-1]).intersection(shapely.Polygon(outlines[1]))
    rods = _rod_places(layout)
    stops = stop_places(sheets, _room_for_stops(layout, metal), [Circle(rod, ROD + 1) for rod in rods])
    rings: list[Ring] = [*map(slot, sheets), Circle((0.0, 0.0), lamp_hole_diameter(layout.profile))]
    mounts = mount_screws(layout)
    mounts += [screw.moved(half_turn()) for screw in mounts]

    def make_plate(side: int, screws: Sequence[Fastener]) -> Part:
        blank = _blank(layout, side, outlines[side], rings)
        drill(blank, [*screws, *mounts, *fixings])
        return _plate(layout, tolerances, blank, outlines[side], side, symmetric)

    placed, fasteners = hold(layout, Holding(Unit.CASSETTE, stops, rods, symmetric), turned_parts, make_plate)
    return placed, fasteners + mounts


def _outline(layout: CassetteLayout, side: int) -> Array:
    """A rib is the end plate without what the lamp would light, but for a lip and a boss around the lamp."""
    profile = layout.profile
    outline = plate_outline(profile, side)
    if profile.reflector.end_mirrors:
        return outline
    face, far = profile.points, outline[:, 1].min() - 50
    lit = shapely.Polygon([*face, (face[-1, 0], far), (face[0, 0], far)]).buffer(0)
    boss = np.ceil(lamp_hole_diameter(profile) / 2 + RIB_LIP)
    window = lit.buffer(-RIB_LIP - 0.5, join_style="mitre").simplify(1)
    if is_symmetric(profile.upper_sheets):
        half = window.intersection(shapely.box(0, far, 1e4, 1e4))
        window = half.union(shapely.transform(half, lambda points: points * (-1, 1)))
    below = [
        shapely.box(0, far, sign * 1e4, np.floor(face[end, 1] - profile.reflector.thickness - BRIDGE))
        for sign, end in ((1, 0), (-1, -1))
    ]
    window = shapely.union_all([window, *below]).difference(shapely.box(-boss, -boss, boss, 1e4))
    pieces = shapely.get_parts(shapely.Polygon(outline).difference(shapely.transform(window, np.round).buffer(0)))
    return np.array(max(pieces, key=lambda piece: piece.area).simplify(0.01).exterior.coords[:-1])


def _rod_places(layout: CassetteLayout) -> list[Point2]:
    """Beside the sheets at front and back, as low as they are still in the sheets' shadow."""
    places, face = [], layout.profile.points
    for sign, edge in ((-1, face[-1]), (1, face[0])):
        side = layout.plate_outline[sign * layout.plate_outline[:, 0] == (sign * layout.plate_outline[:, 0]).max()]
        places.append((float(side[0, 0] - sign * 5), float(np.ceil(min(edge[1] + 8, side[:, 1].max())))))
    return places


def _room_for_stops(layout: CassetteLayout, metal: shapely.Geometry) -> shapely.Geometry:
    """Clear of the plate's edges and its bend, of the lamp's hole, and of the emitter mount."""
    mount = shapely.box(-MOUNT_HALF_WIDTH, mount_arm(layout), MOUNT_HALF_WIDTH, 1e4)
    lamp = shapely.Point(0, 0).buffer(lamp_hole_diameter(layout.profile) / 2 + HOLDER_WALL)
    under_bend = layout.plate_top - 4 * layout.stock.plate - 1.5
    blocked = [mount.union(lamp).buffer(STOP_HEAD / 2 + 0.3), shapely.box(-1e4, under_bend, 1e4, 1e4)]
    return metal.buffer(-3).difference(shapely.union_all(blocked))


def _blank(layout: CassetteLayout, side: int, outline: Array, rings: Sequence[Ring]) -> Blank:
    """Drawn on its outer face, with its top turned in over the sheets."""
    x, stock = side * layout.plate_outer, layout.stock
    blank = Blank(stock.plate_bending, SECTION.shifted(n=x).point(outline), -side * X)
    start, end = ((x, y, layout.plate_top) for y in layout.plate_crown)
    blank.flange(blank.base, start, end, -side * X * stock.plate_flange)
    blank.base.cut(SECTION, *cut_outs(outline, rings))
    return blank


def _plate(
    layout: CassetteLayout, tolerances: Tolerances, blank: Blank, outline: Array, side: int, symmetric: bool
) -> Part:
    """Its datums are the inner face, the back edge and the bottom edge there: all are cut with the slots."""
    reflector, radius = layout.profile.reflector, lamp_hole_diameter(layout.profile) / 2
    if symmetric:
        name, title = "end-plate", Text("End plate") if reflector.end_mirrors else Text("Rib")
    elif side < 0:
        name, title = "end-plate-left", Text("End plate, left") if reflector.end_mirrors else Text("Rib, left")
    else:
        name, title = "end-plate-right", Text("End plate, right") if reflector.end_mirrors else Text("Rib, right")
    sizes = (Size("width", Measure.Y), Size("height", Measure.Z), Size("flange", Measure.X))
    zone = min(SLOT_ZONE, tolerances.profile / 2)
    notes = [
        slot_note(layout.profile),
        Text("Cut the slots and the lamp's hole in one setting."),
        Text("The slots lie within a profile zone of {zone} to datums A, B and C.", {"zone": f"{zone:g}"}),
    ]
    if reflector.end_mirrors:
        notes.append(Text("Grind and polish the inner face. Protect it with film until assembly."))
    part = sheet_part(name, title, blank, sizes, notes, MIRROR_MATERIALS[reflector.material], POLISHED)

    inner, middle = side * layout.plate_inner, side * (layout.plate_inner + layout.stock.plate / 2)
    back = float(outline[:, 0].max())
    bottom = float(outline[outline[:, 0] == back, 1].min())
    axis, corner, wall = (inner, 0.0, 0.0), (inner, back, bottom), (middle, 0.0, -radius)
    on_face = (inner, back - 1.5, bottom + 1.5)
    return replace(
        part,
        dimensions=(
            *part.dimensions,
            Dimension("lamp-hole", Measure.DIAMETER, axis, (inner, 0.0, -radius), Fit.HOLE, (1, 0, 0)),
            Dimension("lamp-height", Measure.Z, corner, (inner, -radius, 0.0), Fit.BASIC),
            Dimension("lamp-offset", Measure.Y, (inner, 0.0, -radius), corner, Fit.BASIC),
        ),
        datums=(Datum("A", on_face), Datum("B", (middle, back - 3, bottom)), Datum("C", (middle, back, bottom + 2))),
        geometric_tolerances=(
            GeometricTolerance(Characteristic.POSITION, tolerances.lamp_position, wall, ("A", "B", "C")),
        ),
        finishes=(Finish(ROUGHNESS, (inner, 0.0, -radius - 1.5)),) if reflector.end_mirrors else (),
    )
