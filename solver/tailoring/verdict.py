"""Warnings about a tailored mirror that has not become as even, or as easy to roll, as it should."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cq_reflector.solver.arrays import cross, norm
from cq_reflector.solver.parameters import Reflector
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.tailoring.conditions import Demands
from cq_reflector.solver.tailoring.limits import LEAST_RADIUS
from cq_reflector.solver.tailoring.sizes import is_open
from cq_reflector.solver.tracing.disturbance import Disturbance
from cq_reflector.solver.tracing.result import FluxMap
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import trace

AROUND, WHOLE, MISPLACED = 0.03, 0.06, 0.12
"""More unevenness than this gets a warning: around, over the whole top, and around a misplaced product."""
RAYS, UNDERSIDE_RAYS, SEED = 4_000_000, 24_000_000, 2**30
BLURRED = "the coil and the glass blur its light more than this section allows"


def verdict(profile: Profile, given: Reflector, demands: Demands) -> Iterator[str]:
    """`given` is the mirror as the designer stated it."""
    rays = UNDERSIDE_RAYS if profile.reflector.underside else RAYS
    scene, tracing = scene_of(profile, demands.grate), replace(demands.tracing, rays=rays, seed=SEED)
    found, remedy = trace(scene, tracing), _remedy(profile, given)
    if found.top.around > AROUND:
        yield f"The tailored mirror is still {_percent(found.top.around)} uneven around: {_cause(found.top)}. {remedy}"
    elif profile.reflector.end_mirrors and found.top.whole > WHOLE:
        yield (
            f"The tailored mirror is even around, but {_percent(found.top.whole)} uneven over the whole top. Light is"
            " lost at the end mirrors and the ends of the filament, and no profile can correct that. A longer filament"
            " and mirror, a shorter product or a lower lamp would help."
        )
    if profile.reflector.underside and found.underside.around > AROUND:
        yield (
            f"The tailored mirrors below the grate leave the underside {_percent(found.underside.around)} uneven"
            " around. They get only the light that passes beside the product, and the product shades a part of it. A"
            " wider reflector.opening gives them more."
        )
    if demands.placement:
        moved = (Disturbance(offset=side * demands.placement).applied(scene) for side in (-1, 1))
        if (around := max(trace(each, replace(tracing, rays=RAYS // 2)).top.around for each in moved)) > MISPLACED:
            yield (
                f"With the product {demands.placement:g} mm off centre, the tailored mirror is {_percent(around)}"
                f" uneven around, because its light meets the product's edges too obliquely. {remedy} Or locate the"
                " product more closely."
            )
    for sheet in profile.sheets:
        yield from _rolling(sheet)


def _cause(top: FluxMap) -> str:
    deviations = top.deviation.mean(axis=1)
    worst = int(np.abs(deviations).argmax())
    if deviations[worst] > 0:
        direct = top.direct[worst].mean() / top.total[worst].mean()
        return "the direct light alone is nearly too much in one place" if direct > 0.8 else BLURRED
    if worst in (0, 1, len(deviations) - 2, len(deviations) - 1):
        return "its light meets the product's edge too obliquely, and too little arrives there"
    return BLURRED


def _remedy(profile: Profile, given: Reflector) -> str:
    if given.max_width or given.max_height:
        return "A larger cavity, a thinner sheet or a thinner lamp would help."
    if profile.lamp.count > 1:
        return "Fewer lamps at a wider pitch, a thinner sheet or a thinner lamp would help."
    if given != given.unsized() and is_open(given.unsized(), profile):
        return "Leave out the mirror's size and opening, and tailoring may choose a larger mirror."
    return "A higher lamp leaves room for a larger mirror. A thinner sheet or a thinner lamp would help too."


def _rolling(sheet: Sheet) -> Iterator[str]:
    curvature = cross(sheet.normals[:-1], sheet.normals[1:]) / norm(np.diff(sheet.points, axis=0))
    radius = 1 / np.abs(curvature).max()
    if radius < LEAST_RADIUS * sheet.thickness:
        yield (
            f"The tailored {sheet.name} has a radius of {radius:.1f} mm, which is less than {LEAST_RADIUS:g} times its"
            f" thickness and hard to roll. A larger mirror would help, or a sheet no thicker than"
            f" {max(0.3, math.floor(10 * radius / LEAST_RADIUS) / 10):g} mm."
        )
    if curvature.min() < 0:
        yield f"The tailored {sheet.name} curves slightly the other way in one place. A larger mirror would avoid that."


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.1f} %"
