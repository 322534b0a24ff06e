"""A part's toleranced sizes, datums and geometric tolerances as semantic PMI: values tied to faces, not pictures."""

import re
from collections.abc import Iterable

import cadquery as cq
from OCP import XCAFDimTolObjects as xcaf
from OCP.TCollection import TCollection_HAsciiString
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.XCAFDoc import XCAFDoc_Datum, XCAFDoc_Dimension, XCAFDoc_DocumentTool, XCAFDoc_GeomTolerance, XCAFDoc_ShapeTool

from cq_reflector.geometry.model.faces import FaceFinder
from cq_reflector.geometry.model.limits import limits_of
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import (
    EDGE_DATUM,
    Characteristic,
    Dimension,
    GeometricTolerance,
    Measure,
    Part,
    Point3,
)

AXES: dict[Measure, Point3] = {Measure.X: (1, 0, 0), Measure.Y: (0, 1, 0), Measure.Z: (0, 0, 1)}
ROUND_SIZES = {
    Measure.DIAMETER: xcaf.XCAFDimTolObjects_DimensionType_Size_Diameter,
    Measure.RADIUS: xcaf.XCAFDimTolObjects_DimensionType_Size_Radius,
}
CHARACTERISTICS = {
    Characteristic.SURFACE_PROFILE: xcaf.XCAFDimTolObjects_GeomToleranceType_ProfileOfSurface,
    Characteristic.POSITION: xcaf.XCAFDimTolObjects_GeomToleranceType_Position,
}
DATUM_MARK = "@@"
"""Open CASCADE merges datums of one letter, even of different parts. So each is "A@@7" until `finish_pmi`."""
_CLASS_NOTE = re.compile(
    r"(?P<note>#\d+) = DESCRIPTIVE_REPRESENTATION_ITEM\('class',\s*"
    r"'(?P<letter>\D+)(?P<grade>\d+) (?P<limits>.+?)'\s*\);\n"
    r"(?P<between>.*?)(?P<upper>#\d+) = \w*MEASURE_WITH_UNIT\([^#]*(?P<unit>#\d+)\s*\);\n"
    r"(?P<lower>#\d+) = \w*MEASURE_WITH_UNIT[^;]*;\n(?P<tolerance>#\d+) = TOLERANCE_VALUE[^;]*;",
    re.DOTALL,
)
"""Open CASCADE cannot write a class together with its limits. So the class is a note until `finish_pmi`."""


def add_pmi(label: TDF_Label, part: Part, tolerances: Tolerances) -> None:
    """Annotate `part`, whose solid is at `label`, if it has a geometric tolerance."""
    if not part.geometric_tolerances:
        return
    faces = FaceFinder.of(cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(label)))
    for dimension in part.dimensions:
        _add_dimension(label, part, faces, dimension, tolerances)
    for tolerance in part.geometric_tolerances:
        _add_geometric_tolerance(label, part, faces, tolerance)


def finish_pmi(text: str) -> str:
    """Mend a STEP file's text where Open CASCADE's differs from AP242, and call each datum by its letter."""
    text = _CLASS_NOTE.sub(_limits_and_fits, text)
    text = text.replace("DATUM_REFERENCE_COMPARTMENT('','',", "DATUM_REFERENCE_COMPARTMENT('',$,")
    text = re.sub(rf"{DATUM_MARK}\d+'", "'", text)
    return re.sub(r"= MEASURE_WITH_UNIT\(([-+.\dE]+),", r"= LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(\1),", text)


def _limits_and_fits(found: re.Match[str]) -> str:
    """Return a size's entities with its class as the tolerance, and with its two limits beside the nominal value."""
    limits = "".join(
        f"{found[side]} = ( LENGTH_MEASURE_WITH_UNIT() MEASURE_REPRESENTATION_ITEM() MEASURE_WITH_UNIT("
        f"LENGTH_MEASURE({value}),{found['unit']}) REPRESENTATION_ITEM('{side} limit') );\n"
        for side, value in zip(("lower", "upper"), found["limits"].split(), strict=True)
    )
    between = re.sub(rf"{found['note']}\b", f"{found['lower']},{found['upper']}", found["between"])
    zone = "hole" if found["letter"].isupper() else "shaft"
    return (
        f"{between}{limits}{found['tolerance']} = LIMITS_AND_FITS('{found['letter']}','{zone}','{found['grade']}','');"
    )


