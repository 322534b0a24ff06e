"""Enlarged details in section, for sizes too small to read on their view."""

from collections.abc import Sequence

import numpy as np
import shapely
from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.signs import attach, on_shelf
from cq_reflector.drawings.marks.lettering import HEADING
from cq_reflector.drawings.marks.marks import Arc, Pen, Stroke
from cq_reflector.drawings.marks.style import scale_name
from cq_reflector.drawings.views.view import View

RADIUS = 15.0
"""Of a detail, mm on paper."""


def detail(parent: View, faces: Sequence[shapely.Polygon], centre: Vec2, scale: float) -> View:
    """The section `faces` about `centre`, all in true millimetres."""
    window = shapely.Point(centre).buffer(RADIUS / scale)
    edges = shapely.line_merge(shapely.union_all([face.boundary & window for face in faces]))
    curves = [Stroke(np.array(edge.coords), Pen.OUTLINE) for edge in shapely.get_parts(edges)]
    view = View(parent.direction, scale, [*curves, Arc(centre, RADIUS / scale, Pen.SYMBOLS)])
    view.add_section([piece for face in faces for piece in shapely.get_parts(face & window) if piece.area > 0])
    return view


def name_detail(parent: View, view: View, letter: str) -> None:
    """Ring the place on its view, and head the detail with the same letter."""
    centre, radius = view.outline.centre * parent.scale / view.scale, max(RADIUS * parent.scale / view.scale, 2.5)
    away = centre - parent.outline.centre
    outward = Vec2(1 if away.x >= 0 else -1, 1 if away.y >= 0 else -1).normalize()
    parent.add(Arc(centre, radius, Pen.SYMBOLS))
    attach(parent, on_shelf(letter, HEADING), centre + outward * radius, outward, None)
    view.add_heading(f"{letter} ({scale_name(view.scale)})", HEADING)
