"""Tracing from Python, under our mirror and under the user's own."""

from itertools import pairwise

import cadquery as cq
import numpy as np
import pytest

import cq_reflector as cqr
from cq_reflector.solver.tracing.scene import Mirror
from support.plain_tracer import plain_trace
from support.scenes import scene

DESIGN = cqr.Design(tracing={"rays": 500_000})
OPEN_ENDED = DESIGN.replace(reflector={"end_mirrors": False})
CHANNEL = np.array([(65, -55), (35, 8), (0, 22), (-35, 8), (-65, -55)], float)
FOCAL_LENGTH = 15.0


def parabola():
    """Give a wire of a parabola about the lamp, and its points and normals from the formula."""
    across = np.linspace(60, -60, 40)
    points = np.column_stack([across, FOCAL_LENGTH - across**2 / (4 * FOCAL_LENGTH)])
    normals = -np.column_stack([across / (2 * FOCAL_LENGTH), np.ones(40)])
    poles = [(0, 60, points[0, 1]), (0, 0, 2 * FOCAL_LENGTH - points[0, 1]), (0, -60, points[0, 1])]
    wire = cq.Wire.assembleEdges([cq.Edge.makeBezier([cq.Vector(pole) for pole in poles])])
    return wire, [(points, normals / np.hypot(*normals.T)[:, None])]


def channel():
    """Give the corners of the channel, and each of its four facets as a flat mirror of its own."""
    facets = []
    for start, end in pairwise(CHANNEL):
        (run, rise), length = end - start, np.hypot(*(end - start))
        facets.append((np.linspace(start, end, 40), np.tile((-rise / length, run / length), (40, 1))))
    return CHANNEL.tolist(), facets


def test_the_result_holds_what_its_names_say():
    result = cqr.trace(DESIGN)
    area = cqr.solve(DESIGN).section.arc[-1] * DESIGN.product.length
    assert isinstance(result, cqr.TraceResult)
    assert (result.cells.shape, result.cells.mean()) == ((24, 5), pytest.approx(result.mean))
    # The window also stops on each cell, and between them it finds a little more.
    assert 0 <= result.around - np.abs(result.cells.mean(axis=1) / result.mean - 1).max() < 0.07
    assert 0 <= result.whole - np.abs(result.cells / result.mean - 1).max() < 0.07
    assert result.spread == pytest.approx(result.cells.std() / result.mean, abs=0.01)
    assert result.mean * area / 1000 == pytest.approx(result.power.product, rel=0.1)  # The ends get some light too.
    assert result.underside.mean == 0


@pytest.mark.parametrize(
    "tables",
    [{}, {"reflector": {"variant": "side-access", "underside": True, "reflectance_at_apex": 0.5}}],
    ids=["one sheet", "four soiled sheets"],
)
def test_our_own_mirror_as_a_wire_traces_the_same(tables):
    design = DESIGN.replace(**tables)
    wires = [cqr.make_profile_wire(design, sheet.name) for sheet in cqr.solve(design).sheets]
    ours, again = cqr.trace(design), cqr.trace(design, mirror=cq.Compound.makeCompound(wires) if tables else wires[0])
    assert again.cells == pytest.approx(ours.cells, rel=0.003)
    assert again.underside.mean == pytest.approx(ours.underside.mean, rel=0.003)


@pytest.mark.parametrize("shape", [parabola, channel])
def test_a_given_mirror_agrees_with_the_plain_tracer(shape):
    given, faces = shape()
    mirrors = tuple(Mirror(points, normals, np.full(len(points), 0.74), 1.0) for points, normals in faces)
    rays = 80_000
    sinks, maps = plain_trace(scene(mirrors=mirrors, end_mirrors=()), rays)
    result = cqr.trace(OPEN_ENDED, mirror=given)
    area = cqr.solve(DESIGN).section.arc[-1] * DESIGN.product.length
    shares = result.cells.reshape(6, -1).mean(axis=1) * area / 6 / 1e6
    # Four standard errors of the plain tracer's count.
    assert (np.abs(shares - maps["top"].sum(axis=1)) < 4 * np.sqrt(shares / rays)).all()
    assert result.power.mirror / 1000 == pytest.approx(sinks["mirror"], rel=0.02)


