"""Mirror sheets that are one part, turned end for end or moved along a row. They share a drawing and a tool."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from cq_reflector.geometry.cassette.mirror import mirror_parts
from cq_reflector.geometry.model.frame import WORLD, Frame, half_turn
from cq_reflector.geometry.model.parameters import Tolerances
from cq_reflector.geometry.model.part import Text
from cq_reflector.geometry.model.placing import Placed, Unit
from cq_reflector.solver.profile.profile import Profile, Sheet

ALIKE = 0.02
"""Two mirror faces that lie this near to each other everywhere are the same, mm. A slot has more play than that."""


def placed_mirrors(profile: Profile, tolerances: Tolerances) -> list[Placed]:
    """Return each of `profile.sheets` in its place, under its own name. Like sheets are the part of the first of them.

    A sheet whose sizes the design limits by name stays a part of its own.
    """
    named = {name.partition(".")[0] for name in tolerances.dimensions}
    families: dict[Sheet, dict[Sheet, Frame]] = {}
    for sheet in profile.sheets:
        moves = ((first, _move(first, sheet)) for first in families if not named & {first.name, sheet.name})
        first, move = next(((first, move) for first, move in moves if move), (sheet, WORLD))
        families.setdefault(first, {})[sheet] = move

    placed: dict[Sheet, Placed] = {}
    for first, part in zip(profile.sheets, mirror_parts(profile, tolerances), strict=True):
        family = families.get(first, {})
        shared = replace(part, title=_title(profile, list(family))) if len(family) > 1 else part
        unit = Unit.CRADLE if first.below_grate else Unit.CASSETTE
        placed |= {sheet: Placed(shared, unit, move, name=sheet.name) for sheet, move in family.items()}
    return [placed[sheet] for sheet in profile.sheets]


def _move(first: Sheet, second: Sheet) -> Frame | None:
    """Return the move that takes the first sheet to the place of the second, if there is one."""
    for move, sign in (
        (WORLD.shifted(v=second.lamp_y - first.lamp_y), 1),
        (half_turn((first.lamp_y + second.lamp_y) / 2), -1),
    ):
        faces = (first.points - first.lamp) * (sign, 1), second.points - second.lamp
        lines = [shapely.LineString(face).simplify(ALIKE / 20) for face in faces]
        if shapely.hausdorff_distance(*lines) < ALIKE:
            return move
    return None


def _title(profile: Profile, sheets: Sequence[Sheet]) -> Text:
    if sheets[0].below_grate:
        return Text("Lower reflector")
    numbers = {"numbers": ", ".join(str(profile.upper_sheets.index(sheet) + 1) for sheet in sheets)}
    if profile.lamp.count > 1:
        return Text("Reflector of lamps {numbers}", numbers)
    return Text("Reflector fragments {numbers}", numbers)
