"""A lamp as a physical thing: its light, its envelope, its efficiency and its ends. Lengths are in mm."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from cq_reflector.solver.arrays import Array

HALOGEN_EFFICIENCY = 0.88
"""A quartz lamp radiates 86 to 90 % of its electric power. The rest heats its glass."""
HALOGEN_TEMPERATURE = 2560.0
"""That of the coil, K."""
SHEATH_EFFICIENCY = 0.56
"""The share of its electric power that a sheathed element radiates, by a maker's manual. The rest heats the air."""
SHEATH_LOAD, SHEATH_TEMPERATURE = 4.0, 980.0
"""The usual electric power on a sheath, W/cm², and its temperature then, K. Both are recalled."""
HIGHEST_SHEATH_LOAD = 5.0
ROOM_KELVIN = 293.15
_SINES = np.sin(np.radians(np.arange(5, 90, 10)))


class LampKind(StrEnum):
    """A halogen lamp is a coil in a quartz tube. A sheathed element is a straight metal tube that glows itself."""

    HALOGEN = "halogen"
    SHEATHED = "sheathed"


class Coating(StrEnum):
    NONE = "none"
    GOLD = "gold"
    WHITE = "white"


@dataclass(frozen=True)
class Coat:
    """A layer on the upper half of the glass. It absorbs all the light that it does not reflect."""

    reflectance: float
    is_diffuse: bool

    def pattern(self, phi: Array, coil_share: float, offset: Array) -> Array:
        """Return the light of the coated lamp over that of a clear one. What returns to the coil is radiated again.

        `coil_share` is the coil's radius over the tube's. The coil lies off the axis by `offset`, in its own radii.
        """
        down = -np.sin(phi)
        clear = np.clip((1 + down / coil_share - offset[1]) / 2, 0, 1)
        if not self.is_diffuse:
            # The coat makes an image of the coil across the axis. What the coil does not hide of that shines too.
            passing = np.minimum(np.abs(offset[0] * np.sin(phi) - offset[1] * np.cos(phi)), 1)
            returned = 1 - np.minimum(math.hypot(*offset) * _SINES, 1).mean()
            return clear * (1 + self.reflectance * passing) / (1 - self.reflectance * returned / 2)
        # A half cylinder sees its own opening with the view factor 2 / π, and that opening shines by Lambert's law.
        scattered = self.reflectance / 2 / (1 - self.reflectance * (1 - 2 / math.pi))
        glow = scattered * max(2 - math.pi * coil_share, 0) * np.maximum(down, 0)
        return (clear + glow) / (1 - scattered * min(coil_share, 2 / math.pi))


COATS = {Coating.GOLD: Coat(0.95, is_diffuse=False), Coating.WHITE: Coat(0.7, is_diffuse=True)}
"""The reflectances are recalled."""


class Cap(StrEnum):
    """An R7s lamp is sprung between two pins. An SK15 lamp has flat caps with leads, which lie in clips.

    A sheathed element ends in threaded studs.
    """

    R7S = "r7s"
    SK15 = "sk15"
    STUD = "stud"


@dataclass(frozen=True)
class Ends:
    """The typical caps of a lamp, how far each reaches beyond the lamp's stated length, and how much that varies.

    The cap of an element is its terminal, with the end of the sheath that a holder takes.
    """

    cap: Cap
    length: float
    width: float
    thickness: float
    contact_recess: float
    length_tolerance: float


ENDS = {
    Cap.R7S: Ends(Cap.R7S, 8.0, 7.5, 7.5, 1.7, 1.6),
    Cap.SK15: Ends(Cap.SK15, 20.0, 15.0, 8.0, 0.0, 2.0),
    Cap.STUD: Ends(Cap.STUD, 32.0, 4.0, 4.0, 18.0, 2.0),
}


@dataclass(frozen=True)
class Coil:
    """The Lambertian cylinder that glows. `power` is the light that leaves the bare lamp if its glass is clear, W."""

    radius: float
    length: float
    power: float

    @property
    def intensity(self) -> float:
        """The power in each radian and mm of coil, scaled so that radians per mm of a surface give kW/m²."""
        return 1000 * self.power / (2 * math.pi * self.length)

    @property
    def area(self) -> float:
        """The surface that glows, cm²."""
        return 2 * math.pi * self.radius * self.length / 100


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
    """One lamp. `efficiency` is the share of its electric power that it radiates.

    The coil of a sheathed element is its sheath, and its envelope is as wide and has no wall.
    """

    coil: Coil
    envelope: Envelope
    efficiency: float
    ends: Ends
    kind: LampKind = LampKind.HALOGEN
    coat: Coat | None = None

    @property
    def surface_load(self) -> float:
        """The electric power on the surface that glows, W/cm²."""
        return self.coil.power / self.efficiency / self.coil.area

    @property
    def temperature(self) -> float:
        """The temperature of the surface that glows, K."""
        if self.kind == LampKind.HALOGEN:
            return HALOGEN_TEMPERATURE
        return (ROOM_KELVIN**4 + (SHEATH_TEMPERATURE**4 - ROOM_KELVIN**4) * self.surface_load / SHEATH_LOAD) ** 0.25

    def pattern(self, phi: Array, offset: tuple[float, float] | Array = (0.0, 0.0)) -> Array:
        """Return the light at these polar angles, as a multiple of the coil's `intensity`. Straight up is π/2.

        The coil lies `offset` to the back and up in its tube.
        """
        if self.coat is None:
            return np.ones_like(phi)
        return self.coat.pattern(phi, self.coil.radius / self.envelope.radius, np.divide(offset, self.coil.radius))

    def light_between(self, bearings: Array, offset: tuple[float, float] | Array = (0.0, 0.0)) -> Array:
        """Return the light between each two falling angles from straight down, in radians of a clear lamp's light."""
        middles = (bearings[..., 1:] + bearings[..., :-1]) / 2
        return np.maximum(0, -np.diff(bearings)) * self.pattern(middles - np.pi / 2, offset)

    @property
    def room(self) -> float:
        """The distance from the coil to the outside of the envelope."""
        return self.envelope.radius - self.coil.radius
