"""Fit the cassette into the designer's cavity, by the choice of what they have left open.

The lamp's height stays as near to the usual one as it can. At each height the openings are tried in turn, and for each
the mirror shrinks until the cassette fits. A larger mirror is more forgiving, so it shrinks no further. A row
takes longer to solve, so it is made smaller directly by what it is too large.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.arrangement import Arrangement, Problem
from cq_reflector.solver.profile.end_mirrors import cassette_size
from cq_reflector.solver.profile.feasibility import KEY
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.result import profile_of
from cq_reflector.solver.sizing.rows import BLANK_PER_PITCH, size_row
from cq_reflector.solver.sizing.sizes import Sized, arrangements, best_member, by_size, first_easy, with_round_blank

BOUNDS = ("max_width", "max_height")
OPEN_MARGINS = (0.317, 0.45, 0.6, 0.2, 0.8)
"""The angles α − θ₀ to try, rad. A wider opening lets a small mirror clear the glass, but loses light."""
LOWER = ((0.5, 1), (0.75, 1), (1, 1), (1, 0.92), (1, 0.84), (1, 0.76), (1, 0.68), (1, 0.6), (1, 0.5))
"""Each pair lowers the lamp by a share of what the cassette is too high, and then to a share of the rest."""
HIGHER = 1.25
ROW_ROUNDS = 8
WIDTH_PER_APEX = 8.0
"""The mirror of a row is about this many times as wide as its apex is high above the lamp."""
ROUNDING = 1e-6
SMALLEST = 0.3
"""A mirror shrinks to no less than this share of the size that it starts from."""
HALVINGS = 7


def check_cavity(profile: Profile) -> None:
    """Refuse a profile whose cassette is wider than `max_width` or higher than `max_height`."""
    for side, (name, word) in enumerate(zip(BOUNDS, ("wide", "high"), strict=True)):
        if (bound := getattr(profile.reflector, name)) and (size := cassette_size(profile)[side]) > bound + ROUNDING:
            cause = f"the cassette would be {round(size, 1):g} mm {word}, which is more than {bound:g} mm"
            raise DesignError(f"reflector.{name}", cause)


def fits(sized: Sized) -> bool:
    """Return whether these sheets give a cassette that fits the cavity."""
    try:
        check_cavity(profile_of(sized, lower_mirrors=False))
    except DesignError:
        return False
    return True


def fit_cavity(posed: Callable[[float], Problem], unbounded: Profile, *, height_is_open: bool) -> Profile | None:
    """Return a profile whose cassette fits, or None.

    `posed` gives the problem for a height of the lamp, and `unbounded` is the profile that is too large.
    """
    if unbounded.lamp.count > 1:
        with suppress(DesignError):
            return _fitted_row(posed, unbounded, height_is_open=height_is_open)
        return None
    for height in _heights(unbounded) if height_is_open else [unbounded.lamp.height]:
        with suppress(DesignError):
            openings = arrangements(posed(height), OPEN_MARGINS)
            sized, _ = first_easy(partial(_fitted_mirror, arrangement) for arrangement in openings)
            if sized:
                return profile_of(sized)
    return None


def _excess(profile: Profile) -> tuple[float, float]:
    """Return by how much the cassette is too wide and too high. Each is zero where it fits."""
    width, height = cassette_size(profile)
    reflector = profile.reflector
    return max(0, width - (reflector.max_width or width)), max(0, height - (reflector.max_height or height))


def _heights(unbounded: Profile) -> list[float]:
    """Return the lamp's heights to try. The cassette loses about as much height as the lamp is lowered."""
    usual, too_high = unbounded.lamp.height, _excess(unbounded)[1]
    lower = [math.floor((usual - too_high * share) * factor) for share, factor in LOWER]
    return list(dict.fromkeys(float(height) for height in [*lower, usual, round(HIGHER * usual)]))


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


def _fitted_row(posed: Callable[[float], Problem], profile: Profile, *, height_is_open: bool) -> Profile | None:
    """Lower the lamps, and shrink the pitch or else the blank, by what the cassette is too large."""
    stated, height = posed(profile.lamp.height), profile.lamp.height
    pitch, reflector, before = stated.lamp.pitch, stated.reflector, math.inf
    for _ in range(ROW_ROUNDS):
        too_wide, too_high = _excess(profile)
        if too_wide + too_high < ROUNDING:
            return profile
        if too_wide + too_high >= before:
            break
        before = too_wide + too_high
        if height_is_open:
            height, too_high = height - math.ceil(too_high), 0
        shrink = math.ceil(too_wide / profile.lamp.count + too_high * WIDTH_PER_APEX)
        if not stated.lamp.pitch:
            pitch = (profile.lamp.pitch or 0) - shrink
        elif shrink and not stated.reflector.stated_size:
            blank = round(profile.blank_width - BLANK_PER_PITCH * (too_wide + too_high * WIDTH_PER_APEX) - 0.5)
            reflector = replace(reflector, blank_width=float(blank))
        problem = posed(height)
        profile = profile_of(size_row(replace(problem, lamp=replace(problem.lamp, pitch=pitch), reflector=reflector)))
    return None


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
