"""The loop that follows light from the filament until it is absorbed or escapes.

Sheets, glass and product are extruded along X, and the end mirrors stand square to it. So the path of a ray, seen along
X, does not depend on where along the filament it starts, and one path serves the whole filament.

At each face of the glass the main path goes through, and a branch takes what is reflected. A branch does not split
again: it goes through or is reflected by chance. A coat on the glass dims a path and sends all of it back.
"""

import math

import numpy as np

from cq_reflector.solver.tracing.compiler import compiled, inner
from cq_reflector.solver.tracing.kernel import bundle
from cq_reflector.solver.tracing.kernel.chain import FACE, SIDE, TOP, Chain
from cq_reflector.solver.tracing.kernel.records import (
    AIR,
    BORE,
    MOST_BRANCHES,
    NEVER,
    WALL,
    Floats,
    Line,
    Model,
    Plates,
    Records,
    Scratch,
    Tally,
)
from cq_reflector.solver.tracing.kernel.search import circle, cross_plates, nearest_tube, search, share_of
from cq_reflector.solver.tracing.kernel.surfaces import (
    gaussian_pair,
    next_face,
    reflect,
    reflectance_at,
    refract,
    scatter,
    uniform_pair,
)

ROW = np.dtype(
    [
        (name, np.float64)
        for name in ("across", "slope", "weight", "phase", "tilt", "tilt_x", "scatter", "scatter_again")
    ]
)
"""What the paths of one row share. They miss the coil's axis by `across` radii, lean by `slope`, and go round the lamp
in even steps, from `phase` of a step. Their first mirror is tilted by `tilt` and `tilt_x` times the slope error.
`scatter` and `scatter_again` are the chances with which a white coat turns them the first and the second time."""

MOST_LEGS = 120
WIDEST_SPREAD = (4.0, 10.0)
"""A path is spread over no more of the top, and of the underside, than this many times its share of a full turn. A
wider spread would blur real edges of the light."""
THINNING = 16
"""Nearly all that the glass reflects on the way out falls back on the coil, so only one such branch in this many is
followed."""


@compiled
def trace_paths(
    model: Model,
    chain: Chain,
    plates: Plates,
    rows: Records,
    steps: int,
    first: int,
    stop: int,
    scratch: Scratch,
    tally: Tally,
) -> None:
    """Trace the paths from `first` to `stop`. They are numbered by [lamp][row][step]."""
    for branch in range(MOST_BRANCHES):
        scratch.landings[branch, 0] = NEVER
    for path in range(first, stop):
        number, step = divmod(path, steps)
        lamp, number = divmod(number, len(rows))
        row, main = rows[number], scratch.branches[0]
        angle = 2 * math.pi * (step + row["phase"]) / steps
        dy, dz = math.cos(angle), math.sin(angle)
        across, ahead = model.filament_radius * row["across"], model.filament_radius * math.sqrt(1 - row["across"] ** 2)
        main["y"] = model.lamps[lamp, 2] + ahead * dy - across * dz
        main["z"] = model.lamps[lamp, 3] + ahead * dz + across * dy
        main["dy"], main["dz"], main["slope"] = dy, dz, row["slope"]
        main["medium"], main["lamp"], main["outside"], main["count"] = BORE, lamp, 0, 1 if model.alike else 2
        for piece in range(main["count"]):
            end = model.filament_end
            bundle.add(scratch.pieces[0], piece, -end, end, row["weight"], 1.0 - 2 * piece, 0.0)

        state = np.uint64(row["phase"] * 2.0**53) + np.uint64(path * MOST_BRANCHES * MOST_LEGS)
        boost = THINNING if (step + int(row["phase"] * 2.0**20)) % THINNING == 0 else 0
        branch, branches = 0, 1
        while branch < branches:
            own = state + np.uint64(branch * MOST_LEGS)
            branches = _follow(model, chain, plates, scratch, branch, branches, row, boost, own, tally)
            branch += 1


