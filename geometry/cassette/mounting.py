"""What a housing may know of the cassette: the room that it takes, and the flanges by which it hangs.

All sizes are in mm, in the frame of the whole. They come from the profile alone, so no solid is built to get them.
"""

from dataclasses import dataclass

import numpy as np

from cq_reflector.geometry.cassette.layout import BARE_CAP, CassetteLayout
from cq_reflector.geometry.model.parameters import SheetMetal
from cq_reflector.geometry.sheet_metal.stock import PLAY
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.profile import end_mirrors
from cq_reflector.solver.profile.profile import Profile


@dataclass(frozen=True)
class Flange:
    """The top of each end plate, which is turned in over the mirror. The two flanges are mirror images in X = 0.

    A flange runs from Y = `front` to Y = `back`. These two edges are cut together with the mirror's slots, and no bend
    moves them, so a housing may locate the cassette by them. The flange is flat from |X| = `edge`, where it ends, to
    |X| = `bend`. A rail may lie under its `underside`.
    """

    front: float
    back: float
    edge: float
    bend: float
    underside: float


@dataclass(frozen=True)
class Cradle:
    """The section that a housing gives to the ribs of the mirrors below the grate. Their feet reach to |X| = `foot`."""

    front: float
    back: float
    bottom: float
    top: float
    foot: float


@dataclass(frozen=True, eq=False)
class Mounting:
    """The size of a cassette, and the places where a housing may hold it.

    The cassette reaches to |X| = `half_length`, and needs `lamp_room` beyond that to draw a holder off its lamp. Seen
    along the lamp, it lies within the convex hull of `corners`, which are (Y, Z) pairs. Its end plates stand between
    |X| = `plate_inner` and |X| = `plate_outer`. With `from_end`, the product must come in from −X. Within
    |Y| = `ear_clearance`, the plates stay above the grate.
    """

    half_length: float
    lamp_room: float
    corners: Array
    plate_inner: float
    plate_outer: float
    flange: Flange
    from_end: bool
    ear_clearance: float

    @property
    def front(self) -> float:
        return float(self.corners[:, 0].min())

    @property
    def back(self) -> float:
        return float(self.corners[:, 0].max())

    @property
    def bottom(self) -> float:
        return float(self.corners[:, 1].min())

    @property
    def top(self) -> float:
        return float(self.corners[:, 1].max())


def mounting_of(profile: Profile, metal: SheetMetal) -> Mounting:
    """Return the size and the flanges of this profile's cassette, when it hangs from rails made of `metal`."""
    layout = CassetteLayout(profile, metal)
    bending = layout.stock.plate_bending
    flange = Flange(
        *layout.plate_crown,
        edge=layout.plate_outer - layout.plate_flange,
        bend=layout.plate_inner - bending.bend_radius,
        underside=layout.plate_top - bending.thickness,
    )
    return Mounting(
        layout.half_length,
        layout.lamp.cap_length - BARE_CAP + PLAY,
        np.concatenate([end_mirrors.plate_outline(profile, side) for side in (-1, 1)]),
        layout.plate_inner,
        layout.plate_outer,
        flange,
        end_mirrors.loads_from_end(profile),
        end_mirrors.ear_clearance(profile),
    )
