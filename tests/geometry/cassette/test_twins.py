"""Mirrors that are one part turned round, or moved along a row, get one line in the parts list and one drawing."""

import numpy as np
import pytest
import shapely

from cq_reflector.drawings.parameters import Drawing
from cq_reflector.drawings.sheets.mirror_sheet import places_pages
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from cq_reflector.geometry.cassette.cassette import build_cassette
from cq_reflector.geometry.cassette.twins import placed_mirrors
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from support.cases import solve_tables, solved
from support.sheets import in_memory

ROW = {"product": {"shape": "flat", "width": 360}, "lamp": {"count": 3}}


@pytest.mark.parametrize(
    ("name", "parts"), [("default", 1), ("own-fragments", 2), ("underside", 2), ("side-underside", None), ("row", 2)]
)
def test_like_sheets_are_one_part_and_each_lies_on_its_own_curve(name, parts):
    profile = solve_tables(ROW) if name == "row" else solved(name)
    placed = placed_mirrors(profile, Tolerances())
    assert len({each.part for each in placed}) <= (parts or len(profile.sheets))
    for each, sheet in zip(placed, profile.sheets, strict=True):
        moved = each.frame.point(np.insert(each.part.forming.sheet.points, 0, 0, axis=1))[::20, 1:]
        assert each.name == sheet.name
        assert shapely.distance(shapely.points(moved), shapely.LineString(sheet.points)).max() < 0.022


def test_a_sheet_with_limits_of_its_own_stays_a_part_of_its_own():
    placed = placed_mirrors(solved("own-fragments"), Tolerances(dimensions={"reflector-c.length": "h12"}))
    assert [each.part.name for each in placed] == ["reflector-a", "reflector-b", "reflector-c"]


def test_twins_have_one_drawing_and_both_their_places_are_shown():
    heater = build_cassette(solved("own-fragments"), SheetMetal(), Tolerances())
    assert [(item.part.name, item.quantity) for item in heater.items[:2]] == [("reflector-a", 2), ("reflector-b", 1)]
    drawings = DrawingSet(heater)
    style = drawings.style(Drawing())
    assert not [each.name for each in drawings.documents(style) if each.name.startswith("reflector-c")]
    (sheet,) = in_memory(places_pages(heater, style)).values()
    assert sheet.words.count("Reflector fragments 1, 3") == 2
    assert sheet.collisions() == []
