"""How many ribs a long mirror gets between its end plates.

Slots hold only the ends of a sheet, so an error of forming stays in the middle of a long one. A rib removes it there.
But a rib also stops a hot sheet from changing its section, and the stress of that may bend the sheet for good.
"""

from functools import lru_cache

from cq_reflector.solver.forming.layer import middle_layer
from cq_reflector.solver.forming.strength import USUAL_ERROR, misformed_deflection, off_face
from cq_reflector.solver.heat.loads import ideal_loads
from cq_reflector.solver.heat.parts import HeatModel
from cq_reflector.solver.profile import end_mirrors
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.shell.deflection import hot_deflection

MOST_LEFT = 1.2
"""Ribs are added until a usual error of strength leaves no more than this, mm."""
MOST_RIBS = 3
LEAST_LIP = 2.0
"""The least metal that a rib has between a sheet and the room for its lamp, mm."""
IN_A_BOX = 150.0
"""How much hotter a sheet is taken to be than in the open air, where its apex and its edges differ most, K."""


def ribs_on(profile: Profile, sheet: Sheet) -> int:
    """Return how many ribs hold this sheet of the profile."""
    return 0 if sheet.below_grate else middle_ribs(profile)


@lru_cache(maxsize=16)
def middle_ribs(profile: Profile) -> int:
    """Return how many ribs hold the upper sheets. Fragments get none: a rib would tie the hot ones to the cool ones."""
    half_span, sheets, metal = end_mirrors.plate_position(profile), profile.upper_sheets, profile.metal
    if 2 * half_span <= end_mirrors.RIBBED_SPAN or len(sheets) > profile.lamp.count or not _has_room(profile):
        return 0
    needed = max(_needed(profile, sheet) for sheet in sheets)
    if not needed:
        return 0
    temperatures = dict(zip(profile.sheets, HeatModel(profile, None).steady(ideal_loads(profile)).sheets, strict=True))
    for sheet in sheets:
        cells = temperatures[sheet]
        if hot_deflection(sheet, metal, half_span, cells, needed).stress > metal.least_strength(cells.max() + IN_A_BOX):
            return 0
    return needed


def _needed(profile: Profile, sheet: Sheet) -> int:
    metal, half_span, drawn = profile.metal, end_mirrors.plate_position(profile), middle_layer(sheet)
    strengths = metal.yield_strength, (1 + USUAL_ERROR) * metal.yield_strength
    for ribs in range(MOST_RIBS):
        if off_face(misformed_deflection(sheet, metal, half_span, *strengths, ribs), drawn) <= MOST_LEFT:
            return ribs
    return MOST_RIBS


def _has_room(profile: Profile) -> bool:
    """Tell whether a rib clears the lamps, and a product that slides in under the edges which the rib reaches round."""
    sheets = profile.upper_sheets
    if min(sheet.radii.min() for sheet in sheets) < end_mirrors.plate_opening(profile).radius + LEAST_LIP:
        return False
    under = end_mirrors.middle_rib_bottom(profile) + profile.lamp.height
    return end_mirrors.loads_from_end(profile) or under >= profile.section.greatest_height + end_mirrors.LOADING_ROOM
