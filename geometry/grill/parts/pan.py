"""The bottom pan, and the sill that it is hinged to. Lengths are in mm."""

from collections.abc import Sequence

from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.parts.hinges import butt_hinge
from cq_reflector.geometry.grill.places import PAN_LEAF, pan_hinges, sill_back
from cq_reflector.geometry.grill.sizes import CLOSEST_PITCH, LATCH_WIDTH, LEAF_REACH
from cq_reflector.geometry.grill.stacks import own_limits
from cq_reflector.geometry.model.frame import Y, Z
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import OVERALL, Size, sheet_part
from cq_reflector.geometry.sheet_metal.stock import EDGE_DISTANCE, PLAY

HINGE_GAP = 2.0
"""The distance from the hinges' axis to the edges of pan and sill, which is room for the knuckles."""
KNUCKLE = 1.4
RIVET_ROOM = 4.0
"""The room that the pan leaves for the ends of the rivets in the front and in the hinges."""


def bottom_pan(layout: GrillLayout, fasteners: Sequence[Fastener]) -> list[Placed]:
    title = Text("Butt hinge, about {length} × {width} × {leaf}, undrilled; drill Ø{hole} at {along} × {across}")
    hinge = butt_hinge("pan-hinge", title, PAN_LEAF, LEAF_REACH, KNUCKLE)
    placed = [Placed(_pan(layout, fasteners), Unit.PAN), Placed(_sill(layout, fasteners), Unit.HOUSING)]
    return placed + [Placed(hinge, Unit.HOUSING, frame) for frame in pan_hinges(layout)]


def _pan(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Return the pan, which swings down past the feet. Its front edge stands back to pass the rivets there."""
    shell, stock, thickness = layout.shell, layout.stock, layout.metal.thickness
    x, z = -shell.left - stock.foot_flange - PLAY, shell.floor - thickness
    front, back = shell.on_front(0, z, thickness)[1], pan_hinges(layout)[0].origin[1] - HINGE_GAP
    gap = stock.inset + thickness + RIVET_ROOM
    half = [(LATCH_WIDTH / 2, front), (LATCH_WIDTH / 2, front + gap), (x, front + gap), (x, back)]
    plan = [(across, y, z) for across, y in half] + [(-across, y, z) for across, y in half[::-1]]
    blank = Blank(stock.body_bending, plan, Z)
    for end in (-x, x):
        blank.flange(
            blank.base, (end, front + stock.flange + RIVET_ROOM, z), (end, back - RIVET_ROOM, z), Z * stock.tray_side
        )
    # The latch turns down, so its drawn face is the inner one.
    latch = [(-LATCH_WIDTH / 2, z), (LATCH_WIDTH / 2, z), (LATCH_WIDTH / 2, layout.latch_level - EDGE_DISTANCE)]
    corners = [shell.on_front(*corner, 2 * thickness) for corner in (*latch, (-LATCH_WIDTH / 2, latch[-1][1]))]
    blank.panel(blank.base, corners)
    drill(blank, fasteners)
    sizes = (*OVERALL, Size("side", Measure.Z, low=z), Size("latch", Measure.X, -LATCH_WIDTH / 2, LATCH_WIDTH / 2))
    return sheet_part("bottom-pan", Text("Bottom pan"), blank, sizes)


def _sill(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Return the angle across the back, which also ties the walls together while the cover is off."""
    shell, stock = layout.shell, layout.stock
    x, y, top, bottom = shell.half_chamber, sill_back(layout), shell.floor, shell.floor - stock.guide_web
    blank = Blank(stock.body_bending, [(-x, y, bottom), (x, y, bottom), (x, y, top), (-x, y, top)], -Y)
    width = y - pan_hinges(layout)[0].origin[1] - HINGE_GAP
    blank.flange(blank.base, (stock.inset - x, y, top), (x - stock.inset, y, top), -Y * width)
    tab = stock.flange + CLOSEST_PITCH
    for end in (-x, x):
        blank.flange(blank.base, (end, y, bottom), (end, y, top - stock.inset), -Y * tab)
    drill(blank, fasteners)
    # The tabs reach farthest, so the size that is called the depth is that of the flange under the hinges.
    sizes = (
        Size("length", Measure.X, deviations=own_limits("sill.length")),
        Size("depth", Measure.Y, low=y - width),
        Size("height", Measure.Z),
        Size("tab", Measure.Y, low=y - tab),
    )
    return sheet_part("sill", Text("Sill"), blank, sizes)
