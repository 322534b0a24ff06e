"""A design as the text of a design file."""

import json
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from importlib.metadata import version
from typing import Any

from cq_reflector.design.design import Design
from cq_reflector.design.schema import FORMAT, TABLES, Key, keys_of


def used_text(design: Design) -> str:
    """Every key that has a value, exactly: the text loads as an equal design."""
    heading = f"# Every value that cq-reflector {version('cq-reflector')} used. Building this gives the same grill."
    lines = [heading, f"format = {FORMAT}"]
    for name, table in TABLES.items():
        values = {key: getattr(getattr(design, name), key) for key in keys_of(table)}
        lines += ["", f"[{name}]", *(f"{key} = {toml_value(value)}" for key, value in values.items() if _is_set(value))]
    return "\n".join(lines) + "\n"


def starter_text(design: Design, heading: str) -> str:
    """Every key with its meaning. Those that are left to the program are comments."""
    lines = [f"# {heading}.", "# Every key is optional. Build with: cq-reflector build THIS-FILE", f"format = {FORMAT}"]
    for name, table in TABLES.items():
        lines += ["", f"[{name}]"]
        for key in keys_of(table).values():
            lines += _documented(key, getattr(getattr(design, name), key.name))
    return "\n".join(lines) + "\n"


def allowed_values(key: Key) -> str:
    return ", ".join(key.choices) or ("{:.10g} to {:.10g}".format(*key.limits) if key.limits else "")


def toml_value(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, int | float):
        return repr(float(value)).removesuffix(".0")
    if is_dataclass(value) and not isinstance(value, type):
        return "{" + ", ".join(f"{name} = {toml_value(entry)}" for name, entry in asdict(value).items()) + "}"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{toml_value(name)} = {toml_value(entry)}" for name, entry in value.items()) + "}"
    if all(isinstance(entry, int | float) for entry in value):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return "[\n" + "".join(f"    {toml_value(entry)},\n" for entry in value) + "]"


def _is_set(value: Any) -> bool:
    return value not in (None, (), {})


def _documented(key: Key, value: Any) -> list[str]:
    allowed = allowed_values(key)
    remark = f"# {key.doc} ({allowed})" if allowed else f"# {key.doc}"
    line = f"{key.name} = {toml_value(value)}" if _is_set(value) else f"# {key.name} ="
    return [remark, line] if "\n" in line else [f"{line:<28} {remark}"]
