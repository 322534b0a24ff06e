"""What a user's DXF file shows, as marks that can be drawn in both our DXF files and the PDF.

ezdxf's renderer interprets the entities. This module takes down what it draws, and keeps the attributes apart.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.addons import acadctb
from ezdxf.addons.drawing.backend import Backend
from ezdxf.addons.drawing.config import BackgroundPolicy, Configuration
from ezdxf.addons.drawing.frontend import UniversalFrontend, is_spatial_text
from ezdxf.addons.drawing.pipeline import RenderPipeline2d
from ezdxf.addons.drawing.properties import Properties, RenderContext
from ezdxf.document import Drawing as Document
from ezdxf.entities import LWPolyline
from ezdxf.layouts import Layout
from ezdxf.math import Matrix44, Vec2
from ezdxf.npshapes import NumpyPath2d
from ezdxf.path import Path, bbox, from_vertices
from ezdxf.render import hatching

from cq_reflector.drawings.marks.marks import Area, Label, Pen, Stroke, transformed
from cq_reflector.drawings.standards.imported_text import (
    Paragraphs,
    SheetLettering,
    aligned,
    alignment_of,
    as_text,
    joined,
    placed_label,
    printable,
)
from cq_reflector.drawings.standards.inking import Ink, Paint, TooIntricateError, flattened

THICK = 0.5
"""From this line weight on, a line is drawn as thick as the frame, mm."""
MOST_MARKS = 20_000
MOST_POINTS = 200_000
"""Every sheet repeats them, so more would make the files too large to work with."""
MOST_DASHES = 1000
"""A line with more dashes is drawn unbroken, and a hatch with more is filled, as they would look on paper."""
FARTHEST = 1e9
_SETTINGS = Configuration(background_policy=BackgroundPolicy.WHITE, min_dash_length=1e-6, circle_approximation_count=64)
_OFF_CORNERS = Vec2(3e-4, 7e-4)
"""A hatch is shifted by this share of its pitch, so that no line runs exactly through a corner."""
_UNSEEN = {"POINT", "VIEWPORT"}
_NOT_DRAWN = {"IMAGE", "OLE2FRAME", "XLINE", "RAY"}
_MASKS = {"WIPEOUT", "MTEXT", "ATTRIB", "ATTDEF"}


@dataclass(frozen=True)
class Attribute:
    """A place for a value. `label` says where and how that is lettered, and `own` holds the file's own text."""

    tag: str
    label: Label
    own: tuple[Label, ...] = ()

    def transformed(self, factor: float, step: Vec2) -> "Attribute":
        label, *own = (transformed(each, factor, step) for each in (self.label, *self.own))
        return Attribute(self.tag, label, tuple(own))


@dataclass
class Rendering:
    """In the file's own units. `left_out` names the kinds of entity that cannot be drawn."""

    paints: list[Paint] = field(default_factory=list)
    attributes: list[Attribute] = field(default_factory=list)
    left_out: set[str] = field(default_factory=set)


def painter(document: Document) -> Callable[[Any], Rendering]:
    """Return a function that gives the picture of one of the document's layouts or blocks."""
    return _Frontend(document).picture


@cache
def _plain_plot_style() -> acadctb.ColorDependentPlotStyles:
    return acadctb.new_ctb()


class _Context(RenderContext):
    def add_text_style(self, text_style: Any) -> None:
        """Look for none of the computer's fonts."""


