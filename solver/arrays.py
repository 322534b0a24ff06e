"""Small operations on arrays of plane points, shaped (n, 2)."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def norm(vectors: Array) -> Array:
    return np.hypot(vectors[..., 0], vectors[..., 1])


def unit(vectors: Array) -> Array:
    return vectors / norm(vectors)[..., None]


def dot(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1]


def cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def turned_left(vectors: Array) -> Array:
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)


def running_sum(steps: Array) -> Array:
    """Zero, then the sum after each step."""
    return np.concatenate([[0.0], np.cumsum(steps)])


def arc_lengths(points: Array) -> Array:
    """The distance along a polyline to each of its points."""
    return running_sum(norm(np.diff(points, axis=0)))


def interpolate(at: Array, stations: Array, points: Array) -> Array:
    """Points of a polyline, whose own points stand at the rising `stations`."""
    return np.column_stack([np.interp(at, stations, column) for column in points.T])


def segment_distances(points: Array, segments: Array) -> Array:
    """Return the distance of each point from each segment, shaped (points, segments)."""
    starts, ends = (segments @ (1, 1j)).T
    steps, offsets = ends - starts, (points @ (1, 1j))[:, None] - starts
    shares = np.clip((offsets * steps.conj()).real / np.maximum(np.abs(steps) ** 2, 1e-12), 0, 1)
    return np.abs(offsets - shares * steps)
