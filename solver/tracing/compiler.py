"""How the inner loops are compiled, and when they are compiled again."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the GIL, plain Python threads run the loops side by side. That avoids numba's threading layers, one of which
# aborts the process when two threads of a GUI enter it. The loops allocate nothing, so they need no reference counts.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile a function that Python calls, and keep it in numba's cache if any folder for that can be written.

    By itself numba notices a change only in the function's own file. It files the code under the function's name, so
    that name gets a digest of every module in the same folder. Compiled code must use nothing from another folder.
    """
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    try:
        dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)

    @wraps(dispatcher, updated=())
    def call(*arguments: object) -> object:
        try:
            return dispatcher(*arguments)
        except OSError:
            # The disk is too full for the cache. numba has compiled the code by now, and does not try to save it again.
            return dispatcher(*arguments)

    return cast(Function, call)


def inner(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


@cache
def _digest(folder: Path) -> str:
    sources = [Path(__file__), *sorted(folder.glob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources if path.is_file())).hexdigest()[:12]
