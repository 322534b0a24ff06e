"""Putting datums, geometric tolerances, finishes, welds and callouts on the views that show their places best."""

from collections.abc import Callable, Mapping, Sequence

from ezdxf.math import Vec2, Vec3

from cq_reflector.drawings.annotation.signs import (
    FREE_START,
    Tip,
    arrow_tip,
    attach,
    balloon,
    datum_sign,
    datum_tip,
    finish_sign,
    on_shelf,
    tolerance_frame,
    with_finish,
    with_remark,
)
from cq_reflector.drawings.annotation.workshop_signs import half_arrow, weld_sign
from cq_reflector.drawings.marks.lettering import NORMAL
from cq_reflector.drawings.marks.marks import Group, Pen, stroke
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.faces import FaceFinder
from cq_reflector.geometry.model.part import Assembly, Characteristic, Datum, Finish, GeometricTolerance, Part, Point3

Anchor = tuple[View, Vec2, Vec2]
"""A view, the point on it where a leader starts, and the direction in which the leader leaves."""


def add_signs(views: Sequence[View], owner: Part | Assembly, notes: Sequence[str], style: Style) -> None:
    """Add every sign that a part or an assembly states. A tolerance's frame refers to its cautions among `notes`."""
    finishes, welds = (list(owner.finishes), owner.welds) if isinstance(owner, Part) else ([], ())
    signs: list[Datum | GeometricTolerance | Finish] = [*owner.datums, *owner.geometric_tolerances, *finishes]
    points = [each.point for each in signs]
    faces = FaceFinder.near(
        [owner.solid] if isinstance(owner, Part) else [each.solid for each in owner.instances], points
    )
    # Each entry is where a leader starts, and how its sign is attached.
    leaders: list[tuple[Anchor, Callable[[View, Vec2, Vec2], None]]] = []

    def add(anchor: Anchor, sign: Group, tip: Tip = arrow_tip, from_left: bool = False) -> None:
        leaders.append((anchor, lambda view, point, outward: attach(view, sign, point, outward, tip, from_left)))

    for datum in owner.datums:
        add(_anchor(views, faces, datum.point), datum_sign(datum.letter), datum_tip)
    numbers = {note: number for number, note in enumerate(notes, 1)}
    for tolerance in owner.geometric_tolerances:
        view, point, outward = _anchor(views, faces, tolerance.point)
        if tolerance.characteristic == Characteristic.POSITION:
            # ISO 1101: a leader in line with the diameter means the axis.
            point, outward = view.end_of_diameter(point) or (point, -outward if isinstance(owner, Part) else outward)
        sign, face = _frame(tolerance, numbers, style), faces.holding(tolerance.point)[0]
        if finish := next((finish for finish in finishes if face in faces.holding(finish.point)), None):
            finishes.remove(finish)
            sign = with_finish(sign, finish_sign(finish.roughness, style.words))
        add((view, point, outward), sign)
    for finish in finishes:
        sign = finish_sign(finish.roughness, style.words)
        add(_anchor(views, faces, finish.point), Group([sign, stroke(Pen.SYMBOLS, (0, 0), (sign.box.right, 0))]))
    for weld in welds:
        tip = half_arrow if style.is_eskd else arrow_tip
        add(_nearest_outside(views, weld.point), weld_sign(weld, style), tip, from_left=not style.is_eskd)
    for callout in owner.callouts:
        add(_nearest_outside(views, callout.point), on_shelf(style.text(callout.text), NORMAL))
    for number, piece in enumerate(owner.pieces if isinstance(owner, Part) else (), 1):
        add(_nearest_outside(views, piece.point), balloon(number, style.is_eskd))
    for (view, point, outward), _ in leaders:
        view.keep_clear(point, point + outward * FREE_START)
    for anchor, place in leaders:
        place(*anchor)


def _frame(tolerance: GeometricTolerance, numbers: Mapping[str, int], style: Style) -> Group:
    frame, cited = tolerance_frame(tolerance, style.words), [numbers[note] for note in style.cautions(tolerance)]
    if not cited:
        return frame
    listed = ", ".join(map(str, sorted(cited)))
    words = style.words
    return with_remark(frame, words("See notes {n}", n=listed) if cited[1:] else words("See note {n}", n=listed))


def _anchor(views: Sequence[View], faces: FaceFinder, point: Point3) -> Anchor:
    """Return the first view that shows the face on edge, the point on it, and the direction out of the face there."""
    face = faces.holding(point)[0]
    normal = Vec3(face.normalAt(point).toTuple())
    rims = [edge for edge in face.Edges() if edge.geomType() == "CIRCLE"] if face.geomType() == "CYLINDER" else []

    def slant(view: View) -> tuple[float, bool]:
        sight = view.direction.towards_viewer
        share = 1 - abs(sight.dot(rims[0].normal().toTuple())) if rims else abs(sight.dot(normal))
        return round(share, 3), not view.shows(view.at(point))

    view = min(views, key=slant)
    outward = view.direction.project(normal)
    return view, view.at(point), (outward if outward.magnitude > 1e-6 else Vec2(1, 1)).normalize()


def _nearest_outside(views: Sequence[View], point: Point3) -> Anchor:
    """Return the largest view that shows the point on a line, the point, and a slanting way out of that view."""
    view = max(views, key=lambda view: (view.shows(view.at(point)), view.outline.width * view.outline.height))
    at = view.at(point)
    away = at - view.outline.centre
    return view, at, Vec2(1 if away.x >= 0 else -1, 1 if away.y >= 0 else -1).normalize()
