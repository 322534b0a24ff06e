"""An assembly as CadQuery holds it, and as STEP AP242 files: named, coloured, in mm, with semantic PMI."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import cadquery as cq
from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPCAFControl import STEPCAFControl_Controller, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString, TCollection_HAsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

from cq_reflector.geometry.export.pmi import add_pmi, finish_pmi
from cq_reflector.geometry.export.step_text import repeatable
from cq_reflector.geometry.model.limits import ASSEMBLY
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Assembly, Part

TIME_STAMP = "2000-01-01T00:00:00"
"""The header must have a date. A true one would make two builds of one design differ."""
SETTINGS = {
    # Under any other schema, the writer crashes on a tolerance.
    "write.step.schema": "AP242DIS",
    "write.step.unit": "MM",
    "xstep.cascade.unit": "MM",
    # Curves in the faces' own parameters would double the size of a file, and every reader makes its own.
    "write.surfacecurve.mode": "Off",
    "write.precision.mode": "Average",
    "write.step.nonmanifold": "Off",
    "write.stepcaf.subshapes.name": "Off",
}
_SETTINGS_LOCK = threading.Lock()
"""The settings are global, so two threads must take turns."""


def to_assembly(assembly: Assembly) -> cq.Assembly:
    """Every instance under its own name, in its part's colour."""
    made = cq.Assembly(name=assembly.name)
    for instance in assembly.instances:
        part = instance.part
        made.add(part.solid, name=instance.name, loc=instance.location, color=cq.Color(*part.colour))
    return made


def write_step(assembly: Assembly, folder: Path) -> list[Path]:
    """Write assembly.step, and PART.step for each part as it is modelled."""
    whole = _write(_assembly_document(assembly), folder / f"{ASSEMBLY}.step")
    return [whole, *(write_part(part, assembly.tolerances, folder / f"{part.name}.step") for part in assembly.parts)]


def write_part(part: Part, tolerances: Tolerances, path: Path) -> Path:
    document = _new_document()
    _add_part(document, part, tolerances)
    return _write(document, path)


def _new_document() -> TDocStd_Document:
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    XCAFDoc_DocumentTool.Set_s(document.Main())
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    return document


def _assembly_document(assembly: Assembly) -> TDocStd_Document:
    document = _new_document()
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    root = _named(shapes.NewShape(), assembly.name)
    labels = {part: _add_part(document, part, assembly.tolerances) for part in assembly.parts}
    for instance in assembly.instances:
        _named(shapes.AddComponent(root, labels[instance.part], instance.location.wrapped), instance.name)
    shapes.UpdateAssemblies()
    return document


def _add_part(document: TDocStd_Document, part: Part, tolerances: Tolerances) -> TDF_Label:
    # A copy with no location of its own. Else a moved solid becomes an assembly, and parts that share one are merged.
    solid = part.solid.wrapped
    copy = BRepBuilderAPI_Transform(solid.Located(TopLoc_Location()), solid.Location().Transformation(), True).Shape()
    label = _named(XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(copy, False), part.name)
    colours = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    colours.SetColor(label, cq.Color(*part.colour).wrapped, XCAFDoc_ColorType.XCAFDoc_ColorSurf)
    add_pmi(label, part, tolerances)
    return label


def _named(label: TDF_Label, name: str) -> TDF_Label:
    """True says that the name is UTF-8: without it, Cyrillic is garbled."""
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))
    return label


def _write(document: TDocStd_Document, path: Path) -> Path:
    """Python writes the file, because Open CASCADE says nothing when it cannot."""
    with _SETTINGS_LOCK, _own_settings(), _quiet():
        text = _translated(document, path.name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(_escaped(repeatable(finish_pmi(text))).encode("ascii"))
    return path


def _translated(document: TDocStd_Document, name: str) -> str:
    writer, stream = STEPCAFControl_Writer(), BytesIO()
    transferred = writer.Transfer(document)
    header = APIHeaderSection_MakeHeader(writer.ChangeWriter().Model())
    header.SetName(TCollection_HAsciiString(name))
    header.SetTimeStamp(TCollection_HAsciiString(TIME_STAMP))
    header.SetOriginatingSystem(TCollection_HAsciiString("cq-reflector"))
    header.SetAuthorValue(1, TCollection_HAsciiString(""))
    header.SetOrganizationValue(1, TCollection_HAsciiString(""))
    if not transferred or writer.WriteStream(stream) != IFSelect_RetDone:
        raise OSError(f"Open CASCADE could not translate {name}")
    return stream.getvalue().decode()


def _escaped(text: str) -> str:
    """Characters beyond ASCII as ISO 10303-21 spells them, which is the only form that every reader knows."""
    if text.isascii():
        return text
    return re.sub(r"[^\0-\x7f]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", text)


@contextmanager
def _own_settings() -> Iterator[None]:
    """The writer's settings exist only once its controller does. They are global, so the user's are put back."""
    STEPCAFControl_Controller.Init_s()
    before = {name: Interface_Static.CVal_s(name) for name in SETTINGS}
    try:
        for name, value in SETTINGS.items():
            if not Interface_Static.SetCVal_s(name, value):
                raise OSError(f"This version of Open CASCADE has no STEP setting {name} = {value}")
        yield
    finally:
        for name, value in before.items():
            Interface_Static.SetCVal_s(name, value)


@contextmanager
def _quiet() -> Iterator[None]:
    """Keep the writer's statistics off the console."""
    levels = [(printer, printer.GetTraceLevel()) for printer in Message.DefaultMessenger_s().Printers()]
    try:
        for printer, _ in levels:
            printer.SetTraceLevel(Message_Gravity.Message_Fail)
        yield
    finally:
        for printer, level in levels:
            printer.SetTraceLevel(level)
