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
LABELS = 15
"""The least width of the first column, so that the parts of a summary line up."""


def table(rows: Rows) -> str:
    """Set the rows in two columns, each a label and a text."""
    width = max(LABELS, *(len(label) for label, _ in rows)) + 2
    return "\n".join(f"{label:<{width}}{text}".rstrip() for label, text in rows)


def design_rows(profile: Profile) -> Rows:
    """Describe the product, the lamps, the mirror and the cassette."""
    from cq_reflector.solver.profile.end_mirrors import cassette_size

    product, lamp, used, shift = profile.product, profile.lamp, profile.reflector, profile.section.smoothing
    blanks = " + ".join(f"{round(sheet.blank_width, 2):g}" for sheet in profile.sheets)
    blanks = blanks if len(profile.sheets) == 1 else f"({blanks})"
    smoothed = f", smoothed by up to {shift.largest:.2f} mm" if shift else ""
    rated = f"{lamp.rated_power:.0f} W rated ({lamp.power:.0f} W of light)"
    across, up = (
        "{:g}–{:g}".format(*ends) if ends else f"{size:.4g}"
        for ends, size in ((product.width_range, product.width), (product.height_range, product.height))
    )
    lamps = rated if lamp.count == 1 else f"{lamp.count} × {rated}, {lamp.pitch:.4g} mm apart"
    start = f", start radius {profile.start_radius:.2f} mm" if lamp.count == 1 else ", one sheet for each lamp"
    width, height = cassette_size(profile)
    return [
        ("Product", f"{product.shape}, {across} × {up} × {product.length:g} mm{smoothed}"),
        ("Lamp" if lamp.count == 1 else "Lamps", f"{lamps}, at a height of {lamp.height:g} mm"),
        ("Mirror", f"{used.variant}, {used.method}, {used.material}{start}"),
        ("Blank", f"{profile.length:g} × {blanks} × {used.thickness:g} mm, as trimmed after forming"),
        ("Cassette", f"{round(width, 1):g} mm wide and {round(height, 1):g} mm high, with its end plates"),
    ]


def report_rows(report: dict[str, Any]) -> Rows:
    """Give the main figures of report.json."""
    from cq_reflector.reporting import belt, cost, heat, workpiece

    light, limits, largest = report["irradiance"], report["tolerances"], report["largest_product"]
    zones = f"profile {limits['profile_mm']:g} mm, lamp position {limits['lamp_position_mm']:g} mm"
    rows = [("Cold and exact", traced(light["traced"]))]
    if light["underside"]:
        rows.append(("Underside", traced(light["underside"]["traced"])))
    if largest:
        size = f"{largest['width_mm']:g} mm wide and {largest['height_mm']:g} mm high"
        rows.append(("Largest product", f"{size}, loaded from the {largest['loaded_from']}"))
    rows += [
        ("Tolerances", f"{zones}, waviness {limits['waviness_mm']:g} mm in {limits['waviness_span_mm']:g} mm"),
        ("Costliest error", limits["causes"][0]["cause"]),
    ]
    return [*rows, *(row for section in (belt, workpiece, heat, cost) for row in section.summary_rows(report))]


def verdict_rows(report: dict[str, Any]) -> Rows:
    """Give the figures in use, each requirement, the verdict, and what to change first."""
    verdict, in_use = report["verdict"], report["in_use"]
    lines = [
        f"{'met' if line['met'] else 'NOT MET':<9}{line['title']}: {line['value_text']}, {line['limit_text']}"
        for line in verdict["requirements"]
    ]
    count = verdict["cautions"]
    answer = "fit to build" + (f", with {count} caution{'s' * (count > 1)}" if count else "")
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


def tolerance_keys(found: FoundTolerances, allowed_loss: float) -> str:
    """Give text to paste into the design file."""
    return (
        f"# As drawn, the heat is uneven by {_percent(found.nominal)} around.\n"
        f"# The errors that no tolerance controls, such as those of the lamp, raise that to {_percent(found.floor)}.\n"
        f"# With the tolerances below as well, 95 % of grills stay within {_percent(found.worst)}.\n"
        f"# So they cost {100 * found.loss:.1f} points, and tracing.allowed_loss allows {100 * allowed_loss:g}.\n"
        f"[tolerances]\nprofile = {found.profile:g}\nlamp_position = {found.lamp_position:g}"
    )


def seat_keys(cost: ToleranceCost, allowed_loss: float) -> str:
    """Give comments with the keys for a lamp that only lies in its seats. `cost` is that of the seats' zone."""
    allowed = max(allowed_loss, math.ceil(100 * cost.own_loss) / 100)
    return (
        f"# Its seats hold the lamp only within {cost.lamp_position:g} mm. With the value above, the workshop\n"
        "# must measure the lamp's place. To rely on the seats alone, take the values below.\n"
        f"# Then 95 % of grills stay within about {_percent(cost.worst)}.\n"
        f"#   tolerances.lamp_position = {cost.lamp_position:g}\n"
        f"#   tracing.allowed_loss = {allowed:g}"
    )


def traced(flux: dict[str, Any]) -> str:
    evenness = f"spread {_percent(flux['spread'])}, around {_percent(flux['around'])}, whole {_percent(flux['whole'])}"
    return f"{flux['mean_kw_m2']:.1f} kW/m², {evenness}"


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.1f} %"
