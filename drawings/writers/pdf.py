"""Sheets as one PDF: vectors and searchable text, each page at its paper's true size."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from reportlab import rl_config
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfgen.canvas import Canvas

from cq_reflector.drawings.marks.lettering import CAP_HEIGHT, font
from cq_reflector.drawings.marks.marks import DASHES, HATCH_PITCH, Arc, Area, Label, Page, Pen, Stroke, plain_marks
from cq_reflector.solver.arrays import Array

_ROUND = 1


def write_pdf(pages: Iterable[Page], title: str, path: Path) -> Path:
    registerFont(font())
    with path.open("wb") as file, _binary_streams():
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
    pen = None
    for mark, step in plain_marks(page.marks):
        if isinstance(mark, Label):
            _draw_label(canvas, mark, *(mark.at + step))
            continue
        if mark.pen != pen:
            pen = mark.pen
            _take_pen(canvas, pen)
        if isinstance(mark, Stroke):
            canvas.addLiteral(f"{_polyline(mark.points + tuple(step))} S")
        elif isinstance(mark, Arc):
            path = canvas.beginPath()
            x, y = mark.centre + step
            path.arc(x - mark.radius, y - mark.radius, x + mark.radius, y + mark.radius, mark.start, mark.sweep)
            canvas.drawPath(path)
        else:
            _draw_area(canvas, mark, [ring + tuple(step) for ring in mark.rings])


def _take_pen(canvas: Canvas, pen: Pen) -> None:
    canvas.setLineWidth(pen.width)
    canvas.setDash([abs(length) for length in DASHES[pen.line_type]])


def _polyline(points: Array) -> str:
    """PDF's path operators, written directly: ReportLab's number formatting takes longer than all the rest."""
    first, *others = (f"{x:.3f} {y:.3f}" for x, y in points.tolist())
    return f"{first} m {' l '.join(others)} l"


def _draw_label(canvas: Canvas, label: Label, x: float, y: float) -> None:
    if not label.text:
        return
    size, factor = label.height / CAP_HEIGHT, label.width_factor
    shift = label.align * font().stringWidth(label.text, size) * factor
    cos, sin = math.cos(math.radians(label.angle)), math.sin(math.radians(label.angle))
    text = canvas.beginText()
    text.setFont(font().fontName, size)
    text.setTextTransform(cos * factor, sin * factor, -sin, cos, x - shift * cos, y - shift * sin)
    text.textOut(label.text)
    canvas.drawText(text)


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
