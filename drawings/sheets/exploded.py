"""The exploded view, and a second view for the items that it hides, each with its balloons."""

import math
from collections.abc import Iterable, Mapping, Sequence

import cadquery as cq
import numpy as np
from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.balloons import add_balloons
from cq_reflector.drawings.marks.lettering import LARGE
from cq_reflector.drawings.marks.marks import Pen
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.views.hidden_lines import Picture
from cq_reflector.drawings.views.projection import ISOMETRIC, ISOMETRIC_BEHIND, Direction, box_of
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.part import Instance, Item
from cq_reflector.solver.arrays import Array, norm

WELL_SEEN = 0.5
"""An item is well seen if the lines that show of one piece add up to this much of its diagonal."""
TOGETHER = 0.2
"""Parts stay together if the explosion parts them by less than this much of its longest step."""
CHOICES = 12


class _Scene:
    """Instances seen from one direction: its curves, and the most segments that show of any piece of each item."""

    def __init__(self, shapes: Mapping[Instance, cq.Shape], direction: Direction, items: Sequence[Item]) -> None:
        picture = Picture(list(shapes.values()), direction)
        self.direction = direction
        self.curves = picture.curves(Pen.PICTURE)
        self.segments = {
            item: _best_seen(
                (picture.segments(shape) for each, shape in shapes.items() if each.part is item.part), item
            )
            for item in items
        }

    def view(self, scale: float, items: Sequence[Item], heading: str, style: Style) -> View:
        view = View(self.direction, scale, self.curves)
        choices = {}
        for item in items:
            segments = self.segments[item]
            longest = segments[np.argsort(-norm(segments[:, 1] - segments[:, 0]))[:CHOICES]]
            choices[item.number] = Vec2.list((longest.mean(axis=1) * scale).tolist())
        add_balloons(view, choices, style.is_eskd)
        view.add_heading(heading, LARGE)
        return view


class ExplodedViews:
    """What the exploded view hides is shown from behind and below, with the parts that stay together with it.

    An item that shows in neither way is drawn by itself.
    """

    def __init__(self, items: Sequence[Item], meshes: Mapping[Instance, cq.Shape]) -> None:
        moved = {each: mesh.moved(cq.Location(each.explode)) for each, mesh in meshes.items()}
        self._main = _Scene(moved, ISOMETRIC, items)
        self._best = dict.fromkeys(items, self._main)
        poorly_seen = [item for item in items if self._shown(item) < WELL_SEEN * _diagonal(item)]
        reach = TOGETHER * max(math.hypot(*each.explode) for each in meshes)
        for item in poorly_seen:
            if not self._shown(item):
                explode = next(each.explode for each in meshes if each.part is item.part)
                unit = {each: mesh for each, mesh in meshes.items() if math.dist(each.explode, explode) <= reach}
                self._look_behind(unit, poorly_seen)
        for item in poorly_seen:
            if not self._shown(item):
                self._look_behind(next({each: mesh} for each, mesh in meshes.items() if each.part is item.part), [item])

    def _shown(self, item: Item) -> float:
        return _length(self._best[item].segments[item])

    def _look_behind(self, shapes: Mapping[Instance, cq.Shape], items: Sequence[Item]) -> None:
        parts = {each.part for each in shapes}
        scene = _Scene(shapes, ISOMETRIC_BEHIND, [item for item in items if item.part in parts])
        self._best |= {
            item: scene for item, segments in scene.segments.items() if _length(segments) > self._shown(item)
        }

    def views(self, scale: float, style: Style) -> list[View]:
        return [
            scene.view(
                scale,
                [item for item, best in self._best.items() if best is scene],
                style.words("Exploded view") if scene is self._main else style.words("From behind and below"),
                style,
            )
            for scene in sorted(dict.fromkeys(self._best.values()), key=lambda scene: scene is not self._main)
        ]


def _best_seen(pieces: Iterable[Array], item: Item) -> Array:
    """The first piece that shows as much as its own outline would, or else the one that shows most."""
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
