"""The report's figures. They use no pyplot, so they leave the user's backend and windows alone."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from cq_reflector.reporting.chart import COOL, FOOD, GREY, HOT, INK, Chart
from cq_reflector.solver.arrays import arc_lengths
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.tracing.result import FluxMap

SIZE = (6.4, 4.2)
RAYS_PER_RADIAN = 9
ARC_LABEL = "Around the top, mm from the back edge"


def section_figure(profile: Profile) -> Figure:
    figure, axes = _section_axes(profile)
    for sheet in profile.sheets:
        count = max(3, round(np.ptp(sheet.phi) * RAYS_PER_RADIAN))
        picks = np.searchsorted(sheet.phi, np.linspace(sheet.phi[0], sheet.phi[-1], 2 * count + 1)[1::2])
        paths = np.stack([np.zeros((count, 2)), sheet.points[picks], sheet.targets[picks]], axis=1)
        axes.add_collection(LineCollection(list(paths[:, :2]), color=GREY, linewidth=0.3, zorder=1))
        axes.add_collection(LineCollection(list(paths[:, 1:]), color=HOT, linewidth=0.6, zorder=1))
        metal = np.concatenate([sheet.points[::8], sheet.points[-1:], sheet.back_points[::-8], sheet.back_points[:1]])
        axes.add_patch(Polygon(metal, color=INK, linewidth=0.6))
    axes.autoscale_view()
    return figure


def family_figure(profiles: Sequence[Profile]) -> Figure:
    """Members of one family, over the product that they all light alike."""
    figure, axes = _section_axes(profiles[0])
    for profile in profiles:
        axes.plot(*profile.points.T, label=f"start radius {profile.start_radius:.1f}, blank {profile.blank_width:.0f}")
    axes.margins(y=0.12)
    figure.subplots_adjust(top=0.97 - 0.05 * np.ceil(len(profiles) / 2))
    figure.legend(loc="upper center", ncols=2, frameon=False, fontsize="small")
    return figure


def flux_figure(profile: Profile, traced: FluxMap, bare: FluxMap) -> Figure:
    """Ideal curves are dashed, and traced cells are solid steps."""
    figure, axes = _axes(ARC_LABEL, "Irradiance, kW/m²")
    flux, edges = profile.flux, np.linspace(0, profile.flux.arc[-1], len(traced.total) + 1)
    for name, colour in (("total", INK), ("reflected", HOT), ("direct", COOL)):
        axes.stairs(getattr(traced, name).mean(axis=1), edges, baseline=None, color=colour, label=f"traced {name}")
        axes.plot(flux.arc[::8], getattr(flux, name)[::8], "--", color=colour, linewidth=0.8, label=f"ideal {name}")
    axes.stairs(bare.total.mean(axis=1), edges, fill=True, color=GREY, alpha=0.25, label="traced, no mirror")
    axes.set(xlim=edges[[0, -1]], ylim=(0, None))
    figure.subplots_adjust(top=0.86)
    figure.legend(loc="upper center", ncols=4, frameon=False, fontsize="small")
    return figure


def heat_figure(profile: Profile, flux: FluxMap, *, underside: bool = False) -> Figure:
    section, half_length = profile.section, profile.product.length / 2
    figure, axes = _axes("Along the lamp, X, mm", "Around the underside, mm from the front" if underside else ARC_LABEL)
    around = np.linspace(0, arc_lengths(section.underside if underside else section.top)[-1], len(flux.total) + 1)
    along = np.linspace(-half_length, half_length, flux.total.shape[1] + 1)
    # At least ±15 % of colour, so that an even map looks even.
    low, high = min(flux.total.min(), 0.85 * flux.mean), max(flux.total.max(), 1.15 * flux.mean)
    mesh = axes.pcolormesh(along, around, flux.total, cmap="inferno", vmin=low, vmax=high, edgecolors="face")
    figure.colorbar(mesh, label="Traced irradiance, kW/m²")
    axes.grid(False)
    return figure


def chart_figure(chart: Chart) -> Figure:
    figure, axes = _axes(chart.x_label, chart.y_label)
    for line in chart.lines:
        axes.plot(line.x, line.y, color=line.colour, linestyle=line.style, label=line.label)
    axes.legend(frameon=False)
    return figure


def _axes(x_label: str, y_label: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=SIZE)
    figure.subplots_adjust(left=0.12, right=0.97, bottom=0.12, top=0.97)
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label, axisbelow=True)
    axes.grid(color="#e6e8eb", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def _section_axes(profile: Profile) -> tuple[Figure, Axes]:
    figure, axes = _axes("Y, mm (the front is on the left)", "Z, mm")
    axes.set_aspect("equal", adjustable="datalim")
    axes.axhline(-profile.lamp.height, color=GREY, linewidth=1)
    axes.add_patch(Polygon(profile.section.outline, color=FOOD, linewidth=0))
    axes.add_patch(Circle((0, 0), profile.lamp.tube_diameter / 2, fill=False, color=COOL, zorder=3))
    axes.add_patch(Circle((0, 0), profile.lamp.filament_diameter / 2, color=HOT, zorder=3))
    return figure, axes
