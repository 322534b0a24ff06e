import cadquery as cq
import numpy as np
import pytest
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.GeomAbs import GeomAbs_Shape

from cq_reflector.geometry.cassette.mirror import mirror_parts
from cq_reflector.geometry.cassette.spline import profile_wire
from cq_reflector.geometry.model.limits import Limits, limits_of
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Fit
from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.solver.parameters import Back, Lamp, Product, Reflector
from cq_reflector.solver.sizing.solve import solve_profile
from support.cases import CASES, solved
from support.exported import mirrors


def faces_at(solid, point):
    return [face for face in solid.Faces() if face.distance(cq.Vertex.makeVertex(*point)) < 0.005]


def sizes(part):
    return {dimension.name: dimension for dimension in part.dimensions}


@pytest.mark.parametrize("case", CASES)
def test_each_sheet_is_a_valid_solid_with_the_volume_of_its_blank(case):
    parts = mirrors(case).parts
    assert [part.name for part in parts] == [sheet.name for sheet in solved(case).sheets]
    assert len({str(part.title) for part in parts}) == len(parts)
    for part in parts:
        assert part.solid.isValid()
        assert len(part.solid.Faces()) == 6
        blank = np.ptp(flattened(part.flat.outline), axis=0)
        assert part.solid.Volume() == pytest.approx(blank.prod() * part.flat.thickness, rel=5e-4)
        assert sizes(part)["blank-width"].value == blank[1]


@pytest.mark.parametrize("case", ["default", "axial-underside", "side-underside"])
def test_dimensions_datums_and_signs_are_on_the_solid(case):
    for part in mirrors(case).parts:
        box, size = part.solid.BoundingBox(), sizes(part)
        overall = [size[name].value for name in ("length", "width", "height")]
        assert overall == pytest.approx([box.xlen, box.ylen, box.zlen], abs=0.005)
        for dimension in part.dimensions:
            assert dimension.on_flat or (faces_at(part.solid, dimension.start) and faces_at(part.solid, dimension.end))
        (edge,), (end,) = (faces_at(part.solid, datum.point) for datum in part.datums)
        assert edge.Area() == pytest.approx(box.xlen * part.flat.thickness)
        assert end.normalAt().toTuple() == pytest.approx((-1, 0, 0))
        for mark in (*part.finishes, *part.geometric_tolerances):
            (face,) = faces_at(part.solid, mark.point)
            assert face.normalAt(mark.point).dot(cq.Vector(mark.point)) < -1, "it must face the lamp"


def test_the_default_reflector_states_what_the_shop_needs():
    (part,) = mirrors().parts
    size = sizes(part)
    assert [size[name].value for name in ("length", "blank-width", "thickness")] == pytest.approx([275, 214, 1])
    assert limits_of(part.name, size["length"], Tolerances()) == Limits(0.65, -0.65, "js14", general=True)
    assert limits_of(part.name, size["blank-width"], Tolerances()) == Limits(0.575, -0.575, "js14", general=True)
    assert size["thickness"].fit == Fit.REFERENCE
    assert part.mass == pytest.approx(0.466, abs=0.0005)
    notes = " ".join(map(str, (*part.notes, *part.geometric_tolerances[0].cautions)))
    phrases = ("mirror-finish sheet", "mill's own limits", "STEP model is the master", "Uniform springback")
    assert [phrase for phrase in (*phrases, "132.3 ±1.7 apart", "reflector-tool.dxf") if phrase not in notes] == []
    assert "paint" not in notes and "sprung" not in notes


def notes_of(zone=0.5, **reflector):
    """Return the notes of the last sheet of a design."""
    profile = solve_profile(Product(), Lamp(), Reflector(**reflector))
    return " ".join(map(str, mirror_parts(profile, Tolerances(profile=zone))[-1].notes))


def test_a_black_back_is_painted_but_not_in_the_slots():
    """The sheet stands 9.5 mm out from the inner face of each plate."""
    assert "paint the back matt black" in notes_of(back=Back.BLACK)
    assert "Leave 13 bare" in notes_of(back=Back.BLACK)


def test_a_thin_and_gently_curved_sheet_may_be_sprung_into_its_slots():
    """A lower mirror has radii of 139 mm and more. At 0.3 mm, the weakest steel yields at 134; at 0.4, at 179."""
    assert "needs no forming" in notes_of(5, underside=True, thickness=0.3)
    assert "can be sprung into the slots, but" in notes_of(0.2, underside=True, thickness=0.3)
    assert "spr" not in notes_of(5, underside=True, thickness=0.4).lower()


def test_a_shallow_sheet_is_checked_by_its_rise():
    assert "the mirror face rises" in notes_of(underside=True)


def test_the_material_follows_the_design():
    (part,) = mirrors("aluminium").parts
    assert "Aluminium" in part.material.name
    assert part.mass == pytest.approx(58850 * 2.705e-6, rel=1e-3)


@pytest.mark.parametrize(("zone", "words"), [(0.5, "Step bending"), (0.02, "too close for a press brake")])
def test_the_note_says_whether_a_press_brake_can_hold_the_zone(zone, words):
    (part,) = mirrors(tolerances=Tolerances(profile=zone)).parts
    assert any(words in str(note) for note in part.notes)


@pytest.mark.parametrize(
    ("case", "marked"), [("default", [False]), ("outline", [True]), ("own-fragments", [True, False, True])]
)
def test_a_sheet_that_could_go_in_backwards_is_marked(case, marked):
    assert [any("Mark edge A" in str(note) for note in part.notes) for part in mirrors(case).parts] == marked


def test_the_profile_wire_is_one_smooth_spline():
    (edge,) = profile_wire(solved("default").sheets[0]).Edges()
    assert BRepAdaptor_Curve(edge.wrapped).Continuity().value >= GeomAbs_Shape.GeomAbs_C2.value
    assert edge.Length() == pytest.approx(212.60, abs=0.01)
    assert edge.startPoint().toTuple() == pytest.approx((0, 66.140, -59.526), abs=0.001)
