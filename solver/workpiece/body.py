"""A convex section as a mesh of finite elements. Places are in mm, and the rest is for one metre of length."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from skfem import Basis, ElementQuad1, MeshQuad
from skfem.models.poisson import laplace, unit_load

from cq_reflector.solver.arrays import Array, arc_lengths, norm, running_sum

COLUMNS, LAYERS = 96, 36
"""The cells across the section and through it. They get thinner towards the surface, where the light enters."""
THINNEST_LAYER = 0.2
"""A film has fewer layers, down to a third, where they would be thinner than this on average, mm."""
INSET = 1e-5
"""The outer columns stand this share of the width inside the section, so that a round side gives them some height."""
CORNERS = np.array([[0.0, 1, 1, 0], [0, 0, 1, 1]]), np.full(4, 0.25)
"""Integrating at the corners of each cell keeps a flat cell from overshooting."""
MM = 1e-3


@dataclass(frozen=True, eq=False)
class Body:
    """The `nodes` are shaped [column, layer, Y or Z], from the front and from below. Other arrays list them in turn.

    `areas` is each node's share of the section in m², and `exposed` its share of the surface in m. `stiffness` gives
    the heat that leaves each node by conduction, for a conductivity of 1.
    """

    nodes: Array
    areas: Array
    exposed: Array
    stiffness: csr_matrix

    def lit(self, surface: Array, flux: Array) -> Array:
        """Return the light on each node in W/m, from the flux in equal strips of an anticlockwise surface in kW/m²."""
        points = self.nodes.reshape(-1, 2)
        ring, arc = _ring(self.nodes), arc_lengths(surface)
        gathered = np.interp(arc, np.linspace(0, arc[-1], len(flux) + 1), running_sum(flux * arc[-1] / len(flux)))

        def bearings(line: Array) -> Array:
            across, up = ((line - points.mean(axis=0)) / np.ptp(points, axis=0)).T
            return np.unwrap(np.arctan2(up, across))

        turns = bearings(points[ring]) + 2 * np.pi * np.arange(-1, 2)[:, None]
        return _shared(ring, np.diff(np.interp(turns, bearings(surface), gathered)).sum(axis=0), len(points))


def section_body(outline: Array) -> Body:
    """Return the body inside a convex, anticlockwise outline."""
    ring = np.roll(outline, -outline[:, 0].argmax(), axis=0)
    front = ring[:, 0].argmin()
    upper, lower = ring[front::-1], np.vstack([ring[front:], ring[:1]])
    across = np.interp(_graded(COLUMNS), (0, 1), np.interp((INSET, 1 - INSET), (0, 1), (ring[front, 0], ring[0, 0])))
    nodes = _between(across, np.interp(across, *lower.T), np.interp(across, *upper.T))
    edge = _ring(nodes)
    return _body(nodes, _shared(edge, MM * norm(np.diff(nodes.reshape(-1, 2)[edge], axis=0)), nodes[..., 0].size))


def web_body(thickness: float) -> Body:
    """Return one metre of an endless sheet, which only its top and its underside can cool."""
    nodes = _between(np.array([0, 1 / MM]), np.zeros(2), np.full(2, thickness))
    exposed = np.zeros(nodes.shape[:2])
    exposed[:, [0, -1]] = 0.5
    return _body(nodes, exposed.ravel())


def _graded(cells: int) -> Array:
    return (1 - np.cos(np.linspace(0, np.pi, cells + 1))) / 2


def _between(across: Array, lower: Array, upper: Array) -> Array:
    layers = int(np.clip((upper - lower).max() / THINNEST_LAYER, LAYERS // 3, LAYERS))
    heights = lower[:, None] + np.outer(upper - lower, _graded(layers))
    return np.stack(np.broadcast_arrays(across[:, None], heights), axis=-1)


def _numbers(nodes: Array) -> np.ndarray:
    return np.arange(nodes[..., 0].size).reshape(nodes.shape[:2])


def _ring(nodes: Array) -> np.ndarray:
    """Return the numbers of the nodes on the surface, anticlockwise. The first is also the last."""
    numbers = _numbers(nodes)
    return np.concatenate([numbers[:-1, 0], numbers[-1, :-1], numbers[:0:-1, -1], numbers[0, ::-1]])


def _shared(ring: np.ndarray, of_edges: Array, count: int) -> Array:
    """Return what each node gets if each edge of the ring gives half to either of its ends."""
    return np.bincount(ring[:-1], (of_edges + np.roll(of_edges, 1)) / 2, count).astype(float)


def _body(nodes: Array, exposed: Array) -> Body:
    numbers = _numbers(nodes)
    cells = np.array([numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]]).reshape(4, -1)
    mesh = MeshQuad(np.ascontiguousarray(MM * nodes.reshape(-1, 2).T), cells)
    basis = Basis(mesh, ElementQuad1(), quadrature=CORNERS)
    return Body(nodes, unit_load.assemble(basis), exposed, laplace.assemble(basis))
