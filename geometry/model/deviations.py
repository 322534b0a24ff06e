"""The standards' tables of tolerances, and the ways in which a designer writes a size's limits. Lengths are in mm."""

import re
from bisect import bisect_left
from dataclasses import dataclass

from cq_reflector.solver.errors import DesignError

# ISO 286-1, table 1: µm, for sizes over one bound and up to the next. Five grades on, a tolerance is ten times as wide.
ISO_286_BOUNDS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150)
ISO_286_WIDTHS = {
    5: (4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27, 32, 36, 40, 47, 55, 65, 78, 96),
    6: (6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40, 44, 50, 56, 66, 78, 92, 110, 135),
    7: (10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63, 70, 80, 90, 105, 125, 150, 175, 210),
    8: (14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97, 110, 125, 140, 165, 195, 230, 280, 330),
    9: (25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155, 175, 200, 230, 260, 310, 370, 440, 540),
    10: (40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250, 280, 320, 360, 420, 500, 600, 700, 860),
    11: (60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400, 440, 500, 560, 660, 780, 920, 1100, 1350),
}
GRADES = range(5, 19)

# ISO 2768-1, table 1: ± mm, from 0.5 mm. None where the standard gives no value.
ISO_2768_LEAST = 0.5
ISO_2768_BOUNDS = (3, 6, 30, 120, 400, 1000, 2000, 4000)
ISO_2768_DEVIATIONS: dict[str, tuple[float | None, ...]] = {
    "f": (0.05, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, None),
    "m": (0.1, 0.1, 0.2, 0.3, 0.5, 0.8, 1.2, 2),
    "c": (0.2, 0.3, 0.5, 0.8, 1.2, 2, 3, 4),
    "v": (None, 0.5, 1, 1.5, 2.5, 4, 6, 8),
}

# The upper and the lower deviation of each ISO 286 letter, as shares of the grade's width.
ZONES = {"h": (0.0, -1.0), "H": (1.0, 0.0), "js": (0.5, -0.5), "JS": (0.5, -0.5)}
MAX_DEVIATION = 100.0
EXAMPLES = 'Write "h12", "H12", "js12", "±0.3" or "+0.5/-0.2"'
_NUMBER = r"(?:\d+\.?\d*|\.\d+)"


@dataclass(frozen=True)
class Limits:
    """Signed deviations from the nominal size.

    `label` is the ISO 286 class, such as "h14", or empty. `general` says that the general note already gives these
    limits; otherwise they must stand beside the size. A basic or reference size has none: both deviations are zero.
    """

    upper: float
    lower: float
    label: str = ""
    general: bool = False


@dataclass(frozen=True)
class ToleranceClass:
    """An ISO 286 class, such as h14. Beyond the table it keeps the last row's limits, and loses its label."""

    letter: str
    grade: int

    def limits(self, size: float) -> Limits:
        decades = max(0, (self.grade - 7) // 5)
        width = ISO_286_WIDTHS[self.grade - 5 * decades][_row(ISO_286_BOUNDS, size)] * 10**decades / 1000
        upper, lower = (share * width for share in ZONES[self.letter])
        # The standard bars IT14 and coarser grades from sizes up to 1 mm.
        covered = (1 if self.grade >= 14 else 0) < _nominal(size) <= ISO_286_BOUNDS[-1]
        return Limits(upper, lower, f"{self.letter}{self.grade}" if covered else "")


def iso_2768_limits(designation: str, size: float) -> Limits:
    """Return the limits of class f, m, c or v.

    Where the table has no value, the nearest one is used, and must be stated beside the size.
    """
    column, row = ISO_2768_DEVIATIONS[designation], _row(ISO_2768_BOUNDS, size)
    _, deviation = min((abs(index - row), value) for index, value in enumerate(column) if value is not None)
    covered = column[row] is not None and ISO_2768_LEAST <= _nominal(size) <= ISO_2768_BOUNDS[-1]
    return Limits(deviation, -deviation, general=covered)


def parse_limits(name: str, text: object) -> ToleranceClass | Limits:
    """Read the limits of the dimension `name`, with or without spaces, decimal commas and typographic minus signs."""
    key = dimension_key(name)
    if not isinstance(text, str):
        raise DesignError(key, f"{text!r} is not text in quotes", EXAMPLES)
    plain = " ".join(text.translate(str.maketrans("−–,", "--.")).split())
    if match := re.fullmatch(r"([A-Za-z]{1,2}) ?(\d{1,2})", plain):
        return _tolerance_class(key, match[1], int(match[2]))
    if match := re.fullmatch(rf"(?:±|\+ ?/? ?-) ?({_NUMBER})", plain):
        return _deviations(key, float(match[1]), -float(match[1]))
    signed = rf"([+-] ?{_NUMBER}|0(?:\.0*)?)"
    if match := re.fullmatch(rf"{signed}(?: ?/ ?| |(?=[+-])){signed}", plain):
        return _deviations(key, *(float(number.replace(" ", "")) for number in match.groups()))
    raise DesignError(key, f'"{text}" is neither a tolerance class nor a pair of signed deviations', EXAMPLES)


def dimension_key(name: str) -> str:
    """Return the design file's key for the dimension `PART.name`."""
    return f'tolerances.dimensions."{name}"'


def _tolerance_class(key: str, letter: str, grade: int) -> ToleranceClass:
    letter = "JS" if letter == "Js" else letter
    if letter not in ZONES:
        raise DesignError(
            key, f"the letter of {letter}{grade} is not h, H, js or JS", 'Give its deviations, such as "-0.02/-0.05"'
        )
    if grade not in GRADES:
        raise DesignError(
            key,
            f"grade {grade} is out of range",
            f'Give a grade from {GRADES[0]} to {GRADES[-1]}, such as "{letter}12"',
        )
    return ToleranceClass(letter, grade)


def _deviations(key: str, first: float, second: float) -> Limits:
    # Adding zero turns "-0" into 0.
    upper, lower = max(first, second) + 0.0, min(first, second) + 0.0
    if upper - lower < 0.001:
        raise DesignError(key, "the limits are less than 0.001 mm apart", EXAMPLES)
    if max(upper, -lower) > MAX_DEVIATION:
        raise DesignError(key, f"a deviation is over {MAX_DEVIATION:g} mm", 'Give it in mm, such as "±0.3"')
    return Limits(upper, lower)


def _nominal(size: float) -> float:
    """Return the size as a drawing states it, so that 250.0000001 stays in the row that ends at 250."""
    return round(size, 2)


def _row(bounds: tuple[int, ...], size: float) -> int:
    return min(bisect_left(bounds, _nominal(size)), len(bounds) - 1)
