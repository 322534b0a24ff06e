"""All the rays that share one path in the section, summed exactly along the lamp.

They start as one piece, as long as the filament. A piece slides along X as the path goes on. The ends of the sheets and
of the product cut it, and an end mirror folds a part of it back as a new piece. Each function takes the pieces and
their number, adds what it absorbs to the tally, and returns their new number.
"""

import math

import numpy as np

from cq_reflector.solver.tracing.compiler import inner
from cq_reflector.solver.tracing.kernel.records import (
    MOST_PIECES,
    Floats,
    Model,
    Records,
    Tally,
)
from cq_reflector.solver.tracing.kernel.surfaces import reflectance_at


@inner
def add(pieces: Records, count: int, low: float, high: float, weight: float, sign: float, reflected: float) -> int:
    piece = pieces[np.uint64(count)]
    piece["low"], piece["high"], piece["weight"], piece["sign"] = low, high, weight, sign
    piece["reflected"], piece["unfolded"] = reflected, 0.0
    return count + 1


@inner
def power_of(pieces: Records, count: int) -> float:
    power = 0.0
    for index in range(count):
        piece = pieces[np.uint64(index)]
        power += (piece["high"] - piece["low"]) * piece["weight"]
    return power


@inner
def dim(pieces: Records, count: int, kept: float) -> float:
    """Keep this share of every ray, and return the power that is lost."""
    lost = power_of(pieces, count) * (1 - kept)
    for index in range(count):
        pieces[np.uint64(index)]["weight"] *= kept
    return lost


@inner
def slide(pieces: Records, count: int, reach: float) -> int:
    """Move every piece on by `reach`, and drop those of which nothing is left."""
    kept = 0
    for index in range(count):
        piece = pieces[np.uint64(index)]
        low, high = piece["low"] + reach, piece["high"] + reach
        if low < high:
            kept = add(pieces, kept, low, high, piece["weight"], piece["sign"], piece["reflected"])
    return kept


@inner
def turn_round(pieces: Records, count: int) -> None:
    for index in range(count):
        piece = pieces[np.uint64(index)]
        piece["low"], piece["high"], piece["sign"] = -piece["high"], -piece["low"], -piece["sign"]


@inner
def advance(
    model: Model,
    crossings: Floats,
    pieces: Records,
    count: int,
    slope: float,
    span: tuple[float, float],
    in_product: bool,
    tally: Tally,
) -> int:
    """Take the rays over a `span` of distances along the line, by way of the end mirrors and the product's ends.

    A piece that an end mirror folds back is unfolded: it starts from its own image behind that mirror.
    """
    start, stop = span
    reach, index = slope * (stop - start), 0
    while index < count:
        piece = pieces[np.uint64(index)]
        forwards = piece["sign"] > 0
        back, face = (model.left, model.right) if forwards else (-model.right, -model.left)
        # The rays meet, in this order, the back of one plate, the end of the product, and the face of the other plate.
        if piece["low"] < back and not piece["unfolded"]:
            plate, edge = int(not (forwards or model.alike)), 0
            while crossings[plate, edge] < stop:
                high = back - slope * (max(crossings[plate, edge], start) - start)
                low = back - slope * (min(crossings[plate, edge + 1], stop) - start)
                count, low, high = _cut(pieces, count, index, low, high, tally)
                tally.totals["escaped"] += (high - low) * piece["weight"]
                edge += 2
        if in_product:
            count, low, high = _cut(pieces, count, index, -model.product_end - reach, -model.product_end, tally)
            tally.totals["product"] += (high - low) * piece["weight"]
        if piece["high"] + reach > face:
            plate, edge = int(forwards and not model.alike), 0
            while crossings[plate, edge] < stop:
                high = face - slope * (max(crossings[plate, edge], start) - start)
                low = face - slope * (min(crossings[plate, edge + 1], stop) - start)
                count, low, high = _cut(pieces, count, index, low, high, tally)
                if low < high:
                    weight = 0.0
                    if count < MOST_PIECES:
                        cosine = slope / math.sqrt(1 + slope * slope)
                        weight = piece["weight"] * reflectance_at(model, model.end_reflectance, cosine)
                        count = add(pieces, count, low - 2 * face, high - 2 * face, weight, -piece["sign"], 1.0)
                        pieces[np.uint64(count - 1)]["unfolded"] = 1.0
                    tally.totals["mirror"] += (high - low) * (piece["weight"] - weight)
                edge += 2
        index += 1
    return slide(pieces, count, reach)


@inner
def land(model: Model, pieces: Records, count: int, start: float, stop: float, tally: Tally) -> int:
    """Tally the rays that meet the product, and keep those that pass its ends.

    They are spread evenly from `start` to `stop`, which count rows of cells.
    """
    end, columns = model.product_end, model.cells_along
    width = 2 * end / columns
    for index in range(count):
        piece = pieces[np.uint64(index)]
        count, low, high = _cut(pieces, count, index, -end, end, tally)
        for row in range(int(start), int(stop) + 1 if low < high else 0):
            share = (min(stop, row + 1) - max(start, row)) / (stop - start) if int(start) < int(stop) else 1.0
            reflected, weight = np.uint64(piece["reflected"]), share * piece["weight"]
            for column in range(int((low + end) / width), min(int((high + end) / width) + 1, columns)):
                covered = min(high, (column + 1) * width - end) - max(low, column * width - end)
                place = column if piece["sign"] > 0 else columns - 1 - column
                tally.cells[np.uint64(row), np.uint64(place), reflected] += max(covered, 0.0) * weight
    return slide(pieces, count, 0.0)


@inner
def absorb(pieces: Records, count: int, end: float, tally: Tally) -> tuple[int, float]:
    """Take out the rays that lie within `end` of the middle. Also returns their power."""
    power = 0.0
    for index in range(count):
        count, low, high = _cut(pieces, count, index, -end, end, tally)
        power += (high - low) * pieces[np.uint64(index)]["weight"]
    return slide(pieces, count, 0.0), power


@inner
def confine(pieces: Records, count: int, end: float, tally: Tally) -> int:
    """Let the rays escape that lie farther than `end` from the middle."""
    for index in range(count):
        piece = pieces[np.uint64(index)]
        low, high = max(piece["low"], -end), min(piece["high"], end)
        tally.totals["escaped"] += (piece["high"] - piece["low"] - max(high - low, 0.0)) * piece["weight"]
        piece["low"], piece["high"] = low, high
    return slide(pieces, count, 0.0)


@inner
def _cut(pieces: Records, count: int, index: int, low: float, high: float, tally: Tally) -> tuple[int, float, float]:
    """Take the range from `low` to `high` out of one piece. Returns the number of pieces, and the range taken."""
    piece = pieces[np.uint64(index)]
    low, high = max(low, piece["low"]), min(high, piece["high"])
    if not low < high:
        return count, 0.0, 0.0
    if low == piece["low"]:
        piece["low"] = high
        return count, low, high
    if high < piece["high"]:
        if count < MOST_PIECES:
            count = add(pieces, count, high, piece["high"], piece["weight"], piece["sign"], piece["reflected"])
            pieces[np.uint64(count - 1)]["unfolded"] = piece["unfolded"]
        else:
            tally.totals["mirror"] += (piece["high"] - high) * piece["weight"]
    piece["high"] = low
    return count, low, high
