"""The door: a pane that lies over the doorway, with a bar handle, on two spring hinges below it.

The open door rests with its handle on the table, so the hinges need no stop. The door of a casing
carries a second pane. Lengths are in mm.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cq_reflector.geometry.cassette.lamps.lamp import IVORY
from cq_reflector.geometry.grill import places, sizes
from cq_reflector.geometry.grill.casing.layout import GAP, PANE_GAP
from cq_reflector.geometry.grill.extents import Doorway
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.parts.hinges import butt_hinge, leaf_outline
from cq_reflector.geometry.grill.sizes import DOOR_LAP, DOOR_LEAF, FASTENER, GLASS, KNUCKLE, TRIM, TRIM_LIP
from cq_reflector.geometry.grill.stacks import GLASS_HOLE, GLASS_PLACE, GLASS_SIZE, HANDLE_PLACE
from cq_reflector.geometry.model.frame import UPRIGHT, WORLD, Frame
from cq_reflector.geometry.model.materials import ALUMINIUM, CERAMIC, PHENOLIC, SILICONE, TOUGHENED_GLASS
from cq_reflector.geometry.model.part import FlatPattern, HoleUse, Measure, Part, Source, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, flattened, polygon, rectangle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import ENGAGEMENT, Fastener, Kind, drill
from cq_reflector.geometry.sheet_metal.hardware import THREADS
from cq_reflector.geometry.sheet_metal.making import BLACK, STEEL, SheetPart, Size, bought, dimensions, sheet_part
from cq_reflector.solver.arrays import Array

SIDE_LAP = 1.5
"""How far the pane reaches beyond each side of the doorway."""
CORNER_RADIUS = 4.0
QUARTER_TURN = 2**0.5 - 1
"""The bulge of a 90° arc."""
TINTED = (0.45, 0.6, 0.65, 0.3)
SLEEVE, COLLAR, COLLAR_HEIGHT = 5.0, 12.0, 1.0
"""The sizes of the soft bush that keeps each screw off the glass."""
HANDLE_SHARE, HANDLE_STEP = 0.55, 20.0
"""The handle spans about this share of the door, in the steps in which handles are sold."""
HANDLE_DROP = 22.0
"""How far the handle is below the pane's top edge."""
STAND_OFF, POST = 20.0, 11.0
"""The room for fingers between the glass and the handle's bar, and the diameter of its two posts."""
GRIP_WIDTH, GRIP_THICKNESS, GRIP_OVERHANG = 12.0, 8.0, 15.0
PANE_POST, POST_INSET = 13.0, 12.0
"""The diameter of the posts between two panes, and how far they stand inside the body's doorway."""
CAP_HEIGHT, CAP_WALL = 6.0, 1.5
APART = 20.0
"""How far the parts on the glass move off it in the exploded view."""
CORE = THREADS[FASTENER].core


def door(layout: GrillLayout, fasteners: Sequence[Fastener]) -> tuple[list[Placed], list[Fastener]]:
    """Return the door with its hinges and their pads, and the screws through the glass."""
    opening, hinges = layout.door, places.door_hinges(layout)
    width, height = opening.width + 2 * SIDE_LAP, opening.height + 2 * DOOR_LAP
    pane = opening.frame.shifted(-width / 2, -DOOR_LAP, TRIM)
    span = HANDLE_STEP * round(HANDLE_SHARE * width / HANDLE_STEP)
    grip, out = pane.shifted(width / 2, height - HANDLE_DROP), pane.normal
    on_handle = [grip.point((sign * span / 2, 0)) for sign in (-1, 1)]
    on_glass = places.leaf_holes(-sizes.DOOR_LEAF_REACH)
    on_hinges = [hinge.point((u, v, -GLASS - DOOR_LEAF)) for hinge in hinges for u, v in on_glass]
    bush = _bush()
    inner, inner_screws, on_posts = _inner_pane(layout, bush) if layout.casing else ([], [], [])
    seats = [*on_handle, *on_hinges]

    title = Text(
        "Spring butt hinge, self-closing, weak, about {length} × {width} × {leaf}, undrilled; "
        "drill Ø{hole} at {along} × {across}"
    )
    hinge = butt_hinge("door-hinge", title, DOOR_LEAF, sizes.DOOR_LEAF_REACH, KNUCKLE)
    pad, glass = _pad(layout, hinges[0], fasteners), _pane("door", Text("Door"), pane, width, height, seats + on_posts)
    placed = [
        Placed(glass, Unit.DOOR, pane.carrying(UPRIGHT.inverse())),
        *(Placed(pad, layout.outer_unit, frame, APART * out) for frame in hinges),
        Placed(_handle(span), Unit.DOOR, grip.shifted(n=GLASS), 2 * APART * out),
        *(Placed(hinge, layout.outer_unit, frame, 2 * APART * out) for frame in hinges),
        *(Placed(bush, Unit.DOOR, Frame.along(seat, out), -APART / 2 * out) for seat in seats),
        *inner,
    ]
    joints = (on_handle, Kind.MACHINE_SCREW, ()), (on_hinges, Kind.BOLT, (DOOR_LEAF,))
    return placed, [*(_screw(kind, seat, out, *leaf) for group, kind, leaf in joints for seat in group), *inner_screws]


