"""The default set, read back from its files."""

import re

import numpy as np
import pytest
import shapely

from cq_reflector.geometry.model.part import Source
from support.grills import built
from support.sheets import default_set, librecad_picture, need, pdf_picture, pdf_text

BOTH = pytest.mark.parametrize("standard", ["iso", "eskd"])
PAPERS = {(210, 297), (420, 297), (594, 420), (841, 594)}


def made_items():
    return [item for item in built("default").items if item.part.source == Source.MADE]


def number(text):
    return float(text.replace(",", "."))


@BOTH
def test_each_made_part_has_a_sheet(standard):
    names = set(default_set(standard))
    assert {name for name in names if not name.startswith("assembly")} == {item.part.name for item in made_items()}
    assert "assembly" in names
    assert ("assembly-specification" in names) == (standard == "eskd")


@BOTH
def test_every_file_is_sound_and_in_millimetres(standard):
    for sheet in default_set(standard).values():
        auditor = sheet.document.audit()
        assert not auditor.errors and not auditor.fixes
        assert (sheet.document.header["$INSUNITS"], sheet.document.header["$MEASUREMENT"]) == (4, 1)
        assert not {entity.dxftype() for entity in sheet.entities} & {"SPLINE", "TOLERANCE"}
        assert {entity.dxf.layer for entity in sheet.entities} <= {
            layer.dxf.name for layer in sheet.document.layers
        } - {"0"}
        style = sheet.document.styles.get("unicode")
        assert style.dxf.font == "unicode"
        assert {entity.dxf.style for entity in sheet.entities if "TEXT" in entity.dxftype()} == {"unicode"}


def test_layers_carry_line_types_and_weights():
    document = default_set("iso")["body"].document
    outline, hidden, centre = (document.layers.get(name).dxf for name in ("OUTLINE", "HIDDEN", "CENTRE"))
    assert (outline.linetype, outline.lineweight, hidden.lineweight) == ("Continuous", 50, 25)
    dashes = [len(document.linetypes.get(layer.linetype).simplified_line_pattern()) for layer in (hidden, centre)]
    assert dashes == [2, 4]
    assert {"OUTLINE", "HIDDEN", "CENTRE", "BEND"} <= {layer for layer, _ in default_set("iso")["body"].lines}


@BOTH
def test_nothing_collides(standard):
    assert [fault for sheet in default_set(standard).values() for fault in sheet.collisions()] == []


@pytest.mark.parametrize(("standard", "margin"), [("iso", 10), ("eskd", 5)])
def test_the_layout_prints_the_frame_at_its_standard_size(standard, margin):
    for sheet in default_set(standard).values():
        width, height = sheet.paper
        assert sheet.paper in PAPERS
        assert np.multiply(sheet.frame.bounds, sheet.scale) == pytest.approx(
            (20, margin, width - margin, height - margin)
        )
        if scale := sheet.fields.get("SCALE"):
            paper, true = map(float, scale.split(":"))
            assert sheet.scale == pytest.approx(paper / true)


def test_the_eskd_title_block_is_185_by_55():
    block = default_set("eskd")["tie-rod"].document.blocks.get("TITLE_BLOCK")
    points = np.array([point for line in block.query("LWPOLYLINE") for point in line.vertices()])
    assert np.ptp(points, axis=0) * default_set("eskd")["tie-rod"].scale == pytest.approx((185, 55))


@BOTH
def test_the_title_block_states_what_is_computed_and_leaves_names_blank(standard):
    reflector, assembly = (default_set(standard)[name].fields for name in ("reflector", "assembly"))
    assert (reflector["SCALE"], assembly["SCALE"]) == ("1:2", "1:5")
    assert number(reflector["MASS"]) == pytest.approx(58_850 * 7920e-9, abs=0.001)
    assert number(assembly["MASS"]) == pytest.approx(built("default").mass, abs=0.005)
    assert "AISI 304" in " ".join(text for tag, text in reflector.items() if tag.startswith("MATERIAL"))
    assert {reflector[tag] for tag in ("COMPANY", "NUMBER", "DRAWN_BY", "CHECKED_BY", "APPROVED_BY", "DATE")} == {""}


@pytest.mark.parametrize(
    ("standard", "phrases"),
    [
        (
            "iso",
            [
                "275 h14 ({\\H0.60x;\\S0^ -1.3;})",
                "214 h14 ({\\H0.60x;\\S0^ -1.15;})",
                "polish the inner face",
                "Ra 0.05",
            ],
        ),
        ("eskd", ["275 h14 ({\\H0.60x;\\S^ -1,3;})", "214 h14 ({\\H0.60x;\\S^ -1,15;})", "полірувати", "Ra 0,05"]),
    ],
)
def test_the_reflector_s_sheet(standard, phrases):
    sheet = default_set(standard)["reflector"]
    assert [phrase for phrase in (*phrases, "H14, h14, ±IT14/2") if phrase not in sheet.words] == []
    zone, *datums = (text.dxf.text for text in sheet.document.blocks.get("SURFACE_PROFILE").query("TEXT"))
    assert (number(zone), datums) == (built("default").tolerances.profile, ["A", "B"])
    assert {"DATUM_A", "DATUM_B", "FINISH"} <= {each.dxf.name for each in sheet.document.modelspace().query("INSERT")}