def test_a_mirror_is_traced_where_it_is_drawn_whichever_way_it_runs():
    leaning = CHANNEL + np.array([8, 0])
    design = OPEN_ENDED.replace(tracing={"rays": 8_000_000})
    first, backwards, mirrored = (cqr.trace(design, each) for each in (leaning, leaning[::-1], leaning * (-1, 1)))
    assert backwards.cells == pytest.approx(first.cells, rel=1e-3)
    assert mirrored.cells[::-1].mean(axis=1) == pytest.approx(first.cells.mean(axis=1), abs=0.02 * first.mean)
    assert first.cells[0].mean() > 1.5 * first.cells[-1].mean()


def test_a_given_mirror_is_traced_where_ours_cannot_be_made():
    design = DESIGN.replace(reflector={"start_radius": 40})
    assert cqr.trace(design, CHANNEL).mean == pytest.approx(cqr.trace(DESIGN, CHANNEL).mean)


@pytest.mark.parametrize(
    ("mirror", "cause"),
    [
        ([(60, 4), (-60, 4)], "through the lamp's glass at Y = 0.0, Z = 4.0"),
        ([(30, -85), (30, 20), (-30, 20), (-30, -40)], "through the product at Y = 30.0"),
        ([(60, -30), (-20, 30), (20, 30), (-60, -30)], "crosses itself"),
    ],
)
def test_a_mirror_that_cannot_be_there_is_refused(mirror, cause):
    with pytest.raises(cqr.DesignError, match=cause):
        cqr.trace(DESIGN, mirror)


def test_the_lamp_height_that_a_refusal_advises_works():
    deep = [(30, -85), (30, 20), (-30, 20), (-30, -85)]
    with pytest.raises(cqr.DesignError) as refusal:
        cqr.trace(DESIGN, deep)
    assert cqr.trace(DESIGN.replace(lamp={"height": float(refusal.value.remedy.split()[3])}), deep).mean > 0


@pytest.mark.parametrize(
    ("mirror", "warning"), [(CHANNEL + np.array([400, 300]), "origin of the drawing"), ([(60, 7), (-60, 7)], "1.6 mm")]
)
def test_a_mirror_that_looks_misplaced_gets_a_warning(mirror, warning):
    with pytest.warns(cqr.DesignWarning, match=warning):
        cqr.trace(DESIGN, mirror)


def test_the_light_colours_each_cell_in_its_place_and_its_rays_start_at_the_lamp():
    result = cqr.trace(DESIGN, CHANNEL + np.array([8, 0]))
    light = cqr.make_light(result, rays=25)
    cells = {child.name: child for child in light.objects["product"].children if child.name.startswith("top")}
    around, along = np.unravel_index(result.cells.argmin(), result.cells.shape)
    red, _, blue, _ = cells[f"top-{around + 1}-{along + 1}"].color.toTuple()
    assert (len(cells), blue > red) == (120, True)
    first = cells["top-1-1"].obj.Center()
    assert (first.x, first.y) == pytest.approx((-80, 49.6), abs=0.3)
    assert sum(cell.obj.Area() for cell in cells.values()) == pytest.approx(200 * 118.017, rel=0.002)
    rays = light.objects["rays"].obj.Wires()
    assert 8 <= len(rays) <= 25
    assert all(min(np.hypot(vertex.Y, vertex.Z) for vertex in ray.Vertices()) < 0.7 for ray in rays)
    assert light.toCompound().isValid()
    with pytest.raises(cqr.DesignError, match="rays"):
        cqr.make_light(result, rays=-1)
