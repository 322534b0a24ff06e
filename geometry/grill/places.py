"""Where the hinges, the feet, the rails, the vents and the things in the control bay sit. Lengths are in mm."""

import math

import numpy as np

from cq_reflector.geometry.grill import sizes
from cq_reflector.geometry.grill.layout import LIFT, GrillLayout
from cq_reflector.geometry.grill.stacks import CASSETTE_SCREW
from cq_reflector.geometry.model.frame import Frame, X, Y, Z, vector
from cq_reflector.geometry.plane.contour import Point2
from cq_reflector.geometry.sheet_metal.stock import PLAY
from cq_reflector.solver.arrays import Array

PAN_LEAF = 1.0
"""The thickness of the leaves of the bottom pan's hinges."""
PAN_HINGE_SHARE = 0.6
"""The pan's hinges stand at this share of the way from the middle to the end walls."""
HINGE_INSET = 35.0
"""How far the middle of a door hinge is from the side of the doorway."""
PIN_SUNK = 0.15
"""How far a pin of the grate sinks into the frame when it is welded."""
LEAST_LEVEL_END = 8.0
"""The least length of level wire between a crank and the frame."""
CRANK_SLOPE = 1.5
"""A crank runs this many times as far as it drops."""
CLOSEST_MARKS = 4.0
SHIELD_INSET = 14.0
"""The gap around the heat shield. It clears the rivet nuts, and lets the air rise behind the shield."""
VENT_DROP = 35.0
"""How far the middle of a row of vents is from the roof, or from the body's bottom edge."""
VENT_MARGIN = 30.0
"""The plain wall at each end of the bay's rows of vents."""
BAY_VENT_PITCH, COVER_VENT_PITCH = 10.0, 24.0
MOST_VENTS = 40
COVER_VENT_SHARE = 0.54
"""The share of the chamber's length over which the back cover has vents."""
REACH = 42.0
"""How far the earth stud is behind the front: just behind the controls, where a spanner reaches it from the window."""
CUT_OUT_PLACE = (60.0, 55.0)
"""How far the thermal cut-out is behind the roof's front edge, and below the roof."""
LEAD_PLACE = (50.0, 30.0)
"""How far from the back, and from the roof, the lamp's leads pass the partition."""
CORD_HEIGHT = 30.0
"""How far above the body's bottom edge the mains cord enters."""


def foot_places(layout: GrillLayout) -> list[Array]:
    shell, stock = layout.shell, layout.stock
    across, along = stock.foot_flange - sizes.FOOT_DIAMETER / 2, stock.flange + sizes.FOOT_DIAMETER / 2 + PLAY
    return [
        vector((x, y, shell.bottom))
        for x in (shell.left + across, shell.right - across)
        for y in (shell.front + along, shell.back - along)
    ]


def panel_frame(layout: GrillLayout) -> Frame:
    """Return the frame on the front's outer face, behind the middle of the control panel."""
    shell = layout.shell
    middle = shell.on_front(shell.half_chamber + shell.bay / 2, shell.top - sizes.PANEL_DROP)
    return Frame(middle, shell.front_frame.axes)


def rail_ends(layout: GrillLayout) -> tuple[float, float]:
    """Return the Y of a rail's ends. It runs nearly from wall to wall, because it stiffens the roof."""
    back = layout.shell.back - layout.stock.flange
    return min(layout.cassette.flange.front, max(math.ceil(layout.shell.eave + layout.stock.flange), -back)), back


def roof_openings(layout: GrillLayout) -> list[Point2]:
    """Return the (X, Y) of the two screws that clamp the cassette, the right one first. The roof is open above each.

    They stand in front of all tie rods, so that the cassette passes their nuts on its way out.
    """
    flange, width = layout.cassette.flange, CASSETTE_SCREW.opening(sizes.FASTENER)[0]
    x = flange.edge + max(layout.stock.hole - PLAY, width / 2 + 2 * PLAY)
    return [(sign * x, flange.front + sizes.END_DISTANCE) for sign in (1, -1)]


def rail_step(layout: GrillLayout) -> float:
    """Return the |X| of the rail's riser. The flange's edge stays off its bend even at the worst limits."""
    return layout.cassette.flange.edge - layout.metal.bend_radius - CASSETTE_SCREW.along


def stop_pins(layout: GrillLayout) -> list[Point2]:
    """Return the (X, Y) of the two pins under the grate, which stand apart along the lamp.

    Behind a front door they are at the front of both guides. Behind an end door both are on the guide at the back.
    """
    grate, inside_frame = layout.grate, sizes.GRATE_BAR + sizes.STOP_PIN / 2 - PIN_SUNK
    aside = layout.half_across(grate) - layout.stop_inset
    x, y = (grate.length / 2 - inside_frame, aside) if layout.from_end else (aside, inside_frame - grate.depth / 2)
    return [(-x, y), (x, y)]


def marks(layout: GrillLayout) -> list[float]:
    """Return the Y of the strips that mark the product's place, from front to back.

    The widest product belongs between the outer pair, and the narrowest between the inner pair. A strip must lie under
    the level part of the wires, and one that would crowd its neighbour is left out.
    """
    profile, level = layout.profile, level_wire(layout) - sizes.GRATE_BAR
    front, back = np.clip(np.sort(profile.envelope[:, 0])[[0, -1]], -level, level).round(1).tolist()
    narrowest = (profile.product.width_range or (profile.section.width,))[0]
    inset = round((back - front - narrowest) / 2 - profile.section.placement, 1)
    return [front, front + inset, back - inset, back] if inset >= CLOSEST_MARKS else [front, back]


