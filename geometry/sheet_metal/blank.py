"""A bent part, described once, gives both its solid and its flat pattern.

The description is a tree of flat panels, each drawn on the same face of the sheet, with sharp corners where they meet.
A bend of angle θ and inner radius r takes the setback from both of its panels, and on the blank it is as wide as its
allowance:

    setback = (r + t) tan(θ / 2) where the drawn face is outside the bend, r tan(θ / 2) where it is inside
    allowance = θ (r + K t)

A hem is an edge that is folded back on itself, so that a hand meets a round edge and not a cut one.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import ArrayLike

from cq_reflector.geometry.model.frame import WORLD, Frame, X, Y, cross3, direction, vector
from cq_reflector.geometry.model.part import Bend, FlatPattern, HoleUse, Text
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.contour import Contour, Point2, Ring, Vertex, mapped, polygon
from cq_reflector.geometry.sheet_metal.bending import Bending
from cq_reflector.solver.arrays import Array, cross, dot, norm

RELIEF = 1.0
"""Where two bends meet at a corner, each stops this far short of the other, mm."""
ON_LINE = 1e-6
"""Points that are nearer than this to a line lie on it, mm."""


@dataclass(eq=False)
class Panel:
    """A flat piece. `corners` run anticlockwise in `frame`, whose normal points into the metal.

    `on_blank` is the same frame, laid flat.
    """

    frame: Frame
    corners: Array
    on_blank: Frame
    holes: list[Ring] = field(default_factory=list)
    folds: list[Fold] = field(default_factory=list)
    uses: dict[Ring, HoleUse] = field(default_factory=dict)

    def cut(self, drawn_in: Frame, *rings: Ring, takes: Text | HoleUse | None = None) -> None:
        """Add holes that are drawn in any frame parallel to the panel, and say what each of them `takes`."""
        holes = carried(self.frame.inverse().carrying(drawn_in), rings)
        self.holes += holes
        if takes:
            self.uses |= dict.fromkeys(holes, HoleUse(takes) if isinstance(takes, Text) else takes)

    def depth_from(self, fold: Fold) -> Array:
        """Return how far each corner is from the line where the bend begins."""
        return _depth(self, fold, self.corners)


@dataclass(frozen=True, eq=False)
class Fold:
    """A bend from `parent` to `child`, by `angle` radians towards the metal's side.

    `frame` is on the sharp corner, with u along it and v pointing out of the parent.
    """

    parent: Panel
    child: Panel
    frame: Frame
    angle: float
    setback: float
    allowance: float


@dataclass(frozen=True, eq=False)
class Hem:
    """An edge of `panel` that is folded back. `frame` is at one end of it, on the face that the hem lies over.

    Its u axis points off the panel, its v axis away from that face, and the hem runs for `length` along its normal.
    """

    panel: Panel
    frame: Frame
    length: float


class Blank:
    """One piece of sheet. `corners` draw its first panel in space, and the metal lies on the side `into`.

    With `closed_corners`, flanges meet so that they can be welded: the blank has a narrow notch there and no relief.
    The panel `bent_last`, if one is set, would stand in the way of the other bends.
    """

    def __init__(self, metal: Bending, corners: ArrayLike, into: ArrayLike, *, closed_corners: bool = False) -> None:
        points = vector(corners)
        frame = Frame.along(points[0], into)
        self.metal = metal
        self.base = Panel(frame, _anticlockwise(frame.local(points)[:, :2]), WORLD)
        self.folds: list[Fold] = []
        self.hems: list[Hem] = []
        self.closed_corners = closed_corners
        self.bent_last: Panel | None = None

    @property
    def panels(self) -> list[Panel]:
        return [self.base, *(fold.child for fold in self.folds)]

    @property
    def sequence(self) -> list[Fold]:
        """The bends in the order in which they are made, after any hems: from the edges in, and short ones first."""
        steps_out = {self.base: 0}
        for fold in self.folds:
            steps_out[fold.child] = steps_out[fold.parent] + 1

        def turn(fold: Fold) -> tuple[bool, int, float]:
            start, end = span(fold)
            return fold.child is self.bent_last, -steps_out[fold.child], round(end - start, 3)

        return sorted(self.folds, key=turn)

    def panel(self, parent: Panel, corners: ArrayLike) -> Panel:
        """Bend a panel off `parent`. Its first two corners lie on an edge of the parent, and its last off that edge."""
        points, inward = vector(corners), parent.frame.normal
        out = cross3(inward, direction(points[1] - points[0]))
        if out @ (parent.frame.point(parent.corners.mean(axis=0)) - points[0]) > 0:
            out = -out
        along, reach = cross3(out, inward), points[-1] - points[0]
        reach -= (reach @ along) * along
        angle = math.atan2(reach @ inward, reach @ out)
        thickness, radius = self.metal.thickness, self.metal.bend_radius
        setback = (radius + thickness if angle > 0 else radius) * math.tan(abs(angle) / 2)
        allowance = abs(angle) * (radius + self.metal.k_factor * thickness)
        corner, frame = Frame.on(points[0], along, out), Frame.on(points[0], along, reach)
        unbent = parent.on_blank.carrying(parent.frame.inverse().carrying(corner)).shifted(v=allowance - 2 * setback)
        child = Panel(frame, _anticlockwise(frame.local(points)[:, :2]), unbent)
        fold = Fold(parent, child, corner, angle, setback, allowance)
        self.folds.append(fold)
        parent.folds.append(fold)
        child.folds.append(fold)
        return child

    def flange(self, parent: Panel, start: ArrayLike, end: ArrayLike, reach: ArrayLike) -> Panel:
        """Bend a rectangular panel off the parent's edge from `start` to `end`. It stands out by the vector `reach`."""
        first, last, step = vector(start), vector(end), vector(reach)
        return self.panel(parent, [first, last, last + step, first + step])

    def hem(self, panel: Panel, start: ArrayLike, end: ArrayLike, out: ArrayLike, side: ArrayLike) -> None:
        """Fold back the outer edge from `start` to `end` onto the panel's face at `side`.

        `out` points off the panel. The hem's round edge stands out beyond the panel's edge by its outer radius.
        """
        first, last = (panel.frame.local(point)[:2] for point in (start, end))
        face = self.metal.thickness if vector(side) @ panel.frame.normal > 0 else 0.0
        ends = panel.frame.point([(*first, face), (*last, face)])
        origin = min(ends, key=lambda point: point @ cross3(vector(out), vector(side)))
        self.hems.append(Hem(panel, Frame.on(origin, out, side), math.dist(first, last)))

    def prisms(self) -> list[Prism]:
        """Return one prism for each panel, then one for each bend and each hem."""
        thickness = self.metal.thickness
        flats = [Prism(panel.frame, polygon(trimmed(panel)), thickness, tuple(panel.holes)) for panel in self.panels]
        return flats + [self._bend_prism(fold) for fold in self.folds] + [self._hem_prism(hem) for hem in self.hems]

    def unfolded(self) -> tuple[FlatPattern, tuple[Frame, ...]]:
        """Return the flat pattern, seen from the metal's side, and a frame for each panel's place on it."""
        metal, reach = self.metal, self.metal.hem_allowance + self.metal.hem_return
        # Each hem's tab starts a little inside its panel, so that the two surely join.
        tabs = shapely.union_all([shapely.Polygon(_hem_strip(hem, -metal.hem_radius, reach)) for hem in self.hems])
        ring = np.array(list(_blank_ring(self.base, self.closed_corners)))
        ring = _outer_ring(shapely.Polygon(ring).union(tabs)) if self.hems else _without_needless_corners(ring)
        sheet = Frame.on((*ring.min(axis=0), 0), X, Y).inverse()
        frames = tuple(sheet.carrying(panel.on_blank) for panel in self.panels)
        holes = {
            on_flat: panel.uses.get(hole)
            for panel, frame in zip(self.panels, frames, strict=True)
            for hole, on_flat in zip(panel.holes, carried(frame, panel.holes), strict=True)
        }
        bends = []
        for hem in self.hems:
            start, end = map(_point2, sheet.point(_hem_strip(hem, metal.hem_allowance / 2, reach)[:2]))
            bends.append(
                Bend(start, end, math.copysign(180, hem.frame.axes[1] @ hem.panel.frame.normal), metal.hem_radius)
            )
        for fold in self.sequence:
            frame, middle = sheet.carrying(fold.child.on_blank), fold.setback - fold.allowance / 2
            start, end = (_point2(frame.point((station, middle))) for station in span(fold))
            bends.append(Bend(start, end, round(math.degrees(fold.angle), 9), metal.bend_radius))
        outline, k_factor = polygon(sheet.point(ring)[:, :2]), metal.k_factor if bends else None
        uses = {hole: use for hole, use in holes.items() if use}
        return FlatPattern(metal.thickness, outline, tuple(holes), tuple(bends), k_factor, uses=uses), frames

    def _hem_prism(self, hem: Hem) -> Prism:
        thickness, gap, back = self.metal.thickness, 2 * self.metal.hem_radius, -self.metal.hem_return
        # The round edge has a vertex at its crest, so that a size over it is true.
        quarter, crest = math.tan(math.pi / 8), (gap / 2 + thickness, gap / 2)
        outer = (
            Vertex(0, -thickness, quarter),
            Vertex(*crest, quarter),
            Vertex(0, gap + thickness),
            Vertex(back, gap + thickness),
        )
        return Prism(hem.frame, Contour((*outer, Vertex(back, gap), Vertex(0, gap, -1.0), Vertex(0, 0))), hem.length)

    def _bend_prism(self, fold: Fold) -> Prism:
        thickness, radius = self.metal.thickness, self.metal.bend_radius
        start, end = span(fold)
        frame = Frame.on(fold.frame.point((start, -fold.setback)), fold.frame.axes[1], fold.frame.normal)
        centre = 1j * (radius + thickness if fold.angle > 0 else -radius)
        drawn, other = (centre + (point - centre) * np.exp(1j * fold.angle) for point in (0, 1j * thickness))
        bulge = math.tan(fold.angle / 4)
        ring = Vertex(0, 0, bulge), Vertex(drawn.real, drawn.imag), Vertex(other.real, other.imag, -bulge)
        return Prism(frame, Contour((*ring, Vertex(0, thickness))), end - start)


