"""The drawing of a forming tool: its plates with the wrapped sheet, its stack, its blank, and the order of the work."""

import numpy as np
from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.dimensions import add_dimensions
from cq_reflector.drawings.annotation.signs import attach, on_shelf
from cq_reflector.drawings.annotation.tables import numbered_notes
from cq_reflector.drawings.marks.lettering import LARGE, NORMAL
from cq_reflector.drawings.marks.marks import Arc, Box, Group, Page, Pen, Stroke, rectangle, stroke
from cq_reflector.drawings.marks.style import Style, largest_scale, scale_name
from cq_reflector.drawings.sheets.flat_pattern import PLAN, blank_curves
from cq_reflector.drawings.sheets.paper import Content, lay_out
from cq_reflector.drawings.standards.title_block import Entries
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.part import Dimension, Fit, FlatPattern, Measure, Point3
from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.geometry.tool.form import Former
from cq_reflector.geometry.tool.stack import tool_notes, tool_steps
from cq_reflector.geometry.tool.tool import BEYOND_BAR, Tool
from cq_reflector.solver.arrays import Array, arc_lengths, interpolate, turned_left, unit

FORM_ROOM, STACK_ROOM, BLANK_ROOM = 150.0, 70.0, 100.0
"""The longest that each view is drawn, mm on paper."""
STEPS_WIDTH = 150.0
BAR = 20.0
"""The diameter at which the bar is drawn."""
ROD_REACH = 40.0
"""How far the rods are drawn beyond the stack."""
ROD_HOLE = (0.2, 0.0)


def tool_number(tool: Tool, style: Style) -> str:
    """Return the number of a tool's drawing, which follows that of its mirror."""
    return f"{style.number(tool.sheet.name)}-T"


def tool_pages(tool: Tool, style: Style) -> list[Page]:
    """Return the sheets of a tool that has forms."""
    words, plate = style.words, tool.plate
    entries = Entries(
        title=words("Forming tool"),
        kind="" if style.is_eskd else words("Tool drawing"),
        number=tool_number(tool, style),
        material=words(
            "{material}, sheet {thickness} mm", material=words.phrase(plate.material.name), thickness=plate.thickness
        ),
        mass=words.number(tool.mass, 1),
    )
    notes = [style.text(note) for note in tool_notes(tool)]
    notes += [words("* Sizes for reference.")] if style.is_eskd else []
    steps = numbered_notes([style.text(step) for step in tool_steps(tool)], STEPS_WIDTH, words("Order of forming"))

    def compose(scale: float) -> Content:
        views = [_form_view(tool, form, scale, style) for form in tool.forms]
        views += [_stack_view(tool, style), _blank_view(tool, style)]
        return Content([[Group(view.marks)] for view in views], [steps], notes)

    size = max(float(np.ptp(form.face, axis=0).max()) for form in tool.forms)
    return lay_out(tool.name, entries, compose, min(1.0, largest_scale(size, FORM_ROOM)), style)


def extent_sizes(ring: Array) -> list[Dimension]:
    """Return the width and the height of an outline, for reference."""
    (left, bottom), (right, top) = (map(_point, ring[ends]) for ends in (ring.argmin(axis=0), ring.argmax(axis=0)))
    return [
        Dimension("width", Measure.X, left, right, Fit.REFERENCE),
        Dimension("height", Measure.Y, bottom, top, Fit.REFERENCE),
    ]


