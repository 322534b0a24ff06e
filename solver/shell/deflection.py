"""How a sheet moves between its plates when it is unevenly hot, or was formed to a wrong curvature.

A place on the sheet is a share of its arc, from 0 at its first edge to 1 at its last, and X from its middle, in mm.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.interpolate import CubicSpline

from cq_reflector.solver.arrays import Array, arc_lengths, interpolate, norm, running_sum
from cq_reflector.solver.metals import Metal
from cq_reflector.solver.profile.profile import Sheet
from cq_reflector.solver.shell.strips import ACROSS, ALONG, BEND_ACROSS, Strips

STRIPS = 64
HARMONICS = 24
"""The terms of the series for a sheet without ribs. Each rib adds half as many."""
SECTIONS = 32
"""How many sections of half the length are searched for the largest movement and the stress."""
STRESSED_SHARE = 0.95


@dataclass(frozen=True, eq=False)
class Deflection:
    """The movement of a sheet from its drawn shape. `shares` are those of the nodes of its `strips`."""

    strips: Strips
    shares: Array
    free_strains: Array
    moved: Array

    def movement(self, shares: Array, x: float = 0.0) -> Array:
        """Return (dY, dZ) at these shares of the arc, in the section at `x`, mm."""
        return self._section(x)(shares)[..., :2]

    def slope(self, shares: Array, x: float = 0.0) -> Array:
        """Return the angle by which the face turns there, from Y towards Z, in radians."""
        return self._section(x)(shares)[..., 2]

    @cached_property
    def worst_section(self) -> float:
        """|X| of the section that moves most. Without ribs, it is usually the middle."""
        places = np.linspace(0, self.strips.span / 2, SECTIONS, endpoint=False)
        return float(
            places[norm(np.tensordot(self.strips.waves(places), self.moved[..., 1:3], 1)).max(axis=1).argmax()]
        )

    @property
    def largest(self) -> float:
        """The largest movement of any point within its section, mm."""
        return float(norm(self.movement(self.shares, self.worst_section)).max())

    @cached_property
    def stress(self) -> float:
        """Von Mises' stress that 95 % of the sheet stays under, MPa. The rest lies at the plates and the ribs."""
        places = (np.arange(SECTIONS) + 0.5) / SECTIONS * self.strips.span / 2
        stresses = self.strips.stresses(self.moved, self.free_strains, places)
        order = np.argsort(stresses, axis=None)
        metal = np.cumsum(np.broadcast_to(self.strips.widths, stresses.shape).flat[order])
        return float(np.interp(STRESSED_SHARE * metal[-1], metal, stresses.flat[order]))

    def scaled(self, factor: float) -> Self:
        """Return the deflection from a cause that is `factor` times as large."""
        return replace(self, free_strains=factor * self.free_strains, moved=factor * self.moved)

    def _section(self, x: float) -> CubicSpline:
        """Beyond a plate, the short end of the sheet is taken to stay in place."""
        waves = self.strips.waves(min(abs(x), self.strips.span / 2))
        return CubicSpline(self.shares, np.tensordot(waves, self.moved[..., 1:], 1))


def hot_deflection(
    sheet: Sheet, metal: Metal, half_span: float, temperatures: Array, ribs: int = 0, *, anchored: bool = False
) -> Deflection:
    """Return how the sheet moves beyond its even growth, between plates at X = ± `half_span`.

    `temperatures` are those of equal cells of its arc, °C. The plates, and the `ribs` that divide the span evenly, are
    rigid in their planes and grow as the sheet's mean temperature does. A cassette's ribs ride on the sheet; `anchored`
    ones would also keep their places between the plates.
    """
    growth = metal.expansion * (temperatures - np.mean(temperatures))
    return _deflection(sheet, metal, half_span, ribs, growth, (ALONG, ACROSS), anchored)


def held_deflection(sheet: Sheet, metal: Metal, half_span: float, curvatures: Array, ribs: int = 0) -> Deflection:
    """Return what the slots leave of an error of forming.

    `curvatures` say how much more tightly than drawn the free sheet curves, in equal cells of its arc, 1/mm.
    """
    return _deflection(sheet, metal, half_span, ribs, curvatures, (BEND_ACROSS,), False)


def rib_places(half_span: float, ribs: int) -> Array:
    """Return X of ribs that divide the span between the plates evenly."""
    return half_span * np.arange(1 - ribs, ribs, 2) / (ribs + 1)


def _deflection(
    sheet: Sheet, metal: Metal, half_span: float, ribs: int, cells: Array, strains: tuple[int, ...], anchored: bool
) -> Deflection:
    """Solve for a sheet in which each of the `strains`, if free, would have the values of the `cells`."""
    middle = sheet.points - sheet.thickness / 2 * sheet.normals
    arc = arc_lengths(middle)
    shares = _node_shares(arc / arc[-1], sheet.normals)
    harmonics = HARMONICS + ribs * HARMONICS // 2
    nodes = interpolate(shares * arc[-1], arc, middle)
    strips = Strips(nodes, sheet.thickness, 2 * half_span, metal.modulus, metal.poisson, harmonics)
    total = CubicSpline(np.linspace(0, 1, len(cells) + 1), running_sum(cells) / len(cells))
    free_strains = np.zeros((STRIPS, 6))
    free_strains[:, strains] = (np.diff(total(shares)) / np.diff(shares))[:, None]
    places = rib_places(half_span, ribs)
    return Deflection(strips, shares, free_strains, strips.solve(free_strains, places[places >= 0], anchored=anchored))


def _node_shares(shares: Array, normals: Array) -> Array:
    """Space the nodes evenly in a measure that counts the whole arc like half a turn, so tight curves get more."""
    measure = shares + arc_lengths(normals) / np.pi
    return np.interp(np.linspace(0, measure[-1], STRIPS + 1), measure, shares)
