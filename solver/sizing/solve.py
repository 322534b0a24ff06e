"""From the designer's tables to a profile: the solver's entry point."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import SIZE_KEYS, Lamp, Product, Reflector, Variant, nearest_allowed
from cq_reflector.solver.product.section import as_drawn, make_section
from cq_reflector.solver.profile.arrangement import Problem, check_upper_sheets
from cq_reflector.solver.profile.feasibility import check_sheets
from cq_reflector.solver.profile.profile import Flux, Profile
from cq_reflector.solver.sizing.advice import WELL_FILLED, unfilled, warnings_for
from cq_reflector.solver.sizing.cavity import check_cavity, fit_cavity
from cq_reflector.solver.sizing.lamps import lamp_heights, mirror_length, suited_lamp
from cq_reflector.solver.sizing.passage import Solve, passage_refusal, with_room
from cq_reflector.solver.sizing.remedies import Tables, with_remedy
from cq_reflector.solver.sizing.result import problem_at, profile_of
from cq_reflector.solver.sizing.rows import check_row_keys, natural_pitch, size_row
from cq_reflector.solver.sizing.sizes import size_mirror


def solve_profile(product: Product, lamp: Lamp, reflector: Reflector, placement: float = 0.0) -> Profile:
    """Return the analytic profile. A refusal gives a value that was tried and works.

    `placement` is how far the product may lie to either side, mm. The way in must leave room for that.
    """
    try:
        profile = try_profile(product, lamp, reflector, placement)
    except DesignError as error:
        if error.remedy:
            raise
        raise with_remedy(
            error, Tables(product, lamp, reflector), lambda tables: try_profile(*tables, placement)
        ) from None
    return replace(profile, warnings=tuple(warnings_for(profile, product)))


def bare_profile(product: Product, lamp: Lamp, reflector: Reflector) -> Profile:
    """Return the product under its lamps without any sheets, so that a mirror from elsewhere can be traced there.

    What is left open is chosen as `solve_profile` chooses it. Where no mirror of ours exists, it takes the first value
    that would have been tried.
    """
    with suppress(DesignError):
        solved = try_profile(product, lamp, reflector)
        lamp, reflector = solved.lamp, solved.reflector
    on_grate, lamp = make_section(product, 0.0), suited_lamp(product, lamp, reflector)
    if lamp.count > 1:
        lamp = replace(lamp, pitch=nearest_allowed(Lamp, "pitch", natural_pitch(on_grate, lamp, reflector)))
    lowest = math.ceil(on_grate.height + lamp.tube_diameter / 2 + reflector.glass_clearance)
    height = next((height for height in lamp_heights(on_grate, lamp, reflector) if height >= lowest), lamp.height)
    if height <= on_grate.height + lamp.tube_diameter / 2:
        raise DesignError(
            "lamp.height", f"the lamp would touch a {on_grate.height:g} mm high product", f"Give {lowest} or more"
        )
    length, nothing = reflector.length or mirror_length(lamp), np.empty(0)
    reflectance = reflector.under(lamp).face_reflectance
    return Profile(
        product=as_drawn(product, on_grate.outline),
        lamp=replace(lamp.settled(), height=float(height)),
        reflector=replace(reflector, length=length, reflectance=reflectance),
        section=on_grate.lowered(height),
        sheets=(),
        length=length,
        reflectance=reflectance,
        beta=nothing,
        flux=Flux(nothing, nothing, nothing),
    )


def check_profile(profile: Profile) -> None:
    """Refuse a profile whose sheets were changed so that they cannot be made, do not work or do not fit the cavity."""
    lamp, reflector = profile.lamp, profile.reflector
    check_upper_sheets(profile.upper_sheets, lamp, reflector, reflector.window or 0.0)
    if reflector.underside:
        check_sheets(profile.sheets, lamp, reflector.glass_clearance)
    check_cavity(profile)


def family(
    product: Product, lamp: Lamp, reflector: Reflector, start_radii: Sequence[float] = ()
) -> tuple[Profile, ...]:
    """Return continuous mirrors that all light the product alike, whether they fit the cavity or not.

    Without radii, they are those of 0.6 to 1 r_max that exist. The mirrors of a row have no common start radius, so
    its family has the blanks of 0.8 to 1 times the largest that fits its pitch.
    """
    free = replace(reflector.unsized(), variant=Variant.CONTINUOUS, underside=False)
    base = solve_profile(product, lamp, free)
    lamp, free = base.lamp, replace(free, opening=base.reflector.opening, max_width=None, max_height=None)
    if len(start_radii):
        return tuple(solve_profile(product, lamp, replace(free, start_radius=radius)) for radius in start_radii)
    if lamp.count > 1:
        sizes = [replace(free, blank_width=round(share * base.blank_width)) for share in (0.8, 0.9, 1.0)]
    else:
        largest = math.hypot(lamp.height, free.opening or 0)
        sizes = [replace(free, start_radius=share * largest) for share in (0.6, 0.7, 0.8, 0.9, 1.0)]
    members = []
    for sized in sizes:
        with suppress(DesignError):
            member = try_profile(product, lamp, sized)
            members.append(replace(member, warnings=tuple(warnings_for(member, product))))
    return tuple(members) or (base,)


def try_profile(product: Product, lamp: Lamp, reflector: Reflector, placement: float = 0.0) -> Profile:
    """Return the analytic profile without its warnings. A refusal comes at once, because no remedy is sought."""
    check_row_keys(lamp, reflector)
    on_grate, lamp = make_section(product, 0.0, placement), suited_lamp(product, lamp, reflector)

    def posed(height: float) -> Problem:
        return problem_at(height, product, on_grate, lamp, reflector)

    profile = _at_first_height(posed, lamp_heights(on_grate, lamp, reflector))
    try:
        check_cavity(profile)
    except DesignError:
        fitted = fit_cavity(posed, profile, height_is_open="height" in lamp.open_keys)
        if fitted is None:
            raise
        profile = fitted
    return with_room(profile, reflector, _solver_for(profile))


def crowding_refusal(profile: Profile) -> DesignError:
    """Return the error for a mirror that exists, but whose end plates cannot be cut."""
    return passage_refusal(profile, _solver_for(profile))


def _solver_for(profile: Profile) -> Solve:
    return lambda lamp, reflector: try_profile(profile.product, lamp, reflector, profile.section.placement)


def _at_first_height(posed: Callable[[float], Problem], heights: Sequence[float]) -> Profile:
    """Return the profile at the first height that has one. The height follows the product, never the mirror's size.

    A height at which a coated lamp starves its mirror is taken only if no other is better.
    """
    errors = []
    starved: list[Profile] = []
    for height in heights:
        try:
            problem = posed(height)
            profile = profile_of(size_row(problem) if problem.lamp.count > 1 else size_mirror(problem))
        except DesignError as error:
            is_final = error.remedy or error.key.removeprefix("reflector.") in (*SIZE_KEYS, "underside_start_radius")
            if is_final and not starved:
                raise
            errors.append(error)
            continue
        if unfilled(profile) <= WELL_FILLED:
            return profile
        starved.append(profile)
    if starved:
        return min(starved, key=unfilled)
    # A height that was only a guess is not the cause.
    raise next((error for error in errors if error.key != "lamp.height"), errors[-1])
