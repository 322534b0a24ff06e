"""A shaded picture of an assembly, drawn from the prisms that its parts are made of."""

from dataclasses import dataclass
from io import BytesIO

import numpy as np
import shapely
from PIL import Image

from cq_reflector.geometry.model.overlap import Cell, cells_of
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.reporting.pictures.raster import NOTHING, Indices, nearest_faces
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.profile.end_mirrors import loads_from_end

FROM_FRONT_RIGHT, FROM_FRONT_LEFT = (0.6, -1.0, 0.42), (-1.0, -0.8, 0.45)
LONGEST_SIDE, MARGIN = 800, 4
"""Pixels."""
LIGHT = np.array([-0.25, -0.75, -0.6])
"""Towards the light, as the picture's right, down and away."""
CLEAR = 0.6
"""A part that is less opaque than this is glass, and the picture looks through it."""
CREASE = np.cos(np.radians(35))
STEP = 3.0
"""A line is drawn where the depth jumps by more than this many pixels."""
LINE_SHADE, TINT = 0.45, 0.3


@dataclass(frozen=True, eq=False)
class _Faces:
    """Flat faces in the viewer's axes: their edges with the face that each bounds, and a normal and a point of each."""

    edges: Array
    owners: Indices
    normals: Array
    points: Array
    instances: Indices


def grill_picture(grill: Assembly) -> bytes:
    """Give a PNG picture of the assembly, seen from the side of its door."""
    eye = FROM_FRONT_LEFT if loads_from_end(grill.profile) else FROM_FRONT_RIGHT
    away = -np.array(eye) / np.linalg.norm(eye)
    right = np.cross(away, (0, 0, 1)) / np.hypot(*away[:2])
    cells = [(number, cell) for number, instance in enumerate(grill.instances) for cell in cells_of(instance)]
    faces = _visible_faces(cells, np.array([right, np.cross(away, right), away]))
    low, extent = faces.edges.min(axis=(0, 1)), np.ptp(faces.edges, axis=(0, 1))
    scale = LONGEST_SIDE / extent[:2].max()
    edges, points = ((each - low) * scale + MARGIN for each in (faces.edges, faces.points))
    width, height = (extent[:2] * scale).astype(int) + 2 * MARGIN
    planes = np.column_stack([-faces.normals[:, :2], (faces.normals * points).sum(axis=1)]) / faces.normals[:, 2:]
    colours = np.array([instance.part.colour for instance in grill.instances])[faces.instances]
    shaded = colours[:, :3] * (0.72 + 0.42 * (faces.normals @ LIGHT))[:, None]
    palette = (255 * np.vstack([shaded, (1, 1, 1)]).clip(0, 1)).astype(np.uint8)
    is_glass = colours[faces.owners, 3] < CLEAR
    (nearest, depth), (glass, glass_depth) = (
        nearest_faces(edges[chosen, :, :2], faces.owners[chosen], planes, (height, width))
        for chosen in (~is_glass, is_glass)
    )
    pixels, lines, tinted = palette[nearest], _lines(nearest, depth, faces), glass_depth < depth
    pixels[lines] = pixels[lines] * LINE_SHADE
    pixels[tinted] = (1 - TINT) * pixels[tinted] + TINT * palette[glass[tinted]]
    png = BytesIO()
    Image.fromarray(pixels).save(png, "PNG", compress_level=3)
    return png.getvalue()


def _visible_faces(cells: list[tuple[int, Cell]], axes: Array) -> _Faces:
    """Give the faces of the prisms that are turned towards the viewer: one end of each, and some of its sides."""
    polygons, polygon_cells = shapely.get_parts([cell.region for _, cell in cells], return_index=True)
    rings, ring_polygons = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
    flat, point_rings = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(point_rings[:-1] == point_rings[1:])
    of_cell = polygon_cells[ring_polygons[point_rings[starts]]]
    frames = np.array(
        [[*cell.frame.point(np.array([(0.0, 0), (1, 0), (0, 1)])), cell.frame.normal] for _, cell in cells]
    )
    origin, u, v, normal = (frames @ axes.T).transpose(1, 0, 2)
    u, v, lift = u - origin, v - origin, normal * np.array([cell.depth for _, cell in cells])[:, None]
    first, second = (
        origin[of_cell] + flat[at, :1] * u[of_cell] + flat[at, 1:] * v[of_cell] for at in (starts, starts + 1)
    )

    far_end = normal[:, 2:] < 0
    end_edges = np.stack([first, second], axis=1) + (lift * far_end)[of_cell, None]
    run = flat[starts + 1] - flat[starts]
    outward = (run[:, 1:] * u[of_cell] - run[:, :1] * v[of_cell]) / np.hypot(*run.T).clip(1e-12)[:, None]
    facing = outward[:, 2] < -1e-6
    up = lift[of_cell[facing]]
    corners = np.stack([first[facing], second[facing], second[facing] + up, first[facing] + up], axis=1)
    side_edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    end_normals = np.where(far_end, normal, -normal)
    end_normals[:, 2] = end_normals[:, 2].clip(max=-1e-6)
    instances = np.array([number for number, _ in cells])
    return _Faces(
        np.concatenate([end_edges, side_edges]),
        np.concatenate([of_cell, len(cells) + np.arange(len(corners)).repeat(4)]),
        np.concatenate([end_normals, outward[facing]]),
        np.concatenate([origin + lift * far_end, corners[:, 0]]),
        np.concatenate([instances, instances[of_cell[facing]]]),
    )


def _lines(nearest: Indices, depth: Array, faces: _Faces) -> np.ndarray:
    """Mark the pixels at an outline, at a crease, and between two parts."""
    lines = np.zeros(nearest.shape, bool)
    for down, across in ((0, 1), (1, 0)):
        rows, columns = np.nonzero(np.diff(nearest, axis=across))
        here, there = (rows, columns), (rows + down, columns + across)
        first, second = nearest[here], nearest[there]
        lines[here] |= (
            (first == NOTHING)
            | (second == NOTHING)
            | (faces.instances[first] != faces.instances[second])
            | ((faces.normals[first] * faces.normals[second]).sum(axis=1) < CREASE)
            | (np.abs(depth[here] - depth[there]) > STEP)
        )
    return lines
