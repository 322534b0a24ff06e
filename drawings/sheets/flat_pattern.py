"""The flat pattern on a drawing: its view, and the tables of its bends, holes and corners."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import permutations

import numpy as np
from ezdxf.math import Vec2, Vec3, bulge_radius
from scipy.spatial import KDTree

from cq_reflector.drawings.annotation.dimensions import AXES
from cq_reflector.drawings.annotation.features import SAME, Opening, contour_marks, edges, openings
from cq_reflector.drawings.annotation.signs import Axes, add_tag
from cq_reflector.drawings.annotation.tables import Row, table
from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.marks import Arc, Curve, Group, Pen, bounds, stroke
from cq_reflector.drawings.views.projection import Direction
from cq_reflector.drawings.views.view import View
from cq_reflector.geometry.model.part import Characteristic, Dimension, Fit, FlatPattern, Measure, Part, Point3
from cq_reflector.geometry.plane.contour import Circle, Contour

PLAN = Direction(Vec3(1, 0, 0), Vec3(0, 1, 0))
DOT = 0.3
HEM = 179.0
"""A bend of more degrees than this is a hem."""
ON_WALL = 1.0
"""A tolerance belongs to the hole whose rim is this near to its point, mm."""
MOST_LEADERS = 30
"""If more holes than this have one use, their leaders would cover the view. Then only the first has one."""


def blank_curves(pattern: FlatPattern) -> list[Curve]:
    curves = [curve for contour in (pattern.outline, *pattern.holes) for curve in contour_marks(contour)]
    return [*curves, *(stroke(Pen.BEND, bend.start, bend.end) for bend in pattern.bends)]


def bending_notes(pattern: FlatPattern, words: Words) -> list[str]:
    notes = [
        words("On the flat pattern, up is towards the viewer, and an angle is counted from flat."),
        words("Bend angles: ±{tolerance}°.", tolerance=pattern.angle_tolerance),
    ]
    if len(pattern.bends) > 1:
        notes.append(words("Make the bends in the order of their table."))
    if pattern.k_factor is not None:
        text = words(
            "The blank is unfolded with a K-factor of {factor}. If your tools give another, ask for a new cut file.",
            factor=pattern.k_factor,
        )
        notes.append(text)
    return notes


def find_blank(part: Part) -> tuple[Direction, Vec2] | None:
    """If the part is its own blank: the direction that shows it as the flat pattern, and the pattern's origin."""
    if part.flat is None or part.flat.bends or part.forming:
        return None
    corners = np.array([vertex.toTuple() for vertex in part.solid.Vertices()])
    rings = [ring for ring in (part.flat.outline, *part.flat.holes) if isinstance(ring, Contour)]
    wanted = np.array([vertex[:2] for ring in rings for vertex in ring.vertices])
    circles = [ring for ring in part.flat.holes if isinstance(ring, Circle)]
    centres = np.array([edge.arcCenter().toTuple() for edge in part.solid.Edges() if edge.geomType() == "CIRCLE"])
    box = part.solid.BoundingBox()
    extremes = np.array([(box.xmin, box.ymin, box.zmin), (box.xmax, box.ymax, box.zmax)])
    wanted = np.concatenate([wanted, np.reshape([circle.centre for circle in circles], (-1, 2))])
    found = np.concatenate([corners, centres.reshape(-1, 3)])
    for right, up in permutations([sign * axis for axis in np.eye(3) for sign in (1, -1)], 2):
        axes = np.array([right, up]).T
        origin = (extremes @ axes).min(axis=0)
        if not right @ up and KDTree(found @ axes - origin).query(wanted)[0].max() < SAME:
            return Direction(Vec3(right), Vec3(up)), Vec2(origin)
    return None


