"""The commands that need no CadQuery, and their exit statuses."""

import json
import os
import re
import subprocess
import sys
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pytest
import shapely
from typer.testing import CliRunner

import cq_reflector as cqr
from cq_reflector.cli import commands, progress
from cq_reflector.cli.app import app
from cq_reflector.design.presets import PRESETS
from cq_reflector.solver.quality import tolerance
from support.exported import rows_of

FORMAT_1, FORMAT_2 = (Path(__file__).parents[1] / name for name in ("format-1", "format-2"))
FEW_RAYS = ("--set", "tracing.rays=200000")


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def in_new_process(*arguments, before="", **environment):
    """The last line of the errors lists the heavy libraries that were loaded."""
    script = (
        "import atexit, sys\n"
        "atexit.register(lambda: print(sorted({'cadquery', 'numpy'} & set(sys.modules)), file=sys.stderr))\n"
        f"{before}\nfrom cq_reflector.cli.app import main\nmain()"
    )
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="cp1251", env=os.environ | environment)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def measured(bump=0.0):
    """Points of the default mirror, turned and moved, with a bump of this height in its middle."""
    profile = cqr.solve()
    points = profile.points + bump * np.exp(-(((profile.points[:, :1]) / 15) ** 2)) * profile.normals
    np.savetxt("points.csv", points[::20, ::-1] * (1, -1) + 300, delimiter=";", header="Mirror 7\nx;y", comments="")
    return "points.csv"


def test_help_loads_no_heavy_library():
    result = in_new_process("--help")
    assert (result.returncode, result.stderr) == (0, "[]\n")
    assert all(name in result.stdout for name in ("build", "check", "tolerance", "inspect", "init"))


def test_check_and_inspect_load_no_cadquery_and_print_on_any_console():
    for arguments in (["check"], ["inspect", measured()]):
        result = in_new_process(*arguments, *FEW_RAYS, PYTHONIOENCODING="cp1251")
        assert (result.returncode, result.stderr.splitlines()[-1]) == (0, "['numpy']")
        assert "kW/m2" in result.stdout
        assert "\\" not in result.stdout + result.stderr


def test_a_missing_system_library_gets_a_plain_message():
    before = (
        "class Broken:\n"
        "    def find_spec(self, name, path, target):\n"
        "        if name == 'OCP': raise ImportError('libGL.so.1: cannot open shared object file: No such file')\n"
        "sys.meta_path.insert(0, Broken())"
    )
    result = in_new_process("build", "--only", "step", before=before)
    assert result.returncode == 1
    assert result.stderr.startswith("Error: CadQuery needs the system library libGL.so.1, which is missing.")
    assert "apt-get install libgl1" in result.stderr


def test_init_writes_a_file_that_check_reads_and_never_replaces_one():
    assert run("init", "--preset", "Aluminium").exit_code == 0
    text = Path("grill.toml").read_text(encoding="utf-8")
    result = run("check", "grill.toml", *FEW_RAYS)
    assert result.exit_code == 0
    assert "aluminium" in result.stdout
    assert "275 × 214 × 1 mm" in result.stdout
    assert "To use grill.toml, name it" in run("check", *FEW_RAYS).stderr
    assert run("init").exit_code == 2
    assert Path("grill.toml").read_text(encoding="utf-8") == text


@pytest.mark.parametrize("preset", PRESETS)
def test_init_writes_the_main_keys_or_all_and_either_file_is_the_preset(preset):
    for name, flags in (("few.toml", []), ("all.toml", ["--all"])):
        assert run("init", name, "--preset", preset, *flags).exit_code == 0
        assert cqr.Design.load(name) == cqr.Design.preset(preset)
    few, every = (
        re.findall(r"^(?:# )?\w+ =", Path(name).read_text("utf-8"), re.M) for name in ("few.toml", "all.toml")
    )
    assert len(few) < 25
    assert len(every) > 100


def test_the_summary_opens_with_the_verdict_and_then_the_warnings_gravest_first():
    result = run("check", "--set", "lamp.pitch=120", "--set", "tolerances.profile=4", *FEW_RAYS)
    labels = [line.split()[0] for line in result.output.splitlines() if line[:1].strip()]
    warned = result.stderr.splitlines()
    assert labels[: 5 + len(warned)] == [
        "Verdict",
        "In",
        "Requirements",
        "Change",
        *["Warning:"] * len(warned),
        "Product",
    ]
    assert "cq-reflector tolerance" in warned[0]
    assert any("lamp.pitch" in warning for warning in warned[1:])


