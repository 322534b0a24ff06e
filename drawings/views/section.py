"""Solids cut by a plane."""

from dataclasses import dataclass

import cadquery as cq
import numpy as np
import shapely
from ezdxf.math import Vec3
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.TopTools import TopTools_ListOfShape

from cq_reflector.drawings.views.projection import DEFLECTION, END, Direction, box_of, edge_curves, sampled
from cq_reflector.solver.arrays import norm
from cq_reflector.solver.profile.profile import Sheet


@dataclass(frozen=True)
class Cut:
    """A solid cut open: what lies beyond the plane, and the faces in the plane as polygons."""

    rest: cq.Shape | None
    faces: tuple[shapely.Polygon, ...] = ()


def cut(shape: cq.Shape, direction: Direction, depth: float) -> Cut:
    """Take away all that is nearer to the viewer than `depth`. The direction is along an axis."""
    box, normal = box_of(shape), direction.towards_viewer
    far, near = sorted(normal.dot(corner) for corner in (box.extmin, box.extmax))
    if far >= depth - DEFLECTION or near <= depth + DEFLECTION:
        return Cut(shape if far < depth - DEFLECTION else None)
    plane = cq.Plane((box.center + normal * (depth - normal.dot(box.center))).xyz, direction.right.xyz, normal.xyz)
    size = 2 * box.size.magnitude
    rest = _common(shape, cq.Solid.makeBox(size, size, size, (-size / 2, -size / 2, -size)).moved(cq.Location(plane)))
    in_plane = [face for face in rest.Faces() if _lies_at(face, normal, depth)]
    faces = [polygon for face in in_plane for polygon in shapely.get_parts(_polygon(face, direction))]
    return Cut(rest, tuple(face for face in faces if face.area > 0))


def sheet_section(sheet: Sheet, direction: Direction) -> shapely.Polygon:
    """A mirror is the same all along the lamp, so its section needs no cut: on a spline, that is the slowest of all."""
    axes = np.array([direction.right.xyz[1:], direction.up.xyz[1:]]).T
    return shapely.Polygon(np.concatenate([sheet.points, sheet.back_points[::-1]]) @ axes).simplify(DEFLECTION / 5)


def placed_sheet_section(sheet: Sheet, location: cq.Location, direction: Direction) -> shapely.Polygon:
    """Return the section of a mirror that is moved to `location`, as those of a row of lamps may be."""
    matrix = location.wrapped.Transformation()
    rows = np.array([[matrix.Value(row, column) for column in (2, 3, 4)] for row in (1, 2, 3)])
    axes = np.array([direction.right.xyz, direction.up.xyz]) @ rows
    return shapely.transform(sheet_section(sheet, END), lambda points: points @ axes[:, :2].T + axes[:, 2])


def _common(shape: cq.Shape, tool: cq.Shape) -> cq.Shape:
    operation = BRepAlgoAPI_Common()
    for setter, operand in ((operation.SetArguments, shape), (operation.SetTools, tool)):
        operands = TopTools_ListOfShape()
        operands.Append(operand.wrapped)
        setter(operands)
    operation.SetNonDestructive(True)
    operation.SetToFillHistory(False)
    operation.SetCheckInverted(False)
    operation.Build()
    return cq.Shape.cast(operation.Shape())


def _lies_at(face: cq.Face, normal: Vec3, depth: float) -> bool:
    surface = BRepAdaptor_Surface(face.wrapped, False)
    if surface.GetType() != GeomAbs_SurfaceType.GeomAbs_Plane:
        return False
    axis = surface.Plane().Axis()
    is_parallel = abs(normal.dot(axis.Direction().Coord())) > 1 - 1e-9
    return is_parallel and abs(normal.dot(axis.Location().Coord()) - depth) < DEFLECTION / 10


def _polygon(face: cq.Face, direction: Direction) -> shapely.Geometry:
    axes = np.array([direction.right.xyz, direction.up.xyz]).T
    edges = [sampled(edge) @ axes for edge in edge_curves(face.wrapped)]
    # Ends that meet in the solid may differ by its tolerance: give each corner one pair of coordinates.
    ends = np.concatenate([edge[[0, -1]] for edge in edges])
    for edge in edges:
        for end in (0, -1):
            edge[end] = ends[(norm(ends - edge[end]) < DEFLECTION / 5).argmax()]
    return shapely.build_area(shapely.multilinestrings([shapely.linestrings(edge) for edge in edges]))
