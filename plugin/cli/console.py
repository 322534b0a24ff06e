"""Printing to a console or a pipe whose encoding lacks some of our signs, as Windows-1251 lacks × and ²."""

import codecs
import io
import sys
import unicodedata

HANDLER = "cq-reflector-spelling"
SPELLINGS = {
    "×": "x",
    "−": "-",
    "–": "-",
    "—": "-",
    "·": "*",
    "±": "+/-",
    "°": "deg ",
    "Ø": "dia. ",
    "µ": "u",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "€": "EUR",
    "₴": "UAH",
}


def print_on_any_console() -> None:
    """Make the standard streams spell out each sign that they cannot encode."""
    codecs.register_error(HANDLER, _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=HANDLER)


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


def _spelling(sign: str) -> str:
    """Give a sign in ASCII: ² is 2, é is e and β is beta. A letter with no such spelling keeps its code."""
    if sign in SPELLINGS:
        return SPELLINGS[sign]
    if (name := unicodedata.name(sign, "")).startswith("GREEK "):
        return name.split()[-1].lower()
    plain = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore")
    return (plain or sign.encode("ascii", "backslashreplace")).decode()
