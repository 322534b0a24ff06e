"""The nodes and links that a grill's box adds to the network: its chamber, its control bay and its casing.

Each part is one node with one mean temperature. It passes heat to the air beside it by free convection. It also
radiates to a node that stands for all that it sees, which is exact for grey surfaces that all see each other alike.
"""

import math
from dataclasses import dataclass

from cq_reflector.solver.heat.enclosure import Casing, ControlBay, Enclosure, Vents
from cq_reflector.solver.heat.network import (
    AIR_DENSITY_BY_KELVIN,
    AIR_SPECIFIC_HEAT,
    DISCHARGE,
    KELVIN,
    OUTSIDE,
    ROOM,
    Facing,
    Flow,
    HeatNetwork,
    conduction,
    convection,
    draught,
    radiation,
)
from cq_reflector.solver.metals import MirrorMaterial

MM = 1e-3
STEEL = MirrorMaterial.AISI_304.metal
BRIGHT_EMISSIVITY, WALL_EMISSIVITY, GREASY_EMISSIVITY = 0.2, 0.3, 0.8
"""Stainless steel radiates more as it gets dirtier: the shield stays clean, and the tray's top takes the drippings."""
GLASS_EMISSIVITY, PLASTIC_EMISSIVITY = 0.85, 0.9
GLASS_HEAT_PER_VOLUME = 2.0e6
"""The heat capacity of glass, J/(m³·K)."""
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
FAN_FLOW, FAN_PRESSURE = 150.0, 70.0
"""What a 120 mm mains fan gives in free air, m³/h, and against a closed outlet, Pa. Its curve is taken as straight."""
USEFUL_AIR = 0.7
"""The share of the fans' air that sweeps the chamber. The rest takes short ways, or leaks out at the seams."""
MIXING = 100.0
"""Without a fan, the air circles freely inside the casing. This conductance makes it equally warm everywhere, W/K."""
HIDDEN = ("chamber", "bay", "bay_air", "inlet_air")
"""The nodes that stand for no part."""


@dataclass(frozen=True)
class Surface:
    """A wall: how its two faces lie in the air, its size for the convection in m, and its heat capacity, J/(m²·K).

    `outward` is None if it has no face on the outside. `cover` is the part of a casing that lies over it.
    """

    inward: Facing
    outward: Facing | None
    size: float
    emissivity: float
    capacity: float
    cover: str = ""


def add_box(network: HeatNetwork, box: Enclosure, fans_run: bool = True) -> None:
    """Add a box to a network. What stands in it warms the node "air" and radiates to the node "chamber"."""
    areas, surfaces = chamber_areas(box), _surfaces(box, box.length, box.width, box.height)
    around = "casing_air" if box.casing else OUTSIDE
    for name, seen in areas.items():
        surface, area = surfaces[name], areas["roof"] if name == "floor" else seen
        network.link(name, "air", convection(surface.inward, surface.size, area))
        network.link(name, "chamber", radiation(surface.emissivity, seen))
        network.capacities[name] = surface.capacity * area
        _give_off(network, name, surface, area, around)
    network.link("tray", "air", convection(Facing.DOWN, surfaces["tray"].size, areas["tray"]))
    network.link("tray", "floor", radiation(_between(WALL_EMISSIVITY, WALL_EMISSIVITY), areas["tray"]))
    network.link("air", around, _draught(box.vents))
    if "door" in areas:
        _add_handle(network, "casing_door" if box.casing else "door")
    if box.bay:
        _add_bay(network, box, box.bay, surfaces["walls"])
    if box.casing:
        _add_casing(network, box, box.casing)
        _add_cooling(network, box.casing, fans_run)


def chamber_areas(box: Enclosure) -> dict[str, float]:
    """Return the area that each surface turns to the chamber, m²."""
    plan, partition = box.length * box.width, box.width * box.height if box.bay else 0.0
    walls = 2 * (box.length + box.width) * box.height - box.door_area - partition
    areas = {"walls": walls, "roof": plan, "door": box.door_area, "partition": partition}
    areas |= {"tray": TRAY_COVER * plan, "floor": (1 - TRAY_COVER) * plan}
    return {name: area * MM**2 for name, area in areas.items() if area > 0}


def fan_flow(casing: Casing) -> float:
    """Return the air that the fans move, m³/s. There their pressure is just what the inlets and the outlets take."""
    density, free = AIR_DENSITY_BY_KELVIN / (ROOM + KELVIN), casing.fans * FAN_FLOW / 3600
    loss = sum(density / 2 / (DISCHARGE * area * MM**2) ** 2 for area in (casing.vents.inlet, casing.vents.outlet))
    slope = FAN_PRESSURE / free
    return (math.sqrt(slope**2 + 4 * loss * FAN_PRESSURE) - slope) / (2 * loss)


