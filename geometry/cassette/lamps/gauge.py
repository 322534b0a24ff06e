"""The gauge that sets a lamp against its mirror, and how closely it does so.

The gauge is a flat template. Its shoulders fit the mirror face on both sides of the apex, and the glass lies in a V
between them. So only three errors count: that of the shoulders, that of the V, and the diameter of the glass. The
errors of the plates, the mount and the holder do not, because the mount is moved until the glass lies in the V.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from cq_reflector.geometry.cassette.forming import GAUGE_BASE, GAUGE_THICKNESS
from cq_reflector.geometry.cassette.lamps.lamp import GLASS_TOLERANCE
from cq_reflector.geometry.model.part import FlatPattern, Gauge, Text
from cq_reflector.geometry.plane.arcs import fit_arcs
from cq_reflector.geometry.plane.contour import Contour, Vertex, flattened, mapped
from cq_reflector.solver.arrays import Array, cross
from cq_reflector.solver.profile.profile import Profile, Sheet

V_SLOPE = math.radians(30)
"""How steeply each flank of the V rises. A flat V makes the diameter of the glass matter less."""
BESIDE_GLASS = 2.0
"""The room between the glass and each side of the gauge's notch, mm."""
LEAST_DRAFT = 0.15
"""A shoulder ends where the mirror face looks down by less than this sine, so that the gauge cannot jam."""
ARC_ACCURACY = 0.002
CUT_ACCURACIES = (0.05, 0.04, 0.03, 0.02, 0.01)
"""How closely the gauge may be asked to follow its cut file, mm. A good laser holds the first, and wire EDM all."""
SAME_SHAPE = 0.003
"""Mirrors that differ by less than this share a gauge, mm."""
COMPARED_EVERY = 5
DIRECTIONS = np.exp(1j * np.radians(np.arange(0, 180, 5)))

Run = tuple[Array, Array]
"""Points of a mirror face about their lamp, with their normals."""


@dataclass(frozen=True)
class LampSetting:
    """The gauges of a cassette. Cut within `accuracy` of their files, they set each lamp in a circle `zone` across."""

    gauges: tuple[Gauge, ...]
    accuracy: float
    zone: float


def lamp_setting(profile: Profile, wanted_zone: float) -> LampSetting:
    """Return the gauges, with the coarsest accuracy that holds `wanted_zone`, or else with the finest.

    Lamps whose mirrors are alike, or are mirror images, share a gauge.
    """
    radius = profile.lamp.tube_diameter / 2
    shapes: list[tuple[list[Run], list[int]]] = []
    for number, place in enumerate(profile.lamp.places, 1):
        sheets = sheets_over(profile, place)
        face = shapely.MultiLineString([sheet.points - (place, 0) for sheet in sheets])
        if twin := next((numbers for runs, numbers in shapes if _fits(runs, face)), None):
            twin.append(number)
        else:
            shapes.append((_shoulders(sheets, place, radius + BESIDE_GLASS), [number]))
    zones = {each: max(_zone(runs, each) for runs, _ in shapes) for each in CUT_ACCURACIES}
    accuracy = next((each for each in CUT_ACCURACIES if zones[each] <= wanted_zone), CUT_ACCURACIES[-1])
    gauges = []
    for runs, numbers in shapes:
        values = {"accuracy": f"{accuracy:g}", "numbers": ", ".join(map(str, numbers))}
        if len(shapes) == 1:
            name, title = "lamp-gauge", Text("Setting gauge for the lamp, cut within ±{accuracy}", values)
        else:
            name = f"lamp-gauge-{numbers[0]}"
            title = Text("Setting gauge for lamps {numbers} from the back, cut within ±{accuracy}", values)
        gauges.append(Gauge(name, title, _pattern(runs, radius)))
    return LampSetting(tuple(gauges), accuracy, zones[accuracy])


