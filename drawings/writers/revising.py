"""Finds the drawings that a new release revises, adds and withdraws, and words each change.

A part or an assembly has changed if its mark differs from the one that was released. So a change counts even if the
program made it, and a new look of a sheet does not. Any other drawing is drawn for both releases and compared.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from textwrap import shorten

import numpy as np

from cq_reflector.drawings.marks.marks import Area, Label, Mark, plain_marks
from cq_reflector.drawings.marks.style import PLACES, Style
from cq_reflector.drawings.parameters import MOST_CHANGE_CHARACTERS, Action, Change, Revision
from cq_reflector.drawings.sheets.assembly_sheet import technical_data
from cq_reflector.drawings.sheets.parts_list import in_listed_order
from cq_reflector.drawings.writers.drawing_set import Document, DrawingSet, drawn_pages
from cq_reflector.geometry.model.circuit import CIRCUIT
from cq_reflector.geometry.model.limits import ASSEMBLY
from cq_reflector.geometry.model.part import Source, Text
from cq_reflector.geometry.release.differences import PartChanges, differences, of_members
from cq_reflector.geometry.release.equipment import equipment
from cq_reflector.geometry.release.facts import AssemblyFacts, Facts, facts_of, mark_of

SAME_PLACE = 0.01
"""Two marks that are this near are in the same place, mm on paper."""


@dataclass(frozen=True)
class Edition:
    """The drawings of one design, as this program makes them."""

    drawings: DrawingSet
    style: Style

    @cached_property
    def facts(self) -> dict[str, Facts]:
        return facts_of(in_listed_order(self.drawings.assembly, self.style.drawing))

    @cached_property
    def marks(self) -> dict[str, str]:
        return {name: mark_of(facts) for name, facts in self.facts.items()}

    @property
    def whole(self) -> AssemblyFacts:
        facts = self.facts[ASSEMBLY]
        assert isinstance(facts, AssemblyFacts)
        return facts

    def shown_on(self, name: str) -> AssemblyFacts:
        """Return the facts of the whole, with only the items that can be on the drawing of this name."""
        parts = self.drawings.assembly.parts
        absent = {
            PLACES: {part.name for part in parts if not part.forming},
            CIRCUIT: {part.name for part in parts if part.source == Source.MADE},
        }.get(name, ())
        return replace(self.whole, items={each: item for each, item in self.whole.items.items() if each not in absent})

    def documents(self, style: Style | None = None) -> dict[str, Document]:
        """Return every document by its name. The specifications name no paper."""
        style = style or self.style
        drawings = self.drawings.documents(style)
        specifications = self.drawings.specifications({each.name: "" for each in drawings}, style)
        return {each.name: each for each in (*specifications, *drawings)}


@dataclass(frozen=True)
class Revising:
    """The step from the `old` edition to the `new` one.

    `released` holds the marks that the old release saved, and is None if it is known that they are missing. `numbers`
    holds the drawing number of each part that it made. With `has_new_form`, every title block changes.
    """

    old: Edition
    new: Edition
    released: Mapping[str, str] | None
    numbers: Mapping[str, str]
    has_new_form: bool

    def revision(self, notes: Sequence[str]) -> Revision:
        """Return the new revision. Its notice has these `notes`, and then what became of bought parts and tools."""
        documents = self.new.documents()
        changes = [self._change(document, texts) for document in documents.values() if (texts := self._texts(document))]
        changes += self._for_their_papers(changes)
        withdrawn = self.new.style.words("Withdrawn.")
        changes += [
            Change(sheet=name, number=number, action=Action.WITHDRAWN, text=withdrawn)
            for name, number in self._numbers.items()
            if name not in documents
        ]
        notes = [*notes, *map(self.new.style.words.text, (*self._of_bought_parts(), *self._of_equipment()))]
        shortened = tuple(shorten(note, MOST_CHANGE_CHARACTERS, placeholder=" ...") for note in notes)
        return Revision(
            letter=self.new.style.drawing.revision, changes=tuple(changes), notes=shortened if changes else ()
        )

    @cached_property
    def _numbers(self) -> dict[str, str]:
        """The number of each drawing of the old release."""
        others = {name: each.number for name, each in self.old.documents().items() if name not in self._made}
        if self.released is None:
            # The versions that saved no marks drew only the parts, the assemblies and their lists.
            others = {name: number for name, number in others.items() if not self._mirror_of(name)}
        return others | dict(self.numbers)

    def _mirror_of(self, name: str) -> str:
        """Return the name of the mirror whose tool or gauge this drawing shows, or "" for any other drawing."""
        mirror, _, kind = name.rpartition("-")
        return mirror if kind in ("tool", "gauge") and mirror in self._made else ""

    @cached_property
    def _made(self) -> set[str]:
        assemblies = (self.old.drawings.assembly, self.new.drawings.assembly)
        return {part.name for assembly in assemblies for part in assembly.parts if part.source == Source.MADE}

    @cached_property
    def _titles(self) -> dict[str, str]:
        """A short name for each part. What follows a comma in that of a bought part is only needed to order it."""
        parts = (*self.old.drawings.assembly.parts, *self.new.drawings.assembly.parts)
        titles = {part.name: self.new.style.text(part.title) for part in parts}
        return {name: title if name in self._made else title.partition(", ")[0] for name, title in titles.items()}

    def _was_otherwise(self, name: str) -> bool:
        """Tell whether this program makes something else of the old design than what was released."""
        return self.released is None or self.released.get(name) != self.old.marks.get(name)

    def _change(self, document: Document, texts: Iterable[Text]) -> Change:
        text = shorten(" ".join(map(self.new.style.words.text, texts)), MOST_CHANGE_CHARACTERS, placeholder=" ...")
        action = Action.REPLACED if document.name in self._numbers else Action.NEW
        return Change(sheet=document.name, number=document.number, action=action, text=text)

    def _texts(self, document: Document) -> list[Text]:
        """Return what has changed on a drawing."""
        name = document.name
        if name not in self._numbers:
            return [Text("New drawing.")]
        texts = self._of_subject(name) if name in self.new.facts else self._of_sheets(name)
        if self._numbers[name] != document.number:
            texts.append(Text("Its number was {number}.", {"number": self._numbers[name]}))
        return [*texts, Text("Title block or language changed.")] if self.has_new_form else texts

    def _of_subject(self, name: str) -> list[Text]:
        """Return what has changed of a part or an assembly."""
        texts = []
        if self.released is None or self.released.get(name) != self.new.marks[name]:
            if name in self.old.facts:
                texts += differences(self.old.facts[name], self.new.facts[name], self._titles)
            if self._was_otherwise(name):
                texts.append(_redrawn())
        if name == ASSEMBLY:
            style = self.old.style
            if not _are_alike(*(technical_data(each.drawings.assembly, style) for each in (self.old, self.new))):
                texts.append(Text("Technical data changed."))
        return texts

    def _of_sheets(self, name: str) -> list[Text]:
        """Return what has changed on a drawing that shows no one part or assembly."""
        texts = []
        before = replace(self.old.style, history=(), caution=None)
        now = replace(self.new.style, drawing=before.drawing, stationery=before.stationery, history=(), caution=None)
        if not self._draw_alike(self.old.documents(before)[name], self.new.documents(now)[name]):
            texts += self._causes(name) or [Text("Contents changed.")]
        return [*texts, _redrawn()] if self._was_otherwise(self._mirror_of(name) or ASSEMBLY) else texts

    def _causes(self, name: str) -> list[Text]:
        """Return the changes of the design that such a drawing follows."""
        if not (mirror := self._mirror_of(name)):
            return of_members(self.old.shown_on(name), self.new.shown_on(name), self._titles)
        is_other = self.old.whole.parts[mirror] != self.new.whole.parts[mirror]
        texts = [Text("It follows the changed mirror.")] if is_other else []
        editions = (self.old, self.new)
        found = [tool.stock.yield_strength for each in editions for tool in each.drawings.tools if tool.name == name]
        if len(set(found)) > 1:
            texts.append(Text("Yield strength {old} is now {new} MPa.", {"old": found[0], "new": found[1]}))
        return texts

    def _for_their_papers(self, changes: Sequence[Change]) -> list[Change]:
        """Return a change for each further specification that lists a revised drawing whose paper has changed."""
        names = {change.sheet for change in changes}
        if all(each.name in names for each in self.new.drawings.specifications({}, self.new.style)):
            return []
        revision = Revision(letter=self.new.style.drawing.revision, changes=tuple(changes))
        revised = replace(self.new.style, history=[*self.new.style.history, revision])
        both = []
        for edition, style in ((self.old, self.old.style), (self.new, revised)):
            drawn = drawn_pages([each for each in edition.drawings.documents(style) if each.name in names])
            papers = {page.name: page.paper for page in drawn}
            both.append({each.name: each for each in edition.drawings.specifications(papers, self.new.style)})
        return [
            self._change(document, [Text("The paper size of a drawing changed.")])
            for name, document in both[1].items()
            if name not in names and not self._draw_alike(both[0][name], document)
        ]

    @staticmethod
    def _draw_alike(old: Document, new: Document) -> bool:
        return _are_alike(*([mark for page in document() for mark in page.marks] for document in (old, new)))

    def _of_bought_parts(self) -> list[Text]:
        """Return a note for each bought part that changed, came or went, and for each other quantity that changed."""
        old, new = ({item.part.name: item for item in each.drawings.assembly.items} for each in (self.old, self.new))
        words, parts = (
            self.new.style.words,
            PartChanges.between(
                *({name: each.facts[name] for name in items} for each, items in ((self.old, old), (self.new, new)))
            ),
        )
        texts = [
            Text("Order this instead: {part}.", {"part": words.text(new[name].part.title)})
            for name in parts.changed
            if name not in self._made
        ]
        for name, item in (old | new).items():
            before, now = (items[name].quantity if name in items else 0 for items in (old, new))
            if before != now and (name not in self._made or (before and now)):
                values: dict[str, float | str] = {"part": words.text(item.part.title), "old": before, "new": now}
                texts.append(Text("{part}: quantity {old} is now {new}.", values))
        return texts

    def _of_equipment(self) -> list[Text]:
        old, new, words = self.old.drawings, self.new.drawings, self.new.style.words
        judged = equipment(old.assembly, new.assembly, old.tools, new.tools)
        judged = [each for each in judged if each.kind != "tool" or each.name in self._numbers]
        doubted = [each for each in judged if each.serves and self._was_otherwise(each.mirror)]
        texts = [
            Text(
                "Not fit for use as already made: {name}. {reason}",
                {"name": each.name, "reason": words.text(each.reason)},
            )
            for each in judged
            if not each.serves
        ]
        for group, text in (
            (doubted, Text("Made with another version of the program, so check against the new files: {names}.")),
            ([each for each in judged if each.serves and each not in doubted], Text("Still fit for use: {names}.")),
        ):
            texts += [replace(text, values={"names": ", ".join(each.name for each in group)})] if group else []
        return texts


def _redrawn() -> Text:
    return Text("Redrawn by another version of the program: compare it with the earlier sheet.")


def _are_alike(old: Iterable[Mark], new: Iterable[Mark]) -> bool:
    """Tell whether two sets of marks have the same texts and the same lines in the same places."""
    (old_texts, old_points), (new_texts, new_points) = _contents(old), _contents(new)
    is_same_text = old_texts == new_texts and len(old_points) == len(new_points)
    return is_same_text and np.allclose(old_points, new_points, rtol=0, atol=SAME_PLACE)


def _contents(marks: Iterable[Mark]) -> tuple[list[str], np.ndarray]:
    texts, points = [], [np.empty((0, 2))]
    for mark, step in plain_marks(marks):
        if isinstance(mark, Label):
            texts.append(mark.text)
        else:
            points += [line + tuple(step) for line in (mark.rings if isinstance(mark, Area) else [mark.points])]
    return texts, np.concatenate(points)
