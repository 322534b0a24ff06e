"""Binary STL files in mm: watertight, and within 0.02 mm of their solids."""

import errno
from pathlib import Path

import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.StlAPI import StlAPI_Writer

from cq_reflector.geometry.model.part import Assembly, Part

DEFLECTION = 0.016
"""In mm, not relative to the size of an edge: CadQuery's default leaves a thin sheet 0.4 mm off."""
ANGLE = 0.6
"""The most that neighbouring facets turn, radians."""
HEADER_SIZE = 80
TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def write_stl(assembly: Assembly, folder: Path) -> list[Path]:
    """Write PART.stl for each part as it is modelled."""
    folder.mkdir(parents=True, exist_ok=True)
    return [_write(part, folder / f"{part.name}.stl") for part in assembly.parts]


def _write(part: Part, path: Path) -> Path:
    # A copy, so that a coarse mesh left by a viewer is not used, and this one does not stay on the user's solid.
    copy = BRepBuilderAPI_Copy(part.solid.wrapped, False, False).Shape()
    BRepMesh_IncrementalMesh(copy, _mesh_parameters(part))
    writer = StlAPI_Writer()
    writer.ASCIIMode = False
    # Open CASCADE does not say why it cannot make a file; Python does. After that, only a lack of room can stop it.
    path.write_bytes(b"")
    is_written, content = writer.Write(copy, str(path)), path.read_bytes()
    count = int.from_bytes(content[HEADER_SIZE : HEADER_SIZE + 4], "little")
    # It reports success even if the end of the file was lost.
    if not is_written or len(content) != HEADER_SIZE + 4 + count * TRIANGLE.itemsize:
        raise OSError(errno.ENOSPC, f"only a part of {path.name} was written", str(path))
    triangles = _with_area(np.frombuffer(content, TRIANGLE, offset=HEADER_SIZE + 4))
    header = f"cq-reflector, UNITS=mm, {part.name}".encode("ascii", "replace")[:HEADER_SIZE].ljust(HEADER_SIZE)
    path.write_bytes(header + len(triangles).to_bytes(4, "little") + triangles.tobytes())
    return path


def _mesh_parameters(part: Part) -> IMeshTools_Parameters:
    parameters = IMeshTools_Parameters()
    parameters.Deflection, parameters.Angle = DEFLECTION, ANGLE
    if part.forming:
        # A mirror is straight along X, so its edges say everything. Points inside its faces would only cost time.
        parameters.ControlSurfaceDeflection = False
        parameters.DeflectionInterior, parameters.AngleInterior = 1e6, np.pi
    return parameters


def _with_area(triangles: np.ndarray) -> np.ndarray:
    """Drop those with two corners in one place. The poles of a sphere leave them, and checkers take them for leaks."""
    corners = triangles["corners"]
    return triangles[(corners != np.roll(corners, 1, axis=1)).any(axis=2).all(axis=1)]
