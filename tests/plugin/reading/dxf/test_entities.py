"""DXF files as CAD programs save them. Each size comes from a closed form, or from ezdxf's own geometry."""

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import disassemble, path
from ezdxf.math import fit_points_to_cad_cv

from cq_reflector import DesignError, DesignWarning
from cq_reflector.reading.dxf.document import open_dxf
from cq_reflector.reading.dxf.linework import read_linework
from cq_reflector.reading.outline import read_outline
from support.dxf_files import (
    HALF_ELLIPSE,
    block,
    circle_points,
    dxf,
    ellipse,
    insert,
    layer,
    light_polyline,
    lines,
    polyline,
    spline,
    tags,
)

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = [(60, -25), (60, 25), (-60, 25), (-60, -25)]
ROUNDED = (120 * 11 / 12, 50 * 11 / 12)
"""Between two control points, a uniform cubic weighs the four nearest by 1, 23, 23 and 1 in 48."""
FRAME = [(-50, 0), (-45, 25), (0, 32), (45, 25), (50, 0)]
FITTED = [(-50, 0), (-47.339, 8.402), (-43.242, 15), (-37.915, 20.004), (-31.562, 23.625), (-24.39, 26.074)]
FITTED += [(-16.602, 27.562), (-8.403, 28.301), (0, 28.5)]
FITTED += [(-across, up) for across, up in FITTED[-2::-1]]
TRAPEZOID = [(0, 0), (100, 0), (80, 22), (20, 22)]
STEAK = block("STEAK", light_polyline([(-50, 0), (50, 0, 0.45)], closed=True))
TALL = ellipse(0.8, 8, "Old")


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        (tmp_path / "steak.dxf").write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / "steak.dxf"

    return saved


SIZES = {
    "6000 points": (dxf(light_polyline(circle_points(1, 0, np.pi, 6000) * (50, 22))), (100, 22)),
    "8000 points": (dxf(light_polyline(circle_points(1, 0, np.pi, 8000) * (50, 22), closed=True)), (100, 22)),
    "decimal commas": (
        dxf(light_polyline([(0, 0), (100, 0), (100, 10, 0.3), (0, 10)], closed=True)).replace(".", ","),
        (100, 25),
    ),
    "invisible": (dxf(HALF_ELLIPSE + ellipse(0.8, 60, 1)), (100, 22.5)),
    "invisible reference": (dxf(HALF_ELLIPSE + insert("a", 60, 1), block("a", TALL)), (100, 22.5)),
    "layer off": (dxf(HALF_ELLIPSE + TALL, tables=layer("OLD", 62, -7)), (100, 22.5)),
    "block on a frozen layer": (
        dxf(HALF_ELLIPSE + insert("a", 8, "ice"), block("a", TALL), layer("ice", 70, 1)),
        (100, 22.5),
    ),
    "block on a layer that is off": (
        dxf(insert("a", 8, "off"), block("a", HALF_ELLIPSE + TALL), layer("off", 62, -7)),
        (100, 40),
    ),
    "paper space": (dxf(HALF_ELLIPSE + ellipse(0.8, 67, 1)), (100, 22.5)),
    "closed by its flag": (dxf(spline(SQUARE, [0, 0, 0, 0, 1, 1, 1, 1], flags=11)), ROUNDED),
    "periodic": (dxf(spline(SQUARE + SQUARE[:3], range(11), flags=11)), ROUNDED),
    "periodic, not flagged": (dxf(spline(SQUARE + SQUARE[:3], range(11))), ROUNDED),
    "periodic, without outer knots": (dxf(spline(SQUARE + SQUARE[:3], range(9), flags=11)), ROUNDED),
    "periodic, with one knot a point": (dxf(spline(SQUARE, range(5), flags=11)), ROUNDED),
    "closed, without knots": (dxf(spline(SQUARE, flags=1)), ROUNDED),
    "closed and quadratic": (dxf(spline(SQUARE, degree=2, flags=1)), (120, 50)),
    "open, without knots": (dxf(spline(SQUARE)), (120, 37.5)),
    "closed through fit points": (dxf(spline(fit=[(50, 0), (0, 50), (-50, 0), (0, -50)], flags=1)), (100, 100)),
    "smoothed polyline": (dxf(polyline(FITTED, 4, FRAME), units=0, version="AC1009"), (100, 28.5)),
    "smoothed polyline, frame alone": (dxf(polyline([], 4, FRAME)), (100, 28.5)),
    "R12 in cm": (dxf(lines([(0, 0), (22, 0), (18, 4), (4, 4), (0, 0)]), units=5, version="AC1009"), (220, 40)),
    "nested blocks with a z scale of 0": (
        dxf(insert("OUTER", 43, 0), STEAK + block("OUTER", insert("STEAK", 43, 0))),
        (100, 22.5),
    ),
    "squeezed arcs": (dxf(insert("steak", 41, 0.5, 42, -2), STEAK), (50, 45)),
    "no subclass markers": (dxf(light_polyline(TRAPEZOID, closed=True)), (100, 22)),
    "no header": (tags(0, "SECTION", 2, "ENTITIES") + HALF_ELLIPSE + tags(0, "ENDSEC"), (100, 22.5)),
    "whole ellipse in few digits": (dxf(ellipse(0.45, end=6.2832)), (100, 45)),
    "comments and empty lines": ("\n" + tags(999, "Steak") + dxf(HALF_ELLIPSE) + "\n\x1a", (100, 22.5)),
}


