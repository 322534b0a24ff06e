"""What protects the cook, the controls and the food: hems, the bay's shield and vents, the hinge bar and the tray."""

import cadquery as cq
import numpy as np
import pytest
import shapely

from cq_reflector.geometry.grill import places
from cq_reflector.geometry.grill.estimates import enclosure_of, hinge_bar_stress
from cq_reflector.geometry.grill.parts.housing import room_under_ram
from cq_reflector.geometry.model.overlap import cells_of
from cq_reflector.geometry.plane.contour import Circle, flattened
from cq_reflector.solver.heat.growth import cut_out_temperature
from support.grills import HOUSINGS, built, instance, layout_of


@pytest.mark.parametrize("name", ["default", "axial-access"])
def test_every_edge_of_the_doorway_is_round(name):
    opening, body = layout_of(name).opening, instance(built(name), "body")
    assert sum(abs(bend.angle) == 180 for bend in body.part.flat.bends) >= 6
    round_faces = cq.Compound.makeCompound([face for face in body.solid.Faces() if face.geomType() == "CYLINDER"])
    middle, (across, up) = opening.frame.shifted(v=opening.height / 2, n=0.25), (opening.width / 2, opening.height / 2)
    for edge in middle.point([(across, 0), (-across, 0), (0, up), (0, -up)]):
        assert round_faces.distance(cq.Vertex.makeVertex(*edge)) < 1e-6


def test_the_tray_holds_water_and_its_blank_leaves_gaps_that_a_weld_closes():
    tray = instance(built("default"), "drip-tray")
    box = tray.solid.BoundingBox()
    around = cq.Solid.makeBox(box.xlen + 2, box.ylen + 2, box.zlen + 0.9, (box.xmin - 1, box.ymin - 1, box.zmin - 1))
    assert len(around.cut(tray.solid).Solids()) == 2
    # Laid flat, each side is as long as the tray is inside, so the sides meet when they are bent up.
    sides = np.linalg.norm(
        np.diff(flattened(tray.part.flat.outline), axis=0, append=[tray.part.flat.outline.vertices[0][:2]]), axis=1
    )
    assert np.sort(sides)[-4:] == pytest.approx([179, 179, 339, 339], abs=0.15)
    assert [weld.count for weld in tray.part.welds] == [4]


def test_the_heat_estimate_gets_the_vents_that_are_cut():
    grill, layout = built("default"), layout_of("default")
    wall = max((cell for cell in cells_of(instance(grill, "body"))), key=lambda cell: cell.hull[..., 0].mean())
    slots = [shapely.Polygon(ring) for ring in wall.region.interiors if ring.length > 50]
    levels = np.array([wall.frame.point(slot.centroid.coords[0])[2] for slot in slots])
    areas, vents = shapely.area(slots), enclosure_of(layout).bay.vents
    low, high = areas[levels < levels.mean()].sum(), areas[levels > levels.mean()].sum()
    assert (vents.inlet, vents.outlet, vents.rise) == pytest.approx((low, high, np.ptp(levels)), rel=1e-3)
    assert min(low, high) > 1500


@pytest.mark.parametrize("name", HOUSINGS)
def test_the_shield_stands_free_between_the_partition_and_the_controls(name):
    grill = built(name)
    (shield,) = cells_of(instance(grill, "heat-shield"))
    assert shield.hull[..., 0].min() - layout_of(name).shell.half_chamber == pytest.approx(10.5)
    for control in ("regulator", "timer"):
        case = cells_of(instance(grill, control))[0].hull.reshape(-1, 3)
        assert case[:, 0].min() > shield.hull[..., 0].max() + 4
        assert (
            shapely.Polygon(shield.region.exterior)
            .buffer(1)
            .contains(shapely.Point(shield.frame.local(case.mean(0))[:2]))
        )


def test_the_parts_list_gives_the_ratings_and_the_standards():
    grill = built("default")
    titles = {part.name: str(part.title) for part in grill.parts}
    assert all("125 °C" in titles[name] for name in ("regulator", "timer", "pilot-lamp"))
    opens_at = cut_out_temperature(grill.profile, enclosure_of(layout_of("default")))
    assert f"opens at {opens_at:g} °C" in titles["thermal-cut-out"]
    assert "IEC 60417-5041" in titles["hot-surface-mark"]
    fasteners = [part for part in grill.parts if "screw" in part.name or part.name.endswith("mm")]
    assert {part.designation.standard for part in fasteners} == {"ISO 15983", "ISO 7045", "ISO 7380-2"}
    counts = {item.part.name: item.quantity for item in grill.items}
    assert counts["rivet-nut-m4"] == sum(count for name, count in counts.items() if name.startswith("service-screw"))
    cited = {value[1:] for step in grill.steps for value in step.values.values()}
    assert cited <= set(counts)


@pytest.mark.parametrize("name", ["default", "double-size"])
def test_the_earth_stud_is_within_a_fingers_reach_of_the_panels_window(name):
    stud = instance(built(name), "earth-stud").solid.Center().toTuple()
    _, up, out = places.panel_frame(layout_of(name)).local(stud)
    assert abs(up) < 20
    assert 30 < -out < 60


def test_the_hinge_bar_takes_a_push_that_would_bend_the_plain_sheet():
    """By hand: 10 N at 128 mm and half of a 3.6 N pane give 750 N·mm at each hinge, and 3 T / (b t²) is the stress."""
    bar = instance(built("default"), "hinge-bar").part.flat
    assert hinge_bar_stress(layout_of("default"), bar.thickness) == pytest.approx(3 * 750 / (20 * 1.5**2), rel=0.05)
    assert hinge_bar_stress(layout_of("default"), 0.5) > 120
    assert instance(built("double-size"), "hinge-bar").part.flat.thickness > bar.thickness
    assert sum(isinstance(hole, Circle) for hole in bar.holes) >= 6


def test_the_bodys_drawing_says_how_much_room_its_last_bend_needs():
    assert room_under_ram(layout_of("default")) == pytest.approx(231, abs=2)
    assert any("under the ram" in str(note) for note in instance(built("default"), "body").part.notes)


@pytest.mark.parametrize("name", ["default", "half-size", "side-underside"])
def test_the_grates_marks_lie_under_the_products_edges_and_below_the_wires(name):
    grate, product = (instance(built(name), part).solid for part in ("grate", "product"))
    box, x = product.BoundingBox(), layout_of(name).grate.length // 28 * 14 - 7
    level = -built(name).profile.lamp.height
    for edge in (box.ymin, box.ymax):
        assert grate.isInside((x, edge, level - 3))
        assert not grate.isInside((x, edge + 1, level - 3))
        assert not grate.isInside((x, edge, level - 1))
