"""Separates the error of a made face from the scatter of the gauge, and measures its waviness.

The error is fitted as a rigid motion, a springback and a cubic spline along the arc. The spline gets only as many spans
as the points bear out, by the Bayesian criterion, so that the gauge's scatter is not taken for ripples.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline
from scipy.special import chdtri

from cq_reflector.solver.arrays import Array, cross, interpolate, turned_left, unit
from cq_reflector.solver.profile.profile import Sheet
from cq_reflector.solver.quality.flaws import springback
from cq_reflector.solver.quality.waviness import COARSEST_GAP, WAVE_SPAN, waviness
from cq_reflector.solver.tracing.scene import SAMPLE_STEP

SHORTEST_SPAN = 5.0
"""No span of the spline is shorter than this, mm, or shorter than the widest gap between the points."""
WIDEST_GAP = 0.15
"""The longest stretch of a sheet without a point may be this share of its arc."""
MOST_BANDS = 5
"""A cloud is cut into at most this many bands along the sheet, since a wave need not run through the whole length."""
COARSE_GAUGE = 0.025
"""A gauge is taken to scatter by more than this only if its points show that, mm."""
_MOST_SPAN_COUNTS = 40
_LEAST_SPARE_POINTS = 4
_MOST_SWING = 2.0
_DIGITS = 6
_FINEST_SCATTER = 1e-3
"""No gauge is taken to be better than this, mm."""
_DRAWS, _CONFIDENCE = 60, 0.97
_SCATTER_CONFIDENCE = 0.99


@dataclass(frozen=True, eq=False)
class SmoothError:
    """The drawn face at close `stations`, and the `errors` of the made one there, along its `normals`.

    Each column of `spread` is one independent way in which the scatter may have moved the errors, by one standard
    deviation.
    """

    stations: Array
    points: Array
    normals: Array
    errors: Array
    spread: Array

    def made_face(self) -> tuple[Array, Array]:
        """Return the points and the normals of the face as it was made."""
        points = self.points + self.errors[:, None] * self.normals
        return points, turned_left(unit(np.gradient(points, axis=0, edge_order=2)))


@dataclass(frozen=True)
class MeasuredWaviness:
    """The waviness of one sheet and its `limit`, in mm. `at` is (Y, Z) of the middle of the worst span.

    `uncertainty` is the waviness that the gauge's scatter alone may give. A wave that is lower than `unseen` may be
    lost in that scatter.
    """

    sheet: str
    height: float
    limit: float
    uncertainty: float
    at: tuple[float, float]
    unseen: float

    @property
    def excess(self) -> float:
        """How far the waviness is surely over its limit. It is negative for a sheet that passes."""
        return self.height - self.uncertainty - self.limit


def widest_gap(sheet: Sheet, stations: Array) -> float:
    """Return the longest stretch of the sheet's arc that has no point."""
    return float(np.diff(np.sort(np.concatenate([[0, sheet.face.t[-1]], stations]))).max())


def smooth_error(sheet: Sheet, stations: Array, deviations: Array) -> SmoothError:
    """Return the error of a sheet's face, from the deviations of points at these stations along its arc."""
    # A point that is listed twice is no second witness of a wave.
    stations, deviations = np.unique(np.round([stations, deviations], _DIGITS), axis=1)
    length, count = sheet.face.t[-1], len(stations)
    at = np.linspace(0, length, int(length / SAMPLE_STEP) + 8)
    points, normals = sheet.face(at), turned_left(unit(sheet.face(at, 1)))
    form = np.column_stack([normals, cross(points, normals), springback(points, normals)])
    form /= np.linalg.norm(form, axis=0) / np.sqrt(len(at)) + 1e-12
    # Points are pooled at the close stations, so that the size of a scan does not matter.
    _, pool, counts = np.unique(np.rint(stations / at[1]), return_inverse=True, return_counts=True)
    places, means = (np.bincount(pool, values) / counts for values in (stations, deviations))
    within = np.sum((deviations - means[pool]) ** 2)
    most_spans = int(length / max(widest_gap(sheet, stations), SHORTEST_SPAN))
    fits: list[tuple[float, Array, Array]] = []
    for spans in np.unique(np.linspace(0, most_spans, _MOST_SPAN_COUNTS).round().astype(int)):
        knots = np.pad(np.linspace(0, length, spans + 1), 3, mode="edge")
        shapes = np.hstack([form, BSpline.design_matrix(at, knots, 3).toarray()]) if spans else form
        left, sizes, right = np.linalg.svd(interpolate(places, at, shapes) * np.sqrt(counts)[:, None], False)
        # A mix of shapes that the points hardly see could swing far between them, so it is left out.
        modes = shapes @ (right / np.maximum(sizes, 1e-12)[:, None]).T
        is_seen = (np.abs(modes).max(axis=0) < _MOST_SWING) & (sizes > 1e-9 * sizes[0])
        left, modes, spare = left[:, is_seen], modes[:, is_seen], max(count - is_seen.sum(), 1)
        if fits and spare < _LEAST_SPARE_POINTS:
            break
        weights = left.T @ (means * np.sqrt(counts))
        misfit = within + np.sum((means * np.sqrt(counts) - left @ weights) ** 2)
        variance = misfit / spare + _FINEST_SCATTER**2
        score = count * np.log(variance) + len(weights) * np.log(count)
        # Few spare points may understate the scatter by chance, so the most that it is likely to be is taken.
        likely_most = max(variance, min(variance * spare / chdtri(spare, _SCATTER_CONFIDENCE), COARSE_GAUGE**2))
        fits.append((score, modes @ weights, modes * np.sqrt(likely_most)))
    _, errors, spread = min(fits, key=lambda fit: fit[0])
    return SmoothError(at, points, normals, errors, spread)


def measured_waviness(sheet: Sheet, limit: float, stations: Array, along: Array, deviations: Array) -> MeasuredWaviness:
    """Return the waviness of the sheet as a whole, or that of a band of its length if that is worse."""
    found = []
    for own in [np.arange(len(stations)), *_bands(sheet, stations, along)]:
        error = smooth_error(sheet, stations[own], deviations[own])
        height, station = waviness(error.points, error.normals, error.errors)
        draws = error.spread @ np.random.default_rng(0).normal(size=(error.spread.shape[1], _DRAWS))
        by_chance = [waviness(error.points, error.normals, draw)[0] for draw in draws.T]
        across, up = sheet.face(station).tolist()
        scatter = np.std(deviations[own] - np.interp(stations[own], error.stations, error.errors))
        unseen = float(2 * scatter / np.sqrt(max(1, len(own) * COARSEST_GAP / error.stations[-1])))
        uncertainty = float(np.quantile(by_chance, _CONFIDENCE))
        found.append(MeasuredWaviness(sheet.name, height, limit, uncertainty, (across, up), unseen))
    return max(found, key=lambda each: each.excess)


def _bands(sheet: Sheet, stations: Array, along: Array) -> list[NDArray[np.intp]]:
    """Return the indices of the points in each band, for as many bands as still reach from edge to edge."""
    if np.ptp(along) < WAVE_SPAN:
        return []
    band_of = np.minimum((MOST_BANDS * (along - along.min()) / np.ptp(along)).astype(int), MOST_BANDS - 1)
    bands = [np.flatnonzero(band_of == band) for band in range(MOST_BANDS)]
    return [own for own in bands if widest_gap(sheet, stations[own]) <= min(COARSEST_GAP, sheet.face.t[-1] / 10)]
