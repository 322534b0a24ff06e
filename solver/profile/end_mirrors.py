"""Where the end plates stand and what they look like along the lamp. The tracer and the solids both read it here.

The plates bound the whole cassette, so the solver can fit a cassette into a cavity without building it. Nothing here
depends on a trace. Points are (Y, Z) pairs, and sizes are in mm.
"""

import math
from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.parameters import Variant
from cq_reflector.solver.profile.lamp_opening import LampOpening, lamp_opening, outermost_seat
from cq_reflector.solver.profile.lamp_shape import lamp_shape
from cq_reflector.solver.profile.profile import Profile, both_faces, it14

LEAST_SHORTFALL = 1.2
"""How much too short a sheet is taken to be, even where its tolerance is finer."""
SPACERS_OVERSIZE = 0.3
"""How much farther apart than drawn a cassette may hold the ends of its sheets."""
INSIDE_FILAMENT = 2.0
"""How far inside the filament's ends the end mirrors stand, so that the filament meets its own image."""
LONGEST_OVERHANG = 12.0
"""How much farther in than a rib an end mirror may stand. It keeps the sheets' stops short."""
RIBBED_SPAN = 400.0
"""A mirror that is no longer than this between its plates gets no middle rib."""

RIM = 12.0
"""The metal behind the slots, on which the cassette is joined."""
NARROW_RIM = 5.0
"""The metal behind the slot at the widest point of a mirror in one piece, which is joined higher up."""
BESIDE_CUT = 2.0
"""What a thick plate needs beside a slot, on top of twice its thickness."""
BRIDGE = 4.0
"""The metal between a sheet's long edge and the plate's edge."""
LEAST_CORNER = 3.0
"""The least by which each top corner of a plate is cut off."""
HEADER_HALF_WIDTH = 30.0
"""The plate's top edge reaches at least this far from each lamp, to carry its flange and the lamp's mount."""
HEADROOM = (11.0, 6.0)
"""The cassette needs the first plus one thickness above its sheets, or the second plus four if that is more."""
LOWEST_TOP = 17.5
"""Sheets that end lower than this over the lamp need the same plate as if they reached it."""

GRATE_GAP = 1.5
PRODUCT_GAP = 3.0
LOADING_GAP = 1.0
"""The least room over a product that lies under the mirror's edge."""
LOADING_ROOM = 3.0
"""The room over a product on its way in. The grate rides 1.2 high on its pins, and limits of parts take the rest."""
DRIP_MARGIN = 15.0
"""How far the tray reaches beyond the product on every side."""
PASSAGE_SIDES = 13
"""A passage follows the product with this many straight sides, which makes each turn 15°."""
SEAT_GAP = 0.05
"""The widest gap between a seated mirror face and the front edge of its slot. It is the thinnest usual feeler gauge."""

Corners = list[tuple[float, float]]


@dataclass(frozen=True, eq=False)
class EndMirror:
    """A polished face across the lamp, at X = `position`, that faces the middle.

    `outline` is an anticlockwise ring in the section. Each lamp passes through an opening with a keyway, and
    `lamp_hole_diameter` is that of a round hole of the same area. The made plate has more holes only behind the sheets.
    """

    position: float
    outline: Array
    lamp_hole_diameter: float


def end_mirrors(profile: Profile) -> tuple[EndMirror, ...]:
    """Return the mirrors at −X and at +X, or none where ribs hold the sheets."""
    if not profile.reflector.end_mirrors:
        return ()
    position, hole = plate_position(profile), 2 * math.sqrt(plate_opening(profile).area / math.pi)
    return tuple(EndMirror(side * position, plate_outline(profile, side), hole) for side in (-1, 1))


def cassette_size(profile: Profile) -> tuple[float, float]:
    """Return the width and the height of the whole cassette. No part of it stands out beyond the end plates."""
    corners = plate_outline(profile, 1)
    bottom = corners[:, 1].min()
    if not profile.reflector.end_mirrors:
        edges = [edge for sheet in profile.upper_sheets for edge in sheet.points[[0, -1], 1]]
        bottom = max(bottom, min(rib_bottom(profile, min(edges)), boss_bottom(profile)))
    return float(np.ptp(corners[:, 0])), float(corners[:, 1].max() - bottom)


def room_in_cavity(profile: Profile) -> tuple[float, float, float]:
    """Return the least Y, the greatest Y and the greatest Z that the sheets may reach, if the cassette is to fit.

    The plates grow by whole millimetres. A size that the design does not limit is infinite.
    """
    (width, height), metal, rim = cassette_size(profile), both_faces(profile.upper_sheets), _rim(profile)
    beside = np.floor(((profile.reflector.max_width or math.inf) - width) / 2)
    above = np.floor((profile.reflector.max_height or math.inf) - height)
    front, back = (math.ceil((sign * metal[:, 0]).max() + rim - 1e-3) - rim + beside for sign in (-1, 1))
    return float(-front), float(back), float(math.ceil(metal[:, 1].max()) + above)


