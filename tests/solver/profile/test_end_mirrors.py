from dataclasses import replace

import pytest

from cq_reflector.solver.profile.end_mirrors import plate_position
from support.cases import solved


@pytest.mark.parametrize(("length", "it14"), [(275, 1.3), (700, 2.0), (1000, 2.3)])
def test_a_cold_sheet_at_its_lower_limit_stays_in_the_far_rib(length, it14):
    growth = length * 17e-6 * 300
    far_end = (length - it14) - (length + growth) / 2
    assert far_end - plate_position(replace(solved("ribs"), length=length)) >= 0.9
