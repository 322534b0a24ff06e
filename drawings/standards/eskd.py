"""The GOST 2.104 frame and title blocks: form 1 for drawings, form 2 for text, and form 2a for further sheets."""

from dataclasses import replace
from itertools import accumulate, pairwise

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.lettering import HEADING, LARGE, NORMAL
from cq_reflector.drawings.marks.marks import LEFT, Box, Group, Label, Mark, Pen, rectangle, stroke
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Action
from cq_reflector.drawings.standards.title_block import (
    PAPERS,
    Entries,
    Form,
    cell_field,
    cell_text,
    logo_in,
    turned_text,
)

WIDTH = 185.0
_ROW = 5.0
_COLUMNS = (0, 7, 17, 40, 55, 65)
_OWNER = Box(135, 0, 185, 15)
_LOGO_BESIDE_NAME = 18.0


def eskd_form(paper: str, entries: Entries, style: Style, is_text: bool = False) -> Form:
    form = border(paper, None if is_text else entries.number, style)
    if entries.sheet > 1:
        height, block = 15, _further_sheet(entries, style)
    elif is_text:
        height, block = 40, _text_block(entries, style)
    else:
        height, block = 55, _drawing_block(entries, style)
    title_block = form.title_block._replace(top=form.frame.bottom + height)
    corner = title_block.corners[0]
    logo = _OWNER._replace(right=_OWNER.left + _LOGO_BESIDE_NAME) if style.drawing.company else _OWNER
    marks: list[Mark] = [
        Group([rectangle(Box(0, 0, WIDTH, height), Pen.FRAME), *block], corner, "TITLE_BLOCK"),
        *(logo_in(logo.moved(corner), style) if entries.sheet == 1 else []),
    ]
    return replace(form, marks=[*form.marks, *marks], title_block=title_block)


def border(paper: str, number: str | None, style: Style) -> Form:
    """Return the sheet without its title block. A drawing repeats its `number` upside down in the top left corner."""
    size, words = PAPERS[paper], style.words
    frame = Box(20, 5, size.x - 5, size.y - 5)
    foot = Box(frame.right - WIDTH, frame.bottom, frame.right, frame.bottom)
    marks: list[Mark] = [
        rectangle(Box(0, 0, *size), Pen.BORDER),
        rectangle(frame, Pen.FRAME),
        *_archive_columns(words),
        Label(words("Copied by"), Vec2(foot.left + 70, 1.4), pen=Pen.BORDER),
        Label(words("Format {paper}", paper=paper), Vec2(frame.right - 40, 1.4), pen=Pen.BORDER),
    ]
    if number is None:
        return Form(paper, size, marks, frame, foot)
    corner = Box(frame.left, frame.top - 14, frame.left + 70, frame.top)
    marks += [rectangle(corner, Pen.FRAME), *turned_text(number, corner, 180, LARGE)]
    return Form(paper, size, marks, frame, foot, (corner,))


def _owner(style: Style) -> list[Mark]:
    cell = _OWNER._replace(left=_OWNER.left + _LOGO_BESIDE_NAME) if style.stationery.logo else _OWNER
    return [rectangle(_OWNER, Pen.FRAME), *cell_field("COMPANY", style.drawing.company, cell, LARGE)]


def _archive_columns(words: Words) -> list[Mark]:
    """Boxes 19 to 23, in the binding margin."""
    signed = words("Sign. and date")
    captions = (words("Orig. inv. No."), signed, words("Repl. inv. No."), words("Dupl. inv. No."), signed)
    marks: list[Mark] = []
    for caption, (bottom, top) in zip(captions, pairwise(accumulate((5, 25, 35, 25, 25, 35))), strict=True):
        marks += [rectangle(Box(8, bottom, 20, top), Pen.BORDER), stroke(Pen.BORDER, (13, bottom), (13, top))]
        marks += turned_text(caption, Box(8, bottom, 13, top), 90, NORMAL)
    return marks


def _left_side(signers: list[tuple[str, str, str]], changes: int, style: Style) -> list[Mark]:
    """The rows for signatures, from the top down, under the table of changes."""
    words, drawing = style.words, style.drawing
    base = _ROW * len(signers)
    top = base + _ROW * (changes + 1)
    marks: list[Mark] = [stroke(Pen.FRAME, (x, base if x == 7 else 0), (x, top)) for x in _COLUMNS[1:]]
    for y in range(5, int(top), 5):
        marks.append(stroke(Pen.FRAME if y in (base, base + _ROW) else Pen.TABLES, (0, y), (65, y)))
    heads = (words("Chg."), words("Sheet"), words("Doc. No."), words("Sign."), words("Date"))
    for head, (left, right) in zip(heads, pairwise(_COLUMNS), strict=True):
        marks += cell_text(head, Box(left, base, right, base + _ROW), margin=0.5)
    marks += _changes(base + _ROW, changes, style)
    for row, (caption, tag, name) in enumerate(signers):
        bottom = base - _ROW * (row + 1)
        if caption:
            marks += cell_text(caption, Box(0, bottom, 17, bottom + _ROW), align=LEFT)
            marks += cell_field(tag, name, Box(17, bottom, 40, bottom + _ROW), align=LEFT)
    if signers:
        marks += cell_field("DATE", drawing.date, Box(54.6, base - _ROW, 65.4, base))
    return marks


