"""How much room a text needs. Heights are those of capital letters, in mm on paper.

The PDF is lettered in DejaVu Sans. A CAD program brings its own font, so room is kept for the wider of DejaVu Sans and
LibreCAD's, letter by letter.
"""

import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from reportlab.pdfbase.ttfonts import TTFont

SMALL, NORMAL, LARGE, HEADING = 1.8, 2.5, 3.5, 5.0
STACK_HEIGHT = 2.1
"""The height of two limits that stand one above the other."""
WIDTH_FACTOR = 0.85
LINE_PITCH = 1.7
DESCENT = 0.3
CAP_HEIGHT = 0.729
MOST_NAMED = 3
"""A warning names at most this many missing letters."""

# In letter heights, where a CAD font is wider than DejaVu Sans.
_WIDER = {0.45: "'l", 0.56: "j²", 0.67: "JfrtЇї", 0.78: ' "s-/L\\zгэєґ', 0.89: "4TГЗРУҐ«»", 1.0: "*AVXYАТХта"}
_WIDE = {letter: width for width, letters in _WIDER.items() for letter in letters} | {"Ø": 1.12, "_": 1.56}


@cache
def font() -> TTFont:
    """DejaVu Sans, from matplotlib's data: finding it by path spares the half second of importing matplotlib."""
    spec = find_spec("matplotlib")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("The drawings take their font from matplotlib, which is not installed")
    return TTFont("DejaVuSans", Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf")


@cache
def _advance(character: str) -> float:
    return max(float(font().stringWidth(character, 1 / CAP_HEIGHT)), _WIDE.get(character, 0.0))


def text_width(text: str, height: float, width_factor: float = WIDTH_FACTOR) -> float:
    return sum(map(_advance, text)) * height * width_factor


def lettering_fault(text: str) -> str | None:
    """Say what the PDF would get wrong in a text, or return None if it can letter the text as it is meant."""
    letters = dict.fromkeys(text)
    if missing := [letter for letter in letters if not font().face.charToGlyph.get(ord(letter))]:
        named = ", ".join(f"{letter} (U+{ord(letter):04X})" for letter in missing[:MOST_NAMED])
        return f"the font of the PDF has no {named}{' and more' if missing[MOST_NAMED:] else ''}, so it prints boxes"
    if any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in letters):
        return "the PDF letters from left to right only, so it prints this text in reverse"
    return None


def wrap(text: str, height: float, width: float) -> list[str]:
    """Break at spaces, but not between a number and its unit. A word too long for a line is broken inside."""
    lines: list[str] = []
    rest = text.strip()
    while text_width(rest, height) > width and len(rest) > 1:
        end, used = 0, 0.0
        while (used := used + text_width(rest[end], height)) <= width:
            end += 1
        spaces = [index for index in range(1, end + 1) if rest[index] == " "]
        end = max([index for index in spaces if not rest[index - 1].isdigit()] or spaces, default=max(end, 1))
        lines.append(rest[:end].rstrip())
        rest = rest[end:].lstrip()
    return [*lines, rest]


def fit(text: str, largest: float, width: float, depth: float) -> tuple[list[str], float]:
    """The lines and the largest height at which a text fills a cell, with its words whole if that is legible."""
    height = largest
    while True:
        lines = wrap(text, height, width)
        whole = height <= SMALL or all(text_width(word, height) <= width for word in text.split())
        if whole and height * (1 + DESCENT + LINE_PITCH * (len(lines) - 1)) <= depth:
            return lines, height
        height = next((size for size in (LARGE, NORMAL, 2.2, 2.0, SMALL) if size < height), height * 0.9)
