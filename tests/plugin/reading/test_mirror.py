"""The user's own mirror is read exactly where it is drawn, with the normals of its closed form."""

import cadquery as cq
import numpy as np
import pytest

import cq_reflector as cqr
from cq_reflector import DesignError, DesignWarning
from cq_reflector.output.profile_csv import write_profile
from cq_reflector.reading.mirror import read_mirror
from cq_reflector.solver.arrays import dot, norm, unit
from cq_reflector.solver.inspection.registration import Faces
from support.cases import solved
from support.dxf_files import arc, dxf, light_polyline, line, lines, spline

pytestmark = pytest.mark.filterwarnings("error::cq_reflector.DesignWarning")

FOCUS = 20
ACROSS = np.linspace(-60, 60, 61)
PARABOLA = np.column_stack([ACROSS, FOCUS - ACROSS**2 / (4 * FOCUS)])
BEZIER = [(-60, -25), (0, 65), (60, -25)]
CHANNEL = [(60, -40), (35, 10), (0, 25), (-35, 10), (-60, -40)]


@pytest.fixture
def read(tmp_path):
    """Read a mirror. A pair of texts is the name and the content of a file."""

    def read(mirror):
        if isinstance(mirror, tuple) and isinstance(mirror[0], str):
            (tmp_path / mirror[0].partition("#")[0]).write_text(mirror[1], encoding="utf-8")
            mirror = tmp_path / mirror[0]
        return read_mirror(mirror)

    return read


def table(points):
    return "mirror.csv", "y,z\n" + "".join(f"{across},{up}\n" for across, up in points)


PARABOLAS = {
    "points": lambda: PARABOLA,
    "points in space": lambda: [cq.Vector(100, *point) for point in PARABOLA[::-1]],
    "table": lambda: table(PARABOLA),
    "dxf": lambda: ("mirror.dxf", dxf(spline(BEZIER, degree=2))),
    "workplane": lambda: cq.Workplane("YZ").bezier(BEZIER, includeCurrent=False),
    "workplane off the origin": lambda: cq.Workplane("YZ").center(5, 7).bezier((np.array(BEZIER) - (5, 7)).tolist()),
    "edge in XY": lambda: cq.Edge.makeBezier([cq.Vector(*point) for point in BEZIER]),
}


@pytest.mark.parametrize("name", PARABOLAS)
def test_a_parabola_sends_every_ray_straight_down(read, name):
    (sheet,) = read(PARABOLAS[name]())
    across, up = sheet.points.T
    assert (across[0], across[-1]) == pytest.approx((60, -60))
    assert up == pytest.approx(FOCUS - across**2 / (4 * FOCUS), abs=1e-4)
    rays = unit(sheet.points)
    assert np.abs(rays - 2 * dot(rays, sheet.normals)[:, None] * sheet.normals - (0, -1)).max() < 2e-4
    assert (dot(rays, sheet.normals) < 0).all()
    assert 0 < norm(np.diff(sheet.points, axis=0)).min() <= norm(np.diff(sheet.points, axis=0)).max() <= 0.41


CHANNELS = {
    "points": lambda: CHANNEL,
    "dxf": lambda: ("mirror.dxf", dxf(lines(CHANNEL[::-1]) + lines(CHANNEL[:2]))),
    "wire": lambda: cq.Workplane("YZ").polyline(CHANNEL).wire().val(),
    "list of edges": lambda: cq.Workplane("YZ").polyline(CHANNEL).wire().val().Edges(),
    "polyline": lambda: ("mirror.dxf", dxf(light_polyline(CHANNEL))),
}


@pytest.mark.parametrize("name", CHANNELS)
def test_a_corner_is_a_point_given_twice_with_two_normals(read, name):
    (sheet,) = read(CHANNELS[name]())
    assert sheet.points == pytest.approx(np.repeat(CHANNEL, 2, axis=0)[1:-1])
    steps = unit(np.diff(CHANNEL, axis=0).astype(float))
    assert sheet.normals == pytest.approx(np.repeat(steps[:, ::-1] * (-1, 1), 2, axis=0))


def test_gentle_corners_among_listed_points(read):
    def corners(points):
        (sheet,) = read(points)
        return sheet.points[1:][norm(np.diff(sheet.points, axis=0)) == 0]

    across = np.arange(-40.0, 41)
    assert corners(np.column_stack([across, 30 - np.abs(across) / 20])).tolist() == [[0, 30]]
    assert len(corners(np.repeat(PARABOLA[::6], 2, axis=0))) == 9
    with pytest.warns(DesignWarning, match="joined by a smooth curve.*give that point twice"):
        assert not len(corners(PARABOLA[::6]))


