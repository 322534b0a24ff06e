"""What happens to a ray at a face of the glass or of a mirror.

A ray that leans by γ along the lamp keeps n sin γ through every face that runs along the lamp. Seen in the section,
it therefore refracts as if a medium of index n had the index √(n² − sin²γ), where γ is the lean in air.
"""

import math

import numpy as np

from cq_reflector.solver.tracing.compiler import inner
from cq_reflector.solver.tracing.kernel.records import WALL, Line, Model
from cq_reflector.solver.tracing.kernel.search import locate


@inner
def next_face(model: Model, line: Line, lamp: int, medium: int) -> tuple[float, bool]:
    """From inside a lamp: the distance to the next face of its glass, and whether that is the inner face."""
    side, ahead = locate(line, model.lamps[lamp, 0], model.lamps[lamp, 1])
    in_bore = model.bore_radius**2 - side * side
    if medium != WALL:
        return ahead + math.sqrt(max(in_bore, 0.0)), True
    if ahead > 0 and in_bore > 0:
        return ahead - math.sqrt(in_bore), True
    return ahead + math.sqrt(max(model.tube_radius**2 - side * side, 0.0)), False


@inner
def refract(
    line: Line, normal_y: float, normal_z: float, before: float, after: float, index_ratio: float
) -> tuple[float, Line, Line]:
    """The reflected share by Fresnel's unpolarised formula, the refracted line, and the reflected one.

    `before` and `after` are the two media's indices in the section, and `index_ratio` is the true one's after / before.
    """
    along = line.dy * normal_y + line.dz * normal_z
    reflected = Line(line.y, line.z, line.dy - 2 * along * normal_y, line.dz - 2 * along * normal_z)
    incoming = before * abs(along)
    square = after * after - before * before + incoming * incoming
    if square <= 0:
        return 1.0, reflected, reflected
    outgoing, weighted = math.sqrt(square), index_ratio * index_ratio * incoming
    share = (
        ((incoming - outgoing) / (incoming + outgoing)) ** 2 + ((weighted - outgoing) / (weighted + outgoing)) ** 2
    ) / 2
    kick, scale = math.copysign(1.0, along) * (outgoing - incoming), 1 / after
    dy, dz = (before * line.dy + kick * normal_y) * scale, (before * line.dz + kick * normal_z) * scale
    return share, Line(line.y, line.z, dy, dz), reflected


@inner
def reflectance_at(model: Model, stated: float, cosine: float) -> float:
    """Of a mirror whose reflectance is `stated` for square incidence."""
    place = min(cosine, 1 - 1e-9) * (len(model.absorptance) - 1)
    step = np.uint64(place)
    near, far = model.absorptance[step], model.absorptance[step + np.uint64(1)]
    return max(0.0, 1 - (1 - stated) * (near + (place - step) * (far - near)))


@inner
def reflect(line: Line, slope: float, normal_x: float, normal_y: float, normal_z: float) -> tuple[Line, float, float]:
    """The line that leaves a mirror, its slope, and the cosine of incidence. The normal may have any length."""
    along = slope * normal_x + line.dy * normal_y + line.dz * normal_z
    twice = 2 * along / (normal_x * normal_x + normal_y * normal_y + normal_z * normal_z)
    dy, dz = line.dy - twice * normal_y, line.dz - twice * normal_z
    scale = 1 / math.sqrt(dy * dy + dz * dz)
    cosine = math.sqrt(twice * along / (2 + 2 * slope * slope))
    return (
        Line(line.y, line.z, dy * scale, dz * scale),
        (slope - twice * normal_x) * scale if normal_x else slope,
        cosine,
    )


@inner
def scatter(
    line: Line, normal: tuple[float, float], index: float, chance: float, state: np.uint64
) -> tuple[Line, float]:
    """Return the line and the slope of a ray that leaves a white face by Lambert's law, on the side of the unit normal.

    It leaves as if into air, and goes on in a medium of this `index`. `chance`, from 0 to 1, aims it in the section.
    """
    # Seen along the normal, the directions fill a disc evenly. So the sine of the angle in the section is even too.
    size, turn = uniform_pair(state)
    lean = math.sqrt(size) * math.cos(2 * math.pi * turn)
    level, (normal_y, normal_z) = math.sqrt(1 - lean * lean), normal
    sine = (2 * chance - 1) * level / math.sqrt(index * index - lean * lean)
    cosine = math.sqrt(1 - sine * sine)
    return Line(line.y, line.z, cosine * normal_y - sine * normal_z, cosine * normal_z + sine * normal_y), lean / level


@inner
def uniform_pair(state: np.uint64) -> tuple[float, float]:
    """Two numbers between 0 and 1 that depend on `state` alone, by SplitMix64's hash."""
    bits = state * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return (float(bits >> np.uint64(32)) + 0.5) / 2.0**32, float(bits & np.uint64(0xFFFFFFFF)) / 2.0**32


@inner
def gaussian_pair(state: np.uint64) -> tuple[float, float]:
    """Two standard normal deviates, by Box and Muller's transform."""
    size, turn = uniform_pair(state)
    radius = math.sqrt(-2 * math.log(size))
    return radius * math.cos(2 * math.pi * turn), radius * math.sin(2 * math.pi * turn)
