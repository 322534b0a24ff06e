"""The drawing standard, its language and the title block's fields, and the history of the revisions."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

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
OF_THE_ISSUE = ("title", "company", "drawn_by", "checked_by", "approved_by", "date")
"""A sheet keeps these fields as they were when it was last revised."""
MOST_CHANGE_CHARACTERS = 400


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
    number: str = key(
        "", "The number of the whole, or IR-100 if you give none; a part's sheet adds its own three digits"
    )
    drawn_by: str = key("", "The name of the person who made the drawings")
    checked_by: str = key("", "The name of the person who checked them")
    approved_by: str = key("", "The name of the person who approved them")
    date: str = key("", "The date of issue, which is shown as you type it")
    revision: str = key("", "The letter or number of the revision")
    previous: str | None = key(
        None, "The design.toml of the release that this one replaces, or its folder; only changed sheets are revised"
    )
    template: str | None = key(None, "A DXF file with your own title block or frame, whose fields are filled in")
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

    @property
    def sheet_language(self) -> Language:
        return self.language or (Language.UKRAINIAN if self.standard == Standard.ESKD else Language.ENGLISH)


def _check_length(name: str, text: str) -> None:
    if len(text) > MOST_CHANGE_CHARACTERS:
        raise DesignError(name, f"{len(text)} characters are too many", f"Shorten it to {MOST_CHANGE_CHARACTERS}")


class Action(StrEnum):
    REPLACED = "replaced"
    NEW = "new"
    WITHDRAWN = "withdrawn"


@dataclass(frozen=True, kw_only=True)
class Change(Table):
    """What one revision did to one drawing."""

    table = "release.revisions.changes"

    sheet: str = key("", "The name of the drawing's file, without .dxf")
    number: str = key("", "The number of the drawing")
    action: Action = key(Action.REPLACED, "What became of the drawing")
    text: str = key("", "What changed, as the revision table says it")

    def __post_init__(self) -> None:
        for name in ("sheet", "number", "text"):
            _check_length(f"{self.table}.{name}", getattr(self, name))


@dataclass(frozen=True, kw_only=True)
class Revision(Table):
    """One release of the drawings. The latest has no `title_block` or `warning`, because the design gives those."""

    table = "release.revisions"

    letter: str = key("", "The letter or number of the revision")
    title_block: dict[str, str] = field(
        default_factory=dict,
        hash=False,
        metadata={"doc": "The title, the company, the names and the date that its sheets show"},
    )
    warning: str = key("", "The warning about the tolerances that its sheets print")
    changes: tuple[Change, ...] = key((), "The drawings that it revised, added or withdrew")
    notes: tuple[str, ...] = key((), "The notes of its change notice")

    def __post_init__(self) -> None:
        if unknown := self.title_block.keys() - OF_THE_ISSUE:
            remedy = f"The keys are {', '.join(OF_THE_ISSUE)}"
            raise DesignError(f"{self.table}.title_block.{min(unknown)[:40]}", "there is no such key", remedy)
        try:
            self.restored(Drawing())
        except DesignError as error:
            raise DesignError(self.table, f"in its {error.key}, {error.cause}", error.remedy) from None
        for text in (self.warning, *self.notes):
            _check_length(self.table, text)

    def issued(self, drawing: Drawing, warning: str) -> "Revision":
        """Return the revision with all that its sheets take from its design, so that later ones can draw them again."""
        return replace(self, title_block={name: getattr(drawing, name) for name in OF_THE_ISSUE}, warning=warning)

    def restored(self, drawing: Drawing) -> Drawing:
        """Return `drawing` with the title block of this revision."""
        fields: dict[str, Any] = self.title_block
        return replace(drawing, revision=self.letter, **fields)


@dataclass(frozen=True, kw_only=True)
class Release(Table):
    """What a build has released. The build writes this table, and the next revision reads it."""

    table = "release"

    marks: dict[str, str] = field(
        default_factory=dict,
        compare=False,
        metadata={"doc": "A digest of each part, each assembly, the template and the logo"},
    )
    revisions: tuple[Revision, ...] = key((), "Every release up to this one, the oldest first")
