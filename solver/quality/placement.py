"""What happens to a product that is not where the design has it, or not of that size."""

from collections.abc import Iterable
from dataclasses import replace

from cq_reflector.solver.quality.results import OtherProduct
from cq_reflector.solver.tracing.disturbance import Disturbance
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import Scene
from cq_reflector.solver.tracing.trace import CELLS, trace

OFFSETS = (1.0, 3.0)
SCALES = (0.95, 1.05)
RAYS = 800_000
"""These leave about 0.3 % of noise in a window."""


def misplaced(scene: Scene, tracing: Tracing, further_offsets: Iterable[float] = ()) -> tuple[OtherProduct, ...]:
    """The product moved across the lamp by each of `OFFSETS` and of `further_offsets`, to whichever side is worse."""
    return tuple(
        OtherProduct(
            offset, 1.0, max(_around(Disturbance(offset=side * offset).applied(scene), tracing) for side in (-1, 1))
        )
        for offset in sorted({*OFFSETS, *further_offsets} - {0.0})
    )


def resized(scene: Scene, tracing: Tracing) -> tuple[OtherProduct, ...]:
    """The product's width and height multiplied by each of `SCALES`."""
    return tuple(
        OtherProduct(0.0, scale, _around(Disturbance(scale=(scale, scale)).applied(scene), tracing)) for scale in SCALES
    )


def _around(scene: Scene, tracing: Tracing) -> float:
    return trace(scene, replace(tracing, rays=RAYS), cells=(CELLS[0], 1)).top.around
