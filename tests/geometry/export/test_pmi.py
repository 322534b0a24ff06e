"""The PMI as the file's text has it. Open CASCADE's own reader would hide a wrong sign, so steputils reads it."""

import re

import cadquery as cq
import ezdxf
import numpy as np
import pytest
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDF import TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_Dimension, XCAFDoc_DocumentTool
from steputils import p21

from cq_reflector.drawings.parameters import Drawing
from cq_reflector.geometry.export.step import write_step
from cq_reflector.geometry.model.parameters import GeneralTolerance, Tolerances
from cq_reflector.geometry.model.part import Characteristic, Datum, Dimension, Fit, GeometricTolerance, Measure
from support.exported import grill_of, mirrors, plain_part, written
from support.grills import built, long
from support.sheets import write_set


class StepText:
    def __init__(self, grill, name):
        file = p21.readfile(str(written(write_step, grill) / f"{name}.step"))
        self.schema = file.header["FILE_SCHEMA"].params[0][0]
        self.records = {
            reference: {
                entity.name: entity.params for entity in getattr(instance, "entities", None) or [instance.entity]
            }
            for reference, instance in file.data[0].instances.items()
        }

    def all(self, kind):
        return {reference: record[kind] for reference, record in self.records.items() if kind in record}

    def params(self, reference):
        (params,) = self.records[reference].values()
        return params

    def millimetres(self, reference):
        record = self.records[reference]
        measure, unit = record.get("MEASURE_WITH_UNIT") or record["LENGTH_MEASURE_WITH_UNIT"]
        assert measure.type_name.endswith("LENGTH_MEASURE")
        assert list(self.records[unit]["SI_UNIT"]) == [".MILLI.", ".METRE."]
        return measure.param

    def extent(self, aspect):
        """The least and greatest X, Y and Z of the corners of the face behind a shape aspect."""
        (face,) = (use[4] for use in self.all("GEOMETRIC_ITEM_SPECIFIC_USAGE").values() if use[2] == aspect)
        loops = [self.params(self.params(bound)[1]) for bound in self.records[face]["ADVANCED_FACE"][1]]
        vertices = [end for loop in loops for edge in loop[1] for end in self.params(self.params(edge)[3])[1:3]]
        corners = np.array([self.params(self.params(vertex)[1])[1] for vertex in vertices])
        return pytest.approx([*corners.min(axis=0), *corners.max(axis=0)], abs=0.002)

    def sizes(self):
        """For each size: its nominal value, upper and lower deviation and any class, and then its record."""
        tolerances = {size: self.records[value] for value, size in self.all("PLUS_MINUS_TOLERANCE").values()}
        assert len(tolerances) == len(self.all("PLUS_MINUS_TOLERANCE"))
        found = []
        for size, representation in self.all("DIMENSIONAL_CHARACTERISTIC_REPRESENTATION").values():
            items = self.params(representation)[1]
            values = {self.records[item]["REPRESENTATION_ITEM"][0]: self.millimetres(item) for item in items}
            nominal = values["nominal value"]
            if fit := tolerances[size].get("LIMITS_AND_FITS"):
                upper, lower = (round(values[f"{side} limit"] - nominal, 4) for side in ("upper", "lower"))
            else:
                lower, upper = map(self.millimetres, tolerances[size]["TOLERANCE_VALUE"])
            found.append(((nominal, upper, lower, *(fit or ())[:3]), self.params(size)))
        return found

    def frames(self, kind="GEOMETRIC_TOLERANCE"):
        """For each tolerance: its value, its shape aspect and its datums."""
        for reference in self.all(kind):
            record = self.records[reference]
            _, _, value, aspect = record["GEOMETRIC_TOLERANCE"]
            ((system,),) = record["GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE"]
            yield self.millimetres(value), aspect, [self.params(cell)[4] for cell in self.params(system)[4]]

    def datum(self, reference):
        (feature,) = (link[2] for link in self.all("SHAPE_ASPECT_RELATIONSHIP").values() if link[3] == reference)
        return self.records[reference]["DATUM"][4], self.extent(feature)


