"""The product's section, in the solver's frame: every shape becomes the same three polylines."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.interpolate import PchipInterpolator

from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, interpolate
from cq_reflector.solver.parameters import Product, Shape
from cq_reflector.solver.product.outline import Smoothing, convex_hull, convex_outline, split_outline

SAMPLES = 2401


@dataclass(frozen=True, eq=False)
class Section:
    """A convex section on the grate, centred under the lamp.

    All run anticlockwise: `outline` is the whole ring, without a repeated point; `top` is the part that the upper
    mirror lights, from the back (+x) to the front; `underside` goes on from the front to the back. `beta` is the polar
    angle of each point of the top about the middle between its ends; on a flat top it is acos(x / a).
    `envelope` is a ring around every product of the ranges, wherever it lies within ± `placement` mm.
    """

    outline: Array
    top: Array
    underside: Array
    beta: Array
    envelope: Array
    placement: float = 0.0
    smoothing: Smoothing | None = None

    @cached_property
    def arc(self) -> Array:
        """The distance along the top to each of its points."""
        return arc_lengths(self.top)

    @property
    def width(self) -> float:
        return float(np.ptp(self.outline[:, 0]))

    @property
    def height(self) -> float:
        return float(np.ptp(self.outline[:, 1]))

    @property
    def greatest_height(self) -> float:
        """The height of the highest product."""
        return float(np.ptp(self.envelope[:, 1]))

    @property
    def area(self) -> float:
        return float(cross(self.outline, np.roll(self.outline, -1, axis=0)).sum() / 2)

    @property
    def half_angles(self) -> tuple[float, float]:
        """The angle θ₀ at the back and at the front: how far from straight down a single lamp sees the product."""
        angles = np.arctan2(self.top[:, 0], -self.top[:, 1])
        return float(angles.max()), float(-angles.min())

    def lowered(self, depth: float) -> Self:
        """Return the same section, this much further below the lamp."""
        outline, top, underside, envelope = (
            points - np.array([0, depth]) for points in (self.outline, self.top, self.underside, self.envelope)
        )
        return replace(self, outline=outline, top=top, underside=underside, envelope=envelope)


def wanted_flux(product: Product, fractions: Array) -> Array:
    """Return the relative flux that the designer wants at fractions of the top's arc, from its back edge."""
    if len(product.flux) == 1:
        return np.ones_like(fractions)
    return PchipInterpolator(np.linspace(0, 1, len(product.flux)), product.flux)(fractions)


def wanted_in_strips(product: Product, strips: int) -> Array:
    """Return the wanted flux in equal strips of the top, with a mean of 1."""
    wanted = wanted_flux(product, (np.arange(8 * strips) + 0.5) / (8 * strips)).reshape(strips, -1).mean(axis=1)
    return wanted / wanted.mean()


def make_section(product: Product, lamp_height: float, placement: float = 0.0) -> Section:
    """Return the product's section, with its grate `lamp_height` below the origin."""
    half_width, height, smoothing = product.width / 2, product.height, None
    base = np.array([[-half_width, 0.0], [half_width, 0.0]])
    if product.shape == Shape.OUTLINE:
        outline, smoothing = convex_outline(product.outline or (), envelope=product.convex)
        top, underside = split_outline(outline)
        top = _subdivided(top)
    elif product.shape == Shape.FLAT:
        top, underside = _subdivided(base[::-1] + np.array([0, height])), base
        outline = np.concatenate([top[[0, -1]], base])
    elif product.shape == Shape.ELLIPSE:
        arch, centre = _arch(half_width, height / 2), np.array([0, height / 2])
        top, underside = centre + arch, centre - arch
        outline = np.concatenate([top, underside[1:-1]])
    else:
        outline = top = _arch(half_width, half_width if product.shape == Shape.HALF_CIRCLE else height)
        underside = base
    envelope = _envelope(product, outline, placement)
    section = Section(outline, top, _subdivided(underside), _polar_angles(top), envelope, placement, smoothing)
    return section.lowered(lamp_height)


def as_drawn(product: Product, outline: Array) -> Product:
    """Return the product with the width and the height of its outline."""
    width, height = np.ptp(outline, axis=0).tolist()
    return replace(product, width=round(width, 6), height=round(height, 6))


def _envelope(product: Product, outline: Array, placement: float) -> Array:
    if not (placement or product.width_range or product.height_range):
        return outline
    corners = {as_drawn(product, outline).sized((wide, high)) for wide in (0, 1) for high in (0, 1)}
    return convex_hull(
        np.vstack([outline * scale + (side, 0) for scale in corners for side in (-placement, placement)])
    )


def _arch(half_width: float, height: float) -> Array:
    """Return half an ellipse, at even steps of arc."""
    fine = np.linspace(0, np.pi, SAMPLES)
    arc = arc_lengths(np.column_stack([half_width * np.cos(fine), height * np.sin(fine)]))
    angles = np.interp(np.linspace(0, arc[-1], SAMPLES), arc, fine)
    return np.column_stack([half_width * np.cos(angles), height * np.sin(angles)])


def _subdivided(points: Array) -> Array:
    """Return the same polyline at short, even steps, with the nearest step moved onto each corner."""
    arc = arc_lengths(points)
    stations = np.linspace(0, arc[-1], SAMPLES)
    if len(points) < SAMPLES / 4:
        nearest = np.rint(arc[1:-1] / stations[1]).astype(int)
        inner = (nearest > 0) & (nearest < SAMPLES - 1)
        stations[nearest[inner]] = arc[1:-1][inner]
    return interpolate(stations, arc, points)


def _polar_angles(top: Array) -> Array:
    spokes = top - (top[0] + top[-1]) / 2
    along, across = dot(spokes[0], spokes), np.abs(cross(spokes[0], spokes))
    if across.max() < 1e-6 * along[0]:
        return np.arccos(np.clip(along / along[0], -1, 1))
    return np.arctan2(across, along)
