"""The measure of evenness. The tracer, the studies of errors and the tailoring are all given it from here."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from cq_reflector.solver.arrays import Array


class Evenness(NamedTuple):
    """How far the flux in a window is from the wanted flux, as fractions.

    `around` is the largest deviation after averaging along the length. `whole` is the largest in any part of the
    length, and `spread` is the root mean square over all windows and parts.
    """

    around: float
    whole: float
    spread: float


@dataclass(frozen=True)
class Window:
    """A window of 1 / `count` of a surface's arc, which moves on by 1 / `steps` of its own width.

    The steps are so fine that the figures depend on no grid. The length is judged in `parts` equal parts.
    A flux may be given in any number of equal strips and columns.
    """

    count: int = 24
    steps: int = 12
    parts: int = 5

    @property
    def strips(self) -> int:
        """The number of strips whose borders are those of the windows."""
        return self.count * self.steps

    def means(self, strips: int) -> Array:
        """Return the matrix that turns the flux in equal strips into the mean flux in each window."""
        return _sliding_means(self.count, self.steps, strips)

    def evenness(self, flux: Array, wanted: Array) -> Evenness:
        """Judge a `flux` that is shaped [strip, column]. `wanted` is each strip's relative flux, with a mean of 1."""
        means = self.means(len(flux))
        in_windows = means @ flux @ _sliding_means(self.parts, 1, flux.shape[1]).T
        deviations = in_windows / ((flux.mean() or 1.0) * means @ wanted)[:, None] - 1
        around, whole = np.abs(deviations.mean(axis=1)).max(), np.abs(deviations).max()
        return Evenness(float(around), float(whole), float(np.sqrt(np.mean(deviations**2))))


WINDOW = Window()


@cache
def _sliding_means(count: int, steps: int, strips: int) -> Array:
    starts, borders = np.arange((count - 1) * steps + 1)[:, None] / (count * steps), np.linspace(0, 1, strips + 1)
    return count * np.diff(np.clip(borders, starts, starts + 1 / count))
