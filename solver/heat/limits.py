"""What each part can stand, and the warnings for a design that goes beyond it. Temperatures are in °C.

A fault must be mended before the design is built. A caution is for the designer to weigh.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from cq_reflector.solver.heat.growth import CUT_OUT_MARGIN, HIGHEST_CUT_OUT
from cq_reflector.solver.heat.loads import Loads
from cq_reflector.solver.heat.network import ROOM
from cq_reflector.solver.heat.parts import HeatModel, Temperatures
from cq_reflector.solver.heat.remedies import Boxing, LargerMirror, highest_power, larger_mirror, rounded
from cq_reflector.solver.metals import Metal

SEALS_LIMIT, DOOR_LIMIT = 350.0, 300.0
"""The seals of a quartz lamp oxidise above the first, and toughened glass loses its strength above the second."""
BARE_METAL_LIMIT, HANDLE_LIMIT = ROOM + 45, ROOM + 60
"""The limits for a surface that a hand touches. They are recalled from IEC 60335, and were not checked against it."""
MOST_WATTS_PER_MM = 10.0
"""Common quartz lamps carry up to about 8 W on each mm of their filament. Much more needs forced cooling."""
TOUCHED = {
    "roof": "the roof",
    "walls": "the walls",
    "door": "the door",
    "floor": "the floor",
    "bay_walls": "the outside of the control bay",
}


@dataclass(frozen=True, eq=False)
class Assessment:
    """A design's temperatures in steady use, held against their limits.

    `boxing` gives the box for another mirror. With `weakest_lamp` W or less, the product would never get done.
    """

    model: HeatModel
    loads: Loads
    boxing: Boxing
    weakest_lamp: float = 0.0

    @cached_property
    def steady(self) -> Temperatures:
        """The temperatures when the lamps stay on and one batch follows another."""
        return self.model.steady(self.loads)

    @property
    def watts_per_mm(self) -> float:
        """The power on each mm of a lamp's filament."""
        return self.model.profile.lamp.power / self.model.profile.lamp.filament_length

    @property
    def mirror_limits(self) -> Metal:
        """The record of this mirror's metal, which holds its limits."""
        return self.model.profile.metal

    @property
    def limits(self) -> dict[str, float]:
        """The lowest limit of each part that has one."""
        touched = dict.fromkeys(TOUCHED, BARE_METAL_LIMIT) | {"handle": HANDLE_LIMIT}
        every = self._fault_limits | touched | {"mirror": self.mirror_limits.changes}
        return {name: limit for name, limit in every.items() if name in self.steady.parts}

    @cached_property
    def larger_mirror(self) -> LargerMirror | None:
        """A mirror that neither tints nor softens. It is None if this one does not, or if no such size is found."""
        if self.steady.parts["mirror"] <= self.mirror_limits.changes:
            return None
        return larger_mirror(self.model, self.loads, self.mirror_limits.changes, self.boxing)

    @cached_property
    def safe_power(self) -> float:
        """The highest round power of one lamp with which no part would fail, W."""
        limits = {name: limit - CUT_OUT_MARGIN * (name == "partition") for name, limit in self._fault_limits.items()}
        for_filament = rounded(MOST_WATTS_PER_MM * self.model.profile.lamp.filament_length, math.floor)
        return min(highest_power(self.model, self.loads, limits), for_filament)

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
        return (*self._mirror_caution(), *self._touch_cautions())

    @property
    def _fault_limits(self) -> dict[str, float]:
        limits = {"mirror": self.mirror_limits.ruined, "lamp_seals": SEALS_LIMIT, "door": DOOR_LIMIT}
        if self.model.enclosure and (bay := self.model.enclosure.bay):
            limits |= {"controls": bay.rating, "partition": HIGHEST_CUT_OUT}
        return {name: limit for name, limit in limits.items() if name in self.steady.parts}

    def _fault_causes(self) -> Iterator[tuple[str, str]]:
        """Give the name of each part that would fail, and the reason."""
        if self.watts_per_mm > MOST_WATTS_PER_MM:
            load = f"The lamp has {self.watts_per_mm:.1f} W on each mm of its filament"
            yield "filament", f"{load}, and a quartz lamp without forced cooling takes about {MOST_WATTS_PER_MM:g}."
        words = {
            "mirror": ("the mirror reaches", "Above {:g} °C it " + f"{self.mirror_limits.ruin}."),
            "controls": ("the controls reach", "They are rated for {:g} °C."),
            "lamp_seals": ("the lamp's seals reach", "They withstand about {:g} °C."),
            "door": ("the door's glass reaches", "Toughened glass loses its strength above about {:g} °C."),
            "partition": ("the wall of the control bay reaches", "The thermal cut-out on it opens at {:g} °C."),
        }
        limits = self._fault_limits
        for name, (part, consequence) in words.items():
            if name in limits and self.steady.parts[name] > limits[name]:
                yield name, f"{self._reaches(part, name)} {consequence.format(limits[name])}"

    def _mirror_caution(self) -> Iterator[str]:
        limits = self.mirror_limits
        if not limits.changes < self.steady.parts["mirror"] <= limits.ruined:
            return
        cause = self._reaches(f"the {self.model.profile.blank_width:.0f} mm mirror reaches", "mirror")
        remedy = self._less_power({"mirror": limits.changes}) + self._or_larger()
        yield f"{cause} Above {limits.changes:g} °C it {limits.change}. To prevent that, {remedy}"

    def _touch_cautions(self) -> Iterator[str]:
        parts = self.steady.parts
        if parts.get("handle", ROOM) > HANDLE_LIMIT:
            cause = self._reaches("the door's handle reaches", "handle")
            remedy = self._less_power({"handle": HANDLE_LIMIT})
            yield f"{cause} It burns a hand above about {HANDLE_LIMIT:g} °C. Use a glove, or {remedy}"
        if hot := [name for name in TOUCHED if parts.get(name, ROOM) > BARE_METAL_LIMIT]:
            listed = ", ".join(f"{TOUCHED[name]} {parts[name]:.0f} °C" for name in hot)
            yield (
                f"The outside of the grill burns a hand above about {BARE_METAL_LIMIT:g} °C. The estimates for steady"
                f" use are: {listed}. Keep the hot-surface mark in sight, and stand the grill on a surface that cannot"
                f" burn. To make it safe to touch, {self._less_power(dict.fromkeys(hot, BARE_METAL_LIMIT))}"
            )

    def _reaches(self, part: str, name: str) -> str:
        return f"By the estimate, {part} {self.steady.parts[name]:.0f} °C in steady use."

    def _less_power(self, limits: dict[str, float]) -> str:
        return f"set {self._at_most(highest_power(self.model, self.loads, limits))}"

    def _at_most(self, power: float) -> str:
        drawback = ", which is too little to cook this product" if power <= self.weakest_lamp else ""
        return f"lamp.power = {power:g} or less{drawback}."

    def _or_larger(self) -> str:
        """Return a sentence with the changes to the design file that give the larger mirror."""
        larger, limit = self.larger_mirror, self.mirror_limits.changes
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
