"""The report's section on the light: what is traced, its keys in report.json, and its warnings."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cq_reflector.cache.layouts import play_for
from cq_reflector.cache.use import running_for
from cq_reflector.reporting.entries import entry, group, listing, taken_from
from cq_reflector.reporting.subject import Subject
from cq_reflector.solver.heat.remedies import as_stated
from cq_reflector.solver.parameters import Back
from cq_reflector.solver.quality.facets import Facets, step_bend
from cq_reflector.solver.quality.results import Cause, OtherProduct, ToleranceCost
from cq_reflector.solver.quality.waviness import WAVE_SPAN, waviness_limit
from cq_reflector.solver.sizing.advice import meets_product
from cq_reflector.solver.tracing.result import Trace
from cq_reflector.solver.tracing.scene import faceted_mirror, scene_of

if TYPE_CHECKING:
    from cq_reflector.solver.quality.survey import Figures
    from cq_reflector.solver.use.running import Running

ESTIMATE_MARGIN = 1.2
"""The report's cost of the tolerances is good to a fifth of itself, or to a point."""
NEGLIGIBLE = 0.2
"""Tolerances that add less than this share to the unevenness that is there anyway are not what is wrong."""
STRESS_MARGIN = 1.05
LEAST_UNDERSIDE = 0.2
"""An underside that gets less than this share of the top's flux will not brown."""


@dataclass(frozen=True, eq=False)
class Optics:
    """`traced` is the grill as modelled, `step_bent` the same with faceted sheets, and `bare` has no mirror at all.

    Those three are cold and exact. `running` is the hot grill, and `in_use` holds the figures of its samples.
    """

    subject: Subject
    traced: Trace
    bare: Trace
    step_bent: Trace
    facets: tuple[Facets, ...]
    tolerance_cost: ToleranceCost
    causes: tuple[Cause, ...]
    misplaced: tuple[OtherProduct, ...]
    resized: tuple[OtherProduct, ...]
    running: "Running"
    in_use: "Figures"

    @property
    def movement(self) -> float:
        """The most that any hot sheet bows, mm."""
        return max(bow.largest for bow in self.running.deflections)

    def faults(self) -> Iterator[str]:
        """Give the warnings that must be dealt with before the design is built, the gravest first."""
        if meets_product(self.subject.profile):
            yield (
                "A product of the stated sizes can touch the mirror, where tolerances.placement lets it lie. Give a"
                " smaller placement or range, or a wider reflector.opening."
            )
        yield from self._overstress()
        cost, allowed = self.tolerance_cost, self.subject.design.tracing.allowed_loss
        # The errors of making move the light along a belt's way, which leaves its dose as it is.
        if self.subject.design.belt is None and (warning := tolerance_fault(cost, allowed)):
            yield warning

    def cautions(self) -> Iterator[str]:
        """Give the other warnings, which the designer should know but may accept."""
        below, above = self.traced.underside.mean, self.traced.top.mean
        if self.subject.profile.reflector.underside and below < LEAST_UNDERSIDE * above:
            yield (
                f"The underside gets only {below:.1f} kW/m², which is {100 * below / above:.0f} % of what the top gets."
                " That is too little to brown it, so the product must still be turned. The mirrors below the grate"
                " are hardly worth their metal: consider reflector.underside = false."
            )

    def _overstress(self) -> Iterator[str]:
        """Give a warning for the sheet whose uneven heat would bend it most for good."""
        profile, strains = self.subject.profile, self.running.strain
        if (strain := max(strains)) > 1:
            number = strains.index(strain)
            sheet, stress = profile.sheets[number], self.running.deflections[number].stress
            # The stress grows more slowly than the power, but the metal also gains strength as it cools.
            power = as_stated(profile.lamp, profile.lamp.power / (STRESS_MARGIN * strain) ** 1.5, math.floor)
            paint = (
                ' A mirror with reflector.back = "black" stands more.' if profile.reflector.back == Back.BRIGHT else ""
            )
            yield (
                f"The hot {sheet.name} has a stress of {stress:.0f} MPa, but its metal may yield at"
                f" {stress / strain:.0f} MPa there. It would bend for good. Set {power.setting} or less.{paint}"
            )


