"""The grill's box for the heat estimate. It follows from the layout, without any solid."""

import math
from statistics import fmean

from cq_reflector.geometry.grill import places, sizes
from cq_reflector.geometry.grill.casing.layout import FAN_HOLE, CasingLayout
from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.solver.heat.enclosure import Casing, ControlBay, Enclosure, Vents

VENT_AREA = sizes.VENT[0] * (sizes.VENT[1] - sizes.VENT[0]) + math.pi * sizes.VENT[0] ** 2 / 4
FREE_OF_FAN = 0.6
"""The share of a fan's hole that its hub and its guard leave open."""


def enclosure_of(layout: GrillLayout) -> Enclosure:
    """Return the box as the heat estimate needs it. Air enters the chamber through the gap behind the sill."""
    shell, opening, (length, width, height) = layout.shell, layout.opening, layout.chamber
    outlets, row = VENT_AREA * len(places.cover_vents(layout)), VENT_AREA * len(places.bay_vents(layout)) / 2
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
        casing=_casing_of(layout.casing) if layout.casing else None,
    )


def _casing_of(casing: CasingLayout) -> Casing:
    inlet = FREE_OF_FAN * len(casing.fans) * math.pi * FAN_HOLE**2 / 4
    rise = fmean(z for _, z in casing.outlets) - float(casing.fans[0].origin[2])
    return Casing(
        length=casing.right - casing.left,
        width=casing.back - float(casing.on_front(0, (casing.top + casing.bottom) / 2)[1]),
        height=casing.top - casing.bottom,
        door_area=casing.door.width * casing.door.height,
        vents=Vents(inlet=inlet, outlet=VENT_AREA * len(casing.outlets), rise=rise),
        fans=len(casing.fans),
    )
