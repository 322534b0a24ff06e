"""The rivets of the switches, of the terminal block and of the leads' way. Lengths are in mm."""

from cq_reflector.geometry.grill.electrics import places
from cq_reflector.geometry.grill.joints import CUT_OUT_BRACKET, rivet
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.sizes import CUT_OUT_HOLES
from cq_reflector.geometry.grill.stacks import BOUGHT, LOCATING
from cq_reflector.geometry.model.frame import Frame, Z
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.geometry.sheet_metal.fasteners import Fastener
from cq_reflector.geometry.sheet_metal.stack import BEND_PLACE, Stack

BLOCK_BASE, BLOCK_HOLES = 2.0, 36.0
"""The thickness of the terminal block's base, and the distance between its holes."""
SWITCH_BRACKET, SWITCH_HOLES, SWITCH_RISE = 1.5, 24.0, 14.0
"""The thickness of the door switch's bracket, the distance between its holes, and their height over the doorway."""
CLIP_FOOT = 1.0
DUCT_FOOT = Stack(along=3 * BEND_PLACE)
"""The duct centres itself between its two feet, each of which is two bends from its top."""


def electric_fasteners(layout: GrillLayout) -> list[Fastener]:
    """The rivets in the chamber's roof are set from inside where they can be, so that the cassette passes them."""
    sheet, way, skin = layout.metal.thickness, places.lead_way(layout), layout.outer_unit
    switch = places.door_switch(layout)
    on_lintel = Frame.along(switch.point((0, SWITCH_RISE)), -switch.normal)
    rivets = [
        *_pair(places.supply(layout).block, BLOCK_HOLES, (sheet, BLOCK_BASE), skin),
        *_pair(on_lintel, SWITCH_HOLES, (sheet, SWITCH_BRACKET), skin),
        *(rivet(clip.point((0, 0, -sheet)), Z, (sheet, CLIP_FOOT), LOCATING) for clip in way.clips),
    ]
    if layout.casing:
        for frame in (places.bay_cut_out(layout), places.fan_switch(layout)):
            rivets += _pair(frame.shifted(n=-sheet), CUT_OUT_HOLES, (sheet, CUT_OUT_BRACKET), Unit.HOUSING)
        return rivets
    reach = places.BUSH_ROOM + layout.stock.hole
    feet = way.at(way.start - reach), way.at(way.end + reach)
    return rivets + [rivet(foot.point((0, 0, sheet)), -Z, (sheet, sheet), DUCT_FOOT) for foot in feet]


def _pair(frame: Frame, apart: float, layers: tuple[float, float], unit: Unit) -> list[Fastener]:
    """Return two rivets that enter along the frame's normal, on its u axis."""
    return [rivet(frame.point((sign * apart / 2, 0)), frame.normal, layers, BOUGHT, unit) for sign in (-1, 1)]
