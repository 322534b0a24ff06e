"""The parts list: a table on the ISO assembly drawing, and the GOST 2.106 specification for ESKD."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, zip_longest

from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.tables import PADDING, Row, table
from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.lettering import LARGE, NORMAL, text_width, wrap
from cq_reflector.drawings.marks.marks import LEFT, MIDDLE, Box, Group, Label, Mark, Page, Pen, stroke
from cq_reflector.drawings.marks.style import PLACES, Style
from cq_reflector.drawings.parameters import Drawing, Standard
from cq_reflector.drawings.sheets.paper import sheet_name
from cq_reflector.drawings.standards.eskd import eskd_form
from cq_reflector.drawings.standards.title_block import PAPERS, Entries, Form, cell_text, turned_text
from cq_reflector.geometry.model.limits import ASSEMBLY
from cq_reflector.geometry.model.part import Assembly, Item, Part, Source

SPECIFICATION = "assembly-specification"
_WIDTHS = (6, 6, 8, 70, 63, 10, 22)
_HEAD, _ROW = 15.0, 8.0
_ROWS_ON_FIRST, _ROWS_ON_FURTHER = 29, 32
_NAME = 4
_NAME_WIDTH = 95.0
_MOST_TABLE_ROWS = 100
_ALPHABET = "abcdefghijklmnopqrstuvwxyzабвгґдеєёжзиіїйклмнопрстуфхцчшщъыьэюя"
"""The order of the letters in English, Ukrainian and Russian alike. Unicode has four of them out of order."""
_BLANK = ("",) * len(_WIDTHS)


def in_listed_order(assembly: Assembly, drawing: Drawing) -> Assembly:
    """Return the assembly with its items numbered as this standard lists them.

    GOST 2.106 sorts the standard items by their names in the language of the sheets, and numbers them in that order.
    """
    if drawing.standard != Standard.ESKD:
        return assembly
    words = Words(drawing.sheet_language)

    def place(part: Part) -> tuple[int, list[int], list[float], list[float]]:
        if not (named := part.designation):
            return (0 if part.source == Source.MADE else 2), [], [], []
        letters = [_ALPHABET.find(letter) for letter in words.text(named.name).lower()]
        return 1, letters, _numbers_in(named.standard), _numbers_in(named.size)

    return replace(assembly, order=tuple(sorted((item.part for item in assembly.items), key=place)))


def _numbers_in(text: str) -> list[float]:
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text)]


def _name(part: Part, style: Style) -> str:
    """ISO puts a part's size after its standard, and ESKD before it."""
    if not (named := part.designation):
        return style.text(part.title)
    name, size = style.text(named.name), re.sub(r"(?<=\d)\.(?=\d)", style.words.decimal_sign, named.size)
    return f"{name} {size} {named.standard}" if style.is_eskd else f"{name} {named.standard} - {size}"


def parts_table(assembly: Assembly, style: Style) -> list[Group]:
    """List the items as ISO 7573 does. Those of a sub-assembly have the same numbers as in the whole."""
    words = style.words
    rows: list[Row] = []
    for item in sorted(assembly.items, key=lambda item: style.numbers[item.part.name]):
        part, number = item.part, style.numbers[item.part.name]
        is_made = part.source == Source.MADE
        cells = (
            [str(number)],
            [str(item.quantity)],
            wrap(_name(part, style), NORMAL, _NAME_WIDTH),
            [style.number(number) if is_made else words("bought")],
            [f"{part.name}.dxf" if is_made else ""],
            [words.phrase(part.material.name) if part.material else ""],
        )
        rows += zip_longest(*cells, fillvalue="")
    head = (words("Item"), words("Qty"), words("Name"), words("Drawing"), words("File"), words("Material"))
    return table(words("Parts list"), head, rows, text_columns=(2, 3, 4, 5), most_rows=_MOST_TABLE_ROWS)


def specification_pages(assembly: Assembly, papers: Mapping[str, str], style: Style) -> list[Page]:
    """`papers` names the paper of each drawing, by the name of its file."""
    words = style.words
    rows = _specification_rows(assembly, papers, style)
    starts = _sheet_starts(rows)
    entries = Entries(style.title, "", style.number(), sheets=len(starts) - 1)
    pages = []
    for number, (start, end) in enumerate(pairwise(starts), 1):
        form = eskd_form("A4", replace(entries, sheet=number), style, is_text=True)
        marks = [*form.marks, *_ruled(form, style), *_filled_in(form, rows[start:end])]
        name = sheet_name(SPECIFICATION, number)
        pages.append(Page(name, words("Specification"), "A4", PAPERS["A4"], 1.0, words.decimal_sign, marks))
    return pages


