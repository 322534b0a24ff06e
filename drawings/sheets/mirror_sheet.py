"""What only mirror sheets have: the axes and tables of their profile, and the drawing of their places."""

import shapely
from ezdxf.math import Vec2

from cq_reflector.drawings.annotation.signs import Axes, add_tag, attach, balloon, on_shelf
from cq_reflector.drawings.annotation.tables import numbered_notes, table
from cq_reflector.drawings.marks.language import Words
from cq_reflector.drawings.marks.marks import Arc, Group, Page, Pen, stroke
from cq_reflector.drawings.marks.style import PLACES, Style, largest_scale
from cq_reflector.drawings.sheets.paper import Content, lay_out
from cq_reflector.drawings.standards.title_block import Entries
from cq_reflector.drawings.views.projection import DEFLECTION, END
from cq_reflector.drawings.views.section import sheet_section
from cq_reflector.drawings.views.view import View, face_outlines
from cq_reflector.geometry.cassette.forming import DECIMALS
from cq_reflector.geometry.model.part import Assembly, Forming
from cq_reflector.solver.quality.waviness import COARSEST_GAP

PLACES_ROOM = 230.0
V_AXIS = 12.0
FEW_POINTS = 30
CHECKS_WIDTH = 130.0
MOST_BENDS = 30
"""A longer press-brake table is left to its CSV file."""


def _axes(forming: Forming) -> tuple[Vec2, Vec2, Vec2]:
    """The origin and the directions of u and v."""
    first, last = map(Vec2, forming.sheet.points[[0, -1]].tolist())
    chord = (last - first).normalize()
    return first, chord, chord.orthogonal(ccw=False)


def profile_axes(view: View, forming: Forming) -> Axes:
    origin, u, v = _axes(forming)
    width = forming.coordinates[-1][0] * view.scale
    origin *= view.scale
    return Axes(view, origin, {"u": origin + u * (width + 6), "v": origin + v * V_AXIS})


def tag_profile_points(view: View, forming: Forming) -> None:
    """A tick at each point of the table, and the numbers of some."""
    origin, u, v = _axes(forming)
    points = [(origin + u * along + v * up) * view.scale for along, up in forming.coordinates]
    every = 5 if len(points) <= FEW_POINTS else 10
    view.add(*(Arc(point, 0.5, Pen.SYMBOLS) for point in points))
    for number, point in enumerate(points, 1):
        if number in (1, len(points)) or (number % every == 0 and len(points) - number >= every / 2):
            add_tag(view, str(number), point, 0.5, leader=True)


def mark_brake_lines(blank: View, forming: Forming, words: Words) -> None:
    """The edge that the press-brake table counts from, and the table's lines: of very many, the first and last few."""
    count = len(forming.brake)
    lines = {
        number: (Vec2(bend.start) * blank.scale, Vec2(bend.end) * blank.scale)
        for number, bend in enumerate(forming.brake, 1)
        if count <= MOST_BENDS or number <= 3 or number > count - 3
    }
    blank.add(*(stroke(Pen.BEND, *line) for line in lines.values()))
    for number, (_, end) in lines.items():
        if number in (1, count):
            add_tag(blank, str(number), end, leader=True)
    attach(blank, on_shelf(words("Edge A")), Vec2(blank.outline.centre.x, 0), Vec2(0, -1))


def forming_notes(name: str, forming: Forming, words: Words) -> list[str]:
    notes = [
        words("Gauge: drawings/{name}-gauge.dxf.", name=name),
        words("The flat pattern, flat/{name}.dxf, has no margins. It is too narrow for the forming tool.", name=name),
    ]
    if len(forming.brake) > MOST_BENDS:
        first, second = forming.brake[:2]
        notes.append(
            words(
                "Step bending: {count} bends, R{radius}, from {first} off edge A at a pitch of {pitch}. "
                "Their angles are in forming/{name}.csv.",
                count=len(forming.brake),
                radius=first.radius,
                first=first.start[1],
                pitch=second.start[1] - first.start[1],
                name=name,
            )
        )
    return notes


