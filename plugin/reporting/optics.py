"""The report's section on the light: what is traced, its keys in report.json, and its warnings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from cq_reflector.reporting.entries import entry, group, taken_from
from cq_reflector.reporting.subject import Subject
from cq_reflector.solver.quality.facets import Facets, step_bend
from cq_reflector.solver.quality.tolerance import ToleranceCost, tolerance_cost
from cq_reflector.solver.tracing.result import Trace
from cq_reflector.solver.tracing.scene import faceted_mirror, scene_of
from cq_reflector.solver.tracing.trace import trace

ESTIMATE_MARGIN = 1.2
"""The report's cost of the tolerances is good to a fifth of itself, or to a point."""


@dataclass(frozen=True, eq=False)
class Optics:
    """`traced` is the grill as modelled, `step_bent` the same with faceted sheets, and `bare` has no mirror at all."""

    subject: Subject
    traced: Trace
    bare: Trace
    step_bent: Trace
    facets: tuple[Facets, ...]
    tolerance_cost: ToleranceCost

    def faults(self) -> Iterator[str]:
        """Give the warnings that must be dealt with before the design is built, the gravest first."""
        cost, allowed = self.tolerance_cost, self.subject.design.tracing.allowed_loss
        if cost.loss > ESTIMATE_MARGIN * allowed + 0.01:
            yield (
                f"Tolerances of {cost.profile:g} mm on the profile and {cost.lamp_position:g} mm on the lamp can cost"
                f" this design {100 * cost.loss:.0f} points of evenness, where tracing.allowed_loss allows"
                f" {100 * allowed:g}. `cq-reflector tolerance` finds ones that hold."
            )

    def cautions(self) -> Iterator[str]:
        """Give the other warnings, which the designer should know but may accept."""
        yield from ()


def study_optics(subject: Subject, progress: Callable[[str, float], None] | None = None) -> Optics:
    """Trace the design as drawn, without mirrors, with step-bent sheets, and as made within its tolerances."""
    profile, tracing, limits = subject.profile, subject.design.tracing, subject.design.tolerances
    scene = faceted = scene_of(profile)
    facets = tuple(step_bend(sheet, limits.profile) for sheet in profile.sheets)
    for index, (sheet, bent) in enumerate(zip(profile.sheets, facets, strict=True)):
        faceted = faceted.with_mirror(index, faceted_mirror(profile, sheet, bent.points))
    traced, bare, step_bent = (trace(each, tracing, progress) for each in (scene, scene.without_mirrors(), faceted))
    cost = tolerance_cost(profile, tracing, limits.profile, limits.lamp_position)
    return Optics(subject, traced, bare, step_bent, facets, cost)


FLUX = (
    entry("mean_kw_m2", "The mean flux on the surface.", lambda flux: flux.mean),
    entry("around", "The unevenness around the product.", lambda flux: flux.around),
    entry("whole", "The unevenness over the whole surface.", lambda flux: flux.whole),
    entry("noise", "The standard error of one cell, as a share of the mean.", lambda flux: flux.noise),
)
"""The keys of a `FluxMap`."""
CELLS = entry(
    "cells_kw_m2",
    "The flux in each cell. There is one row for each step around the product, and a row runs from −X to +X.",
    lambda flux: flux.total.round(3).tolist(),
)

ENTRIES = (
    group(
        "irradiance",
        "The flux on the product.",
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
        of=lambda optics: optics.traced.budget,
    ),
    group(
        "tolerances",
        "What the errors of making cost in evenness.",
        entry("profile_mm", "The width of the zone that holds the mirror face.", lambda cost: cost.profile),
        entry("lamp_position_mm", "The diameter of the zone of the lamp's axis.", lambda cost: cost.lamp_position),
        entry("around_nominal", "The unevenness around, with no error of making.", lambda cost: cost.nominal),
        entry("around_95_percent", "The unevenness around that 95 % of grills stay within.", lambda cost: cost.worst),
        entry("loss", "The difference between the last two values.", lambda cost: cost.loss),
        of=lambda optics: optics.tolerance_cost,
    ),
)
"""The keys of report.json that are read from an `Optics`."""
