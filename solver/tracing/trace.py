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
from cq_reflector.solver.product.section import wanted_in_strips
from cq_reflector.solver.tracing.evenness import WINDOW, Window
from cq_reflector.solver.tracing.kernel.paths import trace_paths
from cq_reflector.solver.tracing.kernel.records import SINKS, STEPS_PER_MIRROR, Model, scratch_for, tally_in, tally_size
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
CORES = numba.config.NUMBA_NUM_THREADS
"""How many threads trace: one for each core, unless NUMBA_NUM_THREADS says otherwise."""


def trace(
    scene: Scene,
    tracing: Tracing,
    progress: Callable[[str, float], None] | None = None,
    *,
    cells: tuple[int, int] = CELLS,
    window: Window = WINDOW,
    threads: int | None = None,
) -> Trace:
    """Trace at least `tracing.rays` rays onto `cells` (around, along). `threads` changes nothing but the speed.

    Each cell is counted in as many strips as the `window` needs, which measures the evenness.
    """
    strips = cells[0] * math.ceil(window.strips / cells[0])
    rows, steps = sample_of(tracing, scene.lamp.count, scene.lamp.emitter.coat)
    paths = scene.lamp.count * rows.shape[1] * steps
    threads = max(1, min(threads or CORES, paths // PATHS_PER_BATCH))
    model, chain, plates = model_of(scene, tracing, (strips, cells[1]), steps), chain_of(scene), plates_of(scene)
    total = np.zeros((REPEATS, tally_size(model, len(scene.mirrors))))
    # Each batch has a tally of its own, so the sum does not depend on which thread took it.
    tallies = np.empty((min(BATCHES_PER_ROUND, math.ceil(paths / PATHS_PER_BATCH)), *total.shape))

    def work(batches: Iterator[tuple[int, int, Array]]) -> None:
        scratch = scratch_for(plates, chain.arcs)
        for repeat, first, tally in batches:
            stop = min(first + PATHS_PER_BATCH, paths)
            trace_paths(model, chain, plates, rows[repeat], steps, first, stop, scratch, tally_in(tally, model))

    work(iter([(0, paths, total[0])]))  # No paths: this compiles the loop, or loads it, where Ctrl-C can be heard.
    for start in range(0, paths, BATCHES_PER_ROUND * PATHS_PER_BATCH):
        firsts = range(start, paths, PATHS_PER_BATCH)[:BATCHES_PER_ROUND]
        tallies[:] = 0
        batches = iter(
            [(r, first, own[r]) for first, own in zip(firsts, tallies, strict=False) for r in range(REPEATS)]
        )
        others = [_pool().submit(work, batches) for _ in range(1, threads)]
        work(batches)
        for other in others:
            if not other.cancel():
                other.result()
        total += tallies.sum(axis=0)
        if progress:
            progress("Tracing rays", min(1, (firsts[-1] + PATHS_PER_BATCH) / paths))
    for numbers in total:
        numbers *= scene.lamp.power * scene.lamp.count / tally_in(numbers, model).totals["radiated"]
    return _result(scene, model, total, cells[0], window, REPEATS * paths * RAYS_PER_PATH)


def side_by_side(work: Callable[[Job], Done], jobs: Iterable[Job]) -> list[Done]:
    """Do many small jobs on all cores. Each should trace with `threads=1`."""
    return list(_pool().map(work, jobs))


@cache
def _pool() -> ThreadPoolExecutor:
    """Kept between traces: a new thread can take longer to reach a core of its own than a whole trace takes."""
    return ThreadPoolExecutor(CORES, thread_name_prefix="cq-reflector")


if hasattr(os, "register_at_fork"):
    # A fork inherits the pool without its threads, and would wait for them for ever.
    os.register_at_fork(after_in_child=_pool.cache_clear)


def _result(scene: Scene, model: Model, watts: Array, rows: int, window: Window, rays: int) -> Trace:
    mean = tally_in(watts.mean(axis=0), model)
    sinks = {name: float(mean.totals[name]) for name in SINKS}
    sinks["product"] += float(mean.cells.sum())
    cells = np.array([tally_in(numbers, model).cells for numbers in watts])
    if model.alike:
        cells = (cells + cells[:, :, ::-1]) / 2

    def flux_map(on_surface: Array, surface: Array, wanted: Array) -> FluxMap:
        area = arc_lengths(surface)[-1] * scene.product.length / (model.cells_around * model.cells_along)
        return FluxMap(1000 * on_surface / area, wanted, rows, window)

    on_top, on_underside = np.split(cells, 2, axis=1)
    top = flux_map(on_top, scene.section.top, wanted_in_strips(scene.product, model.cells_around))
    underside = flux_map(on_underside, scene.section.underside, np.ones(model.cells_around))
    return Trace(top, underside, Budget(**sinks), rays, tuple(mean.absorbed.reshape(-1, STEPS_PER_MIRROR)))
