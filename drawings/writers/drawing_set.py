"""The drawing set: every sheet of an assembly. Each becomes a DXF file, and all of them one PDF."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from cq_reflector.drawings.marks.marks import Page
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.parameters import Drawing
from cq_reflector.drawings.sheets.assembly_sheet import AssemblySheet
from cq_reflector.drawings.sheets.mirror_sheet import places_pages
from cq_reflector.drawings.sheets.part_sheet import part_pages
from cq_reflector.drawings.sheets.part_views import PartViews
from cq_reflector.drawings.sheets.parts_list import in_listed_order, specification_pages
from cq_reflector.geometry.model.part import Assembly, Source


class DrawingSet:
    """An assembly's views, which are the same in every standard and language."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._whole = AssemblySheet(assembly)
        self._inner = [AssemblySheet(inner, inner.name) for inner in assembly.subassemblies]
        self._parts = {part: PartViews(part) for part in assembly.parts if part.source == Source.MADE}

    def style(
        self, drawing: Drawing, stationery: Stationery | None = None, caution: Mapping[str, float] | None = None
    ) -> Style:
        """Return what the sheets of one set share. `Style` says what `caution` holds."""
        assembly = in_listed_order(self._assembly, drawing)
        numbers = {item.part.name: item.number for item in assembly.items}
        is_heater = assembly.chamber_volume is None
        return Style(
            drawing, assembly.tolerances, numbers, is_heater, stationery or Stationery(), caution, assembly.warnings
        )

    def documents(self, style: Style) -> list[Callable[[], list[Page]]]:
        """Return a call for the sheets of the assemblies, and one for each part. None needs another."""
        items = in_listed_order(self._assembly, style.drawing).items
        parts = [partial(part_pages, item, self._parts[item.part], style) for item in items if item.part in self._parts]
        return [partial(self._assembly_pages, style), *parts]

    def specification(self, drawn: Sequence[Page], style: Style) -> list[Page]:
        """Return the ESKD specification, which names the paper of each of the `drawn` sheets. ISO has none."""
        papers = {page.name: page.paper for page in drawn}
        return (
            specification_pages(in_listed_order(self._assembly, style.drawing), papers, style) if style.is_eskd else []
        )

    def pages(
        self, drawing: Drawing, stationery: Stationery | None = None, caution: Mapping[str, float] | None = None
    ) -> list[Page]:
        """Return every sheet, in the order of the PDF."""
        style = self.style(drawing, stationery, caution)
        drawn = [page for document in self.documents(style) for page in document()]
        return [*self.specification(drawn, style), *drawn]

    def _assembly_pages(self, style: Style) -> list[Page]:
        """The whole and its sub-assemblies are drawn together, because they share their meshes and their cuts."""
        pages = [page for sheet in (self._whole, *self._inner) for page in sheet.pages(style)]
        return [*pages, *places_pages(self._assembly, style)]
