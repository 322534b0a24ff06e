"""The temperatures of a grill's or a heater's parts, from a small network. Every result is an estimate.

Each part is one node with one mean temperature. It passes heat to the air beside it by free convection. It also
radiates to a node that stands for all that it sees, which is exact for grey surfaces that all see each other alike.
The network gives the air and the walls around the mirrors, and `sheet.py` then gives each sheet along its arc.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.heat.enclosure import ControlBay, Enclosure, Vents
from cq_reflector.solver.heat.loads import Loads
from cq_reflector.solver.heat.network import (
    OUTSIDE,
    ROOM,
    Facing,
    Flow,
    HeatNetwork,
    conduction,
    convection,
    draught,
    film_coefficient,
    fin_temperature,
    radiation,
)
from cq_reflector.solver.heat.sheet import LitSheet, Surroundings
from cq_reflector.solver.metals import MirrorMaterial
from cq_reflector.solver.profile.profile import Profile

MM = 1e-3
STEEL = MirrorMaterial.AISI_304.metal
BRIGHT_EMISSIVITY, WALL_EMISSIVITY, GREASY_EMISSIVITY = 0.2, 0.3, 0.8
"""Stainless steel radiates more as it gets dirtier: the shield stays clean, and the tray's top takes the drippings."""
GLASS_EMISSIVITY, PLASTIC_EMISSIVITY = 0.85, 0.9
GLASS_HEAT_PER_VOLUME = 2.0e6
"""The heat capacity of glass, J/(m³·K)."""
QUARTZ_WALL = 1.0
"""The wall of a lamp whose glass is left out of the tracing, mm."""
FOOD_PRESENT = 0.55
"""The share of the time for which food lies under the lamps in steady use: 6.7 of the published cycle's 12 minutes."""
FOOD_SURFACE, FOOD_EMISSIVITY = 100.0, 0.9
"""The surface of moist food stays at the boil, °C. It takes heat from a chamber that is hotter than that."""
TRAY_FIRST = 0.5
"""The share of the stray light that the grate and the tray absorb at once. All surfaces share the rest by area."""
TRAY_COVER, TRAY_LAYERS = 0.7, 2
"""The share of the floor that the tray hides, and the number of sheets that store as much heat as it and the grate."""
WALL_REACH = 0.04
"""The length of wall over which the chamber's temperature falls to that of the bay, m: twice √(k t / h)."""
CONTROLS_AREA, CONTROLS_SIZE, CONTROLS_CAPACITY = 0.012, 0.036, 100.0
"""The surface of the regulator and the timer together, m², the side of one, m, and their heat capacity, J/K."""
HANDLE_AREA, HANDLE_SIZE, HANDLE_CAPACITY, HANDLE_POSTS = 0.01, 0.012, 50.0, 0.01
"""The surface of the door's handle, m², its thickness, m, its heat capacity, J/K, and its posts' conductance, W/K."""
HANDLE_VIEW = 0.3
"""The share of the handle's view that the door fills."""
STEPS = 16
"""The number of steps in time for each stage of a batch."""


@dataclass(frozen=True, eq=False)
class Temperatures:
    """The temperature of each part by its name, and of each sheet in equal steps of its arc, °C.

    A heater has only "mirror" (the hottest place), "lamp_glass" and "lamp_seals". A grill adds "air", "walls", "roof",
    "tray", "floor", "door" and "handle". A control bay adds "partition", "controls" and "bay_walls".
    """

    parts: dict[str, float]
    sheets: tuple[Array, ...]


@dataclass(frozen=True)
class Balance:
    """The electric power that enters in steady use, and the heat that leaves with the food and to the room, W."""

    electric: float
    product: float
    room: float


