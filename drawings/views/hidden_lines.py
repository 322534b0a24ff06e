"""Hidden-line removal: exact for a part, and on meshes for the assembly, where exact takes ten times as long."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import cadquery as cq
import numpy as np
import shapely
from ezdxf.math import Vec2
from OCP.BRep import BRep_Tool
from OCP.BRepLib import BRepLib
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GeomAbs import GeomAbs_CurveType
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.HLRAlgo import HLRAlgo_Projector
from OCP.HLRBRep import HLRBRep_Algo, HLRBRep_HLRToShape, HLRBRep_PolyAlgo, HLRBRep_PolyHLRToShape
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

from cq_reflector.drawings.marks.marks import Arc, Curve, Pen, Stroke
from cq_reflector.drawings.views.projection import DEFLECTION, Direction, edge_curves, sampled
from cq_reflector.drawings.views.repeats import without_repeats
from cq_reflector.geometry.model.part import Assembly, Instance, Part, Source
from cq_reflector.solver.arrays import Array, cross, norm

MESH_DEFLECTION = 0.1
"""mm: at the general view's scales, a fifth of a thin line's width or less."""
MESH_ANGLE = 0.8
MOST_MITRES = 40
"""With more elliptic edges, as on a grate of cranked wires, the exact way takes many seconds."""

_MESHES: WeakKeyDictionary[Part, cq.Shape] = WeakKeyDictionary()


def smoothed(shape: cq.Shape) -> cq.Shape:
    """A copy that knows which of its edges are seams or tangent, so that they are not drawn as corners."""
    copy = shape.copy()
    BRepLib.EncodeRegularity_s(copy.wrapped, 0.01)
    return copy


def meshed(shape: cq.Shape) -> cq.Shape:
    """A copy: a mesh stays with its shape, and would stand in for that of the STL file."""
    copy = smoothed(shape)
    parameters = IMeshTools_Parameters()
    parameters.Deflection, parameters.Angle = MESH_DEFLECTION, MESH_ANGLE
    # Our faces are straight in one direction, so their edges say everything.
    parameters.ControlSurfaceDeflection = False
    parameters.DeflectionInterior, parameters.AngleInterior = 1e6, math.pi
    BRepMesh_IncrementalMesh(copy.wrapped, parameters)
    return copy


def placed_meshes(assembly: Assembly) -> dict[Instance, cq.Shape]:
    """Return a mesh of everything but the product, each in its place. A part is meshed once for all its views."""
    instances = [each for each in assembly.instances if each.part.source != Source.REFERENCE]
    for each in instances:
        if each.part not in _MESHES:
            _MESHES[each.part] = meshed(each.part.solid)
    return {each: _MESHES[each.part].moved(each.location) for each in instances}


def outlines(shape: cq.Shape, direction: Direction) -> list[Curve]:
    """The visible edges and silhouettes of a `smoothed` shape, and the hidden ones that they do not cover."""
    if sum(edge.GetType() == GeomAbs_CurveType.GeomAbs_Ellipse for edge in edge_curves(shape.wrapped)) > MOST_MITRES:
        return Picture([meshed(shape)], direction).outlines()
    algorithm = HLRBRep_Algo()
    algorithm.Add(shape.wrapped)
    algorithm.Projector(_projector(direction))
    algorithm.Update()
    algorithm.Hide()
    result = HLRBRep_HLRToShape(algorithm)
    visible = _curves((result.VCompound(), result.OutLineVCompound()), Pen.OUTLINE)
    hidden = _curves((result.HCompound(), result.OutLineHCompound()), Pen.HIDDEN)
    return without_repeats([*visible, *hidden])


class Picture:
    """What shows of `meshed` shapes that hide one another."""

    def __init__(self, shapes: Sequence[cq.Shape], direction: Direction) -> None:
        algorithm = HLRBRep_PolyAlgo()
        for shape in shapes:
            algorithm.Load(shape.wrapped)
        algorithm.Projector(_projector(direction))
        algorithm.Update()
        self._is_along_axis = max(map(abs, direction.towards_viewer)) > 0.999
        self._result = HLRBRep_PolyHLRToShape()
        self._result.Update(algorithm)

    def segments(self, *only: cq.Shape) -> Array:
        """Of all the shapes, or of `only` one, shaped (n, 2, 2)."""
        result, chosen = self._result, [shape.wrapped for shape in only]
        return _segments(
            (result.VCompound(*chosen), result.OutLineVCompound(*chosen), result.Rg1LineVCompound(*chosen))
        )

    @cached_property
    def all_segments(self) -> Array:
        return self.segments()

    def outlines(self) -> list[Curve]:
        """As on a part's drawing: with hidden lines, and without tangent edges."""
        result = self._result
        visible = _segments((result.VCompound(), result.OutLineVCompound()))
        hidden = _segments((result.HCompound(), result.OutLineHCompound()))
        return without_repeats(
            [*(Stroke(line, Pen.OUTLINE) for line in visible), *(Stroke(line, Pen.HIDDEN) for line in hidden)]
        )

    def curves(self, pen: Pen) -> list[Curve]:
        """The segments, each drawn once and chained into polylines."""
        on_grid = np.round(self.all_segments / DEFLECTION) @ (1, 1j)
        ends = np.unique(np.sort(on_grid[on_grid[:, 0] != on_grid[:, 1]]).view(float), axis=0) * DEFLECTION
        segments = shapely.multilinestrings(shapely.linestrings(ends.reshape(-1, 2, 2)))
        if self._is_along_axis:
            # Only there do many edges lie partly on one another.
            segments = shapely.union_all(segments, grid_size=DEFLECTION)
        lines = shapely.get_parts(shapely.line_merge(segments))
        lines = shapely.simplify(lines[shapely.length(lines) > 3 * MESH_DEFLECTION], MESH_DEFLECTION / 2)
        splits = np.cumsum(shapely.get_num_coordinates(lines))[:-1]
        return [Stroke(points, pen) for points in np.split(shapely.get_coordinates(lines), splits) if len(points)]


