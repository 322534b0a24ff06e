"""The texts of a user's DXF file as labels. ezdxf lays them out, and we give it the measures of the sheets' font.

So a text breaks its lines alike on every computer, whichever fonts are installed there.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ezdxf.addons.drawing.mtext_complex import ComplexMTextRenderer
from ezdxf.addons.drawing.unified_text_renderer import UnifiedTextRenderer
from ezdxf.entities import MText, Text
from ezdxf.fonts.font_measurements import FontMeasurements
from ezdxf.fonts.fonts import FontFace, MonospaceFont
from ezdxf.math import Matrix44, Vec2
from ezdxf.tools.text import MTextContext, MTextParser, TokenType
from ezdxf.tools.text_layout import LayoutAlignment

from cq_reflector.drawings.marks.lettering import DESCENT, WIDTH_FACTOR, text_width
from cq_reflector.drawings.marks.marks import LEFT, MIDDLE, RIGHT, Label, Pen

X_HEIGHT = 0.75
"""The height of a small letter, as a share of a capital's."""
LONGEST_LINE = 1000
"""In letter heights. ezdxf sets tab stops all along a paragraph's width, however large that is."""
TAB = 4
"""The most that a tabulator takes, in letter heights."""
_ALIGNED, _FITTED = 3, 5
_ALIGNMENTS = {1: MIDDLE, 2: RIGHT, 4: MIDDLE}


class SheetLettering(UnifiedTextRenderer):
    """Measures one line of text for ezdxf."""

    def get_font_measurements(self, font_face: FontFace, cap_height: float = 1.0) -> FontMeasurements:
        return FontMeasurements(0, cap_height, X_HEIGHT * cap_height, DESCENT * cap_height)

    def get_text_line_width(self, text: str, font_face: FontFace, cap_height: float = 1.0) -> float:
        return text_width(printable(text), cap_height)


class _SheetFont(MonospaceFont):
    def text_width_ex(self, text: str, cap_height: float, width_factor: float = 1.0) -> float:
        return text_width(printable(text), cap_height) * width_factor

    def space_width(self) -> float:
        return self.text_width(" ")


class Paragraphs(ComplexMTextRenderer):
    """Draws an MTEXT word by word, with its sizes, stacks, tabs and columns."""

    def get_font(self, ctx: MTextContext) -> _SheetFont:
        return _SheetFont(ctx.cap_height, ctx.width_factor)

    def draw(self, text: MText) -> None:
        text = text.copy()
        width = text.dxf.get("width", 0)
        text.dxf.width = min(width if width > 1e-6 else self._widest(text), LONGEST_LINE * text.dxf.char_height)
        layout = self.layout_engine(text)
        layout.place(align=LayoutAlignment(text.dxf.attachment_point))
        layout.render(text.ucs().matrix)

    def _widest(self, text: MText) -> float:
        """Return a width at which no paragraph is broken."""
        widths = [0.0]
        for token in MTextParser(text.text, self.make_mtext_context(text)):
            font = self.get_font(token.ctx)
            if token.type == TokenType.NEW_PARAGRAPH:
                widths.append(0.0)
            elif token.type == TokenType.TABULATOR:
                widths[-1] += TAB * text.dxf.char_height
            else:
                widths[-1] += font.text_width("".join(token.data or " "))
        return max(widths) + text.dxf.char_height


def printable(text: str) -> str:
    """Return the text with a space for each control character, and with a mark for each that was not decoded."""
    signs = {"Cc": " ", "Zl": " ", "Zp": " ", "Cs": "\ufffd", "Cn": "\ufffd"}
    return "".join(signs.get(unicodedata.category(letter), letter) for letter in unicodedata.normalize("NFC", text))


def as_text(attribute: Any, value: str | None = None) -> Text | MText:
    """Return the text that an attribute shows, or would show with another value. That is never stretched to fit."""
    if attribute.has_embedded_mtext_entity:
        paragraph = attribute.virtual_mtext_entity()
        paragraph.text = value or paragraph.text
        return paragraph
    shared = {name: each for name, each in attribute.dxfattribs().items() if name in Text.DXFATTRIBS}
    if value and attribute.dxf.halign in (_ALIGNED, _FITTED):
        shared["halign"] = 0
    return Text.new(dxfattribs=shared | {"text": value or attribute.dxf.text})


def placed_label(text: str, matrix: Matrix44, height: float) -> Label:
    """Return a text that starts at the matrix's origin. A mirrored one keeps its place, but can be read."""
    text, at, along, up = printable(text), Vec2(matrix.origin), Vec2(matrix.ux), Vec2(matrix.uy)
    if along.det(up) < 0:
        at, along = at + along * text_width(text, height), -along
    rise = along.det(up) / along.magnitude
    return Label(
        text, at, height * rise, LEFT, round(along.angle_deg, 6), Pen.BORDER, WIDTH_FACTOR * along.magnitude / rise
    )


def joined(first: Label, second: Label) -> Label | None:
    """Return two words as one label, if the second goes on where the first ends."""
    step = (second.at - first.at).rotate_deg(-first.angle) / first.height
    spaces = (step.x - text_width(first.text, 1, first.width_factor)) / text_width(" ", 1, first.width_factor)
    sizes = (second.height / first.height - 1, second.width_factor - first.width_factor, step.y, spaces - round(spaces))
    if max(map(abs, sizes)) > 1e-3 or not 0 <= round(spaces) <= TAB:
        return None
    return replace(first, text=first.text + " " * round(spaces) + second.text)


def alignment_of(text: Any) -> float:
    if isinstance(text, MText):
        return float((text.dxf.attachment_point - 1) % 3 / 2)
    return _ALIGNMENTS.get(text.dxf.halign, LEFT)


def aligned(label: Label, align: float) -> Label:
    """Return the label in the same place, but held at another point, about which it grows in a wider font."""
    step = (align - label.align) * text_width(label.text, label.height, label.width_factor)
    return replace(label, at=label.at + Vec2.from_deg_angle(label.angle, step), align=align)


def cut(label: Label, pieces: Sequence[str]) -> Iterator[Label]:
    """Yield the pieces of a label's text, each where it stands."""
    rest = aligned(label, LEFT)
    for piece in pieces:
        rest = replace(rest, text=piece)
        yield rest
        rest = replace(rest, at=aligned(rest, RIGHT).at)
