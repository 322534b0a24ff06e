"""What protects the cook, the controls and the food: the doorway's trim, the bay's shield and vents, and the tray."""

import cadquery as cq
import numpy as np
import pytest
import shapely

from cq_reflector.geometry.grill import places
from cq_reflector.geometry.grill.estimates import enclosure_of
from cq_reflector.geometry.grill.parts.housing import room_under_ram
from cq_reflector.geometry.model.overlap import cells_of
from cq_reflector.geometry.plane.contour import flattened
from support.grills import built, instance, layout_of


@pytest.mark.parametrize("name", ["default", "axial-underside"])
def test_the_trim_covers_every_cut_edge_of_the_doorway(name):
    opening, trim, body = layout_of(name).opening, *(instance(built(name), it).solid for it in ("edge-trim", "body"))
    middle, (across, up) = opening.frame.shifted(v=opening.height / 2, n=-0.25), (opening.width / 2, opening.height / 2)
    for way in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        near, far = (tuple(middle.point(np.multiply(way, (across + by, up + by)))) for by in (0.5, 1.5))
        assert (trim.isInside(near), body.isInside(far)) == (True, True)


def test_the_tray_holds_water_and_its_blank_leaves_gaps_that_a_weld_closes():
    tray = instance(built("default"), "drip-tray")
    box = tray.solid.BoundingBox()
    around = cq.Solid.makeBox(box.xlen + 2, box.ylen + 2, box.zlen, (box.xmin - 1, box.ymin - 1, box.zmin - 1))
    assert len(around.cut(tray.solid).Solids()) == 2
    # Laid flat, each side is as long as the tray is inside, so the sides meet when they are bent up.
    corners = np.array(flattened(tray.part.flat.outline))
    for axis, inside in ((0, 337), (1, 177)):
        fold = sorted(
            bend.start[1 - axis] for bend in tray.part.flat.bends if abs(bend.start[axis] - bend.end[axis]) > 1
        )[1]
        assert np.ptp(corners[corners[:, 1 - axis] < fold, axis]) == pytest.approx(inside, abs=0.15)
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


@pytest.mark.parametrize("name", ["default", "axial-underside", "side-underside"])
def test_the_shield_stands_free_between_the_partition_and_the_controls(name):
    grill = built(name)
    shield = cells_of(instance(grill, "heat-shield"))[0]
    assert shield.hull[..., 0].min() - layout_of(name).shell.half_chamber == pytest.approx(10.5)
    for control in ("regulator", "timer"):
        case = cells_of(instance(grill, control))[0].hull.reshape(-1, 3)
        assert case[:, 0].min() > shield.hull[..., 0].max() + 4
        assert (
            shapely.Polygon(shield.region.exterior)
            .buffer(1)
            .contains(shapely.Point(shield.frame.local(case[case[:, 1].argmax()])[:2]))
        )


def test_the_parts_list_gives_the_ratings_and_the_standards():
    grill = built("default")
    titles = {part.name: str(part.title) for part in grill.parts}
    assert all("125 °C" in titles[name] for name in ("regulator", "timer", "pilot-lamp"))
    assert "IEC 60417-5041" in titles["hot-surface-mark"]
    fasteners = [part for part in grill.parts if "screw" in part.name or part.name.endswith("mm")]
    assert {part.designation.standard for part in fasteners} == {"ISO 15983", "ISO 4026", "ISO 7045", "ISO 7380-2"}
    counts = {item.part.name: item.quantity for item in grill.items}
    cited = {value[1:] for step in grill.steps for value in step.values.values() if value[0] == "@"}
    assert cited <= set(counts)


@pytest.mark.parametrize("name", ["default", "side-underside"])
def test_the_earth_stud_is_within_a_fingers_reach_of_the_panels_window(name):
    stud = instance(built(name), "earth-stud").solid.Center().toTuple()
    _, up, out = places.panel_frame(layout_of(name)).local(stud)
    assert abs(up) < 20
    assert 30 < -out < 60


def test_the_bodys_drawing_says_how_much_room_its_last_bend_needs():
    assert room_under_ram(layout_of("default")) == pytest.approx(231, abs=2)
    assert any("under the ram" in str(note) for note in instance(built("default"), "body").part.notes)


@pytest.mark.parametrize("name", ["default", "side-underside"])
def test_the_grates_marks_lie_under_the_products_edges_and_below_the_wires(name):
    grate, product = (instance(built(name), part).solid for part in ("grate", "product"))
    box, x = product.BoundingBox(), layout_of(name).grate.length // 28 * 14 - 7
    level = -built(name).profile.lamp.height
    for edge in (box.ymin, box.ymax):
        assert grate.isInside((x, edge, level - 3))
        assert not grate.isInside((x, edge + 1, level - 3))
        assert not grate.isInside((x, edge, level - 1))
