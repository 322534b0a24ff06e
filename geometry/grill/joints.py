"""Every rivet and screw that joins the sheets of the housing."""

import numpy as np

from cq_reflector.geometry.grill.layout import DOOR_LEAF, GLASS, LEAF_REACH, GrillLayout
from cq_reflector.geometry.model.frame import Frame, X, Y, Z, half_turn, vector
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, Kind
from cq_reflector.geometry.sheet_metal.stock import screw_length
from cq_reflector.solver.arrays import Array

PITCH = 170.0
"""The farthest that two fasteners of a seam are apart, mm."""
FOOT_WEB = 3.0
LEAF_HOLES = ((-10.0, LEAF_REACH), (10.0, LEAF_REACH))
"""Along a hinge's axis from its middle, and away from that axis."""
PAN_LEAF = 1.0


def housing_fasteners(layout: GrillLayout) -> list[Fastener]:
    seams = (_corners, _partition, _cover, _panel, _feet, _guides, _rails, _pan, _door_hinges, _cradle)
    return [fastener for seam in seams for fastener in seam(layout)]


def foot_places(layout: GrillLayout) -> list[Array]:
    shell, inset = layout.shell, layout.stock.hole + 2
    return [
        vector((x, y, shell.bottom))
        for x in (shell.left + inset, shell.right - inset)
        for y in (shell.front + 14 + inset, shell.back - 14 - inset)
    ]


def panel_frame(layout: GrillLayout) -> Frame:
    """At the middle of the control panel's seat."""
    shell = layout.shell
    return Frame(shell.on_front((shell.half_chamber + shell.right) / 2, shell.top - 80), shell.front_frame.axes)


def rail_ends(layout: GrillLayout) -> tuple[float, float]:
    """Y: from the front of the cassette's flanges to just short of the cover's lip."""
    return layout.cassette.plate_crown[0], layout.shell.back - layout.stock.flange


def rail_step(layout: GrillLayout) -> float:
    """|X| of the face that guides the edge of the cassette's flange."""
    return layout.cassette.plate_outer - layout.stock.plate_flange - layout.metal.bend_radius


def pan_hinges(layout: GrillLayout) -> list[Frame]:
    """On the axis, under the pan's back edge. v points at the fixed leaf, and the normal away from the sheets."""
    shell, stock = layout.shell, layout.stock
    y, z = sill_back(layout) - stock.hole - LEAF_REACH - 1.5, shell.floor - layout.metal.thickness - PAN_LEAF
    return [Frame.on((sign * round(0.6 * shell.half_chamber), y, z), -X, Y) for sign in (-1, 1)]


def door_hinges(layout: GrillLayout) -> list[Frame]:
    """Likewise, under the door."""
    hinge, offset = layout.opening.hinge, round(0.3 * layout.opening.width)
    return [Frame.on(hinge.point((sign * offset, 0)), -hinge.axes[0], -hinge.axes[1]) for sign in (-1, 1)]


def sill_back(layout: GrillLayout) -> float:
    """Y of the sill's web, clear of the tips of the cover's screws."""
    return layout.shell.back - screw_length(2 * layout.metal.thickness) - 0.5


def _row(start: float, end: float) -> list[float]:
    return np.round(np.linspace(start, end, int(np.ceil(abs(end - start) / PITCH)) + 1)).tolist()


def _rivet(layout: GrillLayout, seat: Array | tuple[float, float, float], axis: Array) -> Fastener:
    return Fastener(Kind.RIVET, vector(seat), axis, (layout.metal.thickness,) * 2)


def _corners(layout: GrillLayout) -> list[Fastener]:
    """The front lies on flanges of both end walls and of the partition."""
    shell, hole, inward = layout.shell, layout.stock.hole, -layout.shell.front_frame.normal
    low, high = shell.bottom + layout.stock.inset + 9, shell.top - layout.stock.inset - 7
    seats = [(shell.left + hole, z) for z in _row(low, high)]
    for x in (shell.half_chamber + hole, shell.right - hole):
        seats += [(x, z) for z in _row(low, high) if z < shell.top - 145 or z > shell.top - 15]
    return [_rivet(layout, shell.on_front(x, z), inward) for x, z in seats]


def _partition(layout: GrillLayout) -> list[Fastener]:
    shell = layout.shell
    row = _row(shell.on_front(0, shell.top)[1] + 25, shell.back - 25)
    return [_rivet(layout, (shell.half_chamber + layout.stock.hole, y, shell.top), -Z) for y in row]


