"""The body and the back cover. Each is drawn on its outer face. Lengths are in mm."""

import math
from collections.abc import Sequence
from dataclasses import replace

from cq_reflector.geometry.grill import places
from cq_reflector.geometry.grill.electrics.places import lead_way
from cq_reflector.geometry.grill.extents import Doorway
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.parts.fittings import GROMMET_HOLE, M4_CLEARANCE
from cq_reflector.geometry.grill.sizes import (
    LATCH_WIDTH,
    PANEL_HEIGHT,
    ROOF_OPENING,
    SETTING_TRAVEL,
    TRIM,
    TRIM_LIP,
    VENT,
)
from cq_reflector.geometry.grill.stacks import own_limits
from cq_reflector.geometry.model.frame import SECTION, UPRIGHT, WORLD, Frame, X, Y, Z, point3, vector
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.part import Callout, Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import turned
from cq_reflector.geometry.plane.contour import Circle, rectangle, upright_slot
from cq_reflector.geometry.sheet_metal.blank import Blank, Panel
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import OVERALL, STEEL_DARK, Size, bought, sheet_part
from cq_reflector.geometry.sheet_metal.stock import PLAY
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.profile.lamp_shape import lamp_shape

PANEL_LAP = 5.0
"""How far the control panel reaches above and below its window."""
LIP_GAP = 2.0
"""The gap between a lip of the back cover and the parts beside it. It is more than the float of the cover's screws."""
PLUG_SIZES = (25.0, 32.0, 40.0, 50.0, 63.0)
PLUG_SHEET, PLUG_RIM, PLUG_DEPTH = 0.4, 1.5, 4.0
"""The thickness of a hole plug, how far its head reaches over the wall, and how far its prongs reach in."""


