"""From a designer's points, in any order and place, to a convex ring that stands on the grate."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from cq_reflector.solver.arrays import Array, arc_lengths, cross, dot, interpolate, norm, unit
from cq_reflector.solver.errors import DesignError

KEY = "product.outline"
EXACT = 0.01
"""A point no deeper than this inside the hull is on it, mm."""
FEWEST_MEASURED = 16
"""In fewer points, noise cannot be told from a dent."""
RING_POINTS = 1024


@dataclass(frozen=True)
class Smoothing:
    """How far the given points lie from the smoothed outline, mm."""

    largest: float
    rms: float


def convex_outline(given: Sequence[Sequence[float]], *, envelope: bool = False) -> tuple[Array, Smoothing | None]:
    """Return an anticlockwise ring, centred on x = 0 with its lowest point at y = 0, and how much it was smoothed.

    An open arch is closed by its chord. A hollow is refused, unless `envelope` asks to bridge it.
    """
    points = np.unique(np.array(given, dtype=float).reshape(-1, 2), axis=0)
    if not np.isfinite(points).all():
        raise DesignError(KEY, "a point is not a finite number", "Give each as two numbers in mm")
    ring = convex_hull(points)
    width, height = np.ptp(ring, axis=0)
    if not (5 <= width <= 1000 and 0.5 <= height <= 500):
        raise DesignError(
            KEY, f"it is {width:g} mm wide and {height:g} mm high", "Give it in mm: 5 to 1000 wide, 0.5 to 500 high"
        )
    stations, depths = _locate(points, ring)
    smoothing = None
    if depths.max() > EXACT:
        order = np.argsort(stations)
        with suppress(DesignError) if envelope else nullcontext():
            ring = _smoothed(points[order], stations[order], depths[order], _perimeter(ring))
            shifts = _locate(points, ring)[1]
            smoothing = Smoothing(float(np.abs(shifts).max()), float(np.sqrt(np.mean(shifts**2))))
    low, high = ring.min(axis=0), ring.max(axis=0)
    return ring - np.array([(low[0] + high[0]) / 2, low[1]]), smoothing


def split_outline(ring: Array) -> tuple[Array, Array]:
    """Return the top and the underside, which meet at the widest points. An upright side belongs to the top."""

    def foot(reach: Array) -> int:
        return int(np.where(reach > reach.max() - 1e-6, ring[:, 1], np.inf).argmin())

    back, front = foot(ring[:, 0]), foot(-ring[:, 0])
    closed = _closed(np.roll(ring, -back, axis=0))
    turn = (front - back) % len(ring)
    return closed[: turn + 1], closed[turn:]


def convex_hull(points: Array) -> Array:
    try:
        return points[ConvexHull(points).vertices]
    except (QhullError, ValueError):
        raise DesignError(
            KEY, "its points enclose no area", 'Give three or more that are not in line, or use shape = "flat"'
        ) from None


def _closed(ring: Array) -> Array:
    return np.concatenate([ring, ring[:1]])


def _perimeter(ring: Array) -> float:
    return float(arc_lengths(_closed(ring))[-1])


def _locate(points: Array, ring: Array) -> tuple[Array, Array]:
    """Return how far round a convex ring each point lies, and how deep inside it."""
    centre, size = (ring.mean(axis=0) + (ring.min(axis=0) + ring.max(axis=0)) / 2) / 2, np.ptp(ring, axis=0)

    def bearings(of: Array) -> Array:
        across, up = ((of - centre) / size).T
        return np.arctan2(up, across)

    closed = _closed(np.roll(ring, -int(bearings(ring).argmin()), axis=0))
    edge = (np.searchsorted(bearings(closed[:-1]), bearings(points), side="right") - 1) % len(ring)
    start, step = closed[edge], closed[edge + 1] - closed[edge]
    along = np.clip(dot(points - start, unit(step)), 0, norm(step))
    return arc_lengths(closed)[edge] + along, cross(unit(step), points - start)


def _smoothed(points: Array, stations: Array, depths: Array, perimeter: float) -> Array:
    """Average the noise away, and refuse a dent that is deeper than noise explains."""
    noise = _noise(points) if len(points) >= FEWEST_MEASURED else 0.0
    blur = float(np.clip(6 * noise, perimeter / 500, perimeter / 100))
    averaged = _blurred(points, stations, perimeter, blur)
    ring = convex_hull(averaged)
    if _locate(averaged, ring)[1].max() > min(5 * noise + 0.05, perimeter / 100):
        across, up = points[depths.argmax()]
        raise DesignError(
            KEY,
            f"it is concave at ({across:.1f}, {up:.1f}), {depths.max():.2f} mm deep",
            "Set product.convex = true to light its convex envelope, because only a convex section can be lit evenly",
        )
    return convex_hull(_blurred(ring, arc_lengths(ring), _perimeter(ring), blur))


def _noise(points: Array) -> float:
    """Return the scatter's standard deviation, from third differences, which curves and corners hardly touch."""
    before, after = np.roll(points, 1, axis=0), np.roll(points, -1, axis=0)
    reach = max(3, len(points) // 100)
    chords = np.roll(points, -reach, axis=0) - np.roll(points, reach, axis=0)
    sags = cross(unit(chords), points - (before + after) / 2)
    return float(1.4826 * np.median(np.abs(np.diff(sags))) / np.sqrt(5))


def _blurred(points: Array, stations: Array, perimeter: float, blur: float) -> Array:
    """Return the ring blurred by a Gaussian of `blur` mm. A convex ring stays convex."""
    stride = 1 + 2 * len(points) // RING_POINTS
    grid = stations[0] + np.linspace(0, perimeter, RING_POINTS * stride, endpoint=False)
    even = interpolate(grid, np.append(stations, stations[0] + perimeter), _closed(points))
    waves = 2 * np.pi * np.fft.rfftfreq(len(grid), perimeter / len(grid))
    spectrum = np.fft.rfft(even, axis=0) * np.exp(-((waves * blur) ** 2) / 2)[:, None]
    return np.fft.irfft(spectrum, len(grid), axis=0)[::stride]
