"""Finds the marks that a scanner writes in place of a point which it could not measure."""

import numpy as np
from numpy.typing import NDArray

from cq_reflector.solver.arrays import Array

_MARKS = [nines + tail for nines in (999, 9999, 99_999, 999_999) for tail in (0, 0.9, 0.99, 0.999, 0.9999)]
_MARKS += [32767, 32768, 65535]
_BEYOND = 99_999
"""No mirror is measured this far from the origin, so any such number is a mark, mm."""
_APART = 100.0
"""A number that looks like a mark is a true coordinate if others of its column come this near, mm."""


def lost_points(points: Array, unit: float = 1.0) -> NDArray[np.bool_]:
    """Tell for each point whether it holds NaN or a number such as -99999.9999, or is one of several rows of zeros.

    `unit` is that of the coordinates, in mm.
    """
    is_mark = ~(np.abs(points) < _BEYOND / min(unit, 1.0))
    for column, values in enumerate(points.T):
        # Many files hold single precision, in which 99999.9999 is 100000.
        is_like = np.isin(np.abs(values).clip(max=1e30).astype(np.float32), np.array(_MARKS, np.float32))
        if len(others := values[~is_like & ~is_mark[:, column]]):
            low, high = others.min() - _APART / unit, others.max() + _APART / unit
            is_mark[:, column] |= is_like & ((values < low) | (values > high))
    is_zero = (points == 0).all(axis=1)
    return np.asarray(is_mark.any(axis=1) | (is_zero & (is_zero.sum() > 1)))


def lost_note(count: int, lines: list[int] | None = None) -> str:
    """Say how many points are left out, and the first of their `lines`."""
    where = f" (line{'s' * (count > 1)} {', '.join(map(str, lines[:10]))}{', …' * (count > 10)})" if lines else ""
    return f"The scanner marked {count} point{'s' * (count > 1)} as lost{where}. Such points are left out."
