"""Whether the end plates hold together round the notch that lets the product pass, and what helps if they do not."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from cq_reflector.solver.arrays import Array, segment_distances, turned_left
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Reflector
from cq_reflector.solver.profile.end_mirrors import BRIDGE, has_notch, plate_opening, plate_outline, thermal_growth
from cq_reflector.solver.profile.profile import Profile, Sheet, both_faces, it14

SAFE_WEB = 1.1
"""A cut that is this far from the plate's edge leaves enough metal, with a slot that is wider than its sheet, mm."""
NEAR = (1.03, 0.97, 1.06, 0.94, 1.1, 0.9, 1.2, 0.8, 1.4)
"""The factors that are tried on the size of a mirror."""
LARGER = (1.05, 1.1, 1.2, 1.35, 1.5, 2)
"""The factors that are tried on its opening, and on the lamp's height."""

Solve = Callable[[Lamp, Reflector], Profile]


def crowds_passage(profile: Profile) -> bool:
    """Return whether a slot or a lamp's opening may run into the notch. In doubt, by tenths of a mm, it says yes."""
    if not has_notch(profile):
        return False
    corners, opening = plate_outline(profile, -1), plate_opening(profile)
    lowest = [(-opening.beside, opening.levels[0]), (0, -opening.below), (opening.beside, opening.levels[0])]
    keyway = np.concatenate(np.linspace(0, lowest, 40))
    cuts = [np.add(keyway, (place, 0)) for place in profile.lamp.places]
    cuts += [_slot(profile, sheet) for sheet in profile.upper_sheets]
    edges = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    return bool(segment_distances(np.concatenate(cuts), edges).min() < SAFE_WEB)


def with_room(profile: Profile, given: Reflector, solve: Solve) -> Profile:
    """Return a mirror that leaves the notch its room, if that takes only sizes which `given` leaves open."""
    if given != given.unsized() or not crowds_passage(profile):
        return profile
    openings = () if given.opening else (float(round(factor * (profile.reflector.opening or 0))) for factor in LARGER)
    wider = ((profile.lamp, replace(given, opening=opening)) for opening in openings)
    return _resized(profile, solve) or _first_clear(wider, solve) or profile


def passage_refusal(profile: Profile, solve: Solve) -> DesignError:
    """Return the error for plates that cannot be cut. A value in its remedy was tried, and works."""
    cause = "the mirror or the lamp is too near the product for the end plates to let the product pass"
    if other := _resized(profile, solve):
        ((name, size),) = other.reflector.stated_size.items()
        return DesignError(f"reflector.{name}", cause, f"Give {size:g}")
    lamps = (replace(profile.lamp, height=float(round(factor * profile.lamp.height))) for factor in LARGER)
    if other := _first_clear(((lamp, profile.reflector) for lamp in lamps), solve):
        return DesignError("lamp.height", cause, f"Give {other.lamp.height:g}")
    size_key = next(iter(profile.reflector.stated_size), "fragments")
    return DesignError(f"reflector.{size_key}", cause, "Leave it out, with opening and lamp.height left out")


def _resized(profile: Profile, solve: Solve) -> Profile | None:
    sizes = profile.reflector.stated_size.items()
    others: list[dict[str, Any]] = [{name: float(round(factor * size))} for name, size in sizes for factor in NEAR]
    return _first_clear(((profile.lamp, replace(profile.reflector, **size)) for size in others), solve)


def _first_clear(tables: Iterator[tuple[Lamp, Reflector]], solve: Solve) -> Profile | None:
    with suppress(DesignError):  # A value beyond its key's limits ends the search.
        for lamp, reflector in tables:
            with suppress(DesignError):
                if not crowds_passage(profile := solve(lamp, reflector)):
                    return profile
    return None


def _slot(profile: Profile, sheet: Sheet) -> Array:
    """Return points of the sheet's metal, and of the room that its slot gives it to grow and to be cut too wide."""
    growth = sheet.blank_width * thermal_growth(profile) / profile.length / 2
    room = min((growth + it14(sheet.blank_width) / 2) / 2 + 0.15, BRIDGE / 2)
    beyond = room * turned_left(sheet.normals[[0, -1]]) * [[1], [-1]]
    return np.concatenate([both_faces([sheet]), sheet.points[[0, -1]] + beyond, sheet.back_points[[0, -1]] + beyond])
