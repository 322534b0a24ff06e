"""The cord and its terminal block, and the way on which the leads pass from the chamber's far end to the bay.

Of the cord and the leads, the model shows only a piece. Lengths are in mm, and the masses are estimates in kg.
"""

import math
from collections.abc import Sequence

from cq_reflector.geometry.cassette.lamps.lamp import IVORY
from cq_reflector.geometry.grill.electrics import places
from cq_reflector.geometry.grill.electrics.joints import BLOCK_BASE, BLOCK_HOLES, CLIP_FOOT
from cq_reflector.geometry.grill.electrics.places import BUNDLE, BUSH_ROOM, CLIP_OFFSET, DUCT_WIDTH
from cq_reflector.geometry.grill.electrics.switches import APART, riveted_plate
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.parts.fittings import GROMMET_BORE, GROMMET_LIP, ring_in_hole
from cq_reflector.geometry.grill.places import lamp_lead
from cq_reflector.geometry.model.circuit import Circuit
from cq_reflector.geometry.model.frame import SECTION, WORLD, X, Y, Z
from cq_reflector.geometry.model.materials import CERAMIC, STAINLESS
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import Circle, rectangle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.hardware import RIVET_HOLE
from cq_reflector.geometry.sheet_metal.making import BLACK, OVERALL, STEEL_DARK, Size, bought, sheet_part

BLOCK_LENGTH, BLOCK_WIDTH, BLOCK_HEIGHT = 26.0, 18.0, 14.0
CORD_LENGTH, CORD_SHOWN = 1.5, 20.0
"""The length of the cord in m, and how much of it the model shows inside its entry."""
CLIP_WALL, CLIP_WIDTH = 0.4, 10.0
"""The thickness and the width of a clip's band."""
RUNS, BAY_WIRE = 3, 1500.0
"""So many leads run the chamber's length and depth: two to the door switch, and one back. The bay takes that much."""
BLOCK_MASS, CORD_MASS, LEAD_MASS = 0.03, 0.07, 0.015
"""The last two are for 1 m of 1 mm²."""


def wiring(layout: GrillLayout, circuit: Circuit, fasteners: Sequence[Fastener]) -> list[Placed]:
    """Under a casing the leads lie in its air gap. Without one, a duct covers them."""
    sheet, supply, way = layout.metal.thickness, places.supply(layout), places.lead_way(layout)
    title = Text("Lead bush for a Ø12 hole, in two halves")
    bush, clip = bought("lead-bush", title, CERAMIC, ring_in_hole(sheet), IVORY), _clip()
    bushes = [lamp_lead(layout), *(frame.shifted(n=-sheet) for frame in way.bushes)]
    return [
        *([] if layout.casing else [Placed(_duct(layout, fasteners), Unit.HOUSING, apart=2 * APART * Z)]),
        Placed(_cord(circuit), layout.outer_unit, supply.entry, -APART * supply.entry.normal),
        Placed(_block(circuit), layout.outer_unit, supply.block.shifted(n=sheet), -2 * APART * supply.block.normal),
        Placed(_leads(layout, circuit), Unit.HOUSING, way.at(way.start, CLIP_OFFSET), APART * Z),
        *(Placed(bush, Unit.HOUSING, frame) for frame in bushes),
        *(Placed(clip, Unit.HOUSING, frame) for frame in way.clips),
    ]


def _cord(circuit: Circuit) -> Part:
    title = Text(
        "Supply cord, oil-resistant, three cores of {section} mm², {length} m, {voltage} V",
        circuit.switching | {"section": f"{circuit.section:g}", "length": f"{CORD_LENGTH:g}"},
    )
    shown = turned(-GROMMET_LIP, (CORD_SHOWN, GROMMET_BORE))
    return bought("cord", title, None, shown, BLACK, CORD_MASS * CORD_LENGTH * circuit.section)


def _block(circuit: Circuit) -> Part:
    outline = rectangle(-BLOCK_LENGTH / 2, -BLOCK_WIDTH / 2, BLOCK_LENGTH / 2, BLOCK_WIDTH / 2)
    prisms = [
        riveted_plate(BLOCK_HOLES, BLOCK_WIDTH, BLOCK_BASE),
        Prism(WORLD.shifted(n=BLOCK_BASE), outline, BLOCK_HEIGHT),
    ]
    title = Text(
        "Terminal block, three poles, {voltage} V, {current} A, on a metal base",
        circuit.switching,
    )
    return bought("terminal-block", title, None, prisms, IVORY, BLOCK_MASS)


def _leads(layout: GrillLayout, circuit: Circuit) -> Part:
    """Return the bundle that lies in the clips. Its title orders the wire for the whole grill."""
    way, (length, depth, _) = places.lead_way(layout), layout.chamber
    metres = math.ceil((RUNS * (length + depth) + BAY_WIRE) / 1000)
    title = Text(
        "Heat-resistant wire, nickel-plated, {section} mm², {length} m, {voltage} V",
        circuit.switching | {"section": f"{circuit.lead_section:g}", "length": f"{metres}"},
    )
    bundle = turned(
        BUSH_ROOM, (way.end - way.start - 2 * BUSH_ROOM, BUNDLE), frame=SECTION.shifted(v=CLIP_WALL + BUNDLE / 2)
    )
    return bought("lamp-lead", title, None, bundle, IVORY, LEAD_MASS * metres * circuit.lead_section)


def _clip() -> Part:
    """Return a clip about its rivet, with its loop beside that."""
    half, loop = CLIP_WIDTH / 2, BUNDLE / 2 + CLIP_WALL
    middle = 2 * CLIP_OFFSET
    foot = Prism(WORLD, rectangle(-half, -half, half, middle - loop), CLIP_FOOT, (Circle((0, 0), RIVET_HOLE),))
    band = rectangle(middle - loop, 0, middle + loop, 2 * loop)
    eye = Prism(SECTION.shifted(n=-half), band, CLIP_WIDTH, (Circle((middle, loop), BUNDLE),))
    title = Text("P-clip Ø{size}, for a 4 mm rivet, with a glass-fibre sleeve", {"size": f"{BUNDLE:g}"})
    return bought("lead-clip", title, STAINLESS, [foot, eye], STEEL_DARK)


def _duct(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Return a channel that stands on the roof, drawn on its outer face. Each end turns down, and out as a foot."""
    way, stock, sheet = places.lead_way(layout), layout.stock, layout.metal.thickness
    ends, top, half = (way.start - BUSH_ROOM, way.end + BUSH_ROOM), way.level + layout.above_roof, DUCT_WIDTH / 2
    front, back, down = way.y - half, way.y + half, -layout.above_roof * Z
    plan = [(ends[0], front, top), (ends[1], front, top), (ends[1], back, top), (ends[0], back, top)]
    blank = Blank(stock.body_bending, plan, -Z)
    for y in (front, back):
        blank.flange(blank.base, (ends[0] + stock.inset, y, top), (ends[1] - stock.inset, y, top), down)
    for x, out in zip(ends, (-X, X), strict=True):
        first, last = (x * X + y * Y + top * Z for y in (front + stock.inset, back - stock.inset))
        drop = down + sheet * Z
        blank.flange(blank.flange(blank.base, first, last, drop), first + drop, last + drop, stock.flange * out)
    drill(blank, fasteners)
    return sheet_part("lead-duct", Text("Duct for the leads"), blank, (*OVERALL, Size("top", Measure.X, *ends)))
