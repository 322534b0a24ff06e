"""Threads, welds, cautions and the other signs, on small parts that are made for the purpose."""

from dataclasses import replace

import cadquery as cq
import pytest

from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing, Standard
from cq_reflector.drawings.sheets.part_sheet import part_pages
from cq_reflector.drawings.sheets.part_views import PartViews
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import (
    Callout,
    Dimension,
    Measure,
    Part,
    Source,
    Text,
    Thread,
    Weld,
    WeldKind,
)
from support.sheets import in_memory, mirrors_alone

BOTH = pytest.mark.parametrize("standard", ["iso", "eskd"])
CAUTION = {"profile": 0.5, "lamp": 0.4, "loss": 12, "allowed": 5}


def sheet_of(part, standard="iso", caution=None):
    style = Style(Drawing(standard=Standard(standard)), Tolerances(), {"rail": 12}, caution=caution)
    (sheet,) = in_memory(part_pages(part, PartViews(part), style)).values()
    assert sheet.collisions() == []
    return sheet


def made(solid, **stated):
    return Part("piece", Text("Part"), Source.MADE, STAINLESS, solid, (1, 1, 1, 1), **stated)


def test_a_thread_is_drawn_at_both_ends_to_its_diameter_and_its_depth():
    bores = [cq.Solid.makeCylinder(1.25, 12, (x, 0, 0), (1, 0, 0)) for x in (0, 48)]
    rod = cq.Solid.makeCylinder(3, 60, (0, 0, 0), (1, 0, 0)).cut(*bores).Solids()[0]
    sheet = sheet_of(made(rod, threads=(Thread(3, (0, 0, 0), (1, 0, 0), 9, 2),)))
    assert "2× M3-6H, 9 deep" in sheet.words
    thin = [line for layer, line in sheet.lines if layer == "TABLES" and line.length == pytest.approx(9)]
    xs, ys = ({round(line.bounds[axis], 3) for line in thin} for axis in (0, 1))
    assert (len(thin), max(xs) - min(xs), max(ys) - min(ys)) == pytest.approx((4, 51, 3))
    (arc,) = sheet.document.modelspace().query("ARC[layer=='TABLES']")
    assert (arc.dxf.radius, (arc.dxf.end_angle - arc.dxf.start_angle) % 360) == pytest.approx((1.5, 270))


@pytest.mark.parametrize(
    ("standard", "phrases"),
    [
        ("iso", ["z1.5", "ISO 4063-141, 4×", "ISO 4063-23", "s2", "Fits item 12"]),
        ("eskd", ["4× ГОСТ 14771-76-У4-ИНп- 1,5", "ГОСТ 15878-79-Кр", "ГОСТ 14771-76-С2-ИН"]),
    ],
)
def test_each_weld_gets_the_sign_of_its_standard(standard, phrases):
    welds = (
        Weld(WeldKind.FILLET, (0, 0, 10), 1.5, 4),
        Weld(WeldKind.SPOT, (60, 0, 20), process=23),
        Weld(WeldKind.BUTT, (30, 0, 0), 2),
    )
    callouts = (Callout(Text("Fits item {rail}", {"rail": "@rail"}), (60, 0, 5)),)
    sheet = sheet_of(made(cq.Solid.makeBox(60, 40, 20), welds=welds, callouts=callouts), standard)
    assert [phrase for phrase in phrases if phrase not in sheet.words] == []
    assert sum(block.name.startswith("WELD") for block in sheet.document.blocks) == 3


def test_a_detail_of_a_view_is_not_hatched():
    frame = cq.Solid.makeBox(300, 200, 8).cut(cq.Solid.makeBox(297.6, 197.6, 8, (1.2, 1.2, 0))).Solids()[0]
    sheet = sheet_of(made(frame, dimensions=(Dimension("wall", Measure.X, (0, 50, 8), (1.2, 50, 8)),)))
    assert "A (5:1)" in sheet.words
    assert not sheet.document.modelspace().query("HATCH")


@BOTH
def test_a_tolerance_that_the_build_warned_against_says_so_at_its_frame(standard):
    mirror = mirrors_alone().parts[0]
    mirror = replace(mirror, geometric_tolerances=(replace(mirror.geometric_tolerances[0], cautions=()),))
    warning, pointer = ("1. WARNING", "See note 1") if standard == "iso" else ("1. УВАГА", "Див. п. 1")
    warned, plain = (sheet_of(mirror, standard, caution).words for caution in (CAUTION, None))
    assert warning in warned and pointer in warned and " 12 " in warned.partition(warning)[2]
    assert warning not in plain and pointer not in plain


def test_a_size_that_the_build_warned_against_says_so():
    mirror = mirrors_alone().parts[0]
    style = Style(Drawing(), Tolerances(), doubtful_sizes={"tie-rod.length", "reflector.length"})
    (sheet,) = in_memory(part_pages(mirror, PartViews(mirror), style)).values()
    assert sheet.words.count("WARNING") == 1 and "WARNING: at the limits of the size 275," in sheet.words


def test_the_general_roughness_stands_in_the_top_right_corner_under_eskd():
    sheet = sheet_of(mirrors_alone().parts[0], "eskd")
    (sign,) = sheet.document.modelspace().query("INSERT[name=='GENERAL_FINISH']")
    assert [text.dxf.text for text in sign.block().query("TEXT")] == ["Ra 12,5", "(", ")"]
    x, y = sign.dxf.insert.vec2 * sheet.scale
    assert sheet.paper[0] - x < 80 and sheet.paper[1] - y < 30
