"""Texts written so that CAD programs show them as they are meant, and where they are meant."""

import re
from dataclasses import replace

from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import LARGE, STACK_HEIGHT, text_width
from cq_reflector.drawings.marks.marks import LEFT, ORIGIN, RIGHT, Label, SizeMark, SizeText

TEXT_GAP = 1.0
# Places inside what some CAD program reads as a code: %%c, ^J, \P, \U+0041, {\f...}, %<field>%.
_INSIDE_CODE = re.compile(r"(?<=%)(?=[%<])|(?<=\^)(?=.)|(?<=\\)(?=[PUM~])|(?<=\{)(?=\\)")
# Of a dimension's characters in LibreCAD, in ninths of their height; the others take 7.
_NINTHS = {"0": 6, "1": 5, "4": 8, ".": 3, ",": 3.5, " ": 6.75, "(": 4, ")": 3, "H": 8, "R": 8, "Ø": 10, "*": 8.7}
_LIBRECAD_STACK = 0.4
_DOUBT = 1.05


def literal_pieces(label: Label) -> list[Label]:
    """A text cut wherever it could be read as a code. No escape is common to CAD programs, but none joins two texts.

    The first piece is set against the second, so that a narrower font leaves no gap there.
    """
    pieces = _INSIDE_CODE.split(label.text)
    if pieces == [caret_kept(label.text)]:
        return [label]
    along = Vec2.from_deg_angle(label.angle)
    offset = -label.align * text_width(label.text, label.height, label.width_factor)
    labels: list[Label] = []
    for piece in pieces:
        width = text_width(piece, label.height, label.width_factor)
        align = LEFT if labels or piece != caret_kept(piece) else RIGHT
        labels.append(
            replace(label, text=caret_kept(piece), at=label.at + along * (offset + align * width), align=align)
        )
        offset += width
    return labels


def caret_kept(text: str) -> str:
    """In DXF a caret stands for itself only before a space, and ezdxf drops one that then ends the text."""
    return f"{text}  " if text.endswith("^") else text


def dimension_text(wording: SizeText, number: str) -> str:
    text = f"{wording.before}{number}{wording.after}".replace("Ø", "%%c").replace("±", "%%p")
    if wording.stack is None:
        return text
    upper, lower = wording.stack
    return f"\\A1;{text}{{\\H{STACK_HEIGHT / LARGE:.2f}x;\\S{upper}^ {lower};}}{wording.last}"


def librecad_shift(size: SizeMark) -> Vec2:
    """LibreCAD moves a text that is wider than its dimension to one side, even if the file says where it stands."""

    def ninths(text: str) -> float:
        return sum(_NINTHS.get(character, 7) for character in text)

    wording, along = size.wording, Vec2.from_deg_angle(size.angle)
    width = ninths(wording.before + wording.number + wording.after) - 3
    if wording.stack:
        width += ninths(wording.last) + 3 + _LIBRECAD_STACK * max(map(ninths, wording.stack))
    width, span = width * LARGE / 9, abs(along.dot(size.end - size.start))
    # In doubt, a length counts as moved: if it is not, its text lands between the arrows, where it then fits.
    is_moved = {"linear": width * _DOUBT > span, "diameter": width > span, "radius": False}[size.kind]
    return along * ((width + span) / 2 + TEXT_GAP) if is_moved else ORIGIN
