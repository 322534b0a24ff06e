"""The mounts, which carry the lamp holders from the end plates and can be moved to set the lamp. Sizes are in mm.

A mount is an L. Its foot lies on two posts that stand on the plate behind the mirror, and its shelf carries the
holder. The holes in the foot are large enough to take up every error between the mirror and the glass. The shelf
points out, over the holder. For a lamp that is no longer than its mirror it points in, under the holder.
"""

import math
from dataclasses import replace

from cq_reflector.geometry.cassette.holding import APART, CLOSE_HOLE, SCREW, screw_from_inside, tapped_spacer
from cq_reflector.geometry.cassette.lamps.lamp import (
    CAP_RUNOUT,
    FIXING_SCREW,
    HOLDER_HALF_WIDTH,
    HOLDER_HEIGHT,
    HOLDER_TOLERANCE,
    holder_part,
    lamp_part,
)
from cq_reflector.geometry.cassette.layout import FIXING_BEYOND_LAMP, SHELF_BEYOND_FIXING, CassetteLayout
from cq_reflector.geometry.cassette.slots import SLOT_ZONE
from cq_reflector.geometry.model.frame import WORLD, Frame, X, Y, Z, half_turn, vector
from cq_reflector.geometry.model.part import BEND_ANGLE_TOLERANCE, Dimension, Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.plane.contour import Point2
from cq_reflector.geometry.sheet_metal.bending import Bending
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, Kind, drill
from cq_reflector.geometry.sheet_metal.making import Size, sheet_part
from cq_reflector.geometry.sheet_metal.stack import BEND_PLACE, HOLE_PLACE, HOLE_SIZE, Stack

THICKNESS = 1.5
"""The mount's sheet. It is stiff enough for the spring of an R7s contact, whatever the mirror is made of."""
POST, MOUNT_OVER_POST = 7.0, 5.5
POST_OFFSET = 10.0
"""How far each post stands to the side of the lamp. The stop of the sheet fits between the two."""
HOLDER_SLIDE = 2.5
"""How far a holder slides either way along the lamp, to suit the lamp's true length and to load its spring."""
UPSIDE_DOWN = Frame.on((0, 0, 0), X, -Y)
LAMP_APART = -35 * Z


def setting_stack() -> float:
    """Return how far a mount may have to be moved, in any direction, to bring the glass to its place."""
    post_float = (CLOSE_HOLE.opening(SCREW)[0] + HOLE_SIZE - SCREW) / 2
    any_way = SLOT_ZONE / 2 + HOLE_PLACE + post_float + HOLE_PLACE + CAP_RUNOUT
    upright = BEND_PLACE + FIXING_BEYOND_LAMP * math.tan(math.radians(BEND_ANGLE_TOLERANCE)) + HOLDER_TOLERANCE
    return any_way + math.hypot(upright, HOLE_PLACE + HOLDER_TOLERANCE)


def post_places(layout: CassetteLayout) -> list[Point2]:
    """Return Y and Z of all the posts on one plate."""
    return [(y + side * POST_OFFSET, layout.post_level) for y in layout.profile.lamp.places for side in (-1, 1)]


def post_screws(layout: CassetteLayout) -> list[Fastener]:
    """Return the screws that hold the posts on both plates."""
    return [screw_from_inside(layout, Unit.CASSETTE, side, place) for side in (-1, 1) for place in post_places(layout)]


def mount_screws(layout: CassetteLayout) -> list[Fastener]:
    """Return the screws that hold every mount on its posts, and every holder on its mount."""
    return [screw.moved(frame) for frame in _ends(layout) for screw in _screws(layout)]


def emitter_mounts(layout: CassetteLayout) -> list[Placed]:
    """Return the mounts in their places: for each lamp from the back, the one at −X and then the one at +X."""
    mount = _mount(layout)
    return [Placed(mount, Unit.CASSETTE, frame, 3 * APART * frame.axes[0]) for frame in _ends(layout)]