def trimmed(panel: Panel) -> Array:
    """Return the panel's corners, once each of its bends has taken its setback."""
    corners = panel.corners
    for fold in panel.folds:
        depths, kept = _depth(panel, fold, corners), []
        for index, (corner, depth) in enumerate(zip(corners, depths, strict=True)):
            before, depth_before = corners[index - 1], depths[index - 1]
            if min(depth, depth_before) < -ON_LINE and max(depth, depth_before) > ON_LINE:
                kept.append(before + (corner - before) * depth_before / (depth_before - depth))
            if depth >= -ON_LINE:
                kept.append(corner)
        corners = np.array(kept).reshape(-1, 2)
    return corners


def span(fold: Fold) -> tuple[float, float]:
    """Return where the bend starts and ends along its line: as far as both panels reach, less the corner reliefs."""
    starts, ends = [], []
    for panel in (fold.parent, fold.child):
        corners = trimmed(panel)
        edge = corners[np.abs(_depth(panel, fold, corners)) < ON_LINE]
        stations = fold.frame.local(panel.frame.point(edge))[:, 0]
        bends_here = sum(np.abs(_depth(panel, other, edge)) < ON_LINE for other in panel.folds)
        relief = np.where(bends_here > 1, RELIEF, 0.0)
        first, last = stations.argmin(), stations.argmax()
        starts.append(stations[first] + relief[first])
        ends.append(stations[last] - relief[last])
    return float(max(starts)), float(min(ends))


