"""What each part can stand, and the warnings for a design that goes beyond it. Temperatures are in °C.

A fault must be mended before the design is built. A caution is for the designer to weigh.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cq_reflector.solver.heat.enclosure import Enclosure
from cq_reflector.solver.heat.loads import Loads
from cq_reflector.solver.heat.parts import HeatModel, Stoppage, Temperatures
from cq_reflector.solver.heat.ratings import (
    CUT_OUT_TOLERANCE,
    Ratings,
    bears_stoppage,
    bought_parts,
    choose_ratings,
    cut_outs,
    fans_stopped,
)
from cq_reflector.solver.heat.remedies import Boxing, LargerMirror, Power, as_stated, highest_light, larger_mirror
from cq_reflector.solver.heat.touch import BARE_METAL_LIMIT, outer_parts

DOOR_LIMIT = 300.0
"""Toughened glass loses its strength above this."""
FIRE_LIMIT = 350.0
"""Fat may ignite from about here. The figure is recalled."""
MOST_WATTS_PER_MM = 10.0
"""Common quartz lamps carry up to about 8 W on each mm of their filament. Much more needs forced cooling."""
POWER_STEP = 0.9
"""Where a stopped fan sets the limit, the power is lowered by this factor at a time."""
TOUCHED = {
    "roof": "the roof",
    "walls": "the walls",
    "floor": "the floor",
    "bay_walls": "the outside of the control bay",
    "door": "the door",
    "casing_roof": "the casing's roof",
    "casing_walls": "the casing's walls",
    "casing_floor": "the casing's floor",
    "casing_door": "the outer pane",
    "handle": "the handle",
}


@dataclass(frozen=True)
class Rated:
    """A bought part's temperature in steady use and its peak when the fans stop, against what it is ordered for."""

    name: str
    words: str
    steady: float
    stopped: float | None
    rating: float


