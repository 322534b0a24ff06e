"""The cassette alone: it needs no grill, and its files show what a designer must make room for."""

import subprocess
import sys

import cadquery as cq
import pytest

from cq_reflector import Design
from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.cache.profiles import shared_profile
from cq_reflector.geometry.cassette.cassette import build_cassette
from cq_reflector.geometry.export.step import write_step
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.end_mirrors import cassette_size
from support.cases import solved
from support.exported import rows_of, solids_in, written
from support.grills import grill_of, instance, long, size_of

ALONE = """\
import sys
from pathlib import Path
from cq_reflector.geometry.cassette.cassette import build_cassette
from cq_reflector.geometry.export.bom import write_bom
from cq_reflector.geometry.export.step import write_step
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.solver.parameters import Lamp, Product, Reflector
from cq_reflector.solver.sizing.solve import solve_profile

heater = build_cassette(solve_profile(Product(), Lamp(), Reflector()), SheetMetal(), Tolerances())
write_step(heater, Path("step"))
write_bom(heater, Path("bom.csv"))
print([name for name in sys.modules if name.startswith("cq_reflector.geometry.grill")])
"""
HEATER = {"kind": "heater"}


def test_a_cassette_is_built_and_exported_without_importing_the_grill(tmp_path):
    done = subprocess.run([sys.executable, "-c", ALONE], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "[]"
    rows = {row["name"]: int(row["quantity"]) for row in rows_of(tmp_path / "bom.csv")}
    assert [rows[name] for name in ("reflector", "end-plate", "lamp", "lamp-holder")] == [1, 2, 1, 2]
    # The product is in the STEP file, but not in the parts list.
    assert len(solids_in(tmp_path / "step" / "assembly.step")) == sum(rows.values()) + 1


@pytest.mark.parametrize(
    "tables",
    [
        {"reflector": {"max_width": 130, "max_height": 105}, "product": {"width": 70, "height": 15}},
        {"lamp": {"count": 2}, "product": {"shape": "flat", "width": 240}},
    ],
    ids=["cavity", "row"],
)
def test_the_stated_size_is_that_of_the_step_file(tables):
    heater, _ = grill_of(housing=HEATER, **tables)
    solids = solids_in(written(write_step, heater) / "assembly.step")
    product = min(solids, key=lambda solid: solid.Center().z)
    box = cq.Compound.makeCompound(solid for solid in solids if solid is not product).BoundingBox()
    stated = [size_of(heater, name).value for name in ("length", "depth", "height")]
    assert (box.xlen, box.ylen, box.zlen) == pytest.approx(stated, abs=0.05)
    assert (box.ylen, box.zlen) == pytest.approx(cassette_size(heater.profile), abs=0.05)
    limits = tables.get("reflector", {})
    assert box.ylen <= limits.get("max_width", 1e4)
    assert box.zlen <= limits.get("max_height", 1e4)


def test_four_m4_screws_pass_the_flanges_where_the_drawing_says():
    heater = build_cassette(solved("default"), SheetMetal(), Tolerances())
    along, across = (size_of(heater, name) for name in ("mounting-length", "mounting-width"))
    top = along.start[2]
    flange, product = (instance(heater, name).solid.BoundingBox() for name in ("end-plate-1", "product"))
    heights = [size_of(heater, name).value for name in ("lamp-to-flange", "lamp-to-grate")]
    assert sum(heights) == pytest.approx(flange.zmax - product.zmin, abs=0.01)
    for plate in (instance(heater, f"end-plate-{number}").solid for number in (1, 2)):
        x = along.value / 2 * (1 if plate.Center().x > 0 else -1)
        for y in (across.start[1], across.end[1]):
            shank, head = (cq.Solid.makeCylinder(radius, 3, (x, y, top - 2)) for radius in (2.3, 4))
            assert plate.intersect(shank).Volume() == pytest.approx(0, abs=1e-6)
            assert plate.intersect(head).Volume() > 15


def test_a_heater_refuses_mirrors_below_the_product():
    with pytest.raises(DesignError, match=r"reflector\.underside: a heater has no grate.*Set it to false"):
        build_cassette(solved("underside"), SheetMetal(), Tolerances())


@pytest.mark.parametrize("thickness", [long(0.3), 1, 4])
def test_the_solver_allows_for_all_that_the_cassette_has_above_its_sheets(thickness):
    heater, _ = grill_of(housing=HEATER, reflector={"thickness": thickness})
    boxes = [each.solid.BoundingBox() for each in heater.instances if each.name != "product"]
    height = max(box.zmax for box in boxes) - min(box.zmin for box in boxes)
    assert height == pytest.approx(cassette_size(heater.profile)[1], abs=0.05)


@pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
@pytest.mark.parametrize(
    "tables",
    [
        {"lamp": {"tube_length": 260}, "reflector": {"thickness": 0.5}},
        {
            "product": {"shape": "flat", "width": 330, "height": 83, "length": 400},
            "lamp": {"filament_length": 130},
            "reflector": {"thickness": 1.2, "end_mirrors": False},
        },
    ],
    ids=["posts of the least length", "a rib with a slanting edge"],
)
def test_odd_sizes_build_and_every_datum_lies_on_its_part(tables):
    design = Design(**tables, housing={"kind": "heater"})
    parts = shared_assembly(design, shared_profile(design)).parts
    marks = [part.solid.Shells()[0].distance(cq.Vertex.makeVertex(*at.point)) for part in parts for at in part.datums]
    assert 0 <= max(marks) < 1e-3