class _Canvas(Backend):
    """Takes down the lines and fields."""

    def __init__(self) -> None:
        super().__init__()
        self.paints: list[Paint] = []
        self.points = 0

    def add(self, mark: Ink, colour: str) -> None:
        lines = mark.rings if isinstance(mark, Area) else [mark.points if isinstance(mark, Stroke) else [*mark.box]]
        if not all(np.abs(line).max() < FARTHEST for line in lines):
            raise ValueError("it reaches far out of the drawing")
        self.points += sum(map(len, lines))
        if len(self.paints) >= MOST_MARKS or self.points > MOST_POINTS:
            raise TooIntricateError(f"{MOST_MARKS} lines and texts, or {MOST_POINTS} points")
        is_mask = self.current_entity is not None and self.current_entity.dxftype() in _MASKS
        self.paints.append(Paint(mark, colour, is_mask))

    def draw_line(self, start: Vec2, end: Vec2, properties: Any) -> None:
        if start != end:
            self.add(Stroke(np.array([(start.x, start.y), (end.x, end.y)]), _pen(properties)), properties.color)

    def draw_path(self, path: NumpyPath2d, properties: Any) -> None:
        for points in flattened(path):
            self.add(Stroke(points, _pen(properties)), properties.color)

    def draw_filled_paths(self, paths: Iterable[NumpyPath2d], properties: Any) -> None:
        rings = [np.vstack([ring, ring[:1]]) for path in paths for ring in flattened(path) if len(ring) > 2]
        if rings:
            largest_first = sorted(rings, key=lambda ring: -np.ptp(ring, axis=0).max())
            self.add(Area(tuple(largest_first), Pen.BORDER), properties.color)

    def draw_filled_polygon(self, points: Any, properties: Any) -> None:
        self.draw_filled_paths([NumpyPath2d.from_vertices(points.vertices())], properties)

    def _ignore(self, *arguments: Any) -> None:
        pass

    draw_point = draw_image = set_background = clear = _ignore  # type: ignore[assignment]


def _pen(properties: Any) -> Pen:
    return Pen.FRAME if properties.lineweight >= THICK else Pen.BORDER


class _Pipeline(RenderPipeline2d):
    """Keeps a text as a text, where ezdxf would draw the outlines of its letters."""

    text_engine = SheetLettering()

    def __init__(self, canvas: _Canvas) -> None:
        super().__init__(canvas)
        self.words: list[tuple[Label, str]] = []

    def draw_text(self, text: str, transform: Matrix44, properties: Properties, cap_height: float, *_: Any) -> None:
        portal = self.clipping_portal
        is_seen = not portal.is_active or portal.clip_point(Vec2(transform.origin)) is not None
        if is_seen and text.strip() and cap_height * abs(Vec2(transform.ux).det(Vec2(transform.uy))) > 1e-9:
            label = placed_label(text, transform, cap_height)
            if self.words and (line := joined(self.words[-1][0], label)):
                label = line
                self.words.pop()
            self.words.append((label, properties.color))

    def draw_line(self, start: Any, end: Any, properties: Properties) -> None:
        _limit_dashes(properties, Vec2(start).distance(Vec2(end)))
        super().draw_line(start, end, properties)

    def draw_path(self, path: Path, properties: Properties) -> None:
        if not properties.linetype_pattern and not self.clipping_portal.is_active:
            super().draw_path(path, properties)
            return
        for points in flattened(NumpyPath2d(path)):
            _limit_dashes(properties, np.hypot(*np.diff(points, axis=0).T).sum())
            super().draw_path(from_vertices(points.tolist()), properties)


