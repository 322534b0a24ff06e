"""The report's section on heat: its keys in report.json, its warnings, its charts and its summary.

It gathers the temperatures of the parts, the cooking and the combined baking.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from cq_reflector.cache.layouts import enclosure_for
from cq_reflector.cache.ratings import ratings_for
from cq_reflector.geometry.model.circuit import PLUG_CURRENT, Circuit
from cq_reflector.geometry.model.parameters import HousingKind
from cq_reflector.reporting.chart import COOL, HOT, INK, Chart, ChartLine
from cq_reflector.reporting.cooking import (
    BAKING_ENTRIES,
    BATCH_ENTRIES,
    BakingStudy,
    CookingStudy,
    study_baking,
    study_cooking,
)
from cq_reflector.reporting.entries import entry, group, listing, taken_from
from cq_reflector.reporting.optics import Optics
from cq_reflector.reporting.subject import Subject
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.heat.catalogue import is_catalogue_type, nearest_model
from cq_reflector.solver.heat.cooking import PREHEATING, heat_to_cook, power_to_finish
from cq_reflector.solver.heat.limits import Assessment
from cq_reflector.solver.heat.loads import traced_loads
from cq_reflector.solver.heat.parts import HeatModel, Temperatures
from cq_reflector.solver.heat.ratings import ON_BAY, ON_PARTITION
from cq_reflector.solver.heat.touch import touched
from cq_reflector.solver.tracing.result import Trace

PARTS = {
    "mirror": "Mirror, at its hottest place",
    "lamp_glass": "Lamp's glass",
    "lamp_seals": "Lamp's seals",
    "air": "Air in the chamber",
    "roof": "Roof",
    "walls": "Walls",
    "tray": "Tray, when it is dry",
    "floor": "Floor",
    "door": "Door",
    "handle": "Door's handle",
    "partition": "Wall between chamber and control bay",
    "controls": "Controls",
    "bay_walls": "Outside of the control bay",
    "casing_air": "Air in the casing",
    "casing_roof": "Casing's roof",
    "casing_walls": "Casing's walls",
    "casing_floor": "Casing's floor",
    "casing_door": "Outer pane of the door",
}
"""The parts that the report shows, in their order, with their titles."""
OF_AN_ELEMENT = {"lamp_glass": "Element's sheath", "lamp_seals": "Element's seals"}


@dataclass(frozen=True)
class PartHeat:
    """One row of the table of temperatures, °C."""

    name: str
    title: str
    after_batch: float | None
    steady: float
    fan_stopped: float | None
    limit: float | None


@dataclass(frozen=True, eq=False)
class SheetHeat:
    """A mirror sheet's temperatures along its arc, °C, and how far it bows, mm."""

    name: str
    cells: Array
    movement: float


@dataclass(frozen=True, eq=False)
class HeatStudy:
    """The estimates of heat for one design. `bare` is traced without the mirror, and each sheet has a movement."""

    subject: Subject
    traced: Trace
    bare: Trace
    assessment: Assessment
    movements: tuple[float, ...]

    @cached_property
    def cooking(self) -> CookingStudy | None:
        """The cooking estimate. A heater has none."""
        if self.subject.design.housing.kind == HousingKind.HEATER:
            return None
        return study_cooking(self.subject, self.traced, self.bare)

    @cached_property
    def baking(self) -> BakingStudy | None:
        """The estimate of combined baking, if the design asks for it."""
        return study_baking(self.subject, self.traced)

    @cached_property
    def after_batch(self) -> Temperatures | None:
        """The temperatures at the end of one batch from a cold start, if there is such a batch."""
        frying = self.cooking.with_mirror.heating.time if self.cooking else None
        if frying is None:
            return None
        return self.assessment.model.after_batch(self.assessment.loads, 60 * PREHEATING, frying)

    @property
    def circuit(self) -> Circuit:
        """What the lamps and the fans draw."""
        box = self.assessment.model.enclosure
        return Circuit(self.subject.profile.lamp, box.casing.fans if box and box.casing else 0, self.assessment.ratings)

    @property
    def parts(self) -> list[PartHeat]:
        """The rows of the table of temperatures."""
        found, first = self.assessment, self.after_batch.parts if self.after_batch else {}
        steady, stopped, limits = found.steady.parts, found.stoppage.peaks if found.stoppage else {}, found.limits
        titles = PARTS | (OF_AN_ELEMENT if self.subject.profile.lamp.is_sheathed else {})
        return [
            PartHeat(name, title, first.get(name), steady[name], stopped.get(name), limits.get(name))
            for name, title in titles.items()
            if name in steady
        ]

    @property
    def sheets(self) -> list[SheetHeat]:
        """The mirror sheets in steady use."""
        names = (sheet.name for sheet in self.subject.profile.sheets)
        return [SheetHeat(*each) for each in zip(names, self.assessment.steady.sheets, self.movements, strict=True)]

    def faults(self) -> Iterator[str]:
        """Give the warnings that must be dealt with before the design is built, the gravest first."""
        yield from self.assessment.faults
        if self.cooking:
            yield from self.cooking.faults(self.assessment)

    def cautions(self) -> Iterator[str]:
        """Give the other warnings, which the designer should know but may accept."""
        yield from self.assessment.cautions
        if self.assessment.model.enclosure and (circuit := self.circuit).current > PLUG_CURRENT:
            yield (
                f"The grill draws {circuit.current:.1f} A. Above {PLUG_CURRENT} A it needs a fixed connection, and its"
                " timer, regulator and switches will be larger than those in the model. Check that yours fit."
            )
        for study in (self.cooking, self.baking):
            if study:
                yield from study.cautions()

    def charts(self) -> dict[str, Chart]:
        """Give the charts that heat.html shows, by name."""
        charts = {"mirror_temperature": self._mirror_chart()}
        return charts | ({"temperature": self.cooking.chart()} if self.cooking else {})

    def _mirror_chart(self) -> Chart:
        """Give the temperature along the arc, with the sheets laid end to end and a gap in the line between two."""
        widths = [sheet.blank_width for sheet in self.subject.profile.sheets]
        starts, lines = np.cumsum([0.0, *widths]), []
        for label, state, colour in (
            ("steady use", self.assessment.steady, HOT),
            ("one batch", self.after_batch, COOL),
        ):
            for number, cells in enumerate(state.sheets if state else ()):
                arc = starts[number] + widths[number] * (np.arange(len(cells)) + 0.5) / len(cells)
                lines.append(ChartLine("" if number else label, arc, cells, colour))
        limit = self.subject.profile.metal.changes
        lines.append(ChartLine(f"limit, {limit:g} °C", starts[[0, -1]], np.full(2, limit), INK, "dotted"))
        return Chart("Along the arc, mm from the back edge", "Temperature (estimate), °C", tuple(lines))


