"""The units that may follow a typed number: the key's own, and for a length any common one."""

import re
import unicodedata

MILLIMETRES = {
    name: size
    for size, names in {
        0.001: ("μm", "um", "мкм"),
        1.0: ("mm", "millimetre", "millimetres", "millimeter", "millimeters", "мм"),
        10.0: ("cm", "centimetre", "centimetres", "centimeter", "centimeters", "см"),
        1000.0: ("m", "metre", "metres", "meter", "meters", "м"),
        25.4: ("in", "inch", "inches", '"', "”", "''", "′′"),
        304.8: ("ft", "foot", "feet", "'", "’", "′"),
    }.items()
    for name in names
}
"""The size of each unit of length, by its name in lower case and in the normal form NFKC."""
LENGTH_UNITS = "cm, m, µm, in or ft"

_UNIT = re.compile(r"([^\d\s.,¼½¾⅛⅜⅝⅞]+)\.?$")
_FRACTION = re.compile(r"(?:(\d{1,6})[\s-]+)?(\d{1,3})[/⁄]([1-9]\d{0,2})")


def without_unit(text: str, own: str) -> tuple[str, float]:
    """Return the text without its unit, and the size of that unit in the key's `own`. A wrong unit is left in."""
    if unit := _UNIT.search(text):
        if unit[1].replace("Вт", "W") == own:
            return text[: unit.start()].strip(), 1.0
        if own == "mm" and (size := MILLIMETRES.get(unicodedata.normalize("NFKC", unit[1]).lower())):
            return text[: unit.start()].strip(), size
    return text, 1.0


def parse_fraction(text: str) -> float | None:
    """Return the value of 3/8, 1 1/2, 1-1/2 or 1½, as inches are written, or else None.

    A fraction of 1 or more is None too, because 11/2 may be 1 1/2 without its space.
    """
    spelled = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞])", " ", text))
    if (found := _FRACTION.fullmatch(spelled)) and int(found[2]) < int(found[3]):
        return int(found[1] or 0) + int(found[2]) / int(found[3])
    return None
