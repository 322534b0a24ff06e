"""Finds the yield strength that explains a part which was measured out of its slots, and how it will lie in them.

The strength and the pose of the points are fitted together, by Gauss-Newton steps. What is found is the strength of a
sheet of the nominal thickness. It also takes up a sheet that is a little thick or thin, and any other steady error of
the process, which is what the next tool needs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from cq_reflector.solver.arrays import Array, arc_lengths, cross, interpolate, turned_left, unit
from cq_reflector.solver.forming.layer import Layer, middle_layer
from cq_reflector.solver.forming.parameters import STRENGTHS
from cq_reflector.solver.forming.springback import FlatSheet
from cq_reflector.solver.forming.strength import FreeSize, free_size, misformed, off_face
from cq_reflector.solver.inspection.registration import OVERSHOOT_WEIGHT, Faces, Match, motions, moved, register
from cq_reflector.solver.inspection.waves import WIDEST_GAP, SmoothError, widest_gap
from cq_reflector.solver.profile.end_mirrors import plate_position
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.shell.deflection import held_deflection

FIRST_GUESSES = (1.0, 1.6, 0.6)
"""The shares of the tool's strength from which the fit starts, until one of them explains the points."""
EXPLAINED = 0.1
"""Points that lie within this of the fitted face, in rms, are explained, mm."""
_FINEST_MISFIT = 0.005
_MOST_STEPS, _LARGEST_STEP, _TRIAL_STEP, _SETTLED = 15, 0.2, 0.002, 1e-5
"""The steps are those of the strength's logarithm."""


