"""Splits a DXF file into its records: the entities, the table entries and the header.

The records are read by their group codes alone. A program that leaves out the subclass markers, or that writes an
entity which its version of DXF does not have, is therefore read like any other. ezdxf's own loader is not used for a
section, because its repairs are silent: it reads 0,3 as 0, and deletes the entities that it finds invalid.
"""

import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.tools.codepage import toencoding

from cq_reflector.reading.text import read_bytes
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

BINARY_MARK = b"AutoCAD Binary DXF"
EXPORT_AGAIN = "Export it again, as ASCII DXF"
_LARGEST_NUMBER = 1e12
_COMMENT = 999

Tag = tuple[int, Any]
"""A group code and its value, which is still bytes if the file is text."""


@dataclass(frozen=True, eq=False)
class Record:
    """One entity or table entry. `where` names its file and line, for a refusal."""

    kind: str
    where: str
    encoding: str
    tags: list[Tag] = field(default_factory=list)
    children: list["Record"] = field(default_factory=list)
    """The vertices of a polyline, or the entities of a block."""

    def has(self, code: int) -> bool:
        return any(tag[0] == code for tag in self.tags)

    def text(self, code: int, default: str = "") -> str:
        value: Any = next((value for other, value in self.tags if other == code), default)
        if isinstance(value, bytes):
            try:
                value = value.decode("utf-8")
            except UnicodeDecodeError:
                value = value.decode(self.encoding, "replace")
        return decode_dxf_unicode(value.strip()) if re.search(r"\\U\+[0-9A-F]{4}", value) else value.strip()

    def number(self, code: int, default: float | None = None) -> float:
        """Return the first number with this group code. Without a default, the record must have one."""
        for other, value in self.tags:
            if other == code:
                return self.parsed(value)
        if default is None:
            raise self.damaged(f"it has no group code {code}")
        return default

    def numbers(self, code: int) -> Array:
        return np.array([self.parsed(value) for other, value in self.tags if other == code])

    def flags(self, code: int = 70) -> int:
        return int(self.number(code, 0))

    def point(self, code: int) -> Array:
        return np.array([self.number(code), self.number(code + 10), self.number(code + 20, 0.0)])

    def points(self, code: int) -> Array:
        across, up, depth = (self.numbers(code + step) for step in (0, 10, 20))
        if len(across) != len(up) or (len(depth) != len(up) and depth.any()):
            raise self.damaged("one of its points lacks a coordinate")
        return np.column_stack([across, up, depth if len(depth) == len(up) else np.zeros(len(up))])

    def parsed(self, value: Any) -> float:
        """Return a value as a number. Programs in some locales write a decimal comma."""
        try:
            number = float(value.replace(b",", b".") if isinstance(value, bytes) else value)
        except ValueError:
            number = np.nan
        if not abs(number) <= _LARGEST_NUMBER:
            shown = value.decode("ascii", "replace") if isinstance(value, bytes) else str(value)
            raise self.damaged(f"{shown.strip()[:30]!r} is not a usable number")
        return number

    def damaged(self, cause: str) -> DesignError:
        return DesignError(self.where, f"this {self.kind[:30]} is damaged: {cause}", f"Draw it again. {EXPORT_AGAIN}")


@dataclass(frozen=True)
class FileContent:
    """What a DXF file holds. Names are in capitals, because DXF takes no notice of their case."""

    units: int
    entities: list[Record]
    blocks: dict[str, Record]
    layers: dict[str, Record]
    line_types: dict[str, Record]


