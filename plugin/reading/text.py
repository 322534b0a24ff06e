"""Decodes a file's bytes, in the encodings that editors and spreadsheets write."""

import codecs
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from cq_reflector.solver.errors import DesignError

MAX_FILE_BYTES = 16_000_000
MAX_LINES = 300_000
UNREADABLE = "\ufffd"
"""This stands for a character whose code page is unclear. It matters only where it lands in a value."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_CODE_FENCE = re.compile(r"\s*```\w*\s*")
_WORD = re.compile(r"[^\W\d_µ²³]+")
_CYRILLIC_WORD = re.compile("[А-яЁёЄєІіЇїҐґЎў]+")
_SIGNS = set("°±×÷µ²³·№§©®™€£«»„“”‘’–—…•\xa0")
_SIGN_INSIDE_WORD = re.compile(r"[^\W\d][±÷§©®™€£«»„“”‘•№][^\W\d]")


def read_bytes(path: Path, most: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except FileNotFoundError:
        raise DesignError(str(path), "there is no such file", "Check its name and folder") from None
    except (OSError, ValueError) as error:
        reason = "it is a folder" if path.is_dir() else getattr(error, "strerror", None) or error
        raise DesignError(str(path), f"the file cannot be read ({reason})") from None
    if len(content) > most:
        raise DesignError(str(path), "the file is too large", f"Give one of at most {most // 10**6} MB")
    return content


class TextFile(NamedTuple):
    """`code_page` names the encoding where it had to be judged from the words."""

    lines: list[str]
    code_page: str | None


def read_text(path: Path) -> TextFile:
    """Return the lines of a file. A Markdown code fence, as pasted from a manual, becomes an empty line."""
    content = read_bytes(path)
    encoding = _unicode_encoding(content)
    code_page = None if encoding else _code_page(content)
    text = content.decode(encoding or code_page or "utf-8", "replace").replace("\ufeff", "").rstrip("\x1a")
    text = _TERMINAL_COLOUR.sub("", text)
    if len(re.findall("[\0-\x08]", text[:10_000])) > min(len(text), 10_000) / 100:
        raise DesignError(str(path), "this is not a text file", "Save it as plain text; from a spreadsheet, as CSV")
    lines = re.split(r"\r\r?\n|[\r\n\v\f\x85\u2028\u2029]", text, maxsplit=MAX_LINES)
    if len(lines) > MAX_LINES:
        raise DesignError(str(path), "the file has too many lines", f"Give at most {MAX_LINES}")
    return TextFile(["" if _CODE_FENCE.fullmatch(line) else line for line in lines], code_page)


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", content[1::2]), ("utf-16-be", content[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(content: bytes) -> str | None:
    """Return Windows-1251 or 1252, if just one of them spells words or both read alike. No file marks either."""
    pages = (("Windows-1251", _is_cyrillic), ("Windows-1252", _is_western))
    fits = {text: page for page, is_word in pages if _spells_words(text := content.decode(page, "replace"), is_word)}
    return fits.popitem()[1] if len(fits) == 1 else None


def _spells_words(text: str, is_word: Callable[[str], bool]) -> bool:
    words = {word for word in _WORD.findall(text) if not word.isascii()}
    signs = {sign for sign in set(_WORD.sub("", text)) if not sign.isascii()}
    is_sound = signs <= _SIGNS and not _SIGN_INSIDE_WORD.search(text)
    return is_sound and all(is_word(word) and _is_cased_as_usual(word) for word in words)


def _is_cyrillic(word: str) -> bool:
    return _CYRILLIC_WORD.fullmatch(word) is not None


def _is_western(word: str) -> bool:
    plain = sum(letter.isascii() for letter in word)
    latin = all(unicodedata.name(letter).startswith("LATIN") for letter in word)
    return latin and (len(word) == 1 or len(word) <= 3 * plain)


def _is_cased_as_usual(word: str) -> bool:
    """Tell whether a word is cased like "гриль", "Гриль", "ГРИЛЬ" or "кВт"."""
    return word.isupper() or word[2:] == word[2:].lower()
