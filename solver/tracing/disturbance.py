"""The one way in which a grill differs from its drawing: by its lamps, their glass, its product and its mirrors.

Tailoring, the studies of errors and the report all describe a grill as a `Disturbance`. Two of them add up.
"""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import zip_longest

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from cq_reflector.solver.arrays import Array, arc_lengths, interpolate, turned_left, unit
from cq_reflector.solver.parameters import Lamp, nearest_allowed
from cq_reflector.solver.tracing.scene import Mirror, Scene

STATIONS = np.linspace(0, 1, 241)
"""The shares of a sheet's arc at which a change of its shape is given."""


@cache
def _basis() -> BSpline:
    """Return the cubic splines that are 1 at one of the `STATIONS` each. Every change is a sum of them."""
    return make_interp_spline(STATIONS, np.eye(len(STATIONS)))


@dataclass(frozen=True, eq=False)
class SheetChange:
    """One sheet's face `moves` by (Y, Z) at each of the `STATIONS`, and its last `shortfall` is missing, in mm."""

    moves: Array = field(default_factory=lambda: np.zeros((len(STATIONS), 2)))
    shortfall: float = 0.0

    def __add__(self, other: "SheetChange") -> "SheetChange":
        return SheetChange(self.moves + other.moves, self.shortfall + other.shortfall)

    def __mul__(self, factor: float) -> "SheetChange":
        return SheetChange(factor * self.moves, factor * self.shortfall)

    @cached_property
    def _spline(self) -> BSpline:
        return BSpline.construct_fast(_basis().t, _basis().c @ self.moves, 3)

    def moved(self, points: Array, normals: Array) -> tuple[Array, Array]:
        """Return the points and the normals of a face after the moves."""
        arc = arc_lengths(points)
        slopes = self._spline(arc / arc[-1], 1) / arc[-1]
        return points + self._spline(arc / arc[-1]), unit(normals + turned_left(slopes))

    def applied(self, mirror: Mirror) -> Mirror:
        (points, normals), reflectance = self.moved(mirror.points, mirror.normals), mirror.reflectance
        if self.shortfall:
            arc = arc_lengths(points)
            kept = np.append(arc[arc < arc[-1] - self.shortfall - 1e-6], arc[-1] - self.shortfall)
            points, normals = interpolate(kept, arc, points), interpolate(kept, arc, normals)
            reflectance = np.interp(kept, arc, reflectance)
        return Mirror(points, normals, reflectance, mirror.thickness)


@dataclass(frozen=True, eq=False, kw_only=True)
class Disturbance:
    """How one grill differs from the drawing. Lengths are in mm, and every default is no change.

    `lamp` moves the lamps to the back and up, and `coil` moves each coil within its tube; either may have a row for
    each lamp. `wall` is a factor on the thickness of the glass. The product lies `offset` farther back, and `scale`
    holds the factors on its width and its height. `sheets` follows the first of the scene's mirrors.
    """

    lamp: tuple[float, float] | Array = (0.0, 0.0)
    coil: tuple[float, float] | Array = (0.0, 0.0)
    wall: float = 1.0
    offset: float = 0.0
    scale: tuple[float, float] = (1.0, 1.0)
    sheets: tuple[SheetChange, ...] = ()

    def __add__(self, other: "Disturbance") -> "Disturbance":
        pairs = zip_longest(self.sheets, other.sheets)
        return Disturbance(
            lamp=np.add(self.lamp, other.lamp),
            coil=np.add(self.coil, other.coil),
            wall=self.wall * other.wall,
            offset=self.offset + other.offset,
            scale=(self.scale[0] * other.scale[0], self.scale[1] * other.scale[1]),
            sheets=tuple(first + second if first and second else first or second for first, second in pairs),
        )

    def applied(self, scene: Scene) -> Scene:
        """Return the disturbed scene. Thicker glass leaves the coil half of its room, and the coil stays inside it."""
        lamp, section, room = scene.lamp, scene.section, scene.lamp.emitter.room
        wall = min(self.wall * lamp.wall, max(lamp.wall, nearest_allowed(Lamp, "wall", room / 2)))
        coil = np.multiply(self.coil, min(1.0, (room - wall) / max(np.hypot(*np.transpose(self.coil)).max(), 1e-9)))
        if self.offset or self.scale != (1, 1):
            foot = np.array([0, -lamp.height])
            outline, top, underside = (
                foot + self.scale * (points - foot) + (self.offset, 0)
                for points in (section.outline, section.top, section.underside)
            )
            section = replace(section, outline=outline, top=top, underside=underside)
        changed = tuple(change.applied(mirror) for change, mirror in zip(self.sheets, scene.mirrors, strict=False))
        return replace(
            scene,
            lamp=lamp if wall == lamp.wall else replace(lamp, wall=wall),
            section=section,
            mirrors=changed + scene.mirrors[len(changed) :],
            lamp_offset=np.add(scene.lamp_offset, self.lamp),
            coil_offset=np.add(scene.coil_offset, coil),
        )