def _depth(panel: Panel, fold: Fold, points: Array) -> Array:
    if panel is fold.child:
        return points[:, 1] - fold.setback
    return -fold.frame.local(panel.frame.point(points))[:, 1] - fold.setback


def _blank_ring(panel: Panel, closed_corners: bool) -> Iterator[Array]:
    """Yield the outline of a panel and all that hangs on it, anticlockwise on the blank, from its own bend on."""
    corners = trimmed(panel)
    starts = {_edge_start(panel, fold, corners): fold for fold in panel.folds}
    first = next((index + 1 for index, fold in starts.items() if fold.child is panel), 0)
    for index in [*range(first, len(corners)), *range(first)]:
        yield panel.on_blank.point(corners[index])[:2]
        fold = starts.get(index)
        if fold and fold.parent is panel:
            start, end = span(fold)
            near, far, frame = fold.setback - fold.allowance, fold.setback, fold.child.on_blank
            if not closed_corners:
                yield from frame.point([(end, near), (end, far)])[:, :2]
            yield from _blank_ring(fold.child, closed_corners)
            if not closed_corners:
                yield from frame.point([(start, far), (start, near)])[:, :2]


def _hem_strip(hem: Hem, near: float, far: float) -> Array:
    """Return the corners, on the blank, of the strip between two distances from the edge that the hem begins at."""
    corners = hem.frame.point([(near, 0, 0), (near, 0, hem.length), (far, 0, hem.length), (far, 0, 0)])
    return hem.panel.on_blank.point(hem.panel.frame.local(corners)[:, :2])[:, :2]


def _outer_ring(region: shapely.Polygon) -> Array:
    return _anticlockwise(_without_needless_corners(np.array(region.exterior.coords[:-1])))


def _edge_start(panel: Panel, fold: Fold, corners: Array) -> int:
    on_line = np.abs(_depth(panel, fold, corners)) < ON_LINE
    return int(np.flatnonzero(on_line & np.roll(on_line, -1))[0])


def _without_needless_corners(ring: Array) -> Array:
    ring = ring[norm(ring - np.roll(ring, 1, axis=0)) > ON_LINE]
    before, after = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
    return ring[np.abs(np.arctan2(cross(before, after), dot(before, after))) > ON_LINE]


def carried(frame: Frame, rings: Sequence[Ring]) -> list[Ring]:
    """Return rings that are drawn in a level frame as they are seen from above."""
    mirrors = bool(frame.normal[2] < 0)
    return [mapped(ring, lambda point: _point2(frame.point(point)), mirrors=mirrors) for ring in rings]


def _anticlockwise(corners: Array) -> Array:
    return corners if shapely.LinearRing(corners).is_ccw else corners[::-1]


def _point2(point: Sequence[float] | Array) -> Point2:
    return float(point[0]), float(point[1])
