"""Which of the lamp's rays goes where: the energy balance that fixes φ along the product, for any convex section.

With power counted in radians of the lamp's light, an element of the top gets the angle that it subtends directly, and
the mirror supplies the rest of its share of the wanted flux:

    ∫ (1 − ν(φ)) dφ = (all the power at hand) · (the wanted share so far) − (the angle subtended so far)

The absorptance ν runs as a parabola from its value at the apex to its value at each edge.

In a row, the direct light is that of every lamp, as far as its own mirror lets it out. The mirrors then supply what is
lacking one after another, from the back to the front, so each lights the share of the top that its power is enough for.

A coated lamp sends no light upwards, and its pattern weights every ray. Its mirror may be too weak to raise the whole
top to the level of the direct light. That mirror then fills the darkest places, as water would.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from cq_reflector.solver.arrays import Array, interpolate, running_sum
from cq_reflector.solver.emitter import Emitter
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Reflector
from cq_reflector.solver.product.section import Section

ROW_SAMPLES = 1201
"""How many points each sheet of a row has."""
DARKEST = 0.002
"""The least light that a ray is taken to carry, so that the dark part of a mirror has targets and a shape too."""
LEAST_SUPPLY = 0.15
"""The mirror of a coated lamp gives each place this share of its mean flux at least. A gap would need a crease."""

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


def map_top(
    section: Section, open_angles: tuple[float, float], emitter: Emitter, reflector: Reflector, wanted: Weights
) -> Mapping:
    """Return the mapping of one lamp. `open_angles` are α at the back and at the front."""
    for side, alpha, theta in zip(("opening", "door_opening"), open_angles, section.half_angles, strict=True):
        if alpha <= theta:
            raise DesignError(
                f"reflector.{side}",
                f"the mirror would stand between the lamp and the product (α = {alpha:.3f} is under θ₀ = {theta:.3f})",
            )
    rays, gathered = _gathered(open_angles, emitter, reflector, 4 * len(section.arc))
    direct = emitter.light_between(np.arctan2(section.top[:, 0], -section.top[:, 1]))
    supplied, total = _balance(section, direct, gathered[-1], wanted, emitter)
    direct_flux = np.gradient(running_sum(direct), section.arc)
    if emitter.coat:
        return _mostly_dark(section, rays, np.interp(gathered, supplied, section.arc), direct_flux, total, len(total))
    phi = np.interp(supplied, gathered, rays)
    return Mapping(phi, section.top, section.arc, direct_flux, total)


def map_row(
    section: Section,
    places: Sequence[float],
    open_angles: Array,
    emitter: Emitter,
    reflector: Reflector,
    wanted: Weights,
) -> tuple[Mapping, ...]:
    """Return the mapping of each lamp of a row. `open_angles` has a line for each, with α at its back and front."""
    bearings = np.arctan2(section.top[:, 0] - np.array(places)[:, None], -section.top[:, 1])
    direct = emitter.light_between(np.clip(bearings, -open_angles[:, 1:], open_angles[:, :1])).sum(axis=0)
    mirrors = [_gathered((back, front), emitter, reflector, ROW_SAMPLES) for back, front in open_angles]
    before = running_sum(np.array([gathered[-1] for _, gathered in mirrors]))
    supplied, total = _balance(section, direct, before[-1], wanted, emitter)
    borders, direct_flux = np.interp(before, supplied, section.arc), np.gradient(running_sum(direct), section.arc)
    mappings = []
    for number, (rays, gathered) in enumerate(mirrors):
        if emitter.coat:
            landings = np.interp(before[number] + gathered, supplied, section.arc)
            mappings.append(_mostly_dark(section, rays, landings, direct_flux, total, ROW_SAMPLES))
            continue
        arc = np.linspace(borders[number], borders[number + 1], ROW_SAMPLES)
        phi = np.interp(np.interp(arc, section.arc, supplied) - before[number], gathered, rays)
        fluxes = (np.interp(arc, section.arc, flux) for flux in (direct_flux, total))
        mappings.append(Mapping(phi, interpolate(arc, section.arc, section.top), arc, *fluxes))
    return tuple(mappings)


def _mostly_dark(section: Section, rays: Array, landings: Array, direct: Array, total: Array, count: int) -> Mapping:
    """Return the mapping of a coated lamp, whose `rays` land this far along the top, in `count` samples.

    Half of its mirror aims at nearly one place. So the samples take even steps in the angle and in the arc together.
    """
    progress = (rays - rays[0]) / np.ptp(rays) + (landings - landings[0]) / np.ptp(landings)
    phi, arc = (np.interp(np.linspace(0, 2, count), progress, each) for each in (rays, landings))
    fluxes = (np.interp(arc, section.arc, flux) for flux in (direct, total))
    return Mapping(phi, interpolate(arc, section.arc, section.top), arc, *fluxes)


def _gathered(
    open_angles: tuple[float, float], emitter: Emitter, reflector: Reflector, count: int
) -> tuple[Array, Array]:
    """Return `count` polar angles over one mirror, and the power that it reflects from its back edge up to each."""
    ends = open_angles[0] - np.pi / 2, 3 * np.pi / 2 - open_angles[1]
    rays, step = np.linspace(*ends, count, retstep=True)
    middles = rays[:-1] + step / 2
    light = np.maximum(emitter.pattern(middles), DARKEST)
    return rays, running_sum(step * mirror_reflectance(middles, ends, reflector) * light)


def _balance(
    section: Section, direct: Array, reflected: float, wanted: Weights, emitter: Emitter
) -> tuple[Array, Array]:
    """Return the power that the mirrors must supply up to each point of the top, and the total flux at each."""
    arc, steps = section.arc, np.diff(section.arc)
    shares = wanted((arc[:-1] + steps / 2) / arc[-1]) * steps
    scale = (direct.sum() + reflected) / shares.sum()
    lacking = scale * shares - direct
    if emitter.coat:
        least = LEAST_SUPPLY * reflected * steps / arc[-1]
        level = brentq(lambda level: np.maximum(level * shares - direct, least).sum() - reflected, 0, 2 * scale)
        lacking = np.maximum(level * shares - direct, least)
        return running_sum(lacking), np.gradient(running_sum(direct + lacking), arc)
    if lacking.min() <= 0:
        worst = int((direct / shares).argmax())
        raise DesignError(
            "lamp.height",
            f"direct light alone is {direct[worst] / (scale * shares[worst]):.0%} of the wanted flux"
            f" at β = {np.degrees(section.beta[worst]):.0f}°, and a mirror can only add to it",
        )
    return running_sum(lacking), scale * wanted(arc / arc[-1])
