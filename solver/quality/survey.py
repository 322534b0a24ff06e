"""The figures that 95 % of sampled grills stay within.

Only the worst grills decide them. So all are first ranked by the plane model, and the worst are then traced in full.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.product.section import wanted_in_strips
from cq_reflector.solver.tracing.disturbance import Disturbance
from cq_reflector.solver.tracing.evenness import WINDOW, Window
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.plane.beams import STRIPS, modelled_flux, thinned
from cq_reflector.solver.tracing.scene import Scene
from cq_reflector.solver.tracing.trace import side_by_side, trace

SHARE = 0.95
CALIBRATING = 4
"""The exact grill is traced with this many times the rays of a sampled one."""

Sections = tuple[Disturbance, ...]
"""One grill: the same all along, or in the middle of the product and then in each part of it towards the ends."""


class Figures(NamedTuple):
    """The unevenness as in `Evenness`, and the mean flux in kW/m²."""

    around: float
    whole: float
    spread: float
    mean: float


@dataclass(frozen=True)
class Effort:
    """Of `samples` grills, the `retraced` worst by each figure are traced with `rays` in each section."""

    samples: int
    retraced: int
    rays: int


class Survey:
    """A scene whose first `upper` mirrors light the top. The plane model is made true for the grill `exact`."""

    def __init__(
        self, scene: Scene, upper: int, tracing: Tracing, exact: Disturbance, rays: int, window: Window = WINDOW
    ) -> None:
        self.scene, self.upper, self.tracing, self.window = scene, upper, tracing, window
        self._thinned, self._wanted = thinned(scene), wanted_in_strips(scene.product, STRIPS)
        top = trace(
            exact.applied(scene), replace(tracing, rays=CALIBRATING * rays), cells=(STRIPS, window.parts), window=window
        ).top
        self.exact, self.figures = exact, Figures(*top.evenness, top.mean)
        modelled = self._modelled(exact)
        self._gain = top.mean / max(modelled.mean(), 1e-9)
        self._unmodelled = top.total - self._gain * modelled[:, None]

    def traced(self, grill: Sections, rays: int) -> Figures:
        """Return the figures of one grill, traced in full on one core."""
        maps = [
            trace(
                section.applied(self.scene),
                replace(self.tracing, rays=rays, seed=self.tracing.seed ^ number),
                window=self.window,
                threads=1,
            ).top
            for number, section in enumerate(grill)
        ]
        parts = self.window.parts
        flux = np.column_stack(
            [maps[min(abs(part - parts // 2), len(maps) - 1)].strips[:, part] for part in range(parts)]
        )
        return Figures(*self.window.evenness(flux, maps[0].wanted_in_strips), float(flux.mean()))

    def estimated(self, grill: Sections) -> Figures:
        """Return the figures of one grill by the plane model, under its middle section."""
        flux = self._gain * self._modelled(grill[len(grill) // 2])[:, None] + self._unmodelled
        return Figures(*self.window.evenness(flux, self._wanted), float(flux.mean()))

    def most_grills(
        self, grills: Sequence[Sections], effort: Effort, share: float = SHARE, by: Sequence[str] = ("around", "spread")
    ) -> Figures:
        """Return the unevenness that this share of the grills stays within, and the mean flux that it reaches.

        The worst grills `by` the named figures are traced. Every other one keeps its estimate, corrected by what the
        traced ones show of the plane model.
        """
        rough = np.array([self.estimated(grill) for grill in grills])
        worst = np.unique(
            np.argsort(rough[:, [Figures._fields.index(name) for name in by]], axis=0)[-effort.retraced :]
        )
        traced = np.array(side_by_side(lambda number: self.traced(grills[number], effort.rays), worst))
        figures = rough + np.median(traced - rough[worst], axis=0)
        figures[worst] = traced
        beyond = round((1 - share) * len(grills))
        ranked = np.sort(figures, axis=0)
        return Figures(*ranked[-1 - beyond].tolist())._replace(mean=float(ranked[beyond, -1]))

    def _modelled(self, grill: Disturbance) -> Array:
        return modelled_flux(grill.applied(self._thinned), self.upper, self.tracing.slope_error)
