"""A lamp as a physical thing: its light, its envelope, its efficiency and its ends. Lengths are in mm."""

import math
from dataclasses import dataclass
from enum import StrEnum

HALOGEN_EFFICIENCY = 0.88
"""A quartz lamp radiates 86 to 90 % of its electric power. The rest heats its glass."""


class Cap(StrEnum):
    """An R7s lamp is sprung between two pins. An SK15 lamp has flat caps with leads, which lie in clips."""

    R7S = "r7s"
    SK15 = "sk15"


@dataclass(frozen=True)
class Ends:
    """The typical caps of a lamp, how deep the contact lies in each, and how much the lamp's length varies."""

    cap: Cap
    length: float
    width: float
    thickness: float
    contact_recess: float
    length_tolerance: float


ENDS = {ends.cap: ends for ends in (Ends(Cap.R7S, 8.0, 7.5, 7.5, 1.7, 1.6), Ends(Cap.SK15, 20.0, 15.0, 8.0, 0.0, 2.0))}


@dataclass(frozen=True)
class Coil:
    """The Lambertian cylinder that glows. `power` is the light that leaves the bare lamp, W."""

    radius: float
    length: float
    power: float

    @property
    def intensity(self) -> float:
        """The power in each radian and mm of coil, scaled so that radians per mm of a surface give kW/m²."""
        return 1000 * self.power / (2 * math.pi * self.length)


@dataclass(frozen=True)
class Envelope:
    """A clear quartz tube. A `wall` of 0 leaves it out of the tracing. `conductivity` is in W/(m·K)."""

    radius: float
    wall: float
    index: float = 1.45
    emissivity: float = 0.85
    conductivity: float = 1.6


@dataclass(frozen=True)
class Emitter:
    """One lamp. `efficiency` is the share of its electric power that it radiates."""

    coil: Coil
    envelope: Envelope
    efficiency: float
    ends: Ends

    @property
    def room(self) -> float:
        """The distance from the coil to the outside of the envelope."""
        return self.envelope.radius - self.coil.radius
