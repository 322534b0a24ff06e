"""The plain shapes in which the grill's layout is stated. Lengths are in mm."""

import math
from dataclasses import dataclass

import numpy as np

from cq_reflector.geometry.model.frame import Frame, X
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

SLOPE = 26.0
"""How much farther back the front's top edge is than its bottom edge."""


@dataclass(frozen=True)
class Rack:
    """The grate or the tray. It is `length` by `depth` in plan and rests at the level `ledge`.

    `shelf` is the level of the guide's step just above it.
    """

    length: float
    depth: float
    ledge: float
    shelf: float


@dataclass(frozen=True)
class Shell:
    """The body's outer faces. `front` is at its bottom edge; the chamber spans X = ±`half_chamber`, above `floor`."""

    left: float
    right: float
    front: float
    back: float
    bottom: float
    top: float
    half_chamber: float
    floor: float

    @property
    def lean(self) -> float:
        """The angle by which the front leans back, in radians."""
        return math.atan2(SLOPE, self.top - self.bottom)

    @property
    def eave(self) -> float:
        """The Y of the edge at which the front meets the roof."""
        return self.front + SLOPE

    @property
    def bay(self) -> float:
        """The length of the control bay, from the chamber to the outside of the right wall."""
        return self.right - self.half_chamber

    @property
    def front_frame(self) -> Frame:
        """A frame on the front's outer face, at X = 0 of its bottom edge. Its v runs up and its normal points out."""
        return Frame.on((0, self.front, self.bottom), X, (0, math.sin(self.lean), math.cos(self.lean)))

    def on_front(self, x: float, z: float, inside: float = 0.0) -> Array:
        """Return the point at that height of the front's outer face, or of a plane that far `inside` it."""
        return np.array([x, self.front + math.tan(self.lean) * (z - self.bottom) + inside / math.cos(self.lean), z])


@dataclass(frozen=True)
class Doorway:
    """The clear opening behind the door.

    `frame` is at the middle of its bottom edge, on the wall's outer face: v runs up and the normal points out. `hinge`
    is the same frame, moved to the axis of the door's hinges.
    """

    frame: Frame
    width: float
    height: float
    hinge: Frame


def too_small(name: str, given: float, needed: float) -> DesignError:
    """Return the refusal of an overall size."""
    cause = f"{given:g} mm is too little for the cassette, the product and the controls"
    return DesignError(f"housing.{name}", cause, f"Give {math.ceil(needed)} or more, or leave it out")
