"""What a report is about."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cq_reflector.design.design import Design
    from cq_reflector.geometry.model.part import Assembly
    from cq_reflector.solver.profile.profile import Profile


@dataclass(frozen=True, eq=False)
class Subject:
    """A design with every open value filled in, its profile, and its assembly. `check` builds no assembly."""

    design: Design
    profile: Profile
    grill: Assembly | None


def overall_size(assembly: Assembly) -> tuple[float, float, float]:
    """Give the length, width and height that the drawing of the assembly states, in mm."""
    sizes = {size.name: round(size.value, 2) for size in assembly.dimensions}
    return sizes["length"], sizes["depth"], sizes["height"]
