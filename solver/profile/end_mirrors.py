"""The end plates as the light sees them. The tracer and the solids both take them from here. Lengths are in mm."""

from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.parameters import MirrorMaterial, Variant
from cq_reflector.solver.profile.profile import Profile, both_faces

EXPANSION = {MirrorMaterial.AISI_304: 17e-6, MirrorMaterial.ALUMINIUM: 24e-6}
"""Per kelvin."""
TEMPERATURE_RISE = 300.0
RIM = 12.0
"""Metal behind the slots, wide enough for the sheets' stops and the tie rods."""
BRIDGE = 4.0
"""Metal between a sheet's long edge and the plate's edge."""
GRATE_GAP = 1.5
PRODUCT_GAP = 3.0
LOADING_GAP = 1.0
"""The least room over a product that slides in under the mirror's edge."""
GLASS_GAP = 0.75
HOLDER_WALL = 2.0
HOLDER_GRIP = 6.0
"""How deep the tube's end sits in its holder."""
HEADER_HALF_WIDTH = 30.0
"""The plate's top edge reaches at least this far from the lamp, to carry its flange and the emitter mount."""
RAIL_ROOM = 2.5
"""The room under a plate's flange for the rail that carries it. The thickest sheet of a housing is 2 mm."""
SEAT_GAP = 0.05
"""The widest gap between a seated mirror face and the front edge of its slot. It is the thinnest usual feeler gauge."""

Corners = list[tuple[float, float]]


@dataclass(frozen=True, eq=False)
class EndMirror:
    """A polished face across the lamp, at X = `position`, facing the middle.

    `outline` is an anticlockwise ring in the section. The made plate has more holes only behind the sheets.
    """

    position: float
    outline: Array
    lamp_hole_diameter: float


def end_mirrors(profile: Profile) -> tuple[EndMirror, ...]:
    """The mirrors at −X and at +X, or none where ribs hold the sheets."""
    if not profile.reflector.end_mirrors:
        return ()
    position, hole = plate_position(profile), lamp_hole_diameter(profile)
    return tuple(EndMirror(side * position, plate_outline(profile, side), hole) for side in (-1, 1))


def cassette_size(profile: Profile) -> tuple[float, float]:
    """Return the width and the height of the whole cassette. No part of it stands out beyond the end plates."""
    width, height = np.ptp(np.concatenate([plate_outline(profile, side) for side in (-1, 1)]), axis=0)
    return float(width), float(height)


def slot_play() -> float:
    """Return how far a mirror face may lie to either side of its true place, because it is loose in its slots.

    A slot is wide enough for the thickest sheet that the mill may deliver. The fitter then closes it at its seats,
    until the face is within `SEAT_GAP` of the slot's front edge. The true face lies in the middle of that gap.
    """
    return SEAT_GAP / 2


def thermal_growth(profile: Profile) -> float:
    """How much longer a sheet is when hot."""
    return profile.length * EXPANSION[profile.reflector.material] * TEMPERATURE_RISE


def plate_position(profile: Profile) -> float:
    """|X| of the inner face of an end plate or rib, which is as thick as the sheets.

    A cold sheet pushed against one stop still stands out of the other slot. End mirrors move in, to 2 mm inside the
    filament's ends: a dark gap between the filament and its image would dim the product's ends.
    """
    # A sheet may be short by IT14, which is 400 of ISO 286's tolerance units of 0.45 ∛L + 0.001 L µm.
    shortfall = max(1.2, 0.4 * (0.45 * np.cbrt(profile.length) + 0.001 * profile.length))
    outermost = profile.length / 2 - np.ceil(thermal_growth(profile) / 2 + shortfall) - profile.reflector.thickness
    if not profile.reflector.end_mirrors:
        return float(outermost)
    wanted = max(profile.lamp.filament_length / 2 - 2, outermost - 12, profile.product.length / 2 + PRODUCT_GAP)
    return float(min(outermost, wanted))


def lamp_hole_diameter(profile: Profile) -> float:
    """Around the glass, or around the holder where a short lamp does not reach through the plates."""
    holder_starts = profile.lamp.tube_length / 2 - HOLDER_GRIP
    passes_holder = holder_starts < plate_position(profile) + profile.reflector.thickness + 1
    return profile.lamp.tube_diameter + 2 * GLASS_GAP + (2 * HOLDER_WALL if passes_holder else 0)


