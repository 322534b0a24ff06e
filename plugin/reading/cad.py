"""Gives the edges of a CadQuery wire, face, sketch or workplane as polylines."""

from collections.abc import Sequence

import cadquery as cq
import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.GeomAbs import GeomAbs_Shape
from OCP.TColStd import TColStd_Array1OfReal

from cq_reflector.reading.curves.curve import Curve, Formula, divided, flattened, smooth, straight
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

_FEWEST_STEPS = 16
_STEPS_A_SPAN = 3


def sample_curves(source: str, drawn: object, *, in_own_plane: bool) -> list[Curve]:
    """Return the edges in space. With `in_own_plane`, what is drawn on a workplane comes in that plane's own axes."""
    shapes = _shapes(source, drawn)
    if in_own_plane and isinstance(drawn, cq.Workplane):
        shapes = [shape.transformShape(drawn.plane.fG) for shape in shapes]
    return flattened(source, ((_formula(edge), False) for shape in shapes for edge in shape.Edges()))


def _shapes(source: str, drawn: object) -> list[cq.Shape]:
    if isinstance(drawn, cq.Shape):
        return [drawn]
    if isinstance(drawn, cq.Sketch):
        return list(drawn)
    if isinstance(drawn, cq.Workplane):
        held = _shapes(source, [item for item in drawn.vals() if isinstance(item, cq.Shape | cq.Sketch)])
        return [*drawn.ctx.pendingWires, *drawn.ctx.pendingEdges] or held
    if isinstance(drawn, Sequence) and not isinstance(drawn, str | bytes):
        return [shape for item in drawn for shape in _shapes(source, item)]
    raise DesignError(
        source,
        f"a value of the type {type(drawn).__name__} cannot be read as a curve",
        "Give a CSV or DXF file, points, or a CadQuery wire or sketch",
    )


def _formula(edge: cq.Edge) -> Formula:
    curve = BRepAdaptor_Curve(edge.wrapped)

    def at(stations: Array) -> Array:
        return np.array([curve.Value(station).Coord() for station in stations.tolist()])

    if edge.geomType() == "LINE":
        return straight(at(np.array([curve.FirstParameter(), curve.LastParameter()])))
    spans, corners = _breaks(curve, GeomAbs_Shape.GeomAbs_CN), _breaks(curve, GeomAbs_Shape.GeomAbs_C1)
    return smooth(at, divided(spans, max(_STEPS_A_SPAN, _FEWEST_STEPS // (len(spans) - 1))), corners)


def _breaks(curve: BRepAdaptor_Curve, smoothness: GeomAbs_Shape) -> Array:
    """Return the parameters between which the curve has this smoothness."""
    breaks = TColStd_Array1OfReal(1, curve.NbIntervals(smoothness) + 1)
    curve.Intervals(breaks, smoothness)
    return np.array([breaks.Value(index + 1) for index in range(breaks.Length())])
