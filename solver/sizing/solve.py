"""From the designer's tables to a profile: the solver's entry point."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import REFLECTANCE, Lamp, Product, Reflector, Variant
from cq_reflector.solver.product.section import Section, make_section, wanted_flux
from cq_reflector.solver.profile.arrangement import Problem
from cq_reflector.solver.profile.feasibility import KEY
from cq_reflector.solver.profile.mapping import Weights
from cq_reflector.solver.profile.profile import Flux, Profile
from cq_reflector.solver.profile.underside import passing_angles, underside_sheets
from cq_reflector.solver.sizing.advice import warnings_for
from cq_reflector.solver.sizing.remedies import with_remedy
from cq_reflector.solver.sizing.sizes import size_mirror

DEFAULT_LENGTH = 275.0
DEFAULT_WINDOW = 40.0
TUBE_OVERHANG = 5.0
"""How far the glass should stand out beyond each end of the sheet, for its holder, mm."""
LOADING_GAP = 3.0


def solve_profile(product: Product, lamp: Lamp, reflector: Reflector, correction: Weights | None = None) -> Profile:
    """The analytic profile. `correction` multiplies the wanted flux, at fractions of the top's arc from the back.

    A refusal gives a value that was tried and works, where one is found; with a correction, none is sought.
    """
    try:
        return _solve(product, lamp, reflector, correction)
    except DesignError as error:
        if error.remedy or correction:
            raise
        raise with_remedy(error, lamp, reflector, partial(_solve, product)) from None


def family(
    product: Product, lamp: Lamp, reflector: Reflector, start_radii: Sequence[float] = ()
) -> tuple[Profile, ...]:
    """Continuous mirrors that all light the product alike. Without radii: those of 0.6 to 1 r_max that exist."""
    free = replace(reflector.unsized(), variant=Variant.CONTINUOUS, underside=False)
    base = solve_profile(product, lamp, free)
    free = replace(free, opening=base.reflector.opening)
    if len(start_radii):
        return tuple(solve_profile(product, lamp, replace(free, start_radius=radius)) for radius in start_radii)
    members, largest = [], math.hypot(lamp.height, free.opening or 0)
    for fraction in (0.6, 0.7, 0.8, 0.9, 1.0):
        with suppress(DesignError):
            members.append(_solve(product, lamp, replace(free, start_radius=fraction * largest)))
    return tuple(members) or (base,)


def _solve(product: Product, lamp: Lamp, reflector: Reflector, correction: Weights | None = None) -> Profile:
    section = make_section(product, lamp.height)
    if section.height + lamp.tube_diameter / 2 + reflector.glass_clearance > lamp.height:
        raise DesignError("lamp.height", f"the lamp would touch, or nearly touch, a {section.height:g} mm high product")

    def wanted(fractions: Array) -> Array:
        return wanted_flux(product, fractions) * (correction(fractions) if correction else 1)

    length, window = reflector.length or _length_for(lamp), _window(section, reflector)
    reflectance = reflector.reflectance or REFLECTANCE[reflector.material]
    sized = size_mirror(Problem(section, lamp, reflector, reflectance, window, wanted))
    arrangement, sheets, mapping = sized.arrangement, sized.sheets, sized.arrangement.mapping
    samples = np.concatenate([np.searchsorted(mapping.phi, sheet.phi) for sheet in sheets])
    # Power per radian and mm of filament, scaled so that a flux in radians per mm comes out in kW/m².
    intensity = 1000 * lamp.power / (2 * np.pi * lamp.filament_length)
    direct, total = intensity * mapping.direct[samples], intensity * mapping.total[samples]

    underside_flux, underside_radius = None, reflector.underside_start_radius
    if reflector.underside:
        lower, underside_radius = underside_sheets(arrangement, sheets)
        sheets += lower
        underside_flux = intensity * reflectance * sum(passing_angles(arrangement)) / arc_lengths(section.underside)[-1]

    try:
        used = replace(
            reflector,
            length=length,
            reflectance=reflectance,
            opening=arrangement.opening,
            door_opening=None
            if arrangement.door_opening == arrangement.opening and not _has_window(reflector)
            else arrangement.door_opening,
            window=window if _has_window(reflector) else reflector.window,
            underside_start_radius=underside_radius,
            blank_width=sized.size.get("blank_width"),
            overall_width=sized.size.get("overall_width"),
            start_radius=sized.size.get("start_radius"),
        )
    except DesignError as error:
        # The solver chose this value, so its key's range is no advice to the designer.
        raise DesignError(KEY, f"the mirror would be beyond the limits of {error.key} ({error.cause})") from None
    profile = Profile(
        product=replace(product, width=round(section.width, 6), height=round(section.height, 6)),
        lamp=lamp.settled(),
        reflector=used,
        section=section,
        sheets=sheets,
        length=length,
        reflectance=reflectance,
        beta=section.beta[samples],
        flux=Flux(section.arc[samples], direct, total - direct),
        underside_flux=underside_flux,
    )
    return replace(profile, warnings=tuple(warnings_for(profile, product)))


def _has_window(reflector: Reflector) -> bool:
    return reflector.variant == Variant.SIDE_ACCESS


def _length_for(lamp: Lamp) -> float:
    """The default length where it suits the lamp; otherwise 15 mm more than the filament, as far as the tube allows."""
    longest = lamp.tube_length - 2 * TUBE_OVERHANG
    suits = lamp.filament_length + 10 <= DEFAULT_LENGTH <= min(longest, lamp.filament_length + 40)
    return DEFAULT_LENGTH if suits else max(30.0, min(lamp.filament_length + 15, longest))


def _window(section: Section, reflector: Reflector) -> float:
    least = math.ceil(section.height + LOADING_GAP - 1e-6)
    if reflector.window is None:
        return max(DEFAULT_WINDOW, least + 2.0)
    if _has_window(reflector) and reflector.window < least:
        raise DesignError(
            "reflector.window",
            f"a product {section.height:g} mm high does not pass a {reflector.window:g} mm window",
            f"Give {least:g} or more, or leave it out",
        )
    return reflector.window
