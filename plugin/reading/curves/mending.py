"""Joins loose polylines into a network whose lines meet only at their ends. Small gaps and overshoots are mended."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import shapely
from scipy.spatial import KDTree

from cq_reflector.reading.curves.curve import Remark, remarks_at
from cq_reflector.reading.curves.doubles import DOUBLE, Indices, without_doubles
from cq_reflector.solver.arrays import Array, norm, unit

GAP = 0.02
"""Ends that are nearer than this meet as they are drawn, mm."""
MEND = 0.5
"""A gap or an overshoot up to this long is mended, with a remark, mm."""
DIGITS = 6
"""Coordinates are rounded to this many decimals, so that ends which should be equal are."""
_PAST = 1e-5
"""A bridge runs this far past the line that it meets, so that it surely crosses it, mm."""
_CLEARLY_NEARER = 0.8
"""An end is led to the side of a line, and not to another end, if the side is nearer by this factor."""
_NEAREST_ENDS = 6
_SPECK = 5 * GAP

Line: TypeAlias = shapely.LineString


@dataclass(frozen=True, eq=False)
class Network:
    """`strokes` are the unbroken lines as they were drawn. `edges` are the same, mended and cut wherever they meet."""

    strokes: list[Line]
    edges: list[Line]
    remarks: list[Remark]


def mended(source: str, polylines: Iterable[Array], widest_gap: float = MEND) -> Network:
    rounded = [np.round(points, DIGITS) + 0.0 for points in polylines]
    drawn = [shapely.normalize(Line(points)) for points in rounded if (points != points[0]).any()]
    if not drawn:
        return Network([], [], [])
    single = {line.wkb: line for line in drawn}
    strokes, doubled = without_doubles(source, list(map(_thinned, _welded(merged(single.values())))))
    copies = [line.coords[0] for line in drawn if single[line.wkb] is not line]
    edges, gaps, overshoots = _noded(strokes), [], []
    for reach in sorted({GAP, widest_gap}):
        edges, stubs = _trimmed(edges)
        bridges = _bridges(edges, reach)
        edges, more_stubs = _trimmed(_noded([*edges, *bridges])) if bridges else (edges, [])
        gaps += [bridge for bridge in bridges if bridge.length > GAP + 2 * _PAST]
        overshoots += [stub for stub in stubs + more_stubs if stub.length > GAP]
    remarks = remarks_at("Curves that are drawn twice are read once", [*copies, *doubled], is_warning=False)
    for what, lines in (
        ("Gaps of up to {:.2g} mm are bridged", gaps),
        ("Overshoots of up to {:.2g} mm are cut off", overshoots),
    ):
        remarks += remarks_at(what.format(max((line.length for line in lines), default=0)), map(middle, lines))
    return Network(strokes, edges, remarks)


def merged(lines: Iterable[Line]) -> list[Line]:
    """Join the lines wherever exactly two of them end at one point."""
    return list(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(lines)))))


def ends_of(lines: list[Line]) -> Array:
    """Return the first and the last point of each line, shaped (lines, 2, 2)."""
    ends = [shapely.get_coordinates(shapely.get_point(np.array(lines, dtype=object), index)) for index in (0, -1)]
    return np.stack(ends, axis=1)


def middle(line: Line) -> Array:
    return np.array(line.interpolate(0.5, normalized=True).coords[0])


def lines_at_ends(lines: list[Line]) -> Array:
    """Return how many lines end at each end of each line, shaped (lines, 2). A free end has one."""
    ends = list(map(tuple, ends_of(lines).reshape(-1, 2).tolist()))
    counts = Counter(ends)
    return np.array([counts[end] for end in ends]).reshape(-1, 2)


def _thinned(line: Line) -> Line:
    """Drop needless points from a line whose points crowd so closely that each would be the neighbour of hundreds."""
    is_crowded = (shapely.get_num_points(line) - 2) * DOUBLE > 10 * line.length
    return line.simplify(_PAST) if is_crowded else line


def _welded(lines: list[Line]) -> list[Line]:
    """Join free ends that miss each other only by rounding. Each is the other's nearest, so no short line collapses."""
    owners, sides = np.nonzero(lines_at_ends(lines) == 1)
    if len(owners) <= 2:
        return lines
    ends, own = ends_of(lines)[owners, sides], np.arange(len(owners))
    distances, others = KDTree(ends).query(ends, k=3)
    rank = (owners[others] != owners[:, None]).argmax(axis=1)
    nearest = others[own, rank]
    is_moved = (nearest[nearest] == own) & (nearest < own) & (distances[own, rank] < DOUBLE)
    points, index = shapely.get_coordinates(lines, return_index=True)
    rows = np.where(sides, np.searchsorted(index, owners, side="right") - 1, np.searchsorted(index, owners))
    points[rows[is_moved]] = ends[nearest[is_moved]]
    return merged(shapely.linestrings(points, indices=index)) or lines


