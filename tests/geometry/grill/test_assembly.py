"""How the parts fit together, measured on the solids by the kernel, for every shape and variant."""

from itertools import combinations, pairwise

import cadquery as cq
import numpy as np
import pytest
import shapely
from OCP.Bnd import Bnd_Box
from OCP.BRepBndLib import BRepBndLib
from scipy.cluster.hierarchy import DisjointSet

from cq_reflector.geometry.model.frame import SECTION
from cq_reflector.geometry.model.overlap import Cell, cells_of, suspects
from cq_reflector.geometry.model.part import Instance, Measure, Source
from cq_reflector.geometry.model.prism import PrismPart
from support.grills import built, housings, instance, layout_of

LAYOUTS = ("default", "ribs", "axial-underside", "side-underside")
"""Between them they have every kind of part and of joint."""
FASTENERS = ("rivet", "service-screw", "machine-screw")
SLOT_FIT = 0.08


def bounds(shapes):
    """Never too small, and without leaving a mesh on solids that other tests share."""
    corners = []
    for shape in shapes:
        BRepBndLib.Add_s(shape.wrapped, box := Bnd_Box(), False)
        corners.append([box.CornerMin().Coord(), box.CornerMax().Coord()])
    return np.array(corners)


def near(boxes, box, gap):
    return ((boxes[:, 0] < box[1] + gap) & (boxes[:, 1] > box[0] - gap)).all(axis=1)


@pytest.mark.parametrize("name", housings())
def test_every_part_is_one_valid_solid(name):
    for part in built(name).parts:
        assert len(part.solid.Solids()) == 1, part.name
        assert part.solid.isValid(), part.name
        assert part.solid.Volume() > 0, part.name


@pytest.mark.long
def test_no_two_solids_overlap_by_the_kernels_own_measure():
    """Building a grill checks this too, by a quicker way that this one does not use."""
    instances = built("default").instances
    boxes = bounds(item.solid for item in instances)
    pairs = [pair for pair in combinations(range(len(boxes)), 2) if near(boxes[[pair[0]]], boxes[pair[1]], 0)]
    assert len(pairs) > 200
    # One pair stands for all that are made of the same two parts.
    pairs = {(instances[a].part, instances[b].part): (a, b) for a, b in pairs}.values()
    for first, second in ((instances[a], instances[b]) for a, b in pairs):
        assert first.solid.intersect(second.solid).Volume() <= 0.01, (first.name, second.name)


def test_the_prisms_that_the_quick_check_uses_are_the_whole_solid():
    """The grate's wires run into its frame and past their cranks, so its prisms hold a little more."""
    parts = [part for part in built("side-underside").parts if isinstance(part, PrismPart)]
    assert len(parts) > 30
    for part in parts:
        share = sum(prism.region.area * prism.depth for prism in part.prisms) / part.solid.Volume()
        assert 0.997 < share < (1.02 if part.name == "grate" else 1.003), part.name
        corners, cells = (
            [vertex.toTuple() for vertex in part.solid.Vertices()],
            cells_of(Instance("", part, cq.Location())),
        )
        assert all(rests_on([corner], cells, 0.02) for corner in corners[::7]), part.name


def rests_on(corners, cells, gap):
    """Whether one of the points is within `gap` of one of the cells."""
    for cell in cells:
        u, v, n = cell.frame.local(corners).T
        level = (n > -gap) & (n < cell.depth + gap)
        if level.any() and shapely.dwithin(cell.region, shapely.points(u[level], v[level]), gap).any():
            return True
    return False


