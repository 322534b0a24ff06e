"""From a design to the output folder.

This module loads without CadQuery. While CadQuery loads and the solids are built, a helper process can solve, trace
and later write the DXF and PDF files, which need none of it.
"""

import json
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cq_reflector.cache.profiles import Progress, shared_profile, used_design
from cq_reflector.design.design import Design, given_design
from cq_reflector.design.text import used_text
from cq_reflector.editor import keeping_libraries
from cq_reflector.errors import require_cadquery, warn
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.output.folder import staged
from cq_reflector.output.groups import OUTPUTS, chosen_outputs
from cq_reflector.output.helpers import Helpers, spare_cores
from cq_reflector.output.inputs import copy_inputs, read_inputs
from cq_reflector.output.profile_csv import write_profile
from cq_reflector.output.study import study_design
from cq_reflector.solver.parameters import Method
from cq_reflector.solver.profile.profile import Profile

if TYPE_CHECKING:
    from cq_reflector.reporting.data import Report

DESIGN_FILE = "design.toml"


@dataclass(frozen=True)
class Build:
    """What a build has made. `report` is the content of report.json, if that was asked for."""

    grill: Assembly
    report: dict[str, Any] | None
    files: list[Path]


@keeping_libraries()
def export(
    design: Design | None = None,
    folder: str | os.PathLike[str] = "out",
    only: str | Iterable[str] | None = None,
    progress: Progress = None,
) -> list[Path]:
    """Write all that `cq-reflector build` writes, or `only` some of step, stl, drawings, flat and report.

    Returns the paths of the files. If it fails, the folder is as it was.
    """
    return run_build(given_design(design), Path(folder), chosen_outputs(only), progress).files


def run_build(design: Design, folder: Path, outputs: list[str], progress: Progress) -> Build:
    announce = progress or (lambda stage, fraction: None)
    # A helper takes a second to start. That pays only if this process has longer work of its own meanwhile.
    is_long = "drawings" in outputs or "cadquery" not in sys.modules
    with staged(folder) as stage, Helpers(spare_cores() if is_long else 0) as helpers:
        stationery = read_inputs(design.drawing, is_drawn="drawings" in outputs)
        profile = _solve(design, helpers, announce)
        used = used_design(design, profile)
        saved, inputs = copy_inputs(used, stage.files, folder)
        (stage.files / DESIGN_FILE).write_text(used_text(saved, folder), encoding="utf-8")
        stage.refuse_to_replace([DESIGN_FILE, *inputs])
        # What was not asked for may stay only if it shows this very design: the workshop gets the whole folder.
        is_same = all(map(stage.is_unchanged, [DESIGN_FILE, *inputs]))
        staying = [name for name in OUTPUTS if name not in outputs and is_same]
        studying = helpers.start(study_design, used, profile, outputs, progress=announce)
        _load_cadquery(announce)
        from cq_reflector.output import cad_files

        announce("Building the parts", 0)
        grill = cad_files.numbered_assembly(design, profile, stage.files / "bom.csv")
        write_profile(profile, stage.files / "profile.csv")
        jobs = cad_files.start_cut_files(grill, stage.files, helpers) if "flat" in outputs else []
        if "step" in outputs:
            announce("Writing the STEP files", 0)
            cad_files.write_step(grill, stage.files / "step")
        study = studying.result()
        warn(study.warnings)
        if "drawings" in outputs:
            place = stage.files / "drawings"
            jobs += cad_files.start_sheets(grill, used.drawing, stationery, study.caution, place, helpers, announce)
        if "stl" in outputs:
            announce("Writing the STL files", 0)
            cad_files.write_stl(grill, stage.files / "stl")
        content = None
        if study.report:
            announce("Writing the report", 0)
            content = _write_report(study.report, grill, stage.files, [*outputs, *staying])
        helpers.finish(jobs, lambda fraction: announce("Writing the DXF and PDF files", fraction))
        prefixes = tuple(prefix for name in staying for prefix in OUTPUTS[name])
        return Build(grill, content, stage.publish(lambda name: name.startswith(prefixes)))


def _solve(design: Design, helpers: Helpers, announce: Callable[[str, float], None]) -> Profile:
    """Tailoring takes seconds, and so does loading CadQuery. If both are still to do, a helper tailors meanwhile."""
    if design.reflector.method != Method.TAILORED or "cadquery" in sys.modules or not helpers.count:
        return shared_profile(design, announce)
    solving = helpers.start(shared_profile, design, progress=announce)
    _load_cadquery(announce)
    return solving.result()


def _load_cadquery(announce: Callable[[str, float], None]) -> None:
    if "cadquery" not in sys.modules:
        announce("Loading CadQuery", 0)
    require_cadquery()


def _write_report(study: "Report", grill: Assembly, folder: Path, outputs: list[str]) -> dict[str, Any]:
    from cq_reflector.reporting.data import with_grill
    from cq_reflector.reporting.page import render_page

    report = with_grill(study, grill)
    warn(message for message in report.warnings if message not in grill.profile.warnings + grill.warnings)
    content = report.as_dict()
    (folder / "report.json").write_text(json.dumps(content, indent=2, allow_nan=False) + "\n", encoding="utf-8")
    (folder / "report.html").write_text(render_page(report, outputs), encoding="utf-8")
    return content
