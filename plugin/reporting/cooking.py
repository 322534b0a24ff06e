"""The report's sections on cooking and on combined baking: their keys in report.json, their warnings and a chart."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cq_reflector.reporting.chart import GREY, HOT, INK, Chart, ChartLine
from cq_reflector.reporting.entries import entry, taken_from
from cq_reflector.reporting.subject import Subject
from cq_reflector.solver.heat import cooking
from cq_reflector.solver.heat.baking import BakedSlab, bake
from cq_reflector.solver.heat.limits import Assessment
from cq_reflector.solver.heat.loads import total_power
from cq_reflector.solver.heat.remedies import Power, as_stated
from cq_reflector.solver.parameters import Shape
from cq_reflector.solver.tracing.result import Trace

RESERVE = 0.5
"""An advised lamp has this much in reserve, so that the product gets done in good time."""
SAFE_VOLTAGE = 50.0
"""Above this alternating voltage, bare electrodes can give a dangerous shock, V."""


@dataclass(frozen=True, eq=False)
class CookedBatch:
    """How one batch heats up in the light of a trace, and what it takes."""

    subject: Subject
    traced: Trace
    with_mirror: bool

    @cached_property
    def share(self) -> float:
        """The share of the lamps' light that reaches the product's top and its underside."""
        return cooking.light_share(self.subject.profile, self.traced.top.mean, self.traced.underside.mean)

    @cached_property
    def heating(self) -> cooking.Heating:
        """The product's mean temperature over time."""
        return cooking.heating(self.subject.profile, self.subject.design.cooking, self.share)

    @property
    def raw_mass(self) -> float:
        """The mass of the raw batch, kg."""
        return cooking.batch_mass(self.subject.profile, self.subject.design.cooking)

    @cached_property
    def batch(self) -> cooking.Batch | None:
        """The working cycle. There is none if the product never gets done."""
        if self.heating.time is None:
            return None
        grill, grill_mass = self.subject.grill, None
        if grill:
            sheets = sum(each.part.mass for each in grill.instances if each.part.forming)
            grill_mass = grill.mass - (0 if self.with_mirror else sheets)
        power = total_power(self.subject.profile)
        return cooking.batch(self.raw_mass, power, grill_mass, self.heating.time, self.share)


@dataclass(frozen=True, eq=False)
class CookingStudy:
    """The cooking estimate, with the mirror and without it."""

    subject: Subject
    with_mirror: CookedBatch
    no_mirror: CookedBatch

    @property
    def departures(self) -> list[str]:
        """The ways in which the design is far from the published grill."""
        return list(cooking.departures(self.subject.profile, self.subject.design.cooking, self.with_mirror.share))

    def faults(self, assessment: Assessment) -> Iterator[str]:
        """Give a warning if the product never gets done. It advises no lamp that the parts could not stand."""
        heating, food = self.with_mirror.heating, self.subject.design.cooking
        if heating.time is None:
            wanted = max(1.0, cooking.power_to_finish(self.subject.profile, food, RESERVE))
            enough = as_stated(self.subject.profile.lamp, wanted, math.ceil)
            power = min(enough, assessment.safe_power, key=lambda each: each.light)
            remedy = f"Set {power.setting}."
            if power.light <= assessment.weakest_lamp:
                remedy = "A lamp that is strong enough would overheat the grill, so use a smaller product."
            yield (
                f"By the cooking estimate the product levels off at {heating.limit:.0f} °C and never reaches"
                f" {food.end_temperature:g} °C. {remedy}"
            )

    def cautions(self) -> Iterator[str]:
        """Give a warning if the time is an extrapolation."""
        if self.departures and self.with_mirror.heating.time is not None:
            yield (
                f"The cooking time is an extrapolation from one published grill: {'; '.join(self.departures)}."
                " Cook a trial batch before you rely on it."
            )

    def chart(self) -> Chart:
        """Give the product's mean temperature over time. Each line ends where the product is done."""
        lines, done = [], self.subject.design.cooking.end_temperature
        for label, each, colour in (("with the mirror", self.with_mirror, HOT), ("no mirror", self.no_mirror, GREY)):
            seconds = np.linspace(0, each.heating.time or 3 * each.heating.time_constant, 100)
            lines.append(ChartLine(label, seconds, each.heating.temperatures(seconds), colour))
        span = np.array([0, 1.1 * max(line.x[-1] for line in lines)])
        lines.append(ChartLine(f"done, {done:g} °C", span, np.full(2, done), INK, "dotted"))
        return Chart("Time, s", "Mean temperature (estimate), °C", tuple(lines))


