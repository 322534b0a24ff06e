"""The whole grill of each case, built once."""

from functools import cache

import shapely

from cq_reflector.geometry.grill.grill import build_grill
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.plane.contour import flattened
from support.cases import solved


@cache
def built(name):
    return build_grill(solved(name), SheetMetal(), Tolerances())


def layout_of(name):
    return GrillLayout(solved(name), SheetMetal())


def instance(grill, name):
    (found,) = (instance for instance in grill.instances if instance.name == name)
    return found


def flat_area(flat):
    """Of the blank, less its holes."""
    outline, *holes = (shapely.Polygon(flattened(ring, 1e-4)) for ring in (flat.outline, *flat.holes))
    blank = shapely.Polygon(outline.exterior, [hole.exterior for hole in holes])
    assert blank.is_valid, shapely.is_valid_reason(blank)
    return blank.area
