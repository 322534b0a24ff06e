"""Reads the points of a 3D scan from a PLY or STL file.

Only the vertices are read. Mesh libraries refuse a file whose faces are uneven or missing, or that has bytes to spare.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from cq_reflector.reading.lost_points import lost_note, lost_points
from cq_reflector.reading.points import MAX_POINTS
from cq_reflector.reading.text import read_bytes
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

SCAN_SUFFIXES = (".ply", ".stl")
MAX_SCAN_BYTES = 200_000_000

_STL_HEADER = 84
_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_PLY_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_PLY_TYPES |= {"float": "f4", "double": "f8"}
_PLY_TYPES |= {np.dtype(code).name: code for code in (*_PLY_TYPES.values(), "i8", "u8")}
_PLY_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}


class _UnsoundScanError(Exception):
    """Its text is the cause."""


@dataclass
class _Element:
    """One kind of record in a PLY file. `types` has the type of each property, or "list"."""

    name: str
    count: int
    types: dict[str, str] = field(default_factory=dict)

    def record(self, order: str) -> np.dtype:
        if "list" in self.types.values():
            raise _UnsoundScanError("lists stand before or among its vertices")
        return np.dtype([(name, order + _PLY_TYPES[kind]) for name, kind in self.types.items()])


def read_scan(path: Path) -> tuple[Array, list[str]]:
    """Return the different vertices of a scan, which are taken to be in mm, and notes on those that are not used."""
    content = read_bytes(path, MAX_SCAN_BYTES)
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", "replace").encode()
    try:
        with np.errstate(all="ignore"):
            vertices = (_ply_vertices if path.suffix.lower() == ".ply" else _stl_vertices)(content)
            # A mesh repeats a corner for each of its facets, so there a row of zeros is no sign of a lost point.
            vertices = vertices if path.suffix.lower() == ".ply" else np.unique(vertices, axis=0)
            is_lost = lost_points(vertices)
    except _UnsoundScanError as error:
        raise _unsound(path, str(error)) from None
    except (ValueError, LookupError, OverflowError):
        raise _unsound(path, "it is damaged") from None
    points = np.unique(vertices[~is_lost], axis=0)
    if not len(points):
        raise _unsound(path, "it holds no points")
    notes = [f"The scan has {len(points)} different points."]
    if is_lost.any():
        notes.append(lost_note(int(is_lost.sum())))
    if len(points) > MAX_POINTS:
        points = points[np.sort(np.random.default_rng(0).choice(len(points), MAX_POINTS, replace=False))]
        notes.append(f"A random sample of {MAX_POINTS} of them is judged.")
    return points, notes


def _ply_vertices(content: bytes) -> Array:
    first_line_end = re.search(rb"\r*\n|\r", content)
    end = re.search(rb"(?<=[\r\n])[ \t]*end_header[ \t]*", content)
    if not (first_line_end and end):
        raise _UnsoundScanError("it has no header")
    # The first byte of binary data may look like a part of a line's end, so only the file's own kind is taken off.
    body = content[end.end() :]
    body = body.removeprefix(first_line_end[0] if body.startswith(first_line_end[0]) else b"\n")
    order, elements = _ply_header(content[: end.start()].decode("ascii", "replace").lower())
    place = next((index for index, element in enumerate(elements) if element.name == "vertex"), None)
    if place is None or not {"x", "y", "z"} <= elements[place].types.keys():
        raise _UnsoundScanError("it has no vertices with x, y and z")
    vertex, before = elements[place], [element for element in elements[:place] if element.count]
    if order:
        start, record = sum(each.count * each.record(order).itemsize for each in before), vertex.record(order)
        _check_count(vertex.count, max(0, len(body) - start) // record.itemsize)
        records = np.frombuffer(body, record, vertex.count, start)
        return np.column_stack([records[axis] for axis in "xyz"]).astype(float)
    start = sum(element.count for element in before)
    lines = [line for line in body.splitlines() if line.strip()][start : start + vertex.count]
    _check_count(vertex.count, len(lines))
    rows, columns = [line.replace(b",", b".").split() for line in lines], [list(vertex.types).index(a) for a in "xyz"]
    if "list" not in vertex.types.values() and any(len(row) != len(vertex.types) for row in rows):
        raise _UnsoundScanError(f"not each of its {vertex.count} points has {len(vertex.types)} values")
    if "list" in list(vertex.types.values())[: max(columns)]:
        raise _UnsoundScanError("lists stand before the coordinates of its vertices")
    return np.array([[float(row[column]) for column in columns] for row in rows]).reshape(-1, 3)


def _ply_header(header: str) -> tuple[str, list[_Element]]:
    """Return the byte order, which is empty for text, and the elements."""
    order, elements = None, []
    for line in header.splitlines():
        match line.split():
            case ["format", name, *_]:
                order = _PLY_ORDERS.get(name)
            case ["element", name, count] if count.isdecimal():
                elements.append(_Element(name, int(count)))
            case ["property", kind, *_, name] if elements and name not in elements[-1].types:
                elements[-1].types[name] = kind
            case ["element" | "property", *_] if all(each.name != "vertex" for each in elements[:-1]):
                raise _UnsoundScanError(f'its header has the line "{line.strip()[:40]}"')
    if order is None:
        raise _UnsoundScanError("its header names no known format")
    return order, elements


def _stl_vertices(content: bytes) -> Array:
    if b"\0" in content[_STL_HEADER - 4 : _STL_HEADER]:
        held = max(0, len(content) - _STL_HEADER) // _STL_TRIANGLE.itemsize
        # A program that writes as it goes may leave the count at zero.
        count = int.from_bytes(content[_STL_HEADER - 4 : _STL_HEADER], "little") or held
        _check_count(count, held, "triangles")
        return np.frombuffer(content, _STL_TRIANGLE, count, _STL_HEADER)["corners"].reshape(-1, 3).astype(float)
    text = re.sub(rb"solid[^\r\n]*?(?=facet\s+normal|[\r\n]|$)", b"solid ", content.lower().replace(b",", b"."))
    corners = re.findall(rb"vertex\s+(\S+)\s+(\S+)\s+(\S+)", text)
    if len(corners) != 3 * text.count(b"endfacet") or text.rfind(b"normal") > text.rfind(b"endfacet"):
        raise _UnsoundScanError("it is damaged or cut short")
    return np.array([float(value) for corner in corners for value in corner]).reshape(-1, 3)


def _check_count(stated: int, held: int, what: str = "points") -> None:
    if held < stated:
        raise _UnsoundScanError(f"it announces {stated} {what}, but holds {held}")


def _unsound(path: Path, cause: str) -> DesignError:
    return DesignError(
        str(path),
        f"this is not a sound {path.suffix[1:].upper()} file, because {cause}",
        "Export the scan again, or save its points as text",
    )
