"""The exploded view and the balloons. Each item gets one balloon, on the view that shows it clearly."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import cadquery as cq
import numpy as np
import shapely
from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.balloons import add_balloons
from cq_reflector.drawings.annotation.signs import attach, balloon
from cq_reflector.drawings.marks.lettering import LARGE
from cq_reflector.drawings.marks.marks import Group, Pen
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.views.assembly_views import AssemblyViews, SectionLines
from cq_reflector.drawings.views.hidden_lines import Picture
from cq_reflector.drawings.views.projection import ISOMETRIC, ISOMETRIC_BEHIND, Direction, box_of
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.part import Instance, Item
from cq_reflector.solver.arrays import Array, norm, segment_distances

WELL_SEEN = 0.5
"""An item is well seen if the lines that show of one piece add up to this much of its diagonal."""
WELL_CUT = 0.3
"""An item is well cut if a straight edge of its section is this much of its diagonal."""
TOGETHER = 0.2
"""Parts stay together if the explosion parts them by less than this much of its longest step."""
CHOICES = 12
ENLARGEMENT = 1.5
"""A whole grill is drawn small, so its pictures are enlarged by this. They carry no sizes, and have no scale."""
CLEARANCES = (0.5, 1.0, 2.5)
"""An arrow is the less easily mistaken, the more of these its tip keeps from other parts, mm on paper."""


class _Scene:
    """Instances seen from one direction: its curves, and the most segments that show of any piece of each item."""

    def __init__(self, shapes: Mapping[Instance, cq.Shape], direction: Direction, items: Sequence[Item]) -> None:
        picture = Picture(list(shapes.values()), direction)
        self.direction = direction
        self.curves = picture.curves(Pen.PICTURE)
        self._lines = picture.all_segments
        self.segments = {
            item: _best_seen(
                (picture.segments(shape) for each, shape in shapes.items() if each.part is item.part), item
            )
            for item in items
        }

    def view(self, scale: float, items: Sequence[Item], heading: str, style: Style) -> View:
        view = View(self.direction, scale, self.curves)
        choices = {style.numbers[item.part.name]: self._tips(self.segments[item], scale) for item in items}
        add_balloons(view, choices, style.is_eskd)
        view.add_heading(heading, LARGE)
        return view

    def _tips(self, segments: Array, scale: float) -> list[Vec2]:
        """Return points of the longest segments. Those that are farthest from the lines of other parts come first."""
        longest = segments[np.argsort(-norm(segments[:, 1] - segments[:, 0]).round(3), kind="stable")[:CHOICES]]
        tips = np.concatenate([longest[:, 0] + share * (longest[:, 1] - longest[:, 0]) for share in (0.5, 0.25, 0.75)])
        reach, crowding = max(CLEARANCES) / scale, np.zeros(len(tips))
        for lines, sign in ((self._lines, 1), (segments, -1)):
            near = (lines.max(axis=1) > tips.min(axis=0) - reach) & (lines.min(axis=1) < tips.max(axis=0) + reach)
            distances = segment_distances(tips, lines[near.all(axis=1)]) * scale
            crowding = crowding + sign * np.array([(distances < each).sum(axis=1) for each in CLEARANCES])
        crowding = (crowding > 0).sum(axis=0)
        return Vec2.list((tips[np.argsort(crowding, kind="stable")] * scale).tolist())


class ExplodedViews:
    """What the exploded view hides gets its balloon on a section, if one cuts it well, as one does the lamp.

    The rest is shown from behind and below, with the parts that stay together with it, or at last by itself.
    """

    def __init__(self, items: Sequence[Item], views: AssemblyViews) -> None:
        meshes = views.meshes
        moved = {each: mesh.moved(cq.Location(each.explode)) for each, mesh in meshes.items()}
        reach = TOGETHER * max(math.hypot(*each.explode) for each in meshes)
        self._is_exploded = reach > 0
        self._enlargement = ENLARGEMENT if views.assembly.subassemblies else 1.0
        self._main = _Scene(moved, ISOMETRIC, items)
        self._best = dict.fromkeys(items, self._main)
        poorly_seen = [item for item in items if self._shown(item) < WELL_SEEN * _diagonal(item)]
        edges = {item: _cut_edge(item, (views.along, views.across)) for item in poorly_seen}
        self._cut_edges = {item: edge for item, edge in edges.items() if edge}
        poorly_seen = [item for item in poorly_seen if item not in self._cut_edges]
        for item in poorly_seen:
            if not self._shown(item):
                explode = next(each.explode for each in meshes if each.part is item.part)
                unit = {each: mesh for each, mesh in meshes.items() if math.dist(each.explode, explode) <= reach}
                self._look_behind(unit, poorly_seen)
        for item in poorly_seen:
            if not self._shown(item) and (edge := _edge_beyond_cut(item, (views.along, views.across))):
                self._cut_edges[item] = edge
            elif not self._shown(item):
                self._look_behind(next({each: mesh} for each, mesh in meshes.items() if each.part is item.part), [item])

    def _shown(self, item: Item) -> float:
        return _length(self._best[item].segments[item])

    def _look_behind(self, shapes: Mapping[Instance, cq.Shape], items: Sequence[Item]) -> None:
        parts = {each.part for each in shapes}
        scene = _Scene(shapes, ISOMETRIC_BEHIND, [item for item in items if item.part in parts])
        self._best |= {
            item: scene for item, segments in scene.segments.items() if _length(segments) > self._shown(item)
        }

    def views(self, scale: float, sections: Mapping[Direction, View], style: Style) -> list[View]:
        """Return the views that have balloons, and put the other balloons on the `sections`."""
        for item, (direction, point, outward) in self._cut_edges.items():
            if item.part.name in style.unmarked:
                continue
            number, view = style.numbers[item.part.name], sections[direction]
            attach(
                view, Group(balloon(number, style.is_eskd).marks, block=f"ITEM_{number}"), point * view.scale, outward
            )
        shares: dict[_Scene, list[Item]] = {self._main: []}
        for item, scene in self._best.items():
            if item not in self._cut_edges and item.part.name not in style.unmarked:
                shares.setdefault(scene, []).append(item)
        return [
            scene.view(scale * self._enlargement, items, self._heading(scene, items, style), style)
            for scene, items in shares.items()
        ]

    def _heading(self, scene: _Scene, items: Sequence[Item], style: Style) -> str:
        """An item has only one balloon, so no two headings are the same."""
        words = style.words
        if scene is self._main:
            return words("Exploded view") if self._is_exploded else words("Isometric view")
        numbers = ", ".join(map(str, sorted(style.numbers[item.part.name] for item in items)))
        return words("From behind and below: {numbers}", numbers=numbers)


def _cut_edge(item: Item, sections: Sequence[SectionLines]) -> tuple[Direction, Vec2, Vec2] | None:
    """Return the section with the item's longest cut edge, a point of that edge, and the way out of the part there."""
    edges = [
        (section.direction, Vec2(start), Vec2(end))
        for section in sections
        for each, faces in section.faces.items()
        if each.part is item.part
        for face in faces
        for start, end in pairwise(shapely.orient_polygons(face).exterior.coords)
    ]
    # Of two equal edges the lower one is taken: under a lamp there is room for a balloon.
    longest = max(edges, key=lambda edge: (round(edge[1].distance(edge[2]), 3), -edge[1].y), default=None)
    if longest is None or longest[1].distance(longest[2]) < WELL_CUT * _diagonal(item):
        return None
    direction, start, end = longest
    return direction, start.lerp(end, 0.3), (end - start).orthogonal(ccw=False).normalize()


def _edge_beyond_cut(item: Item, sections: Sequence[SectionLines]) -> tuple[Direction, Vec2, Vec2] | None:
    """Return the same for the longest line of the item that shows behind the plane of a section."""
    edges = [
        (section.direction, Vec2(start), Vec2(end))
        for section in sections
        for start, end in section.segments(item.part).tolist()
    ]
    if not edges:
        return None
    direction, start, end = max(edges, key=lambda edge: round(edge[1].distance(edge[2]), 3))
    outward = (end - start).orthogonal().normalize()
    return direction, start.lerp(end), outward if outward.x + outward.y > 0 else -outward


def _best_seen(pieces: Iterable[Array], item: Item) -> Array:
    """Return the first piece that shows as much as its own outline would, or else the one that shows most."""
    best, enough = np.empty((0, 2, 2)), 2 * _diagonal(item)
    for segments in pieces:
        best = max(best, segments, key=_length)
        if _length(best) > enough:
            break
    return best


def _length(segments: Array) -> float:
    return float(norm(segments[:, 1] - segments[:, 0]).sum())


def _diagonal(item: Item) -> float:
    return box_of(item.part.solid).size.magnitude
