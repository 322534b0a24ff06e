"""The gauge that sets a lamp against its mirror, and how closely it does so.

The gauge is a flat template. Its shoulders fit the mirror face on both sides of the apex, and the glass lies in a V
between them. A mirror is nearly an arc, so the gauge could roll in it. A pin through a slot of the gauge and a hole of
the end plate stops that. The errors of the mount and the holder do not count, because the mount is moved until the
glass lies in the V. What counts is the gauge itself, the pin's hole, and the diameter of the glass.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from cq_reflector.geometry.cassette.forming import GAUGE_BASE, GAUGE_THICKNESS
from cq_reflector.geometry.model.part import FlatPattern, Gauge, Text
from cq_reflector.geometry.plane.arcs import fit_arcs
from cq_reflector.geometry.plane.contour import Circle, Contour, Vertex, flattened, slot_between
from cq_reflector.geometry.sheet_metal.stack import HOLE_PLACE
from cq_reflector.solver.arrays import Array, cross, interpolate, turned_left, unit
from cq_reflector.solver.profile.lamp_shape import GLASS_TOLERANCE
from cq_reflector.solver.profile.profile import Profile, Sheet

V_SLOPE = math.radians(30)
"""How steeply each flank of the V rises. A flat V makes the diameter of the glass matter less."""
BESIDE_GLASS = 2.0
"""The room between the glass and each side of the gauge's notch, mm."""
LEAST_DRAFT = 0.15
"""A shoulder ends where the mirror face looks down by less than this sine, so that the gauge cannot jam."""
PIN = 3.0
PIN_HOLE_TOLERANCE = 0.05
"""How much the pin's hole in a plate may differ from its nominal, which is larger than the pin by as much, mm."""
PIN_OFFSET = 5.0
"""How far in front of the mirror face the pin stands, mm."""
PIN_SLIDE = 1.0
"""How far the pin may move either way in the gauge's slot, which points at the mirror, mm."""
PIN_SHARE = 0.7
"""How far out along its shoulder a pin stands, as a share of the shoulder's width."""
PIN_STEP = 1.0
ARC_ACCURACY = 0.002
CUT_ACCURACIES = (0.05, 0.04, 0.03, 0.02, 0.01)
"""How closely the gauge may be asked to follow its cut file, mm. A good laser holds the first, and wire EDM all."""
SAME_SHAPE = 0.003
"""Mirrors that differ by less than this share a gauge, mm."""
COMPARED_EVERY = 5
DIRECTIONS = np.exp(1j * np.radians(np.arange(0, 180, 5)))

Run = tuple[Array, Array]
"""Points about their lamp, with the normals of the mirror face there."""


@dataclass(frozen=True)
class GaugeShape:
    """The `shoulders` and the `pins` of one gauge, and the `numbers` of the lamps that it fits."""

    shoulders: list[Run]
    pins: Run
    numbers: list[int]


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
    shapes: list[GaugeShape] = []
    for number, place in enumerate(profile.lamp.places, 1):
        face = shapely.MultiLineString([sheet.points - (place, 0) for sheet in sheets_over(profile, place)])
        if twin := next((shape for shape in shapes if _fits(shape.shoulders, face)), None):
            twin.numbers.append(number)
        else:
            shoulders = _shoulders(profile, place)
            shapes.append(GaugeShape(shoulders, _pins(shoulders), [number]))
    zones = {each: max(_zone(shape, each) for shape in shapes) for each in CUT_ACCURACIES}
    accuracy = next((each for each in CUT_ACCURACIES if zones[each] <= wanted_zone), CUT_ACCURACIES[-1])
    gauges = []
    for shape in shapes:
        values = {"accuracy": f"{accuracy:g}", "numbers": ", ".join(map(str, shape.numbers))}
        if len(shapes) == 1:
            name, title = "lamp-gauge", Text("Setting gauge for the lamp, cut within ±{accuracy}", values)
        else:
            name = f"lamp-gauge-{shape.numbers[0]}"
            title = Text("Setting gauge for lamps {numbers} from the back, cut within ±{accuracy}", values)
        gauges.append(Gauge(name, title, _pattern(shape, radius, accuracy)))
    return LampSetting(tuple(gauges), accuracy, zones[accuracy])


def pin_holes(profile: Profile) -> list[Circle]:
    """Return the holes of an end plate for the gauge's pin. Each lamp has two, so that a plate fits either end."""
    return [
        Circle((place + y, z), PIN + PIN_HOLE_TOLERANCE)
        for place in profile.lamp.places
        for y, z in _pins(_shoulders(profile, place))[0].tolist()
    ]


def sheets_over(profile: Profile, place: float) -> list[Sheet]:
    """Return the upper sheets of the lamp whose axis is at Y = `place`, from the back to the front."""
    nearest = min(profile.upper_sheets, key=lambda sheet: abs(sheet.lamp_y - place))
    return [sheet for sheet in profile.upper_sheets if sheet.lamp_y == nearest.lamp_y]


