"""What a design's grill is like before any solid is built. Nothing here needs CadQuery."""

from functools import lru_cache

from cq_reflector.design.design import Design
from cq_reflector.geometry.grill.estimates import enclosure_of
from cq_reflector.geometry.grill.layout import GrillLayout, grill_layout
from cq_reflector.geometry.grill.play import play_of
from cq_reflector.geometry.model.parameters import HousingKind
from cq_reflector.solver.heat.enclosure import Enclosure
from cq_reflector.solver.profile.profile import Profile

_shared_layout = lru_cache(maxsize=8)(grill_layout)


def layout_for(design: Design, profile: Profile) -> GrillLayout:
    return _shared_layout(profile, design.sheet_metal, design.tolerances, design.housing, design.grate)


def enclosure_for(design: Design, profile: Profile) -> Enclosure | None:
    """Return the grill's box for the heat estimate, or None for a heater. Raises `DesignError` as a build would."""
    return None if design.housing.kind == HousingKind.HEATER else enclosure_of(layout_for(design, profile))


def play_for(design: Design, profile: Profile) -> dict[str, float] | None:
    """Return how far each link can shift the grate's marks sideways against the lamp, in mm, or None for a heater."""
    return None if design.housing.kind == HousingKind.HEATER else play_of(layout_for(design, profile))
