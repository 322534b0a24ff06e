"""The short summaries that the commands print."""

from __future__ import annotations

import math
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cq_reflector.api.results import FoundTolerances
    from cq_reflector.geometry.model.part import Assembly
    from cq_reflector.solver.profile.profile import Profile
    from cq_reflector.solver.quality.results import ToleranceCost

Rows = list[tuple[str, str]]


def table(rows: Rows) -> str:
    """Set the rows in two columns, each a label and a text."""
    width = max(len(label) for label, _ in rows) + 2
    return "\n".join(f"{label:<{width}}{text}".rstrip() for label, text in rows)


def design_rows(profile: Profile) -> Rows:
    """Describe the product, the lamps, the mirror and the cassette."""
    from cq_reflector.solver.profile.end_mirrors import cassette_size

    product, lamp, used, shift = profile.product, profile.lamp, profile.reflector, profile.section.smoothing
    blanks = " + ".join(f"{round(sheet.blank_width, 2):g}" for sheet in profile.sheets)
    blanks = blanks if len(profile.sheets) == 1 else f"({blanks})"
    smoothed = f", smoothed by up to {shift.largest:.2f} mm" if shift else ""
    lamps = f"{lamp.power:g} W" if lamp.count == 1 else f"{lamp.count} × {lamp.power:g} W, {lamp.pitch:.4g} mm apart"
    start = f", start radius {profile.start_radius:.2f} mm" if lamp.count == 1 else ", one sheet for each lamp"
    width, height = cassette_size(profile)
    return [
        ("Product", f"{product.shape}, {product.width:.4g} × {product.height:.4g} × {product.length:g} mm{smoothed}"),
        ("Lamp" if lamp.count == 1 else "Lamps", f"{lamps}, at a height of {lamp.height:g} mm"),
        ("Mirror", f"{used.variant}, {used.method}, {used.material}{start}"),
        ("Blank", f"{profile.length:g} × {blanks} × {used.thickness:g} mm"),
        ("Cassette", f"{round(width, 1):g} mm wide and {round(height, 1):g} mm high, with its end plates"),
    ]


def report_rows(report: dict[str, Any]) -> Rows:
    """Give the main figures of report.json."""
    from cq_reflector.reporting import cost, heat

    light, limits = report["irradiance"], report["tolerances"]
    rows = [
        ("Ideal flux", f"{light['ideal_kw_m2']:.1f} kW/m², if the lamp were an endless line"),
        ("Cold and exact", traced(light["traced"])),
    ]
    if light["underside"]:
        rows.append(("Traced below", traced(light["underside"]["traced"])))
    misplaced = (f"{_percent(case['around'])} around at {case['offset_mm']:g} mm" for case in light["misplaced"])
    resized = (f"{_percent(case['around'])} around at {100 * (case['scale'] - 1):+.0f} %" for case in light["resized"])
    zones = f"profile {limits['profile_mm']:g} mm, lamp position {limits['lamp_position_mm']:g} mm"
    costliest = limits["causes"][0]
    rows += [
        ("Product off centre", ", ".join(misplaced)),
        *([("Play of the grate", _play(report["play"]))] if report["play"] else []),
        ("Product resized", ", ".join(resized)),
        ("Tolerances", f"{zones}, waviness {limits['waviness_mm']:g} mm in {limits['waviness_span_mm']:g} mm"),
        ("As made", f"95 % stay within {_percent(limits['around_95_percent'])} around"),
        (
            "Costliest error",
            f"{costliest['cause']}, which alone adds {100 * costliest['loss']:.1f} points at its worst",
        ),
    ]
    return [*rows, *heat.summary_rows(report), *cost.summary_rows(report)]


def verdict_rows(report: dict[str, Any]) -> Rows:
    """Give the figures in use, each requirement, the verdict, and what to change first."""
    verdict, in_use = report["verdict"], report["in_use"]
    lines = [
        f"{'met' if line['met'] else 'NOT MET':<9}{line['title']}: {line['value_text']}, {line['limit_text']}"
        for line in verdict["requirements"]
    ]
    count = verdict["cautions"]
    answer = "fit to build" + (f", with {count} caution{'s' * (count > 1)}" if count else "")
    answer += ", if its parts pass the checks of `build`" if report["size_mm"] is None else ""
    return [
        ("Verdict", answer if verdict["fit_to_build"] else "not fit to build yet"),
        ("In use", f"{traced(in_use)}, in 95 of 100 grills"),
        *(("" if number else "Requirements", line) for number, line in enumerate(lines)),
        *([("Change first", verdict["change_first"])] if verdict["change_first"] else []),
    ]