def body(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Return roof, front and both end walls, from one blank. The right wall turns on to close the back of the bay."""
    shell, stock = layout.shell, layout.stock
    plan = [(shell.left, shell.eave), (shell.right, shell.eave), (shell.right, shell.back), (shell.left, shell.back)]
    blank = Blank(stock.body_bending, [(x, y, shell.top) for x, y in plan], -Z)
    left, right = shell.left + stock.corner, shell.right - stock.corner
    elevation = [(left, shell.top), (right, shell.top), (right, shell.bottom), (left, shell.bottom)]
    front = blank.panel(blank.base, [shell.on_front(x, z) for x, z in elevation])
    left_wall = _wall(layout, blank, shell.left, shell.bottom, X * stock.flange, X * stock.flange)
    # The floor of the bay lies under the right wall's flange, so that the partition can go in from below.
    raised = shell.bottom + layout.metal.thickness
    right_wall = _wall(layout, blank, shell.right, raised, -X * stock.flange, -X * shell.bay)
    for wall, x, z, inward in ((left_wall, shell.left, shell.bottom, X), (right_wall, shell.right, raised, -X)):
        blank.flange(
            wall, (x, shell.front + stock.flange, z), (x, shell.back - stock.inset, z), inward * stock.foot_flange
        )

    cut_doorway(left_wall if layout.from_end else front, layout.opening)
    if stock.hemmed:
        ends, slope = (shell.left + stock.flange + PLAY, shell.half_chamber - PLAY), shell.front_frame
        # The hem under the front has a gap, through which the latch of the bottom pan swings.
        for span in ((ends[0], -LATCH_WIDTH / 2 - LIP_GAP), (LATCH_WIDTH / 2 + LIP_GAP, ends[1])):
            first, last = (shell.on_front(x, shell.bottom) for x in span)
            blank.hem(front, first, last, -slope.axes[1], -slope.normal)
        blank.hem(blank.base, (ends[0], shell.back, shell.top), (ends[1], shell.back, shell.top), Y, -Z)
    openings = (Circle(place, ROOF_OPENING) for place in places.roof_openings(layout))
    blank.base.cut(WORLD, *openings, takes=Text("Access to a screw"))
    for bush in lead_way(layout).bushes:
        blank.base.cut(bush, Circle((0, 0), GROMMET_HOLE), takes=Text("Lead bush"))
    for plug in lamp_plugs(layout):
        left_wall.cut(plug.frame, Circle((0, 0), plug_size(layout)), takes=Text("Plug"))
    across, up = shell.bay / 2 - stock.flange, PANEL_HEIGHT / 2 - PANEL_LAP
    use = Text("Access to the bay") if layout.casing else Text("Controls")
    front.cut(places.panel_frame(layout), rectangle(-across, -up, across, up), takes=use)
    right_wall.cut(SECTION, *(upright_slot(centre, *VENT) for centre in places.bay_vents(layout)), takes=Text("Vent"))
    stud = places.earth_stud(layout)
    right_wall.cut(stud, Circle((0, 0), M4_CLEARANCE), takes=Text("Earth stud"))
    bay_back = right_wall.folds[2].child
    bay_back.cut(places.cable_entry(layout), Circle((0, 0), GROMMET_HOLE), takes=Text("Cable entry"))
    drill(blank, fasteners)
    blank.bent_last = front

    sizes = (
        Size("length", Measure.X, deviations=own_limits("body.length")),
        Size("depth", Measure.Y),
        Size("height", Measure.Z, shell.bottom),
        Size("flange", Measure.X, high=shell.left + stock.flange),
        Size("foot-flange", Measure.X, high=shell.left + stock.foot_flange),
        Size("bay", Measure.X, low=shell.half_chamber),
    )
    notes = (
        Text(
            "The last bend closes a box. Use a box-and-pan folder, or tools that leave {height} mm free under the ram.",
            {"height": f"{math.ceil(room_under_ram(layout)):g}"},
        ),
        Text("The outer face shows: keep it free of scratches."),
    )
    earth = Callout(Text("Mark the earth sign IEC 60417-5019 inside"), point3(stud.point((M4_CLEARANCE / 2, 0))))
    return replace(sheet_part("body", Text("Body"), blank, sizes, notes), callouts=(earth,))


def cut_doorway(wall: Panel, doorway: Doorway) -> None:
    """Cut the window whose edges the trim covers."""
    window = rectangle(-doorway.width / 2 - TRIM, -TRIM, doorway.width / 2 + TRIM, doorway.height + TRIM)
    wall.cut(doorway.frame, window, takes=Text("Edge trim"))


def room_under_ram(layout: GrillLayout) -> float:
    """Return how high the end walls stand above the punch's tip when the bend between roof and front is finished.

    The punch then points along the line that halves the angle between the two, and that line leaves the end wall at
    its bottom edge or at its back edge.
    """
    shell = layout.shell
    half_angle = (math.pi / 2 + shell.lean) / 2
    return min((shell.top - shell.bottom) / math.sin(half_angle), (shell.back - shell.eave) / math.cos(half_angle))


def back_cover(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Return the cover. It closes the chamber alone, so that taking the cassette out bares nothing in the bay."""
    shell, stock, thickness = layout.shell, layout.stock, layout.metal.thickness
    left, right = shell.left + stock.corner, shell.half_chamber + stock.flange
    y, top = shell.back + thickness, shell.top - thickness - stock.hem_height
    corners = [(left, y, shell.bottom), (right, y, shell.bottom), (right, y, top), (left, y, top)]
    blank = Blank(stock.body_bending, corners, -Y)
    lip = (shell.left + stock.foot_flange + LIP_GAP, shell.half_chamber - LIP_GAP)
    for z in (shell.bottom, top):
        blank.flange(blank.base, (lip[0], y, z), (lip[1], y, z), -Y * (stock.flange - LIP_GAP))
    blank.base.cut(UPRIGHT, *(upright_slot(centre, *VENT) for centre in places.cover_vents(layout)), takes=Text("Vent"))
    drill(blank, fasteners)
    return sheet_part("back-cover", Text("Back cover"), blank, (*OVERALL, Size("lip", Measure.X, *lip)))


def lamp_plugs(layout: GrillLayout) -> list[Placed]:
    """Return a plug in the left wall for each lamp, whose hole lets the lamp out. An end door needs none."""
    if layout.from_end:
        return []
    size = plug_size(layout)
    prisms = turned(-PLUG_SHEET, (PLUG_SHEET, size + 2 * PLUG_RIM), (PLUG_DEPTH, size, size - 2 * PLUG_SHEET))
    title = Text("Snap-in plug for a Ø{size} hole", {"size": f"{size:g}"})
    plug = bought("lamp-plug", title, STAINLESS, prisms, STEEL_DARK)
    frames = [Frame.along((layout.shell.left, y, 0), X) for y in layout.profile.lamp.places]
    return [Placed(plug, Unit.HOUSING, frame, -size * X) for frame in frames]


def plug_size(layout: GrillLayout) -> float:
    lamp = lamp_shape(layout.profile.lamp)
    needed = max(2 * lamp.tip_reach, lamp.end_diameter) + 2 * (SETTING_TRAVEL + PLAY)
    return next((size for size in PLUG_SIZES if size >= needed), PLUG_SIZES[-1])


def _wall(layout: GrillLayout, blank: Blank, x: float, bottom: float, at_front: Array, at_back: Array) -> Panel:
    """Add an end wall, with flanges that reach that far at its front and at its back, and return it."""
    shell, thickness = layout.shell, layout.metal.thickness
    upper, lower = (shell.on_front(x, z, thickness) for z in (shell.top, bottom))
    wall = blank.panel(blank.base, [upper, *(vector((x, shell.back, z)) for z in (shell.top, bottom)), lower])
    low, high = shell.bottom + layout.stock.inset + thickness, shell.top - layout.stock.inset - thickness
    first, last = (shell.on_front(x, z, thickness) for z in (low, high))
    notch: list[Array] = []
    if x < 0 and not layout.riveted_jambs:
        # Beside a narrow jamb, the flange stands back from the doorway's trim.
        opening, by = layout.opening, TRIM_LIP + PLAY
        side, ends = -opening.width / 2, (opening.height + by, -by)
        notch = list(
            opening.frame.shifted(n=-thickness).point(
                [(side, ends[0]), (side - by, ends[0]), (side - by, ends[1]), (side, ends[1])]
            )
        )
    blank.panel(wall, [first, last, last + at_front, *notch, first + at_front])
    blank.flange(wall, (x, shell.back, low), (x, shell.back, high), at_back)
    return wall