def _limit_dashes(properties: Properties, length: float) -> None:
    pattern = properties.linetype_pattern
    pairs = pattern[: len(pattern) // 2 * 2]
    if pattern and not length * len(pairs) / 2 < MOST_DASHES * sum(pairs) * properties.linetype_scale:
        properties.linetype_pattern = ()


def _even_pieces(polyline: Any) -> list[Any]:
    """Return a wide polyline as polylines in which each segment starts as wide as the one before it ends."""
    if isinstance(polyline, LWPolyline):
        points = polyline.get_points("xyseb")
    else:
        usual = polyline.dxf.default_start_width, polyline.dxf.default_end_width
        points = [
            (
                *each.format("xy"),
                each.dxf.get("start_width", usual[0]),
                each.dxf.get("end_width", usual[1]),
                each.dxf.bulge,
            )
            for each in polyline.vertices
        ]
    points = [*points, *points[:1]] if polyline.is_closed else points
    jumps = [index for index in range(1, len(points) - 1) if points[index][2] != points[index - 1][3]]
    pieces = []
    for first, last in pairwise([0, *jumps, len(points) - 1]) if jumps else ():
        pieces.append(LWPolyline.new(dxfattribs={"extrusion": polyline.dxf.extrusion}))
        pieces[-1].set_points([*points[first:last], points[last][:2]])
    return pieces or [polyline]


class _Frontend(UniversalFrontend):
    def __init__(self, document: Document) -> None:
        self.canvas, self.found = _Canvas(), Rendering()
        self.writer = _Pipeline(self.canvas)
        super().__init__(_Context(document, ctb=_plain_plot_style(), export_mode=True), self.writer, _SETTINGS)

    def picture(self, place: Any) -> Rendering:
        self.found = Rendering()
        self.canvas.paints = self.found.paints
        self.set_background("#ffffff")
        entities = (
            place.entities_in_redraw_order() if isinstance(place, Layout) and any(place.get_redraw_order()) else place
        )
        self.draw_entities(entity for entity in entities if entity.dxftype() not in _UNSEEN)
        return self.found

    def skip_entity(self, entity: Any, msg: str) -> None:
        if msg != "invisible":
            self.found.left_out.add(printable(entity.dxftype()[:30]))

    def draw_viewport(self, vp: Any) -> None:
        """A viewport shows the model, which is no part of the sheet."""

    def draw_entity(self, entity: Any, properties: Properties) -> None:
        kind, before = entity.dxftype(), self.canvas.points
        if kind in _NOT_DRAWN or (kind == "INSERT" and (entity.block() is None or entity.is_xref())):
            self.skip_entity(entity, "not drawn")
        elif kind not in _UNSEEN:
            super().draw_entity(entity, properties)
            if self.canvas.points == before and kind not in (*self._dispatch, "INSERT"):
                self.skip_entity(entity, "not drawn")

    def draw_composite_entity(self, entity: Any, properties: Properties) -> None:
        """Draw a block, and take each attribute that its reference lacks from the block's definition."""
        super().draw_composite_entity(entity, properties)
        if entity.dxftype() == "INSERT":
            given = {attribute.dxf.tag for attribute in entity.attribs}
            lacking = [each for each in entity.block().attdefs() if each.dxf.tag not in given]
            self.ctx.push_state(properties)
            for reference in entity.multi_insert() if lacking and entity.mcount > 1 else (entity,):
                self.draw_entities(each.copy().transform(reference.matrix44()) for each in lacking)
            self.ctx.pop_state()

    def draw_text_entity(self, entity: Any, properties: Properties) -> None:
        if entity.dxftype() in ("TEXT", "MTEXT"):
            self._write(entity, properties)
        elif entity.is_invisible:
            pass
        elif entity.is_const:
            self._write(as_text(entity), properties)
        elif places := self._lines(as_text(entity, "H"), properties):
            own = tuple(label for label, _ in self._lines(as_text(entity), properties))
            self.found.attributes.append(Attribute(printable(entity.dxf.tag), replace(places[0][0], text=""), own))

    draw_mtext_entity = draw_text_entity

    def _write(self, text: Any, properties: Properties) -> None:
        for label, colour in self._lines(text, properties):
            self.canvas.add(label, colour)

    def _lines(self, text: Any, properties: Properties) -> list[tuple[Label, str]]:
        self.writer.words = []
        if is_spatial_text(text.dxf.extrusion):
            self.skip_entity(text, "it does not lie in the sheet")
        elif text.dxftype() == "MTEXT":
            Paragraphs(self.ctx, self.writer, properties).draw(text)
        else:
            self.draw_text_entity_2d(text, properties)
        return [(aligned(label, alignment_of(text)), colour) for label, colour in self.writer.words]

    def draw_polyline_entity(self, entity: Any, properties: Properties) -> None:
        """Draw a polyline in pieces where its width jumps, as at an arrow's head. ezdxf would smooth the jump away."""
        for piece in _even_pieces(entity) if entity.has_width else (entity,):
            super().draw_polyline_entity(piece, properties)

    def draw_hatch_pattern(self, polygon: Any, paths: list[Path], properties: Properties) -> None:
        """Draw the lines of a hatch. ezdxf's own method shifts them at random, so no two builds would be alike."""
        size = bbox(paths, fast=True).size.magnitude if any(paths) else 0.0
        families, dashes, in_model = list(hatching.pattern_baselines(polygon)), 0.0, polygon.ocs().to_wcs
        for family in families:
            period = sum(map(abs, family.line_pattern)) or math.inf
            dashes += size / abs(family.normal_distance) * (1 + size / period * len(family.line_pattern) / 4)
        if not dashes < 2 * MOST_DASHES:
            raise hatching.DenseHatchingLinesError
        for family in families:
            family.origin += _OFF_CORNERS * family.normal_distance
            for line in hatching.hatch_paths(family, paths):
                pieces = family.pattern_renderer(line.distance).render(line.start, line.end)
                self.pipeline.draw_solid_lines([(in_model(a.vec3), in_model(b.vec3)) for a, b in pieces], properties)
