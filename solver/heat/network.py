"""A network of temperatures, and the ways in which heat passes between its nodes.

Temperatures are in °C, heat flows in W, lengths in m and areas in m². Each node obeys

    capacity · dT/dt = source + the flows that arrive − the flows that leave.

The correlations for free convection come from the library `ht`, and the properties of air from `fluids`.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from fluids.atmosphere import ATMOSPHERE_1976
from ht import Nu_horizontal_cylinder_Churchill_Chu, Nu_horizontal_plate_Rohsenow, Nu_vertical_plate_Churchill

from cq_reflector.solver.arrays import Array, running_sum

ROOM = 20.0
"""The temperature of the room's air and walls, °C."""
OUTSIDE = "room"
"""The name of the node that stays at `ROOM`."""
KELVIN, STEFAN_BOLTZMANN, GRAVITY = 273.15, 5.670374e-8, 9.81
AIR_SPECIFIC_HEAT, AIR_PRANDTL = 1020.0, 0.7
AIR_DENSITY_BY_KELVIN = 353.0
"""The density of air at sea level times its absolute temperature, kg·K/m³."""
DISCHARGE = 0.6
"""The share of a sharp-edged opening that the air stream fills."""
PROBE, SETTLED, MOST_ROUNDS = 0.01, 1e-3, 200
"""The step for a flow's derivative and the change at which a solution has settled, K, and the most rounds for that."""
FIN_TIP, FIN_STEPS = 1e-3, 40
"""A fin is followed in this many steps, until it keeps only this share of its root's rise above the air."""

Flow = Callable[[float, float], float]
"""The heat that passes from one node to another, given their two temperatures."""


class Facing(Enum):
    """How a surface lies in the air. Its size is the height, the area over the perimeter, or the diameter."""

    SIDEWAYS = auto()
    UP = auto()
    DOWN = auto()
    ROUND = auto()


def film_coefficient(facing: Facing, size: float, surface: float, air: float) -> float:
    """Return the coefficient of free convection between a surface and still air, W/(m²·K)."""
    film = (surface + air) / 2 + KELVIN
    viscosity = ATMOSPHERE_1976.viscosity(film) * film / AIR_DENSITY_BY_KELVIN
    grashof = GRAVITY * max(abs(surface - air), SETTLED) / film * size**3 / viscosity**2
    if facing == Facing.SIDEWAYS:
        nusselt = Nu_vertical_plate_Churchill(AIR_PRANDTL, grashof)
    elif facing == Facing.ROUND:
        nusselt = Nu_horizontal_cylinder_Churchill_Chu(AIR_PRANDTL, grashof)
    else:
        nusselt = Nu_horizontal_plate_Rohsenow(AIR_PRANDTL, grashof, buoyancy=(surface > air) == (facing == Facing.UP))
    return nusselt * ATMOSPHERE_1976.thermal_conductivity(film) / size


def convection(facing: Facing, size: float, area: float) -> Flow:
    """Return the flow from a surface to the air beside it."""
    return lambda surface, air: film_coefficient(facing, size, surface, air) * area * (surface - air)


def radiation(emissivity: float, area: float) -> Flow:
    """Return the flow from a grey surface to surroundings that radiate as a black body."""
    factor = emissivity * area * STEFAN_BOLTZMANN
    return lambda surface, around: factor * ((surface + KELVIN) ** 4 - (around + KELVIN) ** 4)


def conduction(conductance: float) -> Flow:
    """Return the flow through a solid whose conductance is given in W/K."""
    return lambda first, second: conductance * (first - second)


def draught(inlet: float, outlet: float, rise: float) -> Flow:
    """Return the heat that warm air carries out of a box, when it rises from an inlet to an outlet as in a chimney."""

    def flow(inside: float, outside: float) -> float:
        if min(inlet, outlet) <= 0:
            return 0.0
        warm, cold = (AIR_DENSITY_BY_KELVIN / (each + KELVIN) for each in (inside, outside))
        resistance = 1 / (cold * inlet**2) + 1 / (warm * outlet**2)
        mass_flow = DISCHARGE * math.sqrt(2 * GRAVITY * abs(rise * (cold - warm)) / resistance)
        return mass_flow * AIR_SPECIFIC_HEAT * (inside - outside)

    return flow


