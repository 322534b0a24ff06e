"""What `trace` and `find_tolerances` give."""

from dataclasses import dataclass, field

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.result import Budget, Trace
from cq_reflector.solver.tracing.scene import Scene


@dataclass(frozen=True, eq=False)
class SurfaceLight:
    """The light on one surface of the product.

    `mean` is in kW/m². `around`, `whole` and `spread` are the unevenness, and `noise` is the standard error of one
    cell, all as fractions.
    `cells` holds the flux in kW/m², with one row for each step around and one column for each step along.
    """

    mean: float
    around: float
    whole: float
    noise: float
    cells: Array = field(repr=False)
    spread: float


@dataclass(frozen=True, eq=False)
class TraceResult(SurfaceLight):
    """The light on the product's top, the same for its `underside`, and where the lamps' `power` ends, in W."""

    power: Budget
    underside: SurfaceLight = field(repr=False)
    _scene: Scene = field(repr=False)
    _tracing: Tracing = field(repr=False)
    _trace: Trace = field(repr=False)


@dataclass(frozen=True)
class FoundTolerances:
    """The widest tolerances that keep the heat even. The sizes are in mm, and the others are fractions.

    `profile` and `lamp_position` are the values for the keys of those names. `nominal` is the unevenness around as
    drawn. The errors that no tolerance controls raise it to `floor`. With these tolerances as well, 95 % of grills stay
    within `worst`. `loss` is what the two tolerances add, which is `worst` less `floor`.
    """

    profile: float
    lamp_position: float
    nominal: float
    floor: float
    worst: float
    loss: float


def trace_result(scene: Scene, tracing: Tracing, traced: Trace) -> TraceResult:
    """Put a trace into its public form. It keeps the scene, from which `make_light` draws the product and the rays."""
    top, low = (
        (flux.mean, flux.around, flux.whole, flux.noise, flux.total, flux.spread)
        for flux in (traced.top, traced.underside)
    )
    return TraceResult(*top, traced.budget, SurfaceLight(*low), scene, tracing, traced)
