"""Says whether the mirrors, tools and gauges that were made for one release still serve for the next."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from cq_reflector.geometry.model.limits import limits_of
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Assembly, FlatPattern, Part, Text
from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.solver.arrays import cross, dot, unit
from cq_reflector.solver.profile.profile import Sheet

ALIKE = 0.01
"""Two sizes or curves that are this near are the same to a workshop, mm."""


@dataclass(frozen=True)
class Serving:
    """Whether the pieces that were made to the old files meet the new ones unchecked, and why.

    `kind` is mirror, tool or gauge, and `mirror` names the mirror that it is or that it is for.
    """

    name: str
    kind: str
    mirror: str
    serves: bool
    reason: Text


def equipment(old: Assembly, new: Assembly) -> list[Serving]:
    """Judge each mirror, tool and gauge of the `old` assembly."""
    mirrors, found = {part.name: part for part in new.parts if part.forming}, []
    for part in old.parts:
        if not part.forming:
            continue
        faults: dict[str, Text | None] = dict.fromkeys(("mirror", "gauge"), Text("The new design does not have it."))
        if (now := mirrors.get(part.name)) and now.forming:
            faults = {
                "mirror": next(_mirror_faults(part, old.tolerances, now, new.tolerances), None),
                "gauge": _moved_edges(part.forming.gauge, now.forming.gauge),
            }
        for kind, fault in faults.items():
            name = part.name if kind == "mirror" else f"{part.name}-{kind}"
            found.append(Serving(name, kind, part.name, not fault, fault or Text("It meets the new files.")))
    return found


def face_shift(old: Sheet, new: Sheet) -> float:
    """Return the largest distance between two mirror faces that share their datum edge and their chord, in mm."""
    lines = []
    for sheet in (old, new):
        spokes = sheet.points - sheet.points[0]
        chord = unit(spokes[-1])
        lines.append(shapely.LineString(np.column_stack([dot(spokes, chord), cross(spokes, chord)])))
    return float(shapely.hausdorff_distance(*shapely.simplify(lines, ALIKE / 20)))


def _mirror_faults(old: Part, old_limits: Tolerances, new: Part, new_limits: Tolerances) -> Iterator[Text]:
    """Give why a mirror that is within its old limits may not meet the new ones, the gravest reason first."""
    assert old.forming and new.forming, "Both are mirrors"
    if old.material != new.material or abs(old.forming.sheet.thickness - new.forming.sheet.thickness) > ALIKE:
        yield Text("Its sheet metal changed.")
    shift = face_shift(old.forming.sheet, new.forming.sheet)
    if shift > new_limits.profile / 2:
        values = {"shift": round(shift, 2), "allowed": new_limits.profile / 2}
        yield Text("Its face moved by {shift} mm, and the drawing allows ±{allowed}.", values)
    ranges = _ranges(old, old_limits), _ranges(new, new_limits)
    pairs = [(ranges[0][name], now) for name, now in ranges[1].items() if name in ranges[0]]
    if any(before[0] > now[1] or before[1] < now[0] for before, now in pairs):
        yield Text("The size of its blank changed.")
    is_wider = any(before[0] < now[0] - ALIKE or before[1] > now[1] + ALIKE for before, now in pairs)
    if is_wider or shift + old_limits.profile / 2 > new_limits.profile / 2 + ALIKE:
        yield Text("It may lie outside the new limits: inspect it against the new drawing.")
    if set(map(str, new.notes)) - set(map(str, old.notes)) or _waviness(old) != _waviness(new):
        yield Text("Its drawing has new notes: check it against them.")


def _ranges(part: Part, tolerances: Tolerances) -> dict[str, tuple[float, float]]:
    """Return the least and the greatest value of each size that has limits."""
    limits = ((size, limits_of(part.name, size, tolerances)) for size in part.dimensions)
    return {size.name: (size.value + to.lower, size.value + to.upper) for size, to in limits if to.upper != to.lower}


def _waviness(part: Part) -> list[str]:
    return [str(note) for zone in part.geometric_tolerances for note in zone.cautions]


def _moved_edges(old: FlatPattern, new: FlatPattern) -> Text | None:
    # The arcs of each cut file may stray from the curve that both were fitted to.
    shift = float(shapely.hausdorff_distance(_edges(old), _edges(new)))
    return Text("Its edges moved by up to {shift} mm.", {"shift": round(shift, 2)}) if shift > 2 * ALIKE else None


def _edges(flat: FlatPattern) -> shapely.Geometry:
    return shapely.MultiLineString(
        [shapely.LinearRing(flattened(ring, ALIKE / 10)) for ring in (flat.outline, *flat.holes)]
    )
