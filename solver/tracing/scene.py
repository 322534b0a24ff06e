"""What the tracer sees. A scene is plain data, and a `Disturbance` changes it."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from cq_reflector.solver.arrays import Array, turned_left, unit
from cq_reflector.solver.parameters import Lamp, Product
from cq_reflector.solver.product.grate import Grate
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
    """The lamps, mirrors of one `length`, and a product.

    `lamp_offset` moves the lamps to the back and up, and `coil_offset` moves each coil within its tube. Either may have
    a row for each lamp. `metal` is the complex index by which the reflectance changes with the angle of incidence;
    without it, the reflectance is the same at every angle.
    """

    lamp: Lamp
    product: Product
    section: Section
    mirrors: tuple[Mirror, ...]
    length: float
    end_mirrors: tuple[EndMirror, ...]
    end_reflectance: float
    lamp_offset: tuple[float, float] | Array = (0.0, 0.0)
    coil_offset: tuple[float, float] | Array = (0.0, 0.0)
    metal: complex | None = None
    grate: Grate = field(default_factory=Grate)

    @property
    def axes_and_coils(self) -> tuple[Array, Array]:
        """Y and Z of each tube's axis, and of each coil."""
        axes = np.column_stack([self.lamp.places, np.zeros(self.lamp.count)]) + self.lamp_offset
        return axes, axes + self.coil_offset

    def without_mirrors(self) -> "Scene":
        return replace(self, mirrors=(), end_mirrors=())

    def with_mirror(self, index: int, mirror: Mirror) -> "Scene":
        return replace(self, mirrors=(*self.mirrors[:index], mirror, *self.mirrors[index + 1 :]))


def scene_of(profile: Profile, grate: Grate | None = None) -> Scene:
    """The grill as it is exported: the fitted splines, in the order of `profile.sheets`, and the end mirrors."""
    mirrors = tuple(_fitted(profile, sheet) for sheet in profile.sheets)
    return replace(bare_scene(profile, grate), mirrors=mirrors, end_mirrors=end_mirrors(profile))


def bare_scene(profile: Profile, grate: Grate | None = None) -> Scene:
    """The lamps and the product, with no mirror yet."""
    scene = Scene(profile.lamp, profile.product, profile.section, (), profile.length, (), profile.reflectance)
    return replace(scene, metal=profile.metal.index, grate=grate or Grate())


def smooth_mirror(profile: Profile, sheet: Sheet, points: Array, normals: Array) -> Mirror:
    """`sheet` with another face, such as a measured one. The points run as the sheet's own do, under 1 mm apart."""
    if sheet.below_grate:
        reflectance = np.full(len(points), profile.reflectance)
    else:
        reflectance = profile.reflectance_at(
            np.pi / 2 + np.arctan2(sheet.lamp_y - points[:, 0], points[:, 1]), sheet.lamp_y
        )
    return Mirror(points, normals, reflectance, sheet.thickness)


def faceted_mirror(profile: Profile, sheet: Sheet, corners: Array) -> Mirror:
    """`sheet` as flat facets between `corners`, which include its two edges."""
    normals = turned_left(unit(np.diff(corners, axis=0)))
    return smooth_mirror(profile, sheet, np.repeat(corners, 2, axis=0)[1:-1], np.repeat(normals, 2, axis=0))


def _fitted(profile: Profile, sheet: Sheet) -> Mirror:
    start, end = sheet.face.t[0], sheet.face.t[-1]
    stations = np.linspace(start, end, min(math.ceil((end - start) / SAMPLE_STEP) + 8, MAX_SAMPLES))
    return smooth_mirror(profile, sheet, sheet.face(stations), turned_left(unit(sheet.face(stations, 1))))
