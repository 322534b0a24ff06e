"""The command `inspect`, and what it prints."""

import json
from pathlib import Path
from typing import Any

from cq_reflector.api.inspection import inspect
from cq_reflector.cli.progress import shown_progress
from cq_reflector.cli.summary import Rows, table, traced
from cq_reflector.design.design import Design
from cq_reflector.solver.errors import listed


def run(design: Design, path: Path, *, as_json: bool, **options: Any) -> bool:
    """Print the inspection of a made part, and return whether the part passes. The `options` are those of `inspect`."""
    with shown_progress() as progress:
        found = inspect(path, design, progress=progress, **options)
    content = found.as_dict()
    print(json.dumps(content, indent=2) if as_json else f"{table(_rows(content))}\n\n{_stretches(content)}")
    return found.passed


def _rows(inspection: dict[str, Any]) -> Rows:
    """Give the verdict on a made part, the figures that it rests on, and every note on the measurement."""
    deviation, waves, zone = inspection["deviation"], inspection["waviness"], inspection["profile_tolerance_mm"]
    strays = f"; {inspection['stray_points']} stray points are left out" if inspection["stray_points"] else ""
    probe = f", as centres of a {inspection['probe_diameter_mm']:g} mm ball" if inspection["probe_diameter_mm"] else ""
    off, is_free = f"{_largest(deviation)}; {deviation['rms_mm']:.3f} mm rms", "free" in inspection
    failures = listed([f"its {name}" for name in inspection["failures"]])
    return [
        ("Result", "PASS" if inspection["passed"] else f"FAIL for {failures}"),
        ("Measured", f"{inspection['points']} points on {', '.join(inspection['sheets'])}{probe}{strays}"),
        *(_free_rows(inspection, off) if is_free else [("Deviation", off)]),
        ("Allowed", f"±{zone / 2:g} mm, in a profile zone of {zone:g} mm"),
        ("Waviness", f"{_largest(waves)}; uncertain by {waves['uncertainty_mm']:.3f} mm"),
        ("Allowed", f"{waves['limit_mm']:g} mm within any {waves['span_mm']:g} mm of the profile"),
        ("Traced in slots" if is_free else "Traced as made", traced(inspection["traced"]["measured"])),
        ("Traced as drawn", traced(inspection["traced"]["nominal"])),
        *([("Next", _advice(inspection))] if is_free else []),
        *(("Note", note) for note in inspection["notes"]),
    ]


def _free_rows(inspection: dict[str, Any], unexplained: str) -> Rows:
    free = inspection["free"]
    found = f"{inspection['yield_strength_mpa']:g} ± {free['yield_strength_uncertainty_mpa']:.1f} MPa"
    return [
        ("Yield strength", f"{found}; the tool was made for {free['tool_yield_strength_mpa']:g}"),
        ("Unexplained", unexplained),
        (f"Free {free['size']}", f"{free['measured_mm']:.2f} mm"),
        ("Allowed", f"{free['drawn_mm']:.2f} ± {free['limit_mm']:g} mm"),
        ("In its slots", f"it will lie up to {free['in_slots_mm']:.3f} mm from the drawn face"),
    ]


def _advice(inspection: dict[str, Any]) -> str:
    free, strength = inspection["free"], inspection["yield_strength_mpa"]
    if inspection["passed"]:
        return "Keep this tool for this delivery of sheet."
    is_other = (
        inspection["failures"] != ["waviness"]
        and abs(free["measured_mm"] - free["drawn_mm"]) > free["limit_mm"] / 4
        and abs(strength - free["tool_yield_strength_mpa"]) > free["yield_strength_uncertainty_mpa"]
    )
    advice = [f"Set forming.yield_strength = {strength:g}, build again, and cut the new tool."] if is_other else []
    if (
        "waviness" in inspection["failures"]
        or not is_other
        or (inspection["deviation"]["largest_mm"] > inspection["profile_tolerance_mm"] / 2)
    ):
        advice.insert(
            0, "No yield strength explains it all, so first check the tool's face, and that the sheet lay on it."
        )
    return " ".join(advice)


def _stretches(inspection: dict[str, Any]) -> str:
    """Give the signed deviations along the arc."""
    meaning, keys = "Unexplained" if "free" in inspection else "Deviations", ("least_mm", "mean_mm", "most_mm")
    rows = [("Arc from edge A", f"{'least':>8}{'mean':>8}{'most':>8}")]
    for each in inspection["stretches"]:
        sheet = f"{each['sheet']}, " if len(inspection["sheets"]) > 1 else ""
        first, last = each["arc_mm"]
        rows.append((f"{sheet}{first:.0f} to {last:.0f}", "".join(f"{each[key]:+z8.3f}" for key in keys)))
    return f"{meaning} in mm; + is towards the lamp\n{table(rows)}"


def _largest(error: dict[str, Any]) -> str:
    across, up = error["largest_at_mm"]
    return f"{error['largest_mm']:.3f} mm at Y {across:.1f}, Z {up:.1f}"
