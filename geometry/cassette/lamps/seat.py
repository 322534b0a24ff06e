"""The V in each end plate that locates a lamp by its glass, and how closely it does so. Sizes are in mm.

The V is cut in one setting with the mirror's slots. The errors of the mount, the holder and the lamp's caps do not
count, because the holders are tightened while the glass lies in the V.
"""

import math

from cq_reflector.geometry.plane.contour import Contour, Vertex
from cq_reflector.geometry.sheet_metal.stack import HOLE_PLACE
from cq_reflector.solver.profile.end_mirrors import plate_opening
from cq_reflector.solver.profile.lamp_opening import V_SLOPE
from cq_reflector.solver.profile.lamp_shape import GLASS_TOLERANCE
from cq_reflector.solver.profile.profile import Profile

SEAT_ZONE = math.ceil(20 * (2 * HOLE_PLACE + GLASS_TOLERANCE / math.cos(V_SLOPE))) / 20
"""The diameter of the circle that holds the lamp's axis, with the V and the glass's diameter at their limits."""


def lamp_openings(profile: Profile) -> list[Contour]:
    """Return the opening for each lamp, from the back to the front."""
    opening = plate_opening(profile)
    low, high = opening.levels
    right = [(opening.beside, low), (math.sqrt(opening.radius**2 - high**2), high)]
    if opening.seat:
        right = [(opening.seat, low), right[0], (opening.beside, high), right[1]]
    corners = [*right, *((-y, z) for y, z in right[::-1]), *([(0.0, -opening.below)] if opening.seat else [])]
    arch = math.tan(math.acos(high / opening.radius) / 2)
    return [
        Contour(tuple(Vertex(place + y, z, arch * (index == len(right) - 1)) for index, (y, z) in enumerate(corners)))
        for place in profile.lamp.places
    ]
