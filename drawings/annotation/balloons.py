"""Item numbers in rows around a view, on leaders that do not cross."""

from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np
from ezdxf.math import Vec2
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from cq_reflector.drawings.annotation.signs import BALLOON, balloon
from cq_reflector.drawings.marks.marks import Box, Group, Pen, arrow, stroke
from cq_reflector.drawings.views.view import View

PITCH = BALLOON + 2.5
LEAST_SPACING = 4.0
"""Between the tips of leaders, where a part gives the choice."""


def add_balloons(view: View, choices: Mapping[int, Sequence[Vec2]], on_shelf: bool) -> None:
    """`choices` holds, for each item, points of the view that show it, the best first.

    Leaders of the least total length never cross: swapping the ends of two that did would shorten them.
    """
    tips: dict[int, Vec2] = {}
    for number in sorted(choices, key=lambda number: len(choices[number])):
        apart = (
            point for point in choices[number] if all(point.distance(tip) > LEAST_SPACING for tip in tips.values())
        )
        tips[number] = next(apart, choices[number][0])
    places = next(
        places
        for margin in count(8, 4)
        if len(places := _places(view.outline.grown(margin), on_shelf)) >= 1.3 * len(tips)
    )
    lengths = cdist([tuple(tip) for tip in tips.values()], [tuple(end) for end, _ in places])
    for (number, tip), column in zip(tips.items(), linear_sum_assignment(lengths)[1], strict=True):
        end, start = places[column]
        if on_shelf and end.y > view.outline.top and tip.x > end.x:
            end = start + Vec2(BALLOON, 0) if tip.x > start.x + BALLOON else end
        view.add(
            stroke(Pen.SYMBOLS, tip, end),
            arrow(tip, tip - end, Pen.SYMBOLS, 2.0),
            Group(balloon(number, on_shelf).marks, start, f"ITEM_{number}"),
        )


def _places(ring: Box, on_shelf: bool) -> list[tuple[Vec2, Vec2]]:
    """Where a leader ends, and where its balloon starts. Below the view, a leader would cross a shelf's number."""
    rows = np.arange(ring.bottom + PITCH / 2, ring.top - PITCH / 2, PITCH).tolist()
    columns = np.arange(ring.left + PITCH / 2, ring.right - PITCH / 2, PITCH).tolist()
    radius = BALLOON / 2
    places = [(Vec2(ring.left, y), Vec2(ring.left - BALLOON, y)) for y in rows]
    places += [(Vec2(ring.right, y), Vec2(ring.right, y)) for y in rows]
    if on_shelf:
        return places + [(Vec2(x - radius, ring.top), Vec2(x - radius, ring.top)) for x in columns]
    sides = ((ring.top, radius), (ring.bottom, -radius))
    return places + [(Vec2(x, y), Vec2(x - radius, y + rise)) for x in columns for y, rise in sides]