@dataclass(frozen=True, eq=False)
class Assessment:
    """A design's temperatures in steady use, held against their limits and against the `ratings` of its parts list.

    `boxing` gives the box for another mirror, and `cased` is this box with a casing, if it could get one. With
    `weakest_lamp` W of light or less, the product would never get done.
    """

    model: HeatModel
    loads: Loads
    ratings: Ratings
    boxing: Boxing
    cased: Enclosure | None = None
    weakest_lamp: float = 0.0

    @cached_property
    def steady(self) -> Temperatures:
        """The temperatures when the lamps stay on and one batch follows another."""
        return self.model.steady(self.loads)

    @cached_property
    def stoppage(self) -> Stoppage | None:
        """What follows when the fans stop. It is None without a casing."""
        return fans_stopped(self.model, self.loads, self.ratings)

    @cached_property
    def rated(self) -> tuple[Rated, ...]:
        """Every bought part that heat can harm, but for the cut-outs."""
        steady, stoppage = self.steady.parts, self.stoppage
        return tuple(
            Rated(
                part.name,
                part.words,
                part.temperature(steady),
                part.temperature(stoppage.peaks) if stoppage else None,
                self.ratings[part.name],
            )
            for part in bought_parts(self.model)
        )

    @property
    def watts_per_mm(self) -> float:
        """The power on each mm of a lamp's filament."""
        return self.model.profile.lamp.power / self.model.profile.lamp.filament_length

    @property
    def limits(self) -> dict[str, float]:
        """The lowest limit of each node that has one. That of a cut-out's wall is its setting."""
        settings = {switch.site: self.ratings[switch.name] for switch in cut_outs(self.model)}
        touch = self._touch_limits() if self.model.enclosure else {}
        return self._fault_limits | settings | touch | {"mirror": self.model.profile.metal.changes}

    @cached_property
    def larger_mirror(self) -> LargerMirror | None:
        """A mirror that neither tints nor softens. It is None if this one does not, or if no such size is found."""
        limit = self.model.profile.metal.changes
        return larger_mirror(self.model, self.loads, limit, self.boxing) if self._is_changed else None

    @cached_property
    def safe_power(self) -> Power:
        """The highest round power of one lamp with which no part would fail."""
        lamp, limits = self.model.profile.lamp, self._fault_limits
        for switch in cut_outs(self.model):
            limits[switch.site] = min(limits[switch.site], switch.settings[-1] - switch.margin)
        light = min(highest_light(self.model, self.loads, limits), MOST_WATTS_PER_MM * lamp.filament_length)
        while not bears_stoppage(self.model, self.loads.scaled(light / lamp.power)):
            light *= POWER_STEP
        return as_stated(lamp, light, math.floor)

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """The warnings for parts that would fail. They all advise one power, which mends them all."""
        return tuple(
            f"{cause} Set {self._at_most(self.safe_power)}{self._or_larger() if name == 'mirror' else ''}"
            for name, cause in self._fault_causes()
        )

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """The warnings for a mirror that tints or softens, and for surfaces that burn a hand."""
        return (*self._mirror_caution(), *self._touch_caution())

    def cooler_outside(self, metal_limit: float = BARE_METAL_LIMIT) -> str:
        """Return the settings, as the end of a sentence, that keep the outside within that limit for its metal."""
        lamp, light = self.model.profile.lamp, highest_light(self.model, self.loads, self._touch_limits(metal_limit))
        if self.cased is None or (in_casing := self._light_in_casing(self.cased, metal_limit)) <= light:
            return self._at_most(as_stated(lamp, light, math.floor))
        if in_casing >= lamp.power:
            return "housing.casing = true."
        return f"housing.casing = true, and {self._at_most(as_stated(lamp, in_casing, math.floor))}"

    @property
    def _is_changed(self) -> bool:
        return self.steady.parts["mirror"] > self.model.profile.metal.changes

    def _touch_limits(self, metal_limit: float = BARE_METAL_LIMIT) -> dict[str, float]:
        return {each.part: each.limit for each in outer_parts(self.steady.parts, metal_limit)}

    def _above(self, limits: dict[str, float]) -> list[str]:
        return [name for name, limit in limits.items() if self.steady.parts[name] > limit]

    @property
    def _fault_limits(self) -> dict[str, float]:
        """The temperature of each node above which there is a fault, whichever classes are bought."""
        every = [("mirror", self.model.profile.metal.ruined), ("door", DOOR_LIMIT), ("tray", FIRE_LIMIT)]
        every += [(part.site, part.most_at_site) for part in bought_parts(self.model)]
        every += [(switch.site, switch.settings[-1] * (1 - CUT_OUT_TOLERANCE)) for switch in cut_outs(self.model)]
        return {name: limit for name, limit in sorted(every, reverse=True) if name in self.steady.parts}

    def _changed(self, model: HeatModel, light: float) -> "Assessment":
        """Return the assessment of another box or power, with the parts that would be bought for it."""
        loads = self.loads.scaled(light / self.model.profile.lamp.power)
        return replace(self, model=model, loads=loads, ratings=choose_ratings(model, loads))

    def _fault_causes(self) -> Iterator[tuple[str, str]]:
        """Give the name of each node at which something would fail, and the reason."""
        parts, metal = self.steady.parts, self.model.profile.metal
        if self.watts_per_mm > MOST_WATTS_PER_MM:
            load = f"The lamp has {self.watts_per_mm:.1f} W on each mm of its filament"
            yield "filament", f"{load}, and a quartz lamp without forced cooling takes about {MOST_WATTS_PER_MM:g}."
        for name, words, limit, consequence in (
            ("mirror", "the mirror", metal.ruined, f"it {metal.ruin}"),
            ("tray", "the dry tray", FIRE_LIMIT, "fat that drips on it may catch fire"),
            ("door", "the door's glass", DOOR_LIMIT, "toughened glass loses its strength"),
        ):
            if name in parts and parts[name] > limit:
                yield name, f"{self._reaches(words, name)} Above {limit:g} °C {consequence}."
        for switch in cut_outs(self.model):
            if parts[switch.site] > (setting := self.ratings[switch.name]) * (1 - CUT_OUT_TOLERANCE):
                cause = self._reaches(f"the wall that bears {switch.words}", switch.site)
                yield switch.site, f"{cause} Set to {setting:g} °C, it would switch the lamps off in use."
        if over := [(part, part.steady) for part in self.rated if part.steady > part.rating]:
            yield "bought", f"By the estimate, bought parts pass their ratings in steady use: {_listed(over)}."
        elif over := [(part, part.stopped) for part in self.rated if part.stopped and part.stopped > part.rating]:
            yield "bought", f"If the fan stops, bought parts pass their ratings before a cut-out acts: {_listed(over)}."

    def _mirror_caution(self) -> Iterator[str]:
        metal = self.model.profile.metal
        if metal.changes < self.steady.parts["mirror"] <= metal.ruined:
            cause = self._reaches(f"the {self.model.profile.blank_width:.0f} mm mirror", "mirror")
            light = highest_light(self.model, self.loads, {"mirror": metal.changes})
            remedy = self._at_most(as_stated(self.model.profile.lamp, light, math.floor)) + self._or_larger()
            yield f"{cause} Above {metal.changes:g} °C it {metal.change}. To prevent that, set {remedy}"

    def _touch_caution(self) -> Iterator[str]:
        if self.model.enclosure and (hot := self._above(self._touch_limits())):
            listed = ", ".join(f"{TOUCHED[name]} {self.steady.parts[name]:.0f} °C" for name in hot)
            yield (
                f"The outside of the grill burns a hand, as bare metal does from {BARE_METAL_LIMIT:g} °C. The estimates"
                f" for steady use are: {listed}. Keep the hot-surface mark in sight, and stand the grill on a surface"
                f" that cannot burn. To make it safe to touch, set {self.cooler_outside()}"
            )

    def _light_in_casing(self, cased: Enclosure, metal_limit: float) -> float:
        """Return the most light, up to the present one, with which a casing is cool and brings no new warning."""
        light = self.model.profile.lamp.power
        trial = self._changed(replace(self.model, enclosure=cased), light)
        limits = trial._touch_limits(metal_limit)
        if not self._is_changed:
            limits["mirror"] = self.model.profile.metal.changes
        if trial._above(limits):
            light = highest_light(trial.model, trial.loads, limits)
        if any(self._changed(trial.model, light)._fault_causes()):
            light = min(light, trial.safe_power.light)
        return light

    def _reaches(self, part: str, name: str) -> str:
        return f"By the estimate, {part} reaches {self.steady.parts[name]:.0f} °C in steady use."

    def _at_most(self, power: Power) -> str:
        drawback = ", which is too little to cook this product" if power.light <= self.weakest_lamp else ""
        return f"{power.setting} or less{drawback}."

    def _or_larger(self) -> str:
        """Return a sentence with the changes to the design file that give the larger mirror."""
        larger, limit = self.larger_mirror, self.model.profile.metal.changes
        if larger is None:
            if self.model.profile.lamp.count > 1:
                return " The mirrors of a row cannot be made larger."
            return f" No larger mirror was found that stays below {limit:g} °C and fits the sizes that you have stated."
        used = self.model.profile.reflector
        values = {
            "reflector.blank_width": larger.blank_width,
            "lamp.height": larger.lamp_height,
            "reflector.opening": larger.opening,
            "reflector.door_opening": larger.door_opening,
        }
        keys = ", ".join(f"{name} = {value:g}" for name, value in values.items() if value)
        sizes = ["overall_width", "start_radius", "fragments", "underside_start_radius"]
        sizes += [] if larger.door_opening else ["door_opening"]
        if left_out := [f"reflector.{name}" for name in sizes if getattr(used, name)]:
            keys += f". Leave out {' and '.join(left_out)}, if you have stated that"
        return f" Or use a larger mirror, which stays below {limit:g} °C: {keys}."


def _listed(parts: Sequence[tuple[Rated, float]]) -> str:
    return "; ".join(f"{part.words}, for {part.rating:g} °C, at {heat:.0f} °C" for part, heat in parts)
