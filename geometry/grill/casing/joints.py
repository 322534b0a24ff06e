"""The rivets and screws of the casing. Its cover is screwed on, because every task of service starts under it."""

from dataclasses import replace

from cq_reflector.geometry.grill import sizes
from cq_reflector.geometry.grill.casing.layout import FAN_SCREWS, GUARD, CasingLayout
from cq_reflector.geometry.grill.joints import SEAM_INSET, rivet, screw, seam_row
from cq_reflector.geometry.grill.stacks import BENT, BOUGHT, Stacks
from cq_reflector.geometry.model.frame import Y, Z
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, Kind

SCREW_PITCH = 3 * sizes.PITCH
"""The farthest that two screws of the cover are apart. It bears nothing, and lies on a flange all round."""


def casing_fasteners(casing: CasingLayout, stacks: Stacks) -> list[Fastener]:
    return [*_ends(casing), *_cover(casing, stacks), *_fans(casing)]


def _ends(casing: CasingLayout) -> list[Fastener]:
    """Return the rivets that hold the front and the floor on the flanges of both ends."""
    sheets, inward, rivets = (casing.stock.metal.thickness,) * 2, -casing.shell.front_frame.normal, []
    for x in (casing.left + casing.stock.hole, casing.right - casing.stock.hole):
        upright = seam_row(casing.bottom + SEAM_INSET, casing.top - SEAM_INSET)
        level = seam_row(casing.front + SEAM_INSET, casing.back - SEAM_INSET)
        rivets += [rivet(casing.on_front(x, z), inward, sheets, BENT, Unit.CASING) for z in upright]
        rivets += [rivet((x, y, casing.bottom), Z, sheets, BENT, Unit.CASING) for y in level]
    return rivets


def _cover(casing: CasingLayout, stacks: Stacks) -> list[Fastener]:
    """Return the screws at both ends of the roof and of the back, and in the middle of the two long edges."""
    hole, eave = casing.stock.hole, float(casing.on_front(0, casing.top)[1])
    ends = casing.left + hole, casing.right - hole
    between = seam_row(*ends, min(SCREW_PITCH, (ends[1] - ends[0]) * 0.6))[1:-1]
    on_roof = [(x, y) for x in ends for y in seam_row(eave + 2 * SEAM_INSET, casing.back - SEAM_INSET, SCREW_PITCH)]
    on_back = [
        (x, z) for x in ends for z in seam_row(casing.bottom + SEAM_INSET, casing.top - 2 * SEAM_INSET, SCREW_PITCH)
    ]
    seats = [((x, y, casing.top), -Z) for x, y in (*on_roof, *((x, eave + casing.lip_hole) for x in between))]
    seats += [
        ((x, casing.back, z), -Y) for x, z in (*on_back, *((x, casing.bottom + casing.lip_hole) for x in between))
    ]
    sheets = (casing.stock.metal.thickness,) * 2
    return [replace(screw(*seat, sheets, stacks.cover, Unit.LID), nut_unit=Unit.CASING) for seat in seats]


def _fans(casing: CasingLayout) -> list[Fastener]:
    """Return the screws that pass each guard and the wall, into the fan's frame."""
    half, layers = FAN_SCREWS / 2, (GUARD, casing.stock.metal.thickness)
    return [
        Fastener(Kind.MACHINE_SCREW, fan.point((u, v, -GUARD)), fan.normal, layers, Unit.CASING, stack=BOUGHT)
        for fan in casing.fans
        for u in (-half, half)
        for v in (-half, half)
    ]
