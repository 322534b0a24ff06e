"""Every rivet and rivet nut suits its sheets, whatever their thickness. The sheets are measured on the parts."""

import numpy as np
import pytest

from cq_reflector.geometry.grill.grill import build_grill
from cq_reflector.geometry.model.frame import Z
from cq_reflector.geometry.model.overlap import cells_of
from cq_reflector.geometry.model.parameters import SheetMetal, Tolerances
from cq_reflector.geometry.sheet_metal.fasteners import Fastener, Kind, place_fasteners
from support.as_made import joints_of
from support.cases import solved
from support.grills import long

GRIPS = {6: (1, 2.5), 8: (2.5, 4.5), 10: (4.5, 6.5), 12: (6.5, 8.5), 14: (8.5, 10), 16: (10, 12)}
"""The least and the most that a stainless rivet of Ø4 grips, by its length, as recalled from ISO 15983."""
THICKNESSES = (0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.5, 2)


@pytest.mark.parametrize("thickness", THICKNESSES)
def test_a_rivet_is_neither_too_long_nor_too_short(thickness):
    for other in (thickness, 2 * thickness, 0.5, 1, 5.5, 7.5):
        rivet, *washers = place_fasteners([Fastener(Kind.RIVET, 0 * Z, Z, (other, thickness))])
        least, most = GRIPS[rivet.part.prisms[1].depth]
        assert least <= other + thickness + sum(each.part.prisms[0].depth for each in washers) <= most


@pytest.mark.parametrize("thickness", [each if each == 0.4 else long(each) for each in THICKNESSES])
def test_every_rivet_and_nut_of_a_grill_has_its_grip_and_its_hole(thickness):
    grill = build_grill(solved("default"), SheetMetal(thickness=thickness), Tolerances())
    seats = {
        name: np.array([cells_of(each)[0].frame.origin for each in grill.instances if each.part.name == name])
        for name in ("washer-m4-small", "rivet-nut-m4")
    }
    rivets = nuts = 0
    for fastener, frame, holes in joints_of(grill):
        last, sheet = holes[-1], cells_of(holes[-1].member)[holes[-1].panel].depth
        size, grip = np.ptp(last.ring, axis=0), last.depth + sheet / 2

        def has(name, level, frame=frame):
            return len(seats[name]) and np.isclose(frame.local(seats[name]), (0, 0, level), atol=0.01).all(1).any()

        if fastener.name.startswith("rivet"):
            least, most = GRIPS[cells_of(fastener)[1].depth]
            assert least - 1e-6 <= grip + 0.8 * has("washer-m4-small", grip) <= most + 1e-6, fastener.name
            assert (size - (last.limit or 0) >= 4.095).all() and (size + (last.limit or 0) <= 4.205).all(), (
                fastener.name
            )
            rivets += 1
        elif has("rivet-nut-m4", grip - sheet):
            assert (size - last.limit >= 5.995).all() and (size + last.limit <= 6.105).all(), fastener.name
            nuts += 1
    assert rivets > 30
    assert nuts == len(seats["rivet-nut-m4"])
