"""A picture in colours as marks in black on white, so that whatever stood out from its ground still does.

A dark colour becomes ink. What is painted over a dark field in another colour is cut out of it. A pale field becomes
its outline, and a white one hides what lies under it.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from ezdxf.colors import RGB
from ezdxf.fonts.ttfonts import TTFontRenderer
from ezdxf.math import Vec2
from fontTools.ttLib import TTFont
from shapely import affinity

from cq_reflector.drawings.marks.lettering import CAP_HEIGHT, font
from cq_reflector.drawings.marks.marks import Area, Label, Pen, Stroke
from cq_reflector.solver.arrays import Array, running_sum

PALE = 0.75
WHITE = 0.98
"""From these luminances on, a colour is pale and white."""
SAG = 2e-4
"""How far a polyline may stray from its curve, as a share of the curve's size."""
GRID = 1e-6
"""Fields are cut on a grid of this share of the picture's size. Edges that nearly coincide then do so exactly."""
CUT_LINE = 1 / 30
"""The width of a line that is cut out of a field, as a share of that field's smaller side."""
MOST_OVERLAPS = 2000
MOST_CUT_LETTERS = 200
_FONT_LOCK = threading.Lock()

Ink = Stroke | Area | Label


class TooIntricateError(Exception):
    """The picture has more in it than a sheet should repeat. The message says of what."""


class Paint(NamedTuple):
    """A line, a text or a field, in a colour such as "#ff0000". The rings of an area may lie in any way."""

    mark: Ink
    colour: str
    is_mask: bool = False


def flattened(path: Any) -> Iterator[Array]:
    """Yield the pieces of one of ezdxf's paths as polylines."""
    for piece in path.sub_paths():
        points = piece.np_vertices()
        if (size := math.hypot(*np.ptp(points, axis=0))) > 1e-12 * np.abs(points).max():
            yield np.array([tuple(point) for point in piece.flattening(SAG * size)] if piece.has_curves else points)


def shape_of(mark: Ink) -> shapely.Geometry:
    if isinstance(mark, Area):
        return shapely.Polygon(mark.rings[0], mark.rings[1:])
    return shapely.linestrings(mark.points) if isinstance(mark, Stroke) else shapely.box(*mark.box)


def outlines(area: Area) -> list[Stroke]:
    return [Stroke(ring, area.pen) for ring in area.rings]


def in_ink(paints: Sequence[Paint], stays_text: Callable[[Label], object]) -> list[Ink]:
    """Return the marks of what was painted in this order. A label that `stays_text` is never cut out of a field."""
    fields = [index for index, paint in enumerate(paints) if isinstance(paint.mark, Area)]
    if not fields:
        return [paint.mark for paint in paints]
    size = max(max(paints[index].mark.box.width, paints[index].mark.box.height) for index in fields)
    grid = 10 ** math.floor(math.log10(size * GRID))
    whole = [_inside(mark.rings, grid) if isinstance(mark, Area) else shape_of(mark) for mark, *_ in paints]
    tree, left, tones = shapely.STRtree(whole), list(whole), [_luminance(paint.colour) for paint in paints]
    overlaps = sorted(
        {
            (max(field, other), min(field, other))
            for field in fields
            for other in tree.query(whole[field]).tolist()
            if paints[field].colour != paints[other].colour
        }
    )
    if len(overlaps) > MOST_OVERLAPS:
        raise TooIntricateError(f"{MOST_OVERLAPS} places where a field meets another colour")
    cutting = set()
    for upper, lower in overlaps:
        above, below = paints[upper].mark, paints[lower].mark
        is_on_ink = isinstance(below, Area) and tones[lower] < PALE and left[lower].intersects(whole[upper])
        if is_on_ink and isinstance(above, Area):
            common = shapely.intersection(left[lower], whole[upper], grid_size=grid)
            left[lower] = _polygons(shapely.difference(left[lower], whole[upper], grid_size=grid))
            left[upper] = _polygons(shapely.difference(left[upper], _polygons(common), grid_size=grid))
            cutting |= {upper} if common.area else set()
        elif is_on_ink and not (isinstance(above, Label) and stays_text(above)):
            if (hole := _hole(above, whole[lower])) is not None:
                left[lower] = _polygons(shapely.difference(left[lower], hole, grid_size=grid))
                left[upper] = shapely.Polygon()
        elif not isinstance(below, Area) and tones[upper] >= WHITE:
            cover = whole[upper].buffer(-10 * grid)
            if isinstance(below, Stroke):
                left[lower] = left[lower].difference(cover)
            elif cover.contains(whole[lower].centroid):
                left[lower] = shapely.Polygon()
    marks: list[Ink] = []
    for index, (paint, shape, tone) in enumerate(zip(paints, left, tones, strict=True)):
        if not isinstance(paint.mark, Area):
            marks += [paint.mark] if shape is whole[index] else _lines(shape, paint.mark.pen)
        elif tone < PALE:
            marks += _areas(shape)
        elif not paint.is_mask and not (tone >= WHITE and index in cutting):
            marks += [line for area in _areas(shape) for line in outlines(area)]
    return marks


