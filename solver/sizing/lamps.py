"""The lamp's length and height, and the mirror's length, where the designer has left them open.

An open size keeps its usual value for as long as that suits the design, so a small change of the product does not
call for another lamp.
"""

import math
from dataclasses import replace

from cq_reflector.solver.parameters import Lamp, Product, Reflector, Variant, nearest_allowed
from cq_reflector.solver.product.section import Section
from cq_reflector.solver.sizing.rows import natural_pitch

DEFAULT_LENGTH = 275.0
TUBE_OVERHANG = 5.0
"""How far the lamp should stand out beyond each end of the sheet, for its holder, mm."""
SHEET_OVERHANG = 15.0
"""How much longer than its filament a sheet is, mm."""
FILAMENT_OVERHANG = 60.0
"""How much longer than the product a filament is chosen, as in the default design, mm."""
OPEN_END_FACTOR = 1.3
"""Without end mirrors, a filament is chosen at least this many times as long as the product."""
LEAST_DROP = 67.5
DROP_PER_WIDTH = 0.675
"""One lamp hangs this many times the product's width above its top, as in the default design."""
DROP_PER_PITCH = 0.85
"""A row hangs this many times its pitch above the product's top."""
DROP_PER_REACH = 2.0
"""Over a narrow product, a row hangs this many times as high as its outer lamps lie beyond the product's edges."""
HIGHER = (1, 1.15, 1.35, 1.6, 2, 2.7, 4)
HEIGHT_STEP = 5


def suited_lamp(product: Product, lamp: Lamp, reflector: Reflector) -> Lamp:
    """Return the lamp with a filament that suits the mirror's stated length, or else the product.

    A lamp that has a model, or one stated length, is returned as it is.
    """
    if lamp.model or not {"filament_length", "tube_length"} <= lamp.open_keys:
        return lamp
    if reflector.length:
        suits = lamp.filament_length <= reflector.length <= lamp.tube_length
        filament = reflector.length - SHEET_OVERHANG
    else:
        suits = product.length + (FILAMENT_OVERHANG if lamp.count > 1 else 0) <= lamp.filament_length
        filament = filament_for(product, reflector)
    if suits:
        return lamp
    filament = nearest_allowed(Lamp, "filament_length", filament)
    return replace(lamp, filament_length=filament, tube_length=filament + lamp.tube_length - lamp.filament_length)


def filament_for(product: Product, reflector: Reflector) -> float:
    """Return the length of a filament that is long enough to heat the product's ends."""
    length = max(product.length + FILAMENT_OVERHANG, 0 if reflector.end_mirrors else OPEN_END_FACTOR * product.length)
    return nearest_allowed(Lamp, "filament_length", 5 * math.ceil(length / 5))


def mirror_length(lamp: Lamp) -> float:
    """Return the default length if it suits the lamp. Otherwise the mirror covers the filament, if the tube allows."""
    longest = lamp.tube_length - 2 * TUBE_OVERHANG
    suits = lamp.filament_length + 10 <= DEFAULT_LENGTH <= min(longest, lamp.filament_length + 40)
    return DEFAULT_LENGTH if suits else max(30.0, min(lamp.filament_length + SHEET_OVERHANG, longest))


def lamp_heights(section: Section, lamp: Lamp, reflector: Reflector) -> list[float]:
    """Return the stated height, or the heights that are worth a try, best first."""
    if "height" not in lamp.open_keys:
        return [lamp.height]
    if lamp.count > 1:
        pitch = natural_pitch(section, lamp, reflector)
        beyond = (pitch * (lamp.count - 1) - section.width) / 2
        first, drop = [], max(DROP_PER_PITCH * pitch, DROP_PER_REACH * beyond)
    else:
        first, drop = [float(lamp.height)], DROP_PER_WIDTH * section.width
    window = reflector.window if reflector.variant == Variant.SIDE_ACCESS else None
    natural = max(section.greatest_height, window or 0) + max(drop, LEAST_DROP)
    higher = (HEIGHT_STEP * math.ceil(max(natural, lamp.height) * factor / HEIGHT_STEP) for factor in HIGHER)
    return list(dict.fromkeys([*first, *(nearest_allowed(Lamp, "height", height) for height in higher)]))
