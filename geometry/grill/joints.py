"""Every rivet and screw that joins the sheets of the housing. What is undone for service goes into a rivet nut."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cq_reflector.geometry.grill import places, sizes
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.sizes import CLOSEST_PITCH, END_DISTANCE, RIVET_HEAD
from cq_reflector.geometry.grill.stacks import BENT, BOUGHT, CASSETTE_SCREW, FAR_TAB, FLAT, LOCATING, SHIELD_FOOT
from cq_reflector.geometry.model.frame import X, Y, Z, vector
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
    """Return the two screws that clamp the cassette's flanges on the rails, the right one first."""
    layers = layout.stock.plate, layout.metal.thickness
    seats = [(x, y, layout.cassette.flange.underside + layers[0]) for x, y in places.roof_openings(layout)]
    return [replace(screw(seat, -Z, layers, CASSETTE_SCREW, Unit.CASSETTE), washer=True) for seat in seats]


def seam_row(start: float, end: float, pitch: float = sizes.PITCH) -> list[float]:
    """Return evenly spaced places from `start` to `end`, which are at most `pitch` apart."""
    return np.linspace(start, end, math.ceil(abs(end - start) / pitch) + 1).round(6).round(1).tolist()


def _upright_row(layout: GrillLayout) -> list[float]:
    """Return the levels of the fasteners in an upright seam. Any that would meet a guide moves up to just above it."""
    shell, margin = layout.shell, layout.seam_margin
    row = seam_row(shell.bottom + margin, shell.top - margin)
    for level in reversed(layout.guide_levels):
        row = [level + CLEAR if level - layout.guide_height - CLEAR < z < level + CLEAR else z for z in row]
    return row


def rivet(seat: ArrayLike, axis: Array, layers: Sequence[float], stack: Stack, unit: Unit = Unit.HOUSING) -> Fastener:
    return Fastener(Kind.RIVET, vector(seat), axis, tuple(layers), unit, stack=stack)


def screw(seat: ArrayLike, axis: Array, layers: Sequence[float], stack: Stack, unit: Unit) -> Fastener:
    """Return a screw that must be undone to take out `unit`."""
    return Fastener(Kind.SERVICE_SCREW, vector(seat), axis, tuple(layers), unit, True, stack=stack)


def _sheets(layout: GrillLayout, count: int = 2) -> tuple[float, ...]:
    return (layout.metal.thickness,) * count


def _corners(layout: GrillLayout) -> list[Fastener]:
    """Return the rivets that hold the front on the flanges of both end walls and of the partition.

    None stands under the control panel or the door.
    """
    shell, hole, row = layout.shell, layout.stock.hole, _upright_row(layout)
    panel = shell.top - sizes.PANEL_DROP
    by_panel = [z for z in row if layout.casing or abs(z - panel) > sizes.PANEL_HEIGHT / 2 + CLEAR]
    if not layout.riveted_jambs:
        row = [z for z in row if not -sizes.DOOR_LAP - CLEAR < z - layout.sill < layout.opening.height + CLEAR]
    seams = (
        (shell.left + hole, row, layout.stacks.corner),
        (shell.half_chamber + hole, by_panel, BENT),
        (shell.right - hole, by_panel, layout.stacks.corner),
    )
    inward = -shell.front_frame.normal
    return [rivet(shell.on_front(x, z), inward, _sheets(layout), stack) for x, levels, stack in seams for z in levels]


def _partition(layout: GrillLayout) -> list[Fastener]:
    shell = layout.shell
    x, row = shell.half_chamber + layout.stock.hole, seam_row(shell.eave + SEAM_INSET, shell.back - SEAM_INSET)
    return [rivet((x, y, shell.top), -Z, _sheets(layout), BENT) for y in row]


def _bay(layout: GrillLayout) -> list[Fastener]:
    """Return the rivets that hold the feet of the heat shield and the thermal cut-out to the partition."""
    thickness, cut_out = layout.metal.thickness, places.cut_out(layout)
    x, hole, (low, high) = layout.shell.half_chamber, layout.stock.hole, places.shield_feet(layout)
    inset = places.SHIELD_INSET + thickness + hole
    rivets = [
        rivet(seat, X, _sheets(layout), SHIELD_FOOT)
        for z in (low + END_DISTANCE, high - END_DISTANCE)
        for seat in (layout.shell.on_front(x, z, inset), (x, layout.shell.back - inset, z))
    ]
    seats = [cut_out.point((sign * sizes.CUT_OUT_HOLES / 2, 0, -thickness)) for sign in (-1, 1)]
    return rivets + [rivet(seat, X, (thickness, CUT_OUT_BRACKET), BOUGHT) for seat in seats]


def _cover(layout: GrillLayout) -> list[Fastener]:
    """Return the back cover's screws. At the right they pass the bay's back too, and go into the partition."""
    shell, hole = layout.shell, layout.stock.hole
    return [
        screw((x, shell.back + layout.metal.thickness, z), -Y, _sheets(layout, count), layout.stacks.cover, Unit.COVER)
        for x, count in ((shell.left + hole, 2), (shell.half_chamber + hole, 3))
        for z in _upright_row(layout)
    ]


