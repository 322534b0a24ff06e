import re

import pytest

import cq_reflector as cqr
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing, Language, Standard
from cq_reflector.drawings.sheets.gauge_sheet import gauge_pages
from cq_reflector.drawings.sheets.tool_sheet import tool_pages
from cq_reflector.geometry.cassette.forming import forming_of
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.tool.tool import Tool
from cq_reflector.solver.forming.parameters import FormingTable
from support.cases import solved
from support.sheets import in_memory

RUSSIAN = Drawing(standard=Standard.ESKD, language=Language.RUSSIAN)


def sheets_of(profile, drawing, strength=None):
    stock = FormingTable(yield_strength=strength).stock(profile.reflector)
    tools = [Tool(sheet, profile.length, stock) for sheet in profile.sheets]
    style, formings = Style(drawing, Tolerances()), [forming_of(sheet, profile.length, 0.5) for sheet in profile.sheets]
    pages = [*(tool_pages(tool, style) for tool in tools), *(gauge_pages(each, style) for each in formings)]
    return in_memory([page for each in pages for page in each])


def test_the_gauge_has_a_number_a_material_and_a_limit_that_a_laser_holds():
    sheet = sheets_of(solved("default"), Drawing())["reflector-gauge"]
    assert (sheet.fields["NUMBER"], sheet.fields["MATERIAL"]) == (
        "IR-100.001-G",
        "Stainless steel AISI 304, sheet 2 mm",
    )
    assert [text for text in ("flat/reflector-gauge.dxf", "zone of 0.1", "Stop") if text not in sheet.words] == []


def test_the_drawing_gives_the_sheet_the_plates_the_steps_and_the_force():
    sheet = sheets_of(solved("default"), Drawing(), 301.5)["reflector-tool"]
    phrases = ("AISI 304, 1 mm, yield strength 301.5 MPa", "Cut 32 plates", "forming/reflector-blank.dxf", "(214)")
    assert [phrase for phrase in phrases if phrase not in sheet.words] == []
    lever, force = (float(re.search(pattern, sheet.words)[1]) for pattern in (r"about (\d+) ahead", r"about (\d+) N"))
    assert lever * force == pytest.approx(275 * 1.155 * 301.5 / 4, rel=0.1)
    assert sheet.fields["NUMBER"] == "IR-100.001-T"


@pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
@pytest.mark.parametrize("drawing", [Drawing(), Drawing(standard=Standard.ESKD), RUSSIAN], ids=["en", "uk", "ru"])
def test_nothing_collides_and_no_english_is_left(drawing):
    large = cqr.Design(product={"flux": (1, 1.5)}, lamp={"height": 130}, reflector={"opening": 240, "blank_width": 820})
    for profile in (solved("side-access"), cqr.solve(large)):
        for sheet in sheets_of(profile, drawing).values():
            assert sheet.collisions() == []
            english = re.findall(r"[a-z]{3,}", re.sub(r"\S+\.dxf", "", sheet.words))
            assert bool(english) == (drawing.standard == Standard.ISO)
