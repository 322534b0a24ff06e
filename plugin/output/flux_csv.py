"""flux.csv: the traced flux on patches of the product, as the load for a thermal FEA or CFD program."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from cq_reflector.geometry.export.spreadsheet import write_table
from cq_reflector.solver.arrays import Array, arc_lengths, interpolate, norm
from cq_reflector.solver.product.grate import Grate
from cq_reflector.solver.product.section import Section
from cq_reflector.solver.profile.profile import Profile
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import Scene, scene_of
from cq_reflector.solver.tracing.trace import trace

HEADER = ("x_mm", "y_mm", "z_mm", "area_mm2", "flux_kw_m2")
CELLS = (96, 20)
"""The patches of the top and of the underside, around and along."""
SIDE_CELLS = (12, 20)
END_CELLS = (24, 8)
"""The grid that cuts an end face into patches, across and up."""
LEAST_SIDE = 0.01
"""A section has upright sides of its own if its top ends this far from its underside, mm."""
LEAST_SHARE = 1e-6
"""A face that gets less than this share of the product's power is dark, and has no rows."""


def write_flux(profile: Profile, tracing: Tracing, grate: Grate, path: Path) -> Path:
    """Write one row for each patch of the lit faces: the top, the underside, the upright sides and the two ends."""
    scene = scene_of(profile, grate)
    faces, power = _long_faces(scene, tracing, CELLS)
    top, underside = scene.section.top, scene.section.underside
    if norm(top[0] - underside[-1]) > LEAST_SIDE:
        # The tracer maps two faces of the section. Here those are the sides, and the light is the same as before.
        sides = replace(
            scene.section, top=np.array([underside[-1], top[0]]), underside=np.array([top[-1], underside[0]])
        )
        faces += _long_faces(replace(scene, section=sides), tracing, SIDE_CELLS)[0]
    faces.append(_ends(scene.section, scene.product.length, power - sum(map(_watts, faces))))
    lit = [face for face in faces if _watts(face) > LEAST_SHARE * power]
    return write_table(path, HEADER, (row for face in lit for row in face.tolist()), decimals=4)


def _watts(patches: Array) -> float:
    return float(patches[:, 3] @ patches[:, 4]) / 1000


def _long_faces(scene: Scene, tracing: Tracing, cells: tuple[int, int]) -> tuple[list[Array], float]:
    """Return the rows of the top and of the underside, and the power in W that the whole product takes."""
    traced, length, (around, along) = trace(scene, tracing, cells=cells), scene.product.length, cells
    faces = []
    for line, flux in ((scene.section.top, traced.top), (scene.section.underside, traced.underside)):
        arc = arc_lengths(line)
        middles = interpolate(arc[-1] * (np.arange(around) + 0.5) / around, arc, line)
        x = length * ((np.arange(along) + 0.5) / along - 0.5)
        areas = np.full(flux.total.size, arc[-1] * length / flux.total.size)
        faces.append(
            np.column_stack([np.tile(x, around), np.repeat(middles, along, axis=0), areas, flux.total.ravel()])
        )
    return faces, traced.budget.product


def _ends(section: Section, length: float, power: float) -> Array:
    """Return the rows of both end faces. The tracer finds only their `power`, so it is spread evenly over them."""
    face = shapely.Polygon(section.outline)
    (front, bottom, back, top), (across, up) = face.bounds, END_CELLS
    y, z = np.linspace(front, back, across + 1), np.linspace(bottom, top, up + 1)
    patches = shapely.intersection(face, shapely.box(y[:-1, None], z[:-1], y[1:, None], z[1:]).ravel())
    patches = patches[shapely.area(patches) > LEAST_SHARE * face.area]
    middles, areas = shapely.get_coordinates(shapely.centroid(patches)), shapely.area(patches)
    flux = np.full(len(areas), 1000 * power / (2 * areas.sum()))
    return np.vstack(
        [np.column_stack([np.full(len(areas), x), middles, areas, flux]) for x in (-length / 2, length / 2)]
    )
