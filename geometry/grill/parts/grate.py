"""The grate: wires across the lamp, sunk into a frame of flat bar. Lengths are in mm.

Strips under the wires mark the limits between which the product belongs. Anything that stood above the wires would
shade the product's sides. Two pins under the frame drop into the guides and hold the grate in place.
"""

import math
from itertools import pairwise

import cadquery as cq
import numpy as np

from cq_reflector.geometry.grill import places
from cq_reflector.geometry.grill.layout import WIRE_SUNK, GrillLayout
from cq_reflector.geometry.grill.sizes import GRATE_BAR, STOP_DEPTH, STOP_PIN
from cq_reflector.geometry.grill.stacks import own_limits
from cq_reflector.geometry.model.frame import WORLD, Frame, X, Z, direction, point3
from cq_reflector.geometry.model.materials import CHROMIUM_STEEL
from cq_reflector.geometry.model.part import Dimension, Fit, Measure, Part, Piece, Source, Text, Weld, WeldKind
from cq_reflector.geometry.model.prism import Prism, PrismPart
from cq_reflector.geometry.plane.contour import Circle, rectangle
from cq_reflector.geometry.sheet_metal.making import STEEL_DARK, Size, dimensions
from cq_reflector.solver.arrays import Array

MARK_HEIGHT = 3.0
"""The height of a strip that marks the product's edge. It is as thick as the frame."""
MARK_SUNK = 0.3
"""How far such a strip sinks into the wires when it is welded."""
PIN_LENGTH = 5.0
PROJECTION_WELDING = 23
"""The number of this process in ISO 4063."""


