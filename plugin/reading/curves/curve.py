"""A drawn curve as a polyline, and the remarks that a reader makes about a drawing."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

FLATNESS = 0.001
"""The most that a polyline strays from the curve that it stands for, mm."""
MAX_DRAWN_POINTS = 200_000
"""The most points that all the curves of one drawing may take."""
_MOST_PLACES_NAMED = 5
_MOST_REFINEMENTS = 12
_MOST_PIECES_A_STEP = 64
_MARGIN = 0.8
"""A step is judged at its thirds alone, where it strays a little less than it does at its worst."""

Place = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Curve:
    """A polyline in mm. A point is either a corner that was drawn, or a sample of a smooth stretch."""

    points: Array
    is_corner: NDArray[np.bool_]
    is_dashed: bool = False


@dataclass(frozen=True, eq=False)
class Formula:
    """An exact curve, which has the `points` at the rising parameters `stations`.

    `at` gives its points at any parameters, and is None if the curve is straight between the stations.
    `corners` are those stations at which its direction may jump. Its two ends always count as corners.
    """

    stations: Array
    points: Array
    at: Callable[[Array], Array] | None = None
    corners: Array = field(default_factory=lambda: np.empty(0))

    def moved(self, matrix: Array) -> "Formula":
        """Return the curve under a 4 × 4 matrix, which acts on row vectors as ezdxf's do."""
        linear, shift, at = matrix[:3, :3], matrix[3, :3], self.at
        moved_at = None if at is None else lambda stations: at(stations) @ linear + shift
        return Formula(self.stations, self.points @ linear + shift, moved_at, self.corners)


def straight(points: Array) -> Formula:
    """Return the polyline through these points."""
    return Formula(np.arange(len(points), dtype=float), points)


def smooth(at: Callable[[Array], Array], stations: Array, corners: Sequence[float] | Array = ()) -> Formula:
    """Return the curve that `at` gives. The stations must be close enough to show every turn of it."""
    return Formula(stations, at(stations), at, np.asarray(corners, dtype=float))


def divided(stations: Array, pieces: int | NDArray[np.int_]) -> Array:
    """Cut each step between the stations into equal pieces. The stations themselves stay exactly as they are."""
    counts = np.broadcast_to(pieces, len(stations) - 1)
    step = np.repeat(np.arange(len(counts)), counts)
    within = np.arange(len(step)) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.append(stations[step] + np.diff(stations)[step] * within / counts[step], stations[-1])


def flattened(source: str, formulas: Iterable[tuple[Formula, bool]]) -> list[Curve]:
    """Turn curves in mm into polylines within `FLATNESS`. Each curve comes with whether it is dashed."""
    curves, room = [], MAX_DRAWN_POINTS
    for formula, is_dashed in formulas:
        stations, points = formula.stations, formula.points
        for _ in range(_MOST_REFINEMENTS):
            pieces = _pieces_needed(formula.at, stations, points) if formula.at else np.ones(1, dtype=int)
            if formula.at is None or pieces.max() == 1:
                break
            if pieces.sum() > room:
                raise too_many_points(source)
            stations = divided(stations, pieces)
            points = formula.at(stations)
        if (room := room - len(points)) < 0:
            raise too_many_points(source)
        is_corner = np.full(len(points), formula.at is None)
        is_corner[[0, -1, *np.searchsorted(stations[:-1], formula.corners)]] = True
        curves.append(Curve(points, is_corner, is_dashed))
    return curves


def too_many_points(source: str) -> DesignError:
    return DesignError(source, f"its curves take more than {MAX_DRAWN_POINTS} points", "Keep only the section in it")


def _pieces_needed(at: Callable[[Array], Array], stations: Array, points: Array) -> NDArray[np.int_]:
    """Return how many pieces each step needs. A step's stray falls with the square of its length."""
    chords = np.diff(points, axis=0)
    thirds = stations[:-1] + np.diff(stations) * np.array([[1 / 3], [2 / 3]])
    offsets = at(thirds.ravel()).reshape(2, -1, 3) - points[:-1]
    shares = np.clip((offsets * chords).sum(axis=2) / ((chords**2).sum(axis=1) + 1e-30), 0, 1)
    strays = np.nan_to_num(np.linalg.norm(offsets - shares[..., None] * chords, axis=2).max(axis=0))
    return np.clip(np.ceil(np.sqrt(strays / (_MARGIN * FLATNESS))), 1, _MOST_PIECES_A_STEP).astype(int)


@dataclass(frozen=True)
class Remark:
    """Something that was left out or mended, with its places in the drawing's own coordinates, in mm.

    A remark that is not a warning concerns something that the drawing does not show, and stands in the report alone.
    """

    what: str
    places: tuple[Place, ...] = ()
    is_warning: bool = True

    def __str__(self) -> str:
        if not self.places:
            return f"{self.what}."
        more = len(self.places) - _MOST_PLACES_NAMED
        named = ", ".join(map(place_text, self.places[:_MOST_PLACES_NAMED]))
        return f"{self.what}, at {named}{f' and {more} more places' if more > 0 else ''}."


def remarks_at(what: str, places: Iterable[Sequence[float] | Array], *, is_warning: bool = True) -> list[Remark]:
    """Return one remark for all these places, or none if there are no places."""
    listed = tuple(dict.fromkeys((round(float(place[0]), 2), round(float(place[1]), 2)) for place in places))
    return [Remark(what, listed, is_warning)] if listed else []


def place_text(place: Sequence[float] | Array) -> str:
    return "({:.10g}, {:.10g})".format(*(round(float(value), 2) + 0.0 for value in place[:2]))


@dataclass(frozen=True, eq=False)
class Linework:
    """The plane curves that a file or a CadQuery object holds. `others` are on layers that the user did not choose."""

    source: str
    curves: list[Curve]
    remarks: list[Remark] = field(default_factory=list)
    others: list[Array] = field(default_factory=list)
    layers: tuple[str, ...] = ()