def read_content(path: Path, tags: Iterable[tuple[int, Tag]] | None = None) -> FileContent:
    """Return what a file holds. Its `tags` are read from it, unless they are given."""
    sections = _sections(path, read_tags(path) if tags is None else tags)
    if "ENTITIES" not in sections:
        raise unsound(path, "it has no ENTITIES section")
    tables = sections.get("TABLES", [])
    header = sections.get("HEADER", [Record("HEADER", str(path), "ascii")])[0]
    return FileContent(
        int(header.parsed(_variable(header.tags, "$INSUNITS") or 0)),
        _nested(sections["ENTITIES"][1:]),
        {block.text(2).upper(): block for block in _nested(sections.get("BLOCKS", [])) if block.kind == "BLOCK"},
        {entry.text(2).upper(): entry for entry in tables if entry.kind == "LAYER"},
        {entry.text(2).upper(): entry for entry in tables if entry.kind == "LTYPE"},
    )


def unsound(path: Path | str, cause: str) -> DesignError:
    return DesignError(str(path), f"this is not a sound DXF file ({cause})", EXPORT_AGAIN)


def read_tags(path: Path) -> list[tuple[int, Tag]]:
    """Return the file's tags up to its end mark, each with its line. In a binary file every line is 0."""
    content = read_bytes(path)
    if content.startswith(BINARY_MARK):
        try:
            return [(0, (tag.code, tag.value)) for tag in binary_tags_loader(content)]
        except (DXFError, ValueError, LookupError, struct.error):
            raise unsound(path, "its binary data are damaged") from None
    if re.match(rb"AC10\d\d\0", content):
        raise DesignError(str(path), "this is a DWG file", "Save it as DXF in your CAD program")
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", "replace").encode()
    return list(_text_tags(path, content.removeprefix(b"\xef\xbb\xbf").replace(b"\r\r\n", b"\n").rstrip().splitlines()))


def _text_tags(path: Path, lines: list[bytes]) -> Iterator[tuple[int, Tag]]:
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    for index in range(first, len(lines) - 1, 2):
        try:
            code = int(lines[index])
        except ValueError:
            found = lines[index].decode("ascii", "replace").strip()[:20]
            raise unsound(f"{path}, line {index + 1}", f"{found!r} is not a group code") from None
        if code != _COMMENT:
            yield index + 1, (code, lines[index + 1])
        if code == 0 and _name(lines[index + 1]).startswith("EOF"):
            return


def _name(value: Any) -> str:
    return (value.decode("ascii", "replace") if isinstance(value, bytes) else str(value)).strip().upper()


def _variable(tags: list[Tag], name: str) -> Any:
    """Return the value of a header variable, or None."""
    found = (after for (code, value), (_, after) in pairwise(tags) if code == 9 and _name(value) == name)
    return next(found, None)


def _sections(path: Path, tags: Iterable[tuple[int, Tag]]) -> dict[str, list[Record]]:
    """Group the tags into records, and those into sections. The first record of a section is its own head."""
    sections: dict[str, list[Record]] = {}
    section: list[Record] | None = None
    record, encoding = Record("", str(path), "cp1252"), "cp1252"
    for line, (code, value) in tags:
        if code != 0:
            record.tags.append((code, value))
            continue
        if record.kind == "SECTION":
            section = sections.setdefault(record.text(2).upper(), [])
            encoding = toencoding(_name(page)) if (page := _variable(record.tags, "$DWGCODEPAGE")) else encoding
        if section is not None and not (record.kind == "SECTION" and section):
            section.append(record)
        record = Record(_name(value), f"{path}, line {line}" if line else str(path), encoding)
        if record.kind == "ENDSEC" or record.kind.startswith("EOF"):
            section = None
    if section is not None and section is sections.get("ENTITIES"):
        raise unsound(path, "it ends in the middle of its entities")
    return sections


def _nested(records: list[Record]) -> list[Record]:
    """Put each vertex into its polyline, and each entity of a block into that block."""
    outer: list[Record] = []
    level = outer
    for record in records:
        if record.kind == "BLOCK":
            outer.append(record)
            level = record.children
        elif record.kind == "ENDBLK":
            level = outer
        elif record.kind == "VERTEX" and level and level[-1].kind == "POLYLINE":
            level[-1].children.append(record)
        elif record.kind != "SEQEND":
            level.append(record)
    return outer
