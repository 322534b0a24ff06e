"""The ISO 5457 sheet, with its grid reference and centring marks, and the ISO 7200 title block."""

from dataclasses import replace
from itertools import pairwise

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import HEADING, LARGE, NORMAL, SMALL
from cq_reflector.drawings.marks.marks import LEFT, MIDDLE, Arc, Box, Group, Label, Mark, Pen, rectangle, stroke
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.standards.title_block import PAPERS, Entries, Form, cell_field, cell_text, logo_in

WIDTH, HEIGHT = 180.0, 45.0
_BAND = 5.0
_ZONE = 50.0
_ZONE_LETTERS = "ABCDEFGHJKLM"
_MARK_REACH = 5.0
_CAPTION = 3.3
_OWNER = Box(0, 0, 41, 27)
_NAME_UNDER_LOGO = 9.0


def iso_form(paper: str, entries: Entries, style: Style) -> Form:
    form = border(paper)
    corner = form.title_block.corners[0]
    logo = _OWNER._replace(bottom=_NAME_UNDER_LOGO if style.drawing.company else 0, top=_OWNER.top - _CAPTION)
    block = Group(_title_block(entries, style), corner, "TITLE_BLOCK")
    return replace(form, marks=[*form.marks, block, *logo_in(logo.moved(corner), style)])


def border(paper: str, widest: float = WIDTH) -> Form:
    """Return the sheet without its title block, which is `widest` mm wide."""
    size = PAPERS[paper]
    frame = Box(20, 10, size.x - 10, size.y - 10)
    title_block = Box(frame.right - WIDTH, frame.bottom, frame.right, frame.bottom + HEIGHT)
    marks: list[Mark] = [
        rectangle(Box(0, 0, *size), Pen.BORDER),
        rectangle(frame, Pen.FRAME),
        rectangle(frame.grown(_BAND), Pen.BORDER),
        *_grid_reference(frame, size, paper),
    ]
    x, y = size / 2
    centring = [
        stroke(Pen.FRAME, (x, frame.top + _BAND), (x, frame.top - _MARK_REACH)),
        stroke(
            Pen.FRAME, (x, frame.bottom - _BAND), (x, frame.bottom + (_MARK_REACH if x < frame.right - widest else 0))
        ),
        stroke(Pen.FRAME, (frame.left - _BAND, y), (frame.left + _MARK_REACH, y)),
        stroke(Pen.FRAME, (frame.right + _BAND, y), (frame.right - _MARK_REACH, y)),
    ]
    return Form(paper, size, [*marks, *centring], frame, title_block)


def _zones(low: float, high: float, middle: float) -> list[float]:
    """Fields of 50 mm from the centring mark; those in the corners take the rest."""
    inner = [middle + _ZONE * step for step in range(-10, 11)]
    return [low, *(edge for edge in inner if low + 15 < edge < high - 15), high]


def _grid_reference(frame: Box, size: Vec2, paper: str) -> list[Mark]:
    """On A4, only at the top and the right."""
    bands = 1 if paper == "A4" else 2
    marks: list[Mark] = []
    for bottom in (frame.top, frame.bottom - _BAND)[:bands]:
        edges = _zones(frame.left, frame.right, size.x / 2)
        marks += [stroke(Pen.BORDER, (x, bottom), (x, bottom + _BAND)) for x in edges[1:-1]]
        for number, pair in enumerate(pairwise(edges), 1):
            marks.append(_zone_name(str(number), Vec2(sum(pair) / 2, bottom + _BAND / 2)))
    for left in (frame.right, frame.left - _BAND)[:bands]:
        edges = _zones(frame.bottom, frame.top, size.y / 2)[::-1]
        marks += [stroke(Pen.BORDER, (left, y), (left + _BAND, y)) for y in edges[1:-1]]
        for letter, pair in zip(_ZONE_LETTERS, pairwise(edges), strict=False):
            marks.append(_zone_name(letter, Vec2(left + _BAND / 2, sum(pair) / 2)))
    return [*marks, _zone_name(paper, Vec2(frame.right - 4, frame.bottom - _BAND / 2))]


