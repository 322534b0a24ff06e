"""Which parts overlap.

A boolean of two solids takes tens of milliseconds, and most pairs only touch. So pairs are first cleared by their
prisms, in the plane, and the kernel measures only those that remain.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from cq_reflector.geometry.model.frame import SECTION, WORLD, Frame
from cq_reflector.geometry.model.part import Instance, Part
from cq_reflector.geometry.model.prism import Prism, PrismPart
from cq_reflector.geometry.plane.contour import polygon, rectangle
from cq_reflector.solver.arrays import Array

DEPTH = 0.005
"""Prisms that reach into each other by less than this only touch, mm: their arcs are drawn as polygons."""
VOLUME = 0.01
"""Solids that share more than this overlap, mm³."""


@dataclass(frozen=True, eq=False)
class Cell:
    """A prism in its place in the grill."""

    frame: Frame
    region: shapely.Geometry
    depth: float

    @cached_property
    def hull(self) -> Array:
        """The convex hull of each end, as closed rings, shaped (2, n, 3)."""
        base = self.frame.point(shapely.get_coordinates(self.region.convex_hull))
        return np.array([base, base + self.depth * self.frame.normal])

    @cached_property
    def box(self) -> Array:
        """The lowest and the highest corner of its bounding box."""
        return np.array([self.hull.min(axis=(0, 1)), self.hull.max(axis=(0, 1))])

    @cached_property
    def core(self) -> shapely.Geometry:
        return self.region.buffer(-DEPTH, join_style="mitre")


def overlaps(instances: Sequence[Instance]) -> Iterator[tuple[Instance, Instance, float]]:
    """Yield each pair that overlaps, with the volume that it shares."""
    for first, second in suspects([cells_of(instance) for instance in instances]):
        volume = instances[first].solid.intersect(instances[second].solid).Volume()
        if volume > VOLUME:
            yield instances[first], instances[second], volume


def suspects(bodies: Sequence[Sequence[Cell]]) -> list[tuple[int, int]]:
    """Return the pairs of bodies that their cells cannot clear."""
    cells = [cell for body in bodies for cell in body]
    owners = np.repeat(np.arange(len(bodies)), [len(body) for body in bodies])
    low, high = np.array([cell.box for cell in cells]).transpose(1, 2, 0)
    reaches = np.logical_and.reduce([low[axis, :, None] < high[axis] - DEPTH for axis in range(3)])
    found = set()
    for first, second in np.argwhere(reaches & reaches.T & (owners[:, None] < owners[None])):
        pair = int(owners[first]), int(owners[second])
        if pair not in found and _enters(cells[first], cells[second]) and _enters(cells[second], cells[first]):
            found.add(pair)
    return sorted(found)


def cells_of(instance: Instance) -> list[Cell]:
    """Return the prisms that hold the instance's solid, in their places."""
    transform = instance.location.wrapped.Transformation()
    matrix = np.array([[transform.Value(row, column) for column in range(1, 5)] for row in range(1, 4)])
    frame = Frame(matrix[:, 3], matrix[:, :3].T)
    return [Cell(frame.carrying(prism.frame), prism.region, prism.depth) for prism in _prisms(instance.part)]


def _prisms(part: Part) -> Sequence[Prism]:
    if isinstance(part, PrismPart):
        return part.prisms
    box = part.solid.BoundingBox()
    if part.forming is None:
        return [Prism(WORLD.shifted(n=box.zmin), rectangle(box.xmin, box.ymin, box.xmax, box.ymax), box.zlen)]
    sheet = part.forming.sheet
    section = shapely.Polygon(np.concatenate([sheet.points, sheet.back_points[::-1]])).simplify(DEPTH)
    return [Prism(SECTION.shifted(n=box.xmin), polygon(section.exterior.coords[:-1]), box.xlen)]


def _enters(guest: Cell, host: Cell) -> bool:
    """Return False if the part of `guest` between the ends of `host` casts no shadow on it."""
    hull = host.frame.local(guest.hull)
    low, high = DEPTH, host.depth - DEPTH
    if hull[..., 2].max() < low or hull[..., 2].min() > high:
        return False
    if abs(guest.frame.normal @ host.frame.normal) > 1 - 1e-12:
        shadow = shapely.transform(guest.region, lambda points: host.frame.local(guest.frame.point(points))[:, :2])
    else:
        shadow = shapely.multipoints(_between(hull, low, high)[:, :2]).convex_hull
    return bool(host.core.intersects(shadow))


def _between(hull: Array, low: float, high: float) -> Array:
    """Return the corners of what is left of a convex prism between two heights."""
    starts = np.concatenate([hull[0, :-1], hull[1, :-1], hull[0]])
    ends = np.concatenate([hull[0, 1:], hull[1, 1:], hull[1]])
    corners = hull.reshape(-1, 3)
    kept = [corners[(corners[:, 2] >= low) & (corners[:, 2] <= high)]]
    for level in (low, high):
        crossing = (starts[:, 2] < level) != (ends[:, 2] < level)
        first, step = starts[crossing], ends[crossing] - starts[crossing]
        kept.append(first + step * ((level - first[:, 2]) / step[:, 2])[:, None])
    return np.concatenate(kept)
