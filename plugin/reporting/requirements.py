"""The lines of the verdict: each requirement with its limit, the design's value, and the change that would help."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cq_reflector.geometry.model.parameters import SheetMetal
from cq_reflector.reporting.belt import BeltStudy
from cq_reflector.reporting.heat import HeatStudy
from cq_reflector.reporting.optics import Optics
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.heat import cooking
from cq_reflector.solver.heat.remedies import STRONGEST_LAMP, as_stated, highest_light
from cq_reflector.solver.heat.touch import touched
from cq_reflector.solver.parameters import Back, Lamp, Method
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.sizing.advice import longer_lamp
from cq_reflector.solver.sizing.solve import try_profile
from cq_reflector.solver.tailoring.sizes import larger_mirrors

ENDS_SHARE = 0.7
"""Where the fall of the light towards the product's ends alone is this share of a figure, no profile can help."""
WORTH_PAINTING = 0.3
"""A black back is advised for a sheet that bows by more than this, mm."""
STARVED, LIGHT_FOR_EVENNESS = 1.02, 1.15
"""A mirror within this factor of the least flux was held back by it, and needs that much more light to be even."""
POWER_STEP = 1.03
TOUCHED = {"metal": "outer metal", "glass": "glass", "handle": "handle"}


@dataclass(frozen=True)
class Requirement:
    """One line. The `value` must reach a limit that `is_least`, and stay within any other. None meets nothing.

    `name` starts with the key of the design file. A `unit` of "%" means that the numbers are fractions. `remedy` gives
    the sentences that say what to change.
    """

    name: str
    title: str
    unit: str
    limit: float
    value: float | None
    remedy: Callable[[], str]
    is_least: bool = False

    @property
    def met(self) -> bool:
        return self.value is not None and (self.value >= self.limit if self.is_least else self.value <= self.limit)

    def shown(self, number: float | None) -> str:
        if number is None:
            return "never"
        return f"{100 * number:.1f} %" if self.unit == "%" else f"{number:.{0 if number >= 50 else 1}f} {self.unit}"

    @property
    def bound(self) -> str:
        return f"{'at least' if self.is_least else 'at most'} {self.shown(self.limit)}"

    @property
    def shortcoming(self) -> str:
        """The sentences for a requirement that is not met."""
        title = self.title[0].lower() + self.title[1:]
        return f"The {title} is {self.shown(self.value)}, but it must be {self.bound}. {self.remedy()}"


def requirements_of(optics: Optics, heat: HeatStudy, belt: BeltStudy | None = None) -> Iterator[Requirement]:
    """Yield a line for each requirement that the design states. The mass needs the solids."""
    wanted, in_use, grill = optics.subject.design.requirements, optics.in_use, optics.subject.grill
    parts = heat.assessment.steady.parts
    evenly = partial(_more_even, optics, heat)
    evenness = {"spread": ("Spread in use", in_use.spread), "around": ("Unevenness around in use", in_use.around)}
    if belt:
        evenly = partial(_brighter_ends, optics.subject.profile)
        evenness = {
            "spread": ("Spread of the dose across the belt", belt.zone.spread),
            "around": ("Largest deviation of the dose across the belt", belt.zone.largest_deviation),
        }
    for name, (title, value) in evenness.items():
        if limit := getattr(wanted, name):
            yield Requirement(name, title, "%", limit, value, evenly)
    if least := wanted.least_flux:
        brighter = partial(_more_power, heat, optics.subject.profile.lamp.power * least / max(in_use.mean, 1e-9))
        yield Requirement("least_flux", "Mean flux in use", "kW/m²", least, in_use.mean, brighter, is_least=True)
    if limit := wanted.mirror_temperature:
        cooler = partial(_cooler_mirror, heat, limit)
        yield Requirement("mirror_temperature", "Temperature of the mirror", "°C", limit, parts["mirror"], cooler)
    for each in touched(parts, wanted.touch_temperature) if wanted.touch_temperature else ():
        name = "touch_temperature" + ("" if each.kind == "metal" else f"_{each.kind}")
        cooler = partial(_cooler_outside, heat, wanted.touch_temperature or each.limit)
        yield Requirement(name, f"Temperature of the {TOUCHED[each.kind]}", "°C", each.limit, each.temperature, cooler)
    if wanted.cooking_time and heat.cooking:
        time, sooner = heat.cooking.with_mirror.heating.time, partial(_sooner, heat, wanted.cooking_time)
        yield Requirement("cooking_time", "Cooking time", "s", wanted.cooking_time, time, sooner)
    if wanted.mass and grill:
        yield Requirement("mass", "Mass", "kg", wanted.mass, grill.mass, partial(_lighter, optics))


