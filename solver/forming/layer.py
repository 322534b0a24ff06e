"""The middle layer of a sheet, which keeps its length when the sheet is bent. It is a chain of equal arcs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.interpolate import CubicSpline

from cq_reflector.solver.arrays import Array, arc_lengths, running_sum, turned_left
from cq_reflector.solver.profile.profile import Sheet

STEP = 0.4
"""The longest arc, mm."""
FEWEST_ARCS = 100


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

    def bent_to(self, curvatures: Array) -> Self:
        """Return the same layer with other curvatures. Its middle keeps its place and its direction."""
        middle = len(self.curvatures) // 2
        bent = replace(self, curvatures=curvatures)
        turned = replace(bent, heading=self.heading + self.headings[middle] - bent.headings[middle])
        return replace(turned, start=self.start + self.points[middle] - turned.points[middle])


def middle_layer(sheet: Sheet) -> Layer:
    """Return the middle layer of a sheet as it is drawn, from its first edge."""
    points = sheet.points - sheet.thickness / 2 * sheet.normals
    arc = arc_lengths(points)
    count = 2 * math.ceil(max(arc[-1] / STEP, FEWEST_ARCS) / 2)
    exact = np.unwrap(np.arctan2(-sheet.normals[:, 0], sheet.normals[:, 1]))
    headings, step = CubicSpline(arc, exact)(np.linspace(0, arc[-1], count + 1)), float(arc[-1] / count)
    return Layer(points[0], float(headings[0]), step, np.diff(headings) / step)
