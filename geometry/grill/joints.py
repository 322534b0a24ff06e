"""Every rivet and screw that joins the sheets of the housing. What is undone for service goes into a rivet nut."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cq_reflector.geometry.grill import places, sizes
from cq_reflector.geometry.grill.estimates import hinge_bar_thickness
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.sizes import CLOSEST_PITCH, END_DISTANCE, FASTENER, RIVET_HEAD
from cq_reflector.geometry.grill.stacks import BENT, BOUGHT, FAR_TAB, FLAT, LOCATING
from cq_reflector.geometry.model.frame import X, Y, Z, half_turn, vector
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, Kind
from cq_reflector.geometry.sheet_metal.stack import Stack
from cq_reflector.geometry.sheet_metal.stock import EDGE_DISTANCE, PLAY
from cq_reflector.solver.arrays import Array

SEAM_INSET = 25.0
"""How far the last rivet of a long seam is from a corner, where the riveting tool has no room, mm."""
CLEAR = RIVET_HEAD.diameter / 2 + PLAY
"""How far the axis of a fastener stays from a part that its head or its nut must not touch, mm."""
CUT_OUT_BRACKET = 0.5
"""The thickness of the bracket of the thermal cut-out, mm."""
CRADLE_SCREWS = 40.0
"""How far from the middle each rib of the cradle is screwed down behind a front door, mm."""
FOOT_APART = 30.0
"""How far the screw of a foot moves down in the exploded view, mm."""


def housing_fasteners(layout: GrillLayout) -> list[Fastener]:
    seams = (_corners, _partition, _bay, _cover, _panel, _feet, _guides, _rails, cassette_screws, _pan, _door, _cradle)
    return [fastener for seam in seams for fastener in seam(layout)]


def cassette_screws(layout: GrillLayout) -> list[Fastener]:
    """Return the two screws in the roof that locate the cassette, the right one first.

    Each passes a slot in a flange, which is close across the lamp and long along it, into a rivet nut in the rail.
    """
    flange, thickness, plate = layout.cassette.flange, layout.metal.thickness, layout.stock.plate
    stack = layout.stacks.pin(layout.cassette.growth)
    clear_of_bend = layout.stock.hole - PLAY
    x = flange.edge + max(clear_of_bend, stack.opening(FASTENER)[1] / 2 + 2 * PLAY)
    y = math.floor(min(flange.back, -flange.front) - END_DISTANCE)
    layers = (thickness, layout.stock.rail_depth - plate, plate, thickness)
    right = _screw((x, y, layout.shell.top), -Z, layers, stack, Unit.CASSETTE)
    return [right, right.moved(half_turn())]


def shield_seats(layout: GrillLayout) -> list[Array]:
    """Return the points on the chamber's side of the partition at which the heat shield is riveted."""
    shell, inset = layout.shell, places.SHIELD_INSET + CLOSEST_PITCH
    levels = (layout.grate.shelf + CLOSEST_PITCH, shell.top - inset)
    row = _row(shell.eave + inset, shell.back - inset, 2 * sizes.PITCH)
    return [vector((shell.half_chamber, y, z)) for y in row for z in levels]


def _row(start: float, end: float, pitch: float = sizes.PITCH) -> list[float]:
    """Return evenly spaced places from `start` to `end`, which are at most `pitch` apart."""
    return np.linspace(start, end, math.ceil(abs(end - start) / pitch) + 1).round(1).tolist()


def _upright_row(layout: GrillLayout) -> list[float]:
    """Return the levels of the fasteners in an upright seam. Any that would meet a guide moves up to just above it."""
    shell, margin = layout.shell, layout.seam_margin
    row = _row(shell.bottom + margin, shell.top - margin)
    for level in reversed(layout.guide_levels):
        row = [level + CLEAR if level - layout.guide_height - CLEAR < z < level + CLEAR else z for z in row]
    return row


def _rivet(seat: ArrayLike, axis: Array, layers: Sequence[float], stack: Stack, unit: Unit = Unit.HOUSING) -> Fastener:
    return Fastener(Kind.RIVET, vector(seat), axis, tuple(layers), unit, stack=stack, diameter=FASTENER)


def _screw(seat: ArrayLike, axis: Array, layers: Sequence[float], stack: Stack, unit: Unit) -> Fastener:
    """Return a screw that must be undone to take out `unit`."""
    return Fastener(Kind.SERVICE_SCREW, vector(seat), axis, tuple(layers), unit, True, stack=stack, diameter=FASTENER)


