"""Writes small DXF files as text, tag by tag, and draws convex shapes in them as each kind of entity.

ezdxf would refuse or correct most of the oddities that these files are meant to have.
"""

from itertools import pairwise

import numpy as np
from ezdxf.math import ConstructionEllipse, Matrix44, rational_bspline_from_ellipse


def tags(*pairs):
    """Return the text of the tags, which are given as a code, its value, the next code, and so on."""
    return "".join(f"{item}\n" for item in pairs)


def point(code, place):
    return tags(*(item for step, value in enumerate(place) for item in (code + 10 * step, float(value))))


def dxf(entities, blocks="", tables="", units=4, version="AC1015"):
    header = tags(9, "$ACADVER", 1, version) + (tags(9, "$INSUNITS", 70, units) if units else "")
    sections = {"HEADER": header, "TABLES": tables, "BLOCKS": blocks, "ENTITIES": entities}
    bodies = (tags(0, "SECTION", 2, name) + body + tags(0, "ENDSEC") for name, body in sections.items() if body)
    return "".join(bodies) + tags(0, "EOF")


def line(start, end, *more):
    return tags(0, "LINE", *more) + point(10, start) + point(11, end)


def lines(points, *more):
    return "".join(line(start, end, *more) for start, end in pairwise(points))


def arc(centre, radius, start, end, *more):
    return tags(0, "ARC", *more) + point(10, centre) + tags(40, radius, 50, start, 51, end)


def ellipse(ratio, *more, centre=(0, 0), major=(50, 0), start=0, end=np.pi):
    return tags(0, "ELLIPSE", *more) + point(10, centre) + point(11, major) + tags(40, ratio, 41, start, 42, end)


def light_polyline(vertices, *more, closed=False):
    """Each vertex is (x, y) or (x, y, bulge)."""
    listed = (point(10, vertex[:2]) + (tags(42, vertex[2]) if len(vertex) > 2 else "") for vertex in vertices)
    return tags(0, "LWPOLYLINE", *more, 90, len(vertices), 70, int(closed)) + "".join(listed)


def box(left, bottom, right, top, *more):
    return light_polyline([(left, bottom), (right, bottom), (right, top), (left, top)], *more, closed=True)


def polyline(vertices, flags=0, frame=()):
    listed = [(vertex, 16) for vertex in frame] + [(vertex, 8 if frame else 0) for vertex in vertices]
    body = "".join(tags(0, "VERTEX") + point(10, vertex) + tags(70, flag) for vertex, flag in listed)
    return tags(0, "POLYLINE", 66, 1, 70, flags, 75, 6) + body + tags(0, "SEQEND")


def spline(control=(), knots=(), weights=(), fit=(), degree=3, flags=8):
    numbers = [item for code, values in ((40, knots), (41, weights)) for value in values for item in (code, value)]
    points = "".join(point(code, place) for code, places in ((10, control), (11, fit)) for place in places)
    return tags(0, "SPLINE", 70, flags, 71, degree, *numbers) + points


def block(name, entities, base=(0, 0)):
    return tags(0, "BLOCK", 2, name) + point(10, base) + entities + tags(0, "ENDBLK")


def insert(name, *more, at=(0, 0)):
    return tags(0, "INSERT", 2, name, *more) + point(10, at)


def layer(name, *more):
    return tags(0, "LAYER", 2, name, *more)


HALF_ELLIPSE = ellipse(0.45) + line((-50, 0), (50, 0))

CURVE_KINDS = ("arc", "bulge", "ellipse", "spline", "fitted", "light polyline", "polyline", "3D polyline", "lines")


def circle_points(radius, start, end, count):
    angles = np.linspace(start, end, count)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def circle_arc(kind, radius, start, end, *, backwards=False, step=0.015):
    """Draw an arc about the origin as this kind of entity. One that is made of points has them `step` rad apart."""
    points = circle_points(radius, start, end, int((end - start) / step) + 2)[:: -1 if backwards else 1]
    # Seen from below, an arc runs the other way, and its own X axis points to the left.
    below = (210, 0, 220, 0, 230, -1) if backwards else ()
    if kind == "arc":
        return arc((0, 0), radius, *np.degrees([np.pi - end, np.pi - start] if backwards else [start, end]), *below)
    if kind == "ellipse":
        first, last = (-end, -start) if backwards else (start, end)
        return ellipse(1, *below, major=(radius, 0), start=first, end=last)
    if kind == "bulge":
        bulge = np.tan((end - start) / 8) * (-1 if backwards else 1)
        first, middle, last = circle_points(radius, start, end, 3)[:: -1 if backwards else 1]
        return light_polyline([(*first, bulge), (*middle, bulge), last])
    if kind == "spline":
        exact = ConstructionEllipse(major_axis=(radius, 0), start_param=0, end_param=end - start)
        curve = rational_bspline_from_ellipse(exact).transform(Matrix44.z_rotate(start))
        order = slice(None, None, -1 if backwards else 1)
        knots = 1 - np.array(curve.knots())[::-1] if backwards else curve.knots()
        return spline([place.xyz for place in curve.control_points][order], knots, curve.weights()[order], degree=2)
    if kind == "fitted":
        return spline(fit=points)
    if kind == "lines":
        return lines(points)
    return light_polyline(points) if kind == "light polyline" else polyline(points, 8 if kind == "3D polyline" else 0)


def thinned_arch(random):
    """Return the text of a file that draws a convex shape in a tangled way, and that shape's exact outline.

    The shape is a segment of a circle. It is split, reversed and doubled, then mirrored and squeezed in nested blocks.
    """
    radius, start = random.uniform(15, 120), random.uniform(-1.5, 1)
    end = np.pi - start + random.uniform(-0.05, 0)
    exact = circle_points(radius, start, end, 3000)
    step = float(random.choice([0.012, 0.012, 0.012, 0.002]))
    pieces = []
    for _ in range(random.choice([1, 1, 2, 3])):
        cuts = np.sort([start, end, *random.uniform(start, end, random.integers(0, 4))])
        for first, last in pairwise(cuts):
            kind = random.choice(CURVE_KINDS)
            pieces.append(circle_arc(kind, radius, first, last, backwards=random.random() < 0.5, step=step))
    for _ in range(random.choice([0, 1, 1, 2])):
        shares = np.sort([0, 1, *random.random(random.integers(0, 3))])[:: random.choice([-1, 1]), None]
        pieces.append(lines(exact[0] + shares * (exact[-1] - exact[0])))
    entities, blocks = "".join(random.permutation(np.array(pieces, dtype=object))), ""
    for depth in range(random.integers(0, 4)):
        scales = random.choice([-1, 1], 2) * [
            random.uniform(0.7, 1.3),
            random.choice([1, 0.5, 0.1] if not depth else [1]),
        ]
        turn, base, at = random.choice([0, 0, 180, random.uniform(0, 360)]), *random.uniform(-300, 300, (2, 2))
        blocks += block(f"b{depth}", entities, base)
        entities = insert(f"B{depth}", 41, scales[0], 42, scales[1], 43, random.choice([0, 1]), 50, turn, at=at)
        cosine, sine = np.cos(np.radians(turn)), np.sin(np.radians(turn))
        exact = (exact - base) * scales @ np.array([[cosine, sine], [-sine, cosine]]) + at
    return dxf(entities, blocks), exact
