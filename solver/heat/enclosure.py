"""The box around the cassette, as plainly as the network of temperatures needs it. Sizes are in mm and areas in mm²."""

from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.profile.profile import Profile, both_faces

CONTROLS_RATING = 125.0
"""The ambient temperature for which the regulator, the timer and the pilot lamp are bought, °C. It is marked T125."""


@dataclass(frozen=True, kw_only=True)
class Vents:
    """The openings through which warm air rises: their free areas, and the height of the outlet above the inlet."""

    inlet: float
    outlet: float
    rise: float


@dataclass(frozen=True, kw_only=True)
class ControlBay:
    """The space for the controls, beside one end wall of the chamber. It is as wide and as high as the chamber.

    `length` runs along the lamp. If it is `shielded`, a second bright sheet stands between the chamber's wall and the
    controls, with air on both of its sides.
    """

    length: float
    vents: Vents
    shielded: bool
    rating: float = CONTROLS_RATING


@dataclass(frozen=True, kw_only=True)
class Enclosure:
    """The chamber as a box of single steel walls: its inside sizes along X, Y and Z, and its door's pane."""

    length: float
    width: float
    height: float
    wall_thickness: float
    door_area: float
    door_thickness: float
    vents: Vents
    bay: ControlBay | None


def typical_enclosure(profile: Profile, wall_thickness: float = 0.5) -> Enclosure:
    """Return the published grill's chamber, grown as far as these mirrors, lamps and product need.

    It stands in for the real box where only the profile is known.
    """
    held = np.concatenate([both_faces(profile.sheets), profile.section.outline])
    across, up = np.ptp(held, axis=0)
    length = max(403.0, max(profile.lamp.tube_length, profile.length, profile.product.length) + 80)
    width, height = max(215.0, across + 50), max(145.0, up + 35)
    bay = ControlBay(length=70.0, vents=Vents(inlet=1500.0, outlet=1500.0, rise=0.8 * height), shielded=True)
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