def test_init_starts_from_the_kitchen_grill_and_the_other_commands_stay_analytic():
    assert run("init", "new.toml").exit_code == 0
    assert cqr.Design.load("new.toml") == cqr.Design.preset("kitchen")
    assert commands.load(None, None, None) == cqr.Design()
    assert commands.load(None, ["lamp.power=800"], "ribs") == cqr.Design.preset("ribs").replace(lamp={"power": 800})


def test_check_shows_the_users_mirror_beside_ours():
    Path("channel.csv").write_text("65,-55\n35,8\n0,22\n-35,8\n-65,-55\n")
    design = cqr.Design(tracing={"rays": 200_000})
    yours, ours = cqr.trace(design, "channel.csv"), cqr.trace(design)
    printed = " ".join(run("check", "--mirror", "channel.csv", *FEW_RAYS).stdout.split())
    assert f"Your mirror Our mirror Mean flux {yours.mean:.1f} kW/m² {ours.mean:.1f} kW/m²" in printed
    assert 'method = "tailored"' in printed
    content = json.loads(run("check", "--mirror", "channel.csv", "--json", *FEW_RAYS).stdout)
    assert content == cqr.report(design, "channel.csv")
    assert content["given_mirror"]["around"] == yours.around


def test_the_summary_of_a_row_in_a_heater_states_the_cassette_and_no_cooking():
    keys = (
        "housing.kind=heater lamp.count=2 lamp.pitch=110 product.shape=flat product.width=220 reflector.max_width=260"
    )
    result = run("check", *FEW_RAYS, *(word for key in keys.split() for word in ("--set", key)))
    assert "(1000 W of light), 110 mm apart" in result.stdout
    assert 200 < float(re.search(r"Cassette +([\d.]+) mm wide and [\d.]+ mm high", result.stdout)[1]) <= 260
    assert "Cooking" not in result.stdout


def test_json_stands_alone_on_the_standard_output():
    result = run("check", "--json", "--set", "product.height=40", *FEW_RAYS)
    warning = json.loads(result.stdout)["warnings"][0]
    assert result.exit_code == 0
    assert result.stderr.count(f"Warning: {warning}\n") == 1


def test_a_setting_mends_a_file():
    Path("my.toml").write_text("[product]\nwidth = -1\n")
    assert run("check", "my.toml").exit_code == 2
    assert "90 × 22.5" in run("check", "my.toml", "--set", "product.width=90", *FEW_RAYS).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check none.toml", "none.toml: there is no such file"),
        ("check --set product.widht=9", "The nearest is product.width"),
        ("check --set product.width=nan", "product.width"),
        ("check --set tracing.rays=1e15", "tracing.rays"),
        ("check --set reflector.start_radius=40", "reflector.start_radius"),
        ("tolerance --set lamp.height=-5", "lamp.height"),
        ("check --mirror none.dxf", "none.dxf"),
        ("check my.toml --preset flat", "Give only one of the two"),
        ("inspect none.csv", "none.csv"),
        ("init --preset sideacces", 'The nearest is "side-access"'),
        ("init no/folder.toml", "cannot be written"),
        ("build --only step,drawing", 'The nearest is "drawings"'),
    ],
)
def test_bad_input_exits_with_2_and_one_line(arguments, message):
    result = run(*arguments.split())
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr
    assert not list(Path().iterdir())


def test_inspect_passes_a_true_part_and_fails_a_bent_one():
    good = run("inspect", measured(), "--json", *FEW_RAYS)
    assert good.exit_code == 0
    assert json.loads(good.stdout)["deviation"]["largest_mm"] < 0.005
    bad = run("inspect", measured(bump=2), *FEW_RAYS)
    assert (bad.exit_code, bad.stdout.split()[:2]) == (1, ["Result", "FAIL"])


