"""The designer's own files and texts for the drawings: the template, the logo and the fields of the title block."""

from dataclasses import replace
from pathlib import Path

from cq_reflector.design.design import Design
from cq_reflector.drawings.marks.lettering import lettering_fault
from cq_reflector.drawings.marks.marks import Label
from cq_reflector.drawings.marks.stationery import Stationery
from cq_reflector.drawings.parameters import MAX_CHARACTERS, Drawing
from cq_reflector.errors import warn
from cq_reflector.solver.errors import DesignError

FOLDER = "inputs"
"""The folder of the output that keeps a copy of each file, so that its design.toml builds wherever it is moved."""


def read_inputs(drawing: Drawing, is_drawn: bool) -> Stationery:
    """Read the template and the logo, and refuse one that cannot be used. If sheets are drawn, warn of their faults."""
    stationery = Stationery()
    if files := _files(drawing):
        from cq_reflector.drawings.standards.template import read_stationery
        from cq_reflector.reading.dxf.document import open_dxf

        documents = {}
        for key, path in files.items():
            try:
                documents[key] = open_dxf(path)
            except DesignError as error:
                raise DesignError(f"drawing.{key}", f"{error.key}: {error.cause}", error.remedy) from None
        stationery = read_stationery(documents.get("template"), documents.get("logo"))
    if is_drawn:
        warn([*stationery.warnings, *_unshown_keys(drawing, stationery), *_lettering_warnings(drawing, stationery)])
    return stationery


def copy_inputs(design: Design, stage: Path, folder: Path) -> tuple[Design, list[str]]:
    """Copy the files into `stage`. Return their names there, and the design that names the copies in `folder`."""
    names = {key: f"{FOLDER}/{key}.dxf" for key in _files(design.drawing)}
    for key, path in _files(design.drawing).items():
        (stage / FOLDER).mkdir(exist_ok=True)
        (stage / names[key]).write_bytes(path.read_bytes())
    template, logo = (str(folder.resolve() / names[key]) if key in names else None for key in ("template", "logo"))
    drawing = replace(design.drawing, template=template, logo=logo)
    return design.model_copy(update={"drawing": drawing}), list(names.values())


def _files(drawing: Drawing) -> dict[str, Path]:
    return {key: Path(path) for key, path in (("template", drawing.template), ("logo", drawing.logo)) if path}


def _unshown_keys(drawing: Drawing, stationery: Stationery) -> list[str]:
    template = stationery.template
    return [
        f"drawing.{key} is not shown, because the template has no field for it. Type <{key.upper()}> into its cell."
        for key in ("company", "drawn_by", "checked_by", "approved_by", "date", "revision")
        if template and getattr(drawing, key) and not template.has(key.upper(), anywhere=True)
    ]


def _lettering_warnings(drawing: Drawing, stationery: Stationery) -> list[str]:
    texts = {key: getattr(drawing, key) for key in MAX_CHARACTERS}
    texts["template"] = stationery.template.text if stationery.template else ""
    texts["logo"] = " ".join(mark.text for mark in stationery.logo if isinstance(mark, Label))
    return [
        f"drawing.{key}: {fault}. The DXF files keep the text as you typed it. Print them from your CAD program, or"
        " use Latin, Greek or Cyrillic letters."
        for key, text in texts.items()
        if (fault := lettering_fault(text))
    ]
