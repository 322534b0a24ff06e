"""Drawings as another program sees them: read back from the DXF files, and measured without the package's help."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import cadquery as cq
import ezdxf
import matplotlib
import numpy as np
import pytest
import shapely
from ezdxf.path import make_path
from fontTools.ttLib import TTFont
from shapely import affinity

from cq_reflector.drawings.parameters import Drawing, Standard
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from cq_reflector.drawings.writers.dxf import to_dxf, write_dxf
from cq_reflector.drawings.writers.pdf import write_pdf
from cq_reflector.geometry.cassette.mirror import mirror_parts
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Assembly, Instance
from support.cases import solved
from support.grills import built

LIBRECAD_FONT = Path("/usr/share/librecad/fonts/unicode.lff")
STACK = re.compile(r"\{\\H([\d.]+)x;\\S(.*)\^ (.*);\}")
PART_LAYERS = {"OUTLINE", "HIDDEN", "PICTURE", "REFERENCE"}


def need(program):
    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{program} is not installed")


def librecad_picture(path, paper):
    """The sheet as LibreCAD prints it, as grey levels at 4 pixels a millimetre."""
    need("librecad")
    command = ["librecad", "dxf2pdf", "-a", "-m", "-p", f"{paper[0]:g}x{paper[1]:g}", path.name]
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    subprocess.run(command, cwd=path.parent, env=environment, check=True, capture_output=True, timeout=120)
    return pdf_picture(path.with_suffix(".pdf"), 1)


def pdf_picture(path, page):
    need("pdftoppm")
    from matplotlib.image import imread

    stem = path.with_name(f"{path.stem}-page")
    command = ["pdftoppm", "-r", "101.6", "-gray", "-png", "-singlefile", "-f", str(page), path, stem]
    subprocess.run(command, check=True, capture_output=True)
    picture = imread(f"{stem}.png")
    return picture if picture.ndim == 2 else picture[..., 0]


@cache
def dejavu_advances():
    font = TTFont(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf")
    cap = font["glyf"]["H"].yMax
    return {chr(code): font["hmtx"][name][0] / cap for code, name in font.getBestCmap().items()}


@cache
def librecad_advances():
    """Its capitals are 9 units high, with 3 between letters. Empty without LibreCAD."""
    if not LIBRECAD_FONT.exists():
        return {}
    glyphs = dict(re.findall(r"^\[([0-2][0-9a-fA-F]{3})\].*\n((?:.+\n)+)", LIBRECAD_FONT.read_text("utf-8"), re.M))
    glyphs = {int(code, 16): strokes.split() for code, strokes in glyphs.items()}

    def right(code):
        lines = glyphs.get(code, ["0,0"])
        return max(
            right(int(line[1:5], 16))
            if line[0] == "C"
            else max(float(point.split(",")[0]) for point in line.split(";") if point)
            for line in lines
        )

    return {chr(code): (right(code) + 3) / 9 for code in glyphs} | {" ": 0.75}


def width_of(text):
    """In letter heights, in the wider of the two fonts."""
    return max(sum(font.get(letter, 0) for letter in text) for font in (dejavu_advances(), librecad_advances()))


def _placed(box, angle, point):
    return affinity.translate(affinity.rotate(shapely.box(*box), angle, (0, 0)), point.x, point.y)


def _lettering(entity):
    dxf = entity.dxf
    if entity.dxftype() == "MTEXT":
        text = entity.text.removeprefix("\\A1;").replace("%%c", "Ø").replace("%%p", "±")
        width, half = width_of(STACK.sub("", text)), 0.6
        if stack := STACK.search(text):
            width, half = width + float(stack[1]) * max(map(width_of, stack.groups()[1:])), 0.78
        width, half = width * dxf.char_height, half * dxf.char_height
        return text, _placed((-width / 2, -half, width / 2, half), dxf.rotation, dxf.insert)
    text = re.sub(r"\^ $", "^", entity.plain_text())
    width = width_of(text) * dxf.height * dxf.width
    left = -width * dxf.halign / 2
    box = (left, -0.25 * dxf.height, left + width, 1.02 * dxf.height)
    return text, _placed(box, dxf.rotation, dxf.align_point if dxf.halign else dxf.insert)


def _line(entity):
    if entity.dxftype() == "LINE":
        points = (entity.dxf.start, entity.dxf.end)
    elif entity.dxftype() == "LWPOLYLINE" and not entity.has_arc:
        points = list(entity.vertices())
        points += points[: entity.closed]
    else:
        points = list(make_path(entity).flattening(0.005))
    return shapely.LineString([(point[0], point[1]) for point in points])


def _taken_apart(entities):
    for entity in entities:
        if entity.dxftype() == "INSERT":
            yield from _taken_apart(entity.virtual_entities())
            yield from (each for each in entity.attribs if not each.is_invisible)
        else:
            yield from entity.get_geometry_block() if entity.dxftype() == "DIMENSION" else [entity]


@dataclass
class SheetFile:
    """Read from `path`, unless it is handed a document that has not been saved."""

    path: Path
    unsaved: object = None

    @cached_property
    def document(self):
        return self.unsaved or ezdxf.readfile(self.path)

    @cached_property
    def entities(self):
        """With blocks and dimensions taken apart."""
        return [entity for entity in _taken_apart(self.document.modelspace()) if not entity.dxf.invisible]

    @cached_property
    def texts(self):
        """Each text that shows: its layer, its words and the room that it takes."""
        lettered = (entity for entity in self.entities if entity.dxftype() in ("TEXT", "ATTRIB", "MTEXT"))
        return [text for entity in lettered if (text := (entity.dxf.layer, *_lettering(entity)))[1]]

    @cached_property
    def lines(self):
        drawn = ("LINE", "LWPOLYLINE", "ARC", "CIRCLE", "SOLID")
        return [(entity.dxf.layer, _line(entity)) for entity in self.entities if entity.dxftype() in drawn]

    @cached_property
    def words(self):
        return " ".join(text for _, text, _ in self.texts)

    @cached_property
    def fields(self):
        (block,) = self.document.modelspace().query("INSERT[name=='TITLE_BLOCK']")
        return {attribute.dxf.tag: attribute.dxf.text for attribute in block.attribs}

    @cached_property
    def dimensions(self):
        return [
            (each.get_xdata("CQ_REFLECTOR")[0].value, each) for each in self.document.modelspace().query("DIMENSION")
        ]

    @property
    def paper(self):
        layout = self.document.paperspace("Sheet")
        return layout.dxf.paper_width, layout.dxf.paper_height

    @property
    def scale(self):
        """As the layout's viewport prints it."""
        viewport = self.document.paperspace("Sheet").query("VIEWPORT")[-1]
        return viewport.dxf.height / viewport.dxf.view_height

    @property
    def frame(self):
        return max((shapely.envelope(line) for layer, line in self.lines if layer == "FRAME"), key=shapely.area)

    def stray_ink(self, picture):
        """The area of a picture's ink that is on none of the sheet's lines, texts and sections, mm² on paper."""
        pixel = self.paper[0] / picture.shape[1]
        rows, columns = np.nonzero(picture < 0.6)
        ink = shapely.points(np.column_stack([columns + 0.5, len(picture) - rows - 0.5]) * pixel / self.scale)
        hatches = (each.paths[0].vertices for each in self.entities if each.dxftype() == "HATCH")
        shapes = [shape for *_, shape in (*self.texts, *self.lines)] + [
            shapely.Polygon([point[:2] for point in ring]) for ring in hatches
        ]
        near = shapely.STRtree(ink).query(shapes, "dwithin", 1.0 / self.scale)[1]
        return (len(ink) - len(np.unique(near))) * pixel**2

    def collisions(self):
        """Texts that meet another text or any line, and whatever leaves the frame."""
        boxes = [box for _, _, box in self.texts]
        names = [text for _, text, _ in self.texts]
        tree = shapely.STRtree([box.buffer(-0.02 / self.scale, join_style="mitre") for box in boxes])
        faults = [f"{names[a]!r} on {names[b]!r}" for a, b in tree.query(boxes, "intersects").T if a < b]
        crossed = tree.query([line for _, line in self.lines], "intersects").T
        faults += [f"{names[text]!r} on a line of {self.lines[line][0]}" for line, text in crossed]
        room = self.frame.buffer(1e-3)
        inside = [(layer, shape) for layer, *_, shape in (*self.texts, *self.lines) if layer not in ("FRAME", "BORDER")]
        faults += [f"{layer} outside the frame" for layer, shape in inside if not room.contains(shape)]
        return [f"{self.path.name}: {fault}" for fault in faults]


