"""Single traced rays, for pictures of the light."""

from dataclasses import replace

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.tracing.kernel.paths import MOST_LEGS, trace_paths
from cq_reflector.solver.tracing.kernel.records import scratch_for, tally_in, tally_size
from cq_reflector.solver.tracing.packing import chain_of, model_of, plates_of
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.sampling import sample_of
from cq_reflector.solver.tracing.scene import Scene

STEEPEST = 0.5
"""Rays that lean along the lamp by a larger slope than this would make a picture hard to read."""
LAID_TO_REST = 1e-4
"""A last leg that is shorter than this in mm belongs to a ray that has left the scene."""


def sample_paths(scene: Scene, tracing: Tracing, count: int) -> list[Array]:
    """Rays that reach the product without an end mirror, each as corners shaped (n, 3), from the coil to the product.

    `count` rays start at even steps around each lamp, and those that miss the product are left out.
    """
    model, chain, plates = model_of(scene, tracing, (1, 1), count), chain_of(scene), plates_of(scene)
    rows = sample_of(replace(tracing, rays=100_000), 1).rows.ravel()
    rows = rows[rows["slope"] < STEEPEST]
    rows["phase"] = 0.5
    tally = tally_in(np.zeros(tally_size(model, len(scene.mirrors))), model)
    random, found = np.random.default_rng(tracing.seed), []
    for path in range(scene.lamp.count * count):
        scratch, row = scratch_for(plates, chain.arcs, MOST_LEGS + 1), rows[[random.integers(len(rows))]]
        trace_paths(model, chain, plates, row, count, path, path + 1, scratch, tally)
        corners = scratch.trail[np.isfinite(scratch.trail[:, 0])]
        travel, inside = corners[-1, 0], min(model.right, model.sheet_end)
        low = max(-min(model.filament_end, inside), -model.product_end - travel)
        high = min(model.filament_end, min(model.product_end, inside) - travel)
        if low < high and _is_on_product(scene, corners):
            found.append(np.add(corners, (random.uniform(low, high), 0, 0)) * (random.choice([-1, 1]), 1, 1))
    return found


def _is_on_product(scene: Scene, corners: Array) -> bool:
    outline, end = scene.section.outline, corners[-1, 1:]
    within = (outline.min(axis=0) - LAID_TO_REST <= end) & (end <= outline.max(axis=0) + LAID_TO_REST)
    return bool(within.all() and np.abs(corners[-1] - corners[-2]).max() > LAID_TO_REST)