def _luminance(colour: str) -> float:
    """Return how light a colour is on white paper, from 0 to 1. Two further digits give its opacity."""
    return 1 - (1 - RGB.from_hex(colour[:7]).luminance) * int(colour[7:] or "ff", 16) / 255


def _inside(rings: Sequence[Array], grid: float) -> shapely.Geometry:
    """Return what lies inside an odd number of rings."""
    edges = shapely.union_all([shapely.linestrings(ring) for ring in rings], grid_size=grid)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    inner = shapely.STRtree(shapely.point_on_surface(faces))
    counts = np.bincount(inner.query([shapely.Polygon(ring) for ring in rings], "contains")[1], minlength=len(faces))
    return _polygons(shapely.union_all(faces[counts % 2 == 1], grid_size=grid))


def _polygons(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.MultiPolygon([part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > 0])


def _areas(shape: shapely.Geometry) -> list[Area]:
    """Return the faces of a field, without the slivers that are left where two polylines follow the same curve."""
    faces = shapely.get_parts(shape)
    sliver = SAG * math.sqrt(shape.envelope.area) / 2
    kept = [face for face in faces if len(faces) == 1 or face.area > sliver * face.length]
    return [Area(tuple(map(shapely.get_coordinates, shapely.get_rings(face))), Pen.BORDER) for face in kept]


def _lines(shape: shapely.Geometry, pen: Pen) -> list[Stroke]:
    return [Stroke(shapely.get_coordinates(line), pen) for line in shapely.get_parts(shape) if line.length]


def _hole(mark: Ink, field: shapely.Geometry) -> shapely.Geometry | None:
    """Return what a line or a text cuts out of a field, or None if it does not lie within that field."""
    if isinstance(mark, Label):
        room = shape_of(mark)
        if not field.intersection(room).area > room.area / 2:
            return None
        if len(mark.text) > MOST_CUT_LETTERS:
            raise TooIntricateError(f"{MOST_CUT_LETTERS} letters in a line on a dark field")
        return _letters(mark)
    left, bottom, right, top = field.bounds
    reach, line = CUT_LINE * min(right - left, top - bottom) / 2, shape_of(mark)
    return line.buffer(reach) if field.buffer(-reach).intersection(line).length > line.length / 2 else None


@cache
def _glyphs() -> TTFontRenderer:
    return TTFontRenderer(TTFont(font().face.filename, lazy=False))


@cache
def _letter(letter: str) -> shapely.Geometry:
    """Return the shape of a letter in a text of height 1."""
    with _FONT_LOCK:
        paths = _glyphs().get_text_glyph_paths(letter)
    return _inside([ring for path in paths for ring in flattened(path) if len(ring) > 3], GRID)


def _letters(label: Label) -> shapely.Geometry:
    starts = running_sum(np.array([font().stringWidth(letter, 1 / CAP_HEIGHT) for letter in label.text]))
    starts -= label.align * starts[-1]
    word = shapely.union_all(
        [affinity.translate(_letter(letter), x) for letter, x in zip(label.text, starts, strict=False)]
    )
    along = Vec2.from_deg_angle(label.angle, label.height)
    wide, up = along * label.width_factor, along.orthogonal()
    return affinity.affine_transform(word, [wide.x, up.x, wide.y, up.y, *label.at])
