"""The designer's own holes. They are cut into the finished assembly, so they work in any sheet part of any housing."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np
import shapely

from cq_reflector.geometry.model.frame import Frame, point3
from cq_reflector.geometry.model.overlap import Cell, cells_of, suspects
from cq_reflector.geometry.model.parameters import Cutout, Tolerances
from cq_reflector.geometry.model.part import Assembly, Dimension, HoleUse, Instance, Measure, Part, Text
from cq_reflector.geometry.model.prism import Prism
from cq_reflector.geometry.model.retired import is_retired
from cq_reflector.geometry.plane.contour import Circle, Ring, flattened, rectangle
from cq_reflector.geometry.sheet_metal.bending_rules import LEAST_FLAT
from cq_reflector.geometry.sheet_metal.blank import carried
from cq_reflector.geometry.sheet_metal.making import HOLES, SheetPart
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

LEAST_WEB = 1.0
"""The narrowest strip of metal that a cutout may leave beside an edge or a hole, mm. Thick sheet needs more."""
COVERED_WITHIN = 2.0
"""A part that comes this near to a cutout stands in its way, mm."""
MOST_DIMENSIONED = 3
"""A part with more cutouts than this has them only in its table of holes, but for sizes with limits of their own."""
ADVICE_MARGIN = 0.15
"""A place that is advised keeps this much more room than it needs, so that it still works once it is rounded, mm."""


@dataclass(frozen=True, eq=False)
class FlatFace:
    """Panel number `index` of a sheet part, where `instance` puts it in the assembly."""

    instance: Instance
    part: SheetPart
    index: int
    cell: Cell

    def distance(self, point: Sequence[float] | Array) -> float:
        """Return how far the point is from this panel, counting its holes as metal."""
        u, v, n = self.cell.frame.local(point)
        beside = shapely.Polygon(self.cell.region.exterior).distance(shapely.Point(u, v))
        return math.hypot(beside, max(-n, n - self.cell.depth, 0.0))

    @property
    def web(self) -> float:
        return max(LEAST_WEB, LEAST_FLAT * self.cell.depth)

    def ring(self, cutout: Cutout) -> Ring:
        """Return the cutout in the panel's own plane. A rectangle's first side is level, or along X in a level face."""
        if cutout.size is None:
            shape: Ring = Circle((0.0, 0.0), cutout.diameter or 0.0)
        else:
            shape = rectangle(-cutout.size[0] / 2, -cutout.size[1] / 2, cutout.size[0] / 2, cutout.size[1] / 2)
        drawn_in = Frame.along(cutout.at, self.cell.frame.normal)
        return carried(self.cell.frame.inverse().carrying(drawn_in), [shape])[0]

    def pierced(self, holes: Sequence[Hole]) -> FlatFace:
        """Return the same face with those of the `holes` that lie in it."""
        own = shapely.union_all([hole.shape for hole in holes if hole.face.index == self.index])
        return replace(self, cell=replace(self.cell, region=self.cell.region.difference(own)))

    @cached_property
    def free(self) -> shapely.Geometry:
        return self.room()

    def bends(self) -> shapely.Geometry:
        """Return the places in the panel's plane that a bend begins at, or that a hem lies over."""
        folded = self.part.prisms[len(self.part.on_flat) :]
        frame, region = self.part.prisms[self.index].frame, self.cell.region
        local = [frame.local(prism.corners()) for prism in folded]
        beside = [points for points in local if np.abs(points[:, 2]).min() < 1e-6]
        shadows = [shapely.multipoints(points[:, :2]).convex_hull for points in beside]
        return shapely.union_all([shadow for shadow in shadows if shadow.distance(region) < 1e-6])

    def room(self, margin: float = 0.0) -> shapely.Geometry:
        """Return the region in which a hole may lie."""
        return self.cell.region.difference(self.bends()).buffer(1e-6 - self.web - margin)


@dataclass(frozen=True, eq=False)
class Hole:
    """The cutout with that `number`, as a `ring` in the plane of its `face`."""

    number: int
    face: FlatFace
    ring: Ring

    @cached_property
    def shape(self) -> shapely.Polygon:
        return shapely.Polygon(flattened(self.ring))