def forming_tables(forming: Forming, words: Words) -> list[Group]:
    points = [
        (str(number), words.number(u, DECIMALS), words.number(v, DECIMALS))
        for number, (u, v) in enumerate(forming.coordinates, 1)
    ]
    bends = [
        (str(number), words.number(bend.start[1]), f"{words.number(bend.angle)}°")
        for number, bend in enumerate(forming.brake, 1)
    ]
    radius = forming.brake[0].radius if forming.brake else 0.0
    brake = words("Press brake, R{radius}; + folds the mirror face inwards", radius=radius)
    return [
        *table(
            words("Mirror face: basic points"), (words("No."), "u", "v"), points, basic_columns=(1, 2), most_rows=18
        ),
        *table(
            brake,
            (words("No."), words("From A"), words("Angle")),
            bends if len(bends) <= MOST_BENDS else (),
            most_rows=15,
        ),
        numbered_notes(_checks(words), CHECKS_WIDTH, words("How to check")),
    ]


def _checks(words: Words) -> list[str]:
    return [
        words("Size of the free part: stand it on one end, and use a rule. Under ±0.5, use a calliper."),
        words(
            "Profile: in the slots, with the gauge and feelers, at both ends and in the middle. "
            "No gap may exceed the width of the zone."
        ),
        words(
            "Waviness, on the first part: with a measuring machine or a scanner, at points up to {step} apart, "
            "against the STEP model.",
            step=int(COARSEST_GAP),
        ),
        words("Length and width of the blank: with a tape, as the mean of both faces."),
        words("Thickness and roughness: by the mill's certificate."),
    ]


def places_pages(assembly: Assembly, style: Style) -> list[Page]:
    """Where the mirror sheets stand about the lamp, if there are several."""
    words = style.words
    sheets, items = {sheet.name: sheet for sheet in assembly.profile.sheets}, {it.part: it for it in assembly.items}
    placed = [each for each in assembly.instances if each.part.forming]
    mirrors = [(items[each.part], sheets[each.name]) for each in placed]
    if len(mirrors) < 2:
        return []
    faces = [sheet_section(sheet, END) for _, sheet in mirrors]
    product = shapely.Polygon(assembly.profile.section.outline).simplify(DEFLECTION)
    left, bottom, right, top = shapely.total_bounds([*faces, product])
    # A sheet that is another one turned end for end has its datum at its last edge.
    edges = [sheets[each.name].points[[-1, 0] if any(each.location.toTuple()[1]) else [0, -1]] for each in placed]
    rows = [
        (str(item.number), words.text(item.part.title), *map(words.number, ends.ravel()))
        for (item, _), ends in zip(mirrors, edges, strict=True)
    ]
    head = (words("Item"), words("Name"), "Y1", "Z1", "Y2", "Z2")
    lamp = assembly.profile.lamp
    if lamp.count > 1:
        title = words("Edges of the mirror faces, from the middle of the row of lamps: 1 at datum A, 2 opposite")
    else:
        title = words("Edges of the mirror faces, from the lamp's axis: 1 at datum A, 2 opposite")

    def compose(scale: float) -> Content:
        tubes = [Arc(Vec2(place, 0), lamp.tube_diameter / 2, Pen.OUTLINE) for place in lamp.places]
        view = View(END, scale, [*face_outlines(faces), *face_outlines([product], Pen.REFERENCE), *tubes])
        view.add_section(faces)
        view.add_centre_lines()
        axes = Axes.beyond(view, "Y", "Z")
        axes.draw()
        axes.name()
        for item, sheet in mirrors:
            middle = len(sheet.points) * 2 // 5
            back, outward = Vec2(sheet.back_points[middle]), -Vec2(sheet.normals[middle])
            attach(view, balloon(item.number, style.is_eskd), back * scale, outward)
        for datum, _ in edges:
            add_tag(view, "A", Vec2(datum) * scale, leader=True)
        notes = [
            words("Seen from the right end; the front is on the left."),
            words("Each mirror face is towards the lamp. Their slots hold the sheets in these places."),
        ]
        return Content(
            [[Group(view.marks)]], table(title, head, rows, text_columns=(1,), basic_columns=(2, 3, 4, 5)), notes
        )

    entries = Entries(style.title, *style.document(PLACES))
    return lay_out(PLACES, entries, compose, largest_scale(max(right - left, top - bottom), PLACES_ROOM), style)
