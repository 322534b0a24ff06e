"""Designs as people would type them build, at once or after their remedy, and can be serviced.

These are a few of the 300 that tests/long/typed_designs.py builds.
"""

import pytest

from support.grills import remedied
from support.motion import service


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", [0, 2, 3, 5, 9, 46])
def test_a_typed_design_builds_and_can_be_serviced(seed):
    grill, layout, refusals = remedied(seed)
    assert grill is not None, refusals
    assert len(refusals) <= (seed == 46)
    assert [part.name for part in grill.parts if not part.solid.isValid()] == []
    assert service(grill, layout) == {}
