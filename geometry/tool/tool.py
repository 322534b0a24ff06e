"""The forming tool of one sheet: its forms, its blank, and the force that it takes. Sizes are in mm.

The tool curves more tightly than the mirror, and that of a large mirror turns so far that it would meet itself. Such a
sheet is wrapped in two passes, each from one edge to just past the middle. A point that is bent twice to the same
curvature springs back as if it had been bent once.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from cq_reflector.geometry.model.materials import Material
from cq_reflector.geometry.model.part import Assembly, FlatPattern
from cq_reflector.geometry.plane.contour import Point2, flattened, polygon
from cq_reflector.geometry.tool.form import Former, form_for, hook_margin, hook_width, whole_arcs
from cq_reflector.solver.arrays import Array
from cq_reflector.solver.errors import DesignError
from cq_reflector.solver.forming.layer import Layer, middle_layer
from cq_reflector.solver.forming.parameters import FormingTable
from cq_reflector.solver.forming.springback import FlatSheet
from cq_reflector.solver.profile.profile import Sheet

OVERLAP = 5.0
"""How far a pass goes beyond the mirror's far edge, or beyond its middle."""
LEVERS = (10.0, 70.0)
"""The least and the most that the bar is ahead of where the sheet leaves the form."""
BEYOND_BAR = 10.0
"""How far the blank reaches beyond the bar."""
SPARE_LENGTH = 5.0
"""The stack is at least this much longer than the blank."""
NOTCH = 2.0
"""The depth of the notches that mark where the blank is trimmed."""
CLIPPED_CORNER = 4.0
THICKER = (0.5, 0.6, 0.8, 1.0, 1.2, 1.5, 2.0, 3.0)
"""The usual sheets, from which a refusal suggests one."""


class Plate(NamedTuple):
    """What a form is cut from, and the stress that its hook may take, MPa."""

    material: Material
    thickness: float
    strength: float


PLYWOOD = Plate(Material("Birch plywood", 680), 9.0, 20.0)
STEEL = Plate(Material("Mild steel", 7850), 6.0, 150.0)
MOST_ON_PLYWOOD = 200.0
"""A sheet that takes a larger moment than this would dent plywood, N·mm for each mm. It is about 1.5 mm of steel."""


