"""Nothing collides, whatever the design."""

import random

import pytest
from ezdxf.math import Vec2

import cq_reflector as cqr
from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.design.presets import PRESETS
from cq_reflector.drawings.annotation.tables import table
from cq_reflector.drawings.marks.marks import Box, Group, Label, Pen, rectangle, stroke
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing, Language, Standard
from cq_reflector.drawings.sheets.mirror_sheet import places_pages
from cq_reflector.drawings.sheets.paper import Content, lay_out
from cq_reflector.drawings.standards.title_block import Entries
from cq_reflector.drawings.writers.drawing_set import DrawingSet, drawn_pages
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Source
from support.grills import built, long
from support.sheets import in_memory, mirrors_of, unsaved_set

# The default and eskd presets are read back from their files elsewhere. Tailoring moves a mirror by less than a mm.
NAMES = [name for name in PRESETS if name not in ("default", "eskd", "tailored", "forgiving")]
SHARED = {"guide.tread-2"}
"""A size that ends at the same levels as another is drawn together with it."""
UNLIKE = {"heater": Standard.ESKD}
"""This has the sheets that differ most. Of the others, only the mirrors are drawn unless `-m long` is given."""
WHOLE = {"underside": Standard.ISO, "axial-access": Standard.ESKD, "kitchen": Standard.ISO, "salamander": Standard.ESKD}
"""With `-m long`, these are drawn whole too."""


def grill_of(name):
    design = cqr.Design.preset(name).replace(reflector={"method": "analytic"})
    return shared_assembly(design, cqr.solve(design))


def signature(part):
    stated = (part.name, part.flat, part.dimensions, part.notes, part.datums, round(part.mass, 9))
    return repr(stated), part.forming and part.forming.coordinates


def case(name, standard):
    return pytest.param(name, standard, marks=() if UNLIKE.get(name) == standard else pytest.mark.long)


@pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
@pytest.mark.parametrize(("name", "standard"), [case(*pair) for pair in (UNLIKE | WHOLE).items()])
def test_nothing_collides_and_no_size_is_lost(name, standard):
    """The sheets that the default grill has too are left to its own tests, which are not in Russian."""
    grill = grill_of(name)
    views, made = DrawingSet(grill), [item.part for item in grill.items if item.part.source == Source.MADE]
    language = (Language.UKRAINIAN, Language.RUSSIAN)[NAMES.index(name) % 2] if standard == Standard.ESKD else None
    checked = set() if language == Language.RUSSIAN else set(map(signature, built("default").parts))
    style = views.style(Drawing(standard=standard, language=language))
    new = [part for part in made if signature(part) not in checked]
    passed_over = {part.name for part in made if part not in new}
    pages = drawn_pages([document for document in views.documents(style) if document.name not in passed_over])
    sheets = in_memory([*pages, *drawn_pages(views.specifications({page.name: page.paper for page in pages}, style))])
    assert [fault for sheet in sheets.values() for fault in sheet.collisions()] == []
    drawn = {size for sheet in sheets.values() for size, _ in sheet.dimensions}
    owners = [("assembly", grill), *((each.name, each) for each in (*grill.subassemblies, *new))]
    assert {f"{owner}.{size.name}" for owner, each in owners for size in each.dimensions} - drawn <= SHARED
    assert ("assembly-mirrors" in sheets) == (len(grill.profile.sheets) > 1)
    assert ("cassette" in sheets) == (not grill.is_heater)


@pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
@pytest.mark.parametrize("name", [name for name in NAMES if name in PRESETS and name not in UNLIKE])
@pytest.mark.long
def test_nothing_collides_on_the_sheet_of_any_mirror(name):
    design = cqr.Design.preset(name).replace(reflector={"method": "analytic"})
    views = DrawingSet(mirrors_of(cqr.solve(design), design.tolerances))
    standard = list(Standard)[NAMES.index(name) % 2]
    _, *documents = views.documents(views.style(Drawing(standard=standard)))
    sheets = in_memory(drawn_pages(documents))
    assert sheets
    assert [fault for sheet in sheets.values() for fault in sheet.collisions()] == []


