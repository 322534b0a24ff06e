"""Everything that the report says, gathered from its sections. It needs no CadQuery."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from cq_reflector.reporting import belt, cost, heat, mirror, optics, verdict, workpiece
from cq_reflector.reporting.entries import content_of, entry, group, taken_from
from cq_reflector.reporting.requirements import requirements_of
from cq_reflector.reporting.subject import Subject, overall_size

if TYPE_CHECKING:
    from cq_reflector.design.design import Design
    from cq_reflector.geometry.model.part import Assembly
    from cq_reflector.reporting.belt import BeltStudy
    from cq_reflector.reporting.workpiece import WorkpieceStudy
    from cq_reflector.solver.profile.profile import Profile
    from cq_reflector.solver.tracing.result import Trace

FORMAT = 1


@dataclass(frozen=True, eq=False)
class Report:
    """A design, and what each section of the report has found out about it.

    `given_mirror` is the trace of a mirror that the user has drawn, if there is one to compare with ours.
    """

    subject: Subject
    optics: optics.Optics
    heat: heat.HeatStudy
    cost: cost.CostStudy
    belt: BeltStudy | None = None
    workpiece: WorkpieceStudy | None = None
    given_mirror: Trace | None = None

    @property
    def _asked_for(self) -> list[BeltStudy | WorkpieceStudy]:
        return [study for study in (self.belt, self.workpiece) if study]

    @property
    def faults(self) -> tuple[str, ...]:
        """The warnings that must be dealt with before the design is built, the gravest first."""
        of_process = (fault for study in self._asked_for for fault in study.faults())
        return (*self.heat.faults(), *self.optics.faults(), *of_process)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every warning about the design, with the faults first."""
        profile, grill = self.subject.profile, self.subject.grill
        others = (*profile.warnings, *(grill.warnings if grill else ()), *self.optics.cautions(), *self.heat.cautions())
        of_process = (caution for study in self._asked_for for caution in study.cautions())
        return tuple(dict.fromkeys((*self.faults, *of_process, *others)))

    @cached_property
    def verdict(self) -> verdict.Verdict:
        """Whether the design is fit to build, and what to change first."""
        lines, faults = tuple(requirements_of(self.optics, self.heat, self.belt)), self.faults
        return verdict.judge(self.subject.profile.reflector.method, lines, faults, len(self.warnings) - len(faults))

    def as_dict(self) -> dict[str, Any]:
        """Give the content of report.json. A value that needs the solids is None without them."""
        return content_of(ENTRIES, self)


def make_report(
    design: Design,
    profile: Profile,
    grill: Assembly | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Report:
    """Study a design. Without its assembly, the report leaves out what only the solids can tell."""
    subject = Subject(design, profile, grill)
    light = optics.study_optics(subject, progress)
    warmth = heat.study_heat(subject, light)
    moving = belt.study_belt(subject)
    piece = workpiece.study_workpiece(subject, light.traced, moving)
    return Report(subject, light, warmth, cost.study_cost(subject, warmth), moving, piece)


def with_grill(report: Report, grill: Assembly) -> Report:
    """Add what the solids can tell to a report that was made without them. Nothing is traced again."""
    subject = replace(report.subject, grill=grill)
    light, warmth = replace(report.optics, subject=subject), replace(report.heat, subject=subject)
    return replace(report, subject=subject, optics=light, heat=warmth, cost=cost.study_cost(subject, warmth))


ENTRIES = (
    entry("format", "The version of this layout. New keys may be added without a new version.", lambda _: FORMAT),
    entry(
        "title", "The title of the design, from `drawing.title`.", lambda report: report.subject.design.drawing.title
    ),
    *taken_from(lambda report: report.verdict, verdict.ENTRY),
    *taken_from(lambda report: report.optics, optics.IN_USE),
    *taken_from(
        lambda report: report.subject.grill,
        group(
            "size_mm",
            "The overall size, as on the assembly drawing. It is null in `check`.",
            entry("length", "The size along the lamp.", lambda sizes: sizes[0]),
            entry("width", "The size from the front to the back.", lambda sizes: sizes[1]),
            entry("height", "The size from the bottom to the top.", lambda sizes: sizes[2]),
            of=lambda grill: grill and overall_size(grill),
        ),
        entry("mass_kg", "The mass without the product. It is null in `check`.", lambda grill: grill and grill.mass),
        entry(
            "chamber_volume_l",
            "The volume inside the body. It is null in `check`.",
            lambda grill: grill and grill.chamber_volume,
        ),
    ),
    *taken_from(lambda report: report.optics, *mirror.ENTRIES, *optics.ENTRIES),
    *taken_from(lambda report: report.given_mirror, mirror.GIVEN),
    *taken_from(lambda report: report.heat, *heat.ENTRIES),
    *taken_from(lambda report: report.belt, belt.ENTRY),
    *taken_from(lambda report: report.workpiece, workpiece.ENTRY),
    *taken_from(lambda report: report.cost, *cost.ENTRIES),
    group(
        "outline_smoothing_mm",
        "How far smoothing has moved your outline. It is null for the other shapes.",
        entry("largest", "The largest distance that a point has moved.", lambda shift: shift.largest),
        entry("rms", "The root mean square of the distances.", lambda shift: shift.rms),
        of=lambda report: report.subject.profile.section.smoothing,
    ),
    entry("warnings", "Every warning about the design, with the gravest first.", lambda report: list(report.warnings)),
)
"""Every key of report.json, in the order of the file."""
