"""The door: a pane that lies over the doorway, hinged below it, with a bar handle."""

from cq_reflector.geometry.grill.joints import LEAF_HOLES, door_hinges
from cq_reflector.geometry.grill.layout import DOOR_LAP, DOOR_LEAF, GLASS, KNUCKLE, GrillLayout
from cq_reflector.geometry.grill.parts.hinges import hinge_leaf, other_leaf
from cq_reflector.geometry.model.frame import UPRIGHT, WORLD
from cq_reflector.geometry.model.materials import CAST_ALUMINIUM, PHENOLIC, TOUGHENED_GLASS
from cq_reflector.geometry.model.part import FlatPattern, Measure, Part, Source, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, PrismPart, turned
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, rectangle
from cq_reflector.geometry.sheet_metal.fasteners import DOOR_SCREW_LENGTH, M4_CORE, RIVET_HOLE, Fastener, Kind
from cq_reflector.geometry.sheet_metal.making import BLACK, Size, bought, dimensions

SIDE_LAP = 1.5
GLASS_HOLE, CORNER_RADIUS = 5.0, 4.0
QUARTER_TURN = 2**0.5 - 1
"""The bulge of a 90° arc."""


def door(layout: GrillLayout) -> tuple[list[Placed], list[Fastener]]:
    opening, hinges = layout.opening, door_hinges(layout)
    width, height = opening.width + 2 * SIDE_LAP, opening.height + 2 * DOOR_LAP
    pane = opening.frame.shifted(-width / 2, -DOOR_LAP)
    span = 20 * round(0.55 * width / 20)
    grip = pane.shifted(width / 2, height - 22)
    seats = [grip.point((sign * span / 2, 0)) for sign in (-1, 1)]
    seats += [other_leaf(hinge).point((u, v, -GLASS - DOOR_LEAF)) for hinge in hinges for u, v in LEAF_HOLES]
    holes = tuple(Circle((u, v), GLASS_HOLE) for u, v, _ in pane.local(seats).round(6).tolist())

    leaf = hinge_leaf(
        "door-hinge", Text("Glass door hinge: moving half, tapped M4"), CAST_ALUMINIUM, DOOR_LEAF, M4_CORE, KNUCKLE
    )
    title = Text("Glass door hinge: fixed half, with a closing spring and a stop at level")
    base = hinge_leaf("hinge-base", title, CAST_ALUMINIUM, GLASS + DOOR_LEAF, RIVET_HOLE, KNUCKLE)
    placed = [
        Placed(_pane(width, height, holes), Unit.DOOR, pane.carrying(UPRIGHT.inverse())),
        Placed(_handle(span), Unit.DOOR, grip.shifted(n=GLASS), 40 * pane.normal),
        *(Placed(leaf, Unit.DOOR, other_leaf(hinge), 20 * pane.normal) for hinge in hinges),
        *(Placed(base, Unit.HOUSING, hinge) for hinge in hinges),
    ]
    return placed, [Fastener(Kind.DOOR_SCREW, seat, pane.normal, (GLASS,), Unit.DOOR) for seat in seats]


def _pane(width: float, height: float, holes: tuple[Circle, ...]) -> Part:
    radius, right, top = CORNER_RADIUS, width - CORNER_RADIUS, height - CORNER_RADIUS
    arcs = [((right, 0), (width, radius)), ((width, top), (right, height))]
    arcs += [((radius, height), (0, top)), ((0, radius), (radius, 0))]
    outline = Contour(tuple(vertex for start, end in arcs for vertex in (Vertex(*start, QUARTER_TURN), Vertex(*end))))
    prism = Prism(UPRIGHT, outline, GLASS, holes)
    return PrismPart(
        "door",
        Text("Door"),
        Source.MADE,
        TOUGHENED_GLASS,
        prism.solid(),
        (0.45, 0.6, 0.65, 0.3),
        dimensions([prism], (Size("width", Measure.X), Size("height", Measure.Z))),
        notes=(Text("Cut, drill and polish the edges before toughening."),),
        flat=FlatPattern(GLASS, outline, holes),
        prisms=(prism,),
    )


def _handle(span: float) -> Part:
    prisms = [Prism(WORLD.shifted(n=20), rectangle(-span / 2 - 15, -6, span / 2 + 15, 6), 8)]
    tapped = DOOR_SCREW_LENGTH - GLASS + 2
    for sign in (-1, 1):
        prisms += turned(0, (tapped, 11, M4_CORE), (20 - tapped, 11), frame=WORLD.shifted(u=sign * span / 2))
    title = Text("Bar handle, two M4 inserts {span} mm apart", {"span": f"{span:g}"})
    return bought("door-handle", title, PHENOLIC, prisms, BLACK)
