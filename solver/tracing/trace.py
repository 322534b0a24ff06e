"""Trace a scene: pack it for the compiled loop, share the paths among threads, and turn the tallies into flux."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numba
import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths
from cq_reflector.solver.product.section import wanted_flux
from cq_reflector.solver.tracing.kernel import RAY, RAY_POWER, SINKS, Tally, trace_paths
from cq_reflector.solver.tracing.packing import REPEATS, chain_of, model_of, plates_of, sample_of
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.result import Budget, FluxMap, Trace
from cq_reflector.solver.tracing.scene import Scene

CELLS = (24, 5)
FAN = 32
PATHS_PER_ROUND = 2**15
"""Between two reports of progress, which are also the moments at which Ctrl-C is heard."""
PATHS_PER_BATCH = 2**9
"""Each thread takes the next batch when it is free, so one that starts late or runs slowly holds nobody up."""


def cores() -> int:
    """How many threads trace: one for each core, unless NUMBA_NUM_THREADS says otherwise."""
    return numba.config.NUMBA_NUM_THREADS


def trace(
    scene: Scene,
    tracing: Tracing,
    progress: Callable[[str, float], None] | None = None,
    *,
    cells: tuple[int, int] = CELLS,
    fan: int = FAN,
    threads: int | None = None,
) -> Trace:
    """Trace at least `tracing.rays` rays onto `cells` (around, along).

    `fan` rays share each path in the section. The rays depend on that, on their number and on the seed alone.
    `threads` changes nothing but the speed.
    """
    sample = sample_of(tracing, fan)
    paths = REPEATS * sample.rows * sample.steps
    threads = max(1, min(threads or cores(), paths // PATHS_PER_BATCH))
    model, chain = model_of(scene, tracing, cells), chain_of(scene)

    def tally(batches: Iterator[int]) -> Tally:
        tallies = np.zeros((REPEATS, len(SINKS) + 4 * math.prod(cells)), np.int64)
        plates, rays = plates_of(scene), np.empty(fan, RAY)
        for first in batches:
            trace_paths(model, chain, plates, sample, first, min(first + PATHS_PER_BATCH, paths), rays, tallies)
        return tallies

    total = tally(iter([paths]))  # No paths: this compiles the loop, or loads it, where Ctrl-C can be heard.
    for first in range(0, paths, threads * PATHS_PER_ROUND):
        stop = min(first + threads * PATHS_PER_ROUND, paths)
        batches = iter(range(first, stop, PATHS_PER_BATCH))
        others = [_pool().submit(tally, batches) for _ in range(1, threads)]
        total += tally(batches) + sum(other.result() for other in others if not other.cancel())
        if progress:
            progress("Tracing rays", stop / paths)
    watts = total.astype(np.float64) * (scene.lamp.power * REPEATS / (paths * fan * RAY_POWER))
    return _result(scene, watts, cells, paths * fan)


@cache
def _pool() -> ThreadPoolExecutor:
    """Kept between traces: a new thread can take longer to reach a core of its own than a whole trace takes."""
    return ThreadPoolExecutor(cores(), thread_name_prefix="cq-reflector")


def _result(scene: Scene, watts: Array, cells: tuple[int, int], rays: int) -> Trace:
    sinks = dict(zip(SINKS, watts[:, : len(SINKS)].mean(axis=0).tolist(), strict=True))
    on_cells = watts[:, len(SINKS) :].reshape(REPEATS, 2, *cells, 2)
    sinks["product"] += float(on_cells.sum()) / REPEATS
    within_cells = (np.arange(8 * cells[0]) + 0.5) / (8 * cells[0])
    wanted = wanted_flux(scene.product, within_cells).reshape(cells[0], -1).mean(axis=1)
    length = scene.product.length
    top = _flux_map(on_cells[:, 0], scene.section.arc[-1] * length, wanted / wanted.mean())
    underside = _flux_map(on_cells[:, 1], arc_lengths(scene.section.underside)[-1] * length, np.ones(cells[0]))
    return Trace(top, underside, Budget(**sinks), rays)


def _flux_map(watts: Array, area: float, wanted: Array) -> FluxMap:
    """From W in each [repeat, around, along, direct or reflected] of a surface of `area` mm²."""
    flux = watts * (1000 * watts.shape[1] * watts.shape[2] / area)
    return FluxMap(flux[..., 0].mean(axis=0), flux[..., 1].mean(axis=0), wanted, flux.sum(axis=-1))
