"""The door: a pane that lies over the doorway, with a bar handle, hinged on a stiff bar below it. Lengths are in mm."""

from collections.abc import Sequence
from dataclasses import replace

from cq_reflector.geometry.grill import places, sizes
from cq_reflector.geometry.grill.estimates import hinge_bar_thickness
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.parts.hinges import hinge_leaf, other_leaf
from cq_reflector.geometry.grill.sizes import DOOR_LAP, DOOR_LEAF, FASTENER, GLASS, KNUCKLE
from cq_reflector.geometry.grill.stacks import BOUGHT, GLASS_HOLE, GLASS_PLACE, HANDLE_PLACE
from cq_reflector.geometry.model.frame import UPRIGHT, WORLD, Frame
from cq_reflector.geometry.model.materials import CAST_ALUMINIUM, PHENOLIC, SILICONE, TOUGHENED_GLASS
from cq_reflector.geometry.model.part import FlatPattern, Measure, Part, Source, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, rectangle
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import ENGAGEMENT, Fastener, Kind, drill
from cq_reflector.geometry.sheet_metal.hardware import RIVET_OVERSIZE, THREADS
from cq_reflector.geometry.sheet_metal.making import BLACK, SheetPart, Size, bought, dimensions, sheet_part
from cq_reflector.geometry.sheet_metal.stack import HOLE_SIZE
from cq_reflector.geometry.sheet_metal.stock import EDGE_DISTANCE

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
APART = 20.0
"""How far the parts on the glass move off it in the exploded view."""
CORE = THREADS[FASTENER].core


def door(layout: GrillLayout, fasteners: Sequence[Fastener]) -> tuple[list[Placed], list[Fastener]]:
    """Return the door with its hinges and their bar, and the screws through the glass."""
    opening, hinges = layout.opening, places.door_hinges(layout)
    width, height = opening.width + 2 * SIDE_LAP, opening.height + 2 * DOOR_LAP
    pane = opening.frame.shifted(-width / 2, -DOOR_LAP, layout.stock.hem_height)
    span = HANDLE_STEP * round(HANDLE_SHARE * width / HANDLE_STEP)
    grip, out = pane.shifted(width / 2, height - HANDLE_DROP), pane.normal
    seats = [grip.point((sign * span / 2, 0)) for sign in (-1, 1)]
    on_glass = places.leaf_holes(sizes.GLASS_LEAF_REACH)
    seats += [other_leaf(hinge).point((u, v, -GLASS - DOOR_LEAF)) for hinge in hinges for u, v in on_glass]
    holes = tuple(Circle((u, v), GLASS_HOLE.opening(SLEEVE)[0]) for u, v, _ in pane.local(seats).round(6).tolist())

    title = Text("Glass door hinge: moving half, tapped M4")
    leaf = hinge_leaf("door-hinge", title, CAST_ALUMINIUM, DOOR_LEAF, (CORE, sizes.GLASS_LEAF_REACH), KNUCKLE)
    title = Text("Glass door hinge: fixed half, with a closing spring and a stop at level")
    on_bar = BOUGHT.opening(FASTENER + RIVET_OVERSIZE)[0], sizes.LEAF_REACH
    base_thickness = layout.hinge_offset - hinge_bar_thickness(layout)
    base, bush = hinge_leaf("hinge-base", title, CAST_ALUMINIUM, base_thickness, on_bar, KNUCKLE), _bush()
    placed = [
        Placed(_pane(width, height, holes), Unit.DOOR, pane.carrying(UPRIGHT.inverse())),
        Placed(_hinge_bar(layout, fasteners), Unit.HOUSING, opening.frame.carrying(UPRIGHT.inverse())),
        Placed(_handle(span), Unit.DOOR, grip.shifted(n=GLASS), 2 * APART * out),
        *(Placed(leaf, Unit.DOOR, other_leaf(hinge), APART * out) for hinge in hinges),
        *(Placed(base, Unit.HOUSING, hinge) for hinge in hinges),
        *(Placed(bush, Unit.DOOR, Frame.along(seat, out), -APART / 2 * out) for seat in seats),
    ]
    layers = (COLLAR_HEIGHT, GLASS)
    return placed, [
        Fastener(Kind.DOOR_SCREW, seat - COLLAR_HEIGHT * out, out, layers, Unit.DOOR, diameter=FASTENER)
        for seat in seats
    ]


def _pane(width: float, height: float, holes: tuple[Circle, ...]) -> Part:
    radius, right, top = CORNER_RADIUS, width - CORNER_RADIUS, height - CORNER_RADIUS
    arcs = [((right, 0), (width, radius)), ((width, top), (right, height))]
    arcs += [((radius, height), (0, top)), ((0, radius), (radius, 0))]
    outline = Contour(tuple(vertex for start, end in arcs for vertex in (Vertex(*start, QUARTER_TURN), Vertex(*end))))
    prism = Prism(UPRIGHT, outline, GLASS, holes)
    limits = {"place": f"{GLASS_PLACE:g}", "size": f"{HOLE_SIZE:g}"}
    return SheetPart(
        "door",
        Text("Door"),
        Source.MADE,
        TOUGHENED_GLASS,
        prism.solid(),
        TINTED,
        dimensions([prism], (Size("width", Measure.X), Size("height", Measure.Z))),
        notes=(
            Text("Cut, drill and polish the edges before toughening."),
            Text("Hole limits: ±{place} from the cut file in place, and ±{size} in size.", limits),
        ),
        flat=FlatPattern(GLASS, outline, holes),
        prisms=(prism,),
        on_flat=(WORLD,),
    )


def _hinge_bar(layout: GrillLayout, fasteners: Sequence[Fastener]) -> Part:
    """Return the flat bar that takes the twist of the hinges to the body's corners. It is modelled upright."""
    half, (low, high) = places.hinge_bar_rivets(layout) + EDGE_DISTANCE, sizes.HINGE_BAR
    bending = replace(layout.stock.body_bending, thickness=hinge_bar_thickness(layout))
    blank = Blank(bending, UPRIGHT.point([(-half, low), (half, low), (half, high), (-half, high)]), UPRIGHT.normal)
    to_upright = UPRIGHT.carrying(layout.opening.frame.inverse())
    drill(blank, [fastener.moved(to_upright) for fastener in fasteners])
    return sheet_part("hinge-bar", Text("Hinge bar"), blank, (Size("length", Measure.X), Size("width", Measure.Z)))


def _handle(span: float) -> Part:
    half = span / 2 + GRIP_OVERHANG
    prisms = [
        Prism(WORLD.shifted(n=STAND_OFF), rectangle(-half, -GRIP_WIDTH / 2, half, GRIP_WIDTH / 2), GRIP_THICKNESS)
    ]
    tapped = 1.5 * ENGAGEMENT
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