def test_an_arc_meets_its_tangents_without_a_corner(read):
    (sheet,) = read(("mirror.dxf", dxf(light_polyline([(30, -40), (30, 0, 1), (-30, 0), (-30, -40)]))))
    assert norm(np.diff(sheet.points, axis=0)).min() > 0
    assert sheet.normals == pytest.approx(-unit(np.maximum(sheet.points, (-99, 0))), abs=1e-4)


def test_one_flat_sheet_and_several_sheets(read):
    (flat,) = read(cq.Workplane("YZ").polyline([(-40, 30), (40, 30)]))
    assert (flat.points.tolist(), flat.normals.tolist()) == ([[40, 30], [-40, 30]], [[0, -1], [0, -1]])
    for mirror in ([CHANNEL[:2], np.array(CHANNEL[2:])], ("two.dxf", dxf(lines(CHANNEL[:2]) + lines(CHANNEL[2:])))):
        assert sorted(len(sheet.points) for sheet in read(mirror)) == [2, 4]


def test_of_a_sheet_with_its_thickness_the_lamps_side_is_taken(read):
    section = arc((0, 0), 40, 0, 180) + arc((0, 0), 41, 0, 180) + line((40, 0), (41, 0)) + line((-40, 0), (-41, 0))
    with pytest.warns(DesignWarning, match="its side towards the lamp is used"):
        (sheet,) = read(("mirror.dxf", dxf(section)))
    assert sheet.points == pytest.approx(-40 * sheet.normals, abs=0.002)


def test_the_name_of_a_sheet_may_be_typed_in_any_case(read):
    sheets = read(("mirror.csv", "sheet,y,z\nCôté,40,0\nco\u0302te\u0301,40,20\nTop,20,40\nTOP,-20,40\n"))
    assert [len(sheet.points) for sheet in sheets] == [2, 2]


def test_our_own_mirror_comes_back(tmp_path):
    profile = solved("side-access")
    design = cqr.Design(reflector={"variant": "side-access"})
    wires = [cqr.make_profile_wire(design, sheet.name) for sheet in profile.sheets]
    for mirror in (wires, write_profile(profile, tmp_path / "profile.csv")):
        sheets = read_mirror(mirror)
        assert len(sheets) == len(profile.sheets)
        for sheet in sheets:
            match = Faces(profile.sheets).match(np.pad(sheet.points, ((0, 0), (0, 1))))
            own = profile.sheets[match.sheets[0]]
            assert np.abs(match.deviations).max() < 0.002
            assert np.abs(dot(sheet.normals, unit(own.face(match.stations, 1)))).max() < 3e-4


def test_a_layer_is_chosen_and_dashed_lines_are_left_out(read):
    text = dxf(lines(CHANNEL, 8, "Mirror") + arc((0, 0), 5, 0, 360, 8, "Lamp") + line((0, -9), (0, 40), 6, "CENTER"))
    with pytest.raises(DesignError, match=r'is closed.*"mirror\.dxf#layer=NAME"'):
        read(("mirror.dxf", text))
    assert len(read(("mirror.dxf#layer=mirror", text))) == 1
    with pytest.warns(DesignWarning, match=r"Dashed lines are left out, at \(0, -9\)"):
        assert len(read(("mirror.dxf", dxf(lines(CHANNEL) + line((0, -9), (0, 40), 6, "CENTER"))))) == 1


@pytest.mark.parametrize(
    ("mirror", "cause"),
    [
        (lambda: ("mirror.dxf", dxf(lines(CHANNEL) + line((0, 0), (0, 40)))), r"cross or branch at \(0, 25\)"),
        (lambda: [(1, 2), (1, 2)], "only one point"),
        (lambda: [(1, 2), (3, np.nan)], "point 2"),
        (lambda: [(0, 30), (1e5, 30)], "100000 mm long"),
        (list, "the list is empty"),
        (lambda: [1, 2], "pair of numbers"),
        (lambda: 5, "cannot be read as a curve"),
        (cq.Workplane, "no curve in it"),
        (lambda: cq.Workplane().box(9, 9, 9), "not a plane section"),
    ],
)
def test_what_is_no_mirror_is_refused(read, mirror, cause):
    with pytest.raises(DesignError, match=cause):
        read(mirror())
