"""Title blocks and logos as users draw them, and ezdxf's own picture of a drawing."""

import random
from functools import cache
from pathlib import Path
from typing import NamedTuple

import ezdxf
import matplotlib
import numpy as np
import shapely
from ezdxf.addons.drawing import Frontend, RenderContext, config, recorder
from ezdxf.enums import TextEntityAlignment
from ezdxf.fonts import fonts

from cq_reflector.drawings.marks.marks import Page
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing
from cq_reflector.drawings.standards.forms import form_for, papers
from cq_reflector.drawings.standards.title_block import Entries
from cq_reflector.geometry.model.parameters import Tolerances

ENTRIES = Entries("Reflector", "Part drawing", "A-7.001", "Steel", "0.47", "1:2")
CORNERS = ((0, 0), (90, 0), (0, 12), (90, 12))
WORDS = ("Holes", "finish", "ISO 2768", "Ra 3.2", "Гриль", "Works", "25 mm")


def box(left, bottom, width, height):
    return [(left, bottom), (left + width, bottom), (left + width, bottom + height), (left, bottom + height)]


def draw_cells(space, tags=("TITLE", "NUMBER"), x=0, y=0):
    """Draw a title block of 180 × 24 mm in four cells, with an attribute in as many as there are tags."""
    for left, bottom in CORNERS:
        space.add_lwpolyline(box(x + left, y + bottom, 90, 12), close=True)
    for tag, (left, bottom) in zip(tags, CORNERS, strict=False):
        space.add_attdef(tag, (x + left + 2, y + bottom + 2.5), "", height=3.5)


def cells(tags=("TITLE", "NUMBER")):
    document = ezdxf.new("R2018", units=4)
    draw_cells(document.modelspace(), tags)
    return document


def fill(space, *rings, rgb=None):
    hatch = space.add_hatch()
    for ring in rings:
        hatch.paths.add_polyline_path(ring)
    if rgb:
        hatch.rgb = rgb
    return hatch


def empty_page(stationery, **fields):
    """Return a sheet with nothing but its form."""
    style = Style(Drawing(**fields), Tolerances(), stationery=stationery)
    form = form_for(papers(style)[0], ENTRIES, style)
    return Page("form", "Form", form.paper, form.size, 1.0, ".", form.marks)