def _changes(bottom: float, room: int, style: Style) -> list[Mark]:
    """Fill the table of changes from the bottom up, as GOST 2.503 asks, with the latest that it has room for."""
    words, shown = style.words, style.changes[-room:]
    marks: list[Mark] = []
    for row, (revision, change) in enumerate(shown):
        action = words("New") if change.action == Action.NEW else words("Repl.")
        letter = revision.letter if row < len(shown) - 1 else ""
        texts = (letter, action, style.notice_number(revision.letter), "", revision.title_block.get("date", ""))
        for text, (left, right) in zip(texts, pairwise(_COLUMNS), strict=True):
            cell = Box(left, bottom + _ROW * row, right, bottom + _ROW * (row + 1))
            marks += cell_text(text, cell, margin=0.4) if text else []
    latest = bottom + _ROW * max(len(shown) - 1, 0)
    return [*marks, *cell_field("REVISION", style.drawing.revision, Box(0, latest, 7, latest + _ROW))]


def _signers(style: Style) -> list[tuple[str, str, str]]:
    words, drawing = style.words, style.drawing
    return [
        (words("Designed"), "DRAWN_BY", drawing.drawn_by),
        (words("Checked"), "CHECKED_BY", drawing.checked_by),
        (words("Tech. ctrl"), "TECHNICAL_CONTROL", ""),
        ("", "", ""),
        (words("Std. ctrl"), "STANDARDS_CONTROL", ""),
        (words("Approved"), "APPROVED_BY", drawing.approved_by),
    ]


def _boxed_field(tag: str, text: str, cell: Box, height: float = LARGE) -> list[Mark]:
    return [rectangle(cell, Pen.FRAME), *cell_field(tag, text, cell, height)]


def _captioned(caption: str, tag: str, text: str, cell: Box, height: float = LARGE) -> list[Mark]:
    head = Box(cell.left, cell.top, cell.right, cell.top + _ROW)
    return [rectangle(head, Pen.FRAME), *cell_text(caption, head), *_boxed_field(tag, text, cell, height)]


def _letter_boxes(words: Words, bottom: float, top: float) -> list[Mark]:
    lines = [stroke(Pen.TABLES, (x, bottom), (x, top)) for x in (140, 145)]
    return [*lines, *_captioned(words("Letter"), "LETTER", "", Box(135, bottom, 150, top))]


def _drawing_block(entries: Entries, style: Style) -> list[Mark]:
    """A part's drawing has no type of document, and a single sheet no number."""
    words = style.words
    return [
        *_left_side(_signers(style), 4, style),
        *_boxed_field("NUMBER", entries.number, Box(65, 40, 185, 55), HEADING),
        rectangle(Box(65, 15, 135, 40), Pen.FRAME),
        *cell_field("TITLE", entries.title, Box(65, 21 if entries.kind else 15, 135, 40), HEADING),
        *(cell_field("DOCUMENT_TYPE", entries.kind, Box(65, 15, 135, 21)) if entries.kind else ()),
        *_boxed_field("MATERIAL", entries.material, Box(65, 0, 135, 15)),
        *_letter_boxes(words, 20, 35),
        *_captioned(words("Mass"), "MASS", entries.mass, Box(150, 20, 167, 35)),
        *_captioned(words("Scale"), "SCALE", entries.scale, Box(167, 20, 185, 35)),
        rectangle(Box(135, 15, 155, 20), Pen.FRAME),
        *cell_text(words("Sheet"), Box(135, 15, 148, 20)),
        *cell_field("SHEET", "1" if entries.sheets > 1 else "", Box(148, 15, 155, 20)),
        rectangle(Box(155, 15, 185, 20), Pen.FRAME),
        *cell_text(words("Sheets"), Box(155, 15, 174, 20)),
        *cell_field("SHEETS", str(entries.sheets), Box(174, 15, 185, 20)),
        *_owner(style),
    ]


def _text_block(entries: Entries, style: Style) -> list[Mark]:
    words, signers = style.words, _signers(style)
    return [
        *_left_side(signers[:2] + signers[3:], 2, style),
        *_boxed_field("NUMBER", entries.number, Box(65, 25, 185, 40), HEADING),
        *_boxed_field("TITLE", entries.title, Box(65, 0, 135, 25), HEADING),
        *_letter_boxes(words, 15, 20),
        *_captioned(words("Sheet"), "SHEET", "1" if entries.sheets > 1 else "", Box(150, 15, 165, 20), NORMAL),
        *_captioned(words("Sheets"), "SHEETS", str(entries.sheets), Box(165, 15, 185, 20), NORMAL),
        *_owner(style),
    ]


def _further_sheet(entries: Entries, style: Style) -> list[Mark]:
    return [
        *_left_side([], 2, style),
        *_boxed_field("NUMBER", entries.number, Box(65, 0, 175, 15), HEADING),
        rectangle(Box(175, 8, 185, 15), Pen.FRAME),
        *cell_text(style.words("Sheet"), Box(175, 8, 185, 15), margin=0.5),
        *_boxed_field("SHEET", str(entries.sheet), Box(175, 0, 185, 8)),
    ]