@inner
def _follow(
    model: Model,
    chain: Chain,
    plates: Plates,
    scratch: Scratch,
    branch: int,
    branches: int,
    row: np.void,
    boost: int,
    state: np.uint64,
    tally: Tally,
) -> int:
    """Follow one branch, leg after leg, and return the new number of branches.

    What the glass reflects of the main path on its way out is followed with `boost` times its weight, or not at all.
    """
    start, pieces = scratch.branches[branch], scratch.pieces[branch]
    line = Line(start["y"], start["z"], start["dy"], start["dz"])
    slope, medium, lamp, count, outside = (
        start["slope"],
        start["medium"],
        start["lamp"],
        start["count"],
        start["outside"],
    )
    in_air, in_glass = _indices(model, slope)
    reflections, coats, travel, landed = 0, 0, 0.0, scratch.landings[branch]
    for leg in range(MOST_LEGS):
        _mark(scratch, branch, leg, travel, line)
        if medium == AIR:
            at, sheet, lamp, count = _fly(model, chain, plates, scratch, landed, line, slope, pieces, count, tally)
            line, travel, is_inner = _moved(line, at), travel + slope * at, False
            if not count:
                _mark(scratch, branch, leg + 1, travel, line)
                return branches
            if lamp < 0:
                tilt, tilt_x = row["tilt"], row["tilt_x"]
                if model.slope_error > 0 and (branch or reflections):
                    tilt, tilt_x = gaussian_pair(state + np.uint64(leg))
                line, slope, count = _strike(model, chain, sheet, line, slope, (tilt, tilt_x), pieces, count, tally)
                if not count:
                    return branches
                if model.slope_error > 0:
                    in_air, in_glass = _indices(model, slope)
                reflections += 1
                continue
        else:
            at, is_inner = next_face(model, line, lamp, medium)
            gone, rate = 0.0, slope * in_air / in_glass if medium == WALL else slope
            if medium == BORE and (branch or leg):
                coil_at = circle(line, model.lamps[lamp, 2], model.lamps[lamp, 3], model.filament_radius)[0]
                if 0 < coil_at < at:
                    count, gone = bundle.slide(pieces, count, rate * coil_at), coil_at
                    count, power = bundle.absorb(pieces, count, model.filament_end, tally)
                    # What has not left the lamp yet is radiated again, so it counts nowhere.
                    tally.totals["filament"] += power * outside
                    if not count:
                        return branches
            count = bundle.slide(pieces, count, rate * (at - gone))
            line, travel = _moved(line, at), travel + rate * at

        # The line now stands on a face of the glass.
        beyond = (BORE if is_inner else AIR) if medium == WALL else WALL
        if model.coat > 0 and not is_inner and line.z > model.lamps[lamp, 1]:
            absorbed = bundle.dim(pieces, count, model.coat)
            tally.totals["coating"] += absorbed
            tally.totals["radiated"] += absorbed * (1 - outside)
            chance = row["scatter_again"] if coats else row["scatter"]
            if branch or coats > 1:
                chance = uniform_pair(state + np.uint64(leg))[0]
            line, slope = _leave_coat(model, line, slope, lamp, medium, chance, ~state + np.uint64(leg))
            if slope < 0:
                bundle.turn_round(pieces, count)
            slope = abs(slope)
            in_air, in_glass = _indices(model, slope)
            beyond, coats = medium, coats + 1
        elif model.glass_index > 1:
            normal_y, normal_z = line.y - model.lamps[lamp, 0], line.z - model.lamps[lamp, 1]
            # Dividing by the stated radius would let rounding errors grow with every reflection inside the tube.
            scale = 1 / math.sqrt(normal_y * normal_y + normal_z * normal_z)
            normal_y, normal_z = normal_y * scale, normal_z * scale
            before, after = (in_glass, in_air) if medium == WALL else (in_air, in_glass)
            ratio = 1 / model.glass_index if medium == WALL else model.glass_index
            share, line, reflected = refract(line, normal_y, normal_z, before, after, ratio)
            if branch == 0 and share < 1 and branches < MOST_BRANCHES:
                if outside or boost:
                    weight = share if outside else share * boost
                    _branch_off(scratch, branches, reflected, slope, (medium, lamp, count, outside), weight)
                    branches += 1
                bundle.dim(pieces, count, 1 - share)
            elif uniform_pair(state + np.uint64(leg))[0] < share:
                line, beyond = reflected, medium
        medium = beyond
        if medium == AIR and not outside:
            outside = 1
            tally.totals["radiated"] += bundle.power_of(pieces, count)
    tally.totals["mirror"] += bundle.power_of(pieces, count) * outside
    return branches


