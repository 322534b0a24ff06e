"""The finite strip method for a thin, linear elastic shell of constant section.

The section is cut into flat strips. Each of their edges, a node, has four unknowns: its movements along X, Y and Z,
and its rotation about X. With x measured from one end of a span L, the movement along X goes as cos(kx) and the others
as sin(kx), where k = mπ/L. So both ends are held in their planes, and are free to slide and to hinge. The harmonics m
do not interact, and a load that is the same all along X has only odd ones.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded

from cq_reflector.solver.arrays import Array, norm, turned_left, unit

UNKNOWNS = 4
ALONG, ACROSS, SHEAR, BEND_ALONG, BEND_ACROSS, TWIST = range(6)
"""The strains of the middle layer, and its changes of curvature. Shear and twist go as cos(kx), the rest as sin(kx)."""
POWERS = 3
"""A strain is a polynomial in k with this many terms."""


@dataclass(frozen=True, eq=False)
class Strips:
    """A shell whose middle layer passes through `nodes` and is `span` long. The modulus is in MPa, the rest in mm."""

    nodes: Array
    thickness: float
    span: float
    modulus: float
    poisson: float
    harmonics: int

    @cached_property
    def wavenumbers(self) -> Array:
        return np.arange(1, 2 * self.harmonics, 2, dtype=np.float64) * (np.pi / self.span)

    @cached_property
    def widths(self) -> Array:
        return norm(np.diff(self.nodes, axis=0))

    def waves(self, x: float | Array) -> Array:
        """Return sin(kx) for each harmonic, at `x` mm from the middle of the span."""
        return np.sin(np.multiply.outer(np.add(x, self.span / 2), self.wavenumbers))

    def solve(self, free_strains: Array, ribs: Array, *, anchored: bool) -> Array:
        """Return the unknowns, shaped (harmonic, node, unknown).

        `free_strains`, shaped (strip, strain), are those that each strip would take if nothing held it. The section
        keeps its shape at each of the distances `ribs` on both sides of the middle. If the ribs are `anchored`, it
        also keeps its place there.
        """
        places, weights = self._quadrature
        forces = np.einsum("g,s,pgsia,si->psa", weights, self.widths, places, free_strains @ self._elasticity)
        per_strip = np.einsum("m,mp,psa->msa", self._uniform, self._powers(POWERS), forces)
        loads = np.zeros((self.harmonics, len(self.nodes), UNKNOWNS))
        loads[:, :-1] += per_strip[..., :UNKNOWNS]
        loads[:, 1:] += per_strip[..., UNKNOWNS:]
        moved = self._moved_by(loads[..., None])[..., 0]
        return self._held_at(ribs, moved, anchored) if len(ribs) else moved

    def stresses(self, moved: Array, free_strains: Array, x: Array) -> Array:
        """Return von Mises' stress in the middle of each strip, shaped (half of the thickness, x, strip), MPa.

        It is taken at Gauss' two points through the thickness, where bending gives 58 % of its stress on the faces.
        """
        pairs = np.concatenate([moved[:, :-1], moved[:, 1:]], axis=-1)
        terms = np.einsum("psia,msa->mpsi", self._strain_matrices(0.5), pairs)
        strains = np.einsum("mp,mpsi->msi", self._powers(POWERS), terms) - self._uniform[:, None, None] * free_strains
        forces = strains @ self._elasticity
        at_x = np.tensordot(self.waves(x), forces, 1)
        cosines = np.cos(np.outer(x + self.span / 2, self.wavenumbers))
        at_x[..., [SHEAR, TWIST]] = np.tensordot(cosines, forces[..., [SHEAR, TWIST]], 1)
        membrane = at_x[..., :BEND_ALONG] / self.thickness
        bending = 6 / np.sqrt(3) * at_x[..., BEND_ALONG:] / self.thickness**2
        along, across, shear = np.moveaxis(np.array([membrane + bending, membrane - bending]), -1, 0)
        return np.sqrt(along**2 - along * across + across**2 + 3 * shear**2)

    def _held_at(self, ribs: Array, moved: Array, anchored: bool) -> Array:
        """Add the movement from the forces with which the ribs hold every node in Y and Z.

        A rib that is not anchored shifts and turns as a whole, until its forces balance.
        """
        held = np.zeros((len(self.nodes), UNKNOWNS), dtype=bool)
        held[:, 1:3] = True
        unit_forces = np.eye(held.size)[:, held.ravel()].reshape(*held.shape, -1)
        answers = self._moved_by(np.broadcast_to(unit_forces, (self.harmonics, *unit_forces.shape)))
        waves = self.waves(ribs)
        flexibility = np.einsum("rm,qm,mab->raqb", waves, waves, answers[:, held])
        gaps = waves @ moved[:, held]
        rigid = np.column_stack([np.tile(np.eye(2), (len(self.nodes), 1)), turned_left(self.nodes).ravel()])
        motions = np.kron(np.eye(len(ribs)), rigid[:, :0] if anchored else rigid)
        free = motions.shape[1]
        system = np.block([[flexibility.reshape(gaps.size, -1), motions], [motions.T, np.zeros((free, free))]])
        forces = np.linalg.solve(system, np.pad(-gaps.ravel(), (0, free)))[: gaps.size].reshape(gaps.shape)
        return moved + np.einsum("mnub,mb->mnu", answers, waves.T @ forces)

    def _moved_by(self, loads: Array) -> Array:
        """Solve for loads shaped (harmonic, node, unknown, case)."""
        columns = loads.reshape(-1, loads.shape[-1])
        return cho_solve_banded((self._factor, True), columns, check_finite=False).reshape(loads.shape)

    @cached_property
    def _factor(self) -> Array:
        """The Cholesky factor of the stiffness: one band, in which the harmonics follow each other."""
        places, weights = self._quadrature
        stressed = self._elasticity @ places * np.multiply.outer(weights, self.widths)[..., None, None]
        terms = np.zeros((2 * POWERS - 1, len(self.widths), 2 * UNKNOWNS, 2 * UNKNOWNS))
        for first, second in np.ndindex(POWERS, POWERS):
            terms[first + second] += (places[first].swapaxes(-1, -2) @ stressed[second]).sum(axis=0)
        bands = np.zeros((len(terms), 2 * UNKNOWNS, len(self.nodes) * UNKNOWNS))
        starts = UNKNOWNS * np.arange(len(self.widths))
        for row, column in zip(*np.tril_indices(2 * UNKNOWNS), strict=True):
            bands[:, row - column, starts + column] += terms[:, :, row, column]
        band = np.einsum("mp,pbn->bmn", self._powers(len(terms)), bands).reshape(2 * UNKNOWNS, -1)
        return cholesky_banded(band, lower=True, check_finite=False)

    @property
    def _uniform(self) -> Array:
        """The sine series of 1."""
        return 4 / (self.span * self.wavenumbers)

    def _powers(self, count: int) -> Array:
        return np.vander(self.wavenumbers, count, increasing=True)

    @cached_property
    def _elasticity(self) -> Array:
        """The forces and moments for each strain and change of curvature."""
        plane = np.array([[1, self.poisson, 0], [self.poisson, 1, 0], [0, 0, (1 - self.poisson) / 2]])
        return np.kron(np.diag([self.thickness, self.thickness**3 / 12]), self.modulus / (1 - self.poisson**2) * plane)

    @cached_property
    def _quadrature(self) -> tuple[Array, Array]:
        """The strain matrices at Gauss' points across the strips, and the weights of those points."""
        places, weights = np.polynomial.legendre.leggauss(4)
        return np.stack([self._strain_matrices((1 + place) / 2) for place in places], axis=1), weights / 2

    def _strain_matrices(self, share: float) -> Array:
        """Return the strains at this `share` of each strip's width, shaped (power of k, strip, strain, unknown).

        Across a strip, the movements u along X and v in its own plane are linear, and w out of its plane is cubic.
        """
        tangents, widths = unit(np.diff(self.nodes, axis=0)), self.widths[:, None]
        u, v, w = (np.zeros((len(widths), count, 2 * UNKNOWNS)) for count in (2, 2, 4))
        for node, first in enumerate((0, UNKNOWNS)):
            u[:, node, first] = 1
            v[:, node, first + 1 : first + 3] = tangents
            w[:, 2 * node, first + 1 : first + 3] = turned_left(tangents)
            w[:, 2 * node + 1, first + 3] = self.widths
        line, line_slope = np.array([1 - share, share]), np.array([-1.0, 1.0])
        hermite = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])
        cubic = np.array([[1, share, share**2, share**3], [0, 1, 2 * share, 3 * share**2], [0, 0, 2, 6 * share]])
        height, slope, curvature = cubic @ hermite
        matrices = np.zeros((POWERS, len(widths), 6, 2 * UNKNOWNS))
        matrices[1, :, ALONG] = -line @ u
        matrices[0, :, ACROSS] = line_slope @ v / widths
        matrices[0, :, SHEAR] = line_slope @ u / widths
        matrices[1, :, SHEAR] = line @ v
        matrices[2, :, BEND_ALONG] = -height @ w
        matrices[0, :, BEND_ACROSS] = curvature @ w / widths**2
        matrices[1, :, TWIST] = 2 * slope @ w / widths
        return matrices
