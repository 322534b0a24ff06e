"""The change notice: one page that lists all that the latest revision changed."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest

from cq_reflector.drawings.annotation.tables import Row, table
from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.lettering import NORMAL, wrap
from cq_reflector.drawings.marks.marks import Page
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Action
from cq_reflector.drawings.sheets.paper import Content, lay_out
from cq_reflector.drawings.standards.title_block import Entries

NOTICE = "change-notice"
TEXT_WIDTH = 75.0
MOST_ROWS = 44
"""A column of this many lines fits on A3."""
MOST_KEYS = 12


def key_notes(keys: Mapping[str, tuple[str, str]], words: Words) -> list[str]:
    """Return notes on the keys of the design file that changed, from the old and the new text of each."""
    notes = []
    for key, (old, new) in list(keys.items())[:MOST_KEYS]:
        values = {"key": key, "old": old, "new": new}
        if old and new:
            notes.append(words("In the design, {key} = {old} is now {new}.", **values))
        else:
            notes.append(
                words(
                    "In the design, {key} = {new} is added." if new else "In the design, {key} = {old} is removed.",
                    **values,
                )
            )
    more = len(keys) - MOST_KEYS
    return [*notes, words("Further keys changed: {count}.", count=more)] if more > 0 else notes


def notice_pages(style: Style) -> list[Page]:
    """Return the notice, or nothing if the latest revision changed no drawing."""
    if not style.history or not (revision := style.history[-1]).changes:
        return []
    words, earlier = style.words, replace(style, history=[*style.history[:-1], replace(revision, changes=())])
    rows: list[Row] = []
    for change in revision.changes:
        replaced = "" if change.action == Action.NEW else earlier.for_drawing(change.sheet).drawing.revision
        cells = [change.number], [f"{change.sheet}.dxf"], [replaced], wrap(change.text, NORMAL, TEXT_WIDTH)
        rows += zip_longest(*cells, fillvalue="")
    title = words("Drawings of revision {letter}. All others stay as they are.", letter=revision.letter)
    head = (words("Drawing"), words("File"), words("Was rev."), words("Change"))
    content = Content([], table(title, head, rows, text_columns=(0, 1, 3), most_rows=MOST_ROWS), revision.notes)
    entries = Entries(style.title, words("Change notice"), style.notice_number(revision.letter))
    return lay_out(NOTICE, entries, lambda scale: content, None, style)
