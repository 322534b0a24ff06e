"""A sheet's face as a function of a few numbers, which the optimiser may change.

The numbers are the coefficients of a cubic spline of the angle of incidence i over the polar angle φ. That angle says
where each ray is aimed, and it gives the face by d ln ρ / dφ = tan i. The face is then scaled about its lamp until it
has the size that it must keep. Its curvature is (1 − di/dφ) cos i / ρ.
"""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline, make_lsq_spline

from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, interpolate, running_sum, unit
from cq_reflector.solver.profile.profile import Profile, Sheet

KNOT_ANGLE = np.radians(11)
"""The polar angle between two knots, where the reflected light does not pass the lamp."""
KNOT_OFFSET = 0.22
"""Where it does, there is one more knot each time that the ray moves across the tube by this share of its radius."""
CLOSEST_KNOTS = 2.5
"""But it has no more than one in this length, because a sheet could not follow them, mm."""
KNOT_ARC = 100.0
"""A large sheet gets one more knot in each such length, mm."""
FEWEST_SPANS = 5
SCALING_ROUNDS = 3
FACE_DEGREE = 5
STEEPEST = 1.45
"""The largest angle of incidence, rad."""


@dataclass(frozen=True, eq=False)
class SplineSheet(Sheet):
    """A sheet that is given its face, so that none is fitted to its points."""

    spline: BSpline = field(kw_only=True)

    @property
    def face(self) -> BSpline:
        return self.spline


class Held(Enum):
    """The size that a sheet keeps."""

    BLANK = auto()
    WIDTH = auto()
    REACH = auto()
    FIRST_RADIUS = auto()
    LAST_RADIUS = auto()


@dataclass(frozen=True, eq=False)
class PolarFace:
    """One face, or many: every array has the polar angles `phi` along its last axis."""

    phi: Array
    radii: Array
    incidence: Array
    lamp_y: float
    thickness: float

    def layer(self, depth: float) -> tuple[Array, Array]:
        """Y and Z of the layer that lies `depth` mm behind the face."""
        outward = self.phi - self.incidence
        across = self.lamp_y + self.radii * np.cos(self.phi) + depth * np.cos(outward)
        return across, self.radii * np.sin(self.phi) + depth * np.sin(outward)

    def size(self, held: Held) -> Array:
        if held in (Held.FIRST_RADIUS, Held.LAST_RADIUS):
            return self.radii[..., 0 if held == Held.FIRST_RADIUS else -1]
        if held == Held.BLANK:
            turn = np.ptp(self.phi) - self.incidence[..., -1] + self.incidence[..., 0]
            return np.trapezoid(self.radii / np.cos(self.incidence), self.phi) + turn * self.thickness / 2
        across = self.layer(self.thickness)[0] - self.lamp_y
        return np.ptp(across, axis=-1) if held == Held.WIDTH else (across * self._outward).max(axis=-1)

    @property
    def curvature(self) -> Array:
        """In 1/mm, between each two samples. It is positive where the sheet bends towards the lamp."""
        turning = 1 - np.diff(self.incidence) / np.diff(self.phi)
        return turning * (np.cos(self.incidence) / self.radii)[..., 1:]

    @property
    def curvature_rate(self) -> Array:
        """The change of the curvature along the arc at each inner sample, 1/mm²."""
        steps = (self.phi[2:] - self.phi[:-2]) / 2 * (self.radii / np.cos(self.incidence))[..., 1:-1]
        return np.diff(self.curvature) / steps

    @property
    def _outward(self) -> float:
        """1 for a sheet at the back of the whole mirror, and −1 for one at the front."""
        return float(np.sign(self.lamp_y or np.cos(self.phi).sum()))


