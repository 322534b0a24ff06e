"""The default grill against the published one, and what `build_grill` promises its callers."""

import re
from dataclasses import replace

import cadquery as cq
import pytest

from cq_reflector.geometry.cassette.checks import check_assembly
from cq_reflector.geometry.grill.grill import build_grill, group_shape
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.model.part import Source
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.sizing.solve import solve_profile
from support.cases import AXIAL, case, solved
from support.grills import built, flat_area, housings, instance, layout_of, long


def box_of(solids):
    return cq.Compound.makeCompound(solids).BoundingBox()


def sizes(solid):
    box = solid.BoundingBox()
    return box.xlen, box.ylen, box.zlen


def test_the_default_has_the_published_size():
    grill = built("default")
    left_out = ("door-handle", "knob")
    box = box_of(item.solid for item in grill.instances if not item.name.startswith(left_out))
    assert (box.xlen, box.ylen, box.zlen) == pytest.approx((475, 240, 195), abs=0.1)
    stated = {dimension.name: dimension.value for dimension in grill.dimensions}
    assert (stated["length"], stated["depth"], stated["height"]) == pytest.approx((475, 240, 195), abs=0.1)
    assert (stated["lamp-to-grate"], stated["lamp-to-apex"]) == pytest.approx((90, 14.676), abs=0.01)


def test_the_default_holds_about_twelve_litres_and_weighs_under_four_and_a_half_kilograms_unwired():
    grill = built("default")
    body, pan = (instance(grill, name).solid.BoundingBox() for name in ("body", "bottom-pan"))
    length = instance(grill, "partition").solid.BoundingBox().xmin - body.xmin
    height = body.zmax - (pan.zmax - 5)
    assert length * (body.ylen - 26) * height < 1e6 * grill.chamber_volume < length * body.ylen * height
    assert grill.chamber_volume == pytest.approx(12, abs=0.8)
    wiring = ("cord", "lamp-lead", "lead-", "terminal-block", "door-switch")
    assert 3.5 < sum(each.part.mass for each in grill.instances if not each.name.startswith(wiring)) < 4.5
    assert min(part.flat.thickness for part in grill.parts if part.flat) == 0.5


def test_grate_and_tray_have_the_published_sizes():
    grate, tray = (instance(built("default"), name).solid for name in ("grate", "drip-tray"))
    assert sizes(grate)[:2] == pytest.approx((375, 210))
    assert grate.BoundingBox().zmax == pytest.approx(-90)
    assert sizes(tray) == pytest.approx((340, 180, 5))


def test_no_part_is_there_that_another_could_stand_for():
    """One kind of M4 screw and one of M3 do for the whole grill."""
    names = [item.part.name for item in built("default").items]
    assert sorted(name for name in names if name.startswith(("service-screw", "machine-screw"))) == [
        "machine-screw-m3x5",
        "service-screw-m4x12",
    ]


def test_every_published_part_is_there():
    counts = {item.part.name: item.quantity for item in built("default").items}
    once = "reflector body grate lamp door door-handle bottom-pan back-cover drip-tray control-panel pilot-lamp"
    assert [counts[name] for name in (*once.split(), "timer", "regulator", "earth-stud")] == [1] * 14
    twice = ("end-plate", "emitter-mount", "lamp-holder", "knob", "door-hinge", "guide")
    assert [counts[name] for name in twice] == [2] * 6
    assert counts["foot"] == 4
    assert "product" not in counts


@pytest.mark.parametrize("name", housings())
def test_names_follow_the_parts(name):
    grill = built(name)
    names = [item.name for item in grill.instances]
    assert len(set(names)) == len(names)
    assert len({part.name for part in grill.parts}) == len(grill.parts)
    assert all(re.fullmatch(rf"{it.part.name}(-\d+)?", it.name) for it in grill.instances if not it.part.forming)
    assert [name for name in names if name.startswith("reflector")] == [sheet.name for sheet in grill.profile.sheets]
    assert sum(name.startswith("end-plate") for name in names) == 2
    assert instance(grill, "product").part.source == Source.REFERENCE
    assert instance(grill, "product").part.mass == 0


@pytest.mark.parametrize("group", ["body", "grate"])
def test_a_group_alone_is_the_same_as_in_the_grill(group):
    alone = group_shape(layout_of("axial-underside"), group)
    solids = [item.solid for item in built("axial-underside").instances if item.part.name == group]
    assert alone.Volume() == pytest.approx(sum(solid.Volume() for solid in solids))
    assert alone.BoundingBox().center.toTuple() == pytest.approx(box_of(solids).center.toTuple(), abs=1e-6)


@pytest.mark.parametrize("name", [long("ribs"), long("axial-underside")])
def test_at_a_k_factor_of_a_half_each_blank_has_its_solids_volume(name):
    grill = build_grill(solved(name), SheetMetal(k_factor=0.5), Tolerances())
    sheets = [part for part in grill.parts if part.flat]
    assert len(sheets) >= 13
    for part in sheets:
        assert flat_area(part.flat) * part.flat.thickness == pytest.approx(part.solid.Volume(), rel=2e-4), part.name


def test_an_overlap_is_refused_by_name():
    grill = built("default")
    moved = [
        replace(item, location=cq.Location((0, 0, -0.05))) if item.name == "drip-tray" else item
        for item in grill.instances
    ]
    with pytest.raises(DesignError, match=r"guide-1 and drip-tray overlap by \d"):
        check_assembly(replace(grill, instances=tuple(moved)))


def test_a_mirror_too_near_the_glass_is_refused():
    grill = built("default")
    profile = replace(grill.profile, reflector=replace(grill.profile.reflector, glass_clearance=12))
    with pytest.raises(DesignError, match=r"glass_clearance: reflector passes 9\.3 mm .* at most 9\.\d"):
        check_assembly(replace(grill, profile=profile))


@pytest.mark.parametrize(("thickness", "radius"), [(0.4, 3), long(2, 5)])
@pytest.mark.long
def test_a_radius_too_large_is_refused_with_one_that_works(thickness, radius):
    with pytest.raises(DesignError, match=r"too short to bend|too near a bend") as refusal:
        build_grill(solved("default"), SheetMetal(thickness=thickness, bend_radius=radius), Tolerances())
    assert refusal.value.key == "sheet_metal.bend_radius"
    offered = float(refusal.value.remedy.split()[-1])
    grill = build_grill(solved("default"), SheetMetal(thickness=thickness, bend_radius=offered), Tolerances())
    assert {bend.radius for bend in instance(grill, "body").part.flat.bends if abs(bend.angle) < 180} == {offered}


@pytest.mark.parametrize(
    ("given", "thickness", "key"),
    [
        ({"length": 40}, 0.5, "length"),
        long({"variant": AXIAL, "underside": True}, 2, "underside_start_radius"),
    ],
)
def test_a_layout_that_cannot_work_is_refused_with_a_value_that_does(given, thickness, key):
    with pytest.raises(DesignError) as refusal:
        build_grill(solve_profile(*case(**given)), SheetMetal(thickness=thickness), Tolerances())
    assert refusal.value.key == f"reflector.{key}"
    offered = float(re.findall(r"\d[\d.]*", refusal.value.remedy)[-1])
    profile = solve_profile(*case(**{**given, key: offered}))
    assert build_grill(profile, SheetMetal(thickness=thickness), Tolerances()).mass > 0