def test_inspect_takes_the_probe_and_the_columns_and_says_why_a_part_fails():
    profile = cqr.solve()
    centres = profile.points + profile.normals
    wavy = profile.points + 0.1 * np.sin(profile.points[:, :1] / 5) * profile.normals
    np.savetxt("both.csv", np.hstack([centres, wavy])[::10], delimiter=",", header="a,b,c,d", comments="")
    probed = run("inspect", "both.csv", "--columns", "a,b", "--probe", 2, *FEW_RAYS)
    assert (probed.exit_code, "centres of a 2 mm ball" in probed.stdout) == (0, True)
    unprobed = run("inspect", "both.csv", "--columns", "a,b", *FEW_RAYS)
    assert (unprobed.exit_code, "--probe 2" in unprobed.stdout) == (1, True)
    assert "FAIL for its waviness\n" in run("inspect", "both.csv", "--columns", "c,d", *FEW_RAYS).stdout
    inspection = cqr.inspect(centres[::10], cqr.Design(tracing={"rays": 200_000}), probe=2)
    assert isinstance(inspection, cqr.Inspection)
    assert inspection.largest < 0.005


def test_inspect_names_the_file_whose_points_will_not_do():
    Path("few.csv").write_text("1,2\n3,4\n5,7\n")
    result = run("inspect", "few.csv")
    assert result.exit_code == 2
    assert result.stderr.startswith("Error: few.csv: 3 different points are too few")


@pytest.mark.long
def test_tolerance_prints_keys_of_the_design_file_and_shows_progress(monkeypatch):
    monkeypatch.setattr(progress, "LOG_INTERVAL", 0)
    monkeypatch.setattr(tolerance, "SIZES", (0.05,))  # The search itself is the solver's to test.
    result = run("tolerance")
    assert cqr.Design(**tomllib.loads(result.stdout)) == cqr.Design(tolerances={"profile": 0.05, "lamp_position": 0.05})
    assert "%" in result.stderr
    by_seats = tomllib.loads("\n".join(line[1:] for line in result.stdout.splitlines() if line.startswith("#   ")))
    assert 0.4 < by_seats["tolerances"]["lamp_position"] <= 0.5
    with warnings.catch_warnings(action="error", category=cqr.DesignWarning):
        cqr.make_assembly(cqr.Design(**by_seats).replace(housing={"kind": "heater"}))


def names_and_kinds(content, prefix=""):
    for name, value in content.items():
        if isinstance(value, dict):
            yield from names_and_kinds(value, f"{prefix}{name}.")
        elif value is not None:
            yield prefix + name, float if type(value) is int else type(value)


def test_format_1_still_opens_and_its_report_keeps_every_field():
    assert cqr.solve(cqr.Design.load(FORMAT_1 / "defaults.toml")).points == pytest.approx(cqr.solve().points)
    before = json.loads((FORMAT_1 / "report.json").read_text(encoding="utf-8"))
    now = json.loads(run("check", FORMAT_1 / "design.toml", "--json").stdout)
    assert set(names_and_kinds(before)) <= set(names_and_kinds(now))
    assert now["reflector"]["start_radius_mm"] == pytest.approx(before["reflector"]["start_radius_mm"], abs=0.01)


def test_format_2_still_opens_with_its_stored_mirror_and_its_report_keeps_every_field():
    design, saved = cqr.Design.load(FORMAT_2 / "design.toml"), rows_of(FORMAT_2 / "profile.csv")
    face = shapely.LineString(cqr.solve(design).points)
    assert shapely.distance(face, shapely.points([(float(at["x_mm"]), float(at["y_mm"])) for at in saved])).max() < 1e-3
    assert (design.lamp.model, design.housing.length, design.cutouts[0].diameter) == ("r7s-331", 560, 8)
    assert "tailored again" not in run("build", FORMAT_2 / "design.toml", "--only", "report").stderr
    before, now = (json.loads((folder / "report.json").read_text("utf-8")) for folder in (FORMAT_2, Path("out")))
    assert set(names_and_kinds(before)) <= set(names_and_kinds(now))
    # Its cells are as even as they were. The window between them, and the heat, show what that mirror really gives.
    cells = np.array(now["irradiance"]["traced"]["cells_kw_m2"]).mean(axis=1)
    assert (
        np.abs(cells / cells.mean() - 1).max() < 0.03 < now["irradiance"]["traced"]["around"] < now["in_use"]["around"]
    )