def level_wire(layout: GrillLayout) -> float:
    """Return the |Y| to which the grate's wires are level. Beyond it they are cranked down, under the end plates."""
    end = layout.grate.depth / 2
    if not layout.grate_drop:
        return end
    low = math.floor(min(layout.cassette.ear_clearance - LIFT, end - LEAST_LEVEL_END))
    return low - crank_run(layout)


def crank_run(layout: GrillLayout) -> float:
    return math.ceil(CRANK_SLOPE * layout.grate_drop)


def sill_back(layout: GrillLayout) -> float:
    """Return the Y of the back of the sill, which is the bar that carries the bottom pan."""
    return layout.shell.back - layout.sill_setback


def pan_hinges(layout: GrillLayout) -> list[Frame]:
    """Return a frame on the axis of each hinge of the bottom pan. Its v points at the sill, and its normal down."""
    shell = layout.shell
    y, z = (
        sill_back(layout) - layout.stock.hole - sizes.LEAF_REACH - PLAY,
        shell.floor - layout.metal.thickness - PAN_LEAF,
    )
    return [Frame.on((sign * round(PAN_HINGE_SHARE * shell.half_chamber), y, z), -X, Y) for sign in (-1, 1)]


def door_hinges(layout: GrillLayout) -> list[Frame]:
    """Return a frame on the axis of each hinge of the door. Its v points down at the fixed leaf, and its normal out."""
    hinge, offset = layout.door.hinge, math.floor(max(layout.door.width / 2 - HINGE_INSET, layout.door.width / 4))
    return [Frame.on(hinge.point((sign * offset, 0)), -hinge.axes[0], -hinge.axes[1]) for sign in (-1, 1)]


def leaf_holes(reach: float) -> list[Point2]:
    """Return the holes of a hinge's leaf: along the axis from the hinge's middle, and `reach` away from the axis."""
    return [(sign * sizes.LEAF_HOLE_SPACING / 2, reach) for sign in (-1, 1)]


def cable_entry(layout: GrillLayout) -> Frame:
    """Return the frame at which the mains cord enters: on the outside of the bay's back, facing in."""
    shell = layout.shell
    return Frame.along((shell.right - shell.bay / 2, shell.back, shell.bottom + CORD_HEIGHT), -Y)


def earth_stud(layout: GrillLayout) -> Frame:
    """Return the frame of the earth stud: on the outside of the right wall, level with the control panel, facing in."""
    _, y, z = panel_frame(layout).origin
    return Frame.along((layout.shell.right, round(y + REACH), z), -X)


def lamp_lead(layout: GrillLayout) -> Frame:
    """Return the frame at which the lamp's leads leave the chamber, facing the bay."""
    shell = layout.shell
    return Frame.along((shell.half_chamber, shell.back - LEAD_PLACE[0], shell.top - LEAD_PLACE[1]), X)


def shield_feet(layout: GrillLayout) -> tuple[float, float]:
    """Return the levels between which the heat shield has its feet. They stay above the rivets of the guides."""
    return layout.grate.shelf + PLAY, layout.shell.top - SHIELD_INSET - layout.metal.thickness


def cut_out(layout: GrillLayout) -> Frame:
    """Return the frame of the thermal cut-out: on the partition's face in the bay, facing the bay."""
    shell, (behind, below) = layout.shell, CUT_OUT_PLACE
    return Frame.along((shell.half_chamber + layout.metal.thickness, round(shell.eave + behind), shell.top - below), X)


def bay_vents(layout: GrillLayout) -> list[Point2]:
    """Return the (Y, Z) of the vents in the right wall: a low row lets air in, and a high row lets it out."""
    shell = layout.shell
    count = min(MOST_VENTS, 1 + math.floor((shell.back - shell.eave - 2 * VENT_MARGIN) / BAY_VENT_PITCH))
    row = _spaced(round((shell.eave + shell.back) / 2), count, BAY_VENT_PITCH)
    return [(y, z) for z in (shell.bottom + VENT_DROP, shell.top - VENT_DROP) for y in row]


def cover_vents(layout: GrillLayout) -> list[Point2]:
    """Return the (X, Z) of the vents in the back cover, which let the steam out of the chamber."""
    count = min(MOST_VENTS, round(COVER_VENT_SHARE * 2 * layout.shell.half_chamber / COVER_VENT_PITCH))
    return [(x, layout.shell.top - VENT_DROP) for x in _spaced(0, count, COVER_VENT_PITCH)]


def hot_marks(layout: GrillLayout) -> list[Frame]:
    """Return the frames of the two marks that warn of a hot surface: above the door, and on the roof by its front."""
    shell, opening = layout.shell, layout.opening
    on_roof = Frame.along((layout.grate.length / 2 - sizes.HOT_MARK, shell.eave + layout.stock.flange, shell.top), Z)
    return [opening.frame.shifted(v=opening.height + sizes.DOOR_LAP + 2 * PLAY), on_roof]


def _spaced(middle: float, count: int, pitch: float) -> list[float]:
    return [middle + pitch * (index - (count - 1) / 2) for index in range(count)]
