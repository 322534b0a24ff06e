"""An empty DXF document, and saving one so that the same content always gives the same bytes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from pathlib import Path

import ezdxf
from ezdxf import bbox
from ezdxf.document import Drawing as Document

from cq_reflector.drawings.marks.marks import DASHES

_OPTIONS_LOCK = threading.Lock()


def new_document() -> Document:
    """Return an empty document in millimetres, with the line types of the sheets."""
    with _fixed_dates():
        document = ezdxf.new("R2013", units=ezdxf.units.MM)
    for name, dashes in DASHES.items():
        if dashes:
            document.linetypes.add(name, [sum(map(abs, dashes)), *dashes], description=name.capitalize())
    return document


def save(document: Document, path: Path) -> Path:
    """Write the document with no date and no random identifier in it, and with its classes in order."""
    _state_extents(document)
    classes = document.classes
    classes.add_required_classes(document.dxfversion)
    classes.classes = dict(sorted(classes.classes.items()))
    stream = StringIO()
    with _fixed_dates():
        document.write(stream)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(document.encode(stream.getvalue()))
    return path


def _state_extents(document: Document) -> None:
    """Put the extents into the header, where ezdxf leaves out those that start at the origin.

    They are those that the model space states, or else those of its entities.
    """
    model = document.modelspace()
    if model.dxf.extmin.x > model.dxf.extmax.x and (box := bbox.extents(model)).has_data:
        model.reset_extents(box.extmin, box.extmax)
    document.header["$EXTMIN"], document.header["$EXTMAX"] = model.dxf.extmin, model.dxf.extmax
    paper = document.active_layout()
    paper.reset_extents(paper.dxf.limmin, paper.dxf.limmax)


@contextmanager
def _fixed_dates() -> Iterator[None]:
    """The option is global, so threads take turns, and the user's own setting is put back."""
    with _OPTIONS_LOCK:
        before = ezdxf.options.write_fixed_meta_data_for_testing
        ezdxf.options.write_fixed_meta_data_for_testing = True
        try:
            yield
        finally:
            ezdxf.options.write_fixed_meta_data_for_testing = before
