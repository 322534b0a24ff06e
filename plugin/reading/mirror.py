"""Reads the user's own mirror, exactly where it is drawn: the origin is the lamp's axis, with Y across and Z up."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from cq_reflector.errors import warn
from cq_reflector.reading.curves.curve import Linework, Remark
from cq_reflector.reading.curves.sheets import MAX_SHEETS, DrawnSheet, drawn_sheets, listed_sheet
from cq_reflector.reading.planar import plane_axes
from cq_reflector.reading.points import read_table
from cq_reflector.reading.sources import NamedFile, are_curves, listed_points, named_file
from cq_reflector.solver.arrays import Array, arc_lengths
from cq_reflector.solver.errors import DesignError

__all__ = ["DrawnSheet", "read_mirror"]

KEY = "mirror"
LONGEST_FACE = 20_000.0
"""The faces of all the sheets together may be this long, mm."""
_IN_PLANE = 1e-6
_GIVE_POINTS = "Give [Y, Z] points in mm, in order along the mirror face, or one such list for each sheet"

Found = tuple[list[DrawnSheet], list[Remark]]


def read_mirror(mirror: object) -> tuple[DrawnSheet, ...]:
    """Return the sheets of a mirror. What is left out or mended is warned of.

    The mirror is a DXF or point file, a list of points, a CadQuery wire, edge or workplane, or a list of any of those.
    """
    source = KEY
    if isinstance(mirror, str | os.PathLike):
        file = named_file(mirror)
        source, (sheets, remarks) = str(file.path), _from_file(file)
    elif isinstance(mirror, Sequence | Iterator | np.ndarray):
        listed = list(mirror)
        if not listed or _is_point(listed[0]):
            sheets, remarks = _from_points(KEY, [listed_points(KEY, listed, _GIVE_POINTS)])
        elif are_curves(listed):
            sheets, remarks = _drawn(listed)
        else:
            return tuple(sheet for item in listed for sheet in read_mirror(item))
    else:
        sheets, remarks = _drawn(mirror)
    warn(f"{source}: {remark}" for remark in remarks if remark.is_warning)
    return tuple(sheets)


def _is_point(item: object) -> bool:
    """Tell a point from a whole sheet. Anything unsound counts as a point, and is refused as one."""
    if isinstance(item, np.ndarray):
        return item.ndim < 2
    if isinstance(item, Sequence) and not isinstance(item, str):
        return not any(isinstance(part, Sequence | np.ndarray) or hasattr(part, "toTuple") for part in item[:1])
    is_sheet = isinstance(item, str | os.PathLike) or hasattr(item, "Edges") or hasattr(item, "vals")
    return hasattr(item, "toTuple") or not is_sheet


def _from_file(file: NamedFile) -> Found:
    if file.number is not None:
        raise DesignError(str(file.path), "a mirror cannot be chosen by number", 'Name its layer: "FILE#layer=NAME"')
    if file.is_dxf:
        from cq_reflector.reading.dxf.linework import read_linework

        linework = read_linework(file.path, file.layer)
        sheets, remarks = drawn_sheets(linework)
        return sheets, linework.remarks + remarks
    table = read_table(file.path)
    groups = groupby(zip(table.sheets, table.points, strict=True), key=lambda row: row[0])
    return _from_points(str(file.path), [np.array([point for _, point in rows]) for _, rows in groups])


def _from_points(source: str, runs: list[Array]) -> Found:
    if len(runs) > MAX_SHEETS:
        raise DesignError(source, f"it has {len(runs)} sheets", f"Give at most {MAX_SHEETS}")
    if (length := sum(arc_lengths(points[:, -2:])[-1] for points in runs)) > LONGEST_FACE:
        raise DesignError(source, f"the path through its points is {length:.0f} mm long", _GIVE_POINTS)
    axes = _axes(source, np.concatenate(runs))
    found = [listed_sheet(source, points[:, axes]) for points in runs]
    return [sheet for sheet, _ in found], [remark for _, remarks in found for remark in remarks]


def _drawn(mirror: object) -> Found:
    from cq_reflector.reading.cad import sample_curves

    curves = sample_curves(KEY, mirror, in_own_plane=False)
    axes = _axes(KEY, np.concatenate([curve.points for curve in curves])) if curves else []
    return drawn_sheets(Linework(KEY, [replace(curve, points=curve.points[:, axes]) for curve in curves]))


def _axes(source: str, points: Array) -> list[int]:
    """One straight line lies in more than one plane. The grill's own plane, YZ, then comes first."""
    return [1, 2] if points.shape[1] == 3 and np.ptp(points[:, 0]) < _IN_PLANE else plane_axes(source, points)
