"""One design for each shape, variant and option, as the solver's three tables."""

from functools import cache

import numpy as np

from cq_reflector.solver.parameters import Fragment, Lamp, MirrorMaterial, Product, Reflector, Shape, Variant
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
