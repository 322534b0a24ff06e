"""Where the paths start.

A Lambertian cylinder sends its light evenly in the polar angle and in the distance by which a ray misses its axis. The
lean γ along the lamp has the density 2 cos²γ / π. A row of paths has one distance and one lean, and goes round the
lamp in even steps. Flux changes smoothly from row to row, so a few rows on a shifted lattice do, and the many steps go
where the borders of the cells need them.
"""

import math
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.emitter import Coat
from cq_reflector.solver.tracing.kernel.paths import ROW
from cq_reflector.solver.tracing.kernel.records import Records
from cq_reflector.solver.tracing.parameters import Tracing

REPEATS = 2
"""Independently shifted copies of the sample. Their spread gives the noise; more copies would each be less even."""
RAYS_PER_PATH = 32
"""A path carries the light of the whole filament. It is counted as this many rays, since it is worth about as many."""
ROW_COUNTS = (5, 7, 13, 19, 29, 41, 59, 89, 131, 193, 283, 419, 619, 919)
"""Primes, so that no two rows of a lattice share a value."""
STEPS_PER_ROW = 7.0
"""The steps of a row, over the number of rows, that gives the least noise. A rough mirror needs more rows."""
ROUGH_STEPS_PER_ROW = 3.0
DIFFUSE_STEPS_PER_ROW = 0.5
DIFFUSE_PATHS = 3
"""A white coat makes more noise, so its lamp gets this many times the paths."""


class Sample(NamedTuple):
    """`rows` are shaped [repeat, row]. Each lamp has `steps` paths in each of them."""

    rows: Records
    steps: int


def sample_of(tracing: Tracing, lamps: int, coat: Coat | None = None) -> Sample:
    """The sample depends on the number of rays and the seed, and on whether the mirrors or a `coat` scatter light."""
    paths = tracing.rays / (REPEATS * RAYS_PER_PATH * lamps)
    steps_per_row = ROUGH_STEPS_PER_ROW if tracing.slope_error else STEPS_PER_ROW
    if coat and coat.is_diffuse:
        paths, steps_per_row = DIFFUSE_PATHS * paths, DIFFUSE_STEPS_PER_ROW
    best = math.sqrt(paths / steps_per_row)
    count = min(ROW_COUNTS, key=lambda count: abs(math.log(count / best)))
    random = np.random.default_rng(tracing.seed)
    points = (_lattice(count) + np.dstack([random.random((REPEATS, 1, size)) for size in (5, 2)])) % 1
    # There and back, so that the errors of a shift cancel in pairs.
    across, lean, tilt, tilt_x = np.moveaxis(np.abs(2 * points[..., [0, 2, 3, 4]] - 1).clip(1e-9, 1 - 1e-9), -1, 0)
    rows = np.zeros((REPEATS, count), ROW)
    rows["across"], rows["phase"] = 2 * across - 1, points[..., 1]
    rows["scatter"], rows["scatter_again"] = np.moveaxis(np.abs(2 * points[..., 5:] - 1), -1, 0)
    # The sine of the lean is spread evenly, and the weight makes up the rest of its density.
    rows["weight"] = np.sqrt(1 - lean**2)
    rows["slope"] = lean / rows["weight"]
    if tracing.slope_error:
        rows["tilt"], rows["tilt_x"] = np.vectorize(NormalDist().inv_cdf)([tilt, tilt_x])
    return Sample(rows, math.ceil(paths / count))


@cache
def _lattice(count: int) -> Array:
    """A lattice in seven dimensions. Each in turn takes the step that leaves the least error on smooth functions."""
    places = np.outer(np.arange(1, count // 2 + 1), np.arange(count)) % count / count
    factors = 1 + 2 * (places**2 - places + 1 / 6)
    chosen, product = [0], factors[0]
    for _ in range(6):
        chosen.append(int((factors @ product).round(9).argmin()))
        product = product * factors[chosen[-1]]
    return places[chosen].T
