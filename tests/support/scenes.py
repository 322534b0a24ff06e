"""Scenes for the tracer: the solved cases, and plain ones whose flux has a closed form."""

from dataclasses import replace
from functools import cache

import numpy as np

from cq_reflector.solver.parameters import Lamp, Product, Shape
from cq_reflector.solver.product.section import make_section
from cq_reflector.solver.profile.end_mirrors import EndMirror
from cq_reflector.solver.tailoring.tailor import tailor
from cq_reflector.solver.tracing.scene import Mirror, Scene, scene_of
from cq_reflector.solver.use.circumstances import Use
from support.cases import solved


@cache
def tailored(name):
    """The case's own size of mirror, tailored for a heater in the open air."""
    return tailor(solved(name), Use())


def scene(name="default", **changes):
    return replace(scene_of(solved(name)), **changes)


def without_glass(made, **lamp):
    """The model of the published figures: a bare filament, and one reflectance at every angle."""
    return replace(made, lamp=replace(made.lamp, wall=0, **lamp), metal=None)


def plane(depth, width, length, power=1000, filament_length=260, filament_diameter=1.3, **changes):
    """A filament with no glass, `depth` mm above a flat top."""
    lamp = Lamp(
        power=power,
        height=depth + 1,
        filament_length=filament_length,
        filament_diameter=filament_diameter,
        tube_length=filament_length + 35,
        wall=0,
    )
    product = Product(shape=Shape.FLAT, width=width, height=1, length=length)
    bare = Scene(lamp, product, make_section(product, lamp.height), (), filament_length, (), 1.0)
    return replace(bare, **changes)


def ceiling(height, half_width, reflectance=1.0):
    """A flat mirror above the lamp."""
    points = np.array([(half_width, height), (-half_width, height)], float)
    return Mirror(points, np.array([(0, -1.0)] * 2), np.full(2, reflectance), 1.0)


def endless(finite, reflectance=1.0):
    """Between whole end mirrors at the filament's ends. If they are perfect, the lamp is endless."""
    square, end = 1000.0 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]), finite.lamp.filament_length / 2
    plates = tuple(EndMirror(x, square, 0.0) for x in (-end, end))
    return replace(finite, end_mirrors=plates, end_reflectance=reflectance, length=2 * end + 1)
