"""What the readers of an outline and of a mirror share: the name of a file, and a list of points."""

import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cq_reflector.reading.points import MAX_COORDINATE
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

_CHOICE = re.compile(r"(?is)(?P<file>.*\.dxf)(#layer=(?P<layer>.+?))?(#(?P<number>[0-9]{1,6}))?")


class NamedFile(NamedTuple):
    """A file, and what the user chose in it: "steak.dxf#2" names an outline, and "steak.dxf#layer=CUT" a layer."""

    path: Path
    layer: str | None = None
    number: int | None = None

    @property
    def is_dxf(self) -> bool:
        return self.path.suffix.lower() == ".dxf"


def named_file(name: str | os.PathLike[str]) -> NamedFile:
    found = _CHOICE.fullmatch(os.fspath(name))
    if found is None:
        return NamedFile(Path(name))
    return NamedFile(Path(found["file"]), found["layer"], int(found["number"]) if found["number"] else None)


def are_curves(listed: list[object]) -> bool:
    """Tell a list of CadQuery shapes from a list of points. A vertex is a shape too, but it counts as a point."""
    return all(hasattr(item, "Edges") and not hasattr(item, "toTuple") for item in listed)


def listed_points(key: str, listed: list[object], remedy: str) -> Array:
    """Return points that were given in Python or in the design file, with their two or three coordinates."""
    try:
        points = np.array([point.toTuple() if hasattr(point, "toTuple") else point for point in listed], dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise DesignError(key, "not every point is a pair of numbers", remedy) from None
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise DesignError(key, "not every point is a pair of numbers" if listed else "the list is empty", remedy)
    unsound = np.flatnonzero(~(np.abs(points) <= MAX_COORDINATE).all(axis=1))
    if len(unsound):
        raise DesignError(key, f"point {unsound[0] + 1} is {points[unsound[0]].tolist()}", remedy)
    return points
