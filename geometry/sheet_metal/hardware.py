"""The sizes of standard rivets, screws, washers and nuts, in mm.

They are recalled from the standards that the parts list names, and from the catalogues of rivet nuts, which have no
standard. Check them against the parts that you buy.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Disc(NamedTuple):
    """The head of a fastener, a nut or a washer."""

    height: float
    diameter: float


@dataclass(frozen=True)
class Metric:
    """The one kind of screw that is used in a size of thread: the diameter of its core, its head, and its lengths."""

    core: float
    head: Disc
    lengths: tuple[float, ...]


THREADS = {
    3.0: Metric(2.5, Disc(2.4, 5.6), (5.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0)),
    4.0: Metric(3.3, Disc(2.2, 9.4), (12.0, 16.0, 20.0, 25.0, 30.0, 35.0, 40.0)),
}
FASTENER = 4.0
"""The diameter of every rivet, washer and nut, and of every screw but the small ones of the cassette."""
WASHER, SMALL_WASHER, WASHER_BORE = Disc(1.0, 12.0), Disc(0.8, 9.0), 4.3
CAP_NUT = Disc(8.0, 8.0)

RIVET_HEAD = Disc(1.3, 8.0)
RIVET_SHANK = 4.08
"""The most that a rivet measures across."""
LEAST_GRIP = 1.0
RIVET_GRIPS = {6.0: 2.5, 8.0: 4.5, 10.0: 6.5, 12.0: 8.5, 14.0: 10.0, 16.0: 12.0, 18.0: 14.0, 20.0: 16.0, 25.0: 21.0}
"""Each length of ISO 15983 with the most that it grips. It grips no less than the most of the length before it."""
RIVET_NUT_LENGTH, RIVET_NUT_BODY = 10.0, 6.0
RIVET_NUT_GRIP = (0.3, 2.0)
RIVET_HOLE, RIVET_NUT_HOLE, CLOSE_LIMIT = 4.15, 6.05, 0.05
"""A rivet needs a hole of 4.1 to 4.2, and a rivet nut one of 6 to 6.1. Each is cut to the middle of its range."""
