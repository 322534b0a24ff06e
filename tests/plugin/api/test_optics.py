"""The public functions that need no CadQuery."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial import KDTree

import cq_reflector as cqr
from cq_reflector.cache.profiles import used_design
from cq_reflector.design.presets import PRESETS
from cq_reflector.design.text import used_text
from cq_reflector.solver.sizing import solve as solver

LARGE = ("kitchen", "forgiving", "salamander")
"""These presets take long to tailor."""


def test_the_default_profile_has_its_computed_sizes():
    profile = cqr.solve()
    assert profile.start_radius == pytest.approx(88.982, abs=0.01)
    assert profile.points[0] == pytest.approx((66.140, -59.526), abs=0.01)
    assert profile.flux.mean == pytest.approx(23.09, abs=0.01)
    assert {len(array) for array in (profile.beta, profile.phi, profile.rho, profile.normals)} == {len(profile.points)}


def test_a_profile_is_solved_once_and_cannot_be_spoiled(monkeypatch):
    design = cqr.Design(product={"width": 91})
    first = cqr.solve(design)
    edge = first.points[0].copy()
    first.sheets[0].points[:] = 0
    monkeypatch.setattr(solver, "solve_profile", None)
    assert np.array_equal(cqr.solve(design.replace(drawing={"title": "Another"})).points[0], edge)


def test_tailoring_keeps_the_size_moves_the_face_and_shows_progress():
    stages = []
    design = cqr.Design.preset("tailored").replace(tolerances={"profile": 0.25})
    tailored = cqr.solve(design, lambda stage, fraction: stages.append(fraction))
    assert tailored.blank_width == pytest.approx(214, abs=0.005)
    assert KDTree(cqr.solve().points).query(tailored.points)[0].max() > 0.2
    assert tailored.flux.mean == pytest.approx(0.88 * cqr.solve().flux.mean, rel=0.001)
    assert len(stages) > 1


@pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.long] * (name in LARGE)) for name in PRESETS])
def test_the_values_used_give_the_same_profile_and_the_same_text(tmp_path, name):
    design = cqr.Design.preset(name)
    profile = cqr.solve(design)
    text = used_text(used_design(design, profile))
    (tmp_path / "design.toml").write_text(text, encoding="utf-8")
    loaded = cqr.Design.load(tmp_path / "design.toml")
    again = cqr.solve(loaded)
    assert used_text(used_design(loaded, again)) == text
    assert "\nopening = " in text
    for sheet, same in zip(profile.sheets, again.sheets, strict=True):
        assert same.points == pytest.approx(sheet.points, abs=1e-5)


def test_a_warning_points_at_the_users_line_every_time():
    design = cqr.Design(product={"height": 40})
    for _ in range(2):
        with pytest.warns(cqr.DesignWarning, match="loaded from the end") as warned:
            cqr.solve(design)
        assert warned[0].filename == __file__


@pytest.mark.long
def test_tailoring_keeps_the_warning_of_a_size_that_is_not_used():
    design = cqr.Design.preset("half-circle").replace(
        product={"height": 10}, reflector={"method": "tailored", "blank_width": 214}
    )
    with pytest.warns(cqr.DesignWarning, match="product.height = 10 is not used"):
        cqr.solve(design)


def test_the_family_has_the_start_radii_asked_for():
    assert [member.start_radius for member in cqr.family(None, [85, 120])] == pytest.approx([85, 120])
    (axes,) = cqr.plot_family(start_radii=np.array([85, 120])).axes
    assert max(np.hypot(*line.get_xydata().T).max() for line in axes.lines) == pytest.approx(120, abs=1)
    with pytest.raises(cqr.DesignError, match="start_radius"):
        cqr.family(start_radii=[20])


def test_a_file_name_is_no_design():
    with pytest.raises(cqr.DesignError, match=r"Design\.load"):
        cqr.solve("grill.toml")


def test_the_package_is_lazy():
    script = (
        "import sys, cq_reflector as cqr; assert 'numpy' not in sys.modules and not hasattr(cqr, 'nothing');"
        "cqr.solve(cqr.Design()); assert not {'cadquery', 'numba', 'matplotlib'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
