"""A mirror that the user has drawn, checked and put into the design's scene in place of ours."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from cq_reflector.design.design import Design
from cq_reflector.errors import warn
from cq_reflector.reading.mirror import DrawnSheet, read_mirror
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.end_mirrors import end_mirrors
from cq_reflector.solver.profile.profile import Profile, Sheet
from cq_reflector.solver.sizing.solve import bare_profile
from cq_reflector.solver.tracing.scene import Scene, scene_of, smooth_mirror

KEY = "mirror"
FRAME = "The origin of the drawing must be the lamp's axis, with Z up and lengths in mm"
LEAST_ANGLE = 30.0
"""A mirror that takes fewer degrees of the lamp's light than this was probably drawn about another origin."""


def scene_with(design: Design, mirror: object) -> Scene:
    """Give the design's lamps and product under the user's mirror, exactly where it is drawn.

    The mirror takes its length, thickness and material from the design, and gets end mirrors if the design has them.
    """
    drawn = read_mirror(mirror)
    setting = bare_profile(design.product, design.lamp, design.reflector)
    sheets = sorted((_sheet(each, setting) for each in drawn), key=lambda sheet: (-sheet.lamp_y, sheet.phi[0]))
    _check(sheets, setting)
    profile = replace(setting, sheets=tuple(sheets))
    mirrors = tuple(smooth_mirror(profile, sheet, sheet.points, sheet.normals) for sheet in sheets)
    # The plates must carry the lamps as well, even if the mirror lies all on one side of them.
    plates = end_mirrors(replace(profile, sheets=(*sheets, *_tubes(profile))))
    without_ours = replace(setting, sheets=(), reflector=replace(setting.reflector, end_mirrors=False))
    return replace(scene_of(without_ours, design.grate), mirrors=mirrors, end_mirrors=plates)


def _sheet(drawn: DrawnSheet, setting: Profile) -> Sheet:
    """Give the sheet to the lamp from which it fills the widest angle, with its mirror face towards that lamp."""
    points, normals = drawn.points, drawn.normals
    lamp_y = max(setting.lamp.places, key=lambda place: np.ptp(_polar_angles(points, place)))
    phi = _polar_angles(points, lamp_y)
    if phi[-1] < phi[0]:
        points, normals, phi = points[::-1], -normals[::-1], phi[::-1]
    below_grate = bool(points[:, 1].max() < -setting.lamp.height)
    return Sheet(KEY, phi, points, normals, points, setting.reflector.thickness, below_grate, lamp_y)


def _polar_angles(points: Array, lamp_y: float) -> Array:
    return np.unwrap(np.pi / 2 + np.arctan2(lamp_y - points[:, 0], points[:, 1]))


def _tubes(profile: Profile) -> list[Sheet]:
    phi = np.linspace(0, np.pi, 5)
    outward = np.column_stack([np.cos(phi), np.sin(phi)])
    rings = [(place, 0) + outward * profile.lamp.tube_diameter / 2 for place in profile.lamp.places]
    return [
        Sheet("tube", phi, ring, -outward, ring, 0.0, lamp_y=place)
        for ring, place in zip(rings, profile.lamp.places, strict=True)
    ]


def _check(sheets: Sequence[Sheet], setting: Profile) -> None:
    """Refuse a mirror that passes through a lamp, the product or itself, and warn of one that looks misplaced."""
    faces = shapely.MultiLineString([sheet.points for sheet in sheets])
    lamp, clearance = setting.lamp, setting.reflector.glass_clearance
    gap = shapely.shortest_line(faces, shapely.MultiPoint([(place, 0) for place in lamp.places]))
    room = gap.length - lamp.tube_diameter / 2
    if room <= 0:
        raise DesignError(
            KEY,
            f"it passes through the lamp's glass at {_place(gap.coords[0])}",
            f"Keep it {lamp.tube_diameter / 2 + clearance:g} mm or more from the lamp's axis. {FRAME}",
        )
    inside = faces.intersection(shapely.Polygon(setting.section.outline))
    if inside.length > 0:
        raise DesignError(
            KEY,
            f"it passes through the product at {_place(inside.representative_point().coords[0])}",
            f"Give lamp.height = {np.ceil(setting.section.height - faces.bounds[1]) + 1:g} or more, which puts the"
            f" product below the mirror. {FRAME}",
        )
    if not faces.is_simple:
        raise DesignError(KEY, "it crosses itself", "Give the mirror face alone, with its points in order along it")
    if room < clearance - 0.01:
        asked = f"reflector.glass_clearance asks for {clearance:g} mm."
        warn([f"Your mirror passes {room:.1f} mm from the lamp's glass. {asked}"])
    if (angle := np.degrees(sum(np.ptp(sheet.phi) for sheet in sheets))) < LEAST_ANGLE:
        warn([f"Seen from the lamp, your mirror fills only {angle:.0f}°, so it gets little light. {FRAME}."])


def _place(point: Sequence[float]) -> str:
    return f"Y = {point[0]:.1f}, Z = {point[1]:.1f} mm"
