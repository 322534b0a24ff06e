"""The casing, the circuit and the ratings, read from the solids, the parts list and the written diagram."""

import re
from functools import cache

import numpy as np
import pytest
import shapely

from cq_reflector.cache.layouts import enclosure_for, layout_for
from cq_reflector.design.design import Design
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing, Language, Standard
from cq_reflector.drawings.sheets.circuit import circuit_pages
from cq_reflector.geometry.cassette.cassette import build_cassette
from cq_reflector.geometry.model.circuit import Circuit
from cq_reflector.geometry.model.overlap import cells_of
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.reporting.subject import overall_size
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.heat.catalogue import is_catalogue_type, nearest_model
from cq_reflector.solver.parameters import LampModel
from support.cases import solved
from support.grills import built, grill_of, instance
from support.heat import RAYS, study_of
from support.sheets import in_memory

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CASED = {"lamp": {"model": "sk15-350", "rated_power": 900}, "housing": {"casing": True}, "tracing": RAYS}
HEAT_PROOF = ("Stainless", "Aluminium", "Steatite")


@cache
def cased():
    return grill_of(**CASED)[0]


@cache
def heater():
    return build_cassette(solved("default"), SheetMetal(), Tolerances())


def titles(grill):
    return {part.name: str(part.title) for part in grill.parts}


def diagram(assembly, drawing=None):
    style = Style(drawing or Drawing(), Tolerances(), {item.part.name: item.number for item in assembly.items})
    return in_memory(circuit_pages(assembly, style))["circuit"]


def test_the_casing_wraps_the_same_chamber():
    bare, wrapped = (layout_for(Design(housing={"casing": casing}), solved("default")) for casing in (False, True))
    assert (wrapped.grate, wrapped.tray, wrapped.opening.width) == (bare.grate, bare.tray, bare.opening.width)
    assert wrapped.chamber == pytest.approx(bare.chamber, abs=0.5)
    body = instance(cased(), "body").solid
    for name in ("casing-front", "casing-left", "casing-right", "casing-cover"):
        assert instance(cased(), name).solid.distance(body) > 8


def test_the_heat_estimate_gets_the_casing_that_is_built():
    grill = cased()
    box, cover = enclosure_for(Design(**CASED), grill.profile).casing, instance(grill, "casing-cover")
    holes = [shapely.Polygon(ring) for cell in cells_of(cover) for ring in cell.region.interiors]
    assert box.vents.outlet == pytest.approx(sum(hole.area for hole in holes if hole.length > 50), rel=0.01)
    assert box.fans == sum(each.part.name == "casing-fan" for each in grill.instances)
    ends = [instance(grill, f"casing-{side}").solid.BoundingBox() for side in ("left", "right")]
    assert (box.length, box.height) == pytest.approx((ends[1].xmax - ends[0].xmin, ends[0].zlen), abs=1.5)


@pytest.mark.long
def test_the_rating_plate_of_a_thick_casing_lies_beside_the_screws_at_any_height():
    grill, _ = grill_of(housing={"casing": True}, sheet_metal={"thickness": 2})
    plate = instance(grill, "rating-plate").solid.BoundingBox()
    screws = [each.solid.BoundingBox() for each in grill.instances if "screw" in each.part.name]
    beyond = [screw.xmin for screw in screws if screw.ymax > plate.ymax and screw.xmax > plate.xmax]
    assert min(beyond) > plate.xmax


def test_the_stated_sizes_are_those_over_the_casing():
    grill, _ = grill_of(housing={"casing": True, "length": 620, "width": 330, "height": 280})
    assert all(0 <= spare < 1 for spare in np.subtract((620, 330, 280), overall_size(grill)))


@pytest.mark.parametrize("name", ["length", "width", "height"])
def test_a_size_without_room_for_the_casing_is_refused_with_one_that_works(name):
    with pytest.raises(DesignError, match=f"housing.{name}") as refusal:
        layout_for(Design(housing={"casing": True, name: 200}), solved("default")).casing  # noqa: B018
    enough = int(re.match(r"Give (\d+)", refusal.value.remedy)[1])
    assert enclosure_for(Design(housing={"casing": True, name: enough}), solved("default")).casing
    with pytest.raises(DesignError):
        enclosure_for(Design(housing={"casing": True, name: enough - 1}), solved("default"))


