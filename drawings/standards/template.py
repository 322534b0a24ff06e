"""Reading the company's template and logo from their DXF documents.

A template is either a title block alone or a whole sheet. It is a whole sheet if most of it is one empty space, which
is then the room for the views.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import shapely
from ezdxf import units
from ezdxf.document import Drawing as Document
from ezdxf.math import Vec2

from cq_reflector.drawings.marks.marks import (
    ORIGIN,
    Arc,
    Box,
    Field,
    Label,
    Pen,
    SimpleMark,
    Stroke,
    bounds,
    rectangle,
    transformed,
)
from cq_reflector.drawings.marks.stationery import Placeholder, Stationery, Surround, Template
from cq_reflector.drawings.standards.imported import Importer
from cq_reflector.drawings.standards.title_block import PAPERS
from cq_reflector.solver.errors import DesignError

TEMPLATE, LOGO = "drawing.template", "drawing.logo"
TAGS = {
    "TITLE": "TITLE1 DRAWINGTITLE DWGTITLE PARTNAME NAME DESCRIPTION НАИМЕНОВАНИЕ НАЙМЕНУВАННЯ НАЗВА",
    "SUBTITLE": "TITLE2 PROJECT PRODUCT ASSEMBLY",
    "NUMBER": "NO DRAWINGNUMBER DRAWINGNO DWGNO DWGNUMBER DRGNO PARTNUMBER PARTNO DOCNO ОБОЗНАЧЕНИЕ ПОЗНАЧЕННЯ",
    "DOCUMENT_TYPE": "DOCTYPE TYPE",
    "MATERIAL": "МАТЕРИАЛ МАТЕРІАЛ",
    "MASS": "WEIGHT МАССА МАСА",
    "SCALE": "МАСШТАБ",
    "UNITS": "UNIT",
    "PAPER": "SIZE FORMAT PAPERSIZE SHEETSIZE ФОРМАТ",
    "SHEET": "SHEETNO SHEETNUMBER PAGE ЛИСТ АРКУШ",
    "SHEETS": "TOTALSHEETS PAGES ЛИСТОВ АРКУШІВ",
    "COMPANY": "OWNER LEGALOWNER ORGANIZATION ORGANISATION ОРГАНИЗАЦИЯ ОРГАНІЗАЦІЯ",
    "DRAWN_BY": "DRAWN AUTHOR CREATEDBY DESIGNER DESIGNEDBY РАЗРАБ РАЗРАБОТАЛ РОЗРОБИВ",
    "CHECKED_BY": "CHECKED CHECKER ПРОВ ПРОВЕРИЛ ПЕРЕВІРИВ",
    "APPROVED_BY": "APPROVED APPROVER УТВ УТВЕРДИЛ ЗАТВЕРДИВ",
    "DATE": "DATEOFISSUE ISSUEDATE ДАТА",
    "REVISION": "REV ИЗМ",
    "LANGUAGE": "LANG",
    "LOGO": "ЛОГОТИП",
}
"""Each value that we fill in, and the other tags that stand for it. Case, spaces and punctuation do not count."""
NARROWEST, WIDEST = 40.0, 1200.0
"""The width that a template may have, mm."""
LARGEST_BLOCK = Vec2(400, 200)
"""The largest title block that leaves room for the views, mm."""
LEAST_ROOM = 150 * 120
"""An empty space makes a template a whole sheet only if it is this large, mm²."""
GAP = 0.5
"""Lines that miss each other by twice this still close a cell, mm."""
MOST_MARKS = 20_000
"""Every sheet repeats them, so more would make the files too large to work with."""
_SHEETS = {**PAPERS, "A0": Vec2(1189, 841)}


def read_stationery(template: Document | None, logo: Document | None) -> Stationery:
    """Raise `DesignError` for a template or a logo that cannot be used."""
    warnings: list[str] = []
    form = _template(template, warnings) if template else None
    picture = _marks(logo, LOGO, warnings) if logo else []
    shown = [mark.label if isinstance(mark, Field) else mark for mark in picture]
    return Stationery(form, tuple(shown), tuple(warnings))


def _marks(document: Document, key: str, warnings: list[str]) -> list[SimpleMark]:
    """Look in model space, then in the layouts, then in the blocks. For a template, the first with attributes wins."""
    blocks = [block for block in document.blocks if not block.name.startswith(("*", "_"))]
    layouts = [document.layout(name) for name in document.layout_names_in_taborder()]
    left_out: set[str] = set()
    for place in (*layouts, *blocks):
        importer = Importer()
        importer.add(place)
        left_out |= importer.left_out
        if any(isinstance(mark, Field) or key == LOGO for mark in importer.marks):
            break
    else:
        if key == LOGO:
            found = f"holds only {', '.join(sorted(left_out))}" if left_out else "is empty"
            raise DesignError(key, f"the file {found}", "Draw the logo with lines, curves, hatches or text")
        raise _without_attributes("the file has no attributes to fill in")
    if len(importer.marks) > MOST_MARKS:
        cause = f"the file has {len(importer.marks)} lines and texts, and every sheet would repeat them"
        raise DesignError(key, cause, f"Simplify it to {MOST_MARKS} or fewer")
    if importer.left_out:
        warnings.append(
            f"{key}: its {', '.join(sorted(importer.left_out))} cannot be drawn, and is left out."
            " Draw it with lines, curves, hatches or text."
        )
    return importer.marks


def _without_attributes(cause: str) -> DesignError:
    return DesignError(
        TEMPLATE,
        cause,
        f"In your CAD program, define attributes (ATTDEF) with tags such as {', '.join(list(TAGS)[:8])}",
    )


def _field_of(tag: str) -> str | None:
    plain = re.sub(r"[\W_]", "", tag).upper()
    return next((name for name, others in TAGS.items() if plain in (name.replace("_", ""), *others.split())), None)


def _template(document: Document, warnings: list[str]) -> Template:
    marks = _in_millimetres(_marks(document, TEMPLATE, warnings), document.units)
    fields = [mark for mark in marks if isinstance(mark, Field)]
    if not any(_field_of(each.tag) for each in fields):
        tags = ", ".join(dict.fromkeys(each.tag for each in fields))
        raise _without_attributes(f"none of its attributes ({tags}) is one that we fill in")
    if empty := dict.fromkeys(each.tag for each in fields if not _field_of(each.tag) and not each.label.text.strip()):
        warnings.append(
            f"{TEMPLATE}: we have no value for {', '.join(empty)}, so the sheets leave that blank."
            f" Give it a text in the template, or one of these tags: {', '.join(TAGS)}."
        )
    template = _whole_sheet(marks) or _title_block(marks, marks, _extent(marks))
    if template.box.width > LARGEST_BLOCK.x or template.box.height > LARGEST_BLOCK.y:
        raise DesignError(
            TEMPLATE,
            f"its title block is {template.box.width:.0f} × {template.box.height:.0f} mm, which leaves too little room",
            f"Draw it at its printed size, at most {LARGEST_BLOCK.x:g} × {LARGEST_BLOCK.y:g} mm, and alone in the file",
        )
    return template


def _extent(marks: Sequence[SimpleMark]) -> Box:
    """Return the box of the lines, and of the texts only if there are no lines: their width depends on the font."""
    lines = [mark for mark in marks if not isinstance(mark, Label | Field)]
    anchors = [_anchor(mark) for mark in marks if isinstance(mark, Label | Field)]
    return Box.joining([bounds(lines), Box.around(anchors)]) if lines else bounds(marks)


def _anchor(mark: Label | Field) -> Vec2:
    """Return a point inside the text, whatever its length."""
    label = mark.label if isinstance(mark, Field) else mark
    return label.at + Vec2(0.5 - label.align, 0.5).rotate_deg(label.angle) * label.height


def _in_millimetres(marks: list[SimpleMark], unit: int) -> list[SimpleMark]:
    """Many programs state a unit that the drawing does not have. So millimetres are tried if that gives no sense."""
    width = _extent(marks).width
    stated = {units.IN: 25.4, units.CM: 10.0, units.M: 1000.0}.get(unit, 1.0)
    for factor in (stated, 1.0):
        if NARROWEST <= width * factor <= WIDEST:
            return [transformed(mark, factor, ORIGIN) for mark in marks]
    raise DesignError(
        TEMPLATE,
        f"it is {width * stated:.4g} mm wide",
        f"Draw it in millimetres at its size on paper, from {NARROWEST:g} to {WIDEST:g} mm wide",
    )


def _shape(mark: SimpleMark) -> shapely.Geometry:
    return shapely.linestrings(mark.points) if isinstance(mark, Stroke | Arc) else shapely.box(*mark.box)


def _whole_sheet(marks: list[SimpleMark]) -> Template | None:
    extent = _extent(marks)
    fitting = (
        (name, size)
        for name, upright in _SHEETS.items()
        for size in (upright, Vec2(upright.y, upright.x))
        if extent.width <= size.x + GAP and extent.height <= size.y + GAP
    )
    paper, size = next(fitting, ("", ORIGIN))
    is_placed = min(extent) > -GAP and extent.right < size.x + GAP and extent.top < size.y + GAP
    marks = marks if is_placed else [transformed(mark, 1.0, size / 2 - extent.centre) for mark in marks]
    ink = shapely.union_all(
        shapely.buffer([_shape(mark) for mark in marks], GAP, cap_style="square", join_style="mitre")
    )
    spaces = shapely.get_parts(shapely.box(*_extent(marks)).difference(ink))
    room = max(spaces, key=shapely.area, default=shapely.Polygon())
    if not paper or room.area < max(extent.width * extent.height / 2, LEAST_ROOM):
        return None
    inside = Box(*room.bounds)
    pieces = shapely.get_parts(shapely.box(*inside).difference(room))
    frame = inside.grown(GAP)
    taken = [_snapped(Box(*piece.bounds), inside) for piece in pieces if piece.area > GAP**2]
    anchors = [_anchor(mark) for mark in marks if isinstance(mark, Field)]
    block = max(taken, key=lambda box: sum(map(box.holds, anchors)), default=None)
    if block is None or not any(map(block.holds, anchors)):
        # The title block is a strip along a whole side of the frame, so it lies outside the empty space.
        strips = (_side_strip(frame, side, marks) for side in range(4))
        block = max(strips, key=lambda box: sum(map(box.holds, anchors)))
        frame = Box.joining([frame, block])
    within = [mark for mark in marks if _lies_in(mark, block)]
    template = _title_block(within, marks, block)
    others = [mark for mark in marks if not _lies_in(mark, block)]
    outside = _placeholders(others, marks, Box(0, 0, *size))
    lines = tuple(mark for mark in others if not isinstance(mark, Field))
    return replace(
        template,
        marks=(*template.marks, rectangle(block, Pen.BORDER)),
        surround=Surround(paper, size, lines, outside, frame, tuple(box for box in taken if box != block)),
    )


def _snapped(box: Box, inside: Box) -> Box:
    """Take the width of the ink off a box, but let it reach the frame where it touches it."""
    sides = zip(box, inside, box.grown(-GAP), inside.grown(GAP), strict=True)
    return Box(*(outer if abs(side - edge) < GAP / 10 else inner for side, edge, inner, outer in sides))


def _side_strip(room: Box, side: int, marks: Sequence[SimpleMark]) -> Box:
    """Return the box from one side of the empty room to the nearest line that has the most attributes before it."""
    sign, axis = (-1 if side < 2 else 1), side % 2
    anchors = [sign * _anchor(mark)[axis] for mark in marks if isinstance(mark, Field)]
    levels = [sign * level for mark in marks if isinstance(mark, Stroke) for level in mark.points[:, axis].tolist()]
    beyond = sorted({sign * room[side], *(level for level in levels if level > sign * room[side])})
    edges = list(room)
    edges[(side + 2) % 4] = room[side]
    edges[side] = sign * max(beyond, key=lambda level: sum(anchor < level for anchor in anchors))
    return Box(*edges)


def _lies_in(mark: SimpleMark, box: Box) -> bool:
    points = [_anchor(mark)] if isinstance(mark, Label | Field) else mark.box.corners
    return all(map(box.grown(2 * GAP).holds, points))


def _title_block(marks: Sequence[SimpleMark], neighbours: Sequence[SimpleMark], box: Box) -> Template:
    fixed = tuple(mark for mark in marks if not isinstance(mark, Field))
    return Template(fixed, _placeholders(marks, neighbours, box), box)


def _placeholders(marks: Sequence[SimpleMark], neighbours: Sequence[SimpleMark], box: Box) -> tuple[Placeholder, ...]:
    fixed = [_shape(mark) for mark in neighbours if not isinstance(mark, Field)]
    fields = [mark for mark in marks if isinstance(mark, Field)]
    starts = {each: shapely.Point(_anchor(each)).buffer(each.label.height * 0.6, cap_style="square") for each in fields}
    return tuple(
        Placeholder(
            each.tag,
            _field_of(each.tag),
            each.label,
            _cell(_anchor(each), [*fixed, *(start for other, start in starts.items() if other != each)], box),
        )
        for each in fields
    )


def _cell(point: Vec2, obstacles: Sequence[shapely.Geometry], limit: Box) -> Box:
    """Return the free box around a point: as wide as it can be at that level, and then as high."""
    shapes = shapely.GeometryCollection([shape for shape in obstacles if not shape.intersects(shapely.Point(point))])

    def reach(strip: shapely.Geometry, axis: int) -> tuple[float, float]:
        met = shapely.get_coordinates(shapely.intersection(shapely.get_parts(shapes), strip))[:, axis].tolist()
        low = max((level for level in met if level < point[axis]), default=limit[axis])
        return low, min((level for level in met if level > point[axis]), default=limit[axis + 2])

    left, right = reach(shapely.LineString([(limit.left, point.y), (limit.right, point.y)]), 0)
    bottom, top = reach(shapely.box(left + GAP, limit.bottom, right - GAP, limit.top), 1)
    return Box(left, bottom, right, top)
