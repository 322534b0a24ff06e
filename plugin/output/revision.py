"""Builds a design as the next revision of the release that `drawing.previous` names. This module needs CadQuery."""

import csv
import re
import shutil
import warnings
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.cache.profiles import Progress, shared_profile, used_design
from cq_reflector.design.design import Design
from cq_reflector.design.differences import changed_keys
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.parameters import OF_THE_ISSUE, Drawing, Release, Revision, Standard
from cq_reflector.drawings.sheets.change_notice import NOTICE, key_notes
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from cq_reflector.drawings.writers.revising import Edition, Revising
from cq_reflector.errors import DesignWarning, warn
from cq_reflector.geometry.release.facts import facts_of, mark_of
from cq_reflector.geometry.release.numbers import REGISTER, drawing_number
from cq_reflector.output.folder import as_written
from cq_reflector.output.groups import DESIGN_FILE
from cq_reflector.output.study import BuildStudy, build_study
from cq_reflector.output.writing import listed_assembly
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.profile import Profile

KEY = "drawing.previous"
LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"
"""I and O are left out, because they look like digits."""
STATIONERY = ("template", "logo")
UNLISTED = ("cost.", *(f"drawing.{name}" for name in (*OF_THE_ISSUE, *STATIONERY, "revision", "previous")))
"""A change notice goes to the workshop, so it names no prices and no paths. Its title block shows the others."""
MOST_NAMED = 4


@dataclass(frozen=True)
class Previous:
    """The release that a design replaces, and the `letter` of the new one."""

    path: Path
    design: Design
    letter: str

    @classmethod
    def of(cls, drawing: Drawing) -> "Previous":
        """Read the release that `drawing` names. Raises `DesignError` if the new one cannot follow it."""
        path = design_file(Path(drawing.previous or ""))
        with _as_previous(path):
            design = Design.load(path)
            _check_letter(design)
        if design.drawing.previous:
            raise DesignError(
                KEY,
                f"{path} names a previous release itself, so it does not hold the history",
                f"Give the {DESIGN_FILE} that its build wrote",
            )
        taken = [design.drawing.revision, *(revision.letter for revision in design.release.revisions)]
        following = next_letter(taken[0], drawing.standard)
        if (letter := drawing.revision or following) in ("", *taken):
            cause = f'"{letter}" is already released in {path}' if letter else f'no letter follows "{taken[0]}"'
            remedy = f'Give "{following}"' if following and following not in taken else "Give a new letter or number"
            raise DesignError("drawing.revision", cause, remedy)
        return cls(path, design, letter)

    def replaced_by(
        self, design: Design, stationery: Stationery, outputs: Collection[str], progress: Callable[[str, float], None]
    ) -> tuple[Design, Profile, BuildStudy]:
        """Solve and study a design, and return it as the next revision, with every value that it left open."""
        profile = shared_profile(design, progress)
        used = used_design(design, profile)
        if not design.tailored.sheets:
            used, profile = with_released_mirror(used, profile, self.design)
        study = build_study(used, profile, [*outputs, "drawings"], progress)
        progress("Comparing with the previous release", 0)
        return self._revised(used, profile, stationery, study.caution, progress), profile, study

    def _revised(
        self,
        used: Design,
        profile: Profile,
        stationery: Stationery,
        caution: Mapping[str, float] | None,
        progress: Progress,
    ) -> Design:
        """Return a used design as the next revision. It holds the whole history, and names no previous release."""
        with _as_previous(self.path):
            old_profile = shared_profile(self.design, progress)
            old = used_design(self.design, old_profile)
            drawings = DrawingSet(shared_assembly(old, old_profile), old.forming)
            old_caution = build_study(old, old_profile, ["drawings"], progress).caution
        *earlier, latest = old.release.revisions or [Revision(letter=old.drawing.revision)]
        before = Edition(drawings, drawings.style(old.drawing, stationery, old_caution, [*earlier, latest]))
        history = (*earlier, latest.issued(old.drawing, before.style.warning))
        drawing = replace(used.drawing, revision=self.letter, previous=None)
        drawings = DrawingSet(shared_assembly(used, profile), used.forming)
        now = Edition(drawings, drawings.style(drawing, stationery, caution, history))
        released, numbers = self._released(before)
        has_new_form = _form(old.drawing, released or {}) != _form(drawing, _stationery_marks(drawing))
        keys = [each for each in changed_keys(old, used) if not each.key.startswith(UNLISTED)]
        notes = key_notes({each.key: each.shown for each in keys}, now.style.words)
        revision = Revising(before, now, released, numbers, has_new_form).revision(notes)
        if not has_new_form:
            warn(_kept_fields(old.drawing, drawing))
        return used.model_copy(update={"drawing": drawing, "release": Release(revisions=(*history, revision))})

    def keep_sheets(self, revision: Revision, folder: Path) -> None:
        """Put the released files in place of the sheets in `folder` that the revision leaves alone.

        They say the same, but another computer or another version of the program may have drawn them in other bytes.
        """
        if self.path not in as_written(self.path.parent, DESIGN_FILE):
            return
        released, drawn = _by_drawing(as_written(self.path.parent, "drawings/")), _by_drawing(folder.iterdir())
        for name in drawn.keys() - {NOTICE, *(change.sheet for change in revision.changes)}:
            if len(released[name]) == len(drawn[name]):
                for path in released[name]:
                    shutil.copyfile(path, folder / path.name)

    def _released(self, rebuilt: Edition) -> tuple[Mapping[str, str] | None, dict[str, str]]:
        """Return the marks of the release, if they can be known, and the drawing number of each part that it made."""
        stem, marks = self.design.drawing.number, self.design.release.marks
        made = {name: document.number for name, document in rebuilt.documents().items() if name in rebuilt.facts}
        if marks:
            numbers = {name: drawing_number(name, stem) for name in REGISTER} | made
            return marks, {name: numbers[name] for name in marks if name in numbers}
        if self.path.name == DESIGN_FILE and (items := _made_items(self.path.with_name("bom.csv"))):
            warn([f"{self.path} is from a version that saved no marks of its parts, so every sheet is revised."])
            return None, {name: f"{rebuilt.style.number()}.{item:0>3}" for name, item in items.items()}
        warn(
            [
                f"{self.path} holds no marks of the parts that were released, so they are taken to be those that this"
                f" version builds from it. To be sure, give the folder of the release in {KEY}."
            ]
        )
        with _as_previous(self.path):
            marks = rebuilt.marks | _stationery_marks(self.design.drawing)
        return marks, made


