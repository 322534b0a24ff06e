"""Turns every way to give a product's outline into points in mm."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cq_reflector.errors import warn
from cq_reflector.reading.curves.curve import FLATNESS, Linework, Place, Remark
from cq_reflector.reading.planar import plane_axes
from cq_reflector.reading.points import read_points
from cq_reflector.reading.sources import are_curves, listed_points, named_file
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.parameters import MAX_OUTLINE_POINTS

KEY = "product.outline"


@dataclass(frozen=True, eq=False)
class OutlineReading:
    """The outline that is `used`, and all the polylines that its source `held`, in the source's coordinates, in mm."""

    source: str
    used: Array
    held: tuple[Array, ...] = ()
    remarks: tuple[Remark, ...] = ()

    @property
    def points(self) -> tuple[tuple[float, float], ...]:
        return tuple((across, up) for across, up in self.used.tolist())

    @property
    def notes(self) -> tuple[str, ...]:
        """These sentences say what was left out or mended."""
        return tuple(map(str, self.remarks))

    @property
    def places(self) -> tuple[Place, ...]:
        return tuple(place for remark in self.remarks for place in remark.places)


def read_outline(outline: object, *, convex: bool = False) -> OutlineReading:
    """Read a CSV or DXF file, a list of points, or a CadQuery wire, sketch or workplane.

    With `convex`, a drawing of several outlines gives their convex envelope. What is left out or mended is warned of.
    """
    if isinstance(outline, str | os.PathLike):
        file = named_file(outline)
        if file.is_dxf:
            from cq_reflector.reading.dxf.linework import read_linework

            return _from_linework(read_linework(file.path, file.layer), file.number, convex)
        points = np.array(read_points(file.path))
        points = points[:, plane_axes(str(file.path), points)]
        return OutlineReading(file.path.name, points, (points,))
    if isinstance(outline, Sequence | Iterator | np.ndarray):
        outline = list(outline)
        if not (outline and are_curves(outline)):
            points = listed_points(KEY, outline, "Give a list of [across, up] points in mm")
            return OutlineReading(KEY, points[:, plane_axes(KEY, points)])
    from cq_reflector.reading.cad import sample_curves

    curves = sample_curves(KEY, outline, in_own_plane=True)
    axes = plane_axes(KEY, np.concatenate([curve.points for curve in curves])) if curves else []
    flat = [replace(curve, points=curve.points[:, axes]) for curve in curves]
    return _from_linework(Linework(KEY, flat), None, convex)


def _from_linework(linework: Linework, choice: int | None, convex: bool) -> OutlineReading:
    import shapely

    from cq_reflector.reading.curves.mending import DIGITS
    from cq_reflector.reading.curves.outlines import find_outline

    points, found = find_outline(linework, choice, takes_all=convex)
    if len(points) > MAX_OUTLINE_POINTS:
        points = np.array(shapely.simplify(shapely.LineString(points), FLATNESS / 10, preserve_topology=False).coords)
    remarks = (*linework.remarks, *found)
    warn(f"{linework.source}: {remark}" for remark in remarks if remark.is_warning)
    held = (*(curve.points for curve in linework.curves), *linework.others)
    return OutlineReading(Path(linework.source).name, np.round(points, DIGITS), held, remarks)