def sheets_over(profile: Profile, place: float) -> list[Sheet]:
    """Return the upper sheets of the lamp whose axis is at Y = `place`, from the back to the front."""
    nearest = min(profile.upper_sheets, key=lambda sheet: abs(sheet.lamp_y - place))
    return [sheet for sheet in profile.upper_sheets if sheet.lamp_y == nearest.lamp_y]


def _shoulders(sheets: Sequence[Sheet], place: float, notch: float) -> list[Run]:
    """Return the stretches of mirror face on which the gauge rests, from the back to the front."""
    points = np.concatenate([sheet.points for sheet in sheets]) - (place, 0)
    normals = np.concatenate([sheet.normals for sheet in sheets])
    owners = np.repeat(np.arange(len(sheets)), [len(sheet.points) for sheet in sheets])
    apex = int(np.where(points[:, 1] > 0, np.abs(points[:, 0]), np.inf).argmin())
    runs = []
    for sign, outward in ((1, np.arange(apex, -1, -1)), (-1, np.arange(apex, len(points)))):
        across = sign * points[outward, 0]
        fits = (normals[outward, 1] < -LEAST_DRAFT) & (across >= np.maximum.accumulate(across))
        kept = np.sort(outward[np.logical_and.accumulate(fits | (across < notch)) & (across >= notch)])
        pieces = (kept[owners[kept] == owner] for owner in np.unique(owners[kept]))
        runs += [(points[piece], normals[piece]) for piece in pieces if len(piece) > 2]
    return runs


def _fits(runs: Sequence[Run], face: shapely.Geometry) -> bool:
    """Return whether a gauge with these shoulders fits the `face`, as it is or turned over."""
    points = np.concatenate([points for points, _ in runs])[::COMPARED_EVERY]
    return any(shapely.dwithin(face, shapely.points(points * (way, 1)), SAME_SHAPE).all() for way in (1, -1))


def _zone(runs: Sequence[Run], accuracy: float) -> float:
    """Return the diameter of the circle that holds the lamp's axis when every error is at its worst.

    An error of the shoulders shifts and turns the gauge as a best fit would, and an error of a flank moves the glass.
    """
    points, normals = (np.concatenate(column) for column in zip(*runs, strict=True))
    seating = np.linalg.pinv(np.column_stack([normals, cross(points, normals)]))[:2]
    flanks = np.linalg.inv([(side * math.sin(V_SLOPE), math.cos(V_SLOPE)) for side in (-1, 1)])
    ways = np.column_stack([DIRECTIONS.real, DIRECTIONS.imag])
    by_gauge = (accuracy + ARC_ACCURACY) * np.abs(ways @ np.hstack([seating, flanks])).sum(axis=1)
    by_glass = GLASS_TOLERANCE / 2 * np.abs(ways @ flanks.sum(axis=1))
    return math.ceil(200 * (by_gauge + by_glass).max()) / 100


def _pattern(runs: Sequence[Run], radius: float) -> FlatPattern:
    """Return the gauge as it stands in the mirror, seen from +X."""
    arcs = [fit_arcs(points, ARC_ACCURACY) for points, _ in runs]
    back = [vertex for run in arcs if run[0].x > 0 for vertex in run]
    front = [vertex for run in arcs if run[0].x < 0 for vertex in run]
    root = -radius / math.cos(V_SLOPE)
    notch = [Vertex(y, root + abs(y) * math.tan(V_SLOPE)) for y in (back[-1].x, 0.0, front[0].x)]
    floor = min(back[0].y, front[-1].y, root) - GAUGE_BASE
    outline = Contour((*back, *notch, *front, Vertex(front[-1].x, floor), Vertex(back[0].x, floor)))
    left, bottom = flattened(outline).min(axis=0).tolist()
    moved = mapped(outline, lambda point: (point[0] - left, point[1] - bottom))
    assert isinstance(moved, Contour)
    return FlatPattern(GAUGE_THICKNESS, moved)