def loads_from_end(profile: Profile) -> bool:
    """Return whether the product must come in from −X.

    That is so with axial access, and where the mirror or the end plates hang too low for it to come in from the front.
    """
    height = profile.section.height
    edge = _lowest_before(profile) + profile.lamp.height
    under_plates = GRATE_GAP + (height if _reaches_plates(profile) else 0)
    too_low = edge < height + LOADING_GAP or edge - BRIDGE < under_plates
    return profile.reflector.variant == Variant.AXIAL_ACCESS or bool(too_low)


def sheets_top(profile: Profile) -> float:
    return float(np.ceil(both_faces(profile.upper_sheets)[:, 1].max()))


def ear_clearance(profile: Profile) -> float:
    """|Y| within which the plates stay above the grate; infinite if they do everywhere."""
    return min((abs(y) for side in (-1, 1) for y, _ in _ear(profile, side)), default=np.inf)


def plate_outline(profile: Profile, side: int) -> Array:
    """The plate at −X (`side` = −1) or +X: from just above the grate to beyond the sheets, its top corners cut off.

    It has a notch where the product must pass, and an ear below the grate where a sheet comes down that far.
    """
    metal, level = both_faces(profile.upper_sheets), GRATE_GAP - profile.lamp.height
    top = sheets_top(profile) + np.ceil(10 + 4 * profile.reflector.thickness)
    held = np.concatenate([metal, profile.section.outline])
    halves = []
    for sign in (-1, 1):
        edge = max(np.ceil((sign * held[:, 0]).max() + RIM), HEADER_HALF_WIDTH + 5)
        diagonal = np.ceil((sign * held[:, 0] + held[:, 1]).max() + RIM * np.sqrt(2))
        crown = min(max(diagonal - top, HEADER_HALF_WIDTH), edge - 5)
        ear = _ear(profile, sign)
        bottom = ear[-1][1] if ear else level
        shoulder = max(top - (edge - crown), bottom + 5)
        halves.append([*ear, (sign * edge, bottom), (sign * edge, shoulder), (sign * crown, top)])
    front, back = halves[0][::-1], halves[1]
    from_end = loads_from_end(profile)
    if not _reaches_plates(profile) and not (from_end and side < 0):
        return np.array(front + back)
    passage = _passage(profile, level)
    if from_end:
        return np.array(front + passage + back)
    lintel = min(passage[2][1], _lowest(profile, -1)[1] - BRIDGE)
    (edge, shoulder), (product_back, _) = front[1], passage[-1]
    front = [front[0], (edge, max(shoulder, lintel + 5)), (edge, lintel)]
    return np.array([*front, (product_back, lintel), (product_back, level), *back])


def _lowest(profile: Profile, sign: int) -> Array:
    """The sheets' lowest point at the front (`sign` = −1) or at the back."""
    metal = both_faces(profile.upper_sheets)
    half = metal[sign * metal[:, 0] >= 0]
    return half[half[:, 1].argmin()]


def _lowest_before(profile: Profile) -> float:
    """Return Z of the lowest metal that the product passes on its way in from the front."""
    metal = both_faces(profile.upper_sheets)
    return float(metal[metal[:, 0] <= profile.lamp.places[0], 1].min())


def _reaches_plates(profile: Profile) -> bool:
    return profile.product.length / 2 + PRODUCT_GAP > plate_position(profile)


def _ear(profile: Profile, sign: int) -> Corners:
    """Its inner side, from the plate's bottom edge down; nothing if the sheet ends high enough."""
    across, up = _lowest(profile, sign)
    level = GRATE_GAP - profile.lamp.height
    if up - BRIDGE >= level:
        return []
    inner = sign * np.floor(abs(across) - profile.reflector.thickness - BRIDGE)
    return [(inner, level), (inner, level - np.ceil(2 * (level - up + BRIDGE)) / 2)]


def _passage(profile: Profile, bottom: float) -> Corners:
    """The product's envelope from front to back: upright sides, a level top, and its corners cut at 45°."""
    across, up = profile.section.outline.T
    side, top = across.max() + PRODUCT_GAP, up.max() + PRODUCT_GAP
    halves = []
    for sign in (-1, 1):
        diagonal = (sign * across + up).max() + PRODUCT_GAP * np.sqrt(2)
        shoulder = max(np.ceil(2 * (diagonal - side)) / 2, bottom + 1)
        halves.append([(sign * side, bottom), (sign * side, shoulder), (sign * (side - (top - shoulder)), top)])
    return halves[0] + halves[1][::-1]
