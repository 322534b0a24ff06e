"""The drawing set: every sheet of an assembly. Each becomes a DXF file, and all of them one PDF."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from cq_reflector.drawings.marks.marks import Page
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.marks.style import PLACES, Style
from cq_reflector.drawings.parameters import Drawing, Revision
from cq_reflector.drawings.sheets.assembly_sheet import AssemblySheet
from cq_reflector.drawings.sheets.change_notice import notice_pages
from cq_reflector.drawings.sheets.circuit import circuit_pages
from cq_reflector.drawings.sheets.gauge_sheet import gauge_name, gauge_number, gauge_pages
from cq_reflector.drawings.sheets.mirror_sheet import places_pages
from cq_reflector.drawings.sheets.part_sheet import part_document, part_pages
from cq_reflector.drawings.sheets.part_views import PartViews
from cq_reflector.drawings.sheets.parts_list import (
    in_listed_order,
    specification_of,
    specification_pages,
    specified,
    within_units,
)
from cq_reflector.drawings.sheets.tool_sheet import tool_number, tool_pages
from cq_reflector.geometry.model.circuit import CIRCUIT
from cq_reflector.geometry.model.limits import ASSEMBLY
from cq_reflector.geometry.model.part import Assembly, Source
from cq_reflector.geometry.tool.tool import tools_of
from cq_reflector.solver.forming.parameters import FormingTable


@dataclass(frozen=True)
class Document:
    """One drawing, which is revised as a whole. Calling it draws its sheets, the first of which has its `name`."""

    name: str
    number: str
    draw: Callable[[Style], list[Page]]
    style: Style

    def __call__(self) -> list[Page]:
        return self.draw(self.style.for_drawing(self.name))


class DrawingSet:
    """An assembly's views, which are the same in every standard and language."""

    def __init__(self, assembly: Assembly, forming: FormingTable | None = None) -> None:
        """With `forming`, the set ends with the tools and the gauges of the mirror sheets."""
        self.assembly = assembly
        self.tools = [tool for tool in tools_of(assembly, forming) if tool.forms] if forming else []
        self._gauged = [part.forming for part in assembly.parts if part.forming] if forming else []
        self._wholes = [
            AssemblySheet(assembly),
            *(AssemblySheet(inner, inner.name) for inner in assembly.subassemblies),
        ]
        self._parts = {part: PartViews(part) for part in assembly.parts if part.source == Source.MADE}

    def style(
        self,
        drawing: Drawing,
        stationery: Stationery | None = None,
        caution: Mapping[str, float] | None = None,
        history: Sequence[Revision] = (),
    ) -> Style:
        """Return what the sheets of one set share. `Style` says what `caution` holds."""
        assembly = in_listed_order(self.assembly, drawing)
        return Style(
            drawing,
            assembly.tolerances,
            {item.part.name: item.number for item in assembly.items},
            assembly.is_heater,
            stationery or Stationery(),
            caution,
            assembly.doubtful_sizes,
            history,
        )

    def documents(self, style: Style) -> list[Document]:
        """Return the drawings of the assemblies, the parts, the tools and the gauges. None needs another."""
        assembly = in_listed_order(self.assembly, style.drawing)
        general = replace(style, unmarked=within_units(assembly)) if style.is_eskd else style
        documents = [
            Document(
                sheet.name, style.document(sheet.name)[1], sheet.pages, general if sheet.name == ASSEMBLY else style
            )
            for sheet in self._wholes
        ]
        if sum(each.part.forming is not None for each in assembly.instances) > 1:
            documents.append(Document(PLACES, style.document(PLACES)[1], partial(places_pages, assembly), style))
        if assembly.circuit:
            documents.append(Document(CIRCUIT, style.document(CIRCUIT)[1], partial(circuit_pages, assembly), style))
        documents += [
            Document(part.name, part_document(part, style)[1], partial(part_pages, part, self._parts[part]), style)
            for part in (item.part for item in assembly.items if item.part in self._parts)
        ]
        for tool in self.tools:
            documents.append(Document(tool.name, tool_number(tool, style), partial(tool_pages, tool), style))
        for each in self._gauged:
            documents.append(Document(gauge_name(each), gauge_number(each, style), partial(gauge_pages, each), style))
        return documents

    def specifications(self, papers: Mapping[str, str], style: Style) -> list[Document]:
        """Return the ESKD specifications. `papers` names the paper of each drawing, by its name. ISO has none."""
        units = specified(in_listed_order(self.assembly, style.drawing)) if style.is_eskd else {}
        return [
            Document(*specification_of(name, style), partial(specification_pages, name, unit, papers), style)
            for name, unit in units.items()
        ]

    def pages(
        self,
        drawing: Drawing,
        stationery: Stationery | None = None,
        caution: Mapping[str, float] | None = None,
        history: Sequence[Revision] = (),
    ) -> list[Page]:
        """Return every sheet, in the order of the PDF."""
        style = self.style(drawing, stationery, caution, history)
        drawn = drawn_pages(self.documents(style))
        specifications = self.specifications({page.name: page.paper for page in drawn}, style)
        return [*notice_pages(style), *drawn_pages(specifications), *drawn]


def drawn_pages(documents: Sequence[Document]) -> list[Page]:
    return [page for document in documents for page in document()]