def random_block(seed):
    """Return a title block of 180 × 60 mm, with one thing of a random kind in each of its upper cells."""
    dice, document = random.Random(seed), ezdxf.new("R2018", units=4)
    document.linetypes.add("DASH", [3, 2, -1])
    space = document.modelspace()
    space.add_lwpolyline(box(0, 0, 180, 60), close=True)
    space.add_attdef("REVISION", (2, 2), "", height=3)
    for number in range(8):
        centre, block = (22.5 + 45 * (number % 4), 22 + 25 * (number // 4)), document.blocks.new(f"B{number}")
        draw = dice.choice([_curves, _wide_line, _hatch, _text, _paragraph])
        draw(block, dice)
        scale = dice.uniform(0.7, 1)
        is_lettered = draw in (_text, _paragraph)
        across = scale if is_lettered else dice.choice([scale, -scale, 0.6 * scale if draw is _curves else scale])
        turn = dice.choice([0, 0, 90, dice.uniform(0, 360)])
        reference = space.add_blockref(block.name, centre, {"xscale": across, "yscale": scale, "rotation": turn})
        if dice.random() < 0.5:
            reference.explode()
    return document


def _point(dice):
    return dice.uniform(-5, 5), dice.uniform(-5, 5)


def _curves(block, dice):
    line = {"linetype": dice.choice(["DASH", "Continuous"])}
    block.add_arc(_point(dice), dice.uniform(1, 3), dice.uniform(0, 360), dice.uniform(0, 360), dxfattribs=line)
    block.add_ellipse((0, 0), _point(dice), dice.uniform(0.2, 1))
    block.add_open_spline([_point(dice) for _ in range(5)])
    block.add_line(_point(dice), _point(dice), line)
    block.add_circle(_point(dice), 3, {"invisible": 1})


def _wide_line(block, dice):
    widths = [dice.uniform(0.3, 2) for _ in range(3)]
    block.add_lwpolyline([(-6, 0, *widths[:2], dice.uniform(-0.5, 0.5)), (0, 1, *widths[1:], 0), (6, 0, 0, 0, 0)])
    block.add_solid([(-5, -6), (5, -6), (0, -4)])


def _hatch(block, dice):
    hatch = fill(block, [(-7, -5), (7, -5, dice.uniform(0, 0.4)), (7, 5), (-7, 5)], box(-3, -2, dice.uniform(1, 6), 4))
    if dice.random() < 0.6:
        hatch.set_pattern_fill(dice.choice(["ANSI31", "ANSI37", "BRICK"]), scale=0.5, angle=dice.uniform(0, 90))


def _text(block, dice):
    align = dice.choice([each for each in TextEntityAlignment if each.name not in ("ALIGNED", "FIT")])
    text = block.add_text(dice.choice(WORDS), height=dice.uniform(1.5, 2), dxfattribs={"width": dice.uniform(0.7, 1)})
    text.set_placement((0, 0), align=align)


def _paragraph(block, dice):
    codes = ["{}", "{{\\H0.7x;{}}}", "{{\\fDejaVu Sans|b0|i0;\\C1;{}}}", "{{\\W0.8;{}}}"]
    lines = [dice.choice(codes).format(dice.choice(WORDS).replace(" ", "\\~")) for _ in range(dice.randint(1, 3))]
    sizes = {"char_height": dice.uniform(1.5, 2), "width": 30, "attachment_point": dice.randint(1, 9)}
    block.add_mtext("\\A0;" + "\\P".join(lines), sizes)


class Picture(NamedTuple):
    """`texts` holds the hull of each letter."""

    lines: shapely.Geometry
    fields: shapely.Geometry
    texts: shapely.Geometry


@cache
def _font():
    fonts.font_manager.scan_folder(Path(matplotlib.get_data_path()) / "fonts" / "ttf")
    return "DejaVuSans.ttf"


class _Picturing(Frontend):
    def override_properties(self, entity, properties):
        properties.layer = "text" if entity.dxftype() in ("TEXT", "MTEXT", "ATTRIB") else "other"

    def draw_text_entity(self, entity, properties):
        if entity.dxftype() != "ATTDEF":
            super().draw_text_entity(entity, properties)


def ezdxf_picture(document, space):
    """Return what ezdxf's renderer draws of a layout or block, with all texts in DejaVu Sans."""
    for style in document.styles:
        style.dxf.font = _font()
    backend = recorder.Recorder()
    _Picturing(RenderContext(document), backend, config.Configuration()).draw_entities(space)
    lines, fields, texts = [], [], []
    for record, properties in backend.player().recordings():
        if isinstance(record, recorder.FilledPathsRecord):
            rings = [_ring(piece) for path in record.paths for piece in path.sub_paths()]
            if properties.layer == "text":
                texts += [shapely.MultiPoint(_ring(letter)).convex_hull for letter in record.paths if len(letter)]
            else:
                fields.append(shapely.make_valid(shapely.MultiPolygon([(ring, []) for ring in rings])))
        elif isinstance(record, recorder.PathRecord):
            lines += [shapely.LineString(_ring(piece)) for piece in record.path.sub_paths()]
        elif isinstance(record, recorder.SolidLinesRecord):
            lines += list(shapely.linestrings(record.lines.np_vertices().reshape(-1, 2, 2)))
        elif len(points := record.points.np_vertices()) > 2:
            fields.append(shapely.make_valid(shapely.Polygon(points)))
        elif len(points) == 2:
            lines.append(shapely.LineString(points))
    return Picture(shapely.MultiLineString(lines), shapely.union_all(fields), shapely.union_all(texts))


def _ring(path):
    return np.array([tuple(point) for point in path.flattening(0.002)])
