"""The tables of keys, presets and limits in docs/design-file.md. Run this file to bring them up to date."""

import re
from pathlib import Path

from cq_reflector.design.presets import GRILLS, OPTIONS
from cq_reflector.design.schema import MAX_CUTOUTS, TABLES, keys_of
from cq_reflector.design.text import allowed_values, toml_value
from cq_reflector.design.values import MAX_ENTRIES
from cq_reflector.drawings.parameters import MAX_CHARACTERS
from cq_reflector.drawings.standards.imported import MOST_MARKS
from cq_reflector.drawings.standards.template import MOST_FIELDS
from cq_reflector.reading.curves.curve import MAX_DRAWN_POINTS
from cq_reflector.reading.curves.sheets import MAX_SHEETS
from cq_reflector.reading.dxf.linework import MAX_SIZE
from cq_reflector.reading.dxf.model import MAX_ENTITIES
from cq_reflector.reading.scans import MAX_SCAN_BYTES
from cq_reflector.reading.text import MAX_FILE_BYTES, MAX_LINES
from cq_reflector.solver.keys import Suggested
from cq_reflector.solver.parameters import MAX_FLUX_VALUES, MAX_FRAGMENTS, MAX_OUTLINE_POINTS

PAGE = Path(__file__).parents[2] / "docs" / "design-file.md"
INTRODUCTIONS = {
    "baking": "This table is off unless the design has it. An empty `[baking]` table switches it on.",
    "cutouts": "Write one `[[cutouts]]` table for each hole. In Python, give `cutouts` a list of such tables.",
    "release": (
        "A build writes these tables at the end of `out/design.toml`. The next [revision](guide/5-revise.md)\n"
        "finds its changes and its history in them."
    ),
    "tailored": (
        "A build writes this table at the end of `out/design.toml`. It stores the tailored mirror itself, so that a\n"
        "part is always inspected against the curve that was drawn. An edited table is refused. If you change a key\n"
        "that shaped the mirror, the mirror is tailored again, and a warning says how far it has moved."
    ),
}


def table(header, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def key_row(key):
    default = "" if key.default in (None, (), {}, "") else f"`{toml_value(key.default)}`"
    default = f"usually {default}" if isinstance(key.default, Suggested) else default
    allowed = allowed_values(key) or ("true, false" if key.kind is bool else "")
    if key.table == "drawing" and key.name in MAX_CHARACTERS:
        allowed = f"up to {MAX_CHARACTERS[key.name]} characters"
    return [f"`{key.name}`", default, allowed, key.doc]


def section(name, kind):
    title = f"[[{name}]]" if name == "cutouts" else f"[{name}]"
    rows = table(["key", "default", "allowed", "meaning"], map(key_row, keys_of(kind).values()))
    return "\n\n".join(filter(None, [f"### {title}", INTRODUCTIONS.get(name), rows]))


def generated():
    keys = (section(name, kind) for name, kind in TABLES.items())
    limits = {
        "A design file, point list or DXF": f"{MAX_FILE_BYTES // 10**6} MB",
        "Lines of a design file or point list": MAX_LINES,
        "Points in a point list": MAX_OUTLINE_POINTS,
        "A PLY or STL scan": f"{MAX_SCAN_BYTES // 10**6} MB",
        "Entities in a DXF, with those in its blocks": MAX_ENTITIES,
        "Points that the curves of a DXF take together": MAX_DRAWN_POINTS,
        "Size of a DXF's curves together": f"{MAX_SIZE:g} mm",
        "Lines and texts of a template or logo": MOST_MARKS,
        "Fields of a template": MOST_FIELDS,
        "Sheets of your own mirror": MAX_SHEETS,
        "Cutouts": MAX_CUTOUTS,
        "Values in `product.flux`": MAX_FLUX_VALUES,
        "Fragments": MAX_FRAGMENTS,
        "Entries in `tolerances.dimensions`": MAX_ENTRIES,
    }
    return {
        "keys": "\n\n".join(keys),
        "presets": "\n\n".join(
            table(["preset", heading], ([f"`{name}`", preset.doc] for name, preset in presets.items()))
            for heading, presets in (("a whole grill", GRILLS), ("the default design with one option", OPTIONS))
        ),
        "limits": table(["what", "at most"], ([what, str(most)] for what, most in limits.items())),
    }


def current_page():
    tables = generated()
    return re.sub(
        r"(<!-- (\w+): written by tests/support/key_tables.py -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}\n{tables[found[2]]}\n\n{found[3]}",
        PAGE.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