# The mirror's edge is at (66.140, -59.526), where the law of reflection gives the normal (-0.985, -0.175).
NEAR_END, FAR_END = ([x, -67.125, -59.526, x, 67.125, -59.351] for x in (-137.5, 137.5))
EDGE_A = [-137.5, 66.140, -59.526, 137.5, 67.125, -59.351]


@pytest.mark.parametrize("name", ["reflector", "assembly"])
def test_the_reflector_carries_its_sizes_with_their_signs(name):
    step = StepText(mirrors(), name)
    assert step.schema.startswith("AP242_")
    sizes = dict(step.sizes())
    assert list(sizes) == [(275, 0.65, -0.65), (214, 0.575, -0.575)]
    kind, _, first, second = sizes[275, 0.65, -0.65]
    assert (kind, step.extent(first), step.extent(second)) == ("linear distance", NEAR_END, FAR_END)
    kind, _, first, _ = sizes[214, 0.575, -0.575]
    assert (kind, step.extent(first)) == ("curved distance", EDGE_A)


def test_the_profile_tolerance_is_on_the_mirror_face_and_refers_to_its_datums():
    step = StepText(mirrors(tolerances=Tolerances(profile=0.35)), "reflector")
    ((value, aspect, datums),) = step.frames("SURFACE_PROFILE_TOLERANCE")
    assert value == 0.35
    assert step.extent(aspect) == [-137.5, -66.140, -59.526, 137.5, 66.140, -59.526]
    assert [step.datum(datum) for datum in datums] == [("A", EDGE_A), ("B", NEAR_END)]


@pytest.mark.parametrize(
    ("tolerances", "expected"),
    [
        (Tolerances(general=GeneralTolerance.MEDIUM), (275, 0.5, -0.5)),
        (Tolerances(dimensions={"reflector.length": "H12"}), (275, 0.52, 0, "H", "hole", "12")),
        (Tolerances(dimensions={"reflector.blank-width": "js12"}), (214, 0.23, -0.23, "js", "shaft", "12")),
        (Tolerances(dimensions={"reflector.length": "+0.5/-0.2"}), (275, 0.5, -0.2)),
        (Tolerances(dimensions={"reflector.length": "+0.3/+0.1"}), (275, 0.3, 0.1)),
        (Tolerances(dimensions={"reflector.blank-width": "-0.1/-0.4"}), (214, -0.1, -0.4)),
        (Tolerances(dimensions={"reflector.thickness": "±0.05"}), (1, 0.05, -0.05)),
    ],
)
def test_the_designers_limits_reach_the_file(tolerances, expected):
    step = StepText(mirrors(tolerances=tolerances), "reflector")
    assert expected in dict(step.sizes())
    # A checker knows only two kinds of note on a size, and AP242 forbids a description on a datum's compartment.
    assert not step.all("DESCRIPTIVE_REPRESENTATION_ITEM")
    assert {cell[1] for cell in step.all("DATUM_REFERENCE_COMPARTMENT").values()} == {"$"}


def test_each_fragment_of_an_assembly_keeps_its_own_datums():
    grill = mirrors("axial-access")
    step = StepText(grill, "assembly")
    frames = list(step.frames("SURFACE_PROFILE_TOLERANCE"))
    assert len(frames) == len(grill.parts) == 5
    for _, aspect, datums in frames:
        assert [step.datum(datum)[0] for datum in datums] == ["A", "B"]
        assert {step.params(datum)[2] for datum in datums} == {step.params(aspect)[2]}


