"""The functions and Workplane methods that give solids."""

import subprocess
import sys

import cadquery as cq
import numpy as np
import pytest

import cq_reflector as cqr

METHODS = {"reflector", "body", "grate", "emitter_mount"}


def box(shape):
    bounds = shape.BoundingBox()
    return np.array([[bounds.xmin, bounds.ymin, bounds.zmin], [bounds.xmax, bounds.ymax, bounds.zmax]])


@pytest.fixture
def registered():
    cqr.register()
    cqr.register()
    yield
    for name in METHODS:
        delattr(cq.Workplane, name)


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(cqr, name).__doc__ for name in cqr.__all__)


@pytest.mark.long
def test_only_register_changes_cadquery():
    script = f"""
import cadquery as cq
def state(): return {{(kind, name): id(value) for kind in (cq.Workplane, cq.Shape, cq.Assembly, cq.Sketch)
                     for name, value in vars(kind).items()}}
before = state()
from cq_reflector import *
make_reflector()
assert state() == before
register()
assert {{name for (_, name), _ in state().items() ^ before.items()}} == {METHODS}
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_the_reflector_is_its_blank():
    solid = cqr.make_reflector().val()
    assert (solid.ShapeType(), solid.isValid()) == ("Solid", True)
    assert solid.Volume() == pytest.approx(275 * 214 * 1, rel=5e-4)


def test_fragments_are_all_in_one_value():
    design = cqr.Design.preset("own-fragments")
    compound = cqr.make_reflector(design).val()
    assert len(compound.Solids()) == 3
    assert compound.Volume() == pytest.approx(275 * cqr.solve(design).blank_width, rel=5e-4)


def test_the_wire_is_the_mirror_face():
    wire = cqr.make_profile_wire()
    assert wire.Length() == pytest.approx(212.60, abs=0.01)
    assert wire.startPoint().toTuple() == pytest.approx((0, 66.140, -59.526), abs=0.01)
    fragmented = cqr.Design.preset("own-fragments")
    assert cqr.make_profile_wire(fragmented, "reflector-a").startPoint().Length == pytest.approx(115, abs=0.01)
    with pytest.raises(cqr.DesignError, match="Name one of reflector-a, reflector-b, reflector-c"):
        cqr.make_profile_wire(fragmented)


def test_single_parts_are_those_of_the_assembly():
    placed = {child.name: child.obj.moved(child.loc) for child in cqr.make_assembly().children}
    for method in METHODS:
        name = method.replace("_", "-")
        expected = cq.Compound.makeCompound(shape for key, shape in placed.items() if key.startswith(name))
        made = getattr(cqr, f"make_{method}")().val()
        assert box(made) == pytest.approx(box(expected), abs=1e-3)
        assert made.Volume() == pytest.approx(expected.Volume())


def test_changing_an_assembly_does_not_change_the_next():
    body = cqr.make_assembly().objects["body"].obj
    before = box(body)
    body.move(cq.Location(500, 0, 0))
    assert box(cqr.make_assembly().objects["body"].obj) == pytest.approx(before)


def test_limits_for_a_dimension_that_does_not_exist_are_refused():
    with pytest.raises(cqr.DesignError, match=r"reflector\.length"):
        cqr.make_assembly(cqr.Design(tolerances={"dimensions": {"reflector.lenght": "h12"}}))


@pytest.mark.parametrize("method", sorted(METHODS))
def test_a_method_places_its_part_at_each_point_in_the_workplanes_frame(registered, method):
    alone = getattr(cqr, f"make_{method}")().val()
    # On this plane the local X, Y and Z are the global Y, Z and X.
    plane = cq.Workplane("YZ").workplane(offset=7).pushPoints([(0, 0), (30, 600)])
    first, second = getattr(plane, method)(combine=False, clean=False).vals()
    expected = box(alone)[:, [2, 0, 1]] + (7, 0, 0)
    assert box(first) == pytest.approx(expected, abs=1e-3)
    assert box(second) == pytest.approx(expected + np.array([0, 30, 600]), abs=1e-3)


def test_combine_fuses_cuts_or_keeps_apart(registered):
    wall = cq.Workplane().box(10, 200, 200)
    within, whole = 10 * 214, 275 * 214
    volumes = {True: 400_000 + whole - within, "cut": 400_000 - within, False: whole}
    for combine, volume in volumes.items():
        result = wall.pushPoints([(0, 0)]).reflector(combine=combine)
        assert result.solids().size() == 1
        assert result.val().Volume() == pytest.approx(volume, abs=30)
    assert wall.val().Volume() == pytest.approx(400_000)


def test_an_empty_stack_means_the_origin(registered):
    design = cqr.Design(product={"width": 90})
    assert box(cq.Workplane().reflector(design).val()) == pytest.approx(box(cqr.make_reflector(design).val()), abs=1e-3)
