"""Pick the member of the family: by the designer's size, or by the variant's own rule."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import brentq

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import SIZE_KEYS, Variant
from cq_reflector.solver.profile.arrangement import Arrangement, Problem, Sheets, size_of
from cq_reflector.solver.profile.feasibility import KEY, facing, glass_room

DEFAULT_OPENING = 100.0
DEFAULT_BLANK = 214.0
OPEN_MARGINS = (0.317, 0.2, 0.45, 0.1, 0.6)
"""α − θ₀ to try where the default opening does not suit, rad; the first is the default design's."""
DOOR_REACHES = (0.36, 0.6, 0.9, 1.4, 2.2)
"""How far a side-access mirror's front edge stands beyond the product, in the product's half widths."""
SIDE_STEPS = (1.35, 1.2, 1.6, 2.0)
SMALLEST_RADIUS = 0.1
"""Of r_max."""
EASY_FACING = 0.2
EASY_ROOM = 1.0
"""A mirror sized by rule avoids grazing rays, and keeps this many mm more from the glass than it must."""


@dataclass(frozen=True, eq=False)
class Sized:
    """Checked sheets, and the size key and value that give them again; no key for the designer's own fragments."""

    arrangement: Arrangement
    sheets: Sheets
    size: dict[str, float]


def size_mirror(problem: Problem) -> Sized:
    reflector = problem.reflector
    given = {name: getattr(reflector, name) for name in SIZE_KEYS if getattr(reflector, name) is not None}
    arrangement = next(_arrangements(problem))
    if reflector.fragments:
        return Sized(arrangement, arrangement.check(arrangement.own_sheets(reflector.fragments)), {})
    if not given:
        return _by_rule(problem)
    ((key, value),) = given.items()
    with suppress(DesignError):
        return _by_size(arrangement, key, value)
    # The opening follows the product and the lamp, never the size: a size that does not fit it is refused.
    arrangement = _by_rule(problem).arrangement
    try:
        return _by_size(arrangement, key, value)
    except DesignError as error:
        raise DesignError(
            f"reflector.{key}", f"at {value:g} mm {error.cause}", _range_advice(arrangement, key)
        ) from None


def _arrangements(problem: Problem) -> Iterator[Arrangement]:
    reflector, height = problem.reflector, problem.lamp.height
    theta, half_width = max(problem.section.half_angles), problem.section.width / 2
    by_margin = [math.ceil(height * math.tan(theta + margin)) for margin in OPEN_MARGINS if theta + margin < 1.4]
    for opening in [reflector.opening] if reflector.opening else dict.fromkeys([DEFAULT_OPENING, *by_margin]):
        doors = [reflector.door_opening or opening]
        if reflector.variant == Variant.SIDE_ACCESS and not (reflector.door_opening or reflector.fragments):
            drop = max(height - problem.window - reflector.thickness, 1)
            least = max(half_width, height / 3)
            doors = [math.ceil((half_width + reach * least) * height / drop) for reach in DOOR_REACHES]
        yield from (Arrangement(problem, float(opening), float(min(door, 5000))) for door in doors)


def _by_size(arrangement: Arrangement, key: str, value: float) -> Sized:
    errors = []
    for form in arrangement.forms:
        try:
            sheets = arrangement.sheets(_radius_for(arrangement, form, key, value), form)
            return Sized(arrangement, arrangement.check(sheets), {key: value})
        except DesignError as error:
            errors.append(error)
    raise errors[0]


def _radius_for(arrangement: Arrangement, form: int, key: str, value: float) -> float:
    if key == "start_radius":
        return value

    def excess(radius: float) -> float:
        return size_of(arrangement.sheets(radius, form), key) - value

    high = arrangement.largest_radius
    surplus = excess(high)
    if surplus < 0:
        raise DesignError(KEY, "the mirror would reach below the grate")
    # Size grows about as fast as the radius, which gives a close lower bracket.
    low = 0.9 * high * value / (value + surplus)
    while low < SMALLEST_RADIUS * high or excess(low) > 0:
        if low < SMALLEST_RADIUS * high:
            raise DesignError(KEY, "the mirror would be too small to clear the lamp and reach round the product")
        low *= 0.7
    return float(brentq(excess, low, high, xtol=1e-7))


