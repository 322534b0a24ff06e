"""Move measured points, given in any frame and order, onto the mirror faces of some sheets.

Points in space are first seen along the sheet's length. Many starting poses are then each improved by Gauss-Newton
steps on the distance along the face's normal (point-to-plane ICP), and the best one is kept.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from cq_reflector.solver.arrays import Array, cross, dot, turned_left, unit
from cq_reflector.solver.profile.profile import Sheet

STEP = 0.1
"""Between the samples of a face, mm."""
TRIAL_POINTS = 150
TRIAL_TURNS = 12
FLAT = 0.02
"""A cloud thinner than this fraction of its size is one section."""
OVERSHOOT_WEIGHT = 0.3
"""Of the distance by which a point lies beyond a sheet's edge: enough to keep a nearly round arc from sliding."""


@dataclass(frozen=True, eq=False)
class Match:
    """For each point: where it lies in the section, its sheet's index, the arc from that sheet's first edge, the
    face's normal there, its deviation (positive towards the lamp) and how far it lies beyond an edge."""

    points: Array
    sheets: NDArray[np.int_]
    stations: Array
    normals: Array
    deviations: Array
    overshoots: Array

    @property
    def misfit(self) -> float:
        return float(np.sqrt(np.mean(self.deviations**2 + (OVERSHOOT_WEIGHT * self.overshoots) ** 2)))


class Faces:
    """Mirror faces, sampled for nearest-point queries."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.sheets = tuple(sheets)
        self._lengths = np.array([sheet.face.t[-1] for sheet in sheets])
        runs = [np.linspace(0, length, int(length / STEP) + 2) for length in self._lengths]
        self._owners = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
        self._stations = np.concatenate(runs)
        self._points = np.concatenate([sheet.face(run) for sheet, run in zip(sheets, runs, strict=True)])
        self._tangents = unit(np.concatenate([sheet.face(run, 1) for sheet, run in zip(sheets, runs, strict=True)]))
        self._tree = KDTree(self._points)
        self.centre = self._points.mean(axis=0)

    def match(self, points: Array) -> Match:
        nearest = self._tree.query(points)[1]
        offsets, tangents, owners = points - self._points[nearest], self._tangents[nearest], self._owners[nearest]
        reach = self._stations[nearest] + dot(offsets, tangents)
        stations, normals = np.clip(reach, 0, self._lengths[owners]), turned_left(tangents)
        return Match(points, owners, stations, normals, dot(offsets, normals), reach - stations)


def register(points: Array, faces: Faces) -> Match:
    """The least-squares fit of points shaped (n, 2) or (n, 3)."""
    cloud = np.zeros((len(points), 3))
    cloud[:, : points.shape[1]] = points - points.mean(axis=0)
    cloud = cloud[np.lexsort(cloud.T)]
    trial = cloud[np.random.default_rng(0).permutation(len(cloud))[:TRIAL_POINTS]]
    spreads, axes = np.linalg.svd(cloud, full_matrices=False)[1:]
    in_space = bool(spreads[2] > FLAT * spreads[0])
    views = [np.roll(axes, turn, axis=0) for turn in range(3)] + [_view_along_length(cloud)] if in_space else [axes]
    shift = np.append(faces.centre, 0)
    poses = [_improve(trial, faces, start, shift, in_space, 6) for view in views for start in _turns(view)]
    poses = [_improve(trial, faces, *pose[1:], in_space, 30) for pose in sorted(poses, key=_misfit)[:6]]
    return _improve(cloud, faces, *min(poses, key=_misfit)[1:], in_space, 10)[0]


def narrowest(match: Match, faces: Faces) -> Match:
    """Nudge a fit so that its largest deviation is least: a tolerance zone asks for no more."""
    worst = np.argsort(-np.abs(match.deviations))[:2000]
    spokes = match.points - faces.centre
    rows = np.column_stack([match.normals, cross(spokes, match.normals)])[worst]
    bound = -np.ones((len(rows), 1))
    *shift, turn, _ = linprog(
        [0, 0, 0, 1],
        A_ub=np.block([[rows, bound], [-rows, bound]]),
        b_ub=np.concatenate([-match.deviations[worst], match.deviations[worst]]),
        bounds=[(-0.5, 0.5), (-0.5, 0.5), (-0.005, 0.005), (0, None)],
    ).x
    nudged = faces.match(faces.centre + spokes * np.cos(turn) + turned_left(spokes) * np.sin(turn) + np.array(shift))
    return min(match, nudged, key=lambda fit: np.abs(fit.deviations).max())


def _misfit(pose: tuple[Match, Array, Array]) -> float:
    return pose[0].misfit


def _turns(view: Array) -> Iterator[Array]:
    """The view from both ends of the sheet, turned about its length."""
    for angle, side in product(np.linspace(0, 2 * np.pi, TRIAL_TURNS, endpoint=False), (1, -1)):
        yield Rotation.from_rotvec([0, 0, angle]).as_matrix() @ np.diag([side, 1, side]) @ view


def _view_along_length(cloud: Array) -> Array:
    """The sheet's length is square to the normals of all its patches."""
    cloud = cloud[np.random.default_rng(0).permutation(len(cloud))[:2000]]
    patches = cloud[KDTree(cloud).query(cloud, k=min(10, len(cloud)))[1]]
    normals = np.linalg.svd(patches - patches.mean(axis=1, keepdims=True), full_matrices=False)[2][:, 2]
    return np.linalg.svd(normals, full_matrices=False)[2]


def _improve(
    cloud: Array, faces: Faces, rotation: Array, shift: Array, in_space: bool, steps: int
) -> tuple[Match, Array, Array]:
    """A single section may not tilt, which would shrink it and hide an error."""
    for _ in range(steps):
        turned = cloud @ rotation.T
        match = faces.match((turned + shift)[:, :2])
        beyond = OVERSHOOT_WEIGHT * (match.overshoots != 0)
        directions = np.concatenate([match.normals, -turned_left(match.normals) * beyond[:, None]])
        directions = np.pad(directions, ((0, 0), (0, 1)))
        levers = np.cross(np.concatenate([turned, turned]), directions) * np.array([in_space, in_space, 1])
        residuals = np.concatenate([match.deviations, beyond * match.overshoots])
        step = np.linalg.lstsq(np.column_stack([directions, levers]), -residuals, rcond=1e-7)[0]
        step /= max(1, np.linalg.norm(step[3:]) / 0.3)
        rotation, shift = Rotation.from_rotvec(step[3:]).as_matrix() @ rotation, shift + step[:3]
        if np.abs(step).max() < 1e-7:
            break
    return faces.match((cloud @ rotation.T + shift)[:, :2]), rotation, shift
