"""The two ends of sizing: the problem that the designer's tables pose, and the profile that chosen sheets give."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from cq_reflector.solver.arrays import arc_lengths
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Product, Reflector, Variant
from cq_reflector.solver.product.section import Section, as_drawn, wanted_flux
from cq_reflector.solver.profile.arrangement import Arrangement, Problem
from cq_reflector.solver.profile.feasibility import KEY
from cq_reflector.solver.profile.profile import Flux, Profile
from cq_reflector.solver.profile.underside import passing_angles, underside_sheets
from cq_reflector.solver.sizing.lamps import mirror_length
from cq_reflector.solver.sizing.sizes import Sized

DEFAULT_WINDOW = 40.0
LOADING_GAP = 3.0
"""The window of side access is at least this much higher than the product, mm."""


def problem_at(height: float, product: Product, on_grate: Section, lamp: Lamp, reflector: Reflector) -> Problem:
    """Return the problem with the lamp at this height. `on_grate` is the section with the grate at zero."""
    section = on_grate.lowered(height)
    if section.greatest_height + lamp.tube_diameter / 2 + reflector.glass_clearance > height:
        raise DesignError(
            "lamp.height", f"the lamp would touch, or nearly touch, a {section.greatest_height:g} mm high product"
        )
    settled, wanted = replace(lamp.settled(), height=float(height)), partial(wanted_flux, product)
    return Problem(product, section, settled, reflector.under(lamp), _window(section, reflector), wanted)


def profile_of(sized: Sized, *, lower_mirrors: bool = True) -> Profile:
    """Return the profile of these upper sheets, with every value that was used and its lower mirrors, if wanted."""
    arrangement, sheets, problem = sized.arrangement, sized.sheets, sized.arrangement.problem
    section, lamp, reflector = problem.section, problem.lamp, problem.reflector
    arc, direct, total = arrangement.light(sheets)
    intensity = lamp.emitter.coil.intensity
    underside_flux, underside_radius = None, reflector.underside_start_radius
    if lower_mirrors and reflector.underside and isinstance(arrangement, Arrangement):
        lower, underside_radius = underside_sheets(arrangement, sheets)
        sheets += lower
        middles = np.subtract(arrangement.open_angles, np.divide(passing_angles(arrangement), 2)) - np.pi / 2
        passing = problem.reflector.face_reflectance * lamp.emitter.pattern(middles) @ passing_angles(arrangement)
        underside_flux = intensity * passing / arc_lengths(section.underside)[-1]

    length = reflector.length or mirror_length(lamp)
    return Profile(
        product=as_drawn(problem.product, section.outline),
        lamp=lamp,
        reflector=_used_reflector(sized, length, underside_radius),
        section=section,
        sheets=sheets,
        length=length,
        reflectance=problem.reflector.face_reflectance,
        beta=np.interp(arc, section.arc, section.beta),
        flux=Flux(arc, intensity * direct, intensity * total - intensity * direct),
        underside_flux=underside_flux,
    )


def _used_reflector(sized: Sized, length: float, underside_radius: float | None) -> Reflector:
    arrangement, problem = sized.arrangement, sized.arrangement.problem
    has_window = problem.reflector.variant == Variant.SIDE_ACCESS
    has_door = isinstance(arrangement, Arrangement) and (has_window or arrangement.door_opening != arrangement.opening)
    try:
        return replace(
            problem.reflector,
            length=length,
            reflectance=problem.reflector.face_reflectance,
            opening=arrangement.opening,
            door_opening=arrangement.door_opening if isinstance(arrangement, Arrangement) and has_door else None,
            window=problem.window if has_window else problem.reflector.window,
            underside_start_radius=underside_radius,
            blank_width=sized.size.get("blank_width"),
            overall_width=sized.size.get("overall_width"),
            start_radius=sized.size.get("start_radius"),
        )
    except DesignError as error:
        # The solver chose this value, so its key's range is no advice to the designer.
        raise DesignError(KEY, f"the mirror would be beyond the limits of {error.key} ({error.cause})") from None


def _window(section: Section, reflector: Reflector) -> float:
    least = math.ceil(section.greatest_height + LOADING_GAP - 1e-6)
    if reflector.window is None:
        return max(DEFAULT_WINDOW, least + 2.0)
    if reflector.variant == Variant.SIDE_ACCESS and reflector.window < least:
        raise DesignError(
            "reflector.window",
            f"a product {section.greatest_height:g} mm high does not pass a {reflector.window:g} mm window",
        )
    return reflector.window
