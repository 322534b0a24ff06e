"""Which of many flat faces is nearest at each pixel. This needs no display and no graphics card."""

import numpy as np
from numpy.typing import NDArray

from cq_reflector.solver.arrays import Array

Indices = NDArray[np.int64]

NOTHING = -1
FACE_BITS = 24
DEPTH_STEPS = 256
"""Depths are compared in steps of this fraction of a pixel."""


def nearest_faces(edges: Array, owners: Indices, planes: Array, shape: tuple[int, int]) -> tuple[Indices, Array]:
    """Give the number of the nearest face at each pixel, or `NOTHING`, and the depth there.

    `edges` are shaped (n, 2, 2): two ends, each a column and a row inside the picture. `owners` says which face each
    edge bounds; a face may have holes. A row (a, b, c) of `planes` gives that face the depth a·column + b·row + c,
    which must be positive.
    """
    first_rows = np.ceil(edges[:, :, 1]).astype(np.int64)
    crossing, rows = _counted_from(first_rows.min(axis=1), np.ptp(first_rows, axis=1))
    start, end, faces = edges[crossing, 0], edges[crossing, 1], owners[crossing]
    columns = start[:, 0] + (rows - start[:, 1]) / (end[:, 1] - start[:, 1]) * (end[:, 0] - start[:, 0])
    # On each row, a face lies between its first and second crossing, between its third and fourth, and so on.
    order = np.lexsort((columns, rows, faces))
    left, right = np.ceil(columns[order]).astype(np.int64).reshape(-1, 2).T
    faces, rows = faces[order[::2]], rows[order[::2]]
    a, b, c = DEPTH_STEPS * planes[faces].T
    span, columns_inside = _counted_from(left, right - left)
    depths = (a[span] * columns_inside + (b * rows + c)[span]).astype(np.int64)
    empty = np.iinfo(np.int64).max
    nearest = np.full(shape[0] * shape[1], empty)
    np.minimum.at(nearest, (rows * shape[1])[span] + columns_inside, depths << FACE_BITS | faces[span])
    found = np.where(nearest == empty, NOTHING, nearest & (1 << FACE_BITS) - 1)
    return found.reshape(shape), (nearest >> FACE_BITS).reshape(shape) / DEPTH_STEPS


def _counted_from(firsts: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """Count up from each of `firsts`. Give the number of the run that each value belongs to, and the values."""
    runs = np.repeat(np.arange(len(counts)), counts)
    return runs, np.arange(len(runs)) + (firsts - np.cumsum(counts) + counts)[runs]