def _noded(lines: list[Line]) -> list[Line]:
    """Cut the lines wherever they meet. A speck of a loop, where two ends have crossed, is opened."""
    edges = merged(shapely.get_parts(shapely.union_all(lines)))
    specks = {frozenset([edge.coords[0], edge.coords[-1]]): edge for edge in edges if edge.length <= _SPECK}
    kept = [edge for edge in edges if edge.length > _SPECK] + [edge for ends, edge in specks.items() if len(ends) == 2]
    return merged(kept) if 0 < len(kept) < len(edges) else edges


def _trimmed(edges: list[Line]) -> tuple[list[Line], list[Line]]:
    """Return the edges without their overshoots, and the overshoots: short free ends beyond a crossing."""
    counts = lines_at_ends(edges)
    is_stub = (counts.min(axis=1) == 1) & (counts.max(axis=1) > 2) & (shapely.length(edges) <= MEND)
    stubs = [edge for edge, flag in zip(edges, is_stub, strict=True) if flag]
    return (merged(edge for edge, flag in zip(edges, is_stub, strict=True) if not flag) if stubs else edges), stubs


def _bridges(edges: list[Line], reach: float) -> list[Line]:
    """Lead each free end to the nearest other free end, or to the side of another line, within `reach`."""
    owners, sides = np.nonzero(lines_at_ends(edges) == 1)
    if not len(owners):
        return []
    ends, lengths = ends_of(edges)[owners, sides], shapely.length(edges)
    feet = _feet(edges, ends, owners, reach)
    to_side = np.nan_to_num(norm(feet - ends), nan=np.inf)
    distances, others = KDTree(ends).query(ends, k=_NEAREST_ENDS, distance_upper_bound=reach)
    near = sorted((distances[one, rank], one, others[one, rank]) for one, rank in np.argwhere(distances <= reach))
    bridges, joined = [], set()
    for distance, one, other in near:
        # A line's own two ends are joined only if it goes round, and not because it is short.
        is_own_chord = owners[one] == owners[other] and (one == other or lengths[owners[one]] < 3 * distance)
        is_side_nearer = min(to_side[one], to_side[other]) < _CLEARLY_NEARER * distance
        if not (is_own_chord or is_side_nearer or one in joined or other in joined):
            bridges.append(Line([ends[one], ends[other]]))
            joined |= {one, other}
    for one in set(np.flatnonzero(to_side <= reach)) - joined:
        own = np.array(edges[owners[one]].coords)[:: 1 if sides[one] else -1]
        heading = feet[one] - ends[one] if to_side[one] > _PAST**2 else own[-1] - own[-2]
        bridges.append(Line([ends[one], feet[one] + _PAST * unit(heading)]))
    return bridges


def _feet(edges: list[Line], ends: Array, owners: Indices, reach: float) -> Array:
    """Return the nearest point on the side of another edge for each end, or NaN if none is within reach."""
    lines, points, feet = np.array(edges, dtype=object), shapely.points(ends), np.full(ends.shape, np.nan)
    end, edge = shapely.STRtree(lines).query(points, predicate="dwithin", distance=reach)
    end, edge = end[edge != owners[end]], edge[edge != owners[end]]
    found = shapely.get_coordinates(shapely.shortest_line(points[end], lines[edge]))[1::2]
    # The point at which an end's own edge leaves another edge is joined to it already.
    is_new = norm(ends_of(edges)[owners[end]] - found[:, None]).min(axis=1) > 0
    is_new |= norm(ends[end] - found) == 0
    end, found = end[is_new], found[is_new]
    farthest_first = np.argsort(-norm(found - ends[end]))
    feet[end[farthest_first]] = found[farthest_first]
    return feet
