"""Loose curves give the one outline that they draw. Whatever is mended or left out is named, with its place."""

from itertools import pairwise

import numpy as np
import pytest
import shapely

from cq_reflector import Design, DesignError, DesignWarning
from cq_reflector.reading.outline import read_outline
from support.dxf_files import (
    HALF_ELLIPSE,
    arc,
    box,
    circle_points,
    dxf,
    ellipse,
    light_polyline,
    line,
    lines,
    thinned_arch,
)

CAP = light_polyline([(50, 15, 0.3), (-50, 15)])
AROUND = [(-50, 0), (-50, 30), (50, 30), (50, 0)]
ARCH = circle_points(1, 0, np.pi, 2001) * (50, 22.5)
CROSS = line((0, -5), (0, 30)) + line((-60, 10), (60, 10))
SAUSAGES = "".join(arc((across, 12), 12, 0, 360) for across in (-30, 0, 30))


@pytest.fixture
def saved(tmp_path):
    def saved(entities):
        (tmp_path / "steak.dxf").write_text(dxf(entities))
        return str(tmp_path / "steak.dxf")

    return saved


def size(reading):
    return pytest.approx(np.ptp(reading.used, axis=0).tolist(), abs=0.002)


def sides(past):
    """Draw two sides and a base under the cap, with the sides running `past` both of their ends."""
    return "".join(line((across, 15 + past), (across, -past)) for across in (-50, 50)) + line((-50, 0), (50, 0))


MENDED = {
    "overshoots": (CAP + sides(0.05), (100, 30), r"Overshoots of up to 0\.05 mm are cut off, at \(-50, -0\.03\)"),
    "gaps": (CAP + sides(-0.2), (100, 30), r"Gaps of up to 0\.2 mm are bridged, at .*\(50, 14\.9\)"),
    "long overshoots": (CAP + sides(3), (100, 30), r"left out, at .*\(-50, 16\.5\)"),
    "dashed box": (HALF_ELLIPSE + lines(AROUND, 6, "DASHED"), (100, 22.5), r"Dashed lines are left out, at \(0, 30\)"),
    "centre lines": (HALF_ELLIPSE + CROSS, (100, 22.5), r"not a part of the outline are left out, at \(-30, 10\)"),
    "centre lines on an open arch": (ellipse(0.45) + CROSS, (100, 22.5), "left out"),
    "ground line": (ellipse(0.45) + line((-70, 0), (70, 0)), (100, 22.5), r"at \(-60, 0\), \(60, 0\)"),
    "small mark": (HALF_ELLIPSE + arc((0, 10), 1, 0, 360), (100, 22.5), "left out"),
    "open at the top": (lines([(-9, 20), (-50, 0), (50, 0), (9, 20)]), (100, 20), r"line of 18 mm closes it, at \(-?9"),
}


@pytest.mark.parametrize("name", MENDED)
def test_what_is_mended_or_left_out_is_reported_with_its_place(saved, name):
    entities, expected, remark = MENDED[name]
    with pytest.warns(DesignWarning, match=remark):
        assert size(read_outline(saved(entities))) == list(expected)


def with_rounded_ends(points):
    random = np.random.default_rng(0)
    return "".join(line(*(np.array(ends) + random.normal(0, 2e-4, (2, 2)))) for ends in pairwise(points))


CLEAN = {
    "the same twice": HALF_ELLIPSE * 2,
    "twice, with other points": ellipse(0.45) + light_polyline(ARCH) + light_polyline(ARCH[::-3]),
    "overlapping in part": ellipse(0.45, end=2) + ellipse(0.45, start=1) + lines([(-50, 0), (9, 0), (-9, 0), (50, 0)]),
    "there and back": light_polyline([*ARCH[::10], *ARCH[::-10]]),
    "short lines with rounded ends": with_rounded_ends(ARCH),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CLEAN)
def test_doubled_and_very_short_curves_make_one_outline(saved, name):
    outline = shapely.Polygon(read_outline(saved(CLEAN[name])).used)
    assert outline.area == pytest.approx(np.pi * 50 * 22.5 / 2, rel=1e-4)


