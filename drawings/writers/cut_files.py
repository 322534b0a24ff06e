"""Cut files: closed contours of lines and arcs at 1:1 on the layer CUT, bend lines on BEND, and nothing else."""

from collections.abc import Sequence
from pathlib import Path

from cq_reflector.drawings.annotation.features import contour_marks
from cq_reflector.drawings.marks.marks import bounds
from cq_reflector.drawings.writers.document import new_document, save
from cq_reflector.geometry.model.part import Assembly, FlatPattern
from cq_reflector.geometry.plane.contour import Circle


def write_cut_files(assembly: Assembly, folder: Path) -> list[Path]:
    """Write each blank and each mirror's gauge into flat/. Return their paths."""
    patterns = {f"flat/{part.name}.dxf": part.flat for part in assembly.parts if part.flat}
    patterns |= {f"flat/{part.name}-gauge.dxf": part.forming.gauge for part in assembly.parts if part.forming}
    return [write_cut_file([pattern], folder / name) for name, pattern in patterns.items()]


def write_cut_file(patterns: Sequence[FlatPattern], path: Path) -> Path:
    """Write the patterns into one file, each where it lies."""
    document = new_document()
    document.layers.add("CUT", color=7)
    document.layers.add("BEND", color=1, linetype="DASHED2")
    space = document.modelspace()
    for pattern in patterns:
        # Holes come first: a cutter that keeps the file's order must not free the blank before them.
        for contour in (*pattern.holes, pattern.outline):
            if isinstance(contour, Circle):
                space.add_circle(contour.centre, contour.diameter / 2, dxfattribs={"layer": "CUT"})
            else:
                space.add_lwpolyline(contour.vertices, "xyb", close=True, dxfattribs={"layer": "CUT"})
        for bend in pattern.bends:
            space.add_line(bend.start, bend.end, dxfattribs={"layer": "BEND"})
    box = bounds([mark for pattern in patterns for mark in contour_marks(pattern.outline)])
    space.reset_extents((box.left, box.bottom, 0), (box.right, box.top, 0))
    document.set_modelspace_vport(1.1 * max(box.height, box.width / 1.5), box.centre)
    return save(document, path)
