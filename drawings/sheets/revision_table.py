"""The table on a drawing that says what each of its revisions changed."""

from itertools import zip_longest

from cq_reflector.drawings.annotation.tables import Row, table
from cq_reflector.drawings.marks.lettering import NORMAL, wrap
from cq_reflector.drawings.marks.marks import Group
from cq_reflector.drawings.marks.style import Style

TEXT_WIDTH, NAME_WIDTH = 85.0, 30.0
"""With these, the table fits across an A4 sheet, mm."""
MOST_REVISIONS = 8
"""Earlier ones are only in the saved design and in their change notices."""


def revision_table(style: Style) -> list[Group]:
    """Return the table of the drawing that has this style, or nothing if it was never revised."""
    words = style.words
    rows: list[Row] = []
    for revision, change in style.changes[-MOST_REVISIONS:]:
        date, approver = (revision.title_block.get(name, "") for name in ("date", "approved_by"))
        cells = [revision.letter], wrap(change.text, NORMAL, TEXT_WIDTH), [date], wrap(approver, NORMAL, NAME_WIDTH)
        rows += zip_longest(*cells, fillvalue="")
    head = (words("Rev."), words("Change"), words("Date"), words("Approved"))
    return table(words("Revisions"), head, rows, text_columns=(1,), most_rows=len(rows))
