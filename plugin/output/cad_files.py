"""The steps of a build that need CadQuery. They hand the writing of the DXF and PDF files to the helpers."""

from collections.abc import Callable, Mapping
from pathlib import Path

from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.design.design import Design
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.parameters import Drawing
from cq_reflector.drawings.sheets.parts_list import in_listed_order
from cq_reflector.drawings.writers.cut_files import cut_patterns, write_cut_file
from cq_reflector.geometry.export.bom import write_bom
from cq_reflector.geometry.export.forming import write_forming
from cq_reflector.geometry.export.step import write_step
from cq_reflector.geometry.export.stl import write_stl
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.output.helpers import Helpers, Job
from cq_reflector.solver.profile.profile import Profile

__all__ = ["numbered_assembly", "start_cut_files", "start_sheets", "write_step", "write_stl"]


def numbered_assembly(design: Design, profile: Profile, parts_list: Path) -> Assembly:
    """Build the assembly, and write its parts list with the same item numbers as the drawings have."""
    assembly = in_listed_order(shared_assembly(design, profile), design.drawing)
    write_bom(assembly, parts_list)
    return assembly


def start_cut_files(assembly: Assembly, folder: Path, helpers: Helpers) -> list[Job[Path]]:
    """Write the forming tables, and begin the cut files of the blanks and the gauges."""
    write_forming(assembly, folder / "forming")
    return [helpers.start(write_cut_file, pattern, folder / name) for name, pattern in cut_patterns(assembly).items()]


def start_sheets(
    assembly: Assembly,
    drawing: Drawing,
    stationery: Stationery,
    caution: Mapping[str, float] | None,
    folder: Path,
    helpers: Helpers,
    announce: Callable[[str, float], None],
) -> list[Job[Path]]:
    """Lay out each sheet and begin its DXF file at once. The PDF needs them all, and is begun last."""
    from cq_reflector.drawings.writers.drawing_set import PDF_NAME, DrawingSet, in_reading_order
    from cq_reflector.drawings.writers.dxf import write_dxf
    from cq_reflector.drawings.writers.pdf import write_pdf

    folder.mkdir()
    drawings, pages, jobs = DrawingSet(assembly), [], []
    announce("Drawing the sheets", 0)
    for page in drawings.each_page(drawing, stationery, caution):
        pages.append(page)
        jobs.append(helpers.start(write_dxf, page, folder / f"{page.name}.dxf"))
        announce("Drawing the sheets", min(1.0, len(pages) / drawings.least_sheets))
    return [*jobs, helpers.start(write_pdf, in_reading_order(pages), drawing.title, folder / PDF_NAME)]
