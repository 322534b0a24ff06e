"""Whether a mirror that was made to old drawings meets new ones."""

from dataclasses import replace

import numpy as np
import pytest

from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.release.equipment import equipment, face_shift
from support.cases import solved
from support.exported import mirrors


def judged(old, new):
    return {each.kind: (each.serves, str(each.reason)) for each in equipment(old, new) if each.mirror == "reflector"}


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
    assert (found["mirror"][0], found["gauge"][0]) == (serves, True)


def test_another_curve_needs_another_mirror_and_another_gauge():
    found = judged(mirrors(), mirrors("half-circle"))
    assert (found["mirror"][0], found["gauge"][0]) == (False, False) and "Its face moved by" in found["mirror"][1]
    assert set(judged(mirrors(), mirrors("axial-access")).values()) == {(False, "The new design does not have it.")}
