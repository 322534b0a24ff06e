import signal
from dataclasses import replace

import cadquery as cq
import gmsh
import numpy as np
import pytest
from OCP.Interface import Interface_Static
from OCP.Message import Message

from cq_reflector.geometry.export.step import SETTINGS, to_assembly, write_step
from cq_reflector.geometry.model.part import Instance
from support.exported import grill_of, mirrors, plain_part, solids_in, written
from support.grills import built


def read_by_gmsh(path):
    """For each solid: the names on its path, its volume, its centre and its colour."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        solids = gmsh.model.occ.importShapes(str(path))
        gmsh.model.occ.synchronize()
        return [
            (
                gmsh.model.getEntityName(*solid).split("/"),
                gmsh.model.occ.getMass(*solid),
                gmsh.model.occ.getCenterOfMass(*solid),
                gmsh.model.getColor(*solid)[:3],
            )
            for solid in solids
            if solid[0] == 3
        ]
    finally:
        gmsh.finalize()
        if hasattr(signal, "SIGPIPE"):  # Gmsh lets a broken pipe end the process, which would hit a later test.
            signal.signal(signal.SIGPIPE, signal.SIG_IGN)


def block(name="block"):
    return plain_part(name, cq.Solid.makeBox(10, 20, 30))


@pytest.mark.parametrize("case", ["default", pytest.param("axial-underside", marks=pytest.mark.long)])
def test_gmsh_finds_every_instance_with_its_name_volume_and_place(case):
    grill = built(case)
    found = read_by_gmsh(written(write_step, grill) / "assembly.step")
    assert len(found) == sum(len(instance.solid.Solids()) for instance in grill.instances)
    for instance in grill.instances:
        own = [solid for solid in found if solid[0][2:4] == [instance.name, instance.part.name]]
        _, volumes, centres, _ = zip(*own, strict=True)
        assert sum(volumes) == pytest.approx(instance.solid.Volume(), rel=1e-4), instance.name
        assert np.average(centres, 0, volumes) == pytest.approx(instance.solid.Center().toTuple(), abs=0.01)


def test_each_part_has_its_own_file_with_valid_solids():
    grill = built("default")
    folder = written(write_step, grill)
    assert {path.stem for path in folder.iterdir()} == {"assembly", *(part.name for part in grill.parts)}
    for part in grill.parts:
        path = folder / f"{part.name}.step"
        names, volumes, *_ = zip(*read_by_gmsh(path), strict=True)
        assert {name[1] for name in names} == {part.name}
        assert sum(volumes) == pytest.approx(part.solid.Volume(), rel=1e-4), part.name
        assert all(solid.isValid() for solid in solids_in(path)), part.name


def test_the_cadquery_assembly_is_named_coloured_and_placed():
    grill = built("default")
    children = to_assembly(grill).children
    assert [child.name for child in children] == [instance.name for instance in grill.instances]
    for child, instance in zip(children, grill.instances, strict=True):
        assert child.color.toTuple() == pytest.approx(instance.part.colour, abs=1e-6)
        assert child.obj.moved(child.loc).isSame(instance.solid)


def test_colours_survive(tmp_path):
    glass = plain_part("glass", cq.Solid.makeBox(1, 1, 1), colour=(0.6, 0.8, 1.0, 0.3))
    write_step(grill_of(block(), glass), tmp_path)
    children = cq.Assembly.importStep(str(tmp_path / "assembly.step")).children
    assert [child.color.toTuple() for child in children] == [
        pytest.approx(part.colour, abs=1e-3) for part in (block(), glass)
    ]


def test_a_moved_or_shared_solid_stays_one_plain_part(tmp_path):
    first = block("first")
    parts = (first, replace(first, name="twin"), plain_part("moved", first.solid.moved(x=100, rz=90)))
    turned = Instance("moved-2", parts[2], cq.Location((0, 0, 50), (0, 0, 1), 180))
    grill = grill_of(*parts)
    write_step(replace(grill, instances=(*grill.instances, turned)), tmp_path)
    found = {tuple(names[2:4]): centre for names, _, centre, _ in read_by_gmsh(tmp_path / "assembly.step")}
    assert found == {
        ("first", "first"): pytest.approx((5, 10, 15)),
        ("twin", "twin"): pytest.approx((5, 10, 15)),
        ("moved", "moved"): pytest.approx((90, 5, 15)),
        ("moved-2", "moved"): pytest.approx((-90, -5, 65)),
    }


@pytest.mark.parametrize("name", ["відбивач-1", "it's 50% {A} #1; Ø", "дуже довга назва відбивача " * 4 + "2"])
def test_names_arrive_as_typed_in_a_folder_that_did_not_exist(tmp_path, name):
    part = block(name[:20])
    grill = replace(grill_of(), instances=(Instance(name, part, cq.Location()),))
    assembly, _ = write_step(grill, tmp_path / "нова тека" / "step")
    assert assembly.read_bytes().isascii()
    ((names, *_),) = read_by_gmsh(assembly)
    assert names[2:4] == [name, part.name]


def test_a_file_that_cannot_be_written_is_an_error(tmp_path):
    (tmp_path / "block.step").mkdir()
    before = Interface_Static.CVal_s("write.step.schema") or "AP214IS"
    with pytest.raises(OSError, match="block"):
        write_step(grill_of(block()), tmp_path)
    assert Interface_Static.CVal_s("write.step.schema") == before


def test_the_users_own_exports_neither_change_ours_nor_are_changed(tmp_path):
    def state():
        levels = [printer.GetTraceLevel() for printer in Message.DefaultMessenger_s().Printers()]
        return levels, [Interface_Static.CVal_s(name) for name in SETTINGS]

    own = cq.Solid.makeBox(1, 1, 1)
    try:
        own.exportStep(str(tmp_path / "own.step"), unit="INCH")
        before = state()
        _, path = write_step(grill_of(block()), tmp_path)
        assert state() == before
    finally:
        own.exportStep(str(tmp_path / "own.step"))
    assert "AUTOMOTIVE_DESIGN" in (tmp_path / "own.step").read_text()
    assert "SI_UNIT(.MILLI.,.METRE.)" in path.read_text()
    assert "INCH" not in path.read_text()
    assert read_by_gmsh(path)[0][1] == pytest.approx(6000)


def test_nothing_is_printed(tmp_path, capfd):
    write_step(mirrors(), tmp_path)
    assert capfd.readouterr() == ("", "")
