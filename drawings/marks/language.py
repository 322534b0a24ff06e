"""Words and numbers in the language of the sheets. The files `words-*.toml` hold the translations."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any

from cq_reflector.drawings.parameters import Language
from cq_reflector.geometry.model.part import Text

_DECIMAL = re.compile(r"[-+]?\d+\.\d+")


@cache
def catalogue() -> dict[str, dict[str, str]]:
    paths = sorted((path for path in files(__package__).iterdir() if path.name.startswith("words-")), key=str)
    return {english: texts for path in paths for english, texts in tomllib.loads(path.read_text("utf-8")).items()}


@dataclass(frozen=True)
class Words(Formatter):
    """A text that the catalogue lacks stays in English."""

    language: Language

    @property
    def decimal_sign(self) -> str:
        return "." if self.language == Language.ENGLISH else ","

    @property
    def letters(self) -> str:
        """Those that may name a section or a detail, in order."""
        return "ABCDEFGHJKLMN" if self.language == Language.ENGLISH else "АБВГДЕЖИКЛМНП"

    def __call__(self, template: str, **values: float | str | Text) -> str:
        return self.vformat(self.phrase(template), (), values)

    def text(self, text: Text) -> str:
        return self(text.template, **text.values)

    def phrase(self, english: str) -> str:
        """The translation of a text with no fields in it, whatever characters it holds."""
        return catalogue().get(english, {}).get(self.language, english)

    def number(self, value: float, decimals: int = 2, signed: bool = False) -> str:
        """Without trailing zeros, and zero without a sign."""
        digits = f"{value:{'+' if signed else ''}.{decimals}f}"
        if float(digits) == 0:
            return "0"
        return (digits.rstrip("0").rstrip(".") if decimals else digits).replace(".", self.decimal_sign)

    def format_field(self, value: Any, format_spec: str) -> str:
        """A value of one or two letters is a designation, such as a datum's, and no word."""
        if isinstance(value, Text):
            return self.text(value)
        if isinstance(value, str) and not _DECIMAL.fullmatch(value):
            return self.phrase(value) if len(value) > 2 else value
        if isinstance(value, str) or format_spec:
            return format(value, format_spec).replace(".", self.decimal_sign)
        return self.number(value, 3)