@dataclass(frozen=True, eq=False)
class Tool:
    """The tool for a `sheet` that is `length` long, if the sheet is made of this `stock`."""

    sheet: Sheet
    length: float
    stock: FlatSheet

    @property
    def name(self) -> str:
        return f"{self.sheet.name}-tool"

    @cached_property
    def drawn(self) -> Layer:
        return middle_layer(self.sheet)

    @cached_property
    def layer(self) -> Layer:
        """The middle layer of the sheet as it lies on the tool. It touches the drawn one at its middle."""
        return self.drawn.bent_to(self.stock.overbent(self.drawn.curvatures))

    @property
    def face(self) -> Array:
        """The curve on which the mirror face lies, from edge A to the far edge."""
        return self.layer.offset(self.sheet.thickness / 2)

    @cached_property
    def moments(self) -> Array:
        return np.abs(self.stock.moment(self.layer.curvatures))

    @cached_property
    def lever(self) -> float:
        """How far the bar may be ahead of where the sheet leaves the form.

        The moment falls evenly from there to the bar. It must fall faster than the moment that the form asks for, or
        the sheet would yield ahead of a tight place and bridge it.
        """
        steepest = np.abs(np.diff(np.log(self.moments))).max() / self.layer.step
        return float(np.clip(5 * math.floor(1 / max(steepest, 1e-6) / 5), *LEVERS))

    @property
    def force(self) -> float:
        """The largest force on the bar, N."""
        return float(self.moments.max()) * self.length / self.lever

    @property
    def plate(self) -> Plate:
        return PLYWOOD if self.moments.max() <= MOST_ON_PLYWOOD else STEEL

    @property
    def plates(self) -> int:
        """How many plates one stack has."""
        return math.ceil((self.length + SPARE_LENGTH) / self.plate.thickness)

    @property
    def stack(self) -> float:
        """The length of a stack."""
        return self.plates * self.plate.thickness

    @property
    def mass(self) -> float:
        """The mass of all plates, kg."""
        area = sum(shapely.Polygon(flattened(form.outline)).area for form in self.forms)
        return float(area) * self.stack * self.plate.material.density / 1e9

    @cached_property
    def passes(self) -> tuple[Former, ...]:
        """The form of each pass: one from edge A, and perhaps one from the far edge. It is empty if none fits."""
        past, flat = whole_arcs(OVERLAP, self.layer), np.zeros(len(self.layer.curvatures))
        tail = np.zeros(round((self.lever + BEYOND_BAR) / self.layer.step))
        if whole := self._form(self.layer, len(flat) + past, [tail]):
            return (whole,)
        forms = []
        for tool, drawn in ((self.layer, self.drawn), (self.layer.mirrored(), self.drawn.mirrored())):
            stop = int(np.abs(tool.headings - tool.heading - tool.turn / 2).argmin()) + past
            forms.append(self._form(tool, stop, [flat[stop:], drawn.curvatures[stop:]]))
        first, second = forms
        return (first, second.moved(side=-1)) if first and second else ()

    @property
    def forms(self) -> tuple[Former, ...]:
        """The forms that must be made. One serves both passes of a symmetric sheet."""
        return self.passes[:1] if self.drawn.is_symmetric else self.passes

    @property
    def margins(self) -> tuple[float, float]:
        """What is trimmed from the formed blank, at edge A and at the far edge."""
        return self._hook_margin, self._hook_margin if len(self.passes) > 1 else OVERLAP + self.lever + BEYOND_BAR

    @property
    def blank(self) -> FlatPattern:
        """The mirror's blank with its margins. Notches in them mark the mirror's edges, and a cut corner edge A."""
        first, last = self.margins[0], self.margins[0] + round(self.sheet.blank_width, 2)
        side: list[Point2] = [(0, first - NOTCH), (NOTCH, first), (0, first), (0, last), (NOTCH, last)]
        side += [(0, last + NOTCH), (0, last + self.margins[1])]
        right = [(self.length - x, y) for x, y in side]
        corner = [(0, CLIPPED_CORNER), (CLIPPED_CORNER, 0), (self.length, 0)]
        return FlatPattern(self.sheet.thickness, polygon([*corner, *right, *side[::-1]]))

    def refusal(self) -> DesignError:
        """Return why this sheet has no form, and a thickness that has one."""
        thicker = (each for each in THICKER if each > self.stock.thickness)
        works = next(
            (each for each in thicker if replace(self, stock=replace(self.stock, thickness=each)).passes), None
        )
        return DesignError(
            "reflector.thickness",
            f"{self.sheet.name} needs a tool that turns through {math.degrees(self.layer.turn):.0f}°"
            " and leaves no room for its hook and its rods",
            f"Give {works:g} or more" if works else "Give a larger mirror, or have it rolled",
        )

    @property
    def _hook_margin(self) -> float:
        return max(map(hook_margin, self.layer.curvatures[[0, -1]]))

    def _form(self, tool: Layer, stop: int, rests: list[Array]) -> Former | None:
        hook = hook_width(tool.curvatures[0], self.moments.max(), self.plate.strength)
        return form_for(tool, stop, rests, self.sheet.thickness, self._hook_margin, hook)


def tools_of(assembly: Assembly, forming: FormingTable) -> list[Tool]:
    """Return the tool of each different mirror sheet."""
    profile, stock = assembly.profile, forming.stock(assembly.profile.reflector)
    return [Tool(part.forming.sheet, profile.length, stock) for part in assembly.parts if part.forming]
