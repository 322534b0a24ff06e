"""Ctrl-C while CadQuery loads is an interruption, and not a broken install."""

import signal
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
