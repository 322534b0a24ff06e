"""The product, as a reference body on the grate."""

import cadquery as cq
import numpy as np
import shapely

from cq_reflector.geometry.model.frame import SECTION
from cq_reflector.geometry.model.part import Part, Source, Text
from cq_reflector.geometry.model.prism import Prism, PrismPart
from cq_reflector.geometry.plane.contour import polygon
from cq_reflector.solver.parameters import Shape
from cq_reflector.solver.profile.profile import Profile

ACCURACY = 0.01
"""How closely the polygon of an outline follows it, mm."""


def product(profile: Profile) -> Part:
    """Return the product under the middle of the lamps. It is shown in the model, but has no row in the parts list."""
    length, section = profile.product.length, profile.section
    ring = np.array(shapely.Polygon(section.outline).simplify(ACCURACY).exterior.coords[:-1])
    prism = Prism(SECTION.shifted(n=-length / 2), polygon(ring), length)
    base = cq.Workplane("YZ", origin=(-length / 2, 0, -profile.lamp.height))
    half_width, height = section.width / 2, section.height
    if profile.product.shape == Shape.ELLIPSE:
        solid = base.center(0, height / 2).ellipse(half_width, height / 2).extrude(length).findSolid()
    elif profile.product.shape in (Shape.HALF_ELLIPSE, Shape.HALF_CIRCLE):
        arch = base.moveTo(half_width, 0).ellipseArc(half_width, height, 0, 180)
        solid = arch.close().extrude(length).findSolid()
    else:
        solid = prism.solid()
    colour = (0.55, 0.24, 0.16, 1.0)
    return PrismPart("product", Text("Product"), Source.REFERENCE, None, solid.Solids()[0], colour, prisms=(prism,))
