"""The report's section on a workpiece: its temperatures, their keys in report.json, and their warnings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from cq_reflector.reporting.belt import BeltStudy
from cq_reflector.reporting.chart import COOL, GREY, HOT, INK, Chart, ChartLine
from cq_reflector.reporting.entries import entry, group, taken_from
from cq_reflector.reporting.subject import Subject
from cq_reflector.solver.tracing.result import Trace
from cq_reflector.solver.workpiece.parameters import Workpiece

if TYPE_CHECKING:
    from cq_reflector.solver.workpiece.conduction import Warming

OVERSHOOT, SHORTFALL = 0.1, 0.02
"""The shares of the wanted rise by which the surface may pass the target, and a belt's product may stay below it."""


@dataclass(frozen=True, eq=False)
class WorkpieceStudy:
    """How the workpiece warms at rest, or on its way through the zone of a `belt`."""

    workpiece: Workpiece
    warming: Warming
    belt: BeltStudy | None

    @property
    def time(self) -> float | None:
        """The time under the lamps, s. It is None if the workpiece at rest never reaches its target."""
        return None if self.warming.is_short else float(self.warming.times[-1])

    def faults(self) -> Iterator[str]:
        if (target := self.workpiece.target_temperature) is None:
            return
        reached, remedy = self.warming.mean[-1], "Give a higher lamp.rated_power or lamp.count, or a lower target."
        if self.warming.is_short:
            yield f"The workpiece never reaches {target:g} °C, because its losses stop it at {reached:.0f} °C. {remedy}"
        elif self.belt and self.belt.target_speed is None:
            yield f"No speed of the belt lets the workpiece leave at {target:g} °C, because of its losses. {remedy}"
        elif self.belt and reached < target - SHORTFALL * (target - self.workpiece.start_temperature):
            yield (
                f"The workpiece leaves the heater at {reached:.0f} °C, but its target is {target:g} °C."
                f" Set belt.speed = {self.belt.target_speed:.3g}."
            )

    def cautions(self) -> Iterator[str]:
        if (target := self.workpiece.target_temperature) is None:
            return
        allowed, found = target + OVERSHOOT * (target - self.workpiece.start_temperature), self.warming
        if found.hottest.max() <= allowed:
            return
        remedy = "A lower lamp.rated_power gives the heat more time to spread, and a more even flux helps too."
        if self.belt and self.belt.target_speed and self.belt.target_speed > (1 + SHORTFALL) * self.belt.speed:
            remedy = f"Set belt.speed = {self.belt.target_speed:.3g}."
        yield (
            f"The workpiece's surface overshoots: it reaches {found.hottest.max():.0f} °C, and the target is {target:g}"
            f" °C. Its coldest place ends at {found.coldest[-1]:.0f} °C. {remedy}"
        )

    def chart(self) -> Chart:
        found, target = self.warming, self.workpiece.target_temperature
        x = found.times * (self.belt.speed if self.belt else 1)
        lines = [
            ChartLine("hottest", x, found.hottest, HOT),
            ChartLine("mean", x, found.mean, INK),
            ChartLine("coldest", x, found.coldest, COOL),
        ]
        if target is not None:
            lines.append(ChartLine("target", x[[0, -1]], np.full(2, target), GREY, "dashed"))
        return Chart("Way through the zone, mm" if self.belt else "Time, s", "Temperature, °C", tuple(lines))


def study_workpiece(subject: Subject, traced: Trace, belt: BeltStudy | None) -> WorkpieceStudy | None:
    """Warm the workpiece under the traced flux, averaged along the lamp. A design without one gives None."""
    if (workpiece := subject.design.workpiece) is None:
        return None
    if belt:
        return WorkpieceStudy(workpiece, belt.zone.passage(workpiece, belt.speed), belt)
    from cq_reflector.solver.workpiece.conduction import at_rest

    top, underside = (surface.strips.mean(axis=1) for surface in (traced.top, traced.underside))
    return WorkpieceStudy(workpiece, at_rest(workpiece, subject.profile.section, top, underside), None)


def summary_rows(report: dict[str, Any]) -> list[tuple[str, str]]:
    """Give this section's line of the printed summary, from the content of report.json."""
    if not (piece := report["workpiece"]):
        return []
    when = "at most" if piece["time_s"] is None else f"after {piece['time_s']:.1f} s"
    return [("Workpiece", f"{piece['mean_c']:.0f} °C {when}, from {piece['min_c']:.0f} to {piece['max_c']:.0f} °C")]


ENTRY = group(
    "workpiece",
    "The temperatures at the end of the heating, or of a belt's zone. It is null without `[workpiece]`.",
    entry("time_s", "The time under the lamps. It is null if the target is never reached.", lambda study: study.time),
    *taken_from(
        lambda study: study.warming,
        entry("mean_c", "The mean over the section.", lambda found: float(found.mean[-1])),
        entry("max_c", "The hottest place.", lambda found: float(found.hottest[-1])),
        entry("min_c", "The coldest place.", lambda found: float(found.coldest[-1])),
        entry("peak_c", "The hottest place at any time.", lambda found: float(found.hottest.max())),
        entry(
            "history",
            "Rows of the time in s, and of the hottest, the mean and the coldest temperature.",
            lambda found: np.column_stack([found.times, found.hottest, found.mean, found.coldest]).round(3).tolist(),
        ),
    ),
)
"""The key of report.json that is read from a `WorkpieceStudy`."""
