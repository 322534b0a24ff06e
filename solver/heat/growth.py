"""The two temperatures that the solids are built for. They come from the profile alone, without a trace."""

import math
from functools import lru_cache

import numpy as np

from cq_reflector.solver.heat.enclosure import ControlBay, Enclosure, Vents
from cq_reflector.solver.heat.loads import ideal_loads
from cq_reflector.solver.heat.network import ROOM
from cq_reflector.solver.heat.parts import HeatModel
from cq_reflector.solver.profile.profile import Profile, both_faces

__all__ = ["CUT_OUT_MARGIN", "HIGHEST_CUT_OUT", "ROOM", "cut_out_temperature", "mean_mirror_temperature"]

CUT_OUT_MARGIN = 30.0
"""A cut-out opens at least this far above the temperature of steady use, so that it does not open too early, K."""
LOWEST_CUT_OUT, HIGHEST_CUT_OUT, CUT_OUT_STEP = 100.0, 300.0, 10.0
"""The range and the steps in which bimetal cut-outs with a ceramic case are typically sold, °C."""


@lru_cache(maxsize=16)
def mean_mirror_temperature(profile: Profile) -> float:
    """Return the mean temperature of the warmest sheet, °C, when the lamps stay on in an empty grill.

    The cassette leaves room for the growth at this temperature. The sheets of a heater in the open air stay cooler.
    """
    empty = HeatModel(profile, typical_enclosure(profile)).steady(ideal_loads(profile), food_present=0.0)
    return float(max(sheet.mean() for sheet in empty.sheets))


def cut_out_temperature(profile: Profile, enclosure: Enclosure) -> float:
    """Return the temperature at which the cut-out on the partition of the control bay opens, °C."""
    parts = HeatModel(profile, enclosure).steady(ideal_loads(profile)).parts
    wanted = CUT_OUT_STEP * math.ceil((parts.get("partition", parts["walls"]) + CUT_OUT_MARGIN) / CUT_OUT_STEP)
    return min(max(wanted, LOWEST_CUT_OUT), HIGHEST_CUT_OUT)


def typical_enclosure(profile: Profile, wall_thickness: float = 0.5) -> Enclosure:
    """Return the published grill's chamber, grown as far as these mirrors, lamps and product need.

    It stands in for the real box where only the profile is known.
    """
    held = np.concatenate([both_faces(profile.sheets), profile.section.outline])
    across, up = np.ptp(held, axis=0)
    length = max(403.0, max(profile.lamp.tube_length, profile.length, profile.product.length) + 80)
    width, height = max(215.0, across + 50), max(145.0, up + 35)
    bay = ControlBay(length=70.0, vents=Vents(inlet=1500.0, outlet=1500.0, rise=0.8 * height))
    return Enclosure(
        length=length,
        width=width,
        height=height,
        wall_thickness=wall_thickness,
        door_area=0.7 * length * height,
        door_thickness=3.0,
        vents=Vents(inlet=1000.0, outlet=1000.0, rise=0.7 * height),
        bay=bay,
    )