def study_heat(subject: Subject, optics: Optics) -> HeatStudy:
    """Estimate the temperatures of the parts from the traced light, and how the product cooks."""
    design, profile, boxing = subject.design, subject.profile, partial(enclosure_for, subject.design)
    model = HeatModel(profile, boxing(profile))
    weakest_lamp = power_to_finish(profile, design.cooking) if model.enclosure else 0.0
    loads, cased = traced_loads(profile, optics.traced), None
    if model.enclosure and not model.enclosure.casing:
        with suppress(DesignError):  # The stated sizes may leave no room for a casing.
            cased = enclosure_for(design.replace(housing={"casing": True}), profile)
    assessment = Assessment(model, loads, ratings_for(design, profile), boxing, cased, weakest_lamp)
    movements = tuple(bow.largest for bow in optics.running.deflections)
    return HeatStudy(subject, optics.traced, optics.bare, assessment, movements)


def summary_rows(report: dict[str, Any]) -> list[tuple[str, str]]:
    """Give this section's lines of the printed summary, as a label and a text, from the content of report.json."""
    heat, cooked, baked = report["heat"], report["cooking"], report["baking"]
    steady = {part["name"]: part["steady_c"] for part in heat["parts"]}
    shown = {"mirror": "mirror", "tray": "tray"}
    if "tray" in steady:
        shown[touched(steady)[0].part] = "outer metal"
    temperatures = ", ".join(f"{words} {steady[name]:.0f} °C" for name, words in shown.items() if name in steady)
    rows = [("Heat", f"{temperatures} in steady use, an estimate")]
    if cooked and cooked["time_s"] is None:
        rows.append(("Cooking", "never done, by the estimate"))
    elif cooked:
        kind = "an extrapolation" if cooked["extrapolation"] else "an estimate"
        rows.append(("Cooking", f"about {cooked['time_s']:.0f} s, {kind}"))
    if baked:
        with_current = f"{baked['combined_time_s']:.0f} s with {baked['voltage_v']:.0f} V"
        rows.append(("Baking", f"about {baked['time_s']:.0f} s, or {with_current}, an estimate"))
    return rows


