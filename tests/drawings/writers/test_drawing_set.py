"""The default set, read back from its files."""

import re
from bisect import bisect
from collections import Counter
from itertools import groupby

import numpy as np
import pytest
import shapely
from ezdxf.math import Vec2

from cq_reflector.drawings.parameters import Drawing, Standard
from cq_reflector.drawings.sheets.parts_list import in_listed_order, within_units
from cq_reflector.geometry.model.part import Source
from support.grills import built, instance
from support.sheets import default_set, librecad_picture, need, pdf_picture, pdf_text

BOTH = pytest.mark.parametrize("standard", ["iso", "eskd"])
PAPERS = {(210, 297), (420, 297), (594, 420), (841, 594)}


def made_items():
    return [item for item in built("default").items if item.part.source == Source.MADE]


def listed(standard):
    return in_listed_order(built("default"), Drawing(standard=Standard(standard)))


def outside_the_cassette():
    inside = {each.name for each in built("default").subassemblies[0].instances}
    return [each for each in built("default").instances if each.name not in inside]


def number(text):
    return float(text.replace(",", "."))


@BOTH
def test_each_made_part_has_a_sheet(standard):
    names = set(default_set(standard))
    assert {name for name in names if not re.match("assembly|cassette|circuit|.*-specification", name)} == {
        item.part.name for item in made_items()
    }
    assert {"assembly", "cassette"} <= names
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
    assert {reflector[tag] for tag in ("COMPANY", "DRAWN_BY", "CHECKED_BY", "APPROVED_BY", "DATE")} == {""}
    assert (reflector["NUMBER"], assembly["NUMBER"]) == (
        "IR-100.001",
        "IR-100 AD" if standard == "iso" else "IR-100 СБ",
    )


