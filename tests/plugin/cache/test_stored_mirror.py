"""A tailored mirror is stored in the design file, and comes back as it was."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import cq_reflector as cqr
from cq_reflector.cache.profiles import used_design
from cq_reflector.design.text import used_text
from cq_reflector.solver.tailoring import tailor as tailoring
from support.scenes import tailored


@cache
def saved():
    return used_design(cqr.Design.preset("tailored"), replace(tailored("default"), reflector=tailored_table()))


def tailored_table():
    return replace(tailored("default").reflector, method="tailored")


@pytest.fixture
def asked(monkeypatch):
    """Lists what tailoring is asked for, and answers with the analytic mirror, as a far worse release might."""
    profiles = []
    monkeypatch.setattr(tailoring, "tailor", lambda analytic, *_, **__: profiles.append(analytic) or analytic)
    return profiles


def test_the_saved_file_gives_the_same_curve_without_tailoring(tmp_path, asked):
    (tmp_path / "design.toml").write_text(used_text(saved()), encoding="utf-8")
    design = cqr.Design.load(tmp_path / "design.toml")
    profile = cqr.solve(design)
    assert np.array_equal(profile.points, tailored("default").points)
    assert used_design(design, profile) == design
    assert (asked, profile.warnings) == ([], ())


def test_keys_that_do_not_shape_it_leave_it_alone(asked):
    changes = {"lamp": {"power": 800}, "tolerances": {"profile": 0.1}, "tracing": {"seed": 3, "rays": 50_000}}
    assert np.array_equal(cqr.solve(saved().replace(**changes)).points, tailored("default").points)
    assert asked == []


@pytest.mark.parametrize(
    ("table", "key", "value"),
    [("product", "width", 97), ("lamp", "wall", 1.2), ("tolerances", "placement", 1), ("tracing", "steam", 1)],
)
def test_a_key_that_shaped_it_has_it_tailored_again_and_says_so(asked, table, key, value):
    with pytest.warns(cqr.DesignWarning) as warned:
        cqr.solve(saved().replace(**{table: {key: value}}))
    assert len(asked) == 1
    assert f"({table}.{key}), so the mirror is tailored again" in str(warned[-1].message)


def test_an_analytic_design_ignores_and_drops_it():
    design = saved().replace(reflector={"method": "analytic"})
    profile = cqr.solve(design)
    assert np.array_equal(profile.points, cqr.solve().points)
    assert not used_design(design, profile).tailored.sheets


@pytest.mark.parametrize(
    "damage",
    [
        lambda face: replace(face, name="other"),
        lambda face: replace(face, knots=face.knots[:20]),
        lambda face: replace(face, points=face.points[1:]),
        lambda face: replace(face, points=face.points[::-1]),
        lambda face: replace(face, points=(*face.points[:30], (10.0, 99.0), *face.points[31:])),
    ],
)
def test_damaged_faces_are_refused(damage):
    table = replace(saved().tailored, sheets=(damage(saved().tailored.sheets[0]),))
    with pytest.raises(cqr.DesignError, match=r"tailored.sheets: the stored faces are damaged"):
        cqr.solve(saved().replace(tailored=table))
