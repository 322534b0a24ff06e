"""The temperatures of a section over time. The light enters at its surface, which loses heat to a room at 20 °C."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.sparse import diags

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.heat.network import KELVIN, ROOM, STEFAN_BOLTZMANN
from cq_reflector.solver.product.section import Section
from cq_reflector.solver.workpiece.body import Body, section_body
from cq_reflector.solver.workpiece.parameters import LONGEST_TIME, Workpiece

MOMENTS = 121
"""The history is given at this many even steps of time."""
TOLERANCE = 1e-4
"""That of each step of the integration, as a share of the rise."""
SETTLED = 1e-3
"""A workpiece gets no warmer once it keeps only this share of the light that it absorbs."""


@dataclass(frozen=True, eq=False)
class Warming:
    """The `temperatures` of a body's nodes by [moment, node] in °C, at the `times` in s.

    If it `is_short`, the workpiece stopped warming below its target.
    """

    body: Body
    times: Array
    temperatures: Array
    is_short: bool = False

    @property
    def mean(self) -> Array:
        return self.temperatures @ self.body.areas / self.body.areas.sum()

    @property
    def hottest(self) -> Array:
        return self.temperatures.max(axis=1)

    @property
    def coldest(self) -> Array:
        return self.temperatures.min(axis=1)


def at_rest(workpiece: Workpiece, section: Section, top: Array, underside: Array) -> Warming:
    """Return the warming for the workpiece's time, or up to its target. The fluxes are in equal strips, kW/m²."""
    body, target = section_body(section.outline), workpiece.target_temperature
    light = body.lit(section.top, top) + body.lit(section.underside, underside)
    return warming(workpiece, body, lambda _: light, workpiece.time if target is None else LONGEST_TIME, target)


def warming(
    workpiece: Workpiece, body: Body, light: Callable[[float], Array], time: float, target: float | None = None
) -> Warming:
    """Return the warming for this `time`, or until the mean reaches a `target`. `light` gives W/m on each node."""
    capacities, start = workpiece.heat_per_volume * body.areas, workpiece.start_temperature
    conduction = (diags(-workpiece.conductivity / capacities) @ body.stiffness).tocsr()
    radiating = workpiece.emissivity * STEFAN_BOLTZMANN

    def gained(now: float, rises: Array) -> Array:
        surface = start + rises
        radiated = radiating * ((surface + KELVIN) ** 4 - (ROOM + KELVIN) ** 4)
        lost = workpiece.heat_transfer * (surface - ROOM) + radiated
        return workpiece.absorptance * light(now) - body.exposed * lost

    def jacobian(_: float, rises: Array) -> object:
        cooling = workpiece.heat_transfer + 4 * radiating * (start + rises + KELVIN) ** 3
        return conduction - diags(body.exposed * cooling / capacities)

    def still_to_go(now: float, rises: Array) -> float:
        """Return a number that turns negative at the target, or where the workpiece gets no warmer."""
        assert target is not None
        kept = gained(now, rises).sum() / (workpiece.absorptance * light(now).sum() + 1e-9)
        return float(min(target - start - rises @ capacities / capacities.sum(), kept - SETTLED) if now else 1)

    still_to_go.terminal = True  # type: ignore[attr-defined]
    solved = solve_ivp(
        lambda now, rises: conduction @ rises + gained(now, rises) / capacities,
        (0, time),
        np.zeros(len(capacities)),
        "BDF",
        dense_output=True,
        events=None if target is None else still_to_go,
        jac=jacobian,
        rtol=TOLERANCE,
        atol=10 * TOLERANCE,
    )
    if not solved.success:
        raise ArithmeticError(f"The workpiece's temperatures could not be integrated: {solved.message}")
    times = np.linspace(0, solved.t[-1], MOMENTS)
    temperatures = start + solved.sol(times).T
    is_short = target is not None and temperatures[-1] @ capacities / capacities.sum() < target - 0.01
    return Warming(body, times, temperatures, bool(is_short))
