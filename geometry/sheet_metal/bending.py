"""A sheet's thickness and the way in which it is bent. Lengths are in mm."""

import math
from dataclasses import dataclass

LEAST_HEM = 3.0
"""The shortest return that a hemming tool can close, mm."""


@dataclass(frozen=True)
class Bending:
    """A sheet, and how it is bent."""

    thickness: float
    bend_radius: float
    k_factor: float

    @property
    def hem_radius(self) -> float:
        """The inner radius of a hem. It is left open by one thickness, which stainless sheet takes without cracking."""
        return self.thickness / 2

    @property
    def hem_return(self) -> float:
        """How far the flat of a hem reaches back over the sheet."""
        return max(LEAST_HEM, 4 * self.thickness)

    @property
    def hem_allowance(self) -> float:
        return math.pi * (self.hem_radius + self.k_factor * self.thickness)