def _sheet_starts(rows: Sequence[Row | str]) -> list[int]:
    """Return each sheet's first row, and the end. A name stays on one sheet, and a heading stays with its items."""
    starts, start = [0], _ROWS_ON_FIRST
    while start < len(rows):
        while not isinstance(row := rows[start], str) and row[_NAME] and not any(row[:_NAME]):
            start -= 1
        start = next((index for index in range(start - 2, start) if isinstance(rows[index], str)), start)
        starts.append(start)
        start += _ROWS_ON_FURTHER
    return [*starts, len(rows)]


def _specification_rows(assembly: Assembly, papers: Mapping[str, str], style: Style) -> list[Row | str]:
    """A plain string is the heading of a section."""
    words = style.words

    def entry(paper: str, position: str, number: str, name: str, quantity: str) -> list[Row]:
        lines = wrap(name, NORMAL, _WIDTHS[_NAME] - 2 * PADDING)
        cells = ([paper], [""], [position], [number], lines, [quantity], [""])
        return list(zip_longest(*cells, fillvalue=""))

    def item_entry(item: Item) -> list[Row]:
        """A bought item has no sheet to state its material, so its name does, unless its standard's name does."""
        part, name = item.part, _name(item.part, style)
        number = style.number(item.number) if part.source == Source.MADE else ""
        if part.source == Source.BOUGHT and part.material and not part.designation:
            name += f". {words.phrase(part.material.name)}"
        return entry(papers.get(part.name, ""), str(item.number), number, name, str(item.quantity))

    rows: list[Row | str] = [_BLANK, words("Documents"), _BLANK]
    for name in (ASSEMBLY, *(inner.name for inner in assembly.subassemblies), PLACES):
        if name in papers:
            kind, number = style.document(name)
            rows += entry(
                papers[name], "", number, kind if name in (ASSEMBLY, PLACES) else f"{words('Cassette')}. {kind}", ""
            )
    bought = [item for item in assembly.items if item.part.source == Source.BOUGHT]
    sections = {
        words("Parts"): [item for item in assembly.items if item not in bought],
        words("Standard items"): [item for item in bought if item.part.designation],
        words("Other items"): [item for item in bought if not item.part.designation],
    }
    for heading, items in sections.items():
        if items:
            rows += [_BLANK, heading, _BLANK, *(row for item in items for row in item_entry(item))]
    return rows


def _columns(form: Form) -> list[tuple[float, float]]:
    return list(pairwise(accumulate((form.frame.left, *_WIDTHS))))


def _ruled(form: Form, style: Style) -> list[Mark]:
    words, frame = style.words, form.frame
    heads = (
        words("Format"),
        words("Zone"),
        words("Item"),
        words("Designation"),
        words("Name"),
        words("Qty"),
        words("Note"),
    )
    below_head = frame.top - _HEAD
    marks: list[Mark] = [stroke(Pen.FRAME, (frame.left, below_head), (frame.right, below_head))]
    for head, (left, right) in zip(heads, _columns(form), strict=True):
        cell = Box(left, below_head, right, frame.top)
        marks.append(stroke(Pen.FRAME, (left, form.title_block.top), (left, frame.top)))
        marks += turned_text(head, cell, 90, NORMAL) if cell.width <= 10 else cell_text(head, cell, LARGE)
    levels = [below_head - _ROW * row for row in range(1, round((below_head - form.title_block.top) / _ROW))]
    return marks + [stroke(Pen.TABLES, (frame.left, y), (frame.right, y)) for y in levels]


def _filled_in(form: Form, rows: Sequence[Row | str]) -> list[Mark]:
    marks: list[Mark] = []
    for index, row in enumerate(rows):
        top = form.frame.top - _HEAD - index * _ROW
        cells = [Box(left, top - _ROW, right, top) for left, right in _columns(form)]
        if isinstance(row, str):
            at, half = cells[_NAME].centre - Vec2(0, 1.2), Vec2(text_width(row, LARGE) / 2, 0)
            marks += [
                Label(row, at, LARGE, MIDDLE),
                stroke(Pen.TABLES, at - half - Vec2(0, 1.3), at + half - Vec2(0, 1.3)),
            ]
            continue
        for text, cell in zip(row, cells, strict=True):
            if text:
                marks += cell_text(text, cell, align=LEFT, margin=PADDING) if cell.width > 10 else cell_text(text, cell)
    return marks
