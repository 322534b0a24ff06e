"""The search for a lamp power or a mirror size with which the parts stay below given temperatures."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.heat.enclosure import Enclosure
from cq_reflector.solver.heat.loads import Loads, ideal_loads
from cq_reflector.solver.heat.network import ROOM
from cq_reflector.solver.heat.parts import HeatModel
from cq_reflector.solver.parameters import Lamp, Variant
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.solve import try_profile

POWER_AIM, SIZE_AIM = 0.98, 0.95
"""The share of the allowed rise at which a remedy aims. A new mirror is not traced, so it gets the wider margin."""
CLOSE_ENOUGH, MOST_TRIALS = 0.01, 8
"""A search ends when the rise is within this share of its aim, or after this many trials."""
WEAKEST_LAMP, STRONGEST_LAMP = 1.0, 20_000.0
"""The range of the key lamp.power, W."""
LARGEST_GROWTH = 4.0
"""No mirror is advised whose start radius is more than this many times the present one."""
LOADING_ROOM = 5.0
"""A larger mirror leaves this much room between its edge and the product's top, mm."""

Boxing = Callable[[Profile], Enclosure | None]
"""Gives the box that would be built around a profile."""


@dataclass(frozen=True)
class LargerMirror:
    """The keys of a mirror that stays cool enough, in mm. Only a mirror for side access has a `door_opening`."""

    blank_width: float
    lamp_height: float
    opening: float
    door_opening: float | None


@dataclass(frozen=True)
class Power:
    """The `light` that one lamp radiates in W, and the `setting` of the design file that gives it."""

    light: float
    setting: str


def as_stated(lamp: Lamp, light: float, direction: Callable[[float], int] | None = None) -> Power:
    """Return that light by the keys that the design states. With a `direction`, the first is `rounded`."""
    shares = {"rated_power": lamp.emitter.efficiency, "power": 1.0}
    shares = {name: share for name, share in shares.items() if not lamp.is_open(name)} or {"power": 1.0}
    if direction:
        first = next(iter(shares.values()))
        light = first * rounded(round(light / first, 6), direction)
    return Power(light, " and ".join(f"lamp.{name} = {round(light / share, 1):g}" for name, share in shares.items()))


def highest_light(model: HeatModel, loads: Loads, limits: Mapping[str, float]) -> float:
    """Return the light of one lamp, W, with which each named part stays just below its limit in steady use."""

    def rise(factor: float) -> float:
        parts = model.steady(loads.scaled(factor)).parts
        return max((parts[name] - ROOM) / (limit - ROOM) for name, limit in limits.items()) / POWER_AIM

    power = model.profile.lamp.power
    return power * _where_one(rise, 0.7, WEAKEST_LAMP / power, STRONGEST_LAMP / power)


def larger_mirror(model: HeatModel, loads: Loads, limit: float, boxing: Boxing) -> LargerMirror | None:
    """Return a larger mirror of the same variant that stays below `limit` in steady use, if one is found.

    The mirror first grows down towards the grate. Where the product could no longer pass under it, the lamp rises too.
    The mirrors of a row cannot grow, because they stand side by side over the product.
    The loads of each trial are the ideal ones, corrected by what the trace has shown for the present mirror.
    """
    profile, ideal = model.profile, ideal_loads(model.profile)
    if ideal.mirrors <= 0 or profile.lamp.count > 1:
        return None
    on_mirrors, on_product = max(1.0, loads.mirrors / ideal.mirrors), min(1.0, loads.product / ideal.product)
    found: list[LargerMirror] = []

    def rise(growth: float) -> float:
        trial = _grown(profile, growth) if growth > 1 else profile
        lit = ideal_loads(trial)
        lit = replace(lit, product=on_product * lit.product, sheets=tuple(on_mirrors * cells for cells in lit.sheets))
        hottest = HeatModel(trial, boxing(trial)).steady(lit).parts["mirror"]
        share = (hottest - ROOM) / (limit - ROOM) / SIZE_AIM
        if growth > 1 and share < 1 + CLOSE_ENOUGH:
            width, used = float(math.floor(trial.blank_width)), trial.reflector
            found.append(LargerMirror(width, trial.lamp.height, used.opening or 0.0, used.door_opening))
        return max(share, 1 + 2 * CLOSE_ENOUGH) if growth <= 1 else share

    with suppress(DesignError):  # If no mirror of a size exists, the search ends with those that it has found.
        _where_one(rise, -0.6, 1.0, LARGEST_GROWTH)
    return min(found, key=lambda mirror: mirror.blank_width, default=None)


def rounded(value: float, direction: Callable[[float], int]) -> float:
    """Return a positive value with two significant digits, rounded by `math.floor` or by `math.ceil`."""
    step = 10.0 ** max(0, math.floor(math.log10(value)) - 1)
    return step * direction(value / step)


def _grown(profile: Profile, growth: float) -> Profile:
    """Return the analytic mirror whose start radius is `growth` times the present one, for the same product."""
    lamp, reflector = profile.lamp, profile.reflector
    edge = profile.points[0]
    room = min(lamp.height + edge[1], profile.section.greatest_height + LOADING_ROOM) + reflector.thickness
    height = max(float(lamp.height), 5.0 * math.ceil((room - growth * edge[1]) / 5))
    opening = float(math.ceil((reflector.opening or 0.0) * height / lamp.height))
    radius = growth * float(np.hypot(*edge))
    if height > lamp.height:
        radius = math.hypot(height, opening) * (1 - room / height)
    door = None
    if reflector.window and reflector.variant == Variant.SIDE_ACCESS:
        # The front edge stays at the window's height, so only a wider opening lets that side grow.
        door = float(math.ceil(-growth * profile.points[-1, 0] * height / (height - reflector.window)))
    sized = replace(
        reflector.unsized(), start_radius=radius, opening=opening, door_opening=door, underside_start_radius=None
    )
    return try_profile(profile.product, replace(lamp, height=height), sized, profile.section.placement)


def _where_one(ratio: Callable[[float], float], exponent: float, low: float, high: float) -> float:
    """Return the factor from `low` to `high` at which `ratio` is 1. It goes about as the factor to that `exponent`.

    Each trial starts from the last, and the two together correct the exponent: the secant method on logarithms.
    """
    factor, value = 1.0, ratio(1.0)
    for _ in range(MOST_TRIALS):
        better = min(max(factor * value ** (-1 / exponent), low), high)
        if abs(value - 1) < CLOSE_ENOUGH or better == factor:
            return better
        new_value = ratio(better)
        measured = math.log(new_value / value) / math.log(better / factor)
        exponent = measured if measured / exponent > 0.25 else exponent
        factor, value = better, new_value
    return factor