@inner
def _fly(
    model: Model,
    chain: Chain,
    plates: Plates,
    scratch: Scratch,
    landed: Floats,
    line: Line,
    slope: float,
    pieces: Records,
    count: int,
    tally: Tally,
) -> tuple[float, int, int, int]:
    """Take the rays through the air to the next sheet or lamp, stopping at whatever the line crosses on the way.

    Returns the distance, the sheet's segment, the lamp's number or −1, and the number of pieces. If none is left, the
    distance is that to the product, or 0 for a line that misses it.
    """
    sheet_at, sheet, enters_at, entry, leaves_at = search(chain, line, scratch)
    tube_at, lamp = nearest_tube(model, line)
    grate_at = (model.wire_z - line.z) / line.dz if model.wire_share > 0 else NEVER
    end = min(sheet_at, tube_at)
    last = cross_plates(plates, line, scratch.crossings)
    if end == NEVER:
        for event in (leaves_at, grate_at):
            last = event if last < event < NEVER else last
    else:
        last = end
    at = 0.0
    while count and at < last:
        stop = last
        for event in (enters_at, leaves_at, grate_at):
            stop = event if at < event < stop else stop
        if model.steam > 0 and (end < NEVER or stop in (enters_at, leaves_at, grate_at)):
            tally.totals["steam"] += bundle.dim(
                pieces, count, math.exp(-model.steam * (stop - at) * math.hypot(1, slope))
            )
        in_product = enters_at <= at < leaves_at
        count = bundle.advance(model, scratch.crossings, pieces, count, slope, (at, stop), in_product, tally)
        at = stop
        if at == enters_at:
            count = _land(model, chain, entry, line, landed, pieces, count, tally)
        elif at == grate_at:
            count = bundle.confine(pieces, count, max(model.sheet_end, model.product_end), tally)
            # Round wires across the lamp cast a wider shadow on a ray that leans along it.
            shaded = model.wire_share * math.hypot(slope, line.dz) / abs(line.dz)
            tally.totals["grate"] += bundle.dim(pieces, count, max(0.0, 1 - shaded))
    if count and end < NEVER:
        return end, sheet, lamp if tube_at < sheet_at else -1, count
    tally.totals["escaped"] += bundle.power_of(pieces, count)
    return enters_at if enters_at < end else 0.0, -1, -1, 0


@inner
def _land(
    model: Model, chain: Chain, entry: int, line: Line, landed: Floats, pieces: Records, count: int, tally: Tally
) -> int:
    """Tally the rays on the product. `landed` holds where the path before this one landed, and takes this place.

    A path stands for all the light up to half a step to either side. Spreading it that far takes away the noise that
    the borders of the cells would make.
    """
    near, far = chain.vertices[entry], chain.vertices[entry + 1]
    if near["kind"] == SIDE:
        count, power = bundle.absorb(pieces, count, model.product_end, tally)
        tally.totals["product"] += power
        return count
    surface = near["kind"] - TOP
    place = surface + near["value"] + share_of(chain, entry, line) * (far["value"] - near["value"])
    step, landed[0] = abs(place - landed[0]), place
    half, last = min(step, model.step * WIDEST_SPREAD[surface]) / 2, surface + 1 - 1e-12
    start, stop = min(max(place - half, surface), last), min(place + half, last)
    return bundle.land(model, pieces, count, start * model.cells_around, stop * model.cells_around, tally)


