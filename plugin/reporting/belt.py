"""The report's section on a belt: the dose across it, its keys in report.json, and its warnings."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from cq_reflector.reporting.chart import GREY, HOT, Chart, ChartLine
from cq_reflector.reporting.entries import entry, group
from cq_reflector.reporting.subject import Subject
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.profile.profile import both_faces
from cq_reflector.solver.tracing.disturbance import Disturbance
from cq_reflector.solver.tracing.scene import scene_of

if TYPE_CHECKING:
    from cq_reflector.solver.workpiece.belt import Zone

REACH = 20
"""The light outside the zone is counted on a belt that is longer by this many times the lamps' height."""
WORTH_A_SHIELD = 0.05
"""Light outside the zone gets a warning if it adds more than this share to the dose."""
HEADROOM = 3.0
"""The least room between a moving product and a mirror, mm."""


@dataclass(frozen=True, eq=False)
class BeltStudy:
    """The belt runs at `speed` in mm/s. `target_speed` is the one that reaches the workpiece's target, if any does.

    `outside` is the light that falls on the belt before and after the zone, as a share of that within it.
    """

    subject: Subject
    zone: Zone
    speed: float
    target_speed: float | None
    outside: float

    @property
    def doses(self) -> Array:
        return self.zone.doses(self.speed)

    def faults(self) -> Iterator[str]:
        profile = self.subject.profile
        room = both_faces(profile.upper_sheets)[:, 1].min() + profile.lamp.height - profile.section.greatest_height
        if room < HEADROOM:
            yield (
                f"The mirror hangs in the way of the belt: it must rise by {math.ceil(HEADROOM - room)} mm to leave"
                f" {HEADROOM:g} mm above the product. Give a smaller reflector.blank_width, or a greater lamp.height,"
                ' with reflector.variant = "continuous".'
            )

    def cautions(self) -> Iterator[str]:
        if self.outside > WORTH_A_SHIELD:
            yield (
                f"Light that falls before and after the {self.zone.length:g} mm zone adds {100 * self.outside:.0f} % to"
                " the dose, and the figures leave it out. Shield the belt there, or run it that much faster."
            )

    def chart(self) -> Chart:
        half, doses = self.subject.profile.product.length / 2, self.doses
        edges = np.linspace(-half, half, len(doses) + 1)
        lines = (
            ChartLine("dose", np.repeat(edges, 2)[1:-1], np.repeat(doses, 2), HOT),
            ChartLine("mean", edges[[0, -1]], np.full(2, doses.mean()), GREY, "dashed"),
        )
        return Chart("Across the belt, X, mm", "Dose, kJ/m²", lines)


def study_belt(subject: Subject) -> BeltStudy | None:
    """Trace the zone in lanes, and find the speed. A design without a belt gives None."""
    design, profile = subject.design, subject.profile
    if design.belt is None:
        return None
    from cq_reflector.solver.tracing.trace import trace
    from cq_reflector.solver.workpiece.belt import LANES, STRIPS, Zone

    scene, product, piece = scene_of(profile, design.grate), profile.product, design.workpiece
    zone = Zone(trace(scene, design.tracing, cells=(STRIPS, LANES)).top.total, product.width, product.height)
    longer = 1 + REACH * profile.lamp.height / product.width
    everywhere = longer * trace(Disturbance(scale=(longer, 1)).applied(scene), design.tracing).top.mean
    found = zone.speed_for(piece, piece.target_temperature) if piece and piece.target_temperature is not None else None
    speed = found if found and design.belt.is_open("speed") else float(design.belt.speed)
    return BeltStudy(subject, zone, speed, found, max(0.0, everywhere / (float(zone.flux.mean()) or 1.0) - 1))


def summary_rows(report: dict[str, Any]) -> list[tuple[str, str]]:
    """Give this section's line of the printed summary, from the content of report.json."""
    if not (belt := report["belt"]):
        return []
    dose = f"{belt['dose_kj_m2']:.1f} kJ/m² at {belt['speed_mm_s']:.3g} mm/s"
    return [("Belt", f"{dose}, with a spread of {100 * belt['spread']:.1f} % across it")]


ENTRY = group(
    "belt",
    "The light that a point gets on its way through the heated zone. It is null without `[belt]`.",
    entry("speed_mm_s", "The speed for which the figures hold.", lambda study: study.speed),
    entry(
        "target_speed_mm_s", "The speed that reaches the workpiece's target, or null.", lambda study: study.target_speed
    ),
    entry("dose_kj_m2", "The mean dose across the belt.", lambda study: float(study.doses.mean())),
    entry("spread", "The root mean square of the lanes' deviations from it.", lambda study: study.zone.spread),
    entry("largest_deviation", "The largest of those deviations.", lambda study: study.zone.largest_deviation),
    entry("lanes_kj_m2", "The dose in each lane, from −X to +X.", lambda study: study.doses.round(3).tolist()),
    entry("outside", "The share that light outside the zone would add to the dose.", lambda study: study.outside),
)
"""The key of report.json that is read from a `BeltStudy`."""
