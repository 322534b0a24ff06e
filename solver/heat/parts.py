"""The temperatures of a grill's or a heater's parts, from a small network. Every result is an estimate.

The network gives the air and the walls around the mirrors, and `sheet.py` then gives each sheet along its arc.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.emitter import SHEATH_EFFICIENCY, SHEATH_LOAD, SHEATH_TEMPERATURE
from cq_reflector.solver.heat.box import GLASS_HEAT_PER_VOLUME, HIDDEN, MM, add_box, chamber_areas
from cq_reflector.solver.heat.enclosure import Enclosure
from cq_reflector.solver.heat.loads import Loads
from cq_reflector.solver.heat.network import (
    OUTSIDE,
    ROOM,
    STEFAN_BOLTZMANN,
    Facing,
    Flow,
    HeatNetwork,
    convection,
    film_coefficient,
    fin_temperature,
    radiation,
)
from cq_reflector.solver.heat.sheet import LitSheet, Surroundings
from cq_reflector.solver.parameters import Back
from cq_reflector.solver.profile.profile import Profile

PAINT_EMISSIVITY = 0.9
"""That of the heat-resistant paint on a black back."""
QUARTZ_WALL = 1.0
"""The wall of a lamp whose glass is left out of the tracing, mm."""
SHEATH_LOSS = (1 - SHEATH_EFFICIENCY) * 1e4 * SHEATH_LOAD / (STEFAN_BOLTZMANN * SHEATH_TEMPERATURE**4)
"""What a sheath radiates is its light. The air takes the rest as if by this emissivity, which gives the usual heat."""
SHEATH_CONDUCTANCE = 0.015
"""The conductivity times the wall of a sheath, with its filling and its cold pin, W/K. It is an estimate."""
FOOD_PRESENT = 0.55
"""The share of the time for which food lies under the lamps in steady use: 6.7 of the published cycle's 12 minutes."""
FOOD_SURFACE, FOOD_EMISSIVITY = 100.0, 0.9
"""The surface of moist food stays at the boil, °C. It takes heat from a chamber that is hotter than that."""
TRAY_FIRST = 0.5
"""The share of the stray light that the grate and the tray absorb at once. All surfaces share the rest by area."""
STEPS = 16
"""The number of steps in time for each stage of a batch."""
WATCHED = np.geomspace(5.0, 2000.0, 40)
"""The steps in which a grill is followed after its fans stop, s. Together they last about four hours."""
SOAKING, SOAK_STEPS = 600.0, 12
"""For so many seconds after the lamps go out, and in so many steps, the stored heat is followed outwards."""


@dataclass(frozen=True, eq=False)
class Temperatures:
    """The temperature of each part by its name, and of each sheet in equal steps of its arc, °C.

    A heater has only "mirror" (the hottest place), "lamp_glass" and "lamp_seals". A grill adds "air", "walls", "roof",
    "tray", "floor", "door" and "handle". A control bay adds "partition", "shield", "controls" and "bay_walls". A casing
    adds "casing_air", "casing_walls", "casing_roof", "casing_floor" and "casing_door".
    """

    parts: dict[str, float]
    sheets: tuple[Array, ...]


@dataclass(frozen=True)
class Balance:
    """The electric power that enters in steady use, and the heat that leaves with the food and to the room, W."""

    electric: float
    product: float
    room: float


@dataclass(frozen=True)
class Stoppage:
    """What follows when the fans stop: the seconds until a cut-out opens, if one does, and each part's peak, °C."""

    seconds: float | None
    peaks: dict[str, float]


