"""The temperatures for which the bought parts are ordered, in °C.

The classes in which each is sold are recalled, and do not come from any one maker's data sheet.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from cq_reflector.solver.heat.loads import Loads
from cq_reflector.solver.heat.network import ROOM
from cq_reflector.solver.heat.parts import FOOD_PRESENT, HeatModel, Stoppage

RESERVE = 1.2
"""A class allows for this many times the rise of steady use. That covers high mains, or a while without food."""
OVER_LAMP = 1.2
"""How many times its mean rise the roof has just above the mirror, by a rough estimate."""
CUT_OUT_TOLERANCE = 0.05
"""A bimetal cut-out opens within this share of its setting."""

Ratings = Mapping[str, float]
"""The rating of each bought part, by its name in the parts list. That of a cut-out is its setting."""


@dataclass(frozen=True)
class Bought:
    """A bought part that heat can harm, the node of the network that it is as hot as, and its classes.

    `hot_spot` multiplies that node's rise. Inside a casing the part is at `cased`, if that is given.
    """

    name: str
    words: str
    site: str
    classes: tuple[float, ...]
    cased: str | None = None
    hot_spot: float = 1.0

    def temperature(self, parts: Mapping[str, float]) -> float:
        """Return how hot the part is, given the temperatures of the network."""
        return ROOM + self.hot_spot * (parts[self.site] - ROOM)

    @property
    def most_at_site(self) -> float:
        """The temperature of its node at which even its highest class is passed."""
        return ROOM + (self.classes[-1] - ROOM) / self.hot_spot


@dataclass(frozen=True)
class CutOut:
    """A switch at a `site`, which is set `margin` above the temperature there. `settings` are those that are sold.

    One that `bears_empty` stays closed in a grill without food too.
    """

    name: str
    words: str
    site: str
    margin: float
    settings: range
    bears_empty: bool = False


LAMP_PARTS = (
    Bought("lamp", "the lamp's seals", "lamp_seals", (350,)),
    Bought("lamp-holder", "the lamp's holders", "lamp_seals", (350,)),
)
GRILL_PARTS = (
    Bought("lamp-lead", "the wires", "lamp_seals", (180, 250, 450)),
    Bought("lead-bush", "the bushes of the lamp's leads", "partition", (450,)),
    Bought("door-switch", "the door switch", "air", (125, 200, 300), "casing_air"),
    Bought("glass-bush", "the soft bushes in the glass", "door", (250,)),
    Bought("door-handle", "the feet of the handle", "door", (230,), "casing_door"),
    Bought("hot-surface-mark", "the hot-surface marks", "roof", (300,), hot_spot=OVER_LAMP),
    Bought("foot", "the feet", "floor", (250,), "casing_floor"),
    Bought("regulator", "the regulator", "controls", (125,)),
    Bought("timer", "the timer", "controls", (125,)),
    Bought("pilot-lamp", "the pilot lamp", "controls", (125,)),
    Bought("knob", "the knobs", "controls", (150,)),
    Bought("terminal-block", "the terminal block", "shield", (200, 350), "controls"),
    Bought("cord", "the cord", "shield", (60, 90, 180), "controls"),
    Bought("cable-entry", "the cable entry", "bay_walls", (180,)),
    Bought("rating-plate", "the rating plate", "bay_walls", (150,), "casing_walls"),
)
CASING_PARTS = (
    Bought("casing-fan", "the fan", "controls", (70, 90)),
    Bought("casing-fan-switch", "the fan's thermostat", "roof", (200, 300)),
    Bought("casing-screw-cap", "the caps on the door's screws", "door", (250,)),
)
ON_PARTITION = CutOut("thermal-cut-out", "the thermal cut-out", "partition", 30.0, range(100, 301, 10))
ON_BAY = CutOut("casing-cut-out", "the fan's cut-out", "bay_walls", 10.0, range(60, 151, 5), bears_empty=True)
"""It sits in the fan's stream, so it soon opens when that stops."""


def bought_parts(model: HeatModel) -> tuple[Bought, ...]:
    """Return the bought parts of this grill or heater that have a rating."""
    box = model.enclosure
    if box and box.casing:
        return (*LAMP_PARTS, *(replace(part, site=part.cased or part.site) for part in GRILL_PARTS), *CASING_PARTS)
    return LAMP_PARTS + (GRILL_PARTS if box else ())


def cut_outs(model: HeatModel) -> tuple[CutOut, ...]:
    """Return the cut-outs of a grill. A heater has none."""
    box = model.enclosure
    return () if box is None else (ON_PARTITION, ON_BAY) if box.casing else (ON_PARTITION,)


def fans_stopped(model: HeatModel, loads: Loads, ratings: Ratings) -> Stoppage | None:
    """Return the worse of a stoppage with food and one without, if each cut-out opens as late as it may.

    It is None for a grill without fans.
    """
    if not (model.enclosure and model.enclosure.casing):
        return None
    late = {each.site: ratings[each.name] * (1 + CUT_OUT_TOLERANCE) for each in cut_outs(model)}
    with_food, empty = (model.stoppage(loads, late, food_present) for food_present in (FOOD_PRESENT, 0.0))
    return Stoppage(with_food.seconds, {name: max(peak, empty.peaks[name]) for name, peak in with_food.peaks.items()})


def bears_stoppage(model: HeatModel, loads: Loads) -> bool:
    """Tell whether the highest classes stand a stoppage, even if each cut-out is set one step higher than it needs.

    That step covers the rounding of the settings, so they stand it with any weaker lamp too.
    """
    settings = _settings(model, loads)
    stopped = fans_stopped(model, loads, {it.name: settings[it.name] + it.settings.step for it in cut_outs(model)})
    return not stopped or all(part.temperature(stopped.peaks) <= part.classes[-1] for part in bought_parts(model))


def choose_ratings(model: HeatModel, loads: Loads) -> dict[str, float]:
    """Return the lowest class that serves for each part, or else its highest, and the settings of the cut-outs."""
    steady, ratings = model.steady(loads).parts, _settings(model, loads)
    stopped = fans_stopped(model, loads, ratings)
    for part in bought_parts(model):
        in_use = ROOM + RESERVE * (part.temperature(steady) - ROOM)
        at_worst = part.temperature(stopped.peaks) if stopped else -math.inf
        ratings[part.name] = _lowest(part.classes, max(in_use, at_worst))
    return ratings


def _settings(model: HeatModel, loads: Loads) -> dict[str, float]:
    settings = {}
    for switch in cut_outs(model):
        borne = model.steady(loads, 0.0 if switch.bears_empty else FOOD_PRESENT).parts
        settings[switch.name] = _lowest(switch.settings, borne[switch.site] + switch.margin)
    return settings


def _lowest(classes: range | tuple[float, ...], needed: float) -> float:
    return float(next((each for each in classes if each >= needed), classes[-1]))
