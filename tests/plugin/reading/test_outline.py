"""Outlines from DXF files, CadQuery objects, tables and lists, compared with the shapes' closed forms."""

import cadquery as cq
import ezdxf
import numpy as np
import pytest
import shapely

from cq_reflector import Design, DesignError, DesignWarning, solve
from cq_reflector.reading.dxf.model import MAX_ENTITIES
from cq_reflector.reading.outline import read_outline

ANGLES = np.linspace(0, np.pi, 20_001)


def outline_points(outline):
    return read_outline(outline).points


def arch(half_width=50, height=50):
    return shapely.Polygon(np.column_stack([half_width * np.cos(ANGLES), height * np.sin(ANGLES)]))


def assert_follows(points, exact):
    """Both ways: the polyline's chords are what stray from the curve."""
    ring = shapely.LinearRing(points)
    assert shapely.distance(ring, shapely.points(exact.exterior.coords[::7])).max() <= 0.00101
    assert shapely.distance(exact.exterior, shapely.points(points)).max() <= 0.00101


@pytest.fixture
def drawn(tmp_path):
    def drawn(draw, units=4, version="R2010", fmt="asc"):
        document = ezdxf.new(version, units=units)
        draw(document.modelspace())
        document.saveas(tmp_path / "Стейк 1.DXF", fmt=fmt)
        return outline_points(tmp_path / "Стейк 1.DXF")

    return drawn


def arc_and_line(space, radius=50):
    space.add_arc((0, 0), radius, 0, 180)
    space.add_line((-radius, 0), (radius, 0))


def in_a_block(space):
    arc_and_line(space.doc.blocks.new("steak"), 25)
    space.add_blockref("steak", (0, 0), dxfattribs={"xscale": -2, "yscale": 2})