def tolerance_fault(cost: ToleranceCost, allowed_loss: float) -> str | None:
    """Give the warning for tolerances that clearly cost more than is allowed, or None."""
    if cost.own_loss <= max(ESTIMATE_MARGIN * allowed_loss + 0.01, NEGLIGIBLE * cost.floor):
        return None
    return (
        f"Tolerances of {cost.profile:g} mm on the profile and {cost.lamp_position:g} mm on the lamp can cost"
        f" this design {100 * cost.own_loss:.0f} points of evenness, but tracing.allowed_loss allows only"
        f" {100 * allowed_loss:g}. Run `cq-reflector tolerance` to find tolerances that hold."
    )


def study_optics(subject: Subject, progress: Callable[[str, float], None] | None = None) -> Optics:
    """Trace the design as drawn, without mirrors, with step-bent sheets, as made, and in use."""
    # Loading the tracer takes a while, and a finished report can be written without it.
    from cq_reflector.solver.quality import placement
    from cq_reflector.solver.tracing.trace import trace

    profile, tracing, limits = subject.profile, subject.design.tracing, subject.design.tolerances
    scene = faceted = scene_of(profile, subject.design.grate)
    facets = tuple(step_bend(sheet, limits.profile) for sheet in profile.sheets)
    for index, (sheet, bent) in enumerate(zip(profile.sheets, facets, strict=True)):
        faceted = faceted.with_mirror(index, faceted_mirror(profile, sheet, bent.points))
    traced, bare, step_bent = (trace(each, tracing, progress) for each in (scene, scene.without_mirrors(), faceted))
    if progress:
        progress("Sampling grills", 0)
    running = running_for(subject.design, profile)
    made = running.tolerance_cost, running.as_made.causes(limits.profile, limits.lamp_position)
    others = placement.misplaced(scene, tracing, [limits.placement]), placement.resized(scene, tracing)
    return Optics(subject, traced, bare, step_bent, facets, *made, *others, running, running.in_use)


FLUX = (
    entry("mean_kw_m2", "The mean flux on the surface.", lambda flux: flux.mean),
    entry("around", "The unevenness around the product.", lambda flux: flux.around),
    entry("whole", "The unevenness over the whole surface.", lambda flux: flux.whole),
    entry("spread", "The root mean square of the deviations over the whole surface.", lambda flux: flux.spread),
    entry("noise", "The standard error of one cell, as a share of the mean.", lambda flux: flux.noise),
)
"""The keys of a `FluxMap`."""
CELLS = entry(
    "cells_kw_m2",
    "The flux in each cell. There is one row for each step around the product, and a row runs from −X to +X.",
    lambda flux: flux.total.round(3).tolist(),
)

IN_USE = group(
    "in_use",
    "The top of the product in use: the figures that 95 of 100 hot grills keep, with all errors and products at once.",
    *taken_from(
        lambda optics: optics.in_use,
        entry("spread", "The root mean square of the deviations from the wanted flux.", lambda figures: figures.spread),
        entry("around", "The largest deviation, after averaging along the product.", lambda figures: figures.around),
        entry("whole", "The largest deviation anywhere.", lambda figures: figures.whole),
        entry("mean_kw_m2", "The mean flux that they reach.", lambda figures: figures.mean),
    ),
    entry("slope_error_mrad", "The roughness of their mirrors.", lambda optics: optics.running.tracing.slope_error),
)
"""The key of report.json that leads the figures."""

