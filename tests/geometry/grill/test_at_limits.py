"""The housing still goes together when its parts are at the limits of their drawings."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely

from cq_reflector.geometry.grill.grill import build_grill
from cq_reflector.geometry.grill.joints import cassette_screws, housing_fasteners
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.opening_up import way_out
from cq_reflector.geometry.grill.play import play_of
from cq_reflector.geometry.grill.sizes import STOP_DEPTH
from cq_reflector.geometry.model.frame import WORLD, X, Z
from cq_reflector.geometry.model.limits import cutting_notes, limits_of
from cq_reflector.geometry.model.overlap import cells_of, suspects
from cq_reflector.geometry.model.parameters import GeneralTolerance, SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Fit
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.solver.errors import DesignError
from support.as_made import joints_of, place_limit, shortfall
from support.cases import solved
from support.grills import built, extremes, housings, instance, layout_of, long

LOOSE = Tolerances(general=GeneralTolerance.VERY_COARSE, dimensions={"body.length": "±2", "grate.length": "±2"})


@cache
def loose():
    return build_grill(solved("default"), SheetMetal(thickness=1.5), LOOSE)


@cache
def joints(name):
    return joints_of(loose() if name == "loose" else built(name))


@pytest.mark.parametrize("name", ["default", "axial-underside", "side-underside", long("loose")])
@pytest.mark.long
def test_every_joint_goes_together_with_each_hole_and_bend_at_a_limit(name):
    grill = loose() if name == "loose" else built(name)
    assert len(joints(name)) >= 60
    assert [fastener.name for fastener, _, holes in joints(name) if len(holes) < 2] == []
    assert max(shortfall(grill, joints(name), seed) for seed in range(6)) < 1e-6


def test_the_joints_do_not_go_together_far_beyond_the_limits():
    assert shortfall(built("default"), joints("default"), 0, scale=3) > 0.1


def test_a_looser_body_needs_its_longer_slots():
    assert max(shortfall(replace(built("default"), tolerances=LOOSE), joints("default"), seed) for seed in (0, 1)) > 0.1


@pytest.mark.long
def test_a_body_too_loose_for_its_flanges_is_refused_with_limits_that_work():
    with pytest.raises(DesignError, match=r'body\.length.*cannot take up 3 mm\. Give "±2"'):
        build_grill(solved("default"), SheetMetal(), Tolerances(dimensions={"body.length": "±3"}))
    assert extremes(loose(), "body", "length")[1] - extremes(loose(), "body", "length")[0] == pytest.approx(4)


@pytest.mark.parametrize("name", housings())
def test_every_head_covers_its_slot_and_every_hole_leaves_metal_around_it(name):
    assert min(each.cover - each.opening[0] for each in housing_fasteners(layout_of(name))) > 2
    for part in built(name).parts:
        if part.flat and part.flat.holes and not part.name.startswith(("end-plate", "cradle-rib")):
            rings = [shapely.LinearRing(flattened(ring, 0.02)) for ring in (part.flat.outline, *part.flat.holes)]
            near = shapely.STRtree(rings).query(rings, predicate="dwithin", distance=1.5)
            assert (near[0] == near[1]).all(), part.name


@pytest.mark.parametrize("general", GeneralTolerance)
@pytest.mark.parametrize("name", ["default", "axial-underside"])
def test_a_part_that_is_cut_exactly_to_its_file_lies_in_the_middle_of_its_limits(name, general):
    tolerances = Tolerances(general=general)
    sizes = [(part.name, size) for part in built(name).parts if part.flat for size in part.dimensions]
    sizes = [(owner, size) for owner, size in sizes if size.fit not in (Fit.BASIC, Fit.REFERENCE)]
    assert len(sizes) > 45
    for owner, size in sizes:
        limits = limits_of(owner, size, tolerances)
        assert limits.upper == -limits.lower > 0, (owner, size.name)


def test_a_size_that_the_designer_limits_on_one_side_gets_a_note_with_the_size_to_make():
    mirror = instance(built("default"), "reflector").part
    assert cutting_notes(mirror, Tolerances()) == []
    (note,) = cutting_notes(mirror, Tolerances(dimensions={"reflector.length": "h12"}))
    assert note.values == {"size": 275, "middle": 274.74}


@pytest.mark.parametrize("grill", [lambda: built("default"), long(loose)])
def test_grate_and_tray_slide_between_the_guides_of_the_shortest_body(grill):
    grill = grill()
    body, partition = (instance(grill, name).solid.BoundingBox() for name in ("body", "partition"))
    short_by = body.xlen - extremes(grill, "body", "length")[0]
    # The partition stands on holes in the roof, across one bend.
    chamber = 2 * partition.xmin - short_by - 0.2 - 2 * 0.1
    for rack, riser in (("grate", "riser-1"), ("drip-tray", "riser-2")):
        assert chamber - 2 * extremes(grill, "guide", riser)[1] >= extremes(grill, rack, "length")[1] - 1e-6


def blocked(grill, unit, step):
    """Return the names of what the unit runs into when it is moved by `step`."""
    move = WORLD.shifted(*step)
    own = [each for each in grill.instances if each.unit == unit and not each.locks]
    cells = [replace(cell, frame=move.carrying(cell.frame)) for each in own for cell in cells_of(each)]
    others = [each for each in grill.instances if each.unit not in (unit, Unit.PRODUCT) or each.locks]
    pairs = suspects([cells, *map(cells_of, others)])
    return sorted(others[second - 1].part.name for first, second in pairs if first == 0)


@pytest.mark.parametrize(("name", "guide"), [("default", "guide"), ("axial-underside", "grate-guide")])
def test_the_grate_is_held_across_the_lamp_until_it_is_lifted(name, guide):
    for sign in (-1, 1):
        assert set(blocked(built(name), Unit.GRATE, (0, 0.2 * sign, 0))) == {guide}
    assert blocked(built(name), Unit.GRATE, way_out(layout_of(name)) + STOP_DEPTH * Z) == []


def test_the_cassette_is_clamped_on_its_rails_and_can_be_set_across_the_lamp():
    grill = built("default")
    for screw in cassette_screws(layout_of("default")):
        # From the washer down, there is the flange and then the rail, with no gap.
        below = [screw.seat + 4 * X - depth * Z for depth in (0.01, 0.99, 1.01, 1.49)]
        names = [next(each.part.name for each in grill.instances if each.solid.isInside(tuple(at))) for at in below]
        assert names == ["end-plate", "end-plate", "rail", "rail"]
    for sign in (-1, 1):
        assert blocked(grill, Unit.CASSETTE, (0, 1.7 * sign, 0)) == []
        assert "service-screw-m4x12" in blocked(grill, Unit.CASSETTE, (0, 4 * sign, 0))


@pytest.mark.parametrize("name", ["default", "axial-underside"])
def test_the_play_is_what_the_drawings_allow(name):
    """The cassette is set with the grate pushed back. The grate then slides forward in the widest slot."""
    grill = built(name)
    guide = next(part for part in grill.parts if part.name in ("guide", "grate-guide"))
    slots = [flattened(hole, 0.001) for hole, use in guide.flat.uses.items() if "Pin" in str(use.takes)]
    slack = (np.ptp(slots[0], axis=0).min() - 3) / 2 + place_limit(guide)
    (setting,) = (float(step.values["limit"]) for step in grill.steps if "distance" in step.values)
    # The middle between the marks moves by half the error of their distance.
    worst = slack + np.ptp(extremes(grill, "grate", "back-mark-offset")) / 4 + setting + place_limit(guide)
    assert sum(play_of(layout_of(name)).values()) == pytest.approx(worst, abs=0.01)
    assert worst <= 0.8


def test_the_play_follows_the_limits():
    looser = GrillLayout(solved("default"), SheetMetal(), Tolerances(dimensions={"grate.back-mark-offset": "±1"}))
    assert sum(play_of(looser).values()) > sum(play_of(layout_of("default")).values()) + 0.3
