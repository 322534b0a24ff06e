"""Trace a scene: pack it for the compiled loop, share the paths among threads, and turn the tallies into flux."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

import numba
import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths
from cq_reflector.solver.product.section import wanted_flux
from cq_reflector.solver.tracing.kernel.paths import trace_paths
from cq_reflector.solver.tracing.kernel.records import FIRST_CELL, RADIATED, SINKS, STEPS_PER_MIRROR, scratch_for
from cq_reflector.solver.tracing.packing import chain_of, model_of, plates_of
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.result import Budget, FluxMap, Trace
from cq_reflector.solver.tracing.sampling import RAYS_PER_PATH, REPEATS, sample_of
from cq_reflector.solver.tracing.scene import Scene

CELLS = (24, 5)
PATHS_PER_BATCH = 2**10
"""Each thread takes the next batch when it is free, so one that starts late or runs slowly holds nobody up."""
BATCHES_PER_ROUND = 2**4
"""Of each repeat, between two reports of progress, which are also the moments at which Ctrl-C is heard."""

Job = TypeVar("Job")
Done = TypeVar("Done")


def cores() -> int:
    """How many threads trace: one for each core, unless NUMBA_NUM_THREADS says otherwise."""
    return numba.config.NUMBA_NUM_THREADS


def trace(
    scene: Scene,
    tracing: Tracing,
    progress: Callable[[str, float], None] | None = None,
    *,
    cells: tuple[int, int] = CELLS,
    threads: int | None = None,
) -> Trace:
    """Trace at least `tracing.rays` rays onto `cells` (around, along). `threads` changes nothing but the speed."""
    rows, steps = sample_of(tracing, scene.lamp.count)
    paths = scene.lamp.count * rows.shape[1] * steps
    threads = max(1, min(threads or cores(), paths // PATHS_PER_BATCH))
    model, chain, plates = model_of(scene, tracing, cells, steps), chain_of(scene), plates_of(scene)
    total = np.zeros((REPEATS, FIRST_CELL + 4 * math.prod(cells) + STEPS_PER_MIRROR * len(scene.mirrors)))

    def work(batches: Iterator[tuple[int, int, Array]]) -> None:
        scratch = scratch_for(plates, chain.arcs)
        for repeat, first, tally in batches:
            stop = min(first + PATHS_PER_BATCH, paths)
            trace_paths(model, chain, plates, rows[repeat], steps, first, stop, scratch, tally)

    work(iter([(0, paths, total[0])]))  # No paths: this compiles the loop, or loads it, where Ctrl-C can be heard.
    for start in range(0, paths, BATCHES_PER_ROUND * PATHS_PER_BATCH):
        firsts = range(start, paths, PATHS_PER_BATCH)[:BATCHES_PER_ROUND]
        # Each batch has a tally of its own, so the sum does not depend on which thread took it.
        tallies = np.zeros((len(firsts), *total.shape))
        batches = iter([(r, first, own[r]) for first, own in zip(firsts, tallies, strict=True) for r in range(REPEATS)])
        others = [_pool().submit(work, batches) for _ in range(1, threads)]
        work(batches)
        for other in others:
            if not other.cancel():
                other.result()
        total += tallies.sum(axis=0)
        if progress:
            progress("Tracing rays", min(1, (firsts[-1] + PATHS_PER_BATCH) / paths))
    watts = total * (scene.lamp.power * scene.lamp.count / total[:, RADIATED, None])
    return _result(scene, watts, cells, model.alike, REPEATS * paths * RAYS_PER_PATH)


def side_by_side(work: Callable[[Job], Done], jobs: Iterable[Job]) -> list[Done]:
    """Do many small jobs on all cores. Each should trace with `threads=1`."""
    return list(_pool().map(work, jobs))


@cache
def _pool() -> ThreadPoolExecutor:
    """Kept between traces: a new thread can take longer to reach a core of its own than a whole trace takes."""
    return ThreadPoolExecutor(cores(), thread_name_prefix="cq-reflector")


if hasattr(os, "register_at_fork"):
    # A fork inherits the pool without its threads, and would wait for them for ever.
    os.register_at_fork(after_in_child=_pool.cache_clear)


def _result(scene: Scene, watts: Array, cells: tuple[int, int], ends_alike: bool, rays: int) -> Trace:
    sinks = dict(zip(SINKS, watts[:, : len(SINKS)].mean(axis=0).tolist(), strict=True))
    on_cells, on_mirrors = np.split(watts[:, FIRST_CELL:], [4 * math.prod(cells)], axis=1)
    on_cells = on_cells.reshape(REPEATS, 2, *cells, 2)
    if ends_alike:
        on_cells = (on_cells + on_cells[:, :, :, ::-1]) / 2
    sinks["product"] += float(on_cells.sum()) / REPEATS
    within_cells = (np.arange(8 * cells[0]) + 0.5) / (8 * cells[0])
    wanted = wanted_flux(scene.product, within_cells).reshape(cells[0], -1).mean(axis=1)
    length = scene.product.length
    top = _flux_map(on_cells[:, 0], scene.section.arc[-1] * length, wanted / wanted.mean())
    underside = _flux_map(on_cells[:, 1], arc_lengths(scene.section.underside)[-1] * length, np.ones(cells[0]))
    return Trace(top, underside, Budget(**sinks), rays, tuple(on_mirrors.mean(axis=0).reshape(-1, STEPS_PER_MIRROR)))


def _flux_map(watts: Array, area: float, wanted: Array) -> FluxMap:
    """From W in each [repeat, around, along, direct or reflected] of a surface of `area` mm²."""
    flux = watts * (1000 * watts.shape[1] * watts.shape[2] / area)
    return FluxMap(flux[..., 0].mean(axis=0), flux[..., 1].mean(axis=0), wanted, flux.sum(axis=-1))
