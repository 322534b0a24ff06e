"""Lists the keys of the design file from the layers' parameter classes, and knows them however they are spelled."""

import difflib
import re
import types
import typing
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, dataclass, fields
from enum import Enum
from functools import cache
from typing import Any, cast

from cq_reflector.drawings.parameters import Drawing, Release
from cq_reflector.geometry.export.parameters import Cost
from cq_reflector.geometry.model.parameters import Cutout, Housing, SheetMetal, Tolerances
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.forming.parameters import FormingTable
from cq_reflector.solver.heat.baking import Baking
from cq_reflector.solver.heat.cooking import Cooking
from cq_reflector.solver.keys import Table
from cq_reflector.solver.parameters import Lamp, Product, Reflector
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.tailoring.parameters import Tailored
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.use.parameters import Requirements
from cq_reflector.solver.workpiece.parameters import Belt, Workpiece

FORMAT = 2
"""The format that this release writes. It reads every earlier one too."""
Tables = dict[str, Any]
"""Each table's keys by the table's name. The cutouts are a list of such tables, and a table that is off is None."""
TABLES: dict[str, type[Table]] = {
    table.table: table
    for table in (
        *(Product, Lamp, Reflector, Requirements, Tracing, Cooking, Baking, Workpiece, Belt),
        *(Housing, Grate, SheetMetal, Cutout, Tolerances, FormingTable, Drawing, Cost, Tailored, Release),
    )
}
OPT_IN = (Baking.table, Workpiece.table, Belt.table)
"""These tables are off unless the design states them, and an empty one switches them on."""
PATH_KEYS = ("drawing.template", "drawing.logo", "drawing.previous")
"""The design keeps these keys as absolute paths. An outline's file is read at once, so its path is not kept."""
MAX_CUTOUTS = 200


@dataclass(frozen=True)
class Key:
    """`kind` is the key's type; an `optional` key may also be None, which leaves it to the program."""

    table: str
    name: str
    kind: Any
    optional: bool
    default: Any
    doc: str
    limits: tuple[float, float] | None
    unit: str

    def __str__(self) -> str:
        return f"{self.table}.{self.name}"

    @property
    def choices(self) -> list[str]:
        is_choice = isinstance(self.kind, type) and issubclass(self.kind, Enum)
        return [member.value for member in self.kind] if is_choice else []


def _declared(table: type[Table]) -> Mapping[str, Key]:
    hints, keys = typing.get_type_hints(table), {}
    for item in (item for item in fields(table) if item.init):
        kind = hints[item.name]
        optional = isinstance(kind, types.UnionType)
        keys[item.name] = Key(
            table.table,
            item.name,
            typing.get_args(kind)[0] if optional else kind,
            optional,
            item.default if item.default_factory is MISSING else item.default_factory(),
            item.metadata["doc"],
            item.metadata.get("limits"),
            item.metadata.get("unit", ""),
        )
    return keys


keys_of = cast(Callable[[type[Table]], Mapping[str, Key]], cache(_declared))
"""Gives the keys of a table by their names, in the order in which they are declared."""


def plain_name(name: object) -> str:
    """Letter case does not count in a name, and a space or hyphen is as good as an underscore."""
    return re.sub(r"[\s_–‑-]+", "_", str(name).strip().lower())


def choose(name: str, typed: object, choices: list[str]) -> str:
    """Return the choice that `typed` spells, for the key or option `name`."""
    known = {plain_name(choice).replace("_", ""): choice for choice in choices}
    spelled = plain_name(typed).replace("_", "").replace("aluminum", "aluminium")
    if spelled in known:
        return known[spelled]
    close = _nearest(spelled, known)
    remedy = f'The nearest is "{known[close]}", of' if close else "Choose one of"
    raise DesignError(name, f'"{str(typed)[:40]}" is not a choice', f"{remedy} {', '.join(choices)}")


