"""Right-handed frames: where a plane figure or a part sits in space."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from cq_reflector.geometry.model.part import Point3
from cq_reflector.solver.arrays import Array

if TYPE_CHECKING:
    import cadquery as cq

X, Y, Z = np.eye(3)


def vector(components: ArrayLike) -> Array:
    return np.asarray(components, dtype=float)


def direction(components: ArrayLike) -> Array:
    return vector(components) / np.linalg.norm(vector(components))


def cross3(first: Array, second: Array) -> Array:
    """Return the cross product of two vectors. np.cross takes ten times as long for a single pair."""
    (a, b, c), (d, e, f) = first.tolist(), second.tolist()
    return np.array([b * f - c * e, c * d - a * f, a * e - b * d])


def point3(components: ArrayLike) -> Point3:
    x, y, z = vector(components).tolist()
    return x, y, z


@dataclass(frozen=True, eq=False)
class Frame:
    """An origin and three axes at right angles. The rows of `axes` are called u, v and the normal."""

    origin: Array
    axes: Array

    @classmethod
    def on(cls, origin: ArrayLike, u: ArrayLike, v: ArrayLike) -> Frame:
        first, second = direction(u), direction(v)
        return cls(vector(origin), np.array([first, second, cross3(first, second)]))

    @classmethod
    def along(cls, origin: ArrayLike, normal: ArrayLike) -> Frame:
        """Return the frame with this normal whose v points as nearly up as it can. In a level plane, its u is X."""
        axis = direction(normal)
        u = cross3(Z, axis) if abs(axis[2]) < 1 - 1e-9 else X
        return cls.on(origin, u, cross3(axis, u))

    @property
    def normal(self) -> Array:
        return self.axes[2]

    @property
    def location(self) -> cq.Location:
        """The same frame as CadQuery takes it. CadQuery is loaded only here, so that a layout can do without it."""
        import cadquery as cq
        from OCP.gp import gp_Trsf

        transform = gp_Trsf()
        transform.SetValues(*np.column_stack([self.axes.T, self.origin]).ravel().tolist())
        return cq.Location(transform)

    def point(self, local: ArrayLike) -> Array:
        """Return the places in space of points that are given in this frame, as (u, v) or (u, v, n)."""
        points = vector(local)
        return self.origin + points @ self.axes[: points.shape[-1]]

    def local(self, points: ArrayLike) -> Array:
        return (vector(points) - self.origin) @ self.axes.T

    def shifted(self, u: float = 0.0, v: float = 0.0, n: float = 0.0) -> Frame:
        return Frame(self.point((u, v, n)), self.axes)

    def carrying(self, inner: Frame) -> Frame:
        """Return the place in space of the frame `inner`, which is given in this frame."""
        return Frame(self.point(inner.origin), inner.axes @ self.axes)

    def inverse(self) -> Frame:
        return Frame(-self.axes @ self.origin, self.axes.T)


WORLD = Frame.on((0, 0, 0), X, Y)
SECTION = Frame.on((0, 0, 0), Y, Z)
"""The plane in which the solver draws the mirror. Its u is Y, its v is Z and its normal is X."""
UPRIGHT = Frame.on((0, 0, 0), X, Z)
"""The plane of a front view. Its u is X, its v is Z and its normal points at the viewer."""


def half_turn(y: float = 0.0) -> Frame:
    """Return a half turn about the upright line through (0, `y`). It takes a part to its twin at the other end."""
    return Frame.on((0, 2 * y, 0), -X, -Y)
