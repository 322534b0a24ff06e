"""How wavy a mirror may be.

A profile zone limits where the face lies, but the light follows its slope. A wave that fits well inside the zone
gathers the rays in one place and takes them from the next. Waviness is the height of such waves: the largest distance,
within any `WAVE_SPAN` along the arc, between the errors of the face and the straight line through their two ends.
Springback is left out of it, since that is an error of form, which the profile zone holds.
"""

import math

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, interpolate, norm, turned_left, unit
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.quality.flaws import SHORTEST_HALF_WAVE, springback

WAVE_SPAN = 2 * SHORTEST_HALF_WAVE
"""The length of arc over which waviness is measured, mm."""
COARSEST_GAP = WAVE_SPAN / 4
"""Measured points farther apart than this cannot show the shortest wave, mm."""
WAVE_COST = 0.1
"""At the limit, a wave changes the flux in the worst cell by this share of the mean."""
FINEST_LIMIT = 0.01
"""A finer limit than this could not be measured in a workshop, mm."""
HALF_WAVES = (1.0, 1.5, 2.0, 3.0)
"""The waves from which the limit is found, in `SHORTEST_HALF_WAVE`s."""
STATIONS, CELLS = 401, 24
TRIAL_HEIGHT = 0.005


def waviness(points: Array, normals: Array, errors: Array) -> tuple[float, float]:
    """The waviness in mm, and how far along the arc the middle of its span lies.

    `points` and `normals` are those of the true face, densely and from edge to edge. `errors` are the smooth
    deviations of the made face at those points, along the normals.
    """
    arc = arc_lengths(points)
    form = np.column_stack([normals, cross(points, normals), springback(points, normals)])
    errors = errors - form @ np.linalg.lstsq(form, errors, rcond=None)[0]
    span = min(WAVE_SPAN, arc[-1])
    starts, within = np.linspace(0, arc[-1] - span, STATIONS // 4), np.linspace(0, 1, 51)
    windows = np.interp(starts[:, None] + span * within, arc, errors)
    heights = np.abs(windows - windows[:, :1] * (1 - within) - windows[:, -1:] * within).max(axis=1)
    return float(heights.max()), float(starts[heights.argmax()] + span / 2)


def waviness_limit(profile: Profile, sheet: Sheet) -> float:
    """The waviness in mm at which an average wave costs `WAVE_COST`, rounded down to a figure for the drawing."""
    stations = arc_lengths(sheet.points)
    arc = np.linspace(0, stations[-1], STATIONS)
    points, normals = interpolate(arc, stations, sheet.points), unit(interpolate(arc, stations, sheet.normals))
    true, costs = _cells(profile, sheet, points, normals), []
    for half_wave in HALF_WAVES:
        for phase in (0, np.pi / 2):
            rate = np.pi / (half_wave * SHORTEST_HALF_WAVE)
            errors, slopes = TRIAL_HEIGHT * np.sin(rate * arc + phase), TRIAL_HEIGHT * rate * np.cos(rate * arc + phase)
            tilted = unit(normals + slopes[:, None] * turned_left(normals))
            change = _cells(profile, sheet, points + errors[:, None] * normals, tilted) - true
            costs.append((np.abs(change).max(), waviness(points, normals, errors)[0]))
    change, height = np.sum(costs, axis=0)
    limit = min(WAVE_COST * height / max(change, 1e-12), 1.0)
    step = 0.05 if limit >= 0.1 else 0.005
    return max(round(step * math.floor(limit / step), 3), FINEST_LIMIT)


def _cells(profile: Profile, sheet: Sheet, points: Array, normals: Array) -> Array:
    """The light that one reflection brings to each cell, as a share of a cell's whole ideal flux."""
    lamp, surface = profile.lamp, profile.section.underside if sheet.below_grate else profile.section.top
    along = arc_lengths(surface)
    borders = interpolate(np.linspace(0, along[-1], CELLS + 1), along, surface)
    spokes = points - (sheet.lamp_y, 0)
    rays = unit(spokes)
    onward = rays - 2 * dot(rays, normals)[:, None] * normals
    reach = borders - points[:, None]
    sides = cross(onward[:, None], reach)
    # Each point sends a beam that is as wide as the coil's image, or as the gap to the next beam.
    widths = np.hypot(norm(reach) * (lamp.filament_diameter / norm(spokes))[:, None], np.gradient(sides, axis=0))
    caught = np.maximum(0, -np.diff(np.clip(sides / widths, -0.5, 0.5), axis=1))
    angles = np.abs(np.gradient(np.unwrap(np.arctan2(rays[:, 1], rays[:, 0]))))
    flux = profile.reflectance * angles @ caught * 1000 * lamp.power / (2 * np.pi * lamp.filament_length)
    ideal = (profile.underside_flux or 1.0) if sheet.below_grate else profile.flux.mean
    return flux / (along[-1] / CELLS * ideal)
