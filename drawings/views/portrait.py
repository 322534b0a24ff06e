"""A line picture of a whole assembly, for use outside the drawings."""

from cq_reflector.drawings.marks.marks import Pen
from cq_reflector.drawings.views.hidden_lines import Picture, placed_meshes
from cq_reflector.drawings.views.projection import ISOMETRIC
from cq_reflector.geometry.model.part import Assembly
from cq_reflector.solver.arrays import Array


def portrait(assembly: Assembly) -> list[Array]:
    """Return the lines that show from the front, the right and above. Each is shaped (n, 2), in mm, with y upwards."""
    picture = Picture(list(placed_meshes(assembly).values()), ISOMETRIC)
    return [curve.points for curve in picture.curves(Pen.PICTURE)]
