"""The lines of an assembly's views from outside, and of its sections across and along the lamp."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, cycle
from weakref import WeakKeyDictionary

import cadquery as cq
import numpy as np
import shapely
from ezdxf.math import Vec3

from cq_reflector.drawings.marks.marks import Curve, Pen
from cq_reflector.drawings.views.hidden_lines import Picture, meshed, placed_meshes
from cq_reflector.drawings.views.projection import FRONT, Direction, box_of
from cq_reflector.drawings.views.section import Cut, cut, placed_sheet_section
from cq_reflector.drawings.views.view import View, face_outlines
from cq_reflector.geometry.model.part import Assembly, Instance, Part, Source
from cq_reflector.solver.arrays import Array

SIDE = FRONT.from_left
TOP = FRONT.from_above

# A sub-assembly is cut in the same planes as the whole, so each of its parts is cut only once.
_CUTS: WeakKeyDictionary[Part, dict[object, Cut]] = WeakKeyDictionary()


@dataclass(frozen=True)
class SectionLines:
    """An assembly cut open: the picture of the `rests` beyond the plane, and the `faces` in the plane."""

    direction: Direction
    picture: Picture
    rests: Mapping[Instance, cq.Shape]
    faces: Mapping[Instance, tuple[shapely.Polygon, ...]]

    @cached_property
    def beyond(self) -> list[Curve]:
        return self.picture.curves(Pen.PICTURE)

    def segments(self, part: Part) -> Array:
        """Return the lines of a part that show beyond the plane, shaped (n, 2, 2)."""
        pieces = [self.picture.segments(rest) for each, rest in self.rests.items() if each.part is part]
        return np.concatenate([np.empty((0, 2, 2)), *pieces])

    def view(self, scale: float) -> View:
        """Only made parts are hatched. A bought part is an envelope, and the product is no part of the assembly."""
        made = [faces for each, faces in self.faces.items() if each.part.source == Source.MADE]
        solid = [faces for each, faces in self.faces.items() if each.part.source != Source.REFERENCE]
        product = [faces for each, faces in self.faces.items() if each.part.source == Source.REFERENCE]
        outlines = [*face_outlines(chain(*solid), Pen.PICTURE), *face_outlines(chain(*product), Pen.REFERENCE)]
        view = View(self.direction, scale, [*self.beyond, *outlines])
        for faces, angle in zip(made, cycle((45.0, 135.0))):
            view.add_section(faces, angle)
        return view


@dataclass
class AssemblyViews:
    """Hidden lines are removed once, whatever scales are tried."""

    assembly: Assembly
    _outside: dict[Direction, list[Curve]] = field(default_factory=dict)

    @cached_property
    def meshes(self) -> dict[Instance, cq.Shape]:
        return placed_meshes(self.assembly)

    @cached_property
    def size(self) -> Vec3:
        return box_of(cq.Compound.makeCompound(self.meshes.values())).size

    @property
    def cut_lamp(self) -> float:
        """The Y of the lamp along which the assembly is cut: of a row, the one nearest to the middle."""
        return min(self.assembly.profile.lamp.places, key=lambda y: round(abs(y), 6))

    def outside(self, direction: Direction, scale: float) -> View:
        if direction not in self._outside:
            self._outside[direction] = Picture(list(self.meshes.values()), direction).curves(Pen.PICTURE)
        return View(direction, scale, self._outside[direction])

    @cached_property
    def across(self) -> SectionLines:
        return self._section(SIDE, 0.0)

    @cached_property
    def along(self) -> SectionLines:
        return self._section(FRONT, -self.cut_lamp)

    def _section(self, direction: Direction, depth: float) -> SectionLines:
        cuts = {each: self._cut(each, direction, depth) for each in self.assembly.instances}
        rests = {each: part.rest for each, part in cuts.items() if part.rest and each in self.meshes}
        faces = {each: part.faces for each, part in cuts.items() if part.faces}
        return SectionLines(direction, Picture(list(rests.values()), direction), rests, faces)

    def _cut(self, instance: Instance, direction: Direction, depth: float) -> Cut:
        """What is left of the instance is meshed. As the standards ask, screws and rivets are not cut."""
        part, mesh = instance.part, self.meshes.get(instance)
        if part.forming and direction == SIDE:
            return Cut(None, (placed_sheet_section(part.forming.sheet, instance.location, SIDE),))
        if part.designation and mesh:
            box = box_of(mesh)
            return Cut(mesh if min(map(direction.towards_viewer.dot, (box.extmin, box.extmax))) < depth else None)
        known, key = _CUTS.setdefault(part, {}), (instance.location.toTuple(), direction, depth)
        if key not in known:
            whole = cut(instance.solid, direction, depth)
            rest = whole.rest and mesh and (mesh if whole.rest is instance.solid else meshed(whole.rest))
            known[key] = Cut(rest, whole.faces)
        return known[key]
