"""Each DIMENSION entity against the solid that it describes, and its limits against the standards' tables."""

import re
from bisect import bisect_left

import cadquery as cq
import pytest
import shapely

from cq_reflector.drawings.parameters import Drawing
from cq_reflector.geometry.model.parameters import GeneralTolerance, Tolerances
from cq_reflector.geometry.model.part import Fit, Measure, Source
from cq_reflector.geometry.plane.contour import flattened
from support.grills import built, long
from support.sheets import PART_LAYERS, default_set, mirrors_alone, unsaved_set

IT14_BOUNDS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000)
IT14 = (0.25, 0.30, 0.36, 0.43, 0.52, 0.62, 0.74, 0.87, 1.00, 1.15, 1.30, 1.40, 1.55, 1.75, 2.00, 2.30)
ZONES = {Fit.SHAFT: (0, -1), Fit.HOLE: (1, 0), Fit.SYMMETRIC: (0.5, -0.5), Fit.BASIC: (0, 0), Fit.REFERENCE: (0, 0)}
BOTH = pytest.mark.parametrize("standard", ["iso", long("eskd")])


def measured(entity):
    """As a CAD program measures it."""
    return entity.get_measurement() * entity.override().get("dimlfac")


def shown(entity):
    """The number, and its upper and lower deviation."""
    text = entity.get_geometry_block().query("MTEXT").first.text.replace(",", ".").removeprefix("\\A1;")
    value = float(re.search(r"[\d.]+", text.split("×")[-1])[0])
    if both := re.search(r"%%p([\d.]+)", text):
        return value, float(both[1]), -float(both[1])
    stack = re.search(r"\\S(.*)\^ (.*);", text)
    return (value, *(float(limit or 0) for limit in stack.groups())) if stack else (value, 0, 0)


def assemblies(grill):
    return {"assembly": grill} | {inner.name: inner for inner in grill.subassemblies}


def stated(grill):
    owners = {item.part.name: item.part.dimensions for item in grill.items if item.part.source == Source.MADE}
    return {
        f"{owner}.{size.name}": size
        for owner, sizes in (owners | {name: each.dimensions for name, each in assemblies(grill).items()}).items()
        for size in sizes
    }


def drawn(sheets):
    return [(name, entity) for sheet in sheets.values() for name, entity in sheet.dimensions]


@BOTH
def test_every_stated_size_is_drawn_once_with_its_value_and_it14(standard):
    sizes, entities = stated(built("default")), drawn(default_set(standard))
    # The guide's web and its lower tread end at the same level, so one size with "2×" stands for both.
    assert sorted(name for name, _ in entities if name in sizes) == sorted(set(sizes) - {"guide.tread-2"})
    assert sizes["guide.tread-2"].value == sizes["guide.web"].value
    assert "2×" in dict(entities)["guide.web"].dxf.text
    for name, entity in entities:
        value, *limits = shown(entity)
        assert value == pytest.approx(measured(entity), abs=0.0051), name
        if size := sizes.get(name):
            width = IT14[bisect_left(IT14_BOUNDS, value)]
            assert measured(entity) == pytest.approx(size.value, abs=1e-6), name
            expected = size.deviations or [share * width for share in ZONES[size.fit]]
            assert limits == pytest.approx(expected), name


def test_every_size_ends_on_its_solid():
    grill = built("default")
    solids = {part.name: [part.solid] for part in grill.parts}
    solids |= {name: [each.solid for each in whole.instances] for name, whole in assemblies(grill).items()}
    for name, size in stated(grill).items():
        ends = (size.end,) if size.measure in (Measure.DIAMETER, Measure.RADIUS) else (size.start, size.end)
        if not size.on_flat and size.fit != Fit.BASIC:
            for end in ends:
                point = cq.Vertex.makeVertex(*end)
                assert any(solid.distance(point) < 0.02 for solid in solids[name.partition(".")[0]]), name


