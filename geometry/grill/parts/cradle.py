"""The cradle: two ribs that hold the mirrors below the grate. It slides out on the tray's guides."""

from collections.abc import Sequence

import numpy as np
import shapely

from cq_reflector.geometry.cassette.holding import Holding, Spacers, hold
from cq_reflector.geometry.cassette.slots import ROD, cut_outs, is_symmetric, slot, slot_note, stop_places
from cq_reflector.geometry.grill.layout import Cradle, GrillLayout
from cq_reflector.geometry.model.frame import SECTION, X
from cq_reflector.geometry.model.materials import MIRROR_MATERIALS
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.plane.contour import Circle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import Size, sheet_part
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.profile.end_mirrors import BRIDGE
from cq_reflector.solver.profile.profile import Sheet


def cradle(
    layout: GrillLayout, extent: Cradle, turned_parts: Spacers, housing: Sequence[Fastener]
) -> tuple[list[Placed], list[Fastener]]:
    profile, stock = layout.profile, layout.stock
    sheets = [sheet for sheet in profile.sheets if sheet.below_grate]
    outline = _outline(extent, sheets)
    symmetric = is_symmetric(sheets)
    above_bend = extent.bottom + 4 * stock.plate + 4
    rods = [(extent.front + 5, above_bend), (extent.back - 5, above_bend)]
    room = shapely.Polygon(outline).buffer(-3).difference(shapely.box(-1e4, -1e4, 1e4, above_bend + 2))
    stops = stop_places(sheets, room, [Circle(rod, ROD + 1) for rod in rods])
    slots = cut_outs(outline, [slot(sheet) for sheet in sheets])

    def make_rib(side: int, screws: Sequence[Fastener]) -> Part:
        """Drawn on its inner face, with its foot turned out."""
        x = side * layout.cassette.plate_inner
        blank = Blank(stock.plate_bending, SECTION.shifted(n=x).point(outline), side * X)
        reach = side * X * (layout.cradle_foot - layout.cassette.plate_inner)
        blank.flange(blank.base, (x, extent.front, extent.bottom), (x, extent.back, extent.bottom), reach)
        blank.base.cut(SECTION, *slots)
        drill(blank, [*screws, *housing])
        if symmetric:
            name, title = "cradle-rib", Text("Lower rib")
        elif side < 0:
            name, title = "cradle-rib-left", Text("Lower rib, left")
        else:
            name, title = "cradle-rib-right", Text("Lower rib, right")
        sizes = (Size("width", Measure.Y), Size("height", Measure.Z), Size("foot", Measure.X))
        return sheet_part(name, title, blank, sizes, [slot_note(profile)], MIRROR_MATERIALS[profile.reflector.material])

    return hold(layout.cassette, Holding(Unit.CRADLE, stops, rods, symmetric), turned_parts, make_rib)


def _outline(extent: Cradle, sheets: Sequence[Sheet]) -> Array:
    """A U. Each sheet is hollow towards the light, so a line just inside its two edges clears it."""
    halves = []
    for sheet in sorted(sheets, key=lambda sheet: sheet.points[0, 0]):
        low, high = sorted(sheet.points[[0, -1]].tolist(), key=lambda point: point[1])
        inward = -np.sign(high[0]) * (BRIDGE + 2)
        waist = min(np.ceil(low[1] + BRIDGE), extent.top - 1)
        halves.append([(round(high[0] + inward), extent.top), (round(low[0] + inward), waist)])
    front, back = halves
    corners = [(extent.front, extent.top), (extent.front, extent.bottom), (extent.back, extent.bottom)]
    return np.array([*corners, (extent.back, extent.top), *back, *front[::-1]], dtype=float)
