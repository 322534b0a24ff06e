"""Advice for an impossible design: other values are tried until one works."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Reflector
from cq_reflector.solver.profile.feasibility import KEY
from cq_reflector.solver.profile.profile import Profile

OPENINGS = ("opening", "door_opening", "window")


def with_remedy(
    error: DesignError, lamp: Lamp, reflector: Reflector, solve: Callable[[Lamp, Reflector], Profile]
) -> DesignError:
    """Look for the smallest change with which `solve` succeeds."""
    if reflector.fragments and error.key == KEY:
        return DesignError(
            "reflector.fragments",
            error.cause,
            "From the apex to each edge step outward only, by a tenth or more, and stay between the glass and the"
            " grate; or leave the fragments out, and the variant places its own",
        )
    free = reflector.unsized()
    size = [] if free == reflector else ["the mirror's size"]
    for name in _given(reflector, OPENINGS):
        with suppress(DesignError):
            used = solve(lamp, _without(free, [name])).reflector
            value = getattr(used, name) or used.opening
            return DesignError(f"reflector.{name}", error.cause, f"Give {value:g} or leave it out{_left_out(size)}")
    fixed = _given(reflector, (*OPENINGS, "underside_start_radius"))
    for names in ([], fixed) if fixed else ([],):
        for height in _other_heights(lamp.height):
            with suppress(DesignError):
                solve(replace(lamp, height=height), _without(free, names))
                return DesignError("lamp.height", error.cause, f"Give {height:g}{_left_out(size + names)}")
    return DesignError(error.key, error.cause, "No lamp height helps: try a more even flux or a cleaner mirror")


def _given(reflector: Reflector, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if getattr(reflector, name) is not None]


def _without(reflector: Reflector, names: list[str]) -> Reflector:
    return replace(reflector, **dict.fromkeys(names))  # type: ignore[arg-type]


def _left_out(names: list[str]) -> str:
    listed = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
    return f", with {listed} left out" if names else ""


def _other_heights(height: float) -> Iterator[float]:
    for factor in (1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3, 4, 6, 9, 14):
        if height * factor <= 1000:
            yield 5.0 * math.ceil(height * factor / 5)
