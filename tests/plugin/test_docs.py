"""The manual's examples work, and its tables are current."""

import re
import shlex
import shutil
from pathlib import Path

import cadquery as cq
import pytest
from typer.testing import CliRunner

import cq_reflector as cqr
from cq_reflector.cli.app import app
from cq_reflector.solver.quality import tolerance
from support import key_tables

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=lambda p: p.name)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_tables_of_keys_are_current():
    assert key_tables.PAGE.read_text(encoding="utf-8") == key_tables.current_page(), "Run tests/support/key_tables.py"


def test_every_public_name_is_in_the_manual():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in cqr.__all__ if f"`{name}" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pages_with("toml")
def test_design_files_solve(page):
    for text in blocks(page, "toml"):
        Path("grill.toml").write_text(text, encoding="utf-8")
        assert cqr.solve(cqr.Design.load("grill.toml")).sheets


@pages_with("python")
def test_python_runs(page):
    before, names = set(vars(cq.Workplane)), {}
    try:
        for code in blocks(page, "python"):
            exec(code, names)
    finally:
        for name in vars(cq.Workplane).keys() - before:
            delattr(cq.Workplane, name)
    assert names.keys() - {"__builtins__"}


def test_the_first_design_works_from_top_to_bottom(monkeypatch):
    page = ROOT / "docs" / "first-design.md"
    monkeypatch.setattr(tolerance, "SIZES", (0.05,))  # The search itself is the solver's to test.
    commands = [shlex.split(line)[1:] for block in blocks(page, "sh") for line in block.splitlines()]
    assert [command[0] for command in commands] == ["init", "check", "check", "tolerance", "build", "inspect"]
    for command in commands:
        fewer = ["--only", "report"] if command[0] == "build" else []  # The other files have tests of their own.
        result = CliRunner().invoke(app, [*command, *fewer], catch_exceptions=False)
        assert result.exit_code == 0, result.stderr
        assert "gauge" not in result.stderr
        if command[0] == "build":
            assert re.search("Verdict +fit to build", result.stdout), result.stderr
        if command[0] == "init":
            Path("grill.toml").write_text(blocks(page, "toml")[0], encoding="utf-8")
        if command[0] == "build":
            shutil.copy("out/profile.csv", "measured.csv")
