"""The section of a plate that holds mirror sheets: its slots, and free places for the stops and the tie rods."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely

from cq_reflector.geometry.model.part import Text
from cq_reflector.geometry.plane.arcs import fit_arcs
from cq_reflector.geometry.plane.contour import Circle, Contour, Point2, Ring, Vertex, flattened, polygon
from cq_reflector.solver.arrays import Array, arc_lengths, turned_left
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.profile import Profile, Sheet

SLOT_FIT = 0.05
"""Between each face of a sheet and its slot, mm."""
SLOT_ACCURACY = 0.02
SLOT_END = 0.6
"""Beyond each long edge, for the sheet to grow into, mm."""
LEAST_WEB = 0.8
"""Thinner metal than this between two cuts would burn away, mm."""
STOP_NECK, STOP_HEAD, STOP_OFFSET = 6.0, 15.0, 5.0
"""A stop's diameters, and how far behind its sheet it stands, mm."""
ROD = 5.0


def slot(sheet: Sheet) -> Contour:
    """Arcs along both faces, and square ends just beyond the sheet's edges."""
    face, back = sheet.points + SLOT_FIT * sheet.normals, sheet.back_points - SLOT_FIT * sheet.normals
    first, last = SLOT_END * turned_left(sheet.normals[0]), -SLOT_END * turned_left(sheet.normals[-1])
    far = [Vertex(*(side[-1] + last).tolist()) for side in (face, back)]
    near = [Vertex(*(side[0] + first).tolist()) for side in (back, face)]
    return Contour((*fit_arcs(face, SLOT_ACCURACY), *far, *fit_arcs(back[::-1], SLOT_ACCURACY), *near))


def cut_outs(outline: Array, rings: Sequence[Ring]) -> list[Ring]:
    """The rings, with those that all but touch joined into one."""
    shapes = [shapely.Polygon(flattened(ring, 0.005)) for ring in rings]
    inside = shapely.Polygon(outline).buffer(-LEAST_WEB)
    if not all(inside.contains(shape) for shape in shapes):
        raise DesignError(
            "reflector",
            "the mirror or the lamp is too near the product for the end plates to let the product pass",
            "Give a larger mirror or a higher lamp, or a product that is shorter than the mirror",
        )
    pairs = combinations(range(len(rings)), 2)
    crowded = {index for pair in pairs if shapely.dwithin(*(shapes[i] for i in pair), LEAST_WEB) for index in pair}
    joined = shapely.union_all([shapes[index] for index in sorted(crowded)]).buffer(LEAST_WEB).buffer(0.01 - LEAST_WEB)
    merged = [polygon(shape.simplify(0.01).exterior.coords[:-1]) for shape in shapely.get_parts(joined) if shape.area]
    return [*(ring for index, ring in enumerate(rings) if index not in crowded), *merged]


def band(sheet: Sheet) -> shapely.Polygon:
    return shapely.Polygon(np.concatenate([sheet.points, sheet.back_points[::-1]])).simplify(0.02)


def stop_places(sheets: Sequence[Sheet], room: shapely.Geometry, taken: Sequence[Circle]) -> list[Point2]:
    """One behind each sheet, as near its middle as `room` for its centre and the `taken` circles allow."""
    room = room.difference(shapely.union_all([band(sheet) for sheet in sheets]).buffer(STOP_NECK / 2 + 0.5))
    occupied, places = list(taken), {}
    for sheet in sorted(sheets, key=lambda sheet: sheet.blank_width):
        behind = _behind(sheet)
        free = shapely.contains_xy(room, *behind.T)
        for circle in occupied:
            free &= np.hypot(*(behind - circle.centre).T) > (STOP_HEAD + circle.diameter) / 2 + 0.3
        if not free.any():
            raise DesignError(
                "reflector.fragments",
                f"{sheet.name} is too narrow, or too closely hemmed in, to take a stop behind it",
                "Give fewer and wider fragments, or a larger mirror",
            )
        lengths = arc_lengths(behind)
        y, z = behind[np.where(free, np.abs(lengths - lengths[-1] / 2), np.inf).argmin()].round(1).tolist()
        places[sheet] = y, z
        occupied.append(Circle((y, z), STOP_HEAD))
    return [places[sheet] for sheet in sheets]


def _behind(sheet: Sheet) -> Array:
    """Where a stop could stand: along the sheet's back, and some way round its edges."""
    turns = np.exp(1j * np.radians(np.arange(5, 65, 5)))
    back, out = sheet.back_points @ (1, 1j), -STOP_OFFSET * (sheet.normals @ (1, 1j))
    places = np.concatenate([back[0] + out[0] / turns[::-1], back + out, back[-1] + out[-1] * turns])
    return np.column_stack([places.real, places.imag])


def is_symmetric(sheets: Sequence[Sheet]) -> bool:
    """Whether a plate turned end for end still holds the sheets."""
    faces = shapely.MultiLineString([shapely.LineString(sheet.points).simplify(0.001) for sheet in sheets])
    return bool(faces.hausdorff_distance(shapely.transform(faces, lambda points: points * (-1, 1))) < 0.005)


def slot_note(profile: Profile) -> Text:
    values = {"width": f"{profile.reflector.thickness + 2 * SLOT_FIT:g}"}
    return Text("The slots set the mirror's shape. Cut them from the cut file, {width} wide, +0.1.", values)