@pytest.mark.parametrize(("count", "across"), [long(30, 6), (70, 10), long(200, 20)])
def test_a_field_of_scattered_holes_is_tabulated_without_a_tangle(count, across):
    dice = random.Random(count)
    steps = [
        (each % across + dice.uniform(-0.1, 0.1), each // across + dice.uniform(-0.1, 0.1)) for each in range(count)
    ]
    cutouts = [{"part": "drip-tray", "at": (10 * x - 95, 10 * y - 45, -130), "diameter": 4} for x, y in steps]
    design = cqr.Design(cutouts=cutouts)
    views = DrawingSet(shared_assembly(design, cqr.solve(design)))
    documents = [document for document in views.documents(views.style(Drawing())) if document.name == "drip-tray"]
    sheets = in_memory(drawn_pages(documents)).values()
    assert [fault for sheet in sheets for fault in sheet.collisions()] == []
    assert sum(sheet.words.count("The designer's own") for sheet in sheets) == count
    assert sum(text == "P1" for sheet in sheets for _, text, _ in sheet.texts) == 2


def test_the_places_of_a_rows_mirrors_show_each_lamp():
    design = cqr.Design(product={"shape": "flat", "width": 240}, lamp={"count": 2})
    row = mirrors_of(cqr.solve(design), design.tolerances)
    (sheet,) = in_memory(places_pages(row, DrawingSet(row).style(Drawing()))).values()
    tubes = [each.dxf.center.x for each in sheet.entities if each.dxftype() == "CIRCLE" and each.dxf.layer == "OUTLINE"]
    assert len(tubes) == 2
    assert abs(tubes[0] - tubes[1]) == pytest.approx(120)
    assert sheet.collisions() == []


@pytest.mark.parametrize(("preset", "is_allowed"), [("default", True), long("tailored", False)])
def test_only_an_analytic_mirror_may_be_left_step_bent(preset, is_allowed):
    words = unsaved_set(mirrors_of(cqr.solve(cqr.Design.preset(preset)), Tolerances()), Drawing())["reflector"].words
    assert ("is a fallback" in words, "no facet may" in words) == (is_allowed, not is_allowed)


def pages_of(content, scale=1.0, standard=Standard.ISO):
    style = Style(Drawing(standard=standard), Tolerances())
    return lay_out("part", Entries("Part", "", ""), content, scale, style)


def square(side):
    return lambda scale: Content([[Group([rectangle(Box(0, 0, side * scale, side * scale), Pen.OUTLINE)])]])


@pytest.mark.parametrize(("side", "paper", "scale"), [(100, "A4", 1), (190, "A3", 1), (500, "A1", 1), (700, "A2", 0.5)])
def test_the_paper_grows_and_then_the_scale_shrinks(side, paper, scale):
    (page,) = pages_of(square(side))
    assert (page.paper, page.scale) == (paper, scale)


@pytest.mark.parametrize("standard", Standard)
def test_a_table_that_no_paper_holds_runs_on_to_further_sheets(standard):
    rows = [(f"row {number}", "x" * 35) for number in range(700)]
    tables = table("Long", ("No.", "Text"), rows)
    sheets = in_memory(pages_of(lambda scale: Content(square(400)(scale).views, tables), standard=standard))
    assert list(sheets)[:2] == ["part", "part-sheet-2"]
    assert sorted(text for sheet in sheets.values() for _, text, _ in sheet.texts if "row" in text) == sorted(
        row[0] for row in rows
    )
    assert [fault for sheet in sheets.values() for fault in sheet.collisions()] == []


@pytest.mark.parametrize(
    ("mark", "fault"),
    [
        (Label("two", Vec2(2, 1)), "'one' on 'two'"),
        (stroke(Pen.OUTLINE, (2, -5), (2, 5)), "'one' on a line of OUTLINE"),
        (stroke(Pen.OUTLINE, (0, -9), (-35, -9)), "OUTLINE outside the frame"),
    ],
)
def test_the_check_for_collisions_finds_them(mark, fault):
    (page,) = pages_of(square(10))
    page.marks.append(Group([Label("one", Vec2(0, 0)), mark], Vec2(50, 250)))
    assert in_memory([page])["part"].collisions() == [f"part: {fault}"]
