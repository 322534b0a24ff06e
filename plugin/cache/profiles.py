"""The profile of a design, solved once and shared by every call that needs it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

from cq_reflector.design.design import Design
from cq_reflector.drawings.parameters import HEATER_TITLE, Drawing
from cq_reflector.errors import warn
from cq_reflector.geometry.model.parameters import HousingKind
from cq_reflector.solver.parameters import Lamp, Method, Product, Reflector
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing import solve as solver
from cq_reflector.solver.sizing.advice import warnings_for
from cq_reflector.solver.tailoring.conditions import Demands
from cq_reflector.solver.tailoring.parameters import Tailored
from cq_reflector.solver.tailoring.stored import changed_keys, restored, stored
from cq_reflector.solver.tracing.parameters import Tracing

Progress = Callable[[str, float], None] | None
"""Called with a stage's name and the fraction of it that is done."""
MOST_NAMED = 4
"""A warning names no more changed keys than this."""


def shared_profile(design: Design, progress: Progress = None) -> Profile:
    """The cache's own profile, whose arrays must not be changed."""
    request = _Request(design.product, design.lamp, design.reflector, design.tolerances.placement, progress)
    if design.reflector.method == Method.TAILORED:
        request = replace(request, demands=_demands(design), table=design.tailored)
    profile = _solved(request)
    warn(profile.warnings)
    return profile


def used_design(design: Design, profile: Profile) -> Design:
    """The design with every value that it left open, and with its tailored faces."""
    tables = {"product": profile.product, "lamp": profile.lamp, "reflector": profile.reflector}
    drawing = replace(design.drawing, language=design.drawing.sheet_language)
    if design.housing.kind == HousingKind.HEATER and drawing.title == Drawing().title:
        drawing = replace(drawing, title=HEATER_TITLE)
    faces = stored(profile, _demands(design)) if profile.reflector.method == Method.TAILORED else Tailored()
    return design.model_copy(update={**tables, "drawing": drawing, "tailored": faces})


def _demands(design: Design) -> Demands:
    """Tailoring uses rays of its own, so it takes only the options of the model from `[tracing]`."""
    given = design.tracing
    tracing = Tracing(slope_error=given.slope_error, steam=given.steam, grate_shadow=given.grate_shadow)
    demands = Demands(tracing, design.tolerances.placement)
    return replace(demands, grate=design.grate) if given.grate_shadow else demands


@dataclass(frozen=True)
class _Request:
    """All that a profile depends on, so that another title or tolerance does not solve it again."""

    product: Product
    lamp: Lamp
    reflector: Reflector
    placement: float
    progress: Progress = field(compare=False)
    demands: Demands | None = None
    table: Tailored = field(default_factory=Tailored)


@lru_cache(maxsize=16)
def _solved(request: _Request) -> Profile:
    analytic, demands = (
        solver.solve_profile(request.product, request.lamp, request.reflector, request.placement),
        request.demands,
    )
    if demands is None:
        return analytic
    from cq_reflector.solver.tailoring.tailor import tailor
    from cq_reflector.solver.tailoring.verdict import verdict

    changed = changed_keys(request.table, analytic, demands) if request.table.sheets else []
    if request.table.sheets and not changed:
        profile = restored(analytic, request.table.sheets)
    else:
        profile = tailor(
            analytic, demands, request.reflector, request.progress, height_is_open="height" in request.lamp.open_keys
        )
    warnings = [*warnings_for(profile, request.product), *verdict(profile, request.reflector, demands)]
    if changed:
        names = ", ".join(changed[:MOST_NAMED]) + (" and more" if len(changed) > MOST_NAMED else "")
        warnings.append(
            f"The design has changed since its stored mirror was tailored ({names}), so the mirror is tailored again."
            " Parts that were made to the stored mirror do not match the new one."
        )
    return replace(profile, warnings=tuple(warnings))
