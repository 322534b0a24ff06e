"""Moves measured points, given in any frame and order, onto the mirror faces of some sheets.

Points in space are first seen along the sheet's length. Many starting poses are then each improved by Gauss-Newton
steps on the distance along the face's normal (point-to-plane ICP), and the best one is kept.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from cq_reflector.solver.arrays import Array, cross, dot, turned_left, unit
from cq_reflector.solver.profile.profile import Sheet

STEP = 0.1
"""The samples of a face are this far apart, mm."""
TRIAL_POINTS = 150
TRIAL_TURNS = 12
FLAT = 0.02
"""A cloud thinner than this fraction of its size is one section."""
OVERSHOOT_WEIGHT = 0.3
"""The distance beyond a sheet's edge counts by this much, which keeps a nearly round arc from sliding."""
WORST_MISFIT = 0.03
"""Points farther from the faces than this share of their arc, in rms, were not measured on them."""
FAR_OUTSIDE = 1.5
"""A point this many times farther out than the rest of a scan does not count for its first pose."""
LARGEST_TURN = 0.3
"""One step turns the points by at most this angle, rad."""
SETTLED = 1e-6
"""A fit has settled when a step is smaller than this, in mm and in rad."""


@dataclass(frozen=True, eq=False)
class Match:
    """Measured points on the faces. Each array has one entry for each point, and lengths are in mm."""

    points: Array
    """Where the point lies in the section."""
    along: Array
    """Where it lies along the sheet's length. This is zero for a single section."""
    sheets: NDArray[np.int_]
    """The index of its sheet."""
    stations: Array
    """The arc from that sheet's first edge to the point."""
    normals: Array
    deviations: Array
    """Its distance from the face, which is positive towards the lamp."""
    overshoots: Array
    """How far it lies beyond an edge."""

    @property
    def distances(self) -> Array:
        return np.hypot(self.deviations, OVERSHOOT_WEIGHT * self.overshoots)

    def best_fitting(self, spared: float) -> NDArray[np.bool_]:
        """Mark every point but the `spared` share that fits worst."""
        distances = self.distances
        return distances <= (np.quantile(distances, 1 - spared) if spared else np.inf)

    def misfit(self, spared: float = 0.0) -> float:
        return float(np.sqrt(np.mean(self.distances[self.best_fitting(spared)] ** 2)))


class Faces:
    """Mirror faces, sampled to find the nearest point. Points should lie `offset` mm from them, towards the lamp."""

    def __init__(self, sheets: Sequence[Sheet], offset: float = 0.0) -> None:
        self.offset = offset
        self.sheets = tuple(sheets)
        self._lengths = np.array([sheet.face.t[-1] for sheet in sheets])
        runs = [np.linspace(0, length, int(length / STEP) + 2) for length in self._lengths]
        self._owners = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
        self._stations = np.concatenate(runs)
        self._points = np.concatenate([sheet.face(run) for sheet, run in zip(sheets, runs, strict=True)])
        self._tangents = unit(np.concatenate([sheet.face(run, 1) for sheet, run in zip(sheets, runs, strict=True)]))
        self._tree = KDTree(self._points)
        self.centre = self._points.mean(axis=0)
        self.hopeless = WORST_MISFIT * float(self._lengths.sum())

    def match(self, cloud: Array) -> Match:
        """Match points that are given as Y, Z and their place along the sheet."""
        points = cloud[:, :2]
        nearest = self._tree.query(points)[1]
        offsets, tangents, owners = points - self._points[nearest], self._tangents[nearest], self._owners[nearest]
        reach = self._stations[nearest] + dot(offsets, tangents)
        stations, normals = np.clip(reach, 0, self._lengths[owners]), turned_left(tangents)
        return Match(
            points, cloud[:, 2], owners, stations, normals, dot(offsets, normals) - self.offset, reach - stations
        )


class Pose(NamedTuple):
    """A rigid motion of the measured points, and how they match the faces after it."""

    match: Match
    rotation: Array
    shift: Array


