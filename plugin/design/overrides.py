"""Changes keys of a design, for `--set` and for `Design.replace`."""

from collections.abc import Iterable, Mapping
from copy import copy
from typing import Any

from cq_reflector.design.schema import OPT_IN, TABLES, Tables, keys_of, named_tables, plain_name
from cq_reflector.design.values import TRUTHS, is_left_open, typed_table
from cq_reflector.geometry.model.parameters import Cutout
from cq_reflector.reading.toml import parse_value
from cq_reflector.solver.emitter import LampKind
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import SIZE_KEYS, Shape

_SIZES = (*SIZE_KEYS, "fragments")
_POWERS = ("power", "rated_power")
_DURATIONS = ("time", "target_temperature")
_SET_BY_MODEL = (*_POWERS, "voltage", "cap", "filament_length", "tube_length", "tube_diameter")
_SET_BY_KIND = (*_SET_BY_MODEL, "model", "coating", "filament_diameter", "wall")
_SET_BY_COUNT = (*_SIZES, "opening", "door_opening")


def overridden(tables: Tables, changes: Tables) -> Tables:
    """Return the tables with the changes, and without the old keys that those changes rule out."""
    merged: Tables = {"product": {}, "lamp": {}, "reflector": {}} | {
        name: copy(entries) for name, entries in tables.items()
    }
    product, lamp, reflector = (changes.get(name, {}) for name in ("product", "lamp", "reflector"))
    if any(not is_left_open(reflector.get(name)) for name in _SIZES):
        _drop(merged["reflector"], _SIZES)
    if any(not is_left_open(lamp.get(name)) for name in _POWERS):
        _drop(merged["lamp"], _POWERS)
    if merged.get("workpiece") and any(
        not is_left_open((changes.get("workpiece") or {}).get(name)) for name in _DURATIONS
    ):
        _drop(merged["workpiece"], _DURATIONS)
    _drop(merged["product"], [name for name in ("width", "height") if not is_left_open(product.get(f"{name}_range"))])
    if _is_new("model", merged["lamp"], lamp) and not is_left_open(lamp["model"]):
        _drop(merged["lamp"], _SET_BY_MODEL)
    if _is_new("kind", {"kind": LampKind.HALOGEN} | merged["lamp"], lamp):
        _drop(merged["lamp"], _SET_BY_KIND)
        _drop(merged["reflector"], ["reflectance"])
    if _is_new("count", {"count": 1} | merged["lamp"], lamp):
        _drop(merged["lamp"], ["pitch"])
        _drop(merged["reflector"], _SET_BY_COUNT)
    if "outline" in product:
        merged["product"].pop("shape", None)
    elif plain_name(product.get("shape", Shape.OUTLINE)) != Shape.OUTLINE:
        merged["product"].pop("outline", None)
    for name, entries in changes.items():
        merged[name] = (merged.get(name) or {}) | entries if isinstance(entries, dict) else entries
    if "dimensions" in changes.get("tolerances", {}):
        merged["tolerances"]["dimensions"] = _dimensions(tables) | _dimensions(changes)
    return merged


def _is_new(name: str, old: Mapping[str, Any], changes: Mapping[str, Any]) -> bool:
    return name in changes and plain_name(changes[name]) != plain_name(old.get(name))


def _drop(table: dict[str, Any], names: Iterable[str]) -> None:
    for name in names:
        table.pop(name, None)


def parse_settings(settings: Iterable[str]) -> Tables:
    """Return the tables that settings such as `product.width=90` give. Of two settings of one key, the later holds."""
    tables: Tables = {}
    for setting in settings:
        name, equals, text = (piece.strip() for piece in setting.partition("="))
        if not equals or not name:
            raise DesignError(f"--set {setting[:60]}", "this is not KEY=VALUE", "Write it like product.width=90")
        ((table, entries),) = _parsed(name, text).items()
        if not isinstance(entries, dict):
            tables[table] = entries
            continue
        if "dimensions" in entries:
            entries["dimensions"] = _dimensions(tables) | _dimensions({table: entries})
        tables[table] = (tables.get(table) or {}) | entries
    return tables


def _parsed(name: str, text: str) -> Tables:
    table, _, rest = name.partition(".")
    key, _, inner = rest.partition(".")
    if plain_name(table) == "format":
        raise DesignError("format", "it belongs to a design file, and cannot be set")
    if plain_name(table) == Cutout.table:
        if key:
            raise DesignError(
                name[:60],
                "the cutouts are a list, so one key of theirs cannot be set",
                'Set the whole list, as in cutouts=[{part="back-cover", at=[40, 115, -20], diameter=8}]',
            )
        return named_tables({table: parse_value(name, text)})
    if plain_name(table) in OPT_IN and not key:
        return named_tables({table: TRUTHS.get(plain_name(text), parse_value(name, text))})
    ((table, entries),) = named_tables({table: {key: text} if key else text}).items()
    (key,) = entries
    if keys_of(TABLES[table])[key].kind is str and not inner:
        # In an ASCII locale, a command line's other letters arrive as escaped bytes.
        return {table: {key: text.encode(errors="surrogateescape").decode(errors="replace")}}
    value = parse_value(name, text)
    return {table: {key: {inner.strip("\"'"): value} if inner else value}}


def _dimensions(tables: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
    given = tables.get("tolerances", {}).get("dimensions")
    return typed_table(TABLES["tolerances"], {"dimensions": given})["dimensions"]
