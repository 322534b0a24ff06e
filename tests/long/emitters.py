"""Each coated lamp and the sheathed element against Mitsuba 3, with a mirror and without one.

It needs the extra `bench`; benchmarks/tracer_mitsuba.py says which LLVM. It takes about two minutes. The noise of each
tracer is the scatter of its maps over seeds. The exit status is 1 if the maps differ by more than their noise.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[2] / "benchmarks"))

from tracer import MOST_DIFFERENCE, sobol_points, uploaded
from tracer_mitsuba import MitsubaTracer

from cq_reflector.solver.parameters import Lamp, Product, Reflector
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import CORES, trace

LAMPS = {"gold": Lamp(coating="gold"), "white": Lamp(coating="white"), "sheathed": Lamp(kind="sheathed")}
SEEDS = range(8)
RAYS = 2**20


def compared(scene):
    """Our mean flux, Mitsuba's, and the root mean square difference of the cells in standard errors and as a share."""
    mitsuba = MitsubaTracer(scene, CORES)
    theirs = [mitsuba.trace(uploaded(mitsuba, sobol_points, RAYS, seed), 0, coherent=True)[0] for seed in SEEDS]
    uploaded.cache_clear()
    ours = [trace(scene, Tracing(seed=seed)).top.total for seed in SEEDS]
    difference = np.sqrt(np.mean((np.mean(ours, axis=0) - np.mean(theirs, axis=0)) ** 2))
    noise = np.sqrt(sum(np.var(maps, axis=0, ddof=1).mean() for maps in (ours, theirs)) / len(SEEDS))
    return np.mean(ours), np.mean(theirs), difference / noise, difference / np.mean(ours)


if __name__ == "__main__":
    worst = 0.0
    for name, lamp in LAMPS.items():
        own = scene_of(solve_profile(Product(), lamp, Reflector()))
        for mirror, scene in (("its mirror", own), ("no mirror", own.without_mirrors())):
            ours, theirs, errors, share = compared(scene)
            print(
                f"{name}, {mirror}: {ours:.3f} and {theirs:.3f} kW/m²; cells differ by {share:.2%}, {errors:.2f} errors"
            )
            worst = max(worst, errors)
    sys.exit(int(worst > MOST_DIFFERENCE))
