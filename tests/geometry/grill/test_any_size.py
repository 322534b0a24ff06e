"""Over the whole range of sizes: valid solids that do not overlap and can be serviced, or a refusal with its cause."""

import pytest
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

from cq_reflector.geometry.grill.grill import build_grill
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Product, Reflector, Shape, Variant
from cq_reflector.solver.sizing.solve import solve_profile
from support.motion import service


@pytest.mark.parametrize("variant", Variant)
def test_a_grill_or_a_refusal(variant):
    outcomes = []

    @settings(
        derandomize=True,
        max_examples=7,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(
        width=st.integers(40, 300),
        height=st.integers(50, 300),
        shape=st.sampled_from([shape for shape in Shape if shape != Shape.OUTLINE]),
        length=st.sampled_from([200, 100, 400]),
        underside=st.booleans(),
        end_mirrors=st.booleans(),
        thickness=st.sampled_from([0.5, 0.4, 1, 2]),
    )
    def check(width, height, shape, length, underside, end_mirrors, thickness):
        product = Product(shape=shape, width=width, height=0.225 * width, length=length)
        reflector = Reflector(variant=variant, underside=underside, end_mirrors=end_mirrors)
        metal, profile = SheetMetal(thickness=thickness), None
        try:
            profile = solve_profile(product, Lamp(height=height), reflector)
            grill = build_grill(profile, metal, Tolerances())
        except DesignError as refusal:
            assert refusal.key and refusal.cause and refusal.remedy
            assert "overlap" not in refusal.cause, "the layout should have made room"
            assume(profile is not None)
            return
        assert [part.name for part in grill.parts if not part.solid.isValid()] == []
        hits = service(grill, GrillLayout(profile, metal))
        if any("too low" in warning for warning in profile.warnings):
            hits.pop("grate", None)
        assert hits == {}
        outcomes.append(grill.mass)

    check()
    assert len(outcomes) >= 5
