"""Converts a value as it was typed to the type of its key."""

import datetime
import math
import numbers
import os
import typing
import unicodedata
from collections.abc import Iterable, Mapping
from copy import copy
from typing import Any

from cq_reflector.design.schema import PATH_KEYS, TABLES, Key, Tables, choose, keys_of, named_keys, plain_name
from cq_reflector.design.units import LENGTH_UNITS, parse_fraction, without_unit
from cq_reflector.geometry.model.parameters import Cutout
from cq_reflector.reading.numbers import parse_number, unclear_sign
from cq_reflector.reading.text import UNREADABLE
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Suggested, Table

MAX_ENTRIES = 1000
"""A list or an inner table may have this many entries. Most keys take fewer."""

UNPRINTABLE = "\u202a\u202b\u202c\u202d\u202e\ufffe\uffff"
"""Besides the control characters, no text may hold these: five that turn its direction, and two that are no letters."""

TRUTHS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)


def typed_tables(tables: Tables) -> Tables:
    """Convert every value of a design to the type of its key."""
    typed: Tables = {}
    for name, entries in tables.items():
        if name == Cutout.table:
            typed[name] = [_typed_cutout(index, cutout) for index, cutout in enumerate(entries)]
        elif entries is not None:
            typed[name] = typed_table(TABLES[name], entries)
    return typed


def in_cutout(index: int, error: DesignError) -> DesignError:
    """Return the same refusal, with the number of the cutout that it concerns."""
    return DesignError(error.key, f"in cutout {index + 1}, {error.cause}", error.remedy)


def _typed_cutout(index: int, entries: Mapping[str, Any]) -> dict[str, Any]:
    try:
        return typed_table(Cutout, entries)
    except DesignError as error:
        raise in_cutout(index, error) from None


def typed_table(table: type[Table], entries: Mapping[str, Any]) -> dict[str, Any]:
    """Convert the values of one table. A key that follows the rest of the design is dropped if it is left open."""
    keys = keys_of(table)
    return {
        name: _typed(keys[name], value)
        for name, value in entries.items()
        if not (isinstance(keys[name].default, Suggested) and is_left_open(value))
    }


def is_left_open(value: object) -> bool:
    return value is None or (isinstance(value, str) and value.strip().lower() in ("", "auto", "none"))


def _typed(key: Key, value: Any) -> Any:
    if value is None or (key.optional and is_left_open(value)):
        return copy(key.default)
    if str(key) == "product.outline":
        return value  # The design reads it, since that depends on the product's other keys.
    if str(key) in PATH_KEYS:
        return key.default if is_left_open(value) else _path(key, value)
    return _converted(key, key.kind, value)


def _path(key: Key, value: Any) -> str:
    """Return an absolute path, so that the design finds its file from any folder."""
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    _text(key, text)  # This only checks it: a file's name must keep its own normal form.
    return os.path.realpath(os.path.expanduser(str(text)))  # noqa: PTH111


def _converted(key: Key, kind: Any, value: Any) -> Any:
    if typing.get_origin(kind) is tuple:
        return _sequence(key, typing.get_args(kind), value)
    if typing.get_origin(kind) is dict:
        return _texts(key, value)
    if issubclass(kind, Table):
        return typed_table(kind, named_keys(kind, value))
    if key.choices:
        return choose(str(key), value, key.choices)
    return {bool: _truth, int: _whole, float: _number, str: _text}[kind](key, value)


def _shown(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    text = text if len(text) <= 40 else text[:40] + "…"
    return f'"{text}"' if isinstance(value, str) else text


def _sequence(key: Key, kinds: tuple[Any, ...], value: Any) -> tuple[Any, ...]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        if kinds != (float, ...) or (isinstance(value, str) and "," in value):
            raise DesignError(str(key), f"{_shown(value)} is not a list", "Put its entries in square brackets")
        value = [value]
    entries = list(value)
    if len(entries) > MAX_ENTRIES:
        raise DesignError(str(key), f"{len(entries)} entries are too many", "See the limits in the manual")
    if kinds[-1] is not ... and len(entries) != len(kinds):
        raise DesignError(str(key), f"{_shown(entries)} has the wrong length", f"Give {len(kinds)} numbers")
    return tuple(_converted(key, kinds[0], entry) for entry in entries)


def _texts(key: Key, value: Any, prefix: str = "") -> dict[str, str]:
    """Return a table of texts. TOML nests a dotted name that has no quotes, so that is undone."""
    if not isinstance(value, Mapping):
        raise DesignError(str(key), f"{_shown(value)} is not a table", key.doc)
    if len(value) > MAX_ENTRIES:
        raise DesignError(str(key), f"{len(value)} entries are too many", f"Give at most {MAX_ENTRIES}")
    texts: dict[str, str] = {}
    for typed, entry in value.items():
        name = prefix + str(typed).strip().lower()
        is_nested = isinstance(entry, Mapping) and not prefix
        more = _texts(key, entry, f"{name}.") if is_nested else {name: _text(key, entry)}
        if twice := more.keys() & texts.keys():
            raise DesignError(str(key), f"{_shown(min(twice))} is given twice", "Keep one")
        texts |= more
    return texts


def _truth(key: Key, value: Any) -> bool:
    if (name := plain_name(value)) not in TRUTHS:
        raise DesignError(str(key), f"{_shown(value)} is neither true nor false", "Give one of the two")
    return TRUTHS[name]


def _number(key: Key, value: Any) -> float:
    number = None
    if isinstance(value, str):
        number = _spelled_number(key, value)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = math.inf if isinstance(value, int) and value.bit_length() > 1000 else float(value)
    if number is None or not math.isfinite(number):
        remedy = "Give a number from {:.10g} to {:.10g}".format(*key.limits) if key.limits else "Give a number"
        if key.unit == "mm" and isinstance(value, str):
            remedy += f". That is in mm, unless {LENGTH_UNITS} follows it"
        raise DesignError(
            str(key), f"{_shown(value)} is not a {'number' if number is None else 'finite number'}", remedy
        )
    return number


def _spelled_number(key: Key, text: str) -> float | None:
    """Read a number such as "22,5", "22.5 mm" or, for a length, "4 in" and "3/8 in"."""
    digits, size = without_unit(text.strip(), key.unit)
    if unclear_sign(digits) == ",":
        raise DesignError(
            str(key),
            f"the comma in {digits} may be a decimal sign or group thousands",
            f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}",
        )
    number = parse_number(digits.replace("_", ""))
    if size == 1:
        return number
    number = parse_fraction(digits) if number is None else number
    return None if number is None else float(f"{number * size:.12g}")


def _whole(key: Key, value: Any) -> int:
    number = _number(key, value)
    if not number.is_integer():
        raise DesignError(str(key), f"{_shown(value)} is not a whole number", f"Give one such as {round(number)}")
    return int(number)


def _text(key: Key, value: Any) -> str:
    # A fraction would not come out as it was typed: 1.10 is 1.1.
    if isinstance(value, bool) or not isinstance(value, str | int | datetime.date):
        raise DesignError(str(key), f"{_shown(value)} is not text", "Put it in quotes")
    if UNREADABLE in str(value):
        raise DesignError(str(key), "the file's encoding is unclear, so this text is too", "Save the file as UTF-8")
    for character in str(value):
        if unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") or character in UNPRINTABLE:
            remedy = "Write / between folders" if str(key) in PATH_KEYS else "Give one line of plain text"
            raise DesignError(str(key), f"it holds the control character {character!a}", remedy)
    return unicodedata.normalize("NFC", str(value))
