"""Opens a user's DXF file as a whole ezdxf document, for a title block or a logo."""

import io
import logging
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import POINT_CODES, TYPE_TABLE

from cq_reflector.reading.dxf.model import check_size
from cq_reflector.reading.dxf.records import BINARY_MARK, FileContent, Record, Tag, read_content, read_tags, unsound
from cq_reflector.reading.text import read_bytes

_DRAWN = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "HATCH", "SOLID", "INSERT"}
_DRAWN |= {"TEXT", "MTEXT", "ATTRIB", "ATTDEF"}
_LIMITS = {b"BLOCK", b"ENDBLK", "BLOCK", "ENDBLK"}
_EXTENDED_DATA = 1000
_SUBCLASS = 100
_SUBCLASSES = {b"LWPOLYLINE": b"AcDbPolyline", b"SPLINE": b"AcDbSpline", b"ELLIPSE": b"AcDbEllipse"}
"""ezdxf cannot load these entities without their subclass markers."""
logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # It would print each of its harmless repairs.


def open_dxf(path: Path) -> Drawing:
    """Return the document, with decimal commas and missing subclass markers mended. A damaged file is refused."""
    numbered, content = read_tags(path), read_bytes(path)
    _check_entities(path, read_content(path, numbered))
    _check_blocks(path, numbered)
    tags = [] if content.startswith(BINARY_MARK) else list(_with_sound_numbers(path, numbered))
    try:
        if content.startswith(BINARY_MARK):
            return Drawing.load(binary_tags_loader(content))
        lines = (b"%d\n%b\n" % (code, value.rstrip()) for code, value in _marked(tags))
        return recover.read(io.BytesIO(b"".join(lines)))[0]
    except Exception as error:  # On a damaged file, ezdxf raises errors of nearly every kind.
        raise unsound(path, str(error).strip()[:80] or "its structure is damaged") from None


def _check_entities(path: Path, content: FileContent) -> None:
    """Refuse a file with too many entities, or with one whose numbers would keep ezdxf busy without end."""
    holders = [Record("MODEL", str(path), "ascii", children=content.entities), *content.blocks.values()]
    check_size(str(path), content, holders)
    for entity in content.entities:
        if entity.kind == "INSERT" and entity.text(2).upper() not in content.blocks:
            raise entity.damaged(f'the file does not hold its block "{entity.text(2)[:40]}"')
    for entity in (entity for holder in holders for entity in holder.children if entity.kind in _DRAWN):
        for record in (entity, *entity.children):
            for code, value in record.tags:
                if code < _EXTENDED_DATA and _is_float(code):
                    record.parsed(value)


def _check_blocks(path: Path, tags: list[tuple[int, Tag]]) -> None:
    """Refuse a block without a start or an end, whose entities ezdxf would drop."""
    ends = [
        value.strip() in (b"ENDBLK", "ENDBLK") for _, (code, value) in tags if code == 0 and value.strip() in _LIMITS
    ]
    if ends != [False, True] * (len(ends) // 2):
        raise unsound(path, "one of its blocks has no start or no end")


def _is_float(code: int) -> bool:
    return code in POINT_CODES or TYPE_TABLE.get(code) is float


def _with_sound_numbers(path: Path, tags: list[tuple[int, Tag]]) -> Iterator[Tag]:
    """Mend decimal commas, and refuse a damaged number, of which ezdxf would read any digits that it finds."""
    for line, (code, value) in tags:
        if _is_float(code) or TYPE_TABLE.get(code) is int:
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
