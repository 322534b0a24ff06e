"""The bought lamp and its holder, as typical shapes, with the words by which to order them."""

import math

from cq_reflector.geometry.cassette.layout import BARE_CAP, FIXING_BEYOND_LAMP, HOLDER_HEIGHT
from cq_reflector.geometry.model.frame import SECTION, WORLD, half_turn
from cq_reflector.geometry.model.materials import CERAMIC
from cq_reflector.geometry.model.part import Part, Source, Text
from cq_reflector.geometry.model.prism import Prism, PrismPart, fused, turned
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, rectangle
from cq_reflector.geometry.sheet_metal.hardware import FASTENER, THREADS
from cq_reflector.geometry.sheet_metal.making import Colour, bought
from cq_reflector.solver.emitter import Cap, Coating
from cq_reflector.solver.heat.catalogue import is_catalogue_type, nearest_model
from cq_reflector.solver.parameters import Lamp
from cq_reflector.solver.profile.lamp_shape import GLASS_TOLERANCE, LampShape

CAP_RUNOUT = 0.3
"""How far a cap may lie off the axis of the glass, mm."""
HOLDER_HALF_WIDTH = 6.5
CLAMP_WALL = 2.0
HOLDER_TOLERANCE = 0.3
"""How far the height of the lamp's axis over a holder's base may differ from its nominal, mm."""
SEAL_TEMPERATURE = 350
"""What a holder must stand, °C. It is as much as the lamp's own seals stand."""
QUARTZ_PER_AREA = 2200e-9
"""The mass of a quartz wall 1 mm thick, kg/mm²."""
CONTACT_DIAMETER = 3.0
CONTACT_BLOCK = 7.0
"""The length of the part of an R7s holder that lies behind the cap and holds the spring, mm."""
BASE_THICKNESS = 4.0
BASE_BEYOND_FIXING = 6.0
TIP_ROOT = 0.5
"""How deep the tip's cylinder starts inside the glass, as a share of the tip's diameter. It must meet the glass."""
GLOW: Colour = (1.0, 0.5, 0.15, 1.0)
IVORY: Colour = (0.93, 0.9, 0.82, 1.0)


def lamp_part(lamp: Lamp, shape: LampShape) -> Part:
    """Return a lamp on the X axis, with its pinches upright and its tip down, away from the mirror."""
    glass = turned(-shape.pinch_starts, (2 * shape.pinch_starts, shape.tube_diameter), frame=SECTION)
    end = [_flat(shape.pinch_starts, shape.pinch_length, shape.pinch_width, shape.pinch_thickness), *_cap(shape)]
    root = shape.tube_diameter / 2 - TIP_ROOT * shape.tip_diameter
    tip = turned(-shape.tip_reach, (shape.tip_reach - root, shape.tip_diameter))
    prisms = (*glass, *end, *(prism.placed(half_turn()) for prism in end), *tip)
    mass = round(math.pi * shape.tube_diameter * shape.length * QUARTZ_PER_AREA, 3)
    solid = fused(prisms, overlapping=True)
    title = _lamp_title(lamp, shape)
    if not is_catalogue_type(lamp):
        values = {"lamp": title, "model": nearest_model(lamp).value}
        title = Text("{lamp}; made to order, the nearest catalogue type is {model}", values)
    return PrismPart("lamp", title, Source.BOUGHT, None, solid, GLOW, stated_mass=mass, prisms=prisms)


def holder_half_width(shape: LampShape) -> float:
    """Return half the width of a holder. That of an element goes round its sheath."""
    return max(HOLDER_HALF_WIDTH, shape.tube_diameter / 2 + CLAMP_WALL if shape.cap == Cap.STUD else 0)


def holder_base(shape: LampShape) -> Prism:
    """Return the base of the holder at +X, which is above the lamp and has one M4 hole."""
    start, half = shape.cap_starts + min(BARE_CAP, shape.cap_length / 2), holder_half_width(shape)
    fixing = shape.overall_length / 2 + FIXING_BEYOND_LAMP
    plan, hole = (
        rectangle(start, -half, fixing + BASE_BEYOND_FIXING, half),
        Circle((fixing, 0.0), THREADS[FASTENER].core),
    )
    return Prism(WORLD.shifted(n=HOLDER_HEIGHT - BASE_THICKNESS), plan, BASE_THICKNESS, (hole,))


