"""The part of a build that traces. It needs no CadQuery."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from cq_reflector.cache.profiles import Progress
from cq_reflector.cache.use import running_for
from cq_reflector.design.design import Design
from cq_reflector.solver.profile.profile import Profile

if TYPE_CHECKING:
    from cq_reflector.reporting.data import Report


@dataclass(frozen=True)
class BuildStudy:
    """`report` traces when it is called, so that the sheets can be drawn meanwhile. It lacks what the solids can tell.

    If the tolerances are too wide for the design, `caution` holds the figures that the drawings must print about it.
    `warnings` holds the same for the user, unless the report does.
    """

    report: Callable[[], Report] | None = None
    caution: dict[str, float] | None = None
    warnings: tuple[str, ...] = ()


def build_study(design: Design, profile: Profile, outputs: Collection[str], progress: Progress) -> BuildStudy:
    """Trace as much as the `outputs` need: all for the report, and what the tolerances cost for the drawings."""
    if "report" not in outputs and "drawings" not in outputs:
        return BuildStudy()
    from cq_reflector.reporting.data import make_report
    from cq_reflector.reporting.optics import tolerance_fault

    allowed = design.tracing.allowed_loss
    report = partial(make_report, design, profile, progress=progress) if "report" in outputs else None
    cost = running_for(design, profile).tolerance_cost
    if not (fault := tolerance_fault(cost, allowed)):
        return BuildStudy(report)
    shares = {"loss": round(100 * cost.own_loss), "allowed": 100 * allowed}
    figures = {"profile": cost.profile, "lamp": cost.lamp_position, **shares}
    return BuildStudy(report, figures, () if report else (fault,))