def with_cutouts(assembly: Assembly, cutouts: Sequence[Cutout]) -> Assembly:
    """Return the assembly with these holes in its parts. Raises `DesignError` for one that cannot be cut."""
    faces: dict[str, list[FlatFace]] = {}
    holes: dict[str, list[Hole]] = {}
    warnings = list(assembly.warnings)
    cells = {each: cells_of(each) for each in assembly.instances} if cutouts else {}
    for number, cutout in enumerate(cutouts, 1):
        if is_retired(cutout.part):
            warnings.append(
                f"Cutout {number} is ignored, because this release no longer has a {cutout.part}. Remove it."
            )
            continue
        if cutout.part not in faces:
            faces[cutout.part] = _faces(assembly, cutout, number)
        face = min(faces[cutout.part], key=lambda each: each.distance(cutout.at))
        hole, earlier = Hole(number, face, face.ring(cutout)), holes.setdefault(cutout.part, [])
        beside = [each.shape for each in earlier if each.face.index == face.index]
        if not face.free.contains(hole.shape) or shapely.dwithin(hole.shape, beside, face.web - 1e-6).any():
            pierced = [each.pierced(earlier) for each in faces[cutout.part]]
            raise _refusal(pierced, face.pierced(earlier), cutout, number)
        earlier.append(hole)
        warnings += _warnings(cells, hole)
    for own in holes.values():
        assembly = _swapped(assembly, own[0].face.part, _cut(own[0].face.part, own, assembly.tolerances))
    return replace(assembly, warnings=tuple(warnings))


def _faces(assembly: Assembly, cutout: Cutout, number: int) -> list[FlatFace]:
    names = [part.name for part in assembly.parts if isinstance(part, SheetPart)]
    if cutout.part not in names:
        known = any(part.name == cutout.part for part in assembly.parts)
        cause = f"the {cutout.part} has no flat face of sheet" if known else f'there is no part "{cutout.part}"'
        (nearest,) = get_close_matches(cutout.part.lower(), names, n=1, cutoff=0)
        others = ", ".join(name for name in names if name != nearest)
        remedy = f'Give "{nearest}"' + (f", or one of {others}" if others else "")
        raise DesignError("cutouts.part", f"in cutout {number}, {cause}", remedy)
    return [
        FlatFace(instance, part, index, cell)
        for instance in assembly.instances
        if isinstance(part := instance.part, SheetPart) and part.name == cutout.part
        for index, cell in enumerate(cells_of(instance)[: len(part.on_flat)])
    ]


def _cut(part: SheetPart, holes: Sequence[Hole], tolerances: Tolerances) -> SheetPart:
    assert part.flat is not None
    prisms, outline, uses, sizes, tools = list(part.prisms), flattened(part.flat.outline), {}, [], []
    for hole in holes:
        index, panel = hole.face.index, prisms[hole.face.index]
        prisms[index] = replace(panel, holes=(*panel.holes, hole.ring))
        tools.append(Prism(panel.frame, hole.ring, panel.depth).solid())
        (on_flat,) = carried(part.on_flat[index], [hole.ring])
        uses[on_flat] = HoleUse(Text("The designer's own"))
        sizes += _dimensions(f"cutout-{hole.number}", on_flat, outline)
    if len(holes) > MOST_DIMENSIONED:
        sizes = [replace(size, tabulated=f"{part.name}.{size.name}" not in tolerances.dimensions) for size in sizes]
    (solid,) = part.solid.cut(*tools).Solids()
    return replace(
        part,
        solid=solid,
        prisms=tuple(prisms),
        flat=replace(part.flat, holes=(*part.flat.holes, *uses), uses={**part.flat.uses, **uses}),
        dimensions=(*part.dimensions, *sizes),
        notes=part.notes if HOLES in part.notes else (*part.notes, HOLES),
    )


def _dimensions(name: str, ring: Ring, outline: Array) -> list[Dimension]:
    """Return the cutout's size, and its place from the left and the lower edge of the blank."""
    if isinstance(ring, Circle):
        anchor = (*ring.centre, 0.0)
        rim = (anchor[0] + ring.diameter / 2, anchor[1], 0.0)
        sizes = [Dimension(name, Measure.DIAMETER, anchor, rim, axis=(0, 0, 1), on_flat=True)]
    else:
        corners = np.array([(vertex.x, vertex.y, 0.0) for vertex in ring.vertices])
        anchor = point3(corners[corners.sum(axis=1).argmin()])
        sizes = [
            Dimension(
                f"{name}-{side}", measure, point3(corners[at.argmin()]), point3(corners[at.argmax()]), on_flat=True
            )
            for side, measure, at in zip(("width", "height"), Measure, corners.T, strict=False)
        ]
    for axis, measure in enumerate((Measure.X, Measure.Y)):
        edge = outline[outline[:, axis] < outline[:, axis].min() + 1e-6]
        start = edge[np.abs(edge[:, 1 - axis] - anchor[1 - axis]).argmin()]
        sizes.append(Dimension(f"{name}-{measure}", measure, point3((*start, 0.0)), anchor, on_flat=True))
    return sizes