def fin_temperature(root: float, air: float, loss: Flow, conductance: float, distance: float) -> float:
    """Return the temperature of a long fin at a distance from its root. `loss` is the flow from 1 m² of its surface.

    `conductance` is its conductivity times its section over its perimeter, W/K. The heat that passes a place is what
    the rest of the fin loses, so the slope there is √(2 ∫ loss dT / conductance).
    """
    if root - air < PROBE:
        return root
    excess = (root - air) * np.geomspace(FIN_TIP, 1, FIN_STEPS)
    losses = np.array([loss(air + each, air) for each in excess.tolist()])
    lost = losses[0] * excess[0] / 2 + running_sum(np.diff(excess) * (losses[1:] + losses[:-1]) / 2)
    reach = excess / np.sqrt(2 * lost / conductance)
    from_tip = running_sum(np.diff(np.log(excess)) * (reach[1:] + reach[:-1]) / 2)
    return air + math.exp(np.interp(from_tip[-1] - distance, from_tip, np.log(excess)))


@dataclass
class HeatNetwork:
    """Named nodes with their heat capacities in J/K, and the links between them. The room is always a node."""

    capacities: dict[str, float] = field(default_factory=lambda: {OUTSIDE: 0.0})
    links: list[tuple[str, str, Flow]] = field(default_factory=list)

    def link(self, first: str, second: str, flow: Flow) -> None:
        """Join two nodes. A node that is new stores no heat until it is given a capacity."""
        self.capacities.setdefault(first, 0.0)
        self.capacities.setdefault(second, 0.0)
        self.links.append((first, second, flow))

    def cold(self) -> dict[str, float]:
        """Return the state in which every node is as warm as the room."""
        return dict.fromkeys(self.capacities, ROOM)

    def steady(self, sources: Mapping[str, float]) -> dict[str, float]:
        """Return the temperatures at which every node gives off as much heat as it gets."""
        return self._settled(self.cold(), sources, math.inf, SETTLED)

    def warming(
        self, state: dict[str, float], sources: Mapping[str, float], seconds: float, steps: int
    ) -> Iterator[dict[str, float]]:
        """Give the temperatures after each of `steps` equal steps of time, by the implicit Euler method."""
        for _ in range(steps):
            state = self._settled(state, sources, seconds / steps, 20.0)
            yield state

    def given_to_room(self, state: Mapping[str, float]) -> float:
        """Return the heat that all the nodes together pass to the room."""
        return sum(flow(state[first], ROOM) for first, second, flow in self.links if second == OUTSIDE)

    def _settled(
        self, before: dict[str, float], sources: Mapping[str, float], seconds: float, settled: float
    ) -> dict[str, float]:
        """Solve one step by Newton's method, until a round changes no temperature by as much as `settled`."""
        names = list(self.capacities)
        start = np.array([before[name] for name in names])
        storage = np.array(list(self.capacities.values())) / seconds
        given = np.array([sources.get(name, 0.0) for name in names])
        now = start.copy()
        for _ in range(MOST_ROUNDS):
            leaving, slopes = self._flows(names, now.tolist())
            surplus = given - leaving - storage * (now - start)
            change = np.linalg.solve((slopes + np.diag(storage))[1:, 1:], surplus[1:])
            # Convection starts from nothing in a cold network, so the first rounds would overshoot by far.
            now[1:] = np.clip(now[1:] + change, ROOM, 1.5 * now[1:] + KELVIN / 2)
            if np.abs(change).max() < settled:
                return dict(zip(names, now.tolist(), strict=True))
        raise ArithmeticError("The network of temperatures has not settled.")

    def _flows(self, names: list[str], temperatures: list[float]) -> tuple[Array, Array]:
        """Return the heat that leaves each node, and its derivatives by every temperature."""
        place = {name: number for number, name in enumerate(names)}
        leaving, slopes = [0.0] * len(names), [[0.0] * len(names) for _ in names]
        for first, second, flow in self.links:
            one, other = place[first], place[second]
            here, there = temperatures[one], temperatures[other]
            watts = flow(here, there)
            by_one, by_other = (flow(here + PROBE, there) - watts) / PROBE, (flow(here, there + PROBE) - watts) / PROBE
            for node, sign in ((one, 1), (other, -1)):
                leaving[node] += sign * watts
                slopes[node][one] += sign * by_one
                slopes[node][other] += sign * by_other
        return np.array(leaving), np.array(slopes)
