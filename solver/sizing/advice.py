"""Warnings: what works, but probably not as the designer expects."""

from collections.abc import Iterator

from cq_reflector.solver.parameters import Product, Variant
from cq_reflector.solver.profile.arrangement import front_clearance
from cq_reflector.solver.profile.profile import Profile


def unused_sizes(product: Product, given: Product) -> Iterator[str]:
    for name in ("width", "height"):
        stated, used = getattr(given, name), getattr(product, name)
        if stated != getattr(Product, name) and abs(stated - used) > 0.01:
            yield f"product.{name} = {stated:g} is not used: this {product.shape} has a {name} of {used:g} mm."


def warnings_for(profile: Profile, given: Product) -> Iterator[str]:
    product, lamp = profile.product, profile.lamp
    yield from unused_sizes(product, given)
    clear = front_clearance(profile.upper_sheets, lamp.height)
    if profile.reflector.variant == Variant.CONTINUOUS and clear < product.height + 1:
        yield (
            f"The reflector's edge hangs {max(clear, 0):.1f} mm above the grate, too low for the {product.height:g} mm"
            ' product to slide under it. Consider reflector.variant = "side-access" or "axial-access".'
        )
    if product.length > min(lamp.filament_length, profile.length):
        yield (
            f"The {product.length:g} mm product is longer than the filament or the reflector, so its ends stay cool."
            f" A filament and a reflector of {1.3 * product.length:.0f} mm would suit it."
        )
    if lamp.filament_length > profile.length:
        yield f"The filament is longer than the {profile.length:g} mm reflector: its ends heat the lamp's holders."
    if lamp.tube_length < profile.length:
        yield (
            f"The lamp is shorter than the {profile.length:g} mm reflector, so its holders reach in under the mirror."
            " The traced figures leave out their shadow."
        )
    if smoothing := profile.section.smoothing:
        yield (
            f"The outline was noisy and has been smoothed: by {smoothing.largest:.2f} mm at most,"
            f" {smoothing.rms:.2f} mm rms."
        )
