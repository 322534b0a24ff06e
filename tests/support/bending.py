"""Folds a sheet part from its blank, one bend at a time in the order of its drawing, and says what is in the way."""

import math
from dataclasses import replace

import numpy as np

from cq_reflector.geometry.model.frame import WORLD, Frame, X, Y, Z
from cq_reflector.geometry.model.overlap import Cell, suspects
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.contour import rectangle
from cq_reflector.geometry.sheet_metal.blank import span

SHARES = (0.25, 0.5, 0.7, 0.85, 0.95, 1.0)
"""The stages of a bend at which it is checked."""
TALL_DIE = 40.0
"""How far metal may reach past a bend's line at both ends of a short, tall die."""
HALF_DIE = 15.0
"""Metal that is farther than this past the line dips beside the die."""
PUNCH_NOSE = 6.0
"""How far a gooseneck punch is straight above its tip."""
FAR = 5000.0


def unbent(fold, metal, share):
    """The move that takes a finished flange back to that share of its angle. The metal rolls off the bend's radius."""
    centre = metal.bend_radius + metal.thickness if fold.angle > 0 else -metal.bend_radius
    axis, angle = fold.frame.shifted(v=-fold.setback, n=centre), (share - 1) * fold.angle
    turn = axis.carrying(Frame.on((0, 0, 0), X, (0, math.cos(angle), math.sin(angle)))).carrying(axis.inverse())
    return turn.carrying(WORLD.shifted(*(1 - share) * fold.allowance * fold.child.frame.axes[1]))


def poses(blank, shares):
    """The move of each panel from its finished place, with each bend at its share."""
    moves = {blank.base: WORLD}
    for fold in blank.folds:
        moves[fold.child] = moves[fold.parent].carrying(unbent(fold, blank.metal, shares[fold]))
    return moves


def stated_order(part):
    """The folds in the order of the flat pattern's table, which has the hems first."""
    blank, order = part.blank, []
    for bend in part.flat.bends[len(blank.hems) :]:
        middle = (*np.mean([bend.start, bend.end], axis=0), 0)
        for fold, frame in zip(blank.folds, part.on_flat[1:], strict=True):
            if np.allclose(frame.local(middle), (np.mean(span(fold)), fold.setback - fold.allowance / 2, 0)):
                order.append(fold)
    assert len(order) == len(blank.folds)
    assert all(abs(bend.angle) == 180 for bend in part.flat.bends[: len(blank.hems)])
    return order


def _box(frame, u, v, n):
    """The cell between those pairs of levels in the frame."""
    prism = Prism(frame.shifted(n=n[0]), rectangle(u[0], v[0], u[1], v[1]), n[1] - n[0])
    return Cell(prism.frame, prism.region, prism.depth)


def _blocks_die(frame, ends, still):
    """Whether metal that stays still lies past the bend's line, where the die is.

    The frame has u along the bend, v towards what is bent, and its normal away from the die.
    """
    (start, end), under = ends, (-FAR, 0.2)
    beside = [_box(frame, u, (TALL_DIE, FAR), under) for u in ((-FAR, start), (end, FAR))]
    within = _box(frame, (start, end), (5, HALF_DIE), under)
    return bool(suspects([[within], still])) or all(suspects([[box], still]) for box in beside)


def bending_faults(part, order=None):
    """What is in the way of each bend of a sheet part: the part itself as it swings, or metal where a tool must be."""
    blank, faults = part.blank, []
    cells = [Cell(prism.frame, prism.region, prism.depth) for prism in blank.prisms()]
    flats = {panel: [cell] for panel, cell in zip(blank.panels, cells, strict=False)}
    shares = dict.fromkeys(blank.folds, 0.0)

    def placed(panels):
        moves = poses(blank, shares)
        return [replace(cell, frame=moves[each].carrying(cell.frame)) for each in panels for cell in flats[each]]

    for number, hem in enumerate(blank.hems, 1):
        out, side, along = hem.frame.axes
        frame = Frame.on(hem.frame.origin - blank.metal.thickness * side, -along, out)
        if _blocks_die(poses(blank, shares)[hem.panel].carrying(frame), (-hem.length, 0), placed(flats)):
            faults.append(f"hem {number}: die")
    for hem, cell in zip(blank.hems, cells[len(blank.panels) + len(blank.folds) :], strict=True):
        flats[hem.panel].append(cell)

    for number, fold in enumerate(order or stated_order(part), len(blank.hems) + 1):
        moving = [fold.child]
        for other in blank.folds:
            moving += [other.child] if other.parent in moving else []
        still = [panel for panel in blank.panels if panel not in moving]
        frame, (start, end) = poses(blank, shares)[fold.parent].carrying(fold.frame), span(fold)
        if fold.angle < 0:
            frame = frame.carrying(Frame.on(blank.metal.thickness * Z, -X, Y))
            start, end = -end, -start
        if _blocks_die(frame, (start, end), placed(still)):
            faults.append(f"bend {number}: die")
        for shares[fold] in SHARES:
            if suspects([placed(moving), placed(still)]):
                faults.append(f"bend {number}: swing")
                break
        half = abs(fold.angle) / 2
        bisector = frame.carrying(Frame.on((0, 0, 0), X, (0, -math.sin(half), math.cos(half))))
        inside = 2 * (blank.metal.thickness + blank.metal.bend_radius)
        if suspects(
            [[_box(bisector, (start + 2, end - 2), (inside, inside + PUNCH_NOSE), (-0.5, 0.5))], placed(flats)]
        ):
            faults.append(f"bend {number}: punch")
        shares[fold] = 1.0
    return faults
