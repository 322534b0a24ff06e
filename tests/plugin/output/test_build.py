"""The whole build, and what a second one does to the folder."""

import csv
import json
import multiprocessing
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import ezdxf
import numpy as np
import pytest
from ezdxf import bbox
from typer.testing import CliRunner

import cq_reflector as cqr
from cq_reflector.cache.profiles import shared_profile
from cq_reflector.cache.use import running_for
from cq_reflector.cli.app import app
from cq_reflector.design.presets import PRESETS
from cq_reflector.output import worker, writing
from cq_reflector.reporting.optics import tolerance_fault
from support.sheets import SheetFile

TITLE = '=../<script>alert("x")</script> 50% {A\\B} Гриль'
ALWAYS = {"design.toml", "profile.csv", "bom.csv"}


def run_build(*arguments):
    command = ["build", *map(str, arguments)]
    result = CliRunner(env={worker.CORES_VARIABLE: "1"}).invoke(app, command, catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


def warnings_of(result):
    return [line for line in result.stderr.splitlines() if line.startswith("Warning")]


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("build") / "мій гриль 1" / "out"
    inputs = tmp_path_factory.mktemp("inputs")
    template = ezdxf.new()
    template.modelspace().add_lwpolyline([(0, 0), (120, 0), (120, 20), (0, 20)], close=True)
    template.modelspace().add_attdef("TITLE", (2, 8), height=3)
    template.saveas(inputs / "frame.dxf")
    (inputs / "grill.toml").write_text(
        '[drawing]\ntemplate = "frame.dxf"\nlogo = "frame.dxf"\ncompany = "烤"\n', "utf-8"
    )
    settings = ("--set", f"drawing.title={TITLE}", "--set", "drawing.number=../../x")
    result = run_build(inputs / "grill.toml", "-o", folder, *settings)
    shutil.rmtree(inputs)
    return folder, result


@pytest.fixture
def out(built, tmp_path):
    return shutil.copytree(built[0], tmp_path / "out")


def test_a_build_writes_the_whole_folder_and_a_short_summary(built):
    folder, result = built
    files = contents(folder)
    parts = ("reflector", "end-plate", "body", "grate", "emitter-mount")
    expected = {
        f"{kind}/{part}.{end}" for part in parts for kind, end in (("step",) * 2, ("stl",) * 2, ("drawings", "dxf"))
    }
    expected |= {
        "step/assembly.step",
        "drawings/assembly.dxf",
        "drawings/cassette.dxf",
        "drawings/set.pdf",
        "flat/reflector.dxf",
    }
    assert expected | ALWAYS | {"forming/reflector.csv", "report.json", "report.html"} <= files.keys()
    assert all(files.values())
    assert len(result.stdout.splitlines()) < 25
    assert f"{json.loads(files['report.json'])['mass_kg']:.2f} kg" in result.stdout


@pytest.mark.long
def test_the_same_design_gives_the_same_bytes_in_another_folder_and_another_process(built, tmp_path):
    """The first build ran in this process. The second has another hash seed and time zone, and a worker."""
    command = [sys.executable, "-m", "cq_reflector", "build", built[0] / "design.toml", "-o", "other"]
    environment = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
    first, second = contents(built[0]), contents(tmp_path / "other")
    assert [name for name in first.keys() | second.keys() if first.get(name) != second.get(name)] == []
    assert len(first) > 100


def test_a_library_call_starts_no_process(tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "usable_cores", lambda: 2)
    children = []
    design = cqr.Design(housing={"kind": "heater"})
    cqr.export(design, tmp_path, "drawings", lambda *state: children.extend(multiprocessing.active_children()))
    assert (tmp_path / "drawings" / "set.pdf").is_file() and not children


def test_a_second_step_file_of_one_process_is_the_same(built, tmp_path):
    """Open CASCADE numbers the instances with a counter that lives as long as the process."""
    cqr.export(cqr.Design.load(built[0] / "design.toml"), tmp_path, only="step")
    assert contents(tmp_path / "step") == contents(built[0] / "step")


def test_the_template_is_used_and_text_that_the_pdf_cannot_letter_is_named(built):
    folder, result = built
    (block,) = ezdxf.readfile(folder / "drawings" / "tie-rod.dxf").modelspace().query("INSERT[name=='TITLE_BLOCK']")
    assert [(each.dxf.tag, each.dxf.text) for each in block.attribs] == [("TITLE", "Tie rod")]
    assert "Warning: drawing.company: the font of the PDF has no 烤" in result.stderr


@pytest.mark.long
def test_the_drawings_alone_still_say_that_the_tolerances_are_too_wide(tmp_path):
    design = cqr.Design(housing={"kind": "heater"}, tolerances={"profile": 4, "lamp_position": 4})
    with pytest.warns(cqr.DesignWarning) as caught:
        cqr.export(design, tmp_path, only="drawings")
    (points,) = re.findall(r"can cost this design (\d+) points", " ".join(str(each.message) for each in caught))
    for name in ("assembly", "reflector"):
        assert f"can make the heat {points} points less even" in SheetFile(tmp_path / "drawings" / f"{name}.dxf").words
    assert "WARNING" not in SheetFile(tmp_path / "drawings" / "tie-rod.dxf").words


def test_a_changed_template_leaves_no_sheet_of_the_old_one(out):
    template = ezdxf.readfile(out / "inputs" / "template.dxf")
    template.modelspace().add_line((0, 5), (120, 5))
    template.saveas(out.parent / "new.dxf")
    design = cqr.Design.load(out / "design.toml").replace(drawing={"template": out.parent / "new.dxf"})
    cqr.export(design, out, only="flat")
    assert not list(out.glob("drawings/*"))


def test_the_users_text_stays_text_and_steers_no_path(built):
    folder, _ = built
    files = contents(folder)
    assert all(re.fullmatch(r"([a-z]+/)?[a-z0-9-]+\.[a-z]+", name) for name in files)
    assert {path for path in folder.parents[1].rglob("*") if not path.is_relative_to(folder)} == {folder.parent}
    assert b"<script>alert" not in files["report.html"]
    assert json.loads(files["report.json"])["title"] == cqr.Design.load(folder / "design.toml").drawing.title == TITLE


def test_profile_csv_is_the_computed_profile_and_passes_inspection(built):
    path = built[0] / "profile.csv"
    points = np.array([(float(row["x_mm"]), float(row["y_mm"])) for row in rows(path)])
    steps = np.hypot(*np.diff(points, axis=0).T)
    assert points[[0, -1]] == pytest.approx(np.array([(66.140, -59.526), (-66.140, -59.526)]), abs=0.01)
    assert (points[:, 1].max(), steps.sum()) == pytest.approx((14.676, 212.60), abs=0.01)
    assert steps.max() < 1
    assert [float(rows(path)[end]["beta_deg"]) for end in (0, -1)] == [0, 180]
    assert CliRunner().invoke(app, ["inspect", str(path), str(built[0] / "design.toml")]).exit_code == 0


@pytest.mark.long
def test_the_folders_own_design_rebuilds_it_and_the_rest_stays(built, out):
    before = contents(out)
    result = run_build(out / "design.toml", "-o", out, "--only", "Report")
    assert contents(out) == before
    assert set(warnings_of(result)) == {line for line in warnings_of(built[1]) if "drawing.company" not in line}


def test_the_users_logo_in_the_output_folder_outlives_every_build(built, tmp_path):
    logo = tmp_path / "inputs" / "logo.dxf"
    logo.parent.mkdir()
    shutil.copy(built[0] / "inputs" / "logo.dxf", logo)
    for drawing in ({"logo": logo}, {}):
        cqr.export(cqr.Design(housing={"kind": "heater"}, drawing=drawing), tmp_path, only=[])
    assert logo.read_bytes() == (built[0] / "inputs" / "logo.dxf").read_bytes()


@pytest.mark.parametrize("lacking", [1, 500, 533, 50_000])
def test_a_full_disk_never_publishes_a_part_of_a_file(tmp_path, lacking):
    """A limit on the size of files acts as a full disk does. 500 bytes are a whole number of an STL's triangles."""
    resource = pytest.importorskip("resource", reason="Windows cannot limit the size of a file")
    design = cqr.Design(housing={"kind": "heater"})
    largest = max(path.stat().st_size for path in cqr.export(design, tmp_path, only="stl") if path.suffix == ".stl")
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (largest - lacking, limits[1]))
    try:
        with pytest.raises(cqr.DesignError, match="Make room on the disk"):
            cqr.export(design, tmp_path, only="stl")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("only", ["step,flat", pytest.param(None, marks=pytest.mark.long)])
