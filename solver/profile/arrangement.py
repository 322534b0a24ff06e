"""The upper sheets of each variant, for one opening, as a function of the start radius."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from string import ascii_lowercase

import numpy as np

from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.parameters import Fragment, Lamp, Product, Reflector, Variant
from cq_reflector.solver.product.section import Section
from cq_reflector.solver.profile.feasibility import KEY, check_sheets
from cq_reflector.solver.profile.mapping import Mapping, Weights, map_top
from cq_reflector.solver.profile.member import make_sheet, member_radii
from cq_reflector.solver.profile.profile import Sheet, both_faces

TUNNEL_STEPS = (0.0771, 0.1598)
"""Where the tunnel steps inward, as fractions of the top's arc: β = 10° and 20° on the default product."""
TUNNEL_RADII = ((0.85, 0.66), (0.88, 0.76), (0.93, 0.86), (0.75, 0.5))
"""The start radii of its middle and top pieces, as shares of that of its foot. The first pair that works is used."""
SIDE_STEP = 0.188
"""Where a side-access mirror steps outward, as a fraction of the angle from its back edge to its apex."""
FEWEST_SAMPLES = 12

Sheets = tuple[Sheet, ...]


@dataclass(frozen=True, eq=False)
class Problem:
    """What is to be lit, and with what. The lamp has its height and lengths; the mirror's keys may still be open."""

    product: Product
    section: Section
    lamp: Lamp
    reflector: Reflector
    window: float
    wanted: Weights


