"""Moves every hole of the housing to the limits of its drawing, and asks whether the parts still go together.

It reads the holes from the parts and the limits from their notes and dimensions. It knows nothing of the stacks from
which the holes were sized. Each part may slide on the faces that it lies on, as it does before the rivets are set.
Whether some such placing lets every fastener pass all of its holes is a linear programme.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from cq_reflector.geometry.model.limits import limits_of
from cq_reflector.geometry.model.overlap import cells_of
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.geometry.model.prism import PrismPart
from cq_reflector.geometry.plane.contour import Circle, flattened

SHANKS = {"rivet": 4.08, "service": 4.0}
FASTENERS = ("rivet-", "service-screw")
LOOSE = ("rivet-nut", "glass-bush", "washer", "cap-nut")
"""These follow their fastener."""
BOUGHT_PLACE = {"door-handle": 0.3, "foot": 0.0}
TAPPED = ("door-handle",)
FIRST = ("body", "partition", "sill", "guide", "grate-guide", "tray-guide", "rail", "hinge-pad", "pan-hinge")
"""The order in which parts are laid on each other. The rest come after these."""
ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
DIRECTIONS = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])


@dataclass
class Hole:
    """`ring` is the hole's outline in the fastener's own plane, and `depth` how far along the fastener it lies.

    `limit` is the hole's own limit of size, if the table of holes gives one.
    """

    member: object
    panel: int
    ring: np.ndarray
    depth: float
    limit: float | None


def stated(part, words, field="limit"):
    """Return a limit that a note on the part's drawing gives, or None."""
    return next((float(note.values[field]) for note in part.notes if note.template.startswith(words)), None)


def joints_of(grill):
    """Return each fastener of the housing with its frame and the holes that it passes, from its head on."""
    owners, rings, limits = [], [], []
    for member in grill.instances:
        if isinstance(member.part, PrismPart) and not member.name.startswith(LOOSE):
            for index, (prism, cell) in enumerate(zip(member.part.prisms, cells_of(member), strict=True)):
                for hole in prism.holes:
                    owners.append((member, index))
                    blank = getattr(member.part, "blank", None)
                    use = blank.panels[index].uses.get(hole) if blank else None
                    # A bought bracket that holds a rivet is drilled as closely as a sheet is cut.
                    is_close = isinstance(hole, Circle) and hole.diameter == 4.15
                    limits.append(use.limit if use else 0.05 if is_close else None)
                    rings.append(cell.frame.shifted(n=cell.depth / 2).point(flattened(hole, 0.001)))
    centres = np.array([(ring.min(0) + ring.max(0)) / 2 for ring in rings])
    joints = []
    for member in grill.instances:
        of_lamp = member.unit == Unit.CASSETTE and not member.locks
        if member.name.startswith(FASTENERS) and not member.name.startswith(LOOSE) and not of_lamp:
            shank = cells_of(member)[1]
            local = shank.frame.local(centres)
            passed = np.flatnonzero((np.hypot(*local.T[:2]) < 0.01) & (local[:, 2] > 0) & (local[:, 2] < shank.depth))
            holes = [Hole(*owners[at], shank.frame.local(rings[at])[:, :2], local[at, 2], limits[at]) for at in passed]
            joints.append((member, shank.frame, sorted(holes, key=lambda hole: hole.depth)))
    return joints


def panel_errors(member, grill, dice, scale):
    """Return how far each flat panel of this piece is from its place, with every bend at one of its limits."""
    blank, limit = getattr(member.part, "blank", None), stated(member.part, "Each bent face")
    if blank is None or limit is None:
        return np.zeros((len(member.part.prisms), 3))
    normals = np.array([cell.frame.normal for cell in cells_of(member)])
    errors = np.zeros((len(blank.panels), 3))
    faces = scale * limit * dice.choice([-1.0, 1.0], (len(blank.folds), 2))
    if member.name == "body":
        (length,) = (size for size in member.part.dimensions if size.name == "length")
        limits = limits_of("body", length, grill.tolerances)
        left, right = (index for index, fold in enumerate(blank.folds[1:], 1) if fold.parent is blank.base)
        longer = scale * dice.choice([limits.lower, limits.upper])
        first, second = dice.permutation([left, right])
        faces[first, 1] = -np.sign(longer) * abs(faces[first, 1])
        faces[second, 1] = -longer - faces[first, 1]
    for child, (fold, wanted) in enumerate(zip(blank.folds, faces, strict=True), 1):
        parent = blank.panels.index(fold.parent)
        errors[child] = errors[parent] + np.linalg.lstsq(normals[[parent, child]], wanted, rcond=None)[0]
    if member.unit in (Unit.CASSETTE, Unit.CRADLE):
        errors[:, 0] += scale * 0.3 * dice.choice([-1, 1])
    return errors


