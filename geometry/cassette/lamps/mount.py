"""The mounts, which carry the lamp holders, with their posts and the covers over the contacts. Sizes are in mm.

A mount is an L. One screw clamps its foot on a post, which continues a tie rod beyond the plate. Its shelf carries the
holder. The lamp lies in its seats, and the slots in the foot and the shelf let the holder follow it. The shelf points
out, over the holder. For a lamp that is no longer than its mirror it points in, under the holder.
"""

import math
from dataclasses import replace

from cq_reflector.geometry.cassette import layout as sizes
from cq_reflector.geometry.cassette.holding import (
    APART,
    CORE,
    SCREW,
    diameter_size,
    turned_part,
)
from cq_reflector.geometry.cassette.lamps.element import clamp_part, element_part
from cq_reflector.geometry.cassette.lamps.lamp import (
    CAP_RUNOUT,
    HOLDER_HALF_WIDTH,
    HOLDER_TOLERANCE,
    holder_half_width,
    holder_part,
    lamp_part,
)
from cq_reflector.geometry.cassette.lamps.seat import SEAT_ZONE
from cq_reflector.geometry.cassette.layout import COVER_SHEET, HOLDER_HEIGHT, ROD, CassetteLayout
from cq_reflector.geometry.model.frame import SECTION, WORLD, Frame, X, Y, Z, half_turn, vector
from cq_reflector.geometry.model.part import BEND_ANGLE_TOLERANCE, Dimension, Fit, Measure, Part, Text, Thread
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import turned
from cq_reflector.geometry.plane.contour import Circle, Point2
from cq_reflector.geometry.sheet_metal.bending import Bending
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, Kind, drill
from cq_reflector.geometry.sheet_metal.hardware import FASTENER, THREADS
from cq_reflector.geometry.sheet_metal.making import OVERALL, Size, sheet_part
from cq_reflector.geometry.sheet_metal.stack import BEND_PLACE, HOLE_PLACE, HOLE_SIZE, Stack
from cq_reflector.geometry.sheet_metal.stock import PLAY

POST_HEAD = (4.0, 14.0)
"""The length and the diameter of the head of a post, on which the foot of a mount lies."""
STUD_DEPTH, HEAD_THREAD, HEAD_DRILL = 5.5, 10.0, 12.0
"""How deep a post is tapped for the stud that joins it to its rod, and how deep its head is tapped and drilled."""
MOUNT_OVER_POST = 5.6
AROUND_HOLDER = 2.0
"""The air between a holder and its cover."""
COVER_TAB, LEAD_HOLE = 7.0, 7.0
"""How far the tab of a cover reaches past its screw, and the diameter of the hole for the lamp's lead."""
UPSIDE_DOWN = Frame.on((0, 0, 0), X, -Y)
LAMP_APART = -35 * Z

_EITHER_WAY = SEAT_ZONE / 2 + 2 * HOLE_PLACE + (sizes.POST_HOLE - SCREW) / 2 + CAP_RUNOUT + HOLDER_TOLERANCE
_LEAN = sizes.FIXING_BEYOND_LAMP * math.tan(math.radians(BEND_ANGLE_TOLERANCE))
IN_FOOT = Stack(0.0, _EITHER_WAY + BEND_PLACE + _LEAN, direction=(0.0, 0.0, 1.0))
"""The errors between the seat and the holder that the slot in the foot takes up, which are the upright ones."""
IN_SHELF = Stack(0.0, sizes.HOLDER_SLIDE, _EITHER_WAY)


def post_places(layout: CassetteLayout) -> list[Point2]:
    """Return Y and Z of the posts on one plate. There is one above each lamp."""
    return [(y, layout.post_level) for y in layout.profile.lamp.places]


def post_studs(layout: CassetteLayout) -> list[Fastener]:
    """Return the studs that join each post to its rod, through the plate."""
    stud = Fastener(Kind.STUD, X, -X, (layout.stock.plate,), Unit.CASSETTE, apart=1.5 * APART * X, diameter=SCREW)
    stud = replace(stud, seat=vector((layout.plate_outer, 0, layout.post_level)))
    return [stud.moved(frame) for frame in _ends(layout)]


