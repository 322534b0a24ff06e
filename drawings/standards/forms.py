"""The empty sheet for a paper size: the standard's own form, or the company's, and the logo on either."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import text_width
from cq_reflector.drawings.marks.marks import LEFT, MIDDLE, RIGHT, Box, Field, Group, Mark, transformed
from cq_reflector.drawings.marks.stationery import Placeholder, Template
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.standards import eskd, iso
from cq_reflector.drawings.standards.title_block import PAPERS, Entries, Form, cell_field, logo_in, numbered_fields

LOGO_ROOM = Vec2(45, 20)
"""The room for a logo beside a template that has no attribute for it, mm."""
LEAST_WIDTH_FACTOR = 0.6
"""A value is narrowed this far before it is made smaller."""
CELL_MARGIN = 0.8
SMALLEST_CELL = 2.0
"""No value can be read in a smaller cell, so it is lettered as the template says, mm."""


def papers(style: Style) -> list[str]:
    """Name the papers that a sheet may have, the smallest first. None is smaller than a whole-sheet template."""
    template = style.stationery.template
    if template is None:
        return list(PAPERS)
    wide_enough = [name for name in PAPERS if _border(name, None, style).frame.width + 0.5 >= template.box.width]
    if (own := template.surround) is None:
        return wide_enough
    larger = [name for name in wide_enough if PAPERS[name].x * PAPERS[name].y > own.size.x * own.size.y]
    return [own.paper, *larger]


def form_for(paper: str, entries: Entries, style: Style) -> Form:
    template = style.stationery.template
    if template is None:
        return eskd.eskd_form(paper, entries, style) if style.is_eskd else iso.iso_form(paper, entries, style)
    values, block, own = _values(paper, entries, style), template.box, template.surround
    if own and own.paper == paper:
        others = _filled(own.placeholders, values)
        marks: list[Mark] = [*own.marks, *([Group(others, block="FRAME_FIELDS")] if others else [])]
        form = Form(paper, own.size, marks, own.frame, block, own.taken)
    else:
        form = _border(paper, entries, style)
        corner = Vec2(form.frame.right - block.right, form.frame.bottom - block.bottom)
        form = replace(form, title_block=block.moved(corner))
    inside = [
        transformed(mark, 1.0, -block.corners[0]) for mark in (*template.marks, *_filled(template.placeholders, values))
    ]
    form = replace(form, marks=[*form.marks, Group(inside, form.title_block.corners[0], "TITLE_BLOCK")])
    return _with_logo(form, template, style)


def _border(paper: str, entries: Entries | None, style: Style) -> Form:
    template = style.stationery.template
    assert template, "Only a template needs a border of its own"
    if style.is_eskd:
        return eskd.border(paper, entries.number if entries else "", style)
    return iso.border(paper, template.box.width)


def _values(paper: str, entries: Entries, style: Style) -> dict[str, str]:
    drawing, template = style.drawing, style.stationery.template
    counts_sheets = template is not None and template.has("SHEETS")
    return {
        "TITLE": entries.title,
        "SUBTITLE": "" if entries.title == style.title else style.title,
        "NUMBER": entries.number,
        "DOCUMENT_TYPE": entries.kind,
        "MATERIAL": entries.material,
        "MASS": entries.mass,
        "SCALE": entries.scale,
        "UNITS": style.words("mm"),
        "PAPER": paper,
        "SHEET": str(entries.sheet) if counts_sheets else f"{entries.sheet}/{entries.sheets}",
        "SHEETS": str(entries.sheets),
        "DRAWN_BY": drawing.drawn_by,
        "CHECKED_BY": drawing.checked_by,
        "APPROVED_BY": drawing.approved_by,
        "DATE": drawing.date,
        "REVISION": drawing.revision,
        "LANGUAGE": str(drawing.sheet_language),
        "LOGO": "",
    } | ({"COMPANY": drawing.company} if drawing.company else {})


def _filled(placeholders: Sequence[Placeholder], values: Mapping[str, str]) -> list[Field]:
    """Return the fields with their values. One for which there is no value keeps the template's own text."""
    fields = []
    for each in placeholders:
        if each.field in values or len(each.own) < 2:
            fields += _fitted(each, values.get(each.field or "", "".join(line.text for line in each.own)))
        else:
            fields += numbered_fields(each.tag, each.own)
    return fields


def _fitted(placeholder: Placeholder, text: str) -> list[Field]:
    """Letter a value where the template puts it. One that is too long is narrowed, and then set anew in its cell."""
    label, cell = replace(placeholder.label, text=text), placeholder.cell
    before, after = label.at.x - cell.left - CELL_MARGIN, cell.right - label.at.x - CELL_MARGIN
    room = {LEFT: after, MIDDLE: 2 * min(before, after), RIGHT: before}[label.align]
    if label.angle or not text or label.box.width <= room or min(cell.width, cell.height) < SMALLEST_CELL:
        return [Field(placeholder.tag, label)]
    if (factor := room / text_width(text, label.height, 1)) >= LEAST_WIDTH_FACTOR:
        return [Field(placeholder.tag, replace(label, width_factor=factor))]
    return cell_field(placeholder.tag, text, cell, label.height, label.align)


def _with_logo(form: Form, template: Template, style: Style) -> Form:
    """Put the logo in the cell of the attribute LOGO, or else beside the title block, or in the top right corner."""
    if not style.stationery.logo:
        return form
    block, frame = form.title_block, form.frame
    if cell := next((each.cell for each in template.placeholders if each.field == "LOGO"), None):
        cell = cell.moved(block.corners[0] - template.box.corners[0])
        return replace(form, marks=[*form.marks, *logo_in(cell, style)])
    cell = Box(block.left - LOGO_ROOM.x, block.bottom, block.left, block.bottom + LOGO_ROOM.y)
    if cell.left < frame.left or any(cell.overlaps(box) for box in form.taken):
        cell = Box(frame.right - LOGO_ROOM.x, frame.top - LOGO_ROOM.y, frame.right, frame.top)
    return replace(form, marks=[*form.marks, *logo_in(cell, style)], taken=(*form.taken, cell))
