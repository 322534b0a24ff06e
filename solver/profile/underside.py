"""Two mirrors below the grate, for the light that passes between the product and the upper mirror.

Each spreads the rays from θ₀ to α evenly over its side of the underside: the ray at α goes to the edge and the ray at
θ₀ to the middle. Where the two sides pass different angles, the "middle" divides the underside in their proportion.
"""

import math

import numpy as np

from cq_reflector.solver.arrays import arc_lengths, interpolate
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.arrangement import Arrangement, Sheets
from cq_reflector.solver.profile.feasibility import check_sheets
from cq_reflector.solver.profile.member import make_sheet, member_radii

KEY = "reflector.underside_start_radius"
START_RADII = (1.25, 1.5, 1.75, 2.0, 2.5, 3.0)
"""The start radii to try, as multiples of r_max. They grow where the grate needs it. The first that works is used."""
LEAST_DEPTH = 24.0
"""The lower mirrors stay this far below the grate's top, to clear its frame and guides, mm."""
SAMPLES = 1201


def passing_angles(arrangement: Arrangement) -> tuple[float, float]:
    """Return the angle μ = α − θ₀ at the back and at the front."""
    back, front = np.subtract(arrangement.open_angles, arrangement.problem.section.half_angles)
    return float(back), float(front)


def underside_sheets(arrangement: Arrangement, upper: Sheets) -> tuple[Sheets, float]:
    """Return the back and the front mirror, and the start radius that gave them."""
    given, errors = arrangement.problem.reflector.underside_start_radius, []
    least = 1 + LEAST_DEPTH / arrangement.problem.lamp.height
    by_rule = [math.floor(10 * max(ratio, least) * arrangement.largest_radius + 1) / 10 for ratio in START_RADII]
    for radius in [given, *by_rule] if given else by_rule:
        try:
            sheets = _checked_sheets(arrangement, upper, radius)
        except DesignError as error:
            errors.append(error)
            continue
        if given and errors:
            raise DesignError(KEY, f"at {given:g} mm {errors[0].cause}")
        return sheets, radius
    raise DesignError("reflector.underside", errors[0].cause)


def _checked_sheets(arrangement: Arrangement, upper: Sheets, radius: float) -> Sheets:
    problem = arrangement.problem
    (back_alpha, front_alpha), (back_mu, front_mu) = arrangement.open_angles, passing_angles(arrangement)
    underside, thickness = problem.section.underside, problem.reflector.thickness
    arc, steps = arc_lengths(underside), np.linspace(0, 1, SAMPLES)
    middle = arc[-1] * front_mu / (front_mu + back_mu)

    phi = back_alpha - np.pi / 2 - back_mu * (1 - steps)
    targets = interpolate(middle + (arc[-1] - middle) * steps, arc, underside)
    radii = member_radii(phi, targets, radius, from_end=True)
    back = make_sheet("reflector-under-back", phi, radii, targets, thickness, below_grate=True)

    phi = 3 * np.pi / 2 - front_alpha + front_mu * steps
    targets = interpolate(middle * steps, arc, underside)
    radii = member_radii(phi, targets, radius * math.cos(back_alpha) / math.cos(front_alpha))
    front = make_sheet("reflector-under-front", phi, radii, targets, thickness, below_grate=True)

    depth = -max(sheet.points[:, 1].max() for sheet in (back, front)) - problem.lamp.height
    if depth < LEAST_DEPTH:
        raise DesignError(KEY, f"the lower mirrors would not stay {LEAST_DEPTH:g} mm below the grate")
    check_sheets((*upper, back, front), problem.lamp, problem.reflector.glass_clearance)
    return back, front
