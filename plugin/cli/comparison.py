"""The summaries of what has changed: between two designs, and in a revision."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from cq_reflector.cli.summary import Rows
from cq_reflector.drawings.parameters import Action, Release

if TYPE_CHECKING:
    from cq_reflector.reporting.comparison import Comparison

ABSENT = "–"


def revision_rows(release: Release) -> Rows:
    """Name the drawings that the latest revision changed. A first release has no rows."""
    if not release.revisions:
        return []
    latest = release.revisions[-1]
    names = {action: [change.sheet for change in latest.changes if change.action == action] for action in Action}
    texts = [f"{action}: {', '.join(sheets)}" for action, sheets in names.items() if sheets]
    return _under(f"Revision {latest.letter}", texts or ["no part has changed, so no sheet is revised"])


def compared_rows(found: Comparison, picture: Path | None) -> Rows:
    """Set the keys, the figures and the requirements side by side, and then list the parts and the equipment."""
    from cq_reflector.reporting.comparison import FIGURES

    keys = [(each.key, *(text or ABSENT for text in each.shown)) for each in found.keys]
    figures = [
        (FIGURES[key].label, *(_figure(FIGURES[key].form, value) for value in pair))
        for key, pair in found.figures.items()
        if pair != (None, None) and (key != "cost.total" or found.has_own_prices)
    ]
    limits = [(f"Required {name}", *map(_requirement, pair)) for name, pair in found.requirements.items()]
    lines = [("", "Old", "New"), *(keys or [("No key differs", "", "")]), ("", "", ""), *figures, *limits]
    width = max(len(old) for _, old, _ in lines) + 3
    rows = [(label, f"{old:<{width}}{new}") for label, old, new in lines]
    parts = found.parts
    rows += [
        ("", ""),
        *_under("Changed parts", [f"{name}: {found.changes[name]}" for name in parts.changed] or ["none"]),
    ]
    rows += [
        (label, ", ".join(names)) for label, names in (("Added", parts.added), ("Removed", parts.removed)) if names
    ]
    rows += _under("Quantities", [f"{name}: {old} → {new}" for name, (old, new) in found.quantities.items()])
    serving = ", ".join(each.name for each in found.equipment if each.serves)
    rows += [("Still serve", serving)] if serving else []
    rows += _under("Do not serve", [f"{each.name}: {each.reason}" for each in found.equipment if not each.serves])
    return [*rows, ("Picture", str(picture or "add --picture FILE.png to see both profiles and both fluxes"))]


def _under(label: str, texts: list[str]) -> Rows:
    return [("" if index else label, text) for index, text in enumerate(texts)]


def _figure(form: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ABSENT if value is None else form.format(value).replace("%", " %")


def _requirement(line: dict[str, Any] | None) -> str:
    if line is None:
        return ABSENT
    value = ABSENT if line["value"] is None else f"{line['value']:.3g}"
    return f"{value} against {line['limit']:g}, {'met' if line['met'] else 'not met'}"