def _add_dimension(
    label: TDF_Label, part: Part, faces: FaceFinder, dimension: Dimension, tolerances: Tolerances
) -> None:
    limits = limits_of(part.name, dimension, tolerances)
    if limits.upper == limits.lower:
        return
    kind, sides = _measured_faces(part, faces, dimension)
    if not all(sides):
        return
    size = xcaf.XCAFDimTolObjects_DimensionObject()
    size.SetType(kind)
    size.SetValue(round(dimension.value, 2))
    size.SetUpperTolValue(limits.upper)
    # The writer turns this sign round.
    size.SetLowerTolValue(0.0 - limits.lower)
    if limits.label and not limits.general:
        ends = (round(dimension.value, 2) + deviation for deviation in (limits.lower, limits.upper))
        size.AddDescription(_text("{} {:.4f} {:.4f}".format(limits.label, *ends)), _text("class"))
    tool = XCAFDoc_DocumentTool.DimTolTool_s(label)
    entry = tool.AddDimension()
    first, second = [*sides, []][:2]
    tool.SetDimension(_labels(label, first), _labels(label, second), entry)
    XCAFDoc_Dimension.Set_s(entry).SetObject(size)


def _measured_faces(part: Part, faces: FaceFinder, dimension: Dimension) -> tuple[object, list[list[cq.Face]]]:
    """The kind of a dimension, and the faces at each of its sides. A side is empty if it is not on a face."""
    if dimension.on_flat:
        # Of the blank's sizes, only a mirror's width survives forming: it runs along the curve between the long edges.
        edges = _long_edges(part) if dimension.measure == Measure.Y else []
        sides = [faces.holding(point) for point in edges] or [[]]
        return xcaf.XCAFDimTolObjects_DimensionType_Location_CurvedDistance, sides
    if dimension.measure in ROUND_SIZES:
        return ROUND_SIZES[dimension.measure], [faces.round_at(dimension.end)[:1]]
    sides = [faces.square_to(AXES[dimension.measure], point)[:1] for point in (dimension.start, dimension.end)]
    return xcaf.XCAFDimTolObjects_DimensionType_Location_LinearDistance, sides


def _long_edges(part: Part) -> list[Point3]:
    if not part.forming:
        return []
    sheet = part.forming.sheet
    return [(0.0, across, up) for across, up in (sheet.points + sheet.back_points)[[0, -1]] / 2]


def _add_geometric_tolerance(label: TDF_Label, part: Part, faces: FaceFinder, tolerance: GeometricTolerance) -> None:
    zone = xcaf.XCAFDimTolObjects_GeomToleranceObject()
    zone.SetType(CHARACTERISTICS[tolerance.characteristic])
    zone.SetValue(tolerance.value)
    held = faces.holding(tolerance.point)
    if tolerance.characteristic == Characteristic.POSITION:
        zone.SetTypeOfValue(xcaf.XCAFDimTolObjects_GeomToleranceTypeValue_Diameter)
        held = faces.round_at(tolerance.point) or held
    tool = XCAFDoc_DocumentTool.DimTolTool_s(label)
    entry = tool.AddGeomTolerance()
    tool.SetGeomTolerance(_labels(label, held[:1]), entry)
    XCAFDoc_GeomTolerance.Set_s(entry).SetObject(zone)
    points = {datum.letter: datum.point for datum in part.datums}
    for position, letter in enumerate(tolerance.datums, 1):
        datum = xcaf.XCAFDimTolObjects_DatumObject()
        datum.SetName(_text(f"{letter}{DATUM_MARK}{label.Tag()}"))
        # Without its place in the frame, a datum is left out of the file.
        datum.SetPosition(position)
        if part.forming and letter == EDGE_DATUM:
            datum.AddModifier(xcaf.XCAFDimTolObjects_DatumSingleModif_Line)
        datum_entry = tool.AddDatum()
        tool.SetDatum(_labels(label, faces.holding(points[letter])[:1]), datum_entry)
        tool.SetDatumToGeomTol(datum_entry, entry)
        XCAFDoc_Datum.Set_s(datum_entry).SetObject(datum)


def _labels(label: TDF_Label, faces: Iterable[cq.Face]) -> TDF_LabelSequence:
    shapes, labels = XCAFDoc_DocumentTool.ShapeTool_s(label), TDF_LabelSequence()
    for face in faces:
        entry = TDF_Label()
        shapes.AddSubShape(label, face.wrapped, entry)
        labels.Append(entry)
    return labels


def _text(text: str) -> TCollection_HAsciiString:
    return TCollection_HAsciiString(text)
