"""A title block or a logo is drawn as a CAD program draws it, in black on white."""

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.entities import MText
from ezdxf.enums import TextEntityAlignment

from cq_reflector.drawings.marks.marks import Area, Label, Stroke
from cq_reflector.drawings.standards.imported import MOST_MARKS
from cq_reflector.drawings.standards.template import read_stationery
from cq_reflector.drawings.writers.dxf import to_dxf
from cq_reflector.solver.errors import DesignError
from support.title_blocks import box, cells, empty_page, ezdxf_picture, fill, random_block

BLUE, RED, WHITE, YELLOW = (20, 70, 160), (200, 0, 0), (255, 255, 255), (255, 255, 0)


def logo(draw):
    document = ezdxf.new()
    draw(document.modelspace())
    return read_stationery(None, document).logo


def ink(marks):
    return shapely.union_all(
        [shapely.Polygon(mark.rings[0], mark.rings[1:]) for mark in marks if isinstance(mark, Area)]
    )


def length(marks):
    return sum(shapely.LineString(mark.points).length for mark in marks if isinstance(mark, Stroke))


def labels(text, **sizes):
    document = cells()
    document.modelspace().add_mtext(text, {"insert": (2, 22), "char_height": 2.5, "width": 80} | sizes)
    return [mark for mark in read_stationery(document, None).template.marks if isinstance(mark, Label)]


@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(8, 120))])
def test_a_random_title_block_looks_as_ezdxf_draws_it(seed):
    document = random_block(seed)
    sheet = to_dxf(empty_page(read_stationery(document, None)))
    ours, theirs = ezdxf_picture(sheet, sheet.blocks["TITLE_BLOCK"]), ezdxf_picture(document, document.modelspace())
    for one, other in ((ours, theirs), (theirs, ours)):
        assert one.lines.difference(other.lines.buffer(0.1, quad_segs=2)).length < 0.5
        assert one.fields.difference(other.fields.buffer(0.05)).area < 0.01
    # Our lettering is narrower by 0.85, about the point by which each text is held.
    assert ours.texts.difference(theirs.texts.buffer(0.7)).area <= 0.01 * ours.texts.area
    assert ours.texts.area == pytest.approx(0.85 * theirs.texts.area, rel=0.03)


@pytest.mark.parametrize(("outer", "inner"), [(24, 96), (97, 360)])
def test_a_hatch_whose_boundaries_nearly_touch_gives_two_crescents(outer, inner):
    def ellipse(count, height):
        angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
        return np.column_stack([20 * np.cos(angles), height * np.sin(angles)]).tolist()

    rings = ellipse(outer, 10), ellipse(inner, 4)
    faces = sorted(shapely.get_parts(ink(logo(lambda space: fill(space, *rings)))), key=shapely.area)
    exact = shapely.Polygon(rings[0]).symmetric_difference(shapely.Polygon(rings[1])).area
    assert sum(face.area for face in faces[-2:]) == pytest.approx(exact, rel=1e-3)


def test_a_boundary_that_is_drawn_twice_or_crosses_itself_is_filled_by_the_odd_rule():
    assert ink(logo(lambda space: fill(space, [(0, 0), (10, 10), (10, 0), (0, 10)]))).area == pytest.approx(50)
    assert ink(logo(lambda space: fill(space, box(0, 0, 9, 9), box(1, 1, 2, 2), box(1, 1, 2, 2)))).area == 81


@pytest.mark.parametrize("colour", [WHITE, YELLOW, RED])
def test_a_letter_in_another_colour_is_cut_out_of_its_field(colour):
    letter = [(17, 4), (23, 4), (23, 18), (30, 18), (30, 22), (10, 22), (10, 18), (17, 18)]
    marks = logo(lambda space: (fill(space, box(0, 0, 40, 26), rgb=BLUE), fill(space, letter, rgb=colour)))
    assert ink(marks).symmetric_difference(shapely.Polygon(box(0, 0, 40, 26), [letter])).area < 1e-6


def test_white_text_and_lines_are_cut_out_of_their_field():
    def draw(space):
        fill(space, box(0, 0, 60, 30), rgb=BLUE)
        space.add_text("T", height=20).set_placement((15, 5), align=TextEntityAlignment.CENTER).rgb = WHITE
        space.add_line((35, 15), (55, 15)).rgb = WHITE
        space.add_lwpolyline(box(0, 0, 60, 30), close=True)

    marks = logo(draw)
    paper, black = [(15, 6), (15, 24), (10, 24), (45, 15)], [(10, 10), (20, 10), (15, 26), (45, 17)]
    assert shapely.contains(ink(marks), shapely.points(paper + black)).tolist() == [False] * 4 + [True] * 4
    assert length(marks) == pytest.approx(180) and len(marks) == 2


def test_a_pale_field_keeps_its_outline_and_what_stands_on_it():
    marks = logo(lambda space: (fill(space, box(0, 0, 40, 20), rgb=YELLOW), fill(space, box(5, 5, 4, 4), rgb=BLUE)))
    assert (ink(marks).area, length(marks)) == pytest.approx((16, 120))
    assert length(logo(lambda space: fill(space, box(0, 0, 40, 20), rgb=WHITE))) == pytest.approx(120)


