"""Opens a user's DXF file as a whole ezdxf document, for a title block or a logo."""

import io
from collections.abc import Iterator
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
    numbered, content = read_tags(path), read_bytes(path)
    tags = [] if content.startswith(BINARY_MARK) else list(_with_sound_numbers(path, numbered))
    try:
        if content.startswith(BINARY_MARK):
            return Drawing.load(binary_tags_loader(content))
        lines = (b"%d\n%b\n" % (code, value.rstrip()) for code, value in _marked(tags))
        return recover.read(io.BytesIO(b"".join(lines)))[0]
    except Exception as error:  # On a damaged file, ezdxf raises errors of nearly every kind.
        raise unsound(path, str(error).strip()[:80] or "its structure is damaged") from None


def _with_sound_numbers(path: Path, tags: list[tuple[int, Tag]]) -> Iterator[Tag]:
    """Mend decimal commas, and refuse a damaged number, of which ezdxf would read any digits that it finds."""
    for line, (code, value) in tags:
        if code in POINT_CODES or TYPE_TABLE.get(code) is float:
            value = value.replace(b",", b".")
            try:
                float(value)
            except ValueError:
                found = value.decode("ascii", "replace").strip()[:30]
                raise unsound(f"{path}, line {line + 1}", f"{found!r} is not a number") from None
        yield code, value


def _marked(tags: list[Tag]) -> list[Tag]:
    marked: list[Tag] = []
    for is_head, group in groupby(tags, key=lambda tag: tag[0] == 0):
        run = list(group)
        subclass = _SUBCLASSES.get(marked[-1][1].strip()) if marked and not is_head else None
        if subclass and all(code != _SUBCLASS for code, _ in run):
            marked += [(_SUBCLASS, b"AcDbEntity"), (_SUBCLASS, subclass)]
        marked += run
    return marked
