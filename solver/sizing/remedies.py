"""Advice for an impossible design. Other values are tried until one works, so no advice is refused next."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, Self

from cq_reflector.solver.errors import DesignError, listed
from cq_reflector.solver.parameters import SIZE_KEYS, Lamp, Product, Reflector, nearest_allowed
from cq_reflector.solver.product.section import make_section
from cq_reflector.solver.profile.arrangement import Arrangement, size_of
from cq_reflector.solver.profile.end_mirrors import cassette_size
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.cavity import fits
from cq_reflector.solver.sizing.result import problem_at
from cq_reflector.solver.sizing.sizes import working_range

SIZES = tuple(f"reflector.{name}" for name in (*SIZE_KEYS, "fragments"))
OPENINGS = ("reflector.opening", "reflector.door_opening", "reflector.window")
BOUNDS = ("reflector.max_width", "reflector.max_height")
LAYOUT = (*SIZES, *OPENINGS, "reflector.underside_start_radius", "lamp.pitch", "lamp.height")
"""The keys whose values the solver can choose."""
DEMANDS = (
    "reflector.underside",
    "reflector.variant",
    "product.flux",
    "reflector.reflectance_at_apex",
    "reflector.reflectance",
    "reflector.glass_clearance",
    "reflector.thickness",
    "lamp.count",
)
"""The keys that can ask for more than any mirror gives."""
SUSPECTS = (*LAYOUT, *BOUNDS, *DEMANDS)
HIGHER = (1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3, 4, 6, 9, 14)
BOUND_HALVINGS = 4
FRAGMENT_RULE = (
    "Leave them out{others}, and the variant places its own. Your own must step outward from the apex to each edge, by"
    " a tenth or more, and stay between the glass and the grate"
)


class Tables(NamedTuple):
    """The solver's three tables. Their keys are named as in the design file, such as "lamp.height"."""

    product: Product
    lamp: Lamp
    reflector: Reflector

    def value(self, key: str) -> Any:
        table, name = key.split(".")
        return getattr(getattr(self, table), name)

    def stated(self, keys: Iterable[str]) -> list[str]:
        """Return those of the keys that the designer has given a value of their own."""
        height_is_stated = "height" not in self.lamp.open_keys
        return [key for key in keys if (height_is_stated if key == "lamp.height" else self.value(key) != _default(key))]

    def given(self, key: str, value: object) -> Self:
        table, name = key.split(".")
        return self._replace(**{table: replace(getattr(self, table), **{name: value})})

    def without(self, keys: Iterable[str]) -> Self:
        """Return the tables as they would be if these keys were left out."""
        tables = self
        for key in keys:
            tables = tables.given(key, _default(key))
        return tables


Solve = Callable[[Tables], Profile]


def with_remedy(error: DesignError, tables: Tables, solve: Solve) -> DesignError:
    """Return the refusal with a small change with which `solve` succeeds."""
    solve = _remembering(solve, tables, error)
    if error.key in BOUNDS:
        return _larger_cavity(error, tables, solve)
    blocking = _blocking_keys(error, tables, solve)
    if blocking is None:
        return _about_product(error, tables, solve)
    key, others = blocking[0], _left_out(blocking[1:])
    freed = tables.without(blocking[1:])
    if key == "reflector.fragments":
        return DesignError(key, error.cause, FRAGMENT_RULE.format(others=others))
    for values in _values_to_try(key, freed, solve):
        if all(_solved(freed, solve, key, value) for value in values):
            given = " to ".join(f"{value:g}" for value in values) + (" mm" if len(values) > 1 else "")
            return DesignError(key, error.cause, f"Give {given}, or leave it out{others}")
    return DesignError(key, error.cause, f"Leave it out{others}")


def _about_product(error: DesignError, tables: Tables, solve: Solve) -> DesignError:
    """Return the refusal that remains when every size is left open. The first one may only have hidden it."""
    try:
        solve(tables.without(tables.stated(SUSPECTS)))
    except DesignError as remaining:
        error = remaining
    remedy = "No height of the lamp up to 1000 mm helps. Heat a smaller product, or use more lamps"
    return error if error.remedy else DesignError("product.width", error.cause, remedy)


