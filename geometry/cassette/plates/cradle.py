"""The cradle: two ribs that hold the mirrors below the grate. It slides out on the tray's guides."""

from collections.abc import Sequence

import numpy as np
import shapely

from cq_reflector.geometry.cassette.holding import Holding, Spacers, hold, plate_cuts
from cq_reflector.geometry.cassette.layout import ROD, CassetteLayout
from cq_reflector.geometry.cassette.mounting import Cradle
from cq_reflector.geometry.cassette.plates.places import FAR
from cq_reflector.geometry.cassette.slots import is_symmetric, stop_places
from cq_reflector.geometry.model.frame import SECTION, X
from cq_reflector.geometry.model.materials import MIRROR_MATERIALS
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.plane.contour import Circle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import Size, sheet_part
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.profile.end_mirrors import BRIDGE
from cq_reflector.solver.profile.profile import Sheet

ROD_INSET = 5.0
"""How far the middle of a tie rod is from the rib's upright edge, mm."""
SCREW_ROOM = 4.0
"""How far the middle of a screw's hole stays from the flat that the rib's bend needs, mm."""
STOP_INSET = 3.0
"""How far the middle of a sheet's stop stays from the rib's edges, mm."""
SLOT_COVER = BRIDGE + 2
"""The metal between a slot's ends and the rib's inner edge. It allows for rounding that edge to whole millimetres."""


def cradle(
    layout: CassetteLayout, tolerances: Tolerances, turned_parts: Spacers, extent: Cradle, housing: Sequence[Fastener]
) -> tuple[list[Placed], list[Fastener]]:
    """Return the parts of the cradle but its mirrors, and the screws that hold it together."""
    profile, stock = layout.profile, layout.stock
    sheets = [sheet for sheet in profile.sheets if sheet.below_grate]
    outline = _outline(extent, sheets)
    symmetric = is_symmetric(sheets)
    above_bend = extent.bottom + 4 * stock.plate + SCREW_ROOM
    rods = [(extent.front + ROD_INSET, above_bend), (extent.back - ROD_INSET, above_bend)]
    room = (
        shapely.Polygon(outline)
        .buffer(-STOP_INSET)
        .difference(shapely.box(-FAR, -FAR, FAR, above_bend + SCREW_ROOM / 2))
    )
    stops = stop_places(sheets, room, [Circle(rod, ROD + 1) for rod in rods])
    slots, notes = plate_cuts(layout, tolerances, sheets, outline, [*rods, *stops])

    def make_rib(side: int, screws: Sequence[Fastener]) -> Part:
        """Return the rib at that `side`. It is drawn on its inner face, with its foot turned out."""
        x = side * layout.plate_inner
        blank = Blank(stock.plate_bending, SECTION.shifted(n=x).point(outline), side * X)
        reach = side * X * (extent.foot - layout.plate_inner)
        blank.flange(blank.base, (x, extent.front, extent.bottom), (x, extent.back, extent.bottom), reach)
        for takes, rings in slots:
            blank.base.cut(SECTION, *rings, takes=takes)
        drill(blank, [*screws, *housing])
        if symmetric:
            name, title = "cradle-rib", Text("Lower rib")
        elif side < 0:
            name, title = "cradle-rib-left", Text("Lower rib, left")
        else:
            name, title = "cradle-rib-right", Text("Lower rib, right")
        sizes = (Size("width", Measure.Y), Size("height", Measure.Z), Size("foot", Measure.X))
        return sheet_part(name, title, blank, sizes, notes, MIRROR_MATERIALS[profile.reflector.material])

    return hold(layout, Holding(Unit.CRADLE, stops, rods, symmetric), turned_parts, make_rib)


def _outline(extent: Cradle, sheets: Sequence[Sheet]) -> Array:
    """Return a rib's outline, a U. A sheet is hollow towards the light, so a line inside its edges clears it."""
    halves = []
    for sheet in sorted(sheets, key=lambda sheet: sheet.points[0, 0]):
        low, high = sorted(sheet.points[[0, -1]].tolist(), key=lambda point: point[1])
        inward = -np.sign(high[0]) * SLOT_COVER
        waist = min(np.ceil(low[1] + BRIDGE), extent.top - 1)
        halves.append([(round(high[0] + inward), extent.top), (round(low[0] + inward), waist)])
    front, back = halves
    corners = [(extent.front, extent.top), (extent.front, extent.bottom), (extent.back, extent.bottom)]
    return np.array([*corners, (extent.back, extent.top), *back, *front[::-1]], dtype=float)