def test_a_wipeout_hides_the_lines_under_it():
    marks = logo(lambda space: (space.add_line((0, 5), (30, 5)), space.add_wipeout(box(10, 0, 10, 10))))
    assert length(marks) == pytest.approx(20, abs=0.01)


@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
@pytest.mark.parametrize("shaft", [4, 0])
def test_a_wide_polyline_is_a_filled_arrow(kind, shaft):
    points = [(0, 10, shaft, shaft), (25, 10, 16, 0), (40, 10, 0, 0)]
    marks = logo(lambda space: getattr(space, kind)(points, "xyse"))
    assert (ink(marks).area, length(marks)) == pytest.approx((25 * shaft + 15 * 16 / 2, 0 if shaft else 25))


def test_dashes_and_hatch_lines_too_fine_to_see_are_merged():
    def draw(space):
        space.doc.linetypes.add("FINE", [2e-4, 1e-4, -1e-4])
        space.add_line((0, -5), (900, -5), {"linetype": "FINE"})
        fill(space, box(0, 0, 900, 10)).set_pattern_fill("ANSI31", scale=1e-3)

    marks = logo(draw)
    assert len(marks) == 2 and (ink(marks).area, length(marks)) == pytest.approx((9000, 900))


def test_a_hatched_logo_is_the_same_in_every_build():
    first, second = (logo(lambda space: fill(space, box(0, 0, 20, 9)).set_pattern_fill("ANSI31")) for _ in range(2))
    assert length(first) == pytest.approx(20 * 9 / 3.175, rel=0.1)
    assert np.array_equal([mark.points for mark in first], [mark.points for mark in second])


def test_a_picture_with_too_many_lines_is_refused():
    def draw(space):
        space.doc.linetypes.add("DASH", [1, 0.5, -0.5])
        for level in range(MOST_MARKS // 900 + 1):
            space.add_line((0, level), (900, level), {"linetype": "DASH"})

    with pytest.raises(DesignError, match=f"^drawing.logo: the file has more than {MOST_MARKS} lines.*Simplify"):
        logo(draw)


@pytest.mark.parametrize(
    ("text", "sizes", "lines"),
    [
        ("Order\\~no.\\~12", {}, ["Order no. 12"]),
        ("Order\\~no. 12\\~mm", {"width": 12}, ["Order no.", "12 mm"]),
        ("Surface treatment", {"width": 8}, ["Surface", "treatment"]),
        ("{\\C1;Sur}face treatment\\Pof all parts", {"width": 0}, ["Surface treatment", "of all parts"]),
        ("%%c8 %%p0.1 \\{45%%d\\} \\\\", {}, ["Ø8 ±0.1 {45°} \\"]),
    ],
)
def test_a_paragraph_keeps_its_words_and_loses_its_codes(text, sizes, lines):
    assert [label.text for label in labels(text, **sizes)] == lines


@pytest.mark.parametrize(("stack", "upper", "lower"), [("+0.2^ -0.1", "+0.2", "-0.1"), ("H7/g6", "H7", "g6")])
def test_limits_are_stacked(stack, upper, lower):
    found = {label.text: label for label in labels(f"Holes {{\\H0.7x;\\S{stack};}} unless stated", char_height=3)}
    assert list(found) == ["Holes", upper, lower, "unless stated"]
    assert found[upper].height == pytest.approx(2.1) and found[upper].at.y > found[lower].at.y + 2.1
    assert found["Holes"].box.right < found[upper].at.x < found[upper].box.right < found["unless stated"].at.x


@pytest.mark.parametrize("code", ["\\H0.25x;", "\\H2.5;"])
def test_a_note_has_the_height_that_its_code_gives(code):
    (note,) = labels(f"{{{code}Do not scale}}", char_height=10)
    assert note.height == pytest.approx(2.5)


@pytest.mark.parametrize("is_inserted", [False, True])
def test_an_attribute_keeps_all_its_lines(is_inserted):
    document = cells()
    space = document.blocks.new("ADDRESS") if is_inserted else document.modelspace()
    address = MText.new(dxfattribs={"insert": (92, 23), "char_height": 2})
    address.text = "Example Works\\P1 Mill Lane\\PNorthtown"
    space.add_attdef("ADDRESS").set_mtext(address)
    if is_inserted:
        document.modelspace().add_blockref("ADDRESS", (0, 0))
    (block,) = to_dxf(empty_page(read_stationery(document, None))).modelspace().query("INSERT[name=='TITLE_BLOCK']")
    lines = [each.dxf for each in block.attribs if each.dxf.tag.startswith("ADDRESS")]
    assert [line.text for line in lines] == ["Example Works", "1 Mill Lane", "Northtown"]
    assert np.diff([line.insert.y for line in lines]) == pytest.approx(-2 * 5 / 3, abs=0.01)


def test_a_text_in_a_mirrored_block_stays_in_its_place_and_can_be_read():
    def draw(space):
        space.doc.blocks.new("A").add_text("Acme", height=5).set_placement((10, 0))
        space.add_blockref("A", (0, 0), {"xscale": -1})

    (label,) = logo(draw)
    assert (label.angle, label.box.right, label.at.y) == pytest.approx((0, -10, 0))
