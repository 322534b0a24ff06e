"""Tailor many designs, read their mirrors back from STEP, and trace them with rays that the tailoring never saw.

    python tests/long/evenness.py [NAME ...]

It prints the tables of docs/tracing.md. It fails if a design with end mirrors is uneven and gives no warning of it.
"""

import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from cq_reflector import Design
from cq_reflector.cache.profiles import shared_profile
from cq_reflector.design.presets import PRESETS
from cq_reflector.solver.quality.tolerance import THOROUGH, Study
from cq_reflector.solver.tracing.disturbance import Disturbance
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.trace import trace
from support.exported import exported_scene

AROUND, WHOLE = 0.03, 0.06
MANY, FEW = Tracing(rays=20_000_000, seed=77), Tracing(rays=2_000_000, seed=77)
EVERY_WAY = [(0.25 * np.cos(angle), 0.25 * np.sin(angle)) for angle in np.arange(8) * np.pi / 4]
HEADLINE = ("default", "tailored", "forgiving")
OTHERS = {
    **{name: Design.preset(name) for name in PRESETS if name not in (*HEADLINE, "heater", "eskd")},
    "a product of 50 × 12 mm": Design(product={"width": 50, "height": 12}),
    "a product of 200 × 40 mm": Design(product={"width": 200, "height": 40}),
    "a tube of 8 mm": Design(lamp={"tube_diameter": 8}),
    "a tube of 16 mm, with a 1.3 mm wall": Design(lamp={"tube_diameter": 16, "wall": 1.3}),
    **{
        f"{count} lamps over {width} × {length} mm": Design.preset("salamander").replace(
            lamp={"count": count}, product={"width": width, "length": length}
        )
        for count, width, length in ((2, 230, 300), (4, 460, 400), (6, 700, 500))
    },
}


def percent(share):
    return f"{100 * share:.1f} %"


def worst(scenes):
    return percent(max(trace(scene, FEW).top.around for scene in scenes))


def with_mirrors(scene, changes):
    return replace(scene, mirrors=tuple(replace(mirror, **changes(mirror)) for mirror in scene.mirrors))


def headline(name):
    design = Design.preset(name)
    profile = shared_profile(design)
    scene, limits = exported_scene(profile), design.tolerances
    top = trace(scene, MANY).top
    made = Study(profile, design.tracing, THOROUGH).cost(limits.profile, limits.lamp_position)
    moved = [replace(scene, lamp_offset=offset) for offset in EVERY_WAY]
    return {
        "blank": f"{profile.blank_width:.0f} mm",
        "mean": f"{top.mean:.1f}",
        "around": percent(top.around),
        "whole": percent(top.whole),
        "around, in 96 strips": percent(trace(scene, MANY, cells=(96, 1)).top.around),
        "lamp 0.25 mm off": worst(moved),
        "as made": percent(made.worst),
        **{
            f"product {step} mm off": worst(Disturbance(offset=side * step).applied(scene) for side in (-1, 1))
            for step in (1, 3)
        },
        "product 3 mm and lamp 0.25 mm off": worst(Disturbance(offset=3).applied(each) for each in moved),
        "product 5 % smaller or larger": worst(
            Disturbance(scale=(scale, scale)).applied(scene) for scale in (0.95, 1.05)
        ),
        "slope error of 5 mrad": percent(trace(scene, replace(MANY, slope_error=5)).top.around),
        "mirror 0.6 % larger": worst([with_mirrors(scene, lambda mirror: {"points": 1.006 * mirror.points})]),
        "reflectance 0.6": worst([with_mirrors(scene, lambda mirror: {"reflectance": 0.6 + 0 * mirror.reflectance})]),
    }


def other(name):
    """Print one design's row, and return whether it is even or warned of."""
    analytic, tailored = (
        shared_profile(OTHERS[name].replace(reflector={"method": m})) for m in ("analytic", "tailored")
    )
    before, after = (trace(exported_scene(profile), MANY) for profile in (analytic, tailored))
    warned = any("tailored mirror is" in warning for warning in tailored.warnings)
    cells = [f"{percent(each.around)}, {percent(each.whole)}" for each in (before.top, after.top)]
    print(f"| {name} | {after.top.mean:.1f} | {' | '.join(cells)} |{' warned' if warned else ''}", flush=True)
    if tailored.reflector.underside:
        cells = [f"{percent(each.around)}, {percent(each.whole)}" for each in (before.underside, after.underside)]
        print(f"| {name}, from below | {after.underside.mean:.1f} | {' | '.join(cells)} |")
    return warned or (after.top.around <= AROUND and (after.top.whole <= WHOLE or not tailored.reflector.end_mirrors))


def main(*names):
    warnings.simplefilter("ignore")
    columns = {name: headline(name) for name in HEADLINE if name in names or not names}
    print(f"| | {' | '.join(columns)} |")
    for row in next(iter(columns.values()), ()):
        print(f"| {row} | {' | '.join(column[row] for column in columns.values())} |")
    print("\n| design | mean | analytic: around, whole | tailored: around, whole |")
    results = [other(name) for name in OTHERS if name in names or not names]
    return not all(results)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
