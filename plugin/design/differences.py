"""Finds the keys in which two designs differ."""

from dataclasses import dataclass
from typing import Any

from cq_reflector.design.design import Design
from cq_reflector.design.schema import TABLES, keys_of
from cq_reflector.design.text import toml_value
from cq_reflector.drawings.parameters import Release
from cq_reflector.geometry.model.parameters import Cutout
from cq_reflector.solver.keys import Table
from cq_reflector.solver.tailoring.parameters import Tailored

LONGEST_SHOWN = 70
"""A value is cut short after this many characters."""
DIGITS = 6
"""A number is shown with no more significant digits, and two that agree in these do not differ."""


@dataclass(frozen=True)
class KeyChange:
    """The `old` and the `new` value of a `key`. A value is None where a design does not have the key."""

    key: str
    old: Any
    new: Any

    @property
    def shown(self) -> tuple[str, str]:
        """Both values as one short line each. A value that is None is empty."""
        return _shown(self.old), _shown(self.new)


def changed_keys(old: Design, new: Design) -> list[KeyChange]:
    """Return the keys that differ, in the order of the design file. What a build has stored in a design is left out."""
    shared = min(len(old.cutouts), len(new.cutouts))
    before, now = _values(old, shared), _values(new, shared)
    names = sorted(before | now, key=lambda name: list(TABLES).index(name.partition(".")[0]))
    return [KeyChange(name, before.get(name), now.get(name)) for name in names if before.get(name) != now.get(name)]


def _values(design: Design, shared_cutouts: int) -> dict[str, Any]:
    """A cutout that both designs have is given key by key, and any further one as a whole."""
    values: dict[str, Any] = {}
    for number, cutout in enumerate(map(_plain, design.cutouts), 1):
        name = f"{Cutout.table}.{number}"
        values |= {f"{name}.{key}": cutout[key] for key in cutout} if number <= shared_cutouts else {name: cutout}
    for name, kind in TABLES.items():
        if kind not in (Cutout, Tailored, Release) and (table := getattr(design, name)):
            values |= {f"{name}.{key}": value for key, value in _plain(table).items()}
    limits = values.pop("tolerances.dimensions", {})
    return values | {f"tolerances.dimensions.{name}": text for name, text in limits.items()}


def _plain(value: Any) -> Any:
    """Return a value as JSON would hold it. A table has only the keys that are set."""
    if isinstance(value, tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, Table):
        entries = {name: _plain(getattr(value, name)) for name in keys_of(type(value))}
        return {name: entry for name, entry in entries.items() if entry not in (None, [])}
    if isinstance(value, float):
        return float(f"{value:.{DIGITS}g}")
    return str(value) if isinstance(value, str) else value


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        text = "{" + ", ".join(f"{name} = {toml_value(entry)}" for name, entry in value.items()) + "}"
    else:
        text = "" if value is None else toml_value(value)
    text = " ".join(text.split())
    return text if len(text) <= LONGEST_SHOWN else text[:LONGEST_SHOWN] + "..."
