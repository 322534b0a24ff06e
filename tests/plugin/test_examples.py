"""The examples as plain Python, in cq-cli and in the real CQ-editor."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import cadquery as cq
import ezdxf
import pytest

import cq_reflector as cqr
from support.sheets import need

SCRIPTS = Path(sysconfig.get_path("scripts"))
FOLDER = Path(__file__).parents[2] / "examples"
MODELS = ["axial_access", "default_grill", "first_reflector", "own_housing", "own_outline", "side_access"]
JOBS = ["cavity", "company_sheets", "heater", "light", "own_body", "own_mirror", "salamander", "sausages", "sweep"]
SHOWN = [FOLDER / f"{name}.py" for name in ("default_grill", "first_reflector", "light", "own_housing", "own_outline")]
"""One example for each kind of object that is handed to cq-cli and to the editor."""


def solids_of(result):
    return (result.toCompound() if isinstance(result, cq.Assembly) else result.val()).Solids()


def box_of(assembly, *, without=()):
    """Give the bounding box of the parts whose names do not start with any of `without`."""
    kept = [child for child in assembly.children if not child.name.startswith(without)]
    return cq.Compound.makeCompound(child.obj.moved(child.loc) for child in kept).BoundingBox()


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run an example in an empty folder, and give its variables. Of a whole build, it writes only the `groups`."""
    export = cqr.export
    monkeypatch.chdir(tmp_path)

    def running(name, groups=(), **parameters):
        monkeypatch.setitem(vars(cqr), "export", lambda design, folder, only=groups: export(design, folder, only))
        text = (FOLDER / f"{name}.py").read_text(encoding="utf-8")
        for key, value in parameters.items():
            text = text.replace(f"\n{key} = ", f"\n{key} = {value!r}  # ")
        exec(text, names := {"__name__": "__main__"})
        return names

    return running


def test_every_example_is_tested_and_in_the_manual():
    names = sorted(path.stem for path in FOLDER.glob("*.py"))
    run_elsewhere = ["revisions", "thermoforming", "drying_tunnel"]  # By output/test_revision.py and test_heaters.py.
    assert names == sorted(MODELS + JOBS + run_elsewhere)
    assert all(f"examples/{name}.py" in (FOLDER.parent / "docs" / "api.md").read_text("utf-8") for name in names)


@pytest.mark.parametrize("name", [pytest.param(it, marks=pytest.mark.long) if "access" in it else it for it in MODELS])
def test_as_plain_python(name, run):
    assert all(shape.isValid() for shape in solids_of(run(name, "step")["result"]))
    largest = max(Path().rglob("*.step"), key=lambda path: path.stat().st_size)
    assert largest.read_text().startswith("ISO-10303-21;")


def test_the_heater_is_the_cassette_alone(run):
    names = set(run("heater")["result"].objects)
    assert {"reflector", "lamp", "product"} <= names
    assert not {"body", "grate", "drip-tray", "door"} & names
    assert "reflector" in Path("heater/bom.csv").read_text("utf-8")


def test_the_heater_for_a_cavity_fits_into_it(run):
    names = run("cavity")
    box = box_of(names["result"], without=("product",))
    assert 0.9 * names["cavity_width"] < box.ylen <= names["cavity_width"] + 0.01
    assert box.zlen <= names["cavity_height"] + 0.01


@pytest.mark.long
def test_the_salamander_has_a_mirror_over_each_lamp(run):
    parts = run("salamander", method="analytic")["result"].objects  # Tailoring a row is the solver's to test.
    for number in (1, 2, 3):
        lamp, mirror = (parts[f"{name}-{number}"] for name in ("lamp", "reflector"))
        around = mirror.obj.moved(mirror.loc).BoundingBox()
        assert around.ymin < lamp.obj.moved(lamp.loc).Center().y < around.ymax


def test_the_own_mirror_stands_beside_ours(run, capsys):
    names = run("own_mirror")
    drawn = names["result"].objects["reflector"].obj.BoundingBox()
    assert (drawn.ymin, drawn.ymax, drawn.zmin, drawn.zmax) == pytest.approx((-65, 65, -55, 22), abs=0.01)
    assert names["yours"].mean < names["ours"].mean
    assert capsys.readouterr().out.count("kW/m2") == 2


def test_the_light_shows_the_dark_crown_of_the_analytic_mirror(run):
    parts = run("light")["result"].objects["product"].children
    colours = {part.name: part.color.toTuple() for part in parts}
    assert colours["top-12-3"][2] > colours["top-12-3"][0]
    assert colours["top-5-3"][2] < colours["top-5-3"][0]


