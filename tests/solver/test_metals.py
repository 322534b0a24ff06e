"""Nothing but its record and its translations knows a metal."""

import re
from pathlib import Path

import pytest

from cq_reflector.drawings.marks.language import catalogue
from cq_reflector.solver.metals import MirrorMaterial

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("material", MirrorMaterial)
def test_a_metal_has_its_translations_and_weakens_with_heat(material):
    metal = material.metal
    assert catalogue()[metal.title].keys() == {"uk", "ru"}
    assert metal.least_strength(metal.ruined) < metal.least_strength(20) < metal.yield_strength


def test_no_table_and_no_branch_goes_by_the_metal():
    layers = ("plugin", "solver", "geometry", "drawings")
    sources = [path for layer in layers for path in (ROOT / layer).rglob("*") if path.suffix in (".py", ".html")]
    by_metal = re.compile(r"MirrorMaterial\.\w+:|material (==|!=|in) [\"(M]")
    assert [path.name for path in sources if by_metal.search(path.read_text(encoding="utf-8"))] == []