def _segments(compounds: Sequence[Any]) -> Array:
    """Every edge is straight and has two vertices of its own, so these come in pairs."""
    ends = []
    for compound in compounds:
        explorer = TopExp_Explorer(compound, TopAbs_ShapeEnum.TopAbs_VERTEX)
        while explorer.More():
            ends.append(BRep_Tool.Pnt_s(TopoDS.Vertex(explorer.Current())).Coord())
            explorer.Next()
    return np.reshape(ends, (-1, 2, 3))[..., :2]


def _projector(direction: Direction) -> Any:
    return HLRAlgo_Projector(gp_Ax2(gp_Pnt(), gp_Dir(*direction.towards_viewer), gp_Dir(*direction.right)))


def _curves(compounds: Sequence[Any], pen: Pen) -> list[Curve]:
    return [_curve(edge, pen) for compound in compounds if not compound.IsNull() for edge in edge_curves(compound)]


def _curve(curve: Any, pen: Pen) -> Curve:
    if curve.GetType() == GeomAbs_CurveType.GeomAbs_Circle:
        circle, first, last = curve.Circle(), curve.FirstParameter(), curve.LastParameter()
        centre, sweep = Vec2(circle.Location().Coord()), round(math.degrees(last - first), 6)
        middle = (Vec2(curve.Value((first + last) / 2).Coord()) - centre).angle_deg
        return Arc(centre, circle.Radius(), pen, middle - sweep / 2, sweep)
    return Stroke(_straightened(sampled(curve)[:, :2]), pen)


def _straightened(points: Array) -> Array:
    """A curve seen edge-on comes back as a spline that may double back on itself: keep its two extremes."""
    if len(points) == 2:
        return points
    first = points[norm(points - points[0]).argmax()]
    last = points[norm(points - first).argmax()]
    is_straight = np.abs(cross(points - first, last - first)).max() <= DEFLECTION / 5 * norm(last - first)
    return np.array([first, last]) if is_straight else points