def _surfaces(box: Enclosure, length: float, width: float, height: float) -> dict[str, Surface]:
    """Return the surfaces of a skin with these sizes in mm, which is made of this box's sheet and glass."""
    plan, high = length * width / (2 * (length + width)) * MM, height * MM
    sheet, pane = box.wall_thickness * MM * STEEL.heat_per_volume, box.door_thickness * MM * GLASS_HEAT_PER_VOLUME
    return {
        "walls": Surface(Facing.SIDEWAYS, Facing.SIDEWAYS, high, WALL_EMISSIVITY, sheet, "casing_walls"),
        "roof": Surface(Facing.DOWN, Facing.UP, plan, WALL_EMISSIVITY, sheet, "casing_roof"),
        "door": Surface(Facing.SIDEWAYS, Facing.SIDEWAYS, high, GLASS_EMISSIVITY, pane, "casing_door"),
        "floor": Surface(Facing.UP, Facing.DOWN, plan, WALL_EMISSIVITY, sheet, "casing_floor"),
        "partition": Surface(Facing.SIDEWAYS, None, high, WALL_EMISSIVITY, sheet),
        "tray": Surface(Facing.UP, None, plan, GREASY_EMISSIVITY, TRAY_LAYERS * sheet),
    }


def _give_off(network: HeatNetwork, name: str, surface: Surface, area: float, air: str) -> None:
    """Link a wall's outer face to the room, or to the `air` in the casing and to the like wall that covers it."""
    if surface.outward is None:
        return
    network.link(name, air, convection(surface.outward, surface.size, area))
    if air == OUTSIDE:
        network.link(name, OUTSIDE, radiation(surface.emissivity, area))
    else:
        network.link(name, surface.cover, radiation(_between(surface.emissivity, surface.emissivity), area))


def _add_handle(network: HeatNetwork, pane: str) -> None:
    network.link(pane, "handle", conduction(HANDLE_POSTS))
    network.link(pane, "handle", radiation(GLASS_EMISSIVITY * PLASTIC_EMISSIVITY, HANDLE_VIEW * HANDLE_AREA))
    network.link("handle", OUTSIDE, convection(Facing.ROUND, HANDLE_SIZE, HANDLE_AREA))
    network.link("handle", OUTSIDE, radiation(PLASTIC_EMISSIVITY, (1 - HANDLE_VIEW) * HANDLE_AREA))
    network.capacities["handle"] = HANDLE_CAPACITY


def _add_bay(network: HeatNetwork, box: Enclosure, bay: ControlBay, wall: Surface) -> None:
    """Add the control bay. The partition heats it, and so does the sheet metal that it shares with the chamber.

    With a casing, the controls stand outside the bay, where the fans' air comes in.
    """
    end, rim = box.width * box.height * MM**2, 2 * (box.width + box.height) * MM
    skin, around = end + rim * bay.length * MM, "inlet_air" if box.casing else OUTSIDE
    network.link("partition", "bay_air", convection(Facing.SIDEWAYS, wall.size, end))
    network.link("partition", "shield", radiation(_between(WALL_EMISSIVITY, BRIGHT_EMISSIVITY), end))
    network.link("shield", "bay_air", convection(Facing.SIDEWAYS, wall.size, 2 * end))
    network.link("shield", "bay", radiation(BRIGHT_EMISSIVITY, end))
    network.link("walls", "bay_walls", conduction(STEEL.conductivity * box.wall_thickness * MM * rim / WALL_REACH))
    network.link("bay_walls", "bay_air", convection(Facing.SIDEWAYS, wall.size, skin))
    network.link("bay_walls", "bay", radiation(WALL_EMISSIVITY, skin))
    _give_off(network, "bay_walls", wall, skin, around)
    network.link("bay_air", around, _draught(bay.vents))
    air, seen = (around, "bay_walls") if box.casing else ("bay_air", "bay")
    network.link("controls", air, convection(Facing.SIDEWAYS, CONTROLS_SIZE, CONTROLS_AREA))
    network.link("controls", seen, radiation(PLASTIC_EMISSIVITY, CONTROLS_AREA))
    network.capacities |= {"shield": end * wall.capacity, "bay_walls": skin * wall.capacity}
    network.capacities["controls"] = CONTROLS_CAPACITY


def _add_casing(network: HeatNetwork, box: Enclosure, casing: Casing) -> None:
    surfaces, plan = _surfaces(box, casing.length, casing.width, casing.height), casing.length * casing.width
    walls = 2 * (casing.length + casing.width) * casing.height - casing.door_area
    for name, area in {"walls": walls, "roof": plan, "floor": plan, "door": casing.door_area}.items():
        surface = surfaces[name]
        network.link(surface.cover, "casing_air", convection(surface.inward, surface.size, area * MM**2))
        network.capacities[surface.cover] = surface.capacity * area * MM**2
        _give_off(network, surface.cover, surface, area * MM**2, OUTSIDE)


def _add_cooling(network: HeatNetwork, casing: Casing, fans_run: bool) -> None:
    """Add the air's way through the casing. All the air beside the chamber is taken to be as warm as it leaves."""
    if fans_run:
        stream = USEFUL_AIR * fan_flow(casing) * AIR_DENSITY_BY_KELVIN / (ROOM + KELVIN) * AIR_SPECIFIC_HEAT
        network.link("inlet_air", "casing_air", lambda upstream, _: stream * (upstream - ROOM))
        network.link("casing_air", OUTSIDE, conduction(stream))
    else:
        network.link("inlet_air", "casing_air", conduction(MIXING))
        network.link("casing_air", OUTSIDE, _draught(casing.vents))


def _between(first: float, second: float) -> float:
    """Return the emissivity that acts between two parallel sheets with these emissivities."""
    return 1 / (1 / first + 1 / second - 1)


def _draught(vents: Vents) -> Flow:
    return draught(vents.inlet * MM**2, vents.outlet * MM**2, vents.rise * MM)
