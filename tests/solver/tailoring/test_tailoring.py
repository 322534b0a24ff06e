from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from cq_reflector.geometry.cassette.mirror import mirror_parts
from cq_reflector.geometry.export.step import write_step
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.solver.arrays import cross, norm
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Lamp, Product, Reflector, Shape, Variant
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tailoring import tailor as tailoring
from cq_reflector.solver.tailoring.tailor import tailor
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of, smooth_mirror
from cq_reflector.solver.tracing.trace import trace
from support.cases import CASES, solved
from support.exported import grill_of, sheet_faces, solids_in
from support.scenes import tailored

OTHER_RAYS = Tracing(rays=2_000_000, seed=77)


def curvatures(sheet):
    """Of the spline that is exported, 1/mm."""
    stations = np.linspace(sheet.face.t[0], sheet.face.t[-1], 3000)
    return cross(sheet.face(stations, 1), sheet.face(stations, 2)) / norm(sheet.face(stations, 1)) ** 3


def test_the_default_is_even_as_exported(tmp_path):
    profile = tailored("default")
    write_step(grill_of(*mirror_parts(profile, Tolerances()), profile=profile), tmp_path)
    (solid,) = solids_in(tmp_path / "reflector.step")
    assert solid.Volume() == pytest.approx(275 * 214 * 1, rel=5e-4)
    read_back = smooth_mirror(profile, profile.sheets[0], *sheet_faces(solid, 600)[0])
    top = trace(scene_of(profile).with_mirror(0, read_back), replace(OTHER_RAYS, rays=20_000_000)).top
    assert top.around < 0.005
    assert top.whole < 0.025


@pytest.mark.parametrize("name", CASES)
def test_every_case_becomes_even_and_stays_rollable(name):
    analytic, profile = solved(name), tailored(name)
    assert trace(scene_of(profile), OTHER_RAYS).top.around < 0.03
    assert [sheet.name for sheet in profile.sheets] == [sheet.name for sheet in analytic.sheets]
    assert all(curvatures(sheet).min() > 0 for sheet in profile.upper_sheets)
    if analytic.reflector.blank_width:
        assert profile.blank_width == pytest.approx(analytic.reflector.blank_width, abs=0.005)
    assert profile.warnings == analytic.warnings


def test_a_symmetric_design_stays_symmetric():
    points = tailored("default").points
    assert np.abs(points - points[::-1] * (-1, 1)).max() < 1e-3


def test_it_does_not_fit_the_noise(monkeypatch):
    """Other rays give the same sheet, and away from the filament's shadow it is as smooth as the analytic one."""
    sheet = tailored("default").sheets[0]
    monkeypatch.setattr(tailoring, "SEED", 1000)
    other = shapely.LineString(tailor(solved("default"), Tracing()).points)
    assert 0 < shapely.distance(other, shapely.points(sheet.points[::10])).max() < 0.01
    flank = (curvatures(sheet) / curvatures(solved("default").sheets[0]))[300:1100]
    assert np.abs(flank - 1).max() < 0.02


def test_the_part_does_not_change_with_the_rays_or_the_seed():
    seen = []
    again = tailor(solved("default"), Tracing(rays=10_000, seed=5), lambda _, done: seen.append(done))
    assert np.array_equal(again.points, tailored("default").points)
    assert seen == sorted(seen)
    assert seen[-1] == 1


def test_it_allows_for_steam():
    steamy = replace(OTHER_RAYS, steam=3)
    assert trace(scene_of(tailored("default")), steamy).top.around > 0.05
    assert trace(scene_of(tailor(solved("default"), steamy)), steamy).top.around < 0.01


def test_it_stops_short_of_reverse_curvature_and_says_so():
    """Such thick steam asks for far more light at the edges than a concave sheet can spare from the crown."""
    profile = tailor(solved("default"), Tracing(steam=60))
    assert curvatures(profile.sheets[0]).min() > 0
    assert "Tailoring stopped" in profile.warnings[-1]
    assert "rolled both ways" in profile.warnings[-1]


@settings(max_examples=5, derandomize=True, deadline=None)
@given(
    st.sampled_from([Shape.HALF_ELLIPSE, Shape.ELLIPSE, Shape.FLAT]),
    st.sampled_from(list(Variant)),
    st.integers(40, 300),
    st.integers(50, 300),
)
def test_it_never_makes_a_design_worse(shape, variant, width, height):
    try:
        product = Product(shape=shape, width=width, height=width / 5)
        analytic = solve_profile(product, Lamp(height=height), Reflector(variant=variant))
    except DesignError:
        assume(False)
    before, after = (trace(scene_of(made), OTHER_RAYS).top for made in (analytic, tailor(analytic, Tracing())))
    assert after.around < before.around + 3 * before.noise
