"""Plane regions extruded along their normal. Parts are unions of them, which keeps solids and checks quick."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cadquery as cq
import numpy as np
import shapely
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.TopoDS import TopoDS, TopoDS_Wire

from cq_reflector.geometry.model.frame import WORLD, Frame
from cq_reflector.geometry.model.part import Part
from cq_reflector.geometry.plane.contour import Circle, Ring, arc_point, edges, flattened
from cq_reflector.solver.arrays import Array


@dataclass(frozen=True, eq=False)
class Prism:
    """The region within `outline`, less `holes`, from the plane of `frame` to `depth` along its normal."""

    frame: Frame
    outline: Ring
    depth: float
    holes: tuple[Ring, ...] = ()

    @cached_property
    def region(self) -> shapely.Polygon:
        return shapely.Polygon(flattened(self.outline), [flattened(hole) for hole in self.holes])

    def corners(self) -> Array:
        """Return the vertices at both ends, shaped (n, 3). A circle counts as its four quadrant points."""
        points: list[Sequence[float]] = []
        for ring in (self.outline, *self.holes):
            if isinstance(ring, Circle):
                (x, y), radius = ring.centre, ring.diameter / 2
                points += [(x + radius, y), (x, y + radius), (x - radius, y), (x, y - radius)]
            else:
                points += [vertex[:2] for vertex in ring.vertices]
        base = self.frame.point(np.array(points))
        return np.concatenate([base, base + self.depth * self.frame.normal])

    def placed(self, frame: Frame) -> Prism:
        return replace(self, frame=frame.carrying(self.frame))

    def solid(self) -> cq.Solid:
        plane = gp_Pln(gp_Pnt(*self.frame.origin), gp_Dir(*self.frame.normal))
        face = BRepBuilderAPI_MakeFace(plane, _wire(self.frame, self.outline, anticlockwise=True), False)
        for hole in self.holes:
            face.Add(_wire(self.frame, hole, anticlockwise=False))
        return cq.Solid(BRepPrimAPI_MakePrism(face.Face(), gp_Vec(*self.depth * self.frame.normal)).Shape())


@dataclass(frozen=True, eq=False)
class PrismPart(Part):
    """A part that lies within its `prisms`."""

    prisms: tuple[Prism, ...] = ()


def fused(prisms: Sequence[Prism], *, overlapping: bool = False) -> cq.Solid:
    """Return one solid from prisms that meet face to face, or that are `overlapping`."""
    first, *others = (prism.solid() for prism in prisms)
    if not others:
        return first
    (solid,) = first.fuse(*others, glue=not overlapping).clean().Solids()
    return solid


def turned(start: float, *steps: tuple[float, float] | tuple[float, float, float], frame: Frame = WORLD) -> list[Prism]:
    """Return a stepped round shape that runs along the frame's normal from `start`.

    Each step is (length, diameter), or (length, diameter, bore) if it is hollow.
    """
    prisms, centre = [], (0.0, 0.0)
    for length, diameter, *bore in steps:
        holes = tuple(Circle(centre, size) for size in bore)
        prisms.append(Prism(frame.shifted(n=start), Circle(centre, diameter), length, holes))
        start += length
    return prisms


def _wire(frame: Frame, ring: Ring, *, anticlockwise: bool) -> TopoDS_Wire:
    def at(x: float, y: float) -> gp_Pnt:
        return gp_Pnt(*frame.point((x, y)))

    builder = BRepBuilderAPI_MakeWire()
    if isinstance(ring, Circle):
        axes = gp_Ax2(at(*ring.centre), gp_Dir(*frame.normal), gp_Dir(*frame.axes[0]))
        builder.Add(BRepBuilderAPI_MakeEdge(gp_Circ(axes, ring.diameter / 2)).Edge())
    else:
        for start, end in edges(ring):
            first, last = at(start.x, start.y), at(end.x, end.y)
            if start.bulge:
                middle = arc_point(start, end, 0.5)
                arc = GC_MakeArcOfCircle(first, at(middle.real, middle.imag), last).Value()
                builder.Add(BRepBuilderAPI_MakeEdge(arc).Edge())
            else:
                builder.Add(BRepBuilderAPI_MakeEdge(first, last).Edge())
    is_anticlockwise = isinstance(ring, Circle) or shapely.LinearRing(flattened(ring, 0.05)).is_ccw
    return builder.Wire() if is_anticlockwise == anticlockwise else TopoDS.Wire(builder.Wire().Reversed())