def test_a_hole_carries_its_diameter_and_its_position():
    plate = plain_part(
        "plate",
        cq.Workplane().box(40, 30, 2).faces(">Z").hole(12).val(),
        dimensions=(Dimension("hole", Measure.DIAMETER, (0, 0, 1), (0, 6, 1), Fit.HOLE, axis=(0, 0, 1)),),
        datums=(Datum("A", (10, 10, 1)), Datum("B", (20, 0, 0))),
        geometric_tolerances=(GeometricTolerance(Characteristic.POSITION, 0.2, (0, 6, 1), ("B", "A")),),
    )
    step = StepText(grill_of(plate), "plate")
    ((size, (wall, kind)),) = step.sizes()
    assert (size, kind) == ((12, 0.43, 0), "diameter")
    ((value, aspect, datums),) = step.frames("POSITION_TOLERANCE")
    assert value == 0.2
    assert step.extent(aspect) == [-6, 0, -1, -6, 0, 1] == step.extent(wall)
    assert [step.datum(datum) for datum in datums] == [("B", [20, -15, -1, 20, 15, 1]), ("A", [-20, -15, 1, 20, 15, 1])]
    assert [form[0] for form in step.all("TOLERANCE_ZONE_FORM").values()] == ["cylindrical or circular"]


@pytest.mark.parametrize("case", ["default", long("ribs"), long("axial-underside")])
def test_no_toleranced_size_or_frame_of_a_real_part_is_left_out(case):
    parts = [part for part in built(case).parts if part.geometric_tolerances]
    assert any(part.name.startswith("end-plate") for part in parts)
    for part in parts:
        step = StepText(grill_of(part), part.name)
        wanted = [round(size.value, 2) for size in part.dimensions if size.fit not in (Fit.BASIC, Fit.REFERENCE)]
        assert [size[0] for size, _ in step.sizes()] == wanted, part.name
        frames = [(value, tuple(step.datum(datum)[0] for datum in datums)) for value, _, datums in step.frames()]
        assert frames == [(tolerance.value, tolerance.datums) for tolerance in part.geometric_tolerances]


def test_the_pmi_equals_the_drawing(tmp_path):
    tolerances = Tolerances(profile=0.35, dimensions={"reflector.blank-width": "+0.2/-0.6", "reflector.length": "h14"})
    grill = mirrors(tolerances=tolerances)
    write_set(grill, Drawing(), tmp_path)
    sheet, step = ezdxf.readfile(tmp_path / "reflector.dxf").modelspace(), StepText(grill, "reflector")
    stacks = [(size, re.search(r"\\S(.+)\^ (.+?);", size.dxf.text)) for size in sheet.query("DIMENSION")]
    drawn = {
        (round(size.get_measurement() * size.override().get("dimlfac"), 2), *map(float, stack.groups()))
        for size, stack in stacks
        if stack
    }
    assert drawn == {size[:3] for size, _ in step.sizes()} == {(275, 0, -1.3), (214, 0.2, -0.6)}
    (frame,) = sheet.query('INSERT[name=="SURFACE_PROFILE"]')
    ((value, _, datums),) = step.frames("SURFACE_PROFILE_TOLERANCE")
    cells = [text.dxf.text for text in frame.block().query("TEXT MTEXT")]
    assert cells == [f"{value:g}", *(step.datum(datum)[0] for datum in datums)]


def test_open_cascade_reads_the_same_limits():
    document, reader = TDocStd_Document(TCollection_ExtendedString("XmlOcaf")), STEPCAFControl_Reader()
    reader.SetGDTMode(True)
    grill = mirrors(tolerances=Tolerances(dimensions={"reflector.length": "h12"}))
    reader.ReadFile(str(written(write_step, grill) / "reflector.step"))
    reader.Transfer(document)
    labels = TDF_LabelSequence()
    XCAFDoc_DocumentTool.DimTolTool_s(document.Main()).GetDimensionLabels(labels)
    length, width = (XCAFDoc_Dimension.Set_s(label).GetObject() for label in labels)
    assert (width.GetValue(), width.GetUpperTolValue(), abs(width.GetLowerTolValue())) == (214, 0.575, 0.575)
    assert (length.GetLowerBound(), length.GetUpperBound(), length.IsDimWithClassOfTolerance()) == (274.48, 275, True)
