"""Write the tables of docs/report.md from the declarations that report.json is made from.

Run `python tests/support/report_keys.py` after a key of the report has changed.
"""

from pathlib import Path

from cq_reflector.reporting.data import ENTRIES
from cq_reflector.reporting.entries import documented

PAGE = Path(__file__).parents[2] / "docs" / "report.md"
MARK = "<!-- The rest of this page is written by tests/support/report_keys.py. -->"


def current_page():
    """Give the page as it should be: its own text up to the mark, and then the tables."""
    text = PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "\n"
    text += "\n### Keys at the top level\n\n" + _table(documented(each for each in ENTRIES if not each.members))
    for each in ENTRIES:
        if each.members:
            text += f"\n### `{each.name}`\n\n{each.doc}\n\n" + _table(list(documented([each]))[1:])
    return text


def _table(rows):
    return "| key | meaning |\n|---|---|\n" + "".join(f"| `{name}` | {doc} |\n" for name, doc in rows)


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
