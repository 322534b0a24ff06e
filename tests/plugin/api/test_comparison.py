"""Two designs side by side, from Python and from the command line."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import cq_reflector as cqr
from cq_reflector.cli.app import app

pytestmark = pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")

HEATER = '[housing]\nkind = "heater"\n[tracing]\nrays = 100000\n'


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.toml").write_text(HEATER)
    (tmp_path / "new.toml").write_text(HEATER + "[product]\nflux = [1, 1.3]\n")
    (tmp_path / "bad.toml").write_text("[product]\nwidth = -1\n")
    return lambda line: CliRunner().invoke(app, ["compare", *line.split()], catch_exceptions=False)


@pytest.mark.long
def test_one_hole_changes_one_part_and_takes_its_metal():
    old = cqr.Design(tracing={"rays": 100_000})
    found = cqr.compare(old, old.replace(cutouts=[{"part": "back-cover", "at": [40, 115, -20], "diameter": 8}]))
    assert (found.parts.changed, found.parts.added, found.parts.removed) == (["back-cover"], [], [])
    assert [(each.key, each.old, each.new["diameter"]) for each in found.keys] == [("cutouts.1", None, 8)]
    assert np.subtract(*found.figures["mass_kg"]) == pytest.approx(np.pi * 4**2 * 0.5 * 7920e-9, rel=1e-3)
    assert found.changes == {"back-cover": "Hole Ø8 added."}
    assert {each.kind: each.serves for each in found.equipment} == {"mirror": True, "tool": True, "gauge": True}


def test_the_command_gives_json_and_one_picture_of_both_designs(run, tmp_path):
    content = json.loads(run("old.toml new.toml --json --picture both.svg").stdout)
    parts = content["parts"]
    assert ("reflector" in parts["changed"], parts["removed"]) == (True, ["end-plate"])
    assert parts["added"] == ["end-plate-left", "end-plate-right"] and "tie-rod" not in parts["changed"]
    assert {"key": "product.flux", "old": [1], "new": [1, 1.3]} in content["keys"]
    assert not any(each["serves"] for each in content["equipment"])
    mean = content["figures"]["irradiance.traced.mean_kw_m2"]["new"]
    assert mean == pytest.approx(cqr.trace(cqr.Design.load("new.toml")).mean)
    assert f"new: mean {mean:.1f}" in (tmp_path / "both.svg").read_text("utf-8")


def test_the_summary_sets_both_side_by_side_and_the_picture_has_the_front_on_the_left(run):
    printed = " ".join(run("old.toml new.toml").stdout.split())
    expected = ("Old New product.flux [1] [1, 1.3]", "Removed end-plate", "Do not serve reflector: It")
    assert [text for text in expected if text not in printed] == []
    places, flux = cqr.compare("old.toml", "new.toml").plot().axes[1].lines[1].get_data()
    # The cells of a trace run from the back to the front. The new design is the brighter at the front.
    front, back = cqr.trace(cqr.Design.load("new.toml")).cells[[-1, 0]].mean(axis=1)
    assert flux[[places.argmin(), places.argmax()]] == pytest.approx([front, back]) and front > 1.1 * back


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("old.toml bad.toml", "product.width: in the new design"),
        ("none.toml new.toml", "in the old design, there is no such file"),
        ("old.toml new.toml --picture old.toml", "is no picture"),
    ],
)
def test_bad_input_is_refused(run, line, message):
    result = run(line)
    assert result.exit_code == 2 and message in result.stderr