def test_two_threads_export_what_one_does(tmp_path, only):
    design, interval = cqr.Design(housing={"kind": "heater"}), sys.getswitchinterval()
    cqr.export(design, tmp_path / "alone", only)
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda name: cqr.export(design, tmp_path / name, only), "ab"))
    finally:
        sys.setswitchinterval(interval)
    assert contents(tmp_path / "a") == contents(tmp_path / "b") == contents(tmp_path / "alone")


def test_every_dxf_file_states_its_true_extents(built):
    paths = [*built[0].glob("f*/*.dxf"), *(built[0] / "drawings" / f"{name}.dxf" for name in ("tie-rod", "reflector"))]
    for path in paths:
        document = ezdxf.readfile(path)
        drawn = bbox.extents(document.modelspace().query("LINE LWPOLYLINE ARC CIRCLE"))
        stated = np.array([document.header[name] for name in ("$EXTMIN", "$EXTMAX")])
        # The extents of a sheet are those of its paper, which reaches a little beyond the frame.
        margin = 0.1 * drawn.size.x if path.parent.name == "drawings" else 0.02
        assert stated == pytest.approx(np.array([drawn.extmin, drawn.extmax]), abs=margin), path.name
        assert np.abs([document.header["$PEXTMIN"], document.header["$PEXTMAX"]]).max() < 2000


