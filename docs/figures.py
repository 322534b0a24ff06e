"""Write the tables of evenness in README.md and docs/tracing.md again. It takes about a minute.

Run it as `python docs/figures.py`.
"""

import re
import warnings
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from cq_reflector import Design
from cq_reflector.cache.profiles import shared_profile
from cq_reflector.cache.use import use_of
from cq_reflector.solver.heat.network import ROOM
from cq_reflector.solver.parameters import Product, Shape
from cq_reflector.solver.product.section import make_section
from cq_reflector.solver.quality import waviness
from cq_reflector.solver.quality.survey import Survey
from cq_reflector.solver.tailoring import limits
from cq_reflector.solver.tailoring.tailor import tailor
from cq_reflector.solver.use.running import USUAL, Running

ROOT = Path(__file__).parents[1]
MIRRORS = {
    "analytic mirror (`published`)": "published",
    "tailored mirror (`tailored`)": "tailored",
    "`kitchen`": "kitchen",
}
ONE_STEAK, REAL_STEAKS = Design.preset("tailored"), Design.preset("kitchen")


def grill(name, **tables):
    design = Design.preset(name)
    return Running(shared_profile(design), use_of(design.replace(**tables)))


def loaded(name, steaks):
    """Return the preset's grill as it is built, with the products of another design."""
    running = grill(name)
    profile = running.profile
    ranges = {key: getattr(steaks.product, key) for key in ("width_range", "height_range")}
    section = replace(profile.section, placement=steaks.tolerances.placement)
    running.profile = replace(profile, product=replace(profile.product, **ranges), section=section)
    return running


def without_mirror(running):
    survey = Survey(running.scene.without_mirrors(), 0, running.tracing, running.mean_hot, USUAL.rays)
    return survey.most_grills(running.grills(USUAL.samples, 0), USUAL)


def cell(figures):
    return f"{100 * figures.spread:.1f} %, {100 * figures.around:.0f} %, {figures.mean:.1f}"


def headline():
    both = ONE_STEAK, REAL_STEAKS
    yield "| | blank | one steak at its marks | real steaks, laid by hand | hottest place of the mirror |"
    yield "|---" * 5 + "|"
    yield f"| no mirror | | {' | '.join(cell(without_mirror(loaded('published', steaks))) for steaks in both)} | |"
    for title, name in MIRRORS.items():
        own, cells = grill(name), " | ".join(cell(loaded(name, steaks).in_use) for steaks in both)
        yield f"| {title} | {own.profile.blank_width:.0f} mm | {cells} | {own.hottest:.0f} °C |"


def cold(name):
    running = grill(name)
    running.temperatures = tuple(np.full_like(cells, ROOM) for cells in running.temperatures)
    return running.in_use


def dull(name):
    running = grill(name)
    mirrors = tuple(replace(each, reflectance=0.6 + 0 * each.reflectance) for each in running.scene.mirrors)
    running.scene = replace(running.scene, mirrors=mirrors)
    return running.in_use


def wavy(name):
    limit = waviness.waviness_limit
    with patch.object(waviness, "waviness_limit", lambda *sheet: 3 * limit(*sheet)):
        return grill(name).in_use


def square_shouldered(name):
    """Return the figures for a section with |y/a|³ + |z/b|³ = 1, in place of the ellipse."""
    running, angles = grill(name), np.linspace(0, np.pi, 361)
    product, circle = running.profile.product, np.column_stack([np.cos(angles), np.sin(angles)])
    points = circle / np.cbrt((np.abs(circle) ** 3).sum(axis=1))[:, None] * (product.width / 2, product.height)
    other = Product(shape=Shape.OUTLINE, outline=tuple(map(tuple, points.tolist())))
    running.scene = replace(running.scene, section=make_section(other, running.profile.lamp.height))
    return running.in_use


def any_curve(name):
    design, made = Design.preset(name), grill(name).profile
    analytic = shared_profile(
        Design(
            product=made.product,
            lamp=made.lamp,
            reflector=replace(made.reflector, method="analytic"),
            tolerances=design.tolerances,
        )
    )
    with patch.multiple(limits, FASTEST_CHANGE=1e3, SHORTEST_CHANGE=1e-3):
        return Running(tailor(analytic, use_of(design), design.requirements), use_of(design)).in_use


def lacking():
    cases = {
        "Nothing is changed.": lambda name: grill(name).in_use,
        "The steak has square shoulders (a superellipse of power 3), and is not the stated shape.": square_shouldered,
        "The waves in the sheet are three times as high as its drawing allows.": wavy,
        "The mirror is still cold, as in the first minute.": cold,
        "The sheet has 6 mrad of slope error in place of 3.": lambda name: (
            grill(name, tracing={"slope_error": 6}).in_use
        ),
        "Tint or grease has dulled the mirror to a reflectance of 0.6.": dull,
        "Tailoring has no limit on how fast the curvature changes.": any_curve,
    }
    yield "| spread, around, and flux in kW/m² | `tailored` | `kitchen` |\n|---|---|---|"
    for words, figures in cases.items():
        yield f"| {words} | {cell(figures('tailored'))} | {cell(figures('kitchen'))} |"


def write(page, rows):
    text, table = page.read_text(encoding="utf-8"), "\n".join(rows)
    marked = re.compile(r"(<!-- written by docs/figures.py -->\n).*?(<!-- end -->)", re.DOTALL)
    page.write_text(marked.sub(lambda found: f"{found[1]}\n{table}\n\n{found[2]}", text), encoding="utf-8")
    print(table)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    write(ROOT / "README.md", headline())
    write(ROOT / "docs" / "tracing.md", lacking())
