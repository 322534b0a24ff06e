"""What the solver returns.

Everything lies in the section, in mm. The origin is the lamp's axis, or the middle of a row of lamps. The first
coordinate runs to the back (Y), and the second runs up (Z).
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline

from cq_reflector.solver.arrays import Array, arc_lengths, norm
from cq_reflector.solver.metals import Metal
from cq_reflector.solver.parameters import Lamp, Product, Reflector
from cq_reflector.solver.product.section import Section
from cq_reflector.solver.profile.mapping import mirror_reflectance
from cq_reflector.solver.profile.spline import fit_back_face, fit_mirror_face


@dataclass(frozen=True, eq=False)
class Sheet:
    """One mirror sheet, sampled densely and anticlockwise about the lamp, so that the lamp is on its left.

    `normals` are exact, of unit length, and point to the lamp's side. The ray at the polar angle `phi` meets the
    mirror face at `points` and lands on the product at `targets`. In a row of lamps, `phi` is taken about the sheet's
    own lamp, whose axis is at `lamp_y`; the points are always in the frame of the whole.
    """

    name: str
    phi: Array
    points: Array
    normals: Array
    targets: Array
    thickness: float
    below_grate: bool = False
    lamp_y: float = 0.0

    @property
    def lamp(self) -> Array:
        """The axis of the lamp that this sheet belongs to."""
        return np.array([self.lamp_y, 0.0])

    @property
    def radii(self) -> Array:
        """The distance from that lamp to each point."""
        return norm(self.points - self.lamp)

    @property
    def back_points(self) -> Array:
        """The points of the face that is turned away from the lamp."""
        return self.points - self.thickness * self.normals

    @cached_property
    def blank_width(self) -> float:
        """The length of the middle layer."""
        return float(arc_lengths(self.points - self.thickness / 2 * self.normals)[-1])

    @cached_property
    def face(self) -> BSpline:
        """The mirror face as it is made: a clamped C2 spline whose parameter is the arc length."""
        return fit_mirror_face(self.points, self.normals, self.targets)

    @cached_property
    def back(self) -> BSpline:
        """The back face as it is made, as a spline of the same kind."""
        return fit_back_face(self.back_points, self.normals)


def both_faces(sheets: Iterable[Sheet]) -> Array:
    """Return the points of the mirror faces and the backs, which bound the metal."""
    return np.concatenate([face for sheet in sheets for face in (sheet.points, sheet.back_points)])


@dataclass(frozen=True, eq=False)
class Flux:
    """The ideal irradiance on the product's top under an endless line lamp, kW/m², at `arc` mm from its back edge."""

    arc: Array
    direct: Array
    reflected: Array

    @property
    def total(self) -> Array:
        return self.direct + self.reflected

    @property
    def mean(self) -> float:
        return float(np.trapezoid(self.total, self.arc) / (self.arc[-1] - self.arc[0]))


@dataclass(frozen=True, eq=False)
class Profile:
    """A solved mirror, with the product and the lamp that it was solved for.

    `product`, `lamp` and `reflector` hold every value that was used: solving them again gives this profile.
    `beta`, `phi`, `rho`, `points`, `normals` and `flux` run together over the upper sheets, from the back edge to the
    front; where two fragments meet, β and φ repeat. Angles are in radians.

    A row has one sheet for each lamp, from the back to the front, and each lights the next share of the product. There
    `phi` and `rho` are taken about each sheet's own lamp, and the direct flux is that of all the lamps together.

    If the `size_was_sought`, tailoring has chosen it, and a larger mirror was not needed or did not help.
    """

    product: Product
    lamp: Lamp
    reflector: Reflector
    section: Section
    sheets: tuple[Sheet, ...]
    length: float
    reflectance: float
    beta: Array
    flux: Flux
    underside_flux: float | None = None
    warnings: tuple[str, ...] = ()
    size_was_sought: bool = False

    @property
    def metal(self) -> Metal:
        return self.reflector.material.metal

    @property
    def envelope(self) -> Array:
        """A convex ring around every product of the ranges, at every place where it may lie."""
        return self.section.envelope

    @property
    def upper_sheets(self) -> tuple[Sheet, ...]:
        return tuple(sheet for sheet in self.sheets if not sheet.below_grate)

    @property
    def phi(self) -> Array:
        return np.concatenate([sheet.phi for sheet in self.upper_sheets])

    @property
    def points(self) -> Array:
        return np.concatenate([sheet.points for sheet in self.upper_sheets])

    @property
    def normals(self) -> Array:
        return np.concatenate([sheet.normals for sheet in self.upper_sheets])

    @property
    def rho(self) -> Array:
        """The distance from the lamp, in half widths of the product."""
        return np.concatenate([sheet.radii for sheet in self.upper_sheets]) / (self.product.width / 2)

    @property
    def start_radius(self) -> float:
        """The distance from the back edge of the rearmost sheet to its lamp."""
        return float(self.sheets[0].radii[0])

    @property
    def blank_width(self) -> float:
        """The width of the flat sheet over one lamp. Fragments count together, and lower mirrors do not count."""
        return sum(sheet.blank_width for sheet in self.upper_sheets) / self.lamp.count

    def reflectance_at(self, phi: Array, lamp_y: float | None = None) -> Array:
        """Return the reflectance of the upper sheets, which may be soiled towards the apex.

        In a row, `lamp_y` says whose sheet is meant. All other mirrors have `reflectance`.
        """
        sheets = [sheet for sheet in self.upper_sheets if lamp_y in (None, sheet.lamp_y)]
        ends = sheets[0].phi[0], sheets[-1].phi[-1]
        return mirror_reflectance(phi, ends, self.reflector)


def it14(size: float) -> float:
    """Return how far a sheet's cut size may be off, mm. IT14 is 400 of ISO 286's units of 0.45 ∛L + 0.001 L µm."""
    return 0.4 * (0.45 * float(np.cbrt(size)) + 0.001 * size)
