"""Directions of view, and the edges of solids as curves in true millimetres."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import cadquery as cq
import numpy as np
from ezdxf.math import BoundingBox, Vec2, Vec3
from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepBndLib import BRepBndLib
from OCP.GCPnts import GCPnts_TangentialDeflection
from OCP.GeomAbs import GeomAbs_CurveType
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

from cq_reflector.drawings.marks.marks import Arc, Curve, Stroke
from cq_reflector.geometry.model.part import Point3
from cq_reflector.solver.arrays import Array

DEFLECTION = 0.01
"""How far a polyline may stray from its curve, and how near two lines must be to count as one, mm."""


class Direction(NamedTuple):
    """A way of looking: the directions in space that point right and up on the paper."""

    right: Vec3
    up: Vec3

    @property
    def towards_viewer(self) -> Vec3:
        return self.right.cross(self.up)

    @property
    def from_left(self) -> "Direction":
        return Direction(self.towards_viewer, self.up)

    @property
    def from_above(self) -> "Direction":
        return Direction(self.right, -self.towards_viewer)

    def project(self, point: Point3 | Vec3) -> Vec2:
        return Vec2(self.right.dot(point), self.up.dot(point))


FRONT = Direction(Vec3(1, 0, 0), Vec3(0, 0, 1))
END = Direction(Vec3(0, 1, 0), Vec3(0, 0, 1))
ISOMETRIC = Direction(Vec3(1, 1, 0).normalize(), Vec3(-1, 1, 2).normalize())
"""From the front, the right and above."""
ISOMETRIC_BEHIND = Direction(Vec3(-1, 1, 0).normalize(), Vec3(1, 1, 2).normalize())
"""From the back, the right and below."""


def box_of(shape: cq.Shape) -> BoundingBox:
    """Quick, and a little too large where a shape has splines."""
    box = Bnd_Box()
    BRepBndLib.Add_s(shape.wrapped, box, False)
    return BoundingBox([box.CornerMin().Coord(), box.CornerMax().Coord()])


def edge_curves(shape: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, TopAbs_ShapeEnum.TopAbs_EDGE)
    while explorer.More():
        yield BRepAdaptor_Curve(TopoDS.Edge(explorer.Current()))
        explorer.Next()


def sampled(curve: Any) -> Array:
    if curve.GetType() == GeomAbs_CurveType.GeomAbs_Line:
        return np.array([curve.Value(end).Coord() for end in (curve.FirstParameter(), curve.LastParameter())])
    sampler = GCPnts_TangentialDeflection(curve, 0.3, DEFLECTION)
    return np.array([sampler.Value(index).Coord() for index in range(1, sampler.NbPoints() + 1)])


def scaled(curve: Curve, scale: float) -> Curve:
    if isinstance(curve, Arc):
        return replace(curve, centre=curve.centre * scale, radius=curve.radius * scale)
    return Stroke(curve.points * scale, curve.pen)
