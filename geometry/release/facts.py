"""What makes a part or an assembly the one that was released, as plain values that can be compared.

The values are rounded far below any tolerance, and those of a part do not depend on where it sits. So two releases
have equal facts if the workshop would make the same thing from both.
"""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from cq_reflector.geometry.model.limits import ASSEMBLY, general_note, limits_of
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Assembly, FlatPattern, Instance, Part, Source, Text
from cq_reflector.geometry.plane.contour import Circle, Ring
from cq_reflector.solver.arrays import Array

DECIMALS = 3
OFF_THE_TIE = 1e-7
"""Round sizes often lie exactly between two rounded values. This is added, so that noise does not choose the side."""
MARK_LENGTH = 12

Values = tuple[Any, ...]


@dataclass(frozen=True)
class StatedSize:
    """A dimension as its drawing states it."""

    value: float
    limits: tuple[float, float]
    count: int


@dataclass(frozen=True)
class PartShape:
    """A sheet part is known by its blank, a mirror also by its `face`, and any other part by its `solid`."""

    thickness: float | None = None
    outline: Values = ()
    holes: Values = ()
    bends: Values = ()
    face: Values = ()
    solid: Values = ()


@dataclass(frozen=True)
class PartFacts:
    """All that a part's drawing and its row in the parts list say of it."""

    title: str
    material: str
    shape: PartShape
    sizes: dict[str, StatedSize]
    zones: Values
    notes: Values


@dataclass(frozen=True)
class AssemblyFacts:
    """All that an assembly's drawing shows. `parts`, `items` and `places` are by the names of the parts."""

    parts: dict[str, Values]
    items: dict[str, int]
    places: dict[str, Values]
    sizes: dict[str, StatedSize]
    zones: Values
    notes: Values


Facts = PartFacts | AssemblyFacts


def facts_of(assembly: Assembly) -> dict[str, Facts]:
    """Return the facts of each part, of the whole and of each sub-assembly, by the names of their drawings."""
    corners = {part: np.array([vertex.toTuple() for vertex in part.solid.Vertices()]) for part in assembly.parts}
    parts = {part.name: _part_facts(part, corners[part], assembly) for part in assembly.parts}
    numbers = {item.part.name: item.number for item in assembly.items}

    def assembled(name: str, whole: Assembly) -> AssemblyFacts:
        own = {part.name: parts[part.name] for part in whole.parts}
        places = {
            part.name: tuple(sorted(_place(each, corners[part]) for each in whole.instances if each.part is part))
            for part in whole.parts
        }
        return AssemblyFacts(
            {name: (facts.title, facts.material, astuple(facts.shape)) for name, facts in own.items()},
            {name: numbers[name] for name in own if name in numbers},
            places,
            _sizes(name, whole, assembly.tolerances),
            _zones(whole),
            _notes((*whole.notes, *whole.steps), whole, assembly.tolerances),
        )

    wholes = {ASSEMBLY: assembly} | {inner.name: inner for inner in assembly.subassemblies}
    listed = {name: facts for name, facts in parts.items() if name in numbers}
    return listed | {name: assembled(name, whole) for name, whole in wholes.items()}


def mark_of(content: Facts | bytes) -> str:
    """Return a short digest, by which a later release can tell whether something is still the same."""
    data = content if isinstance(content, bytes) else repr(_rounded(astuple(content))).encode()
    return hashlib.sha256(data).hexdigest()[:MARK_LENGTH]


def _part_facts(part: Part, corners: Array, assembly: Assembly) -> PartFacts:
    title = _worded(part.title) + (f" {part.designation}" if part.designation else "")
    if part.flat:
        shape = _blank(part.flat, part.forming.coordinates if part.forming else ())
    else:
        points = sorted(_rounded((corners - corners.min(axis=0)).tolist()))
        shape = PartShape(solid=(round(part.solid.Volume() + OFF_THE_TIE, 1), *points))
    signs = (
        *(("finish", finish.roughness) for finish in part.finishes),
        *(("thread", thread.diameter, thread.depth, thread.count) for thread in part.threads),
        *((str(weld.kind), weld.size, weld.count, weld.process) for weld in part.welds),
        *((_worded(piece.title), piece.count) for piece in part.pieces),
        *([("bending", part.flat.k_factor, part.flat.angle_tolerance)] if part.flat and part.flat.bends else []),
        *(("doubtful", size.name) for size in part.dimensions if f"{part.name}.{size.name}" in assembly.doubtful_sizes),
    )
    return PartFacts(
        title,
        part.material.name if part.material else "",
        shape,
        _sizes(part.name, part, assembly.tolerances),
        _zones(part),
        (*_notes(part.notes, part, assembly.tolerances), *_rounded(signs)) if part.source == Source.MADE else (),
    )


def _blank(flat: FlatPattern, face: Values) -> PartShape:
    return PartShape(
        _rounded(flat.thickness),
        _ring(flat.outline),
        tuple(sorted(map(_ring, flat.holes), key=repr)),
        _rounded([(bend.start, bend.end, bend.angle, bend.radius) for bend in flat.bends]),
        _rounded(face),
    )


def _ring(ring: Ring) -> Values:
    """A circle is its diameter and its centre, and a contour is its vertices."""
    return _rounded((ring.diameter, ring.centre) if isinstance(ring, Circle) else ring.vertices)


def _place(instance: Instance, corners: Array) -> Values:
    """Return how a piece is turned, where a corner of its box lies, and how far it moves in an exploded view."""
    moved = instance.location.wrapped.Transformation()
    matrix = np.array([[moved.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])
    return _rounded((matrix[:, :3].tolist(), (matrix @ (*corners.min(axis=0), 1)).tolist(), instance.explode))


def _sizes(name: str, owner: Part | Assembly, tolerances: Tolerances) -> dict[str, StatedSize]:
    limits = {size.name: limits_of(name, size, tolerances) for size in owner.dimensions}
    return {
        size.name: StatedSize(
            _rounded(size.value), _rounded((limits[size.name].upper, limits[size.name].lower)), size.count
        )
        for size in owner.dimensions
    }


def _zones(owner: Part | Assembly) -> Values:
    return _rounded([(zone.value, str(zone.characteristic), zone.datums) for zone in owner.geometric_tolerances])


def _notes(stated: Iterable[Text], owner: Part | Assembly, tolerances: Tolerances) -> Values:
    cautions = (note for zone in owner.geometric_tolerances for note in zone.cautions)
    return tuple(map(_worded, (*stated, *cautions, *(each.text for each in owner.callouts), general_note(tolerances))))


def _worded(text: Text) -> str:
    values = {name: _rounded(value) if isinstance(value, float) else value for name, value in text.values.items()}
    return str(Text(text.template, values))


def _rounded(value: Any) -> Any:
    """Round each number in nested sequences and mappings."""
    if isinstance(value, Mapping):
        return {name: _rounded(entry) for name, entry in sorted(value.items())}
    if isinstance(value, tuple | list):
        return tuple(map(_rounded, value))
    return round(float(value) + OFF_THE_TIE, DECIMALS) + 0.0 if isinstance(value, float | int) else value
