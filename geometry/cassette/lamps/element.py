"""A bought sheathed element and its clamp, as typical shapes, with the words by which to order them."""

import math

from cq_reflector.geometry.cassette.lamps.lamp import (
    BASE_THICKNESS,
    GLOW,
    HOLDER_TOLERANCE,
    holder_base,
    holder_half_width,
)
from cq_reflector.geometry.cassette.layout import BARE_CAP, FIXING_BEYOND_LAMP, HOLDER_HEIGHT
from cq_reflector.geometry.model.frame import SECTION, half_turn
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.part import Part, Text
from cq_reflector.geometry.model.prism import Prism, turned
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex
from cq_reflector.geometry.sheet_metal.making import Colour, bought
from cq_reflector.solver.parameters import Lamp
from cq_reflector.solver.profile.lamp_shape import GLASS_TOLERANCE, LampShape

DENSITY = 4000e-9
"""That of a sheath with its filling, kg/mm³. It is an estimate."""
BEAD_LENGTH, BEAD_SHARE = 5.0, 0.85
"""The length of the ceramic bead at each end, mm, and its diameter over that of the sheath."""
BARE_END = 3.0
"""How far the sheath stands out of its clamp, mm."""
STEEL: Colour = (0.62, 0.64, 0.67, 1.0)


def element_part(lamp: Lamp, shape: LampShape) -> Part:
    """Return an element on the X axis. Each end has a ceramic bead and a threaded stud."""
    half, diameter, stud = shape.length / 2, shape.tube_diameter, shape.contact_recess - shape.growth - BEAD_LENGTH
    bead = BEAD_SHARE * diameter
    end = turned(half, (BEAD_LENGTH, bead), (stud, min(shape.cap_width, BEAD_SHARE * bead)), frame=SECTION)
    prisms = [
        *turned(-half, (shape.length, diameter), frame=SECTION),
        *end,
        *(each.placed(half_turn()) for each in end),
    ]
    title = Text(
        "Straight tubular heating element for air, made to order, {voltage} V, {power} W; stainless sheath"
        " Ø{diameter} ±{round}, {length} ±{limit} long, {heated} heated; M4 terminal studs",
        {
            "voltage": lamp.voltage,
            "power": round(lamp.rated_power),
            "diameter": diameter,
            "round": GLASS_TOLERANCE,
            "length": shape.length,
            "limit": shape.length_tolerance,
            "heated": lamp.filament_length,
        },
    )
    return bought("lamp", title, None, prisms, GLOW, round(math.pi * diameter**2 / 4 * shape.length * DENSITY, 3))


def clamp_part(shape: LampShape) -> Part:
    """Return the clamp at the +X end of an element on the X axis. It holds and earths the sheath's cold end."""
    start, half, top = shape.cap_starts + BARE_CAP, holder_half_width(shape), HOLDER_HEIGHT - BASE_THICKNESS
    body = Contour((Vertex(half, 0), Vertex(half, top), Vertex(-half, top), Vertex(-half, 0, 1.0)))
    bore = Circle((0, 0), shape.tube_diameter)
    block = Prism(SECTION.shifted(n=start), body, shape.length / 2 - BARE_END - start, (bore,))
    title = Text(
        "Clamp for a Ø{diameter} sheath, with a set screw, on a base; "
        "axis {height} ±{limit} from its base, M4 fixing {fixing} beyond the sheath",
        {
            "diameter": shape.tube_diameter,
            "height": HOLDER_HEIGHT,
            "limit": HOLDER_TOLERANCE,
            "fixing": shape.contact_recess + FIXING_BEYOND_LAMP,
        },
    )
    return bought("lamp-holder", title, STAINLESS, [holder_base(shape), block], STEEL)
