"""Writes the groups of files. This module needs CadQuery."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.design.design import Design
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.sheets.parts_list import in_listed_order
from cq_reflector.drawings.writers.cut_files import write_cut_files
from cq_reflector.drawings.writers.drawing_set import DrawingSet
from cq_reflector.drawings.writers.dxf import write_dxf
from cq_reflector.drawings.writers.pdf import write_pdf
from cq_reflector.geometry.export.bom import write_bom
from cq_reflector.geometry.export.forming import write_forming
from cq_reflector.geometry.export.step import write_step
from cq_reflector.geometry.export.stl import write_stl
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.output.flux_csv import write_flux
from cq_reflector.output.forming import write_tools
from cq_reflector.output.profile_csv import write_profile
from cq_reflector.solver.profile.profile import Profile

if TYPE_CHECKING:
    from cq_reflector.reporting.data import Report


def listed_assembly(design: Design, profile: Profile) -> Assembly:
    """Return the grill or heater, with its parts in the order of the parts list."""
    return in_listed_order(shared_assembly(design, profile), design.drawing)


def file_tasks(
    design: Design, assembly: Assembly, folder: Path, outputs: Collection[str]
) -> Iterator[tuple[str, Callable[[], object]]]:
    """Give the calls that write the files of an assembly, each with what to tell the user meanwhile."""
    yield "Writing the tables", partial(write_profile, assembly.profile, folder / "profile.csv")
    yield "Writing the tables", partial(write_bom, assembly, folder / "bom.csv", design.drawing.number)
    if "report" in outputs:
        yield (
            "Writing the flux",
            partial(write_flux, assembly.profile, design.tracing, design.grate, folder / "flux.csv"),
        )
    if "step" in outputs:
        yield "Writing the STEP files", partial(write_step, assembly, folder / "step")
    if "stl" in outputs:
        yield "Writing the STL files", partial(write_stl, assembly, folder / "stl")
    if "flat" in outputs:
        yield "Writing the cut files", partial(write_cut_files, assembly, folder)
        yield "Writing the cut files", partial(write_forming, assembly, folder / "forming")
        yield "Writing the forming tools", partial(write_tools, assembly, design.forming, folder / "forming")


def write_report(report: "Report", folder: Path, links: Collection[str]) -> None:
    """Write report.json and report.html. `links` names the groups of files that the page may link to."""
    from cq_reflector.reporting.page import render_page

    content = json.dumps(report.as_dict(), indent=2, allow_nan=False)
    (folder / "report.json").write_text(content + "\n", encoding="utf-8")
    (folder / "report.html").write_text(render_page(report, links), encoding="utf-8")


def write_drawings(
    design: Design, profile: Profile, stationery: Stationery, caution: Mapping[str, float] | None, folder: Path
) -> None:
    """Write every sheet of a used design as DXF, and all as one PDF. It takes no solids, to suit any process."""
    drawings, drawing = DrawingSet(listed_assembly(design, profile), design.forming), design.drawing
    pages = drawings.pages(drawing, stationery, caution, design.release.revisions)
    for page in pages:
        write_dxf(page, folder / f"{page.name}.dxf")
    write_pdf(pages, drawings.style(drawing).title, folder / "set.pdf")