@dataclass(frozen=True, eq=False)
class Family:
    """The faces that may take the place of one analytic `sheet`."""

    sheet: Sheet
    held: Held
    tube_radius: float

    @cached_property
    def analytic(self) -> PolarFace:
        sheet = self.sheet
        rays = (sheet.points - sheet.lamp) / sheet.radii[:, None]
        incidence = np.arctan2(cross(rays, sheet.normals), -dot(rays, sheet.normals))
        return PolarFace(sheet.phi, sheet.radii, incidence, sheet.lamp_y, sheet.thickness)

    @cached_property
    def knots(self) -> Array:
        """They stand closer together where the reflected light passes through the lamp's glass."""
        curve = self.analytic
        passing = curve.radii * np.sin(2 * curve.incidence) / self.tube_radius
        near = np.exp(-(((passing[1:] + passing[:-1]) / 2.6) ** 2)) * (np.cos(2 * curve.incidence[1:]) > 0)
        steps = np.diff(arc_lengths(self.sheet.points))
        for_lens = np.minimum(near * np.abs(np.diff(passing)) / KNOT_OFFSET, steps / CLOSEST_KNOTS)
        needed = running_sum(np.diff(curve.phi) / KNOT_ANGLE + steps / KNOT_ARC + for_lens)
        spans = max(FEWEST_SPANS, round(needed[-1]))
        return np.pad(np.interp(np.linspace(0, needed[-1], spans + 1), needed, curve.phi), 3, mode="edge")

    def aiming(self, targets: Array) -> Array:
        """Return the coefficients that come nearest to sending the rays of the analytic sheet to these targets."""
        sheet, phi = self.sheet, self.angles(400)
        rays = unit(sheet.points - sheet.lamp)
        normals = unit(targets - sheet.points) - rays
        incidence = np.interp(phi, sheet.phi, np.arctan2(cross(rays, normals), -dot(rays, normals)))
        return np.linalg.lstsq(self.basis(phi), incidence, rcond=None)[0].astype(float)

    @cached_property
    def start(self) -> Array:
        """The coefficients that come nearest to the analytic sheet."""
        return self.aiming(self.sheet.targets)

    def angles(self, count: int) -> Array:
        """Polar angles that leave no long step of arc, and no span of the spline with few points."""
        phi, arc = self.sheet.phi, arc_lengths(self.sheet.points)
        spans = np.interp(phi, self.knots[3:-3], np.linspace(0, 2, len(self.knots) - 6))
        return np.interp(np.linspace(0, 3, count), spans + arc / arc[-1], phi)

    def basis(self, phi: Array) -> Array:
        return BSpline.design_matrix(phi, self.knots, 3, extrapolate=True).toarray()

    def curve(self, phi: Array, incidence: Array) -> PolarFace:
        incidence = incidence.clip(-STEEPEST, STEEPEST)
        rates = np.tan(incidence)
        logarithm = np.cumsum((rates[..., 1:] + rates[..., :-1]) / 2 * np.diff(phi), axis=-1)
        radii = self.sheet.radii[0] * np.exp(np.concatenate([0 * logarithm[..., :1], logarithm], axis=-1))
        for _ in range(SCALING_ROUNDS):
            size = PolarFace(phi, radii, incidence, self.sheet.lamp_y, self.sheet.thickness).size(self.held)
            radii = radii * (self._size / size)[..., None]
        return PolarFace(phi, radii, incidence, self.sheet.lamp_y, self.sheet.thickness)

    def made(self, coefficients: Array, count: int) -> Sheet:
        """The sheet at `count` points. Its targets are still those of the analytic sheet."""
        phi, sheet = self.angles(count), self.sheet
        curve = self.curve(phi, self.basis(phi) @ coefficients)
        normals = -np.column_stack([np.cos(phi - curve.incidence), np.sin(phi - curve.incidence)])
        points, targets = np.column_stack(curve.layer(0)), interpolate(phi, sheet.phi, sheet.targets)
        # The face is smooth between the knots of its incidence, so two spans for each of those follow it closely.
        arc, breaks = arc_lengths(points), self.knots[3:-3]
        breaks = np.interp(np.interp(np.arange(2 * len(breaks) - 1) / 2, np.arange(len(breaks)), breaks), phi, arc)
        face = make_lsq_spline(arc, points, np.pad(breaks, FACE_DEGREE, mode="edge"), FACE_DEGREE)
        fixed = sheet.thickness, sheet.below_grate, sheet.lamp_y
        return SplineSheet(sheet.name, phi, points, normals, targets, *fixed, spline=face)

    @cached_property
    def _size(self) -> float:
        return self.sheet.blank_width if self.held == Held.BLANK else float(self.analytic.size(self.held))


def families_of(profile: Profile, *, below_grate: bool) -> list[Family]:
    """Those of the upper or of the lower sheets. Each sheet keeps what the design's size key says of it."""
    sheets, reflector = [sheet for sheet in profile.sheets if sheet.below_grate == below_grate], profile.reflector
    held = [Held.BLANK] * len(sheets)
    if below_grate:
        held = [Held.LAST_RADIUS, Held.FIRST_RADIUS]
    elif reflector.overall_width:
        held[0] = held[-1] = Held.WIDTH if len(sheets) == 1 else Held.REACH
    elif not reflector.blank_width:
        held[-1], held[0] = Held.LAST_RADIUS, Held.FIRST_RADIUS
    return [Family(sheet, each, profile.lamp.tube_diameter / 2) for sheet, each in zip(sheets, held, strict=True)]
