"""Judges a mirror in use the slow way: from its STEP file, with every grill traced, and by a window of its own."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from cq_reflector.cache.use import running_for, use_of
from cq_reflector.solver.product.section import wanted_in_strips
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tailoring.sizes import larger_mirrors
from cq_reflector.solver.tailoring.tailor import SEED, tailor
from cq_reflector.solver.tracing.trace import trace
from support.exported import exported_scene

STRIPS, WINDOW = 600, 25
"""A window of 25 strips is 1/24 of the arc. It stops at places that neither the tailoring nor the report uses."""


class Judged(NamedTuple):
    spread: float
    around: float
    whole: float
    mean: float


@cache
def tailored_for(design, seed=SEED):
    """Return the design's mirror as the optimiser finds it with this seed."""
    analytic = solve_profile(design.product, design.lamp, design.reflector, design.tolerances.placement)
    larger = larger_mirrors(analytic, design.reflector, design.lamp)
    return tailor(analytic, use_of(design), design.requirements, larger, seed=seed)


def by_window(flux, wanted):
    """Judge a flux in STRIPS by 5 cells."""
    slid = [np.convolve(column, np.ones(WINDOW) / WINDOW, "valid") for column in (*flux.T, wanted)]
    deviations = np.array(slid[:-1]) / (flux.mean() * slid[-1]) - 1
    return Judged(
        np.sqrt(np.mean(deviations**2)), np.abs(deviations.mean(axis=0)).max(), np.abs(deviations).max(), flux.mean()
    )


def judged(design, profile, grills=60, rays=250_000, *, scene=None, change=None, seed=4711, **tracing):
    """Return the figures that 95 % of these grills keep. `change` is applied to the scene of each section."""
    hot, scene = running_for(design, profile), scene or exported_scene(profile)
    wanted, found = wanted_in_strips(profile.product, STRIPS), []
    for number, sections in enumerate(hot.grills(grills, seed)):
        options = replace(hot.tracing, rays=rays, seed=seed + number, **tracing)
        scenes = (section.applied(scene) for section in sections)
        middle, inner, outer = (
            trace(change(each) if change else each, options, cells=(STRIPS, 5)).top.total for each in scenes
        )
        fifths = outer[:, 0], inner[:, 1], middle[:, 2], inner[:, 3], outer[:, 4]
        found.append(by_window(np.column_stack(fifths), wanted))
    return Judged(*np.quantile(found, 0.95, axis=0))._replace(mean=np.quantile(found, 0.05, axis=0)[-1])
