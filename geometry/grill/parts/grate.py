"""The grate: wires across the lamp, sunk into a frame of flat bar."""

import math
from itertools import pairwise

import cadquery as cq
import numpy as np

from cq_reflector.geometry.grill.layout import WIRE_PROUD, GrillLayout
from cq_reflector.geometry.model.frame import WORLD, Frame, X, direction, point3
from cq_reflector.geometry.model.materials import CHROMIUM_STEEL
from cq_reflector.geometry.model.part import Dimension, Fit, Measure, Part, Source, Text
from cq_reflector.geometry.model.prism import Prism, PrismPart
from cq_reflector.geometry.plane.contour import Circle, rectangle
from cq_reflector.geometry.sheet_metal.making import STEEL_DARK, Size, dimensions
from cq_reflector.geometry.sheet_metal.stock import PLAY
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.product.grate import WIRE_DIAMETER, WIRE_PITCH
from cq_reflector.solver.profile.end_mirrors import ear_clearance

BAR = 1.2
"""The frame's thickness, mm."""
RADIUS = WIRE_DIAMETER / 2


def grate(layout: GrillLayout) -> Part:
    rack, path = layout.grate, _wire_path(layout)
    x, y, top = rack.length / 2, rack.depth / 2, float(path[0, 2] + RADIUS - WIRE_PROUD)
    inside = rectangle(BAR - x, BAR - y, x - BAR, y - BAR)
    frame = Prism(WORLD.shifted(n=rack.ledge), rectangle(-x, -y, x, y), top - rack.ledge, (inside,))
    each_side = math.floor((x - BAR - 2 * RADIUS) / WIRE_PITCH)
    stations = (WIRE_PITCH * np.arange(-each_side, each_side + 1)).tolist()
    wire = _wire(path)
    (solid,) = frame.solid().fuse(*(wire.translate(cq.Vector(at, 0, 0)) for at in stations)).clean().Solids()
    wires = [prism for at in stations for prism in _wire_prisms(path + at * X)]
    sizes = (
        Size("length", Measure.X),
        Size("depth", Measure.Y),
        Size("frame-height", Measure.Z, rack.ledge, top),
        Size("frame-thickness", Measure.X, high=BAR - x, fit=Fit.REFERENCE),
    )
    values = {"count": str(len(stations)), "wire": f"{WIRE_DIAMETER:g}", "pitch": f"{WIRE_PITCH:g}"}
    notes = (
        Text(
            "The frame is of strip {height} × {thickness}.",
            {"height": f"{top - rack.ledge:g}", "thickness": f"{BAR:g}"},
        ),
        Text("{count} wires Ø{wire} at a pitch of {pitch}, one in the middle.", values),
        Text("Weld the frame's corners. Sink the wires into it by resistance welding, with their tops level."),
        Text("Any food-grade steel with at least 13 % chromium will do."),
    )
    return PrismPart(
        "grate",
        Text("Grate"),
        Source.MADE,
        CHROMIUM_STEEL,
        solid,
        STEEL_DARK,
        dimensions([frame], sizes) + _wire_dimensions(path, stations[0], rack.ledge),
        notes=notes,
        prisms=(frame, *wires),
    )


def _wire_path(layout: GrillLayout) -> Array:
    """The axis of the middle wire. It is cranked down at both ends where the end plates reach the grate's level."""
    end, level, drop = layout.grate.depth / 2, -layout.profile.lamp.height - RADIUS, layout.grate_drop
    half = [(end, level - drop)]
    if drop:
        low = math.floor(min(ear_clearance(layout.profile) - PLAY, end - 8))
        half = [(low - math.ceil(1.5 * drop), level), (low, level - drop), *half]
    return np.array([(0.0, -y, z) for y, z in half[::-1]] + [(0.0, y, z) for y, z in half])


def _wire(path: Array) -> cq.Solid:
    if len(path) == 2:
        return _wire_prisms(path)[0].solid()
    section = cq.Wire.makeCircle(RADIUS, cq.Vector(*path[0]), cq.Vector(0, 1, 0))
    axis = cq.Wire.makePolygon([cq.Vector(*point) for point in path])
    return cq.Solid.sweep(section, [], axis, transitionMode="right").Solids()[0]


def _wire_prisms(path: Array) -> list[Prism]:
    """Each runs on past a crank, to cover its mitre."""
    prisms = []
    for index, (start, end) in enumerate(pairwise(path)):
        before, after = RADIUS / 3 * (index > 0), RADIUS / 3 * (index < len(path) - 2)
        frame = Frame.along(start, direction(end - start)).shifted(n=-before)
        prisms.append(Prism(frame, Circle((0, 0), WIRE_DIAMETER), math.dist(start, end) + before + after))
    return prisms


def _wire_dimensions(path: Array, x: float, bottom: float) -> tuple[Dimension, ...]:
    """Taken on the first wire's side and top."""
    side, front = path + (x - RADIUS) * X, float(path[0, 1])
    crest = (x, float(path[len(path) // 2 - 1, 1]), float(path[:, 2].max() + RADIUS))
    height = Dimension("height", Measure.Z, (x, front, bottom), crest, Fit.SYMMETRIC)
    if len(path) == 2:
        return (height,)
    return (
        height,
        Dimension("level-width", Measure.Y, point3(side[2]), point3(side[3])),
        Dimension("crank-width", Measure.Y, point3(side[1]), point3(side[4])),
    )
