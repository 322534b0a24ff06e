"""The entities of a user's DXF file as marks, so that they can be drawn in both the DXF and the PDF."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.math import Vec2

from cq_reflector.drawings.marks.lettering import LINE_PITCH, WIDTH_FACTOR, text_width, wrap
from cq_reflector.drawings.marks.marks import LEFT, MIDDLE, RIGHT, Arc, Area, Box, Field, Label, Pen, SimpleMark, Stroke

THICK = 50
"""From this line weight on, in hundredths of a millimetre, a line is drawn as thick as the frame."""
SAG = 2e-4
"""How far a polyline may stray from its curve, as a share of the curve's size."""
DEEPEST_BLOCK = 16
_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_UNSEEN = {"POINT", "VIEWPORT", "SEQEND"}
_ALIGNED, _CENTRED, _FITTED = 3, 4, 5


@dataclass
class Importer:
    """Collects `marks` in the file's own units. `left_out` names the kinds of entity that cannot be drawn."""

    marks: list[SimpleMark] = field(default_factory=list)
    left_out: set[str] = field(default_factory=set)

    def add(self, entities: Iterable[Any], depth: int = 0) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if kind in _UNSEEN or not _shows(entity):
                continue
            if kind == "INSERT" and depth < DEEPEST_BLOCK and entity.block() is not None:
                self._add_block(entity, depth)
            elif kind in ("TEXT", "ATTRIB", "ATTDEF"):
                self._add_text(entity)
            elif kind == "MTEXT":
                self.marks += _paragraph(entity)
            elif kind in ("SOLID", "TRACE") or (kind == "HATCH" and entity.dxf.solid_fill):
                self.marks += _areas(entity, None)
            elif kind == "HATCH":
                self.marks += _areas(entity, 45.0)
            elif kind in _CURVES and not (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
                self.marks += _curve(entity)
            else:
                self.left_out.add(kind)

    def _add_block(self, reference: Any, depth: int) -> None:
        """An attribute that the reference lacks is taken from the block's definition."""
        for each in reference.multi_insert() if reference.mcount > 1 else (reference,):
            given = {attribute.dxf.tag for attribute in each.attribs}
            lacking = [definition for definition in each.block().query("ATTDEF") if definition.dxf.tag not in given]
            placed = [definition.copy().transform(each.matrix44()) for definition in lacking]
            self.add([*each.virtual_entities(), *each.attribs, *placed], depth + 1)

    def _add_text(self, entity: Any) -> None:
        label = _line_of_text(entity)
        if entity.dxftype() != "TEXT" and not entity.is_const:
            self.marks.append(Field(entity.dxf.tag, label))
        elif label.text.strip():
            self.marks.append(label)


def _layer(entity: Any) -> Any:
    layers = entity.doc.layers if entity.doc else {}
    return layers.get(entity.dxf.layer) if entity.dxf.layer in layers else None


def _shows(entity: Any) -> bool:
    layer = _layer(entity)
    is_hidden = entity.dxf.get("invisible", 0) or getattr(entity, "is_invisible", False)
    return not is_hidden and (layer is None or (layer.is_on() and not layer.is_frozen() and layer.dxf.plot != 0))


def _pen(entity: Any) -> Pen:
    weight, layer = entity.dxf.lineweight, _layer(entity)
    if weight < 0 and layer is not None:
        weight = layer.dxf.lineweight
    if entity.dxftype() == "LWPOLYLINE":
        weight = max(weight, 100 * entity.dxf.const_width)
    return Pen.FRAME if weight >= THICK else Pen.BORDER


def _flattened(path: paths.Path) -> Iterator[np.ndarray]:
    for piece in path.sub_paths():
        box = Box.around(Vec2.list(piece.control_vertices())) if len(piece) else None
        if box and (size := math.hypot(box.width, box.height)) > 0:
            yield np.array([(point.x, point.y) for point in piece.flattening(SAG * size)])


def _curve(entity: Any) -> list[SimpleMark]:
    if entity.dxftype() == "CIRCLE" and abs(entity.dxf.extrusion.z) == 1:
        return [Arc(Vec2(entity.ocs().to_wcs(entity.dxf.center)), abs(entity.dxf.radius), _pen(entity))]
    return [Stroke(points, _pen(entity)) for points in _flattened(paths.make_path(entity))]


def _areas(entity: Any, hatch: float | None) -> list[SimpleMark]:
    """What lies inside an odd number of the boundaries is filled."""
    boundaries = paths.from_hatch(entity) if entity.dxftype() == "HATCH" else [paths.make_path(entity)]
    rings = [ring for boundary in boundaries for ring in _flattened(boundary) if len(ring) > 2]
    regions = [shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False) for ring in rings]
    faces = shapely.get_parts(reduce(shapely.symmetric_difference, regions, shapely.Polygon()))
    return [
        Area(tuple(np.array(ring.coords) for ring in (face.exterior, *face.interiors)), Pen.BORDER, hatch)
        for face in faces
        if face.area > 0
    ]


def _line_of_text(entity: Any) -> Label:
    """Our font is wider than most CAD fonts, so the text is narrowed as all our lettering is."""
    dxf, text = entity.dxf, " ".join(entity.plain_text().splitlines())
    at = Vec2(dxf.align_point if (dxf.halign or dxf.valign) and dxf.hasattr("align_point") else dxf.insert)
    align, factor = {1: MIDDLE, 2: RIGHT, _CENTRED: MIDDLE}.get(dxf.halign, LEFT), dxf.width * WIDTH_FACTOR
    if dxf.halign in (_ALIGNED, _FITTED):
        span, at = at.distance(Vec2(dxf.insert)), Vec2(dxf.insert)
        factor = min(factor, span / text_width(text, dxf.height, 1)) if span and text else factor
    drop = 0.5 if dxf.halign == _CENTRED else {1: -0.3, 2: 0.5, 3: 1.0}.get(dxf.valign, 0.0)
    at -= Vec2.from_deg_angle(dxf.rotation + 90, drop * dxf.height)
    return Label(text, at, dxf.height, align, dxf.rotation, Pen.BORDER, factor)


def _paragraph(entity: Any) -> list[SimpleMark]:
    dxf, angle = entity.dxf, entity.get_rotation()
    height, width = dxf.char_height, dxf.get("width", 0) or math.inf
    lines = [
        line
        for paragraph in entity.plain_text(split=True)
        for line in (wrap(paragraph, height, width) if " " in paragraph.strip() else [paragraph])
    ]
    row, column = divmod(dxf.attachment_point - 1, 3)
    first = height * (row / 2 * (1 + LINE_PITCH * (len(lines) - 1)) - 1)
    up = Vec2.from_deg_angle(angle + 90)
    return [
        Label(
            line, Vec2(dxf.insert) + up * (first - index * LINE_PITCH * height), height, column / 2, angle, Pen.BORDER
        )
        for index, line in enumerate(lines)
        if line.strip()
    ]
