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
from cq_reflector.solver.tracing.disturbance import STATIONS, SheetChange
from cq_reflector.solver.tracing.evenness import WINDOW

WAVE_SPAN = 2 * SHORTEST_HALF_WAVE
"""The length of arc over which waviness is measured, mm."""
COARSEST_GAP = WAVE_SPAN / 4
"""Measured points farther apart than this cannot show the shortest wave, mm."""
WAVE_COST = 0.1
"""At the limit, a wave changes the flux in the worst window by this share of the mean."""
FINEST_LIMIT = 0.01
"""A finer limit than this could not be measured in a workshop, mm."""
HALF_WAVES = (1.0, 1.5, 2.0, 3.0)
"""The waves from which the limit is found, in `SHORTEST_HALF_WAVE`s."""
SAMPLES, STRIPS = 401, 96
LEAST_SLOPE_ERROR = 3.0
"""No formed sheet is taken to be smoother than this, mrad. Formed troughs reach 3 to 6; that is recalled."""
KINDS_OF_WAVE = 24
"""This many different waves take turns in sampled grills."""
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
    starts, within = np.linspace(0, arc[-1] - span, SAMPLES // 4), np.linspace(0, 1, 51)
    windows = np.interp(starts[:, None] + span * within, arc, errors)
    heights = np.abs(windows - windows[:, :1] * (1 - within) - windows[:, -1:] * within).max(axis=1)
    return float(heights.max()), float(starts[heights.argmax()] + span / 2)


def waviness_limit(profile: Profile, sheet: Sheet) -> float:
    """The waviness in mm at which an average wave costs `WAVE_COST`, rounded down to a figure for the drawing."""
    stations = arc_lengths(sheet.points)
    arc = np.linspace(0, stations[-1], SAMPLES)
    points, normals = interpolate(arc, stations, sheet.points), unit(interpolate(arc, stations, sheet.normals))
    true, costs = _in_windows(profile, sheet, points, normals), []
    for half_wave in HALF_WAVES:
        for phase in (0, np.pi / 2):
            rate = np.pi / (half_wave * SHORTEST_HALF_WAVE)
            errors, slopes = TRIAL_HEIGHT * np.sin(rate * arc + phase), TRIAL_HEIGHT * rate * np.cos(rate * arc + phase)
            tilted = unit(normals + slopes[:, None] * turned_left(normals))
            change = _in_windows(profile, sheet, points + errors[:, None] * normals, tilted) - true
            costs.append((np.abs(change).max(), waviness(points, normals, errors)[0]))
    change, height = np.sum(costs, axis=0)
    limit = min(WAVE_COST * height / max(change, 1e-12), 1.0)
    step = 0.05 if limit >= 0.1 else 0.005
    return max(round(step * math.floor(limit / step), 3), FINEST_LIMIT)


def sample_waves(profile: Profile, sheet: Sheet, count: int, seed: int) -> list[SheetChange]:
    """Return the waves of sheets that pass their inspection: of any length, and of any height up to the limit."""
    stations, random, limit = arc_lengths(sheet.points), np.random.default_rng(seed), waviness_limit(profile, sheet)
    arc = stations[-1] * STATIONS
    points, normals = interpolate(arc, stations, sheet.points), unit(interpolate(arc, stations, sheet.normals))
    waves = []
    for half_wave in SHORTEST_HALF_WAVE * np.linspace(HALF_WAVES[0], HALF_WAVES[-1], KINDS_OF_WAVE):
        errors = np.sin(np.pi * arc / half_wave + random.uniform(0, 2 * np.pi))
        # A sheet that is much shorter than the wave shows it as an error of form, which the profile zone holds.
        height = max(waviness(points, normals, errors)[0], 0.5)
        waves.append(SheetChange(limit / height * errors[:, None] * normals))
    return [waves[number % len(waves)] * share for number, share in enumerate(random.uniform(-1, 1, count))]


def _in_windows(profile: Profile, sheet: Sheet, points: Array, normals: Array) -> Array:
    """The light that one reflection brings to each window, as a share of the whole ideal flux."""
    lamp, surface = profile.lamp, profile.section.underside if sheet.below_grate else profile.section.top
    along = arc_lengths(surface)
    borders = interpolate(np.linspace(0, along[-1], STRIPS + 1), along, surface)
    spokes = points - (sheet.lamp_y, 0)
    rays = unit(spokes)
    onward = rays - 2 * dot(rays, normals)[:, None] * normals
    reach = borders - points[:, None]
    sides = cross(onward[:, None], reach)
    # Each point sends a beam that is as wide as the coil's image in a rough sheet, or as the gap to the next beam.
    angles = np.hypot(lamp.filament_diameter / norm(spokes), 2 * np.sqrt(12) * LEAST_SLOPE_ERROR / 1000)
    widths = np.hypot(norm(reach) * angles[:, None], np.gradient(sides, axis=0))
    caught = np.maximum(0, -np.diff(np.clip(sides / widths, -0.5, 0.5), axis=1))
    phi = np.unwrap(np.arctan2(rays[:, 1], rays[:, 0]))
    angles = np.abs(np.gradient(phi)) * lamp.emitter.pattern(phi)
    flux = profile.reflectance * angles @ caught * 1000 * lamp.power / (2 * np.pi * lamp.filament_length)
    ideal = (profile.underside_flux or 1.0) if sheet.below_grate else profile.flux.mean
    return WINDOW.means(STRIPS) @ flux / (along[-1] / STRIPS * ideal)
