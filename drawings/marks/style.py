"""What the standard, the language and the tolerances make of a dimension's text, a scale and a view's name."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.marks import SizeText
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.parameters import HEATER_TITLE, Change, Drawing, Revision, Standard
from cq_reflector.geometry.model.circuit import CIRCUIT
from cq_reflector.geometry.model.limits import ASSEMBLY, general_note, limits_of
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Datum, Dimension, Fit, GeometricTolerance, Measure, Text
from cq_reflector.geometry.release.numbers import DEFAULT_STEM, drawing_number

SCALES = (10.0, 5.0, 2.0, 1.0, 1 / 2, 1 / 5, 1 / 10, 1 / 20, 1 / 50, 1 / 100)
"""Those that ISO 5455 and GOST 2.302 share."""
PLACES = f"{ASSEMBLY}-mirrors"
OF_THE_WHOLE = (PLACES, CIRCUIT)
"""The further drawings that a whole grill or heater may have."""
_SIGNS = {Measure.DIAMETER: "Ø", Measure.RADIUS: "R"}


def largest_scale(size: float, room: float) -> float:
    """The largest standard scale that draws `size` within `room`."""
    return next((scale for scale in SCALES if size * scale <= room), SCALES[-1])


def scale_name(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


@dataclass(frozen=True)
class Style:
    """What all sheets of one set share. `for_drawing` narrows it to one drawing, with the `changes` of that one.

    `numbers` holds the item number of each part, by its name, and the `unmarked` parts get no balloon. If the build has
    warned against the geometric tolerances, `caution` holds the text of that warning or its figures: profile, lamp,
    loss and allowed. At the limits of the `doubtful_sizes`, the parts may not work.
    """

    drawing: Drawing
    tolerances: Tolerances
    numbers: Mapping[str, int] = field(default_factory=dict)
    is_heater: bool = False
    stationery: Stationery = field(default_factory=Stationery)
    caution: Mapping[str, float] | str | None = None
    doubtful_sizes: Collection[str] = ()
    history: Sequence[Revision] = ()
    changes: Sequence[tuple[Revision, Change]] = ()
    unmarked: Collection[str] = ()

    def for_drawing(self, name: str) -> "Style":
        """Return the style of one drawing: its own changes, and all else as it was at the last of them."""
        if not self.history:
            return self
        *earlier, latest = self.history
        history = [*earlier, latest.issued(self.drawing, self.warning)]
        changes = [(revision, change) for revision in history for change in revision.changes if change.sheet == name]
        issue = changes[-1][0] if changes else history[0]
        if issue is history[-1]:
            return replace(self, changes=changes)
        # The title of an earlier release is already the one for a heater, if it was one.
        drawing = issue.restored(self.drawing)
        return replace(self, drawing=drawing, is_heater=False, caution=issue.warning, changes=changes)

    @cached_property
    def words(self) -> Words:
        return Words(self.drawing.sheet_language)

    @property
    def is_eskd(self) -> bool:
        return self.drawing.standard == Standard.ESKD

    @property
    def title(self) -> str:
        """The title of the whole. Only the default is translated: the user's own stays as typed."""
        if self.drawing.title not in (Drawing().title, HEATER_TITLE):
            return self.drawing.title
        return self.words("Infrared heater") if self.is_heater else self.words.phrase(self.drawing.title)

    def number(self, part: str = "") -> str:
        """Return the drawing number of the part with this name or, with no name, the number of the whole."""
        stem = self.drawing.number or DEFAULT_STEM
        return drawing_number(part, stem) if part else stem

    def document(self, name: str) -> tuple[str, str]:
        """Return the type and the number of a drawing that is not of a single part, by its name."""
        words = self.words
        if name == PLACES:
            return words("Places of the mirrors"), f"{self.number()} {words('MP')}"
        if name == CIRCUIT:
            return words("Circuit diagram"), f"{self.number()} {words('CD')}"
        if name in self.numbers:
            return words("Assembly drawing"), f"{self.number(name)} {words('AD')}"
        return words("Assembly drawing"), f"{self.number()} {words('AD')}{'' if name == ASSEMBLY else 1}"

    def notice_number(self, letter: str) -> str:
        """Return the number of the change notice of a revision."""
        return f"{self.number()} {self.words('CN')}-{letter}"

    def text(self, text: Text) -> str:
        """Translate a text. A value such as "@rail" stands for the item number of that part."""
        values = {
            name: str(self.numbers.get(value[1:], value[1:])) if isinstance(value, str) and value[:1] == "@" else value
            for name, value in text.values.items()
        }
        return self.words(text.template, **values)

    def letters(self, datums: Sequence[Datum]) -> Iterator[str]:
        """Give the letters for sections and details. Those that look like the letter of a datum are passed over."""
        taken, alike = {datum.letter for datum in datums}, str.maketrans("АВЕКМН", "ABEKMH")
        return (letter for letter in self.words.letters if letter.translate(alike) not in taken)

    @property
    def warning(self) -> str:
        """The note that warns against the geometric tolerances, if there is one."""
        if not isinstance(self.caution, Mapping):
            return self.caution or ""
        return self.words(
            "WARNING: a profile tolerance of {profile} and a lamp position of Ø{lamp} can make the heat {loss} points"
            " less even, and the design allows {allowed}. Agree on tighter tolerances with the designer before you"
            " start.",
            **self.caution,
        )

    def cautions(self, tolerance: GeometricTolerance) -> list[str]:
        """Return the notes that must be printed wherever this tolerance is."""
        return [*filter(None, [self.warning]), *map(self.text, tolerance.cautions)]

    def notes(
        self, stated: Sequence[Text], sizes: Sequence[Dimension], tolerances: Sequence[GeometricTolerance] = ()
    ) -> list[str]:
        """Return the cautions of a sheet's tolerances, its own notes, and the notes that explain its sizes."""
        notes = [note for tolerance in tolerances for note in self.cautions(tolerance)]
        notes += [self.text(note) for note in (*stated, general_note(self.tolerances))]
        if self.is_eskd and any(size.fit == Fit.REFERENCE for size in sizes):
            notes.append(self.words("* Sizes for reference."))
        return list(dict.fromkeys(notes))

    def size_warnings(self, owner: str, sizes: Sequence[Dimension]) -> list[Text]:
        """Return a note for each size at whose limits the parts may not fit or work."""
        return [
            Text(
                "WARNING: at the limits of the size {size}, the parts may not fit or work. Agree on other limits with"
                " the designer before you start.",
                {"size": round(size.value, 2)},
            )
            for size in sizes
            if f"{owner}.{size.name}" in self.doubtful_sizes
        ]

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
