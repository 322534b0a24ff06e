"""The drawing set: one DXF a sheet, and all sheets in one PDF."""

from pathlib import Path

from cq_reflector.drawings.marks.marks import Page
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing
from cq_reflector.drawings.sheets.assembly_sheet import GeneralView
from cq_reflector.drawings.sheets.mirror_sheet import places_pages
from cq_reflector.drawings.sheets.part_sheet import part_pages
from cq_reflector.drawings.sheets.part_views import PartViews
from cq_reflector.drawings.sheets.parts_list import specification_pages
from cq_reflector.drawings.writers.dxf import write_dxf
from cq_reflector.drawings.writers.pdf import write_pdf
from cq_reflector.geometry.model.part import Assembly, Source


def write_drawings(assembly: Assembly, drawing: Drawing, folder: Path) -> list[Path]:
    """Write assembly.dxf, PART.dxf for each made part, any further sheets and set.pdf, and return their paths."""
    pages = DrawingSet(assembly).pages(drawing)
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{page.name}.dxf" for page in pages]
    for page, path in zip(pages, paths, strict=True):
        write_dxf(page, path)
    write_pdf(pages, drawing.title, folder / "set.pdf")
    return [*paths, folder / "set.pdf"]


class DrawingSet:
    """A assembly's views, which are the same in every standard and language."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._general_view = GeneralView(assembly)
        self._parts = {item: PartViews(item.part) for item in assembly.items if item.part.source == Source.MADE}

    def pages(self, drawing: Drawing) -> list[Page]:
        style = Style(drawing, self._assembly.tolerances)
        pages = [*self._general_view.pages(style), *places_pages(self._assembly, style)]
        pages += [page for item, views in self._parts.items() for page in part_pages(item, views, style)]
        return [*specification_pages(self._assembly, pages, style), *pages] if style.is_eskd else pages