def mount_screws(layout: CassetteLayout) -> list[Fastener]:
    """Return the screws that hold every mount on its post, and every holder and cover on its mount."""
    return [screw.moved(frame) for frame in _ends(layout) for screw in _screws(layout)]


def emitter_mounts(layout: CassetteLayout) -> list[Placed]:
    """Return the mounts in their places: for each lamp from the back, the one at −X and then the one at +X."""
    return _at_ends(layout, _mount(layout), 3)


def lamps_on_mounts(layout: CassetteLayout) -> list[Placed]:
    """Return the mounts, their posts, the covers, the lamps and their holders, in the order of the parts list."""
    lamp = layout.profile.lamp
    if lamp.is_sheathed:
        tube, holder = element_part(lamp, layout.lamp), clamp_part(layout.lamp)
    else:
        tube, holder = lamp_part(lamp, layout.lamp), holder_part(lamp, layout.lamp)
    upright, away = (WORLD, -1) if layout.mounts_reach_out else (UPSIDE_DOWN, 1)
    return [
        *emitter_mounts(layout),
        *_at_ends(layout, _post(layout), 2, inner=WORLD.shifted(layout.plate_outer, 0, layout.post_level)),
        *(_at_ends(layout, _cover(layout), 4.5, -1) if layout.mounts_reach_out else []),
        *(Placed(tube, Unit.CASSETTE, WORLD.shifted(v=y), LAMP_APART) for y in lamp.places),
        *_at_ends(layout, holder, 3, away / 2, upright),
    ]


def _ends(layout: CassetteLayout) -> list[Frame]:
    """Return the frames that take a part from the +X end of a lamp on the X axis to each end of each lamp."""
    return [WORLD.shifted(v=y).carrying(end) for y in layout.profile.lamp.places for end in (half_turn(), WORLD)]


def _at_ends(layout: CassetteLayout, part: Part, out: float, up: float = 0.0, inner: Frame = WORLD) -> list[Placed]:
    """Return the part at each end of each lamp. In an exploded view it moves `out` and `up` by so many steps."""
    return [
        Placed(part, Unit.CASSETTE, end.carrying(inner), APART * (out * end.axes[0] + up * Z)) for end in _ends(layout)
    ]


def _screws(layout: CassetteLayout) -> tuple[Fastener, Fastener]:
    """Return the screw of the foot and the screw of the holder, at the +X end of a lamp on the X axis."""
    thickness = layout.mount_bending.thickness
    seat = vector((layout.mount_foot + thickness, 0, layout.post_level))
    foot = Fastener(
        Kind.MACHINE_SCREW, seat, -X, (thickness,), Unit.CASSETTE, False, 3 * APART * X, IN_FOOT, washer=True
    )
    up, layers = (1, (COVER_SHEET, thickness)) if layout.mounts_reach_out else (-1, (thickness,))
    seat = vector((layout.holder_fixing, 0, up * (HOLDER_HEIGHT + sum(layers))))
    return foot, replace(foot, seat=seat, axis=-up * Z, layers=layers, stack=IN_SHELF)


def _post(layout: CassetteLayout) -> Part:
    """Return a post along X, from the plate at the origin to its head."""
    length, (head, diameter), core = layout.mount_foot - layout.plate_outer, POST_HEAD, THREADS[FASTENER].core
    drilled = sizes.SHORTEST_POST - HEAD_DRILL
    solid = [(length - sizes.SHORTEST_POST, ROD)] if length > sizes.SHORTEST_POST + 1e-3 else []
    under_head = (HEAD_DRILL - head, ROD, core)
    return turned_part(
        "mount-post",
        Text("Post for a lamp mount"),
        turned(0, (drilled, ROD, CORE), *solid, under_head, (head, diameter, core), frame=SECTION),
        (Size("length", Measure.X), Size("head-length", Measure.X, low=length - head)),
        (diameter_size("diameter", 0, ROD, Fit.SHAFT), diameter_size("head", length, diameter, Fit.SHAFT)),
        Thread(SCREW, (0.0, 0.0, 0.0), (1.0, 0.0, 0.0), STUD_DEPTH),
        Thread(FASTENER, (length, 0.0, 0.0), (-1.0, 0.0, 0.0), HEAD_THREAD),
    )


