"""Warnings: what works, but probably not as the designer expects."""

from collections.abc import Iterator

import numpy as np

from cq_reflector.solver.arrays import cross
from cq_reflector.solver.emitter import HIGHEST_SHEATH_LOAD
from cq_reflector.solver.parameters import LAMP_MODELS, STOCK_LAMPS, Method, Product, Variant
from cq_reflector.solver.product.section import wanted_flux
from cq_reflector.solver.profile.arrangement import front_clearance
from cq_reflector.solver.profile.end_mirrors import loads_from_end
from cq_reflector.solver.profile.profile import Profile, both_faces
from cq_reflector.solver.sizing.lamps import SHEET_OVERHANG, filament_for, mirror_length

MODEL_LENGTH_ERROR = 2.0
"""A stated length that is further than this from the model's belongs to another lamp, mm."""
WELL_FILLED = 0.1
"""A coated lamp leaves its mirror enough light if the `unfilled` share is no more than this."""


def unused_sizes(product: Product, given: Product) -> Iterator[str]:
    """Yield a warning for each stated size of the product that its shape overrides."""
    for name in ("width", "height"):
        stated, used = getattr(given, name), getattr(product, name)
        if not given.is_open(name) and stated != getattr(Product, name) and abs(stated - used) > 0.01:
            yield f"product.{name} = {stated:g} is not used: this {product.shape} has a {name} of {used:g} mm."


def warnings_for(profile: Profile, given: Product) -> Iterator[str]:
    """Yield every warning about this profile. `given` is the product as the designer stated it."""
    yield from unused_sizes(profile.product, given)
    yield from _loading(profile)
    yield from _lengths(profile)
    yield from _model(profile)
    yield from _emitter(profile)
    if profile.lamp.pitch and profile.lamp.count == 1:
        yield f"lamp.pitch = {profile.lamp.pitch:g} is not used, because there is only one lamp."
    if smoothing := profile.section.smoothing:
        yield (
            f"The outline was noisy and has been smoothed: by {smoothing.largest:.2f} mm at most,"
            f" {smoothing.rms:.2f} mm rms."
        )


def meets_product(profile: Profile) -> bool:
    """Tell whether a product of the ranges could touch a sheet, somewhere within its placement."""
    ring, metal = profile.envelope, both_faces(profile.upper_sheets)
    near = metal[((ring.min(axis=0) < metal) & (metal < ring.max(axis=0))).all(axis=1)]
    return bool((cross(np.roll(ring, -1, axis=0) - ring, near[:, None] - ring) > 0).all(axis=1).any())


def unfilled(profile: Profile) -> float:
    """Return the share by which the darkest place stays below the brightest, because a coat starves the mirror."""
    if not profile.lamp.emitter.coat:
        return 0.0
    levels = profile.flux.total / wanted_flux(profile.product, profile.flux.arc / profile.section.arc[-1])
    return float(1 - levels.min() / levels.max())


def _emitter(profile: Profile) -> Iterator[str]:
    lamp = profile.lamp
    if (short := unfilled(profile)) > WELL_FILLED:
        yield (
            f"The {lamp.coating} coating leaves the mirror too little light to make the flux even. The mirror fills the"
            f" darkest places, but at best they stay {100 * short:.0f} % below the brightest. Raise lamp.height, give a"
            " narrower reflector.opening, or leave out both keys. A clear lamp gives the mirror more light."
        )
    if lamp.is_sheathed and (load := lamp.emitter.surface_load) > HIGHEST_SHEATH_LOAD:
        rating = int(lamp.rated_power * HIGHEST_SHEATH_LOAD / load)
        yield (
            f"The element's sheath carries {load:.1f} W/cm², but a usual one stands about {HIGHEST_SHEATH_LOAD:g} in"
            f" air. Give lamp.rated_power = {rating} or less, or ask its maker."
        )


def _loading(profile: Profile) -> Iterator[str]:
    """Warn where the product does not go in as the designer probably expects. Tailoring often chooses a low mirror."""
    reflector = profile.reflector
    if reflector.variant == Variant.AXIAL_ACCESS or not loads_from_end(profile):
        return
    if reflector.variant == Variant.SIDE_ACCESS:
        yield (
            "The product cannot pass under the end plates at the front, so it is loaded from the end. A higher"
            " reflector.window would let it in from the front."
        )
    elif reflector.method == Method.ANALYTIC:
        clear = max(front_clearance(profile.upper_sheets, profile.lamp.height), 0)
        yield (
            f"The mirror's edge hangs {clear:.1f} mm above the grate, too low for the"
            f" {profile.section.greatest_height:.4g} mm product to slide in from the front. It is loaded from the end,"
            ' as with "axial-access".'
        )


def _lengths(profile: Profile) -> Iterator[str]:
    product, lamp = profile.product, profile.lamp
    if product.length > min(lamp.filament_length, profile.length):
        yield (
            f"The {product.length:g} mm product is longer than the filament or the mirror, so its ends stay cool."
            f" {longer_lamp(profile)}"
        )
    if lamp.filament_length > profile.length:
        yield (
            f"The filament is longer than the {profile.length:g} mm mirror, so its ends heat the lamp's holders."
            + (
                f" Give reflector.length = {length:g}."
                if (length := mirror_length(lamp)) >= lamp.filament_length
                else ""
            )
        )
    if lamp.tube_length < profile.length:
        yield (
            f"The lamp is shorter than the {profile.length:g} mm mirror, so its holders reach in under the mirror."
            f" The traced figures leave out their shadow. Give reflector.length = {mirror_length(lamp):g}."
        )


def longer_lamp(profile: Profile) -> str:
    """Return the sentence that says which lamp and mirror are long enough for the product."""
    product, lamp = profile.product, profile.lamp
    if lamp.filament_length >= product.length:
        return f"Give reflector.length = {max(mirror_length(lamp), product.length):g}."
    if lamp.model:
        for name, model in LAMP_MODELS.items():
            if model.filament_length >= product.length:
                return f'Give lamp.model = "{name}", and leave out the lamp\'s cap and sizes and reflector.length.'
    filament, stock = filament_for(product, profile.reflector), STOCK_LAMPS[lamp.fitted_cap]
    return (
        f"Give lamp.filament_length = {filament:g}, lamp.tube_length ="
        f" {filament + stock.tube_length - stock.filament_length:g} and reflector.length ="
        f" {filament + SHEET_OVERHANG:g}{', and leave out lamp.model' if lamp.model else ''}."
    )


def _model(profile: Profile) -> Iterator[str]:
    """Warn where a lamp that is ordered by its model would not fit the holders."""
    lamp = profile.lamp
    if lamp.model and abs(lamp.tube_length - (usual := LAMP_MODELS[lamp.model].tube_length)) > MODEL_LENGTH_ERROR:
        yield (
            f"The model {lamp.model} is usually {usual:g} mm long, but the holders are placed for"
            f" lamp.tube_length = {lamp.tube_length:g}. Leave out one of the two keys."
        )
