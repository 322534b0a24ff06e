"""The box around the cassette, as plainly as the network of temperatures needs it. Sizes are in mm and areas in mm²."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Vents:
    """The openings through which warm air rises: their free areas, and the height of the outlet above the inlet."""

    inlet: float
    outlet: float
    rise: float


@dataclass(frozen=True, kw_only=True)
class ControlBay:
    """The space beside one end wall of the chamber, behind a heat shield. It is as wide and as high as the chamber.

    `length` runs along the lamp.
    """

    length: float
    vents: Vents


@dataclass(frozen=True, kw_only=True)
class Casing:
    """An outer skin around the chamber and the bay: its sizes along X, Y and Z, and its door's pane.

    Its `fans` stand in the inlets. They blow the room's air over the controls and the bay, and then along the chamber.
    """

    length: float
    width: float
    height: float
    door_area: float
    vents: Vents
    fans: int


@dataclass(frozen=True, kw_only=True)
class Enclosure:
    """The chamber as a box of single steel walls: its inside sizes along X, Y and Z, and the pane that closes it."""

    length: float
    width: float
    height: float
    wall_thickness: float
    door_area: float
    door_thickness: float
    vents: Vents
    bay: ControlBay | None
    casing: Casing | None = None
