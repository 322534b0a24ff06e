"""The short summaries that the commands print."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cq_reflector.geometry.model.part import Assembly
    from cq_reflector.solver.profile.profile import Profile
    from cq_reflector.solver.quality.tolerance import ToleranceCost

Rows = list[tuple[str, str]]


def table(rows: Rows) -> str:
    width = max(len(label) for label, _ in rows) + 2
    return "\n".join(f"{label:<{width}}{text}" for label, text in rows)


def mirror_rows(profile: Profile) -> Rows:
    product, used = profile.product, profile.reflector
    blanks = " + ".join(f"{round(sheet.blank_width, 2):g}" for sheet in profile.sheets)
    blanks = blanks if len(profile.sheets) == 1 else f"({blanks})"
    shift = profile.section.smoothing
    smoothed = f", smoothed by up to {shift.largest:.2f} mm" if shift else ""
    return [
        ("Product", f"{product.shape}, {product.width:.4g} × {product.height:.4g} × {product.length:g} mm{smoothed}"),
        ("Reflector", f"{used.variant}, {used.method}, {used.material}, start radius {profile.start_radius:.2f} mm"),
        ("Blank", f"{profile.length:g} × {blanks} × {used.thickness:g} mm"),
    ]


def report_rows(report: dict[str, Any]) -> Rows:
    """From the content of report.json."""
    from cq_reflector.reporting import cost, heat

    light, limits = report["irradiance"], report["tolerances"]
    rows = [
        ("Ideal flux", f"{light['ideal_kw_m2']:.1f} kW/m², under an endless line"),
        ("Traced flux", _traced(light["traced"])),
    ]
    if light["underside"]:
        rows.append(("Traced below", _traced(light["underside"]["traced"])))
    return [
        *rows,
        (
            "Tolerances",
            f"profile {limits['profile_mm']:g} mm and lamp position {limits['lamp_position_mm']:g} mm"
            f" keep 95 % of grills within {_percent(limits['around_95_percent'])} around",
        ),
        *heat.summary_rows(report),
        *cost.summary_rows(report),
    ]


def grill_rows(grill: Assembly) -> Rows:
    return [("Grill", f"{grill.mass:.2f} kg, {grill.chamber_volume:.1f} l inside, {len(grill.items)} different parts")]


def file_rows(folder: Path, files: list[Path]) -> Rows:
    inside = [path.relative_to(folder).parts for path in files]
    folders = Counter(parts[0] for parts in inside if len(parts) > 1)
    lists = [f"{name}/ ({count})" for name, count in folders.items()], [parts[0] for parts in inside if len(parts) == 1]
    return [("Written to", str(folder)), *(("", ", ".join(names)) for names in lists if names)]


def inspection_rows(inspection: dict[str, Any]) -> Rows:
    deviation, zone = inspection["deviation"], inspection["profile_tolerance_mm"]
    across, up = deviation["largest_at_mm"]
    return [
        ("Result", "PASS" if inspection["passed"] else "FAIL"),
        ("Measured", f"{inspection['points']} points on {', '.join(inspection['sheets'])}"),
        (
            "Deviation",
            f"{deviation['largest_mm']:.3f} mm at Y {across:.1f}, Z {up:.1f}; {deviation['rms_mm']:.3f} mm rms",
        ),
        ("Allowed", f"±{zone / 2:g} mm, in a profile zone of {zone:g} mm"),
        ("Traced as made", _traced(inspection["traced"]["measured"])),
        ("Traced as drawn", _traced(inspection["traced"]["nominal"])),
    ]


def tolerance_keys(found: ToleranceCost, allowed_loss: float) -> str:
    """Text to paste into the design file."""
    return (
        f"# A true grill is uneven by {_percent(found.nominal)} around. Made within these tolerances, 95 % of grills\n"
        f"# stay within {_percent(found.worst)}: a loss of {100 * found.loss:.1f} points,"
        f" of {100 * allowed_loss:g} allowed by tracing.allowed_loss.\n"
        f"[tolerances]\nprofile = {found.profile:g}\nlamp_position = {found.lamp_position:g}"
    )


def _traced(flux: dict[str, Any]) -> str:
    evenness = f"uneven by {_percent(flux['around'])} around and {_percent(flux['whole'])} over the whole"
    return f"{flux['mean_kw_m2']:.1f} kW/m², {evenness}"


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.1f} %"
