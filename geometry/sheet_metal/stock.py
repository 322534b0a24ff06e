"""The sizes that follow from the sheet's thickness, mm."""

import math
from dataclasses import dataclass

from cq_reflector.geometry.model.parameters import SheetMetal
from cq_reflector.geometry.sheet_metal.bending import Bending

PLAY = 1.0
"""The gap beside whatever slides, mm."""
PUBLISHED_TRAY_SIDE = 5.0
EDGE_DISTANCE = 6.0
"""How far the middle of a fastener's hole stays from a cut edge: one and a half times its 4 mm shank."""
HEM_BELOW = 1.0
"""Sheet thinner than this gets a hem where hands pass. A thicker edge is safe once it is rounded, mm."""


@dataclass(frozen=True)
class Stock:
    """`metal` is the body's sheet; `plate` is the thickness of the mirrors and of the plates that hold them."""

    metal: SheetMetal
    plate: float

    @property
    def body_bending(self) -> Bending:
        return Bending(self.metal.thickness, self.metal.bend_radius, self.metal.k_factor)

    @property
    def plate_bending(self) -> Bending:
        return Bending(self.plate, self.plate, self.metal.k_factor)

    @property
    def corner(self) -> float:
        """The outer radius of a bend."""
        return self.metal.bend_radius + self.metal.thickness

    @property
    def inset(self) -> float:
        """How far a flange stops short of a bent corner."""
        return self.corner + 1

    @property
    def play(self) -> float:
        """The least gap beside what rests in a guide. It keeps a sharp edge off the inside of the bend."""
        return max(1.0, self.metal.bend_radius)

    @property
    def hole(self) -> float:
        """The distance from a flange's outer corner to its holes. It keeps a rivet nut's hole clear of the bend."""
        return 4 * max(self.metal.thickness, 0.5) + 5.5

    @property
    def flange(self) -> float:
        """The width of a flange that carries one row of fasteners."""
        return self.hole + EDGE_DISTANCE

    @property
    def foot_flange(self) -> float:
        """The width of the flange under each end wall, which is wide enough to carry a foot."""
        return self.flange + 5

    @property
    def step(self) -> float:
        """The least distance between two opposite bends that a common die can make."""
        return max(7.0, 5 * self.metal.thickness + 3)

    @property
    def tray_side(self) -> float:
        """The height of the tray's sides: as published, unless the sheet is too thick to bend and hem so low."""
        hemmed = math.ceil(2 * self.metal.thickness + self.hem_width)
        return max(PUBLISHED_TRAY_SIDE, 4 * self.metal.thickness + 1, hemmed)

    @property
    def guide_web(self) -> float:
        """The height of an upright web with one row of rivets under a bend."""
        return self.inset + 2 * EDGE_DISTANCE

    @property
    def hemmed(self) -> bool:
        return self.metal.thickness < HEM_BELOW

    @property
    def hem_height(self) -> float:
        """How far a hem stands above the face that it lies over. It is zero for a sheet that needs no hems."""
        return self.hemmed * (2 * self.body_bending.hem_radius + self.metal.thickness)

    @property
    def hem_nose(self) -> float:
        """How far the round edge of a hem stands out beyond the flat of its panel."""
        return self.hemmed * (self.body_bending.hem_radius + self.metal.thickness)

    @property
    def hem_width(self) -> float:
        return self.hemmed * (self.hem_nose + self.body_bending.hem_return)

    @property
    def plate_flange(self) -> float:
        """The width of an end plate's flange. It clears its own bend and the rail's, with a slot between them."""
        return 4 * self.plate + 4 * self.metal.thickness + 14

    @property
    def rail_depth(self) -> float:
        """The distance from the roof to the ledge that carries the cassette."""
        return max(self.step, self.plate + 4)
