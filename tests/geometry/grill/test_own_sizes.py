"""The designer's own overall sizes and wires, a row of lamps, and a heater."""

import cadquery as cq
import pytest

import cq_reflector as cqr
from cq_reflector.cache.layouts import enclosure_for, layout_for, play_for
from cq_reflector.solver.errors import DesignError
from support.cases import followed
from support.grills import grill_of, instance, long
from support.motion import service

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def overall(grill):
    """Measured on the solids, without the handle and the knobs."""
    solids = [each.solid for each in grill.instances if not each.name.startswith(("door-handle", "knob"))]
    box = cq.Compound.makeCompound(solids).BoundingBox()
    return box.xlen, box.ylen, box.zlen


@pytest.mark.parametrize("variant", ["continuous", long("axial-access")])
def test_the_grill_has_the_overall_sizes_and_the_wires_that_are_asked_for(variant):
    grill, layout = grill_of(
        reflector={"variant": variant},
        housing={"length": 560.5, "width": 330, "height": 260},
        grate={"pitch": 20, "wire": 4},
    )
    assert overall(grill) == pytest.approx((560.5, 330, 260), abs=0.1)
    assert service(grill, layout) == {}
    grate = instance(grill, "grate").solid
    assert grate.BoundingBox().zmax == pytest.approx(-90, abs=0.01)
    inside = [grate.isInside((x, 0, -92)) for x in (0, 1.9, 2.1, 17.9, 18.1, 20)]
    assert inside == [True, True, False, False, True, True]


def test_sizes_that_are_too_small_are_refused_with_the_least_that_work():
    tables, keys = {"housing": {"length": 200, "width": 100, "height": 100}}, []
    while True:
        try:
            grill, layout = grill_of(**tables)
            break
        except DesignError as refusal:
            keys.append(refusal.key)
            assert len(keys) <= 3
            tables = followed(tables, refusal)
    assert sorted(keys) == ["housing.height", "housing.length", "housing.width"]
    assert overall(grill) == pytest.approx(tuple(tables["housing"].values()), abs=0.1)
    assert all(size < published for size, published in zip(overall(grill), (475, 240, 195), strict=True))
    assert service(grill, layout) == {}


@pytest.mark.parametrize(
    "tables", [{"grate": {"pitch": 5, "wire": 6}}, {"product": {"length": 60}, "grate": {"pitch": 50}}]
)
def test_wires_that_cannot_work_are_refused_with_a_pitch_that_does(tables):
    with pytest.raises(DesignError, match=r"grate\.pitch") as refusal:
        cqr.make_grate(cqr.Design(**tables))
    assert cqr.make_grate(cqr.Design(**followed(tables, refusal.value))).val().isValid()


def test_a_product_too_short_for_any_pitch_is_refused_with_a_length_that_works():
    with pytest.raises(DesignError, match=r"product\.length: .* Give 8 or more"):
        cqr.make_grate(cqr.Design(product={"length": 5}))
    assert cqr.make_grate(cqr.Design(product={"length": 8})).val().isValid()


@pytest.mark.long
def test_the_doors_screws_clear_the_guides_behind_a_front_that_hardly_leans():
    assert overall(grill_of(housing={"height": 3000})[0])[2] == pytest.approx(3000, abs=0.1)


@pytest.mark.long
def test_a_grill_holds_a_row_of_eight_lamps():
    grill, layout = grill_of(product={"shape": "flat", "width": 800, "length": 200}, lamp={"count": 8})
    assert sum(each.part.name == "lamp" for each in grill.instances) == 8
    assert service(grill, layout) == {}


def test_a_heater_is_the_cassette_alone():
    design = cqr.Design(housing={"kind": "heater"})
    names = {child.name for child in cqr.make_assembly(design).children}
    assert {"reflector", "lamp"} <= names
    assert not {"body", "grate", "drip-tray"} & names
    assert cqr.make_emitter_mount(design).solids().size() == 2
    assert enclosure_for(design, cqr.solve(design)) is play_for(design, cqr.solve(design)) is None
    for make in (cqr.make_body, cqr.make_grate):
        with pytest.raises(DesignError, match=r"housing\.kind: a heater has no (body|grate)"):
            make(design)


@pytest.mark.parametrize("rise", [-4, 4])
def test_the_published_size_holds_for_a_mirror_that_is_a_little_higher_or_lower(rise):
    design = cqr.Design(lamp={"height": 90 + rise})
    layout = layout_for(design, cqr.solve(design))
    assert layout.shell.top + layout.above_roof - layout.shell.bottom + layout.foot_height == pytest.approx(195)
    assert layout.narrowest[1] <= 240
