"""The scripts that no test runs still load, so a renamed function cannot break them unnoticed."""

import os
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SCRIPTS = [path for folder in ("tests/long", "benchmarks", "docs") for path in sorted((ROOT / folder).glob("*.py"))]
EXTRAS = ("mitsuba", "drjit", "psutil")


@pytest.mark.long
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_it_loads_and_says_what_it_is_for(script, monkeypatch):
    monkeypatch.syspath_prepend(script.parent)
    try:
        assert runpy.run_path(str(script))["__doc__"]
    except ModuleNotFoundError as error:
        if error.name not in EXTRAS or os.environ.get("CI"):
            raise
        pytest.skip(f"It needs {error.name}, from the extra `bench`")
