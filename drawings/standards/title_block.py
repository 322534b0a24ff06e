"""What a title block says, the paper sizes, and the cells that both standards' forms are made of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import DESCENT, LINE_PITCH, NORMAL, SMALL, WIDTH_FACTOR, fit, text_width
from cq_reflector.drawings.marks.marks import MIDDLE, Box, Field, Group, Label, Mark, Pen, bounds, transformed
from cq_reflector.drawings.marks.style import Style

ONE_LINE = 6.0
"""A cell that is no higher than this holds only one line, mm."""
LOGO_MARGIN = 1.5
PAPERS = {"A4": Vec2(210, 297), "A3": Vec2(420, 297), "A2": Vec2(594, 420), "A1": Vec2(841, 594)}


@dataclass(frozen=True)
class Entries:
    """The fields that differ from sheet to sheet, in the sheets' language. `kind` is the type of document."""

    title: str
    kind: str
    number: str
    material: str = ""
    mass: str = ""
    scale: str = ""
    sheet: int = 1
    sheets: int = 1


@dataclass(frozen=True)
class Form:
    """An empty sheet: its marks, the inside of its frame, its title block, and what else is taken inside the frame."""

    paper: str
    size: Vec2
    marks: list[Mark]
    frame: Box
    title_block: Box
    taken: tuple[Box, ...] = ()


def cell_text(text: str, cell: Box, height: float = NORMAL, align: float = MIDDLE, margin: float = 0.8) -> list[Label]:
    """Centred in the cell's height, wrapped and shrunk as far as it takes. In a low cell it is one narrower line."""
    width, factor = cell.width - 2 * margin, WIDTH_FACTOR
    lines, height = fit(text, height, width, cell.height - 0.8)
    if len(lines) > 1 and cell.height <= ONE_LINE:
        lines, height, factor = [text], SMALL, min(WIDTH_FACTOR, width / text_width(text, SMALL, 1))
    x = cell.left + margin + align * width
    top = cell.centre.y + height * (LINE_PITCH * (len(lines) - 1) - 1.1 + DESCENT) / 2
    return [
        Label(line, Vec2(x, top - index * LINE_PITCH * height), height, align, width_factor=factor)
        for index, line in enumerate(lines)
    ]


def cell_field(tag: str, text: str, cell: Box, height: float = NORMAL, align: float = MIDDLE) -> list[Field]:
    return numbered_fields(tag, cell_text(text, cell, height, align))


def numbered_fields(tag: str, labels: Sequence[Label]) -> list[Field]:
    """Return a field for each line. An attribute holds one line, so further lines are TAG_2, TAG_3 and so on."""
    return [Field(tag if line == 1 else f"{tag}_{line}", label) for line, label in enumerate(labels, 1)]


def logo_in(cell: Box, style: Style) -> list[Mark]:
    """Return the company's logo, as large as the cell allows and in its middle, or nothing if there is no logo."""
    if not (logo := style.stationery.logo):
        return []
    box, room = bounds(logo), cell.grown(-min(LOGO_MARGIN, cell.width / 4, cell.height / 4))
    factor = 1 / max(box.width / room.width, box.height / room.height)
    return [Group([transformed(mark, factor, -box.centre * factor) for mark in logo], cell.centre, "LOGO")]


def turned_text(text: str, cell: Box, angle: float, height: float) -> list[Label]:
    half = Vec2(cell.width, cell.height) / 2 if angle == 180 else Vec2(cell.height, cell.width) / 2
    labels = cell_text(text, Box(-half.x, -half.y, half.x, half.y), height) if text else []
    return [
        replace(label, at=cell.centre + label.at.rotate_deg(angle), angle=angle, pen=Pen.BORDER) for label in labels
    ]
