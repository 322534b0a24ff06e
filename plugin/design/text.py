"""Writes a design as the text of a design file."""

import json
import os
import textwrap
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, is_dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from cq_reflector.design.design import Design
from cq_reflector.design.schema import FORMAT, PATH_KEYS, TABLES, Key, keys_of
from cq_reflector.drawings.parameters import Release
from cq_reflector.geometry.model.parameters import Cutout
from cq_reflector.solver.keys import Suggested, Table
from cq_reflector.solver.tailoring.parameters import Tailored

MAIN_KEYS = {
    "product": ("shape", "width", "height", "length"),
    "lamp": ("model", "rated_power"),
    "reflector": ("method", "material", "max_width", "max_height"),
    "requirements": ("spread", "least_flux"),
    "housing": ("kind", "casing"),
    "tolerances": ("placement",),
    "drawing": ("title", "company"),
}
"""The keys that a new design file always shows."""
_LINE_WIDTH = 100
_STORED_MIRROR = (
    "# The tailored mirror itself, as the build found it. Keep this table: parts are inspected against these curves.",
    "# If you change a key that shaped it, the mirror is tailored again. Delete the table to tailor it again now.",
)
_RELEASE = "# What this build released. Keep these tables: the next revision finds its changes and its history in them."


def used_text(design: Design, folder: Path | None = None) -> str:
    """Return every key that has a value, exactly, so that the text loads as an equal design.

    Paths are written relative to the `folder` that will hold the file, if that is given.
    """
    heading = f"# Every value that cq-reflector {version('cq-reflector')} used. Building this gives the same grill."
    lines = [heading, f"format = {FORMAT}"]
    for name in TABLES:
        held = getattr(design, name)
        if name == Cutout.table:
            lines += _listed_tables(name, held)
        elif name == Tailored.table:
            lines += _stored_mirror(held)
        elif name == Release.table:
            lines += _release(held)
        elif held is not None:
            lines += ["", f"[{name}]", *_assignments(held, folder)]
    return "\n".join(lines) + "\n"


def starter_text(design: Design, heading: str, *, every_key: bool = False) -> str:
    """Return the main keys and those that the design states, or `every_key`, each with its meaning.

    Keys that are left open, and tables that are off, are comments.
    """
    more = "Every key is optional." if every_key else "These are the main keys. `cq-reflector init --all` writes all."
    lines = [f"# {heading}.", f"# {more}", "# Lengths are in mm. Remove the # before a key to set it."]
    lines.append(f"format = {FORMAT}")
    for name, table in TABLES.items():
        if name in (Tailored.table, Release.table):
            continue
        held, keys = getattr(design, name), list(keys_of(table).values())
        title = f"[[{name}]]" if name == Cutout.table else f"[{name}]"
        if every_key and not held:
            lines += ["", f"# To use this table, remove the # before {title} and before the keys that you need."]
            lines += [f"# {title}", *(line for key in keys for line in _documented(key, key.default, is_off=True))]
        for entry in held if isinstance(held, tuple) else filter(None, [held]):
            shown = [key for key in keys if every_key or _matters(entry, key)]
            if shown or not getattr(Design(), name):
                lines += ["", title, *(line for key in shown for line in _documented(key, getattr(entry, key.name)))]
    return "\n".join(lines) + "\n"


def _matters(table: Table, key: Key) -> bool:
    """Tell whether a key is stated, or is a main one whose place no range takes."""
    value = getattr(table, key.name)
    is_stated = _is_set(value) and not table.is_open(key.name) and value != key.default
    return is_stated or (key.name in MAIN_KEYS.get(table.table, ()) and not getattr(table, f"{key.name}_range", None))


def allowed_values(key: Key) -> str:
    return ", ".join(key.choices) or ("{:.10g} to {:.10g}".format(*key.limits) if key.limits else "")


def toml_value(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, int | float):
        return repr(float(value)).removesuffix(".0")
    if is_dataclass(value) and not isinstance(value, type):
        return "{" + ", ".join(f"{name} = {toml_value(entry)}" for name, entry in asdict(value).items()) + "}"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{toml_value(name)} = {toml_value(entry)}" for name, entry in value.items()) + "}"
    if all(isinstance(entry, int | float) for entry in value):
        numbers = ", ".join(map(toml_value, value))
        if len(numbers) <= _LINE_WIDTH:
            return f"[{numbers}]"
        rows = textwrap.wrap(numbers, _LINE_WIDTH, break_on_hyphens=False)
        return "[\n" + "".join(f"    {row}\n" for row in rows) + "]"
    return "[\n" + "".join(f"    {toml_value(entry)},\n" for entry in value) + "]"


def _is_set(value: Any) -> bool:
    return value not in (None, (), {})


def _assignments(table: Table, folder: Path | None = None) -> list[str]:
    lines = []
    for key in keys_of(type(table)).values():
        value = getattr(table, key.name)
        if value and folder is not None and str(key) in PATH_KEYS:
            with suppress(ValueError):  # On Windows, no relative path leads to another drive.
                value = Path(os.path.relpath(value, folder.resolve())).as_posix()
        if _is_set(value) and not table.is_open(key.name):
            lines.append(f"{key.name} = {toml_value(value)}")
    return lines


def _listed_tables(name: str, tables: Iterable[Table]) -> list[str]:
    return [line for table in tables for line in ("", f"[[{name}]]", *_assignments(table))]


def _stored_mirror(stored: Tailored) -> list[str]:
    """Return the lines of the `[tailored]` table, with one line for each key and for each control point."""
    if stored == Tailored():
        return []
    lines = ["", *_STORED_MIRROR, "[tailored]", *_assignments(replace(stored, sheets=(), shaped_by={}))]
    lines += ["", "[tailored.shaped_by]", *_texts(stored.shaped_by)]
    return lines + _listed_tables("tailored.sheets", stored.sheets)


def _release(release: Release) -> list[str]:
    lines = ["", "[release.marks]", *_texts(release.marks)] if release.marks else []
    lines += _listed_tables("release.revisions", release.revisions)
    return ["", _RELEASE, *lines[1:]] if lines else []


def _texts(texts: Mapping[str, str]) -> list[str]:
    return [f"{toml_value(name)} = {toml_value(text)}" for name, text in texts.items()]


def _documented(key: Key, value: Any, *, is_off: bool = False) -> list[str]:
    allowed = allowed_values(key)
    remark = f"# {key.doc} ({allowed})" if allowed else f"# {key.doc}"
    line = f"{key.name} = {toml_value(value)}" if _is_set(value) else f"{key.name} ="
    if is_off or not _is_set(value) or isinstance(value, Suggested):
        line = "# " + line.replace("\n", "\n# ")
    if "\n" not in line and len(beside := f"{line:<28} {remark}") <= _LINE_WIDTH + 20:
        return [beside]
    return [*textwrap.wrap(remark, _LINE_WIDTH, subsequent_indent="# ", break_on_hyphens=False), line]
