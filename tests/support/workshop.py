"""A workshop that knows only the exported files. It has its own springback, from the stress in thin layers."""

from dataclasses import dataclass

import ezdxf
import numpy as np
import shapely

from support.exported import rows_of, sheet_faces, solids_in

STEP = 0.2
SHORT_OF_END = 15.0
"""The drawing says to stop this far before the end of the face."""


@dataclass(frozen=True)
class Delivery:
    """A sheet as the mill sends it, in MPa and mm."""

    modulus: float
    poisson: float
    hardening: float
    strength: float
    thickness: float = 1.0

    def released(self, curvatures):
        stiff, limit = self.modulus / (1 - self.poisson**2), 1.155 * self.strength
        values, places = np.unique(curvatures, return_inverse=True)
        heights = (np.arange(400) + 0.5) / 400 * self.thickness / 2
        strains = np.outer(np.abs(values), heights)
        stresses = np.minimum(stiff * strains, limit + self.hardening * (strains - limit / stiff))
        moments = self.thickness * (stresses * heights).mean(axis=1)
        return (values - np.sign(values) * moments / (stiff * self.thickness**3 / 12))[places]

    def face(self, curvatures, lengths):
        """Return the mirror face of a sheet that was bent to these curvatures and let go."""
        headings = np.concatenate([[0], np.cumsum(self.released(curvatures) * lengths)])
        middle = np.concatenate([[0], np.cumsum(lengths * np.exp(0.5j * (headings[1:] + headings[:-1])))])
        face = middle + 0.5j * self.thickness * np.exp(1j * headings)
        return np.column_stack([face.real, face.imag])


def steel(strength=270.0, thickness=1.0):
    return Delivery(193_000, 0.3, 2000, strength, thickness)


def aluminium(strength=100.0):
    return Delivery(71_000, 0.33, 200, strength)


def tool_face(folder, name):
    return np.array([(float(row["y_mm"]), float(row["z_mm"])) for row in rows_of(folder / f"{name}-tool.csv")])


def formed_on_curve(folder, name, sheet):
    """Return the mirror face of a sheet that has lain on the whole curve of the CSV file."""
    chords = np.diff(tool_face(folder, name) @ (1, 1j))
    turns = np.angle(chords[1:] / chords[:-1])
    turns = np.concatenate([turns[:1], (turns[1:] + turns[:-1]) / 2, turns[-1:]])
    lengths = np.abs(chords) + turns * sheet.thickness / 2
    return sheet.face(turns / lengths, lengths)


def formed_on_plates(folder, name, sheet):
    """Return the mirror face of the cut blank, once it is wrapped on the cut plates, released and trimmed."""
    (blank,) = ezdxf.readfile(folder / f"{name}-blank.dxf").modelspace()
    corners = np.array(blank.get_points("xy"))
    first, last = np.unique(corners[corners[:, 0] == 2, 1])
    width = corners[:, 1].max()
    faces = [
        _wrapped(each, sheet) for each in ezdxf.readfile(folder / f"{name}-tool.dxf").modelspace().query("LWPOLYLINE")
    ]
    joints = np.concatenate([np.arange(first, last, STEP), faces[0][0], width - faces[-1][0]])
    joints = np.unique(np.clip(np.append(joints, last), first, last))
    places, bent = (joints[1:] + joints[:-1]) / 2, np.zeros(len(joints) - 1)
    for (ends, curvatures), from_hook in ((faces[0], places), (faces[-1], width - places)):
        reached = from_hook < ends[-1] - SHORT_OF_END
        bent[reached] = np.maximum(bent[reached], curvatures[np.searchsorted(ends, from_hook[reached])])
        if reached.all():
            break
    return sheet.face(bent, np.diff(joints))


def _wrapped(plate, sheet):
    """Return where each arc of a plate's face ends on the sheet's middle layer, and its curvature there."""
    x, y, bulges = np.transpose(plate.get_points("xyb"))
    count = np.flatnonzero(bulges)[-1] + 1
    turns, chords = 4 * np.arctan(bulges[:count]), np.hypot(np.diff(x), np.diff(y))[:count]
    turns *= np.sign(turns.sum())
    lengths = chords / np.sinc(turns / 2 / np.pi) + turns * sheet.thickness / 2
    return np.cumsum(lengths), turns / lengths


def drawn_face(path, lamp_y):
    (solid,) = solids_in(path)
    return sheet_faces(solid.translate((0, -lamp_y, 0)), 1500)[0][0]


def distance(made, drawn):
    """Return the farthest that a made face lies from the drawn one, when it is laid on it point for point."""
    ours, theirs = (_evenly(face, 300) @ (1, 1j) for face in (made, drawn))
    ours, theirs = ours - ours.mean(), theirs - theirs.mean()
    return np.abs(ours * np.exp(1j * np.angle(np.vdot(ours, theirs))) - theirs).max()


def arcs(face):
    return np.concatenate([[0], np.cumsum(np.hypot(*np.diff(face, axis=0).T))])


def width(face):
    return np.hypot(*(face[-1] - face[0]))


def measured(face, seed, count=80, noise=0.02):
    """Return points of the face as a measuring machine gives them: in its own frame, in any order, with scatter."""
    dice = np.random.default_rng(seed)
    points = _evenly(face, count) @ np.linalg.qr(dice.normal(size=(2, 2)))[0] + dice.uniform(-500, 500, 2)
    return dice.permutation(points + dice.normal(0, noise, points.shape))


def _evenly(face, count):
    return shapely.get_coordinates(shapely.LineString(face).interpolate(np.linspace(0, 1, count), normalized=True))