def named_tables(given: Mapping[str, Any]) -> Tables:
    """Return the tables and their keys under their proper names, with the values as they were given."""
    stated_format(given)
    tables: Tables = {}
    for typed, entries in given.items():
        name = plain_name(typed)
        if name == "format":
            continue
        if name not in TABLES:
            raise _unknown_table(str(typed), is_table=_is_table(entries))
        if name in tables:
            raise DesignError(name, "this table is given twice", "Keep one")
        if name == Cutout.table:
            tables[name] = [named_keys(Cutout, entry) for entry in _cutouts(entries)]
        elif name in OPT_IN and (entries is None or isinstance(entries, bool)):
            tables[name] = {} if entries else None
        else:
            tables[name] = named_keys(TABLES[name], {} if entries is None else entries)
    return tables


def _cutouts(given: object) -> list[object]:
    """Return the cutouts as a list. One table alone, as `[cutouts]` gives it, is a list of one."""
    if isinstance(given, Mapping | Cutout):
        return [given] if given else []
    if isinstance(given, str) or not isinstance(given, Iterable | None):
        raise DesignError(
            Cutout.table,
            f"{str(given)[:40]} is not a list of tables",
            'Give one such as [{part = "back-cover", at = [40, 115, -20], diameter = 8}]',
        )
    listed = [] if given is None else list(given)
    if len(listed) > MAX_CUTOUTS:
        raise DesignError(Cutout.table, f"{len(listed)} cutouts are too many", f"Give at most {MAX_CUTOUTS}")
    return listed


def named_keys(table: type[Table], given: object) -> dict[str, Any]:
    keys = keys_of(table)
    if isinstance(given, table):
        return {name: getattr(given, name) for name in keys if not given.is_open(name)}
    if not isinstance(given, Mapping):
        raise DesignError(table.table, f"{str(given)[:40]} is not a table", f"Give a table of {', '.join(keys)}")
    entries = {}
    for typed, value in given.items():
        name = plain_name(typed)
        if name not in keys:
            raise DesignError(f"{table.table}.{str(typed)[:60]}", "there is no such key", _suggestion(name, table))
        if name in entries:
            raise DesignError(str(keys[name]), "this key is given twice", "Keep one")
        entries[name] = value
    return entries


def _nearest(name: str, known: Iterable[str]) -> str | None:
    return next(iter(difflib.get_close_matches(name[:100], known, n=1)), None)


def stated_format(given: Mapping[str, Any]) -> int:
    """Return the format that a design states, or the current one if it states none. An unknown one is refused."""
    stated = next((value for name, value in given.items() if plain_name(name) == "format"), FORMAT)
    text = str(stated).strip().removesuffix(".0")
    if text.isdecimal() and len(text) < 10 and int(text) > FORMAT:
        raise DesignError(
            "format", f"the design is in format {text}, and this release reads format {FORMAT}", "Update cq-reflector"
        )
    if text not in map(str, range(1, FORMAT + 1)):
        raise DesignError("format", f"there is no format {text[:40]}", f"Write format = {FORMAT}")
    return int(text)


def _is_table(entries: object) -> bool:
    listed = entries if isinstance(entries, list) and entries else [entries]
    return all(isinstance(entry, Mapping) for entry in listed)


def _unknown_table(typed: str, *, is_table: bool) -> DesignError:
    name = plain_name(typed)
    if not is_table and not _nearest(name, ["format"]):
        return DesignError(typed[:60], "a key belongs in a table", _suggestion(name, None))
    close = _nearest(name, [*TABLES, "format"])
    remedy = f"The nearest is {close}" if close else f"The tables are {', '.join(TABLES)}"
    return DesignError(typed[:60], f"there is no such {'table' if is_table else 'key'}", remedy)


def _suggestion(name: str, table: type[Table] | None) -> str:
    """Suggest a near name in this table, the same name in another, a near one anywhere, or else all that are known."""
    everywhere = [key for other in TABLES.values() for key in keys_of(other).values()]
    here = list(keys_of(table).values()) if table else []
    close = [key for key in here if key.name == _nearest(name, [key.name for key in here])]
    close += [key for key in here if name in key.name.split("_") and key not in close]
    close += [key for key in everywhere if key.name == name]
    close = close or [key for key in everywhere if key.name == _nearest(name, [key.name for key in everywhere])]
    if close:
        return f"The nearest is {' or '.join(map(str, close))}"
    return f"The keys are {', '.join(key.name for key in here)}" if here else f"The tables are {', '.join(TABLES)}"