@dataclass(frozen=True, eq=False)
class HeatModel:
    """The mirrors and lamps of a profile in their box. Without a box they are a heater in the open air of the room."""

    profile: Profile
    enclosure: Enclosure | None

    def steady(self, loads: Loads, food_present: float = FOOD_PRESENT) -> Temperatures:
        """Return the temperatures when the lamps stay on, and food lies under them for that share of the time."""
        return self._settled_in(self._network(food_present).steady(self._sources(loads, food_present)), loads)

    def after_batch(self, loads: Loads, preheating: float, frying: float) -> Temperatures:
        """Return the temperatures after a cold start, some seconds without food, and then some seconds with food."""
        state, sheets = self._network(0.0).cold(), self._lit(loads)
        arcs = [np.full(len(sheet.flux), ROOM) for sheet in sheets]
        for seconds, food_present in ((preheating, 0.0), (frying, 1.0)):
            sources = self._sources(loads, food_present)
            states = list(self._network(food_present).warming(state, sources, seconds, STEPS))
            for around in map(self._surroundings, states):
                arcs = [each.temperatures(around, arc, seconds / STEPS) for each, arc in zip(sheets, arcs, strict=True)]
            state = states[-1]
        return self._result(state, arcs)

    def stoppage(self, loads: Loads, cut_outs: Mapping[str, float], food_present: float = FOOD_PRESENT) -> Stoppage:
        """Stop the fans in steady use. The lamps stay on until a part reaches the temperature in `cut_outs`."""
        state = self._network(FOOD_PRESENT).steady(self._sources(loads, FOOD_PRESENT))
        network, sources = self._network(food_present, fans_run=False), self._sources(loads, food_present)
        seconds = 0.0
        for step in WATCHED.tolist():
            (after,) = network.warming(state, sources, step, 1)
            if reached := [name for name, opens_at in cut_outs.items() if after[name] >= opens_at]:
                share = min(float(np.interp(cut_outs[name], (state[name], after[name]), (0, 1))) for name in reached)
                state = {name: before + share * (after[name] - before) for name, before in state.items()}
                states = [state, *network.warming(state, {}, SOAKING, SOAK_STEPS)]
                peaks = {name: max(each[name] for each in states) for name in state}
                return Stoppage(seconds + share * step, self._settled_in(peaks, loads).parts)
            state, seconds = after, seconds + step
        return Stoppage(None, self._settled_in(state, loads).parts)

    def balance(self, loads: Loads) -> Balance:
        """Return where the power goes in steady use. The stray light of a heater counts as given to the room."""
        sources = self._sources(loads, FOOD_PRESENT)
        state = self._network(FOOD_PRESENT).steady(sources)
        to_food = sum(flow(state[name], ROOM) for name, flow in self._to_food(FOOD_PRESENT).items())
        to_room = self._network(0.0).given_to_room(state) + sources.get(OUTSIDE, 0.0)
        return Balance(loads.electric, FOOD_PRESENT * loads.product + to_food, to_room)

    def _sources(self, loads: Loads, food_present: float) -> dict[str, float]:
        sources = {"mirror": loads.mirrors, "lamp_glass": loads.electric - loads.light + loads.coating}
        stray = max(0.0, loads.light - loads.coating - loads.mirrors - food_present * loads.product)
        if self.enclosure is None:
            return sources | {OUTSIDE: stray}
        areas = chamber_areas(self.enclosure)
        sources |= {name: (1 - TRAY_FIRST) * stray * area / sum(areas.values()) for name, area in areas.items()}
        sources["tray"] += TRAY_FIRST * stray
        return sources

    @property
    def _inside(self) -> tuple[str, str]:
        """The names of the air around the mirrors, and of the node that they radiate to."""
        return ("air", "chamber") if self.enclosure else (OUTSIDE, OUTSIDE)

    def _network(self, food_present: float, fans_run: bool = True) -> HeatNetwork:
        profile, lamp, network = self.profile, self.profile.lamp, HeatNetwork()
        air, seen = self._inside
        metal = profile.metal
        area = sum(sheet.blank_width for sheet in profile.sheets) * profile.length * MM**2
        network.link("mirror", air, lambda sheet, gas: 2 * area * self._mirror_convection(sheet, gas) * (sheet - gas))
        network.link("mirror", seen, radiation(metal.emissivity + self._back_emissivity, area))
        network.capacities["mirror"] = area * profile.reflector.thickness * MM * metal.heat_per_volume
        tubes = lamp.count * math.pi * lamp.tube_diameter * lamp.filament_length * MM**2
        if lamp.is_sheathed:
            network.link("lamp_glass", air, radiation(SHEATH_LOSS, tubes))
        else:
            network.link("lamp_glass", air, convection(Facing.ROUND, lamp.tube_diameter * MM, tubes))
            network.link("lamp_glass", seen, radiation(lamp.emitter.envelope.emissivity, tubes))
        wall = lamp.tube_diameter / 4 if lamp.is_sheathed else lamp.wall or QUARTZ_WALL  # An element is solid.
        network.capacities["lamp_glass"] = tubes * wall * MM * GLASS_HEAT_PER_VOLUME
        if self.enclosure:
            add_box(network, self.enclosure, fans_run)
        for name, flow in self._to_food(food_present).items():
            network.link(name, OUTSIDE, flow)
        return network

    def _to_food(self, food_present: float) -> dict[str, Flow]:
        """Return the flows by which the chamber's air and walls heat the food, which then carries that heat away."""
        if self.enclosure is None or not food_present:
            return {}
        section, length = self.profile.section, self.profile.product.length
        area = food_present * (section.arc[-1] + section.width) * length * MM**2
        by_air, by_walls = convection(Facing.ROUND, section.width * MM, area), radiation(FOOD_EMISSIVITY, area)
        return {
            "air": lambda air, _: -by_air(FOOD_SURFACE, max(air, FOOD_SURFACE)),
            "chamber": lambda walls, _: -by_walls(FOOD_SURFACE, max(walls, FOOD_SURFACE)),
        }

    @property
    def _back_emissivity(self) -> float:
        return PAINT_EMISSIVITY if self.profile.reflector.back == Back.BLACK else self.profile.metal.emissivity

    @cached_property
    def _rise(self) -> float:
        """The height of the arch from its edges to its apex, m."""
        return float(np.ptp(self.profile.points[:, 1])) * MM

    def _mirror_convection(self, sheet: float, air: float) -> float:
        """Return the coefficient on each face. Air rises along both sides of the arch as it does along a wall."""
        return film_coefficient(Facing.SIDEWAYS, self._rise, sheet, air)

    def _surroundings(self, state: dict[str, float]) -> Surroundings:
        air, walls = (state[name] for name in self._inside)
        return Surroundings(air, walls, self._mirror_convection(state["mirror"], air))

    def _lit(self, loads: Loads) -> list[LitSheet]:
        """Return each sheet as it is in the middle, with all of its load on the length that faces the filament."""
        profile = self.profile
        length, back = min(profile.length, profile.lamp.filament_length), self._back_emissivity
        return [
            LitSheet(
                profile.metal,
                each.thickness,
                each.blank_width,
                watts * len(watts) / (each.blank_width * length * MM**2),
                back,
            )
            for each, watts in zip(profile.sheets, loads.sheets, strict=True)
        ]

    def _settled_in(self, state: dict[str, float], loads: Loads) -> Temperatures:
        """Return that state, with the sheets as hot as they get in it."""
        around = self._surroundings(state)
        return self._result(state, [sheet.temperatures(around) for sheet in self._lit(loads)])

    def _result(self, state: dict[str, float], arcs: list[Array]) -> Temperatures:
        parts = {name: value for name, value in state.items() if name not in (OUTSIDE, *HIDDEN)}
        parts |= {"mirror": float(max(arc.max() for arc in arcs)), "lamp_seals": self._seals(state)}
        return Temperatures(parts, tuple(arcs))

    def _seals(self, state: dict[str, float]) -> float:
        """Return the temperature halfway along the unlit end of the tube, which cools as a long fin does."""
        lamp, glass, air = self.profile.lamp, self.profile.lamp.emitter.envelope, state[self._inside[0]]
        by_air, by_light = convection(Facing.ROUND, lamp.tube_diameter * MM, 1.0), radiation(glass.emissivity, 1.0)
        along = glass.conductivity * (lamp.wall or QUARTZ_WALL) * MM
        distance = (lamp.tube_length - lamp.filament_length) / 4 * MM
        if lamp.is_sheathed:  # An element is sealed at the very ends of its sheath.
            along, distance = SHEATH_CONDUCTANCE, 2 * distance
        return fin_temperature(
            state["lamp_glass"], air, lambda tube, gas: by_air(tube, gas) + by_light(tube, gas), along, distance
        )
