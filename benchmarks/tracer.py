"""Our tracer against Mitsuba 3, in turns, on the default grill with its glass, and on the same threads.

    pip install -e ".[bench]"
    python benchmarks/tracer.py

It runs once with a smooth mirror and once with 5 mrad of slope error.
Mitsuba gets the best of several samplers, its samples ready made, and is timed by its kernels alone. Ours is timed by
the wall clock around the whole call. Noise is the spread of the maps over seeds: neither tracer's own word is taken.
The exit status is 1 if the maps differ by more than their noise, or if ours is not 10 times sooner.
"""

import math
import platform
import sys
import time
from functools import cache, partial

import numpy as np
from scipy.stats import norm, qmc, t
from tracer_mitsuba import MitsubaTracer, mi

from cq_reflector.solver.parameters import Lamp, Product, Reflector
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import CORES, trace

TARGET_NOISE = 0.005
LEAST_LEAD = 10
MOST_DIFFERENCE = 1.5
"""The root mean square difference of the maps, in standard errors. Equal maps give about 1."""
RAYS = (2**18, 2**19, 2**20, 2**21)
SLOPE_ERRORS = (0, 5)
"""mrad"""
DIMENSIONS = 7
SEEDS = 8
PAUSE = 0.05
"""Before every turn, s. Mitsuba's threads spin for 20 ms after a kernel, and would take a core from the next turn."""
GOLDEN = (math.sqrt(5) - 1) / 2

# Under Lambert's law, √3 times the slope along the filament follows Student's t with 3 degrees of freedom.
SLOPES = t.ppf((np.arange(2**14) + 0.5) / 2**14, 3) / math.sqrt(3)


def random_points(rays, seed):
    return np.random.default_rng(seed).random((rays, DIMENSIONS))


def sobol_points(rays, seed):
    """Sorted by the polar angle, so that the rays of a packet stay together."""
    points = qmc.Sobol(DIMENSIONS, seed=seed).random(rays)
    return points[points[:, 0].argsort()]


def row_points(rays, seed, fan):
    """Rows across the filament, steps around it, and a fan of slopes at each step."""
    shift, rows = np.random.default_rng(seed).random(DIMENSIONS), 8 if rays // fan < 2**15 else 16
    row, step, ray = (index.ravel() for index in np.indices((rows, rays // rows // fan, fan)))
    angle = (step + (row * math.sqrt(2) + shift[0]) % 1) / (rays // rows // fan)
    lean = (ray + (row + shift[2]) / rows) / fan
    place = (step * GOLDEN + row * math.sqrt(3) + ray * math.sqrt(2) + shift[3]) % 1
    others = (np.outer(np.arange(rays), np.sqrt([5, 7, 11])) + shift[4:]) % 1
    return np.column_stack([angle, np.abs(2 * (row + shift[1]) / rows - 1), lean, place, others])


SAMPLERS = {
    "random": random_points,
    "Sobol": sobol_points,
    "rows, fans of 16": partial(row_points, fan=16),
}


@cache
def uploaded(tracer, sampler, rays, seed):
    angle, across, lean, place, chance, *tilts = sampler(rays, seed).T
    slopes = SLOPES[(lean * len(SLOPES)).astype(int)]
    tilts = norm.ppf(np.clip(tilts, 1e-9, 1 - 1e-9))
    return tracer.upload(np.column_stack([2 * np.pi * angle, 2 * across - 1, slopes, 2 * place - 1, chance, *tilts]))


def run_mitsuba(tracer, sampler, coherent, slope_error, rays, seed):
    return tracer.trace(uploaded(tracer, sampler, rays, seed), slope_error, coherent=coherent)


def run_ours(scene, slope_error, rays, seed):
    start = time.perf_counter()
    found = trace(scene, Tracing(rays=rays, seed=seed, slope_error=slope_error))
    return found.top.total, time.perf_counter() - start


def measure(runners):
    """For each runner, its maps [size, seed, cell] and its best seconds [size]."""
    results = {name: [] for name in runners}
    for rays in RAYS:
        for seed in range(SEEDS):
            for name, run in runners.items():
                time.sleep(PAUSE)
                results[name].append(run(rays, seed))
    return {
        name: (
            np.array([flux for flux, _ in runs]).reshape(len(RAYS), SEEDS, -1),
            np.min(np.reshape([seconds for _, seconds in runs], (len(RAYS), SEEDS)), axis=1),
        )
        for name, runs in results.items()
    }


def to_target(maps, seconds):
    """The rays and the seconds that reach the target noise, from power laws fitted to the sizes."""
    noise = np.sqrt(maps.var(axis=1, ddof=1).mean(axis=1)) / maps.mean()
    log_rays = np.polyval(np.polyfit(np.log(noise), np.log(RAYS), 1), math.log(TARGET_NOISE))
    return math.exp(log_rays), math.exp(np.polyval(np.polyfit(np.log(RAYS), np.log(seconds), 1), log_rays))


def compare(first, second):
    """Two sets of maps: the relative difference of their means, and their cells' in standard errors and relative."""
    difference = first.mean(axis=0) - second.mean(axis=0)
    error = math.sqrt((first.var(axis=0, ddof=1) + second.var(axis=0, ddof=1)).mean() / SEEDS)
    spread = math.sqrt((difference**2).mean())
    return difference.mean() / first.mean(), spread / error, spread / first.mean()


def race(scene, tracer, slope_error):
    """Print the table, and return whether a limit is missed."""
    runners = {"cq-reflector": partial(run_ours, scene, slope_error)}
    for name, sampler in SAMPLERS.items():
        runners[f"Mitsuba, {name}"] = partial(run_mitsuba, tracer, sampler, False, slope_error)
    for name in list(SAMPLERS)[1:]:
        runners[f"Mitsuba, {name}, coherent"] = partial(run_mitsuba, tracer, SAMPLERS[name], True, slope_error)
    for run in runners.values():
        run(RAYS[0], 0)
    results = measure(runners)

    print(f"\nSlope error {slope_error} mrad. Mitsuba {mi.__version__}, {CORES} threads, {platform.machine()}")
    print(f"{'':38}{'million rays/s':>16}{f'rays to {TARGET_NOISE:.1%}':>16}{f'ms to {TARGET_NOISE:.1%}':>14}")
    times, speeds = {}, {}
    for name, (maps, seconds) in results.items():
        rays, times[name] = to_target(maps, seconds)
        speeds[name] = RAYS[-1] / seconds[-1]
        print(f"{name:38}{speeds[name] / 1e6:16.1f}{rays:16,.0f}{1000 * times[name]:14.1f}")
    our_time, our_speed = times.pop("cq-reflector"), speeds.pop("cq-reflector")
    lead = min(times.values()) / our_time
    print(f"Against Mitsuba's best: {lead:.1f} times sooner, {our_speed / max(speeds.values()):.1f} times the rays/s")
    mean, errors, spread = compare(results["cq-reflector"][0][-1], results["Mitsuba, Sobol"][0][-1])
    print(f"The maps differ by {mean:+.3%} in the mean, and by {spread:.3%} a cell: {errors:.2f} standard errors")
    return lead < LEAST_LEAD or errors > MOST_DIFFERENCE


def main():
    scene = scene_of(solve_profile(Product(), Lamp(), Reflector()))
    tracer = MitsubaTracer(scene, CORES)
    return int(max(race(scene, tracer, slope_error) for slope_error in SLOPE_ERRORS))


if __name__ == "__main__":
    sys.exit(main())
