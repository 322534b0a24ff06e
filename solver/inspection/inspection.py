"""Judges a made mirror from points that were measured on its face, and traces the flux that it will give."""

import math
from dataclasses import dataclass
from itertools import groupby
from numbers import Real
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.forming.springback import FlatSheet
from cq_reflector.solver.inspection.free import FreePart, fit_strength
from cq_reflector.solver.inspection.hints import hints
from cq_reflector.solver.inspection.registration import Faces, Match, register
from cq_reflector.solver.inspection.strays import MOST_STRAYS, find_strays
from cq_reflector.solver.inspection.waves import (
    WIDEST_GAP,
    MeasuredWaviness,
    measured_waviness,
    smooth_error,
    widest_gap,
)
from cq_reflector.solver.inspection.zone import narrowest
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.quality.waviness import COARSEST_GAP, WAVE_SPAN, waviness_limit
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.result import FluxMap
from cq_reflector.solver.tracing.scene import scene_of, smooth_mirror
from cq_reflector.solver.tracing.trace import trace

KEY = "points"
FEWEST_POINTS = 10
LARGEST_PROBE = 20.0
FEWEST_SCANNED = 2000
"""This many points are a scan, whatever kind of file they came in."""
_MOST_STRAYS_NAMED = 3
_TRIAL_POINTS = 1500
_STRETCHES = FEWEST_POINTS
_IF_FREE = "A part that is out of its slots needs --free, and must be trimmed"


class HasProfileZone(Protocol):
    """The design's tolerances, as far as the inspection needs them."""

    @property
    def profile(self) -> float: ...


@dataclass(frozen=True, eq=False)
class Inspection:
    """The verdict on a made mirror. Lengths are in mm, and places are (Y, Z) in the grill's frame."""

    sheets: tuple[str, ...]
    """The names of the sheets that the points lie on."""
    deviations: Array
    """Each point's distance from the drawn face in the narrowest zone, positive towards the lamp. Strays have none."""
    worst_at: tuple[float, float]
    """The place of the largest deviation."""
    tolerance: float
    """The whole width of the profile zone."""
    waves: MeasuredWaviness
    """The waviness of the sheet that is worst against its own limit."""
    measured: FluxMap
    """The flux that the mirror gives as it was made."""
    nominal: FluxMap
    """The flux that it gives as it is drawn."""
    places: Match
    """Where each point lies: its sheet, its arc from that sheet's first edge, and its place in the section."""
    free: FreePart | None = None
    """What was found of a part out of its slots. Its `deviations` are those that the yield strength leaves over."""
    strays: tuple[int, ...] = ()
    """The indices of the points of a scan that were left out."""
    probe: float = 0.0
    notes: tuple[str, ...] = ()
    """Hints and doubts about the measurement, as sentences."""

    @property
    def largest(self) -> float:
        return float(np.abs(self.deviations).max())

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.deviations**2)))

    @property
    def waviness(self) -> float:
        return self.waves.height

    @property
    def waviness_limit(self) -> float:
        return self.waves.limit

    @property
    def yield_strength(self) -> float | None:
        """The strength that explains a free part, MPa."""
        return self.free.yield_strength if self.free else None

    @property
    def failures(self) -> tuple[str, ...]:
        """The limits that the part breaks: "size" when free, "profile" in its slots, and "waviness"."""
        broken = {
            "size": self.free is not None and not self.free.is_within_limit,
            "profile": (self.free.in_slots if self.free else self.largest) > self.tolerance / 2,
            "waviness": self.waves.excess > 0,
        }
        return tuple(name for name, is_broken in broken.items() if is_broken)

    @property
    def passed(self) -> bool:
        return not self.failures

    def as_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "failures": list(self.failures),
            "sheets": list(self.sheets),
            "points": len(self.deviations),
            "stray_points": len(self.strays),
            "probe_diameter_mm": self.probe,
            "profile_tolerance_mm": self.tolerance,
            "deviation": {"largest_mm": self.largest, "rms_mm": self.rms, "largest_at_mm": list(self.worst_at)},
            "stretches": self._stretches(),
            "waviness": {
                "largest_mm": self.waves.height,
                "limit_mm": self.waves.limit,
                "uncertainty_mm": self.waves.uncertainty,
                "span_mm": WAVE_SPAN,
                "sheet": self.waves.sheet,
                "largest_at_mm": list(self.waves.at),
            },
            "traced": {"measured": self.measured.summary(), "nominal": self.nominal.summary()},
            "notes": list(self.notes),
        } | (self.free.as_dict() if self.free else {})

    def _stretches(self) -> list[dict[str, Any]]:
        """Return the signed deviations of about equally many points at a time, along each sheet."""
        rows, stations = [], self.places.stations
        for index, name in enumerate(self.sheets):
            own = np.flatnonzero(self.places.sheets == index)
            for part in np.array_split(
                own[np.argsort(stations[own])], math.ceil(_STRETCHES * len(own) / len(stations))
            ):
                found = self.deviations[part]
                rows.append(
                    {"sheet": name, "arc_mm": stations[part[[0, -1]]].tolist(), "mean_mm": float(found.mean())}
                    | {"least_mm": float(found.min()), "most_mm": float(found.max())}
                )
        return rows


