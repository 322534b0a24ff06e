"""Infrared mirrors that heat evenly.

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
    "Comparison",
    "Design",
    "DesignError",
    "DesignWarning",
    "FoundTolerances",
    "Inspection",
    "TraceResult",
    "compare",
    "export",
    "family",
    "find_tolerances",
    "inspect",
    "make_assembly",
    "make_body",
    "make_emitter_mount",
    "make_grate",
    "make_light",
    "make_profile_wire",
    "make_reflector",
    "make_tool",
    "plot_family",
    "register",
    "report",
    "solve",
    "trace",
]

if TYPE_CHECKING:
    from cq_reflector.api.comparison import compare
    from cq_reflector.api.inspection import inspect
    from cq_reflector.api.light import make_light
    from cq_reflector.api.optics import family, plot_family, solve
    from cq_reflector.api.results import FoundTolerances, TraceResult
    from cq_reflector.api.solids import (
        make_assembly,
        make_body,
        make_emitter_mount,
        make_grate,
        make_profile_wire,
        make_reflector,
        make_tool,
    )
    from cq_reflector.api.studies import find_tolerances, report, trace
    from cq_reflector.api.workplane import register
    from cq_reflector.design.design import Design
    from cq_reflector.output.build import export
    from cq_reflector.reporting.comparison import Comparison
    from cq_reflector.solver.inspection.inspection import Inspection
else:
    _WITHOUT_CADQUERY = {
        "Design": "design.design",
        "solve": "api.optics",
        "family": "api.optics",
        "plot_family": "api.optics",
        "trace": "api.studies",
        "report": "api.studies",
        "find_tolerances": "api.studies",
        "inspect": "api.inspection",
        "TraceResult": "api.results",
        "FoundTolerances": "api.results",
        "Inspection": "solver.inspection.inspection",
    }
    _WITH_CADQUERY = {
        "export": "output.build",
        "register": "api.workplane",
        "make_light": "api.light",
        "compare": "api.comparison",
        "Comparison": "reporting.comparison",
    }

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