def _sheets(layout: GrillLayout, count: int = 2) -> tuple[float, ...]:
    return (layout.metal.thickness,) * count


def _corners(layout: GrillLayout) -> list[Fastener]:
    """Return the rivets that hold the front on the flanges of both end walls and of the partition.

    None stands under the control panel, the hinge bar or the door.
    """
    shell, hole, row = layout.shell, layout.stock.hole, _upright_row(layout)
    panel = shell.top - sizes.PANEL_DROP
    by_panel = [z for z in row if abs(z - panel) > sizes.PANEL_HEIGHT / 2 + CLEAR]
    low, high = (layout.sill + edge for edge in sizes.HINGE_BAR)
    if not layout.from_end:
        high = high if layout.riveted_jambs else layout.sill + layout.opening.height
        row = [z for z in row if not low - CLEAR < z < high + CLEAR]
    seams = (
        (shell.left + hole, row, layout.stacks.corner),
        (shell.half_chamber + hole, by_panel, BENT),
        (shell.right - hole, by_panel, layout.stacks.corner),
    )
    inward = -shell.front_frame.normal
    return [_rivet(shell.on_front(x, z), inward, _sheets(layout), stack) for x, levels, stack in seams for z in levels]


def _partition(layout: GrillLayout) -> list[Fastener]:
    shell = layout.shell
    x, row = shell.half_chamber + layout.stock.hole, _row(shell.eave + SEAM_INSET, shell.back - SEAM_INSET)
    return [_rivet((x, y, shell.top), -Z, _sheets(layout), BENT) for y in row]


def _bay(layout: GrillLayout) -> list[Fastener]:
    """Return the rivets that hold the heat shield, on its spacers, and the thermal cut-out to the partition."""
    thickness, cut_out = layout.metal.thickness, places.cut_out(layout)
    rivets = [_rivet(seat, X, (thickness, sizes.SHIELD_GAP, thickness), FLAT) for seat in shield_seats(layout)]
    seats = [cut_out.point((sign * sizes.CUT_OUT_HOLES / 2, 0, -thickness)) for sign in (-1, 1)]
    return rivets + [_rivet(seat, X, (thickness, CUT_OUT_BRACKET), BOUGHT) for seat in seats]


def _cover(layout: GrillLayout) -> list[Fastener]:
    """Return the back cover's screws. At the right they pass the bay's back too, and go into the partition."""
    shell, hole = layout.shell, layout.stock.hole
    return [
        _screw((x, shell.back + layout.metal.thickness, z), -Y, _sheets(layout, count), layout.stacks.cover, Unit.COVER)
        for x, count in ((shell.left + hole, 2), (shell.half_chamber + hole, 3))
        for z in _upright_row(layout)
    ]


def _panel(layout: GrillLayout) -> list[Fastener]:
    """Return the control panel's screws. They pass the front, and go into the partition and the right wall."""
    frame = places.panel_frame(layout).shifted(n=layout.metal.thickness)
    across, up = layout.shell.bay / 2 - layout.stock.hole, sizes.PANEL_HEIGHT / 2 - END_DISTANCE
    return [
        _screw(frame.point((u, v)), -frame.normal, _sheets(layout, 3), layout.stacks.cover, Unit.PANEL)
        for u in (-across, across)
        for v in (-up, up)
    ]


def _feet(layout: GrillLayout) -> list[Fastener]:
    """Return the screws of the feet. At the right they hold the bay's floor too."""
    screws = []
    for place in places.foot_places(layout):
        layers = (sizes.FOOT_WEB, *_sheets(layout, 2 if place[0] > 0 else 1))
        screw = _screw(place - sizes.FOOT_WEB * Z, Z, layers, layout.stacks.foot, Unit.HOUSING)
        screws.append(replace(screw, locks=False, apart=-FOOT_APART * Z))
    return screws


