"""Designs for the tests: one for each shape, variant and option, and any number as people would type them."""

import random
import re
from functools import cache

import numpy as np

from cq_reflector.design.design import Design
from cq_reflector.solver.metals import MirrorMaterial
from cq_reflector.solver.parameters import SIZE_KEYS, Fragment, Lamp, LampModel, Product, Reflector, Shape, Variant
from cq_reflector.solver.sizing.solve import solve_profile


def steak(count=121):
    """A convex arch, 100 mm wide, that is thicker towards the back."""
    angles = np.linspace(0, np.pi, count)
    return np.column_stack([50 * np.cos(angles), 22 * np.sin(angles) * (1 + 0.25 * np.cos(angles))])


def outline(points):
    return Product(shape=Shape.OUTLINE, outline=tuple(map(tuple, np.asarray(points, dtype=float).tolist())))


def case(product=None, lamp=None, **reflector):
    return product or Product(), lamp or Lamp(), Reflector(**reflector)


OWN_FRAGMENTS = (
    Fragment(beta=(0, 15), start_radius=115),
    Fragment(beta=(15, 165), start_radius=90),
    Fragment(beta=(165, 180), start_radius=115),
)
AXIAL, SIDE = Variant.AXIAL_ACCESS, Variant.SIDE_ACCESS

CASES = {
    "default": case(),
    "half-circle": case(Product(shape=Shape.HALF_CIRCLE, width=70)),
    "ellipse": case(Product(shape=Shape.ELLIPSE)),
    "flat": case(Product(shape=Shape.FLAT)),
    "outline": case(outline(steak())),
    "uneven": case(Product(flux=(1, 1.2, 1))),
    "soiled": case(reflectance_at_apex=0.5),
    "aluminium": case(material=MirrorMaterial.ALUMINIUM),
    "ribs": case(end_mirrors=False),
    "axial-access": case(variant=AXIAL),
    "side-access": case(variant=SIDE),
    "own-fragments": case(variant=AXIAL, fragments=OWN_FRAGMENTS),
    "underside": case(underside=True),
    "axial-underside": case(Product(shape=Shape.ELLIPSE), variant=AXIAL, underside=True),
    "side-underside": case(outline(steak()), variant=SIDE, underside=True),
    "half-size": case(Product(width=50, height=11.25, length=100)),
    "double-size": case(
        Product(width=200, height=45, length=400), Lamp(power=2000, height=180, filament_length=520, tube_length=555)
    ),
}


@cache
def solved(name):
    return solve_profile(*CASES[name])


SHEETS = (0.5, 0.6, 0.8, 1, 1.2, 1.5, 2)
NUMBER = r"\d+\.?\d*"


def typed_design(seed):
    """Return the tables of a design file as a person would type it: the product, the sheets, and a few more keys.

    Nothing is checked against the solver, so a stated height or size may be one that does not work.
    """
    dice = random.Random(seed)
    shape, width = dice.choice(list(Shape)), 5 * dice.randint(6, 80)
    height = max(2, round(min(width * dice.uniform(0.08, 0.5), 120)))
    product = {"shape": shape.value, "width": width, "height": height}
    if shape == Shape.HALF_CIRCLE:
        del product["height"]
    if shape == Shape.OUTLINE:
        product = {"outline": (steak(25) * (width / 100, height / 22.6)).round(3).tolist()}
    if dice.random() < 0.6:
        product["length"] = 50 * dice.randint(2, 10)

    lamp = dict(
        dice.choice(
            [
                *[{}] * 7,
                {"filament_length": 10 * dice.randint(10, 60)},
                {"tube_length": 10 * dice.randint(12, 60)},
                {"model": dice.choice(list(LampModel)).value},
            ]
        )
    )
    reflector = {"variant": dice.choice(list(Variant)).value, "thickness": dice.choice(SHEETS)}
    extras = (
        (0.3, lamp, "power", 250 * dice.randint(2, 12)),
        (0.15, lamp, "height", 10 * round((height + 40 + width * dice.uniform(0.3, 1)) / 10)),
        (0.04, reflector, "blank_width", 10 * round(width * dice.uniform(1.8, 3) / 10)),
        (0.2, reflector, "material", "aluminium"),
        (0.15, reflector, "underside", True),
        (0.15, reflector, "end_mirrors", False),
    )
    for chance, table, name, value in extras:
        if dice.random() < chance:
            table[name] = value
    if reflector["variant"] == "continuous" and "underside" not in reflector and width >= 200 and dice.random() < 0.3:
        lamp["count"] = round(width / 110)
    sheet_metal = {"thickness": dice.choice(SHEETS)}
    return {"product": product, "lamp": lamp, "reflector": reflector, "sheet_metal": sheet_metal}


def careless_design(seed):
    """Return a typed design with two more keys whose values were picked at random, so that many are refused."""
    tables, dice = typed_design(seed), random.Random(f"careless {seed}")
    keys = (
        ("lamp", "height", 20, 300),
        ("lamp", "count", 2, 4),
        ("lamp", "pitch", 40, 200),
        ("reflector", dice.choice(SIZE_KEYS), 50, 600),
        ("reflector", "opening", 30, 400),
        ("reflector", "window", 10, 150),
        ("reflector", "underside_start_radius", 100, 600),
        ("reflector", "glass_clearance", 2, 40),
        ("reflector", "max_width", 100, 500),
        ("reflector", "max_height", 60, 300),
    )
    tables["reflector"].pop("blank_width", None)
    for table, name, low, high in dice.sample(keys, 2):
        tables[table][name] = dice.randint(low, high)
    return tables


def solve_tables(tables):
    """Return the analytic profile of the tables of a design file."""
    design = Design(**tables)
    return solve_profile(design.product, design.lamp, design.reflector)


def followed(tables, error):
    """Return the tables of a design file after the first change that the remedy of this refusal names.

    It understands "Give 120 ...", "Leave it out", and after either ", with opening and lamp.height left out".
    """
    tables = {name: dict(entries) for name, entries in tables.items()}
    table, name = error.key.split(".")
    if given := re.match(rf"Give ({NUMBER})", error.remedy):
        tables.setdefault(table, {})[name] = float(given[1])
    else:
        assert re.match("Leave (it|them) out", error.remedy), f"this is no remedy that can be followed: {error}"
        del tables[table][name]
    if others := re.search(r", with (.*?) left out", error.remedy):
        for key in re.split(", | and ", others[1]):
            owner, _, name = key.rpartition(".")
            del tables[owner or "reflector"][name]
    return tables
