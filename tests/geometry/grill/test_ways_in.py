"""Each part moves along its way in, in the stated order, each bend swings, and the largest product passes."""

import numpy as np
import pytest

from cq_reflector.design.presets import PRESETS
from cq_reflector.geometry.grill import places
from cq_reflector.geometry.model.frame import WORLD, Y, Z
from cq_reflector.geometry.plane.contour import rectangle
from cq_reflector.geometry.sheet_metal.bending import Bending
from cq_reflector.geometry.sheet_metal.blank import Blank
from cq_reflector.geometry.sheet_metal.making import SheetPart, sheet_part
from cq_reflector.solver.heat.ribs import middle_ribs
from cq_reflector.solver.profile.end_mirrors import largest_product
from support.bending import bending_faults, poses, stated_order
from support.grills import built, grill_of, housings, instance, layout_of, long
from support.motion import Bench, assembled, cassette_assembled, faults, loading

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RANGE = {"width_range": (80, 120), "height_range": (15, 30)}


@pytest.mark.parametrize("name", housings())
def test_every_part_goes_in_as_the_drawings_say(name):
    assert assembled(built(name), layout_of(name)) == {}
    assert cassette_assembled(built(name).subassemblies[0]) == {}


def test_the_partition_does_not_go_straight_up_into_the_body():
    bench = Bench(built("default"), layout_of("default"))
    assert "body" in bench.take_out(bench.named("partition", "sill"), -Z)


def test_a_rivet_that_no_tool_reaches_is_found():
    bench = Bench(built("default"), layout_of("default"))
    assert "heat-shield" in bench.unfasten(bench.named("guide"))


def test_the_steps_name_every_part_that_is_not_a_fastener_or_fitted_to_another():
    grill = built("default")
    steps = (*grill.steps, *grill.subassemblies[0].steps)
    cited = {value[1:] for step in steps for key, value in step.values.items() if f"{{{key}}}" in step.template}
    assert {"cable-entry", "edge-trim", "tray-handle", "earth-stud", "hinge-pad", "rivet-nut-m4"} <= cited


@pytest.mark.parametrize("name", housings())
def test_every_bend_swings_clear_and_has_room_for_its_tools(name):
    bent = [part for part in built(name).parts if isinstance(part, SheetPart) and part.flat.bends]
    assert len(bent) >= 12
    assert {part.name: found for part in bent if (found := bending_faults(part))} == {}


def test_undoing_every_bend_gives_the_cut_file():
    body = instance(built("default"), "body").part
    moves, to_flat = poses(body.blank, dict.fromkeys(body.blank.folds, 0.0)), body.blank.base.frame.inverse()
    for panel, on_flat in zip(body.blank.panels, body.on_flat, strict=True):
        unbent = body.on_flat[0].carrying(to_flat).carrying(moves[panel]).point(panel.frame.point(panel.corners))
        assert unbent == pytest.approx(on_flat.point(panel.corners), abs=1e-6)


def test_the_body_cannot_be_bent_in_the_opposite_order():
    body = instance(built("default"), "body").part
    assert any("swing" in fault for fault in bending_faults(body, stated_order(body)[::-1]))


def test_a_hem_inside_a_window_is_found():
    blank = Blank(Bending(0.5, 1, 0.44), [(0, 0, 0), (400, 0, 0), (400, 170, 0), (0, 170, 0)], Z)
    blank.base.cut(WORLD, rectangle(20, 20, 380, 140))
    blank.hem(blank.base, (25, 20, 0), (375, 20, 0), Y, Z)
    assert bending_faults(sheet_part("front", "Front", blank, ())) == ["hem 1: die"]


@pytest.mark.parametrize("name", housings())
def test_the_largest_product_passes_at_the_limits_and_a_higher_one_does_not(name):
    grill, layout = built(name), layout_of(name)
    width, height = largest_product(grill.profile)
    assert width >= grill.profile.section.width - 0.01 and height >= grill.profile.section.height - 0.01
    assert loading(grill, layout) == []
    # The stated height allows for a middle rib wherever the mirror is long enough to get one.
    for_rib = 5 * (2 * layout.cassette.plate_inner > 400 and not middle_ribs(grill.profile))
    assert loading(grill, layout, more=2 + for_rib) != []
    assert width <= layout.tray.depth


@pytest.mark.parametrize(
    ("variant", "length"), [("axial-access", 200), long("continuous", 200), long("side-access", 400)]
)
def test_the_way_in_and_the_marks_cover_the_range_at_its_placement(variant, length):
    grill, layout = grill_of(
        product=RANGE | {"length": length}, reflector={"variant": variant}, tolerances={"placement": 10}
    )
    assert (np.array(largest_product(grill.profile)) > (119.9, 29.9)).all()
    assert loading(grill, layout) == []
    assert places.marks(layout) == pytest.approx([-70, -50, 50, 70], abs=0.1)
    grate, level = instance(grill, "grate").solid, -grill.profile.lamp.height
    assert [grate.isInside((7, y, level - 3)) for y in (-70, -50, 0, 50, 70)] == [True, True, False, True, True]


def test_the_tray_is_pulled_by_a_handle_that_takes_a_finger():
    tray, handle = (instance(built("default"), name) for name in ("drip-tray", "tray-handle"))
    assert handle.solid.distance(tray.solid) < 1e-6
    assert tray.solid.BoundingBox().ymin - handle.solid.BoundingBox().ymin >= 20
    (slot,) = handle.part.prisms[0].region.interiors
    assert np.ptp(slot.coords, axis=0).min() >= 15


@pytest.mark.long
@pytest.mark.parametrize("name", [name for name in PRESETS if name not in ("default", "eskd", "heater")])
def test_every_preset_is_sound_to_build(name):
    """Tailoring is left out, because it changes only the curve."""
    tables = PRESETS[name].tables
    assert faults(*grill_of(**tables | {"reflector": tables.get("reflector", {}) | {"method": "analytic"}})) == {}
