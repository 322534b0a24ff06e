"""Whether a mirror that was made to old drawings meets new ones."""

import re
from dataclasses import replace

import numpy as np
import pytest

import cq_reflector as cqr
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.release.equipment import equipment, face_shift
from cq_reflector.geometry.tool.tool import tools_of
from cq_reflector.solver.forming.parameters import FormingTable
from support.cases import solved
from support.exported import mirrors
from support.sheets import mirrors_of


def judged(old, new, strength=None):
    found = equipment(old, new, tools_of(old, FormingTable()), tools_of(new, FormingTable(yield_strength=strength)))
    return {each.kind: (each.serves, str(each.reason)) for each in found if each.mirror == "reflector"}


def test_the_shift_of_a_face_is_that_of_its_shape_and_not_of_its_place():
    (sheet,) = solved("default").sheets
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    bump = 0.3 * np.exp(-((sheet.points[:, :1] / 15) ** 2)) * sheet.normals
    assert face_shift(sheet, replace(sheet, points=sheet.points @ turn + 40)) < 1e-3
    assert face_shift(sheet, replace(sheet, points=(sheet.points + bump) @ turn + 40)) == pytest.approx(0.3, abs=2e-3)


@pytest.mark.parametrize(
    ("limits", "serves"),
    [
        ({}, True),
        ({"profile": 0.8}, True),
        ({"dimensions": {"reflector.length": "±2"}}, True),
        ({"profile": 0.3}, False),
        ({"dimensions": {"reflector.length": "0/-2"}}, False),
    ],
)
def test_a_mirror_serves_if_its_old_limits_lie_within_the_new_ones(limits, serves):
    found = judged(mirrors(), mirrors(tolerances=Tolerances(**limits)))
    assert (found["mirror"][0], found["tool"][0], found["gauge"][0]) == (serves, True, True)


@pytest.mark.parametrize(("strength", "serves"), [(272, True), (267, True), (297, False), (243, False)])
def test_a_tool_serves_another_delivery_if_the_free_width_stays_well_within_its_limit(strength, serves):
    """A strength that is 27 MPa off changes the width by 4 mm, and the drawing allows 1.7."""
    found = judged(mirrors(), mirrors(), strength)
    assert (found["mirror"][0], found["tool"][0], found["gauge"][0]) == (True, serves, True)
    assert serves or float(re.search(r"it ([\d.]+) mm off", found["tool"][1])[1]) == pytest.approx(4.05, abs=0.15)


@pytest.mark.parametrize(
    ("reflector", "reason"), [({"length": 320}, "too short"), ({"material": "aluminium"}, "metal")]
)
def test_a_tool_is_for_one_sheet_and_one_length(reflector, reason):
    design = cqr.Design(reflector=reflector)
    serves, why = judged(mirrors(), mirrors_of(cqr.solve(design), design.tolerances))["tool"]
    assert not serves and reason in why


def test_another_curve_needs_another_mirror_tool_and_gauge():
    found = judged(mirrors(), mirrors("half-circle"))
    assert [serves for serves, _ in found.values()] == [False] * 3 and "Its face moved by" in found["mirror"][1]
    assert set(judged(mirrors(), mirrors("axial-access")).values()) == {(False, "The new design does not have it.")}
