"""The states of a grill in which a tailored mirror should still heat evenly."""

from dataclasses import dataclass, field

from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.tracing.disturbance import Disturbance
from cq_reflector.solver.tracing.parameters import Tracing

LAMP_ERROR = 0.25
"""How far the lamp may lie from its place, mm. It is fixed, so that other tolerances leave the mirror alone."""
WALL_ERROR = 0.2
"""How much thicker than stated the glass may be, as a share of its wall."""
AS_DRAWN, THICKER_GLASS, UP_OR_DOWN, ASIDE, AS_USED = 0.007, 0.02, 0.06, 0.022, 0.03
"""The unevenness that counts the same in the exact grill, with thicker glass, with the lamp too high or too low, with
the lamp to one side, and with a misplaced product."""
PART_OF_THE_WAY = 0.4
"""A mirror that is even for a product at the centre and at the limit may be poor in between, so that counts too."""


@dataclass(frozen=True)
class Demands:
    """What a mirror is tailored for, besides its tables: the tracer's options, and how far off the product may lie."""

    tracing: Tracing = field(default_factory=Tracing)
    placement: float = 0.0
    grate: Grate = field(default_factory=Grate)


@dataclass(frozen=True)
class Condition:
    """One state. An unevenness of `goal` in it adds 1 to the cost."""

    goal: float
    grill: Disturbance = field(default_factory=Disturbance)

    @property
    def is_symmetric(self) -> bool:
        return bool(self.grill.lamp[0] == self.grill.offset == 0)


def conditions_for(placement: float, *, symmetric: bool) -> list[Condition]:
    """The exact grill comes first. In a symmetric design, an error to one side stands for both."""
    sides = (1,) if symmetric else (1, -1)
    share = len(sides) ** 0.5
    conditions = [Condition(AS_DRAWN), Condition(THICKER_GLASS, Disturbance(wall=1 + WALL_ERROR))]
    conditions += [Condition(UP_OR_DOWN, Disturbance(lamp=(0, side * LAMP_ERROR))) for side in (1, -1)]
    conditions += [Condition(ASIDE * share, Disturbance(lamp=(side * LAMP_ERROR, 0))) for side in sides]
    if placement:
        conditions += [
            Condition(AS_USED * share, Disturbance(offset=side * part * placement))
            for side in sides
            for part in (PART_OF_THE_WAY, 1)
        ]
    return conditions
