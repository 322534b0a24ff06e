"""Where a tailored sheet must stay, and how it may bend."""

import math
from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.parameters import Variant
from cq_reflector.solver.profile.end_mirrors import BRIDGE, LOADING_GAP, loads_from_end, room_in_cavity
from cq_reflector.solver.profile.feasibility import ROW_GAP, room_between
from cq_reflector.solver.profile.profile import Profile, Sheet, both_faces
from cq_reflector.solver.tailoring.curves import Family, PolarFace

LEAST_RADIUS = 10.0
"""The tightest radius that rolls make well, in thicknesses."""
FASTEST_CHANGE = 0.004
"""How fast a sheet's curvature may change along its arc, in 1 / thickness². From flat to the tightest radius then
takes 25 thicknesses. A sheet would bridge a quicker change, and not follow its tool."""
SHORTEST_CHANGE = 6.0
"""The curvature of a large sheet changes by no more than its own greatest value in this length, mm."""
LEAST_BULGE = 0.04
"""The least curvature times the distance from the lamp. It keeps a sheet clear of curving the other way."""
FURTHER_REVERSE = 0.1
"""Where even the analytic sheet curves the other way, a tailored one may do so by this much more."""
CURVATURE_MARGIN, MARGIN = 0.96, 0.05
"""The optimiser may press a little beyond a limit, so it is given limits that are this much tighter (a factor; mm)."""
CURVATURE_SCALE, CHANGE_SCALE, LENGTH_SCALE = 0.01, 0.03, 0.02
"""A whole sheet that is this far out adds 1 to the cost: a share of a curvature and of its rate, and mm."""
FAR = 1000.0
"""A limit that is farther away than this in mm, or infinite, counts as this far."""


@dataclass(frozen=True)
class Room:
    """The box that holds one sheet's metal, how near its face may come to the lamp, and its tightest radius, in mm.

    `bulge` is the least curvature times the distance from the lamp, and `change` the greatest rate of the curvature
    along the arc, 1/mm².
    """

    front: float
    back: float
    bottom: float
    top: float
    nearest: float
    radius: float
    bulge: float
    change: float

    def excess(self, curve: PolarFace) -> Array:
        """Return how far each point of the curve, or of each curve, is beyond each limit. It is negative within it."""
        curvature, (_, face_up), (across, up) = curve.curvature, curve.layer(0), curve.layer(curve.thickness)
        rates = curve.curvature_rate / self.change
        bends = (
            (curvature * self.radius - CURVATURE_MARGIN) / CURVATURE_SCALE,
            (self.bulge - curvature * curve.radii[..., 1:]) / CURVATURE_SCALE,
            *((side * rates - CURVATURE_MARGIN) / CHANGE_SCALE for side in (1, -1)),
        )
        lengths = (
            self.front - across.min(axis=-1),
            across.max(axis=-1) - self.back,
            self.bottom - np.minimum(face_up, up)[..., 0],
            self.bottom - np.minimum(face_up, up)[..., -1],
            up.max(axis=-1) - self.top,
            self.nearest - curve.radii.min(axis=-1),
        )
        everywhere = np.concatenate(bends, axis=-1) / math.sqrt(curvature.shape[-1])
        return np.concatenate([everywhere, np.stack(lengths, axis=-1).clip(min=-FAR) / LENGTH_SCALE], axis=-1)


def room_for(profile: Profile, family: Family) -> Room:
    """What the analytic sheet leaves free stays free: the way in for the product, the cavity, and its neighbours."""
    sheet, analytic = family.sheet, family.analytic
    reflector, lamp, metal = profile.reflector, profile.lamp, both_faces([sheet])
    (front, bottom), (back, top) = metal.min(axis=0), metal.max(axis=0)
    nearest = min(lamp.tube_diameter / 2 + reflector.glass_clearance + MARGIN, sheet.radii.min())
    flattest = float((analytic.curvature * analytic.radii[1:]).min())
    # Over a coated lamp the apex is dark, so its shape there costs nothing.
    bulge = LEAST_BULGE if flattest > 0 or lamp.emitter.coat else flattest - FURTHER_REVERSE
    bends = LEAST_RADIUS * sheet.thickness, bulge
    # A thick sheet may do what the analytic one does, apart from its few kinks.
    change = min(FASTEST_CHANGE / sheet.thickness**2, np.quantile(analytic.curvature, 0.99) / SHORTEST_CHANGE)
    change = max(change, 2 * np.quantile(np.abs(analytic.curvature_rate), 0.95))
    if sheet.below_grate:
        return Room(-math.inf, math.inf, -math.inf, top + MARGIN, nearest, *bends, change)
    foremost, hindmost, highest = room_in_cavity(profile)
    sides, number = [min(front, foremost + MARGIN), max(back, hindmost - MARGIN)], profile.sheets.index(sheet)
    if lamp.count > 1:
        if number + 1 < lamp.count:
            sides[0] = front - (room_between(sheet, profile.sheets[number + 1]) - ROW_GAP) / 2 + MARGIN
        if number > 0:
            sides[1] = back + (room_between(profile.sheets[number - 1], sheet) - ROW_GAP) / 2 - MARGIN
    lowest = min(bottom, _clear_height(profile, sheet) - lamp.height)
    return Room(sides[0], sides[1], lowest, max(top, highest - MARGIN), nearest, *bends, change)


def _clear_height(profile: Profile, sheet: Sheet) -> float:
    """How high above the grate this sheet should stay. One that hangs lower already may stay where it is."""
    reflector = profile.reflector
    # A rib ends with its sheet, and a plate grows an ear under a sheet by the window. Both would add to the height.
    if reflector.max_height and (not reflector.end_mirrors or reflector.variant == Variant.SIDE_ACCESS):
        return both_faces(profile.upper_sheets)[:, 1].min() + profile.lamp.height
    if reflector.variant == Variant.SIDE_ACCESS:
        return (reflector.window or 0) + MARGIN if sheet is profile.upper_sheets[-1] else MARGIN
    if loads_from_end(profile):
        return BRIDGE + 2
    return profile.section.greatest_height + LOADING_GAP + BRIDGE + 1