def _rule_sizes(arrangement: Arrangement) -> Iterator[tuple[str, float]]:
    """Sizes to try, best first: the default blank, then the smallest mirror; for a tunnel, the largest."""
    largest = arrangement.largest_radius
    match arrangement.problem.reflector.variant:
        case Variant.AXIAL_ACCESS:
            # A level top cannot be lit from below it, so the tunnel over a slab stops short of the grate.
            radii = list(np.linspace(1, 0.4, 13) * largest)
        case Variant.SIDE_ACCESS:
            radii = [min(step * arrangement.window_member[0], largest) for step in SIDE_STEPS]
        case _:
            yield "blank_width", DEFAULT_BLANK
            radii = list(np.linspace(0.3, 1, 15) * largest)
    yield from (("start_radius", math.floor(10 * radius) / 10) for radius in radii)


def _by_rule(problem: Problem) -> Sized:
    sized, errors = _first_easy(partial(_best_member, arrangement) for arrangement in _arrangements(problem))
    if sized is None:
        # An opening that was only a guess is not the cause.
        raise next((error for error in errors if not error.key.endswith("opening")), errors[0])
    return _with_round_blank(sized)


def _best_member(arrangement: Arrangement) -> Sized:
    sized, errors = _first_easy(partial(_by_size, arrangement, key, value) for key, value in _rule_sizes(arrangement))
    if sized is None:
        raise errors[-1]
    return sized


def _first_easy(attempts: Iterable[Callable[[], Sized]]) -> tuple[Sized | None, list[DesignError]]:
    """The first mirror that works with ease; failing that, the first that works. Also the refusals on the way."""
    errors, fallback = [], None
    for attempt in attempts:
        try:
            sized = attempt()
        except DesignError as error:
            errors.append(error)
            continue
        if _is_easy(sized):
            return sized, errors
        fallback = fallback or sized
    return fallback, errors


def _is_easy(sized: Sized) -> bool:
    problem = sized.arrangement.problem
    roomy = glass_room(sized.sheets, problem.lamp) >= problem.reflector.glass_clearance + EASY_ROOM
    return roomy and all(facing(sheet).min() >= EASY_FACING for sheet in sized.sheets)


def _with_round_blank(sized: Sized) -> Sized:
    """A single sheet is cut to a whole number of mm."""
    if len(sized.sheets) == 1 and "blank_width" not in sized.size:
        with suppress(DesignError):
            return _by_size(sized.arrangement, "blank_width", float(math.ceil(sized.sheets[0].blank_width)))
    return sized


def _range_advice(arrangement: Arrangement, key: str) -> str:
    """The longest run of sizes that work, found by trying them."""

    def size_at(radius: float) -> float | None:
        with suppress(DesignError):
            return size_of(_by_size(arrangement, "start_radius", radius).sheets, key)
        return None

    def edge(inside: float, outside: float) -> float:
        for _ in range(8):
            middle = (inside + outside) / 2
            inside, outside = (inside, middle) if size_at(middle) is None else (middle, outside)
        return size_at(inside) or inside

    radii = np.linspace(SMALLEST_RADIUS, 1, 31) * arrangement.largest_radius
    working = np.flatnonzero([size_at(radius) is not None for radius in radii])
    if not len(working):
        return "Leave it out, and the mirror is sized to suit"
    run = max(np.split(working, np.flatnonzero(np.diff(working) > 1) + 1), key=len)
    step = radii[1] - radii[0]
    low, high = sorted([edge(radii[run[0]], radii[run[0]] - step), edge(radii[run[-1]], radii[run[-1]] + step)])
    return f"Give {math.ceil(10 * low) / 10:g} to {math.floor(10 * high) / 10:g} mm, or leave it out"
