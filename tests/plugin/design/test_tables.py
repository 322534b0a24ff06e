"""The tables that are not plain: the cutouts, baking and the stored mirror. Also formats and paths."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

from cq_reflector import Design, DesignError, DesignWarning
from cq_reflector.design.overrides import parse_settings
from cq_reflector.design.text import starter_text, used_text
from cq_reflector.geometry.model.parameters import Cutout
from cq_reflector.solver.tailoring.parameters import StoredFace, Tailored

ROUND = {"part": "back-cover", "at": (40, 115, -20), "diameter": 8}
SQUARE = {"part": "body", "at": (0, 0, 90), "size": (30, 12)}


def loaded(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return Design.load(path)


def test_cutouts_come_from_a_file_from_python_and_from_settings(tmp_path):
    design = Design(cutouts=[ROUND, Cutout(**SQUARE)])
    assert design.cutouts == (Cutout(**ROUND), Cutout(**SQUARE))
    for text in (used_text(design), starter_text(design, "Holes")):
        assert text.count("\n[[cutouts]]\n") == 2
        assert loaded(tmp_path / "grill.toml", text) == design
    assert design.replace(lamp={"power": 900}).cutouts == design.cutouts
    assert design.replace(cutouts=[]) == Design()
    setting = 'cutouts=[{part="back-cover", at=[40, 115, -20], diameter=8}]'
    assert design.replace(**parse_settings([setting])) == design.replace(cutouts=ROUND) == Design(cutouts=[ROUND])


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"cutouts": [ROUND, ROUND | {"diameter": 0}]}, "cutouts.diameter: in cutout 2, 0 is out of range"),
        ({"cutouts": [ROUND | {"at": [1, 2]}]}, "cutouts.at: in cutout 1, .* Give 3 numbers"),
        ({"cutouts": [{"diametre": 8}]}, "The nearest is cutouts.diameter"),
        ({"cutouts": 8}, "not a list of tables"),
        ({"cutout": [ROUND]}, "there is no such table. The nearest is cutouts"),
        ({"cutouts": [ROUND] * 201}, "Give at most 200"),
    ],
)
def test_bad_cutouts_are_refused(tables, message):
    with pytest.raises(DesignError, match=message):
        Design(**tables)


def test_a_stored_mirror_comes_back_exactly_and_stands_last(tmp_path):
    random = np.random.default_rng(0)
    faces = tuple(
        StoredFace(
            name=name,
            knots=tuple(np.sort(random.random(44) ** 9 * 214).tolist()),
            points=tuple(map(tuple, random.normal(0, 50, (40, 2)).tolist())),
        )
        for name in ("reflector-a", "reflector-b")
    )
    stored = Tailored(sheets=faces, shaped_by={"product.width": "100", "product.flux": "[1, 1.2]"})
    design = Design(tailored=stored, cutouts=[ROUND])
    text = used_text(design)
    assert loaded(tmp_path / "design.toml", text).tailored == stored == design.replace(lamp={"power": 900}).tailored
    assert list(tomllib.loads(text))[-1] == "tailored"
    assert max(map(len, text.splitlines())) <= 120
    assert "[tailored" not in used_text(Design()) + starter_text(design, "Stored")


def test_only_a_tailored_design_in_format_1_is_warned_that_its_mirror_has_changed(tmp_path, recwarn):
    assert tomllib.loads(used_text(Design()))["format"] == 2
    for start, method in (("format = 1", "analytic"), ("format = 2", "tailored"), ("", "tailored")):
        loaded(tmp_path / "grill.toml", f'{start}\n[reflector]\nmethod = "{method}"')
    assert not recwarn
    with pytest.warns(DesignWarning, match="tailored anew.*has changed"):
        assert loaded(tmp_path / "grill.toml", 'format = 1\n[reflector]\nmethod = "Tailored"').reflector.method


def test_baking_is_off_until_its_table_is_stated(tmp_path):
    assert Design().baking is None
    assert "[baking]" not in used_text(Design())
    baking = loaded(tmp_path / "grill.toml", "[baking]")
    assert baking.baking is not None
    assert baking == Design(baking={}) == Design().replace(baking={}) == baking.replace(lamp={})
    assert baking == Design().replace(**parse_settings(["baking=on"]))
    assert baking == loaded(tmp_path / "grill.toml", used_text(baking))
    assert baking == loaded(tmp_path / "grill.toml", starter_text(baking, "Baking"))
    assert baking.replace(baking=None) == baking.replace(**parse_settings(["baking=off"])) == Design()


def test_paths_are_relative_to_the_design_file_and_to_the_file_that_a_build_writes(tmp_path, monkeypatch):
    design = loaded(tmp_path / "job" / "grill.toml", '[drawing]\ntemplate = "sheets\\frame.dxf"\nlogo = "../logo.dxf"')
    assert Path(design.drawing.template) == (tmp_path / "job" / "sheets" / "frame.dxf").resolve()
    monkeypatch.chdir(tmp_path)
    assert Design(drawing={"template": Path("job/sheets/frame.dxf"), "logo": "logo.dxf"}) == design
    text = used_text(design, Path("out"))
    assert 'template = "../job/sheets/frame.dxf"' in text
    assert loaded(tmp_path / "out" / "design.toml", text) == design


def test_keys_that_are_left_open_stay_open(tmp_path):
    design = Design(lamp={"power": 900, "height": "auto"})
    assert design.lamp.open_keys == Design().lamp.open_keys - {"power"}
    started = loaded(tmp_path / "grill.toml", starter_text(design, "Open"))
    for same in (started, design.replace(product={"width": 90}), Design(lamp=design.lamp)):
        assert same.lamp.open_keys == design.lamp.open_keys


def test_a_new_model_or_count_of_lamps_replaces_the_sizes_that_suited_the_old_one():
    old = Design(lamp={"power": 900, "tube_length": 300}, reflector={"blank_width": 200, "opening": 90})
    assert old.replace(lamp={"model": "r7s-254"}).lamp == Design(lamp={"model": "r7s-254"}).lamp
    assert old.replace(lamp={"count": 3}).reflector == Design().reflector
    assert old.replace(lamp={"count": 1}) == old


def test_a_format_1_file_keeps_the_lamp_that_it_had(tmp_path):
    text = "[product]\nlength = 400\n[lamp]\ntube_length = 330\n"
    old, new = (loaded(tmp_path / "grill.toml", f"format = {number}\n{text}").lamp for number in (1, 2))
    assert (old.filament_length, "filament_length" in old.open_keys) == (260, False)
    assert "filament_length" in new.open_keys
