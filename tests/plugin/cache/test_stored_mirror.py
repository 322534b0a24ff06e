"""A tailored mirror is stored in the design file, and comes back as it was."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import cq_reflector as cqr
from cq_reflector.cache.profiles import used_design
from cq_reflector.design.text import used_text
from cq_reflector.solver.tailoring import tailor as tailoring
from cq_reflector.solver.tailoring.stored import keeps_limits, restored
from support.in_use import tailored_for

PRESET = cqr.Design.preset("tailored")
FORMAT_2 = Path(__file__).parents[1] / "format-2" / "design.toml"


@cache
def saved():
    return used_design(PRESET, tailored_for(PRESET))


@pytest.fixture
def asked(monkeypatch):
    """Lists what tailoring is asked for, and answers with the analytic mirror, as a far worse release might."""
    profiles = []
    monkeypatch.setattr(tailoring, "tailor", lambda analytic, *_, **__: profiles.append(analytic) or analytic)
    return profiles


@pytest.fixture(params=["this release", "format 2"])
def text(request):
    """A saved design. The first ones with a stored mirror have no checksum."""
    return used_text(saved()) if request.param == "this release" else FORMAT_2.read_text(encoding="utf-8")


def loaded(text, tmp_path):
    (tmp_path / "design.toml").write_text(text, encoding="utf-8")
    return cqr.Design.load(tmp_path / "design.toml")


def test_the_saved_file_gives_the_same_curve_without_tailoring(tmp_path, asked):
    design = loaded(used_text(saved()), tmp_path)
    profile = cqr.solve(design)
    assert np.array_equal(profile.points, tailored_for(PRESET).points)
    assert used_design(design, profile) == design
    assert (asked, profile.warnings) == ([], ())


@pytest.mark.parametrize(
    "changes",
    [
        {"lamp": {"power": 800}, "tolerances": {"profile": 0.1}, "tracing": {"seed": 3, "rays": 50_000}},
        {"reflector": {"max_width": 400}},
        {"reflector": {"glass_clearance": 4}, "requirements": {"spread": 0.02}},
    ],
)
def test_keys_that_do_not_shape_it_leave_it_alone(asked, text, tmp_path, changes):
    design = loaded(text, tmp_path)
    profile = cqr.solve(design.replace(**changes))
    assert np.array_equal(profile.points, cqr.solve(design).points)
    assert (asked, [warning for warning in profile.warnings if "stored" in warning]) == ([], [])


@pytest.mark.parametrize(
    ("table", "key", "value"),
    [("product", "width", 97), ("lamp", "wall", 1.2), ("tolerances", "placement", 1), ("tracing", "steam", 1)],
)
def test_a_key_that_shaped_it_has_it_tailored_again_and_says_how_far_it_moved(asked, table, key, value):
    with pytest.warns(cqr.DesignWarning) as warned:
        new = cqr.solve(saved().replace(**{table: {key: value}}))
    message, old = str(warned[-1].message), tailored_for(PRESET).points
    assert len(asked) == 1
    assert f"({table}.{key}), so the mirror is tailored again" in message
    apart = np.linalg.norm(old[:, None] - new.points, axis=2)
    moved = float(re.search(r"moved by up to ([\d.]+) mm, so parts .* do not match", message)[1])
    assert moved == pytest.approx(max(apart.min(axis=0).max(), apart.min(axis=1).max()), abs=0.03)


def test_a_new_mirror_that_has_not_moved_still_matches_the_parts(monkeypatch):
    monkeypatch.setattr(tailoring, "tailor", lambda analytic, *_: restored(analytic, saved().tailored.sheets))
    with pytest.warns(cqr.DesignWarning, match="moved by up to 0.00 mm, so parts .* still match"):
        cqr.solve(saved().replace(tracing={"steam": 0.001}))


def test_an_analytic_design_says_that_it_ignores_it(text, tmp_path):
    design = loaded(text.replace('method = "tailored"\n', ""), tmp_path)
    with pytest.warns(cqr.DesignWarning, match="stored mirror is not used") as warned:
        profile = cqr.solve(design)
    assert str(warned[-1].message) in profile.warnings, "The report must count it as a caution."
    assert not used_design(design, profile).tailored.sheets


@pytest.mark.parametrize("limit", [{"glass_clearance": 15}, {"max_width": 130}, {"max_height": 90}])
def test_it_does_not_serve_beyond_a_new_limit(limit):
    profile = tailored_for(PRESET)
    assert keeps_limits(profile)
    assert not keeps_limits(replace(profile, reflector=replace(profile.reflector, **limit)))


def test_a_changed_digit_is_noticed(text, tmp_path):
    """Without a checksum, only a change that spoils the spline can be told."""
    step = 1e-6 if "checksum" in text else 0.5
    point = re.findall(r"^    \[(-?\d+\.\d+), -?\d+\.\d+\],$", text, re.MULTILINE)[-5]
    with pytest.raises(cqr.DesignError, match="the stored mirror was edited"):
        cqr.solve(loaded(text.replace(f"[{point},", f"[{float(point) + step:.6f},"), tmp_path))


def test_a_mirror_without_the_keys_that_shaped_it_is_refused(text, tmp_path):
    without = re.sub(r"\[tailored\.shaped_by\]\n(.+\n)+", "", text)
    with pytest.raises(cqr.DesignError, match=r"the stored mirror was edited .* shaped_by is missing"):
        cqr.solve(loaded(without, tmp_path))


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
def test_damaged_faces_are_refused_even_without_a_checksum(damage):
    design = cqr.Design.load(FORMAT_2)
    table = replace(design.tailored, sheets=(damage(design.tailored.sheets[0]),))
    with pytest.raises(cqr.DesignError, match=r"tailored.sheets: the stored mirror was edited or damaged"):
        cqr.solve(design.replace(tailored=table))