ENTRIES = (
    group(
        "irradiance",
        "The flux on the product, in a cold grill whose parts are exact.",
        entry(
            "ideal_kw_m2",
            "The mean flux on the top, if the lamp were an endless line.",
            lambda optics: optics.subject.profile.flux.mean,
        ),
        group(
            "traced",
            "The top of the product, traced with the real lamp and smooth sheets. It runs from the back to the front.",
            *taken_from(lambda traced: traced.top, *FLUX, CELLS),
            entry("rays", "The number of rays that were traced.", lambda traced: traced.rays),
            of=lambda optics: optics.traced,
        ),
        group(
            "traced_step_bent",
            "The top, if the sheets are bent in steps on a press brake.",
            *FLUX,
            of=lambda optics: optics.step_bent.top,
        ),
        group("traced_no_mirror", "The top, lit by the lamp alone.", *FLUX, of=lambda optics: optics.bare.top),
        listing(
            "misplaced",
            "The top of a product that lies off centre: by 1 mm, by 3 mm, and by tolerances.placement.",
            entry("offset_mm", "How far the product lies to one side.", lambda other: other.offset),
            entry("around", "The unevenness around, for the worse side.", lambda other: other.around),
            of=lambda optics: optics.misplaced,
        ),
        listing(
            "resized",
            "The top of a product that is 5 % smaller, and of one that is 5 % larger.",
            entry("scale", "The factor on the product's width and height.", lambda other: other.scale),
            entry("around", "The unevenness around.", lambda other: other.around),
            of=lambda optics: optics.resized,
        ),
        group(
            "underside",
            "The underside of the product. It is null unless there are mirrors below the grate.",
            entry(
                "ideal_kw_m2",
                "The mean flux, if the lamp were an endless line.",
                lambda optics: float(optics.subject.profile.underside_flux),
            ),
            group(
                "traced",
                "The underside as traced. It runs from the front to the back.",
                *FLUX,
                CELLS,
                of=lambda optics: optics.traced.underside,
            ),
            of=lambda optics: None if optics.subject.profile.underside_flux is None else optics,
        ),
    ),
    group(
        "power_w",
        "Where the power of the lamps ends. The values add up to that power.",
        entry("product", "The power that reaches the product, on any face.", lambda budget: budget.product),
        entry("mirror", "The power that the polished faces absorb.", lambda budget: budget.mirror),
        entry("filament", "The power that returns to the filament.", lambda budget: budget.filament),
        entry("backs", "The power that the backs and edges of the sheets absorb.", lambda budget: budget.backs),
        entry("steam", "The power that steam absorbs.", lambda budget: budget.steam),
        entry("grate", "The power that the grate absorbs.", lambda budget: budget.grate),
        entry("escaped", "The power that misses both the mirror and the product.", lambda budget: budget.escaped),
        entry("coating", "The power that the coating of the lamps absorbs.", lambda budget: budget.coating),
        of=lambda optics: optics.traced.budget,
    ),
    group(
        "play",
        "How far the grate's marks may lie to the side of their place under the lamp. It is null for a heater.",
        entry(
            "worst_mm",
            "The sum of all links, with every part at its limit.",
            lambda links: round(sum(links.values()), 2),
        ),
        entry(
            "likely_mm",
            "The root of the sum of their squares, which most grills stay within.",
            lambda links: round(math.hypot(*links.values()), 2),
        ),
        listing(
            "links",
            "The joints between the marks and the lamp.",
            entry("link", "The name of the joint.", lambda link: link[0]),
            entry("play_mm", "The most that it can shift the marks, to either side.", lambda link: round(link[1], 2)),
            of=lambda links: links.items(),
        ),
        of=lambda optics: play_for(optics.subject.design, optics.subject.profile),
    ),
    group(
        "tolerances",
        "What the errors of making cost in evenness, with the mirror hot and the product as it is drawn.",
        *taken_from(
            lambda optics: optics.tolerance_cost,
            entry("profile_mm", "The width of the zone that holds the mirror face.", lambda cost: cost.profile),
            entry("lamp_position_mm", "The diameter of the zone of the lamp's axis.", lambda cost: cost.lamp_position),
            entry("around_nominal", "The unevenness around, with no error of making.", lambda cost: cost.nominal),
            entry(
                "around_95_percent", "The unevenness around that 95 % of grills stay within.", lambda cost: cost.worst
            ),
            entry("loss", "The difference between the last two values.", lambda cost: cost.loss),
            entry(
                "own_loss",
                "The part of that loss which the two tolerances add. The rest comes from the lamp and the stock.",
                lambda cost: cost.own_loss,
            ),
        ),
        listing(
            "causes",
            "What each kind of error costs when it is the only one. The costliest comes first.",
            entry("cause", "The kind of error.", lambda cause: cause.name),
            entry("loss", "The most that it adds to the unevenness around.", lambda cause: cause.loss),
            of=lambda optics: optics.causes,
        ),
        entry(
            "waviness_mm",
            "The limit on waviness. Of several sheets, this is the tightest.",
            lambda optics: min(
                waviness_limit(optics.subject.profile, sheet) for sheet in optics.subject.profile.sheets
            ),
        ),
        entry("waviness_span_mm", "The length of arc over which waviness is measured.", lambda optics: WAVE_SPAN),
    ),
)
"""The keys of report.json that are read from an `Optics`."""