def test_the_parts_list_orders_each_part_for_the_rating_that_the_report_judges():
    found, ordered = study_of(Design(**CASED)).assessment, titles(cased())
    for part in found.rated:
        assert part.name == "lamp" or f"{part.rating:g} °C" in ordered[part.name]
    for name in ("thermal-cut-out", "casing-cut-out"):
        assert f"opens at {found.ratings[name]:g} °C" in ordered[name]


def test_every_bought_part_that_heat_can_harm_has_a_rating():
    for grill in (cased(), built("default")):
        bought = [part for part in grill.parts if part.source == "bought" and part.name != "casing-fan-guard"]
        harmed = {part.name for part in bought if not (part.material and part.material.name.startswith(HEAT_PROOF))}
        assert harmed <= set(grill.circuit.ratings) <= set(titles(grill))


def test_only_a_lamp_that_no_catalogue_has_is_made_to_order():
    assert "made to order, the nearest catalogue type is r7s-331" in titles(built("default"))["lamp"]
    assert "1136 W" in titles(built("default"))["lamp"]
    assert [title for title in titles(cased()).values() if "to order" in title] == []
    for model in LampModel:
        lamp = study_of(Design(lamp={"model": model}, tracing={"rays": 10_000})).subject.profile.lamp
        assert (is_catalogue_type(lamp), nearest_model(lamp)) == (True, model)
    assert not is_catalogue_type(Design(lamp={"model": "sk15-350", "voltage": 120}).lamp)


@pytest.mark.parametrize(("power", "cord", "wires"), [(1000, 0.75, 1.0), (2000, 1.0, 1.5), (3500, 1.5, 4.0)])
def test_the_wires_grow_with_the_current(power, cord, wires):
    circuit = Circuit(Design(lamp={"rated_power": power}).lamp)
    assert (circuit.section, circuit.lead_section) == (cord, wires)


def test_the_duct_covers_the_leads_and_their_bushes():
    grill = built("default")
    duct = instance(grill, "lead-duct").solid.BoundingBox()
    on_roof = [each.solid.BoundingBox() for each in grill.instances if each.name.startswith(("lamp-lead", "lead-"))]
    on_roof = [box for box in on_roof if box.zmax > duct.zmin]
    assert len(on_roof) >= 5
    for box in on_roof:
        assert min(box.xmin - duct.xmin, box.ymin - duct.ymin) >= 0
        assert min(duct.xmax - box.xmax, duct.ymax - box.ymax, duct.zmax - box.zmax) >= 0


def test_the_diagram_guards_the_lamp_and_lets_the_fan_run_on():
    sheet = diagram(cased())
    at = {}
    for _, text, box in sorted(sheet.texts, key=lambda each: -each[2].area):
        at.setdefault(text, box.centroid)
    order = ["L", "X1", "S2", "F1", "F2", "K1", "A1", "S1", "E1"]
    assert sorted(order, key=lambda code: at[code].x) == order
    # Cold, with the timer off and the door open, no wire joins the lamp to a line.
    nets = shapely.get_parts(
        shapely.union_all([line.buffer(0.05) for layer, line in sheet.lines if layer == "OUTLINE"])
    )
    live, neutral, earth, lamp = (np.argmin(shapely.distance(nets, at[code])) for code in ("L", "N", "PE", "E1"))
    assert len({live, neutral, earth, lamp}) == 4
    phrases = ("no approval", "922 W, 4 A", "three cores of 0.75 mm²", "Rating plate")
    assert [phrase for phrase in phrases if phrase not in sheet.words] == []


@pytest.mark.parametrize(
    "drawing",
    [Drawing(), Drawing(standard=Standard.ESKD), Drawing(standard=Standard.ESKD, language=Language.RUSSIAN)],
    ids=["en", "uk", "ru"],
)
def test_nothing_collides_on_a_diagram(drawing):
    for assembly in (cased(), built("default"), heater()):
        assert diagram(assembly, drawing).collisions() == []