def clearance(fastener, hole, last):
    """Return how far the fastener can move in its smallest hole, in each of the `DIRECTIONS`."""
    kind, part = fastener.name.partition("-")[0], hole.member.part
    if part.name in TAPPED or (last and kind == "service"):
        return np.zeros(len(DIRECTIONS))
    shank = 5.0 if part.name == "door" else SHANKS[kind]
    size = hole.limit or stated(part, "Hole limits:", "size") or stated(part, "Hole limits not") or 0.1
    return (hole.ring @ DIRECTIONS.T).max(axis=0) + 0.001 - (shank + size) / 2


def place_limit(part):
    if part.flat:
        return stated(part, "Hole limits:", "place") or stated(part, "Hole limits not")
    return BOUGHT_PLACE.get(part.name, 0.2)


def rigid_body(member):
    """The plates of the cassette, and those of the cradle, are tied together."""
    return member.unit if member.unit in (Unit.CASSETTE, Unit.CRADLE) else member.name


def rank(member):
    return FIRST.index(member.part.name) if member.part.name in FIRST else len(FIRST)


def shortfall(grill, joints, seed, scale=1.0):
    """Return how much more room, in mm, the tightest hole would need. `scale` multiplies every error."""
    dice = np.random.default_rng(seed)
    members = list(dict.fromkeys(hole.member for _, _, holes in joints for hole in holes))
    errors = {member: panel_errors(member, grill, dice, scale) for member in members}
    bodies = {name: 3 * index for index, name in enumerate(dict.fromkeys(map(rigid_body, members)))}
    count = 3 * len(bodies) + 2 * len(joints) + 2
    rows, room, contacts, gaps, held = [], [], [], [], {name: [] for name in bodies}
    for number, (fastener, frame, holes) in enumerate(joints):
        at, directions = 3 * len(bodies) + 2 * number, DIRECTIONS @ frame.axes[:2]
        for hole in holes:
            slip = scale * place_limit(hole.member.part) * DIRECTIONS[dice.integers(len(DIRECTIONS))]
            block, body = np.zeros((len(DIRECTIONS), count)), bodies[rigid_body(hole.member)]
            block[:, at : at + 2], block[:, body : body + 3], block[:, -1] = DIRECTIONS, -directions, -1
            if hole.member.unit == Unit.CASSETTE:
                # The cassette also turns a little between its two screws.
                block[:, -2] = -directions[:, 1] * np.sign(frame.origin[0])
            rows.append(sparse.csr_array(block))
            moved = directions @ errors[hole.member][hole.panel] + DIRECTIONS @ slip
            room.append(clearance(fastener, hole, hole is holes[-1]) + moved)
        for pair in pairwise(holes):
            under, over = sorted(pair, key=lambda hole: rank(hole.member))
            name = rigid_body(over.member)
            if name == rigid_body(under.member) or any(abs(frame.normal @ axis) > 0.9 for axis in held[name]):
                continue
            held[name].append(frame.normal)
            row = np.zeros(count)
            for hole, sign in ((over, 1), (under, -1)):
                row[bodies[rigid_body(hole.member)] + np.arange(3)] = sign * frame.normal
            contacts.append(row)
            gaps.append(frame.normal @ (errors[under.member][under.panel] - errors[over.member][over.panel]))
    bounds = [(None, None)] * (count - 1) + [(0, None)]
    result = linprog(np.eye(count)[-1], sparse.vstack(rows), np.concatenate(room), np.array(contacts), gaps, bounds)
    assert result.success, result.message
    return result.fun
