"""The springback of a wide sheet, which bends in plane strain and hardens linearly.

With E′ = E / (1 − ν²) and S = 1.155 Y, the stress at a strain ε is min(E′ε, S + H (ε − S / E′)). On release, the
middle layer loses the curvature M / (E′t³ / 12), where M is the moment of that stress. If the faces first yield at the
curvature κ₀, then a sheet that was bent to κ keeps

    κ (1 − H / E′) (1 − r)² (1 + r / 2),   where r = κ₀ / κ.

Curvatures are those of the middle layer, in 1/mm, and positive towards the mirror face.
"""

from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.metals import Metal

PLANE_STRAIN = 1.155
"""A wide sheet cannot contract along its bend, so by von Mises it yields at this multiple of its yield strength."""


@dataclass(frozen=True)
class FlatSheet:
    """The flat sheet that a workshop has: its metal, its thickness in mm and its own yield strength in MPa."""

    metal: Metal
    thickness: float
    yield_strength: float

    @property
    def stiffness(self) -> float:
        """The elastic moment for a unit of curvature and of length along the lamp, N·mm."""
        return self._modulus * self.thickness**3 / 12

    @property
    def elastic_limit(self) -> float:
        """The curvature from which the sheet springs back flat."""
        return 2 * PLANE_STRAIN * self.yield_strength / (self._modulus * self.thickness)

    def released(self, bent: Array) -> Array:
        """Return the curvatures that the sheet keeps after it was `bent` to these."""
        elastic = self.elastic_limit / np.maximum(np.abs(bent), self.elastic_limit)
        return bent * self._kept * (1 - elastic) ** 2 * (1 + elastic / 2)

    def overbent(self, wanted: Array) -> Array:
        """Return the curvatures to which the sheet must be bent, so that it keeps the `wanted` ones.

        In r, the formula above is the cubic r³ − 3pr + 2 = 0, whose root between 0 and 1 has a closed form.
        """
        p = 1 + 2 / 3 * np.abs(wanted) / (self._kept * self.elastic_limit)
        elastic = 2 * np.sqrt(p) * np.sin(np.arcsin(p**-1.5) / 3)
        return np.copysign(self.elastic_limit / elastic, wanted)

    def moment(self, bent: Array) -> Array:
        """Return the moment that holds the sheet at these curvatures, N·mm for each mm along the lamp."""
        return self.stiffness * (bent - self.released(bent))

    @property
    def _modulus(self) -> float:
        return self.metal.modulus / (1 - self.metal.poisson**2)

    @property
    def _kept(self) -> float:
        """The share of a very tight bend that stays."""
        return 1 - self.metal.hardening / self._modulus
