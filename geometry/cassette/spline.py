"""The solver's splines as CadQuery shapes, control point for control point. The section's (x, y) is (Y, Z)."""

import cadquery as cq
import numpy as np
from numpy.typing import ArrayLike
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeSolid
from OCP.Geom import Geom_BSplineCurve, Geom_BSplineSurface
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.Precision import Precision
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
from OCP.TopAbs import TopAbs_FORWARD
from OCP.TopExp import TopExp
from OCP.TopoDS import TopoDS_Edge, TopoDS_Shell, TopoDS_Wire
from scipy.interpolate import BSpline

from cq_reflector.solver.profile.profile import Sheet


def profile_wire(sheet: Sheet) -> cq.Wire:
    """Return the mirror face's profile in the plane X = 0, from the sheet's first edge to its last."""
    return cq.Wire.assembleEdges([spline_edge(sheet.face)])


def spline_edge(spline: BSpline, x: float = 0.0) -> cq.Edge:
    """Return a clamped spline of the section, in the plane X = `x`."""
    poles = TColgp_Array1OfPnt(1, len(spline.c))
    for index, (across, up) in enumerate(spline.c.tolist(), 1):
        poles.SetValue(index, gp_Pnt(x, across, up))
    return cq.Edge(BRepBuilderAPI_MakeEdge(Geom_BSplineCurve(poles, *_knots(spline.t), spline.k)).Edge())


def extruded_face(spline: BSpline, length: float) -> cq.Face:
    """Return the spline drawn along X, centred on the lamp. The face looks to the spline's left.

    It is a B-spline surface with the curve along v, because Open CASCADE takes the number of points of its volume
    integral from v. On a surface of extrusion it takes 18, and every program built on it is 0.1 % off on a thin sheet.
    """
    poles = TColgp_Array2OfPnt(1, 2, 1, len(spline.c))
    for index, (across, up) in enumerate(spline.c.tolist(), 1):
        poles.SetValue(1, index, gp_Pnt(-length / 2, across, up))
        poles.SetValue(2, index, gp_Pnt(length / 2, across, up))
    (u_knots, u_counts), (v_knots, v_counts) = _knots([0, 0, length, length]), _knots(spline.t)
    surface = Geom_BSplineSurface(poles, u_knots, v_knots, u_counts, v_counts, 1, spline.k)
    return cq.Face(BRepBuilderAPI_MakeFace(surface, Precision.Confusion_s()).Face())


def slab(front: cq.Face, behind: cq.Face) -> cq.Solid:
    """Return the solid between two extruded faces, closed by four flat ones. Sewing is slow, so it is not used."""
    inner, outer = _sides(front), _sides(behind)
    links = [
        BRepBuilderAPI_MakeEdge(*(TopExp.FirstVertex_s(edge, True) for edge in twins)).Edge()
        for twins in zip(inner, outer, strict=True)
    ]
    builder, shell = BRep_Builder(), TopoDS_Shell()
    builder.MakeShell(shell)
    builder.Add(shell, front.wrapped)
    builder.Add(shell, behind.wrapped.Reversed())
    for side in range(4):
        ring = TopoDS_Wire()
        builder.MakeWire(ring)
        for edge in (inner[side].Reversed(), links[side], outer[side], links[(side + 1) % 4].Reversed()):
            builder.Add(ring, edge)
        builder.Add(shell, BRepBuilderAPI_MakeFace(_outward_plane(inner[side], links[side]), ring, False).Face())
    shell.Closed(True)
    return cq.Solid(BRepBuilderAPI_MakeSolid(shell).Solid())


def _sides(face: cq.Face) -> list[TopoDS_Edge]:
    """Return the edges of the face, in the order and the sense of its ring."""
    return [edge.wrapped for edge in face.outerWire()]


def _outward_plane(side: TopoDS_Edge, link: TopoDS_Edge) -> gp_Pln:
    """Return the plane through a side of the front face, and the link from that side's start to the back."""
    start, behind = (BRep_Tool.Pnt_s(vertex) for vertex in (TopExp.FirstVertex_s(link), TopExp.LastVertex_s(link)))
    curve, along = BRepAdaptor_Curve(side), gp_Vec()
    forward = side.Orientation() == TopAbs_FORWARD
    curve.D1(curve.FirstParameter() if forward else curve.LastParameter(), gp_Pnt(), along)
    return gp_Pln(start, gp_Dir(gp_Vec(start, behind).Crossed(along if forward else along.Reversed())))


def _knots(vector: ArrayLike) -> tuple[TColStd_Array1OfReal, TColStd_Array1OfInteger]:
    """Return a knot vector as its distinct knots and their multiplicities."""
    values, counts = np.unique(vector, return_counts=True)
    knots, multiplicities = TColStd_Array1OfReal(1, len(values)), TColStd_Array1OfInteger(1, len(values))
    for index, (value, count) in enumerate(zip(values.tolist(), counts.tolist(), strict=True), 1):
        knots.SetValue(index, value)
        multiplicities.SetValue(index, count)
    return knots, multiplicities
