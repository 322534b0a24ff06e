"""The drip tray and its handle. Its corners are welded, so that it holds the fat. Lengths are in mm."""

import math
from dataclasses import replace

import cadquery as cq
import numpy as np

from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.opening_up import way_out
from cq_reflector.geometry.grill.stacks import own_limits
from cq_reflector.geometry.model.frame import WORLD, Frame, X, Y, Z, point3
from cq_reflector.geometry.model.part import Measure, Part, Text, Weld, WeldKind
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.contour import rectangle, slot_between
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.making import Size, sheet_part
from cq_reflector.geometry.sheet_metal.stock import PLAY

WELD_GAP = 0.05
"""How far each side stops short of the next one's inner face, so that they do not jam while they are bent."""
HANDLE_THICKNESS, HANDLE_WIDTH, HANDLE_REACH, HANDLE_LAP = 1.5, 60.0, 25.0, 12.0
"""The handle is a plate under the tray. It reaches out this far at most, and laps this far under the tray's floor."""
SPOT_WELDING = 21
"""The number of this process in ISO 4063."""
HANDLE_RIM = 4.0
"""The metal around the slot for a finger or a hook."""


def drip_tray(layout: GrillLayout) -> list[Placed]:
    return [Placed(_tray(layout), Unit.TRAY), Placed(_handle(layout), Unit.TRAY, apart=-HANDLE_REACH * Z)]


def _tray(layout: GrillLayout) -> Part:
    """Return the tray. Its solid is the welded tray, and its flat pattern has a narrow notch at each corner."""
    tray, stock, thickness = layout.tray, layout.stock, layout.metal.thickness
    height, hem = stock.tray_side - stock.hem_nose, stock.hem_height
    # A tight bend leaves the narrowest gap in the corners.
    bending = replace(layout.stock.body_bending, bend_radius=min(layout.metal.bend_radius, thickness))
    x, y, z, corner = tray.length / 2 - hem, tray.depth / 2 - hem, tray.ledge, bending.bend_radius + thickness
    blank = Blank(bending, [(-x, -y, z), (x, -y, z), (x, y, z), (-x, y, z)], Z, closed_corners=True)
    for out, along, reach, half in ((Y, X, y, x), (X, Y, x, y)):
        for sign in (-1, 1):
            middle, end = sign * reach * out + z * Z, (half - thickness - WELD_GAP) * along
            side = blank.flange(blank.base, middle - end, middle + end, height * Z)
            if stock.hemmed:
                # The hem lies outside, where no fat runs into it. It stops short of the welds.
                rim, end = middle + height * Z, (half - corner - PLAY) * along
                blank.hem(side, rim - end, rim + end, Z, sign * out)
    sizes = (
        Size("length", Measure.X, deviations=own_limits("drip-tray.length")),
        Size("depth", Measure.Y, deviations=own_limits("drip-tray.depth")),
        Size("height", Measure.Z),
    )
    notes = (Text("Weld the corners tight and grind them smooth."), Text("Round the rim where it has no hem."))
    part = sheet_part("drip-tray", Text("Drip tray"), blank, sizes, notes)

    outside = _rounded_box(x, y, z, height, corner)
    welded = outside.cut(_rounded_box(x - thickness, y - thickness, z + thickness, height, bending.bend_radius))
    if hems := [prism.solid() for prism in part.prisms[len(blank.panels) + len(blank.folds) :]]:
        welded = welded.fuse(*hems, glue=True).clean()
    welds = [
        Prism(WORLD.shifted(n=z), rectangle(across * (x - corner), along * (y - corner), across * x, along * y), height)
        for across in (-1, 1)
        for along in (-1, 1)
    ]
    weld = Weld(WeldKind.FILLET, (x, -y, z + (corner + height) / 2), thickness, len(welds))
    return replace(part, solid=welded.Solids()[0], prisms=(*part.prisms, *welds), welds=(weld,))


def _handle(layout: GrillLayout) -> Part:
    """Return the handle. It points at the door, and stops short of it."""
    tray, shell, out = layout.tray, layout.shell, way_out(layout)
    if layout.from_end:
        edge, across, wall = tray.length / 2, tray.depth, shell.half_chamber
    else:
        edge, across, wall = tray.depth / 2, tray.length, -shell.on_front(0, tray.ledge, layout.metal.thickness)[1]
    reach, half = (
        min(HANDLE_REACH, math.floor(wall - edge - 2 * PLAY)),
        min(HANDLE_WIDTH / 2, across // 2 - layout.ledge),
    )
    frame = Frame.on(edge * out + (tray.ledge - HANDLE_THICKNESS) * Z, out, np.cross(Z, out))
    tip = [(reach - HANDLE_RIM, half), (reach, half - HANDLE_RIM)]
    corners = [(-HANDLE_LAP, half), *tip, *((u, -v) for u, v in tip[::-1]), (-HANDLE_LAP, -half)]
    blank = Blank(replace(layout.stock.body_bending, thickness=HANDLE_THICKNESS), frame.point(corners), Z)
    width = reach - HANDLE_RIM - 2 * PLAY
    u, v = 2 * PLAY + width / 2, max(PLAY, half - HANDLE_RIM - width / 2)
    blank.base.cut(frame, slot_between((u, -v), (u, v), width), takes=Text("Finger or hook"))
    note = Text(
        "Weld it under the middle of the tray's side at the door, with a lap of {lap}.", {"lap": f"{HANDLE_LAP:g}"}
    )
    sizes = Size("length", Measure.X), Size("depth", Measure.Y)
    part = sheet_part("tray-handle", Text("Tray handle"), blank, sizes, [note, Text("Round all edges.")])
    return replace(
        part, welds=(Weld(WeldKind.SPOT, point3(frame.point((-HANDLE_LAP / 2, 0))), count=3, process=SPOT_WELDING),)
    )


def _rounded_box(x: float, y: float, bottom: float, height: float, radius: float) -> cq.Solid:
    """Return a box over ±`x` and ±`y` whose four bottom edges are rounded."""
    box = cq.Workplane("XY", origin=(0, 0, bottom)).rect(2 * x, 2 * y).extrude(height)
    return box.faces("<Z").edges().fillet(radius).findSolid().Solids()[0]
