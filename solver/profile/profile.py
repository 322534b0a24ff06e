"""What the solver returns. Everything is in the section: mm, the lamp at the origin, x to the back (Y) and y up (Z)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline

from cq_reflector.solver.arrays import Array, arc_lengths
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
    def back_points(self) -> Array:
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
        """The back face, likewise."""
        return fit_back_face(self.back_points, self.normals)


def both_faces(sheets: Iterable[Sheet]) -> Array:
    """The points of the mirror faces and the backs, which bound the metal."""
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
    """A solved reflector.

    `product`, `lamp` and `reflector` hold every value that was used: solving them again gives this profile.
    `beta`, `phi`, `rho`, `points`, `normals` and `flux` run together over the upper sheets, from the back edge to the
    front; where two fragments meet, β and φ repeat. Angles are in radians.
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
        return np.hypot(*self.points.T) / (self.product.width / 2)

    @property
    def start_radius(self) -> float:
        return float(np.hypot(*self.sheets[0].points[0]))

    @property
    def blank_width(self) -> float:
        """Of the upper sheets together."""
        return sum(sheet.blank_width for sheet in self.upper_sheets)

    def reflectance_at(self, phi: Array) -> Array:
        """Of the upper sheets, which may be soiled towards the apex. All other mirrors have `reflectance`."""
        ends = self.upper_sheets[0].phi[0], self.upper_sheets[-1].phi[-1]
        return mirror_reflectance(phi, ends, self.reflectance, self.reflector.reflectance_at_apex or self.reflectance)