def test_a_sharp_tip_is_not_taken_for_a_doubled_curve(saved):
    across = np.linspace(-50, 50, 3001)
    lens = np.column_stack([across, 0.6 * (1 - (across / 50) ** 2)])
    assert size(read_outline(saved(light_polyline(lens) + line((-50, 0), (50, 0))))) == [100, 0.6]


UNCLEAR = {
    "solid box": (HALF_ELLIPSE + lines(AROUND), "#1 is 100 × 30 mm.*#3 is 100 × 22.5 mm, with an area of 1767 mm²"),
    "overlapping loops": (
        box(0, 0, 100, 40) + box(10, 10, 40, 30) + box(20, 5, 50, 25),
        "#1 is 100 × 40.*#2 is 30 × 20",
    ),
    "dashed product in a frame": (box(-90, -20, 90, 60) + ellipse(0.45, 6, "HIDDEN"), "#2 is 100 × 22.5 mm, open"),
    "wide gaps": (CAP + sides(-1), r"open at \(-50, 15\), and it is not clear whether the line through \(-50, 7.5\)"),
    "sausages": (SAUSAGES, "3 separate outlines.*product.convex = true"),
    "a mesh of lines": ("".join(line((i, 0), (i, 120)) + line((0, i), (120, i)) for i in range(120)), "too many"),
}


@pytest.mark.parametrize("name", UNCLEAR)
def test_where_several_outlines_are_possible_they_are_named(saved, name):
    entities, cause = UNCLEAR[name]
    with pytest.raises(DesignError, match=cause):
        read_outline(saved(entities))


def test_an_outline_is_chosen_by_its_number_or_its_layer(saved, tmp_path):
    name = saved(ellipse(0.45, 8, "Steak") + box(-90, -20, 90, 60, 8, "Frame"))
    with pytest.raises(
        DesignError, match=r'"steak\.dxf#1", or a layer, as in "steak\.dxf#layer=NAME" \(Steak, Frame\)'
    ):
        read_outline(name)
    (tmp_path / "grill.toml").write_text('[product]\noutline = "steak.dxf#2"')
    with pytest.warns(DesignWarning, match="left out"):
        assert size(Design.load(tmp_path / "grill.toml").outline_reading) == [100, 22.5]
    assert size(read_outline(f"{name}#layer=frame")) == [180, 80]
    for choice, cause in (("#3", "no outline 3, only these: #1"), ("#layer=x", "visible curves are Steak, Frame")):
        with pytest.raises(DesignError, match=cause):
            read_outline(name + choice)


def test_a_row_of_sausages_gives_its_convex_envelope(saved):
    outline = Design(product={"outline": saved(SAUSAGES), "convex": True}).product.outline
    assert shapely.Polygon(outline).area == pytest.approx(60 * 24 + np.pi * 12**2, rel=1e-4)


def test_the_design_keeps_what_was_read(saved):
    with pytest.warns(DesignWarning):
        design = Design(product={"outline": saved(HALF_ELLIPSE + CROSS)})
    reading = design.replace(lamp={"power": 900}).model_copy().outline_reading
    assert (reading.source, len(reading.held), reading.points) == ("steak.dxf", 4, design.product.outline)
    assert (0, 2.5) in reading.places
    assert design == Design(product={"outline": reading.points})
    assert design.replace(product={"shape": "flat"}).outline_reading is None


@pytest.mark.filterwarnings("ignore::cq_reflector.DesignWarning")
@pytest.mark.parametrize("seed", range(40))
def test_a_convex_shape_is_read_however_it_is_drawn(tmp_path, seed):
    text, exact = thinned_arch(np.random.default_rng(seed))
    (tmp_path / "arch.dxf").write_text(text)
    used = read_outline(tmp_path / "arch.dxf").used
    for ring, points in ((used, exact), (exact, used)):
        sample = [*points[:: len(points) // 100 + 1], points[-1]]
        assert shapely.distance(shapely.LinearRing(ring), shapely.points(sample)).max() < 0.02
