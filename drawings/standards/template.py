"""Reading the company's template and logo from their DXF documents.

A template is either a title block alone or a whole sheet. It is a whole sheet if most of it is one empty space, which
is then the room for the views.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import shapely
from ezdxf import units
from ezdxf.document import Drawing as Document
from ezdxf.layouts import BlockLayout, Layout
from ezdxf.math import Vec2

from cq_reflector.drawings.marks.marks import ORIGIN, Area, Box, Label, Pen, bounds, rectangle, transformed
from cq_reflector.drawings.marks.stationery import Placeholder, Stationery, Surround, Template
from cq_reflector.drawings.standards.fields import MARKED, TAGS, field_of, marked_words, plain_words
from cq_reflector.drawings.standards.imported import Attribute, Rendering, painter
from cq_reflector.drawings.standards.inking import Ink, TooIntricateError, in_ink, outlines, shape_of
from cq_reflector.drawings.standards.title_block import PAPERS
from cq_reflector.solver.errors import DesignError

TEMPLATE, LOGO = "drawing.template", "drawing.logo"
NARROWEST, WIDEST = 40.0, 1200.0
"""The width that a template may have, mm."""
LARGEST_BLOCK = Vec2(400, 200)
"""The largest title block that leaves room for the views, mm."""
LEAST_ROOM = 150 * 120
"""An empty space makes a template a whole sheet only if it is this large, mm²."""
GAP = 0.5
"""Lines that miss each other by twice this still close a cell, mm."""
MOST_FIELDS = 200
_SHEETS = {**PAPERS, "A0": Vec2(1189, 841)}


class _Content(NamedTuple):
    marks: list[Ink]
    attributes: list[Attribute]

    @property
    def fields(self) -> set[str]:
        return {name for each in self.attributes if (name := field_of(each.tag))}

    @property
    def anchors(self) -> list[Vec2]:
        return [_anchor(each.label) for each in self.attributes]

    @property
    def extent(self) -> Box:
        """The box of the lines. Of a text only one point counts, because its width depends on the font."""
        texts = [mark for mark in self.marks if isinstance(mark, Label)]
        if lines := [mark.box for mark in self.marks if not isinstance(mark, Label)]:
            return Box.joining([*lines, *(Box.around([at]) for at in (*self.anchors, *map(_anchor, texts)))])
        return bounds([*texts, *(replace(each.label, text=each.tag) for each in self.attributes)])

    def transformed(self, factor: float, step: Vec2) -> "_Content":
        marks = [transformed(mark, factor, step) for mark in self.marks]
        return _Content(marks, [each.transformed(factor, step) for each in self.attributes])


def read_stationery(template: Document | None, logo: Document | None) -> Stationery:
    """Raise `DesignError` for a template or a logo that cannot be used."""
    warnings: list[str] = []
    form = _template(template, warnings) if template else None
    return Stationery(form, tuple(_logo(logo, warnings)) if logo else (), tuple(warnings))


@contextmanager
def _refusing(key: str) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except TooIntricateError as error:
        raise DesignError(
            key, f"the file has more than {error}", "Simplify it, because every sheet repeats it"
        ) from None
    except Exception as error:  # On a damaged entity, ezdxf and GEOS raise errors of nearly every kind.
        cause = (
            f"one of its entities is damaged and cannot be drawn ({str(error).strip()[:80] or type(error).__name__})"
        )
        raise DesignError(key, cause, "Open the file in your CAD program, and save it again") from None


def _layouts(document: Document) -> list[Layout]:
    return [document.layout(name) for name in document.layout_names_in_taborder()]


def _blocks(document: Document) -> list[BlockLayout]:
    return [block for block in document.blocks if not block.name.startswith(("*", "_"))]


def _left_out(key: str, picture: Rendering) -> list[str]:
    kinds, remedy = ", ".join(sorted(picture.left_out)), "Draw it with lines, curves, hatches or text"
    return [f"{key}: its {kinds} cannot be drawn, and is left out. {remedy}."] if kinds else []


def _logo(document: Document, warnings: list[str]) -> list[Ink]:
    """Return the marks of the first layout or block that shows something."""
    left_out: set[str] = set()
    with _refusing(LOGO):
        for picture in map(painter(document), [*_layouts(document), *_blocks(document)]):
            left_out |= picture.left_out
            own = [label for each in picture.attributes for label in each.own]
            marks = [*in_ink(picture.paints, lambda label: False), *own]
            if marks and max(bounds(marks).width, bounds(marks).height) > 0:
                warnings += _left_out(LOGO, picture)
                return marks
    found = f"holds only {', '.join(sorted(left_out))}" if left_out else "is empty"
    raise DesignError(LOGO, f"the file {found}", "Draw the logo with lines, curves, hatches or text")


def _named_fields(picture: Rendering) -> tuple[int, int]:
    """Count the fields that attributes and marked words name, and those that plain words name."""
    texts = [paint.mark.text for paint in picture.paints if isinstance(paint.mark, Label)]
    tags = [*(each.tag for each in picture.attributes), *(word for text in texts for word in MARKED.findall(text))]
    return len(set(map(field_of, tags)) - {None}), len(set(map(field_of, texts)) - {None})


def _best_picture(document: Document) -> Rendering:
    """Return the layout or block that names the most fields. Blocks count only if no layout marks a field."""
    picture_of = painter(document)
    pictures = list(map(picture_of, _layouts(document)))
    if not any(_named_fields(each)[0] for each in pictures):
        pictures += map(picture_of, _blocks(document))
    return max(pictures, key=lambda each: (_named_fields(each), len(each.attributes)))


def _template(document: Document, warnings: list[str]) -> Template:
    with _refusing(TEMPLATE):
        picture = _best_picture(document)
        is_marked, has_words = _named_fields(picture)
        inked = in_ink(
            picture.paints, lambda label: MARKED.search(label.text) or (not is_marked and field_of(label.text))
        )
    marks, marked = marked_words(inked)
    content = _Content(marks, picture.attributes + marked)
    if len(content.attributes) > MOST_FIELDS:
        raise DesignError(TEMPLATE, f"it has {len(content.attributes)} fields", f"Keep {MOST_FIELDS} or fewer")
    if not (content.fields or (has_words and marks)):
        raise _without_fields(content)
    content = _in_millimetres(content, document.units)
    if not content.fields:
        cell_of, extent = _cells(_legible(content.marks, []), []), content.extent
        marks, words = plain_words(content.marks, lambda word: cell_of(_anchor(word), extent))
        content = _Content(marks, content.attributes + words)
    if not content.fields:
        raise _without_fields(content)
    content = content._replace(marks=_legible(content.marks, content.anchors))
    warnings += _left_out(TEMPLATE, picture) + _unfilled(content)
    template = _whole_sheet(content) or _title_block(content, content, content.extent)
    if template.box.width > LARGEST_BLOCK.x or template.box.height > LARGEST_BLOCK.y:
        raise DesignError(
            TEMPLATE,
            f"its title block is {template.box.width:.0f} × {template.box.height:.0f} mm, which leaves too little room",
            f"Draw it at its printed size, at most {LARGEST_BLOCK.x:g} × {LARGEST_BLOCK.y:g} mm, and alone in the file",
        )
    return template


def _listed(attributes: Iterable[Attribute]) -> str:
    return ", ".join(dict.fromkeys(each.tag[:30] for each in attributes))


def _without_fields(content: _Content) -> DesignError:
    tags = _listed(content.attributes)
    return DesignError(
        TEMPLATE,
        f"none of its attributes ({tags}) is one that we fill in" if tags else "the file has no attributes to fill in",
        "In your CAD program, type a word such as <Title> into each cell, or define attributes (ATTDEF) there."
        f" The words and tags are {', '.join(TAGS)}",
    )


def _unfilled(content: _Content) -> list[str]:
    unknown = [each for each in content.attributes if not field_of(each.tag)]
    results = {
        "leave that blank": _listed(each for each in unknown if not each.own),
        "show the template's own text there": _listed(each for each in unknown if each.own),
    }
    return [
        f"{TEMPLATE}: we have no value for {tags}, so the sheets {result}."
        f" Make it a fixed text, or give it one of these names: {', '.join(TAGS)}."
        for result, tags in results.items()
        if tags
    ]


def _legible(marks: Sequence[Ink], anchors: Sequence[Vec2]) -> list[Ink]:
    """Return the marks with only the outline of each filled field on which a text is lettered."""
    points = shapely.MultiPoint(
        [tuple(at) for at in (*anchors, *(_anchor(each) for each in marks if isinstance(each, Label)))]
    )
    return [
        each
        for mark in marks
        for each in (outlines(mark) if isinstance(mark, Area) and shape_of(mark).intersects(points) else [mark])
    ]


def _anchor(label: Label) -> Vec2:
    """Return a point inside the text, whatever its length."""
    return label.at + Vec2(0.5 - label.align, 0.5).rotate_deg(label.angle) * label.height


def _in_millimetres(content: _Content, unit: int) -> _Content:
    """Scale a template by its unit. Many programs state a false one, so mm are tried if that gives no sense."""
    width = content.extent.width
    stated = {units.IN: 25.4, units.CM: 10.0, units.M: 1000.0}.get(unit, 1.0)
    for factor in (stated, 1.0):
        if NARROWEST <= width * factor <= WIDEST:
            return content.transformed(factor, ORIGIN)
    raise DesignError(
        TEMPLATE,
        f"it is {width * stated:.4g} mm wide",
        f"Draw it in millimetres at its size on paper, from {NARROWEST:g} to {WIDEST:g} mm wide",
    )


def _whole_sheet(content: _Content) -> Template | None:
    extent = content.extent
    fitting = (
        (name, size)
        for name, upright in _SHEETS.items()
        for size in (upright, Vec2(upright.y, upright.x))
        if extent.width <= size.x + 2 * GAP and extent.height <= size.y + 2 * GAP
    )
    paper, size = next(fitting, ("", ORIGIN))
    if not paper or extent.width * extent.height < LEAST_ROOM:
        return None
    is_placed = min(extent) > -GAP and extent.right < size.x + GAP and extent.top < size.y + GAP
    content = content if is_placed else content.transformed(1.0, size / 2 - extent.centre)
    texts = [label for each in content.attributes for label in (each.label, *each.own)]
    inked = shapely.buffer(list(map(shape_of, (*content.marks, *texts))), GAP, cap_style="square", join_style="mitre")
    ink = shapely.union_all(inked)
    shapely.prepare(ink)
    spaces = shapely.get_parts(shapely.box(*content.extent).difference(ink))
    room = max(spaces, key=shapely.area, default=shapely.Polygon())
    if room.area < max(extent.width * extent.height / 2, LEAST_ROOM):
        return None
    inside = Box(*room.bounds)
    frame = inside.grown(GAP)
    # A frame that is a hair off square leaves slivers along its sides, which are thinner than any ink.
    thinned = shapely.box(*inside).difference(room).buffer(-0.9 * GAP, join_style="mitre")
    pieces = shapely.get_parts(thinned.buffer(0.9 * GAP, join_style="mitre").intersection(shapely.box(*inside)))
    taken = [_snapped(Box(*piece.bounds), inside) for piece in pieces if piece.area > GAP**2]
    anchors = content.anchors
    block = max(taken, key=lambda box: sum(map(box.holds, anchors)), default=None)
    if block is None or not any(map(block.holds, anchors)):
        # The title block is a strip along a whole side of the frame, so it lies outside the empty space.
        strips = (_side_strip(frame, side, content, ink) for side in range(4))
        block = max(strips, key=lambda box: sum(map(box.holds, anchors)))
        frame = Box.joining([frame, block])
    if max(block.width, block.height) < NARROWEST - 2 * GAP or not any(map(block.holds, anchors)):
        remedy = f"Draw a box around them that is {NARROWEST:g} mm or wider"
        raise DesignError(TEMPLATE, "its fields stand in no title block, so the views would cover them", remedy)
    within, others = (
        _Content(
            [mark for mark in content.marks if _lies_in(mark, block) == is_in],
            [each for each in content.attributes if _lies_in(each.label, block) == is_in],
        )
        for is_in in (True, False)
    )
    template = _title_block(within, content, block)
    outside = _placeholders(others.attributes, content, Box(0, 0, *size))
    return replace(
        template,
        marks=(*template.marks, rectangle(block, Pen.BORDER)),
        surround=Surround(
            paper, size, tuple(others.marks), outside, frame, tuple(box for box in taken if box != block)
        ),
    )


def _snapped(box: Box, inside: Box) -> Box:
    """Take the width of the ink off a box, but let it reach the frame where it touches it."""
    sides = zip(box, inside, box.grown(-GAP), inside.grown(GAP), strict=True)
    return Box(*(outer if abs(side - edge) < GAP else inner for side, edge, inner, outer in sides))


def _side_strip(room: Box, side: int, content: _Content, ink: shapely.Geometry) -> Box:
    """Return the box beyond one side of the empty room. It takes in the attributes there, and the rest of the frame."""
    sign, axis = (-1 if side < 2 else 1), side % 2
    anchors = [sign * anchor[axis] for anchor in content.anchors]
    lines = [shape_of(mark) for mark in content.marks if not isinstance(mark, Label)]
    levels = (sign * shapely.get_coordinates(lines)[:, axis]).tolist()
    beyond = sorted({sign * room[side], *(level for level in levels if level > sign * room[side])})
    end = max(beyond, key=lambda level: sum(anchor < level for anchor in anchors))

    def is_framed(level: float) -> bool:
        sides = [[(across, room[side]), (across, sign * level)] for across in (room[1 - axis], room[3 - axis])]
        return bool(ink.covers(shapely.MultiLineString(np.array(sides)[..., :: 2 * axis - 1].tolist())))

    edges = list(room)
    edges[(side + 2) % 4] = room[side]
    edges[side] = sign * max([end, *takewhile(is_framed, (level for level in beyond if level > end))])
    return Box(*edges)


def _lies_in(mark: Ink, box: Box) -> bool:
    points = [_anchor(mark)] if isinstance(mark, Label) else mark.box.corners
    return all(map(box.grown(2 * GAP).holds, points))


def _title_block(content: _Content, whole: _Content, box: Box) -> Template:
    return Template(tuple(content.marks), _placeholders(content.attributes, whole, box), box)


def _placeholders(attributes: Sequence[Attribute], whole: _Content, box: Box) -> tuple[Placeholder, ...]:
    cell_of = _cells(whole.marks, whole.attributes)
    return tuple(
        Placeholder(each.tag, field_of(each.tag), each.label, each.own, cell_of(_anchor(each.label), box))
        for each in attributes
    )


def _cells(marks: Sequence[Ink], attributes: Sequence[Attribute]) -> Callable[[Vec2, Box], Box]:
    """Return a function that gives the free box around a point: as wide as it can be there, and then as high."""
    starts = [shapely.box(*Box.around([_anchor(each.label)]).grown(0.6 * each.label.height)) for each in attributes]
    obstacles = shapely.STRtree([*map(shape_of, marks), *starts])

    def cell(point: Vec2, limit: Box) -> Box:
        under = obstacles.query(shapely.Point(point), "intersects")

        def reach(strip: shapely.Geometry, axis: int) -> tuple[float, float]:
            shapes = obstacles.geometries[np.setdiff1d(obstacles.query(strip), under)]
            met = shapely.get_coordinates(shapely.intersection(shapes, strip))[:, axis].tolist()
            low = max((level for level in met if level < point[axis]), default=limit[axis])
            return low, min((level for level in met if level > point[axis]), default=limit[axis + 2])

        left, right = reach(shapely.LineString([(limit.left, point.y), (limit.right, point.y)]), 0)
        bottom, top = reach(
            shapely.box(min(left + GAP, point.x - 0.01), limit.bottom, max(right - GAP, point.x), limit.top), 1
        )
        return Box(left, bottom, right, top)

    return cell
