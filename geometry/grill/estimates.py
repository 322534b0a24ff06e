"""The grill's box for the heat estimate. It follows from the layout, without any solid."""

import math

from cq_reflector.geometry.grill import places, sizes
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.solver.heat.enclosure import ControlBay, Enclosure, Vents


def enclosure_of(layout: GrillLayout) -> Enclosure:
    """Return the box as the heat estimate needs it. Air enters the chamber through the gap behind the sill."""
    shell, opening, (length, width, height) = layout.shell, layout.opening, layout.chamber
    wide, long = sizes.VENT
    vent = wide * (long - wide) + math.pi * wide**2 / 4
    outlets, row = vent * len(places.cover_vents(layout)), vent * len(places.bay_vents(layout)) / 2
    outlets += len(places.roof_openings(layout)) * math.pi * sizes.ROOF_OPENING**2 / 4
    bay_vents = Vents(inlet=row, outlet=row, rise=shell.top - shell.bottom - 2 * places.VENT_DROP)
    return Enclosure(
        length=length,
        width=width,
        height=height,
        wall_thickness=layout.metal.thickness,
        door_area=opening.width * opening.height,
        door_thickness=sizes.GLASS,
        vents=Vents(inlet=length * layout.sill_setback, outlet=outlets, rise=height - places.VENT_DROP),
        bay=ControlBay(length=shell.bay, vents=bay_vents),
    )