def _more_even(optics: Optics, heat: HeatStudy) -> str:
    """Name the change that does most for the evenness in use. The causes are tried from the largest down."""
    design, profile = optics.subject.design, optics.subject.profile
    reflector, product, along = profile.reflector, profile.product, optics.traced.top.total.mean(axis=0)
    if np.std(along) > ENDS_SHARE * optics.in_use.spread * np.mean(along):
        return _brighter_ends(profile)
    if reflector.method == Method.ANALYTIC:
        return 'Set reflector.method = "tailored", which shapes the mirror for the real lamp and for the grill in use.'
    if (least := design.requirements.least_flux) and optics.in_use.mean < STARVED * least:
        light = profile.lamp.power * LIGHT_FOR_EVENNESS * least / max(optics.in_use.mean, 1e-9)
        return f"The mirror gives up evenness for the sake of requirements.least_flux. {_more_power(heat, light)}"
    if _could_grow(optics):
        sizes = [*reflector.stated_size, "opening", *["door_opening"] * bool(reflector.door_opening)]
        keys = ", ".join(f"reflector.{name}" for name in sizes)
        return (
            f"Leave out {keys} and lamp.height, and delete the [tailored] tables, as far as your design has them."
            " Tailoring then chooses a larger mirror."
        )
    if reflector.back == Back.BRIGHT and optics.movement > WORTH_PAINTING:
        return 'Set reflector.back = "black", so that the hot sheet bows less.'
    for name, size in (("width_range", product.width), ("height_range", product.height)):
        if (ends := getattr(product, name)) and ends[1] > 1.1 * ends[0]:
            low, high = (round((end + size) / 2, 1) for end in ends)
            return f"No larger mirror helps. Sort the products by size, as in product.{name} = [{low:g}, {high:g}]."
    if (placement := design.tolerances.placement) > 1:
        return f"No larger mirror helps. Locate the product more closely: tolerances.placement = {placement / 2:g}."
    finer = max(0.01, round(design.tolerances.profile / 2, 2))
    return f"No larger mirror helps. Have it made more closely, with tolerances.profile = {finer:g}, or allow more."


def _brighter_ends(profile: Profile) -> str:
    cause, length = (
        "The ends of the product get too little light, and no profile can correct that.",
        profile.product.length,
    )
    if length > min(profile.lamp.filament_length, profile.length):
        return f"{cause} {longer_lamp(profile)}"
    if not profile.reflector.end_mirrors:
        return f"{cause} Set reflector.end_mirrors = true."
    return f"{cause} Heat a shorter product, such as product.length = {round(0.7 * length):g}."


def _could_grow(optics: Optics) -> bool:
    """Tell whether the size was stated, and tailoring would have clearly larger ones to choose from."""
    profile = optics.subject.profile
    if profile.size_was_sought or profile.reflector.fragments or profile.lamp.count > 1:
        return False
    given = replace(profile.reflector.unsized(), opening=None, door_opening=None, underside_start_radius=None)
    lamp = replace(profile.lamp, height=Lamp.height)
    try:
        usual = try_profile(profile.product, lamp, given, profile.section.placement)
    except DesignError:
        return False
    return any(each.blank_width > 1.3 * profile.blank_width for each in larger_mirrors(usual, given, lamp))


def _more_power(heat: HeatStudy, light: float) -> str:
    wanted = as_stated(heat.subject.profile.lamp, light, math.ceil)
    if wanted.light <= heat.assessment.safe_power.light:
        return f"Set {wanted.setting}."
    return f"That would take {wanted.setting}, which overheats the parts. Heat a narrower product, or allow less."


def _sooner(heat: HeatStudy, limit: float) -> str:
    assert heat.cooking
    profile, food, light = heat.subject.profile, heat.subject.design.cooking, heat.subject.profile.lamp.power
    while POWER_STEP * light < min(2 * heat.assessment.safe_power.light, STRONGEST_LAMP):
        light *= POWER_STEP
        lamp = replace(profile.lamp, power=light, rated_power=light / profile.lamp.emitter.efficiency)
        time = cooking.heating(replace(profile, lamp=lamp), food, heat.cooking.with_mirror.share).time
        if time is not None and time * POWER_STEP <= limit:
            break
    return _more_power(heat, light)


def _cooler_mirror(heat: HeatStudy, limit: float) -> str:
    light = highest_light(heat.assessment.model, heat.assessment.loads, {"mirror": limit})
    return f"Set {as_stated(heat.subject.profile.lamp, light, math.floor).setting} or less."


def _cooler_outside(heat: HeatStudy, metal_limit: float) -> str:
    return f"Set {heat.assessment.cooler_outside(metal_limit)}"


def _lighter(optics: Optics) -> str:
    design = optics.subject.design
    if design.sheet_metal.thickness > SheetMetal.thickness:
        return f"Set sheet_metal.thickness = {SheetMetal.thickness:g}."
    if design.reflector.thickness > 0.6:
        return "Set reflector.thickness = 0.6, if your workshop can polish and form so thin a sheet."
    return "Heat a smaller product, or allow more."
