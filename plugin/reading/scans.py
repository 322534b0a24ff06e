"""Reads the points of a 3D scan from a PLY or STL file."""

import io
import logging
from pathlib import Path

import numpy as np

from cq_reflector.reading.points import MAX_COORDINATE, MAX_POINTS
from cq_reflector.reading.text import read_bytes
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError

SCAN_SUFFIXES = (".ply", ".stl")
MAX_SCAN_BYTES = 200_000_000

# trimesh logs a traceback for a facet whose normal is not a number. We use no normals, so that would only alarm.
logging.getLogger("trimesh").addHandler(logging.NullHandler())


def read_scan(path: Path) -> tuple[Array, list[str]]:
    """Return the different vertices of a scan, which are taken to be in mm, and notes on those that are not used."""
    with np.errstate(all="ignore"):
        vertices = _vertices(path, read_bytes(path, MAX_SCAN_BYTES))
    is_sound = (np.abs(vertices) <= MAX_COORDINATE).all(axis=1)
    points = np.unique(vertices[is_sound], axis=0)
    if not len(points):
        raise _unsound(path, "it holds no points")
    notes = [f"The scan has {len(points)} different points."]
    if not is_sound.all():
        notes.append(f"{np.count_nonzero(~is_sound)} more points have no usable coordinates, and are left out.")
    if len(points) > MAX_POINTS:
        points = points[np.sort(np.random.default_rng(0).choice(len(points), MAX_POINTS, replace=False))]
        notes.append(f"A random sample of {MAX_POINTS} of them is judged.")
    return points, notes


def _vertices(path: Path, content: bytes) -> Array:
    from trimesh.exchange.ply import load_ply
    from trimesh.exchange.stl import load_stl

    is_ply = path.suffix.lower() == ".ply"
    stream = io.BytesIO(_plain(content, is_ply=is_ply))
    try:
        loaded = load_ply(stream, fix_texture=False, skip_materials=True) if is_ply else load_stl(stream)
        bodies = loaded["geometry"].values() if "geometry" in loaded else [loaded]
        listed = [np.asarray(body["vertices"], dtype=float).reshape(-1, 3) for body in bodies]
        vertices = np.concatenate([np.empty((0, 3)), *listed])
        stated = loaded["metadata"]["_ply_raw"]["vertex"]["length"] if is_ply and listed else len(vertices)
    except Exception:  # On a damaged file, trimesh raises errors of nearly every kind.
        raise _unsound(path, "it is damaged or cut short") from None
    if stated != len(vertices):
        raise _unsound(path, f"it announces {stated} points, but holds {len(vertices)}")
    return vertices


def _plain(content: bytes, *, is_ply: bool) -> bytes:
    """Return a file with its text in ASCII and with usual line ends. A comment may be in any code page."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", "replace").encode()
    content = content.removeprefix(b"\xef\xbb\xbf")
    if b"\n" not in content and b"\0" not in content:
        content = content.replace(b"\r", b"\n")
    if not is_ply:
        return content
    header, mark, body = content.partition(b"end_header")
    return header.decode("ascii", "ignore").encode() + mark + body


def _unsound(path: Path, cause: str) -> DesignError:
    return DesignError(
        str(path),
        f"this is not a sound {path.suffix[1:].upper()} file, because {cause}",
        "Export the scan again, or save its points as text",
    )
