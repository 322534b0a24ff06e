"""Says whether the mirrors, tools and gauges that were made for one release still serve for the next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from cq_reflector.geometry.model.limits import limits_of
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Assembly, FlatPattern, Part, Text
from cq_reflector.geometry.plane.contour import flattened
from cq_reflector.geometry.tool.tool import Tool
from cq_reflector.solver.arrays import cross, dot, unit
from cq_reflector.solver.forming.strength import free_size, misformed
from cq_reflector.solver.heat.ribs import ribs_on
from cq_reflector.solver.profile.end_mirrors import plate_position
from cq_reflector.solver.profile.profile import Sheet

ALIKE = 0.01
"""Two sizes or curves that are this near are the same to a workshop, mm."""
SPARED = 0.5
"""An old tool may use up this share of the limit on the free part. The rest is left to the workshop."""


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


def equipment(old: Assembly, new: Assembly, old_tools: Sequence[Tool], new_tools: Sequence[Tool]) -> list[Serving]:
    """Judge each mirror of the `old` assembly, its tool and its gauge."""
    mirrors, found = {part.name: part for part in new.parts if part.forming}, []
    tools, later = ({tool.sheet.name: tool for tool in each if tool.forms} for each in (old_tools, new_tools))
    for part in old.parts:
        if not part.forming:
            continue
        kinds = ("mirror", *(["tool"] if part.name in tools else []), "gauge")
        faults: dict[str, Text | None] = dict.fromkeys(kinds, Text("The new design does not have it."))
        if (now := mirrors.get(part.name)) and now.forming:
            faults["mirror"] = next(_mirror_faults(part, old.tolerances, now, new.tolerances), None)
            faults["gauge"] = _moved_edges(part.forming.gauge, now.forming.gauge)
        if part.name in tools and part.name in later:
            faults["tool"] = _tool_fault(tools[part.name], later[part.name], new)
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
    if _demands(new) - _demands(old) or _waviness(new) < _waviness(old):
        yield Text("Its drawing has new notes: check it against them.")


def _tool_fault(old: Tool, new: Tool, assembly: Assembly) -> Text | None:
    """Return why the old tool would not form the new sheet into a mirror of the new `assembly`."""
    sheet, metal, profile = new.sheet, new.stock.metal, assembly.profile
    if old.stock.metal != metal or abs(old.stock.thickness - new.stock.thickness) > ALIKE:
        return Text("Its sheet metal changed.")
    if (shift := face_shift(old.sheet, sheet)) > 2 * ALIKE:
        return Text("The face of its mirror moved by {shift} mm.", {"shift": round(shift, 2)})
    if old.stack < new.length:
        return Text("It is too short: add plates until it is {length} mm long.", {"length": new.stack})
    free = free_size(sheet, metal, plate_position(profile), assembly.tolerances.profile, ribs_on(profile, sheet))
    made = misformed(new.drawn, old.stock, new.stock.yield_strength).offset(sheet.thickness / 2)
    if (off := abs(free.of(made) - free.drawn)) > SPARED * free.limit:
        values = {"strength": new.stock.yield_strength, "off": round(off, 2), "limit": free.limit}
        return Text("A sheet of {strength} MPa leaves it {off} mm off its free size, which has ±{limit}.", values)
    return None


def _ranges(part: Part, tolerances: Tolerances) -> dict[str, tuple[float, float]]:
    """Return the least and the greatest value of each size that has limits."""
    limits = ((size, limits_of(part.name, size, tolerances)) for size in part.dimensions)
    return {size.name: (size.value + to.lower, size.value + to.upper) for size, to in limits if to.upper != to.lower}


def _demands(part: Part) -> set[str]:
    """Return what the notes ask for. Their numbers follow from the sizes and the zone, which are judged apart."""
    return {note.template for note in part.notes}


def _waviness(part: Part) -> float:
    notes = (note for zone in part.geometric_tolerances for note in zone.cautions)
    return min(float(str(note.values["limit"])) for note in notes if "limit" in note.values)


def _moved_edges(old: FlatPattern, new: FlatPattern) -> Text | None:
    # The arcs of each cut file may stray from the curve that both were fitted to.
    shift = float(shapely.hausdorff_distance(_edges(old), _edges(new)))
    return Text("Its edges moved by up to {shift} mm.", {"shift": round(shift, 2)}) if shift > 2 * ALIKE else None


def _edges(flat: FlatPattern) -> shapely.Geometry:
    return shapely.MultiLineString(
        [shapely.LinearRing(flattened(ring, ALIKE / 10)) for ring in (flat.outline, *flat.holes)]
    )