_ASSESSMENT = (
    entry("mirror_max_c", "The hottest place of any mirror sheet.", lambda found: found.steady.parts["mirror"]),
    group(
        "larger_mirror",
        "A mirror that neither tints nor softens. It is null if this one does not, or if no such size was found.",
        entry("blank_width_mm", "The value for `reflector.blank_width`.", lambda mirror: mirror.blank_width),
        entry("lamp_height_mm", "The value for `lamp.height`.", lambda mirror: mirror.lamp_height),
        entry("opening_mm", "The value for `reflector.opening`.", lambda mirror: mirror.opening),
        entry(
            "door_opening_mm",
            "The value for `reflector.door_opening`. It is null unless the variant is side access.",
            lambda mirror: mirror.door_opening,
        ),
        of=lambda found: found.larger_mirror,
    ),
    entry("filament_w_mm", "The power on each mm of a lamp's filament.", lambda found: found.watts_per_mm),
    group(
        "balance_w",
        "The balance of energy in steady use.",
        entry("electric", "The power that the lamps draw from the mains.", lambda balance: balance.electric),
        entry("product", "The heat that the product takes away.", lambda balance: balance.product),
        entry("room", "The heat that passes to the room.", lambda balance: balance.room),
        of=lambda found: found.model.balance(found.loads),
    ),
    listing(
        "ratings",
        "Each bought part that heat can harm, against the temperature for which the parts list orders it.",
        entry("name", "Its name in the parts list.", lambda part: part.name),
        entry("title", "Its name in words.", lambda part: part.words),
        entry("steady_c", "Its temperature in steady use.", lambda part: part.steady),
        entry("fan_stopped_c", "Its peak after the fan stops. It is null without a casing.", lambda part: part.stopped),
        entry("rating_c", "Its rating.", lambda part: part.rating),
        of=lambda found: found.rated,
    ),
    entry(
        "cut_out_c",
        "The setting of the thermal cut-out. It is null for a heater.",
        lambda found: found.ratings.get(ON_PARTITION.name),
    ),
    group(
        "fan_stopped",
        "What follows if the fan stops in steady use. It is null without a casing.",
        entry("cut_out_c", "The setting of the cut-out in the fan's stream.", lambda found: found.ratings[ON_BAY.name]),
        entry(
            "opens_after_s",
            "The time until a cut-out opens, with food in the grill. It is null if the grill stays too cool for that.",
            lambda found: found.stoppage.seconds,
        ),
        of=lambda found: found.stoppage and found,
    ),
)

ENTRIES = (
    group(
        "heat",
        "An estimate of the temperatures, in a room at 20 °C. They are for steady use, unless a key says otherwise.",
        *taken_from(lambda heat: heat.assessment, *_ASSESSMENT),
        listing(
            "sheets",
            "Each mirror sheet in steady use.",
            entry("name", "The name of the sheet.", lambda sheet: sheet.name),
            entry(
                "steady_c",
                "The temperatures in equal steps of its arc, in the middle of its length.",
                lambda sheet: sheet.cells.round(1).tolist(),
            ),
            entry("movement_mm", "The most that it bows, beyond its even growth.", lambda sheet: sheet.movement),
            of=lambda heat: heat.sheets,
        ),
        listing(
            "parts",
            "The temperature of each part. A heater has only the mirror and the lamp.",
            entry("name", f"One of {', '.join(f'`{name}`' for name in PARTS)}.", lambda part: part.name),
            entry("title", "The name of the part in words.", lambda part: part.title),
            entry(
                "after_batch_c",
                "The temperature after one batch from a cold start. It is null if there is no cooking time.",
                lambda part: part.after_batch,
            ),
            entry("steady_c", "The temperature in steady use.", lambda part: part.steady),
            entry(
                "fan_stopped_c",
                "The peak after the fan stops, with food or without. It is null without a casing.",
                lambda part: part.fan_stopped,
            ),
            entry("limit_c", "The lowest limit of the part. It is null if it has none.", lambda part: part.limit),
            of=lambda heat: heat.parts,
        ),
    ),
    group(
        "circuit",
        "The electric supply. The diagram is `drawings/circuit.dxf`.",
        entry("power_w", "The power of the lamps and the fans together.", lambda circuit: circuit.power),
        entry("current_a", "The current that they draw.", lambda circuit: circuit.current),
        entry(
            "lamp_made_to_order",
            "It is true if the lamp is no catalogue type.",
            lambda circuit: not is_catalogue_type(circuit.lamp),
        ),
        entry(
            "nearest_lamp",
            "The nearest value of `lamp.model`. It is null for a sheathed element.",
            lambda circuit: None if circuit.lamp.is_sheathed else str(nearest_model(circuit.lamp)),
        ),
        of=lambda heat: heat.circuit,
    ),
    group(
        "cooking",
        "An estimate of the cooking. It is null for a heater.",
        entry("batch_kg", "The raw mass of one batch.", lambda study: study.with_mirror.raw_mass),
        *taken_from(lambda study: study.with_mirror, *BATCH_ENTRIES),
        entry(
            "heat_kj_kg",
            "The heat that takes a kilogram from raw to done, with any thawing and without evaporation.",
            lambda study: heat_to_cook(study.subject.design.cooking) / 1000,
        ),
        entry(
            "extrapolation",
            "The ways in which the design is far from the measured grill. The list is empty if it is near.",
            lambda study: study.departures,
        ),
        group(
            "no_mirror",
            "The same estimate for a grill without a mirror.",
            *BATCH_ENTRIES,
            of=lambda study: study.no_mirror,
        ),
        of=lambda heat: heat.cooking,
    ),
    group(
        "baking",
        "An estimate of combined baking. It is null unless the design has the table `[baking]`.",
        *BAKING_ENTRIES,
        of=lambda heat: heat.baking,
    ),
)
"""The keys of report.json that are read from a `HeatStudy`."""
