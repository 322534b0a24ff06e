"""What keeps the heat from the controls: the partition, the heat shield behind it and the thermal cut-out.

Lengths are in mm.
"""

from collections.abc import Sequence

from cq_reflector.geometry.grill import places
from cq_reflector.geometry.grill.estimates import enclosure_of
from cq_reflector.geometry.grill.joints import CUT_OUT_BRACKET
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.parts.fittings import GROMMET_HOLE
from cq_reflector.geometry.grill.sizes import CUT_OUT_HOLES, FASTENER, SHIELD_GAP
from cq_reflector.geometry.grill.stacks import LOCATING, own_limits
from cq_reflector.geometry.model.frame import WORLD, X, Y, vector
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import Circle, rectangle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.hardware import RIVET_SHANK
from cq_reflector.geometry.sheet_metal.making import POLISHED, Size, bought, sheet_part
from cq_reflector.solver.heat.growth import cut_out_temperature

CUT_OUT_BODY = (14.0, 16.0)
"""The height and the diameter of the cut-out's ceramic case, with its reset button."""
BRACKET_RIM = 1.0
"""How far the cut-out's bracket stands out beside its case."""
CUT_OUT_MASS = 0.01
"""An estimate, in kg."""
SHIELD_WINDOW = 22.0
"""The diameter of the holes in the shield for the cut-out and for the lamp's leads."""
IVORY = (0.93, 0.9, 0.82, 1.0)


def bay(layout: GrillLayout, fasteners: Sequence[Fastener]) -> list[Placed]:
    apart = layout.shell.bay * X
    return [
        Placed(_partition(layout, fasteners), Unit.HOUSING),
        Placed(_shield(layout, fasteners), Unit.HOUSING, apart=2 * apart),
        Placed(_cut_out(layout), Unit.HOUSING, places.cut_out(layout), 3 * apart),
    ]


def _partition(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Return the chamber's right wall, drawn on the chamber's side. Its bottom turns on as the floor of the bay."""
    shell, stock, thickness = layout.shell, layout.stock, layout.metal.thickness
    x, top, bottom, back = shell.half_chamber, shell.top - thickness, shell.bottom, shell.back - thickness
    upper, lower = (shell.on_front(x, z, thickness) for z in (top, bottom))
    blank = Blank(stock.body_bending, [lower, vector((x, back, bottom)), vector((x, back, top)), upper], X)
    margin, reach = stock.inset + thickness, X * stock.flange
    blank.flange(blank.base, upper + 2 * margin * Y, (x, back - margin, top), reach)
    low, high = (shell.on_front(x, z, thickness) for z in (bottom + margin + thickness, top - margin))
    blank.flange(blank.base, low, high, reach)
    blank.flange(blank.base, (x, back, bottom + margin), (x, back, top - margin), reach)
    floor = shell.right - stock.inset - x
    blank.flange(blank.base, lower + 2 * margin * Y, (x, back - margin, bottom), X * floor)
    blank.base.cut(places.lamp_lead(layout), Circle((0, 0), GROMMET_HOLE), takes=Text("Cable entry"))
    drill(blank, fasteners)
    sizes = (
        Size("length", Measure.X),
        Size("depth", Measure.Y, deviations=own_limits("partition.depth")),
        Size("height", Measure.Z, deviations=own_limits("partition.height")),
        Size("flange", Measure.X, high=x + stock.flange),
    )
    return sheet_part("partition", Text("Partition"), blank, sizes)


def _shield(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Return the sheet between the partition and the controls. Its edges turn back to the partition as feet."""
    shell, inset = layout.shell, places.SHIELD_INSET + layout.metal.thickness
    foot, height = (
        shell.half_chamber + layout.metal.thickness,
        max(SHIELD_GAP + layout.metal.thickness, layout.stock.step),
    )
    x = foot + height
    levels = shell.bottom + inset, shell.top - inset
    front = [shell.on_front(x, z, inset) for z in levels]
    back = [vector((x, shell.back - inset, z)) for z in levels[::-1]]
    blank = Blank(layout.stock.body_bending, [*front, *back], -X)
    feet = places.shield_feet(layout)
    edges = [shell.on_front(x, z, inset) for z in feet], [vector((x, shell.back - inset, z)) for z in feet]
    for (start, end), inward in zip(edges, (-shell.front_frame.normal, -Y), strict=True):
        leg = blank.flange(blank.base, start, end, -height * X)
        blank.flange(leg, start - height * X, end - height * X, layout.stock.flange * inward)
    for frame in (places.cut_out(layout), places.lamp_lead(layout)):
        blank.base.cut(frame, Circle((0, 0), SHIELD_WINDOW), takes=Text("Clearance"))
    drill(blank, fasteners)
    sizes = (Size("depth", Measure.Y), Size("height", Measure.Z), Size("stand-off", Measure.X))
    notes = (Text("Leave both faces bright: do not paint or blast them."),)
    return sheet_part("heat-shield", Text("Heat shield"), blank, sizes, notes, colour=POLISHED)


def _cut_out(layout: GrillLayout) -> Part:
    lamp, half = layout.profile.lamp, CUT_OUT_HOLES / 2 + FASTENER
    holes = tuple(Circle((sign * CUT_OUT_HOLES / 2, 0), LOCATING.opening(RIVET_SHANK)[0]) for sign in (-1, 1))
    width = CUT_OUT_BODY[1] / 2 + BRACKET_RIM
    bracket = Prism(WORLD, rectangle(-half, -width, half, width), CUT_OUT_BRACKET, holes)
    values = {
        "temperature": f"{cut_out_temperature(layout.profile, enclosure_of(layout)):g}",
        "power": f"{lamp.power * lamp.count:g}",
        "holes": f"{CUT_OUT_HOLES:g}",
    }
    title = Text("Thermal cut-out, manual reset, opens at {temperature} °C, for {power} W, holes {holes} apart", values)
    return bought(
        "thermal-cut-out", title, None, [bracket, *turned(CUT_OUT_BRACKET, CUT_OUT_BODY)], IVORY, CUT_OUT_MASS
    )
