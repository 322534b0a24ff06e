"""What follows from the grill's layout without any solid: its box for the heat estimate, its play and its hinge bar."""

import math

from cq_reflector.geometry.grill import places, sizes
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.grill.stacks import LOCATING
from cq_reflector.geometry.model.materials import TOUGHENED_GLASS
from cq_reflector.geometry.sheet_metal.hardware import RIVET_OVERSIZE
from cq_reflector.geometry.sheet_metal.stack import BEND_PLACE, HOLE_PLACE, HOLE_SIZE
from cq_reflector.solver.heat.enclosure import ControlBay, Enclosure, Vents

PUSH = 10.0
"""The force with which a hand presses on the edge of the open door, N."""
GRAVITY = 9.81
ALLOWED_SHEAR = 60.0
"""Half of the shear stress at which AISI 304 begins to yield, N/mm²."""
BAR_GAUGES = (1.5, 2.0, 2.5, 3.0)
"""The thicknesses of the hinge bar, mm. A thicker one would not fit under the hinges."""


def enclosure_of(layout: GrillLayout) -> Enclosure:
    """Return the box as the heat estimate needs it. Air enters the chamber through the gap behind the sill."""
    shell, opening, (length, width, height) = layout.shell, layout.opening, layout.chamber
    wide, long = sizes.VENT
    vent = wide * (long - wide) + math.pi * wide**2 / 4
    outlets, row = vent * len(places.cover_vents(layout)), vent * len(places.bay_vents(layout)) / 2
    bay_vents = Vents(inlet=row, outlet=row, rise=shell.top - shell.bottom - 2 * places.VENT_DROP)
    return Enclosure(
        length=length,
        width=width,
        height=height,
        wall_thickness=layout.metal.thickness,
        door_area=opening.width * opening.height,
        door_thickness=sizes.GLASS,
        vents=Vents(inlet=length * layout.sill_setback, outlet=outlets, rise=height - places.VENT_DROP),
        bay=ControlBay(length=shell.bay, vents=bay_vents, shielded=True),
    )


def play_of(layout: GrillLayout) -> dict[str, float]:
    """Return each link between the grate's marks and the lamp, with the most that it can shift them sideways, in mm.

    Their sum is the worst case: every part is at its limit, and every gap is taken up the same way.
    """
    stacks, rivet = layout.stacks, sizes.FASTENER + RIVET_OVERSIZE
    pin_slot = stacks.pin(layout.cassette.growth).opening(sizes.FASTENER)[0]
    links = {
        "marks on the grate": stacks.spread("grate.mark-offset"),
        "guides on the walls": 2 * HOLE_PLACE + 2 * _float(LOCATING.opening(rivet)[0], sizes.FASTENER),
        "walls against the roof": BEND_PLACE * 2,
        "cassette on its two screws": 3 * HOLE_PLACE + 2 * _float(pin_slot, sizes.FASTENER),
    }
    if layout.from_end:
        # The grate slides along the lamp, so only its guides hold it sideways.
        sideways = layout.play + stacks.spread("grate.depth") / 2 + stacks.riser + BEND_PLACE
        return {"grate between its guides": sideways} | links
    return {"grate on its pins": HOLE_PLACE + _float(layout.stop_slot[0], sizes.STOP_PIN)} | links


def hinge_bar_stress(layout: GrillLayout, thickness: float) -> float:
    """Return the shear stress in the hinge bar, in N/mm², when a hand pushes on the edge of the open door.

    Each hinge twists the strip between itself and the bar's end. A flat strip b × t under a torque T has 3 T / (b t²).
    """
    reach = layout.opening.height + sizes.DOOR_LAP + sizes.HINGE_DROP
    weight = GRAVITY * TOUGHENED_GLASS.density * 1e-9 * layout.opening.width * reach * sizes.GLASS
    torque = (PUSH + weight / 2) * reach / 2
    return 3 * torque / ((sizes.HINGE_BAR[1] - sizes.HINGE_BAR[0]) * thickness**2)


def hinge_bar_thickness(layout: GrillLayout) -> float:
    """Return the thinnest bar that keeps within the allowed stress, or else the thickest that fits."""
    return next((gauge for gauge in BAR_GAUGES if hinge_bar_stress(layout, gauge) <= ALLOWED_SHEAR), BAR_GAUGES[-1])


def _float(hole: float, shank: float) -> float:
    """Return how far a shank can move from the middle of a hole that is at its upper limit."""
    return (hole + HOLE_SIZE - shank) / 2
