"""A scene, packed into the plain numbers and arrays that the compiled loop reads."""

import math
from functools import cache

import numpy as np

from cq_reflector.solver.arrays import Array, arc_lengths
from cq_reflector.solver.product.section import Section
from cq_reflector.solver.tracing.kernel.chain import BACK, FACE, SIDE, TOP, UNDERSIDE, Chain, Run, make_chain
from cq_reflector.solver.tracing.kernel.records import STEPS_PER_MIRROR, Model, Plates
from cq_reflector.solver.tracing.parameters import Tracing
from cq_reflector.solver.tracing.scene import Mirror, Scene

PRODUCT_STRIDE = 8
"""The tracer takes every so many of the section's points: 300 segments over the top."""
ABSORPTANCE_STEPS = 512
HAIR = 1e-6
"""The least gap between the coil and the faces of the glass, mm."""


def model_of(scene: Scene, tracing: Tracing, cells: tuple[int, int], steps: int) -> Model:
    emitter = scene.lamp.emitter
    coil, glass, coat = emitter.coil, emitter.envelope, emitter.coat
    axes, coils = scene.axes_and_coils
    # The glass gives way to a coil that it would cut. With no glass and no coat, an unseen tube lies just around it.
    least_bore = coil.radius + np.hypot(*(coils - axes).T).max() + HAIR
    bore = max(glass.radius - glass.wall, least_bore) if glass.wall or coat else least_bore
    left, right = [plate.position for plate in scene.end_mirrors] or (-math.inf, math.inf)
    numbers = {
        "filament_radius": coil.radius,
        "bore_radius": bore,
        "tube_radius": max(glass.radius if glass.wall else 0, bore + HAIR),
        "glass_index": glass.index if glass.wall else 1,
        "filament_end": coil.length / 2,
        "sheet_end": scene.length / 2,
        "product_end": scene.product.length / 2,
        "left": left,
        "right": right,
        "end_reflectance": scene.end_reflectance,
        "slope_error": tracing.slope_error / 1000,
        "steam": tracing.steam / 1000,
        "step": 1 / steps,
        "coat": coat.reflectance if coat else 0,
        "wire_z": -scene.lamp.height - scene.grate.wire / 2,
        "wire_share": scene.grate.wire / scene.grate.pitch if tracing.grate_shadow else 0,
    }
    return Model(
        np.hstack([axes, coils]),
        _absorptance(scene.metal),
        # A whole number among these would make numba compile the loop anew.
        **{name: float(value) for name, value in numbers.items()},
        cells_around=cells[0],
        cells_along=cells[1],
        alike=_ends_are_alike(scene),
        coat_is_diffuse=bool(coat and coat.is_diffuse),
    )


def chain_of(scene: Scene) -> Chain:
    """Faces come first: the search drops whatever lies beyond a sheet that it has found."""
    return make_chain([*map(_mirror_runs, scene.mirrors, range(len(scene.mirrors))), _product_runs(scene.section)])


def plates_of(scene: Scene) -> Plates:
    """Of two end mirrors that are alike, one stands for both."""
    plates = scene.end_mirrors[: 1 if _ends_are_alike(scene) else 2]
    rings = np.empty((len(plates), max((len(plate.outline) for plate in plates), default=0) + 1, 2))
    for ring, plate in zip(rings, plates, strict=True):
        ring[:] = plate.outline[0]
        ring[: len(plate.outline)] = plate.outline
    radii = np.array([plate.lamp_hole_diameter / 2 for plate in plates], float)
    return Plates(rings, radii, np.array(scene.lamp.places, float))


def _ends_are_alike(scene: Scene) -> bool:
    if not scene.end_mirrors:
        return True
    left, right = scene.end_mirrors
    same_sizes = (left.position, left.lamp_hole_diameter) == (-right.position, right.lamp_hole_diameter)
    return bool(same_sizes and np.array_equal(left.outline, right.outline))


def _mirror_runs(mirror: Mirror, number: int) -> list[Run]:
    arc, back = arc_lengths(mirror.points), mirror.points - mirror.thickness * mirror.normals
    steps = STEPS_PER_MIRROR * (number + np.clip(arc / arc[-1], HAIR, 1 - HAIR))
    return [
        Run(FACE, mirror.points, mirror.reflectance, mirror.normals, steps),
        Run(BACK, np.concatenate([mirror.points[-1:], back[::-1], mirror.points[:1]])),
    ]


def _product_runs(section: Section) -> list[Run]:
    """The ring around the product: top, front side, underside, back side."""
    runs = []
    for kind, points, following in ((TOP, section.top, section.underside), (UNDERSIDE, section.underside, section.top)):
        points = np.concatenate([points[:-1:PRODUCT_STRIDE], points[-1:]])
        arc = arc_lengths(points)
        runs += [Run(kind, points, arc / arc[-1]), Run(SIDE, np.array([points[-1], following[0]]))]
    return runs


@cache
def _absorptance(metal: complex | None) -> Array:
    """(1 − F(θ)) / (1 − F(0)) at even steps of cos θ, where F is Fresnel's reflectance of the metal."""
    cosines = np.linspace(0, 1, ABSORPTANCE_STEPS + 1)
    if metal is None:
        return np.ones_like(cosines)
    inside = np.sqrt(metal**2 - 1 + cosines**2)
    reflected = (
        sum(np.abs((outside - inside) / (outside + inside)) ** 2 for outside in (cosines, metal**2 * cosines)) / 2
    )
    absorbed = 1 - np.asarray(reflected)
    return absorbed / absorbed[-1]
