"""Everything that the report says, computed once. It needs neither CadQuery nor matplotlib."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from cq_reflector.solver.heat import cooking
from cq_reflector.solver.profile.arrangement import front_clearance, size_of
from cq_reflector.solver.profile.feasibility import glass_room
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.quality.facets import Facets, step_bend
from cq_reflector.solver.quality.tolerance import ToleranceCost, tolerance_cost
from cq_reflector.solver.tracing.result import FluxMap, Trace
from cq_reflector.solver.tracing.scene import faceted_mirror, scene_of
from cq_reflector.solver.tracing.trace import trace

if TYPE_CHECKING:
    from cq_reflector.design.design import Design
    from cq_reflector.geometry.model.part import Assembly

FORMAT = 1
ESTIMATE_MARGIN = 1.2
"""The report's cost of the tolerances is good to a fifth of itself, or to a point."""


@dataclass(frozen=True, eq=False)
class Report:
    """`traced` is the grill as modelled, `step_bent` the same with faceted sheets, and `bare` has no mirror at all."""

    design: Design
    profile: Profile
    grill: Assembly | None
    traced: Trace
    bare: Trace
    step_bent: Trace
    facets: tuple[Facets, ...]
    tolerance_cost: ToleranceCost

    def heating(self, *, with_reflector: bool) -> cooking.Heating:
        return cooking.heating(self.profile, self.design.cooking, with_reflector=with_reflector)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.profile.warnings, *(self.grill.warnings if self.grill else ()), *self._own_warnings())

    def as_dict(self) -> dict[str, Any]:
        """The content of report.json. What needs the solids is None without them."""
        cost, grill = self.tolerance_cost, self.grill
        return {
            "format": FORMAT,
            "title": self.design.drawing.title,
            "mass_kg": grill.mass if grill else None,
            "chamber_volume_l": grill.chamber_volume if grill else None,
            "reflector": self._reflector(),
            "irradiance": self._irradiance(),
            "power_w": asdict(self.traced.budget),
            "tolerances": {
                "profile_mm": cost.profile,
                "lamp_position_mm": cost.lamp_position,
                "around_nominal": cost.nominal,
                "around_95_percent": cost.worst,
                "loss": cost.loss,
            },
            "cooking": {
                "batch_kg": cooking.batch_mass(self.profile, self.design.cooking),
                **self._cooking(with_reflector=True),
                "no_mirror": self._cooking(with_reflector=False),
            },
            "outline_smoothing_mm": asdict(shift) if (shift := self.profile.section.smoothing) else None,
            "warnings": list(self.warnings),
        }

    def _reflector(self) -> dict[str, Any]:
        profile, used = self.profile, self.profile.reflector
        return {
            "variant": str(used.variant),
            "method": str(used.method),
            "material": str(used.material),
            "reflectance": profile.reflectance,
            "length_mm": profile.length,
            "thickness_mm": used.thickness,
            "blank_width_mm": round(profile.blank_width, 4),
            "overall_width_mm": size_of(profile.upper_sheets, "overall_width"),
            "start_radius_mm": profile.start_radius,
            "opening_mm": used.opening,
            "glass_clearance_mm": glass_room(profile.sheets, profile.lamp),
            "front_clearance_mm": front_clearance(profile.upper_sheets, profile.lamp.height),
            "sheets": [
                {
                    "name": sheet.name,
                    "blank_width_mm": round(sheet.blank_width, 4),
                    "control_points": len(sheet.face.c),
                    "bends": len(facets.angles),
                }
                for sheet, facets in zip(profile.sheets, self.facets, strict=True)
            ],
        }

    def _irradiance(self) -> dict[str, Any]:
        ideal_below = self.profile.underside_flux
        return {
            "ideal_kw_m2": self.profile.flux.mean,
            "traced": _with_cells(self.traced.top) | {"rays": self.traced.rays},
            "traced_step_bent": self.step_bent.top.summary(),
            "traced_no_mirror": self.bare.top.summary(),
            "underside": None
            if ideal_below is None
            else {"ideal_kw_m2": float(ideal_below), "traced": _with_cells(self.traced.underside)},
        }

    def _cooking(self, *, with_reflector: bool) -> dict[str, Any]:
        grill_mass = None
        if self.grill:
            sheets = sum(each.part.mass for each in self.grill.instances if each.part.forming)
            grill_mass = self.grill.mass - (0 if with_reflector else sheets)
        raw = cooking.batch_mass(self.profile, self.design.cooking)
        batch = cooking.batch(raw, self.profile.lamp.power, grill_mass, with_reflector=with_reflector)
        return {
            "time_s": self.heating(with_reflector=with_reflector).time,
            "batch_min": batch.minutes,
            "output_kg_h": batch.output,
            "energy_kwh_kg": batch.energy,
            "metal_kg_h_kg": batch.metal,
        }

    def _own_warnings(self) -> Iterator[str]:
        cost, allowed = self.tolerance_cost, self.design.tracing.allowed_loss
        if cost.loss > ESTIMATE_MARGIN * allowed + 0.01:
            yield (
                f"Tolerances of {cost.profile:g} mm on the profile and {cost.lamp_position:g} mm on the lamp can cost"
                f" this design {100 * cost.loss:.0f} points of evenness, where tracing.allowed_loss allows"
                f" {100 * allowed:g}. `cq-reflector tolerance` finds ones that hold."
            )
        heating, done = self.heating(with_reflector=True), self.design.cooking.end_temperature
        if heating.time is None:
            yield (
                f"By the cooking estimate the product levels off at {heating.limit:.0f} °C and never reaches"
                f" {done:g} °C. Raise lamp.power, or cook less at a time."
            )


def make_report(
    design: Design,
    profile: Profile,
    grill: Assembly | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Report:
    tracing, limits = design.tracing, design.tolerances
    scene = faceted = scene_of(profile)
    facets = tuple(step_bend(sheet, limits.profile) for sheet in profile.sheets)
    for index, (sheet, bent) in enumerate(zip(profile.sheets, facets, strict=True)):
        faceted = faceted.with_mirror(index, faceted_mirror(profile, sheet, bent.points))
    traced, bare, step_bent = (trace(each, tracing, progress) for each in (scene, scene.without_mirrors(), faceted))
    cost = tolerance_cost(profile, tracing, limits.profile, limits.lamp_position)
    return Report(design, profile, grill, traced, bare, step_bent, facets, cost)


def _with_cells(flux: FluxMap) -> dict[str, Any]:
    return {**flux.summary(), "cells_kw_m2": flux.total.round(3).tolist()}
