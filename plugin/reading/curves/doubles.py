"""Removes what is drawn twice.

The two copies of a curve need not have the same points: one may be an arc and the other a spline, or they may overlap
only in part. So each segment loses the stretch that lies on a segment of a longer curve, or earlier on its own curve.
"""

import numpy as np
import shapely
from numpy.typing import NDArray

from cq_reflector.solver.arrays import Array, cross, dot, norm, unit
from cq_reflector.solver.errors import DesignError

DOUBLE = 0.01
"""Curves that run together, nearer than this, are one curve, mm."""
MAX_CROSSINGS = 10_000
_MAX_NEIGHBOURS = 4_000_000
_BATCH = 200
_PARALLEL = np.sin(np.radians(4))
"""Two chords of one curve differ in direction by less than this, down to a radius of half a millimetre."""
_NOTHING = 1e-5
"""An overlap shorter than this comes from rounding, mm."""

Indices = NDArray[np.int_]


def without_doubles(source: str, lines: list[shapely.LineString]) -> tuple[list[shapely.LineString], Array]:
    """Return the lines that remain, and one point of each line that lost a stretch."""
    lines = sorted(lines, key=lambda line: (-round(line.length, 1), shapely.get_num_points(line), line.wkb))
    points, owners = shapely.get_coordinates(lines, return_index=True)
    is_segment = owners[1:] == owners[:-1]
    starts, ends, owners = points[:-1][is_segment], points[1:][is_segment], owners[1:][is_segment]
    later, earlier = _neighbours(source, starts, ends)
    # The two sides of a sharp tip run close together, but a sound line does not double itself.
    is_sound = np.array([line.is_simple and not _is_sliver(line) for line in lines])
    suspect = (owners[later] != owners[earlier]) | ~is_sound[owners[later]]
    later, earlier = later[suspect], earlier[suspect]
    lengths, directions = norm(ends - starts), unit(ends - starts)
    is_parallel = np.abs(cross(directions[later], directions[earlier])) < _PARALLEL

    # Where each earlier segment begins and ends, measured along the later one and across it.
    offsets = np.stack([starts[earlier], ends[earlier]]) - starts[later]
    along, across = dot(offsets, directions[later]), cross(directions[later], offsets)
    low, high = (np.clip(reach, 0, lengths[later]) for reach in np.sort(along, axis=0))
    with np.errstate(all="ignore"):
        slope = (across[1] - across[0]) / (along[1] - along[0])
        apart = np.maximum(*(np.abs(across[0] + slope * (reach - along[0])) for reach in (low, high)))
        meeting = along[0] + (along[1] - along[0]) * across[0] / (across[0] - across[1])
    is_double = is_parallel & (apart < DOUBLE) & (high - low > _NOTHING)
    crosses = ~is_double & (across[0] * across[1] < 0) & (meeting > _NOTHING) & (meeting < lengths[later] - _NOTHING)
    if crosses.sum() > MAX_CROSSINGS:
        raise _tangled(source)
    if not is_double.any():
        return lines, np.empty((0, 2))

    cut = np.unique(later[is_double])
    index, first, last = _remains(later[is_double], low[is_double], high[is_double], lengths)
    whole = np.setdiff1d(np.arange(len(starts)), cut)
    heads = np.concatenate([starts[whole], starts[index] + first[:, None] * directions[index]])
    tails = np.concatenate([ends[whole], ends[index] - (lengths[index] - last)[:, None] * directions[index]])
    remaining = shapely.line_merge(shapely.multilinestrings(np.stack([heads, tails], axis=1)))
    return list(shapely.get_parts(remaining)), starts[cut[np.unique(owners[cut], return_index=True)[1]]]


def _is_sliver(line: shapely.LineString) -> bool:
    """Tell whether a line goes out and comes back along itself."""
    is_back = np.linalg.norm(np.subtract(line.coords[0], line.coords[-1])) < DOUBLE
    return bool(is_back and (len(line.coords) < 4 or shapely.Polygon(line.coords).area < DOUBLE * line.length / 2))


def _tangled(source: str) -> DesignError:
    return DesignError(source, "too many of its curves cross or overlap", "Keep only the section in it")


def _neighbours(source: str, starts: Array, ends: Array) -> tuple[Indices, Indices]:
    """Return each pair of segments whose boxes come near each other, with the later segment first."""
    boxes = shapely.box(*(np.minimum(starts, ends) - DOUBLE / 2).T, *(np.maximum(starts, ends) + DOUBLE / 2).T)
    tree, pairs, count = shapely.STRtree(boxes), [], 0
    for first in range(0, len(boxes), _BATCH):
        later, earlier = tree.query(boxes[first : first + _BATCH]) + np.array([[first], [0]])
        if (count := count + len(later)) > _MAX_NEIGHBOURS:
            raise _tangled(source)
        pairs.append(np.stack([later, earlier])[:, earlier < later])
    later, earlier = np.concatenate(pairs, axis=1)
    return later, earlier


def _remains(segments: Indices, low: Array, high: Array, lengths: Array) -> tuple[Indices, Array, Array]:
    """Return the stretches of these segments that no interval from `low` to `high` covers, but for tiny ones."""
    cut = np.unique(segments)
    # An empty interval at the end of each segment makes the stretch after its last interval a gap like the others.
    segments, low, high = np.append(segments, cut), np.append(low, lengths[cut]), np.append(high, lengths[cut])
    order = np.lexsort([low, segments])
    segments, low, high = segments[order], low[order], high[order]
    # With the segments laid end to end, one running maximum serves them all.
    shift = (np.cumsum(lengths) - lengths)[segments]
    covered = np.maximum(np.append(0, np.maximum.accumulate(high + shift)[:-1]) - shift, 0)
    covered[covered < _NOTHING] = 0
    is_left = low - covered > DOUBLE
    return segments[is_left], covered[is_left], low[is_left]
