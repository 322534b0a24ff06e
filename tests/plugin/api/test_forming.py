"""From the exported tool to a passed part, with a workshop that has its own springback."""

import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.path import make_path
from scipy.interpolate import CubicSpline
from typer.testing import CliRunner

import cq_reflector as cqr
from cq_reflector.cli.app import app
from cq_reflector.design.presets import PRESETS
from cq_reflector.geometry.export.forming import write_forming
from cq_reflector.geometry.export.step import write_step
from cq_reflector.output.forming import write_tools
from support import workshop
from support.exported import rows_of, solids_in
from support.sheets import mirrors_of

LARGE = {"lamp": {"height": 130}, "reflector": {"opening": 240, "blank_width": 820}}
DESIGNS = {
    **{name: preset.tables for name, preset in PRESETS.items()},
    "large": LARGE,
    "large-uneven": {**LARGE, "product": {"flux": (1, 1.5)}},
}
QUICK = ("default", "aluminium", "side-access", "large", "large-uneven")
SCRATCH = TemporaryDirectory(ignore_cleanup_errors=True)

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")


def cases(names, quick=QUICK):
    return [name if name in quick else pytest.param(name, marks=pytest.mark.long) for name in names]


def design_of(name, strength=None):
    forming = {"yield_strength": strength} if strength else {}
    return cqr.Design(
        **DESIGNS[name] | {"forming": forming, "tracing": DESIGNS[name].get("tracing", {}) | {"rays": 10_000}}
    )


@cache
def exported(name, strength=None):
    """Return a folder with the mirror's solids and all its forming files."""
    design, folder = design_of(name, strength), Path(SCRATCH.name) / f"{name}-{strength}"
    mirrors = mirrors_of(cqr.solve(design), design.tolerances)
    write_step(mirrors, folder)
    write_forming(mirrors, folder)
    write_tools(mirrors, design.forming, folder)
    return folder


def delivery(name, share=1.0):
    reflector = design_of(name).reflector
    if reflector.material == "aluminium":
        return workshop.aluminium(100 * share)
    return workshop.steel(270 * share, reflector.thickness)


def sheets_of(name):
    return cqr.solve(design_of(name)).sheets


def drawn(name, sheet):
    return workshop.drawn_face(exported(name) / f"{sheet.name}.step", sheet.lamp_y)


def spline_through_basic_points(name, sheet):
    rows = rows_of(exported(name) / f"{sheet.name}-profile.csv")
    points = np.array([(float(row["u_mm"]), float(row["v_mm"])) for row in rows])
    chords = workshop.arcs(points)
    return CubicSpline(chords, points, bc_type="natural")(np.linspace(0, chords[-1], 400))


@pytest.mark.parametrize("name", cases(DESIGNS))
def test_a_sheet_from_the_exported_tool_is_the_exported_mirror(name):
    for sheet in sheets_of(name):
        for form in (workshop.formed_on_curve, workshop.formed_on_plates):
            assert workshop.distance(form(exported(name), sheet.name, delivery(name)), drawn(name, sheet)) < 0.1


@pytest.mark.parametrize("name", cases([*QUICK[:4], "tailored", "kitchen", "axial-access", "large-uneven"], QUICK[:4]))
def test_one_correction_brings_a_stronger_sheet_within_half_a_millimetre(name):
    real = delivery(name, 330 / 270)
    for seed, sheet in enumerate(sheets_of(name)):
        first = workshop.formed_on_plates(exported(name), sheet.name, real)
        found = cqr.inspect(workshop.measured(first, seed), design_of(name), free=True)
        assert "size" in found.failures
        assert found.free.size == pytest.approx(found.free.limit.of(first), abs=0.1)
        assert found.rms == pytest.approx(0.02, abs=0.01)
        assert found.yield_strength == pytest.approx(real.strength, abs=2 * found.free.uncertainty + 0.5)
        second = workshop.formed_on_plates(exported(name, found.yield_strength), sheet.name, real)
        assert workshop.width(second) == pytest.approx(workshop.width(drawn(name, sheet)), abs=0.5)
        assert cqr.inspect(
            workshop.measured(second, seed + 10), design_of(name, found.yield_strength), free=True
        ).passed


@pytest.mark.parametrize(("name", "share"), [("default", 0.4), ("default", 2.2), ("large", 0.7), ("large", 1.6)])
@pytest.mark.long
def test_a_strength_that_is_far_off_is_found(name, share):
    part = workshop.formed_on_curve(exported(name), "reflector", delivery(name, share))
    found = cqr.inspect(workshop.measured(part, 1), design_of(name), free=True)
    assert found.yield_strength == pytest.approx(270 * share, rel=0.005)


