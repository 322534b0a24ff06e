"""Which views a part needs, and their lines."""

from dataclasses import dataclass, field
from functools import cached_property

import cadquery as cq
from ezdxf.math import Vec2, Vec3
from OCP.BRepAdaptor import BRepAdaptor_Surface

from cq_reflector.drawings.marks.marks import Curve, Pen, stroke
from cq_reflector.drawings.sheets.flat_pattern import blank_curves, find_blank
from cq_reflector.drawings.views.hidden_lines import outlines, smoothed
from cq_reflector.drawings.views.projection import DEFLECTION, END, FRONT, Direction
from cq_reflector.drawings.views.section import Cut, cut
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.part import Part

SPECK = 0.55
"""A hidden line this short, such as a hole's wall in thin sheet, is lost in the outline, mm on paper."""


@dataclass
class PartViews:
    """Hidden lines are removed once, whatever scales are tried."""

    part: Part
    _outlines: dict[Direction, list[Curve]] = field(default_factory=dict)
    _cuts: dict[Direction, Cut] = field(default_factory=dict)

    @cached_property
    def _box(self) -> cq.BoundBox:
        return self.part.solid.BoundingBox()

    @cached_property
    def _solid(self) -> cq.Shape:
        return smoothed(self.part.solid)

    @property
    def size(self) -> Vec3:
        return Vec3(self._box.xlen, self._box.ylen, self._box.zlen)

    @property
    def centre(self) -> Vec3:
        return Vec3(self._box.center.toTuple())

    @cached_property
    def as_blank(self) -> tuple[Direction, Vec2] | None:
        return find_blank(self.part)

    @cached_property
    def turning_axis(self) -> Vec3 | None:
        """If the part is a body of revolution about X, Y or Z."""
        if self.part.flat:
            return None
        surfaces = [(face.geomType(), BRepAdaptor_Surface(face.wrapped)) for face in self.part.solid.Faces()]
        cylinders = [surface.Cylinder().Axis() for kind, surface in surfaces if kind == "CYLINDER"]
        planes = [surface.Plane().Axis() for kind, surface in surfaces if kind == "PLANE"]
        if not cylinders or len(cylinders) + len(planes) < len(surfaces):
            return None
        first = cylinders[0]
        axis = Vec3(*map(abs, first.Direction().Coord()))
        is_square = max(axis) > 1 - 1e-9 and all(other.IsParallel(first, 1e-6) for other in (*cylinders, *planes))
        offsets = (Vec3(other.Location().Coord()) - self.centre for other in cylinders)
        return axis.round(6) if is_square and all(step.cross(axis).magnitude < DEFLECTION for step in offsets) else None

    def at_scale(self, scale: float) -> list[View]:
        """The main view and, as far as they are needed, those from the left and from above.

        A flat part is its blank. A turned part lies level, in section. A mirror shows its profile.
        """
        if self.part.flat and self.as_blank:
            views = [View(self.as_blank[0], scale, blank_curves(self.part.flat), self.as_blank[1])]
        elif self.turning_axis:
            main = Direction(self.turning_axis, Vec3(0, 1, 0) if self.turning_axis.z else Vec3(0, 0, 1))
            views = [self._lengthwise_section(main, scale), self.seen(main.from_left, scale)]
        else:
            main = END if self.part.forming or self.size.y > 2 * self.size.x else FRONT
            directions = (main, main.from_left, main.from_above)
            views = [self.seen(direction, scale) for direction in directions[: 2 if self.part.forming else 3]]
        for view in views:
            view.add_centre_lines()
        return views

    def curves(self, direction: Direction) -> list[Curve]:
        """Return the visible and the hidden lines, in true millimetres."""
        if direction not in self._outlines:
            self._outlines[direction] = outlines(self._solid, direction)
        return self._outlines[direction]

    def seen(self, direction: Direction, scale: float) -> View:
        shown = [each for each in self.curves(direction) if each.pen != Pen.HIDDEN or _span(each) * scale > SPECK]
        return View(direction, scale, shown)

    def _middle_cut(self, direction: Direction) -> Cut:
        if direction not in self._cuts:
            self._cuts[direction] = cut(self._solid, direction, direction.towards_viewer.dot(self.centre))
        return self._cuts[direction]

    def _lengthwise_section(self, direction: Direction, scale: float) -> View:
        half = self._middle_cut(direction)
        assert half.rest, "The plane passes through the axis"
        view = View(direction, scale, [curve for curve in outlines(half.rest, direction) if curve.pen != Pen.HIDDEN])
        view.add_section(half.faces)
        box = view.outline
        view.add(stroke(Pen.CENTRE, (box.left - 3, box.centre.y), (box.right + 3, box.centre.y)))
        return view


def _span(curve: Curve) -> float:
    return max(curve.box.width, curve.box.height)
