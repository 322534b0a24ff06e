"""The sizes of standard rivets, screws, washers and rivet nuts, in mm.

They are recalled from the standards that the parts list names, so check them against the parts that you buy.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Disc(NamedTuple):
    """The head of a fastener, or a washer."""

    height: float
    diameter: float


@dataclass(frozen=True)
class Metric:
    """What belongs to one size of metric thread: the diameter of its core, two kinds of head, and a large washer."""

    core: float
    pan_head: Disc
    flanged_head: Disc
    washer: Disc
    washer_bore: float


THREADS = {
    3.0: Metric(2.5, Disc(2.4, 5.6), Disc(1.65, 6.9), Disc(0.8, 9.0), 3.2),
    4.0: Metric(3.3, Disc(3.1, 8.0), Disc(2.2, 9.4), Disc(1.0, 12.0), 4.3),
}
SCREW_LENGTHS = (5.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0, 25.0, 30.0, 35.0, 40.0)
RIVET_HEADS = {3.0: Disc(1.0, 6.0), 4.0: Disc(1.3, 8.0)}
RIVET_LENGTHS = (6.0, 8.0, 10.0, 12.0, 16.0, 20.0, 25.0)
RIVET_OVERSIZE = 0.08
"""How much thicker than its nominal size a rivet may be."""
RIVET_NUT_LENGTH = 10.0
RIVET_NUT_WALL = 1.0
"""The body of a rivet nut is twice this much thicker than its screw."""