def overall_sizes(part: Part) -> list[Dimension]:
    """The blank's length and width, unless the part states them. Those of a bent part follow from its other sizes."""
    if part.flat is None:
        return []
    curves = contour_marks(part.flat.outline)
    box, points = bounds(curves), sorted(Vec2(point) for curve in curves for point in curve.points.tolist())
    fit = Fit.REFERENCE if part.flat.bends else Fit.SYMMETRIC

    def at_x(x: float) -> Point3:
        return x, min(points, key=lambda point: round(abs(point.x - x), 3)).y, 0.0

    def at_y(y: float) -> Point3:
        return min(points, key=lambda point: round(abs(point.y - y), 3)).x, y, 0.0

    def is_stated(size: Dimension) -> bool:
        shown = (other for other in part.dimensions if not other.tabulated)
        rivals = (other for other in shown if other.measure == size.measure or not other.on_flat)
        return any(other.measure in AXES and abs(other.value - size.value) < SAME for other in rivals)

    sizes = (
        Dimension("blank-length", Measure.X, at_x(box.left), at_x(box.right), fit, on_flat=True),
        Dimension("blank-width", Measure.Y, at_y(box.bottom), at_y(box.top), fit, on_flat=True),
    )
    return [size for size in sizes if not is_stated(size)]


def _is_rectangle(contour: Contour) -> bool:
    return len(contour.vertices) == 4 and all(
        not vertex.bulge and min(abs(start.x - end.x), abs(start.y - end.y)) < SAME
        for vertex, start, end in edges(contour)
    )


def blank_axes(view: View, pattern: FlatPattern) -> list[Axes]:
    """None, if there will be no table of coordinates."""
    is_plain = not pattern.holes and not pattern.bends and _is_rectangle(pattern.outline)
    return [] if is_plain else [Axes.beyond(view, "X", "Y")]


def tabulate_blank(view: View, part: Part, words: Words) -> list[Group]:
    """Tag the bends, holes and corners on the blank's view, and return the tables that the tags refer to."""
    pattern = part.flat
    assert pattern, "Only a sheet part has a blank"
    holes = openings(pattern)
    bend_head = (words("Bend"), words("Middle line"), words("Angle"), words("Direction"), words("Inside R"))
    tables = _hole_tables(view, [hole for hole in holes if hole.contour is None], part, words)
    tables = table(words("Bends"), bend_head, _bend_rows(view, pattern, words)) + tables
    contours = [] if _is_rectangle(pattern.outline) else [(words("Outline"), pattern.outline)]
    first = 1
    for hole in holes:
        if hole.contour:
            title = words("Cut-out ({use})", use=words.text(hole.use.takes)) if hole.use else words("Cut-out")
            contours.append((title, hole.contour))
    for title, contour in contours:
        tables += _corner_table(view, title, contour, first, words)
        first += len(contour.vertices)
    return tables


def _hole_tables(view: View, holes: Sequence[Opening], part: Part, words: Words) -> list[Group]:
    """What a view already states of a hole stands here in brackets, for reference."""
    stated = [size for size in part.dimensions if size.measure == Measure.DIAMETER and not size.tabulated]
    placed = [each.point for each in part.geometric_tolerances if each.characteristic == Characteristic.POSITION]
    singles, rows, uses = [], [], [repr(hole.use) for hole in holes]
    counts = Counter(uses)
    for number, (hole, use) in enumerate(zip(holes, uses, strict=True), 1):
        leader = counts[use] <= MOST_LEADERS or uses.index(use) == number - 1
        tag, *cells = _hole_row(view, f"{words('P')}{number}", hole, words, leader)
        alike = sum(other.count for other in holes if other.shape == hole.shape)
        for size in stated:
            if hole.is_round and abs(size.value - hole.width) < SAME and size.count == alike:
                is_placed = any(abs(math.dist(point, size.start) - size.value / 2) < ON_WALL for point in placed)
                cells = [f"({cell})" if is_placed or column == 2 else cell for column, cell in enumerate(cells)]
        cells.append(words.text(hole.use.takes) if hole.use else "")
        if hole.count == 1:
            singles.append((tag, *cells))
        else:
            rows.append(
                (tag, *cells, str(hole.count), "X" if hole.pitch.x else "Y", words.number(hole.pitch.magnitude))
            )
    head = (words("Hole"), "X", "Y", words("Size (X × Y)"), words("Takes"))
    return [
        *table(words("Holes, by their centres"), head, singles),
        *table(
            words("Rows of holes, by the first centre"), (*head, words("Qty"), words("Along"), words("Pitch")), rows
        ),
    ]


