"""Whether a design is fit to build, and what to change first."""

import pytest

from cq_reflector.reporting.verdict import judge
from cq_reflector.solver.parameters import Method


@pytest.mark.parametrize(
    ("method", "around", "faults", "fit", "advice"),
    [
        ("analytic", 0.45, ["Too hot."], False, 'method = "tailored"'),
        ("analytic", 0.13, ["Too hot.", "Too wide."], False, "Too hot."),
        ("analytic", 0.13, [], True, 'method = "tailored"'),
        ("tailored", 0.01, ["Too wide."], False, "Too wide."),
        ("tailored", 0.3, [], False, "uneven by 30 %"),
    ],
)
def test_the_gravest_thing_comes_first(method, around, faults, fit, advice):
    verdict = judge(Method(method), around, faults, faults)
    assert verdict.fit_to_build == fit
    assert advice in verdict.change_first


def test_a_warning_that_is_no_fault_changes_nothing():
    verdict = judge(Method.TAILORED, 0.01, [], ["The door is in the end wall."])
    assert (verdict.fit_to_build, verdict.change_first) == (True, None)