def edge_trim(doorway: Doorway, sheet: float, gap: float = 0.0) -> Placed:
    """Return the U that covers the cut edges of a doorway. Its inner lip has that `gap` in the middle of the bottom."""
    x, top = doorway.width / 2, doorway.height
    clear, cut, lip = (rectangle(-x - by, -by, x + by, top + by) for by in (0, TRIM, TRIM_LIP))
    inner = Prism(WORLD.shifted(n=-sheet - TRIM), lip, TRIM, (clear,))
    if gap:
        # From one side of the gap, round the outside, and back along the inside.
        outside, inside = (np.roll(flattened(ring), -1, axis=0).tolist() for ring in (lip, clear))
        ends = [(gap / 2, 0), (gap / 2, -TRIM_LIP), *outside, (-gap / 2, -TRIM_LIP), (-gap / 2, 0), *inside[::-1]]
        inner = Prism(inner.frame, polygon(ends), TRIM)
    prisms = [Prism(WORLD, lip, TRIM, (clear,)), Prism(WORLD.shifted(n=-sheet), cut, sheet, (clear,)), inner]
    sizes = {"lip": TRIM_LIP, "wall": TRIM, "sheet": sheet, "length": math.ceil(4 * x + 2 * top + 8 * TRIM_LIP)}
    title = Text(
        "Edge trim, U of {lip} × {wall}, for {sheet} mm sheet, {length} long", {k: f"{v:g}" for k, v in sizes.items()}
    )
    return Placed(bought("edge-trim", title, ALUMINIUM, prisms, STEEL), Unit.HOUSING, doorway.frame)


def _inner_pane(layout: GrillLayout, bush: Part) -> tuple[list[Placed], list[Fastener], list[Array]]:
    """Return the pane before the body's doorway with what holds it, its screws, and their seats on the outer pane.

    It hangs on ceramic posts from the casing's door, and the fan blows between the two. The screws conduct heat to the
    outside, so caps cover their heads there.
    """
    opening, out, length = layout.opening, layout.opening.frame.normal, GAP + TRIM - PANE_GAP - GLASS
    width, height = opening.width + 2 * SIDE_LAP, opening.height + 2 * DOOR_LAP
    pane, aside = opening.frame.shifted(-width / 2, -DOOR_LAP, PANE_GAP), DOOR_LAP + POST_INSET
    inside = list(pane.point([(u, v) for u in (aside, width - aside) for v in (aside, height - aside)]))
    outside = [seat + (length + 2 * GLASS) * out for seat in inside]
    title = Text("Insulating post Ø{size} × {length}, tapped M4 at both ends", {"size": PANE_POST, "length": length})
    post = bought("casing-pane-post", title, CERAMIC, turned(GLASS, (length, PANE_POST, CORE)), IVORY)
    shell = turned(
        -CAP_HEIGHT, (CAP_WALL, COLLAR + 2 * CAP_WALL), (CAP_HEIGHT - CAP_WALL, COLLAR + 2 * CAP_WALL, COLLAR)
    )
    cap = bought("casing-screw-cap", Text("Push-on cap for an M4 screw with a large washer"), SILICONE, shell, BLACK)
    glass, away = _pane("casing-pane", Text("Inner pane"), pane, width, height, inside), -APART * out
    placed = [
        Placed(glass, Unit.DOOR, pane.carrying(UPRIGHT.inverse()), 3 * away),
        *(Placed(post, Unit.DOOR, Frame.along(seat, out), 2 * away) for seat in inside),
        *(Placed(bush, Unit.DOOR, Frame.along(seat, out), 3.5 * away) for seat in inside),
        *(Placed(bush, Unit.DOOR, Frame.along(seat, -out), -away / 2) for seat in outside),
        *(Placed(cap, Unit.DOOR, Frame.along(seat, -out), -2.5 * away) for seat in outside),
    ]
    screws = [replace(_screw(Kind.MACHINE_SCREW, seat, out), apart=3.5 * away) for seat in inside]
    return placed, screws + [_screw(Kind.MACHINE_SCREW, seat, -out) for seat in outside], outside


