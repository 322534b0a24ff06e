"""The company's own title block, frame and logo."""

from functools import cache

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.enums import TextEntityAlignment

from cq_reflector.drawings.parameters import MAX_CHARACTERS, Drawing, Standard
from cq_reflector.drawings.standards.template import read_stationery
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from cq_reflector.drawings.writers.pdf import write_pdf
from cq_reflector.solver.errors import DesignError
from support.sheets import in_memory, mirrors_alone, pdf_picture, pdf_text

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


def huge():
    document = ezdxf.new(units=4)
    draw_block(document.modelspace(), size=20)
    return document


@pytest.mark.parametrize(
    ("form", "logo", "message"),
    [
        (lambda: template(tags=()), None, r"drawing\.template: the file has no attributes.*ATTDEF.*TITLE"),
        (lambda: template(tags=["A1", "A2"]), None, r"drawing\.template: none of its attributes \(A1, A2\).*TITLE"),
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
