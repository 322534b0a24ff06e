"""What the studies of errors find. Unevenness is a fraction, and is taken around the product's top."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ToleranceCost:
    """`nominal` is the unevenness of the exact grill, and 95 % of `samples` grills stay within `worst`.

    `floor` is the same as `worst` for a true profile and a lamp in its true place: the other errors remain. `profile`
    is the width of the mirror face's zone, and `lamp_position` the diameter of the lamp's, in mm.
    """

    profile: float
    lamp_position: float
    nominal: float
    floor: float
    worst: float
    samples: int

    @property
    def loss(self) -> float:
        """What all errors together add to the unevenness."""
        return self.worst - self.nominal

    @property
    def own_loss(self) -> float:
        """What the two tolerances add to the errors that no tolerance controls."""
        return self.worst - self.floor


@dataclass(frozen=True)
class Cause:
    """One kind of error, and the most that it adds to the unevenness when it is the only one."""

    name: str
    loss: float


@dataclass(frozen=True)
class OtherProduct:
    """The unevenness on a product that lies `offset` mm to the worse side, and is `scale` times as wide and high."""

    offset: float
    scale: float
    around: float
