"""The drip tray. Its sides meet at the corners, which are welded so that it holds the fat. Lengths are in mm."""

from dataclasses import replace

import cadquery as cq

from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.stacks import own_limits
from cq_reflector.geometry.model.frame import WORLD, Z
from cq_reflector.geometry.model.part import Measure, Part, Text, Weld, WeldKind
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.contour import rectangle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.making import Size, sheet_part

WELD_GAP = 0.05
"""How far each side stops short of the next one's inner face, so that they do not jam while they are bent."""


def drip_tray(layout: GrillLayout) -> Part:
    """Return the tray. Its solid is the welded tray, and its flat pattern has a narrow notch at each corner."""
    tray, thickness, height = layout.tray, layout.metal.thickness, layout.stock.tray_side
    # A tight bend leaves the narrowest gap in the corners.
    bending = replace(layout.stock.body_bending, bend_radius=min(layout.metal.bend_radius, thickness))
    x, y, z, corner = tray.length / 2, tray.depth / 2, tray.ledge, bending.bend_radius + thickness
    blank = Blank(bending, [(-x, -y, z), (x, -y, z), (x, y, z), (-x, y, z)], Z, closed_corners=True)
    inner_x, inner_y = x - thickness - WELD_GAP, y - thickness - WELD_GAP
    for sign in (-1, 1):
        blank.flange(blank.base, (-inner_x, sign * y, z), (inner_x, sign * y, z), height * Z)
        blank.flange(blank.base, (sign * x, -inner_y, z), (sign * x, inner_y, z), height * Z)
    sizes = (
        Size("length", Measure.X, deviations=own_limits("drip-tray.length")),
        Size("depth", Measure.Y, deviations=own_limits("drip-tray.depth")),
        Size("height", Measure.Z),
    )
    notes = (Text("Weld the corners tight and grind them smooth."), Text("Round the rim: hands hold the tray by it."))
    part = sheet_part("drip-tray", Text("Drip tray"), blank, sizes, notes)

    outside = _rounded_box(x, y, z, height, corner)
    (welded,) = outside.cut(
        _rounded_box(x - thickness, y - thickness, z + thickness, height, bending.bend_radius)
    ).Solids()
    welds = [
        Prism(WORLD.shifted(n=z), rectangle(across * (x - corner), along * (y - corner), across * x, along * y), height)
        for across in (-1, 1)
        for along in (-1, 1)
    ]
    weld = Weld(WeldKind.FILLET, (x, -y, z + (corner + height) / 2), thickness, len(welds))
    return replace(part, solid=welded, prisms=(*part.prisms, *welds), welds=(weld,))


def _rounded_box(x: float, y: float, bottom: float, height: float, radius: float) -> cq.Solid:
    """Return a box over ±`x` and ±`y` whose four bottom edges are rounded."""
    box = cq.Workplane("XY", origin=(0, 0, bottom)).rect(2 * x, 2 * y).extrude(height)
    return box.faces("<Z").edges().fillet(radius).findSolid().Solids()[0]
