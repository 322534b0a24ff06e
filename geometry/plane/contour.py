"""Closed plane contours of lines and arcs, which is what a cutter takes."""

import cmath
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cq_reflector.solver.arrays import Array

Point2 = tuple[float, float]


class Vertex(NamedTuple):
    """`bulge` shapes the edge to the next vertex, as in DXF: tan(angle / 4), positive anticlockwise, 0 for a line."""

    x: float
    y: float
    bulge: float = 0.0


@dataclass(frozen=True)
class Contour:
    """A closed ring, whose last vertex joins its first."""

    vertices: tuple[Vertex, ...]


@dataclass(frozen=True)
class Circle:
    centre: Point2
    diameter: float


Ring = Contour | Circle


def polygon(points: Iterable[Iterable[float]]) -> Contour:
    return Contour(tuple(Vertex(*map(float, point)) for point in points))


def rectangle(left: float, bottom: float, right: float, top: float) -> Contour:
    return polygon([(left, bottom), (right, bottom), (right, top), (left, top)])


def upright_slot(centre: Point2, width: float, height: float) -> Contour:
    """Return an upright slot with round ends, which is `height` long over them."""
    (x, y), radius, reach = centre, width / 2, (height - width) / 2
    return Contour(
        (
            Vertex(x + radius, y - reach),
            Vertex(x + radius, y + reach, 1.0),
            Vertex(x - radius, y + reach),
            Vertex(x - radius, y - reach, 1.0),
        )
    )


def slot_between(start: Iterable[float], end: Iterable[float], width: float) -> Contour:
    """Return a slot whose round ends are centred on `start` and on `end`."""
    first, last = complex(*start), complex(*end)
    side = -0.5j * width * (last - first) / abs(last - first)
    corners = (first + side, 0.0), (last + side, 1.0), (last - side, 0.0), (first - side, 1.0)
    return Contour(tuple(Vertex(corner.real, corner.imag, bulge) for corner, bulge in corners))


def mapped(ring: Ring, move: Callable[[Point2], Point2], *, mirrors: bool = False) -> Ring:
    """Return the ring after a rigid move of the plane. Set `mirrors` if the move turns the plane over."""
    if isinstance(ring, Circle):
        return Circle(move(ring.centre), ring.diameter)
    return Contour(tuple(Vertex(*move((x, y)), -bulge if mirrors else bulge) for x, y, bulge in ring.vertices))


def edges(contour: Contour) -> Iterator[tuple[Vertex, Vertex]]:
    return zip(contour.vertices, contour.vertices[1:] + contour.vertices[:1], strict=True)


def arc_point(start: Vertex, end: Vertex, fraction: float) -> complex:
    """Return the point that lies that far along the arc from `start` to `end`."""
    first, angle = complex(start.x, start.y), 4 * math.atan(start.bulge)
    chord = (complex(end.x, end.y) - first) * math.sin(fraction * angle / 2) / math.sin(angle / 2)
    return first + chord * cmath.exp(0.5j * angle * (fraction - 1))


def flattened(ring: Ring, sag: float = 0.002) -> Array:
    """Return the ring as a polygon, shaped (n, 2), whose edges stay within `sag` of its arcs."""
    if isinstance(ring, Circle):
        count = max(8, math.ceil(math.pi * math.sqrt(ring.diameter / 4 / sag)))
        angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
        return np.array(ring.centre) + ring.diameter / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    points = []
    for start, end in edges(ring):
        points.append(complex(start.x, start.y))
        rise = abs(start.bulge) * math.dist(start[:2], end[:2]) / 2
        count = math.ceil(1.2 * math.sqrt(rise / sag))
        points += [arc_point(start, end, step / count) for step in range(1, count)]
    return np.column_stack([np.real(points), np.imag(points)])
