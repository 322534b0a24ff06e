"""Finds the outlines that a drawing may mean, and takes the one that it must mean.

An outline is a closed loop, or an open arch. Straight lines that belong to no loop, such as centre lines, are left out,
and so are marks too small to be a product. If more than one outline remains, the user chooses.
"""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from cq_reflector.reading.curves.curve import Linework, Remark, place_text, remarks_at
from cq_reflector.reading.curves.mending import GAP, MEND, Line, Network, ends_of, mended, merged, middle
from cq_reflector.solver.arrays import Array, norm
from cq_reflector.solver.errors import DesignError

SMALLEST_OUTLINE = 5.0
"""No product is narrower than this, mm."""
_ROUNDING = 1e-7
_MOST_NAMED = 8
_MOST_COMPARED = 200
_NEAR_AN_END = 0.05
"""A piece nearer to the end of an open outline than this share of its size may be a part of it."""

Edges = NDArray[np.object_]
Flags = NDArray[np.bool_]


def find_outline(linework: Linework, choice: int | None, *, takes_all: bool) -> tuple[Array, list[Remark]]:
    """Return the outline's points, and remarks on the rest of the drawing.

    `choice` counts from 1 among the possible outlines. With `takes_all`, several outlines give their convex envelope.
    """
    source, curves = linework.source, linework.curves
    network = mended(source, (curve.points for curve in curves if not curve.is_dashed))
    found = _candidates(network)
    dashed = mended(source, (curve.points for curve in curves if curve.is_dashed))
    # Dashed lines around the outline are construction. Any other dashed outline may be the product, drawn as hidden.
    rivals = [line for line in _candidates(dashed) if not (found and _surrounds(line, found))]
    if rivals:
        network, dashed = mended(source, (curve.points for curve in curves)), Network([], [], [])
        found = _distinct([*_candidates(network), *found, *rivals])
    if not found:
        raise DesignError(source, "there is no outline in it", "Draw one of lines, arcs, polylines or splines")
    if choice is not None and not 1 <= choice <= len(found):
        raise DesignError(source, f"it has no outline {choice}, only these: {_listed(found)}", "Choose one of them")
    if choice is None and len(found) > 1 and not takes_all:
        raise _several(linework, found)
    used = found if choice is None else [found[choice - 1]]
    outline = used[0] if len(used) == 1 else shapely.MultiLineString(used).convex_hull.exterior
    left_out = _beside(network.edges, used)
    if choice is None and not outline.is_closed:
        _refuse_loose_pieces(linework, outline, left_out)
    remarks = network.remarks + remarks_at(
        "Lines that are not a part of the outline are left out", map(middle, left_out)
    )
    remarks += remarks_at("Dashed lines are left out", map(middle, _beside(dashed.edges, used)))
    points = np.array(outline.coords)
    if not outline.is_closed and points[[0, -1], 1].max() > points[:, 1].min() + MEND:
        what = f"The outline is open, so a straight line of {norm(points[0] - points[-1]):.3g} mm closes it"
        remarks += remarks_at(what, points[[0, -1]])
    return (points[:-1] if outline.is_closed else points), remarks


def _candidates(network: Network) -> list[Line]:
    """Return the possible outlines, the largest first."""
    if not network.edges:
        return []
    edges = np.array(network.edges, dtype=object)
    rims = _rims(edges)
    is_stray = _lie_on(edges, _strays(network.strokes, rims))
    found = _loops_and_arches(edges, is_stray, rims, network.strokes)
    if len(found) > 1 and is_stray.any() and not is_stray.all():
        # A stray line across an open arch closes a part of it. Without that line, the arch is whole again.
        rest = edges[~is_stray]
        whole = _loops_and_arches(rest, is_stray[~is_stray], _rims(rest), network.strokes)
        if len(whole) == 1 and _surrounds(whole[0], found):
            return whole
    return found


def _rims(edges: Edges) -> list[Line]:
    """Return the outer boundary of each separate area that the edges enclose."""
    return [part.exterior for part in shapely.get_parts(shapely.union_all(_faces(edges)))]


def _loops_and_arches(edges: Edges, is_stray: Flags, rims: list[Line], strokes: list[Line]) -> list[Line]:
    """A stray line counts only where it is a part of a rim, as the ground line under an arch is."""
    cells = _faces(edges[_lie_on(edges, rims, _ROUNDING) | ~is_stray])
    loops = rims + [cell.exterior for cell in cells]
    if len(cells) > 1:
        loops += [stroke for stroke in strokes if stroke.is_ring]
    is_loose = ~_lie_on(edges, [ring for cell in cells for ring in shapely.get_rings(cell)], _ROUNDING)
    arches = [run for run in merged(edges[is_loose & ~is_stray]) if not _is_straight(run) and not run.is_closed]
    found = _distinct(Line(line.coords) for line in loops + arches)
    return [line for line in found if _size(line).max() >= SMALLEST_OUTLINE] or found


def _faces(edges: Iterable[Line]) -> list[shapely.Polygon]:
    """Return the areas that the edges enclose, but for the specks and slivers that mending leaves."""
    faces = shapely.get_parts(shapely.polygonize(list(edges)))
    return [face for face in faces if 2 * face.area > GAP * face.length and _size(face).max() > MEND and face.is_valid]


