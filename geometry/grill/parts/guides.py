"""What things slide in: the guides of grate and tray, and the rails that the cassette hangs from."""

from collections.abc import Sequence
from itertools import pairwise

from cq_reflector.geometry.grill.extents import Rack
from cq_reflector.geometry.grill.joints import cassette_screws
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.places import rail_ends, rail_step, stop_pins
from cq_reflector.geometry.grill.sizes import BEYOND_GRATE
from cq_reflector.geometry.grill.stacks import CASSETTE_SCREW, own_limits
from cq_reflector.geometry.model.frame import WORLD, Frame, X, Y, Z, half_turn
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.plane.contour import upright_slot
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.making import Size, sheet_part
from cq_reflector.geometry.sheet_metal.stock import PLAY
from cq_reflector.solver.arrays import Array

Corners = Sequence[tuple[float, float]]


def guides(layout: GrillLayout, fasteners: Sequence[Fastener]) -> list[Placed]:
    """Return one pair of guides for grate and tray, or a pair for each where mirrors hang between them."""
    if layout.cradle:
        parts = [
            _guide(layout, fasteners, "grate-guide", Text("Grate guide"), [layout.grate]),
            _guide(layout, fasteners, "tray-guide", Text("Tray guide"), [layout.tray]),
        ]
    else:
        parts = [_guide(layout, fasteners, "guide", Text("Guide for grate and tray"), [layout.grate, layout.tray])]
    return [Placed(part, Unit.HOUSING, frame) for part in parts for frame in (WORLD, half_turn())]


def rails(layout: GrillLayout, fasteners: Sequence[Fastener]) -> list[Placed]:
    """Return both rails: each a Z under the roof, drawn on its upper face, whose ledge carries the cassette."""
    stock, (front, back), step = layout.stock, rail_ends(layout), rail_step(layout)
    roof, ledge = layout.shell.top - layout.metal.thickness, layout.cassette.flange.underside
    # The ledge stays off the bend of the cassette's flange, wherever the cassette lies on its two screws.
    edge = layout.cassette.flange.bend - CASSETTE_SCREW.along
    to_twin = half_turn((front + back) / 2)
    section = [(step - stock.flange, roof), (step, roof), (step, ledge), (edge, ledge)]
    blank = _bent_strip(layout, Frame.on((0, 0, 0), X, Z), section, (-back, -front), -Z)
    # The same part is the left rail too, so it needs the hole for the left screw.
    drill(blank, [*fasteners, cassette_screws(layout)[1].moved(to_twin)])
    sizes = (
        Size("length", Measure.Y),
        Size("width", Measure.X),
        Size("step", Measure.Z, ledge, roof),
        Size("foot", Measure.X, high=step),
    )
    notes = [Text("Only the large hole that lies at the front gets a rivet nut, so the two rails differ in this.")]
    part = sheet_part("rail", Text("Cassette rail"), blank, sizes, notes)
    return [Placed(part, Unit.HOUSING, frame) for frame in (WORLD, to_twin)]


def _guide(layout: GrillLayout, fasteners: Sequence[Fastener], name: str, title: Text, racks: Sequence[Rack]) -> Part:
    """Return a stair from the wall inwards, drawn on its upper face. A riser guides a rack, and a tread carries it.

    Behind a front door its web is riveted to a side wall. Behind an end door it spans the chamber, on tabs.
    """
    stock, web, top = layout.stock, layout.guide_web, racks[0].shelf
    section = [(web, top - layout.guide_height), (web, top)]
    for rack in racks:
        section += [(layout.half_across(rack), rack.shelf), (layout.half_across(rack), rack.ledge)]
    section.append((section[-1][0] - layout.ledge, section[-1][1]))
    across, measure = (Y, Measure.Y) if layout.from_end else (X, Measure.X)
    half = layout.shell.half_chamber if layout.from_end else layout.grate.depth / 2 + BEYOND_GRATE
    # The ends of the steps clear the heads of the screws in an end door.
    inset = stock.inset + PLAY if layout.from_end else 0
    blank = _bent_strip(layout, Frame.on((0, 0, 0), across, Z), section, (-half, half), -across, inset)
    if layout.from_end:
        for x in (-half, half):
            blank.flange(
                blank.base, (x, web, top - layout.guide_height), (x, web, top - stock.inset), -Y * stock.flange
            )
    if racks[0] is layout.grate:
        pins, (width, length) = stop_pins(layout), layout.stop_slot
        # Behind a front door the other guide is the same part turned round, so it needs a slot at each end.
        centres = pins if layout.from_end else [pins[1], (-pins[0][0], -pins[0][1])]
        slots = (upright_slot((-y, x), width, length) for x, y in centres)
        blank.panels[3].cut(Frame.on((0, 0, 0), -Y, X), *slots, takes=Text("Pin of the grate"))
    drill(blank, fasteners)
    between_walls = Size("length", Measure.X, deviations=own_limits("guide.length"))
    sizes = [between_walls if layout.from_end else Size("length", Measure.Y), Size("width", measure)]
    sizes.append(Size("web", Measure.Z, top - layout.guide_height, top))
    for number, rack in enumerate(racks, 1):
        sizes.append(
            Size(f"riser-{number}", measure, layout.half_across(rack), web, deviations=own_limits("guide.riser"))
        )
        sizes.append(Size(f"tread-{number}", Measure.Z, rack.ledge, top))
    return sheet_part(name, title, blank, sizes)


def _bent_strip(
    layout: GrillLayout, frame: Frame, section: Corners, ends: tuple[float, float], into: Array, inset: float = 0.0
) -> Blank:
    """Return a strip of that `section` in `frame`, between two `ends` along its normal.

    All its panels but the first stop short of those ends by `inset`.
    """
    low, high = ends
    first, second = section[:2]
    corners = frame.point([(*first, low), (*first, high), (*second, high), (*second, low)])
    blank = Blank(layout.stock.body_bending, corners, into)
    panel, low, high = blank.base, low + inset, high - inset
    for start, end in pairwise(section[1:]):
        panel = blank.panel(panel, frame.point([(*start, low), (*start, high), (*end, high), (*end, low)]))
    return blank
