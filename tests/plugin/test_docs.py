"""The manual's examples work, and its tables are current."""

import re
import shlex
import shutil
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest
from typer.testing import CliRunner

import cq_reflector as cqr
from cq_reflector.cli.app import app
from support import key_tables, workshop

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
def test_the_guide_works_from_top_to_bottom():
    """The first part is formed on the exported tool, from a sheet that is stronger than the tool assumes."""
    printed = {}
    for page in GUIDE:
        for language, block in re.findall(
            r"^```(sh|toml)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
        ):
            if language == "toml":
                with Path("grill.toml").open("w" if "format" in block else "a", encoding="utf-8") as file:
                    file.write(block)
                continue
            command = shlex.split(block)[1:]
            if "free.csv" in command:
                first = workshop.formed_on_plates(Path("out/forming"), "reflector", workshop.steel(330))
                np.savetxt("free.csv", workshop.measured(first, 1), delimiter=",")
                shutil.copy("out/profile.csv", "measured.csv")
            result = CliRunner().invoke(app, command, catch_exceptions=False)
            assert result.exit_code == ("--free" in command), result.output
            printed[command[0]] = printed.get(command[0], "") + " ".join(result.output.split())
    assert printed["build"].count("Verdict fit to build In use") == 4
    assert "not fit to build yet" in printed["check"]
    assert re.search("Yield strength 3(29|30|31) ", printed["inspect"])
    assert "Still serve reflector, reflector-tool, reflector-gauge" in printed["compare"]
    assert "Revision B" in printed["build"]
