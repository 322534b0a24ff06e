"""What keeps the heat from the controls: the partition, and the heat shield behind it. Lengths are in mm."""

from collections.abc import Sequence

from cq_reflector.geometry.grill import places
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.parts.fittings import GROMMET_HOLE
from cq_reflector.geometry.grill.sizes import SHIELD_GAP
from cq_reflector.geometry.grill.stacks import own_limits
from cq_reflector.geometry.model.frame import X, Y, vector
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.plane.contour import Circle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import POLISHED, Size, sheet_part

SHIELD_WINDOW = 22.0
"""The diameter of the holes in the shield for the cut-out and for the lamp's leads."""


def bay(layout: GrillLayout, fasteners: Sequence[Fastener]) -> list[Placed]:
    apart = layout.shell.bay * X
    return [
        Placed(_partition(layout, fasteners), Unit.HOUSING),
        Placed(_shield(layout, fasteners), Unit.HOUSING, apart=2 * apart),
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
    blank.base.cut(places.lamp_lead(layout), Circle((0, 0), GROMMET_HOLE), takes=Text("Lead bush"))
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
