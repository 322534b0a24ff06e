"""The larger mirrors that tailoring tries, where the designer has left the size open.

A larger mirror sees a smaller lamp, so an error of the lamp's place turns its rays less. It also reaches farther
beyond the product, and lights its sides less obliquely, so a misplaced product keeps the light on its edge.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Reflector, Variant
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.solve import solve_profile

LADDER = ((0.78, 0.0), (0.88, 0.11), (0.94, 0.19))
"""The start radius over that of the mirror that starts on the grate, and how much wider the open angle is, in rad."""
WIDEST_ANGLE = 1.3
LEAST_GROWTH = 1.05
HIGHER = 1.3
"""A lamp this many times as high gives the crown less direct light, which leaves the mirror more to correct with."""
ROUND_TO = 5.0
"""A blank and an opening that tailoring chooses are multiples of this, mm."""


def is_open(given: Reflector, analytic: Profile) -> bool:
    """Whether tailoring may choose the size. A row's mirrors fill their pitch, and a tunnel stands on the grate."""
    return given == given.unsized() and analytic.lamp.count == 1 and given.variant != Variant.AXIAL_ACCESS


def mirrors_to_try(given: Reflector, analytic: Profile, *, may_raise_lamp: bool = False) -> Iterator[Profile]:
    """The analytic mirror, then larger ones that fit the design, smallest first, and last one under a higher lamp."""
    yield analytic
    if is_open(given, analytic):
        yield from _larger(given, analytic)
        if may_raise_lamp:
            with suppress(DesignError):
                lamp = replace(analytic.lamp, height=_rounded(HIGHER * analytic.lamp.height))
                yield solve_profile(analytic.product, lamp, given)


def _larger(given: Reflector, analytic: Profile) -> Iterator[Profile]:
    height, largest = analytic.lamp.height, analytic.blank_width
    usual, usual_door = analytic.reflector.opening or height, analytic.reflector.door_opening
    for share, wider in LADDER:
        opening = given.opening or _widened(usual, height, wider)
        door = given.door_opening or (_widened(usual_door, height, wider) if usual_door else None)
        with suppress(DesignError):
            radius = round(share * math.hypot(height, opening), 1)
            sized = replace(given, opening=opening, door_opening=door, start_radius=radius)
            found = solve_profile(analytic.product, analytic.lamp, sized)
            if len(found.upper_sheets) == 1:
                sized = replace(sized, start_radius=None, blank_width=_rounded(found.blank_width))
                found = solve_profile(analytic.product, analytic.lamp, sized)
            if found.blank_width > LEAST_GROWTH * largest:
                largest = found.blank_width
                yield found


def _widened(opening: float, height: float, angle: float) -> float:
    wider = min(math.atan(opening / height) + angle, WIDEST_ANGLE)
    return max(opening, _rounded(height * math.tan(wider))) if angle else opening


def _rounded(size: float) -> float:
    return ROUND_TO * round(size / ROUND_TO)
