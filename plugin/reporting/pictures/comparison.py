"""The figure of two designs. It uses no pyplot, so it leaves the user's backend and windows alone."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from cq_reflector.reporting.chart import COOL, GREY, HOT
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.tracing.result import FluxMap

Lit = tuple[Profile, FluxMap]
"""A profile, and the flux that it puts on the top of its product."""


def comparison_figure(old: Lit, new: Lit) -> Figure:
    """Draw both sections on one grate, and beside them both fluxes around the product, as the report averages them."""
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    section = figure.add_subplot(1, 2, 1, title="Mirror and product", xlabel="Y, mm (the front is on the left)")
    section.set(ylabel="Height above the grate, mm")
    section.set_aspect("equal", adjustable="datalim")
    section.axhline(0, color=GREY, linewidth=1)
    light = figure.add_subplot(1, 2, 2, title="Flux as drawn", ylabel="kW/m²")
    light.set(xlabel="Around the top, mm from its middle (the front is on the left)")
    # The old lines are wider and lie below, so that both show where they are the same.
    for label, (profile, flux), colour, width in (("old", old, COOL, 3.5), ("new", new, HOT, 1.4)):
        lift, lamp = np.array([0, profile.lamp.height]), profile.lamp
        line: dict[str, Any] = {"color": colour, "linewidth": width}
        for sheet in profile.sheets:
            section.plot(*(sheet.points + lift).T, **line)
        section.add_patch(Polygon(profile.section.outline + lift, fill=False, **line))
        for place in lamp.places:
            section.add_patch(Circle((place, lamp.height), lamp.tube_diameter / 2, fill=False, **line))
        count = len(flux.strips)
        strips = np.column_stack(
            [profile.section.arc[-1] * (0.5 - (np.arange(count) + 0.5) / count), flux.strips.mean(axis=1)]
        )
        places, around = (flux.window.means(count) @ strips).T
        light.plot(places, around, label=f"{label}: mean {flux.mean:.1f} kW/m²", **line)
    light.set_ylim(bottom=0)
    light.legend(frameon=False, loc="best")
    for axes in (section, light):
        axes.grid(color="#e6e8eb", linewidth=0.6)
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
    return figure
