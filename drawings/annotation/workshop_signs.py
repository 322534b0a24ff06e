"""The signs of welds, threads and the general roughness, as each standard draws them."""

from collections.abc import Sequence

from ezdxf.math import Vec2, Vec3

from cq_reflector.drawings.annotation.signs import attach, finish_sign, on_shelf
from cq_reflector.drawings.marks.lettering import HEADING, LARGE, text_width
from cq_reflector.drawings.marks.marks import MIDDLE, RIGHT, Arc, Area, Group, Label, Mark, Pen, filled, stroke
from cq_reflector.drawings.marks.style import Style
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.part import Thread, Weld, WeldKind

_PEN = Pen.SYMBOLS
_SYMBOL = 4.0
"""The height of a weld symbol, mm."""
_PROJECTION_WELDING = 23
_CORE_SHARE = (0.7, 0.9)
"""A metric thread's core is within these shares of its diameter."""


def weld_sign(weld: Weld, style: Style) -> Group:
    return _gost_weld(weld, style) if style.is_eskd else _iso_weld(weld, style)


def half_arrow(point: Vec2, outward: Vec2) -> Area:
    """GOST 2.312 ends the leader of a weld in one half of an arrow."""
    return filled(_PEN, point, point + outward * 3, point + outward * 3 + outward.orthogonal())


def _iso_weld(weld: Weld, style: Style) -> Group:
    """Draw ISO 2553, system A: a weld on the arrow's side stands on the full line, and the tail names the process."""
    size = style.words.number(weld.size) if weld.size else ""
    before = {WeldKind.FILLET: "z", WeldKind.BUTT: "s", WeldKind.SPOT: ""}[weld.kind] + size if size else ""
    left = 3 + text_width(before, LARGE) + 1
    end = left + _SYMBOL + 5
    marks: list[Mark] = [stroke(_PEN, (0, 0), (end, 0)), stroke(_PEN, (end + 3, 3), (end, 0), (end + 3, -3))]
    if weld.kind == WeldKind.SPOT:
        # A resistance weld lies between the parts, so its symbol sits across the line, and there is no dashed line.
        marks.append(Arc(Vec2(left + _SYMBOL / 2, 0), _SYMBOL / 2, _PEN))
    else:
        marks += [stroke(_PEN, (x, -1.2), (min(x + 2, end - 2), -1.2)) for x in range(1, int(end) - 2, 3)]
        if weld.kind == WeldKind.FILLET:
            marks.append(_triangle(Vec2(left, 0)))
        else:
            marks += [stroke(_PEN, (x, 0), (x, _SYMBOL)) for x in (left + 1, left + _SYMBOL - 1)]
    tail = f"ISO 4063-{weld.process}" + (f", {weld.count}×" if weld.count > 1 else "")
    marks.append(Label(tail, Vec2(end + 4, -LARGE / 2), LARGE, pen=_PEN))
    return Group([*marks, *([Label(before, Vec2(3, 1.2), LARGE, pen=_PEN)] if before else [])], block="WELD")


def _gost_weld(weld: Weld, style: Style) -> Group:
    """Letter GOST 2.312: the standard, the joint, the process and the size on a shelf, with the count before them."""
    words = style.words
    if weld.kind == WeldKind.SPOT:
        is_projection = weld.process == _PROJECTION_WELDING
        text = words("GOST 15878-79-Kr") if is_projection else words("GOST 15878-79-Kt")
    else:
        text = words("GOST 14771-76-U4-INp") if weld.kind == WeldKind.FILLET else words("GOST 14771-76-S2-IN")
    size = words.number(weld.size) if weld.size and weld.kind != WeldKind.BUTT else ""
    text = (f"{weld.count}× " if weld.count > 1 else "") + text + ("-" if size else "")
    right = 1.5 + text_width(text, LARGE)
    marks: list[Mark] = [Label(text, Vec2(right - 0.5, 1.4), LARGE, RIGHT, pen=_PEN)]
    if size and weld.kind == WeldKind.FILLET:
        marks.append(_triangle(Vec2(right, 1.4)))
        right += _SYMBOL + 0.5
    if size:
        marks.append(Label(size, Vec2(right, 1.4), LARGE, pen=_PEN))
    return Group([*marks, stroke(_PEN, (0, 0), (right + text_width(size, LARGE) + 1, 0))], block="WELD")


def _triangle(corner: Vec2) -> Mark:
    return stroke(_PEN, corner, corner + Vec2(0, _SYMBOL), corner + Vec2(_SYMBOL, 0), corner)


def general_finish(roughness: float, has_others: bool, style: Style) -> Group:
    """Draw the sign for the top right corner (GOST 2.309). A bracketed sign says that some faces have their own."""
    sign = finish_sign(roughness, style.words, is_machined=False, height=HEADING)
    marks = list(sign.marks)
    if has_others:
        tip = Vec2(sign.box.right + 9, 0)
        marks.append(stroke(_PEN, tip + Vec2(-2.3, 4), tip, tip + Vec2(4.6, 8)))
        marks += [Label(text, tip + Vec2(x, 1), 7.0, MIDDLE, pen=_PEN) for text, x in (("(", -5), (")", 7.5))]
    return Group(marks, block="GENERAL_FINISH")


def draw_thread(view: View, thread: Thread, length: float, is_cut: bool) -> None:
    """Draw a thread of `length` mm as ISO 6410 does: thin lines at its full diameter, and a thick one where it ends."""
    mouth, radius = view.at(thread.mouth), thread.diameter / 2 * view.scale
    along = view.direction.project(Vec3(thread.axis).normalize())
    if along.magnitude < 1e-6:
        low, high = (share * radius for share in _CORE_SHARE)
        cores = {arc.centre for arc in view.marks if isinstance(arc, Arc) and low < arc.radius < high}
        centres = sorted(cores) if len(cores) == thread.count else [mouth]
        view.add(*(Arc(centre, radius, Pen.TABLES, 100, 270) for centre in centres))
    elif along.magnitude > 1 - 1e-6:
        end, side = mouth + along * length * view.scale, along.orthogonal() * radius
        thin, thick = (Pen.TABLES, Pen.OUTLINE) if is_cut else (Pen.HIDDEN, Pen.HIDDEN)
        view.add(*(stroke(thin, mouth + step, end + step) for step in (side, -side)))
        if thread.depth is not None:
            view.add(stroke(thick, end - side, end + side))


def name_thread(views: Sequence[View], thread: Thread, style: Style) -> None:
    """Letter the thread's size, class and depth, on a view that shows its length if it has a depth."""
    words, axis = style.words, Vec3(thread.axis).normalize()
    size = (f"{thread.count}× " if thread.count > 1 else "") + f"M{words.number(thread.diameter)}-6H"
    if thread.depth is None:
        text = words("{size}, through", size=size)
    else:
        text = words("{size}, {depth} deep", size=size, depth=thread.depth)
    sign = 1 if thread.depth else -1
    view = max(views, key=lambda view: sign * round(view.direction.project(axis).magnitude, 3))
    along = view.direction.project(axis)
    outward = along.orthogonal().normalize() if along.magnitude > 1e-6 else Vec2(-1, 1).normalize()
    point = view.at(thread.mouth) + (along * (thread.depth or 0) / 2 + outward * thread.diameter / 2) * view.scale
    attach(view, on_shelf(text), point, outward)
