"""Reads a design file into tables of values that are yet to be validated."""

from pathlib import Path

from cq_reflector.design.schema import PATH_KEYS, TABLES, Tables, keys_of, named_tables, plain_name, stated_format
from cq_reflector.design.values import is_left_open
from cq_reflector.errors import warn
from cq_reflector.reading.text import UNREADABLE
from cq_reflector.reading.toml import read_toml
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Method


def read_tables(path: Path) -> Tables:
    """Return the tables of a design file. The paths in it are taken as relative to the file."""
    given = read_toml(path, {name for table in TABLES.values() for name in keys_of(table)})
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
    if stated_format(given) == 1 and plain_name(tables.get("reflector", {}).get("method")) == Method.TAILORED:
        warn(
            [
                f"{path} is in format 1, which does not store its tailored mirror. The mirror is tailored anew,"
                " through the lamp's glass, and its shape has changed. Parts made to the earlier drawings will not"
                " match it. To keep the new mirror, use the design.toml that the next build writes."
            ]
        )
    return tables
