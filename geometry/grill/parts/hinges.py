"""Hinges, as two leaves, so that each can move with its own side."""

import math

from cq_reflector.geometry.grill.joints import LEAF_HOLES
from cq_reflector.geometry.grill.layout import LEAF_REACH
from cq_reflector.geometry.model.frame import SECTION, WORLD, Frame
from cq_reflector.geometry.model.materials import Material
from cq_reflector.geometry.model.part import Part, Text
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, rectangle
from cq_reflector.geometry.sheet_metal.making import STEEL_DARK, bought

LENGTH, WIDTH = 32.0, LEAF_REACH + 4


def hinge_leaf(name: str, title: Text, material: Material, thickness: float, hole: float, knuckle: float) -> Part:
    """About the X axis, with its outer face in Z = 0. It has half of the knuckle, whose radius is `knuckle`."""
    start, neck = knuckle + 0.5, min(thickness, knuckle) / 2
    holes = tuple(Circle(centre, hole) for centre in LEAF_HOLES)
    plate = Prism(WORLD.shifted(n=-thickness), rectangle(-LENGTH / 2, start, LENGTH / 2, WIDTH), thickness, holes)
    # The knuckle's arc runs the long way round, from the top of its neck to the bottom.
    angle = math.asin(neck / knuckle)
    bulge = math.tan((2 * math.pi - angle) / 4)
    eye = Vertex(start, 0), Vertex(knuckle, 0, bulge), Vertex(knuckle * math.cos(angle), -neck), Vertex(start, -neck)
    return bought(name, title, material, [plate, Prism(SECTION, Contour(eye), LENGTH / 2)], STEEL_DARK)


def other_leaf(hinge: Frame) -> Frame:
    return Frame.on(hinge.origin, -hinge.axes[0], -hinge.axes[1])
