"""What each command does. Each loads CadQuery only if it needs the solids."""

import json
from pathlib import Path
from typing import Any

from cq_reflector.cache.profiles import shared_profile
from cq_reflector.cli import comparison, summary
from cq_reflector.cli.held import HeldWarnings
from cq_reflector.cli.progress import shown_progress
from cq_reflector.design.design import Design
from cq_reflector.design.file import read_tables
from cq_reflector.design.overrides import overridden, parse_settings
from cq_reflector.design.presets import STARTER_FILE, find_preset
from cq_reflector.design.text import starter_text
from cq_reflector.errors import require_cadquery, warn
from cq_reflector.output.groups import chosen_outputs
from cq_reflector.solver.errors import DesignError

PICTURE_TYPES = (".png", ".svg", ".pdf")


def load(path: Path | None, settings: list[str] | None, preset: str | None) -> Design:
    """Give the design that a command names. The settings apply before it is validated, so they can mend a file."""
    if path is not None and preset is not None:
        raise DesignError("--preset", f"the command also names the design file {path}", "Give only one of the two")
    if path is None and preset is None and Path(STARTER_FILE).is_file():
        warn([f"This is the default design. To use {STARTER_FILE}, name it in the command."])
    tables = read_tables(path) if path else {} if preset is None else find_preset(preset).tables
    return Design(**overridden(tables, parse_settings(settings or ())))


def build(design: Design, folder: Path, only: str | None, held: HeldWarnings) -> None:
    """Write the output folder, and print a summary of it."""
    from cq_reflector.output.build import run_build

    with shown_progress() as progress:
        result = run_build(design, folder, chosen_outputs(only), progress)
    rows = summary.design_rows(result.grill.profile)
    if result.report:
        _print_opening(result.report, held)
        rows += summary.report_rows(result.report)
    rows += summary.assembly_rows(design.housing.kind, result.grill) + summary.file_rows(folder, result.files)
    print(summary.table(rows + comparison.revision_rows(result.design.release)))


def check(design: Design, mirror: Path | None, held: HeldWarnings, *, as_json: bool) -> None:
    """Print what the report says of a design, and of the user's own mirror beside it."""
    from cq_reflector.api import studies

    with shown_progress() as progress:
        content = studies.report(design, mirror, progress)
    if as_json:
        print(json.dumps(content, indent=2))
        held.show(content["warnings"])
        return
    rows = summary.design_rows(shared_profile(design)) + summary.report_rows(content)
    _print_opening(content, held)
    print(summary.table(rows + summary.comparison_rows(content)))


def _print_opening(report: dict[str, Any], held: HeldWarnings) -> None:
    print(summary.table(summary.verdict_rows(report)))
    held.show(report["warnings"])
    print()


def tolerance(design: Design) -> None:
    """Print the widest tolerances as keys of the design file, and others if the lamp's seats cannot hold those."""
    from cq_reflector.api import studies
    from cq_reflector.cache.use import running_for
    from cq_reflector.geometry.cassette.lamps.seat import SEAT_ZONE

    with shown_progress() as progress:
        found = studies.find_tolerances(design, progress)
    print(summary.tolerance_keys(found, design.tracing.allowed_loss))
    if found.lamp_position < SEAT_ZONE:
        cost = running_for(design, shared_profile(design)).as_made.cost(found.profile, SEAT_ZONE)
        print(summary.seat_keys(cost, design.tracing.allowed_loss))


def compare(old: Path, new: Path, picture: Path | None, *, as_json: bool) -> None:
    """Print how two designs differ, and save the picture of both if it is asked for."""
    if picture and picture.suffix.lower() not in PICTURE_TYPES:
        raise DesignError("--picture", f"{picture} is no picture", f"End its name with {' or '.join(PICTURE_TYPES)}")
    require_cadquery()
    from cq_reflector.api.comparison import compare

    with shown_progress() as progress:
        found = compare(old, new, progress)
    if picture:
        try:
            found.plot().savefig(picture, dpi=150)
        except OSError as error:
            raise _unwritable(picture, error) from None
    print(json.dumps(found.as_dict(), indent=2) if as_json else summary.table(comparison.compared_rows(found, picture)))


def init(path: Path, preset: str, *, every_key: bool) -> None:
    """Write a new design file. An existing file is never replaced."""
    text = starter_text(Design.preset(preset), find_preset(preset).doc, every_key=every_key)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise DesignError(str(path), "this file exists", "Give another name, or delete it first") from None
    except OSError as error:
        if error.filename is None:  # The file was made, and then the disk was full.
            path.unlink(missing_ok=True)
        raise _unwritable(path, error) from None
    name = f'"{path}"' if " " in str(path) else path
    print(f"Wrote {path}. Edit it, then run: cq-reflector check {name}")


def _unwritable(path: Path, error: OSError) -> DesignError:
    return DesignError(str(path), f"it cannot be written ({error.strerror})", "Choose another place")
