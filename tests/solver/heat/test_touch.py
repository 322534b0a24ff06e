import pytest

from cq_reflector.solver.heat.touch import touched

BOX = {"mirror": 400, "roof": 170, "walls": 160, "floor": 180, "bay_walls": 60, "door": 175, "handle": 55}
CASING = {"casing_roof": 45, "casing_walls": 40, "casing_floor": 42, "casing_door": 61}


def found(parts, limit=65):
    return [(each.part, each.temperature, each.limit) for each in touched(parts, limit)]


def test_only_the_outermost_skin_is_touched():
    assert found(BOX) == [("floor", 180, 65), ("door", 175, 80), ("handle", 55, 60)]
    assert found(BOX | CASING) == [("casing_roof", 45, 65), ("casing_door", 61, 80), ("handle", 55, 60)]
    assert found({"mirror": 300, "lamp_glass": 450}) == [("mirror", 300, 65)]


@pytest.mark.parametrize(("metal", "glass", "handle"), [(55, 66, 55), (60, 73, 57.5), (40, 40, 40), (100, 115, 95)])
def test_glass_and_the_held_handle_get_the_limits_that_burn_as_quickly(metal, glass, handle):
    assert [limit for *_, limit in found(BOX, metal)] == pytest.approx([metal, glass, handle])
