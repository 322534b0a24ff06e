"""A sheet as a press brake makes it: flat facets between shallow bends.

A flat facet spreads the light that the curve would have aimed, so evenness asks for more bends than the profile zone
does. Traced, even steps heat more evenly than steps of equal sag or equal angle, and they suit a back gauge best.

A chord of length L stands Lθ/8 off a curve that turns by θ. The corners stand half of that outside the middle layer, so
that the facets straddle the profile. The polyline is built from the rounded table, as a shop would make it.
"""

from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths, dot, interpolate, norm, turned_left, unit
from cq_reflector.solver.profile.profile import Sheet

FACET_SHARE = 0.5
"""How much of the profile zone the facets may take. The rest is for the shop's own errors."""
PITCHES_PER_THROW = 50
"""Bends closer than the reflected rays' mean length over this number heat hardly more evenly."""
LEAST_PITCH = 3.0
"""That a press brake can work to, in thicknesses: half of the narrowest die that suits the sheet."""
FINEST_PITCH = 0.1
"""The table's resolution, mm."""
CHECKS_PER_FACET = 17


@dataclass(frozen=True, eq=False)
class Facets:
    """A step-bent sheet, in mm.

    `positions` are the bend lines on the blank, from the sheet's first edge. `angles` are in degrees from flat,
    positive towards the mirror side. `points` and `back_points` are the two faces as polylines in the section, edges
    included. `deviation` is the farthest that the mirror face lies from the profile.
    """

    positions: Array
    angles: Array
    points: Array
    back_points: Array
    deviation: float


def step_bend(sheet: Sheet, tolerance: float) -> Facets:
    """Bends at the even pitch that the light asks for, or the least that a brake can work to.

    The pitch is finer still if the face would leave the middle half of a profile zone `tolerance` mm wide.
    """
    stations = arc_lengths(_middle_layer(sheet))
    width, decimals = stations[-1], 1 if tolerance >= 0.1 else 2
    throw = np.trapezoid(norm(sheet.targets - sheet.points), stations) / width
    pitch = round(max(throw / PITCHES_PER_THROW, LEAST_PITCH * sheet.thickness), 1)
    while True:
        # What is left over goes to the first and the last facet, which must span the die.
        steps = np.arange(int(width / pitch) - 1) * pitch
        lines = (round((width - steps.max(initial=0)) / 2, 1) + steps).round(1)
        facets = _bend_at(sheet, stations, np.concatenate([[0], lines, [width]]), decimals)
        if facets.deviation <= FACET_SHARE * tolerance / 2 or pitch <= FINEST_PITCH:
            return facets
        pitch = round(pitch - max(0.1, pitch / 10), 1)


def _middle_layer(sheet: Sheet) -> Array:
    return sheet.points - sheet.thickness / 2 * sheet.normals


def _bend_at(sheet: Sheet, stations: Array, lines: Array, decimals: int) -> Facets:
    """Bend the blank at `lines`, which include its edges."""
    aims = interpolate(lines, stations, _middle_layer(sheet))
    lengths, chords = np.diff(lines), unit(np.diff(aims, axis=0))
    aims[1:-1] += (chords[:-1] - chords[1:]) * ((lengths[:-1] + lengths[1:]) / 32)[:, None]
    corners, headings = _walk(aims, lengths, decimals)
    normals = turned_left(np.column_stack([np.cos(headings), np.sin(headings)]))
    before, after = np.concatenate([normals[:1], normals]), np.concatenate([normals, normals[-1:]])
    mitres = sheet.thickness / 2 * (before + after) / (1 + dot(before, after))[:, None]
    angles = np.degrees(np.diff(headings)).round(decimals)
    bent = np.concatenate([[True], angles != 0, [True]])
    face, back = corners + mitres, corners - mitres
    deviation = _deviation(sheet, stations, lines, face)
    return Facets(lines[bent][1:-1], angles[angles != 0], face[bent], back[bent], deviation)


def _walk(aims: Array, lengths: Array, decimals: int) -> tuple[Array, Array]:
    """Corners and headings. Each facet aims from where the last one really ended, so rounding does not add up."""
    corners = [aims[0]]
    headings: list[float] = []
    for aim, length in zip(aims[1:], lengths, strict=True):
        across, up = aim - corners[-1]
        heading = np.arctan2(up, across)
        if headings:
            turn = (np.degrees(heading - headings[-1]) + 180) % 360 - 180
            heading = headings[-1] + np.radians(round(turn, decimals))
        headings.append(heading)
        corners.append(corners[-1] + length * np.array([np.cos(heading), np.sin(heading)]))
    return np.array(corners), np.array(headings)


def _deviation(sheet: Sheet, stations: Array, lines: Array, face: Array) -> float:
    """The largest distance of the polyline `face`, whose corners are at `lines` on the blank, from the profile."""
    at = np.linspace(lines[:-1], lines[1:], CHECKS_PER_FACET).ravel()
    points = interpolate(at, lines, face)
    for _ in range(2):
        offsets = points - interpolate(at, stations, sheet.points)
        normals = unit(interpolate(at, stations, sheet.normals))
        at = at - dot(offsets, turned_left(normals))
    return float(np.abs(dot(offsets, normals)).max())