def test_the_table_of_basic_points_lies_on_the_published_profile():
    """The mirror's edges are at (±66.140, −59.526), and its apex is at 14.676."""
    texts = [text for _, text, _ in default_set("iso")["reflector"].texts]
    rows = re.findall(
        r" (\d+) ([\d.]+) ([\d.]+)(?= )", " ".join(texts[texts.index("Mirror face: basic points") :]) + " "
    )
    points = {int(index): (float(u), float(v)) for index, u, v in rows}
    assert sorted(points) == list(range(1, 24))
    assert np.array([points[1], points[12], points[23]]) == pytest.approx(
        np.array([(0, 0), (66.14, 74.202), (132.28, 0)]), abs=0.015
    )


def test_the_end_plate_has_the_lamp_s_position_tolerance():
    frame = default_set("iso")["end-plate"].document.blocks.get("POSITION")
    assert [text.dxf.text for text in frame.query("TEXT")] == [
        f"Ø{built('default').tolerances.lamp_position:g}",
        *"ABC",
    ]


def test_a_bent_part_s_tables_hold_its_bends_and_holes():
    for item in made_items():
        if item.part.flat:
            words = default_set("iso")[item.part.name].words
            angles = [float(angle) for angle in re.findall(r"([\d.]+)° (?:up|down) ", words)]
            assert angles == pytest.approx([abs(bend.angle) for bend in item.part.flat.bends], abs=0.05)
            assert all(words.split().count(tag) == 2 for tag in re.findall(r"\b[BP]\d+\b", words))
            assert ("P1" in words or "Cut-out" in words) == bool(item.part.flat.holes)


@BOTH
def test_each_item_has_one_balloon_whose_leader_ends_on_a_line(standard):
    sheet = default_set(standard)["assembly"]
    balloons = [
        each.dxf.name for each in sheet.document.modelspace().query("INSERT") if each.dxf.name.startswith("ITEM_")
    ]
    assert sorted(balloons) == sorted(f"ITEM_{item.number}" for item in built("default").items)
    picture = shapely.multilinestrings([line for layer, line in sheet.lines if layer == "PICTURE"])
    tips = [shapely.Point(each.dxf.vtx0.vec2) for each in sheet.document.modelspace().query("SOLID[layer=='SYMBOLS']")]
    assert shapely.dwithin(picture, tips, 0.2).sum() == len(balloons)


def test_the_parts_list_and_the_specification_name_every_item():
    parts_list = default_set("iso")["assembly"].words
    sheets = default_set("eskd")
    specification = [text for name in sheets if "specification" in name for _, text, _ in sheets[name].texts]
    for item in built("default").items:
        assert f" {item.number} {item.quantity} {str(item.part.title)[:12]}" in parts_list
        after = [index for index, text in enumerate(specification) if text == str(item.number)]
        assert any(specification[index + 2] == str(item.quantity) for index in after if index + 2 < len(specification))


def test_the_specification_states_the_material_of_bought_items():
    sheets = default_set("eskd")
    specification = " ".join(sheets[name].words for name in sheets if "specification" in name)
    materials = [item.part.material for item in built("default").items if item.part.source == Source.BOUGHT]
    assert specification.count("AISI 304") == sum("AISI 304" in each.name for each in materials if each) > 0


def test_sections_are_hatched():
    assert any(
        not hatch.dxf.solid_fill for hatch in default_set("iso")["assembly"].document.modelspace().query("HATCH")
    )
    assert not default_set("iso")["sheet-stop"].document.modelspace().query("HATCH").first.dxf.solid_fill


def test_no_english_is_left_on_the_ukrainian_sheets():
    words = " ".join(sheet.words for sheet in default_set("eskd").values())
    assert re.findall(r"[a-z]{3,}", re.sub(r"\S+\.(dxf|csv)", "", words)) == []


@BOTH
def test_the_pdf_holds_every_sheet_as_vectors_at_true_size(standard):
    sheets = default_set(standard)
    data = sheets["assembly"].path.with_name("set.pdf").read_bytes()
    sizes = np.array(re.findall(rb"/MediaBox \[ 0 0 ([\d.]+) ([\d.]+) \]", data), dtype=float) * 25.4 / 72
    assert sizes == pytest.approx(np.array([sheet.paper for sheet in sheets.values()]), abs=0.01)
    assert b"/Subtype /Image" not in data and b"/FontFile2" in data


@pytest.mark.parametrize(("standard", "phrase"), [("iso", "Stainless steel"), ("eskd", "Відбивач")])
def test_the_pdf_s_text_can_be_searched(standard, phrase):
    text = pdf_text(default_set(standard)["assembly"].path.with_name("set.pdf"))
    assert all(each in text for each in (phrase, "275 h14", "Ø", "±"))


def blank_texts(sheet, picture):
    """Those in whose place the picture of the sheet has no ink."""
    factor = picture.shape[1] / sheet.paper[0] * sheet.scale
    missing = []
    for _, text, box in sheet.texts:
        left, bottom, right, top = (round(value * factor) for value in box.bounds)
        if picture[len(picture) - top : len(picture) - bottom, left:right].min() > 0.7:
            missing.append(text)
    return missing


@pytest.mark.parametrize(("standard", "name"), [("iso", "reflector"), ("eskd", "end-plate")])
def test_librecad_and_the_pdf_show_every_text_in_its_place(standard, name):
    need("librecad")
    sheets = default_set(standard)
    sheet = sheets[name]
    page = list(sheets).index(name) + 1
    for picture in (librecad_picture(sheet.path, sheet.paper), pdf_picture(sheet.path.with_name("set.pdf"), page)):
        assert blank_texts(sheet, picture) == []
        assert sheet.stray_ink(picture) < 1