def _form_view(tool: Tool, form: Former, scale: float, style: Style) -> View:
    """Draw a plate, with the blank and the bar as they stand at the end of the pass."""
    words, thickness = style.words, tool.sheet.thickness
    arc = arc_lengths(form.wrapped)
    at_bar = arc[np.hypot(*(form.wrapped - form.stop).T).argmin()] + tool.lever
    face = form.wrapped[arc <= at_bar + BEYOND_BAR]
    outward = turned_left(unit(np.gradient(face, axis=0))) * (-1 if form is tool.passes[0] else 1)
    back, away = face + thickness * outward, Vec2(interpolate(np.array([at_bar]), arc[: len(face)], outward)[0])
    bar = Vec2(interpolate(np.array([at_bar]), arc[: len(face)], back)[0]) + away * BAR / 2
    plate = blank_curves(FlatPattern(tool.plate.thickness, form.outline, form.rods))
    sheet = Stroke(np.concatenate([back[::4], back[-1:], face[-1:], face[::-4][: len(face) // 4]]), Pen.PICTURE)
    view = View(PLAN, scale, [*plate, sheet, Arc(bar, BAR / 2, Pen.PICTURE)])
    view.add_centre_lines()
    first, second = (np.array(rod.centre) for rod in form.rods)
    radius, along = form.rods[0].diameter / 2, int(np.abs(second - first).argmax())
    sizes = [
        *extent_sizes(flattened(form.outline)),
        Dimension("rods", (Measure.X, Measure.Y)[along], _point(first), _point(second), Fit.REFERENCE),
        Dimension(
            "rod-hole",
            Measure.DIAMETER,
            _point(first),
            _point(first + radius * np.eye(2)[0]),
            count=2,
            deviations=ROD_HOLE,
        ),
    ]
    add_dimensions(view, tool.name, sizes, style)
    hook, middle = Vec2(form.outline.vertices[-3][:2]), len(face) // 3
    for text, point, way in (
        (words("Hook"), hook, Vec2(outward[0])),
        (words("Blank"), Vec2(back[middle]), Vec2(outward[middle])),
        (words("Bar"), bar + away * BAR / 2, away),
    ):
        attach(view, on_shelf(text, NORMAL), point * scale, way)
    if len(tool.forms) > 1:
        view.add_heading(words("First stack") if form is tool.forms[0] else words("Second stack"), LARGE)
    return view


def _stack_view(tool: Tool, style: Style) -> View:
    """Draw the stack upright, with its first plates and its rods."""
    form = tool.forms[0]
    along = int(np.ptp([rod.centre for rod in form.rods], axis=0).argmax())
    across, length = flattened(form.outline, 0.1)[:, along], tool.stack
    left, right = float(across.min()), float(across.max())
    joints = (stroke(Pen.PICTURE, (left, level), (right, level)) for level in tool.plate.thickness * np.arange(1, 4))
    curves = [rectangle(Box(left, 0, right, length), Pen.OUTLINE), *joints]
    for rod in form.rods:
        middle, radius = rod.centre[along], rod.diameter / 2
        for low, high in ((-2 * ROD_REACH, 0), (length, length + ROD_REACH / 2)):
            curves.append(rectangle(Box(middle - radius, low, middle + radius, high), Pen.PICTURE))
        curves.append(stroke(Pen.CENTRE, (middle, -2.2 * ROD_REACH), (middle, length + 0.7 * ROD_REACH)))
    view = View(PLAN, largest_scale(max(length, right - left), STACK_ROOM), curves)
    size = Dimension("stack", Measure.Y, (right, 0, 0), (right, length, 0), Fit.REFERENCE)
    add_dimensions(view, tool.name, [size], style)
    view.add_heading(f"{style.words('Stack')} ({scale_name(view.scale)})", LARGE)
    return view


def _blank_view(tool: Tool, style: Style) -> View:
    """Draw the blank with the lines at which it is trimmed."""
    length, first = tool.length, tool.margins[0]
    last = first + round(tool.sheet.blank_width, 2)
    end = last + tool.margins[1]
    curves = [*blank_curves(tool.blank), *(stroke(Pen.BEND, (0, y), (length, y)) for y in (first, last))]
    view = View(PLAN, largest_scale(max(length, end), BLANK_ROOM), curves)
    sizes = [
        Dimension("margin", Measure.Y, (length, 0, 0), (length, first, 0), Fit.REFERENCE),
        Dimension("trimmed", Measure.Y, (length, first, 0), (length, last, 0), Fit.REFERENCE),
        Dimension("blank-width", Measure.Y, (length, 0, 0), (length, end, 0), Fit.REFERENCE),
        Dimension("blank-length", Measure.X, (0, end, 0), (length, end, 0), Fit.REFERENCE),
    ]
    add_dimensions(view, tool.name, sizes, style)
    attach(view, on_shelf(style.words("Edge A"), NORMAL), Vec2(length / 2, first) * view.scale, Vec2(0, -1))
    view.add_heading(f"{style.words('Blank')} ({scale_name(view.scale)})", LARGE)
    return view


def _point(point: Array) -> Point3:
    return float(point[0]), float(point[1]), 0.0
