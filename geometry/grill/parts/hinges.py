"""Bought butt hinges. Lengths are in mm."""

import math

from cq_reflector.geometry.grill.places import leaf_holes
from cq_reflector.geometry.grill.sizes import LEAF_HOLE_SPACING
from cq_reflector.geometry.model.frame import SECTION, WORLD, half_turn
from cq_reflector.geometry.model.materials import STAINLESS
from cq_reflector.geometry.model.part import Part, Text
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, rectangle
from cq_reflector.geometry.sheet_metal.making import STEEL_DARK, bought

LENGTH = 32.0
RIM = 4.5
"""How far a leaf reaches beyond the middle of its holes."""
KNUCKLE_GAP = 0.5
"""The gap between the knuckle and the flat of each leaf."""
HOLE = 4.8
"""The holes are opened to this size. A hinge can then be moved a little, to bring its axis into line."""


def leaf_outline(reach: float, knuckle: float) -> Contour:
    return rectangle(-LENGTH / 2, knuckle + KNUCKLE_GAP, LENGTH / 2, reach + RIM)


def butt_hinge(name: str, title: Text, thickness: float, reach: float, knuckle: float) -> Part:
    """Return a hinge that lies open and flat, with its axis along X and the outer faces of its leaves in Z = 0.

    Its holes are `reach` from the axis, and `knuckle` is a radius. Its prisms are the fixed leaf at +Y, the knuckle,
    and the moving leaf. The `title` gets its sizes.
    """
    circles = tuple(Circle(centre, HOLE) for centre in leaf_holes(reach))
    leaf = Prism(WORLD.shifted(n=-thickness), leaf_outline(reach, knuckle), thickness, circles)
    start, neck = knuckle + KNUCKLE_GAP, min(thickness, knuckle) / 2
    angle = math.asin(neck / knuckle)
    side, bulge = knuckle * math.cos(angle), math.tan((math.pi - 2 * angle) / 4)
    above = Vertex(start, -neck), Vertex(start, 0), Vertex(knuckle, 0, 1.0), Vertex(-knuckle, 0), Vertex(-start, 0)
    eye = Contour((*above, Vertex(-start, -neck), Vertex(-side, -neck, bulge), Vertex(side, -neck)))
    sizes = {"length": LENGTH, "width": 2 * (reach + RIM), "leaf": thickness, "hole": HOLE}
    sizes |= {"along": LEAF_HOLE_SPACING, "across": 2 * reach}
    title = Text(title.template, {key: f"{size:g}" for key, size in sizes.items()})
    prisms = [leaf, Prism(SECTION.shifted(n=-LENGTH / 2), eye, LENGTH), leaf.placed(half_turn())]
    return bought(name, title, STAINLESS, prisms, STEEL_DARK)
