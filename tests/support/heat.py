"""The heat study of a design without the rest of its report, and a sweep of powers and sizes."""

import random
import re
from functools import cache
from types import SimpleNamespace

from cq_reflector.cache.profiles import used_design
from cq_reflector.design.design import Design
from cq_reflector.reporting import heat
from cq_reflector.reporting.subject import Subject
from cq_reflector.solver.sizing.solve import solve_profile
from cq_reflector.solver.tracing.scene import scene_of
from cq_reflector.solver.tracing.trace import trace

RAYS = {"rays": 100_000}


@cache
def study_of(design):
    """Its sheets do not bow."""
    profile = solve_profile(design.product, design.lamp, design.reflector)
    scene = scene_of(profile)
    light = SimpleNamespace(traced=trace(scene, design.tracing), bare=trace(scene.without_mirrors(), design.tracing))
    light.running = SimpleNamespace(deflections=[SimpleNamespace(largest=0.0) for _ in profile.sheets])
    return heat.study_heat(Subject(used_design(design, profile), profile, None), light)


def warnings_of(design, words=""):
    study = study_of(design)
    return [warning for warning in (*study.faults(), *study.cautions()) if words in warning]


def followed(design, advice):
    """Return the design with each value that the advice sets, and without each key that it says to leave out."""
    tables, (setting, _, left_out) = {}, advice.partition("Leave out")
    changes = [(table, name, None) for table, name in re.findall(r"(\w+)\.(\w+)", left_out)]
    for table, name, value in changes + re.findall(r"(\w+)\.(\w+) = (\d+(?:\.\d+)?|true)", setting):
        tables.setdefault(table, {})[name] = value == "true" or (value and float(value))
    assert tables
    return design.replace(**tables)


def swept_design(seed):
    """Return a grill of any usual size, with lamps of 300 to 3000 W. Every other one has a casing."""
    dice = random.Random(seed)
    width = dice.choice([60, 100, 100, 150, 200, 300])
    product = {"width": width, "height": dice.choice([0.1, 0.2, 0.3]) * width, "length": dice.choice([120, 200, 400])}
    lamp = {"rated_power": round(300 * 10 ** dice.random(), -1)}
    if width >= 200 and dice.random() < 0.5:
        product["shape"], lamp["count"] = "flat", width // 100
    reflector = {"material": dice.choice(["aisi-304", "aluminium"]), "back": dice.choice(["bright", "black"])}
    tables = {"housing": {"casing": seed % 2 == 1}, "sheet_metal": {"thickness": dice.choice([0.5, 0.8, 1.5])}}
    return Design(product=product, lamp=lamp, reflector=reflector, tracing=RAYS | {"seed": seed + 1}, **tables)


def over_rating(design):
    """Name what runs above its rating: a part in steady use or after the fan stops, or the wall of a cut-out in use."""
    study = study_of(design)
    found, parts = study.assessment, study.assessment.steady.parts
    over = [each.name for each in found.rated if max(each.steady, each.stopped or 0) > each.rating]
    walls = {"thermal-cut-out": "partition", "casing-cut-out": "bay_walls"}
    return over + [name for name, wall in walls.items() if parts[wall] > found.ratings.get(name, 1000)]


def swept(seed):
    """Return whether the design had a fault, and what is wrong with it once the advice of that fault is followed."""
    design = swept_design(seed)
    faults = study_of(design).assessment.faults
    if faults:
        design = followed(design, faults[0].partition(" Or use")[0])
    wrong = [*study_of(design).assessment.faults, *over_rating(design)]
    for caution in warnings_of(design, "burns a hand"):
        cooler = followed(design, caution)
        wrong += [*study_of(cooler).assessment.faults, *warnings_of(cooler, "burns a hand")]
    return bool(faults), wrong
