"""The figure that `plot_family` gives. It uses no pyplot, so it leaves the user's backend and windows alone."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from cq_reflector.reporting.chart import COOL, FOOD, GREY, HOT
from cq_reflector.solver.profile.profile import Profile


def family_figure(profiles: Sequence[Profile]) -> Figure:
    """Draw members of one family over the product that they all light alike."""
    lamp, legend_rows = profiles[0].lamp, np.ceil(len(profiles) / 2)
    figure = Figure(figsize=(6.4, 4.2))
    figure.subplots_adjust(left=0.12, right=0.97, bottom=0.12, top=0.97 - 0.05 * legend_rows)
    axes = figure.add_subplot(xlabel="Y, mm (the front is on the left)", ylabel="Z, mm", axisbelow=True)
    axes.grid(color="#e6e8eb", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_aspect("equal", adjustable="datalim")
    axes.axhline(-lamp.height, color=GREY, linewidth=1)
    axes.add_patch(Polygon(profiles[0].section.outline, color=FOOD, linewidth=0))
    for place in lamp.places:
        axes.add_patch(Circle((place, 0), lamp.tube_diameter / 2, fill=False, color=COOL, zorder=3))
        axes.add_patch(Circle((place, 0), lamp.filament_diameter / 2, color=HOT, zorder=3))
    for profile in profiles:
        axes.plot(*profile.points.T, label=f"start radius {profile.start_radius:.1f}, blank {profile.blank_width:.0f}")
    axes.margins(y=0.12)
    figure.legend(loc="upper center", ncols=2, frameon=False, fontsize="small")
    return figure
