"""Releases that follow one another, read back from their folders."""

import hashlib
import json
import runpy
import shutil
import tomllib
import warnings
from contextlib import chdir
from pathlib import Path

import pytest

import cq_reflector as cqr
from cq_reflector.drawings.parameters import Standard
from cq_reflector.output.revision import next_letter
from support.exported import rows_of
from support.sheets import SheetFile, pdf_text

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")

EXAMPLE = Path(__file__).parents[3] / "examples" / "revisions.py"
NOTICE = "change-notice"
HEATER = cqr.Design(
    housing={"kind": "heater"}, drawing={"revision": "A"}, tracing={"rays": 100_000}, tolerances={"profile": 4}
)
"""Its profile zone is so wide that the sheets warn of it."""
LIMITS = {"dimensions": {"tie-rod.diameter": "h11"}}


def sheets_in(folder):
    return {path.stem: path.read_bytes() for path in (folder / "drawings").glob("*.dxf")}


def differing(old, new):
    old, new = sheets_in(old), sheets_in(new)
    return {name for name in old.keys() | new.keys() if old.get(name) != new.get(name)}


def sheet(folder, name):
    return SheetFile(folder / "drawings" / f"{name}.dxf")


def changes_in(folder):
    latest = tomllib.loads((folder / "design.toml").read_text("utf-8"))["release"]["revisions"][-1]
    return {change["sheet"]: change["text"] for change in latest.get("changes", [])}


def following(previous, folder, only=(), design=HEATER, **tables):
    """Build the next revision, and return its folder."""
    drawing = {"previous": previous, "revision": ""} | tables.pop("drawing", {})
    cqr.export(design.replace(drawing=drawing, **tables), folder, only)
    return folder


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    with chdir(folder), warnings.catch_warnings(action="ignore"):
        runpy.run_path(str(EXAMPLE))
    return [folder / f"rev-{letter}" for letter in "abc"]


@pytest.fixture(scope="module")
def heater(tmp_path_factory):
    folder = tmp_path_factory.mktemp("heater")
    with warnings.catch_warnings(action="ignore"):
        cqr.export(HEATER, folder, "drawings")
    return folder


@pytest.mark.long
def test_one_hole_revises_the_back_cover_and_the_general_view_and_nothing_else(example):
    a, b, _ = example
    assert differing(a, b) == {"back-cover", "assembly", NOTICE}
    cover, whole = sheet(b, "back-cover"), sheet(b, "assembly")
    assert (cover.fields["REVISION"], cover.fields["DATE"], whole.fields["REVISION"]) == ("B", "2027-02-01", "B")
    assert "B Hole Ø7.94 added. 2027-02-01" in cover.words
    assert "B Changed: Back cover. 2027-02-01" in whole.words
    assert (sheet(b, "sill").fields["REVISION"], sheet(b, "sill").fields["DATE"]) == ("A", "2027-01-11")


@pytest.mark.long
def test_revision_c_keeps_the_row_of_b_and_adds_its_own(example):
    a, b, c = example
    assert differing(b, c) == differing(a, c) == {"back-cover", "assembly", "reflector", NOTICE}
    assert "B Hole Ø7.94 added. 2027-02-01 C Hole Ø7.94 is now Ø10. 2027-03-15" in sheet(c, "back-cover").words
    assert "Approved C Limits of the size 275 are now +0.2/-0.2. 2027-03-15" in sheet(c, "reflector").words
    assert [fault for name in differing(b, c) for fault in sheet(c, name).collisions()] == []


@pytest.mark.long
def test_the_notice_is_one_page_that_lists_the_drawings_the_keys_and_what_still_serves(example):
    c = example[2]
    notice = sheet(c, NOTICE)
    assert (notice.fields["NUMBER"], notice.fields["SHEET"]) == ("IR-100 CN-C", "1/1")
    listed = (
        "IR-100.001 reflector.dxf A",
        "IR-100.010 back-cover.dxf B",
        "IR-100 AD assembly.dxf B",
        "7.9375 is now 10",
    )
    assert [text for text in listed if text not in notice.words] == []
    assert "Not fit for use as already made: reflector. It may lie outside the new limits" in notice.words
    assert "Still fit for use: reflector-tool, reflector-gauge" in notice.words
    assert "IR-100 CN-C" in pdf_text(c / "drawings" / "set.pdf").partition("\f")[0]


@pytest.mark.long
def test_the_parts_list_gives_the_number_on_each_sheet(example):
    made = [row for row in rows_of(example[2] / "bom.csv") if row["made_or_bought"] == "made"]
    texts = sheets_in(example[2])
    assert [row["name"] for row in made if f"\n{row['drawing_number']}\n".encode() not in texts[row["name"]]] == []


@pytest.mark.long
def test_the_file_of_b_alone_gives_revision_c_and_c_builds_from_its_own_file(heater, tmp_path):
    """No released sheet is at hand to be copied here, so each is drawn again from the history."""
    b = following(heater, tmp_path / "b", "drawings", tolerances=LIMITS, drawing={"date": "2027", "approved_by": "Q"})
    alone = shutil.copy(b / "design.toml", tmp_path / "b.toml")
    limits = {"dimensions": LIMITS["dimensions"] | {"sheet-stop.head": "h11"}}
    c = following(alone, tmp_path / "c", tolerances=limits, drawing={"company": "Other", "date": "2028"})
    Path(alone).unlink()
    cqr.export(cqr.Design.load(c / "design.toml"), tmp_path / "again", "drawings")
    assert differing(heater, b) == {"tie-rod", NOTICE}
    assert differing(b, tmp_path / "again") == {"sheet-stop", NOTICE}
    assert sheet(tmp_path / "again", "sheet-stop").fields["REVISION"] == "C"
    assert (c / "design.toml").read_bytes() == (tmp_path / "again" / "design.toml").read_bytes()