def _zone_name(text: str, middle: Vec2) -> Label:
    return Label(text, middle - Vec2(0, 1.2), 3.0, MIDDLE, pen=Pen.BORDER)


def _title_block(entries: Entries, style: Style) -> list[Mark]:
    words, drawing = style.words, style.drawing
    cells = (
        ("MATERIAL", words("Material"), entries.material, Box(0, 36, 112, 45), NORMAL),
        ("MASS", words("Mass, kg"), entries.mass, Box(112, 36, 130, 45), NORMAL),
        ("SCALE", words("Scale"), entries.scale, Box(130, 36, 146, 45), LARGE),
        ("UNITS", words("Units"), words("mm"), Box(146, 36, 160, 45), NORMAL),
        ("DRAWN_BY", words("Created by"), drawing.drawn_by, Box(0, 27, 41, 36), NORMAL),
        ("CHECKED_BY", words("Checked by"), drawing.checked_by, Box(41, 27, 82, 36), NORMAL),
        ("APPROVED_BY", words("Approved by"), drawing.approved_by, Box(82, 27, 123, 36), NORMAL),
        ("DOCUMENT_TYPE", words("Document type"), entries.kind, Box(123, 27, 180, 36), NORMAL),
        ("COMPANY", words("Legal owner"), drawing.company, _OWNER, LARGE),
        ("NUMBER", words("Identification number"), entries.number, Box(123, 9, 180, 27), LARGE),
        ("REVISION", words("Rev."), drawing.revision, Box(123, 0, 134, 9), NORMAL),
        ("DATE", words("Date of issue"), drawing.date, Box(134, 0, 158, 9), NORMAL),
        ("LANGUAGE", words("Lang."), str(drawing.sheet_language), Box(158, 0, 168, 9), NORMAL),
        ("SHEET", words("Sheet"), f"{entries.sheet}/{entries.sheets}", Box(168, 0, 180, 9), NORMAL),
    )
    marks: list[Mark] = [rectangle(Box(0, 0, WIDTH, HEIGHT), Pen.FRAME), *_first_angle_symbol(Vec2(170, 40.5))]
    for tag, caption, text, cell, height in cells:
        marks += [rectangle(cell, Pen.BORDER), *_caption(caption, cell)]
        top = _NAME_UNDER_LOGO if cell is _OWNER and style.stationery.logo else cell.top - _CAPTION
        marks += cell_field(tag, text, cell._replace(top=top), height)
    whole = style.title
    return [
        *marks,
        *_caption(words("Title"), Box(41, 0, 123, 27)),
        *cell_field("TITLE", entries.title, Box(41, 9, 123, 27 - _CAPTION), HEADING),
        *cell_field("SUBTITLE", "" if whole == entries.title else whole, Box(41, 0, 123, 9)),
    ]


def _caption(text: str, cell: Box) -> list[Label]:
    return cell_text(text, cell._replace(bottom=cell.top - _CAPTION), SMALL, LEFT)


def _first_angle_symbol(centre: Vec2) -> list[Mark]:
    """ISO 5456-2: a cone's frustum, and to the right of its wide end the view from the left."""
    rings = centre + Vec2(4, 0)
    cone = [centre + Vec2(corner) for corner in ((-7, -1.4), (-1, -2.8), (-1, 2.8), (-7, 1.4), (-7, -1.4))]
    return [
        stroke(Pen.BORDER, *cone),
        Arc(rings, 2.8, Pen.BORDER),
        Arc(rings, 1.4, Pen.BORDER),
        stroke(Pen.TABLES, centre - Vec2(8, 0), centre + Vec2(8, 0)),
        stroke(Pen.TABLES, rings - Vec2(0, 3.6), rings + Vec2(0, 3.6)),
    ]
