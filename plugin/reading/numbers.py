"""Reads numbers as people and spreadsheets write them."""

import re
import unicodedata

_DASHES = str.maketrans("−–‒", "---")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ '’,.])\d{3}(\1\d{3})*(?P<decimals>(?!\1)[.,]\d+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


def parse_number(text: str) -> float | None:
    """Return the value of 12.5, 12,5, 1.25E+01, 1 250,5, −3, 3- or (3), or else None. A lone comma is decimal."""
    if _PLAIN.fullmatch(text):
        return float(text)
    text = _tidied(text)
    if _PLAIN.fullmatch(plain := text.replace(",", ".")):
        return float(plain)
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    return None


def unclear_sign(text: str) -> str | None:
    """Return the comma of 1,250 or the point of 1.250, which may be a decimal sign or group thousands."""
    found = _EITHER_WAY.fullmatch(_tidied(text))
    return found[1] if found else None


def grouping_sign(text: str) -> str | None:
    """Return the sign that plainly groups thousands, as in 1,250.5."""
    found = _GROUPED.fullmatch(_tidied(text))
    return found[1] if found and not unclear_sign(text) else None


def _tidied(text: str) -> str:
    if "²" in text or "³" in text:  # Normalising would turn these into digits.
        return text
    text = unicodedata.normalize("NFKC", text).translate(_DASHES).strip()
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text