@dataclass(frozen=True, eq=False)
class Arrangement:
    """A problem with its openings fixed, so that only the start radius is free."""

    problem: Problem
    opening: float
    door_opening: float

    @property
    def open_angles(self) -> tuple[float, float]:
        """The angle α that the mirror leaves open at the back, and that at the front."""
        height = self.problem.lamp.height
        return float(np.arctan(self.opening / height)), float(np.arctan(self.door_opening / height))

    @property
    def largest_radius(self) -> float:
        """The start radius r_max of the member that starts on the grate."""
        return float(np.hypot(self.problem.lamp.height, self.opening))

    @cached_property
    def mapping(self) -> Mapping:
        problem = self.problem
        return map_top(problem.section, self.open_angles, problem.lamp.emitter, problem.reflector, problem.wanted)

    @cached_property
    def window_member(self) -> Array:
        """The radii of the member whose front edge clears the window, whichever way its thickness lies."""
        drop = self.problem.lamp.height - self.problem.window - self.problem.reflector.thickness
        if drop <= 0:
            raise DesignError("reflector.window", "the window would reach above the lamp")
        radius = drop / np.cos(self.open_angles[1])
        return member_radii(self.mapping.phi, self.mapping.targets, radius, from_end=True)

    @property
    def forms(self) -> range:
        """The ways to arrange this variant for one start radius, best first."""
        return range(len(TUNNEL_RADII) if self.problem.reflector.variant == Variant.AXIAL_ACCESS else 1)

    def sheets(self, radius: float, form: int = 0) -> Sheets:
        """Return the variant's own sheets for this start radius. They are not checked yet."""
        outer, last = self._member(radius), len(self.mapping.phi) - 1
        match self.problem.reflector.variant:
            case Variant.AXIAL_ACCESS:
                foot, shoulder = (round(step * last) for step in TUNNEL_STEPS)
                middle, top = (self._member(radius * ratio) for ratio in TUNNEL_RADII[form])
                front_foot = self._front_foot(outer, radius)
                cuts = (0, foot, shoulder, last - shoulder, last - foot, last)
                return self._cut(cuts, (outer, middle, top, middle, front_foot))
            case Variant.SIDE_ACCESS:
                phi = self.mapping.phi
                step = int(np.searchsorted(phi, phi[0] + SIDE_STEP * (np.pi / 2 - phi[0])))
                return self._cut((0, step, last), (outer, self.window_member))
            case _:
                return self._cut((0, last), (outer,))

    def own_sheets(self, fragments: Sequence[Fragment]) -> Sheets:
        """Return the designer's fragments, not checked yet. Each ends at the sample nearest to its β."""
        ordered = sorted(fragments, key=lambda fragment: fragment.beta)
        reached = 0.0
        for start, end in (*(fragment.beta for fragment in ordered), (180.0, np.inf)):
            if start != reached or end <= start:
                raise DesignError(
                    "reflector.fragments",
                    f"the ranges of β leave a gap, overlap or run backwards at {reached:g}°",
                    "Let them adjoin from 0 to 180, such as [0, 20], [20, 160] and [160, 180]",
                )
            reached = end
        beta = np.degrees(np.interp(self.mapping.arc, self.problem.section.arc, self.problem.section.beta))
        cuts = [0, *(int(np.abs(beta - fragment.beta[1]).argmin()) for fragment in ordered)]
        return self._cut(cuts, [self._member(fragment.start_radius) for fragment in ordered])

    def check(self, sheets: Sheets) -> Sheets:
        """Return the same sheets, if they can be made and do their job."""
        check_upper_sheets(sheets, self.problem.lamp, self.problem.reflector, self.problem.window)
        return sheets

    def light(self, sheets: Sheets) -> tuple[Array, Array, Array]:
        """Return the arc along the top, the direct flux and the total flux at each point of these sheets."""
        mapping = self.mapping
        samples = np.concatenate([np.searchsorted(mapping.phi, sheet.phi) for sheet in sheets])
        return mapping.arc[samples], mapping.direct[samples], mapping.total[samples]

    def _member(self, radius: float) -> Array:
        return member_radii(self.mapping.phi, self.mapping.targets, radius)

    def _front_foot(self, outer: Array, radius: float) -> Array:
        """The tunnel's front foot stands as low as its back one, also over an asymmetric product."""
        back, front = np.cos(self.open_angles)
        level = radius * back / front
        if abs(outer[-1] - level) < 1e-4:
            return outer
        return member_radii(self.mapping.phi, self.mapping.targets, level, from_end=True)

    def _cut(self, cuts: Sequence[int], members: Sequence[Array]) -> Sheets:
        sheets = []
        for letter, start, end, radii in zip(ascii_lowercase, cuts, cuts[1:], members, strict=False):
            name, part = "reflector" if len(members) == 1 else f"reflector-{letter}", slice(start, end + 1)
            if end - start < FEWEST_SAMPLES:
                raise DesignError(KEY, f"{name} would light too little of the product to be a sheet")
            phi, targets = self.mapping.phi[part], self.mapping.targets[part]
            sheets.append(make_sheet(name, phi, radii[part], targets, self.problem.reflector.thickness))
        return tuple(sheets)


def check_upper_sheets(sheets: Sheets, lamp: Lamp, reflector: Reflector, window: float) -> None:
    """Refuse sheets that cannot be made, that reach below the grate, or that close the window of side access."""
    lowest = min(sheet.points[:, 1].min() for sheet in sheets) + lamp.height
    if lowest < -0.01:
        raise DesignError(KEY, f"the mirror would reach {-lowest:.2f} mm below the grate")
    check_sheets(sheets, lamp, reflector.glass_clearance)
    if reflector.variant == Variant.SIDE_ACCESS and (clear := front_clearance(sheets, lamp.height)) < window:
        raise DesignError(KEY, f"the sheets leave {clear:.1f} mm of the {window:g} mm window")


def front_clearance(sheets: Sheets, lamp_height: float) -> float:
    """Return the clear height above the grate, on the door's side of the lamp."""
    metal = both_faces(sheets)
    return float(metal[metal[:, 0] <= 0, 1].min()) + lamp_height


def size_of(sheets: Sheets, key: str) -> float:
    """Return what one of the size keys measures. In a row, the blank is that of one lamp."""
    if key == "blank_width":
        return sum(sheet.blank_width for sheet in sheets) / len({sheet.lamp_y for sheet in sheets})
    if key == "overall_width":
        return float(np.ptp(both_faces(sheets)[:, 0]))
    return float(sheets[0].radii[0])