@pytest.mark.parametrize(
    ("standard", "phrases"),
    [
        (
            "iso",
            [
                "275 ±0.65",
                "214 ±0.575",
                "mirror-finish sheet",
                "Ra 0.05",
            ],
        ),
        ("eskd", ["275 ±0,65", "214 ±0,575", "дзеркальною", "Ra 0,05"]),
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
    last = len(built("default").parts[0].forming.coordinates)
    assert sorted(points) == list(range(1, last + 1))
    assert np.array([points[1], points[(last + 1) // 2], points[last]]) == pytest.approx(
        np.array([(0, 0), (66.14, 74.202), (132.28, 0)]), abs=0.015
    )


@BOTH
def test_the_cassette_s_sheet_places_the_lamp_against_the_mirror(standard):
    sheet = default_set(standard)["cassette"]
    zone, *datums = (text.dxf.text for text in sheet.document.blocks.get("POSITION").query("TEXT"))
    assert (number(zone.removeprefix("Ø")), datums) == (built("default").tolerances.lamp_position, ["A"])
    assert "DATUM_A" in sheet.document.blocks


def test_the_end_plate_has_the_zone_of_the_lamp_s_seat():
    frame = default_set("iso")["end-plate"].document.blocks.get("SURFACE_PROFILE")
    (tolerance,) = instance(built("default"), "end-plate-1").part.geometric_tolerances
    assert [text.dxf.text for text in frame.query("TEXT")] == [f"{tolerance.value:g}", *"ABC"]


def test_a_bent_part_s_tables_hold_its_bends_and_holes():
    for item in made_items():
        if item.part.flat:
            words = default_set("iso")[item.part.name].words
            angles = [float(angle) for angle in re.findall(r"([\d.]+)° (?:up|down)[ ,]", words)]
            assert angles == pytest.approx([abs(bend.angle) for bend in item.part.flat.bends], abs=0.05)
            assert all(words.split().count(tag) == 2 for tag in re.findall(r"\b[BP]\d+\b", words))
            assert words.count(", hem ") == sum(abs(bend.angle) > 179 for bend in item.part.flat.bends)
            assert ("Bend angles: ±1°." in words and "K-factor of 0.44" in words) == bool(item.part.flat.bends)
            assert ("P1" in words or "Cut-out" in words) == bool(item.part.flat.holes)


def balloons_of(sheet):
    """Each balloon's number, and the tip of the leader that ends at it."""
    space = sheet.document.modelspace()
    leaders = [line for layer, line in sheet.lines if layer == "SYMBOLS"]
    arrows = shapely.multipoints([each.dxf.vtx0.vec2 for each in space.query("SOLID[layer=='SYMBOLS']")])
    starts = [line for line in leaders if shapely.Point(line.coords[0]).dwithin(arrows, 1e-3) and not line.is_closed]
    found = []
    for block in space.query("INSERT[name ? 'ITEM_.*']"):
        middle = shapely.Point(block.dxf.insert.vec2 + Vec2(4.5 / sheet.scale, 0))
        leader = min(starts, key=lambda line: middle.distance(shapely.Point(line.coords[-1])))
        found.append((int(block.dxf.name.removeprefix("ITEM_")), shapely.Point(leader.coords[0])))
    return found


@BOTH
@pytest.mark.parametrize("name", ["assembly", "cassette"])
def test_each_item_has_one_balloon_whose_leader_ends_on_a_line(standard, name):
    sheet, grill = default_set(standard)[name], listed(standard)
    parts = (grill if name == "assembly" else grill.subassemblies[0]).parts
    numbers, tips = zip(*balloons_of(sheet), strict=True)
    in_units = within_units(grill) if (standard, name) == ("eskd", "assembly") else ()
    assert sorted(numbers) == [it.number for it in grill.items if it.part in parts and it.part.name not in in_units]
    picture = shapely.multilinestrings([line for layer, line in sheet.lines if layer == "PICTURE"])
    assert shapely.dwithin(picture, tips, 0.2).all()


def test_the_lamp_s_balloon_points_at_the_glass_in_the_section_along_it():
    sheet, lamp = default_set("iso")["assembly"], built("default").profile.lamp
    tip = dict(balloons_of(sheet))[next(item.number for item in built("default").items if item.part.name == "lamp")]
    axis = max(
        (line for layer, line in sheet.lines if layer == "CENTRE" and line.bounds[1] == line.bounds[3]),
        key=shapely.length,
    )
    enlargement = 0.5 / sheet.scale
    assert axis.distance(tip) == pytest.approx(lamp.tube_diameter / 2 * enlargement, abs=0.05)
    assert abs(tip.x - axis.centroid.x) < 100 * enlargement


@BOTH
def test_no_two_views_or_documents_share_a_name(standard):
    sheets = default_set(standard)
    texts = sheets["assembly"].document.modelspace().query("TEXT[layer=='TEXT']")
    headings = [each.dxf.text for each in texts if each.dxf.height * sheets["assembly"].scale > 3]
    assert len(headings) == len(set(headings)) > 3
    numbers = [sheet.fields["NUMBER"] for name, sheet in sheets.items() if "-sheet-" not in name]
    assert len(numbers) == len(set(numbers)) and all(numbers)


def test_the_order_of_assembly_cites_balloons():
    for name, whole in (("assembly", built("default")), ("cassette", built("default").subassemblies[0])):
        words = default_set("iso")[name].words
        assert f" {len(whole.steps)}. " in words.partition("Order of assembly")[2] and "@" not in words


def specification_rows(unit="assembly"):
    """The texts of each row by their column, which is known by its left edge, and the headings between the rows."""
    rows = []
    for name, sheet in default_set("eskd").items():
        texts = (
            sheet.document.modelspace().query("TEXT[layer=='TEXT']") if name.startswith(f"{unit}-specification") else ()
        )
        for level, row in groupby(texts, lambda each: round((277 - each.dxf.insert.y) // 8)):
            if level >= 0:
                rows.append({bisect((26, 32, 40, 110, 173, 183), each.dxf.insert.x): each.dxf.text for each in row})
    return rows


def test_the_parts_list_and_the_specification_name_every_item():
    parts_list = default_set("iso")["assembly"].words
    for item in built("default").items:
        named = item.part.designation or item.part.title
        assert f" {item.number} {item.quantity} {str(named)[:12]}" in parts_list
    whole, inner = ([row for row in specification_rows(unit) if 2 in row] for unit in ("assembly", "cassette"))
    assert whole[0] == {0: "A4", 2: "1", 3: "IR-100.100", 4: "Касета", 5: "1"}
    counted = Counter()
    for rows in (whole[1:], inner):
        positions = [int(row[2]) for row in rows]
        assert positions == sorted(set(positions))
        counted.update({int(row[2]): int(row[5]) for row in rows})
    assert counted == {item.number: item.quantity for item in listed("eskd").items}
    assert sum(int(row[5]) for row in inner) == len(built("default").subassemblies[0].instances)
    assert specification_rows("cassette")[1][3] == default_set("eskd")["cassette"].fields["NUMBER"]


def test_the_specification_has_its_sections_and_sorts_the_standard_items():
    rows = specification_rows()
    names = [row[4] for row in rows]
    starts = [
        names.index(heading)
        for heading in ("Документація", "Складальні одиниці", "Деталі", "Стандартні вироби", "Інші вироби")
    ]
    assert starts == sorted(starts) and rows[1][3] == "IR-100 СБ"
    standard = [row[4] for row in rows[starts[3] : starts[4]] if 2 in row]
    assert len(standard) == len({each.part for each in outside_the_cassette() if each.part.designation}) > 3
    nouns = [name.split()[0] for name in standard]
    assert nouns == sorted(nouns)
    inner = " ".join(row[4] for row in specification_rows("cassette"))
    screws = [tuple(map(int, (iso, *size))) for *size, iso in re.findall(r"Гвинт M(\d) × (\d+).*?ISO (\d+)", inner)]
    assert screws == sorted(screws) and len(screws) > 1
    assert "№ докум." in default_set("eskd")["assembly"].words


def test_the_specification_states_the_material_of_bought_items_that_no_standard_names():
    specification = " ".join(row[4] for row in specification_rows())
    bought = {each.part for each in outside_the_cassette() if each.part.source == Source.BOUGHT}
    materials = [part.material.name for part in bought if part.material and not part.designation]
    assert specification.count("AISI 304") == sum("AISI 304" in name for name in materials) > 0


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


@pytest.mark.parametrize(("standard", "phrase"), [("iso", "Stainless steel"), ("eskd", "Складальний кресленик")])
def test_the_pdf_s_text_can_be_searched(standard, phrase):
    text = pdf_text(default_set(standard)["assembly"].path.with_name("set.pdf"))
    assert all(each in text for each in (phrase, "275 ±0", "Ø"))


def blank_texts(sheet, picture):
    """Those in whose place the picture of the sheet has no ink."""
    factor = picture.shape[1] / sheet.paper[0] * sheet.scale
    missing = []
    for _, text, box in sheet.texts:
        left, bottom, right, top = (round(value * factor) for value in box.bounds)
        if picture[len(picture) - top : len(picture) - bottom, left:right].min() > 0.7:
            missing.append(text)
    return missing


@pytest.mark.parametrize(
    ("standard", "name"), [pytest.param("iso", "reflector", marks=pytest.mark.long), ("eskd", "end-plate")]
)
@pytest.mark.long
def test_librecad_and_the_pdf_show_every_text_in_its_place(standard, name):
    need("librecad")
    sheets = default_set(standard)
    sheet = sheets[name]
    page = list(sheets).index(name) + 1
    for picture in (librecad_picture(sheet.path, sheet.paper), pdf_picture(sheet.path.with_name("set.pdf"), page)):
        assert blank_texts(sheet, picture) == []
        assert sheet.stray_ink(picture) < 1
