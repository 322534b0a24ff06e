"""Which drawings a change revises, against the sheets themselves."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from cq_reflector.drawings.marks.marks import Label, plain_marks
from cq_reflector.drawings.parameters import MOST_CHANGE_CHARACTERS, Action, Change, Drawing, Revision, Standard
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from cq_reflector.drawings.writers.revising import Edition, Revising
from cq_reflector.solver.forming.parameters import FormingTable
from support.grills import grill_of
from support.sheets import in_memory, mirrors_alone

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")

HEATER = {"housing": {"kind": "heater"}}
HOLE = {"cutouts": [{"part": "back-cover", "at": [40, 115, -20], "diameter": 8}]}
FIRST = [Revision(letter="A")]
CHANGES = {
    "power": {"lamp": {"power": 900}},
    "voltage": {"lamp": {"voltage": 110}},
    "metal": {"reflector": {"material": "aluminium"}},
    "length": {"reflector": {"length": 280}},
    "skewed": {"product": {"flux": [1, 1.1]}},
    "product": {"product": {"length": 190}},
    "zone": {"tolerances": {"profile": 0.3}},
    "lamp zone": {"tolerances": {"lamp_position": 0.8}},
    "general": {"tolerances": {"general": "iso2768-m"}},
    "sheet": {"sheet_metal": {"thickness": 0.8}},
    "bends": {"sheet_metal": {"k_factor": 0.4}},
    "grate": {"grate": {"pitch": 10}},
    "housing": {"housing": {"length": 520}},
}


def edition(tables, standard=Standard.ISO):
    drawings = DrawingSet(grill_of(**tables)[0], FormingTable(**tables.get("forming", {})))
    return Edition(drawings, drawings.style(Drawing(standard=standard, revision="B"), history=FIRST))


@cache
def usual(standard=Standard.ISO):
    return edition({}, standard)


def revision_of(old, new):
    numbers = {name: document.number for name, document in old.documents().items()}
    return Revising(old, new, old.marks, numbers, has_new_form=False).revision([])


def texts_of(old, new):
    return {change.sheet: change.text for change in revision_of(old, new).changes}


def statement(document):
    """Return what a drawing says, and the length of all its lines."""
    marks = [mark for page in document() for mark, _ in plain_marks(page.marks)]
    lines = [mark.points for mark in marks if hasattr(mark, "points") and mark.pen.name in ("OUTLINE", "PICTURE")]
    length = sum(np.linalg.norm(np.diff(points, axis=0), axis=1).sum() for points in lines)
    return sorted(mark.text for mark in marks if isinstance(mark, Label)), round(length, 1)


@cache
def usual_statement(name):
    return statement(usual().documents()[name])


@pytest.mark.long
@pytest.mark.parametrize("change", CHANGES)
def test_no_sheet_changes_without_a_new_letter(change):
    new = edition(CHANGES[change])
    revised = texts_of(usual(), new)
    kept = {name: document for name, document in new.documents().items() if name not in revised}
    assert revised and [name for name, each in kept.items() if statement(each) != usual_statement(name)] == []


def test_one_hole_revises_its_part_and_the_general_view():
    assert texts_of(usual(), edition(HOLE)) == {"assembly": "Changed: Back cover.", "back-cover": "Hole Ø8 added."}


def test_the_row_of_the_circuit_diagram_names_no_part_that_it_does_not_show():
    texts = texts_of(edition(HEATER), edition(HEATER | CHANGES["voltage"] | CHANGES["skewed"]))
    assert "lamp" in texts["circuit"].lower() and "plate" not in texts["circuit"]


def test_parts_that_come_and_go_are_new_and_withdrawn():
    revision = revision_of(edition(HEATER), edition(HEATER | CHANGES["skewed"]))
    changes = {change.sheet: change for change in revision.changes}
    assert (changes["end-plate"].action, changes["end-plate"].number) == (Action.WITHDRAWN, "IR-100.002")
    assert (changes["end-plate-left"].action, changes["end-plate-left"].number) == (Action.NEW, "IR-100.020")
    assert "Added: End plate, left, End plate, right. Removed: End plate." in changes["assembly"].text
    assert "Profile of the mirror face changed." in changes["reflector"].text
    assert changes["reflector-tool"].text == changes["reflector-gauge"].text == "It follows the changed mirror."
    assert "tie-rod" not in changes


def test_another_yield_strength_revises_only_the_tool():
    revision = revision_of(edition(HEATER), edition(HEATER | {"forming": {"yield_strength": 330}}))
    assert [(each.number, each.text) for each in revision.changes] == [
        ("IR-100.001-T", "Yield strength 270 is now 330 MPa.")
    ]
    assert "Still fit for use: reflector, reflector-gauge." in revision.notes
    assert any(note.startswith("Not fit for use as already made: reflector-tool.") for note in revision.notes)


def test_another_lamp_revises_no_part_and_is_named_in_the_notice():
    revision = revision_of(edition(HEATER), edition(HEATER | CHANGES["voltage"]))
    assert [change.sheet for change in revision.changes] == ["assembly", "circuit"]
    assert any(re.fullmatch(r"Order this instead: .*lamp.* 110 V.*", note) for note in revision.notes)


@pytest.mark.long
def test_under_eskd_a_hole_leaves_the_specifications_alone():
    texts = texts_of(usual(Standard.ESKD), edition(HOLE, Standard.ESKD))
    assert texts.keys() - {"assembly-specification"} == {"assembly", "back-cover"}
    assert texts["back-cover"] == "Додано отвір Ø8."
    old, new = (each.documents()["back-cover"] for each in (usual(Standard.ESKD), edition(HOLE, Standard.ESKD)))
    history = [*FIRST, Revision(letter="B", changes=(Change(sheet="back-cover", text=texts["back-cover"]),))]
    is_larger = old()[0].paper != replace(new, style=replace(new.style, history=history))()[0].paper
    assert ("assembly-specification" in texts) == is_larger


@pytest.mark.parametrize("standard", Standard)
def test_a_long_history_fits_the_sheets_and_the_notice(standard):
    text = ("Wide words " * 40)[:MOST_CHANGE_CHARACTERS]
    changes = tuple(Change(sheet=name, number="IR-100.001", text=text) for name in ("reflector", *"abcdefghijklmnop"))
    block = {"date": "30.12.2027", "approved_by": "W" * 20}
    history = [
        *FIRST,
        *(Revision(letter=str(n), title_block=block, changes=changes, notes=(text,)) for n in range(1, 11)),
    ]
    drawing = Drawing(standard=standard, revision="10", **block)
    sheets = in_memory(DrawingSet(mirrors_alone()).pages(drawing, history=history))
    assert [fault for sheet in sheets.values() for fault in sheet.collisions()] == []
    assert (sheets["reflector"].fields["REVISION"], sheets["assembly"].fields["REVISION"]) == ("10", "A")
    assert "change-notice-sheet-2" not in sheets
    if standard == Standard.ESKD:
        assert re.findall(r"Зам\. IR-100 ПЗМ-(\d+)", sheets["reflector"].words) == ["7", "8", "9", "10"]
