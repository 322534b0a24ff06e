"""One member of the family: the mirror that sends each ray to its target, through a given start radius.

With u the ray's direction and d the unit vector from the mirror to the target K, the law of reflection is

    dρ/dφ = ρ (u × d) / (1 − u · d).

It is solved in an equal form. The path L from the lamp by the mirror to K changes only as K moves, dL = d · dK, and
the mirror's point lies on the ellipse with that path and its foci at the lamp and at K. L depends only weakly on
itself, so a few rounds of substitution over whole arrays settle it, and corners of the product need no special care.
"""

import numpy as np

from cq_reflector.solver.arrays import Array, dot, norm, running_sum, unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.profile import Sheet

SETTLED = 1e-7
"""The path lengths have settled when a round changes none by more than this, mm."""
MOST_ROUNDS = 200


def member_radii(phi: Array, targets: Array, radius: float, *, from_end: bool = False, lamp_y: float = 0.0) -> Array:
    """Return the mirror's distance from its lamp at each `phi`. It is `radius` at the first, or at the last.

    The lamp's axis is at `lamp_y`, and the targets are in the frame of the whole.
    """
    if from_end:
        return member_radii(phi[::-1], targets[::-1], radius, lamp_y=lamp_y)[::-1]
    targets = targets - np.array([lamp_y, 0.0])
    rays, steps = _directions(phi), np.diff(targets, axis=0)
    reach, ahead = norm(targets), dot(rays, targets)
    first_path = radius + norm(targets[0] - radius * rays[0])
    paths = first_path + reach - reach[0]
    for _ in range(MOST_ROUNDS):
        radii = (paths**2 - reach**2) / (2 * (paths - ahead))
        reflected = unit(targets - radii[:, None] * rays)
        better = np.maximum(first_path + running_sum(dot(reflected[1:] + reflected[:-1], steps) / 2), reach + SETTLED)
        if np.abs(better - paths).max() < SETTLED:
            return radii
        paths = better
    raise DesignError("reflector", "the mirror would run into the product")


def make_sheet(
    name: str,
    phi: Array,
    radii: Array,
    targets: Array,
    thickness: float,
    *,
    below_grate: bool = False,
    lamp_y: float = 0.0,
) -> Sheet:
    """Return the sheet with these radii about the lamp at `lamp_y`. Its normal is d − u, exactly."""
    rays = _directions(phi)
    points = radii[:, None] * rays + np.array([lamp_y, 0.0])
    return Sheet(name, phi, points, unit(unit(targets - points) - rays), targets, thickness, below_grate, lamp_y)


def _directions(phi: Array) -> Array:
    return np.column_stack([np.cos(phi), np.sin(phi)])