def _swapped(assembly: Assembly, old: Part, new: Part) -> Assembly:
    return replace(
        assembly,
        instances=tuple(replace(each, part=new) if each.part is old else each for each in assembly.instances),
        subassemblies=tuple(_swapped(inner, old, new) for inner in assembly.subassemblies),
    )


def _warnings(cells: Mapping[Instance, Sequence[Cell]], hole: Hole) -> list[str]:
    face, number, found = hole.face, hole.number, []
    name, cell = face.part.name, face.cell
    passage = Cell(cell.frame.shifted(n=-COVERED_WITHIN), hole.shape, cell.depth + 2 * COVERED_WITHIN)
    low, high = passage.box
    near = {
        each: [other for other in own if (other.box[0] < high).all() and (other.box[1] > low).all()]
        for each, own in cells.items()
        if each is not face.instance
    }
    hit = sorted({each.part.name for each, own in near.items() if own and suspects([[passage], own])})
    if hit:
        found.append(f"Cutout {number} in the {name} is covered by another part: {', '.join(hit)}.")
    if (pieces := sum(each.part is face.part for each in cells)) > 1:
        found.append(f"The {name} is used {pieces} times, and every piece gets cutout {number}.")
    if face.part.finishes:
        found.append(f"Cutout {number} is in a polished part. The traced light does not allow for the hole.")
    return found


def _refusal(faces: Sequence[FlatFace], face: FlatFace, cutout: Cutout, number: int) -> DesignError:
    hole, region = shapely.Polygon(flattened(face.ring(cutout))), face.cell.region
    if face.bends().distance(hole) < face.web:
        fault = "crosses a bend" if face.bends().intersects(hole) else f"is nearer than {face.web:g} mm to a bend"
    elif not shapely.Polygon(region.exterior).buffer(-face.web).contains(hole):
        fault = f"does not leave {face.web:g} mm of metal to an edge"
    else:
        fault = f"does not leave {face.web:g} mm of metal to another hole"
    cause = f"in cutout {number}, the hole {fault} of the {face.part.name}"
    smaller = cutout
    while not (places := [place for each in faces if (place := _nearest_place(each, smaller)) is not None]):
        if (shrunk := _shrunk(smaller)) == smaller:
            return DesignError("cutouts.part", cause, "This part has no room for a hole. Give another part")
        smaller = shrunk
    at = ", ".join(f"{round(each, 1) + 0:g}" for each in min(places, key=lambda place: math.dist(place, cutout.at)))
    if smaller is cutout:
        return DesignError("cutouts.at", cause, f"Give at = [{at}]")
    if smaller.size:
        return DesignError("cutouts.size", cause, f"Give size = {list(smaller.size)} and at = [{at}]")
    return DesignError("cutouts.diameter", cause, f"Give diameter = {smaller.diameter:g} and at = [{at}]")


def _shrunk(cutout: Cutout) -> Cutout:
    """Return the cutout a tenth smaller, in whole millimetres and no smaller than one."""
    if cutout.size:
        first, second = (max(1, math.floor(0.9 * side)) for side in cutout.size)
        return replace(cutout, size=(first, second))
    return replace(cutout, diameter=max(1, math.floor(0.9 * (cutout.diameter or 0))))


def _nearest_place(face: FlatFace, cutout: Cutout) -> Array | None:
    """Return the point of this face that is nearest to the cutout and has room for it, if there is one."""
    centre, room = face.cell.frame.local(cutout.at)[:2], face.room(ADVICE_MARGIN)
    if cutout.size is None:
        centres = room.buffer(-(cutout.diameter or 0) / 2)
    else:
        # The hole fits wherever its middle is in the room and it touches none of the room's edges.
        corners = flattened(face.ring(cutout)) - centre
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(room))]
        swept = [np.concatenate([ring[:-1, None] + corners, ring[1:, None] + corners], axis=1) for ring in rings]
        blocked = [hull for points in swept for hull in shapely.convex_hull(shapely.multipoints(points))]
        centres = room.difference(shapely.union_all(blocked))
    if centres.is_empty:
        return None
    nearest = shapely.shortest_line(centres, shapely.Point(centre)).coords[0]
    return face.cell.frame.point((*nearest, face.cell.depth / 2))
