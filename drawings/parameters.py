"""The drawing standard, its language and the title block's fields."""

import unicodedata
from dataclasses import dataclass
from enum import StrEnum

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.keys import Table, key

HEATER_TITLE = "Infrared heater"
"""What takes the place of the default title if the design is a heater."""

# The most characters that a field of the title block shows legibly.
MAX_CHARACTERS = {
    "title": 80,
    "company": 60,
    "number": 32,
    "drawn_by": 20,
    "checked_by": 20,
    "approved_by": 20,
    "date": 10,
    "revision": 4,
}


class Standard(StrEnum):
    ISO = "iso"
    ESKD = "eskd"


class Language(StrEnum):
    ENGLISH = "en"
    UKRAINIAN = "uk"
    RUSSIAN = "ru"


@dataclass(frozen=True, kw_only=True)
class Drawing(Table):
    """How the sheets look, and what their title block says. A name or a date that is not given stays blank."""

    table = "drawing"

    standard: Standard = key(Standard.ISO, "The standard for the frame, the title block and the signs")
    language: Language | None = key(
        None, "The language of the sheets; left open, it is English for iso and Ukrainian for eskd"
    )
    title: str = key("Infrared grill", "The name of the whole grill or heater")
    company: str = key("", "The company that owns the drawings")
    number: str = key("", "The number of the whole, or IR-100 if you give none; a part's sheet adds its item number")
    drawn_by: str = key("", "The name of the person who made the drawings")
    checked_by: str = key("", "The name of the person who checked them")
    approved_by: str = key("", "The name of the person who approved them")
    date: str = key("", "The date of issue, which is shown as you type it")
    revision: str = key("", "The letter or number of the revision")
    template: str | None = key(None, "A DXF file with your own title block or frame, whose attributes are filled in")
    logo: str | None = key(None, "A DXF file with your logo, which is drawn on every sheet")

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, most in MAX_CHARACTERS.items():
            text = getattr(self, name)
            if len(text) > most:
                raise DesignError(
                    f"drawing.{name}",
                    f"{len(text)} characters do not fit the title block",
                    f"Shorten it to {most} or fewer",
                )
            for character in text:
                if unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp"):
                    raise DesignError(
                        f"drawing.{name}",
                        f"it holds the control character {character!r}",
                        "Give one line of plain text",
                    )

    @property
    def sheet_language(self) -> Language:
        return self.language or (Language.UKRAINIAN if self.standard == Standard.ESKD else Language.ENGLISH)