@pytest.mark.parametrize("name", SIZES)
def test_is_read_as_it_is_drawn(saved, name):
    text, size = SIZES[name]
    assert np.ptp(read_outline(saved(text)).used, axis=0) == pytest.approx(size, abs=0.002)


@pytest.mark.parametrize("tangents", [None, [(0, 1), (0.6, -0.8)]])
def test_fit_points_give_the_curve_that_cad_programs_draw(saved, tangents):
    stated = tags(12, 0, 22, 1, 13, 0.6, 23, -0.8) if tangents else ""
    (curve,) = read_linework(saved(dxf(spline(fit=FRAME) + stated))).curves
    expected = shapely.points([point.vec2 for point in fit_points_to_cad_cv(FRAME, tangents).approximate(100)])
    assert shapely.distance(shapely.LineString(curve.points), expected).max() < 0.001


def test_rows_of_nested_blocks_lie_where_ezdxf_puts_them(tmp_path):
    document = ezdxf.new(units=4)
    inner, outer = document.blocks.new("inner", base_point=(3, 4)), document.blocks.new("outer", base_point=(-7, 1))
    inner.add_lwpolyline([(0, 0, -0.6), (20, 5, 0), (30, 20, 0.2)], "xyb", close=True)
    inner.add_arc((5, 5), 9, 300, 40, dxfattribs={"extrusion": (0, 0, -1)})
    outer.add_blockref("inner", (9, 2), dxfattribs={"rotation": 25, "extrusion": (0, 0, -1)})
    attributes = {"rotation": 70, "xscale": -1.5, "yscale": 1.5}
    document.modelspace().add_blockref("outer", (40, 50), dxfattribs=attributes).grid((2, 3), (90, 80))
    document.saveas(tmp_path / "rows.dxf")
    curves = read_linework(tmp_path / "rows.dxf").curves
    entities = list(disassemble.recursive_decompose(document.modelspace()))
    expected = [point.vec2 for entity in entities for point in path.make_path(entity).flattening(0.1)]
    assert len(curves) == len(entities) == 12
    drawn = shapely.MultiLineString([curve.points for curve in curves])
    assert shapely.distance(drawn, shapely.points(expected)).max() < 0.02


def test_what_is_not_a_curve_is_reported_with_its_place(saved):
    others = tags(0, "TEXT", 10, 5, 20, 40, 1, "Steak") + tags(0, "REGION") + insert("lost", at=(7, 8))
    with pytest.warns(DesignWarning) as warned:
        reading = read_outline(saved(dxf(HALF_ELLIPSE + others + ellipse(0.8, 60, 1, centre=(1, 2)))))
    assert reading.notes == (
        "Text and dimensions are left out, at (5, 40).",
        "Entities of the kind REGION are left out, because they are not read as curves.",
        'The block "lost" is left out, because the file does not hold its curves, at (7, 8).',
        "Hidden entities are left out, at (1, 2).",
    )
    assert len(warned) == 3


REFUSED = {
    "line 19: this ELLIPSE is damaged: '0.4S' is not a usable number": dxf(HALF_ELLIPSE.replace("0.45", "0.4S")),
    "'nan' is not a usable number": dxf(ellipse("nan")),
    "one of its points lacks a coordinate": dxf(light_polyline(TRAPEZOID).replace("20\n22.0\n", "", 1)),
    "it ends in the middle of its entities": dxf(lines(TRAPEZOID))[:-40],
    "its 7 knots do not suit 4 control points": dxf(spline(SQUARE, range(7))),
    "its knots do not rise": dxf(spline(SQUARE, range(8, 0, -1))),
    "one weight above zero": dxf(spline(SQUARE, weights=[1, -1, 1, 1])),
    "it holds itself": dxf(insert("a"), block("a", HALF_ELLIPSE + insert("a"))),
    "too many entities": dxf(insert("a", 70, 9999, 71, 9999, 44, 1, 45, 1), block("a", tags(0, "POINT"))),
    "its scale is zero": dxf(insert("steak", 41, 0), STEAK),
    "its units are not known": dxf(HALF_ELLIPSE, units=99),
    "only entities of these kinds: HATCH, hidden ELLIPSE": dxf(tags(0, "HATCH") + ellipse(0.8, 60, 1)),
    "this is a DWG file": b"AC1032\0\0\0",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_damage_is_refused_with_its_cause(saved, cause):
    with pytest.raises(DesignError) as refusal:
        read_outline(saved(REFUSED[cause]))
    assert cause in str(refusal.value)


def test_a_whole_document_gets_the_same_care(saved):
    (entity,) = open_dxf(saved(SIZES["decimal commas"][0])).modelspace()
    assert entity.get_points("xyb")[2] == (100, 10, 0.3)
    with pytest.raises(DesignError, match=r"'0\.4S' is not a usable number"):
        open_dxf(saved(dxf(ellipse("0.4S"))))
