"""From a design to the output folder.

This module loads without CadQuery. While CadQuery loads and the solids are built, a helper process solves and traces,
which needs none of it. Then the files are written, by several processes where that is safe.
"""

import os
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cq_reflector.cache.profiles import Progress, shared_profile, used_design
from cq_reflector.design.design import Design, given_design
from cq_reflector.design.text import used_text
from cq_reflector.editor import keeping_libraries
from cq_reflector.errors import require_cadquery, warn
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.output.folder import Stage, staged
from cq_reflector.output.groups import OUTPUTS, chosen_outputs
from cq_reflector.output.helpers import Start, in_helper, safe_start
from cq_reflector.output.inputs import copy_inputs, read_inputs
from cq_reflector.output.profile_csv import write_profile
from cq_reflector.output.study import BuildStudy, needs_tracing, solve_and_study
from cq_reflector.solver.parameters import Method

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
    # Only the command line comes here before CadQuery is loaded.
    is_command = "cadquery" not in sys.modules
    start = safe_start(is_command)
    with staged(folder) as stage, ExitStack() as helper:
        announce = stage.guarded(progress or (lambda name, fraction: None))
        stationery = read_inputs(design.drawing, is_drawn="drawings" in outputs)
        # Tailoring takes seconds, and so does loading CadQuery. If both are still to do, the helper tailors meanwhile.
        is_slow = is_command and design.reflector.method == Method.TAILORED
        profile = None if is_slow else shared_profile(design, announce)
        work = partial(solve_and_study, design, profile, outputs)
        results = helper.enter_context(
            in_helper(work, start if is_slow or needs_tracing(outputs) else Start.NONE, announce)
        )
        if is_command:
            announce("Loading CadQuery", 0)
        require_cadquery(for_command=is_command)
        from cq_reflector.cache.assemblies import shared_assembly
        from cq_reflector.drawings.sheets.parts_list import in_listed_order
        from cq_reflector.geometry.export.bom import write_bom
        from cq_reflector.output.writing import Files

        profile = profile or next(results)
        used = used_design(design, profile)
        staying = _write_design(used, stage, outputs)
        announce("Building the parts", 0)
        grill = in_listed_order(shared_assembly(design, profile), used.drawing)
        write_profile(profile, stage.files / "profile.csv")
        write_bom(grill, stage.files / "bom.csv")
        study = next(results)
        helper.close()
        report = _finished_report(study, grill)
        files = Files(stage.files, grill, used.drawing, stationery, study.caution, report, [*outputs, *staying])
        files.write(outputs, start, announce)
        prefixes = tuple(prefix for name in staying for prefix in OUTPUTS[name])
        return Build(grill, report.as_dict() if report else None, stage.publish(lambda name: name.startswith(prefixes)))


def _write_design(design: Design, stage: Stage, outputs: list[str]) -> list[str]:
    """Write design.toml and copy the files that it names. Return the groups of the last build that may stay.

    What was not asked for may stay only if it shows this very design, because the workshop gets the whole folder.
    """
    saved, inputs = copy_inputs(design, stage.files, stage.folder)
    (stage.files / DESIGN_FILE).write_text(used_text(saved, stage.folder), encoding="utf-8")
    stage.refuse_to_replace([DESIGN_FILE, *inputs])
    is_same = all(map(stage.is_unchanged, [DESIGN_FILE, *inputs]))
    return [name for name in OUTPUTS if name not in outputs and is_same]


def _finished_report(study: BuildStudy, grill: Assembly) -> "Report | None":
    """Add the solids to the report, if there is one, and raise the warnings that have not been raised yet."""
    warn(study.warnings)
    if study.report is None:
        return None
    from cq_reflector.reporting.data import with_grill

    report = with_grill(study.report, grill)
    warn(message for message in report.warnings if message not in grill.profile.warnings + grill.warnings)
    return report