@inner
def _strike(
    model: Model,
    chain: Chain,
    sheet: int,
    line: Line,
    slope: float,
    tilts: tuple[float, float],
    pieces: Records,
    count: int,
    tally: Tally,
) -> tuple[Line, float, int]:
    """Reflect the rays from a sheet, or absorb them on its back. Slope error tilts the normal about both axes."""
    count = bundle.confine(pieces, count, model.sheet_end, tally)
    near, far, share = chain.vertices[sheet], chain.vertices[sheet + 1], share_of(chain, sheet, line)
    if near["kind"] != FACE:
        tally.totals["backs"] += bundle.power_of(pieces, count)
        return line, slope, 0
    y = near["normal_y"] + share * (far["normal_y"] - near["normal_y"])
    z = near["normal_z"] + share * (far["normal_z"] - near["normal_z"])
    tilt = model.slope_error * tilts[0]
    line, slope, cosine = reflect(line, slope, model.slope_error * tilts[1], y - tilt * z, z + tilt * y)
    stated = near["value"] + share * (far["value"] - near["value"])
    absorbed = bundle.dim(pieces, count, reflectance_at(model, stated, cosine))
    step = int(near["step"] + share * (far["step"] - near["step"]))
    tally.totals["mirror"] += absorbed
    tally.absorbed[step] += absorbed
    for index in range(count):
        pieces[index]["reflected"] = 1.0
    if slope < 0:
        bundle.turn_round(pieces, count)
    return line, abs(slope), count


@inner
def _leave_coat(
    model: Model, line: Line, slope: float, lamp: int, medium: int, chance: float, state: np.uint64
) -> tuple[Line, float]:
    """Return the line and the slope with which the rays go back from a coat, into the glass or into the air."""
    y, z = line.y - model.lamps[lamp, 0], line.z - model.lamps[lamp, 1]
    if not model.coat_is_diffuse:
        return reflect(line, slope, 0.0, y, z)[0], slope
    scale = (-1 if medium == WALL else 1) / math.sqrt(y * y + z * z)
    return scatter(line, (scale * y, scale * z), model.glass_index if medium == WALL else 1.0, chance, state)


@inner
def _branch_off(
    scratch: Scratch, number: int, line: Line, slope: float, where: tuple[int, int, int, int], weight: float
) -> None:
    """Store a branch with `weight` times the main path's rays."""
    branch = scratch.branches[number]
    branch["y"], branch["z"], branch["dy"], branch["dz"], branch["slope"] = line.y, line.z, line.dy, line.dz, slope
    branch["medium"], branch["lamp"], branch["count"], branch["outside"] = where
    for index in range(branch["count"]):
        piece = scratch.pieces[0, index]
        low, high, sign = piece["low"], piece["high"], piece["sign"]
        bundle.add(scratch.pieces[number], index, low, high, weight * piece["weight"], sign, piece["reflected"])


@inner
def _indices(model: Model, slope: float) -> tuple[float, float]:
    """The indices in the section of the air and of the glass."""
    square = 1 / (1 + slope * slope)
    return math.sqrt(square), math.sqrt(model.glass_index**2 - 1 + square)


@inner
def _moved(line: Line, distance: float) -> Line:
    return Line(line.y + distance * line.dy, line.z + distance * line.dz, line.dy, line.dz)


@inner
def _mark(scratch: Scratch, branch: int, leg: int, x: float, line: Line) -> None:
    if branch == 0 and leg < len(scratch.trail):
        scratch.trail[leg, 0], scratch.trail[leg, 1], scratch.trail[leg, 2] = x, line.y, line.z
