"""The casing's four sheets, the standoffs on which the body stands in it, and its fans. Lengths are in mm.

Two flanged ends are riveted to one L, which is the front and the floor. The other L is the cover. Each sheet is drawn
on its outer face.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cq_reflector.geometry.grill import places
from cq_reflector.geometry.grill.casing.layout import FAN, FAN_DEPTH, FAN_HOLE, FAN_SCREWS, GAP, GUARD, CasingLayout
from cq_reflector.geometry.grill.electrics.places import supply
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.parts.controls import KNOB_NOTE, cut_for_controls
from cq_reflector.geometry.grill.parts.door import edge_trim
from cq_reflector.geometry.grill.parts.fittings import GROMMET_HOLE, M4_CLEARANCE
from cq_reflector.geometry.grill.parts.housing import cut_doorway, plug_size
from cq_reflector.geometry.grill.sizes import FASTENER, VENT
from cq_reflector.geometry.model.circuit import FAN_POWER, Circuit
from cq_reflector.geometry.model.frame import UPRIGHT, WORLD, Frame, X, Y, Z, direction, vector
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.part import Measure, Part, Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import Circle, Contour, rectangle, upright_slot
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, drill
from cq_reflector.geometry.sheet_metal.hardware import THREADS
from cq_reflector.geometry.sheet_metal.making import BLACK, OVERALL, STEEL_DARK, Size, bought, sheet_part
from cq_reflector.geometry.sheet_metal.stock import PLAY
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.heat.box import FAN_FLOW, FAN_PRESSURE

LEG, LEG_THREAD = 10.0, 9.0
"""The size of a standoff across, and the length of its male thread."""
GUARD_BARS, GUARD_WIRE = 15, 1.6
"""The model shows the guard as so many bars of this width. A finger cannot pass between them."""
FAN_MASS, GUARD_MASS = 0.55, 0.04
"""Estimates, in kg."""
APART = 60.0
SHOWS = Text("The outer face shows: keep it free of scratches.")


def casing_parts(
    layout: GrillLayout, circuit: Circuit, fasteners: Sequence[Fastener], plugs: Sequence[Placed]
) -> list[Placed]:
    """Return the casing, if there is one. It has a plug of its own before each of the body's `plugs`."""
    if (casing := layout.casing) is None:
        return []
    sheet = layout.metal.thickness
    outer_plugs = [replace(plug, unit=Unit.CASING, frame=plug.frame.shifted(n=-GAP)) for plug in plugs]
    front, left, right = _front(casing), _end(casing, casing.left, X), _end(casing, casing.right, -X)
    cut_doorway(left.base if layout.from_end else front.base, casing.door)
    for plug in outer_plugs:
        left.base.cut(plug.frame, Circle((0, 0), plug_size(layout)), takes=Text("Plug"))
    cut_for_controls(front.base, casing.controls)
    for frame in casing.fans:
        right.base.cut(frame, Circle((0, 0), FAN_HOLE), takes=Text("Fan"))
    right.base.cut(supply(layout).entry, Circle((0, 0), GROMMET_HOLE), takes=Text("Cable entry"))
    right.base.cut(supply(layout).stud, Circle((0, 0), M4_CLEARANCE), takes=Text("Earth stud"))

    def made(name: str, title: Text, blank: Blank, *notes: Text) -> Part:
        drill(blank, fasteners)
        return sheet_part(name, title, blank, OVERALL if blank is not front else _front_sizes(casing), (*notes, SHOWS))

    trim, fan, guard, leg = edge_trim(casing.door, sheet), _fan(circuit), _guard(), _leg(casing.leg)
    return [
        Placed(made("casing-front", Text("Casing, front and floor"), front, KNOB_NOTE), Unit.CASING),
        Placed(made("casing-left", Text("Casing, left end"), left), Unit.CASING),
        Placed(made("casing-right", Text("Casing, right end"), right), Unit.CASING),
        Placed(made("casing-cover", Text("Casing, roof and back"), _cover(casing)), Unit.LID),
        replace(trim, part=replace(trim.part, name="casing-trim"), unit=Unit.CASING),
        *outer_plugs,
        *(Placed(leg, Unit.HOUSING, Frame.along(place, -Z), -APART / 2 * Z) for place in places.foot_places(layout)),
        *(Placed(fan, Unit.CASING, frame.shifted(n=sheet), APART * X) for frame in casing.fans),
        *(Placed(guard, Unit.CASING, frame.shifted(n=-GUARD), 2 * APART * X) for frame in casing.fans),
    ]