@cache
def _scratch():
    return TemporaryDirectory(ignore_cleanup_errors=True)


@cache
def views_of(grill):
    return DrawingSet(grill)


def write_set(grill, drawing, folder):
    pages = views_of(grill).pages(drawing)
    folder.mkdir(exist_ok=True)
    write_pdf(pages, drawing.title, folder / "set.pdf")
    return {page.name: SheetFile(write_dxf(page, folder / f"{page.name}.dxf")) for page in pages}


@cache
def default_set(standard):
    """The default grill's sheets by name, in the order of set.pdf."""
    return write_set(built("default"), Drawing(standard=Standard(standard)), Path(_scratch().name) / standard)


@cache
def mirrors_alone(case="default", tolerances=None):
    return mirrors_of(solved(case), tolerances or Tolerances())


def mirrors_of(profile, tolerances):
    """A grill of nothing but its mirrors: quick to draw, for tests of what every sheet shares."""
    instances = tuple(Instance(part.name, part, cq.Location()) for part in mirror_parts(profile, tolerances))
    return Assembly("grill", profile, tolerances, instances, (), 12.0)


def in_memory(pages):
    return {page.name: SheetFile(Path(page.name), to_dxf(page)) for page in pages}


def unsaved_set(grill, drawing):
    return in_memory(DrawingSet(grill).pages(drawing))


def pdf_text(path):
    need("pdftotext")
    return subprocess.run(
        ["pdftotext", "-raw", "-enc", "UTF-8", path, "-"], check=True, capture_output=True
    ).stdout.decode()
