"""Which attributes and words of a template stand for the values that we fill in."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import LARGE, NORMAL
from cq_reflector.drawings.marks.marks import Box, Label
from cq_reflector.drawings.standards.imported import Attribute
from cq_reflector.drawings.standards.imported_text import cut
from cq_reflector.drawings.standards.inking import Ink

TAGS = {
    "TITLE": "TITLE1 DRAWINGTITLE DWGTITLE PARTNAME NAME DESCRIPTION TITEL BENENNUNG НАИМЕНОВАНИЕ НАЙМЕНУВАННЯ НАЗВА",
    "SUBTITLE": "TITLE2 PROJECT PRODUCT ASSEMBLY PROJEKT",
    "NUMBER": "NO DRAWINGNUMBER DRAWINGNO DWGNO DWGNUMBER DRGNO PARTNUMBER PARTNO DOCNO IDENTIFICATIONNUMBER"
    " ZEICHNUNGSNUMMER ОБОЗНАЧЕНИЕ ПОЗНАЧЕННЯ",
    "DOCUMENT_TYPE": "DOCTYPE TYPE DOKUMENTENART",
    "MATERIAL": "WERKSTOFF МАТЕРИАЛ МАТЕРІАЛ",
    "MASS": "WEIGHT GEWICHT МАССА МАСА",
    "SCALE": "MASSSTAB МАСШТАБ",
    "UNITS": "UNIT",
    "PAPER": "SIZE FORMAT PAPERSIZE SHEETSIZE ФОРМАТ",
    "SHEET": "SHEETNO SHEETNUMBER PAGE BLATT ЛИСТ АРКУШ",
    "SHEETS": "TOTALSHEETS PAGES ЛИСТОВ АРКУШІВ",
    "COMPANY": "OWNER LEGALOWNER ORGANIZATION ORGANISATION FIRMA ОРГАНИЗАЦИЯ ОРГАНІЗАЦІЯ",
    "DRAWN_BY": "DRAWN AUTHOR CREATEDBY DESIGNER DESIGNEDBY РАЗРАБ РАЗРАБОТАЛ РОЗРОБИВ",
    "CHECKED_BY": "CHECKED CHECKER ПРОВ ПРОВЕРИЛ ПЕРЕВІРИВ",
    "APPROVED_BY": "APPROVED APPROVER УТВ УТВЕРДИЛ ЗАТВЕРДИВ",
    "DATE": "DATEOFISSUE ISSUEDATE DRAWNDATE DATEDRAWN DRAWINGDATE CREATIONDATE DATUM ДАТА",
    "REVISION": "REV ИЗМ",
    "LANGUAGE": "LANG",
    "LOGO": "ЛОГОТИП",
}
"""Each value that we fill in, and the other tags that stand for it. Case, spaces and punctuation do not count."""
MARKED = re.compile(r"(<[^\W\d][\w .]*>)")
ROOM_FOR_A_VALUE = 4.5
"""A caption gets its value beneath it if this much is free there, mm."""


def field_of(tag: str) -> str | None:
    plain = re.sub(r"[\W_]", "", tag).upper()
    return next((name for name, others in TAGS.items() if plain in (name.replace("_", ""), *others.split())), None)


def marked_words(marks: Sequence[Ink]) -> tuple[list[Ink], list[Attribute]]:
    """Take each word in angle brackets out of the marks, and return it as an attribute."""
    rest: list[Ink] = []
    attributes = []
    for mark in marks:
        if not (isinstance(mark, Label) and MARKED.search(mark.text)):
            rest.append(mark)
            continue
        for piece in [mark] if MARKED.fullmatch(mark.text.strip()) else cut(mark, MARKED.split(mark.text)):
            if MARKED.fullmatch(word := piece.text.strip()):
                attributes.append(Attribute(_tag(word), replace(piece, text="")))
            elif word:
                rest.append(piece)
    return rest, attributes


def plain_words(marks: Sequence[Ink], cell_of: Callable[[Label], Box]) -> tuple[list[Ink], list[Attribute]]:
    """Return the marks that stay, and an attribute for each field that a word alone names. The sizes are in mm.

    A small word with free room beneath it is a caption, and the value goes into that room. A large word, or one in
    capitals, stands in the place of the value. Of two words for one field, the larger counts.
    """
    words = sorted((mark for mark in marks if isinstance(mark, Label)), key=lambda word: -word.height)
    attributes: dict[str, Attribute] = {}
    replaced = []
    for word in words:
        if not (name := field_of(word.text)) or name in attributes:
            continue
        is_large, cell = word.height > LARGE - 0.01, cell_of(word)
        room = word.box.bottom - cell.bottom
        if not is_large and not word.angle and room >= ROOM_FOR_A_VALUE and cell.top - word.box.top < room / 2:
            height = LARGE if room > 2 * LARGE else NORMAL
            at = Vec2(word.at.x, word.box.bottom - (min(room, 3 * height) + height) / 2)
            attributes[name] = Attribute(name, replace(word, text="", at=at, height=height))
        elif (is_large or (word.text.isupper() and word.height > NORMAL - 0.01)) and ":" not in word.text:
            attributes[name] = Attribute(_tag(word.text), replace(word, text=""))
            replaced.append(word)
    return [mark for mark in marks if not any(mark is word for word in replaced)], list(attributes.values())


def _tag(word: str) -> str:
    return re.sub(r"\W+", "_", word).strip("_").upper()