def test_a_change_that_alters_no_part_revises_nothing(heater, tmp_path):
    alone = shutil.copy(heater / "design.toml", tmp_path / "a.toml")
    others = {"tracing": {"seed": 3, "allowed_loss": 1}, "cost": {"vat": 0.1}, "cooking": {"end_temperature": 60}}
    with pytest.warns(cqr.DesignWarning, match="Only the revised sheets show the new drawing.title"):
        b = following(alone, tmp_path / "b", "drawings", **others, drawing={"title": "Dryer", "checked_by": "Q"})
    assert "WARNING" in sheet(b, "reflector").words
    assert differing(heater, b) == set() and changes_in(b) == {}


@pytest.mark.long
def test_what_another_version_of_the_program_changed_is_revised_and_its_look_is_not(heater, tmp_path):
    """The release has another tie rod than this version builds, and other bytes in the sheet of the same stop."""
    old = Path(shutil.copytree(heater, tmp_path / "old"))
    mark = cqr.Design.load(old / "design.toml").release.marks["tie-rod"]
    manifest = json.loads((old / ".cq-reflector.json").read_text())
    for name, before, after in (("design.toml", mark, "0" * 12), ("drawings/sheet-stop.dxf", "Roughness", "Finish")):
        (old / name).write_bytes((old / name).read_bytes().replace(before.encode(), after.encode()))
        manifest["files"][name] = [hashlib.sha256((old / name).read_bytes()).hexdigest()]
    (old / ".cq-reflector.json").write_text(json.dumps(manifest))
    (old / "drawings" / "end-plate.dxf").write_text("a sketch of the user's")
    new = following(old, tmp_path / "new", "drawings")
    assert "another version of the program" in changes_in(new)["tie-rod"]
    assert differing(old, new) == {"tie-rod", NOTICE, "end-plate"}
    assert differing(heater, new) == {"tie-rod", NOTICE, "sheet-stop"}


def test_a_release_from_before_the_marks_is_revised_whole_and_its_old_numbers_are_named(heater, tmp_path):
    text = (heater / "design.toml").read_text("utf-8")
    (tmp_path / "design.toml").write_text(text[: text.index("[release")], "utf-8")
    with pytest.warns(cqr.DesignWarning, match="holds no marks"):
        assert changes_in(following(tmp_path, tmp_path / "trusted")) == {}
    (tmp_path / "bom.csv").write_text("item,name,made_or_bought\n1,reflector,made\n7,tie-rod,made\n8,clip,made\n")
    with pytest.warns(cqr.DesignWarning, match="every sheet is revised"):
        changes = changes_in(following(tmp_path, tmp_path / "new"))
    assert changes.keys() == sheets_in(heater).keys() | {"clip"}
    assert ("Its number was IR-100.007" in changes["tie-rod"], changes["clip"]) == (True, "Withdrawn.")
    assert "number" not in changes["reflector"] and changes["reflector-tool"] == "New drawing."


@pytest.mark.long
def test_a_saved_revision_that_is_edited_says_so(heater, tmp_path):
    saved = cqr.Design.load(following(heater, tmp_path / "b", tolerances=LIMITS) / "design.toml")
    with pytest.warns(cqr.DesignWarning, match=r"no longer builds what revision B released \(sheet-stop\)"):
        cqr.export(saved.replace(tolerances={"dimensions": {"sheet-stop.head": "h11"}}), tmp_path / "edited", ())
    with pytest.raises(cqr.DesignError, match='history of this design ends with revision "B"'):
        cqr.export(saved.replace(drawing={"revision": "C"}), tmp_path / "edited", ())


@pytest.mark.parametrize(
    ("text", "letter", "message"),
    [
        (None, "B", r"drawing.previous: .*no such file.*or its folder"),
        ("[product]\nwidth = -1", "B", r"drawing.previous: in .*old.toml, product.width"),
        ("[reflector]\nstart_radius = 40", "B", r"drawing.previous: in .*old.toml, reflector.start_radius"),
        ('[drawing]\nprevious = "older.toml"', "B", "does not hold the history"),
        ('[drawing]\nrevision = "B"', "B", r'drawing.revision: "B" is already released.*Give "C"'),
        ('[drawing]\nrevision = "Z"', "", r'no letter follows "Z"'),
        ("[[release.revisions]]\ntitle_block = {colour = 1}", "B", "title_block.colour: there is no such key"),
    ],
)
def test_a_release_that_cannot_be_followed_is_refused_and_nothing_is_written(text, letter, message, tmp_path):
    if text:
        (tmp_path / "old.toml").write_text(text)
    with pytest.raises(cqr.DesignError, match=message):
        following(tmp_path / "old.toml", tmp_path / "new", drawing={"revision": letter})
    assert not (tmp_path / "new").exists()


def test_letters_follow_one_another():
    letters = {"": "A", "-": "A", "A": "B", "H": "J", "N": "P", "9": "10", "01": "02", "A9": "A10", "Б": ""}
    assert {letter: next_letter(letter, Standard.ISO) for letter in letters} == letters
    assert next_letter("", Standard.ESKD) == "1"
