"""Pick the mirror of one lamp from its family: by the designer's size, or by the variant's own rule."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
from scipy.optimize import brentq

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Variant
from cq_reflector.solver.profile.arrangement import Arrangement, Problem, Sheets, size_of
from cq_reflector.solver.profile.feasibility import KEY, facing, glass_room
from cq_reflector.solver.profile.row import Row

DEFAULT_OPENING = 100.0
DEFAULT_BLANK = 214.0
OPEN_MARGINS = (0.317, 0.2, 0.45, 0.1, 0.6)
"""The angles α − θ₀ to try where the default opening does not suit, rad. The first is the default design's."""
DOOR_REACHES = (0.36, 0.6, 0.9, 1.4, 2.2)
"""How far a side-access mirror's front edge stands beyond the product, in the product's half widths."""
SIDE_STEPS = (1.35, 1.2, 1.6, 2.0)
SMALLEST_RADIUS = 0.1
"""No start radius under this share of r_max is tried."""
EASY_FACING = 0.2
EASY_ROOM = 1.0
"""A mirror sized by rule avoids grazing rays, and keeps this many mm more from the glass than it must."""


@dataclass(frozen=True, eq=False)
class Sized:
    """Upper sheets, and the size key and value that give them again. The designer's own fragments have no key."""

    arrangement: Arrangement | Row
    sheets: Sheets
    size: dict[str, float]


def size_mirror(problem: Problem) -> Sized:
    """Return checked sheets for one lamp. A stated size that does not work is refused under its own key."""
    reflector, given = problem.reflector, problem.reflector.stated_size
    arrangement = next(arrangements(problem))
    if reflector.fragments:
        return Sized(arrangement, arrangement.check(arrangement.own_sheets(reflector.fragments)), {})
    if not given:
        return _by_rule(problem)
    ((key, value),) = given.items()
    with suppress(DesignError):
        return by_size(arrangement, key, value)
    # The opening follows the product and the lamp, never the size: a size that does not fit it is refused.
    arrangement = cast(Arrangement, _by_rule(problem).arrangement)
    try:
        return by_size(arrangement, key, value)
    except DesignError as error:
        raise DesignError(f"reflector.{key}", f"at {value:g} mm {error.cause}") from None


def arrangements(problem: Problem, margins: Iterable[float] = OPEN_MARGINS) -> Iterator[Arrangement]:
    """Yield the problem with each pair of openings that is worth a try, best first."""
    reflector, height = problem.reflector, problem.lamp.height
    theta, half_width = max(problem.section.half_angles), problem.section.width / 2
    by_margin = [math.ceil(height * math.tan(theta + margin)) for margin in margins if theta + margin < 1.4]
    for opening in [reflector.opening] if reflector.opening else dict.fromkeys([DEFAULT_OPENING, *by_margin]):
        doors = [reflector.door_opening or opening]
        if reflector.variant == Variant.SIDE_ACCESS and not (reflector.door_opening or reflector.fragments):
            drop = max(height - problem.window - reflector.thickness, 1)
            least = max(half_width, height / 3)
            doors = [math.ceil((half_width + reach * least) * height / drop) for reach in DOOR_REACHES]
        yield from (Arrangement(problem, float(opening), float(min(door, 5000))) for door in doors)


def by_size(arrangement: Arrangement, key: str, value: float) -> Sized:
    """Return the checked sheets that have this value of a size key."""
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
    """Yield the sizes to try: the default blank, and then from the smallest up. A tunnel starts from the largest."""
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
    sized, errors = first_easy(partial(best_member, arrangement) for arrangement in arrangements(problem))
    if sized is None:
        # An opening that was only a guess is not the cause.
        raise next((error for error in errors if not error.key.endswith("opening")), errors[0])
    return with_round_blank(sized)


def best_member(arrangement: Arrangement) -> Sized:
    """Return the checked sheets that the variant's own rule picks for these openings."""
    sized, errors = first_easy(partial(by_size, arrangement, key, value) for key, value in _rule_sizes(arrangement))
    if sized is None:
        raise errors[-1]
    return sized


def first_easy(attempts: Iterable[Callable[[], Sized]]) -> tuple[Sized | None, list[DesignError]]:
    """Return the first mirror that works with ease, or else the first that works, and the refusals on the way."""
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


def with_round_blank(sized: Sized, rounded: Callable[[float], int] = math.ceil) -> Sized:
    """Return a single sheet cut to a whole number of mm, if that works too."""
    if isinstance(sized.arrangement, Arrangement) and len(sized.sheets) == 1 and "blank_width" not in sized.size:
        with suppress(DesignError):
            return by_size(sized.arrangement, "blank_width", float(rounded(sized.sheets[0].blank_width)))
    return sized


def working_range(arrangement: Arrangement, key: str, fits: Callable[[Sized], bool]) -> tuple[float, float] | None:
    """Return the longest run of values of a size key that work and that `fits` accepts, found by trying them."""

    def size_at(radius: float) -> float | None:
        with suppress(DesignError):
            sized = by_size(arrangement, "start_radius", radius)
            return size_of(sized.sheets, key) if fits(sized) else None
        return None

    def edge(inside: float, outside: float) -> float:
        for _ in range(8):
            middle = (inside + outside) / 2
            inside, outside = (inside, middle) if size_at(middle) is None else (middle, outside)
        return size_at(inside) or inside

    radii = np.linspace(SMALLEST_RADIUS, 1, 31) * arrangement.largest_radius
    working = np.flatnonzero([size_at(radius) is not None for radius in radii])
    if not len(working):
        return None
    run = max(np.split(working, np.flatnonzero(np.diff(working) > 1) + 1), key=len)
    step = radii[1] - radii[0]
    low, high = sorted([edge(radii[run[0]], radii[run[0]] - step), edge(radii[run[-1]], radii[run[-1]] + step)])
    return math.ceil(10 * low) / 10, math.floor(10 * high) / 10
