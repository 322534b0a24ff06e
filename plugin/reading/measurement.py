"""Reads the points that were measured on a made mirror, from a table, a scan or an array."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cq_reflector.reading.lost_points import lost_note, lost_points
from cq_reflector.reading.points import read_table
from cq_reflector.reading.scans import SCAN_SUFFIXES, read_scan
from cq_reflector.reading.sources import listed_points
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

KEY = "points"


@dataclass(frozen=True, eq=False)
class Measurement:
    """The `points` are in mm, with two or three coordinates. The `notes` say which columns or vertices they are."""

    points: Array
    notes: tuple[str, ...] = ()
    is_scan: bool = False


def read_measurement(source: object, columns: str | Sequence[str | int] | None = None) -> Measurement:
    """Read a text table, a PLY or STL scan, or a list of points.

    `columns` names the columns of a table that hold the measured coordinates, by heading or by number from 1. It is a
    list, or one text such as "Meas X,Meas Y".
    """
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if path is not None and path.suffix.lower() not in SCAN_SUFFIXES:
        listed = columns if isinstance(columns, Iterable) and not isinstance(columns, str) else str(columns).split(",")
        chosen = None if columns is None else [str(name).strip() for name in listed]
        table = read_table(path, chosen, is_measurement=True)
        return Measurement(np.array(table.points), table.notes)
    if columns is not None:
        raise DesignError("columns", "only a text file of points has columns to choose from", "Leave it out")
    if path is not None:
        points, notes = read_scan(path)
        return Measurement(points, tuple(notes), is_scan=True)
    remedy = "Give a file, or a list of points with two or three coordinates in mm"
    points = listed_points(KEY, list(source) if isinstance(source, Iterable) else [source], remedy)
    is_lost = lost_points(points)
    if is_lost.any() and not is_lost.all():
        return Measurement(points[~is_lost], (lost_note(int(is_lost.sum())),))
    return Measurement(points)