def register(points: Array, faces: Faces, spared: float = 0.0) -> Match:
    """Return the least-squares fit of points shaped (n, 2) or (n, 3), in their own order.

    The `spared` share of the points, those that fit worst, has no say in the fit.
    """
    cloud = np.zeros((len(points), 3))
    cloud[:, : points.shape[1]] = points
    core = np.unique(cloud, axis=0)
    if spared:
        reach = np.linalg.norm(core - np.median(core, axis=0), axis=1)
        core = core[reach <= FAR_OUTSIDE * np.quantile(reach, 1 - spared)]
    cloud, core = cloud - core.mean(axis=0), core - core.mean(axis=0)
    trial = core[np.random.default_rng(0).permutation(len(core))[:TRIAL_POINTS]]
    spreads, axes = np.linalg.svd(core, full_matrices=False)[1:]
    in_space = bool(spreads[2] > FLAT * spreads[0])
    views = [np.roll(axes, turn, axis=0) for turn in range(3)] + [_view_along_length(core)] if in_space else [axes]
    improve = partial(_improve, faces=faces, in_space=in_space, spared=spared)

    def misfit(pose: Pose) -> float:
        return pose.match.misfit(spared)

    shift = np.append(faces.centre, 0)
    poses = [improve(trial, start, shift, steps=6) for view in views for start in _turns(view)]
    best = min((improve(trial, *pose[1:], steps=30) for pose in sorted(poses, key=misfit)[:6]), key=misfit)
    match = improve(cloud, best.rotation, best.shift, steps=10 if misfit(best) < faces.hopeless else 0).match
    return match if in_space else replace(match, along=np.zeros(len(cloud)))


def motions(match: Match, faces: Faces, directions: Array) -> Array:
    """Return how far each point moves along its direction, for each small motion of the whole part.

    The motions are two shifts, a turn about the sheet's length, and two tilts. Tilts do not move a single section.
    """
    turns = cross(match.points - faces.centre, directions)
    return np.column_stack([directions, turns, directions * match.along[:, None]])


def moved(match: Match, faces: Faces, motion: Array) -> Match:
    """Return the match after a motion, whose five parts are those of `motions`."""
    cloud = np.column_stack([match.points - faces.centre, match.along])
    cloud = Rotation.from_rotvec([-motion[4], motion[3], motion[2]]).apply(cloud)
    return faces.match(cloud + np.append(faces.centre + motion[:2], 0))


def _turns(view: Array) -> Iterator[Array]:
    """Yield the view from both ends of the sheet, turned about its length."""
    for angle, side in product(np.linspace(0, 2 * np.pi, TRIAL_TURNS, endpoint=False), (1, -1)):
        yield Rotation.from_rotvec([0, 0, angle]).as_matrix() @ np.diag([side, 1, side]) @ view


def _view_along_length(cloud: Array) -> Array:
    """Return axes whose third runs along the sheet. Its length is square to the normals of all its patches."""
    cloud = cloud[np.random.default_rng(0).permutation(len(cloud))[:2000]]
    patches = cloud[KDTree(cloud).query(cloud, k=min(10, len(cloud)))[1]]
    normals = np.linalg.svd(patches - patches.mean(axis=1, keepdims=True), full_matrices=False)[2][:, 2]
    return np.linalg.svd(normals, full_matrices=False)[2]


def _improve(
    cloud: Array, rotation: Array, shift: Array, *, faces: Faces, in_space: bool, spared: float, steps: int
) -> Pose:
    """Take Gauss-Newton steps from a pose. A single section may not tilt, which would shrink it and hide an error."""
    for _ in range(steps):
        turned = cloud @ rotation.T
        match = faces.match(turned + shift)
        beyond = OVERSHOOT_WEIGHT * (match.overshoots != 0)
        directions = np.concatenate([match.normals, -turned_left(match.normals) * beyond[:, None]])
        directions = np.column_stack([directions, np.zeros(len(directions))])
        levers = np.cross(np.concatenate([turned, turned]), directions) * np.array([in_space, in_space, 1])
        residuals = np.concatenate([match.deviations, beyond * match.overshoots])
        counted = np.tile(match.best_fitting(spared), 2)
        step = np.linalg.lstsq(np.column_stack([directions, levers])[counted], -residuals[counted], rcond=1e-7)[0]
        step /= max(1, np.linalg.norm(step[3:]) / LARGEST_TURN)
        rotation, shift = Rotation.from_rotvec(step[3:]).as_matrix() @ rotation, shift + step[:3]
        if np.abs(step).max() < SETTLED:
            break
    return Pose(faces.match(cloud @ rotation.T + shift), rotation, shift)
