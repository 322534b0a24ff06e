"""Judge a made reflector from points measured on its mirror face, and trace the flux that it will give."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import BSpline

from cq_reflector.solver.arrays import Array, turned_left, unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.inspection.registration import Faces, Match, narrowest, register
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.result import FluxMap
from cq_reflector.solver.tracing.scene import SAMPLE_STEP, scene_of, smooth_mirror
from cq_reflector.solver.tracing.trace import trace

KEY = "points"
FEWEST_POINTS = 10
WIDEST_GAP = 0.15
"""The longest stretch of a sheet without a point, as a fraction of its arc."""
WORST_MISFIT = 0.03
"""Points farther from the profile than this fraction of its arc, in rms, were not measured on it."""
MOST_SPANS = 40


@dataclass(frozen=True, eq=False)
class Inspection:
    """`deviations` are in mm, positive towards the lamp, after the best fit; `worst_at` is (Y, Z) of the largest."""

    sheets: tuple[str, ...]
    deviations: Array
    worst_at: tuple[float, float]
    tolerance: float
    measured: FluxMap
    nominal: FluxMap

    @property
    def largest(self) -> float:
        return float(np.abs(self.deviations).max())

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.deviations**2)))

    @property
    def passed(self) -> bool:
        """The profile tolerance is a zone's whole width."""
        return self.largest <= self.tolerance / 2

    def as_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "sheets": list(self.sheets),
            "points": len(self.deviations),
            "profile_tolerance_mm": self.tolerance,
            "deviation": {"largest_mm": self.largest, "rms_mm": self.rms, "largest_at_mm": list(self.worst_at)},
            "traced": {"measured": self.measured.summary(), "nominal": self.nominal.summary()},
        }


def inspect_points(profile: Profile, points: Array, profile_tolerance: float, tracing: Tracing) -> Inspection:
    """`points` are shaped (n, 2) or (n, 3). They lie on one sheet, or on all the upper ones as assembled.

    The sheet or set that they fit best is taken.
    """
    points = np.asarray(points, dtype=float)
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not np.isfinite(points).all():
        raise DesignError(KEY, "each point needs two or three finite numbers", "Give x, y or x, y, z in mm")
    if (count := len(np.unique(points, axis=0))) < FEWEST_POINTS:
        raise DesignError(KEY, f"{count} different points are too few", f"Measure {FEWEST_POINTS} or more; 60 is good")
    fits = [(register(points, faces), faces) for faces in map(Faces, _candidates(profile))]
    match, faces = min(fits, key=lambda fit: (_fault(*fit) is not None, round(fit[0].misfit, 5)))
    if fault := _fault(match, faces):
        raise fault

    scene = made = scene_of(profile)
    for index, sheet in enumerate(faces.sheets):
        own = match.sheets == index
        face, normals = _measured_face(sheet, match.stations[own], match.deviations[own])
        made = made.with_mirror(profile.sheets.index(sheet), smooth_mirror(profile, sheet, face, normals))
    surface = "underside" if faces.sheets[0].below_grate else "top"
    measured, nominal = (getattr(trace(each, tracing), surface) for each in (made, scene))
    zone = narrowest(match, faces)
    across, up = zone.points[np.abs(zone.deviations).argmax()].tolist()
    names = tuple(sheet.name for sheet in faces.sheets)
    return Inspection(names, zone.deviations, (across, up), profile_tolerance, measured, nominal)


def _candidates(profile: Profile) -> list[tuple[Sheet, ...]]:
    singles: list[tuple[Sheet, ...]] = [(sheet,) for sheet in profile.sheets]
    return [*singles, profile.upper_sheets] if len(profile.upper_sheets) > 1 else singles


def _fault(match: Match, faces: Faces) -> DesignError | None:
    """Why these points cannot stand for these sheets."""
    if match.misfit > WORST_MISFIT * sum(sheet.face.t[-1] for sheet in faces.sheets):
        return DesignError(
            KEY,
            f"they lie {match.misfit:.1f} mm rms from the profile at best",
            "Check that they are in mm, on the mirror face alone, and that this is their design file",
        )
    for index, sheet in enumerate(faces.sheets):
        length = sheet.face.t[-1]
        stations = np.sort(np.concatenate([[0, length], match.stations[match.sheets == index]]))
        if (gap := np.diff(stations).max()) > WIDEST_GAP * length:
            return DesignError(
                KEY,
                f"{gap:.0f} mm of the {length:.0f} mm arc of {sheet.name} has no point",
                f"Measure in mm, from edge to edge, at most {WIDEST_GAP * length:.0f} mm apart",
            )
    return None


def _measured_face(sheet: Sheet, stations: Array, deviations: Array) -> tuple[Array, Array]:
    """Points and normals of the face, moved by the smooth part of the deviations."""
    length = sheet.face.t[-1]
    error = _smooth_error(stations, deviations, length)
    at = np.linspace(0, length, int(length / SAMPLE_STEP) + 8)
    points = sheet.face(at) + error(at)[:, None] * turned_left(unit(sheet.face(at, 1)))
    return points, turned_left(unit(np.gradient(points, axis=0, edge_order=2)))


def _smooth_error(stations: Array, deviations: Array, length: float) -> BSpline:
    """The cubic spline with as many spans as the data bear out (the Bayesian criterion), so that the gauge's own
    scatter is not traced as ripples."""
    count, fits = len(stations), []
    widest_gap = np.diff(np.sort(np.concatenate([[0, length], stations]))).max()
    for spans in range(1, int(np.clip(length / (2 * widest_gap), 1, MOST_SPANS)) + 1):
        knots = np.pad(np.linspace(0, length, spans + 1), 3, mode="edge")
        rows = BSpline.design_matrix(stations, knots, 3)
        weights = np.linalg.lstsq((rows.T @ rows).toarray(), rows.T @ deviations, rcond=None)[0]
        scatter = np.mean((rows @ weights - deviations) ** 2) + 1e-10
        fits.append((count * np.log(scatter) + len(weights) * np.log(count), BSpline(knots, weights, 3)))
    return min(fits, key=lambda fit: fit[0])[1]
