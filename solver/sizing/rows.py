"""Pick the pitch, the opening and the blank of a row of lamps, where the designer has left them open."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise

from cq_reflector.solver.arrays import unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Reflector, nearest_allowed
from cq_reflector.solver.product.section import Section
from cq_reflector.solver.profile.arrangement import Problem, size_of
from cq_reflector.solver.profile.feasibility import KEY, ROW_GAP, room_between
from cq_reflector.solver.profile.row import Row
from cq_reflector.solver.sizing.sizes import Sized, first_easy

OPEN_ANGLES = (60, 68, 75, 82, 52)
"""The angles α to try, in degrees. A shallower mirror stays further from the glass at the same pitch."""
WIDER_PITCHES = (1, 1.05, 1.15, 1.35, 1.6)
"""The multiples of the natural pitch to try, best first."""
SIDE_LEAN = 0.45
"""The outermost ray leans inward by about this slope, to light an upright side."""
EDGE_DROP = 0.6
"""A mirror's edge hangs about this many pitches above the product's top."""
PITCH_PER_GAP = 7.0
"""The least pitch that is chosen, as a multiple of the distance that a sheet keeps from its lamp's axis."""
SPARE_GAP = 3.0
"""Sheets that are sized by rule leave this much more room than they must, in which tailoring can move them, mm."""
BLANK_PER_PITCH = 1.22
"""A blank is about this many times as wide as the pitch. It is only the first guess."""
SIZING_ROUNDS = 8


def check_row_keys(lamp: Lamp, reflector: Reflector) -> None:
    """Refuse the keys that only the mirror of a single lamp can have."""
    one_mirror = "has one continuous mirror over each lamp, so it cannot"
    causes = {
        "variant": f'{one_mirror} be "{reflector.variant}"',
        "fragments": f"{one_mirror} have fragments",
        "start_radius": "has mirrors with different start radii, so blank_width or overall_width sizes it",
        "door_opening": "has the same opening at the back and at the front",
        "underside": "cannot have mirrors below the grate",
    }
    for name, cause in causes.items():
        if lamp.count > 1 and getattr(reflector, name) != getattr(Reflector, name):
            raise DesignError(f"reflector.{name}", f"a row of {lamp.count} lamps {cause}")


def natural_pitch(section: Section, lamp: Lamp, reflector: Reflector) -> float:
    """Return the stated pitch, or that which gives each lamp an equal share of the product.

    Steep sides can only be lit from beyond the product's edges, so over them the row is wider than the product.
    """
    if lamp.pitch:
        return lamp.pitch
    gap = ROW_GAP + SPARE_GAP
    if reflector.overall_width:
        return (reflector.overall_width + gap) / lamp.count
    least = PITCH_PER_GAP * (lamp.tube_diameter / 2 + reflector.glass_clearance) + gap + 2 * reflector.thickness
    steepness = max(abs(unit(section.top[end] - section.top[end - 1])[1]) for end in (1, -1))
    lean = 2 * SIDE_LEAN * steepness**4
    shared = (section.width + lean * section.height) / (lamp.count - lean * EDGE_DROP)
    return max(float(shared), least, (reflector.blank_width or 0) / BLANK_PER_PITCH)


def size_row(problem: Problem) -> Sized:
    """Return checked sheets for a row of lamps. The arrangement of the result holds the pitch."""
    natural = natural_pitch(problem.section, problem.lamp, problem.reflector)
    pitches = [natural] if problem.lamp.pitch else [math.ceil(natural * factor) for factor in WIDER_PITCHES]
    refusals = []
    for pitch in pitches:
        spaced = replace(problem, lamp=replace(problem.lamp, pitch=nearest_allowed(Lamp, "pitch", pitch)))
        sized, errors = first_easy(partial(_checked, Row(spaced, opening)) for opening in _openings(spaced))
        if sized:
            return sized
        refusals += errors
    raise refusals[0]


def _openings(problem: Problem) -> list[float]:
    """Return the stated opening, or those with which a mirror as wide as the pitch might clear the glass."""
    lamp, reflector = problem.lamp, problem.reflector
    if reflector.opening:
        return [reflector.opening]
    # A parabola of the width w has its apex w tan(α/2) / 4 above its focus, and our mirrors are flatter than that.
    least = 4 * (lamp.tube_diameter / 2 + reflector.glass_clearance) / ((lamp.pitch or 0) - ROW_GAP)
    angles = [angle for angle in OPEN_ANGLES if math.tan(math.radians(angle / 2)) > least] or [max(OPEN_ANGLES)]
    openings = (math.ceil(lamp.height * math.tan(math.radians(angle))) for angle in angles)
    return [nearest_allowed(Reflector, "opening", opening) for opening in openings]


def _sheets(row: Row) -> Sized:
    """Return the sheets of the stated size, or the largest that leave a web between them. They are not checked yet."""
    reflector = row.problem.reflector
    if reflector.blank_width:
        return Sized(row, row.sheets(reflector.blank_width), reflector.stated_size)
    if reflector.overall_width:
        return _of_overall_width(row, reflector.overall_width)
    pitch, wanted = row.problem.lamp.pitch or 0.0, ROW_GAP + SPARE_GAP
    blank = BLANK_PER_PITCH * pitch
    for _ in range(SIZING_ROUNDS):
        sheets = row.sheets(float(math.floor(blank)))
        room = min(room_between(back, front) for back, front in pairwise(sheets))
        if abs(room - wanted) < 1:
            break
        blank = math.floor(blank) * (pitch - wanted) / (pitch - room) + 0.5
    return Sized(row, sheets, {"blank_width": float(round(sheets[0].blank_width))})


def _checked(row: Row) -> Sized:
    sized = _sheets(row)
    row.check(sized.sheets)
    return sized


def _of_overall_width(row: Row, width: float) -> Sized:
    places = row.problem.lamp.places
    between = places[0] - places[-1]
    if width <= between + row.problem.lamp.tube_diameter:
        raise DesignError(KEY, f"the outer lamps are {between:g} mm apart, so {width:g} mm leave no room for mirrors")
    blank = BLANK_PER_PITCH * (width - between)
    for _ in range(SIZING_ROUNDS):
        sheets = row.sheets(blank)
        reached = size_of(sheets, "overall_width")
        if abs(reached - width) < 0.01:
            break
        blank *= (width - between) / (reached - between)
    return Sized(row, sheets, {"overall_width": width})