@dataclass(frozen=True, eq=False)
class HeatModel:
    """The mirrors and lamps of a profile in their box. Without a box they are a heater in the open air of the room."""

    profile: Profile
    enclosure: Enclosure | None

    def steady(self, loads: Loads, food_present: float = FOOD_PRESENT) -> Temperatures:
        """Return the temperatures when the lamps stay on, and food lies under them for that share of the time."""
        state = self._network(food_present).steady(self._sources(loads, food_present))
        around = self._surroundings(state)
        return self._result(state, [sheet.temperatures(around) for sheet in self._lit(loads)])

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

    def balance(self, loads: Loads) -> Balance:
        """Return where the power goes in steady use. The stray light of a heater counts as given to the room."""
        sources = self._sources(loads, FOOD_PRESENT)
        state = self._network(FOOD_PRESENT).steady(sources)
        to_food = sum(flow(state[name], ROOM) for name, flow in self._to_food(FOOD_PRESENT).items())
        to_room = self._network(0.0).given_to_room(state) + sources.get(OUTSIDE, 0.0)
        return Balance(loads.electric, FOOD_PRESENT * loads.product + to_food, to_room)

    def _sources(self, loads: Loads, food_present: float) -> dict[str, float]:
        sources = {"mirror": loads.mirrors, "lamp_glass": loads.electric - loads.light}
        stray = max(0.0, loads.light - loads.mirrors - food_present * loads.product)
        if self.enclosure is None:
            return sources | {OUTSIDE: stray}
        areas = _chamber_areas(self.enclosure)
        sources |= {name: (1 - TRAY_FIRST) * stray * area / sum(areas.values()) for name, area in areas.items()}
        sources["tray"] += TRAY_FIRST * stray
        return sources

    @property
    def _inside(self) -> tuple[str, str]:
        """The names of the air around the mirrors, and of the node that they radiate to."""
        return ("air", "chamber") if self.enclosure else (OUTSIDE, OUTSIDE)

    def _network(self, food_present: float) -> HeatNetwork:
        profile, lamp, network = self.profile, self.profile.lamp, HeatNetwork()
        air, seen = self._inside
        metal = profile.metal
        area = sum(sheet.blank_width for sheet in profile.sheets) * profile.length * MM**2
        network.link("mirror", air, lambda sheet, gas: 2 * area * self._mirror_convection(sheet, gas) * (sheet - gas))
        network.link("mirror", seen, radiation(metal.emissivity, 2 * area))
        network.capacities["mirror"] = area * profile.reflector.thickness * MM * metal.heat_per_volume
        tubes = lamp.count * math.pi * lamp.tube_diameter * lamp.filament_length * MM**2
        network.link("lamp_glass", air, convection(Facing.ROUND, lamp.tube_diameter * MM, tubes))
        network.link("lamp_glass", seen, radiation(lamp.emitter.envelope.emissivity, tubes))
        network.capacities["lamp_glass"] = tubes * (lamp.wall or QUARTZ_WALL) * MM * GLASS_HEAT_PER_VOLUME
        if self.enclosure:
            add_chamber(network, self.enclosure)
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
        metal, length = profile.metal, min(profile.length, profile.lamp.filament_length)
        return [
            LitSheet(metal, each.thickness, each.blank_width, watts * len(watts) / (each.blank_width * length * MM**2))
            for each, watts in zip(profile.sheets, loads.sheets, strict=True)
        ]

    def _result(self, state: dict[str, float], arcs: list[Array]) -> Temperatures:
        parts = {name: value for name, value in state.items() if name not in (OUTSIDE, "chamber", "bay", "bay_air")}
        parts |= {"mirror": float(max(arc.max() for arc in arcs)), "lamp_seals": self._seals(state)}
        return Temperatures(parts, tuple(arcs))

    def _seals(self, state: dict[str, float]) -> float:
        """Return the temperature halfway along the unlit end of the tube, which cools as a long fin does."""
        lamp, glass, air = self.profile.lamp, self.profile.lamp.emitter.envelope, state[self._inside[0]]
        by_air, by_light = convection(Facing.ROUND, lamp.tube_diameter * MM, 1.0), radiation(glass.emissivity, 1.0)
        along = glass.conductivity * (lamp.wall or QUARTZ_WALL) * MM
        distance = (lamp.tube_length - lamp.filament_length) / 4 * MM
        return fin_temperature(
            state["lamp_glass"], air, lambda tube, gas: by_air(tube, gas) + by_light(tube, gas), along, distance
        )


