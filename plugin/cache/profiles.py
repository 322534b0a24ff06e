"""The profile of a design, solved once and shared by every call that needs it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

from cq_reflector.design.design import Design
from cq_reflector.errors import warn
from cq_reflector.solver.parameters import Lamp, Method, Product, Reflector
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing import solve as solver
from cq_reflector.solver.sizing.advice import unused_sizes
from cq_reflector.solver.tracing.parameters import Tracing

Progress = Callable[[str, float], None] | None
"""Called with a stage's name and the fraction of it that is done."""


def shared_profile(design: Design, progress: Progress = None) -> Profile:
    """The cache's own profile, whose arrays must not be changed."""
    tracing = design.tracing if design.reflector.method == Method.TAILORED else None
    profile = _solved(_Request(design.product, design.lamp, design.reflector, design.lamp.open_keys, tracing, progress))
    warn(profile.warnings)
    return profile


def used_design(design: Design, profile: Profile) -> Design:
    """The design with every value that it left open."""
    tables = {"product": profile.product, "lamp": profile.lamp, "reflector": profile.reflector}
    drawing = replace(design.drawing, language=design.drawing.sheet_language)
    return design.model_copy(update={**tables, "drawing": drawing})


@dataclass(frozen=True)
class _Request:
    """All that a profile depends on, so that another title or tolerance does not solve it again."""

    product: Product
    lamp: Lamp
    reflector: Reflector
    open_keys: frozenset[str]
    tracing: Tracing | None
    progress: Progress = field(compare=False)


@lru_cache(maxsize=16)
def _solved(request: _Request) -> Profile:
    profile = solver.solve_profile(request.product, request.lamp, request.reflector)
    if request.tracing is None:
        return profile
    from cq_reflector.solver.tailoring.tailor import tailor

    tailored = tailor(profile, request.tracing, request.progress)
    # Tailoring solves the values that were used, so it cannot tell which of the given ones were not.
    warnings = dict.fromkeys([*unused_sizes(profile.product, request.product), *tailored.warnings])
    return replace(tailored, warnings=tuple(warnings))
