"""This module keeps the libraries loaded in CQ-editor.

After each render the editor takes the modules that the script imported out of `sys.modules`. Compiled ones cannot be
loaded twice, so the second render would fail in scipy, and the others would cost seconds again. An importer on
`sys.meta_path` outlives the render and hands the same libraries back. The user's own modules are still reloaded.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec
from pathlib import PurePath
from types import ModuleType


class _Keeper:
    """An importer that hands back the modules which the editor has unloaded."""

    def __init__(self) -> None:
        self.modules: dict[str, ModuleType] = {}

    def keep(self) -> None:
        new = sys.modules.keys() - self.modules.keys()
        libraries = {name for name in {name.partition(".")[0] for name in new} if _is_library(name)}
        self.modules |= {name: sys.modules[name] for name in new if name.partition(".")[0] in libraries}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        was_unloaded = name in self.modules and name not in sys.modules
        return ModuleSpec(name, self) if was_unloaded else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, blank: ModuleType) -> None:
        """Put the kept modules back. Python then takes whatever stands under the name of the module."""
        del sys.modules[blank.__name__]
        for name, module in self.modules.items():
            sys.modules.setdefault(name, module)


def in_editor() -> bool:
    """Tell whether the script runs inside CQ-editor."""
    return "cq_editor" in sys.modules


def keep_libraries() -> None:
    """Remember the libraries that are loaded by now. Outside CQ-editor this does nothing."""
    if in_editor():
        if not any(isinstance(finder, _Keeper) for finder in sys.meta_path):
            sys.meta_path.insert(0, _Keeper())
        next(finder for finder in sys.meta_path if isinstance(finder, _Keeper)).keep()


@contextmanager
def keeping_libraries() -> Iterator[None]:
    """Remember the libraries after a public function has run, because they load more of themselves as they work."""
    try:
        yield
    finally:
        keep_libraries()


def _is_library(name: str) -> bool:
    if name == "cq_reflector" or name in sys.stdlib_module_names:
        return True
    attributes = getattr(sys.modules.get(name), "__dict__", {})
    place = attributes.get("__file__") or next(iter(attributes.get("__path__", ())), None)
    return place is None or not {"site-packages", "dist-packages"}.isdisjoint(PurePath(place).parts)