def slot_play() -> float:
    """Return how far a mirror face may lie to either side of its true place, because it is loose in its slots.

    A slot is wide enough for the thickest sheet that the mill may deliver. The fitter then closes it at its seats,
    until the face is within `SEAT_GAP` of the slot's front edge. The true face lies in the middle of that gap.
    """
    return SEAT_GAP / 2


def thermal_growth(profile: Profile) -> float:
    """Return how much longer a sheet is at the rise in temperature that would ruin it."""
    return profile.length * profile.metal.expansion * profile.metal.ruined


def plate_position(profile: Profile) -> float:
    """Return |X| of the inner face of an end plate or a rib, which is as thick as the sheets.

    A cold sheet that is pushed against one stop still stands out of the other slot, however much room the stops leave.
    A plate moves in to where the lamp's glass is round, so that the glass can lie in it.
    End mirrors move farther in, because a dark gap between the filament and its image would dim the product's ends.
    """
    shortfall = max(LEAST_SHORTFALL, it14(profile.length))
    overhang = math.ceil(thermal_growth(profile) / 2 + shortfall + SPACERS_OVERSIZE)
    outermost = profile.length / 2 - overhang - profile.reflector.thickness
    innermost, seated = (
        outermost - LONGEST_OVERHANG,
        outermost_seat(lamp_shape(profile.lamp)) - profile.reflector.thickness,
    )
    if seated >= innermost:
        outermost = min(outermost, seated)
    if not profile.reflector.end_mirrors:
        return float(outermost)
    wanted = max(
        profile.lamp.filament_length / 2 - INSIDE_FILAMENT,
        innermost,
        profile.product.length / 2 + PRODUCT_GAP,
    )
    return float(min(outermost, wanted))


def plate_opening(profile: Profile) -> LampOpening:
    """Return the opening that each plate has for each lamp."""
    return lamp_opening(lamp_shape(profile.lamp), plate_position(profile) + profile.reflector.thickness)


def loads_from_end(profile: Profile) -> bool:
    """Return whether the product must come in from −X.

    That is so with axial access, and where the mirror or the end plates hang too low for it to come in from the front.
    """
    has_ear = _lowest_before(profile) + profile.lamp.height - BRIDGE < GRATE_GAP
    too_low = _passing_height(profile) < profile.section.greatest_height - 0.01
    return profile.reflector.variant == Variant.AXIAL_ACCESS or has_ear or too_low


def has_notch(profile: Profile) -> bool:
    """Return whether the product passes through an end plate, on its way in or where it lies."""
    return loads_from_end(profile) or _reaches_plates(profile)


def largest_product(profile: Profile) -> tuple[float, float]:
    """Return the width and the height of the largest product that goes in, with every part at its worst limit.

    It has the shape of the design's product, and may lie as far off centre as the design allows. An end plate that it
    must pass is cut out for the design's largest product, and for no more. Otherwise it may be as wide as the mirror,
    if it stays over the tray.
    """
    section, across = profile.section, both_faces(profile.upper_sheets)[:, 0]
    width = float(np.ptp(section.envelope[:, 0])) - 2 * section.placement
    if has_notch(profile):
        return width, section.greatest_height
    under_mirror = 2 * (min(-across.min(), across.max()) - section.placement)
    height = _passing_height(profile)
    if 2 * plate_position(profile) > RIBBED_SPAN:
        # A mirror this long may get a middle rib, but never one that stops the design's own product.
        under_rib = middle_rib_bottom(profile) + profile.lamp.height - LOADING_ROOM
        height = min(height, max(under_rib, section.greatest_height))
    return float(np.clip(under_mirror, width, width + 2 * DRIP_MARGIN)), height


def sheets_top(profile: Profile) -> float:
    """Return the Z above which the plates have their `HEADROOM`."""
    return max(math.ceil(both_faces(profile.upper_sheets)[:, 1].max()), LOWEST_TOP)


def rib_bottom(profile: Profile, edge: float) -> float:
    """Return Z of the end of a rib under a sheet whose edge is at Z = `edge`."""
    return float(np.floor(edge - profile.reflector.thickness - BRIDGE))


def middle_rib_bottom(profile: Profile) -> float:
    """Return Z of the ends of a rib between the plates. It is kept short, because the product passes under it."""
    return float(np.floor(both_faces(profile.upper_sheets)[:, 1].min() - BRIDGE))


def boss_bottom(profile: Profile) -> float:
    """Return Z of the lower edge of the boss that a rib has around each lamp."""
    return float(np.floor(-plate_opening(profile).below - BRIDGE))


def ear_clearance(profile: Profile) -> float:
    """Return the |Y| within which the plates stay above the grate. It is infinite if they do so everywhere."""
    return min((abs(y) for side in (-1, 1) for y, _ in _ear(profile, side)), default=np.inf)


