"""The design file, as tables of values that are yet to be validated."""

from pathlib import Path
from typing import Any

from cq_reflector.design.schema import TABLES, keys_of, named_tables
from cq_reflector.design.values import is_left_open
from cq_reflector.reading.text import UNREADABLE
from cq_reflector.reading.toml import read_toml
from cq_reflector.solver.errors import DesignError


def read_tables(path: Path) -> dict[str, dict[str, Any]]:
    given = read_toml(path, {name for table in TABLES.values() for name in keys_of(table)})
    if not given:
        raise DesignError(str(path), "the design file is empty", "For the default design, write format = 1 in it")
    tables = named_tables(given)
    outline = tables.get("product", {}).get("outline")
    if isinstance(outline, str) and not is_left_open(outline):
        if UNREADABLE in outline:
            raise DesignError("product.outline", f"the encoding of {path} is unclear", "Save the file as UTF-8")
        tables["product"]["outline"] = Path.home() / outline[2:] if outline[:2] == "~/" else path.parent / outline
    return tables
