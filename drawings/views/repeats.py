"""Drawing each line of a view once, though many edges lie behind one another."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from ezdxf.math import Vec2

from cq_reflector.drawings.marks.marks import Arc, Curve, Pen, Stroke
from cq_reflector.drawings.views.projection import DEFLECTION


def without_repeats(curves: Sequence[Curve]) -> list[Curve]:
    """Join lines that overlap, and drop what lies under an earlier curve."""
    lines = [curve for curve in curves if isinstance(curve, Stroke) and len(curve.points) == 2]
    others = [curve for curve in curves if not (isinstance(curve, Stroke) and len(curve.points) == 2)]
    kept: list[Curve] = []
    seen = set()
    for curve in others:
        signature = tuple(round(value, 2) for value in (*curve.box, *curve.points.mean(axis=0).round(1)))
        if signature not in seen:
            seen.add(signature)
            kept.append(curve)
    return [*_joined(lines), *_uncovered(kept)]


def _uncovered(curves: list[Curve]) -> list[Curve]:
    visible = [curve for curve in curves if curve.pen != Pen.HIDDEN]
    if not visible:
        return curves
    cover = shapely.multilinestrings([shapely.linestrings(curve.points) for curve in visible])
    shapely.prepare(cover)

    def shows(curve: Curve) -> bool:
        reach = 3 * DEFLECTION + (0.004 * curve.radius if isinstance(curve, Arc) else 0)
        return not shapely.dwithin(cover, shapely.points(curve.points), reach).all()

    return [curve for curve in curves if curve.pen != Pen.HIDDEN or shows(curve)]


def _joined(lines: Sequence[Stroke]) -> Iterator[Stroke]:
    tracks: dict[tuple[float, int], list[tuple[Vec2, Vec2, Pen]]] = defaultdict(list)
    for line in lines:
        start, end = map(Vec2, line.points.tolist())
        if start.distance(end) > DEFLECTION:
            angle = round((end - start).angle_deg, 2) % 180
            tracks[round(angle, 2), round(Vec2.from_deg_angle(angle).det(start) / DEFLECTION)].append(
                (start, end, line.pen)
            )
    for track in tracks.values():
        origin = track[0][0]
        along = (track[0][1] - origin).normalize()
        covered: list[list[float]] = []
        for pen in dict.fromkeys(pen for _, _, pen in track):
            spans = _merged([sorted(along.dot(end - origin) for end in line[:2]) for line in track if line[2] == pen])
            for span in spans:
                for low, high in _less(span, covered):
                    yield Stroke(np.array([tuple(origin + along * low), tuple(origin + along * high)]), pen)
            covered = _merged(covered + spans)


def _merged(spans: list[list[float]]) -> list[list[float]]:
    merged: list[list[float]] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1] + DEFLECTION:
            merged[-1][1] = max(merged[-1][1], high)
        else:
            merged.append([low, high])
    return merged


def _less(span: list[float], covered: list[list[float]]) -> Iterator[tuple[float, float]]:
    low, high = span
    for start, end in [*covered, [math.inf, math.inf]]:
        if min(start, high) - low > DEFLECTION:
            yield low, min(start, high)
        low = max(low, end)
