"""Opens a user's DXF file as a whole ezdxf document, for a title block or a logo."""

import io
from itertools import groupby
from pathlib import Path

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import POINT_CODES, TYPE_TABLE

from cq_reflector.reading.dxf.records import BINARY_MARK, Tag, read_tags, unsound
from cq_reflector.reading.text import read_bytes

_SUBCLASS = 100
_SUBCLASSES = {b"LWPOLYLINE": b"AcDbPolyline", b"SPLINE": b"AcDbSpline", b"ELLIPSE": b"AcDbEllipse"}
"""ezdxf cannot load these entities without their subclass markers."""


def open_dxf(path: Path) -> Drawing:
    """Return the document, with decimal commas and missing subclass markers mended. A damaged file is refused."""
    tags, content = [tag for _, tag in read_tags(path)], read_bytes(path)
    try:
        if content.startswith(BINARY_MARK):
            return Drawing.load(binary_tags_loader(content))
        lines = (b"%d\n%b\n" % (code, _with_decimal_point(code, value.rstrip())) for code, value in _marked(tags))
        return recover.read(io.BytesIO(b"".join(lines)))[0]
    except Exception as error:  # On a damaged file, ezdxf raises errors of nearly every kind.
        raise unsound(path, str(error).strip()[:80] or "its structure is damaged") from None


def _with_decimal_point(code: int, value: bytes) -> bytes:
    return value.replace(b",", b".") if code in POINT_CODES or TYPE_TABLE.get(code) is float else value


def _marked(tags: list[Tag]) -> list[Tag]:
    marked: list[Tag] = []
    for is_head, group in groupby(tags, key=lambda tag: tag[0] == 0):
        run = list(group)
        subclass = _SUBCLASSES.get(marked[-1][1].strip()) if marked and not is_head else None
        if subclass and all(code != _SUBCLASS for code, _ in run):
            marked += [(_SUBCLASS, b"AcDbEntity"), (_SUBCLASS, subclass)]
        marked += run
    return marked
