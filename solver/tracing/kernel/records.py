"""What the compiled loop reads and writes. Lengths are in mm, and angles in radians."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Records = NDArray[np.void]

NEVER = 1e30
"""The distance to what a line does not meet."""

SINKS = ("product", "mirror", "filament", "backs", "steam", "grate", "escaped", "coating")
TOTALS = np.dtype([(name, np.float64) for name in (*SINKS, "radiated")])
"""The power that ends in each sink, and the power that the coils have lost for good."""
FIRST_CELL = len(SINKS) + 1
STEPS_PER_MIRROR = 48

AIR, WALL, BORE = range(3)
"""Where a ray is: outside the lamps, in the glass, or inside the tube."""

PIECE = np.dtype([(name, np.float64) for name in ("low", "high", "weight", "sign", "reflected", "unfolded")])
"""Rays that share a path and lie side by side along the lamp. They fill sign · X = `low` to `high`, move towards
larger sign · X, and carry `weight` per mm."""
MOST_PIECES = 96

BRANCH = np.dtype(
    [(name, np.float64) for name in ("y", "z", "dy", "dz", "slope")]
    + [(name, np.int64) for name in ("medium", "lamp", "count", "outside")]
)
"""A path that is yet to be followed. `slope` is its step along X for each mm in the section, `count` the number of its
pieces, and `outside` says whether it has left its own lamp."""
MOST_BRANCHES = 16


class Line(NamedTuple):
    """A point of the section and a unit direction."""

    y: float
    z: float
    dy: float
    dz: float


class Model(NamedTuple):
    """The scene's numbers. Without end mirrors, `left` and `right` are infinite.

    Each row of `lamps` holds Y and Z of a tube's axis, and then of its coil. `absorptance` is that of the metal over
    its value for square incidence, at even steps of the cosine from 0 to 1. If the two ends are `alike`, only the rays
    that lean towards +X are traced. `step` is the share of a full turn from one path to the next. `coat` is the
    reflectance of the upper half of each tube, or 0 if that is clear.
    """

    lamps: Floats
    absorptance: Floats
    filament_radius: float
    bore_radius: float
    tube_radius: float
    glass_index: float
    filament_end: float
    sheet_end: float
    product_end: float
    left: float
    right: float
    end_reflectance: float
    slope_error: float
    steam: float
    wire_z: float
    wire_share: float
    step: float
    coat: float
    cells_around: int
    cells_along: int
    alike: bool
    coat_is_diffuse: bool


class Plates(NamedTuple):
    """The end mirrors, as closed `rings` of points with a round hole at each of the `hole_places` along Y."""

    rings: Floats
    hole_radii: Floats
    hole_places: Floats


class Tally(NamedTuple):
    """What a batch of paths has counted.

    `totals` is a record of `TOTALS`, whose "product" leaves out the `cells`. Those are indexed by [row, column,
    reflected or not]; the rows run round the top and then round the underside. `absorbed` holds what each mirror
    absorbs, in `STEPS_PER_MIRROR` steps.
    """

    totals: np.void
    cells: Floats
    absorbed: Floats


def tally_size(model: Model, mirrors: int) -> int:
    return FIRST_CELL + 4 * model.cells_around * model.cells_along + STEPS_PER_MIRROR * mirrors


def tally_in(numbers: Floats, model: Model) -> Tally:
    """Return the tally that is kept in these `tally_size` numbers, so that tallies add up as arrays do."""
    end = tally_size(model, 0)
    totals, cells, absorbed = numbers[:FIRST_CELL], numbers[FIRST_CELL:end], numbers[end:]
    return Tally(totals.view(TOTALS)[0], cells.reshape(-1, model.cells_along, 2), absorbed)


class Scratch(NamedTuple):
    """One thread's working memory, since the loop allocates nothing.

    `crossings` lists where a line enters and leaves the metal of each end mirror. `hints` holds the segment at which
    each arc was last crossed, and `landings` the place where each branch last met the product. If `trail` has any
    rows, they take the corners of the last path, as X, Y and Z.
    """

    branches: Records
    pieces: Records
    crossings: Floats
    hints: NDArray[np.int64]
    landings: Floats
    trail: Floats


def scratch_for(plates: Plates, arcs: Records, trail: int = 0) -> Scratch:
    return Scratch(
        np.empty(MOST_BRANCHES, BRANCH),
        np.empty((MOST_BRANCHES, MOST_PIECES), PIECE),
        np.full((2, plates.rings.shape[1] + 2 * len(plates.hole_places) + 2), np.inf),
        arcs["first"].copy(),
        np.empty((MOST_BRANCHES, 1)),
        np.full((trail, 3), np.nan),
    )
