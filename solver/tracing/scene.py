"""What the tracer sees. A scene is plain data: `dataclasses.replace` moves the lamp or swaps a mirror."""

import math
from dataclasses import dataclass, replace

import numpy as np

from cq_reflector.solver.arrays import Array, turned_left, unit
from cq_reflector.solver.parameters import Lamp, Product
from cq_reflector.solver.product.section import Section
from cq_reflector.solver.profile.end_mirrors import EndMirror, end_mirrors
from cq_reflector.solver.profile.profile import Profile, Sheet

SAMPLE_STEP = 0.4
"""Between the points at which a spline is traced, mm. On a radius of 15 mm the chord is 0.0013 mm off."""
MAX_SAMPLES = 2000


@dataclass(frozen=True, eq=False)
class Mirror:
    """A sheet's mirror face, anticlockwise about the lamp, with its metal `thickness` behind it.

    The unit `normals`, which face the lamp, and the `reflectance` are interpolated between the `points`. A point given
    twice, with two normals, is a crease.
    """

    points: Array
    normals: Array
    reflectance: Array
    thickness: float


@dataclass(frozen=True, eq=False)
class Scene:
    """A lamp, mirrors of one `length`, and a product. `lamp_offset` moves the filament alone, to the back and up."""

    lamp: Lamp
    product: Product
    section: Section
    mirrors: tuple[Mirror, ...]
    length: float
    end_mirrors: tuple[EndMirror, ...]
    end_reflectance: float
    lamp_offset: tuple[float, float] = (0.0, 0.0)

    def without_mirrors(self) -> "Scene":
        return replace(self, mirrors=(), end_mirrors=())

    def with_mirror(self, index: int, mirror: Mirror) -> "Scene":
        return replace(self, mirrors=(*self.mirrors[:index], mirror, *self.mirrors[index + 1 :]))


def scene_of(profile: Profile) -> Scene:
    """The grill as it is exported: the fitted splines, in the order of `profile.sheets`, and the end mirrors."""
    mirrors = tuple(_fitted(profile, sheet) for sheet in profile.sheets)
    plates = end_mirrors(profile)
    return Scene(profile.lamp, profile.product, profile.section, mirrors, profile.length, plates, profile.reflectance)


def smooth_mirror(profile: Profile, sheet: Sheet, points: Array, normals: Array) -> Mirror:
    """`sheet` with another face, such as a measured one. The points run as the sheet's own do, under 1 mm apart."""
    if sheet.below_grate:
        reflectance = np.full(len(points), profile.reflectance)
    else:
        reflectance = profile.reflectance_at(np.pi / 2 + np.arctan2(-points[:, 0], points[:, 1]))
    return Mirror(points, normals, reflectance, sheet.thickness)


def faceted_mirror(profile: Profile, sheet: Sheet, corners: Array) -> Mirror:
    """`sheet` as flat facets between `corners`, which include its two edges."""
    normals = turned_left(unit(np.diff(corners, axis=0)))
    return smooth_mirror(profile, sheet, np.repeat(corners, 2, axis=0)[1:-1], np.repeat(normals, 2, axis=0))


def _fitted(profile: Profile, sheet: Sheet) -> Mirror:
    start, end = sheet.face.t[0], sheet.face.t[-1]
    stations = np.linspace(start, end, min(math.ceil((end - start) / SAMPLE_STEP) + 8, MAX_SAMPLES))
    return smooth_mirror(profile, sheet, sheet.face(stations), turned_left(unit(sheet.face(stations, 1))))
