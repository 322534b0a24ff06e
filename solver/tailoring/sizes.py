"""The larger mirrors that tailoring tries, where the designer has left the size open.

A larger mirror sees a smaller lamp, so an error of the lamp's place turns its rays less. It stays cooler, and bows
less. It also reaches farther beyond the product, and lights its sides less obliquely, so any product keeps the light on
its edge. It pays for that with some of the flux.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Reflector, Variant
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.solve import try_profile


class Rung(NamedTuple):
    """A size of mirror, as it differs from the usual one.

    `reach` is its start radius over that of the mirror that starts on the grate. Its open angle is `wider` by this many
    rad, and its lamp hangs `higher` by this factor.
    """

    reach: float
    wider: float
    higher: float = 1.0


SMALL = (Rung(0.76, 0.05), Rung(0.84, 0.14))
UNDER_HIGHER_LAMPS = (
    Rung(0.85, 0.16, 1.17),
    Rung(0.86, 0.16, 1.39),
    Rung(0.9, 0.13, 1.56),
    Rung(0.9, 0.12, 1.9),
    Rung(0.9, 0.1, 2.3),
)
UNDER_THE_SAME_LAMP = (Rung(0.88, 0.2), Rung(0.9, 0.27), Rung(0.9, 0.34))
WIDEST_ANGLE = 1.3
LEAST_GROWTH = 1.05
ROUND_TO = 5.0
"""A blank, an opening and a height that tailoring chooses are multiples of this, mm."""


def is_open(given: Reflector, lamp: Lamp) -> bool:
    """Tell whether tailoring may choose the size. A row's mirrors fill their pitch, and a tunnel its lamp's height."""
    has_choice = given.variant != Variant.AXIAL_ACCESS or lamp.is_open("height")
    return given == given.unsized() and lamp.count == 1 and has_choice


def larger_mirrors(analytic: Profile, given: Reflector, lamp: Lamp) -> Iterator[Profile]:
    """Yield the larger analytic mirrors that fit the design, smallest first. The tables are the designer's own."""
    rungs = UNDER_HIGHER_LAMPS if lamp.is_open("height") else UNDER_THE_SAME_LAMP
    largest = analytic.blank_width
    for rung in (*SMALL, *rungs) if is_open(given, lamp) else ():
        with suppress(DesignError):
            found = _at(rung, analytic, given)
            if found.blank_width > LEAST_GROWTH * largest:
                largest = found.blank_width
                yield found


def _at(rung: Rung, analytic: Profile, given: Reflector) -> Profile:
    usual, height = analytic.reflector, analytic.lamp.height
    lamp = replace(analytic.lamp, height=_rounded(rung.higher * height)) if rung.higher > 1 else analytic.lamp

    def solved(sized: Reflector) -> Profile:
        return try_profile(analytic.product, lamp, sized, analytic.section.placement)

    def widened(opening: float) -> float:
        angle = math.atan(opening / height)
        return _rounded(lamp.height * math.tan(max(angle, min(angle + rung.wider, WIDEST_ANGLE))))

    opening = given.opening or widened(usual.opening or height)
    door = given.door_opening or (widened(usual.door_opening) if usual.door_opening else None)
    sized = replace(given, opening=opening, door_opening=door)
    if given.variant == Variant.AXIAL_ACCESS:
        return solved(sized)
    found = solved(replace(sized, start_radius=round(rung.reach * math.hypot(lamp.height, opening), 1)))
    return solved(replace(sized, blank_width=_rounded(found.blank_width))) if len(found.upper_sheets) == 1 else found


def _rounded(size: float) -> float:
    return ROUND_TO * round(size / ROUND_TO)
