"""Sheets as one PDF: vectors and searchable text, each page at its paper's true size."""

import math
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from ezdxf.math import Vec2
from reportlab import rl_config
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.pdfgeom import bezierArc
from reportlab.pdfgen.textobject import PDFTextObject

from cq_reflector.drawings.marks.lettering import CAP_HEIGHT, font
from cq_reflector.drawings.marks.marks import DASHES, HATCH_PITCH, Arc, Area, Label, Page, Pen, Stroke, plain_marks
from cq_reflector.solver.arrays import Array

_ROUND = 1
_REPORTLAB_LOCK = threading.Lock()
"""All documents share ReportLab's settings and its open font file, so two threads must take turns."""


def write_pdf(pages: Iterable[Page], title: str, path: Path) -> Path:
    with _REPORTLAB_LOCK, path.open("wb") as file, _binary_streams():
        registerFont(font())
        canvas = Canvas(file, invariant=True, initialFontName=font().fontName)
        canvas.setTitle(title)
        canvas.setAuthor("")
        canvas.setSubject("")
        canvas.setCreator("cq-reflector")
        canvas.setViewerPreference("PrintScaling", "None")
        for page in pages:
            canvas.setPageSize((page.size.x * mm, page.size.y * mm))
            canvas.bookmarkPage(page.name)
            canvas.addOutlineEntry(f"{page.name}: {page.title}", page.name)
            _draw_page(canvas, page)
            canvas.showPage()
        canvas.save()
    return path


@contextmanager
def _binary_streams() -> Iterator[None]:
    """Spelling the pages in ASCII would make the file larger and take a quarter of the time. The setting is global."""
    before, rl_config.useA85 = rl_config.useA85, 0
    try:
        yield
    finally:
        rl_config.useA85 = before


def _draw_page(canvas: Canvas, page: Page) -> None:
    canvas.scale(mm, mm)
    canvas.setLineCap(_ROUND)
    canvas.setLineJoin(_ROUND)
    marks, pen = list(plain_marks(page.marks)), None
    for mark, step in marks:
        if isinstance(mark, Label):
            continue
        if mark.pen != pen:
            pen = mark.pen
            _take_pen(canvas, pen)
        if isinstance(mark, Stroke):
            canvas.addLiteral(f"{_polyline(mark.points + tuple(step))} S")
        elif isinstance(mark, Arc):
            canvas.addLiteral(f"{_arc(mark, mark.centre + step)} S")
        else:
            _draw_area(canvas, mark, [ring + tuple(step) for ring in mark.rings])
    text = canvas.beginText()
    text.setFont(font().fontName, 1)
    for mark, step in marks:
        if isinstance(mark, Label) and mark.text:
            _letter(text, mark, *(mark.at + step))
    canvas.drawText(text)


def _take_pen(canvas: Canvas, pen: Pen) -> None:
    canvas.setLineWidth(pen.width)
    canvas.setDash([abs(length) for length in DASHES[pen.line_type]])


def _polyline(points: Array) -> str:
    """PDF's path operators, written directly: ReportLab's number formatting takes longer than all the rest."""
    return ("%.3f %.3f m" + " %.3f %.3f l" * (len(points) - 1)) % tuple(points.ravel().tolist())


def _arc(arc: Arc, centre: Vec2) -> str:
    (x, y), radius = centre, arc.radius
    curves = bezierArc(x - radius, y - radius, x + radius, y + radius, arc.start, arc.sweep)
    start = "".join(f"{x:.3f} {y:.3f} m " for x, y, *_ in curves[:1])
    return start + " ".join(" ".join([f"{value:.3f}" for value in curve[2:]]) + " c" for curve in curves)


def _letter(text: PDFTextObject, label: Label, x: float, y: float) -> None:
    """The font is set at size 1, so the matrix gives the label its size."""
    size, angle = label.height / CAP_HEIGHT, math.radians(label.angle)
    width, cos, sin = size * label.width_factor, math.cos(angle), math.sin(angle)
    shift = label.align and label.align * font().stringWidth(label.text, width)
    text.setTextTransform(cos * width, sin * width, -sin * size, cos * size, x - shift * cos, y - shift * sin)
    text.textLine(label.text)


def _draw_area(canvas: Canvas, area: Area, rings: list[Array]) -> None:
    code = " ".join(f"{_polyline(ring)} h" for ring in rings)
    if area.hatch is None:
        canvas.addLiteral(f"{code} f*")
        return
    canvas.saveState()
    canvas.addLiteral(f"{code} W* n")
    canvas.translate(*rings[0].mean(axis=0))
    canvas.rotate(area.hatch)
    reach = float(np.hypot(area.box.width, area.box.height))
    canvas.lines([(-reach, y, reach, y) for y in np.arange(-reach, reach, HATCH_PITCH)])
    canvas.restoreState()
