"""The report's figures, each as the text of an SVG picture."""

from collections.abc import Sequence

import numpy as np

from cq_reflector.reporting.chart import COOL, FOOD, GREY, HOT, INK, Chart
from cq_reflector.reporting.pictures.colours import flux_colours, scale_reach
from cq_reflector.reporting.pictures.plot import Plot, padded
from cq_reflector.solver.arrays import Array, arc_lengths
from cq_reflector.solver.profile.profile import Profile, both_faces
from cq_reflector.solver.tracing.result import FluxMap

RAYS_PER_RADIAN = 9
BAR_STEPS = 21
PALE = "#d9dce0"
GOLD = "#b8912f"
ARC_LABEL = "Around the top, mm from the back edge"


def section_figure(profile: Profile) -> str:
    """Draw the sheets, the lamps and the product, with rays from the lamps' axes to where the mirror aims them."""
    lamp, shown = profile.lamp, np.concatenate([both_faces(profile.sheets), profile.section.outline])
    plot = Plot("Y, mm (the front is on the left)", "Z, mm", padded(shown[:, 0]), padded(shown[:, 1]), to_scale=True)
    for sheet in profile.sheets:
        count = max(3, round(np.ptp(sheet.phi) * RAYS_PER_RADIAN / np.sqrt(lamp.count)))
        picks = np.searchsorted(sheet.phi, np.linspace(sheet.phi[0], sheet.phi[-1], 2 * count + 1)[1::2])
        picks = picks[lamp.emitter.pattern(sheet.phi[picks]) > 0]
        for point, target in zip(sheet.points[picks], sheet.targets[picks], strict=True):
            plot.line(np.array([(sheet.lamp_y, 0), point]), GREY, 0.4, label="from the lamp")
            plot.line(np.array([point, target]), HOT, 0.7, label="reflected")
    plot.line(np.array([(plot.low[0], -lamp.height), (plot.low[0] + plot.span[0], -lamp.height)]), GREY, 1)
    plot.area(profile.section.outline, FOOD, "product")
    for sheet in profile.sheets:
        plot.line((sheet.points + sheet.back_points) / 2, INK, 2, label="mirror")
    turn = np.linspace(0, 2 * np.pi, 33)
    circle = np.column_stack([np.cos(turn), np.sin(turn)]) / 2
    for place in lamp.places:
        plot.line(lamp.tube_diameter * circle + (place, 0), COOL, 1.2)
        plot.area(lamp.filament_diameter * circle + (place, 0), HOT)
        if lamp.emitter.coat:
            plot.line(lamp.tube_diameter * circle[:17] + (place, 0), GOLD, 3, label=f"{lamp.coating} coating")
    return plot.svg()


def flux_figure(profile: Profile, traced: FluxMap, bare: FluxMap) -> str:
    """Draw the flux around the top, averaged along the product, beside the flux that is wanted."""
    arc = float(profile.section.arc[-1])
    wanted, edges = traced.mean * traced.wanted, np.linspace(0, arc, len(traced.total) + 1)
    highest = max(wanted.max(), traced.total.mean(axis=1).max(), bare.total.mean(axis=1).max())
    plot = Plot(ARC_LABEL, "Flux, kW/m²", (0, arc), (0, 1.08 * highest))

    def steps(values: Array) -> Array:
        return np.column_stack([np.repeat(edges, 2)[1:-1], np.repeat(values, 2)])

    plot.area(np.vstack([(0, 0), steps(bare.total.mean(axis=1)), (arc, 0)]), PALE, "with no mirror")
    plot.line(steps(traced.direct.mean(axis=1)), COOL, label="direct")
    plot.line(steps(traced.reflected.mean(axis=1)), HOT, label="reflected")
    plot.line(steps(traced.total.mean(axis=1)), INK, 2, label="total")
    plot.line(steps(wanted), INK, 1, "dashed", "wanted")
    return plot.svg()


def heat_map(profile: Profile, flux: FluxMap, *, underside: bool = False) -> str:
    """Draw a surface of the product unrolled, with each cell coloured by its deviation from the wanted flux."""
    section, half_length, deviation = profile.section, profile.product.length / 2, flux.deviation
    arc = float(arc_lengths(section.underside if underside else section.top)[-1])
    label = f"Around, mm from the {'front' if underside else 'back'} edge"
    plot = Plot(label, "Along the lamp, X, mm", (0, arc), (-half_length, half_length))
    around = np.linspace(0, arc, deviation.shape[0] + 1)
    along = np.linspace(-half_length, half_length, deviation.shape[1] + 1)
    reach = scale_reach(deviation)
    colours = flux_colours(deviation, reach)
    for row, column in np.ndindex(deviation.shape):
        corners = np.column_stack([around[row + np.array([0, 1, 1, 0])], along[column + np.array([0, 0, 1, 1])]])
        plot.area(corners, in_hex(colours[row, column]))
    levels = np.linspace(-reach, reach, BAR_STEPS)
    labels = [f"{100 * level:+g} %".replace("-", "−") if step % 5 == 0 else "" for step, level in enumerate(levels)]
    labels[BAR_STEPS // 2] = "as wanted"
    return plot.svg(list(zip(map(in_hex, flux_colours(levels, reach)), labels, strict=True)))


def chart_figure(chart: Chart) -> str:
    """Draw the lines that a section of the report asks for."""
    x, y = np.concatenate([line.x for line in chart.lines]), np.concatenate([line.y for line in chart.lines])
    plot = Plot(chart.x_label, chart.y_label, padded(x, 0), padded(y))
    for line in chart.lines:
        plot.line(np.column_stack([line.x, line.y]), line.colour, style=line.style, label=line.label)
    return plot.svg()


def outline_figure(used: Array, held: Sequence[Array], places: Sequence[Sequence[float]]) -> str:
    """Draw the outline as it is used over all that its file held, with a ring at each place that has a note."""
    shown = np.concatenate([used, *held])
    plot = Plot("Across, mm", "Up, mm", padded(shown[:, 0]), padded(shown[:, 1]), to_scale=True)
    plot.area(used, "#f6e9e1")
    for curve in held:
        if len(curve) > 1 and not np.array_equal(curve, used):
            plot.line(curve, GREY, 3.5, label="in the file")
        else:
            plot.dots(curve, GREY, label="points in the file")
    plot.line(np.vstack([used, used[:1]]), HOT, 1.4, label="as used")
    for place in places:
        plot.ring(place, 8, COOL, "see the notes")
    return plot.svg()


def in_hex(colour: Array) -> str:
    return "#" + bytes((255 * colour).round().astype(np.uint8)).hex()