@dataclass(frozen=True, eq=False)
class FreePart:
    """A part out of its slots. Its `yield_strength` is known within ± `uncertainty`, and its tool `assumed` another.

    These are in MPa. `size` is what the drawing's `limit` measures on it, and `in_slots` how far it will lie from the
    drawn face, in mm. `face` holds the points and the normals of the section in which it will lie farthest.
    """

    yield_strength: float
    uncertainty: float
    assumed: float
    size: float
    limit: FreeSize
    in_slots: float
    face: tuple[Array, Array]

    @property
    def is_within_limit(self) -> bool:
        return abs(self.size - self.limit.drawn) <= self.limit.limit

    def as_dict(self) -> dict[str, Any]:
        return {
            "yield_strength_mpa": self.yield_strength,
            "free": {
                "yield_strength_uncertainty_mpa": self.uncertainty,
                "tool_yield_strength_mpa": self.assumed,
                "size": "width" if self.limit.is_width else "rise",
                "measured_mm": self.size,
                "drawn_mm": self.limit.drawn,
                "limit_mm": self.limit.limit,
                "in_slots_mm": self.in_slots,
            },
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class ReleasedSheet(Sheet):
    """The sheet `drawn` as it comes off the tool for the `assumed` stock, if it has this `strength`."""

    drawn: Sheet
    layer: Layer
    assumed: FlatSheet
    strength: float
    uncertainty: float = 0.0

    @cached_property
    def face(self) -> BSpline:
        return make_interp_spline(arc_lengths(self.points), self.points)

    def judged(self, profile: Profile, error: SmoothError, zone: float, ribs: int) -> FreePart:
        """Return the findings on a part whose face has this `error` on top of its springback."""
        sheet, half_span, ribs = self.drawn, plate_position(profile), 0 if self.below_grate else ribs
        drawn, (points, normals) = middle_layer(sheet), error.made_face()
        turns = np.interp(arc_lengths(self.points), error.stations, np.arcsin(cross(error.normals, normals)))
        curvatures = self.layer.curvatures + np.diff(turns) / drawn.step - drawn.curvatures
        held = held_deflection(sheet, profile.metal, half_span, curvatures, ribs)
        shares = np.linspace(0, 1, len(drawn.points))
        face = drawn.offset(sheet.thickness / 2) + held.movement(shares, held.worst_section)
        turned = unit(drawn.normals + held.slope(shares, held.worst_section)[:, None] * turned_left(drawn.normals))
        limit, assumed = free_size(sheet, profile.metal, half_span, zone, ribs), self.assumed.yield_strength
        strength, in_slots = round(self.strength, 1), off_face(held, drawn)
        uncertainty = max(self.uncertainty, 0.1)
        return FreePart(strength, uncertainty, assumed, limit.of(points), limit, in_slots, (face, turned))


def fit_strength(
    sheets: Sequence[Sheet], assumed: FlatSheet, points: Array, offset: float, spared: float
) -> ReleasedSheet:
    """Return the one of these sheets, with the strength, that suits the points best.

    The points must cover it. Short fragments can look alike, so of two that fit, the one whose strength is nearer to
    the tool's is taken.
    """
    fits: list[tuple[float, ReleasedSheet]] = []
    for guess in FIRST_GUESSES:
        for sheet in sheets:
            faces = Faces([_released(sheet, assumed, guess * assumed.yield_strength)], offset)
            match, found = _improved(register(points, faces, spared), faces, spared)
            bare = widest_gap(found, match.stations) - WIDEST_GAP * found.face.t[-1]
            misfit = match.misfit(spared) + max(bare, 0)
            fits.append(((misfit + _FINEST_MISFIT) * (1 + abs(np.log(found.strength / assumed.yield_strength))), found))
        if min(score for score, _ in fits) < EXPLAINED:
            break
    return min(fits, key=lambda fit: fit[0])[1]


def _released(sheet: Sheet, assumed: FlatSheet, strength: float, uncertainty: float = 0.0) -> ReleasedSheet:
    strength = float(np.clip(strength, *STRENGTHS))
    layer, arc = misformed(middle_layer(sheet), assumed, strength), arc_lengths(sheet.points)
    light = interpolate(np.linspace(0, arc[-1], len(layer.points)), arc, np.column_stack([sheet.phi, sheet.targets]))
    return ReleasedSheet(
        name=sheet.name,
        phi=light[:, 0],
        points=layer.offset(sheet.thickness / 2),
        normals=layer.normals,
        targets=light[:, 1:],
        thickness=sheet.thickness,
        below_grate=sheet.below_grate,
        lamp_y=sheet.lamp_y,
        drawn=sheet,
        layer=layer,
        assumed=assumed,
        strength=strength,
        uncertainty=uncertainty,
    )


def _improved(match: Match, faces: Faces, spared: float) -> tuple[Match, ReleasedSheet]:
    """Return the match and the sheet, after the pose and the strength have settled."""
    (sheet,) = faces.sheets
    assert isinstance(sheet, ReleasedSheet)
    for _ in range(_MOST_STEPS):
        stronger = _released(sheet.drawn, sheet.assumed, sheet.strength * np.exp(_TRIAL_STEP))
        residuals, counted = _residuals(match), np.tile(match.best_fitting(spared), 2)
        rates = (_residuals(_matched(match, Faces([stronger], faces.offset))) - residuals) / _TRIAL_STEP
        onward = -turned_left(match.normals) * OVERSHOOT_WEIGHT * (match.overshoots != 0)[:, None]
        poses = np.concatenate([motions(match, faces, match.normals), motions(match, faces, onward)])
        inverse = np.linalg.pinv(np.column_stack([poses, rates])[counted], rcond=1e-7)
        step = -inverse @ residuals[counted]
        step /= max(1, abs(step[-1]) / _LARGEST_STEP)
        uncertainty = 2 * match.misfit(spared) * float(np.linalg.norm(inverse[-1])) * sheet.strength
        sheet = _released(sheet.drawn, sheet.assumed, sheet.strength * np.exp(step[-1]), uncertainty)
        match, faces = moved(match, faces, step[:-1]), Faces([sheet], faces.offset)
        match = _matched(match, faces)
        if abs(step[-1]) < _SETTLED:
            break
    return match, sheet


def _matched(match: Match, faces: Faces) -> Match:
    return faces.match(np.column_stack([match.points, match.along]))


def _residuals(match: Match) -> Array:
    return np.concatenate([match.deviations, OVERSHOOT_WEIGHT * match.overshoots])
