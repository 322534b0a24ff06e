"""Designs as people would type them build, at once or after their remedy, and can be serviced.

These are a few of the 300 that tests/long/typed_designs.py builds.
"""

import pytest

from support.cases import typed_design
from support.grills import remedied
from support.motion import service


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", [0, 2, 3, 5, 9, 46])
def test_a_typed_design_builds_and_can_be_serviced(seed):
    grill, layout, refusals = remedied(seed)
    assert grill is not None, refusals
    # Nobody should be sent back twice, and the value to change must be one that the person typed.
    assert len(refusals) <= 1
    assert all(name in typed_design(seed)[table] for table, name in (each.key.split(".") for each in refusals))
    assert [part.name for part in grill.parts if not part.solid.isValid()] == []
    assert service(grill, layout) == {}
