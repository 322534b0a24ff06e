"""The report's pictures show what they claim to."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from cq_reflector.design.design import Design
from cq_reflector.reporting.pictures.colours import flux_colours, scale_reach
from cq_reflector.reporting.pictures.family import family_figure
from cq_reflector.reporting.pictures.figures import heat_map
from cq_reflector.reporting.pictures.plot import Plot
from cq_reflector.reporting.pictures.raster import NOTHING, nearest_faces
from cq_reflector.solver.sizing.solve import family
from cq_reflector.solver.tracing.evenness import WINDOW
from cq_reflector.solver.tracing.result import FluxMap
from support.cases import solved

SVG = "{http://www.w3.org/2000/svg}"


def marks(svg):
    """Give each drawn path, as its fill and its points in pixels."""
    inside = ElementTree.fromstring(svg).find(f"{SVG}g[@clip-path]")
    return [(path.get("fill"), np.array(re.findall(r"([-\d.]+),([-\d.]+)", path.get("d")), float)) for path in inside]


@pytest.mark.parametrize("seed", range(8))
def test_a_point_stands_where_the_labels_of_the_axes_say(seed):
    random = np.random.default_rng(seed)
    points = random.uniform(-1, 1, (2, 2)) * 10.0 ** random.integers(-2, 4, 2)
    plot = Plot("x", "y <&>", sorted(points[:, 0]), sorted(points[:, 1]), to_scale=seed % 2 == 1)
    plot.line(points, "red")
    ((_, pixels),) = marks(plot.svg())
    ticks = [text for text in ElementTree.fromstring(plot.svg()).iter(f"{SVG}text") if text.text[-1].isdigit()]
    for axis, (name, anchor, baseline) in enumerate([("x", "middle", 0), ("y", "end", 4)]):
        own = [text for text in ticks if text.get("text-anchor") == anchor]
        values = [float(text.text.replace("−", "-")) for text in own]
        scale = np.polyfit(values, [float(text.get(name)) - baseline for text in own], 1)
        assert 3 <= len(own) <= 9
        assert pixels[:, axis] == pytest.approx(np.polyval(scale, points[:, axis]), abs=0.3)


def test_the_map_puts_a_dark_cell_in_its_place():
    cells = np.ones((24, 5))
    cells[0, 4] = 0.5
    drawn = marks(heat_map(solved("default"), FluxMap(np.stack([[cells] * 2] * 2, axis=-1), np.ones(24), 24, WINDOW)))
    (dark,) = [points for fill, points in drawn if int(fill[5:7], 16) > int(fill[1:3], 16)]
    assert len(drawn) == 120
    # The back edge is on the left, and +X is at the top.
    assert dark.min(axis=0) == pytest.approx(np.vstack([points for _, points in drawn]).min(axis=0))


def test_a_small_deviation_gets_a_light_colour_and_a_large_one_stays_on_the_scale():
    deviation = np.array([-0.13, 0, 0.02])
    assert (flux_colours(deviation, scale_reach(deviation)).mean(axis=1) > 0.7).all()
    assert [scale_reach(np.array([worst])) for worst in (0.001, -0.45, 0.9, 4)] == [0.25, 0.5, 1, 1]


@pytest.mark.parametrize("seed", range(4))
def test_the_nearest_face_at_each_pixel_is_the_one_that_shapely_finds(seed):
    random = np.random.default_rng(seed)
    centres = shapely.points(random.uniform(15, 35, (6, 2)))
    faces = shapely.difference(shapely.buffer(centres, 12.3, quad_segs=2), shapely.buffer(centres, 4.1, quad_segs=1))
    planes = np.column_stack([random.uniform(-1, 1, (6, 2)), random.uniform(110, 130, 6)])
    rings, of_ring = shapely.get_rings(faces, return_index=True)
    edges = [np.stack([points[:-1], points[1:]], axis=1) for points in map(shapely.get_coordinates, rings)]
    found, _ = nearest_faces(np.concatenate(edges), of_ring.repeat(list(map(len, edges))), planes, (50, 52))
    rows, columns = np.indices(found.shape)
    depths = [
        np.where(shapely.contains_xy(face, columns, rows), a * columns + b * rows + c, np.inf)
        for face, (a, b, c) in zip(faces, planes, strict=True)
    ]
    expected = np.where(np.isinf(depths).all(axis=0), NOTHING, np.argmin(depths, axis=0))
    assert (found != expected).sum() <= 2  # Two faces may be equally near, to within a step of the depth.


def test_the_family_plot_draws_each_member():
    design = Design()
    (axes,) = family_figure(family(design.product, design.lamp, design.reflector, [90, 120])).axes
    starts = [line.get_xydata()[0] for line in axes.lines if line.get_label().startswith("start radius")]
    assert [abs(complex(*start)) for start in starts] == pytest.approx([90, 120])
