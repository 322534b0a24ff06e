"""From a design to the output folder."""

import json
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cq_reflector.cache.assemblies import shared_assembly
from cq_reflector.cache.profiles import Progress, shared_profile, used_design
from cq_reflector.design.design import Design, given_design
from cq_reflector.design.text import used_text
from cq_reflector.editor import keeping_libraries
from cq_reflector.errors import warn
from cq_reflector.geometry.export.bom import write_bom
from cq_reflector.geometry.export.forming import write_forming
from cq_reflector.geometry.export.step import write_step
from cq_reflector.geometry.export.stl import write_stl
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.output.folder import staged
from cq_reflector.output.groups import OUTPUTS, chosen_outputs
from cq_reflector.output.profile_csv import write_profile


@dataclass(frozen=True)
class Build:
    """`report` is the content of report.json, if that was asked for."""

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
    with staged(folder) as stage:
        profile = shared_profile(design, progress)
        used = used_design(design, profile)
        (stage.files / "design.toml").write_text(used_text(used), encoding="utf-8")
        stage.refuse_to_replace(["design.toml"])
        announce("Building the parts", 0)
        grill = shared_assembly(design, profile)
        write_profile(profile, stage.files / "profile.csv")
        write_bom(grill, stage.files / "bom.csv")
        report = None
        if "report" in outputs:
            announce("Preparing the report", 0)
            report = _write_report(used, grill, stage.files, progress)
        writers = {name: write for name, write in _writers(used, grill, stage.files).items() if name in outputs}
        for done, (name, write) in enumerate(writers.items()):
            announce(f"Writing {name}", done / len(writers))
            write()
        # What was not asked for may stay only if it shows this very design: the workshop gets the whole folder.
        staying = [name for name in OUTPUTS if name not in outputs] if stage.is_unchanged("design.toml") else []
        prefixes = tuple(prefix for name in staying for prefix in OUTPUTS[name])
        return Build(grill, report, stage.publish(lambda name: name.startswith(prefixes)))


def _writers(design: Design, grill: Assembly, folder: Path) -> dict[str, Callable[[], object]]:
    def drawings() -> None:
        from cq_reflector.drawings.writers.drawing_set import write_drawings

        write_drawings(grill, design.drawing, folder / "drawings")

    def flat() -> None:
        from cq_reflector.drawings.writers.cut_files import write_flat_patterns

        write_flat_patterns(grill, folder / "flat")
        write_forming(grill, folder / "forming")

    return {
        "step": lambda: write_step(grill, folder / "step"),
        "stl": lambda: write_stl(grill, folder / "stl"),
        "flat": flat,
        "drawings": drawings,
    }


def _write_report(design: Design, grill: Assembly, folder: Path, progress: Progress) -> dict[str, Any]:
    from cq_reflector.reporting.data import make_report
    from cq_reflector.reporting.page import render_page

    report = make_report(design, grill.profile, grill, progress)
    warn(message for message in report.warnings if message not in grill.profile.warnings + grill.warnings)
    content = report.as_dict()
    (folder / "report.json").write_text(json.dumps(content, indent=2, allow_nan=False) + "\n", encoding="utf-8")
    (folder / "report.html").write_text(render_page(report), encoding="utf-8")
    return content