def holder_part(lamp: Lamp, shape: LampShape) -> Part:
    """Return the holder at the +X end of a lamp on the X axis."""
    start, end = shape.cap_starts + min(BARE_CAP, shape.cap_length / 2), shape.overall_length / 2
    half, under_base = HOLDER_HALF_WIDTH, HOLDER_HEIGHT - BASE_THICKNESS
    values = {
        "voltage": f"{lamp.voltage:g}",
        "current": f"{math.ceil(lamp.rated_power / lamp.voltage)}",
        "heat": f"{SEAL_TEMPERATURE}",
        "height": f"{HOLDER_HEIGHT:g}",
        "limit": f"{HOLDER_TOLERANCE:g}",
        "fixing": f"{FIXING_BEYOND_LAMP:g}",
    }
    if shape.cap == Cap.R7S:
        title = Text(
            "Lamp holder R7s, ceramic, sprung pin, for {voltage} V, {current} A, {heat} °C; "
            "axis {height} ±{limit} from its base, M4 fixing {fixing} beyond the cap",
            values,
        )
        body = Contour((Vertex(half, 0), Vertex(half, under_base), Vertex(-half, under_base), Vertex(-half, 0, 1.0)))
        socket = Prism(SECTION.shifted(n=start), body, end - start, (Circle((0, 0), shape.cap_width),))
        pin = turned(shape.length / 2, (shape.contact_recess, CONTACT_DIAMETER), frame=SECTION)
        grip = [socket, Prism(SECTION.shifted(n=end), body, CONTACT_BLOCK), *pin]
    else:
        title = Text(
            "Spring clip for an SK15 cap, on a base, for {heat} °C; "
            "axis {height} ±{limit} from its base, M4 fixing {fixing} beyond the cap",
            values,
        )
        jaw, back = shape.cap_thickness / 2, shape.cap_width / 2
        right = [(jaw, back), (jaw, -half / 2), (half, -half / 2), (half, under_base)]
        corners = [*right, *((-y, z) for y, z in right[::-1])]
        grip = [Prism(SECTION.shifted(n=start), Contour(tuple(Vertex(*at) for at in corners)), end - start)]
    return bought("lamp-holder", title, CERAMIC, [holder_base(shape), *grip], IVORY)


def _flat(start: float, length: float, width: float, thickness: float) -> Prism:
    """Return a flat piece of the lamp that stands upright."""
    return Prism(SECTION.shifted(n=start), rectangle(-thickness / 2, -width / 2, thickness / 2, width / 2), length)


def _cap(shape: LampShape) -> list[Prism]:
    """Return the cap at +X. An R7s cap is round and has its contact in a recess, and an SK15 cap is flat."""
    if shape.cap != Cap.R7S:
        return [_flat(shape.cap_starts, shape.cap_length, shape.cap_width, shape.cap_thickness)]
    whole = (shape.cap_length - shape.contact_recess, shape.cap_width)
    return turned(shape.cap_starts, whole, (shape.contact_recess, shape.cap_width, CONTACT_DIAMETER), frame=SECTION)


def _lamp_title(lamp: Lamp, shape: LampShape) -> Text:
    sizes = {
        "power": round(lamp.rated_power),
        "voltage": lamp.voltage,
        "length": shape.length,
        "limit": shape.length_tolerance,
        "filament": lamp.filament_length,
        "diameter": shape.tube_diameter,
        "glass": GLASS_TOLERANCE,
    }
    values = {name: f"{size:g}" for name, size in sizes.items()}
    if lamp.coating != Coating.NONE:
        coat = Text("gold") if lamp.coating == Coating.GOLD else Text("white")
        length = Text("between contacts") if shape.cap == Cap.R7S else Text("over the caps")
        return Text(
            "Quartz infrared lamp {cap}, {voltage} V, {power} W, {length} ±{limit} {measured}, {filament} lit, "
            "tube Ø{diameter} ±{glass} with a {coat} coating on the half opposite its tip",
            {**values, "cap": "R7s" if shape.cap == Cap.R7S else "SK15", "coat": coat, "measured": length},
        )
    if shape.cap == Cap.R7S:
        return Text(
            "Quartz infrared lamp R7s, {voltage} V, {power} W, {length} ±{limit} between contacts, "
            "{filament} lit, clear tube Ø{diameter} ±{glass}",
            values,
        )
    return Text(
        "Quartz infrared lamp SK15 with leads, {voltage} V, {power} W, {length} ±{limit} overall, "
        "{filament} lit, clear tube Ø{diameter} ±{glass}",
        values,
    )
