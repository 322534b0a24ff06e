"""The profile of a design, solved once and shared by every call that needs it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

from cq_reflector.cache.use import use_of
from cq_reflector.design.design import Design
from cq_reflector.design.unused import unused_keys
from cq_reflector.drawings.parameters import HEATER_TITLE, Drawing
from cq_reflector.errors import warn
from cq_reflector.geometry.model.parameters import HousingKind
from cq_reflector.solver.parameters import Lamp, Method, Product, Reflector, nearest_allowed
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.advice import warnings_for
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tailoring import stored
from cq_reflector.solver.tailoring.cautions import forming_cautions
from cq_reflector.solver.tailoring.parameters import Tailored
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.use.circumstances import Use
from cq_reflector.solver.use.parameters import Requirements

Progress = Callable[[str, float], None] | None
"""Called with a stage's name and the fraction of it that is done."""
MOST_NAMED = 4
"""A warning names no more changed keys than this."""
STILL_MATCHES = 0.1
"""A mirror that has moved by no more than this share of its profile zone is the same part."""
IGNORED = (
    "The design stores a tailored mirror, but its method is analytic, so the stored mirror is not used. To use it, set"
    ' reflector.method = "tailored". Otherwise delete the [tailored] tables.'
)


def shared_profile(design: Design, progress: Progress = None) -> Profile:
    """Return the cache's own profile, whose arrays must not be changed."""
    profile = _analytic(design.product, design.lamp, design.reflector, design.tolerances.placement)
    if design.reflector.method == Method.TAILORED:
        # Tailoring samples rays of its own, so it takes only the options of the model from `[tracing]`.
        use = use_of(design)
        use = replace(use, tracing=Tracing(**{name: getattr(use.tracing, name) for name in stored.MODEL_OPTIONS}))
        given = design.product, design.lamp, design.reflector
        if design.tailored.sheets and (kept := _kept(profile, design.product, use.tracing, use.grate, design.tailored)):
            profile = kept
        else:
            profile = _tailored(profile, *given, use, _for_tailoring(design), design.tailored, _Uncounted(progress))
    is_ignored = design.reflector.method == Method.ANALYTIC and bool(design.tailored.sheets)
    if remarks := (*[IGNORED] * is_ignored, *unused_keys(design, profile)):
        profile = _remarked(profile, remarks)
    warn(profile.warnings)
    return profile


def used_design(design: Design, profile: Profile) -> Design:
    """The design with every value that it left open, and with its tailored faces."""
    tables = {"product": profile.product, "lamp": profile.lamp, "reflector": profile.reflector}
    drawing = replace(design.drawing, language=design.drawing.sheet_language)
    if design.housing.kind == HousingKind.HEATER and drawing.title == Drawing().title:
        drawing = replace(drawing, title=HEATER_TITLE)
    faces = (
        stored.table_of(profile, design.tracing, design.grate)
        if profile.reflector.method == Method.TAILORED
        else Tailored()
    )
    return design.model_copy(update={**tables, "drawing": drawing, "tailored": faces})


def _for_tailoring(design: Design) -> Requirements:
    """Return the requirements that a mirror's size can help to meet. No size makes the dose across a belt more even."""
    if design.belt is None:
        return design.requirements
    return replace(design.requirements, spread=nearest_allowed(Requirements, "spread", math.inf), around=None)


@dataclass(frozen=True)
class _Uncounted:
    """An argument that does not count in a cache's key."""

    progress: Progress = field(compare=False)


_analytic = lru_cache(maxsize=16)(solve_profile)


@lru_cache(maxsize=16)
def _remarked(profile: Profile, remarks: tuple[str, ...]) -> Profile:
    return replace(profile, warnings=(*profile.warnings, *remarks))


@lru_cache(maxsize=16)
def _kept(analytic: Profile, given: Product, tracing: Tracing, grate: Grate, table: Tailored) -> Profile | None:
    """Return the stored mirror, unless the design has changed so that it no longer serves."""
    stored.check_unedited(table)
    if stored.changed_keys(table, analytic, tracing, grate):
        return None
    profile = stored.restored(analytic, table.sheets)
    if stored.changed_keys(table, analytic, tracing, grate, among=stored.LIMIT_KEYS) and not stored.keeps_limits(
        profile
    ):
        return None
    return _with_warnings(profile, given)


@lru_cache(maxsize=16)
def _tailored(
    analytic: Profile,
    product: Product,
    lamp: Lamp,
    reflector: Reflector,
    use: Use,
    wanted: Requirements,
    former: Tailored,
    shown: _Uncounted,
) -> Profile:
    from cq_reflector.solver.tailoring.sizes import is_open, larger_mirrors
    from cq_reflector.solver.tailoring.tailor import tailor

    profile = tailor(analytic, use, wanted, larger_mirrors(analytic, reflector, lamp), shown.progress)
    profile = _with_warnings(replace(profile, size_was_sought=is_open(reflector, lamp)), product)
    if not former.sheets:
        return profile
    changed = stored.changed_keys(former, analytic, use.tracing, use.grate)
    changed = changed or stored.changed_keys(former, analytic, use.tracing, use.grate, among=stored.LIMIT_KEYS)
    names = ", ".join(changed[:MOST_NAMED]) + (" and more" if len(changed) > MOST_NAMED else "")
    moved = stored.distance(former.sheets, profile.sheets)
    if moved is None:
        outcome = "It has other sheets now, so parts that were made to the stored mirror do not match it."
    else:
        match = "still match" if moved <= STILL_MATCHES * use.profile_zone else "do not match"
        outcome = f"It has moved by up to {moved:.2f} mm, so parts that were made to the stored mirror {match} it."
    cause = f"The design has changed since its stored mirror was tailored ({names}), so the mirror is tailored again."
    return replace(profile, warnings=(*profile.warnings, f"{cause} {outcome}"))


def _with_warnings(profile: Profile, given: Product) -> Profile:
    return replace(profile, warnings=(*warnings_for(profile, given), *forming_cautions(profile)))
