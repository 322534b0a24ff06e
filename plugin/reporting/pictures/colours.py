"""The colours of a flux map, in the report and in CQ-editor: blue is too little, yellow is right, red is too much."""

import numpy as np

from cq_reflector.solver.arrays import Array

STOPS = np.array([(52, 104, 184), (150, 196, 226), (255, 238, 170), (248, 156, 84), (204, 44, 36)]) / 255
REACHES = (0.25, 0.5, 1.0)
"""The deviations at which the scale may end. It never ends under 25 %, so that an even map looks even."""


def scale_reach(deviation: Array) -> float:
    """Give the deviation that gets the strongest colour."""
    return next((reach for reach in REACHES if np.abs(deviation).max() <= reach), REACHES[-1])


def flux_colours(deviation: Array, reach: float) -> Array:
    """Give red, green and blue, from 0 to 1, for each deviation from the wanted flux."""
    stations = np.linspace(-reach, reach, len(STOPS))
    return np.stack([np.interp(deviation, stations, channel) for channel in STOPS.T], axis=-1)
