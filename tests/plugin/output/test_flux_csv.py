"""flux.csv, against the product's STEP file and the traced power."""

import cadquery as cq
import numpy as np
import pytest
from OCP.BRepExtrema import BRepExtrema_DistShapeShape

import cq_reflector as cqr
from cq_reflector.geometry.cassette.product import product
from cq_reflector.geometry.export.step import write_step
from cq_reflector.output.flux_csv import write_flux
from support.exported import grill_of, rows_of, solids_in

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")


def patches_of(design, folder):
    rows = rows_of(write_flux(cqr.solve(design), design.tracing, design.grate, folder / "flux.csv"))
    assert list(rows[0]) == ["x_mm", "y_mm", "z_mm", "area_mm2", "flux_kw_m2"]
    return np.array([list(row.values()) for row in rows], dtype=float)


@pytest.mark.parametrize(("preset", "has_dark_base"), [("default", 1), ("flat", 1), ("outline", 1), ("underside", 0)])
def test_the_patches_cover_the_lit_faces_of_the_step_file_and_hold_the_traced_power(preset, has_dark_base, tmp_path):
    design = cqr.Design.preset(preset).replace(tracing={"rays": 300_000})
    patches, profile = patches_of(design, tmp_path), cqr.solve(design)
    write_step(grill_of(product(profile), profile=profile), tmp_path)
    (solid,) = solids_in(tmp_path / "assembly.step")
    skin = solid.Shells()[0].wrapped
    gaps = [BRepExtrema_DistShapeShape(cq.Vertex.makeVertex(*at).wrapped, skin).Value() for at in patches[::37, :3]]
    assert len(patches) >= 96 * 20 and max(gaps) < 0.02
    assert patches[:, 3].sum() == pytest.approx(solid.Area() - has_dark_base * solid.faces("<Z").Area(), rel=1e-3)
    other_rays = design.replace(tracing={"seed": 7})
    assert patches[:, 3] @ patches[:, 4] / 1000 == pytest.approx(cqr.trace(other_rays).power.product, rel=0.005)


def test_each_flux_stands_at_its_own_place(tmp_path):
    """The design asks for half as much again at the front, which is at −Y. The lamp is dimmest at its ends."""
    design = cqr.Design(product={"shape": "flat", "flux": [1, 1.5]}, lamp={"wall": 0}, tracing={"rays": 300_000})
    x, y, z, _, flux = patches_of(design, tmp_path).T
    on_top, on_side = z == z.max(), np.abs(y) == 50
    front, back = (flux[on_top & (np.abs(y - place) < 8)].mean() for place in (-25, 25))
    assert front / back == pytest.approx(1.375 / 1.125, rel=0.05)
    assert flux[on_top & (np.abs(x) < 10)].mean() > flux[on_top & (np.abs(x) > 90)].mean()
    assert 0 < flux[on_side].mean() < flux[on_top].mean() / 4