def _end(casing: CasingLayout, x: float, inward: Array) -> Blank:
    """Return an end, with a flange under each of the two other sheets' four faces."""
    stock, sheet = casing.stock, casing.stock.metal.thickness
    top, bottom, back = casing.top - sheet, casing.bottom + sheet, casing.back - sheet
    corners = [casing.on_front(x, bottom, sheet), vector((x, back, bottom)), vector((x, back, top))]
    corners.append(casing.on_front(x, top, sheet))
    blank = Blank(stock.body_bending, corners, inward)
    for start, end in pairwise([*corners, corners[0]]):
        margin = 2 * stock.inset * direction(end - start)
        blank.flange(blank.base, start + margin, end - margin, stock.flange * inward)
    return blank


def _front(casing: CasingLayout) -> Blank:
    """Return the front and the floor. Each has a lip between the ends' flanges, on which the cover lies."""
    stock, sheet = casing.stock, casing.stock.metal.thickness
    left, right = casing.left + stock.corner, casing.right - stock.corner
    top, back, bottom = casing.top - sheet, casing.back - sheet, casing.bottom
    elevation = [casing.on_front(x, z) for x, z in ((left, bottom), (right, bottom), (right, top), (left, top))]
    blank = Blank(stock.body_bending, elevation, -casing.shell.front_frame.normal)
    floor = blank.flange(blank.base, elevation[0], elevation[1], (back - casing.front) * Y)
    first, last = casing.left + stock.flange + 2 * PLAY, casing.right - stock.flange - 2 * PLAY
    blank.flange(blank.base, casing.on_front(first, top), casing.on_front(last, top), (stock.flange + 2 * PLAY) * Y)
    blank.flange(floor, (first, back, bottom), (last, back, bottom), (stock.flange + 2 * PLAY) * Z)
    return blank


def _front_sizes(casing: CasingLayout) -> tuple[Size, ...]:
    stock = casing.stock
    return (*OVERALL, Size("lip", Measure.Z, high=casing.bottom + stock.flange + 2 * PLAY))


def _cover(casing: CasingLayout) -> Blank:
    corner, top = casing.stock.corner, casing.top
    left, right, eave = casing.left + corner, casing.right - corner, casing.on_front(0, top)[1] + corner
    plan = [(left, casing.back, top), (right, casing.back, top), (right, eave, top), (left, eave, top)]
    blank = Blank(casing.stock.body_bending, plan, -Z)
    back = blank.flange(blank.base, plan[0], plan[1], (casing.bottom + corner - top) * Z)
    back.cut(UPRIGHT, *(upright_slot(centre, *VENT) for centre in casing.outlets), takes=Text("Vent"))
    return blank


def _leg(length: float) -> Part:
    core = THREADS[FASTENER].core
    prisms = turned(-LEG_THREAD, (LEG_THREAD, core), (PLAY, LEG), (length - PLAY, LEG, core))
    title = Text(
        "Standoff M4, male and female, {length} long, with {thread} of male thread",
        {"length": length, "thread": LEG_THREAD},
    )
    return bought("casing-leg", title, STAINLESS, prisms, STEEL_DARK)


def _fan(circuit: Circuit) -> Part:
    holes = (Circle((0, 0), FAN_HOLE), *_eyes(THREADS[FASTENER].core))
    values = circuit.switching | {"power": FAN_POWER, "flow": FAN_FLOW, "pressure": FAN_PRESSURE}
    title = Text(
        "Axial fan 120 × 38, metal frame tapped M4, {voltage} V, about {power} W, at least {flow} m³/h and "
        "{pressure} Pa",
        values,
    )
    return bought("casing-fan", title, None, [Prism(WORLD, _square(FAN), FAN_DEPTH, holes)], BLACK, FAN_MASS)


def _guard() -> Part:
    pitch, slots = FAN_HOLE / GUARD_BARS, []
    for number in range(GUARD_BARS):
        u = pitch * (number + 0.5) - FAN_HOLE / 2
        half, reach = (pitch - GUARD_WIRE) / 2, math.sqrt(FAN_HOLE**2 / 4 - u**2)
        slots.append(rectangle(u - half, -reach, u + half, reach))
    plate = Prism(WORLD, _square(FAN), GUARD, (*slots, *_eyes(M4_CLEARANCE)))
    return bought("casing-fan-guard", Text("Wire finger guard for a 120 mm fan"), None, [plate], STEEL_DARK, GUARD_MASS)


def _square(side: float) -> Contour:
    return rectangle(-side / 2, -side / 2, side / 2, side / 2)


def _eyes(diameter: float) -> list[Circle]:
    half = FAN_SCREWS / 2
    return [Circle((u, v), diameter) for u in (-half, half) for v in (-half, half)]