@pytest.mark.long
def test_another_design_leaves_no_file_of_the_last_one(out):
    (out / "step" / "mine.step").write_text("mine")
    paths = cqr.export(cqr.Design.preset("ribs"), out, only=["flat"])
    assert contents(out).keys() == {path.relative_to(out).as_posix() for path in paths} | {"step/mine.step"}
    assert {path.parent.name for path in paths} == {"out", "flat", "forming"}


def test_a_failed_build_leaves_the_last_one_whole(out, monkeypatch):
    def full(grill, folder):
        raise OSError(28, "No space left on device")

    before = contents(out)
    monkeypatch.setattr(writing, "write_stl", full)
    with pytest.raises(cqr.DesignError, match="No space left on device"):
        cqr.export(None, out, only="stl,flat")
    with pytest.raises(cqr.DesignError, match="start_radius"):
        cqr.export(cqr.Design(reflector={"start_radius": 40}), out)
    assert contents(out) == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
@pytest.mark.long
def test_a_terminated_build_leaves_the_last_one_whole(out):
    before = contents(out)
    process = subprocess.Popen([sys.executable, "-m", "cq_reflector", "build", "-o", out, "--set", "product.width=90"])
    while process.poll() is None and not list(out.glob(".*/new/bom.csv")):
        time.sleep(0.05)
    process.terminate()
    assert process.wait() == 128 + signal.SIGTERM
    assert contents(out) == before


def test_the_users_own_design_file_is_not_replaced(tmp_path):
    (tmp_path / "design.toml").write_bytes(b"format = 1  # mine\n")
    result = CliRunner().invoke(app, ["build", str(tmp_path / "design.toml"), "-o", str(tmp_path), "--only", "stl"])
    assert (result.exit_code, contents(tmp_path)) == (2, {"design.toml": b"format = 1  # mine\n"})


@pytest.mark.long
@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_builds_and_its_tolerances_can_be_held(tmp_path, name, recwarn):
    design = cqr.Design.preset(name)
    cqr.export(design, tmp_path, only=["flat"])
    cost = running_for(design, shared_profile(design)).tolerance_cost
    assert tolerance_fault(cost, design.tracing.allowed_loss) is None
    sheets = {sheet.name for sheet in cqr.solve(design).sheets}
    assert {row["sheet"] for row in rows(tmp_path / "profile.csv")} == sheets
    assert sheets & {path.stem for path in tmp_path.glob("flat/*.dxf")}  # Sheets that are alike share one file.
    assert [str(warning.message) for warning in recwarn if warning.category is cqr.DesignWarning] == []
