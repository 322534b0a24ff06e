"""A long mirror gets the ribs that its drawing and its figures count on."""

import numpy as np
import pytest
import shapely

import cq_reflector as cqr
from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.geometry.export.step import write_part
from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.solver.heat.ribs import middle_ribs
from cq_reflector.solver.profile.end_mirrors import plate_position
from support.exported import solids_in

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")


def long_design(length, kind="heater", product=(), **tables):
    return cqr.Design(product={"length": length, **dict(product)}, housing={"kind": kind}, **tables)


@pytest.mark.parametrize(
    ("design", "count"),
    [
        (long_design(200), 0),
        (long_design(500), 1),
        (long_design(1400), 2),
        (long_design(500, lamp={"power": 2500}), 0),
        (long_design(500, lamp={"power": 2500}, reflector={"material": "aluminium"}), 1),
        (long_design(500, product={"height": 27}, reflector={"blank_width": 214}), 0),
    ],
    ids=["short", "long", "very long", "too hot", "evenly hot", "in the way"],
)
def test_a_mirror_gets_ribs_if_it_needs_them_and_can_bear_them(design, count):
    assert middle_ribs(cqr.solve(design)) == count


@pytest.mark.parametrize(
    "design",
    [
        long_design(1400, product={"flux": (1, 1.4), "height": 21}),
        pytest.param(long_design(500, "grill"), marks=pytest.mark.long),
        pytest.param(long_design(500, "grill", reflector={"blank_width": 410}), marks=pytest.mark.long),
    ],
    ids=["heater", "front door", "end door"],
)
def test_each_rib_holds_the_whole_section_and_clears_the_lamp_and_the_product(design, tmp_path):
    """Building the assembly has already refused any overlap."""
    profile = cqr.solve(design)
    assembly, half = shared_assembly(design, profile), plate_position(profile)
    ribs = [each for each in assembly.instances if each.part.name == "middle-rib"]
    places = [each.solid.BoundingBox().center.x for each in ribs]
    assert places == pytest.approx(np.linspace(-half, half, middle_ribs(profile) + 2)[1:-1], abs=1e-3) and places
    write_part(ribs[0].part, design.tolerances, tmp_path / "rib.step")
    (solid,) = solids_in(tmp_path / "rib.step")
    (sheet,) = profile.sheets
    for points, way in ((sheet.points, 1), (sheet.back_points, -1)):
        assert all(solid.isInside((0, *point)) for point in (points + way * 0.3 * sheet.normals)[::150])
    outline = shapely.Polygon(
        [each.toTuple()[1:] for each in solid.faces(">X").outerWire().positions(np.arange(400) / 400)]
    )
    assert outline.distance(shapely.Point(0, 0)) > profile.lamp.tube_diameter / 2 + 1
    assert outline.distance(shapely.LineString(profile.envelope)) > 2.9
    flat = ribs[0].part.flat
    metal = shapely.Polygon(flattened(flat.outline), [flattened(hole) for hole in flat.holes])
    assert metal.buffer(-0.4).geom_type == "Polygon", "no piece hangs on a web that would burn away"
    assert any("middle ribs" in str(step) for step in (assembly.subassemblies or [assembly])[0].steps)
