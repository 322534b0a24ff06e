"""The drawing set: every sheet of an assembly. Each becomes a DXF file, and all of them one PDF."""

from collections.abc import Iterator, Mapping

from cq_reflector.drawings.marks.marks import Page
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing
from cq_reflector.drawings.sheets.assembly_sheet import AssemblySheet
from cq_reflector.drawings.sheets.mirror_sheet import places_pages
from cq_reflector.drawings.sheets.part_sheet import part_pages
from cq_reflector.drawings.sheets.part_views import PartViews
from cq_reflector.drawings.sheets.parts_list import SPECIFICATION, in_listed_order, specification_pages
from cq_reflector.geometry.model.part import Assembly, Source

PDF_NAME = "set.pdf"


class DrawingSet:
    """An assembly's views, which are the same in every standard and language."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._whole = AssemblySheet(assembly)
        self._inner = [AssemblySheet(inner, inner.name) for inner in assembly.subassemblies]
        self._parts = {part: PartViews(part) for part in assembly.parts if part.source == Source.MADE}

    @property
    def least_sheets(self) -> int:
        return 1 + len(self._inner) + len(self._parts)

    def pages(
        self, drawing: Drawing, stationery: Stationery | None = None, caution: Mapping[str, float] | None = None
    ) -> list[Page]:
        """Return every sheet, in the order of the PDF. `Style` says what `caution` holds."""
        return in_reading_order(list(self.each_page(drawing, stationery, caution)))

    def each_page(
        self, drawing: Drawing, stationery: Stationery | None, caution: Mapping[str, float] | None
    ) -> Iterator[Page]:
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