def add_chamber(network: HeatNetwork, box: Enclosure) -> None:
    """Add a box to a network. What stands in it warms the node "air" and radiates to the node "chamber"."""
    areas, height = _chamber_areas(box), box.height * MM
    plan, sheet = _plate_size(box.length * MM, box.width * MM), box.wall_thickness * MM * STEEL.heat_per_volume
    pane = box.door_thickness * MM * GLASS_HEAT_PER_VOLUME
    surfaces = {
        "walls": (Facing.SIDEWAYS, Facing.SIDEWAYS, height, WALL_EMISSIVITY, sheet),
        "roof": (Facing.DOWN, Facing.UP, plan, WALL_EMISSIVITY, sheet),
        "door": (Facing.SIDEWAYS, Facing.SIDEWAYS, height, GLASS_EMISSIVITY, pane),
        "partition": (Facing.SIDEWAYS, None, height, WALL_EMISSIVITY, sheet),
        "tray": (Facing.UP, None, plan, GREASY_EMISSIVITY, TRAY_LAYERS * sheet),
        "floor": (Facing.UP, Facing.DOWN, plan, WALL_EMISSIVITY, sheet),
    }
    for name, seen in areas.items():
        inward, outward, size, emissivity, capacity = surfaces[name]
        area = areas["roof"] if name == "floor" else seen
        network.link(name, "air", convection(inward, size, area))
        network.link(name, "chamber", radiation(emissivity, seen))
        network.capacities[name] = capacity * area
        if outward:
            network.link(name, OUTSIDE, convection(outward, size, area))
            network.link(name, OUTSIDE, radiation(emissivity, area))
    network.link("tray", "air", convection(Facing.DOWN, plan, areas["tray"]))
    network.link("tray", "floor", radiation(_between(WALL_EMISSIVITY, WALL_EMISSIVITY), areas["tray"]))
    network.link("air", OUTSIDE, _draught(box.vents))
    if "door" in areas:
        _add_handle(network)
    if box.bay:
        _add_bay(network, box, box.bay)


def _add_handle(network: HeatNetwork) -> None:
    network.link("door", "handle", conduction(HANDLE_POSTS))
    network.link("door", "handle", radiation(GLASS_EMISSIVITY * PLASTIC_EMISSIVITY, HANDLE_VIEW * HANDLE_AREA))
    network.link("handle", OUTSIDE, convection(Facing.ROUND, HANDLE_SIZE, HANDLE_AREA))
    network.link("handle", OUTSIDE, radiation(PLASTIC_EMISSIVITY, (1 - HANDLE_VIEW) * HANDLE_AREA))
    network.capacities["handle"] = HANDLE_CAPACITY


def _add_bay(network: HeatNetwork, box: Enclosure, bay: ControlBay) -> None:
    """Add the control bay. The partition heats it, and so does the sheet metal that it shares with the chamber."""
    height, end, rim = box.height * MM, box.width * box.height * MM**2, 2 * (box.width + box.height) * MM
    skin, sheet = end + rim * bay.length * MM, box.wall_thickness * MM
    network.link("partition", "bay_air", convection(Facing.SIDEWAYS, height, end))
    if bay.shielded:
        network.link("partition", "shield", radiation(_between(WALL_EMISSIVITY, BRIGHT_EMISSIVITY), end))
        network.link("shield", "bay_air", convection(Facing.SIDEWAYS, height, 2 * end))
        network.link("shield", "bay", radiation(BRIGHT_EMISSIVITY, end))
        network.capacities["shield"] = end * sheet * STEEL.heat_per_volume
    else:
        network.link("partition", "bay", radiation(WALL_EMISSIVITY, end))
    network.link("walls", "bay_walls", conduction(STEEL.conductivity * sheet * rim / WALL_REACH))
    for air, seen in (("bay_air", "bay"), (OUTSIDE, OUTSIDE)):
        network.link("bay_walls", air, convection(Facing.SIDEWAYS, height, skin))
        network.link("bay_walls", seen, radiation(WALL_EMISSIVITY, skin))
    network.link("controls", "bay_air", convection(Facing.SIDEWAYS, CONTROLS_SIZE, CONTROLS_AREA))
    network.link("controls", "bay", radiation(PLASTIC_EMISSIVITY, CONTROLS_AREA))
    network.link("bay_air", OUTSIDE, _draught(bay.vents))
    network.capacities |= {"bay_walls": skin * sheet * STEEL.heat_per_volume, "controls": CONTROLS_CAPACITY}


def _chamber_areas(box: Enclosure) -> dict[str, float]:
    """Return the area that each surface turns to the chamber, m²."""
    plan, partition = box.length * box.width, box.width * box.height if box.bay else 0.0
    walls = 2 * (box.length + box.width) * box.height - box.door_area - partition
    areas = {"walls": walls, "roof": plan, "door": box.door_area, "partition": partition}
    areas |= {"tray": TRAY_COVER * plan, "floor": (1 - TRAY_COVER) * plan}
    return {name: area * MM**2 for name, area in areas.items() if area > 0}


def _between(first: float, second: float) -> float:
    """Return the emissivity that acts between two parallel sheets with these emissivities."""
    return 1 / (1 / first + 1 / second - 1)


def _plate_size(length: float, width: float) -> float:
    return length * width / (2 * (length + width))


def _draught(vents: Vents) -> Flow:
    return draught(vents.inlet * MM**2, vents.outlet * MM**2, vents.rise * MM)
