"""The section of a workpiece, coloured by its temperature, as the text of an SVG picture."""

import numpy as np

from cq_reflector.reporting.pictures.colours import flux_colours
from cq_reflector.reporting.pictures.figures import BAR_STEPS, in_hex
from cq_reflector.reporting.pictures.plot import Plot, padded
from cq_reflector.reporting.workpiece import WorkpieceStudy

STRIDE = 2
"""A cell of the picture joins this many cells of the mesh each way."""
FLATTEST_TO_SCALE = 0.15
"""A section whose height is less than this share of its width is drawn higher than it is."""


def temperature_map(study: WorkpieceStudy) -> str:
    """Draw the section at the end. On a belt it is the section along the way, where each place is at another time."""
    found = study.warming
    nodes = found.body.nodes - (0, found.body.nodes[..., 1].min())
    temperatures, label = found.temperatures[-1].reshape(nodes.shape[:2]), "Y, mm (the front is on the left)"
    if study.belt:
        nodes = np.stack(np.broadcast_arrays(study.belt.speed * found.times[:, None], nodes[0, :, 1]), axis=-1)
        temperatures, label = found.temperatures[:, : nodes.shape[1]], "Way through the zone, mm"
    kept = np.ix_(*(np.unique(np.r_[0:count:STRIDE, count - 1]) for count in nodes.shape[:2]))
    nodes, temperatures = nodes[kept], temperatures[kept]
    across, up = nodes[..., 0], nodes[..., 1]
    plot = Plot(
        label, "Height, mm", padded(across), padded(up), to_scale=np.ptp(up) > FLATTEST_TO_SCALE * np.ptp(across)
    )
    middle, reach = (temperatures.max() + temperatures.min()) / 2, max(np.ptp(temperatures) / 2, 2.0)
    for column, layer in np.ndindex(len(nodes) - 1, nodes.shape[1] - 1):
        corners = column + np.array([0, 1, 1, 0]), layer + np.array([0, 0, 1, 1])
        plot.area(nodes[corners], in_hex(flux_colours(temperatures[corners].mean() - middle, reach)))
    levels = np.linspace(-reach, reach, BAR_STEPS)
    labels = [f"{middle + level:.0f} °C" if step % 5 == 0 else "" for step, level in enumerate(levels)]
    return plot.svg(list(zip(map(in_hex, flux_colours(levels, reach)), labels, strict=True)))
