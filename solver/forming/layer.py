"""The middle layer of a sheet, which keeps its length when the sheet is bent. It is a chain of equal arcs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.interpolate import CubicSpline

from cq_reflector.solver.arrays import Array, arc_lengths, norm, running_sum, turned_left
from cq_reflector.solver.profile.profile import Sheet

STEP = 0.4
"""The longest arc, mm."""
FEWEST_ARCS = 100
SAME_POINT = 0.02
"""Points that are nearer to each other than this count as one, mm."""


@dataclass(frozen=True, eq=False)
class Layer:
    """Arcs that are each `step` mm long and have these `curvatures`, from the point `start` in the direction `heading`.

    The mirror face is on the left. Angles are in radians, from Y towards Z.
    """

    start: Array
    heading: float
    step: float
    curvatures: Array

    @property
    def length(self) -> float:
        return self.step * len(self.curvatures)

    @cached_property
    def headings(self) -> Array:
        """The direction at the ends of the arcs."""
        return self.heading + self.step * running_sum(self.curvatures)

    @cached_property
    def points(self) -> Array:
        """The ends of the arcs."""
        chords = self.step * np.sinc(self.step * self.curvatures / (2 * np.pi))
        middles = (self.headings[:-1] + self.headings[1:]) / 2
        return self.start + np.column_stack([running_sum(chords * along(middles)) for along in (np.cos, np.sin)])

    @property
    def normals(self) -> Array:
        """The unit vectors from the `points` towards the mirror face."""
        return turned_left(np.column_stack([np.cos(self.headings), np.sin(self.headings)]))

    def offset(self, distance: float) -> Array:
        """Return the points of the surface that lies `distance` mm towards the mirror face."""
        return self.points + distance * self.normals

    @property
    def turn(self) -> float:
        """The angle through which the layer turns from edge to edge."""
        return float(self.headings[-1] - self.headings[0])

    @property
    def is_undercut(self) -> bool:
        """Whether the layer turns so far that it is wider inside than between its edges."""
        return self.turn > math.pi

    @property
    def is_symmetric(self) -> bool:
        """Whether the layer is the same from either edge."""
        return bool(norm(self.bent_to(self.curvatures[::-1]).points - self.points).max() < SAME_POINT)

    def bent_to(self, curvatures: Array) -> Self:
        """Return the same layer with other curvatures. Its middle keeps its place and its direction."""
        middle = len(self.curvatures) // 2
        return replace(self, curvatures=curvatures).placed(middle, self.points[middle], self.headings[middle])

    def placed(self, index: int, point: Array, heading: float) -> Self:
        """Return the layer moved, so that its point of this `index` has this place and direction."""
        turned = replace(self, heading=self.heading + heading - self.headings[index])
        return replace(turned, start=self.start + point - turned.points[index])

    def mirrored(self) -> Self:
        """Return the layer as it is seen from its other end: Y changes its sign, and the last edge comes first."""
        start = self.points[-1] * (-1, 1)
        return replace(self, start=start, heading=-self.headings[-1], curvatures=self.curvatures[::-1])


def middle_layer(sheet: Sheet) -> Layer:
    """Return the middle layer of a sheet as it is drawn, from its first edge."""
    points = sheet.points - sheet.thickness / 2 * sheet.normals
    arc = arc_lengths(points)
    count = 2 * math.ceil(max(arc[-1] / STEP, FEWEST_ARCS) / 2)
    exact = np.unwrap(np.arctan2(-sheet.normals[:, 0], sheet.normals[:, 1]))
    headings, step = CubicSpline(arc, exact)(np.linspace(0, arc[-1], count + 1)), float(arc[-1] / count)
    return Layer(points[0], float(headings[0]), step, np.diff(headings) / step)
