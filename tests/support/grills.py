"""The whole grill of each case, built once."""

from functools import cache

import pytest
import shapely

from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.cache.layouts import layout_for
from cq_reflector.cache.profiles import shared_profile
from cq_reflector.design.design import Design
from cq_reflector.geometry.grill.grill import build_grill
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.limits import limits_of
from cq_reflector.geometry.model.parameters import Housing, SheetMetal, Tolerances
from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.solver.errors import DesignError
from support.cases import followed, solved, typed_design

HOUSINGS = (
    "default",
    "half-circle",
    "ribs",
    "axial-access",
    "side-access",
    "axial-underside",
    "side-underside",
    "half-size",
    "double-size",
    "cased-default",
    "cased-axial-underside",
)
"""The cases whose housings differ. The others change only the mirror's curve or its metal."""
CASED = "cased-"
"""Before the name of a case, this gives it a casing."""
COMMON = ("default", "axial-underside", "side-underside", "cased-default")
"""Between them they have both doors, and every kind of joint."""


def long(*values):
    """A case of a test that runs only with `-m long`."""
    return pytest.param(*values, marks=pytest.mark.long)


def housings(names=HOUSINGS):
    return [name if name in COMMON else long(name) for name in names]


@cache
def built(name):
    return build_grill(solved(name.removeprefix(CASED)), SheetMetal(), Tolerances(), _housing(name))


def layout_of(name):
    return GrillLayout(solved(name.removeprefix(CASED)), SheetMetal(), housing=_housing(name))


def _housing(name):
    return Housing(casing=name.startswith(CASED))


def instance(grill, name):
    (found,) = (instance for instance in grill.instances if instance.name == name)
    return found


def flat_area(flat):
    """Of the blank, less its holes."""
    outline, *holes = (shapely.Polygon(flattened(ring, 1e-4)) for ring in (flat.outline, *flat.holes))
    blank = shapely.Polygon(outline.exterior, [hole.exterior for hole in holes])
    assert blank.is_valid, shapely.is_valid_reason(blank)
    return blank.area


def grill_of(**tables):
    """Return the assembly of the design with these tables, and its layout."""
    design = Design(**tables)
    profile = shared_profile(design)
    return shared_assembly(design, profile), layout_for(design, profile)


def size_of(part, name):
    (found,) = (size for size in part.dimensions if size.name == name)
    return found


def extremes(grill, part_name, size_name):
    """Return the least and the greatest value that the drawing allows for a size."""
    (part,) = (part for part in grill.parts if part.name == part_name)
    size = size_of(part, size_name)
    limits = limits_of(part_name, size, grill.tolerances)
    return size.value + limits.lower, size.value + limits.upper


def remedied(seed, casing=False):
    """Return the grill of a typed design, its layout, and the refusals whose remedies were followed on the way.

    The grill is None if a remedy cannot be followed, or if a key is refused again after its remedy.
    """
    tables, refusals = typed_design(seed) | {"housing": {"casing": casing}}, []
    while len({refusal.key for refusal in refusals}) == len(refusals):
        try:
            return *grill_of(**tables), refusals
        except DesignError as refusal:
            refusals.append(refusal)
        try:
            tables = followed(tables, refusals[-1])
        except AssertionError:
            break
    return None, None, refusals
