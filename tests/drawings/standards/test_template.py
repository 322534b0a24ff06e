"""The company's own title block, frame and logo."""

from functools import cache

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.enums import TextEntityAlignment

from cq_reflector import DesignWarning
from cq_reflector.drawings.parameters import MAX_CHARACTERS, Drawing, Standard
from cq_reflector.drawings.standards.template import LARGEST_BLOCK, NARROWEST, read_stationery
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from cq_reflector.drawings.writers.pdf import write_pdf
from cq_reflector.output.inputs import read_inputs
from cq_reflector.solver.errors import DesignError
from support.sheets import in_memory, mirrors_alone, pdf_picture, pdf_text
from support.title_blocks import CORNERS, box, cells, draw_cells, empty_page, fill

TAGS = ("Title", "DWG_NO", "material", "Scale", "Масса", "Drawn by")


def draw_block(space, x=0.0, y=0.0, size=1.0, tags=TAGS):
    """Draw a title block of 150 × 30 mm, in cells of 75 × 10 mm. `size` is a millimetre in the file's units."""

    def at(across, up):
        return (x + across) * size, (y + up) * size

    space.add_lwpolyline([at(0, 0), at(150, 0), at(150, 30), at(0, 30)], close=True)
    for start, end in (((75, 0), (75, 30)), ((0, 10), (150, 10)), ((0, 20), (150, 20))):
        space.add_line(at(*start), at(*end))
    space.add_mtext("{\\fArial;Acme} Works", {"char_height": 1.8 * size, "insert": at(1, 29.4)})
    for index, tag in enumerate(tags):
        space.add_attdef(tag, at(2 + 75 * (index % 2), 22 - 10 * (index // 2)), "", height=3 * size)


def template(kind="loose", tags=TAGS):
    document = ezdxf.new(units={"inches": 1, "unit not set": 6}.get(kind, 4))
    space = document.paperspace() if kind == "in a layout" else document.modelspace()
    if kind in ("inserted", "filled in", "only defined"):
        draw_block(document.blocks.new("STAMP"), size=0.5 if kind != "only defined" else 1)
        if kind != "only defined":
            reference = space.add_blockref("STAMP", (500, -70)).set_scale(2)
            if kind == "filled in":
                reference.add_auto_attribs(dict.fromkeys(tags, "old value"))
    else:
        draw_block(space, size=1 / 25.4 if kind == "inches" else 1, tags=tags)
    return document


def whole_sheet(width, height, left=20):
    document = ezdxf.new(units=4)
    space = document.modelspace()
    space.add_lwpolyline([(left, 8), (width - 8, 8), (width - 8, height - 8), (left, height - 8)], close=True)
    space.add_text("Acme keeps all rights", height=2.5).set_placement((left + 2, 3))
    space.add_attdef("REV", (0, 0), "", height=3).set_placement((width - 30, 3), align=TextEntityAlignment.RIGHT)
    draw_block(space, width - 158, 8)
    return document


def ring_logo():
    document = ezdxf.new()
    hatch = document.modelspace().add_hatch()
    for radius in (500, 250):
        hatch.paths.add_polyline_path([(radius, 0, 1), (-radius, 0, 1)])
    return document


@cache
def views():
    return DrawingSet(mirrors_alone())


def pages(form=None, logo=None, **fields):
    return views().pages(Drawing(**fields), read_stationery(form, logo))


def mirror_sheet(form=None, logo=None, **fields):
    return in_memory(pages(form, logo, **fields)[-1:])["reflector"]


def block_size(sheet):
    lines = sheet.document.blocks.get("TITLE_BLOCK").query("LWPOLYLINE")
    return np.ptp([point for line in lines for point in line.vertices()], axis=0) * sheet.scale


@pytest.mark.parametrize(
    "kind", ["loose", "inserted", "filled in", "only defined", "in a layout", "inches", "unit not set"]
)
def test_a_title_block_is_found_however_it_was_saved_and_is_filled_in(kind):
    sheet = mirror_sheet(template(kind), number="A-7", drawn_by="A. B.")
    assert sheet.fields == {
        "Title": str(mirrors_alone().parts[0].title),
        "DWG_NO": "A-7.001",
        "material": "Stainless steel AISI 304, sheet 1 mm",
        "Scale": "1:2",
        "Масса": "0.466",
        "Drawn by": "A. B.",
    }
    assert block_size(sheet) == pytest.approx((150, 30), abs=0.01)
    assert "Acme Works" in sheet.words and "Legal owner" not in sheet.words
    assert sheet.collisions() == []


def test_the_longest_values_stay_in_their_cells():
    fields = {name: ("WЩ_ " * most)[: most - 1] + "W" for name, most in MAX_CHARACTERS.items()}
    sheets = in_memory(pages(template(), standard=Standard.ESKD, **fields))
    assert [fault for sheet in sheets.values() for fault in sheet.collisions()] == []
    title = " ".join(text for tag, text in sheets["assembly"].fields.items() if tag.startswith("Title"))
    assert title == fields["title"]


def test_what_the_workshop_needs_and_the_template_lacks_goes_into_the_notes():
    words = mirror_sheet(template(tags=["TITLE"])).words
    assert "Material: Stainless steel AISI 304, sheet 1 mm." in words and "Scale: 1:2." in words


def test_a_whole_sheet_is_used_as_it_is_drawn():
    sheet = mirror_sheet(whole_sheet(594, 420), revision="C")
    assert sheet.paper == (594, 420)
    assert "Acme keeps all rights" in sheet.words and " C " in f"{sheet.words} "
    (block,) = sheet.document.modelspace().query("INSERT[name=='TITLE_BLOCK']")
    assert tuple(block.dxf.insert.vec2 * sheet.scale) == pytest.approx((436, 8), abs=0.01)
    views = shapely.multilinestrings([line for layer, line in sheet.lines if layer not in ("BORDER", "FRAME")])
    room = shapely.box(20, 8, 586, 412) - shapely.box(436, 8, 586, 38)
    assert shapely.transform(room, lambda points: points / sheet.scale).contains(views)


def test_a_sheet_that_needs_larger_paper_keeps_the_title_block():
    sheet = mirror_sheet(whole_sheet(210, 297))
    assert sheet.paper[0] > 210 and "Acme keeps all rights" not in sheet.words
    assert block_size(sheet) == pytest.approx((150, 30), abs=0.01)
    assert sheet.fields["Scale"] == "1:2" and sheet.collisions() == []


def test_a_title_block_as_wide_as_its_frame_is_found():
    found = read_stationery(whole_sheet(210, 297, left=52), None).template
    assert found.box == pytest.approx((52, 8, 202, 38), abs=0.01)


@pytest.mark.parametrize(
    ("form", "standard"), [(None, "iso"), (None, "eskd"), (TAGS, "iso"), ((*TAGS[:5], "LOGO"), "iso")]
)
def test_the_logo_keeps_its_shape_and_meets_nothing(form, standard):
    sheet = mirror_sheet(form and template(tags=form), ring_logo(), standard=Standard(standard), company="Acme Works")
    (hatch,) = next(iter(sheet.document.modelspace().query("INSERT[name=='LOGO']"))).virtual_entities()
    outer, inner = (shapely.Polygon([point[:2] for point in path.vertices]) for path in hatch.paths)
    left, bottom, right, top = np.multiply(outer.bounds, sheet.scale)
    assert 3 < right - left == pytest.approx(top - bottom, rel=0.01)
    assert inner.area == pytest.approx(outer.area / 4, rel=0.01)
    assert not any(outer.intersects(shape) for *_, shape in (*sheet.texts, *sheet.lines))


def test_the_pdf_shows_the_template_and_the_logo(tmp_path):
    page = pages(template(), ring_logo(), number="A-7")[-1]
    text = pdf_text(write_pdf([page], "", tmp_path / "set.pdf"))
    assert "Acme Works" in text and "A-7.001" in text
    sheet, picture = in_memory([page])[page.name], pdf_picture(tmp_path / "set.pdf", 1)
    assert sheet.stray_ink(picture) < 1
    x, y = next(iter(sheet.document.modelspace().query("INSERT[name=='LOGO']"))).dxf.insert.vec2 * sheet.scale * 4
    hole, metal = (picture[round(len(picture) - y), round(x + step)] for step in (0, 26))
    assert hole > 0.9 and metal < 0.1


def bare_frame():
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline(box(20, 10, 390, 277), close=True)
    document.modelspace().add_attdef("TITLE", (300, 20), "", height=3)
    return document


def huge():
    document = ezdxf.new(units=4)
    draw_block(document.modelspace(), size=20)
    return document


@pytest.mark.parametrize(
    ("form", "logo", "message"),
    [
        (lambda: template(tags=()), None, r"drawing\.template: the file has no attributes.*<Title>.*ATTDEF.*TITLE"),
        (lambda: template(tags=["A1", "A2"]), None, r"drawing\.template: none of its attributes \(A1, A2\).*TITLE"),
        (bare_frame, None, r"drawing\.template: its fields stand in no title block.*Draw a box"),
        (huge, None, r"drawing\.template: it is 3000 mm wide.*40 to 1200"),
        (None, ezdxf.new, r"drawing\.logo: the file is empty"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_with_its_cause(form, logo, message):
    with pytest.raises(DesignError, match=message):
        read_stationery(form and form(), logo and logo())


def test_nothing_is_left_out_or_left_blank_in_silence():
    document = template(tags=["TITLE", "FINISH"])
    document.modelspace().add_image(document.add_image_def("logo.png", (10, 10)), (5, 5), (5, 5))
    image, blank = read_stationery(document, None).warnings
    assert "IMAGE" in image and "no value for FINISH" in blank


def form(document, **fields):
    return in_memory([empty_page(read_stationery(document, None), **fields)])["form"]


def worded(words, height=3.5, rise=7, kind="MTEXT"):
    """Return a title block without attributes, with one text in each cell."""
    document = cells(tags=())
    for word, (left, bottom) in zip(words, CORNERS, strict=False):
        if kind == "MTEXT":
            document.modelspace().add_mtext(word, {"insert": (left + 2, bottom + rise), "char_height": height})
        else:
            document.modelspace().add_text(word, height=height).set_placement((left + 2, bottom + rise - height))
    return document


@pytest.mark.parametrize("kind", ["MTEXT", "TEXT"])
@pytest.mark.parametrize(
    "words", [("TITLE", "NUMBER", "MATERIAL", "SCALE"), ("<Title>", "<Dwg no.>", "<Материал>", "<Maßstab>")]
)
def test_plain_words_mark_the_fields(words, kind):
    sheet = form(worded(words, kind=kind))
    assert list(sheet.fields.values()) == ["Reflector", "A-7.001", "Steel", "1:2"]
    assert not any(word in sheet.words for word in words) and sheet.collisions() == []


def test_a_marked_word_may_stand_within_a_line_and_leaves_the_captions_alone():
    sheet = form(worded(["Scale: <Scale> on <Paper>", "TITLE", "<Finish>", "Ra < 3 > 1"]))
    assert sheet.fields == {"SCALE": "1:2", "PAPER": "A4", "FINISH": ""}
    assert all(word in sheet.words for word in ("Scale:", "on", "TITLE", "Ra < 3 > 1")) and sheet.collisions() == []


@pytest.mark.parametrize("captions", [("Title:", "Drawing number"), ("TITLE", "DWG NO")])
def test_a_small_caption_stays_and_gets_its_value_beneath_it(captions):
    sheet = form(worded(captions, height=1.8, rise=11))
    assert sheet.fields == {"TITLE": "Reflector", "NUMBER": "A-7.001"}
    assert all(caption in sheet.words for caption in captions) and sheet.collisions() == []


def test_a_value_is_not_lettered_on_black():
    document = worded(["<Title>"])
    space = document.modelspace()
    space.set_redraw_order({fill(space, box(0, 0, 90, 12), rgb=(0, 0, 160)).dxf.handle: "1"})
    sheet = form(document)
    assert sheet.fields == {"TITLE": "Reflector"} and not sheet.document.blocks["TITLE_BLOCK"].query("HATCH")


@pytest.mark.parametrize(("tag", "is_inserted"), [("MARK", False), ("REV", False), ("MARK", True)])
def test_of_several_blocks_the_one_with_the_most_fields_is_used(tag, is_inserted):
    document = ezdxf.new(units=4)
    flag = document.blocks.new("FLAG")
    flag.add_circle((0, 0), 30)
    flag.add_attdef(tag, (0, 0), "A", height=5)
    draw_cells(document.blocks.new("STAMP"))
    if is_inserted:
        document.modelspace().add_blockref("FLAG", (0, 0))
    assert form(document).fields == {"TITLE": "Reflector", "NUMBER": "A-7.001"}


def test_of_several_layouts_the_one_with_the_most_fields_is_used():
    document = cells(tags=["REV"])
    draw_cells(document.paperspace())
    assert list(form(document).fields) == ["TITLE", "NUMBER"]


@pytest.mark.parametrize(("right", "top", "width"), [(1e-6, 0, 0), (-0.2, 0.2, 0), (0, 0, 0.7)])
def test_a_frame_that_is_off_square_or_wide_is_a_frame(right, top, width):
    document = ezdxf.new(units=4)
    corners = [(20, 10), (410, 10), (410 + right, 287), (20, 287 + top)]
    document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"const_width": width})
    draw_cells(document.modelspace(), x=230, y=10)
    found = read_stationery(document, None).template
    assert found.surround.paper == "A3" and found.surround.taken == ()
    assert found.box == pytest.approx((230, 10, 410, 34), abs=0.01 + abs(right) + width / 2)


def test_a_title_block_across_the_frame_keeps_its_rows_without_fields():
    document = ezdxf.new(units=4)
    space = document.modelspace()
    space.add_lwpolyline(box(20, 5, 180, 287), close=True)
    space.add_lwpolyline(box(0, 0, 210, 297), close=True)
    draw_cells(space, tags=(), x=20, y=5)
    space.add_attdef("TITLE", (22, 20), "", height=3.5)
    assert read_stationery(document, None).template.box == pytest.approx((20, 5, 200, 29), abs=0.01)


@pytest.mark.parametrize("tag", ["DRAWN_DATE", "Date drawn"])
def test_the_date_takes_the_place_of_the_templates_own(tag):
    document = cells()
    document.modelspace().add_attdef(tag, (92, 14.5), "00.00.0000", height=3.5)
    assert form(document, date="01.03.26").fields[tag] == "01.03.26"


def test_a_field_that_is_not_filled_and_a_key_that_is_not_shown_are_named(tmp_path):
    document = cells()
    document.modelspace().add_attdef("CHECKED_DATE", (92, 14.5), "00.00.0000", height=3.5)
    document.saveas(tmp_path / "form.dxf")
    with pytest.warns(DesignWarning) as caught:
        read_inputs(Drawing(template=str(tmp_path / "form.dxf"), date="01.03.26"), is_drawn=True)
    field, key = (str(each.message) for each in caught)
    assert "no value for CHECKED_DATE" in field and "own text" in field
    assert key.startswith("drawing.date is not shown") and "<DATE>" in key


@pytest.mark.parametrize("way", ["grid", "nested", "in itself", "in an unused block"])
@pytest.mark.parametrize("key", ["template", "logo"])
def test_blocks_that_multiply_without_end_are_refused_before_they_are_drawn(key, way, tmp_path):
    document = ezdxf.new(units=4)
    document.blocks.new("B0").add_line((0, 0), (10, 10))
    for level in range(1, 30 if way == "nested" else 2):
        block = document.blocks.new(f"B{level}")
        for _ in range(2):
            reference = block.add_blockref(block.name if way == "in itself" else f"B{level - 1}", (0, 0))
    if way in ("grid", "in an unused block"):
        reference.grid((30_000, 30_000), (1, 1))
    if way != "in an unused block":
        document.modelspace().add_blockref(block.name, (0, 0))
    document.saveas(tmp_path / "many.dxf")
    with pytest.raises(DesignError, match=f"^drawing.{key}: .*(too many entities|holds itself)"):
        read_inputs(Drawing(**{key: str(tmp_path / "many.dxf")}), is_drawn=True)


@pytest.mark.parametrize(
    ("sound", "damaged", "message"),
    [
        ("ENDBLK", "LINE", "no start or no end"),
        ("AcDbBlockReference\n  2\nSTAMP", "AcDbBlockReference\n  2\nLOST", 'does not hold its block "LOST"'),
        (" 70\n1\n 10\n", " 70\n1x\n 10\n", r"line \d+: .*'1x' is not a number"),
        ("\n75.0\n", "\nnan\n", r"line \d+: .*'nan' is not a usable number"),
    ],
)
def test_damage_that_ezdxf_would_pass_over_is_refused(sound, damaged, message, tmp_path):
    path = tmp_path / "form.dxf"
    template("inserted").saveas(path)
    path.write_text(path.read_text("utf-8").replace("\n37.5\n", "\n75.0\n").replace(sound, damaged, 1), "utf-8")
    with pytest.raises(DesignError, match=message):
        read_inputs(Drawing(template=str(path)), is_drawn=True)


@pytest.mark.parametrize(
    "size", [(NARROWEST, 8), tuple(LARGEST_BLOCK), (LARGEST_BLOCK.x, 8), (NARROWEST, LARGEST_BLOCK.y)]
)
@pytest.mark.parametrize("standard", Standard)
def test_a_title_block_at_the_limits_of_its_size_gives_clear_sheets(size, standard):
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline(box(0, 0, *size), close=True)
    for level in range(8, int(size[1]), 50):
        document.modelspace().add_line((0, level), (size[0], level))
    document.modelspace().add_attdef("NUMBER", (2, 2), "", height=3)
    sheet = mirror_sheet(document, ring_logo(), standard=standard)
    assert block_size(sheet) == pytest.approx(size, abs=0.01) and sheet.collisions() == []


@pytest.mark.parametrize("paper", [(297, 210), (1189, 841), (432, 279)])
def test_a_whole_sheet_of_any_size_gives_clear_sheets(paper):
    document = whole_sheet(*paper)
    document.modelspace()[0].dxf.lineweight = 70
    sheet = mirror_sheet(document)
    assert sheet.fields["Scale"] and sheet.collisions() == []