def _screw(kind: Kind, seat: Array, axis: Array, *behind: float) -> Fastener:
    """Return a screw that passes a soft bush in the glass at `seat`, and the layers `behind` the glass."""
    return Fastener(kind, seat - COLLAR_HEIGHT * axis, axis, (COLLAR_HEIGHT, GLASS, *behind), Unit.DOOR, washer=True)


def _pane(name: str, title: Text, corner: Frame, width: float, height: float, seats: Sequence[Array]) -> Part:
    """Return a pane that is modelled upright. It has a hole at each seat, when its `corner` is in its place."""
    holes = tuple(Circle((u, v), GLASS_HOLE.opening(SLEEVE)[0]) for u, v, _ in corner.local(seats).round(6).tolist())
    radius, right, top = CORNER_RADIUS, width - CORNER_RADIUS, height - CORNER_RADIUS
    arcs = [((right, 0), (width, radius)), ((width, top), (right, height))]
    arcs += [((radius, height), (0, top)), ((0, radius), (radius, 0))]
    outline = Contour(tuple(vertex for start, end in arcs for vertex in (Vertex(*start, QUARTER_TURN), Vertex(*end))))
    prism = Prism(UPRIGHT, outline, GLASS, holes)
    limits = {"place": f"{GLASS_PLACE:g}", "size": f"{GLASS_SIZE:g}"}
    return SheetPart(
        name,
        title,
        Source.MADE,
        TOUGHENED_GLASS,
        prism.solid(),
        TINTED,
        dimensions([prism], (Size("width", Measure.X), Size("height", Measure.Z))),
        notes=(
            Text("Cut, drill and polish the edges before toughening."),
            Text("Hole limits: ±{place} from the cut file in place, and ±{size} in size.", limits),
        ),
        flat=FlatPattern(GLASS, outline, holes, uses=dict.fromkeys(holes, HoleUse(Text("Bush for a screw")))),
        prisms=(prism,),
        on_flat=(WORLD,),
    )


def _pad(layout: GrillLayout, hinge: Frame, fasteners: Sequence[Fastener]) -> Part:
    """Return the plate that lifts the fixed leaf of a hinge to the level of the glass, in the hinge's own frame."""
    bending = replace(layout.stock.body_bending, thickness=TRIM + GLASS)
    corners = WORLD.shifted(n=-sizes.HINGE_OFFSET).point(flattened(leaf_outline(sizes.DOOR_LEAF_REACH, KNUCKLE)))
    blank = Blank(bending, corners, WORLD.normal)
    drill(blank, [fastener.moved(hinge.inverse()) for fastener in fasteners])
    return sheet_part("hinge-pad", Text("Hinge pad"), blank, (Size("length", Measure.X), Size("width", Measure.Y)))


def _handle(span: float) -> Part:
    half = span / 2 + GRIP_OVERHANG
    prisms = [
        Prism(WORLD.shifted(n=STAND_OFF), rectangle(-half, -GRIP_WIDTH / 2, half, GRIP_WIDTH / 2), GRIP_THICKNESS)
    ]
    tapped = 2 * ENGAGEMENT
    for sign in (-1, 1):
        prisms += turned(0, (tapped, POST, CORE), (STAND_OFF - tapped, POST), frame=WORLD.shifted(u=sign * span / 2))
    values = {"span": f"{span:g}", "limit": f"{2 * HANDLE_PLACE:g}"}
    return bought(
        "door-handle", Text("Bar handle, two M4 inserts {span} ±{limit} mm apart", values), PHENOLIC, prisms, BLACK
    )


def _bush() -> Part:
    prisms = turned(-COLLAR_HEIGHT, (COLLAR_HEIGHT, COLLAR, FASTENER), (GLASS, SLEEVE, FASTENER))
    values = {"sleeve": f"{SLEEVE:g}", "glass": f"{GLASS:g}", "collar": f"{COLLAR:g}"}
    title = Text("Soft bush for M4, Ø{sleeve} × {glass}, with a Ø{collar} collar", values)
    return bought("glass-bush", title, SILICONE, prisms, BLACK)
