"""Which of the lamp's rays goes where: the energy balance that fixes φ along the product, for any convex section.

With power counted in radians of the lamp's light, an element of the top gets the angle that it subtends directly, and
the mirror supplies the rest of its share of the wanted flux:

    ∫ (1 − ν(φ)) dφ = (all the power at hand) · (the wanted share so far) − (the angle subtended so far)

The absorptance ν runs as a parabola from its value at the apex to its value at each edge.

In a row, the direct light is that of every lamp, as far as its own mirror lets it out. The mirrors then supply what is
lacking one after another, from the back to the front, so each lights the share of the top that its power is enough for.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array, interpolate, running_sum
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Reflector
from cq_reflector.solver.product.section import Section

ROW_SAMPLES = 1201
"""How many points each sheet of a row has."""

Weights = Callable[[Array], Array]
"""A relative flux at fractions of the top's arc."""


@dataclass(frozen=True, eq=False)
class Mapping:
    """The ray at `phi` is reflected to `targets`. `direct` and `total` are fluxes there, in radians per mm.

    `arc` is the distance of each target along the top, from its back edge.
    """

    phi: Array
    targets: Array
    arc: Array
    direct: Array
    total: Array


def mirror_reflectance(phi: Array, ends: tuple[float, float], reflector: Reflector) -> Array:
    """Return 1 − ν(φ) of a mirror that spans the polar angles `ends`."""
    edge = np.where(phi < np.pi / 2, *ends)
    at_apex = reflector.reflectance_at_apex or reflector.face_reflectance
    return at_apex - (at_apex - reflector.face_reflectance) * ((phi - np.pi / 2) / (edge - np.pi / 2)) ** 2


def map_top(section: Section, open_angles: tuple[float, float], reflector: Reflector, wanted: Weights) -> Mapping:
    """Return the mapping of one lamp. `open_angles` are α at the back and at the front."""
    for side, alpha, theta in zip(("opening", "door_opening"), open_angles, section.half_angles, strict=True):
        if alpha <= theta:
            raise DesignError(
                f"reflector.{side}",
                f"the mirror would stand between the lamp and the product (α = {alpha:.3f} is under θ₀ = {theta:.3f})",
            )
    rays, gathered = _gathered(open_angles, reflector, 4 * len(section.arc))
    direct = np.maximum(0, -np.diff(np.arctan2(section.top[:, 0], -section.top[:, 1])))
    supplied, total = _balance(section, direct, gathered[-1], wanted)
    phi = np.interp(supplied, gathered, rays)
    return Mapping(phi, section.top, section.arc, np.gradient(running_sum(direct), section.arc), total)


def map_row(
    section: Section, places: Sequence[float], open_angles: Array, reflector: Reflector, wanted: Weights
) -> tuple[Mapping, ...]:
    """Return the mapping of each lamp of a row. `open_angles` has a line for each, with α at its back and front."""
    bearings = np.arctan2(section.top[:, 0] - np.array(places)[:, None], -section.top[:, 1])
    direct = np.maximum(0, -np.diff(np.clip(bearings, -open_angles[:, 1:], open_angles[:, :1]))).sum(axis=0)
    mirrors = [_gathered((back, front), reflector, ROW_SAMPLES) for back, front in open_angles]
    before = running_sum(np.array([gathered[-1] for _, gathered in mirrors]))
    supplied, total = _balance(section, direct, before[-1], wanted)
    borders, direct_flux = np.interp(before, supplied, section.arc), np.gradient(running_sum(direct), section.arc)
    mappings = []
    for number, (rays, gathered) in enumerate(mirrors):
        arc = np.linspace(borders[number], borders[number + 1], ROW_SAMPLES)
        phi = np.interp(np.interp(arc, section.arc, supplied) - before[number], gathered, rays)
        fluxes = (np.interp(arc, section.arc, flux) for flux in (direct_flux, total))
        mappings.append(Mapping(phi, interpolate(arc, section.arc, section.top), arc, *fluxes))
    return tuple(mappings)


def _gathered(open_angles: tuple[float, float], reflector: Reflector, count: int) -> tuple[Array, Array]:
    """Return `count` polar angles over one mirror, and the power that it reflects from its back edge up to each."""
    ends = open_angles[0] - np.pi / 2, 3 * np.pi / 2 - open_angles[1]
    rays, step = np.linspace(*ends, count, retstep=True)
    return rays, running_sum(step * mirror_reflectance(rays[:-1] + step / 2, ends, reflector))


def _balance(section: Section, direct: Array, reflected: float, wanted: Weights) -> tuple[Array, Array]:
    """Return the power that the mirrors must supply up to each point of the top, and the total flux at each."""
    arc, steps = section.arc, np.diff(section.arc)
    shares = wanted((arc[:-1] + steps / 2) / arc[-1]) * steps
    scale = (direct.sum() + reflected) / shares.sum()
    lacking = scale * shares - direct
    if lacking.min() <= 0:
        worst = int((direct / shares).argmax())
        raise DesignError(
            "lamp.height",
            f"direct light alone is {direct[worst] / (scale * shares[worst]):.0%} of the wanted flux"
            f" at β = {np.degrees(section.beta[worst]):.0f}°, and a mirror can only add to it",
        )
    return running_sum(lacking), scale * wanted(arc / arc[-1])
