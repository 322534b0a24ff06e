"""The door opens, and everything that should come out does."""

import cadquery as cq
import pytest
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism

from cq_reflector.geometry.grill.grill import build_grill
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.frame import X, Y, Z
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.solver.parameters import Fragment, Lamp, Product
from cq_reflector.solver.sizing.solve import solve_profile
from support.cases import AXIAL, SIDE, case
from support.grills import built, housings, instance, layout_of, long
from support.motion import Bench, faults, service

LONG = Product(length=400)
PUBLISHED_TUNNEL = tuple(
    Fragment(beta=beta, start_radius=134.536 * share)
    for beta, share in zip([(0, 10), (10, 20), (20, 160), (160, 170), (170, 180)], [1, 0.75, 0.5, 0.75, 1], strict=True)
)
AWKWARD = {
    "sheet down to the grate": (case(start_radius=134.5), "end"),
    "product longer than the mirror": (case(LONG), "front"),
    "long and thick product": (case(Product(length=400, height=28)), None),
    "long product in a tunnel": (case(LONG, variant=AXIAL), "end"),
    "long product by the window": (case(LONG, variant=SIDE, end_mirrors=False), "front"),
    "twice the product, same lamp": (case(Product(width=200, height=45, length=400), Lamp(height=110)), None),
    "small lamp": (case(lamp=Lamp(filament_length=80, tube_length=110, tube_diameter=8)), None),
    "thick mirror": (case(thickness=4, variant=AXIAL, underside=True), "end"),
    "published tunnel": (case(variant=AXIAL, fragments=PUBLISHED_TUNNEL, glass_clearance=0.5), "end"),
}


@pytest.mark.parametrize("name", housings())
def test_door_and_pan_swing_and_everything_slides_out(name):
    assert service(built(name), layout_of(name)) == {}


def test_a_mirror_that_hangs_too_low_for_the_product_moves_the_door_to_the_end():
    assert layout_of("half-circle").from_end
    assert not layout_of("default").from_end


@pytest.mark.long
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_designs_can_be_loaded_and_serviced(name):
    tables, door = AWKWARD[name]
    profile = solve_profile(*tables)
    grill, layout = build_grill(profile, SheetMetal(), Tolerances()), GrillLayout(profile, SheetMetal())
    assert faults(grill, layout) == {}
    assert door in (None, "end" if layout.from_end else "front")


def test_a_lamp_is_changed_with_one_screw_and_with_the_cassette_in_its_place():
    bench = Bench(built("default"), layout_of("default"))
    assert bench.draw_lamps(bench.layout.cassette.lamp_room) == (1, [])


def test_the_sweep_finds_what_is_in_the_way():
    bench = Bench(built("default"), layout_of("default"))
    assert "door" in bench.take_out(bench.unit(Unit.TRAY), -Y)
    assert "back-cover" in bench.take_out(bench.unit(Unit.CASSETTE), Y)
    assert "body" in bench.swing(Unit.DOOR, bench.layout.opening.hinge, -20)


@pytest.mark.parametrize(("name", "way"), [("default", -Y), long("side-access", -Y), long("axial-access", -X)])
def test_the_kernel_agrees_that_the_product_slides_out(name, way):
    """The swept solid of a convex product is what its leading faces sweep."""
    grill, step = built(name), cq.Vector(*(600 * way))
    faces = instance(grill, "product").solid.split(cq.Face.makePlane(1000, 1000, (0, 0, 0), (0, 1, 0))).Faces()
    leading = [face for face in faces if face.normalAt().dot(step) > 1]
    swept = [cq.Solid(BRepPrimAPI_MakePrism(face.wrapped, step.wrapped).Shape()) for face in leading]
    assert sum(solid.Volume() for solid in swept) > 600 * 1500
    for item in grill.instances:
        if item.unit not in (Unit.DOOR, Unit.GRATE, Unit.PRODUCT) and item.part.source == "made":
            assert all(solid.intersect(item.solid).Volume() < 0.01 for solid in swept), item.name


def test_the_door_of_a_tunnel_is_in_the_end_wall():
    door, body = (instance(built("axial-underside"), name).solid.BoundingBox() for name in ("door", "body"))
    # The pane closes on the trim.
    assert door.xmax == pytest.approx(body.xmin - 1)
    assert door.ylen > 210


@pytest.mark.long
def test_the_side_window_is_clear_along_the_whole_door_side():
    grill = built("side-access")
    plate = instance(grill, "end-plate-right").solid.BoundingBox().xmax - 1
    window = cq.Solid.makeBox(
        2 * plate - 0.02, 400, 40 - 0.02, cq.Vector(0.01 - plate, -400, 0) - 89.99 * cq.Vector(*Z)
    )
    fixed = [item for item in grill.instances if item.unit not in (Unit.DOOR, Unit.PRODUCT)]
    assert [item.name for item in fixed if item.solid.intersect(window).Volume() > 0.01] == []
