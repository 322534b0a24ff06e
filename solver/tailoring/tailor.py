"""Correct a profile for the real lamp: trace it, ask for more flux where the trace finds too little, and solve again.

The logarithm of the correction is a cubic spline along the product's top, with a penalty on its bending. That keeps the
sheet smooth, and leaves the fit little freedom to follow the tracer's noise. Each round solves the exact equations at
the stated size, so whatever the solver checks of an analytic profile it checks of a tailored one.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.interpolate import BSpline

from cq_reflector.solver.arrays import Array, cross, norm
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.end_mirrors import end_mirrors
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import CELLS, trace

ROUND_RAYS = (500_000,) * 4 + (1_500_000,) * 3 + (6_000_000,) * 2
"""Early rounds correct large errors, and need few rays."""
SEED = 2**31 - 1
SPANS = 36
STRIPS_PER_CELL = 4
STRIP_WEIGHT = 0.03
"""Of the flux within a cell, against that of the cell's mean."""
STIFFNESS = 0.001
STEPS = (1, 1 / 2, 1 / 4, 1 / 8)
"""The shares of a round's step that are tried, until one gives a mirror that can be made."""
DARKEST = -0.6
"""A strip that lacks more than this is taken to lack this much, so that no round leaps too far."""
EVEN_ENOUGH = 0.03
"""A result that is less even than this, around, gets a warning."""
STAGE = "Tailoring the profile"

_KNOTS = np.arange(-3, SPANS + 4) / SPANS


def tailor(profile: Profile, tracing: Tracing, progress: Callable[[str, float], None] | None = None) -> Profile:
    """The profile, of the same size, that lights the top most nearly as wanted. Lower mirrors stay analytic.

    It allows for `tracing`'s slope error, steam and grate. It uses rays of its own, so that the part does not change
    with `tracing.rays` or `tracing.seed`, and a later trace is an independent check.
    """
    weights, current, obstacle = np.zeros(SPANS + 3), profile, ""
    symmetric = _is_symmetric(profile)
    tried: list[tuple[float, Profile]] = []
    for done, rays in enumerate(ROUND_RAYS, 1):
        settings = replace(tracing, rays=rays, seed=SEED - done)
        excess = trace(scene_of(current), settings, cells=(CELLS[0] * STRIPS_PER_CELL, 1)).top.deviation[:, 0]
        if symmetric:
            excess = (excess + excess[::-1]) / 2
        tried.append((float(np.abs(_cell_means(excess)).max()), current))
        if done == len(ROUND_RAYS):
            break
        try:
            current, weights = _take_step(profile, weights, _step(weights, excess))
        except DesignError as error:
            obstacle = f": any further, and {error.cause}"
            break
        if progress:
            progress(STAGE, done / len(ROUND_RAYS))
    if progress:
        progress(STAGE, 1.0)
    around, best = min(tried, key=lambda entry: entry[0])
    if around > EVEN_ENOUGH:
        return replace(best, warnings=(*best.warnings, f"Tailoring stopped at {around:.0%} around{obstacle}."))
    return best


def _is_symmetric(profile: Profile) -> bool:
    """Whether front and back are alike. Noise must then not make them differ, or the sheet has a wrong way round."""
    shapes = (profile.points, profile.section.top, *(plate.outline for plate in end_mirrors(profile)))
    return all(np.allclose(points, points[::-1] * (-1, 1), rtol=0, atol=1e-3) for points in shapes)


def _cell_means(strips: Array) -> Array:
    return strips.reshape(-1, STRIPS_PER_CELL, *strips.shape[1:]).mean(axis=1)


def _step(weights: Array, excess: Array) -> Array:
    """The change of the spline's weights that would cancel `excess` if each strip's flux followed the correction."""
    basis = BSpline.design_matrix((np.arange(len(excess)) + 0.5) / len(excess), _KNOTS, 3).toarray()
    bending = np.diff(np.eye(len(weights)), 2, axis=0)
    excess = np.maximum(excess, DARKEST)
    terms = (
        (1.0, _cell_means(basis), np.log1p(_cell_means(excess))),
        (STRIP_WEIGHT / STRIPS_PER_CELL, basis, np.log1p(excess)),
        (STIFFNESS, bending, bending @ weights),
    )
    matrix = sum(weight * rows.T @ rows for weight, rows, _ in terms)
    return -np.linalg.solve(matrix, sum(weight * rows.T @ errors for weight, rows, errors in terms))


def _take_step(analytic: Profile, weights: Array, step: Array) -> tuple[Profile, Array]:
    """As much of the step as leaves a mirror that can be made."""
    for share in STEPS[:-1]:
        with suppress(DesignError):
            return _corrected(analytic, weights + share * step), weights + share * step
    return _corrected(analytic, weights + STEPS[-1] * step), weights + STEPS[-1] * step


def _corrected(analytic: Profile, weights: Array) -> Profile:
    spline = BSpline(_KNOTS, weights, 3)
    profile = solve_profile(analytic.product, analytic.lamp, analytic.reflector, lambda arc: np.exp(spline(arc)))
    for new, old in zip(profile.upper_sheets, analytic.upper_sheets, strict=True):
        if _least_curvature(new) < 0 <= _least_curvature(old):
            raise DesignError("reflector.method", f"{new.name} would have to be rolled both ways")
    return profile


def _least_curvature(sheet: Sheet) -> float:
    """In 1/mm; negative where the sheet bends away from the lamp."""
    return float((cross(sheet.normals[:-1], sheet.normals[1:]) / norm(np.diff(sheet.points, axis=0))).min())
