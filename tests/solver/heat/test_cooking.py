import numpy as np
import pytest

from cq_reflector.solver.heat.cooking import Cooking, batch, batch_mass, heating
from support.cases import solved


@pytest.mark.parametrize(("with_reflector", "seconds"), [(False, 584), (True, 390)])
def test_published_times(with_reflector, seconds):
    curve = heating(solved("default"), Cooking(), with_reflector=with_reflector)
    assert curve.time == pytest.approx(seconds, rel=0.005)
    assert curve.temperatures(np.array([0, curve.time])) == pytest.approx([5, 75])


@pytest.mark.parametrize(
    ("with_reflector", "mass", "figures"), [(False, 3.5, (1.0667, 0.9375, 3.281)), (True, 4, (1.5556, 0.6429, 2.571))]
)
def test_published_batches(with_reflector, mass, figures):
    result = batch(0.4, 1000, mass, with_reflector=with_reflector)
    assert (result.output, result.energy, result.metal) == pytest.approx(figures, rel=0.001)


def test_the_batch_is_the_product_unless_given():
    assert batch_mass(solved("default"), Cooking()) == pytest.approx(np.pi * 50 * 22.5 / 2 * 200 * 1.1e-6, rel=1e-5)
    assert batch_mass(solved("default"), Cooking(batch_mass=0.4)) == 0.4


def test_too_little_heat_never_gets_done():
    assert heating(solved("default"), Cooking(efficiency=0.02), with_reflector=True).time is None