class _Fit(NamedTuple):
    match: Match
    faces: Faces


def inspect_points(
    profile: Profile,
    points: Array,
    tolerances: HasProfileZone | float,
    tracing: Tracing,
    probe: float = 0.0,
    *,
    is_scan: bool = False,
    grate: Grate | None = None,
    formed_for: FlatSheet | None = None,
    ribs: int = 0,
) -> Inspection:
    """Judge points shaped (n, 2) or (n, 3). `probe` is the diameter of the ball whose centres they are.

    They lie on one sheet, on the sheets over one lamp, or on all the upper sheets as assembled. The set that they fit
    best is taken. Of a scan, a few stray points are left out.

    With `formed_for`, they lie on one sheet that is out of its slots, and came from the tool for that stock. It is
    judged as it will lie between its plates and `ribs`.
    """
    points = _checked(points, probe)
    spared = 2 * MOST_STRAYS if is_scan or len(points) >= FEWEST_SCANNED else 0.0
    released = formed_for and fit_strength(profile.sheets, formed_for, _sample(points), probe / 2, spared)
    match, faces = _best_fit([(released,)] if released else _candidates(profile), points, probe / 2, spared)
    strays, notes = _strays(points, match) if spared else (np.empty(0, dtype=int), [])
    if spared:
        match = register(_checked(np.delete(points, strays, axis=0), probe), faces)
    if fault := _fault(match, faces):
        raise DesignError(fault.key, fault.cause, " ".join([f"{fault.remedy}.", *notes]).removesuffix("."))

    scene = made = scene_of(profile, grate)
    waves, gap, free = [], 0.0, None
    tolerance = float(tolerances if isinstance(tolerances, int | float) else tolerances.profile)
    for index, sheet in enumerate(faces.sheets):
        own = match.sheets == index
        stations, deviations = match.stations[own], match.deviations[own]
        error, drawn = smooth_error(sheet, stations, deviations), released.drawn if released else sheet
        free = released.judged(profile, error, tolerance, ribs) if released else None
        face = free.face if free else error.made_face()
        made = made.with_mirror(profile.sheets.index(drawn), smooth_mirror(profile, drawn, *face))
        waves.append(measured_waviness(sheet, waviness_limit(profile, drawn), stations, match.along[own], deviations))
        gap = max(gap, widest_gap(sheet, stations))
    surface = "underside" if faces.sheets[0].below_grate else "top"
    measured, nominal = (getattr(trace(each, tracing), surface) for each in (made, scene))
    zone, worst = match if free else narrowest(match, faces), max(waves, key=lambda each: each.excess)
    across, up = zone.points[np.abs(zone.deviations).argmax()].tolist()
    return Inspection(
        sheets=tuple(sheet.name for sheet in faces.sheets),
        deviations=zone.deviations,
        worst_at=(across, up),
        tolerance=tolerance,
        waves=worst,
        measured=measured,
        nominal=nominal,
        places=zone,
        free=free,
        strays=tuple(strays.tolist()),
        probe=float(probe),
        notes=(*notes, *hints(match, faces), *_doubts(worst, gap), *_note_on_row(profile, faces)),
    )


def _checked(points: Array, probe: object) -> Array:
    if isinstance(probe, bool) or not isinstance(probe, Real) or not 0 <= float(probe) <= LARGEST_PROBE:
        raise DesignError(
            "probe",
            f"{probe!r} is not the diameter of a ball",
            f"Give a number from 0 to {LARGEST_PROBE:g} mm, such as 2",
        )
    points = np.asarray(points, dtype=float)
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not np.isfinite(points).all():
        raise DesignError(KEY, "each point needs two or three finite numbers", "Give x, y or x, y, z in mm")
    if (count := len(np.unique(points, axis=0))) < FEWEST_POINTS:
        raise DesignError(KEY, f"{count} different points are too few", f"Measure {FEWEST_POINTS} or more; 60 is good")
    return points


def _sample(points: Array) -> Array:
    return points[np.sort(np.random.default_rng(0).permutation(len(points))[:_TRIAL_POINTS])]


