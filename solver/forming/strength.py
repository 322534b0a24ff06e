"""What becomes of a mirror whose sheet is not as strong as its tool assumes, and how a workshop can tell."""

import math
from dataclasses import dataclass

import numpy as np

from cq_reflector.solver.arrays import Array, cross, dot, norm, unit
from cq_reflector.solver.forming.layer import Layer, middle_layer
from cq_reflector.solver.forming.springback import FlatSheet
from cq_reflector.solver.metals import Metal
from cq_reflector.solver.profile.profile import Sheet
from cq_reflector.solver.shell.deflection import Deflection, held_deflection

USUAL_ERROR = 0.1
"""The share by which the strength of a delivered sheet commonly differs from the usual one."""
LARGEST_ERROR = 0.25
"""No limit allows for a larger share than this, because the part must still go into its slots."""
DEEP = math.pi / 2
"""A sheet that turns farther than this shows a wrong strength most in its width, and a shallower one in its rise."""
COLD = 20.0
NOTHING = 1e-9
"""The least movement that is divided by, mm."""


@dataclass(frozen=True, eq=False)
class FreeSize:
    """The size by which a part is checked out of its slots, as it is drawn, and the `limit` to both sides, in mm.

    It is the width between the edges of the mirror face, or else the face's rise from their chord. `worst` is
    how a part lies in its slots if it has sprung open to that limit.
    """

    is_width: bool
    drawn: float
    limit: float
    worst: Deflection

    def of(self, face: Array) -> float:
        """Return that size of a face, which is given as dense points from edge to edge."""
        return _size(face, self.is_width)


def misformed_deflection(
    sheet: Sheet, metal: Metal, half_span: float, assumed: float, true: float, ribs: int = 0
) -> Deflection:
    """Return how far the sheet lies from its drawn shape in its slots, at X = ± `half_span`.

    Its tool was made for the `assumed` yield strength, and it has the `true` one, in MPa.
    """
    drawn = middle_layer(sheet)
    made = misformed(drawn, FlatSheet(metal, sheet.thickness, assumed), true)
    return held_deflection(sheet, metal, half_span, made.curvatures - drawn.curvatures, ribs)


def misformed(drawn: Layer, assumed: FlatSheet, true: float) -> Layer:
    """Return the free shape of a sheet of the `true` yield strength, from the tool for the `assumed` stock."""
    real = FlatSheet(assumed.metal, assumed.thickness, true)
    return drawn.bent_to(real.released(assumed.overbent(drawn.curvatures)))


def free_size(sheet: Sheet, metal: Metal, half_span: float, zone: float, ribs: int = 0) -> FreeSize:
    """Return the limit within which a free part lies in its profile `zone` everywhere, once it is in its slots."""
    drawn, usual = middle_layer(sheet), FlatSheet(metal, sheet.thickness, metal.yield_strength)
    made, is_width = misformed(drawn, usual, (1 + USUAL_ERROR) * usual.yield_strength), drawn.turn > DEEP
    size, sprung = (_size(layer.offset(sheet.thickness / 2), is_width) for layer in (drawn, made))
    held = held_deflection(sheet, metal, half_span, made.curvatures - drawn.curvatures, ribs)
    usual_errors = min(zone / 2 / max(off_face(held, drawn), NOTHING), LARGEST_ERROR / USUAL_ERROR)
    change = max(abs(sprung - size), NOTHING)
    step = 0.5 if change * usual_errors >= 2 else 0.1 if change * usual_errors >= 0.5 else 0.01
    limit = round(step * max(1, math.floor(change * usual_errors / step)), 2)
    return FreeSize(is_width, size, limit, held.scaled(min(limit / change, LARGEST_ERROR / USUAL_ERROR)))


def sprung_error(sheet: Sheet, metal: Metal, half_span: float, ribs: int = 0) -> float:
    """Return how far off a flat blank lies that is sprung into its slots, mm. It is infinite if the blank may yield."""
    drawn = middle_layer(sheet)
    if np.abs(drawn.curvatures).max() > FlatSheet(metal, sheet.thickness, metal.least_strength(COLD)).elastic_limit:
        return math.inf
    return off_face(held_deflection(sheet, metal, half_span, -drawn.curvatures, ribs), drawn)


def off_face(held: Deflection, drawn: Layer) -> float:
    """Return the farthest that a sheet lies from its drawn face. A movement along the face does not count."""
    shares = np.linspace(0, 1, len(drawn.points))
    return float(np.abs(dot(held.movement(shares, held.worst_section), drawn.normals)).max())


def _size(face: Array, is_width: bool) -> float:
    chord = face[-1] - face[0]
    return float(norm(chord) if is_width else np.abs(cross(face - face[0], unit(chord))).max())