@pytest.mark.long
def test_a_scan_of_a_free_part_with_strays():
    part, dice = (
        workshop.formed_on_curve(exported("default"), "reflector", workshop.steel(310)),
        np.random.default_rng(0),
    )
    cloud = np.column_stack([workshop.measured(part, 2, 2500), dice.uniform(-135, 135, 2500)])
    cloud[:5] += 30
    found = cqr.inspect(cloud, design_of("default"), free=True)
    assert found.yield_strength == pytest.approx(310, abs=1)
    assert set(found.strays) >= set(range(5))


def test_what_no_strength_explains_is_left_over_and_fails_the_part():
    part = workshop.formed_on_curve(exported("default"), "reflector", workshop.steel())
    along = np.gradient(part @ (1, 1j))
    bump = 0.8j * along / np.abs(along) * np.exp(-((np.linspace(0, 214, len(part)) - 60) ** 2) / 15**2)
    found = cqr.inspect(
        workshop.measured(part + np.column_stack([bump.real, bump.imag]), 3), design_of("default"), free=True
    )
    assert found.largest > 0.3
    assert {"profile", "waviness"} <= set(found.failures)


@pytest.mark.parametrize(("share", "passes"), [(0.9, True), (-0.9, True), (1.2, False), (-1.2, False)])
def test_the_limit_on_the_free_width_is_where_the_held_part_leaves_its_zone(share, passes):
    """A strength that is 27 MPa off changes the width by 4 mm, and the drawing allows 1.7."""
    part = workshop.formed_on_curve(exported("default"), "reflector", workshop.steel(270 + share * 27 * 1.7 / 4))
    found = cqr.inspect(workshop.measured(part, 4, noise=0.003), design_of("default"), free=True)
    assert found.free.limit.limit == pytest.approx(1.7, abs=0.11)
    assert found.failures == (() if passes else ("size", "profile"))


@pytest.mark.parametrize("name", cases(PRESETS, ("default", "side-access")))
def test_a_cubic_spline_through_the_basic_points_passes_inspection(name):
    for sheet in sheets_of(name):
        found = cqr.inspect(spline_through_basic_points(name, sheet), design_of(name))
        assert found.passed
        assert found.largest < 0.01
        assert found.waviness < found.waviness_limit / 2


