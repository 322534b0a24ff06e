"""A scene and its rays, packed into the plain numbers and arrays that the compiled loop reads."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths
from cq_reflector.solver.product import grate
from cq_reflector.solver.product.section import Section
from cq_reflector.solver.tracing.chain import BACK, FACE, SIDE, TOP, UNDERSIDE, Chain, Run, make_chain
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import Scene

REPEATS = 2
"""Independently shifted copies of the sample. Their spread gives the noise; more copies would each be less even."""
PRODUCT_STRIDE = 8
"""The tracer takes every so many of the section's points: 300 segments over the top."""
SLOPE_QUANTILES = 4096


class Model(NamedTuple):
    """The scene's numbers, in mm and radians. Without end mirrors, `left` and `right` are infinite."""

    lamp_y: float
    lamp_z: float
    filament_radius: float
    filament_end: float
    sheet_end: float
    product_end: float
    left: float
    right: float
    end_reflectance: float
    slope_error: float
    steam: float
    wire_z: float
    wire_radius: float
    wire_pitch: float
    cells_around: int
    cells_along: int


class Plates(NamedTuple):
    """The two end mirrors: closed `rings` of points, the lamp holes' radii, and room for where a line crosses them."""

    rings: Array
    hole_radii: Array
    crossings: Array


class Sample(NamedTuple):
    """Where the rays start. There are `rows` × `steps` paths for each row of `shifts`, which are uniform in [0, 1).

    A Lambertian cylinder sends its light evenly in the polar angle, in the distance by which a ray misses its axis,
    and along its length; `slopes` are the quantiles of the fourth variable. A row of paths has one such distance and
    one set of slopes, and goes round the lamp in even steps. Flux changes smoothly with those two, so a few rows do,
    and the many steps go where the cells' borders need them.
    """

    rows: int
    steps: int
    shifts: Array
    slopes: Array


def sample_of(tracing: Tracing, fan: int) -> Sample:
    """More rows add noise at the cells' borders; fewer add it where the filament's image is wider than a cell."""
    paths = tracing.rays / (REPEATS * fan)
    rows = 2 * math.ceil(math.sqrt(paths) / 33)
    return Sample(rows, math.ceil(paths / rows), np.random.default_rng(tracing.seed).random((REPEATS, 5)), _slopes())


def model_of(scene: Scene, tracing: Tracing, cells: tuple[int, int]) -> Model:
    left, right = [plate.position for plate in scene.end_mirrors] or (-math.inf, math.inf)
    lengths = {
        "lamp_y": scene.lamp_offset[0],
        "lamp_z": scene.lamp_offset[1],
        "filament_radius": scene.lamp.filament_diameter / 2,
        "filament_end": scene.lamp.filament_length / 2,
        "sheet_end": scene.length / 2,
        "product_end": scene.product.length / 2,
        "left": left,
        "right": right,
        "end_reflectance": scene.end_reflectance,
        "slope_error": tracing.slope_error / 1000,
        "steam": tracing.steam / 1000,
        "wire_z": -scene.lamp.height - grate.WIRE_DIAMETER / 2,
        "wire_radius": grate.WIRE_DIAMETER / 2 if tracing.grate_shadow else 0,
        "wire_pitch": grate.WIRE_PITCH,
    }
    # A whole number among these would make numba compile the loop anew.
    return Model(**{name: float(value) for name, value in lengths.items()}, cells_around=cells[0], cells_along=cells[1])


def chain_of(scene: Scene) -> Chain:
    """Faces come first: the search drops whatever lies beyond a sheet that it has found."""
    runs = [Run(FACE, mirror.points, mirror.reflectance, mirror.normals) for mirror in scene.mirrors]
    for mirror in scene.mirrors:
        back = mirror.points - mirror.thickness * mirror.normals
        runs.append(Run(BACK, np.concatenate([mirror.points[-1:], back[::-1], mirror.points[:1]])))
    return make_chain([*runs, *_product_runs(scene.section)])


def _product_runs(section: Section) -> Iterator[Run]:
    """The ring around the product: top, front side, underside, back side."""
    for kind, points, following in ((TOP, section.top, section.underside), (UNDERSIDE, section.underside, section.top)):
        points = np.concatenate([points[:-1:PRODUCT_STRIDE], points[-1:]])
        arc = arc_lengths(points)
        yield Run(kind, points, arc / arc[-1])
        yield Run(SIDE, np.array([points[-1], following[0]]))


def plates_of(scene: Scene) -> Plates:
    corners = max((len(plate.outline) for plate in scene.end_mirrors), default=0)
    rings = np.empty((len(scene.end_mirrors), corners + 1, 2))
    for ring, plate in zip(rings, scene.end_mirrors, strict=True):
        ring[:] = plate.outline[0]
        ring[: len(plate.outline)] = plate.outline
    radii = np.array([plate.lamp_hole_diameter / 2 for plate in scene.end_mirrors], float)
    return Plates(rings, radii, np.empty((len(rings), corners + 3)))


@cache
def _slopes() -> Array:
    """Quantiles of tan γ, where γ is a ray's angle to the section. By Lambert's law its density is 2 cos²γ / π."""
    angles = np.linspace(-np.pi / 2, np.pi / 2, 2 * SLOPE_QUANTILES)
    shares = 0.5 + (angles + np.sin(2 * angles) / 2) / np.pi
    return np.tan(np.interp((np.arange(SLOPE_QUANTILES) + 0.5) / SLOPE_QUANTILES, shares, angles))
