"""The sheets of a row of lamps, for one pitch and one opening, as a function of the blank's width.

Every lamp has one continuous sheet, and all are cut from the same blank. A sheet leans towards its share of the
product, so one of its edges would hang lower than the other, in its neighbour's light. Its two open angles are
therefore turned by the same amount, α + δ at the back and α − δ at the front, until both edges are level. This moves
the direct light, and so the shares, and the whole row is solved again until it settles.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.profile.arrangement import Problem, Sheets, check_upper_sheets
from cq_reflector.solver.profile.feasibility import KEY, check_own_light
from cq_reflector.solver.profile.mapping import Mapping, map_row
from cq_reflector.solver.profile.member import make_sheet, member_radii

BLANK_PER_RADIUS = 2.5
"""A blank is about this many times as wide as its start radius. It is only the first guess."""
LEVEL = 0.05
"""The two edges of a sheet are level when they differ by no more than this, mm."""
BLANK_ERROR = 5e-4
LARGEST_TURN = 0.2
"""No round turns a sheet by more than this, rad."""
MOST_ROUNDS = 30


@dataclass(frozen=True, eq=False)
class Row:
    """A problem whose lamps have their pitch, with the opening fixed, so that only the blank is free."""

    problem: Problem
    opening: float

    @property
    def open_angle(self) -> float:
        """The mean α of the angles that a sheet leaves open at its back and at its front."""
        return float(np.arctan(self.opening / self.problem.lamp.height))

    def sheets(self, blank: float) -> Sheets:
        """Return one sheet for each lamp, from the back to the front. They are not checked yet."""
        count, alpha = self.problem.lamp.count, self.open_angle
        turns, radii = np.zeros(count), np.full(count, blank / BLANK_PER_RADIUS)
        # On a parabola, an edge at the radius r rises by r cot(α/2) for each radian that α grows, and r shrinks alike.
        lever = 1 / np.tan(alpha / 2)
        for _ in range(MOST_ROUNDS):
            sheets = self._members(alpha + np.column_stack([turns, -turns]), radii)
            blanks = np.array([sheet.blank_width for sheet in sheets])
            tilts = np.array([sheet.points[0, 1] - sheet.points[-1, 1] for sheet in sheets])
            level = np.abs(tilts).max() < LEVEL
            if level and np.abs(blanks - blank).max() < BLANK_ERROR:
                return sheets
            front_radii = np.array([sheet.radii[-1] for sheet in sheets])
            steps = 0 if level else np.clip(-tilts / (lever * (radii + front_radii)), -LARGEST_TURN, LARGEST_TURN)
            if self._is_held_symmetric:
                steps = (steps - np.flip(steps)) / 2
            turns, radii = turns + steps, radii * blank / blanks * np.exp(-lever * steps)
            if np.abs(turns).max() >= alpha:
                break
        raise DesignError(KEY, "the outer mirrors would have to lean too far to reach their shares of the product")

    def check(self, sheets: Sheets) -> Sheets:
        """Return the same sheets, if they can be made and do their job."""
        check_upper_sheets(sheets, self.problem.lamp, self.problem.reflector, self.problem.window)
        for sheet in sheets:
            check_own_light(sheet)
        return sheets

    def light(self, sheets: Sheets) -> tuple[Array, Array, Array]:
        """Return the arc along the top, the direct flux and the total flux at each point of these sheets."""
        open_angles = np.array([(sheet.phi[0] + np.pi / 2, 3 * np.pi / 2 - sheet.phi[-1]) for sheet in sheets])
        arc, direct, total = np.hstack([(part.arc, part.direct, part.total) for part in self._mappings(open_angles)])
        return arc, direct, total

    @cached_property
    def _is_held_symmetric(self) -> bool:
        """Tell whether front and back must be kept alike. Under coated lamps the rounds would let them drift apart."""
        top, flux = self.problem.section.top, self.problem.product.flux
        return bool(self.problem.lamp.emitter.coat) and flux == flux[::-1] and np.allclose(top, top[::-1] * (-1, 1))

    def _mappings(self, open_angles: Array) -> tuple[Mapping, ...]:
        problem = self.problem
        return map_row(
            problem.section, problem.lamp.places, open_angles, problem.lamp.emitter, problem.reflector, problem.wanted
        )

    def _members(self, open_angles: Array, start_radii: Array) -> Sheets:
        sheets, thickness = [], self.problem.reflector.thickness
        parts = zip(self.problem.lamp.places, self._mappings(open_angles), start_radii, strict=True)
        for number, (place, mapping, radius) in enumerate(parts, 1):
            radii = member_radii(mapping.phi, mapping.targets, radius, lamp_y=place)
            name = f"reflector-{number}"
            sheets.append(make_sheet(name, mapping.phi, radii, mapping.targets, thickness, lamp_y=place))
        return tuple(sheets)