def grate(layout: GrillLayout) -> Part:
    layout.wires.check_carries(layout.profile.product.length)
    rack, path, wire, pitch = layout.grate, _wire_path(layout), layout.wires.wire, layout.wires.pitch
    x, y, top = rack.length / 2, rack.depth / 2, float(path[0, 2] + wire / 2 - layout.wire_proud)
    inside = rectangle(GRATE_BAR - x, GRATE_BAR - y, x - GRATE_BAR, y - GRATE_BAR)
    frame = Prism(WORLD.shifted(n=rack.ledge), rectangle(-x, -y, x, y), top - rack.ledge, (inside,))
    each_side = math.floor((x - GRATE_BAR - wire) / pitch)
    stations = (pitch * np.arange(-each_side, each_side + 1)).tolist()
    marks, pins, rod = _marks(layout, stations), _pins(layout), _wire(path, wire)
    pieces = [*(rod.translate(cq.Vector(at, 0, 0)) for at in stations), *(each.solid() for each in (*marks, *pins))]
    (solid,) = frame.solid().fuse(*pieces).clean().Solids()
    sizes = (
        Size("length", Measure.X, deviations=own_limits("grate.length")),
        Size("depth", Measure.Y, deviations=own_limits("grate.depth")),
        Size("frame-height", Measure.Z, rack.ledge, top),
        Size("frame-thickness", Measure.X, high=GRATE_BAR - x, fit=Fit.REFERENCE),
    )
    wires = {"pitch": f"{pitch:g}", "sunk": f"{WIRE_SUNK * wire:.2g}"}
    notes = (
        Text("The wires lie at a pitch of {pitch}, one in the middle, sunk {sunk} into the frame.", wires),
        Text("The pins stand {depth} below the frame, against its inner face.", {"depth": f"{STOP_DEPTH:g}"}),
        Text("The product belongs between the marks. Keep the tops of the wires level."),
        Text("Any food-grade steel with at least 13 % chromium will do."),
    )
    wire_end = point3(path[0] + stations[len(stations) // 4] * X)
    crossings = 2 * len(stations) + sum(_crossings(mark, stations) for mark in marks)
    return PrismPart(
        "grate",
        Text("Grate"),
        Source.MADE,
        CHROMIUM_STEEL,
        solid,
        STEEL_DARK,
        (
            *dimensions([frame], sizes),
            *_wire_dimensions(path, wire / 2, stations[0], rack.ledge),
            *_locating_dimensions(marks, pins),
        ),
        notes=notes,
        pieces=_pieces(frame, marks, pins, path + stations[-2] * X, (wire, len(stations))),
        welds=(
            Weld(WeldKind.BUTT, (x, 0.0, top), GRATE_BAR),
            Weld(WeldKind.SPOT, wire_end, count=crossings + len(pins), process=PROJECTION_WELDING),
        ),
        prisms=(frame, *marks, *pins, *(prism for at in stations for prism in _wire_prisms(path + at * X, wire))),
    )


def _pieces(
    frame: Prism, marks: list[Prism], pins: list[Prism], path: Array, wires: tuple[float, int]
) -> tuple[Piece, ...]:
    """Return the stock that is welded together. `wires` are the diameter and the number of those like `path`."""

    def strip(height: float, length: float) -> Text:
        sizes = {"height": f"{height:g}", "thickness": f"{GRATE_BAR:g}", "length": f"{length:.1f}"}
        return Text("Strip {height} × {thickness}, {length} long", sizes)

    def rod(diameter: float, length: float) -> Text:
        return Text("Wire Ø{diameter}, {length} long", {"diameter": f"{diameter:g}", "length": f"{length:.1f}"})

    (left, front, right, _), (start, _, end, _) = frame.region.bounds, marks[0].region.bounds
    on_frame = frame.frame.point(((left + right) / 2, front, frame.depth / 2))
    on_wire = path[len(path) // 2] * (1, 0.5, 1) + wires[0] / 2 * Z
    return (
        Piece(strip(frame.depth, frame.region.length / 2), 1, point3(on_frame)),
        Piece(rod(wires[0], sum(map(math.dist, path[:-1], path[1:]))), wires[1], point3(on_wire)),
        Piece(strip(MARK_HEIGHT, end - start), len(marks), point3(marks[-1].corners()[2])),
        Piece(rod(STOP_PIN, PIN_LENGTH), len(pins), point3(pins[1].corners()[1])),
    )


def _wire_path(layout: GrillLayout) -> Array:
    """Return the axis of the middle wire. It is cranked down at both ends where the end plates reach the grate."""
    end, level, drop = layout.grate.depth / 2, -layout.profile.lamp.height - layout.wires.wire / 2, layout.grate_drop
    half = [(end, level - drop)]
    if drop:
        half = [
            (places.level_wire(layout), level),
            (places.level_wire(layout) + places.crank_run(layout), level - drop),
            *half,
        ]
    return np.array([(0.0, -y, z) for y, z in half[::-1]] + [(0.0, y, z) for y, z in half])


def _wire(path: Array, diameter: float) -> cq.Solid:
    if len(path) == 2:
        return _wire_prisms(path, diameter)[0].solid()
    section = cq.Wire.makeCircle(diameter / 2, cq.Vector(*path[0]), cq.Vector(0, 1, 0))
    axis = cq.Wire.makePolygon([cq.Vector(*point) for point in path])
    return cq.Solid.sweep(section, [], axis, transitionMode="right").Solids()[0]


def _wire_prisms(path: Array, diameter: float) -> list[Prism]:
    """Return a cylinder for each straight piece of a wire. Each runs on a little past a crank, to cover its mitre."""
    prisms, mitre = [], diameter / 6
    for index, (start, end) in enumerate(pairwise(path)):
        before, after = mitre * (index > 0), mitre * (index < len(path) - 2)
        frame = Frame.along(start, direction(end - start)).shifted(n=-before)
        prisms.append(Prism(frame, Circle((0, 0), diameter), math.dist(start, end) + before + after))
    return prisms


def _marks(layout: GrillLayout, stations: list[float]) -> list[Prism]:
    """Return the strips that mark the product's place, from front to back.

    Where light comes from below, a strip is only a short piece at each end of the grate, and casts no shadow.
    """
    profile, wire = layout.profile, layout.wires.wire
    end, inner = stations[-1] + wire / 2, stations[-2] - wire / 2
    spans = [(-end, -inner), (inner, end)] if layout.cradle else [(-end, end)]
    frame = WORLD.shifted(n=-profile.lamp.height - wire + MARK_SUNK - MARK_HEIGHT)
    return [
        Prism(frame, rectangle(left, y - GRATE_BAR / 2, right, y + GRATE_BAR / 2), MARK_HEIGHT)
        for y in places.marks(layout)
        for left, right in spans
    ]


def _crossings(mark: Prism, stations: list[float]) -> int:
    left, _, right, _ = mark.region.bounds
    return sum(left < at < right for at in stations)


def _pins(layout: GrillLayout) -> list[Prism]:
    frame = WORLD.shifted(n=layout.grate.ledge - STOP_DEPTH)
    return [Prism(frame, Circle(centre, STOP_PIN), PIN_LENGTH) for centre in places.stop_pins(layout)]


def _locating_dimensions(marks: list[Prism], pins: list[Prism]) -> list[Dimension]:
    """Return the distance between the pins, from them to the front mark, and from that to each other mark."""
    first, second = (point3(pin.corners()[0]) for pin in pins)
    front, *inner, back = {round(mark.corners()[0][1], 6): point3(mark.corners()[0]) for mark in marks}.values()
    spans = [("pin-spacing", Measure.X, first, second), ("mark-offset", Measure.Y, first, front)]
    spans.append(("back-mark-offset", Measure.Y, front, back))
    return [
        *(Dimension(name, axis, a, b, deviations=own_limits(f"grate.{name}")) for name, axis, a, b in spans),
        *(Dimension(f"inner-mark-{number}", Measure.Y, front, mark) for number, mark in enumerate(inner, 1)),
    ]


def _wire_dimensions(path: Array, radius: float, x: float, bottom: float) -> tuple[Dimension, ...]:
    """Return the grate's height and the places of its cranks, taken on the side and the top of the first wire."""
    side, front = path + (x - radius) * X, float(path[0, 1])
    crest = (x, float(path[len(path) // 2 - 1, 1]), float(path[:, 2].max() + radius))
    height = Dimension("height", Measure.Z, (x, front, bottom), crest)
    if len(path) == 2:
        return (height,)
    return (
        height,
        Dimension("level-width", Measure.Y, point3(side[2]), point3(side[3])),
        Dimension("crank-width", Measure.Y, point3(side[1]), point3(side[4])),
    )
