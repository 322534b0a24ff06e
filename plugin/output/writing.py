"""Writing the groups of files, as tasks that several processes can share. This module needs CadQuery."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cq_reflector.drawings.marks.marks import Page
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.parameters import Drawing
from cq_reflector.drawings.writers.cut_files import write_cut_files
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from cq_reflector.drawings.writers.dxf import write_dxf
from cq_reflector.drawings.writers.pdf import write_pdf
from cq_reflector.geometry.export.forming import write_forming
from cq_reflector.geometry.export.step import write_step
from cq_reflector.geometry.export.stl import write_stl
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.output.helpers import Announce, Start, share_out

if TYPE_CHECKING:
    from cq_reflector.reporting.data import Report

Task = tuple[str, Callable[[], Any]]
"""What to tell the user, and the call. A task that draws returns its pages."""
_DRAWING = "Drawing the sheets"


@dataclass(frozen=True)
class Files:
    """All that the files of a build are written from. `links` names the groups that the report may link to."""

    folder: Path
    assembly: Assembly
    drawing: Drawing
    stationery: Stationery
    caution: Mapping[str, float] | None
    report: "Report | None"
    links: Collection[str]

    def write(self, outputs: Collection[str], start: Start, announce: Announce) -> None:
        drawings = DrawingSet(self.assembly)
        style = drawings.style(self.drawing, self.stationery, self.caution)
        documents = drawings.documents(style) if "drawings" in outputs else []
        sheets = [(_DRAWING, partial(self._write_sheets, document)) for document in documents]
        # The assembly's sheets take longest and those of the parts are short, so the processes end together.
        tasks: list[Task] = [*sheets[:1], *self._other_tasks(outputs), *sheets[1:]]
        results = _do(tasks, start, announce)
        pages = [page for (name, _), made in zip(tasks, results, strict=True) if name == _DRAWING for page in made]

        def write_set() -> None:
            specification = self._write_sheets(partial(drawings.specification, pages, style))
            write_pdf([*specification, *pages], style.title, self.folder / "drawings" / "set.pdf")

        # The PDF must wait for every sheet. The cut files take about as long, so they are kept to go beside it.
        last: list[Task] = [("Writing the PDF", write_set)] if documents else []
        _do([*last, *self._flat_tasks(outputs)], start, announce)

    def _other_tasks(self, outputs: Collection[str]) -> Iterator[Task]:
        if "step" in outputs:
            yield "Writing the STEP files", partial(write_step, self.assembly, self.folder / "step")
        if "stl" in outputs:
            yield "Writing the STL files", partial(write_stl, self.assembly, self.folder / "stl")
        if self.report:
            yield "Writing the report", partial(self._write_report, self.report)

    def _flat_tasks(self, outputs: Collection[str]) -> Iterator[Task]:
        if "flat" in outputs:
            yield "Writing the cut files", partial(write_cut_files, self.assembly, self.folder)
            yield "Writing the cut files", partial(write_forming, self.assembly, self.folder / "forming")

    def _write_sheets(self, document: Callable[[], Iterable[Page]]) -> list[Page]:
        pages = list(document())
        for page in pages:
            write_dxf(page, self.folder / "drawings" / f"{page.name}.dxf")
        return pages

    def _write_report(self, report: "Report") -> None:
        from cq_reflector.reporting.page import render_page

        content = json.dumps(report.as_dict(), indent=2, allow_nan=False)
        (self.folder / "report.json").write_text(content + "\n", encoding="utf-8")
        (self.folder / "report.html").write_text(render_page(report, self.links), encoding="utf-8")


def _do(tasks: list[Task], start: Start, announce: Announce) -> list[Any]:
    return share_out([call for _, call in tasks], start, lambda number: announce(tasks[number][0], number / len(tasks)))