def design_file(path: Path) -> Path:
    """Return the path itself, or the saved design in it if it is the folder of a release."""
    return path / DESIGN_FILE if path.is_dir() else path


def next_letter(letter: str, standard: Standard) -> str:
    """Return the revision that follows this one, or "" if that is unclear. ESKD counts its changes in numbers."""
    if letter in ("", "-"):
        return "1" if standard == Standard.ESKD else LETTERS[0]
    if number := re.search(r"[0-9]+$", letter):
        return f"{letter[: number.start()]}{int(number[0]) + 1:0{len(number[0])}}"
    return LETTERS.partition(letter)[2][:1] if len(letter) == 1 else ""


def _check_letter(design: Design) -> None:
    """Refuse a saved design whose letter was changed by hand: its history would then describe other sheets."""
    if design.release.revisions and (letter := design.release.revisions[-1].letter) != design.drawing.revision:
        raise DesignError(
            "drawing.revision",
            f'the history of this design ends with revision "{letter}"',
            f'Give "{letter}", or name that release in {KEY}',
        )


def with_released_mirror(used: Design, profile: Profile, released: Design) -> tuple[Design, Profile]:
    """Return a used design and its profile with the tailored mirror of a release, if nothing that shapes it changed.

    Tailoring it anew may give a slightly different curve on another computer.
    """
    stored = released.tailored
    if not stored.sheets or stored == used.tailored or stored.shaped_by != used.tailored.shaped_by:
        return used, profile
    used = used.model_copy(update={"tailored": stored})
    return used, shared_profile(used)


def with_marks(used: Design, profile: Profile) -> Design:
    """Return a used design with the marks of what it builds. Warn if a revision no longer builds what it released."""
    _check_letter(used)
    if used.release.revisions and (names := unlike_release(used, profile)):
        warn(
            [
                f"This design no longer builds what revision {used.drawing.revision} released ({names}), but the sheets"
                f" keep their letters. To revise them, name that release in {KEY} and give the next letter."
            ]
        )
    marks = _marks(used, profile) | _stationery_marks(used.drawing)
    return used.model_copy(update={"release": replace(used.release, marks=marks)})


def unlike_release(used: Design, profile: Profile) -> str:
    """Name what a design builds otherwise than its saved marks say: it was edited, or the program has changed."""
    if not (released := used.release.marks):
        return ""
    names = [name for name, mark in _marks(used, profile).items() if released.get(name) != mark]
    return ", ".join(names[:MOST_NAMED]) + (" and more" if names[MOST_NAMED:] else "")


def _marks(used: Design, profile: Profile) -> dict[str, str]:
    return {name: mark_of(facts) for name, facts in facts_of(listed_assembly(used, profile)).items()}


@contextmanager
def _as_previous(path: Path) -> Iterator[None]:
    """Wrap work on the previous release. Its warnings are no longer news, and its faults are those of the key."""
    try:
        with warnings.catch_warnings(action="ignore", category=DesignWarning):
            yield
    except DesignError as error:
        where = "" if error.key.startswith(str(path)) else f"in {path}, "
        remedy = error.remedy if path.is_file() else f"Give the {DESIGN_FILE} of the release, or its folder"
        raise DesignError(KEY, f"{where}{error.key}: {error.cause}", remedy) from None
    except OSError as error:
        raise DesignError(KEY, f"{error.filename} cannot be read ({error.strerror})", "Restore that file") from None


def _stationery_marks(drawing: Drawing) -> dict[str, str]:
    paths = {name: getattr(drawing, name) for name in STATIONERY}
    return {f"drawing-{name}": mark_of(Path(path).read_bytes()) for name, path in paths.items() if path}


def _form(drawing: Drawing, marks: Mapping[str, str]) -> tuple[object, ...]:
    """Return what all sheets of a set must have in common."""
    stationery = (marks.get(f"drawing-{name}") for name in STATIONERY)
    return drawing.standard, drawing.sheet_language, drawing_number("", drawing.number), *stationery


def _kept_fields(old: Drawing, new: Drawing) -> list[str]:
    return [
        f"Only the revised sheets show the new drawing.{name}. To issue every sheet anew, build without {KEY}."
        for name in ("title", "company")
        if getattr(old, name) != getattr(new, name)
    ]


def _made_items(path: Path) -> dict[str, str]:
    """Return the item number of each made part in a parts list. Versions without marks numbered the drawings so."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            return {row["name"]: row["item"] for row in csv.DictReader(file) if row["made_or_bought"] == "made"}
    except (OSError, ValueError, KeyError, csv.Error):
        return {}


def _by_drawing(paths: Iterable[Path]) -> dict[str, list[Path]]:
    sheets = defaultdict(list)
    for path in paths:
        if path.suffix == ".dxf":
            sheets[re.sub(r"-sheet-\d+$", "", path.stem)].append(path)
    return sheets
