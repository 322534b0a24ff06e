"""From a design to the output folder. This module loads without CadQuery."""

import os
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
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
from cq_reflector.output.groups import DESIGN_FILE, OUTPUTS, chosen_outputs
from cq_reflector.output.inputs import copy_inputs, read_inputs
from cq_reflector.output.study import BuildStudy, build_study
from cq_reflector.output.worker import Worker, begin, second_process

if TYPE_CHECKING:
    from cq_reflector.reporting.data import Report


@dataclass(frozen=True)
class Build:
    """What a build has made. `report` is the content of report.json, if that was asked for."""

    design: Design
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
    return _build(given_design(design), Path(folder), chosen_outputs(only), progress, nullcontext()).files


def run_build(design: Design, folder: Path, outputs: list[str], progress: Progress) -> Build:
    """Build for the command line, which may draw the sheets in a second process."""
    return _build(design, folder, outputs, progress, second_process() if "drawings" in outputs else nullcontext())


def _build(
    design: Design,
    folder: Path,
    outputs: list[str],
    progress: Progress,
    workers: AbstractContextManager[Worker | None],
) -> Build:
    with staged(folder) as stage, workers as worker:
        announce = stage.guarded(progress or (lambda name, fraction: None))
        stationery = read_inputs(design.drawing, is_drawn="drawings" in outputs)
        if design.drawing.previous:
            require_cadquery()
            from cq_reflector.output.revision import Previous

            previous = Previous.of(design.drawing)
            used, profile, study = previous.replaced_by(design, stationery, outputs, announce)
        else:
            previous, profile = None, shared_profile(design, announce)
            used = used_design(design, profile)
            study = build_study(used, profile, outputs, announce)
        if "drawings" in outputs:
            draw = begin(partial(_draw, used, profile, stationery, study.caution, stage.files / "drawings"), worker)
        announce("Building the parts", 0)
        require_cadquery()
        from cq_reflector.output.revision import with_marks
        from cq_reflector.output.writing import file_tasks, listed_assembly, write_report

        grill = listed_assembly(used, profile)
        staying = _write_design(with_marks(used, profile), stage, outputs)
        tasks = list(file_tasks(used, grill, stage.files, outputs))
        if report := _finished_report(study, grill):
            tasks.append(("Writing the report", partial(write_report, report, stage.files, [*outputs, *staying])))
        if "drawings" in outputs:
            tasks.append(("Drawing the sheets", draw))
        for number, (name, task) in enumerate(tasks):
            announce(name, number / len(tasks))
            task()
        if previous and "drawings" in outputs:
            previous.keep_sheets(used.release.revisions[-1], stage.files / "drawings")
        prefixes = tuple(prefix for name in staying for prefix in OUTPUTS[name])
        files = stage.publish(lambda name: name.startswith(prefixes))
        return Build(used, grill, report.as_dict() if report else None, files)


def _draw(*arguments: Any) -> None:
    """Call `write_drawings`. The task is handed out before this process has loaded CadQuery, which that one needs."""
    from cq_reflector.output.writing import write_drawings

    write_drawings(*arguments)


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

    report = with_grill(study.report(), grill)
    warn(message for message in report.warnings if message not in grill.profile.warnings + grill.warnings)
    return report