def test_the_sweep_plots_each_height(run):
    names = run("sweep")
    heights, means = names["flux"].lines[0].get_data()
    assert list(heights) == [70, 80, 90, 100, 110, 120]
    assert means[0] > means[-1] > 10
    assert Path("sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.long
def test_the_own_body_has_its_sizes_and_its_holes(run):
    result = run("own_body")["result"]
    box = box_of(result, without=("door-handle", "knob", "regulator", "timer"))
    assert (box.xlen, box.ylen, box.zlen) == pytest.approx((540, 280, 230), abs=0.5)
    cover = result.objects["back-cover"]
    metal = cover.obj.moved(cover.loc)
    rods = [cq.Solid.makeCylinder(3.9, 400, (x, 0, -40), (0, 1, 0)) for x in (40, -40, 0)]
    assert [metal.intersect(rod).Volume() > 1 for rod in rods] == [False, False, True]


@pytest.mark.long
def test_the_sausages_are_lit_as_their_envelope(run):
    product = run("sausages")["result"].objects["product"].obj
    # A rectangle of 96 × 24 mm with two round corners at the top, and two round or cut ones at the bottom.
    assert 96 * 24 - 62 - 144 - 5 < product.Volume() / 200 < 96 * 24 - 62


def test_the_company_sheets_carry_its_title_block(run):
    run("company_sheets")
    sheet = ezdxf.readfile("company_sheets/drawings/reflector.dxf")
    inserts = [insert for layout in sheet.layouts for insert in layout.query("INSERT")]
    assert "Example Works" in [attribute.dxf.text for insert in inserts for attribute in insert.attribs]


@pytest.mark.parametrize("example", SHOWN, ids=lambda path: path.stem)
def test_in_cq_cli_with_params(example, tmp_path, monkeypatch):
    need(str(SCRIPTS / "cq-cli"))
    from cq_cli.main import main

    arguments = ["--infile", example, "--codec", "step", "--params", "product_width:80", "--outfile", "result.step"]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["cq-cli", *map(str, arguments)])
    monkeypatch.setattr(sys, "path", list(sys.path))
    main()
    solids = cq.importers.importStep("result.step").solids().vals()
    text = example.read_text(encoding="utf-8")
    names = {"show_object": lambda *arguments, **options: None}
    exec(text.replace("\nproduct_width = ", "\nproduct_width = 80  # "), names)
    expected = solids_of(names["result"])
    assert cqr.solve(names["design"]).product.width == pytest.approx(80)
    assert sorted(solid.Volume() for solid in solids) == pytest.approx(sorted(s.Volume() for s in expected), rel=1e-3)


SMALL = """\
import scipy.optimize
import cq_reflector as cqr
import my_sizes
design = cqr.Design(reflector={"blank_width": my_sizes.BLANK, "method": "%s"})
show_object(cqr.make_reflector(design))
"""


def test_in_cq_editor_render_after_render(tmp_path):
    need(str(SCRIPTS / "cq-editor"))
    need("xvfb-run")
    blanks = [(214, "analytic"), (220, "analytic"), (-1, "analytic"), (230, "analytic"), (240, "tailored")]
    steps = [{"script": SMALL % method, "files": {"my_sizes.py": f"BLANK = {blank}"}} for blank, method in blanks]
    steps += [{"script": example.read_text(encoding="utf-8")} for example in SHOWN + SHOWN[-3:-1]]
    (tmp_path / "steps.json").write_text(json.dumps(steps))
    session = [sys.executable, "-B", Path(__file__).with_name("editor_session.py"), "steps.json", "results.json"]
    # A home of its own, for the default preferences.
    home = dict.fromkeys(("HOME", "XDG_CONFIG_HOME"), str(tmp_path)) | {"QT_QPA_PLATFORM": "xcb"}
    # PyQt5 does not find its own plugins under a folder with Cyrillic in its name.
    home["QT_PLUGIN_PATH"] = str(Path(sysconfig.get_path("platlib"), "PyQt5", "Qt5", "plugins"))
    subprocess.run(["xvfb-run", "-a", *session], cwd=tmp_path, env=os.environ | home, timeout=600, check=True)

    results = json.loads((tmp_path / "results.json").read_text())
    assert "reflector.blank_width: -1 is out of range" in results.pop(2)["error"]
    assert [(result["error"], result.get("in_tree")) for result in results] == [(None, 1)] * (len(steps) - 1)
    assert [result["volume"] / 275 for result in results[:4]] == pytest.approx([214, 220, 230, 240], rel=5e-4)
    assert [results[index]["loaded_scipy"] for index in (0, 1, 3, -1)] == [True, False, False, False]
