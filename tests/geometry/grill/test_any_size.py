"""Designs as people would type them build, at once or after their remedy, and all their parts can move.

These are a few of the 300 that tests/long/typed_designs.py builds.
"""

import pytest

from support.cases import typed_design
from support.grills import long, remedied
from support.motion import faults


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", [3, 5, *map(long, [0, 2, 9, 46])])
def test_a_typed_design_builds_and_is_sound(seed):
    grill, layout, refusals = remedied(seed)
    assert grill is not None, refusals
    # Nobody should be sent back twice, and the value to change must be one that the person typed.
    assert len(refusals) <= 1
    assert all(name in typed_design(seed)[table] for table, name in (each.key.split(".") for each in refusals))
    assert [part.name for part in grill.parts if not part.solid.isValid()] == []
    assert faults(grill, layout) == {}
