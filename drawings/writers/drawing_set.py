"""The drawing set: one DXF file for each sheet, and all sheets in one PDF."""

from collections.abc import Iterator
from pathlib import Path

from cq_reflector.drawings.marks.marks import Page
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing
from cq_reflector.drawings.sheets.assembly_sheet import AssemblySheet
from cq_reflector.drawings.sheets.mirror_sheet import places_pages
from cq_reflector.drawings.sheets.part_sheet import part_pages
from cq_reflector.drawings.sheets.part_views import PartViews
from cq_reflector.drawings.sheets.parts_list import SPECIFICATION, in_listed_order, specification_pages
from cq_reflector.drawings.writers.dxf import write_dxf
from cq_reflector.drawings.writers.pdf import write_pdf
from cq_reflector.geometry.model.part import Assembly, Source, Text

PDF_NAME = "set.pdf"


def write_drawings(assembly: Assembly, drawing: Drawing, folder: Path) -> list[Path]:
    """Write assembly.dxf, PART.dxf for each made part, any further sheets and set.pdf, and return their paths."""
    pages = DrawingSet(assembly).pages(drawing)
    folder.mkdir(parents=True, exist_ok=True)
    paths = [write_dxf(page, folder / f"{page.name}.dxf") for page in pages]
    write_pdf(pages, drawing.title, folder / PDF_NAME)
    return [*paths, folder / PDF_NAME]


class DrawingSet:
    """An assembly's views, which are the same in every standard and language."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._whole = AssemblySheet(assembly)
        self._inner = [AssemblySheet(inner, inner.name) for inner in assembly.subassemblies]
        self._parts = {part: PartViews(part) for part in assembly.parts if part.source == Source.MADE}

    def pages(self, drawing: Drawing, stationery: Stationery | None = None, caution: Text | None = None) -> list[Page]:
        """Return every sheet, in the order of the PDF. `caution` is printed wherever a geometric tolerance is."""
        return in_reading_order(list(self.each_page(drawing, stationery, caution)))

    def each_page(self, drawing: Drawing, stationery: Stationery | None, caution: Text | None) -> Iterator[Page]:
        """Give each sheet as soon as it is laid out. The specification comes last, because it names their papers."""
        assembly = in_listed_order(self._assembly, drawing)
        numbers = {item.part.name: item.number for item in assembly.items}
        is_heater = assembly.chamber_volume is None
        style = Style(drawing, assembly.tolerances, numbers, is_heater, stationery or Stationery(), caution)
        papers = {}
        for page in self._drawn_pages(assembly, style):
            papers[page.name] = page.paper
            yield page
        if style.is_eskd:
            yield from specification_pages(assembly, papers, style)

    def _drawn_pages(self, assembly: Assembly, style: Style) -> Iterator[Page]:
        for sheet in (self._whole, *self._inner):
            yield from sheet.pages(style)
        yield from places_pages(assembly, style)
        for item in assembly.items:
            if item.part in self._parts:
                yield from part_pages(item, self._parts[item.part], style)


def in_reading_order(pages: list[Page]) -> list[Page]:
    return sorted(pages, key=lambda page: not page.name.startswith(SPECIFICATION))
