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
from cq_reflector.geometry.model.limits import limits_of
from cq_reflector.geometry.model.overlap import Cell, cells_of, suspects
from cq_reflector.geometry.model.part import Instance, Measure, Source
from cq_reflector.geometry.model.prism import PrismPart
from cq_reflector.geometry.plane.contour import Circle
from cq_reflector.solver.profile.end_mirrors import end_mirrors
from support.cases import CASES
from support.grills import built, instance, layout_of

LAYOUTS = ("default", "ribs", "axial-underside", "side-underside")
"""Between them they have every kind of part and of joint."""
FASTENERS = ("rivet", "tapping-screw", "machine-screw", "door-screw")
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


@pytest.mark.parametrize("name", CASES)
def test_every_part_is_one_valid_solid(name):
    for part in built(name).parts:
        assert len(part.solid.Solids()) == 1, part.name
        assert part.solid.isValid(), part.name
        assert part.solid.Volume() > 0, part.name


def test_no_two_solids_overlap_by_the_kernels_own_measure():
    """Building a grill checks this too, by a quicker way that this one does not use."""
    instances = built("default").instances
    boxes = bounds(item.solid for item in instances)
    pairs = [pair for pair in combinations(range(len(boxes)), 2) if near(boxes[[pair[0]]], boxes[pair[1]], 0)]
    assert len(pairs) > 200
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


@pytest.mark.parametrize("name", CASES)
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


@pytest.mark.parametrize("name", CASES)
def test_every_fastener_passes_holes_that_line_up_in_two_layers_or_more(name):
    instances = built(name).instances
    holes = []
    for item in instances:
        if isinstance(item.part, PrismPart):
            for prism, cell in zip(item.part.prisms, cells_of(item), strict=True):
                circles = [hole for hole in prism.holes if isinstance(hole, Circle)]
                holes += [
                    (item.name, cell.frame.point((*hole.centre, cell.depth / 2)), cell.frame.normal) for hole in circles
                ]
    owners, centres, axes = (np.array(column) for column in zip(*holes, strict=True))
    fasteners = [item for item in instances if item.name.startswith(FASTENERS)]
    assert len(fasteners) >= 60
    for item in fasteners:
        shank = cells_of(item)[1]
        local = shank.frame.local(centres)
        on_axis = (np.hypot(local[:, 0], local[:, 1]) < 1e-5) & (np.abs(axes @ shank.frame.normal) > 1 - 1e-9)
        passed = on_axis & (local[:, 2] > 0) & (local[:, 2] < shank.depth + 1.1)
        assert passed.sum() >= 2, (item.name, owners[passed])


@pytest.mark.parametrize("name", LAYOUTS)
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


@pytest.mark.parametrize("name", ["default", "axial-access", "side-underside"])
def test_the_made_end_plates_are_the_mirrors_that_the_tracer_sees(name):
    grill = built(name)
    plates = [item.solid for item in grill.instances if item.name.startswith("end-plate")]
    sheets = np.concatenate([sheet.points for sheet in grill.profile.upper_sheets])
    under_sheets = shapely.Polygon([*sheets, (sheets[-1, 0], -1e3), (sheets[0, 0], -1e3)]).buffer(-0.7)
    for plate, mirror in zip(plates, end_mirrors(grill.profile), strict=True):
        (face,) = (
            face for face in plate.Faces() if abs(face.Center().x - mirror.position) < 1e-6 and face.Area() > 1000
        )
        assert face.normalAt().x == pytest.approx(-np.sign(mirror.position))
        points, triangles = face.copy().tessellate(0.001, 0.1)
        corners = np.array([(point.y, point.z) for point in points])
        made = shapely.union_all(shapely.polygons(corners[np.array(triangles)]))
        traced = shapely.Polygon(mirror.outline) - shapely.Point(0, 0).buffer(mirror.lamp_hole_diameter / 2, 64)
        assert (made & under_sheets).area > 5000
        assert ((made ^ traced) & under_sheets).area < 0.5


@pytest.mark.parametrize("name", CASES)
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


@pytest.mark.parametrize(("name", "growth"), [("default", 1.4), ("aluminium", 1.94), ("double-size", 2.72)])
def test_a_hot_sheet_has_room_between_its_stops_and_a_cold_one_stays_in_its_slots(name, growth):
    grill = built(name)
    sheet, length = instance(grill, "reflector").solid, grill.profile.length
    stop, plate = instance(grill, "sheet-stop-2").solid, instance(grill, "end-plate-2")
    assert growth < 2 * (play := stop.distance(sheet)) < growth + 0.4
    assert stop.intersect(sheet.translate(cq.Vector(play + 0.5, 0, 0))).Volume() > 1
    assert length / 2 - play > plate.solid.BoundingBox().xmax + 1


@pytest.mark.parametrize(("name", "growth"), [("default", 1.4), ("ribs", 1.4), ("aluminium", 1.98)])
def test_the_stops_do_both_with_every_length_at_its_worst_limit(name, growth):
    grill = built(name)

    def extremes(part_name, size_name):
        (size,) = (
            size for part in grill.parts for size in part.dimensions if (part.name, size.name) == (part_name, size_name)
        )
        limits = limits_of(part_name, size, grill.tolerances)
        return size.value + limits.lower, size.value + limits.upper

    sheet, rod = extremes("reflector", "length"), extremes("tie-rod", "length")
    neck, plate = extremes("sheet-stop", "neck-length"), grill.profile.reflector.thickness
    assert rod[0] + 2 * (plate + neck[0]) - sheet[1] >= growth
    left_in_the_far_slot = sheet[0] - (neck[1] + plate + rod[1])
    assert left_in_the_far_slot >= plate / 2


def test_the_lamp_is_held_on_its_axis_by_mounts_on_the_end_plates():
    grill = built("default")
    assert instance(grill, "lamp").solid.Center().toTuple() == pytest.approx((0, 0, 0), abs=1e-6)
    for end in "12":
        chain = [
            instance(grill, name).solid
            for name in ("lamp", f"lamp-holder-{end}", f"emitter-mount-{end}", f"end-plate-{end}")
        ]
        assert [first.distance(second) for first, second in pairwise(chain)] == pytest.approx([0] * 3, abs=1e-6)
    (position,) = instance(grill, "end-plate-1").part.geometric_tolerances
    assert position.value == grill.tolerances.lamp_position