def test_the_table_of_holes_says_what_each_hole_takes():
    sheets = default_set("iso")
    for part in (part for part in built("default").parts if part.flat):
        assert set(part.flat.uses) == set(part.flat.holes), part.name
        assert [
            str(use.takes) for use in part.flat.uses.values() if str(use.takes) not in sheets[part.name].words
        ] == []
    assert "Ø4.15 ±0.05" in sheets["body"].words.replace("%%c", "Ø").replace("%%p", "±")


def test_a_blank_s_sizes_are_those_of_its_cut_contour():
    parts = {part.name: part for part in built("default").parts}
    checked = 0
    for name, entity in drawn(default_set("iso")):
        owner, _, size = name.partition(".")
        if size in ("blank-length", "blank-width"):
            extent = shapely.Polygon(flattened(parts[owner].flat.outline, 1e-4)).bounds[2 + (size == "blank-width")]
            assert measured(entity) == pytest.approx(extent, abs=1e-3)
            checked += 1
    assert checked > 10


def test_every_length_is_measured_between_lines_of_its_view():
    for sheet in default_set("iso").values():
        lines = shapely.multilinestrings([line for layer, line in sheet.lines if layer in PART_LAYERS | {"CENTRE"}])
        for name, entity in sheet.dimensions:
            dxf = entity.dxf
            ends = (dxf.defpoint2, dxf.defpoint3) if entity.dimtype == 0 else (dxf.defpoint4,)
            assert max(lines.distance(shapely.Point(end.vec2)) for end in ends) < 0.3 / sheet.scale, name


def test_the_assembly_drawing_has_the_published_sizes():
    sizes = {name: measured(entity) for name, entity in default_set("iso")["assembly"].dimensions}
    assert [sizes[f"assembly.{name}"] for name in ("length", "depth", "height")] == pytest.approx(
        [475, 240, 195], abs=1
    )
    cassette = {name: measured(entity) for name, entity in default_set("iso")["cassette"].dimensions}
    solids = cq.Compound.makeCompound(each.solid for each in built("default").subassemblies[0].instances)
    assert sizes["assembly.cassette-height"] == pytest.approx(cassette["cassette.height"])
    assert cassette["cassette.height"] == pytest.approx(solids.BoundingBox().zlen, abs=0.02)
    assert (sizes["assembly.lamp-to-grate"], sizes["assembly.lamp-to-apex"]) == pytest.approx((90, 14.676), abs=0.01)


def test_librecad_gets_the_true_size_from_the_header_alone():
    """It reads neither styles nor overrides, and adds no Ø."""
    for sheet in default_set("iso").values():
        header = sheet.document.header
        assert (header["$DIMLFAC"], header["$DIMSCALE"]) == pytest.approx((1, 1 / sheet.scale))
        for name, entity in sheet.dimensions:
            is_plain = entity.dimtype == 0 and entity.get_measurement() == pytest.approx(measured(entity))
            assert ("<>" in entity.dxf.text) == is_plain, name
            assert ("%%c" in entity.dxf.text) == (entity.dimtype == 3), name


@pytest.mark.parametrize(
    ("tolerances", "length", "width", "phrase"),
    [
        (Tolerances(general=GeneralTolerance.MEDIUM), (0.5, -0.5), (0.5, -0.5), "ISO 2768-m"),
        (Tolerances(dimensions={"reflector.length": "h12"}), (0, -0.52), (0.575, -0.575), "275 h12"),
        (Tolerances(dimensions={"reflector.length": "±0.3"}), (0.3, -0.3), (0.575, -0.575), "275 ±0.3"),
        (
            Tolerances(dimensions={"reflector.blank-width": "+0.5/-0.2"}),
            (0.65, -0.65),
            (0.5, -0.2),
            r"214 {\H0.60x;\S+0.5^ -0.2;}",
        ),
    ],
)
def test_limits_come_from_the_design(tolerances, length, width, phrase):
    sheet = unsaved_set(mirrors_alone.__wrapped__(tolerances=tolerances), Drawing())["reflector"]
    entities = dict(sheet.dimensions)
    assert shown(entities["reflector.length"]) == (275, *length)
    assert shown(entities["reflector.blank-width"]) == (214, *width)
    assert phrase in sheet.words
