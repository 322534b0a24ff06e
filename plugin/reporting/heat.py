"""The report's section on heat and cooking: its keys in report.json, its warnings, its charts and its summary."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cq_reflector.reporting.chart import GREY, HOT, INK, Chart, ChartLine
from cq_reflector.reporting.entries import entry, group, taken_from
from cq_reflector.reporting.optics import Optics
from cq_reflector.reporting.subject import Subject
from cq_reflector.solver.heat import cooking


@dataclass(frozen=True)
class CookedBatch:
    """How one batch heats up, and what it takes."""

    heating: cooking.Heating
    batch: cooking.Batch


@dataclass(frozen=True, eq=False)
class HeatStudy:
    """The cooking estimate, with the mirror and without it."""

    subject: Subject
    batch_mass: float
    with_mirror: CookedBatch
    no_mirror: CookedBatch

    def faults(self) -> Iterator[str]:
        """Give the warnings that must be dealt with before the design is built, the gravest first."""
        heating, done = self.with_mirror.heating, self.subject.design.cooking.end_temperature
        if heating.time is None:
            yield (
                f"By the cooking estimate the product levels off at {heating.limit:.0f} °C and never reaches"
                f" {done:g} °C. Raise lamp.power, or cook less at a time."
            )

    def cautions(self) -> Iterator[str]:
        """Give the other warnings, which the designer should know but may accept."""
        yield from ()

    def charts(self) -> dict[str, Chart]:
        """Give the charts that heat.html shows, by name."""
        without, done = self.no_mirror.heating, self.subject.design.cooking.end_temperature
        seconds = np.linspace(0, 1.1 * (without.time or 3 * without.time_constant), 100)
        lines = (
            ChartLine("with the mirror", seconds, self.with_mirror.heating.temperatures(seconds), HOT),
            ChartLine("no mirror", seconds, without.temperatures(seconds), GREY),
            ChartLine(f"done, {done:g} °C", seconds[[0, -1]], np.full(2, done), INK, "dotted"),
        )
        return {"temperature": Chart("Time, s", "Mean temperature (estimate), °C", lines)}


def study_heat(subject: Subject, optics: Optics) -> HeatStudy:
    """Estimate how the product cooks."""
    raw = cooking.batch_mass(subject.profile, subject.design.cooking)
    return HeatStudy(subject, raw, _cooked(subject, raw, with_mirror=True), _cooked(subject, raw, with_mirror=False))


def summary_rows(report: dict[str, Any]) -> list[tuple[str, str]]:
    """Give this section's lines of the printed summary, as a label and a text, from the content of report.json."""
    seconds = report["cooking"]["time_s"]
    return [("Cooking", "never done, by the estimate" if seconds is None else f"about {seconds:.0f} s, an estimate")]


def _cooked(subject: Subject, raw: float, *, with_mirror: bool) -> CookedBatch:
    profile, grill, grill_mass = subject.profile, subject.grill, None
    if grill:
        sheets = sum(each.part.mass for each in grill.instances if each.part.forming)
        grill_mass = grill.mass - (0 if with_mirror else sheets)
    return CookedBatch(
        cooking.heating(profile, subject.design.cooking, with_reflector=with_mirror),
        cooking.batch(raw, profile.lamp.power, grill_mass, with_reflector=with_mirror),
    )


_BATCH = (
    entry("time_s", "The time until the product is done. It is null if it never is.", lambda each: each.heating.time),
    entry("batch_min", "The working cycle of one batch.", lambda each: each.batch.minutes),
    entry("output_kg_h", "The mass of cooked food in an hour.", lambda each: each.batch.output),
    entry("energy_kwh_kg", "The energy for a kilogram of cooked food.", lambda each: each.batch.energy),
    entry("metal_kg_h_kg", "The grill's mass over its output. It is null in `check`.", lambda each: each.batch.metal),
)

ENTRIES = (
    group(
        "cooking",
        "An estimate of the cooking.",
        entry("batch_kg", "The raw mass of one batch.", lambda heat: heat.batch_mass),
        *taken_from(lambda heat: heat.with_mirror, *_BATCH),
        group("no_mirror", "The same estimate for a grill without a mirror.", *_BATCH, of=lambda heat: heat.no_mirror),
    ),
)
"""The keys of report.json that are read from a `HeatStudy`."""
