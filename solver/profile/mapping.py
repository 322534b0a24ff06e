"""Which of the lamp's rays goes where: the energy balance that fixes φ along the product, for any convex section.

With power counted in radians of the lamp's light, an element of the top gets the angle that it subtends directly, and
the mirror supplies the rest of its share of the wanted flux:

    ∫ (1 − ν(φ)) dφ = (all the power at hand) · (the wanted share so far) − (the angle subtended so far)

ν runs as a parabola from its value at the apex to its value at each edge.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array, running_sum
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.product.section import Section

Weights = Callable[[Array], Array]
"""A relative flux at fractions of the top's arc."""


@dataclass(frozen=True, eq=False)
class Mapping:
    """The ray at `phi` is reflected to `targets`. `direct` and `total` are fluxes there, in radians per mm."""

    phi: Array
    targets: Array
    direct: Array
    total: Array


def mirror_reflectance(phi: Array, ends: tuple[float, float], at_edges: float, at_apex: float) -> Array:
    """1 − ν(φ) of a mirror that spans the polar angles `ends`."""
    edge = np.where(phi < np.pi / 2, *ends)
    return at_apex - (at_apex - at_edges) * ((phi - np.pi / 2) / (edge - np.pi / 2)) ** 2


def map_top(
    section: Section, open_angles: tuple[float, float], reflectance: float, at_apex: float, wanted: Weights
) -> Mapping:
    """`open_angles` are α at the back and at the front."""
    for side, alpha, theta in zip(("opening", "door_opening"), open_angles, section.half_angles, strict=True):
        if alpha <= theta:
            raise DesignError(
                f"reflector.{side}",
                f"the mirror would stand between the lamp and the product (α = {alpha:.3f} is under θ₀ = {theta:.3f})",
            )
    ends = open_angles[0] - np.pi / 2, 3 * np.pi / 2 - open_angles[1]
    rays, step = np.linspace(*ends, 4 * len(section.arc), retstep=True)
    gathered = running_sum(step * mirror_reflectance(rays[:-1] + step / 2, ends, reflectance, at_apex))

    arc, steps = section.arc, np.diff(section.arc)
    direct = np.maximum(0, -np.diff(np.arctan2(section.top[:, 0], -section.top[:, 1])))
    shares = wanted((arc[:-1] + steps / 2) / arc[-1]) * steps
    scale = (direct.sum() + gathered[-1]) / shares.sum()
    lacking = scale * shares - direct
    if lacking.min() <= 0:
        worst = int((direct / shares).argmax())
        raise DesignError(
            "lamp.height",
            f"direct light alone is {direct[worst] / (scale * shares[worst]):.0%} of the wanted flux"
            f" at β = {np.degrees(section.beta[worst]):.0f}°, and a mirror can only add to it",
        )
    phi = np.interp(running_sum(lacking), gathered, rays)
    return Mapping(phi, section.top, np.gradient(running_sum(direct), arc), scale * wanted(arc / arc[-1]))
