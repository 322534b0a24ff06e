"""Own holes reach the solid, the flat pattern and the dimensions, or are refused with a place that works."""

import math
import re
import tomllib
from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing
from cq_reflector.drawings.sheets.part_sheet import part_pages
from cq_reflector.drawings.sheets.part_views import PartViews
from cq_reflector.geometry.model.parameters import Cutout, Tolerances
from cq_reflector.geometry.sheet_metal.cutouts import with_cutouts
from cq_reflector.solver.errors import DesignError
from support.grills import built, flat_area, instance, layout_of, long, size_of
from support.sheets import in_memory


def cut(*cutouts):
    return with_cutouts(built("default"), cutouts)


def advised(cutout, refusal):
    given = re.fullmatch(r"Give (.*)", refusal.remedy)[1].replace(" and ", "\n")
    return replace(
        cutout, **{key: tuple(each) if isinstance(each, list) else each for key, each in tomllib.loads(given).items()}
    )


@pytest.mark.parametrize(
    ("cutout", "area"),
    [
        (Cutout(part="back-cover", at=(40, 115, -40), diameter=8), 16 * math.pi),
        (Cutout(part="body", at=(-40, -35, 60), size=(30, 12)), 360),
        (Cutout(part="body", at=(-210, 0, -30), size=(30, 12)), 360),
        (Cutout(part="door", at=(0, -125, -50), diameter=10), 25 * math.pi),
        (Cutout(part="drip-tray", at=(100, 50, -100), diameter=10), 25 * math.pi),
    ],
)
def test_a_cutout_takes_the_same_metal_from_the_solid_and_from_the_blank(cutout, area):
    before, after = (instance(grill, cutout.part).part for grill in (built("default"), cut(cutout)))
    assert after.solid.isValid()
    assert before.solid.Volume() - after.solid.Volume() == pytest.approx(area * after.flat.thickness, rel=1e-3)
    assert flat_area(before.flat) - flat_area(after.flat) == pytest.approx(area, rel=1e-3)


def test_a_cutout_lies_where_it_is_asked_for_and_its_dimensions_say_where():
    shell = layout_of("default").shell
    grill = cut(Cutout(part="back-cover", at=(40, 115, -40), size=(30, 12)))
    cover, y = instance(grill, "back-cover"), shell.back + 0.25
    metal = [cover.solid.isInside((x, y, z)) for x, z in ((54.9, -34.1), (25.1, -45.9), (55.1, -40), (40, -33.9))]
    assert metal == [False, False, True, True]
    sizes = {name: size_of(cover.part, f"cutout-1-{name}").value for name in ("width", "height", "x")}
    box = cover.solid.BoundingBox()
    assert sizes == pytest.approx({"width": 30, "height": 12, "x": 25 - box.xmin})
    assert grill.warnings == ()


def test_a_cutout_in_the_cassette_reaches_its_own_drawing_and_warns_of_what_it_changes():
    grill = cut(Cutout(part="end-plate", at=(130, 0, -60), diameter=6))
    assert instance(grill.subassemblies[0], "end-plate-1").part is instance(grill, "end-plate-2").part
    assert size_of(instance(grill, "end-plate-1").part, "cutout-1").value == pytest.approx(6)
    assert ["used 2 times" in grill.warnings[0], "polished" in grill.warnings[1]] == [True, True]


def test_a_cutout_behind_another_part_gets_a_warning():
    (warning,) = cut(Cutout(part="body", at=(-205, 0, -100), diameter=4)).warnings
    assert warning == "Cutout 1 in the body is covered by another part: guide."


@pytest.mark.parametrize(
    ("cutout", "fault"),
    [
        (Cutout(part="body", at=(0, -96, 36), size=(30, 12)), "crosses a bend"),
        (Cutout(part="body", at=(0, 106, 36), diameter=3), "bend"),
        (Cutout(part="back-cover", at=(0, 110, 0), diameter=10), "another hole"),
        (Cutout(part="back-cover", at=(900, 110, -60), diameter=10), "an edge"),
        (Cutout(part="back-cover", at=(0, 110, -60), diameter=400), "bend"),
        (Cutout(part="control-panel", at=(235, -110, -40), size=(100, 100)), "an edge"),
    ],
)
def test_a_cutout_that_cannot_be_cut_is_refused_with_one_that_can(cutout, fault):
    with pytest.raises(DesignError, match=f"in cutout 1, .*{fault}") as refusal:
        cut(cutout)
    assert cut(advised(cutout, refusal.value)).mass < built("default").mass


def test_the_advice_works_for_cutouts_anywhere():
    dice = np.random.default_rng(0)
    for part in ("partition", "sill", "guide", "bottom-pan", "heat-shield", "rail") * 2:
        shape = {"diameter": int(dice.integers(2, 30))} if dice.random() < 0.5 else {"size": (25, 8)}
        cutout = Cutout(part=part, at=tuple(dice.uniform(-200, 200, 3).round().tolist()), **shape)
        try:
            grill = cut(cutout)
        except DesignError as refusal:
            grill = cut(advised(cutout, refusal))
        assert any(size.name == "cutout-1-x" for each in grill.parts for size in each.dimensions)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"part": "back_cover", "diameter": 8}, 'there is no part "back_cover". Give "back-cover"'),
        ({"part": "reflector", "diameter": 8}, "the reflector has no flat face"),
        ({"part": "body"}, "has no size"),
        ({"part": "body", "diameter": 8, "size": (8, 8)}, "both a diameter and a size"),
        ({"diameter": 8}, "no part is named"),
    ],
)
def test_a_cutout_that_makes_no_sense_is_refused(keys, message):
    with pytest.raises(DesignError, match=message):
        cut(Cutout(**keys))


def test_a_cutout_in_a_part_of_an_earlier_release_is_ignored_with_a_warning():
    grill = cut(Cutout(part="hinge-bar", diameter=4))
    assert grill.warnings == ("Cutout 1 is ignored, because this release no longer has a hinge-bar. Remove it.",)
    assert grill.mass == built("default").mass


@pytest.mark.parametrize(("count", "shift"), [(50, 0), (40, 1), long(200, 0)])
def test_many_cutouts_stand_in_a_table_of_holes(count, shift):
    """With a `shift` they form no even rows, so each needs a line of its own."""
    places = [
        (10 * (at % 20) - 95 + shift * at**2 % 3, 10 * (at // 20) - 45 + shift * at**3 % 4) for at in range(count)
    ]
    tray = instance(cut(*(Cutout(part="drip-tray", at=(*at, -130), diameter=4) for at in places)), "drip-tray").part
    sheets = in_memory(part_pages(tray, PartViews(tray), Style(Drawing(), Tolerances()))).values()
    assert len(tray.flat.holes) == count
    assert [fault for sheet in sheets for fault in sheet.collisions()] == []
    assert [name for sheet in sheets for name, _ in sheet.dimensions if "cutout" in name] == []
    lines = sum(sheet.words.count("The designer's own") for sheet in sheets)
    assert lines > count / 2 if shift else lines == math.ceil(count / 20)