@pytest.mark.parametrize("name", ["default", "side-access", "large-uneven"])
def test_the_solid_the_plates_and_the_curve_are_one_tool(name):
    for sheet in sheets_of(name):
        solids = solids_in(exported(name) / f"{sheet.name}-tool.step")
        space = ezdxf.readfile(exported(name) / f"{sheet.name}-tool.dxf").modelspace()
        plates = [
            shapely.Polygon([at.vec2 for at in make_path(ring).flattening(1e-3)]) for ring in space.query("LWPOLYLINE")
        ]
        holes = [shapely.Point(hole.dxf.center.vec2).buffer(hole.dxf.radius) for hole in space.query("CIRCLE")]
        assert len(solids) == len(plates) == len(holes) / 2 == (2 if name == "large-uneven" else 1)
        assert shapely.MultiPolygon(plates).is_valid
        for solid, plate in zip(solids, plates, strict=True):
            own = [hole for hole in holes if plate.contains(hole) and plate.exterior.distance(hole) > 4]
            length = solid.BoundingBox().xlen
            assert solid.isValid() and len(own) == 2 and length > cqr.solve(design_of(name)).length
            assert solid.Volume() / length == pytest.approx(plate.area - 2 * own[0].area, rel=1e-3)
        face = workshop.tool_face(exported(name), sheet.name)
        assert np.hypot(*np.diff(face, axis=0).T).max() <= 0.5
        on_first = face if len(plates) == 1 else face[: len(face) // 2]
        assert shapely.distance(plates[0].exterior, shapely.points(on_first)).max() < 0.01


def test_make_tool_gives_the_exported_solid():
    (solid,) = solids_in(exported("default") / "reflector-tool.step")
    assert cqr.make_tool().val().Volume() == pytest.approx(solid.Volume())
    stronger = cqr.make_tool(design_of("default", 330)).val()
    assert stronger.BoundingBox().ylen < solid.BoundingBox().ylen - 2
    first, second = cqr.make_tool(design_of("side-access")).solids().vals()
    assert first.BoundingBox().xmax < second.BoundingBox().xmin
    assert cqr.make_tool(design_of("side-access"), "reflector-b").val().Volume() == pytest.approx(second.Volume())
    with pytest.raises(cqr.DesignError, match="reflector-a"):
        cqr.make_tool(design_of("side-access"), "reflector-z")


def test_a_sheet_too_thin_for_any_tool_gets_its_curve_and_a_thickness_that_works(tmp_path):
    def thick(thickness):
        return cqr.Design(**LARGE | {"reflector": LARGE["reflector"] | {"thickness": thickness}})

    with pytest.raises(cqr.DesignError, match=r"reflector\.thickness: .* Give [\d.]+ or more") as refusal:
        cqr.make_tool(thick(0.3))
    assert cqr.make_tool(thick(float(refusal.value.remedy.split()[1]))).val().isValid()
    mirrors = mirrors_of(cqr.solve(thick(0.3)), thick(0.3).tolerances)
    with pytest.warns(cqr.DesignWarning, match="no forming tool for reflector"):
        write_tools(mirrors, thick(0.3).forming, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["reflector-tool.csv"]
    assert any("Roll to the curve" in str(note) for note in mirrors.parts[0].notes)


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run `inspect` on a part of 330 MPa, which is in part.csv."""
    monkeypatch.chdir(tmp_path)
    part = workshop.formed_on_plates(exported("default"), "reflector", workshop.steel(330))
    np.savetxt("part.csv", workshop.measured(part, 5), delimiter=",")
    return lambda *options: CliRunner().invoke(app, ["inspect", "part.csv", "--set", "tracing.rays=10000", *options])


def test_the_command_gives_the_strength_and_says_what_to_do(command):
    result = command("--free", "--json")
    strength = json.loads(result.stdout)["yield_strength_mpa"]
    assert (result.exit_code, strength) == (1, pytest.approx(330, abs=1))
    printed = command("--free").stdout
    assert f"Set forming.yield_strength = {strength:g}," in printed
    assert "No yield strength explains" not in printed


def test_a_wavy_part_of_the_right_strength_is_not_sent_for_a_new_tool(command):
    part = workshop.formed_on_plates(exported("default"), "reflector", workshop.steel(271))
    part[:, 1] += 0.08 * np.sin(workshop.arcs(part) / 5)
    np.savetxt("part.csv", workshop.measured(part, 5, 200, 0.003), delimiter=",")
    printed = command("--free").stdout
    assert "FAIL for its waviness" in printed and "check the tool's face" in printed
    assert "Set forming.yield_strength" not in printed


def test_a_free_part_that_is_judged_as_held_is_told_so():
    part = workshop.formed_on_plates(exported("large"), "reflector", workshop.steel(330))
    with pytest.raises(cqr.DesignError, match="needs --free"):
        cqr.inspect(workshop.measured(part, 5), design_of("large"))


def test_the_deviations_are_signed_in_the_table_the_plot_and_the_print(command):
    """A part that has sprung open lies behind the drawn face at its edges, and in front of it at its apex."""
    stretches = json.loads(command("--json", "--table", "off.csv", "--plot", "new/off.svg").stdout)["stretches"]
    rows = rows_of(Path("off.csv"))
    arc, off = (np.array([float(row[key]) for row in rows]) for key in ("arc_mm", "deviation_mm"))
    assert [int(row["point"]) for row in rows] == list(range(1, 81))
    assert off[arc.argmin()] < -1 and off[arc.argmax()] < -1 and off[np.abs(arc - 106).argmin()] > 1
    assert stretches[0]["most_mm"] < 0 < stretches[4]["least_mm"]
    assert min(each["least_mm"] for each in stretches) == pytest.approx(off.min(), abs=1e-4)
    assert Path("new/off.svg").read_text(encoding="utf-8").count("h0") > 70
    assert f"{stretches[4]['mean_mm']:+.3f}" in command("--table", "off.csv", "--plot", "new/off.svg").stdout


@pytest.mark.parametrize("options", [("--table", "part.csv"), ("--plot", "off.png"), ("--table", "part.csv/off.csv")])
def test_a_file_of_the_user_is_not_replaced(command, options):
    before, result = Path("part.csv").read_bytes(), command(*options)
    assert result.exit_code == 2 and options[1] in result.stderr.replace("\\", "/")
    assert Path("part.csv").read_bytes() == before