def lamps_on_mounts(layout: CassetteLayout) -> list[Placed]:
    """Return the mounts, their posts, the lamps and their holders, in the order of the parts list."""
    lamp, length = layout.profile.lamp, layout.mount_foot - layout.plate_outer
    tube, holder = lamp_part(lamp, layout.lamp), holder_part(lamp, layout.lamp)
    post = tapped_spacer("mount-post", Text("Post for a lamp mount"), length, POST)
    upright, away = (WORLD, -Z) if layout.mounts_reach_out else (UPSIDE_DOWN, Z)
    posts = [
        Placed(post, Unit.CASSETTE, WORLD.shifted(side * (layout.plate_outer + length / 2), y, z), 2 * APART * side * X)
        for side in (-1, 1)
        for y, z in post_places(layout)
    ]
    holders = [
        Placed(holder, Unit.CASSETTE, frame.carrying(upright), APART * (3 * frame.axes[0] + away / 2))
        for frame in _ends(layout)
    ]
    tubes = [Placed(tube, Unit.CASSETTE, WORLD.shifted(v=y), LAMP_APART) for y in lamp.places]
    return [*emitter_mounts(layout), *posts, *tubes, *holders]


def _ends(layout: CassetteLayout) -> list[Frame]:
    """Return the frames that take a part from the +X end of a lamp on the X axis to each end of each lamp."""
    return [WORLD.shifted(v=y).carrying(end) for y in layout.profile.lamp.places for end in (half_turn(), WORLD)]


def _screws(layout: CassetteLayout) -> list[Fastener]:
    """Return the two screws of the foot and the screw of the holder, at the +X end of a lamp on the X axis."""
    up = 1 if layout.mounts_reach_out else -1
    screw = Fastener(Kind.MACHINE_SCREW, X, -X, (THICKNESS,), Unit.CASSETTE, apart=3 * APART * X, washer=True)
    travel, slide = Stack(radial=setting_stack()), Stack(along=HOLDER_SLIDE)
    feet = [
        replace(screw, seat=vector((layout.mount_foot + THICKNESS, y, layout.post_level)), stack=travel)
        for y in (-POST_OFFSET, POST_OFFSET)
    ]
    seat = vector((layout.holder_fixing, 0, up * (HOLDER_HEIGHT + THICKNESS)))
    return [*feet, replace(screw, seat=seat, axis=-up * Z, stack=slide, diameter=FIXING_SCREW)]


def _mount(layout: CassetteLayout) -> Part:
    """Return the mount at +X. It is drawn on the faces that touch the posts and the holder."""
    foot, level, fixing, screws = layout.mount_foot, layout.post_level, layout.holder_fixing, _screws(layout)
    half, top = POST_OFFSET + MOUNT_OVER_POST, level + MOUNT_OVER_POST
    if layout.mounts_reach_out:
        shelf, reach = HOLDER_HEIGHT, layout.half_length - foot
    else:
        shelf, reach = -HOLDER_HEIGHT, math.floor(fixing - SHELF_BEYOND_FIXING - foot)
    corners = [(foot, -half, shelf), (foot, half, shelf), (foot, half, top), (foot, -half, top)]
    blank = Blank(Bending(THICKNESS, THICKNESS, layout.metal.k_factor), corners, X)
    blank.flange(blank.base, (foot, -HOLDER_HALF_WIDTH, shelf), (foot, HOLDER_HALF_WIDTH, shelf), reach * X)
    drill(blank, screws)
    sizes = (Size("width", Measure.Y), Size("height", Measure.Z), Size("reach", Measure.X))
    notes = [Text("Check the slot against the lamp holder that you buy.")]
    part = sheet_part("emitter-mount", Text("Lamp mount"), blank, sizes, notes)
    hole, slot = screws[0].opening[0] / 2, screws[-1].opening[0] / 2
    on_shelf, beside_hole = (foot + reach, HOLDER_HALF_WIDTH, shelf), (foot, POST_OFFSET + hole, level)
    own = (
        Dimension("foot", Measure.Z, on_shelf, beside_hole, deviations=(BEND_PLACE, -BEND_PLACE)),
        Dimension(
            "holder-hole", Measure.Y, (fixing, -slot, shelf), (fixing, slot, shelf), deviations=(HOLE_SIZE, -HOLE_SIZE)
        ),
    )
    return replace(part, dimensions=(*part.dimensions, *own))
