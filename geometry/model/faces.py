"""Finding the faces of a part that its dimensions, datums and tolerances point at."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import cadquery as cq
from OCP.Bnd import Bnd_Box
from OCP.BRepBndLib import BRepBndLib
from OCP.gp import gp_Pnt

from cq_reflector.geometry.model.part import Point3

REACH = 0.01
"""A face holds the points that are this near to it, mm."""
SQUARE = 1e-4
"""A normal lies along an axis if their cosine is this near to 1."""


@dataclass(frozen=True)
class FaceFinder:
    """A shape's faces with their boxes, which spare most of them the search for a nearest point."""

    boxed: tuple[tuple[cq.Face, Bnd_Box], ...]

    @classmethod
    def of(cls, shape: cq.Shape) -> "FaceFinder":
        return cls(tuple((face, _box(face)) for face in shape.Faces()))

    @classmethod
    def near(cls, shapes: Iterable[cq.Shape], points: Sequence[Point3]) -> "FaceFinder":
        """Take the faces of only those shapes that may hold one of the points."""
        boxed = ((shape, _box(shape)) for shape in (shapes if points else ()))
        chosen = [shape for shape, box in boxed if any(not box.IsOut(gp_Pnt(*point)) for point in points)]
        return cls(tuple(pair for shape in chosen for pair in cls.of(shape).boxed))

    def holding(self, point: Point3) -> list[cq.Face]:
        """Return the face that holds the point, or several if the point is on an edge."""
        near = [face for face, box in self.boxed if not box.IsOut(gp_Pnt(*point))]
        vertex = cq.Vertex.makeVertex(*point)
        return [face for face in near if face.distance(vertex) < REACH]

    def square_to(self, axis: Point3, point: Point3) -> list[cq.Face]:
        """Return the faces that hold the point and whose normal there lies along `axis`."""
        direction = cq.Vector(axis)
        return [
            face for face in self.holding(point) if abs(face.normalAt(cq.Vector(point)).dot(direction)) > 1 - SQUARE
        ]

    def round_at(self, point: Point3) -> list[cq.Face]:
        return [face for face in self.holding(point) if face.geomType() == "CYLINDER"]


def _box(shape: cq.Shape) -> Bnd_Box:
    box = Bnd_Box()
    BRepBndLib.Add_s(shape.wrapped, box, False)
    box.Enlarge(REACH)
    return box
