"""The manual's examples work, and its tables are current."""

import re
import shlex
from pathlib import Path

import cadquery as cq
import pytest
from typer.testing import CliRunner

import cq_reflector as cqr
from cq_reflector.cli.app import app
from support import key_tables

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDE = sorted((ROOT / "docs" / "guide").glob("*.md"))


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


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_guide_is_short_and_every_other_page_is_marked_and_listed():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in GUIDE) <= 6000
    for page in PAGES[1:]:
        assert f"({page.relative_to(ROOT).as_posix()})" in readme
        assert page in GUIDE or page.read_text(encoding="utf-8").startswith("# Reference: ")


@pages_with("toml")
def test_design_files_load_and_have_a_mirror(page):
    for text in blocks(page, "toml"):
        Path("grill.toml").write_text(text, encoding="utf-8")
        design = cqr.Design.load("grill.toml")
        assert cqr.solve(design.replace(reflector={"method": "analytic"})).sheets


@pytest.mark.long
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


@pytest.mark.long
def test_the_first_two_pages_of_the_guide_lead_to_a_grill_that_is_fit():
    lines = [line for page in GUIDE[:2] for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [shlex.split(line)[1:] for line in lines]
    assert [command[0] for command in commands] == ["init", "check", "check", "build"]
    for command in commands:
        result = CliRunner().invoke(app, command, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        if command[0] == "init":
            Path("grill.toml").write_text(blocks(GUIDE[0], "toml")[0], encoding="utf-8")
        if command[0] == "build":
            assert re.search("Verdict +fit to build\n", result.stdout), result.output