def _tag_line(view: View, tag: str, start: Vec2, end: Vec2, number: int) -> None:
    """At a dot, and staggered, so that it is clear which of two near lines is meant."""
    stations = [start.lerp(end, 0.2 + 0.15 * ((number + step) % 5)) for step in range(5)]
    station = next((station for station in stations if add_tag(view, tag, station)), None)
    if station is None:
        station = stations[0]
        add_tag(view, tag, station, leader=True)
    view.add(Arc(station, DOT, Pen.SYMBOLS))


def _bend_rows(view: View, pattern: FlatPattern, words: Words) -> list[Row]:
    rows: list[Row] = []
    for number, bend in enumerate(pattern.bends, 1):
        tag, start, end = f"{words('B')}{number}", Vec2(bend.start), Vec2(bend.end)
        _tag_line(view, tag, start * view.scale, end * view.scale, number)
        if abs(start.x - end.x) < SAME:
            line = f"X = {words.number(start.x)}"
        elif abs(start.y - end.y) < SAME:
            line = f"Y = {words.number(start.y)}"
        else:
            line = " - ".join(f"({words.number(x)}; {words.number(y)})" for x, y in (start, end))
        side = words("up") if bend.angle > 0 else words("down")
        if abs(bend.angle) > HEM:
            side = words("{side}, hem", side=side)
        rows.append((tag, line, f"{words.number(abs(bend.angle), 1)}°", side, words.number(bend.radius)))
    return rows


def _hole_row(view: View, tag: str, hole: Opening, words: Words, leader: bool) -> Row:
    centre, half = hole.centre * view.scale, Vec2(hole.width, hole.height) * view.scale / 2
    if hole.is_round:
        size = f"Ø{words.number(hole.width)}"
        add_tag(view, tag, centre, half.x, leader)
    elif hole.angle:
        size = f"{words.number(hole.width)} × {words.number(hole.height)}"
        size = words("{size}, slot at {angle}° to X", size=size, angle=round(hole.angle, 1))
        add_tag(view, tag, centre, half.y, leader)
    else:
        size = f"{words.number(hole.width)} × {words.number(hole.height)}"
        if min(hole.width, hole.height) - 2 * hole.radius < SAME:
            size = words("{size}, slot", size=size)
        elif hole.radius:
            size += f", R{words.number(hole.radius)}"
        reach = min(half)
        add_tag(view, tag, centre - half + Vec2(reach, reach), reach, leader)
    if hole.use and hole.use.limit:
        size += f" ±{words.number(hole.use.limit)}"
    return tag, words.number(hole.centre.x), words.number(hole.centre.y), size


def _corner_table(view: View, title: str, contour: Contour, first: int, words: Words) -> list[Group]:
    """Corners are numbered along their contour, so one that has no room for its tag lies between its neighbours."""
    rows: list[Row] = []
    for number, (vertex, start, end) in enumerate(edges(contour), first):
        if add_tag(view, str(number), start * view.scale, leader=number == first):
            view.add(Arc(start * view.scale, DOT, Pen.SYMBOLS))
        radius = math.copysign(bulge_radius(start, end, vertex.bulge), vertex.bulge) if vertex.bulge else 0
        rows.append((str(number), *map(words.number, start), words.number(radius, signed=True) if radius else ""))
    if any(row[3] for row in rows):
        return table(
            words("{contour}: R to the next point, + anticlockwise", contour=title), (words("No."), "X", "Y", "R"), rows
        )
    return table(title, (words("No."), "X", "Y"), [row[:3] for row in rows])