def plate_outline(profile: Profile, side: int) -> Array:
    """Return the plate at −X (`side` = −1) or at +X. It reaches from just above the grate to beyond the sheets.

    Its top corners are cut off. It has a notch where the product must pass, and an ear below the grate where a sheet
    comes down that far.
    """
    level, from_end = GRATE_GAP - profile.lamp.height, loads_from_end(profile)
    passes = from_end or _reaches_plates(profile)
    front, back = _half_outline(profile, -1, passes)[::-1], _half_outline(profile, 1, passes)
    if not _reaches_plates(profile) and not (from_end and side < 0):
        return np.array(front + back)
    passage = _passage(profile, level)
    if from_end:
        return np.array(front + passage + back)
    # A long product that comes in from the front passes under the whole front half of the plate.
    lintel = min(max(up for _, up in passage), _lowest_before(profile) - BRIDGE)
    (edge, shoulder), (product_back, _) = front[1], passage[-1]
    front = [front[0], (edge, max(shoulder, lintel + BRIDGE)), (edge, lintel)]
    return np.array([*front, (product_back, lintel), (product_back, level), *back])


def _half_outline(profile: Profile, sign: int, passes: bool) -> Corners:
    """Return the front (`sign` = −1) or the back of a plate, from the bottom up. The product `passes` through some."""
    thickness, sheets = profile.reflector.thickness, profile.upper_sheets
    (across, up), (product_across, product_up) = both_faces(sheets).T, profile.envelope.T
    top = math.ceil(sheets_top(profile) + max(HEADROOM[0] + thickness, HEADROOM[1] + 4 * thickness))
    least_crown = math.ceil(max(profile.lamp.places) + HEADER_HALF_WIDTH)
    edge = max((sign * across).max() + _rim(profile), least_crown + LEAST_CORNER)
    if passes or profile.reflector.end_mirrors:
        edge = max(edge, (sign * product_across).max() + PRODUCT_GAP + (BRIDGE if passes else 0))
    # A thousandth is ignored, so that a mirror which is sized to a round width gets a round plate.
    edge = math.ceil(edge - 1e-3)
    diagonal = math.ceil(max((sign * across + up).max(), (sign * product_across + product_up).max()) + RIM * 2**0.5)
    crown = min(max(diagonal - top, least_crown), edge - LEAST_CORNER)
    ear = _ear(profile, sign)
    bottom = ear[-1][1] if ear else GRATE_GAP - profile.lamp.height
    shoulder = max(top - (edge - crown), bottom + BRIDGE)
    return [*ear, (sign * edge, bottom), (sign * edge, shoulder), (sign * crown, top)]


def _rim(profile: Profile) -> float:
    """Return how far a plate reaches beyond the sheets at the front and at the back."""
    if len(profile.upper_sheets) > profile.lamp.count:
        return RIM
    return max(NARROW_RIM, BESIDE_CUT + 2 * profile.reflector.thickness)


def _lowest_before(profile: Profile) -> float:
    """Return Z of the lowest metal that the product passes on its way in from the front."""
    metal = both_faces(profile.upper_sheets)
    return float(metal[metal[:, 0] <= profile.lamp.places[0], 1].min())


def _passing_height(profile: Profile) -> float:
    """Return the height of the highest product that can come in from the front, under the mirror and the lamp."""
    edge = _lowest_before(profile) - (BRIDGE if _reaches_plates(profile) else 0)
    return min(edge, -lamp_shape(profile.lamp).tip_reach) + profile.lamp.height - LOADING_ROOM


def _reaches_plates(profile: Profile) -> bool:
    return profile.product.length / 2 + PRODUCT_GAP > plate_position(profile)


def _ear(profile: Profile, sign: int) -> Corners:
    """Return the inner side of an ear, from the plate's bottom edge down. A sheet that ends high enough needs none."""
    metal = both_faces(profile.upper_sheets)
    half = metal[sign * metal[:, 0] >= 0]
    across, up = half[half[:, 1].argmin()]
    level = GRATE_GAP - profile.lamp.height
    if up - BRIDGE >= level:
        return []
    inner = sign * np.floor(abs(across) - profile.reflector.thickness - BRIDGE)
    return [(inner, level), (inner, level - np.ceil(2 * (level - up + BRIDGE)) / 2)]


def _passage(profile: Profile, bottom: float) -> Corners:
    """Return the notch for the product, from front to back. It has upright sides, and follows the product's top.

    Whatever light falls into the notch is lost, so each side stands only `PRODUCT_GAP` off the product.
    """
    angles = np.linspace(np.pi, 0, PASSAGE_SIDES)
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    distances = (profile.envelope @ normals.T).max(axis=0) + PRODUCT_GAP
    pairs = np.stack([normals[:-1], normals[1:]], axis=1)
    corners = np.linalg.solve(pairs, np.column_stack([distances[:-1], distances[1:]])[..., None])[..., 0].round(2)
    top = [(float(across), max(float(up), bottom + LOADING_GAP)) for across, up in corners]
    return [(top[0][0], bottom), *top, (top[-1][0], bottom)]
