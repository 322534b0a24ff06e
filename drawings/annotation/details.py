"""Enlarged details of a view, for sizes that are too small to read on the view itself."""

from collections.abc import Sequence

import shapely
from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.signs import FREE_START, attach, on_shelf
from cq_reflector.drawings.marks.lettering import HEADING
from cq_reflector.drawings.marks.marks import Arc, Curve, Pen, Stroke
from cq_reflector.drawings.marks.style import scale_name
from cq_reflector.drawings.views.view import View

RADIUS = 15.0
"""The radius of a detail, mm on paper."""


def detail(parent: View, curves: Sequence[Curve], centre: Vec2, scale: float) -> View:
    """Return the `curves` of the parent view about `centre`, all in true millimetres. Nothing is cut or hatched."""
    window = shapely.Point(centre).buffer(RADIUS / scale)
    ring = Arc(centre, RADIUS / scale, Pen.SYMBOLS)
    pieces = [
        Stroke(shapely.get_coordinates(piece), curve.pen)
        for curve in curves
        if curve.box.grown(1e-6).overlaps(ring.box)
        for piece in shapely.get_parts(shapely.linestrings(curve.points) & window)
        if piece.length > 0
    ]
    return View(parent.direction, scale, [*pieces, ring], parent.origin)


def ring_detail(parent: View, view: View) -> tuple[Vec2, Vec2]:
    """Ring the place on its view, and keep the way free for its leader. Return that leader's start and direction."""
    centre, radius = view.outline.centre * parent.scale / view.scale, max(RADIUS * parent.scale / view.scale, 2.5)
    away = centre - parent.outline.centre
    outward = Vec2(1 if away.x >= 0 else -1, 1 if away.y >= 0 else -1).normalize()
    start = centre + outward * radius
    parent.add(Arc(centre, radius, Pen.SYMBOLS))
    parent.keep_clear(start, start + outward * FREE_START)
    return start, outward


def name_detail(parent: View, view: View, letter: str, start: Vec2, outward: Vec2) -> None:
    """Letter the ring, and head the detail with the same letter."""
    attach(parent, on_shelf(letter, HEADING), start, outward, None)
    view.add_heading(f"{letter} ({scale_name(view.scale)})", HEADING)
