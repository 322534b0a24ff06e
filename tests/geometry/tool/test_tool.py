"""The tool as a piece of equipment: it holds the blank, bends all of the mirror, and lets the part come off."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.geometry.tool.stack import tool_notes, tool_steps
from cq_reflector.geometry.tool.tool import Tool
from cq_reflector.solver.forming.springback import FlatSheet
from cq_reflector.solver.forming.strength import free_size
from cq_reflector.solver.metals import MirrorMaterial
from cq_reflector.solver.profile.profile import Sheet
from support.cases import solved

STEEL = MirrorMaterial.AISI_304.metal


def sheet_of(curvatures, width, thickness=1.0):
    """Return a sheet whose face has these curvatures at even steps, and whose middle is level."""
    turns = np.interp(np.linspace(0, 1, 1200), np.linspace(0, 1, len(curvatures)), curvatures) * width / 1200
    headings = np.pi + np.concatenate([[0], np.cumsum(turns)]) - turns.sum() / 2
    points = np.concatenate([[0], np.cumsum(np.exp(0.5j * (headings[1:] + headings[:-1])))]) * width / 1200
    points, normals = (np.column_stack([each.real, each.imag]) for each in (points, 1j * np.exp(1j * headings)))
    return Sheet("reflector", headings, points, normals, points, thickness)


def tool_for(sheet, strength=270.0, metal=STEEL):
    return Tool(sheet, 275.0, FlatSheet(metal, sheet.thickness, strength))


def random_tool(seed):
    dice = np.random.default_rng(seed)
    metal, width = list(MirrorMaterial)[seed % len(MirrorMaterial)].metal, 10 ** dice.uniform(1.6, 3.1)
    shape = dice.uniform(0.4, 1.6, 5)
    curvatures = shape / shape.mean() * dice.uniform(0.2, min(3.8, width / 40)) / width
    sheet = sheet_of(curvatures, width, dice.choice([0.5, 0.8, 1, 1.5, 2, 3]))
    return tool_for(sheet, metal.yield_strength * dice.uniform(0.8, 1.25), metal)


def words(texts):
    return " ".join(map(str, texts))


@pytest.mark.parametrize("seed", range(40))
def test_any_form_is_a_sound_plate_that_holds_the_blank_and_meets_it_nowhere(seed):
    tool = random_tool(seed)
    assert tool.passes or tool.layer.turn > np.radians(480), "only a tool that turns very far may be impossible"
    for number, form in enumerate(tool.passes):
        plate, thickness = shapely.Polygon(flattened(form.outline)), tool.sheet.thickness
        blank = shapely.LineString(form.wrapped).buffer(thickness * (1 if number else -1), single_sided=True)
        assert plate.is_valid
        assert not plate.buffer(-0.02).intersects(blank)
        assert blank.intersection(shapely.Point(form.face[0]).buffer(4.5)).difference(plate.convex_hull).is_empty
        assert plate.buffer(-3).geom_type == "Polygon", "the hook hangs on no thin neck"
        for rod in form.rods:
            assert plate.contains(shapely.Point(rod.centre).buffer(1.3 * rod.diameter))


@pytest.mark.parametrize("seed", range(10))
def test_the_released_part_is_clear_of_its_form(seed):
    """Laid on the tool at its middle, the part stands off it on both sides, so it slides off the end."""
    tool = random_tool(seed)
    kept = tool.drawn.offset(tool.sheet.thickness / 2)
    half = len(kept) // 2
    for form, part in zip(tool.passes, (kept[:half], kept[half:]) if len(tool.passes) > 1 else (kept,), strict=False):
        assert not shapely.Polygon(form.face).buffer(-0.02).intersects(shapely.LineString(part))


def test_the_force_is_that_of_a_nearly_plastic_sheet_on_its_lever():
    """A fully plastic sheet takes 1.155 Y t² / 4 for each mm, and hardening adds H κ t³ / 12."""
    tool = tool_for(sheet_of([1 / 50] * 2, 100))
    assert tool.force * tool.lever == pytest.approx(275 * (1.155 * 270 / 4 + 2000 / 41 / 12), rel=0.02)
    assert f"about {tool.lever:g} ahead" in words(tool_steps(tool)).replace(".0", "")


def test_the_bar_stays_close_where_the_curvature_changes_quickly():
    sudden = tool_for(sheet_of([*[1 / 300] * 25, 1 / 15, *[1 / 300] * 25], 200))
    assert sudden.lever < 30 < tool_for(solved("default").sheets[0]).lever
    moments, reach = sudden.moments, round(sudden.lever / sudden.layer.step)
    for ahead in range(1, reach):
        assert (moments[:-ahead] * (1 - ahead / reach) <= moments[ahead:] * 1.02).all()


def test_a_large_mirror_is_wrapped_from_both_edges_and_is_called_undercut():
    round_tool = tool_for(sheet_of([1 / 230] * 2, 820))
    assert (len(round_tool.passes), len(round_tool.forms)) == (2, 1)
    assert "undercut" in words(tool_notes(round_tool)) and "end for end" in words(tool_steps(round_tool))
    uneven = tool_for(sheet_of([1 / 260, 1 / 200], 820))
    assert len(uneven.forms) == 2 and "second stack" in words(tool_steps(uneven))
    assert "undercut" not in words(tool_notes(tool_for(solved("default").sheets[0])))


def test_a_hollow_is_named():
    assert "hollow" in words(tool_notes(tool_for(sheet_of([0.02, 0.02, -0.002, 0.02, 0.02], 150))))
    assert "hollow" not in words(tool_notes(tool_for(solved("default").sheets[0])))


@pytest.mark.parametrize("side", [1, -1], ids=["hollow", "bulging"])
def test_a_shallow_sheet_is_checked_by_its_rise_to_either_side(side):
    """An arc of radius R and length L rises by R (1 − cos(L / 2R))."""
    sheet = sheet_of([side / 100] * 2, 40)
    free = free_size(sheet, STEEL, 128, 0.5)
    assert (free.is_width, free.drawn) == (False, pytest.approx(100 * (1 - np.cos(0.2)), abs=0.01))
    assert 0 < free.limit < 1 and free.worst.largest < 0.3


def test_a_thick_sheet_gets_steel_plates():
    sheet = solved("default").sheets[0]
    assert "plywood" in tool_for(sheet).plate.material.name
    assert "steel" in tool_for(replace(sheet, thickness=2.0)).plate.material.name
