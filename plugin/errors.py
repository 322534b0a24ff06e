"""Warnings about a design, and the error for a machine that cannot run CadQuery."""

import re
import signal
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from types import FrameType

from cq_reflector.editor import in_editor


class DesignWarning(UserWarning):
    """The design can be built, but the designer should know this."""


class MissingLibraryError(ImportError):
    """CadQuery is installed, but a library of the operating system that it needs is not."""


def warn(messages: Iterable[str]) -> None:
    """Issue each message as a `DesignWarning`, at the line of the user's script that led to it."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("cq_reflector", "contextlib")):
        frame, level = frame.f_back, level + 1
    for message in dict.fromkeys(messages):
        warnings.warn(message, DesignWarning, stacklevel=level)
        if in_editor():
            print(f"Warning: {message}")  # The editor's log shows what is printed, but no warnings.


def require_cadquery() -> None:
    """Load CadQuery, or say in plain words why it cannot be loaded."""
    try:
        with _stopping_afterwards():
            import_module("cadquery")
    except ImportError as error:
        if _was_interrupted(error):
            raise KeyboardInterrupt from None
        if missing := re.search(r"(\S+\.so[.\d]*): cannot open shared object", str(error)):
            raise MissingLibraryError(
                f"CadQuery needs the system library {missing[1]}, which is missing."
                " On Debian or Ubuntu, run: sudo apt-get install libgl1 libexpat1"
            ) from None
        raise MissingLibraryError(
            f"CadQuery cannot be loaded ({error}). Install cq-reflector in a new virtual environment."
        ) from error


@contextmanager
def _stopping_afterwards() -> Iterator[None]:
    """Hold back Ctrl-C and a request to terminate until the block ends. A second Ctrl-C acts at once.

    A compiled module that is interrupted while it loads reports an `ImportError`. Its importer may then take it for
    missing and go on, so that the interruption is lost.
    """
    received: list[int] = []
    can_handle = threading.current_thread() is threading.main_thread()
    handlers = {
        number: handler
        for number in (signal.SIGINT, signal.SIGTERM)
        if can_handle and callable(handler := signal.getsignal(number))
    }

    def hold(number: int, frame: FrameType | None) -> None:
        received.append(number)
        if len(received) > 1:
            raise KeyboardInterrupt

    for number in handlers:
        signal.signal(number, hold)
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


def _was_interrupted(error: BaseException | None) -> bool:
    """Tell whether Ctrl-C is behind an error. A compiled module may keep only the name of it, in its message."""
    if error is None:
        return False
    named = isinstance(error, KeyboardInterrupt) or "KeyboardInterrupt" in str(error)
    return named or _was_interrupted(error.__cause__ or error.__context__)
