"""What each command does. Only `build` imports CadQuery."""

import json
from pathlib import Path

import numpy as np

from cq_reflector.cache.profiles import shared_profile, used_design
from cq_reflector.cli import summary
from cq_reflector.cli.progress import shown_progress
from cq_reflector.design.design import Design
from cq_reflector.design.file import read_tables
from cq_reflector.design.overrides import overridden, parse_settings
from cq_reflector.design.presets import STARTER_FILE, find_preset
from cq_reflector.design.text import starter_text
from cq_reflector.errors import require_cadquery, warn
from cq_reflector.output.groups import chosen_outputs
from cq_reflector.reading.points import read_points
from cq_reflector.solver.errors import DesignError


def load(path: Path | None, settings: list[str] | None, preset: str | None) -> Design:
    """Give the design that a command names. The settings apply before it is validated, so they can mend a file."""
    if path is not None and preset is not None:
        raise DesignError("--preset", f"the command also names the design file {path}", "Give only one of the two")
    if path is None and preset is None and Path(STARTER_FILE).is_file():
        warn([f"This is the default design. To use {STARTER_FILE}, name it in the command."])
    tables = read_tables(path) if path else {} if preset is None else find_preset(preset).tables
    return Design(**overridden(tables, parse_settings(settings or ())))


def build(design: Design, folder: Path, only: str | None) -> None:
    outputs = chosen_outputs(only)
    with shown_progress() as progress:
        progress("Loading CadQuery", 0)
        require_cadquery()
        from cq_reflector.output.build import run_build

        result = run_build(design, folder, outputs, progress)
    rows = summary.mirror_rows(result.grill.profile)
    rows += summary.report_rows(result.report) if result.report else []
    print(summary.table(rows + summary.grill_rows(result.grill) + summary.file_rows(folder, result.files)))


def check(design: Design, *, as_json: bool) -> None:
    from cq_reflector.reporting.data import make_report

    with shown_progress() as progress:
        profile = shared_profile(design, progress)
        report = make_report(used_design(design, profile), profile, progress=progress)
    warn(report.warnings)
    content = report.as_dict()
    rows = summary.mirror_rows(profile) + summary.report_rows(content)
    print(json.dumps(content, indent=2) if as_json else summary.table(rows))


def tolerance(design: Design) -> None:
    from cq_reflector.solver.quality.tolerance import widest_tolerances

    with shown_progress() as progress:
        found = widest_tolerances(shared_profile(design, progress), design.tracing, progress)
    print(summary.tolerance_keys(found, design.tracing.allowed_loss))


def inspect(design: Design, path: Path, *, as_json: bool) -> bool:
    """Whether the part passes."""
    from cq_reflector.solver.inspection.inspection import KEY, inspect_points

    points = np.array(read_points(path))
    with shown_progress() as progress:
        profile = shared_profile(design, progress)
        progress("Fitting the points and tracing", 0)
        try:
            found = inspect_points(profile, points, design.tolerances.profile, design.tracing)
        except DesignError as error:
            raise DesignError(str(path) if error.key == KEY else error.key, error.cause, error.remedy) from None
    content = found.as_dict()
    print(json.dumps(content, indent=2) if as_json else summary.table(summary.inspection_rows(content)))
    return found.passed


def init(path: Path, preset: str) -> None:
    text = starter_text(Design.preset(preset), find_preset(preset).doc)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise DesignError(str(path), "this file exists", "Give another name, or delete it first") from None
    except OSError as error:
        raise DesignError(str(path), f"it cannot be written ({error.strerror})", "Choose another place") from None
    name = f'"{path}"' if " " in str(path) else path
    print(f"Wrote {path}. Edit it, then run: cq-reflector build {name}")
