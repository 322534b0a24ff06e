"""Fit the cassette into the designer's cavity, by the choice of what they have left open.

The lamp's height stays as near to the usual one as it can. At each height the openings are tried in turn, and for each
the mirror shrinks until the cassette fits. A larger mirror is more forgiving, so it shrinks no further.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.arrangement import Arrangement, Problem
from cq_reflector.solver.profile.end_mirrors import cassette_size
from cq_reflector.solver.profile.feasibility import KEY
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.result import profile_of
from cq_reflector.solver.sizing.rows import natural_pitch, row_at, row_openings, row_sheets
from cq_reflector.solver.sizing.sizes import Sized, arrangements, best_member, by_size, first_easy, with_round_blank

BOUNDS = ("max_width", "max_height")
OPEN_MARGINS = (0.317, 0.45, 0.6, 0.2, 0.8)
"""The angles α − θ₀ to try, rad. A wider opening lets a small mirror clear the glass, but loses light."""
LOWER = 0.94
LOWER_STEPS = 14
HIGHER = (1.15, 1.35)
SMALLEST = 0.3
"""A mirror shrinks to no less than this share of the size that it starts from."""
HALVINGS = 8


def check_cavity(profile: Profile) -> None:
    """Refuse a profile whose cassette is wider than `max_width` or higher than `max_height`."""
    reflector = profile.reflector
    if not (reflector.max_width or reflector.max_height):
        return
    for name, word, size in zip(BOUNDS, ("wide", "high"), cassette_size(profile), strict=True):
        if (bound := getattr(reflector, name)) and size > bound + 1e-6:
            cause = f"the cassette would be {round(size, 1):g} mm {word}, which is more than {bound:g} mm"
            raise DesignError(f"reflector.{name}", cause)


def fits(sized: Sized) -> bool:
    """Return whether these sheets give a cassette that fits the cavity."""
    try:
        check_cavity(profile_of(sized))
    except DesignError:
        return False
    return True


def fit_cavity(problem_at: Callable[[float], Problem], height: float, *, height_is_open: bool) -> Sized | None:
    """Return checked sheets whose cassette fits, or None. `height` is the lamp's where nothing bounds the cassette."""
    for other in _heights(height) if height_is_open else [height]:
        with suppress(DesignError):
            sized, _ = first_easy(_attempts(problem_at(other)))
            if sized:
                return sized
    return None


def _heights(height: float) -> list[float]:
    factors = [*(LOWER**step for step in range(1, LOWER_STEPS + 1)), *HIGHER]
    return list(dict.fromkeys([height, *(float(round(height * factor)) for factor in factors)]))


def _attempts(problem: Problem) -> Iterator[Callable[[], Sized]]:
    if problem.lamp.count > 1:
        yield from (partial(_fitted_row, problem, opening) for opening in row_openings(problem))
    else:
        yield from (partial(_fitted_mirror, arrangement) for arrangement in arrangements(problem, OPEN_MARGINS))


def _fitted_mirror(arrangement: Arrangement) -> Sized:
    reflector = arrangement.problem.reflector
    if reflector.fragments:
        return _if_it_fits(Sized(arrangement, arrangement.check(arrangement.own_sheets(reflector.fragments)), {}))
    for key, value in reflector.stated_size.items():
        return _if_it_fits(by_size(arrangement, key, value))
    radius = _largest_that_fits(lambda r: Sized(arrangement, arrangement.sheets(r), {}), arrangement.largest_radius)
    largest = None
    with suppress(DesignError):
        largest = _if_it_fits(by_size(arrangement, "start_radius", math.floor(10 * radius) / 10))
    # The largest that fits may also fail because it is too large, as a tunnel over a flat product does.
    if largest or radius > arrangement.largest_radius * 3 / 4:
        with suppress(DesignError):
            return _if_it_fits(with_round_blank(best_member(arrangement)))
    if largest is None:
        raise DesignError(KEY, "no mirror that fits the cavity works")
    rounded = with_round_blank(largest, math.floor)
    return rounded if fits(rounded) else largest


def _fitted_row(problem: Problem, opening: float) -> Sized:
    """Shrink the pitch if it is open, and otherwise the blank."""
    lamp, reflector = problem.lamp, problem.reflector
    pitch = natural_pitch(problem.section.width, lamp, reflector)

    def at_pitch(pitch: float) -> Sized:
        return row_sheets(row_at(problem, math.floor(pitch), opening))

    def of_blank(blank: float) -> Sized:
        stated = replace(problem, reflector=replace(reflector, blank_width=float(math.floor(blank))))
        return row_sheets(row_at(stated, pitch, opening))

    if not lamp.pitch:
        sized = at_pitch(_largest_that_fits(at_pitch, math.ceil(pitch)))
    else:
        sized = row_sheets(row_at(problem, pitch, opening))
        if not reflector.stated_size:
            sized = of_blank(_largest_that_fits(of_blank, sized.size["blank_width"]))
    sized.arrangement.check(sized.sheets)
    return _if_it_fits(sized)


def _largest_that_fits(sheets_of: Callable[[float], Sized], start: float) -> float:
    """Return the largest size up to `start` whose cassette fits. A size without sheets counts as too small."""

    def is_small_enough(size: float) -> bool:
        try:
            return fits(sheets_of(size))
        except DesignError:
            return size < start

    if is_small_enough(start):
        return start
    low, high = SMALLEST * start, start
    if not is_small_enough(low):
        raise DesignError(KEY, "even the smallest mirror is too large for the cavity")
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if is_small_enough(middle) else (low, middle)
    return low


def _if_it_fits(sized: Sized) -> Sized:
    check_cavity(profile_of(sized))
    return sized