def _best_fit(sets: list[tuple[Sheet, ...]], points: Array, offset: float, spared: float) -> _Fit:
    """Return the fit to the set of sheets that suits the points best. A sample of a large cloud finds that set."""
    candidates = [Faces(sheets, offset) for sheets in sets]
    if len(candidates) > 1:
        sample = _sample(points)
        fits = [_Fit(register(sample, faces, spared), faces) for faces in candidates]
        best = min(
            fits, key=lambda fit: (_fault(fit.match, fit.faces, spared) is not None, round(fit.match.misfit(spared), 5))
        )
        if len(sample) == len(points):
            return best
        candidates = [best.faces]
    return _Fit(register(points, candidates[0], spared), candidates[0])


def _candidates(profile: Profile) -> list[tuple[Sheet, ...]]:
    upper = profile.upper_sheets
    over_one_lamp = [tuple(sheets) for _, sheets in groupby(upper, key=lambda sheet: sheet.lamp_y)]
    return list(dict.fromkeys([*((sheet,) for sheet in profile.sheets), *over_one_lamp, upper]))


def _fault(match: Match, faces: Faces, spared: float = 0.0) -> DesignError | None:
    """Return why these points cannot stand for these sheets, or None if they can."""
    if match.misfit(spared) > faces.hopeless:
        return DesignError(
            KEY,
            f"they lie {match.misfit(spared):.1f} mm rms from the profile at best",
            "Check that they are in mm, on the mirror face alone, and that this is their design file. " + _IF_FREE,
        )
    for index, sheet in enumerate(faces.sheets):
        length = sheet.face.t[-1]
        if (gap := widest_gap(sheet, match.stations[match.sheets == index])) > WIDEST_GAP * length:
            return DesignError(
                KEY,
                f"{gap:.0f} mm of the {length:.0f} mm arc of {sheet.name} has no point",
                f"Measure in mm, from edge to edge, at most {int(WIDEST_GAP * length)} mm apart. {_IF_FREE}",
            )
    return None


def _strays(points: Array, match: Match) -> tuple[NDArray[np.int_], list[str]]:
    """Return the indices of the points to leave out, and a note on them."""
    strays = np.flatnonzero(find_strays(match))
    if len(strays) > max(1, MOST_STRAYS * len(points)):
        return strays[:0], [
            f"{len(strays)} points lie off the scanned surface. That is over {100 * MOST_STRAYS:g} % of the scan, so"
            " they all count. If they are not on the mirror face, remove them in the scanner's program."
        ]
    if not len(strays):
        return strays, []
    distances = np.hypot(match.deviations, match.overshoots)[strays]
    farthest = points[strays[np.argsort(-distances)[:_MOST_STRAYS_NAMED]]]
    places = ", ".join("(" + ", ".join(f"{value:.1f}" for value in point) + ")" for point in farthest)
    count = "1 stray point is" if len(strays) == 1 else f"{len(strays)} stray points are"
    return strays, [
        f"{count} left out of the verdict, up to {distances.max():.2f} mm from the face. In the scan's own"
        f" coordinates, the farthest lie at {places}."
    ]


def _doubts(waves: MeasuredWaviness, gap: float) -> list[str]:
    """Say why a waviness that passes may still be over its limit."""
    if waves.excess > 0:
        return []
    notes = []
    if gap > COARSEST_GAP:
        notes.append(
            f"The points are up to {gap:.0f} mm apart, so they may miss a short wave."
            f" To check the waviness, measure at most {int(COARSEST_GAP)} mm apart."
        )
    if waves.height + waves.uncertainty > waves.limit:
        notes.append(
            f"The waviness is {waves.height:.3f} mm, and the scatter of the points leaves it uncertain by"
            f" {waves.uncertainty:.3f} mm. It passes, but it may be over its limit of {waves.limit:g} mm."
            " To be sure, measure more points or use a finer gauge."
        )
    elif waves.unseen > waves.limit:
        notes.append(
            f"The scatter of the points may hide waves of {waves.unseen:.3f} mm, and the limit is {waves.limit:g} mm."
            " To be sure, measure more points or use a finer gauge."
        )
    return notes


def _note_on_row(profile: Profile, faces: Faces) -> list[str]:
    if profile.lamp.count == 1 or len(faces.sheets) == len(profile.upper_sheets):
        return []
    names = ", ".join(sheet.name for sheet in faces.sheets)
    return [
        f"The points fit {names} best. Sheets of the same shape cannot be told apart, and neither can mirror images."
        " The flux is traced with the row's other sheets as they are drawn."
    ]
