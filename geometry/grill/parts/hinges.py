"""Bought hinges, each as two leaves, so that a leaf can move with its own side. Lengths are in mm."""

import math

from cq_reflector.geometry.grill.places import leaf_holes
from cq_reflector.geometry.model.frame import SECTION, WORLD, Frame
from cq_reflector.geometry.model.materials import Material
from cq_reflector.geometry.model.part import Part, Text
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, rectangle
from cq_reflector.geometry.sheet_metal.making import STEEL_DARK, bought

LENGTH = 32.0
RIM = 4.5
"""How far a leaf reaches beyond the middle of its holes."""
KNUCKLE_GAP = 0.5
"""The gap between a leaf's plate and the other leaf's half of the knuckle."""


def hinge_leaf(
    name: str, title: Text, material: Material, thickness: float, holes: tuple[float, float], knuckle: float
) -> Part:
    """Return a leaf that turns about the X axis, with its outer face in Z = 0.

    `holes` are the diameter of its two holes and their distance from the axis. The leaf has half of the knuckle, whose
    radius is `knuckle`.
    """
    (diameter, reach), start, neck = holes, knuckle + KNUCKLE_GAP, min(thickness, knuckle) / 2
    circles = tuple(Circle(centre, diameter) for centre in leaf_holes(reach))
    plate = Prism(
        WORLD.shifted(n=-thickness), rectangle(-LENGTH / 2, start, LENGTH / 2, reach + RIM), thickness, circles
    )
    # The knuckle's arc runs the long way round, from the top of its neck to the bottom.
    angle = math.asin(neck / knuckle)
    bulge = math.tan((2 * math.pi - angle) / 4)
    eye = Vertex(start, 0), Vertex(knuckle, 0, bulge), Vertex(knuckle * math.cos(angle), -neck), Vertex(start, -neck)
    return bought(name, title, material, [plate, Prism(SECTION, Contour(eye), LENGTH / 2)], STEEL_DARK)


def other_leaf(hinge: Frame) -> Frame:
    """Return the frame of the leaf that lies opposite the one at `hinge` when the hinge is flat."""
    return Frame.on(hinge.origin, -hinge.axes[0], -hinge.axes[1])
