"""The body, the partition that closes its control bay, and the back cover. Each is drawn on its outer face."""

from collections.abc import Sequence

from cq_reflector.geometry.grill.joints import panel_frame
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.frame import SECTION, UPRIGHT, Frame, X, Y, Z, vector
from cq_reflector.geometry.model.part import Fit, Measure, Part, Text
from cq_reflector.geometry.plane.contour import Circle, Contour, rectangle, upright_slot
from cq_reflector.geometry.sheet_metal.blank import Blank, Panel
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import OVERALL, Size, sheet_part
from cq_reflector.solver.arrays import Array

GROMMET_HOLE, EARTH_HOLE = 12.0, 4.0
PANEL_WINDOW = (42.0, 110.0)
VENT = (4.0, 30.0)


def cable_entry(layout: GrillLayout) -> Frame:
    """On the outside of the bay's back, facing in."""
    shell = layout.shell
    return Frame.along((shell.right - layout.stock.bay / 2 + 4, shell.back, shell.bottom + 30), -Y)


def earth_stud(layout: GrillLayout) -> Frame:
    return Frame.along(cable_entry(layout).origin + 30 * Z, -Y)


def lamp_lead(layout: GrillLayout) -> Frame:
    """Where the lamp's leads leave the chamber, facing the bay."""
    return Frame.along((layout.shell.half_chamber, 40, -5), X)


def body(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Roof, front and both end walls from one blank. The right wall turns on to close the back of the bay."""
    shell, stock, opening = layout.shell, layout.stock, layout.opening
    eave = shell.on_front(0, shell.top)[1]
    plan = [(shell.left, eave), (shell.right, eave), (shell.right, shell.back), (shell.left, shell.back)]
    blank = Blank(stock.body_bending, [(x, y, shell.top) for x, y in plan], -Z)
    left, right = shell.left + stock.corner, shell.right - stock.corner
    elevation = [(left, shell.top), (right, shell.top), (right, shell.bottom), (left, shell.bottom)]
    front = blank.panel(blank.base, [shell.on_front(x, z) for x, z in elevation])
    bay = shell.right - shell.half_chamber
    left_wall = _wall(layout, blank, shell.left, X * stock.flange, X * stock.flange)
    right_wall = _wall(layout, blank, shell.right, -X * stock.flange, -X * bay)
    for wall, x, inward in ((left_wall, shell.left, X), (right_wall, shell.right, -X)):
        start, end = (x, shell.front + stock.flange, shell.bottom), (x, shell.back - stock.inset, shell.bottom)
        blank.flange(wall, start, end, inward * stock.foot_flange)

    doorway = rectangle(-opening.width / 2, 0, opening.width / 2, opening.height)
    (left_wall if layout.from_end else front).cut(opening.frame, doorway)
    across, up = (size / 2 for size in PANEL_WINDOW)
    front.cut(panel_frame(layout), rectangle(-across, -up, across, up))
    right_wall.cut(SECTION, *_vents(round((eave + shell.back) / 2), shell.top - 35, 7, 12))
    bay_back = right_wall.folds[2].child
    bay_back.cut(cable_entry(layout), Circle((0, 0), GROMMET_HOLE))
    bay_back.cut(earth_stud(layout), Circle((0, 0), EARTH_HOLE))
    drill(blank, fasteners)

    sizes = (
        Size("length", Measure.X),
        Size("depth", Measure.Y),
        Size("height", Measure.Z, shell.bottom),
        Size("flange", Measure.X, high=shell.left + stock.flange),
        Size("foot-flange", Measure.X, high=shell.left + stock.foot_flange),
        Size("bay", Measure.X, low=shell.half_chamber),
    )
    notes = (
        Text("Bend the flanges first, then the end walls, then the front, which lies over their flanges."),
        Text("The outer face shows: keep it free of scratches."),
    )
    return sheet_part("body", Text("Body"), blank, sizes, notes)


def partition(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """The chamber's right wall. Its bottom turns on as the floor of the bay."""
    shell, stock, thickness = layout.shell, layout.stock, layout.metal.thickness
    x, top, bottom, back = shell.half_chamber, shell.top - thickness, shell.bottom + thickness, shell.back - thickness
    upper, lower = (shell.on_front(x, z, thickness) for z in (top, bottom))
    blank = Blank(stock.body_bending, [lower, vector((x, back, bottom)), vector((x, back, top)), upper], X)
    margin, reach = stock.inset + thickness, X * stock.flange
    blank.flange(blank.base, upper + 2 * margin * Y, (x, back - margin, top), reach)
    low, high = (shell.on_front(x, z, thickness) for z in (bottom + margin, top - margin))
    blank.flange(blank.base, low, high, reach)
    blank.flange(blank.base, (x, back, bottom + margin), (x, back, top - margin), reach)
    floor = shell.right - stock.inset - x
    blank.flange(blank.base, lower + 2 * margin * Y, (x, back - margin, bottom), X * floor)
    blank.base.cut(lamp_lead(layout), Circle((0, 0), GROMMET_HOLE))
    drill(blank, fasteners)
    sizes = (*OVERALL, Size("flange", Measure.X, high=x + stock.flange))
    return sheet_part("partition", Text("Partition"), blank, sizes)


def back_cover(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """It closes the chamber alone, so that taking the reflector out bares nothing in the bay."""
    shell, stock, thickness = layout.shell, layout.stock, layout.metal.thickness
    left, right = shell.left + stock.corner, shell.half_chamber + stock.flange
    y, top = shell.back + thickness, shell.top - thickness
    corners = [(left, y, shell.bottom), (right, y, shell.bottom), (right, y, top), (left, y, top)]
    blank = Blank(stock.body_bending, corners, -Y)
    lip = (shell.left + stock.foot_flange + 2, shell.half_chamber - 2)
    for z in (shell.bottom, top):
        blank.flange(blank.base, (lip[0], y, z), (lip[1], y, z), -Y * (stock.flange - 2))
    blank.base.cut(UPRIGHT, *_vents(0, shell.top - 35, 9, 24))
    drill(blank, fasteners)
    sizes = (*OVERALL, Size("lip", Measure.X, *lip, Fit.SHAFT))
    return sheet_part("back-cover", Text("Back cover"), blank, sizes)


def _wall(layout: GrillLayout, blank: Blank, x: float, at_front: Array, at_back: Array) -> Panel:
    """An end wall, with flanges that reach that far at its front and at its back."""
    shell, thickness = layout.shell, layout.metal.thickness
    upper, lower = (shell.on_front(x, z, thickness) for z in (shell.top, shell.bottom))
    wall = blank.panel(blank.base, [upper, *(vector((x, shell.back, z)) for z in (shell.top, shell.bottom)), lower])
    low, high = shell.bottom + layout.stock.inset + thickness, shell.top - layout.stock.inset - thickness
    blank.flange(wall, shell.on_front(x, low, thickness), shell.on_front(x, high, thickness), at_front)
    blank.flange(wall, (x, shell.back, low), (x, shell.back, high), at_back)
    return wall


def _vents(middle: float, level: float, count: int, pitch: float) -> list[Contour]:
    return [upright_slot((middle + pitch * (index - (count - 1) / 2), level), *VENT) for index in range(count)]