def comparison_rows(report: dict[str, Any]) -> Rows:
    """Set the result of the user's own mirror beside that of ours. Without such a mirror there are no rows."""
    if report["given_mirror"] is None:
        return []
    both = report["given_mirror"], report["irradiance"]["traced"] | {"product_w": report["power_w"]["product"]}
    cells = {
        "": ["Your mirror", "Our mirror"],
        "Mean flux": [f"{each['mean_kw_m2']:.1f} kW/m²" for each in both],
        "Spread": [_percent(each["spread"]) for each in both],
        "Uneven around": [_percent(each["around"]) for each in both],
        "Uneven, whole": [_percent(each["whole"]) for each in both],
        "On the product": [f"{each['product_w']:.0f} W" for each in both],
    }
    return [("", ""), *((label, f"{yours:<15}{ours}") for label, (yours, ours) in cells.items())]


def assembly_rows(kind: str, assembly: Assembly) -> Rows:
    """Describe what was built. `kind` says whether that is a grill or a heater."""
    from cq_reflector.reporting.subject import overall_size

    size = " × ".join(f"{round(each, 1):g}" for each in overall_size(assembly))
    inside = f", {assembly.chamber_volume:.1f} l inside" if assembly.chamber_volume else ""
    return [(kind.capitalize(), f"{size} mm, {assembly.mass:.2f} kg{inside}, {len(assembly.items)} different parts")]


def file_rows(folder: Path, files: list[Path]) -> Rows:
    """List the files that were written, and count those in each subfolder."""
    inside = [path.relative_to(folder).parts for path in files]
    folders = Counter(parts[0] for parts in inside if len(parts) > 1)
    lists = [f"{name}/ ({count})" for name, count in folders.items()], [parts[0] for parts in inside if len(parts) == 1]
    return [("Written to", str(folder)), *(("", ", ".join(names)) for names in lists if names)]


def inspection_rows(inspection: dict[str, Any]) -> Rows:
    """Give the verdict on a made part, the figures that it rests on, and every note on the measurement."""
    deviation, waves, zone = inspection["deviation"], inspection["waviness"], inspection["profile_tolerance_mm"]
    strays = f"; {inspection['stray_points']} stray points are left out" if inspection["stray_points"] else ""
    probe = f", as centres of a {inspection['probe_diameter_mm']:g} mm ball" if inspection["probe_diameter_mm"] else ""
    return [
        ("Result", "PASS" if inspection["passed"] else f"FAIL for its {' and its '.join(inspection['failures'])}"),
        ("Measured", f"{inspection['points']} points on {', '.join(inspection['sheets'])}{probe}{strays}"),
        ("Deviation", f"{_largest(deviation)}; {deviation['rms_mm']:.3f} mm rms"),
        ("Allowed", f"±{zone / 2:g} mm, in a profile zone of {zone:g} mm"),
        ("Waviness", f"{_largest(waves)}; uncertain by {waves['uncertainty_mm']:.3f} mm"),
        ("Allowed", f"{waves['limit_mm']:g} mm within any {waves['span_mm']:g} mm of the profile"),
        ("Traced as made", traced(inspection["traced"]["measured"])),
        ("Traced as drawn", traced(inspection["traced"]["nominal"])),
        *(("Note", note) for note in inspection["notes"]),
    ]


def tolerance_keys(found: FoundTolerances, allowed_loss: float) -> str:
    """Give text to paste into the design file."""
    return (
        f"# As drawn, the heat is uneven by {_percent(found.nominal)} around.\n"
        f"# The errors that no tolerance controls, such as those of the lamp, raise that to {_percent(found.floor)}.\n"
        f"# With the tolerances below as well, 95 % of grills stay within {_percent(found.worst)}.\n"
        f"# So they cost {100 * found.loss:.1f} points, and tracing.allowed_loss allows {100 * allowed_loss:g}.\n"
        f"[tolerances]\nprofile = {found.profile:g}\nlamp_position = {found.lamp_position:g}"
    )


def gauge_keys(cost: ToleranceCost, allowed_loss: float) -> str:
    """Give comments with the keys for a lamp that is set by the gauge alone. `cost` is that of the gauge's zone."""
    allowed = max(allowed_loss, math.ceil(100 * cost.own_loss) / 100)
    return (
        f"# The setting gauge holds the lamp only within {cost.lamp_position:g} mm. With the value above,\n"
        "# the workshop must measure the lamp's place. To use the gauge alone, take the values below.\n"
        f"# Then 95 % of grills stay within about {_percent(cost.worst)}.\n"
        f"#   tolerances.lamp_position = {cost.lamp_position:g}\n"
        f"#   tracing.allowed_loss = {allowed:g}"
    )


def _largest(error: dict[str, Any]) -> str:
    across, up = error["largest_at_mm"]
    return f"{error['largest_mm']:.3f} mm at Y {across:.1f}, Z {up:.1f}"


def traced(flux: dict[str, Any]) -> str:
    evenness = f"spread {_percent(flux['spread'])}, around {_percent(flux['around'])}, whole {_percent(flux['whole'])}"
    return f"{flux['mean_kw_m2']:.1f} kW/m², {evenness}"


def _play(play: dict[str, Any]) -> str:
    return f"its marks are up to {play['worst_mm']:.1f} mm off, and likely within {play['likely_mm']:.1f} mm"


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.1f} %"
