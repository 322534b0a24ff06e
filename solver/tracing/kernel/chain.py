"""Every outline of the section as one list of vertices, cut into short arcs for the search.

An arc bends one way only, and by little, so it lies within the triangle of its ends and the `apex` where its end
segments would meet. A line crosses it once if it separates the ends, and never if it misses that triangle.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.tracing.compiler import compiled
from cq_reflector.solver.tracing.kernel.records import Records

FACE, BACK, TOP, UNDERSIDE, SIDE = range(5)
ARC_TURN = math.radians(50)
STRAIGHT = 1e-9
"""A turn in radians, or a step in mm, that is under this is rounding."""

VERTEX = np.dtype(
    [(name, np.float64) for name in ("y", "z", "normal_y", "normal_z", "value", "step")] + [("kind", np.int64)]
)
ARC = np.dtype([("first", np.int64), ("last", np.int64), ("apex_y", np.float64), ("apex_z", np.float64)])
BODY = np.dtype([("first", np.int64), ("stop", np.int64)] + [(name, np.float64) for name in ("y", "z", "wide", "high")])
"""A range of arcs, with the middle and the half sizes of the box around them."""


@dataclass(frozen=True, eq=False)
class Run:
    """A polyline of one kind.

    `values` are a face's reflectance, or the fraction of a lit surface's length. `steps` say where in the tally a face
    counts what it absorbs.
    """

    kind: int
    points: Array
    values: Array | float = 0.0
    normals: Array | None = None
    steps: Array | float = 0.0


class Chain(NamedTuple):
    vertices: Records
    arcs: Records
    bodies: Records


def make_chain(bodies: Sequence[Sequence[Run]]) -> Chain:
    """A body is the runs of one mirror, or of the product."""
    vertices = np.zeros(sum(len(run.points) for runs in bodies for run in runs), VERTEX)
    arcs, boxes = np.empty(len(vertices), ARC), np.empty(len(bodies), BODY)
    start = count = 0
    for number, runs in enumerate(bodies):
        first_vertex, first_arc = start, count
        for run in runs:
            part = vertices[start : start + len(run.points)]
            part["y"], part["z"] = run.points.T
            part["value"], part["step"], part["kind"] = run.values, run.steps, run.kind
            if run.normals is not None:
                part["normal_y"], part["normal_z"] = run.normals.T
            count = _add_arcs(vertices, start, start + len(part) - 1, arcs, count)
            start += len(part)
        (left, right), (low, high) = ((row.min(), row.max()) for row in (vertices[first_vertex:start][c] for c in "yz"))
        half_sizes = (right - left) / 2 + STRAIGHT, (high - low) / 2 + STRAIGHT
        boxes[number] = first_arc, count, (left + right) / 2, (low + high) / 2, *half_sizes
    return Chain(vertices, arcs[:count], boxes)


@compiled
def _add_arcs(vertices: Records, first: int, end: int, arcs: Records, count: int) -> int:
    """Cut the run from vertex `first` to `end` into arcs, after the `count` that there are. Return their new number."""
    while first < end:
        last = first
        turned = opening_y = opening_z = heading_y = heading_z = 0.0
        while last < end:
            dy, dz = vertices[last + 1]["y"] - vertices[last]["y"], vertices[last + 1]["z"] - vertices[last]["z"]
            if abs(dy) + abs(dz) > STRAIGHT:
                if opening_y == 0 and opening_z == 0:
                    opening_y, opening_z, heading_y, heading_z = dy, dz, dy, dz
                turn = math.atan2(heading_y * dz - heading_z * dy, heading_y * dy + heading_z * dz)
                if abs(turned + turn) > ARC_TURN or (turn * turned < 0 and min(abs(turn), abs(turned)) > STRAIGHT):
                    break
                turned, heading_y, heading_z = turned + turn, dy, dz
            last += 1
        start, finish, arc = vertices[first], vertices[last], arcs[count]
        back = 0.0
        if abs(turned) > 100 * STRAIGHT:
            aside = opening_y * (finish["z"] - start["z"]) - opening_z * (finish["y"] - start["y"])
            back = aside / (opening_y * heading_z - opening_z * heading_y)
        arc["first"], arc["last"] = first, last
        arc["apex_y"], arc["apex_z"] = finish["y"] - back * heading_y, finish["z"] - back * heading_z
        first, count = last, count + 1
    return count
