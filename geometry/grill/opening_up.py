"""Which way each unit of the grill leaves it, in use and in the exploded view."""

from cq_reflector.geometry.grill.layout import GrillLayout
from cq_reflector.geometry.model.frame import Y, Z, vector
from cq_reflector.geometry.model.placing import Unit
from cq_reflector.solver.arrays import Array

GAP = 40.0
"""The clear space between two units in the exploded view, mm."""


def way_out(layout: GrillLayout) -> Array:
    """Return the level direction in which grate, tray and cradle leave through the door."""
    return vector((-1, 0, 0) if layout.from_end else (0, -1, 0))


def exploded_units(layout: GrillLayout) -> dict[Unit, Array]:
    """Return how far each unit moves in the exploded view: far enough to be seen whole from above the front.

    The moves are shares of the grill's own depth and height, so that the view looks alike at every size.
    """
    shell, out = layout.shell, way_out(layout)
    depth, height = shell.back - shell.front, shell.top - shell.bottom
    clear = 2 * shell.half_chamber if layout.from_end else depth
    drawn = out * (clear + GAP)
    casing = -(2.2 * height + 0.9 * depth) * Z
    return {
        Unit.HOUSING: 0 * Z,
        Unit.CASING: casing,
        Unit.LID: casing + (depth + GAP) * Y + vector((0.6 * (shell.right - shell.left), 0, height)),
        Unit.COVER: depth * Y + 2.2 * height * Z,
        Unit.CASSETTE: 0.2 * depth * Y + (shell.top - layout.grate.shelf + 0.5 * depth) * Z,
        Unit.DOOR: casing + drawn if layout.casing else 2 * drawn - 0.5 * height * Z,
        Unit.PAN: -1.3 * height * Z,
        Unit.PANEL: -0.3 * depth * Y + vector((0.25 * depth, 0, 0)),
        Unit.GRATE: drawn,
        Unit.PRODUCT: drawn + GAP * Z,
        Unit.CRADLE: drawn - 0.4 * depth * Z,
        Unit.TRAY: drawn - (0.9 if layout.cradle else 0.5) * depth * Z,
    }
