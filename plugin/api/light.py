"""The traced light as CadQuery objects, to look at in CQ-editor."""

from collections.abc import Iterator
from itertools import pairwise

import cadquery as cq
import numpy as np

from cq_reflector.api.results import TraceResult
from cq_reflector.api.studies import trace
from cq_reflector.design.design import Design
from cq_reflector.editor import keeping_libraries
from cq_reflector.reporting.pictures.colours import flux_colours, scale_reach
from cq_reflector.solver.arrays import Array, arc_lengths, dot, interpolate, norm, unit
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.tracing.paths import sample_paths
from cq_reflector.solver.tracing.result import FluxMap
from cq_reflector.solver.tracing.scene import Scene

MOST_RAYS = 5000
STEPS_PER_CELL = 4
MOST_SPANS = 60
CORNER = np.radians(10)
"""A line that turns by more than this at one point is drawn with an edge there."""
SHORTEST = 1e-3
"""A shorter step of a line is left out, mm."""
UNLIT, RAY, GLOW, METAL = (0.45, 0.3, 0.24), (1.0, 0.45, 0.05), (1.0, 0.2, 0.1), (0.8, 0.86, 0.95, 0.2)


@keeping_libraries()
def make_light(result: TraceResult | Design | None = None, rays: int = 60) -> cq.Assembly:
    """Show a result of `trace`: the product coloured by its flux, some traced rays, the lamps and a clear mirror.

    The colours are those of the report's map: blue is less than the wanted flux, yellow is right, and red is more.
    `rays` start around each lamp, and those that reach the product are drawn. A design in place of the result is
    traced first.
    """
    if not isinstance(rays, int) or not 0 <= rays <= MOST_RAYS:
        raise DesignError("rays", f"{rays!r} rays cannot be drawn", f"Give a whole number from 0 to {MOST_RAYS}")
    if not isinstance(result, TraceResult):
        result = trace(result)
    scene, light = result._scene, cq.Assembly(name="light")
    light.add(_product(result))
    if lines := [_polyline(path) for path in sample_paths(scene, result._tracing, rays)]:
        light.add(cq.Compound.makeCompound(lines), name="rays", color=cq.Color(*RAY))
    light.add(_filaments(scene), name="lamp", color=cq.Color(*GLOW))
    ends = -scene.length / 2, scene.length / 2
    faces = [face for mirror in scene.mirrors for face in _strip(mirror.points, *ends)]
    return light.add(cq.Compound.makeCompound(faces), name="reflector", color=cq.Color(*METAL))


def _product(result: TraceResult) -> cq.Assembly:
    """Give the product's skin. The underside is coloured only where a mirror below the grate lights it."""
    section, length = result._scene.section, result._scene.product.length
    lit_below = any(mirror.points[:, 1].max() < -result._scene.lamp.height for mirror in result._scene.mirrors)
    product = cq.Assembly(name="product")
    surfaces = [("top", section.top, result._trace.top), ("underside", section.underside, result._trace.underside)]
    for name, line, flux in surfaces if lit_below else surfaces[:1]:
        for (around, along), shape, colour in _cells(line, length, flux):
            product.add(shape, name=f"{name}-{around + 1}-{along + 1}", color=cq.Color(*colour))
    top, underside = (_resampled(line, STEPS_PER_CELL * len(flux.total)) for _, line, flux in surfaces)
    ring = np.vstack([top, underside, top[:1]])
    ends = [cq.Face.makeFromWires(_polyline(_at(x, ring))) for x in (-length / 2, length / 2)]
    dark = [ring[len(top) - 1 : len(top) + 1], ring[-2:]] if lit_below else [ring[len(top) - 1 :]]
    sides = [face for line in dark for face in _strip(line, -length / 2, length / 2)]
    return product.add(cq.Compound.makeCompound(ends + sides), name="unlit", color=cq.Color(*UNLIT))


def _cells(line: Array, length: float, flux: FluxMap) -> Iterator[tuple[tuple[int, int], cq.Shape, list[float]]]:
    """Give the place, the faces and the colour of each cell of a surface."""
    deviation = flux.deviation
    colours = flux_colours(deviation, scale_reach(deviation))
    points = _resampled(line, STEPS_PER_CELL * len(deviation))
    borders = np.linspace(-length / 2, length / 2, deviation.shape[1] + 1).tolist()
    for around, along in np.ndindex(deviation.shape):
        arc = points[STEPS_PER_CELL * around : STEPS_PER_CELL * (around + 1) + 1]
        faces = _strip(arc, borders[along], borders[along + 1])
        yield (around, along), cq.Compound.makeCompound(faces), colours[around, along].tolist()


def _filaments(scene: Scene) -> cq.Shape:
    lamp = scene.lamp
    return cq.Compound.makeCompound(
        cq.Solid.makeCylinder(
            lamp.filament_diameter / 2, lamp.filament_length, (-lamp.filament_length / 2, y, 0), (1, 0, 0)
        )
        for y in lamp.places
    )


def _strip(line: Array, start: float, end: float) -> list[cq.Face]:
    """Give the faces that a line of the section sweeps from X = `start` to X = `end`.

    The editor outlines every face in black, so each smooth stretch is one face.
    """
    line = line[np.append(True, norm(np.diff(line, axis=0)) > SHORTEST)]
    steps = unit(np.diff(line, axis=0))
    corners = [0, *np.flatnonzero(dot(steps[:-1], steps[1:]) < np.cos(CORNER)) + 1, len(line) - 1]
    faces = []
    for first, last in pairwise(corners if len(line) > 1 else []):
        stretch = _resampled(line[first : last + 1], min(last - first, MOST_SPANS))
        edge = cq.Edge.makeSpline([cq.Vector(*point) for point in _at(start, stretch).tolist()])
        faces.append(cq.Face.makeRuledSurface(edge, edge.translate(cq.Vector(end - start, 0, 0))))
    return faces


def _polyline(points: Array) -> cq.Wire:
    moved = np.linalg.norm(np.diff(points, axis=0), axis=1) > SHORTEST
    return cq.Wire.makePolygon([tuple(point) for point in points[np.append(True, moved)].tolist()])


def _at(x: float, line: Array) -> Array:
    return np.column_stack([np.full(len(line), x), line])


def _resampled(line: Array, steps: int) -> Array:
    arc = arc_lengths(line)
    return interpolate(np.linspace(0, arc[-1], steps + 1), arc, line)