def _shoulders(profile: Profile, place: float) -> list[Run]:
    """Return the stretches of mirror face on which the gauge of one lamp rests, from the back to the front."""
    sheets, notch = sheets_over(profile, place), profile.lamp.tube_diameter / 2 + BESIDE_GLASS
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


def _pins(shoulders: Sequence[Run]) -> Run:
    """Return the place of a pin in front of the widest shoulder at the back, and of one at the front.

    Each belongs to a point of the face at a whole number of `PIN_STEP` from the lamp, so that a symmetric mirror
    gets symmetric holes however it is sampled.
    """
    pins, directions = [], []
    for sign in (1, -1):
        own = (run for run in shoulders if sign * run[0][0, 0] > 0)
        points, normals = max(own, key=lambda run: round(abs(run[0][-1, 0] - run[0][0, 0]) / PIN_STEP))
        points, normals = points[::-sign], normals[::-sign]
        across = sign * points[:, 0]
        station = np.array([PIN_STEP * round((across[0] + PIN_SHARE * (across[-1] - across[0])) / PIN_STEP)])
        directions.append(unit(interpolate(station, across, normals))[0])
        pins.append(interpolate(station, across, points)[0] + PIN_OFFSET * directions[-1])
    return np.array(pins).round(2), np.array(directions)


def _fits(runs: Sequence[Run], face: shapely.Geometry) -> bool:
    """Return whether a gauge with these shoulders fits the `face`, as it is or turned over."""
    points = np.concatenate([points for points, _ in runs])[::COMPARED_EVERY]
    return any(shapely.dwithin(face, shapely.points(points * (way, 1)), SAME_SHAPE).all() for way in (1, -1))


def _zone(shape: GaugeShape, accuracy: float) -> float:
    """Return the diameter of the circle that holds the lamp's axis when every error is at its worst.

    The gauge shifts and turns until its shoulders fit as well as the pin lets them. An error of a flank of the V then
    moves the glass. The pin may be in either hole.
    """
    points, normals = (np.concatenate(column) for column in zip(*shape.shoulders, strict=True))
    shoulders = np.column_stack([normals, cross(points, normals)])
    flanks = np.linalg.inv([(side * math.sin(V_SLOPE), math.cos(V_SLOPE)) for side in (-1, 1)])
    ways, worst = np.column_stack([DIRECTIONS.real, DIRECTIONS.imag]), 0.0
    for pin, along in zip(shape.pins[0], turned_left(shape.pins[1]), strict=True):
        held = np.array([[*along, cross(pin, along)]])
        # These are the equations of a least-squares fit with one condition that holds exactly.
        moves = ways @ np.linalg.inv(np.block([[shoulders.T @ shoulders, held.T], [held, np.zeros((1, 1))]]))[:2]
        by_gauge = np.abs(moves[:, :3] @ shoulders.T).sum(axis=1) + np.abs(ways @ flanks).sum(axis=1)
        by_pin = np.abs(moves[:, 3]) * (HOLE_PLACE + PIN_HOLE_TOLERANCE + 2 * accuracy)
        by_glass = np.abs(ways @ flanks.sum(axis=1)) * GLASS_TOLERANCE / 2
        worst = max(worst, ((accuracy + ARC_ACCURACY) * by_gauge + by_pin + by_glass).max())
    return math.ceil(200 * worst) / 100


def _pattern(shape: GaugeShape, radius: float, accuracy: float) -> FlatPattern:
    """Return the gauge as it stands in the mirror, seen from +X. Its slots take the pin even if cut too narrow."""
    arcs = [fit_arcs(points, ARC_ACCURACY) for points, _ in shape.shoulders]
    back = [vertex for run in arcs if run[0].x > 0 for vertex in run]
    front = [vertex for run in arcs if run[0].x < 0 for vertex in run]
    root = -radius / math.cos(V_SLOPE)
    notch = [Vertex(y, root + abs(y) * math.tan(V_SLOPE)) for y in (back[-1].x, 0.0, front[0].x)]
    floor = min(back[0].y, front[-1].y, root) - GAUGE_BASE
    outline = Contour((*back, *notch, *front, Vertex(front[-1].x, floor), Vertex(back[0].x, floor)))
    slots = [
        slot_between(pin - PIN_SLIDE * normal, pin + PIN_SLIDE * normal, PIN + 2 * accuracy)
        for pin, normal in zip(*shape.pins, strict=True)
    ]
    left, bottom = flattened(outline).min(axis=0).tolist()
    moved = [
        Contour(tuple(Vertex(y - left, z - bottom, bulge) for y, z, bulge in ring.vertices))
        for ring in (outline, *slots)
    ]
    return FlatPattern(GAUGE_THICKNESS, moved[0], tuple(moved[1:]))
