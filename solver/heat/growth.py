"""How warm the mirror sheets get on average, from the profile alone. The cassette leaves room for that growth."""

import numpy as np
from scipy.optimize import brentq

from cq_reflector.solver.profile.profile import Profile

ROOM = 20.0


def mean_mirror_temperature(profile: Profile) -> float:
    """Return the mean temperature of the warmest sheet in steady use inside a grill, °C."""
    air = ROOM + 150 * (profile.lamp.power * profile.lamp.count / 1000) ** 0.7
    flux = max(
        (1 - profile.reflectance) * profile.lamp.power * np.ptp(sheet.phi) / (2 * np.pi) / sheet.blank_width
        for sheet in profile.sheets
    ) / (profile.length * 1e-6)
    return float(
        brentq(lambda t: 16 * (t - air) + 0.34 * 5.67e-8 * ((t + 273) ** 4 - (air + 273) ** 4) - flux, air - 1, 1e5)
    )