@pytest.mark.parametrize("name", housings())
def test_every_part_touches_the_rest_or_sits_in_its_slot(name):
    """Most parts have a corner on a neighbour, and a sheet has a point in its slot. The kernel measures the others."""
    instances = built(name).instances
    boxes, cells = bounds(item.solid for item in instances), [cells_of(item) for item in instances]
    corners = [np.array([vertex.toTuple() for vertex in item.solid.Vertices()]) for item in instances]
    fits = np.full(len(instances), 1e-4)
    for index, sheet in enumerate(built(name).profile.sheets):
        assert instances[index].name == sheet.name
        corners[index], fits[index] = np.array([(layout_of(name).cassette.plate_inner, *sheet.face(5))]), SLOT_FIT
    pairs = [(a, b) for a, box in enumerate(boxes) for b in np.flatnonzero(near(boxes, box, SLOT_FIT)) if a != b]
    joined = DisjointSet(range(len(instances)))
    for a, b in pairs:
        if not joined.connected(a, b) and rests_on(corners[a], cells[b], fits[a]):
            joined.merge(a, b)
    for a, b in sorted(pairs, key=lambda pair: sum(np.ptp(boxes[each], axis=0).prod() for each in pair)):
        if a < b and not joined.connected(a, b) and instances[a].solid.distance(instances[b].solid) < 1e-4:
            joined.merge(a, b)
    held = max(joined.subsets(), key=len)
    assert [item.name for index, item in enumerate(instances) if index not in held] == []


@pytest.mark.parametrize("name", housings())
def test_every_fastener_passes_holes_that_line_up_in_two_layers_or_more(name):
    instances = built(name).instances
    holes = [
        (item.name, cell.frame.point([(*middle, 0), (*middle, cell.depth)]))
        for item in instances
        if not item.name.startswith(("washer", "rivet-nut", "glass-bush"))
        for cell in cells_of(item)
        for middle in (shapely.Polygon(ring).centroid.coords[0] for ring in cell.region.interiors)
    ]
    owners, ends = (np.array(column) for column in zip(*holes, strict=True))
    fasteners = [item for item in instances if item.name.startswith(FASTENERS) and "nut" not in item.name]
    assert len(fasteners) >= 60
    for item in fasteners:
        shank = cells_of(item)[1]
        u, v, n = shank.frame.local(ends).T
        passed = (np.hypot(u, v) < 1e-5).all(axis=0) & (n.max(axis=0) > 0) & (n.min(axis=0) < shank.depth)
        assert len(set(owners[passed])) >= 2 or list(owners[passed]) == ["body"] * 2, (item.name, owners[passed])


@pytest.mark.parametrize("name", housings(LAYOUTS))
def test_dimensions_datums_and_finishes_lie_on_their_solids(name):
    for part in built(name).parts:
        if part.source != Source.MADE or part.forming:
            continue
        assert part.dimensions, part.name
        assert len({size.name for size in part.dimensions}) == len(part.dimensions)
        assert len({(size.measure, size.start, size.end) for size in part.dimensions}) == len(part.dimensions)
        points = [size.end for size in part.dimensions]
        points += [size.start for size in part.dimensions if size.measure in (Measure.X, Measure.Y, Measure.Z)]
        points += [mark.point for mark in (*part.datums, *part.geometric_tolerances, *part.finishes)]
        skin = part.solid.Shells()[0]
        for point in set(points):
            assert skin.distance(cq.Vertex.makeVertex(*point)) < 1e-4, (part.name, point)


@pytest.mark.parametrize("name", housings())
def test_nothing_but_the_wires_stands_in_the_light(name):
    grill = built(name)
    beams = []
    for sheet in grill.profile.sheets:
        for ends in pairwise(np.linspace(0, len(sheet.points) - 1, 13, dtype=int)):
            points, targets = sheet.points[list(ends)], sheet.targets[list(ends)]
            beams += [shapely.MultiPoint([*points, *others]).convex_hull for others in ([(0, 0)], targets)]
    light = shapely.union_all(beams, grid_size=0.001)
    between_wires = [Cell(SECTION.shifted(n=x), light, 10) for x in (-96, 2, 86)]
    others = [
        item for item in grill.instances if not item.name.startswith(("reflector", "product")) and item.name != "lamp"
    ]
    assert [item.name for item in others if suspects([between_wires, cells_of(item)])] == []
    assert suspects([between_wires, cells_of(instance(grill, "lamp"))])
