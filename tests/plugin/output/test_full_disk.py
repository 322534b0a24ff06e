"""A full disk costs the tracer its cache, and nothing more."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import resource
from cq_reflector.solver.tracing.compiler import compiled

@compiled
def twice(number):
    return 2 * number

resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
print(twice(21), twice(4))
"""


def test_compiled_code_runs_although_its_cache_cannot_be_saved(tmp_path):
    pytest.importorskip("resource", reason="Windows cannot limit the size of a file")
    (tmp_path / "script.py").write_text(SCRIPT)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["42", "8"], done.stderr
    assert not list(tmp_path.rglob("*.nbc"))
