"""The parts list: a table on the ISO assembly drawing, and the GOST 2.106 specification for ESKD."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, zip_longest

from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.tables import PADDING, Row, table
from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.lettering import LARGE, NORMAL, text_width, wrap
from cq_reflector.drawings.marks.marks import LEFT, MIDDLE, Box, Group, Label, Mark, Page, Pen, stroke
from cq_reflector.drawings.marks.style import OF_THE_WHOLE, Style
from cq_reflector.drawings.parameters import Drawing, Standard
from cq_reflector.drawings.sheets.paper import sheet_name
from cq_reflector.drawings.standards.eskd import eskd_form
from cq_reflector.drawings.standards.title_block import PAPERS, Entries, Form, cell_text, turned_text
from cq_reflector.geometry.model.limits import ASSEMBLY
from cq_reflector.geometry.model.part import Assembly, Item, Part, Source
from cq_reflector.geometry.release.numbers import REGISTER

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

    GOST 2.106 puts the assembly units first, and sorts the standard items by their names in the language of the sheets.
    """
    if drawing.standard != Standard.ESKD:
        return assembly
    words = Words(drawing.sheet_language)
    units = [_first_item(inner, assembly).part for inner in assembly.subassemblies]

    def place(part: Part) -> tuple[int, list[int], list[float], list[float]]:
        if not (named := part.designation):
            return (-1 if part.pieces or part in units else 0 if part.source == Source.MADE else 2), [], [], []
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
            [style.number(part.name) if is_made else words("bought")],
            [f"{part.name}.dxf" if is_made else ""],
            [words.phrase(part.material.name) if part.material else ""],
        )
        rows += zip_longest(*cells, fillvalue="")
    head = (words("Item"), words("Qty"), words("Name"), words("Drawing"), words("File"), words("Material"))
    return table(words("Parts list"), head, rows, text_columns=(2, 3, 4, 5), most_rows=_MOST_TABLE_ROWS)


def specified(assembly: Assembly) -> dict[str, Assembly | Part]:
    """Return all that has a specification of its own, by the name of its drawing: the whole and its assembly units."""
    welded = {part.name: part for part in assembly.parts if part.pieces}
    return {ASSEMBLY: assembly, **{inner.name: inner for inner in assembly.subassemblies}, **welded}


def specification_of(name: str, style: Style) -> tuple[str, str]:
    """Return the name and the number of the specification that belongs to a drawing."""
    own = f"{name}-specification"
    return own, style.number("" if name == ASSEMBLY else own if own in REGISTER else name)


def within_units(assembly: Assembly) -> set[str]:
    """Name the parts that the specification of the whole leaves to those of its sub-assemblies.

    The first item of a sub-assembly is not among them, because its number and its balloon stand for the whole unit.
    """
    shown = {item.part for item in _own_items(assembly)}
    shown |= {_first_item(inner, assembly).part for inner in assembly.subassemblies}
    return {item.part.name for item in assembly.items if item.part not in shown}


def specification_pages(name: str, unit: Assembly | Part, papers: Mapping[str, str], style: Style) -> list[Page]:
    """Specify one of the things that `specified` gives. `papers` names the paper of each drawing, by its name."""
    words, (own, designation) = style.words, specification_of(name, style)
    rows: list[Row | str] = []
    for heading, entries in _sections(name, unit, papers, style).items():
        rows += [_BLANK, heading, _BLANK, *(row for entry in entries for row in entry)] if entries else []
    starts = _sheet_starts(rows)
    block = Entries(_title(name, unit, style), "", designation, sheets=len(starts) - 1)
    pages = []
    for number, (start, end) in enumerate(pairwise(starts), 1):
        form = eskd_form("A4", replace(block, sheet=number), style, is_text=True)
        marks = [*form.marks, *_ruled(form, style), *_filled_in(form, rows[start:end])]
        title = words("Specification")
        pages.append(Page(sheet_name(own, number), title, "A4", PAPERS["A4"], 1.0, words.decimal_sign, marks))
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


def _title(name: str, unit: Assembly | Part, style: Style) -> str:
    if isinstance(unit, Part):
        return style.text(unit.title)
    return style.title if name == ASSEMBLY else style.words("Cassette")


def _own_items(assembly: Assembly) -> list[Item]:
    """Return the items with the quantities that are in none of the sub-assemblies."""
    inside = Counter(each.part for inner in assembly.subassemblies for each in inner.instances)
    items = [replace(item, quantity=item.quantity - inside[item.part]) for item in assembly.items]
    return [item for item in items if item.quantity]


def _first_item(inner: Assembly, whole: Assembly) -> Item:
    return next(item for item in whole.items if item.part in inner.parts)


def _entry(paper: str, position: int | str, number: str, name: str, quantity: int | str) -> list[Row]:
    lines = wrap(name, NORMAL, _WIDTHS[_NAME] - 2 * PADDING)
    return list(zip_longest([paper], [""], [str(position)], [number], lines, [str(quantity)], [""], fillvalue=""))


def _sections(name: str, unit: Assembly | Part, papers: Mapping[str, str], style: Style) -> dict[str, list[list[Row]]]:
    """Return the entries of a specification under their headings. An entry takes one row or more."""
    words = style.words
    drawings = [each for each in ((ASSEMBLY, *OF_THE_WHOLE) if name == ASSEMBLY else (name,)) if each in papers]
    documents = [_entry(papers[each], "", *style.document(each)[::-1], "") for each in drawings]
    if isinstance(unit, Part):
        material = words.phrase(unit.material.name) if unit.material else ""
        pieces = [
            _entry(words("ND"), at, f"{style.number(name)}.{at}", f"{style.text(piece.title)}. {material}", piece.count)
            for at, piece in enumerate(unit.pieces, 1)
        ]
        return {words("Documents"): documents, words("Parts"): pieces}
    units = [
        _entry("A4", _first_item(it, unit).number, specification_of(it.name, style)[1], _title(it.name, it, style), 1)
        for it in unit.subassemblies
    ]
    parts, standard, others = [], [], []
    for item in sorted(_own_items(unit), key=lambda item: style.numbers[item.part.name]):
        part, title, position = item.part, _name(item.part, style), style.numbers[item.part.name]
        if part.pieces:
            units.append(_entry("A4", position, style.number(part.name), title, item.quantity))
        elif part.source == Source.MADE:
            parts.append(_entry(papers.get(part.name, ""), position, style.number(part.name), title, item.quantity))
        elif part.designation:
            standard.append(_entry("", position, "", title, item.quantity))
        else:
            # A bought item has no sheet to state its material, so its name does.
            title += f". {words.phrase(part.material.name)}" if part.material else ""
            others.append(_entry("", position, "", title, item.quantity))
    return {
        words("Documents"): documents,
        words("Assembly units"): units,
        words("Parts"): parts,
        words("Standard items"): standard,
        words("Other items"): others,
    }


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