def _mount(layout: CassetteLayout) -> Part:
    """Return the mount at +X. It is drawn on the faces that touch the post and the holder."""
    foot, level, fixing, screws = layout.mount_foot, layout.post_level, layout.holder_fixing, _screws(layout)
    half, top = sizes.MOUNT_WIDTH / 2, level + MOUNT_OVER_POST
    if layout.mounts_reach_out:
        shelf, reach = HOLDER_HEIGHT, round(fixing + sizes.SHELF_BEYOND_FIXING - foot, 1)
    else:
        shelf, reach = -HOLDER_HEIGHT, math.floor(fixing - sizes.SHELF_BEYOND_FIXING - foot)
    corners = [(foot, -half, shelf), (foot, half, shelf), (foot, half, top), (foot, -half, top)]
    blank = Blank(layout.mount_bending, corners, X)
    blank.flange(blank.base, (foot, -HOLDER_HALF_WIDTH, shelf), (foot, HOLDER_HALF_WIDTH, shelf), reach * X)
    drill(blank, screws)
    overall = (Size("width", Measure.Y), Size("height", Measure.Z), Size("reach", Measure.X))
    notes = [Text("Check the slot against the lamp holder that you buy.")]
    part = sheet_part("emitter-mount", Text("Lamp mount"), blank, overall, notes)
    hole, slot = (screw.opening[0] / 2 for screw in screws)
    on_shelf, beside_hole = (foot + reach, HOLDER_HALF_WIDTH, shelf), (foot, hole, level)
    own = (
        Dimension("foot", Measure.Z, on_shelf, beside_hole, deviations=(BEND_PLACE, -BEND_PLACE)),
        Dimension(
            "holder-hole", Measure.Y, (fixing, -slot, shelf), (fixing, slot, shelf), deviations=(HOLE_SIZE, -HOLE_SIZE)
        ),
    )
    return replace(part, dimensions=(*part.dimensions, *own))


def _cover(layout: CassetteLayout) -> Part:
    """Return the trough around the holder at +X, drawn on its outer face. The holder's screw clamps its tab."""
    start = max(layout.lamp.cap_starts, layout.stop_face + sizes.STOP_FLANGE + PLAY / 2)
    end, screw = layout.cover_end, _screws(layout)[1]
    half = holder_half_width(layout.lamp) + AROUND_HOLDER + COVER_SHEET
    bottom = -max(holder_half_width(layout.lamp), layout.lamp.cap_width / 2) - AROUND_HOLDER - COVER_SHEET
    plan = [(start, -half, bottom), (end, -half, bottom), (end, half, bottom), (start, half, bottom)]
    blank = Blank(Bending(COVER_SHEET, COVER_SHEET, layout.metal.k_factor), plan, Z)
    for y in (-half, half):
        blank.flange(blank.base, (start, y, bottom), (end - 2 * PLAY, y, bottom), (HOLDER_HEIGHT - PLAY - bottom) * Z)
    y, top = half - 2 * PLAY, float(screw.seat[2])
    wall = blank.flange(blank.base, (end, -y, bottom), (end, y, bottom), (top - bottom) * Z)
    blank.bent_last = wall
    wall.cut(SECTION, Circle((0, 0), LEAD_HOLE), takes=Text("Lead, in its sleeve"))
    blank.flange(wall, (end, -y, top), (end, y, top), (layout.holder_fixing - COVER_TAB - end) * X)
    drill(blank, [replace(screw, stack=Stack())])
    tab = Size("tab", Measure.X, low=layout.holder_fixing - COVER_TAB)
    return sheet_part("contact-cover", Text("Contact cover"), blank, (*OVERALL, tab))
