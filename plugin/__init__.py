"""Infrared reflectors that heat evenly.

>>> import cq_reflector as cqr
>>> reflector = cqr.make_reflector(cqr.Design(product={"width": 90}))
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cq_reflector import errors
from cq_reflector.editor import keeping_libraries
from cq_reflector.errors import DesignWarning
from cq_reflector.solver.errors import DesignError

__all__ = [
    "Design",
    "DesignError",
    "DesignWarning",
    "export",
    "family",
    "make_assembly",
    "make_body",
    "make_emitter_mount",
    "make_grate",
    "make_profile_wire",
    "make_reflector",
    "plot_family",
    "register",
    "solve",
]

if TYPE_CHECKING:
    from cq_reflector.api.optics import family, plot_family, solve
    from cq_reflector.api.solids import (
        make_assembly,
        make_body,
        make_emitter_mount,
        make_grate,
        make_profile_wire,
        make_reflector,
    )
    from cq_reflector.api.workplane import register
    from cq_reflector.design.design import Design
    from cq_reflector.output.build import export
else:
    _WITHOUT_CADQUERY = {
        "Design": "design.design",
        "solve": "api.optics",
        "family": "api.optics",
        "plot_family": "api.optics",
    }
    _WITH_CADQUERY = {"export": "output.build", "register": "api.workplane"}

    @keeping_libraries()
    def __getattr__(name: str) -> object:
        """Importing CadQuery takes seconds, so a name's module is loaded when the name is first used."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name not in _WITHOUT_CADQUERY:
            errors.require_cadquery()
        module = _WITHOUT_CADQUERY.get(name) or _WITH_CADQUERY.get(name, "api.solids")
        return getattr(import_module(f"{__name__}.{module}"), name)

    def __dir__() -> list[str]:
        return __all__