@dataclass(frozen=True, eq=False)
class BakingStudy:
    """The baked slab, and the power of one lamp that gives it its share of infrared light."""

    slab: BakedSlab
    lamp_power: Power | None
    is_slab: bool

    def cautions(self) -> Iterator[str]:
        """Give the warnings about the baking estimate."""
        if not self.is_slab:
            yield (
                "The baking estimate is for a slab, so it takes the product as a slab of the same base and volume."
                ' If the product is a slab, set product.shape = "flat".'
            )
        if self.slab.voltage > SAFE_VOLTAGE:
            yield (
                f"Combined baking needs {self.slab.voltage:.0f} V on the food. Above {SAFE_VOLTAGE:g} V, nobody must"
                " be able to touch the food or the electrodes while the current flows."
            )


def study_cooking(subject: Subject, traced: Trace, bare: Trace) -> CookingStudy:
    """Estimate how the product cooks in the light of these two traces."""
    return CookingStudy(subject, CookedBatch(subject, traced, True), CookedBatch(subject, bare, False))


def study_baking(subject: Subject, traced: Trace) -> BakingStudy | None:
    """Estimate the combined baking of the product, if the design asks for it."""
    design, profile = subject.design, subject.profile
    if design.baking is None:
        return None
    section, mass = profile.section, cooking.batch_mass(profile, design.cooking)
    slab = bake(design.baking, mass, profile.product.length, section.width, section.area / section.width)
    share = cooking.light_share(profile, traced.top.mean)
    lamp_power = as_stated(profile.lamp, slab.infrared_power / share / profile.lamp.count) if share else None
    return BakingStudy(slab, lamp_power, profile.product.shape == Shape.FLAT)


BATCH_ENTRIES = (
    entry("time_s", "The time until the product is done. It is null if it never is.", lambda each: each.heating.time),
    *taken_from(
        lambda each: each.batch,
        entry(
            "batch_min",
            "The working cycle of one batch. It and the next three are null if the product never gets done.",
            lambda batch: batch and batch.minutes,
        ),
        entry("output_kg_h", "The mass of cooked food in an hour.", lambda batch: batch and batch.output),
        entry(
            "energy_kwh_kg", "The lamps' energy for a kilogram of cooked food.", lambda batch: batch and batch.energy
        ),
        entry(
            "metal_kg_h_kg",
            "The grill's mass over its output. It is null in `check`.",
            lambda batch: batch and batch.metal,
        ),
    ),
    entry("light_share", "The share of the light that reaches the top and the underside.", lambda each: each.share),
)
"""The keys that are read from a `CookedBatch`."""

BAKING_ENTRIES = (
    *taken_from(
        lambda baking: baking.slab,
        entry("heat_kj", "The heat that the slab needs.", lambda slab: (slab.core_heat + slab.crust_heat) / 1000),
        entry("core_kj", "The part of that heat that the core needs.", lambda slab: slab.core_heat / 1000),
        entry("crust_kj", "The part of that heat that the crust needs.", lambda slab: slab.crust_heat / 1000),
        entry("time_s", "The time with the hot plate and the light alone.", lambda slab: slab.time),
        entry("combined_time_s", "The time with a current through the slab too.", lambda slab: slab.combined_time),
        entry("voltage_v", "The voltage between electrodes on the two long sides.", lambda slab: slab.voltage),
        entry("electrode_gap_mm", "The distance between those electrodes.", lambda slab: slab.electrode_gap),
        entry("infrared_w", "The power that the light must give to the slab.", lambda slab: slab.infrared_power),
        entry("infrared_kw_m2", "That power over the area of the slab's base.", lambda slab: slab.infrared_flux),
    ),
    *taken_from(
        lambda baking: baking.lamp_power,
        entry("lamp_power_w", "The value of `lamp.power` that gives that light.", lambda power: power and power.light),
        entry(
            "lamp_setting",
            "The same as a line of the design file, by the key that your design states.",
            lambda power: power and power.setting,
        ),
    ),
)
"""The keys that are read from a `BakingStudy`."""
