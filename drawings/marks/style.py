"""What the standard, the language and the tolerances make of a dimension's text, a scale and a view's name."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.marks import SizeText
from cq_reflector.drawings.parameters import Drawing, Standard
from cq_reflector.geometry.model.limits import ASSEMBLY, general_note, limits_of
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Dimension, Fit, Measure, Text

SCALES = (10.0, 5.0, 2.0, 1.0, 1 / 2, 1 / 5, 1 / 10, 1 / 20, 1 / 50, 1 / 100)
"""Those that ISO 5455 and GOST 2.302 share."""
PLACES = f"{ASSEMBLY}-mirrors"
_SIGNS = {Measure.DIAMETER: "Ø", Measure.RADIUS: "R"}


def largest_scale(size: float, room: float) -> float:
    """The largest standard scale that draws `size` within `room`."""
    return next((scale for scale in SCALES if size * scale <= room), SCALES[-1])


def scale_name(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


@dataclass(frozen=True)
class Style:
    drawing: Drawing
    tolerances: Tolerances

    @cached_property
    def words(self) -> Words:
        return Words(self.drawing.sheet_language)

    @property
    def is_eskd(self) -> bool:
        return self.drawing.standard == Standard.ESKD

    @property
    def title(self) -> str:
        """Of the whole. Only the default is translated: the user's own stays as typed."""
        title = self.drawing.title
        return self.words.phrase(title) if title == Drawing().title else title

    def number(self, item: int | None = None) -> str:
        """Of a part's document or, with no item, of the whole. It is blank if the user gave none."""
        stem = self.drawing.number
        return f"{stem}.{item:03d}" if stem and item else stem

    def document(self, name: str) -> tuple[str, str]:
        """The type and the number of the general view or of the mirrors' places."""
        words = self.words
        kind, code = (
            (words("General view"), words("GV")) if name == ASSEMBLY else (words("Places of the mirrors"), words("MP"))
        )
        return kind, self.number() and f"{self.number()} {code}"

    def notes(self, stated: Sequence[Text], sizes: Sequence[Dimension]) -> list[str]:
        """A sheet's own notes, and those that explain its sizes."""
        notes = [self.words.text(note) for note in (*stated, general_note(self.tolerances))]
        if self.is_eskd and any(size.fit == Fit.REFERENCE for size in sizes):
            notes.append(self.words("* Sizes for reference."))
        return notes

    def wording(self, owner: str, dimension: Dimension) -> SizeText:
        words, before = self.words, _SIGNS.get(dimension.measure, "")
        if dimension.count > 1:
            before = f"{dimension.count}× {before}"
        number = words.number(dimension.value)
        if dimension.fit == Fit.REFERENCE:
            return SizeText(before, number, "*") if self.is_eskd else SizeText(f"({before}", number, ")")
        if dimension.fit == Fit.BASIC:
            return SizeText(before, number, "")
        limits = limits_of(owner, dimension, self.tolerances)
        if limits.upper == -limits.lower:
            both = f"±{words.number(limits.upper, 4)}"
            return SizeText(
                before, number, f" {limits.label} ({both})" if limits.label and not limits.general else f" {both}"
            )
        # GOST 2.307 leaves a deviation of zero out; ISO 129-1 writes it.
        upper, lower = (
            words.number(value, 4, signed=True) if value else "" if self.is_eskd else "0"
            for value in (limits.upper, limits.lower)
        )
        # Limits stand in brackets only where they repeat a class: alone, brackets would mark them as for reference.
        after, last = (f" {limits.label} (", ")") if limits.label else (" ", "")
        return SizeText(before, number, after, (upper, lower), last)
