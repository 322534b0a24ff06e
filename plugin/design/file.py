"""Reads a design file into tables of values that are yet to be validated."""

from functools import cache
from pathlib import Path
from typing import Any

from cq_reflector.design.schema import PATH_KEYS, TABLES, Tables, keys_of, named_tables, plain_name, stated_format
from cq_reflector.design.values import TRUTHS, is_left_open, typed_table
from cq_reflector.errors import warn
from cq_reflector.reading.text import UNREADABLE
from cq_reflector.reading.toml import Vocabulary, read_toml
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import SHORTEST_STOCK_FILAMENT, Lamp, Method


def read_tables(path: Path) -> Tables:
    """Return the tables of a design file. The paths in it are taken as relative to the file."""
    given = read_toml(path, _vocabulary())
    if not given:
        raise DesignError(str(path), "the design file is empty", "For the default design, write format = 2 in it")
    tables = named_tables(given)
    for key in ("product.outline", *PATH_KEYS):
        table, _, name = key.partition(".")
        typed = tables.get(table, {}).get(name)
        if isinstance(typed, str) and not is_left_open(typed):
            if UNREADABLE in typed:
                raise DesignError(key, f"the encoding of {path} is unclear", "Save the file as UTF-8")
            tables[table][name] = Path.home() / typed[2:] if typed[:2] == "~/" else path.parent / typed
    if stated_format(given) == 1:
        _upgrade_format_1(path, tables)
    return tables


@cache
def _vocabulary() -> Vocabulary:
    keys = [key for table in TABLES.values() for key in keys_of(table).values()]
    # "Steak grill" and "Pipe heater" are titles, although each ends in a choice of housing.kind.
    choices = {plain_name(choice) for key in keys if str(key) != "housing.kind" for choice in key.choices}
    of_numbers = {key.name for key in keys if key.kind in (int, float)}
    return Vocabulary({"format", *TABLES, *(key.name for key in keys)}, of_numbers, choices | set(TRUTHS))


def _upgrade_format_1(path: Path, tables: Tables) -> None:
    """Keep the mirror that the file gave when it was written, or else warn that it has changed."""
    _state_lamp_lengths(tables.setdefault("lamp", {}))
    if plain_name(tables.get("reflector", {}).get("method")) == Method.TAILORED:
        warn(
            [
                f"{path} is in format 1, which does not store its tailored mirror. The mirror is tailored anew,"
                " through the lamp's glass, and its shape has changed. Parts made to the earlier drawings will not"
                " match it. To keep the new mirror, use the design.toml that the next build writes."
            ]
        )


def _state_lamp_lengths(lamp: dict[str, Any]) -> None:
    """In format 1, a lamp's lengths had fixed defaults. Left open, they would now follow the rest of the design."""
    if "model" in lamp or "count" in lamp or "cap" in lamp:
        return
    usual = {name: float(getattr(Lamp(), name)) for name in ("filament_length", "tube_length")}
    try:
        stated = typed_table(Lamp, {name: lamp[name] for name in usual if name in lamp})
    except DesignError:
        return  # The design refuses this value, unless a setting mends it first.
    lengths = usual | stated
    if lengths["filament_length"] <= lengths["tube_length"]:
        if lengths["filament_length"] < SHORTEST_STOCK_FILAMENT and "tube_length" not in stated:
            del lengths["tube_length"]
        lamp.update(lengths)