def _strays(strokes: list[Line], rims: list[Line]) -> list[Line]:
    """Return the straight lines that stand alone: those whose ends meet no other end, and the axes of an outline."""
    ends = ends_of(strokes)
    meeting = KDTree(ends.reshape(-1, 2)).query_ball_point(ends, MEND, return_length=True)
    centres = np.array([np.reshape(rim.bounds, (2, 2)).mean(axis=0) for rim in rims[:_MOST_NAMED]])
    is_axis = (np.abs(ends[:, None] - centres.reshape(-1, 1, 2)) < GAP).all(axis=2).any(axis=(1, 2))
    is_alone = (meeting.max(axis=1) == 1) | is_axis
    return [stroke for stroke, flag in zip(strokes, is_alone, strict=True) if flag and _is_straight(stroke)]


def _lie_on(edges: Iterable[Line], lines: list[Line], within: float = GAP) -> Flags:
    """Tell for each edge whether it lies on one of the lines. Edges meet only at their ends, so three points tell."""
    listed = np.array(list(edges), dtype=object)
    probes = shapely.line_interpolate_point(listed[:, None], [0.23, 0.5, 0.77], normalized=True).ravel()
    points, owners = shapely.get_coordinates(lines, return_index=True)
    segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)[owners[:-1] == owners[1:]])
    is_on = np.zeros(len(probes), dtype=bool)
    is_on[shapely.STRtree(segments).query(probes, predicate="dwithin", distance=within)[0]] = True
    return np.asarray(is_on.reshape(-1, 3).all(axis=1))


def _beside(edges: list[Line], used: list[Line]) -> list[Line]:
    """Return the lines that the outline does not follow."""
    return merged(edge for edge, is_used in zip(edges, _lie_on(edges, used), strict=True) if not is_used)


def _is_straight(line: Line) -> bool:
    if shapely.get_num_points(line) == 2:
        return True
    chord = Line([line.coords[0], line.coords[-1]])
    return bool(shapely.distance(shapely.points(shapely.get_coordinates(line)), chord).max() <= GAP)


def _size(shape: shapely.Geometry) -> Array:
    return np.asarray(np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0))


def _surrounds(line: Line, others: list[Line]) -> bool:
    return bool(shapely.covers(line.convex_hull.buffer(MEND), others).all())


def _distinct(lines: Iterable[Line]) -> list[Line]:
    """Order the lines by the area that they span. Of those with the same convex hull and length, keep the first."""
    listed = sorted(lines, key=lambda line: (-round(line.convex_hull.area, 1), line.bounds))
    kept: list[Line] = []
    marks = np.empty((0, 7))
    for line in listed[:_MOST_COMPARED]:
        mark = np.array([*line.bounds, *line.centroid.coords[0], line.length / np.pi])
        if not (np.abs(marks - mark) < GAP).all(axis=1).any():
            kept.append(line)
            marks = np.vstack([marks, mark])
    return kept + listed[_MOST_COMPARED:]


def _listed(found: list[Line]) -> str:
    named = []
    for number, line in enumerate(found[:_MOST_NAMED], 1):
        (width, height), area = _size(line), shapely.Polygon(line.coords) if line.is_closed else line
        kind = f"with an area of {area.area:.0f} mm²" if line.is_closed else "open"
        named.append(
            f"#{number} is {width:.4g} × {height:.4g} mm, {kind}, around {place_text(area.centroid.coords[0])}"
        )
    return "; ".join(named) + ("; and smaller ones" if len(found) > _MOST_NAMED else "")


def _how_to_choose(linework: Linework) -> str:
    name = Path(linework.source).name
    layers = f', or a layer, as in "{name}#layer=NAME" ({", ".join(linework.layers[:_MOST_NAMED])})'
    return f'choose one, as in outline = "{name}#1"{layers if len(linework.layers) > 1 else ""}'


def _several(linework: Linework, found: list[Line]) -> DesignError:
    if len(linework.curves) == 1 and not Line(linework.curves[0].points).is_simple:
        return DesignError(linework.source, f"the outline crosses itself: {_listed(found)}", "Draw one convex outline")
    choose = f", or {_how_to_choose(linework)}" if linework.layers else ""
    return DesignError(
        linework.source,
        f"there are {len(found)} separate outlines or pieces of one: {_listed(found)}",
        f"Keep only the product's section, with no gap over {MEND:g} mm{choose}."
        " To light them all as one convex shape, set product.convex = true",
    )


def _refuse_loose_pieces(linework: Linework, outline: Line, left_out: list[Line]) -> None:
    """Refuse an open outline that seems to go on beyond a gap, in any direction but along the line that closes it."""
    ends, span = shapely.boundary(outline), outline.convex_hull.buffer(MEND)
    first, last = ends_of([outline])[0]
    base = Line([3 * first - 2 * last, 3 * last - 2 * first]).buffer(MEND)
    for piece in left_out:
        gap = shapely.shortest_line(ends, piece)
        if gap.length < _NEAR_AN_END * _size(outline).max() and not (span.covers(piece) or base.covers(piece)):
            choose = f". To use the open part alone, {_how_to_choose(linework)}" if linework.layers else ""
            raise DesignError(
                linework.source,
                f"the outline is open at {place_text(gap.coords[0])}, and it is not clear whether the line"
                f" through {place_text(middle(piece))} continues it",
                f"Join the lines end to end, within {MEND:g} mm, or delete that line{choose}",
            )
