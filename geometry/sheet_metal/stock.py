"""The sizes that follow from the sheet's thickness, mm."""

from dataclasses import dataclass

from cq_reflector.geometry.model.parameters import SheetMetal
from cq_reflector.geometry.sheet_metal.bending import Bending

PLAY = 1.0
"""The gap beside whatever slides, mm."""
RIVET_HEAD, SCREW_HEAD = 1.0, 2.0
"""How far the head of a rivet and of a screw stands above the sheet, mm."""
PUBLISHED_TRAY_SIDE = 5.0
SCREW_LENGTHS = (6.5, 9.5, 13.0, 16.0, 19.0, 25.0, 32.0, 38.0, 45.0)


def screw_length(stack: float) -> float:
    """The shortest tapping screw whose full thread passes the stack."""
    return next(length for length in SCREW_LENGTHS if length >= stack + 3)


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
    def mount_bending(self) -> Bending:
        return Bending(1.0, 1.0, self.metal.k_factor)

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
        """Beside what rests in a guide: enough to keep its sharp edge off the inside of the bend."""
        return max(1.0, self.metal.bend_radius)

    @property
    def hole(self) -> float:
        """From a flange's outer corner to its holes."""
        return 4 * max(self.metal.thickness, 0.5) + 5.5

    @property
    def flange(self) -> float:
        return self.hole + 4.5

    @property
    def foot_flange(self) -> float:
        return self.flange + 5

    @property
    def step(self) -> float:
        """Between two opposite bends."""
        return max(7.0, 5 * self.metal.thickness + 3)

    @property
    def tray_side(self) -> float:
        return max(PUBLISHED_TRAY_SIDE, 4 * self.metal.thickness + 1)

    @property
    def guide_web(self) -> float:
        return self.inset + 11

    @property
    def bay(self) -> float:
        """The width of the control bay."""
        return 2 * self.flange + 46

    @property
    def plate_flange(self) -> float:
        return 4 * self.plate + 4 * self.metal.thickness + 10

    @property
    def rail_depth(self) -> float:
        """From the roof to the ledge that carries the cassette."""
        return max(self.step, self.plate + 4)