def _panel(layout: GrillLayout) -> list[Fastener]:
    """Return the control panel's screws. They pass the front, and go into the partition and the right wall."""
    if layout.casing:
        return []
    frame = places.panel_frame(layout).shifted(n=layout.metal.thickness)
    across, up = layout.shell.bay / 2 - layout.stock.hole, sizes.PANEL_HEIGHT / 2 - END_DISTANCE
    return [
        screw(frame.point((u, v)), -frame.normal, _sheets(layout, 3), layout.stacks.cover, Unit.PANEL)
        for u in (-across, across)
        for v in (-up, up)
    ]


def _feet(layout: GrillLayout) -> list[Fastener]:
    """Return the screws of the feet. At the right they hold the bay's floor under the wall's flange too.

    In a casing, standoffs do that, and the feet are screwed to them from under the casing's floor.
    """
    screws, apart, stack = [], -FOOT_APART * Z, layout.stacks.foot
    for place in places.foot_places(layout):
        sheets = _sheets(layout, 2 if place[0] > 0 else 1)
        if casing := layout.casing:
            seat, layers = vector((*place[:2], casing.bottom - sizes.FOOT_WEB)), (sizes.FOOT_WEB, *_sheets(layout, 1))
            screws.append(Fastener(Kind.SERVICE_SCREW, place, Z, sheets, stack=stack, built_in=True))
            screws.append(Fastener(Kind.MACHINE_SCREW, seat, Z, layers, Unit.CASING, apart=apart, stack=stack))
        else:
            seat, layers = place - sizes.FOOT_WEB * Z, (sizes.FOOT_WEB, *sheets)
            screws.append(Fastener(Kind.SERVICE_SCREW, seat, Z, layers, apart=apart, stack=stack))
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
            rows = [[(y, z) for y in seam_row(-end, end)]]
        rivets += [
            rivet((side * shell.left, *place), side * X, _sheets(layout), stacks[index > 0])
            for side, stacks in ((1, (LOCATING, FLAT)), (-1, at_right))
            for row in rows
            for index, place in enumerate(row)
        ]
    return rivets


def _rails(layout: GrillLayout) -> list[Fastener]:
    """Return the rails' rivets."""
    (front, back), x = places.rail_ends(layout), places.rail_step(layout) - layout.stock.hole
    middle, half = (front + back) / 2, (back - front) / 2 - 2 * EDGE_DISTANCE
    return [
        rivet((sign * x, middle + y, layout.shell.top), -Z, _sheets(layout), FLAT)
        for sign in (-1, 1)
        for y in seam_row(-half, half)
    ]


def _pan(layout: GrillLayout) -> list[Fastener]:
    """Return the rivets of the sill's ends and of the hinges, and the screw that holds the bottom pan shut."""
    shell, stock, thickness, leaf = layout.shell, layout.stock, layout.metal.thickness, places.PAN_LEAF
    y, z = places.sill_back(layout) - stock.hole, shell.floor - stock.guide_web + EDGE_DISTANCE
    fasteners = [
        rivet((side * shell.left, y - step, z), side * X, _sheets(layout), BENT)
        for side in (1, -1)
        for step in (0, CLOSEST_PITCH)
    ]
    for hinge in places.pan_hinges(layout):
        for side, unit in ((1, Unit.HOUSING), (-1, Unit.PAN)):
            seats = [hinge.point((u, side * v)) for u, v in places.leaf_holes(sizes.LEAF_REACH)]
            fasteners += [rivet(seat, Z, (leaf, thickness), BOUGHT, unit) for seat in seats]
    seat, inward = shell.on_front(0, layout.latch_level), -shell.front_frame.normal
    latch = screw(seat, inward, _sheets(layout), layout.stacks.latch, Unit.PAN)
    return [*fasteners, replace(latch, nut_unit=Unit.PAN)]


def _door(layout: GrillLayout) -> list[Fastener]:
    """Return the rivets that hold the door's hinges and their pads on the wall."""
    layers = sizes.DOOR_LEAF, sizes.HINGE_OFFSET - sizes.DOOR_LEAF, layout.metal.thickness
    return [
        rivet(hinge.point(hole), -hinge.normal, layers, BOUGHT, layout.outer_unit)
        for hinge in places.door_hinges(layout)
        for hole in places.leaf_holes(sizes.DOOR_LEAF_REACH)
    ]


def _cradle(layout: GrillLayout) -> list[Fastener]:
    """Return the screws that hold the feet of the cradle's ribs on the tray's guides."""
    if layout.cradle is None:
        return []
    across = layout.half_across(layout.tray) + layout.stock.hole if layout.from_end else CRADLE_SCREWS
    x, z = layout.cradle.foot - EDGE_DISTANCE, layout.cradle.bottom + layout.stock.plate
    layers = (layout.stock.plate, layout.metal.thickness)
    return [
        screw((end * x, side * across, z), -Z, layers, layout.stacks.cradle, Unit.CRADLE)
        for end in (-1, 1)
        for side in (-1, 1)
    ]
