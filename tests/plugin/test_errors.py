"""Ctrl-C while CadQuery loads is an interruption, and not a broken install."""

import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from cq_reflector import errors


def wrapping(name):
    raise ImportError("initialization failed") from KeyboardInterrupt()


def naming(name):
    raise ImportError("KeyboardInterrupt: <EMPTY MESSAGE>")


def swallowing(name):
    with suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


@pytest.fixture
def usual_handler():
    """A test runner in the background may have been told to ignore Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield signal.default_int_handler
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("importer", [wrapping, naming, swallowing])
def test_ctrl_c_is_heard_whatever_the_library_makes_of_it(importer, monkeypatch, usual_handler):
    monkeypatch.setattr(errors, "import_module", importer)
    with pytest.raises(KeyboardInterrupt):
        errors.require_cadquery()
    assert signal.getsignal(signal.SIGINT) is usual_handler


def test_a_broken_install_is_still_named(monkeypatch):
    monkeypatch.setattr(errors, "import_module", lambda name: __import__("no_such_cadquery"))
    with pytest.raises(errors.MissingLibraryError, match="new virtual environment"):
        errors.require_cadquery()


@pytest.mark.parametrize("is_used", [False, True])
def test_a_command_loads_the_viewer_only_if_cadquery_uses_it(is_used, tmp_path):
    (tmp_path / "vtk.py").write_text("import builtins\nbuiltins.viewer_loads += 1\nsize = 7\n")
    (tmp_path / "cadquery.py").write_text("import vtk\n" + "from vtk import size\nassert size == 7\n" * is_used)
    script = (
        "import builtins; builtins.viewer_loads = 0; from cq_reflector import errors;"
        " errors.require_cadquery(for_command=True); print(viewer_loads); import vtk; print(vtk.size, viewer_loads)"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.split() == [str(int(is_used)), "7", "1"]
