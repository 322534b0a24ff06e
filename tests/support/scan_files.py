"""Writes PLY and STL files as scanners do, without the library that reads them."""

import numpy as np


def ply(points, *, binary):
    """Return a cloud whose points each have a colour."""
    header = ["ply", f"format {'binary_little_endian' if binary else 'ascii'} 1.0", "comment A scan"]
    header += [f"element vertex {len(points)}", *(f"property float {axis}" for axis in "xyz")]
    header += [*(f"property uchar {colour}" for colour in ("red", "green", "blue")), "end_header", ""]
    rows = np.zeros(len(points), dtype=[("place", "<f4", 3), ("colour", "u1", 3)])
    rows["place"] = points
    body = rows.tobytes() if binary else "".join(f"{x} {y} {z} 9 9 9\n" for x, y, z in points).encode()
    return "\n".join(header).encode() + body


def stl(triangles, *, binary):
    if binary:
        rows = np.zeros(len(triangles), dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
        rows["corners"] = triangles
        return b"solid, as some binary files begin".ljust(80) + len(rows).to_bytes(4, "little") + rows.tobytes()
    loops = ("".join(f"vertex {x} {y} {z}\n" for x, y, z in corners) for corners in triangles)
    facets = "".join(f"facet normal 0 0 1\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
    return f"solid scan\n{facets}endsolid scan\n".encode()