def in_rows_and_columns(space):
    arc_and_line(space.doc.blocks.new("steak"), 1)
    space.add_blockref("steak", (0, 0)).grid((MAX_ENTITIES // 200, 100), (3, 3))


def on_a_busy_sheet(space):
    arc_and_line(space)
    space.add_line((50, 0), (-50, 0))
    space.add_line((0, -10), (0, 60))
    space.add_text("Steak")
    space.add_linear_dim((0, -20), (-50, 0), (50, 0)).render()
    space.doc.layers.add("frame").off()
    space.add_lwpolyline([(-99, -99), (99, -99), (99, 99), (-99, 99)], close=True, dxfattribs={"layer": "frame"})


def with_gaps(space):
    space.add_arc((0, 0), 50, 0, 180)
    space.add_line((-49.995, 0), (0, 0))
    space.add_line((49.995, 0), (0.004, 0))


HALF_CIRCLES = {
    "arc and line": arc_and_line,
    "open arc": lambda space: space.add_arc((0, 0), 50, 0, 180),
    "mirrored arc": lambda space: space.add_arc((0, 0), 50, 0, 180, dxfattribs={"extrusion": (0, 0, -1)}),
    "light polyline": lambda space: space.add_lwpolyline([(50, 0, 1), (-50, 0, 0)], "xyb", close=True),
    "polyline": lambda space: space.add_polyline2d([(50, 0, 1), (-50, 0, 0)], "xyb", close=True),
    "spline": lambda space: space.add_arc((0, 0), 50, 0, 180).to_spline(),
    "block": in_a_block,
    "busy sheet": on_a_busy_sheet,
}


@pytest.mark.filterwarnings("ignore:.*are left out")
@pytest.mark.parametrize("name", HALF_CIRCLES)
def test_dxf_curves_are_flattened_within_a_micron(drawn, name):
    assert_follows(drawn(HALF_CIRCLES[name]), arch())


def test_dxf_ellipse(drawn):
    assert_follows(drawn(lambda space: space.add_ellipse((0, 0), (50, 0), 0.45, 0, np.pi)), arch(50, 22.5))


def test_dxf_ends_that_nearly_meet_are_joined(drawn):
    assert shapely.Polygon(drawn(with_gaps)).area == pytest.approx(np.pi * 50**2 / 2, rel=1e-3)


def test_dxf_in_inches_binary_and_r12(drawn):
    assert_follows(drawn(lambda space: arc_and_line(space, 50 / 25.4), units=1), arch())
    assert_follows(drawn(arc_and_line, fmt="bin"), arch())
    assert_follows(drawn(arc_and_line, units=0, version="R12"), arch())


@pytest.mark.parametrize(("line_end", "encoding"), [("\r", "utf-8"), (" \r\n", "utf-8-sig"), ("\n", "utf-16")])
def test_dxf_that_went_through_a_text_editor(drawn, tmp_path, line_end, encoding):
    expected = drawn(arc_and_line)
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_text().replace("\n", line_end).encode(encoding))
    assert outline_points(path) == expected


def test_dxf_that_says_metres(drawn):
    assert_follows(drawn(lambda space: arc_and_line(space, 0.05), units=6), arch())
    with pytest.warns(DesignWarning, match="states metres.*read as millimetres"):
        assert_follows(drawn(arc_and_line, units=6), arch())


@pytest.mark.parametrize(
    ("draw", "units", "cause"),
    [
        (lambda space: space.add_text("Steak"), 4, "no outline"),
        (lambda space: arc_and_line(space, 3), 0, "may be in mm or in inches"),
        (arc_and_line, 1, r"\(inches\) it is 2540 mm across"),
        (lambda space: (arc_and_line(space), space.add_circle((0, 20), 5)), 4, "2 separate outlines"),
        (lambda space: (space.add_arc((0, 0), 50, 0, 180), space.add_circle((0, 20), 5)), 4, "2 separate outlines"),
        (lambda space: space.add_lwpolyline([(0, 0), (50, 50), (50, 0), (0, 50)], close=True), 4, "crosses itself"),
        (in_rows_and_columns, 4, "too many entities"),
    ],
)
def test_an_unclear_dxf_is_refused(drawn, draw, units, cause):
    with pytest.raises(DesignError, match=cause):
        drawn(draw, units)


@pytest.mark.parametrize("content", [b"", b"x,y\n1,2\n", b"AC1032\0\0\0", b"AutoCAD Binary DXF\r\n\x1a\0\1"])
def test_a_broken_dxf_is_refused(tmp_path, content):
    (tmp_path / "steak.dxf").write_bytes(content)
    with pytest.raises(DesignError, match=r"steak\.dxf"):
        outline_points(tmp_path / "steak.dxf")


def half_disc(plane):
    return cq.Workplane(plane).moveTo(50, 0).threePointArc((0, 50), (-50, 0))


def sketch():
    return cq.Sketch().arc((50, 0), (0, 50), (-50, 0)).close().assemble()


CADQUERY = {
    "workplane": lambda: half_disc("XY").close(),
    "open workplane": lambda: half_disc("YZ"),
    "workplane on its side": lambda: half_disc("ZY").close(),
    "wire in XY": lambda: half_disc("XY").close().val(),
    "wire in YZ": lambda: half_disc("YZ").close().val(),
    "wire in XZ": lambda: half_disc("XZ").close().val(),
    "face": lambda: cq.Face.makeFromWires(half_disc("XY").close().val()),
    "end of a solid": lambda: half_disc("YZ").close().extrude(200).faces(">X"),
    "end of a solid on XY": lambda: cq.Workplane("XY").add(half_disc("YZ").close().extrude(200)).faces("<X"),
    "list of edges": lambda: half_disc("XY").close().val().Edges(),
    "sketch": sketch,
    "placed sketch": lambda: cq.Workplane("YZ").placeSketch(sketch()),
}


@pytest.mark.parametrize("name", CADQUERY)
def test_cadquery_objects(name):
    assert_follows(Design(product={"outline": CADQUERY[name]()}).product.outline, arch())


def test_a_closed_edge():
    assert_follows(outline_points(cq.Workplane().circle(20)), shapely.Point(0, 0).buffer(20, 2000))


@pytest.mark.parametrize(
    ("outline", "cause"),
    [
        (lambda: cq.Workplane().box(9, 9, 9), "not a plane section"),
        (cq.Workplane, "no outline in it"),
        (lambda: 5, "cannot be read as a curve"),
        (list, "the list is empty"),
        (lambda: [(1, 2), (3,)], "pair of numbers"),
        (lambda: [(1, 2), (3, float("nan"))], r"point 2 is \[3.0, nan\]"),
    ],
)
def test_what_is_no_outline_is_refused(outline, cause):
    with pytest.raises(DesignError, match=cause):
        Design(product={"outline": outline()})


def test_lists_arrays_and_tables_agree_in_either_order(tmp_path):
    points = np.array(Design.preset("outline").product.outline)
    (tmp_path / "steak.csv").write_text("".join(f"7;{across};{up}\n" for across, up in points[::-1]))
    forms = points, points.tolist(), zip(*points.T, strict=True), [cq.Vector(*point) for point in points]
    expected = solve(Design(product={"outline": str(tmp_path / "steak.csv")})).points
    for form in forms:
        assert np.array_equal(solve(Design(product={"outline": form})).points, expected)
