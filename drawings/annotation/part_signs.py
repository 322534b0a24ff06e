"""Putting a part's datums, geometric tolerances and finishes on the views that show their faces edge-on."""

from collections.abc import Sequence

from ezdxf.math import Vec2, Vec3

from cq_reflector.drawings.annotation.signs import (
    attach,
    datum_sign,
    datum_tip,
    finish_sign,
    tolerance_frame,
    with_finish,
)
from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.marks import Group, Pen, stroke
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.faces import FaceFinder
from cq_reflector.geometry.model.part import Characteristic, Part, Point3


def add_signs(views: Sequence[View], part: Part, words: Words) -> None:
    if not (part.datums or part.geometric_tolerances or part.finishes):
        return
    faces, finishes = FaceFinder.of(part.solid), list(part.finishes)
    for datum in part.datums:
        view, point, outward = _anchor(views, faces, datum.point)
        attach(view, datum_sign(datum.letter), point, outward, datum_tip)
    for tolerance in part.geometric_tolerances:
        view, point, outward = _anchor(views, faces, tolerance.point)
        if tolerance.characteristic == Characteristic.POSITION:
            # ISO 1101: a leader in line with the diameter means the axis.
            point, outward = view.end_of_diameter(point) or (point, -outward)
        sign, face = tolerance_frame(tolerance, words), faces.holding(tolerance.point)[0]
        if finish := next((finish for finish in finishes if face in faces.holding(finish.point)), None):
            finishes.remove(finish)
            sign = with_finish(sign, finish_sign(finish.roughness, words))
        attach(view, sign, point, outward)
    for finish in finishes:
        view, point, outward = _anchor(views, faces, finish.point)
        sign = finish_sign(finish.roughness, words)
        attach(view, Group([sign, stroke(Pen.SYMBOLS, (0, 0), (sign.box.right, 0))]), point, outward)


def _anchor(views: Sequence[View], faces: FaceFinder, point: Point3) -> tuple[View, Vec2, Vec2]:
    """The first view that suits the face, the point on it, and the direction out of the face there."""
    face = faces.holding(point)[0]
    normal = Vec3(face.normalAt(point).toTuple())
    rims = [edge for edge in face.Edges() if edge.geomType() == "CIRCLE"] if face.geomType() == "CYLINDER" else []

    def slant(view: View) -> float:
        sight = view.direction.towards_viewer
        return round(1 - abs(sight.dot(rims[0].normal().toTuple())) if rims else abs(sight.dot(normal)), 3)

    view = min(views, key=slant)
    outward = view.direction.project(normal)
    return view, view.at(point), (outward if outward.magnitude > 1e-6 else Vec2(1, 1)).normalize()