def _remembering(solve: Solve, refused: Tables, error: DesignError) -> Solve:
    """Return `solve` with a memory, because the search asks for some designs more than once."""
    known: dict[Tables, Profile | DesignError] = {refused: error}

    def remembered(tables: Tables) -> Profile:
        if tables not in known:
            try:
                known[tables] = solve(tables)
            except DesignError as refusal:
                known[tables] = refusal
        if isinstance(outcome := known[tables], DesignError):
            raise outcome
        return outcome

    return remembered


def _blocking_keys(error: DesignError, tables: Tables, solve: Solve) -> list[str] | None:
    """Return a few stated keys without which the design solves. The first is the one to blame."""
    suspects = tables.stated(SUSPECTS)
    suspects.sort(key=lambda key: key != error.key)
    for count in range(1, len(suspects) + 1):
        if _solved(tables.without(suspects[:count]), solve):
            blocking = suspects[:count]
            for key in blocking[-2::-1]:
                fewer = [other for other in blocking if other != key]
                blocking = fewer if _solved(tables.without(fewer), solve) else blocking
            # The cavity is only checked once a mirror exists, so it is never the cause here.
            return sorted(blocking, key=lambda key: (key != error.key, key in BOUNDS, -suspects.index(key)))
    return None


def _values_to_try(key: str, tables: Tables, solve: Solve) -> Iterator[tuple[float, ...]]:
    """Yield values for the key that is to blame, best first. A pair is a range."""
    if key == "lamp.count":
        yield from ((count,) for count in range(tables.lamp.count - 1, 0, -1))
    if key not in LAYOUT:
        return
    free, name = solve(tables.without([key])), key.split(".")[1]
    if key == "lamp.height":
        higher = (5.0 * math.ceil(tables.lamp.height * factor / 5) for factor in HIGHER)
        yield from ((height,) for height in higher if height < free.lamp.height)
    if name not in SIZE_KEYS:
        yield (Tables(free.product, free.lamp, free.reflector).value(key) or free.reflector.opening or 0.0,)
        return
    if free.lamp.count == 1 and (sizes := working_range(_arrangement_of(free, tables.reflector), name, fits)):
        yield sizes
    yield (round(size_of(free.upper_sheets, name), 1),)


def _arrangement_of(profile: Profile, stated: Reflector) -> Arrangement:
    product, lamp, used = profile.product, profile.lamp, profile.reflector
    problem = problem_at(
        lamp.height, product, make_section(product, 0.0, profile.section.placement), lamp, stated.unsized()
    )
    opening = used.opening or 0.0
    return Arrangement(problem, opening, used.door_opening or opening)


def _larger_cavity(error: DesignError, tables: Tables, solve: Solve) -> DesignError:
    """Find about the least bound that works, and the stated sizes without which the given bound would work."""
    key = error.key
    others: list[str] = []
    if not _solved(tables.without([key]), solve):
        (other,) = set(BOUNDS) - {key}
        key, others = (other, []) if _solved(tables.without([other]), solve) else (key, [other])
    freed, side = tables.without(others), BOUNDS.index(key)
    low, high = tables.value(key), math.ceil(cassette_size(solve(freed.without([key])))[side])
    for _ in range(BOUND_HALVINGS):
        middle = math.ceil((low + high) / 2)
        if middle < high:
            fitted = _solved(freed, solve, key, middle)
            low, high = (low, math.ceil(cassette_size(fitted)[side])) if fitted else (middle, high)
    while not _solved(freed, solve, key, high) and high < nearest_allowed(Reflector, "max_width", math.inf):
        high += 1
    remedy = f"Give {high}{_left_out(others)}"
    if (stated := tables.stated(LAYOUT)) and _solved(tables.without(stated), solve):
        remedy += f". Or keep it, and leave out {listed(stated)}"
    return DesignError(
        key, f"the solver finds no cassette as {('narrow', 'low')[side]} as {tables.value(key):g} mm", remedy
    )


def _solved(tables: Tables, solve: Solve, key: str = "", value: float = 0.0) -> Profile | None:
    """Return the profile of the tables, with one more key if that is given, or None if they are refused."""
    with suppress(DesignError):
        return solve(tables.given(key, value) if key else tables)
    return None


def _default(key: str) -> Any:
    table, name = key.split(".")
    return getattr({"product": Product, "lamp": Lamp, "reflector": Reflector}[table], name)


def _left_out(keys: list[str]) -> str:
    return f", with {listed([key.removeprefix('reflector.') for key in keys])} left out" if keys else ""