def _guides(layout: GrillLayout) -> list[Fastener]:
    """Return the guides' rivets, in the left wall and the partition. One rivet locates each guide."""
    shell, rivets = layout.shell, []
    at_right = (FAR_TAB, FAR_TAB) if layout.from_end else (LOCATING, FLAT)
    for level in layout.guide_levels:
        z = level - layout.stock.guide_web + EDGE_DISTANCE
        if layout.from_end:
            y = layout.guide_web - layout.stock.hole
            rows = [[(sign * y, z), (sign * y, z - CLOSEST_PITCH)] for sign in (-1, 1)]
        else:
            end = layout.grate.depth // 2 - SEAM_INSET
            rows = [[(y, z) for y in _row(-end, end)]]
        rivets += [
            _rivet((side * shell.left, *place), side * X, _sheets(layout), stacks[index > 0])
            for side, stacks in ((1, (LOCATING, FLAT)), (-1, at_right))
            for row in rows
            for index, place in enumerate(row)
        ]
    return rivets


def _rails(layout: GrillLayout) -> list[Fastener]:
    """Return the rails' rivets. Each rail is located by the cassette's screw."""
    (front, back), x = places.rail_ends(layout), places.rail_step(layout) - layout.stock.hole
    middle, half = (front + back) / 2, (back - front) / 2 - 2 * EDGE_DISTANCE
    return [
        _rivet((sign * x, middle + y, layout.shell.top), -Z, _sheets(layout), FLAT)
        for sign in (-1, 1)
        for y in _row(-half, half)
    ]


def _pan(layout: GrillLayout) -> list[Fastener]:
    """Return the rivets of the sill's ends and of the hinges, and the screw that holds the bottom pan shut."""
    shell, stock, thickness, leaf = layout.shell, layout.stock, layout.metal.thickness, places.PAN_LEAF
    y, z = places.sill_back(layout) - stock.hole, shell.floor - stock.guide_web + EDGE_DISTANCE
    fasteners = [
        _rivet((side * shell.left, y - step, z), side * X, _sheets(layout), BENT)
        for side in (1, -1)
        for step in (0, CLOSEST_PITCH)
    ]
    for hinge in places.pan_hinges(layout):
        for side, unit in ((1, Unit.HOUSING), (-1, Unit.PAN)):
            seats = [hinge.point((u, side * v, -leaf - thickness)) for u, v in places.leaf_holes(sizes.LEAF_REACH)]
            fasteners += [_rivet(seat, -Z, (thickness, leaf), BOUGHT, unit) for seat in seats]
    bar, out = () if layout.from_end else (hinge_bar_thickness(layout),), shell.front_frame.normal
    seat = shell.on_front(0, layout.latch_level) + sum(bar) * out
    latch = _screw(seat, -out, (*bar, *_sheets(layout)), layout.stacks.latch, Unit.PAN)
    return [*fasteners, replace(latch, nut_unit=Unit.PAN)]


def _door(layout: GrillLayout) -> list[Fastener]:
    """Return the rivets of the door's hinges, and those at the ends of the bar that carries them."""
    bar, thickness, wall = hinge_bar_thickness(layout), layout.metal.thickness, layout.opening.frame
    rivets = [
        _rivet(hinge.point(hole), -wall.normal, (layout.hinge_offset - bar, bar, thickness), BOUGHT)
        for hinge in places.door_hinges(layout)
        for hole in places.leaf_holes(sizes.LEAF_REACH)
    ]
    for sign in (-1, 1):
        in_corner = sign < 0 and not layout.from_end
        layers, stack = (bar, *_sheets(layout, 1 + in_corner)), layout.stacks.corner if in_corner else BOUGHT
        levels = [sum(sizes.HINGE_BAR) / 2 + step * CLOSEST_PITCH / 2 for step in (-1, 1)]
        seats = [wall.point((sign * places.hinge_bar_rivets(layout), v, bar)) for v in levels]
        rivets += [_rivet(seat, -wall.normal, layers, stack) for seat in seats]
    return rivets


def _cradle(layout: GrillLayout) -> list[Fastener]:
    """Return the screws that hold the feet of the cradle's ribs on the tray's guides."""
    if layout.cradle is None:
        return []
    across = layout.half_across(layout.tray) + layout.stock.hole if layout.from_end else CRADLE_SCREWS
    x, z = layout.cradle.foot - EDGE_DISTANCE, layout.cradle.bottom + layout.stock.plate
    layers = (layout.stock.plate, layout.metal.thickness)
    return [
        _screw((end * x, side * across, z), -Z, layers, layout.stacks.cradle, Unit.CRADLE)
        for end in (-1, 1)
        for side in (-1, 1)
    ]
