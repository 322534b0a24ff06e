import pytest

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.heat.baking import Baking, bake


@pytest.mark.parametrize("base", [(100, 50), (50, 100)])
def test_the_published_slab(base):
    slab = bake(Baking(), 0.125, *base, 25)
    assert (slab.core_heat, slab.crust_heat) == pytest.approx((54_600, 36_300), rel=0.01)
    assert (slab.time, slab.combined_time, slab.voltage) == pytest.approx((1752, 700, 30), rel=0.01)
    assert (slab.infrared_power, slab.infrared_flux, slab.electrode_gap) == pytest.approx((26, 5.2, 50), rel=0.01)


def test_a_slab_twice_as_thick_takes_four_times_as_long_at_half_the_voltage():
    thin, thick = bake(Baking(), 0.125, 100, 50, 25), bake(Baking(), 0.25, 100, 50, 50)
    assert (thick.time, thick.voltage) == pytest.approx((4 * thin.time, thin.voltage / 2))


@pytest.mark.parametrize("keys", [{"start_temperature": 90}, {"crust_temperature": 60}, {"core_temperature": 1}])
def test_temperatures_out_of_order_are_refused_with_a_value_that_works(keys):
    with pytest.raises(DesignError) as refusal:
        Baking(**keys)
    name, value = refusal.value.key.removeprefix("baking."), float(refusal.value.remedy.split()[-1])
    assert bake(Baking(**keys | {name: value}), 0.125, 100, 50, 25).time > 0
