"""The cassette fits the stated cavity, by the choice of what is left open and of nothing else."""

import numpy as np
import pytest

from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.end_mirrors import cassette_size
from cq_reflector.solver.sizing.solve import solve_profile
from support.cases import followed, solve_tables, solved

ROW = {"product": {"width": 300, "height": 40}, "lamp": {"count": 3}}


@pytest.mark.parametrize(
    ("tables", "shares"),
    [
        ({}, {"max_width": 0.93}),
        ({}, {"max_height": 0.8}),
        ({"product": {"shape": "flat", "height": 2}}, {"max_width": 0.9, "max_height": 0.6}),
        ({"reflector": {"variant": "axial-access"}}, {"max_width": 0.85}),
        ({"reflector": {"blank_width": 214}}, {"max_height": 0.9}),
        (ROW, {"max_width": 0.93}),
        (ROW, {"max_height": 0.8}),
    ],
)
def test_the_cassette_shrinks_into_the_cavity_and_no_further(tables, shares):
    free = dict(zip(("max_width", "max_height"), cassette_size(solve_tables(tables)), strict=True))
    bounds = {name: round(share * free[name]) for name, share in shares.items()}
    profile = solve_tables(tables | {"reflector": tables.get("reflector", {}) | bounds})
    sizes = dict(zip(free, cassette_size(profile), strict=True))
    assert 0.95 <= max(sizes[name] / bound for name, bound in bounds.items()) <= 1
    assert all(getattr(profile.reflector, name) == value for name, value in tables.get("reflector", {}).items())
    assert np.array_equal(solve_profile(profile.product, profile.lamp, profile.reflector).points, profile.points)


def test_a_cavity_with_room_changes_nothing():
    profile = solve_tables({"reflector": {"max_width": 300, "max_height": 300}})
    assert np.array_equal(profile.points, solved("default").points)


@pytest.mark.parametrize(
    ("tables", "key", "other_way"),
    [
        ({"lamp": {"height": 90}, "reflector": {"max_width": 100}}, "max_width", ""),
        ({"lamp": {"height": 90}, "reflector": {"max_height": 100}}, "max_height", "lamp.height"),
    ],
)
def test_a_cavity_that_is_too_small_is_told_the_size_that_works(tables, key, other_way):
    with pytest.raises(DesignError, match=f"reflector.{key}: ") as caught:
        solve_tables(tables)
    assert caught.value.remedy.partition("leave out ")[2] == other_way
    advised = getattr(solve_tables(followed(tables, caught.value)).reflector, key)
    assert 100 < advised <= np.ceil(cassette_size(solved("default"))[key == "max_height"])