def _cover(layout: GrillLayout) -> list[Fastener]:
    """At the right they pass the bay's back too, into the partition."""
    shell, hole, thickness = layout.shell, layout.stock.hole, layout.metal.thickness
    margin = layout.stock.inset + 12
    return [
        Fastener(Kind.TAPPING_SCREW, vector((x, shell.back + thickness, z)), -Y, (thickness,) * count, Unit.COVER, True)
        for x, count in ((shell.left + hole, 2), (shell.half_chamber + hole, 3))
        for z in _row(shell.bottom + margin, shell.top - margin)
    ]


def _panel(layout: GrillLayout) -> list[Fastener]:
    frame, thickness = panel_frame(layout).shifted(n=layout.metal.thickness), layout.metal.thickness
    across = (layout.shell.right - layout.shell.half_chamber) / 2 - layout.stock.hole
    return [
        Fastener(Kind.TAPPING_SCREW, frame.point((u, v)), -frame.normal, (thickness,) * 3, Unit.PANEL, True)
        for u in (-across, across)
        for v in (-52, 52)
    ]


def _feet(layout: GrillLayout) -> list[Fastener]:
    """At the right they hold the bay's floor too."""
    thickness = layout.metal.thickness
    return [
        Fastener(
            Kind.TAPPING_SCREW,
            place - FOOT_WEB * Z,
            Z,
            (FOOT_WEB, *[thickness] * (2 if place[0] > 0 else 1)),
            apart=-30 * Z,
        )
        for place in foot_places(layout)
    ]


def _guides(layout: GrillLayout) -> list[Fastener]:
    stock, left = layout.stock, layout.shell.left
    if layout.from_end:
        row = [sign * (layout.guide_web - stock.hole) for sign in (-1, 1)]
    else:
        row = [sign * (layout.grate.depth // 2 - 30) for sign in (-1, 1)]
    depth = stock.guide_web - 4.5
    rivets = [_rivet(layout, (left, y, level - depth), X) for level in layout.guide_levels for y in row]
    return rivets + [rivet.moved(half_turn()) for rivet in rivets]


def _rails(layout: GrillLayout) -> list[Fastener]:
    """One screw in the roof pins the cassette to the rail at +X. The other end moves as the tie rods grow."""
    stock, (front, back) = layout.stock, rail_ends(layout)
    x = rail_step(layout) - stock.hole
    rivets = [_rivet(layout, (sign * x, y, layout.shell.top), -Z) for sign in (-1, 1) for y in (front + 12, back - 12)]
    across = layout.cassette.plate_outer - stock.plate_flange + 4 * layout.metal.thickness + 3
    seat = vector((across, layout.cassette.plate_crown[1] - 7, layout.shell.top))
    layers = (layout.metal.thickness, stock.rail_depth, layout.metal.thickness)
    return [*rivets, Fastener(Kind.TAPPING_SCREW, seat, -Z, layers, Unit.CASSETTE, locks=True, pins=True)]


def _pan(layout: GrillLayout) -> list[Fastener]:
    """The sill's ends, the hinges, and the screw that holds the pan shut."""
    shell, stock, thickness = layout.shell, layout.stock, layout.metal.thickness
    sill = _rivet(layout, (shell.left, sill_back(layout) - stock.hole, shell.floor - stock.guide_web + 4.5), X)
    fasteners = [sill, _rivet(layout, sill.seat * (-1, 1, 1), -X)]
    for hinge in pan_hinges(layout):
        for side, unit in ((1, Unit.HOUSING), (-1, Unit.PAN)):
            seats = [hinge.point((u, side * v, -PAN_LEAF - thickness)) for u, v in LEAF_HOLES]
            fasteners += [Fastener(Kind.RIVET, seat, -Z, (thickness, PAN_LEAF), unit) for seat in seats]
    seat = shell.on_front(0, shell.floor - stock.hole - 4)
    return [*fasteners, Fastener(Kind.TAPPING_SCREW, seat, -shell.front_frame.normal, (thickness,) * 2, Unit.PAN, True)]


def _door_hinges(layout: GrillLayout) -> list[Fastener]:
    layers = (GLASS + DOOR_LEAF, layout.metal.thickness)
    return [
        Fastener(Kind.RIVET, hinge.point(hole), -hinge.normal, layers)
        for hinge in door_hinges(layout)
        for hole in LEAF_HOLES
    ]


def _cradle(layout: GrillLayout) -> list[Fastener]:
    if layout.cradle is None:
        return []
    across = layout.half_across(layout.tray) + layout.stock.hole if layout.from_end else 40
    x, z = layout.cradle_foot - 4.5, layout.cradle.bottom + layout.stock.plate
    layers = (layout.stock.plate, layout.metal.thickness)
    return [
        Fastener(Kind.TAPPING_SCREW, vector((end * x, side * across, z)), -Z, layers, Unit.CRADLE, True)
        for end in (-1, 1)
        for side in (-1, 1)
    ]
