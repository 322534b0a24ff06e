import cadquery as cq
import numpy as np
import pytest
import shapely
import trimesh
from OCP.BRep import BRep_Tool
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.TopLoc import TopLoc_Location

from cq_reflector.geometry.export.stl import write_stl
from support.cases import CASES
from support.exported import grill_of, mirrors, plain_part, written
from support.grills import built, long

PROBES = 25


def mesh_of(grill, part):
    return trimesh.load_mesh(written(write_stl, grill) / f"{part.name}.stl")


def midpoints(mesh):
    """The middles of edges and triangles: where a mesh is farthest from a curved face."""
    return np.concatenate([mesh.vertices[mesh.edges_unique].mean(axis=1), mesh.triangles_center])


def farthest(mesh, solid):
    """Probe the edges that are likeliest to stray: a chord stands about its span times its angle / 8 off a curve."""
    pairs, edges = mesh.face_adjacency, mesh.face_adjacency_edges
    angles = np.where(mesh.face_adjacency_angles < 0.7, mesh.face_adjacency_angles, 0)
    likeliest = np.argsort(angles * np.nan_to_num(mesh.face_adjacency_span))[-PROBES:]
    points = midpoints(mesh)
    points = [
        *mesh.triangles_center[pairs[likeliest, 0]],
        *mesh.vertices[edges[likeliest]].mean(axis=1),
        *np.random.default_rng(0).choice(points, PROBES),
    ]
    search, distances = BRepExtrema_DistShapeShape(), []
    search.LoadS1(cq.Compound.makeCompound(solid.copy().Shells()).wrapped)
    for point in points:
        search.LoadS2(cq.Vertex.makeVertex(*point).wrapped)
        search.Perform()
        distances.append(search.Value())
    return max(distances)


@pytest.mark.parametrize("case", ["default", long("axial-underside"), long("ribs")])
def test_every_part_is_watertight(case):
    grill = built(case)
    for part in grill.parts:
        mesh = mesh_of(grill, part)
        assert mesh.is_volume, part.name
        assert abs(mesh.volume - part.solid.Volume()) < 0.01 * mesh.area, part.name


def test_every_part_is_within_two_hundredths_of_its_solid():
    grill = built("default")
    distance, name = max((farthest(mesh_of(grill, part), part.solid), part.name) for part in grill.parts)
    print(f"{distance:.4f} mm, {name}")
    assert distance < 0.02


@pytest.mark.parametrize("case", CASES)
def test_every_triangle_of_a_mirror_is_within_two_hundredths_of_the_exact_sheet(case):
    grill = mirrors(case)
    for part in grill.parts:
        mesh, sheet = mesh_of(grill, part), part.forming.sheet
        assert mesh.is_volume
        points = midpoints(mesh)
        section = shapely.LinearRing([*sheet.points, *sheet.back_points[::-1]]).simplify(1e-4)
        between_ends = np.abs(points[:, 0]) < grill.profile.length / 2 - 1e-3
        assert shapely.distance(shapely.points(points[between_ends, 1:]), section).max() < 0.02


@pytest.mark.parametrize("solid", [cq.Solid.makeSphere(8, angleDegrees1=-90), cq.Solid.makeCone(8, 0, 10)])
def test_poles_do_not_leak(solid):
    part = plain_part("knob", solid)
    mesh = mesh_of(grill_of(part), part)
    assert mesh.is_volume
    assert farthest(mesh, solid) < 0.02


def test_a_viewers_coarse_mesh_is_neither_used_nor_replaced(tmp_path):
    def triangles():
        return sum(BRep_Tool.Triangulation_s(face.wrapped, TopLoc_Location()).NbTriangles() for face in solid.Faces())

    solid = cq.Solid.makeCylinder(50, 10)
    solid.mesh(1, 1)
    before = triangles()
    (path,) = write_stl(grill_of(plain_part("диск", solid)), tmp_path / "нова тека" / "stl")
    assert triangles() == before
    assert farthest(trimesh.load_mesh(path), solid) < 0.02
    assert not path.read_bytes().startswith(b"solid")


def test_a_file_that_cannot_be_written_is_an_error(tmp_path):
    (tmp_path / "reflector.stl").mkdir()
    with pytest.raises(OSError, match="reflector"):
        write_stl(mirrors(), tmp_path)
